import datetime
import io

import openpyxl
import pypdf
import pytest

import hwgen
from tests.support import (
    DATA,
    NUMBERS,
    POINT,
    ROSTER,
    SIX,
    SPAN,
    assignment,
    filled,
    fixed_template,
    review,
    scores,
    table,
    write_table,
    zipped,
)


def grade(build, content, name="answers.csv", **options):
    path = build.parent / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    hwgen.grade(build, path, pdf=False, **options)
    return scores(build)


def regrade(build, settings):
    hwgen.grade(build, assignment=assignment(build.parent, NUMBERS, "propped-cantilever", settings=settings), pdf=False)
    return scores(build)


@pytest.mark.parametrize("path", sorted((DATA / "samples/responses").iterdir()), ids=lambda path: path.name)
def test_each_response_shape_is_graded(tmp_path, path):
    template = fixed_template(SPAN + POINT, "reaction(A)", "reaction(B)", L="4 m", a="1 m", P="1 kN")
    roster = DATA / "samples/rosters/canvas-analytics-roster.csv"
    hwgen.build(assignment(tmp_path, template), tmp_path / "build", roster=roster, pdf=False)
    hwgen.grade(tmp_path / "build", path, pdf=False)
    first = {
        row["student_id"]: row["verdict"] for row in table(tmp_path / "build/grades/marks.csv") if row["part"] == "1a"
    }
    assert first == dict(zip(SIX, ["correct", "correct", "correct", "wrong", "wrong", "correct"], strict=True))
    assert all(row["part"] == "1b" for row in table(tmp_path / "build/grades/review.csv"))


@pytest.mark.parametrize(
    "content",
    [
        "student_id,1(a),Q1b\n00417,20,10000\n",
        "Username;Problem 1 (a) [kN];Problem 1 (b) [kN]\nAPENA;20,0;10\n",
        "Matrikelnummer\tAufgabe 1a\t1.b\n417\t20\t10000\n",
        "student_id,1a,1b,,,\n00417,20.0,10000.0,,,\n",
        "student_id,part,answer\n00417,1a,20\n00417,1(b),10000\n",
        "id,problem,part,answer\napena,1,a,20\napena,1,b,10 kN\n",
    ],
)
def test_columns_and_students_are_found(build, content):
    assert grade(build, content) == {"00417": 2}
    assert not review(build)


def test_columns_can_be_named(build):
    content = "Who,Left reaction,Other\n00417,20,10000\n"
    assert grade(build, content, columns=["Who=id", "Left reaction=1a"]) == {"00417": 1}
    assert "unmatched column `Other`" in review(build)
    assert grade(build, content, columns=["Who=id,Left reaction=1a,Other=1b"]) == {"00417": 2}
    assert not review(build)


def test_nothing_is_dropped_silently(build):
    (build.parent / "junk.pdf").write_bytes(b"%PDF-1.4 junk")
    (build.parent / "numbered.csv").write_text("student_id,Q1,Q2\n20932,20,10000\n")
    rows = [["Student ID", "Username", "1a"], ["00417", "", "20"], ["99999", "", "20"], ["20931", "wli", "20"]]
    result = hwgen.grade(
        build,
        [write_table(build.parent / "a.csv", rows), build.parent / "junk.pdf", build.parent / "numbered.csv"],
        pdf=False,
    )
    assert result.scores == {"00417": 1}
    for words in "99999", "20931, 31008", "junk.pdf", "`Q2`":
        assert words in review(build)


def test_cells_that_a_spreadsheet_changed_go_to_review(build):
    book, output = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["student_id", "1a", "1b", "1d"])
    book.active.append(["00417", datetime.date(2026, 3, 4), 0.5, -10.667])
    book.active["C2"].number_format = "0%"
    book.save(output)
    grade(build, output.getvalue(), "answers.xlsx")
    assert regrade(build, 'decimal_mark = "comma"') == {"00417": 1}
    assert [row["part"] for row in table(build / "grades/review.csv")] == ["1a", "1b"]


def test_a_late_batch_keeps_the_first(build):
    grade(build, "student_id,1a\n00417,20\n20931,\n")
    assert grade(build, "student_id,1a\n20932,20 kN\n00417,\n") == {"00417": 1, "20932": 1}
    assert "20931" in hwgen.grade(build, pdf=False).missing
    assert grade(build, "student_id,1a\n20932,20\n", fresh=True) == {"20932": 1}


