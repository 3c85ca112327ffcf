"""Publishing, collecting, and work that comes by both doors."""

import io
import random
import secrets
import shutil
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

import hwgen
from hwgen.web.classwork.publishing import class_record
from hwgen.web.commands import collect_named, publish_source
from hwgen.web.models import Assignment, Course
from hwgen.workflows.explain import explain
from hwgen.workflows.progress import silent
from tests.support import DATA, assignment, filled, keys, pdf_text, record, review, scores, write_table
from tests.web.people import DUE, ROSTER, SPAN_PROBLEM, Homework, Student

LATE_STUDENT = [*ROSTER, ["3", "Cy", "cy@example.edu"]]


def upload(homework, name, content, **more):
    homework.report().follow("Files")
    return homework.instructor.send({"work": SimpleUploadedFile(name, content), **more}, "Upload and mark")


def built(folder, *templates, settings="", pdf=False):
    plan = assignment(folder, *templates, settings=settings)
    hwgen.build(plan, folder / "build", roster=write_table(folder / "roster.csv", ROSTER), pdf=pdf)
    return folder / "build"


def grade_row(build, name, pdf=False, **answers):
    rows = [["student_id", *(label[::-1] for label in answers)], ["1", *answers.values()]]
    return hwgen.grade(build, write_table(build.parent / name, rows), pdf=pdf)


def test_the_site_deals_what_a_build_does(tmp_path):
    templates = "propped-cantilever", "diagrams-overhang"
    on_paper = record(built(tmp_path, *templates))
    assert class_record(Homework(tmp_path, *templates).assignment).students == on_paper["students"]


def test_a_published_build_keeps_its_numbers_and_takes_a_late_student(tmp_path):
    build = built(tmp_path, "propped-cantilever")
    before = record(build)
    homework = Homework(tmp_path, source=build, roster=None)
    assert homework.ana.answer({"1a": str(keys(before["students"][0])["1a"])}) == 1
    homework.publish(source=build, roster=LATE_STUDENT)
    after = record(homework.collect())
    assert after["students"][:2] == before["students"] and after["seed_digest"] == before["seed_digest"]
    hwgen.build(tmp_path / "assignment.toml", build, roster=tmp_path / "roster.csv", pdf=False)
    assert record(build)["students"] == after["students"]


def test_paper_bears_the_penalty_of_earlier_tries_and_the_better_counts(tmp_path):
    homework = Homework(tmp_path)
    assert homework.ana.answer({"1a": "7", "1c": "40"}) == 1
    worksheet = homework.collect(pdf=True) / "worksheets/1.pdf"
    for _ in range(2):
        upload(homework, "ana.pdf", filled(worksheet, a1="20", b1="10", c1="3"))
    assert "0 new attempts read, and 1 that the site had already" in homework.instructor.text
    assert homework.ana.score == 2.9
    assert homework.ana.answer({"1b": "4"}) == 2.9
    assert "a try online earned at least as much" in "".join(explain(homework.collect(), "1"))
    assert "Key" not in pdf_text(homework.collect(pdf=True) / "grades/feedback/1.pdf").replace("Key Mark", "")


def test_a_file_that_is_not_marked_is_told_of_until_it_is_dismissed(tmp_path):
    homework = Homework(tmp_path)
    upload(homework, "late.csv", b"student_id,1a\n1,20\n999,20\n")
    assert "late.csv: row 3: unknown student" in homework.report().text
    assert "unknown student" in review(homework.collect())
    homework.report().send(button="I have seen")
    assert "unknown student" not in homework.instructor.text


def test_paper_after_the_key_waits_unless_it_was_handed_in_before(tmp_path, clock):
    clock("2040-01-11")
    homework = Homework(tmp_path, settings=DUE)
    for student in homework.ana, homework.bo:
        student.open(student.link)
    upload(homework, "ana.csv", b"student_id,1a\n1,20\n")
    upload(homework, "bo.csv", b"student_id,1a\n2,20\n", handed_in="2040-01-10T09:00")
    assert (homework.ana.score, homework.bo.score) == (0, 1)
    homework.report().send(button="Count all the paper")
    assert homework.ana.score == 1


def test_paper_that_a_collected_build_reads_after_the_key_goes_to_review(tmp_path):
    homework = Homework(tmp_path)
    homework.report().send(button="Release")
    homework.ana.open(homework.ana.link)
    build = homework.collect()
    assert grade_row(build, "late.csv", a1="20").scores == {}
    assert "after the key was shown" in review(build)
    assert "after the key was shown" in review(homework.collect())


