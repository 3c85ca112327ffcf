"""A file can be corrected, given again under any name, and forgotten."""

import shutil

import pytest

import hwgen
from hwgen.workflows.returns import gradebook, handout
from tests.support import DATA, run, snapshot, table
from tests.term.course import ANA, JURGEN, LATE, ON_TIME, RIGHT, SEAN, WRONG, Course

CANVAS = "penaanamaria_{}7101_55_hw.pdf"


@pytest.mark.parametrize("again", ["a.csv", "a (1).csv", "elsewhere/all of them.csv"])
def test_an_unchanged_row_keeps_its_place_in_time(course, again):
    course.grade(course.table("a.csv", (ANA, "71.0,72,73")))
    assert course.grade(course.write("ana.pdf", course.sheet(ANA, RIGHT))) == {ANA: 6}
    assert "the later attempt counts" in course.told(ANA)
    assert course.grade(course.table(again, (SEAN, RIGHT), (ANA, WRONG))) == {ANA: 6, SEAN: 6}
    assert not course.told(ANA)


@pytest.mark.parametrize("again", ["a.csv", "a (1).csv", "mended.csv"])
@pytest.mark.parametrize("policy", ["last", "first", "best"])
def test_a_corrected_time_replaces_the_old_one(course, again, policy):
    plan = course.plan(settings=f'attempts = "{policy}"')
    assert course.grade(course.table("a.csv", (ANA, RIGHT, LATE)), assignment=plan) == {ANA: 3}
    assert course.grade(course.table(again, (ANA, RIGHT, ON_TIME))) == {ANA: 6}
    assert not course.review()


@pytest.mark.parametrize("again", ["submissions.zip", "submissions (1).zip", "again.zip"])
def test_a_canvas_zip_downloaded_again_without_late(course, again):
    sheet = course.sheet(ANA, RIGHT)
    assert course.grade(course.zip("submissions.zip", {CANVAS.format("LATE_"): sheet})) == {ANA: 3}
    assert course.grade(course.zip(again, {CANVAS.format(""): sheet})) == {ANA: 6}


def test_an_unpacked_canvas_zip_downloaded_again_without_late(course):
    late = course.write(f"in/{CANVAS.format('LATE_')}", course.sheet(ANA, RIGHT))
    assert course.grade(late.parent) == {ANA: 3}
    late.rename(late.with_name(CANVAS.format("")))
    assert course.grade(late.parent) == {ANA: 6}
    assert not course.review()


@pytest.mark.parametrize("again", ["a.csv", "a (1).csv"])
@pytest.mark.parametrize("own", [[], [(SEAN, "20,72,73")]])
def test_a_corrected_id_takes_the_row_from_the_classmate(course, again, own):
    assert course.grade(course.table("a.csv", *own, (SEAN, RIGHT))) == {SEAN: 6}
    assert course.grade(course.table(again, *own, (ANA, RIGHT))) == {ANA: 6} | ({SEAN: 2} if own else {})
    assert f"now has it under student {ANA}" in course.told(SEAN)


def test_new_answers_at_a_new_time_are_a_further_attempt(course):
    course.grade(course.table("a.csv", (ANA, RIGHT, ON_TIME)))
    assert course.grade(course.table("a.csv", (ANA, WRONG, LATE))) == {}
    assert "lowered the score from 6 to 0" in course.told(ANA)
    assert course.grade(course.folder / "a.csv", assignment=course.plan(settings='attempts = "best"')) == {ANA: 6}
    assert "lowered" not in course.review()


def test_new_answers_at_the_same_time_are_a_correction(course):
    course.grade(course.table("a.csv", (ANA, RIGHT, ON_TIME)), assignment=course.plan(settings='attempts = "best"'))
    assert course.grade(course.table("a.csv", (ANA, "20,10,", ON_TIME))) == {ANA: 4}
    assert "1c, because the attempt from" in course.told(ANA)


def test_a_row_deleted_from_among_a_student_s_others_is_withdrawn(course):
    assert course.grade(course.table("a.csv", (ANA, RIGHT, ON_TIME), (ANA, WRONG, LATE))) == {}
    assert "set aside for 1a, 1b, 1c" in course.told(ANA)
    assert course.grade(course.table("a.csv", (ANA, RIGHT, ON_TIME))) == {ANA: 6}
    assert "deleted from" in course.told(ANA)


