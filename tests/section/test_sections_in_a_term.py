"""Problems on sections, taken through what follows a build: grading, a corrected table and the autograder."""

import json
import subprocess
import sys
import zipfile

import pytest

import hwgen
from hwgen.problems.catalogue import list_templates
from hwgen.problems.template import read_template
from tests.section.test_section_marks import CHOICE, RECTANGLE, sheet_of, template
from tests.support import assignment, record, table, write_table

BUNDLED = [each["id"] for each in list_templates() if {"cross-section", "design"} & set(each["tags"])]


def test_every_bundled_key_earns_full_marks(tmp_path):
    build = tmp_path / "build"
    hwgen.build(assignment(tmp_path, *BUNDLED), build, copies=2, pdf=False)
    rows = [
        [
            "student_id",
            *(part["label"] for problem in record(build)["students"][0]["problems"] for part in problem["parts"]),
        ]
    ]
    for student in record(build)["students"]:
        parts = [part for problem in student["problems"] for part in problem["parts"]]
        rows.append([student["id"], *(p["exact"] if "choices" in p else p.get("formula") or p["value"] for p in parts)])
    hwgen.grade(build, write_table(tmp_path / "right.csv", rows), pdf=False)
    assert len(BUNDLED) >= 20
    assert {row["verdict"] for row in table(build / "grades/marks.csv")} == {"correct"}


def test_a_row_of_the_issued_table_still_counts_after_the_table_is_corrected(tmp_path):
    build = tmp_path / "build"
    hwgen.build(assignment(tmp_path, CHOICE), build, copies=1, pdf=False)
    longer = CHOICE.replace('among = ["W14x30"', 'among = ["W10x22", "W18x35", "W14x30"')
    hwgen.build(assignment(tmp_path, longer), build, copies=1, pdf=False, rekey=True)
    hwgen.grade(build, write_table(tmp_path / "rows.csv", [["student_id", "1b"], ["001", "2"]]), pdf=False)
    assert [row["verdict"] for row in table(build / "grades/marks.csv") if row["part"] == "1b"] == ["correct"]


def test_the_autograder_brings_the_steel_tables(tmp_path):
    hwgen.build(assignment(tmp_path, CHOICE), tmp_path / "build", copies=1, pdf=False)
    archive = hwgen.export(tmp_path / "build", "gradescope", tmp_path / "g.zip").files[0]
    zipfile.ZipFile(archive).extractall(tmp_path / "source")
    code = "import json, hwgen.section.steel as s; print(json.dumps([s.__file__, s.steel_shape('W14x30').unit]))"
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path / "source", capture_output=True, check=True)
    path, unit = json.loads(done.stdout)
    assert (path.startswith(str(tmp_path)), unit) == (True, "in")


def carrying(moment, words):
    tables = f'[cross_section]\n{RECTANGLE}\n[actions]\nmoment = "{moment}"'
    text = f"statement = 'It carries a {words} of {{{{ M }}}}.'\n"
    return read_template("t", text + template(tables, "bending_stress(top)", parameters='M = "4 kN*m"'), "t")


def test_a_sheet_gives_the_sense_of_a_moment_whatever_the_author_wrote():
    assert "The moment is hogging" in sheet_of(carrying("-M", "moment"))[0]
    assert "The moment is" not in sheet_of(carrying("-M", "hogging moment"))[0]
    with pytest.raises(hwgen.InputError, match="change the word or the sign"):
        sheet_of(carrying("M", "hogging moment"))
