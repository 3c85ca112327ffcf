import pytest

import hwgen
from tests.support import NUMBERS, assignment, write_table

pytestmark = pytest.mark.external
HOSTILE = "</script><img src=x onerror=alert(1)>"


def test_the_report_sorts_searches_and_opens_with_2000_students(tmp_path, page):
    names = [HOSTILE, "Zoë Invented", *(f"Invented {n}" for n in range(1998))]
    roster = write_table(
        tmp_path / "r.csv", [["Student ID", "Name"], *([f"{n:04}", name] for n, name in enumerate(names))]
    )
    hwgen.build(assignment(tmp_path, NUMBERS), tmp_path / "b", roster=roster, pdf=False, jobs=2)
    rows = [
        ["student_id", "1a", "1b"],
        ["0000", HOSTILE, ""],
        ["0001", "20", "10000"],
        *([f"{n:04}", "-20", ""] for n in range(2, 1990)),
    ]
    hwgen.grade(tmp_path / "b", write_table(tmp_path / "a.csv", rows), pdf=False, jobs=2)
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto((tmp_path / "b/grades/report.html").as_uri())
    assert HOSTILE in page.inner_text("#attention")
    assert "10 students sent nothing" in page.inner_text("#attention")
    page.click("tr[data-id='0000']")
    assert HOSTILE in page.inner_text(".opened")
    assert "30 kN" in page.locator(".opened svg").text_content()
    assert page.locator("img").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    for _ in range(2):
        page.click("#students button[data-numeric]")
    assert page.get_attribute("#students tbody tr", "data-id") == "0001"
    page.fill("#search", "zoe")
    assert page.locator("#students tbody tr:visible").count() == 1
