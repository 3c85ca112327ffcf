"""A week that was graded, and stored, by each release. The folders have since been moved.

Ana was late (3 of 6). Seán has 1b right and an override of 1. Jürgen's worksheet (6) came after his row in b.csv (0).
"""

import json
import shutil
import zipfile

import pytest

import hwgen
from hwgen.workflows.returns import gradebook
from tests.support import DATA, ROSTER, record, scores, table, write_table
from tests.term.course import ANA, JURGEN, ON_TIME, SEAN, WEI, Course

AS_STORED = {ANA: 3, SEAN: 3, JURGEN: 6}


@pytest.fixture(params=[1, 2])
def stored(request, tmp_path):
    return Course(shutil.copytree(DATA / f"term-format-{request.param}", tmp_path / "week"))


def test_it_opens_whole(stored):
    gradebook(stored.build, "canvas", stored.folder / "up.csv")
    assert {row["SIS User ID"]: float(row["Test"]) for row in table(stored.folder / "up.csv")[1:]} == AS_STORED
    before = table(stored.build / "grades/marks.csv")
    assert stored.grade() == AS_STORED
    assert table(stored.build / "grades/marks.csv") == before
    assert "99999" in stored.review()
    assert not any(item.kind == "lowered" for item in stored.result.new_items)
    assert json.loads((stored.build / "grades/submissions.json").read_text())["format"] == 2


def test_its_files_are_known_again_and_can_be_corrected(stored):
    answers = stored.folder / "a.csv"
    answers.write_text(answers.read_text().replace("2027-01-16 12:00", ON_TIME).replace("99999", WEI))
    assert stored.grade(answers, stored.folder / "b.csv") == AS_STORED | {ANA: 6, WEI: 2}
    assert "99999" not in stored.review()
    marks = stored.write("o.csv", "student_id,part,score\n")
    assert stored.grade(forget=stored.folder / "submissions.zip", overrides=marks) == {ANA: 6, SEAN: 2, WEI: 2}
    assert "from 6 to 0" in stored.told(JURGEN)


def test_its_first_run_reports_a_fall(stored):
    assert stored.grade(stored.table("c2.csv", (ANA, "7,7,7"))) == {SEAN: 3, JURGEN: 6}
    assert "from 3 to 0" in stored.told(ANA)


def test_a_worksheet_of_the_first_release_fits_a_build_that_is_made_again(tmp_path):
    week = DATA / "term-format-1"
    hwgen.build(week / "assignment.toml", tmp_path / "b", roster=ROSTER, pdf=False)
    zipfile.ZipFile(week / "submissions.zip").extractall(tmp_path / "in")
    assert hwgen.grade(tmp_path / "b", tmp_path / "in", pdf=False).scores == {JURGEN: 6}


def test_a_ledger_from_a_newer_release_is_left_alone(stored):
    stored.write("build/grades/submissions.json", '{"format": 3}')
    with pytest.raises(hwgen.InputError, match="upgrade hwgen"):
        stored.grade()


def test_an_old_build_keeps_its_units_and_has_its_formulas_mended(tmp_path):
    """The first release asked for kip·ft under a load in lb, and kept the length in this formula in metres."""
    shutil.copytree(DATA / "literals-format-1", tmp_path, dirs_exist_ok=True)
    build = tmp_path / "build"
    hwgen.build(tmp_path / "assignment.toml", build, copies=2, pdf=False)
    rows = [["student_id", "1a", "1b"]]
    for student in record(build)["students"]:
        [problem] = student["problems"]
        assert problem["parts"][0]["unit"] == "kip*ft"
        rows.append([student["id"], int(problem["parameters"]["P"].split()[0]) / 100, "P*(x-10)"])
    hwgen.grade(build, write_table(tmp_path / "answers.csv", rows), pdf=False)
    assert scores(build) == {"001": 2, "002": 2}