def test_a_key_that_was_printed_holds_answers_online(tmp_path):
    build = built(tmp_path, SPAN_PROBLEM)
    grade_row(build, "ana.csv", pdf=True, a1="20", b1="3")
    homework = Homework(tmp_path, source=build, roster=None)
    assert (homework.ana.answer({"1b": "10"}), homework.bo.answer({"1b": "10"})) == (1, 1)
    assert "after the key was shown" in review(homework.collect())


def test_what_is_graded_or_forgotten_in_the_build_reaches_the_site(tmp_path):
    homework = Homework(tmp_path)
    homework.ana.answer({"1a": "20"})
    build = homework.collect()
    assert grade_row(build, "paper.csv", b1="10").scores == {"1": 2}
    marks = write_table(tmp_path / "marks.csv", [["student_id", "part", "score"], ["2", "1a", "0.25"]])
    hwgen.grade(build, overrides=marks, pdf=False)
    homework.collect()
    assert (homework.ana.score, homework.bo.score) == (2, 0.25)
    hwgen.grade(build, forget=[tmp_path / "paper.csv", marks], pdf=False)
    assert scores(build).get("1") == 1
    homework.collect()
    assert (homework.ana.score, homework.bo.score) == (1, 0)
    assert "The mark for 1b was lowered" in homework.report().text


def test_a_changed_problem_is_refused_and_changes_nothing(tmp_path):
    homework = Homework(tmp_path)
    homework.templates = [SPAN_PROBLEM.replace("reaction(A)", "shear(0)")]
    with pytest.raises(hwgen.InputError, match="--rekey"):
        homework.publish(roster=[ROSTER[0], ["3", "Cy", "cy@example.edu"]])
    assert list(homework.assignment.course.students.values_list("is_enrolled", flat=True)) == [True, True]


def test_a_refused_first_publication_leaves_nothing_behind(tmp_path):
    counts = Course.objects.count(), Assignment.objects.count()
    with pytest.raises(hwgen.InputError, match="no student has the id"):
        Homework(tmp_path, settings=DUE + "[extensions]\n77 = 2040-02-01")
    assert (Course.objects.count(), Assignment.objects.count()) == counts


def test_another_assignments_build_is_not_collected_into(tmp_path):
    homework = Homework(tmp_path)
    plan = tmp_path / "assignment.toml"
    plan.write_text(plan.read_text().replace('"Test"', '"Other"'))
    hwgen.build(plan, tmp_path / "build", copies=1, pdf=False)
    with pytest.raises(hwgen.InputError, match="the build of `Other`"):
        homework.collect()


def test_the_toml_that_is_downloaded_builds_the_same_sheets(tmp_path):
    homework = Homework(tmp_path, "propped-cantilever", SPAN_PROBLEM, settings=DUE)
    homework.page_of(homework.bo).send({"due": "2040-01-15T12:00"})
    homework.report().follow("Problems and settings")
    homework.instructor.send({"points-1a": "2.5"}, "Save")
    homework.report().follow("Files")
    zipfile.ZipFile(io.BytesIO(homework.instructor.download("Download the TOML"))).extractall(tmp_path / "out")
    hwgen.build(tmp_path / "out/assignment.toml", tmp_path / "again", roster=tmp_path / "roster.csv", pdf=False)
    assert record(tmp_path / "again") == record(homework.collect())
    assert record(tmp_path / "again")["students"][0]["problems"][0]["parts"][0]["points"] == 2.5


@pytest.mark.parametrize("seed", range(3))
def test_the_site_and_a_build_agree_whatever_happens(tmp_path, clock, seed):
    generator, day = random.Random(seed), 8
    clock("2040-01-08")
    homework = Homework(tmp_path, SPAN_PROBLEM, SPAN_PROBLEM, settings=DUE + 'late_penalty = "10% per day"')
    options = {"a": ["20", "-20", "13", "20.3"], "b": ["10", "17", "3"], "c": ["40", "26", "40000"]}
    for step in range(30):
        student, number, letter = (
            generator.choice([homework.ana, homework.bo]),
            generator.randint(1, 2),
            generator.choice("abc"),
        )
        label, text, what = f"{number}{letter}", generator.choice(options[letter]), generator.random()
        if what < 0.6:
            before = student.score
            assert student.answer({label: text}) >= before
        elif what < 0.75:
            upload(homework, f"{step}.csv", f"student_id,{label}\n{generator.choice('12')},{text}\n".encode())
        elif what < 0.85:
            homework.page_of(student).send({"label": label, "score": generator.choice(["0", "0.5"])})
        elif what < 0.95:
            day += 1
            clock(f"2040-01-{day:02} 13:00")
        else:
            homework.collect()
    homework.collect()


