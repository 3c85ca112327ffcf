"""Uploads as students and LMSs really send them."""

import io
import zipfile

import openpyxl
import pypdf
import pytest
import xlwt
from odf import opendocument, text
from odf import table as odf_table
from pypdf.generic import NameObject

import hwgen
from hwgen.course.roster import read_roster
from hwgen.workflows.returns import gradebook
from tests.support import DATA, FORMULAS, NUMBERS, ROSTER, assignment, run, table, zipped
from tests.term.course import ANA, JURGEN, LATE, ON_TIME, RIGHT, SEAN, TEMPLATE, WEI, WRONG

MOODLE = "Ana María Peña_88201_assignsubmission_file/"


@pytest.mark.parametrize("policy", ["last", "first", "best"])
@pytest.mark.parametrize(
    "names",
    [
        ("00417.pdf", "00417 (1).pdf"),
        (MOODLE + "problem1.pdf", MOODLE + "problem2.pdf"),
        ("penaanamaria_7101_55_problem1.pdf", "penaanamaria_7101_56_problem2.pdf"),
    ],
)
@pytest.mark.parametrize("as_zip", [True, False])
def test_worksheets_of_one_upload_are_merged(course, names, policy, as_zip):
    members = dict(zip(names, (course.sheet(ANA, "20,10,"), course.sheet(ANA, "20,,-10.67")), strict=True))
    paths = [course.write(f"in/{name}", content) for name, content in members.items()]
    upload = course.zip("all.zip", members) if as_zip else course.folder / "in"
    assert course.grade(upload, assignment=course.plan(settings=f'attempts = "{policy}"')) == {ANA: 6}, paths
    assert not course.review()


def test_a_conflict_within_an_upload_goes_by_time_and_to_review(course):
    right, wrong = course.sheet(ANA, RIGHT), course.sheet(ANA, "71,10,")
    assert course.grade(course.zip("a.zip", {"00417 (1).pdf": right, "00417.pdf": wrong})) == {ANA: 6}
    assert "disagree" in course.told(ANA)
    assert "`71`" in course.told(ANA)
    dated = {
        zipfile.ZipInfo("a.pdf", (2027, 1, 9, 0, 0, 0)): right,
        zipfile.ZipInfo("b.pdf", (2027, 1, 2, 0, 0, 0)): wrong,
    }
    assert course.grade(course.zip("b.zip", dated), fresh=True) == {ANA: 6}


def test_deleting_one_of_a_student_s_files_from_a_folder_withdraws_it(course):
    course.write("in/00417.pdf", course.sheet(ANA, RIGHT))
    paths = (
        course.write("in/00417 (1).pdf", course.sheet(ANA, WRONG)),
        course.write("in/s.pdf", course.sheet(SEAN, RIGHT)),
    )
    assert course.grade(course.folder / "in") == {SEAN: 6}
    for path in paths:
        path.unlink()
    assert course.grade(course.folder / "in") == {ANA: 6, SEAN: 6}
    assert "keeps this work" in course.told(SEAN)


def test_a_zip_inside_a_zip_is_opened_within_limits(course):
    inner = deep = zipped({"work/hw.pdf": course.sheet(ANA, RIGHT)})
    for _ in range(4):
        deep = zipped({"more.zip": deep})
    members = {"penaanamaria_LATE_7101_55_all.zip": inner, "deep.zip": deep, "liwei_7104_56_all.zip": inner}
    assert course.grade(course.zip("s.zip", members)) == {ANA: 3}
    assert "deeper than the limit" in course.review()
    assert f"which fits student {WEI}" in course.review()


def test_zips_inside_a_zip_share_its_limit(course, monkeypatch):
    monkeypatch.setattr("hwgen.tables.archives.LARGEST_ZIP", 3 * 2**20)
    inner = zipped({"a.txt": " " * 2**21})
    course.grade(course.zip("s.zip", {"1.zip": inner, "2.zip": inner, "hw.pdf": course.sheet(ANA, RIGHT)}))
    assert course.review().count("more than the limit") == 1


def test_a_stray_note_is_a_notice_but_possible_work_goes_to_review(course):
    members = {"hw.pdf": course.sheet(ANA, RIGHT), "notes.txt": "Remember the lab."}
    result = run("grade", course.build, course.zip("a.zip", members), "--no-pdf")
    assert (result.returncode, "notes.txt" in result.stderr, course.review()) == (0, True, "")
    members = {
        MOODLE + "hw.pdf": members["hw.pdf"],
        MOODLE + "thanks.txt": "Thank you!",
        "Wei Li_88204_assignsubmission_file/mine.txt": "Twenty and ten",
        "typed.txt": "1a: 20\nand so on",
        "photo.jpg": b"\xff\xd8\xff\xe0\0\0",
    }
    course.grade(course.zip("b.zip", members))
    assert [name in course.review() for name in ("thanks", "mine.txt", "typed.txt", "photo.jpg")] == [
        False,
        True,
        True,
        True,
    ]