def test_correcting_an_earlier_row_does_not_put_it_last(course):
    course.grade(course.table("a.csv", (ANA, WRONG), (ANA, RIGHT)))
    assert course.grade(course.table("a.csv", (ANA, "71,72,74"), (ANA, RIGHT))) == {ANA: 6}


@pytest.mark.parametrize("remains", [[], [(ANA, ",,")]])
def test_a_student_who_is_no_longer_in_a_file_keeps_their_work(course, remains):
    course.grade(course.table("a.csv", (ANA, RIGHT)))
    path = course.table("a.csv", *remains, (SEAN, "20,10,"))
    assert course.grade(path) == {ANA: 6, SEAN: 4}
    assert "keeps this work" in course.told(ANA)
    assert course.grade(path, forget=path) == {SEAN: 4}


def test_sources_are_known_after_the_folder_is_moved(course, tmp_path):
    outside = tmp_path / "downloaded.csv"
    outside.write_text(f"student_id,1a,1b\n{SEAN},20,10\n")
    marks = course.write("o.csv", f"student_id,part,score\n{JURGEN},1a,2\n")
    course.grade(course.table("a.csv", (ANA, RIGHT)), outside, overrides=marks)
    (tmp_path / "archive").mkdir()
    moved = Course(course.folder.rename(tmp_path / "archive/autumn"))
    outside.write_text(f"student_id,1a,1b\n{SEAN},,10\n")
    marks = moved.write("o.csv", "student_id,part,score\n")
    assert moved.grade(moved.table("a.csv", (ANA, "20.1,,")), outside, overrides=marks) == {ANA: 2, SEAN: 2}
    assert moved.grade(forget=moved.folder / "a.csv") == {SEAN: 2}


def test_next_week_s_table_is_reported_and_can_be_forgotten(course):
    course.grade(course.table("week5.csv", (ANA, RIGHT), (SEAN, RIGHT)))
    before = (course.build / "grades/marks.csv").read_bytes()
    wrong = course.table("in/week6.csv", (ANA, WRONG), (JURGEN, WRONG))
    printed = run("grade", course.build, wrong.parent, "--no-pdf").stdout
    assert f"{ANA}: run 2 lowered the score from 6 to 0" in printed
    assert "week6.csv" in printed
    assert course.grade() == {SEAN: 6}
    assert "lowered the score from 6 to 0" in course.review(ANA)
    assert run("grade", course.build, "--forget", wrong, "--no-pdf").returncode == 0
    assert (course.build / "grades/marks.csv").read_bytes() == before
    assert (course.review(ANA), "sent nothing" in course.review(JURGEN)) == ("", True)
    assert course.grade(wrong.parent) == {ANA: 6, SEAN: 6}
    assert course.grade(wrong) == {SEAN: 6}


def test_forgetting_a_new_version_brings_back_the_old(course):
    course.grade(course.table("a.csv", (ANA, RIGHT), (SEAN, RIGHT)))
    assert course.grade(course.table("a (1).csv", (ANA, RIGHT), (SEAN, "20,,"))) == {ANA: 6, SEAN: 2}
    assert course.grade(forget=course.folder / "a (1).csv") == {ANA: 6, SEAN: 6}
    assert "still count" in course.notices


@pytest.mark.parametrize("fate", ["deleted", "renamed", "read under both names"])
def test_a_file_can_be_forgotten_whatever_has_become_of_it(course, fate):
    path = course.table("a.csv", (ANA, RIGHT))
    course.grade(path)
    if fate == "deleted":
        path.unlink()
    else:
        path = path.rename(course.folder / "b.csv")
    if fate == "read under both names":
        course.grade(path)
    assert course.grade(forget=path) == {}
    with pytest.raises(hwgen.InputError, match=r"not one of the files that were read; name one of .*a\.csv"):
        course.grade(forget=course.folder / "other.csv")