def test_attempt_policies_and_lateness(build):
    rows = ["2027-01-03 10:00,00417,20,7", "2027-01-01 10:00,00417,7,7", "2027-01-02 10:00,00417,20,10000"]
    assert grade(build, "Timestamp,student_id,1a,1b\n" + "\n".join(rows)) == {"00417": 1}
    assert regrade(build, 'attempts = "first"') == {}
    assert regrade(build, 'attempts = "best"') == {"00417": 2}
    assert regrade(build, 'due = 2027-01-01\nlate_penalty = "10% per day"') == {"00417": 0.8}
    assert regrade(build, 'due = 2027-01-03T10:00:00\nlate_penalty = "50%"') == {"00417": 1}


def test_an_ambiguous_date_is_reported_and_not_guessed(build):
    grade(build, "Timestamp,student_id,1a\n02/03/2027 10:00,00417,20\n03/02/2027 10:00,00417,7\n")
    assert "are ambiguous" in review(build)
    assert regrade(build, 'date_order = "day-first"') == {"00417": 1}
    assert "are ambiguous" not in review(build)
    assert regrade(build, 'date_order = "month-first"') == {}


def test_regrading_and_overrides_stay_in_force(build):
    before = (build / "key.json").read_bytes()
    assert grade(build, 'student_id,1a,1b\n00417,21,"10,000"\n') == {}
    assert regrade(build, 'tolerance = "5%"\ndecimal_mark = "point"') == {"00417": 2}
    overrides = write_table(
        build.parent / "o.csv", [["student", "part", "score", "comment"], ["00417", "1a", "0.25", "See me."]]
    )
    hwgen.grade(build, overrides=overrides, pdf=False)
    assert grade(build, "student_id,1a\n20931,21\n") == {"00417": 1.25, "20931": 1}
    assert "See me." in table(build / "grades/marks.csv")[0]["feedback"]
    assert (build / "key.json").read_bytes() == before
    with pytest.raises(hwgen.InputError, match=r"o\.csv, row 2: the score 5 is out of range"):
        hwgen.grade(
            build, overrides=write_table(overrides, [["student_id", "part", "score"], ["00417", "1a", "5"]]), pdf=False
        )


@pytest.mark.parametrize(
    ("own", "other"),
    [
        ("penaanamaria_LATE_7101_55_hw.pdf", "liwei_7104_56_hw.pdf"),
        ("Ana María Peña_88201_assignsubmission_file/hw.pdf", "Wei Li_88204_assignsubmission_file/hw.pdf"),
        ("Home_work 1_apena_attempt_2026-09-14-10-02-11_hw.pdf", "Home_work 1_wli_attempt_2026-09-14-10-02-11_hw.pdf"),
        ("7-55 - Ana María Peña - Sep 14, 2026 1002 AM/hw.pdf", "9-55 - Wei Li - Sep 14, 2026 1002 AM/hw.pdf"),
    ],
)
def test_filled_worksheets_in_each_lms_s_zip(build, own, other):
    members = {
        own: filled(build / "worksheets/00417.pdf", a1="20 kN", d1="−10.67"),
        other: filled(build / "worksheets/20931.pdf", a1="20"),
    }
    assert grade(build, zipped(members | {"__MACOSX/._hw.pdf": b"x"}), "all.zip") == {"00417": 2}
    assert [row["source"].endswith(other) for row in table(build / "grades/review.csv")] == [True]


def test_flattened_and_foreign_worksheets_go_to_review(build):
    folder, elsewhere = build.parent / "in", build.parent / "elsewhere"
    folder.mkdir()
    elsewhere.mkdir()
    hwgen.build(assignment(elsewhere, NUMBERS), elsewhere / "build", roster=ROSTER)
    (folder / "foreign.pdf").write_bytes(filled(elsewhere / "build/worksheets/20931.pdf", a1="20"))
    (folder / "good.pdf").write_bytes(filled(build / "worksheets/45550.pdf", a1="20"))
    flat = pypdf.PdfWriter(clone_from=io.BytesIO(filled(build / "worksheets/00417.pdf", a1="20")))
    flat.remove_annotations(None)
    del flat.root_object["/AcroForm"]
    flat.write(folder / "flat.pdf")
    assert hwgen.grade(build, folder, pdf=False).scores == {"45550": 1}
    assert "flattened" in review(build)
    assert "another assignment" in review(build)


def test_no_cell_can_act_as_a_formula(build):
    grade(build, "student_id,1a,1b,1c,1d\n00417,=1+19,@SUM(A1),-1+41,-10.67\n")
    rows = table(build / "grades/marks.csv")[:4]
    assert [row["answer"] for row in rows] == ["'=1+19", "'@SUM(A1)", "'-1+41", "-10.67"]
    assert [row["verdict"] for row in rows] == ["correct", "unreadable", "correct", "correct"]