@pytest.mark.parametrize(
    "name",
    [
        "HW_5_00417_Pena.pdf",
        "hw_7104_2027_final.pdf",
        "homework_late_5_00417_pena.pdf",
        "Participant_99001_assignsubmission_file/hw.pdf",
        "Ana María Peña_99001_assignsubmission_file/hw.pdf",
        "Ana María Peña_88204_assignsubmission_file/hw.pdf",
        "Anita Married-Name_99001_assignsubmission_file/hw.pdf",
        "Homework 5_someoneelse_attempt_2027-01-14-10-02-11_hw.pdf",
    ],
)
def test_nobody_is_accused_unless_the_name_or_id_is_a_classmate_s(course, name):
    for roster in "gradescope.csv", "moodle-grading-worksheet.csv":
        hwgen.build(course.plan(), course.build, roster=DATA / "samples/rosters" / roster, pdf=False)
    assert course.grade(course.zip("s.zip", {name: course.sheet(ANA, RIGHT)})) == {ANA: 6}
    assert not course.review()


def test_a_namesake_is_told_apart_by_id(course):
    assert course.grade(course.zip("s.zip", {"liwei_7105_56_hw.pdf": course.sheet(WEI, RIGHT)})) == {}
    assert "fits student 31009" in course.review()


def test_grades_return_to_moodle_under_anonymous_marking(course):
    course.grade(course.zip("s.zip", {"Participant_99001_assignsubmission_file/hw.pdf": course.sheet(ANA, RIGHT)}))
    rows = (
        "Identifier,Status,Grade,Maximum Grade,Grade can be changed\nParticipant 99002,x,,6.00,Yes\nParticipant"
        " 99001,x,{},6.00,Yes\n"
    )
    gradebook(course.build, "moodle", course.folder / "up.csv", into=course.write("w.csv", rows.format("")))
    assert (course.folder / "up.csv").read_text() == rows.format(6)


@pytest.mark.parametrize(
    ("name", "score"),
    [
        ("7-55 - Ana María Peña- Jan 16, 2027 926 AM/hw.pdf", 3),
        ("7-55 - Ana María Peña - Jan 15, 2027 459 PM/hw.pdf", 6),
        ("7-55 - apena Ana Peña-Ruiz - 15 January 2027 1701 - hw.pdf", 3),
        ("7-55 - Ana María Peña - 15 janv. 2027 17h01/hw.pdf", 3),
    ],
)
def test_brightspace_s_times(course, name, score):
    assert course.grade(course.zip("s.zip", {name: course.sheet(ANA, RIGHT)})) == {ANA: score}
    assert not course.review()


def test_every_time_that_cannot_be_read_is_reported(course):
    upload = course.zip("s.zip", {"7-55 - Ana María Peña - 16 tammikuu 2027 926/hw.pdf": course.sheet(ANA, RIGHT)})
    course.grade(upload, course.table("a.csv", (SEAN, RIGHT, "Friday"), (JURGEN, WRONG, "2027-01-15 16:00 XQZ")))
    assert ("cannot be read" in course.told(ANA), "`Friday` cannot be read" in course.told(SEAN)) == (True, True)
    assert "time zone that is not known" in course.told(JURGEN)


def test_zone_names_decide_lateness(course):
    # The due time is 23:00 UTC.
    rows = (
        (ANA, RIGHT, "2027-01-16 09:59 AEDT"),
        (SEAN, RIGHT, "2027-01-15 17:01 CST"),
        (WEI, RIGHT, "2027-01-15 23:30 IST"),
    )
    assert course.grade(course.table("a.csv", *rows)) == {ANA: 6, SEAN: 3, WEI: 6}
    assert not course.review()
    plan = course.plan()
    plan.write_text(plan.read_text().replace("America/Chicago", "Europe/London"))
    assert course.grade(assignment=plan) == {ANA: 3, SEAN: 6, WEI: 3}
    assert "several time zones" in course.told(SEAN)