def test_a_row_that_corrects_one_cell_leaves_the_rest(course):
    course.grade(course.table("a.csv", (ANA, "20,72,-10.67")))
    assert course.grade(course.table("b.csv", (ANA, ",10,"))) == {ANA: 6}
    assert "set aside for 1b" in course.told(ANA)
    assert course.grade(assignment=course.plan(settings='attempts = "best"')) == {ANA: 6}
    assert course.grade(assignment=course.plan(settings='attempts = "first"')) == {ANA: 4}


def test_an_old_download_beside_a_new_one_undoes_nothing(course):
    old = course.table("in/a.csv", (ANA, RIGHT, LATE), (SEAN, WRONG, ON_TIME))
    new = course.table("in/a (1).csv", (ANA, RIGHT, ON_TIME), (SEAN, WRONG, ON_TIME))
    for paths in [new, old], [old.parent], [old]:
        assert course.grade(*paths) == {ANA: 6}


def test_the_same_run_twice_changes_no_file(course):
    course.grade(course.table("a.csv", (ANA, RIGHT), ("99999", RIGHT)))
    path = course.table("b.csv", (ANA, WRONG))
    course.grade(path)
    before = snapshot(course.build)
    course.grade(path, course.folder / "a.csv")
    assert snapshot(course.build) == before
    assert not course.result.new_items


def test_columns_are_remembered_for_a_file_and_its_later_downloads(course):
    header = "student_id,1a,Right reaction\n"
    course.grade(course.write("a.csv", f"{header}{ANA},20,10\n"), columns=["Right reaction=1b"])
    assert course.grade(course.write("a (1).csv", f"{header}{ANA},20,10\n{SEAN},20,10.0\n")) == {ANA: 4, SEAN: 4}
    assert course.grade(course.folder / "a (1).csv", columns=["Right reaction=ignore"]) == {ANA: 2, SEAN: 2}


def test_hwgen_s_own_files_are_never_submissions(course):
    blank = course.build / "answers-blank.csv"
    blank.write_text(blank.read_text("utf-8").replace("Peña,,,", "Peña,20,10,?"), "utf-8")
    assert course.grade(course.folder, pdf=True) == {ANA: 4}
    for name in "answer-key.csv", "grades/marks.csv", "grades/review.csv", "grades/scores.csv":
        shutil.copy(course.build / name, course.folder)
    shutil.copy(DATA / "samples/rosters/canvas.csv", course.folder)
    gradebook(course.build, "canvas", course.folder / "upload.csv")
    worksheet = DATA / "samples/rosters/moodle-grading-worksheet.csv"
    hwgen.build(course.plan(), course.build, roster=DATA / "samples/rosters/gradescope.csv", pdf=False)
    handout(course.build, "worksheets", "moodle", course.folder / "out.zip", into=worksheet)
    hwgen.export(course.plan(), "canvas", course.folder / "pool.zip", variants=1)
    shutil.make_archive(course.folder / "backup", "zip", course.build)
    assert course.grade(course.folder) == {ANA: 4}
    assert {row["student_id"] for row in table(course.build / "grades/review.csv")} == {ANA}
    for name in "answer-key.csv", "marks.csv", "review.csv":
        with pytest.raises(hwgen.InputError, match=f"{name}: not graded: it is"):
            course.grade(course.folder / name)


def test_a_renamed_key_in_a_folder_is_not_graded(course):
    course.write("in/for the tutors.csv", (course.build / "answer-key.csv").read_bytes())
    assert course.grade(course.folder / "in") == {}
    assert "the same as answer-key.csv" in course.review()


def test_an_older_download_that_comes_later_withdraws_nothing(course):
    course.grade(course.table("a (1).csv", (ANA, WRONG, "2027-01-14 12:00"), (ANA, RIGHT, ON_TIME)))
    assert course.grade(course.table("a.csv", (ANA, WRONG, "2027-01-14 12:00"))) == {ANA: 6}


def test_a_late_penalty_does_not_vanish_unnoticed(course):
    course.grade(course.table("a.csv", (ANA, RIGHT, LATE)))
    assert course.grade(course.table("a.csv", (ANA, RIGHT))) == {ANA: 3}
    assert course.grade(course.write("ana.pdf", course.sheet(ANA, RIGHT))) == {ANA: 6}
    assert "the 50% that this one lost for lateness is not taken off" in course.told(ANA)
