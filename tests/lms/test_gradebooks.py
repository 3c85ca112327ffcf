import csv
import io
import re
import zipfile

import openpyxl
import pytest

import hwgen
from hwgen.workflows.returns import gradebook, handout
from tests.support import DATA, NUMBERS, assignment, right_answers, run, table, write_table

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
    hwgen.grade(tmp_path / "b", right_answers(tmp_path / "b"), pdf=False)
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


def filled_in(build, to, download, **options):
    """The upload's text, and the result."""
    (build / "down.csv").write_text(download, "utf-8")
    result = gradebook(build, to, build / "up.csv", into=build / "down.csv", **options)
    return (build / "up.csv").read_text("utf-8"), result


@pytest.mark.parametrize("excusal", ["EX", "ex", "Excused", "Exempt", "Entschuldigt"])
def test_excusals_and_grades_entered_by_hand_are_kept(graded, excusal):
    download = "Student ID,Test\n00417,{}\n31009,{}\n20931,7.00\n20932,{}\n45550," + excusal + "\n"
    text, result = filled_in(graded, "canvas", download.format(excusal, "4.00", "Needs Grading"), zeros=True)
    assert text == download.format(excusal, "0", "0")
    assert (result.written, result.changed) == (2, 1)
    for words in (
        f"00417 ({excusal}), 45550",
        "already there for 20931 (7.00)",
        "31009 (4 to 0)",
        "no row was found in the download for 31008",
    ):
        assert words in " ".join(result.notices)


def test_the_summary_gives_the_counts_and_the_maximum(graded):
    result = run("gradebook", graded, "--to", "moodle", "-o", graded / "up.csv")
    assert "2 scores out of 12 points" in result.stdout
    assert "--out-of 100" in result.stderr
    arguments = "--into", ROSTERS / "canvas.csv", "--column", "Homework 1", "-o", graded / "up.csv"
    assert re.search(
        "2 scores out of 12 points.*; [01] changed", run("gradebook", graded, "--to", "canvas", *arguments).stdout
    )


@pytest.mark.parametrize(
    ("to", "download"),
    [
        ("canvas", 'Student,ID,SIS User ID,Test (55)\nMögliche Punkte,,,"10,00"\nAna,7101,00417,\n'),
        ("blackboard", 'Benutzername,"Test [Gesamtpunktzahl: 10,0 Punktzahl] |41"\napena,\n'),
        ("brightspace", "OrgDefinedId,Test Points Grade <Numeric MaxPoints:10 Weight:5>\n#00417,\n"),
        (
            "moodle",
            "ID,E-Mail-Adresse,Status,Bewertung,Bestwertung,Bewertung kann geändert"
            ' werden\nTeilnehmer/in1,apena@example.edu,x,,"10,00",Ja\n',
        ),
        (
            "moodle",
            "Identifiant,Adresse de courriel,Statut,Note,Note maximale,La note peut être"
            ' modifiée\nParticipant1,apena@example.edu,x,,"10,00",Oui\n',
        ),
    ],
)
def test_another_maximum_is_noticed_in_any_language(graded, to, download):
    text, result = filled_in(graded, to, download)
    assert "the column is out of 10, but these scores are out of 12" in " ".join(result.notices)
    assert {"1.5", "1,5"} & set(list(csv.reader(text.splitlines()))[-1])


def test_moodle_s_dashes_go_back_bare(graded):
    text, _ = filled_in(graded, "moodle", "ID number,Assignment: Test (Real),Total\n00417,'-,'-\n20931,'-,-\n")
    assert text.splitlines()[1:] == ["00417,1.5,-", "20931,-,-"]
    book = openpyxl.Workbook()
    for row in ["ID number", "Assignment: Test (Percentage)", "Assignment: Test (Real)"], ["00417", "-", "-"]:
        book.active.append(row)
    book.save(graded / "down.xlsx")
    assert upload(graded, "moodle", into=graded / "down.xlsx").splitlines()[1] == b"00417,-,1.5"


@pytest.mark.parametrize(("yes", "no"), [("Yes", "No"), ("Ja", "Nein")])
def test_moodle_s_locked_rows_and_stale_worksheet(graded, yes, no):
    download = (
        "Identifier,Email address,Grade,Maximum Grade,Grade can be changed\n"
        f"Participant 1,apena@example.edu,9.00,12.00,{no}\nParticipant 2,wli2@example.edu,{{}},12.00,{yes}\n"
    )
    text, result = filled_in(graded, "moodle", download.format(""))
    assert (text, result.written) == (download.format(0), 1)
    assert "Not written for 00417" in " ".join(result.notices)
    assert "stale" in handout(graded, "worksheets", "moodle", graded / "h.zip", into=graded / "down.csv")[1][0]
    assert "a handout was made from" in " ".join(filled_in(graded, "moodle", download.format(""))[1].notices)


@pytest.mark.parametrize(
    ("title", "header"),
    [
        ("Override Score 2", "Override Result 2"),
        ("Override Status", "Override Result"),
        ("Final homework: 10 points", "Final homework: 10 points"),
        ("final score", "final score"),
        ("Homework (5)", "Homework [5]"),
    ],
)
def test_titles_that_canvas_would_misread(graded, title, header):
    result = gradebook(graded, "canvas", graded / "up.csv", column=title)
    assert list(table(graded / "up.csv")[0])[-1] == header
    assert (header in result.notices[0], "Points Possible" in " ".join(result.notices)) == (True, True)


def test_canvas_s_columns_in_a_download(graded):
    download = "Student ID,Homework (5),Homework (5) (5501),Final Score (7)\n00417,,{},\n"
    assert filled_in(graded, "canvas", download.format(""), column="Homework (5)")[0] == download.format(1.5)
    assert "skips a column" in " ".join(filled_in(graded, "canvas", download, column="Final Score")[1].notices)
