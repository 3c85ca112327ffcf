import csv
import io
import zipfile

import pytest

import hwgen
from hwgen.workflows.returns import gradebook, handout
from tests.support import DATA, NUMBERS, assignment, table, write_table

ROSTERS = DATA / "samples/rosters"


@pytest.fixture
def graded(build):
    for name in "brightspace.csv", "canvas.csv":
        hwgen.build(build.parent / "assignment.toml", build, roster=ROSTERS / name, pdf=False)
    rows = [["student_id", "1a", "1b"], ["00417", "-20", "10000"], ["31009", "3", ""], ["20931", "", ""]]
    hwgen.grade(build, write_table(build.parent / "a.csv", rows), pdf=False)
    return build


def upload(build, to, **options):
    gradebook(build, to, build / "up.csv", **options)
    return (build / "up.csv").read_bytes()


@pytest.mark.parametrize(
    ("to", "lines"),
    [
        (
            "canvas",
            [
                "Student,ID,SIS User ID,SIS Login ID,Section,Test",
                "Points Possible,,,,,12",
                "Ana María Peña,7101,00417,apena,,1.5",
                "Wei Li,7105,31009,wli2,,0",
            ],
        ),
        (
            "moodle",
            [
                "ID number,Username,Email address,Test",
                "00417,apena,apena@example.edu,1.5",
                "31009,wli2,wli2@example.edu,0",
            ],
        ),
        (
            "blackboard",
            ['"Username","Student ID","Test [Total Pts: 12 Score]"', '"apena","00417","1.5"', '"wli2","31009","0"'],
        ),
        ("brightspace", ["OrgDefinedId,Test Points Grade,End-of-Line Indicator", "00417,1.5,#", "31009,0,#"]),
    ],
)
def test_uploads_leave_out_those_who_sent_nothing(graded, to, lines):
    assert upload(graded, to).decode().splitlines() == lines
    assert len(upload(graded, to, zeros=True).splitlines()) == len(lines) + 4


@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("canvas.csv", 5),
        ("moodle-grades.csv", 6),
        ("moodle-german.csv", 6),
        ("moodle-grading-worksheet.csv", 4),
        ("blackboard.xls", 7),
        ("blackboard-ultra.csv", 6),
        ("brightspace.csv", 5),
    ],
)
def test_a_download_changes_only_in_its_column(graded, name, column):
    before, after = ((ROSTERS / name).read_bytes(), upload(graded, "canvas", into=ROSTERS / name, column="Homework 1"))
    codec, separator = ("utf-16", "\t") if name.endswith("xls") else ("utf-8", ",")
    old, new = (
        list(csv.reader(io.StringIO(data.decode(codec), newline=""), delimiter=separator)) for data in (before, after)
    )
    changes = [(j, cell) for was, now in zip(old, new, strict=True) for j, cell in enumerate(now) if cell != was[j]]
    assert (column, "1.5") in changes
    assert set(changes) <= {(column, "1.5"), (column, "0")}
    assert [(data[:3], data.count(b'"'), data.count(b"\r")) for data in (before, after)] == [
        (before[:3], before.count(b'"'), before.count(b"\r"))
    ] * 2


def test_another_item_s_column_is_never_filled(graded):
    with pytest.raises(hwgen.InputError, match=r"no column is called `Test`.*Homework 1"):
        upload(graded, "canvas", into=ROSTERS / "canvas.csv")


def test_canvas_s_traps(tmp_path):
    hwgen.build(assignment(tmp_path, NUMBERS), tmp_path / "b", roster=ROSTERS / "gradescope.csv", pdf=False)
    hwgen.grade(tmp_path / "b", tmp_path / "b/answer-key.csv", pdf=False)
    upload(tmp_path / "b", "canvas", column="Final Score", out_of=10)
    row = table(tmp_path / "b/up.csv")[1]
    assert (row["ID"], row["SIS User ID"], row["Final Result"]) == ("", "00417", "10")


def test_handing_out(graded):
    handout(graded, "worksheets", "moodle", graded / "h.zip", into=ROSTERS / "moodle-grading-worksheet.csv")
    archive = zipfile.ZipFile(graded / "h.zip")
    assert (
        archive.read("Wei Li_88205_assignsubmission_file/worksheet.pdf")
        == (graded / "worksheets/31009.pdf").read_bytes()
    )
    handout(graded, "solutions", "mail-merge", graded / "m.csv")
    first = table(graded / "m.csv")[0]
    assert (first["email"], first["file"]) == ("apena@example.edu", str(graded / "solutions/00417.pdf"))