def test_a_row_whose_id_is_corrected_moves_to_its_owner(tmp_path):
    homework = Homework(tmp_path)
    for student in "12":
        upload(homework, "paper.csv", f"student_id,1a\n{student},20\n".encode())
    assert (homework.ana.score, homework.bo.score) == (0, 1)
    assert "entered under the wrong id" in homework.report().text


def test_follow_through_crosses_between_paper_and_web(tmp_path):
    homework = Homework(tmp_path)
    upload(homework, "paper.csv", b"student_id,1a,1b\n1,13,\n2,,17\n")
    assert (homework.ana.answer({"1b": "17"}), homework.bo.answer({"1a": "13"})) == (1, 1)
    homework.collect()


def test_an_outdated_build_undoes_neither_settings_nor_a_late_students_problems(tmp_path):
    build = built(tmp_path, "propped-cantilever", settings=DUE)
    homework = Homework(tmp_path, "propped-cantilever", source=build, roster=None)
    homework.publish(source=build, roster=LATE_STUDENT)
    hwgen.build(tmp_path / "assignment.toml", build, roster=tmp_path / "roster.csv", pdf=False)
    assert "changed: tries" in homework.publish(DUE + "[online]\ntries = 5\n[extensions]\n1 = 2040-02-01")
    before = class_record(Assignment.objects.get(name=homework.name))
    assert "3 had other problems in the build" in " ".join(homework.publish(source=build))
    assert class_record(Assignment.objects.get(name=homework.name)) == before
    assert record(homework.collect())["students"] == before.students


def test_a_key_that_is_corrected_in_the_build_is_published_and_not_collected_over(tmp_path):
    build = built(tmp_path, SPAN_PROBLEM.replace("moment(a)", "moment(3 m)"))
    homework = Homework(tmp_path, source=build, roster=None)
    assert homework.ana.answer({"1c": "40"}) == 0
    hwgen.build(assignment(tmp_path, SPAN_PROBLEM), build, roster=tmp_path / "roster.csv", rekey=True, pdf=False)
    with pytest.raises(hwgen.InputError, match="would undo any correction"):
        homework.collect()
    homework.publish(source=build)
    assert homework.ana.score == 1


def test_a_row_that_is_corrected_after_the_key_was_shown_still_counts(tmp_path):
    homework = Homework(tmp_path)
    build = homework.collect()
    grade_row(build, "paper.csv", a1="20", b1="1")
    homework.collect()
    homework.report().send(button="Release")
    homework.ana.open(homework.ana.link)
    homework.collect()
    assert grade_row(build, "paper.csv", a1="20", b1="10").scores == {"1": 2}
    homework.collect()
    assert homework.ana.score == 2


@pytest.mark.parametrize("withhold", [False, True])
def test_without_a_site_too_an_answer_after_feedback_with_keys_is_told_of(tmp_path, withhold):
    build = built(tmp_path, SPAN_PROBLEM)
    hwgen.grade(build, write_table(tmp_path / "first.csv", [["student_id", "1a"], ["1", "20"]]), withhold=withhold)
    assert grade_row(build, "second.csv", b1="10").scores == {"1": 2}
    assert ("made feedback with the student's keys" in review(build)) != withhold


@pytest.mark.parametrize("stored", sorted(DATA.glob("*format-*/build")), ids=lambda path: path.parent.name)
def test_a_build_of_an_earlier_release_is_published_with_its_marks(tmp_path, stored):
    build = shutil.copytree(stored.parent, tmp_path / "old") / "build"
    name, options = secrets.token_hex(5), {"roster": None, "course": None, "rekey": False, "links": None, "address": ""}
    publish_source(build, name, progress=silent, **options)
    for sheet in Assignment.objects.get(name=name).sheets.filter(student__is_enrolled=True):
        assert Student(sheet).open(Student(sheet).link).forms
    collect_named(name, tmp_path / "new", pdf=False, jobs=1, progress=silent)
    if (build / "grades/submissions.json").exists():
        hwgen.grade(build, pdf=False)
        assert scores(tmp_path / "new") == scores(build)
    assert [each["sheet"] for each in record(tmp_path / "new")["students"]] == [
        each["sheet"] for each in record(stored)["students"]
    ]
