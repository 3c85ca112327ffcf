"""A week on a real site in Chromium, with axe-core on every page. HWGEN_PICTURES names a folder for screenshots."""

import csv
import os
import re
import shutil
from pathlib import Path

import pytest

from tests.diagrams.beams import span_with_couple
from tests.support import write_table
from tests.web.servers import new_site

pytestmark = pytest.mark.external
AXE = Path(__file__).parent / "node_modules/axe-core/axe.min.js"
WCAG = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]}
DESKTOP, PHONE = {"width": 1280, "height": 900}, {"width": 375, "height": 740}
# R_A = 30 kN and R_B = 18 kN. V falls from 30 to -18 along the first stretch, and then stays.
OWN_TEMPLATE = span_with_couple("reaction(A)", "reaction(B)", "shear_diagram")


@pytest.fixture
def site(tmp_path):
    with new_site(tmp_path / "site") as site:
        yield site


@pytest.fixture
def window():
    """Opens a browser window of its own, which fails on a script error or a breach of the security policy."""
    from playwright.sync_api import sync_playwright

    faults = []
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        browser = playwright.chromium.launch(executable_path=path)

        def opened(address, **options):
            page = browser.new_context(viewport=DESKTOP, timezone_id="Europe/Berlin", **options).new_page()
            page.set_default_timeout(30_000)
            page.on("pageerror", lambda error: faults.append(error))
            page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
            page.on("dialog", lambda dialog: dialog.accept())
            page.goto(address)
            return page

        yield opened
        browser.close()
    assert not faults


def look(page, name):
    """At both widths: no breach of WCAG 2.1 AA, and nothing wider than the screen."""
    page.evaluate(AXE.read_text())
    for width, size in ("phone", PHONE), ("desktop", DESKTOP):
        page.set_viewport_size(size)
        found = page.evaluate("options => axe.run(options)", WCAG)["violations"]
        if folder := os.environ.get("HWGEN_PICTURES"):
            page.screenshot(path=f"{folder}/{name}-{width}.png", full_page=True, caret="initial")
        assert [(name, width, each["id"], each["nodes"][0]["html"]) for each in found] == []
        assert page.evaluate("document.documentElement.scrollWidth") <= size["width"], (name, width)


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def finish_job(page):
    page.get_by_role("heading", name="Done").wait_for()
    page.get_by_role("link", name="Go on").click()


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_role("link", name=name).first.click()
    return Path(download.value.path()).read_text(encoding="utf-8-sig")


def set_up_a_course(page, folder):
    look(page, "join")
    page.get_by_label("Your name").fill("Ida Ost")
    page.get_by_label("E-mail").fill("ida@example.edu")
    page.get_by_label("New password").fill("bending under load")
    press(page, "Make my account")
    page.get_by_label("Name of the course").fill("Mechanics 2")
    assert page.get_by_label("Time zone").input_value() == "Europe/Berlin"
    look(page, "home")
    press(page, "Make the course")
    page.get_by_role("link", name="Upload its roster").click()
    rows = [["Student ID", "Name", "Email"], ["1", "Ana Peña", "ana@example.edu"], ["2", "Bo Li", "bo@example.edu"]]
    page.get_by_label("The class list").set_input_files(write_table(folder / "class.csv", rows))
    press(page, "Upload")
    page.get_by_role("heading", name="Done").wait_for()
    look(page, "job")
    finish_job(page)
    look(page, "students")
    links = [row["link"] for row in csv.DictReader(downloaded(page, "Download the links").splitlines())]
    page.get_by_role("link", name="Staff and settings").click()
    look(page, "settings")
    press(page, "Invite an assistant")
    look(page, "invitation")
    page.get_by_role("link", name="Back").click()
    return links


def add_own_template(page, folder):
    page.get_by_role("link", name="Own templates").click()
    look(page, "templates")
    (folder / "Couple.toml").write_text(OWN_TEMPLATE.replace("reaction(B)", "reaction(Z)"))
    page.get_by_label("A TOML file").set_input_files(folder / "Couple.toml")
    press(page, "Upload and check")
    page.get_by_text("Has a fault").wait_for()
    assert "Z" in page.locator("pre").inner_text()
    page.get_by_label("The template").fill(OWN_TEMPLATE)
    press(page, "Save and check")
    page.get_by_text("Ready to use").wait_for()
    look(page, "template")


def compose(page):
    page.get_by_role("link", name="Mechanics 2").click()
    press(page, "Compose an assignment")
    look(page, "catalogue")
    press(page, "your own: couple")
    page.get_by_text("Add a problem from the catalogue", exact=True).click()
    page.get_by_label("Search").fill("propped uniform")
    page.locator("[value='add:propped-cantilever']").click()
    page.get_by_label("Title", exact=True).fill("Week 1")
    page.get_by_label("Points for 1c").fill("4")
    page.get_by_label("Due", exact=True).fill("2099-01-15T17:00")
    page.locator("#preview").get_by_text("(4 points)").wait_for()
    page.locator("#preview summary").last.click()
    look(page, "compose")
    press(page, "Publish")
    finish_job(page)