@pytest.mark.parametrize(
    ("header", "finished", "open_"),
    [("Username,State,Completed", "Finished", "In progress"), ("Käyttäjä,Tila,Suoritettu", "Valmis", "Kesken")],
)
def test_an_unfinished_attempt_does_not_displace_a_finished_one(course, header, finished, open_):
    rows = [
        f"{header},1a,1b,1c",
        f"apena,{finished},{ON_TIME},{RIGHT}",
        f"apena,{open_},-,{WRONG}",
        f"soneill,{open_},-,20,-,-",
    ]
    assert course.grade(course.write("a.csv", "\n".join(rows))) == {ANA: 6, SEAN: 2}
    assert ("it is unfinished" in course.told(ANA), "never finished" in course.told(SEAN)) == (True, True)


def test_the_sample_error_cell_is_not_blank(tmp_path):
    (roster := tmp_path / "r.csv").write_text("Student ID\n40011\n")
    hwgen.build(assignment(tmp_path, NUMBERS, FORMULAS), tmp_path / "b", roster=roster, pdf=False)
    hwgen.grade(tmp_path / "b", DATA / "samples/error-cell.xlsx", pdf=False)
    [row] = table(tmp_path / "b/grades/review.csv")
    assert (row["part"], row["answer"]) == ("2b", "'=-wx*(L^3-2*L*x^2+x^3)/(24*E*I)")


def unevaluated_xlsx(output):
    book = openpyxl.Workbook()
    for row in ["student_id", "1a", "1b"], [ANA, 20, "=30-20"]:
        book.active.append(row)
    book.save(output)


def error_in_xls(output):
    book = xlwt.Workbook()
    sheet = book.add_sheet("a")
    for number, row in enumerate([["student_id", "1a", "1b"], [ANA, 20]]):
        for column, value in enumerate(row):
            sheet.write(number, column, value)
    sheet.row(1).set_cell_error(2, "#NAME?")
    book.save(output)


def unevaluated_ods(output):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), odf_table.Table(name="a")
    for cells in ["student_id", "1a", "1b"], [ANA, "20"]:
        sheet.addElement(row := odf_table.TableRow())
        for shown in cells:
            row.addElement(cell := odf_table.TableCell(valuetype="string"))
            cell.addElement(text.P(text=shown))
    row.addElement(odf_table.TableCell(formula="of:=30-20"))
    book.spreadsheet.addElement(sheet)
    book.write(output)


@pytest.mark.parametrize("write", [unevaluated_xlsx, error_in_xls, unevaluated_ods])
def test_a_cell_without_a_value_goes_to_review_and_a_cut_short_workbook_is_named(course, write, capfd):
    write(output := io.BytesIO())
    assert course.grade(course.write("book", output.getvalue())) == {ANA: 2}
    assert "an error or a formula without a value" in course.told(ANA)
    for share in 0.1, 0.5, 0.7:
        with pytest.raises(hwgen.InputError, match=r"book: .*(damaged|not a workbook)"):
            course.grade(course.write("book", output.getvalue()[: int(len(output.getvalue()) * share)]))
    assert not capfd.readouterr().err


def test_a_box_that_shows_text_but_stores_none(course):
    writer, output = pypdf.PdfWriter(clone_from=io.BytesIO(course.sheet(ANA, RIGHT))), io.BytesIO()
    box = next(each.get_object() for each in writer.pages[0]["/Annots"] if each.get_object()["/T"] == "1c")
    del box[NameObject("/V")]
    writer.write(output)
    assert course.grade(course.write("a.pdf", output.getvalue())) == {ANA: 4}
    assert "1c -10.67 Could not be read: the box shows this" in course.review(ANA)


@pytest.mark.parametrize(
    "header",
    [
        "Nro,Nimi,Aloitettu,Palautettu,Tunnus,Vastaus 1,Vastaus 2,Vastaus 3",
        "№,Имя,Начало,Конец,Логин,1a,1b,1c",
        "ID,名前,開始,完了,学籍,問1a,問1b,問1c",
    ],
)
def test_ids_and_times_are_found_by_content(course, header):
    rows = [f"1,Ana María Peña,{ON_TIME},{LATE},apena,{RIGHT}", f"2,Wei Li,{ON_TIME},{ON_TIME},wli,{RIGHT}"]
    assert course.grade(course.write("a.csv", "\n".join([header, *rows]))) == {ANA: 3, WEI: 6}
    assert ("going by their content" in course.notices, course.review()) == (True, "")