def answer(page):
    look(page, "student-home")
    page.get_by_role("link", name="Week 1").click()
    first = page.locator("#problem-1")
    page.locator("[name='1a']").fill("-30000 N")
    first.get_by_text(re.compile("Read as .30.?000 N, which is .30 kN")).wait_for()
    page.locator("[name='1b']").fill("twelve or so")
    first.get_by_text("Cannot be read").wait_for()
    page.reload()
    assert page.locator("[name='1a']").input_value() == "-30000 N"
    assert "but it is not submitted" in page.locator("#summary").inner_text()
    page.get_by_role("button", name="Submit problem 1").dblclick()
    first.get_by_text("Partly right").wait_for()
    assert re.findall(r"\d tries", first.inner_text()) == ["2 tries", "3 tries", "3 tries"]
    page.locator("[name='1a']").fill("30")
    page.locator("[name='1b']").fill("18")
    draw(page)
    look(page, "sheet")
    page.locator("[name='1b']").press("Enter")
    first.get_by_text("3 answers marked, and 3 right").wait_for()
    assert "5.9 of 11 points" in page.locator("#summary").inner_text()
    page.locator("[name='2a']").fill("-0.0077")  # Wrong for any variant.
    page.locator("#problem-2").get_by_text("Draft saved").wait_for()


def draw(page):
    """One value by dragging, one by the arrow keys, and the rest by typing."""
    start, end = (page.get_by_role("slider", name=f"A to C, V at {side}") for side in ("start", "end"))
    start.scroll_into_view_if_needed()
    start.hover()
    middle, plot = start.bounding_box(), page.locator(".plot svg").bounding_box()
    page.mouse.down()
    # The axis is 96 pixels below the top of the scale, which begins at 50.
    page.mouse.move(plot["x"] + 52, middle["y"] + middle["height"] / 2 - 96 * 30 / 50, steps=4)
    page.mouse.up()
    for key in ["Shift+ArrowDown"] * 2 + ["ArrowUp"] * 2:
        end.press(key)
    assert [page.locator(f"[name='1c.{box}']").input_value() for box in (1, 2)] == ["30", "-18"]
    for box, shape in (3, "straight"), (8, "level"), (13, "level"):
        page.locator(f"[name='1c.{box}']").select_option(shape)
    assert page.locator(".plot .curve").count() == 3


def test_a_week_as_instructor_and_as_student(site, window, tmp_path):
    _, setup = site.serve(links=1)
    staff = window(setup)
    links = set_up_a_course(staff, tmp_path)
    add_own_template(staff, tmp_path)
    compose(staff)
    student = window(links[0])
    answer(student)
    student.get_by_role("link", name="Practise problem 2").click()
    student.get_by_text("Worked solution").click()
    look(student, "practice")
    student.get_by_role("link", name="Back to Week 1").click()

    staff.reload()
    look(staff, "report")
    staff.get_by_role("link", name="Ana Peña").first.click()
    look(staff, "history")
    press(staff, "Accept it")
    staff.get_by_label("Points", exact=True).fill("1")
    press(staff, "Set it")
    assert "went from 5.9 to 6" in staff.locator(".banner").first.inner_text()
    staff.get_by_role("link", name="Problems and settings").click()
    staff.get_by_role("link", name="Correct the key or wording of problem 1").click()
    look(staff, "correct-key")
    staff.get_by_role("link", name="Class report").click()
    press(staff, "Release the keys")
    staff.get_by_role("link", name="Files").click()
    look(staff, "files")
    staff.get_by_label("Your LMS").select_option("moodle")
    press(staff, "Make the gradebook")
    assert re.search(r"ana@example.edu.*,6\b", downloaded(staff, "Download Week 1"))

    student.reload()
    for number in 0, 1:
        student.get_by_text("Worked solution").nth(number).click()
    look(student, "solutions")
    staff.goto(staff.url.partition("/jobs")[0] + "/password")
    look(staff, "password")
    staff.get_by_role("link", name="Keep the old one").click()
    press(staff, "Sign out")
    look(staff, "sign-in")
    staff.goto(links[0][:-3])
    look(staff, "refusal")


def test_the_demo_can_be_tried_and_needs_no_javascript(site, window):
    _, _, instructor, link = site.serve("--demo", links=3)
    staff = window(instructor)
    look(staff, "demo-course")
    staff.get_by_role("link", name="Homework 4").click()
    look(staff, "demo-report")
    press(staff, "View as a student")
    look(staff, "demo-closed")
    look(window(link), "demo-student")
    student = window(link, java_script_enabled=False)
    student.get_by_role("link", name="Homework 5").click()
    student.locator("[name='1a']").fill("0.001")
    student.locator("[name='1a']").press("Enter")
    assert "1 answer marked, and 0 right" in student.locator("#reply-1").inner_text()