@pytest.mark.parametrize(
    ("questions", "answers"),
    [
        (["Left", "Right", "Sag"], ["20", "<p>10 kN</p>", "<Unanswered>"]),
        (["1c) Sag", "1a) Left", "1b) Right"], ["", "20", "10"]),
    ],
)
def test_blackboard_s_downloads(course, questions, answers):
    names = "Question ID", "Question", "Answer", "Possible Points", "Auto Score", "Manual Score"
    cells = [
        [f"Question ID {n}", *pair, "2", "0", ""] for n, pair in enumerate(zip(questions, answers, strict=True), 1)
    ]
    wide = [
        ["Username", "Last Name", *(f"{name} {n}" for n in (1, 2, 3) for name in names)],
        ["apena", "Peña", *(cell for each in cells for cell in each)],
    ]
    long = [["Username", "Last Name", *names], *(["wli", "Li", *each] for each in cells)]
    paths = [
        course.write(name, "\n".join(map("\t".join, rows)).encode("utf-16"))
        for name, rows in (("w.xls", wide), ("l.xls", long))
    ]
    assert (course.grade(*paths), course.review()) == ({ANA: 4, WEI: 4}, "")


@pytest.mark.parametrize("name", ["Sum Wong", "Count Basie", "Sum", "Total", "Page Turner", "Gesamt, Anna"])
@pytest.mark.parametrize("footer", ["Total: 2 students,", "Total,2", "Exported,2027-01-15"])
def test_a_name_is_never_taken_for_a_footer(tmp_path, name, footer):
    (tmp_path / "r.csv").write_text(f'Name,Student ID\nAna,40010\n"{name}",40011\n{footer}\n')
    assert [student.id for student in read_roster(tmp_path / "r.csv").students] == ["40010", "40011"]


def test_files_that_are_not_utf8_get_a_notice(course):
    plan, template = course.plan(), course.folder / "t1.toml"
    plan.write_bytes(("# Übung\n" + plan.read_text()).encode("cp1252"))
    template.write_bytes(("# Träger\n" + TEMPLATE).encode("cp1252"))
    course.grade(course.table("a.csv", (ANA, RIGHT)), assignment=plan)
    for notices in (
        course.notices,
        " ".join(hwgen.build(plan, course.build, roster=ROSTER, pdf=False).notices),
        " ".join(hwgen.export(plan, "moodle", course.folder / "p.xml", variants=1).notices),
        run("check", plan, "--no-pdf").stderr,
    ):
        assert all(f"{path}: not UTF-8, so read as cp1252" in notices for path in (plan, template))


def test_one_worksheet_from_two_anonymous_participants(course):
    members = {f"Participant_{n}_assignsubmission_file/a.pdf": course.sheet(ANA, RIGHT) for n in (502, 503)}
    course.grade(course.zip("s.zip", members))
    assert "participants 502, 503" in course.told(ANA)
    download = course.write("w.csv", "Identifier,Grade,Maximum Grade\nParticipant 502,,6\nParticipant 503,,6\n")
    with pytest.raises(hwgen.InputError, match="none of its rows"):
        gradebook(course.build, "moodle", course.folder / "up.csv", into=download)


def test_participant_ids_of_another_assignment_that_overlap_the_roster_s(course):
    for roster in "gradescope.csv", "moodle-grading-worksheet.csv":
        hwgen.build(course.plan(), course.build, roster=DATA / "samples/rosters" / roster, pdf=False)
    members = {
        f"Participant_{n}_assignsubmission_file/a.pdf": course.sheet(s, RIGHT) for n, s in ((88202, ANA), (88203, SEAN))
    }
    assert (course.grade(course.zip("s.zip", members)), course.review()) == ({ANA: 6, SEAN: 6}, "")


def test_blackboard_s_text_box_and_a_hidden_worksheet_are_not_lost(course):
    members = {
        "HW_apena_attempt_2027-01-14-10-00-00.txt": "Submission Field:\nThere is no student submission text data.",
        "HW_apena_attempt_2027-01-14-10-00-00_hw.pdf": course.sheet(ANA, RIGHT),
        "HW_jgross_attempt_2027-01-14-10-00-00.txt": "Submission Field:\n1a: 20 kN",
        "Wei Li_4_assignsubmission_file/.hw.pdf": course.sheet(WEI, RIGHT),
    }
    assert course.grade(course.zip("s.zip", members)) == {ANA: 6, WEI: 6}
    assert (course.review(ANA), "open it" in course.told(JURGEN)) == ("", True)


def test_a_short_row_and_a_second_sheet_go_to_review(course):
    book, output = openpyxl.Workbook(), io.BytesIO()
    for sheet, student in (book.active, JURGEN), (book.create_sheet(), WEI):
        for row in ["student_id", "1a"], [student, 20]:
            sheet.append(row)
    book.save(output)
    course.grade(course.table("a.csv", (ANA, RIGHT), (SEAN, "20,1")), course.write("b.xlsx", output.getvalue()))
    assert ("fewer cells" in course.told(SEAN), "other sheets" in course.review()) == (True, True)
