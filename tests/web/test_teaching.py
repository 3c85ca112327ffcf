"""What an instructor does in the browser."""

import csv
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from hwgen.web.classwork.publishing import class_record
from hwgen.web.models import Course, DealtVariant, Practice, Sheet, Submission
from tests.support import FORMULAS, ROSTER, SIX, SPAN, UNIFORM, fixed_template, review
from tests.web.people import DUE, SPAN_PROBLEM, Homework, Person, staff_member


def new_course():
    instructor = staff_member(may_create_courses=True)
    instructor.open("/")
    instructor.send({"name": "Mechanics", "timezone": "America/Chicago"})
    return instructor, Course.objects.get(roles__user=instructor.user)


def test_an_assignment_is_composed_before_there_is_a_roster(tmp_path):
    instructor, course = new_course()
    instructor.send(button="Compose")
    instructor.send(button="Publish")
    assert "Add a problem before you publish it" in instructor.text
    for title in "Propped cantilever with a uniform load", "Diagrams of an overhanging beam":
        instructor.send(button=title)
    instructor.send({"method-1": "superposition", "points-1a": "3"}, "Move problem 2 up")
    instructor.send({"late_share": "10"}, "Publish")
    assert "A late penalty needs a due date" in instructor.text
    instructor.send({"due": "2040-01-10T23:59", "tries": "2", "practice": None}, "Publish")
    instructor.open(f"/courses/{course.pk}/students")
    instructor.send({"roster": SimpleUploadedFile("canvas.csv", ROSTER.read_bytes())})
    record = class_record(course.assignments.get())
    assert [student["id"] for student in record.students] == SIX
    assert [(each.id, each.method) for each in record.heading.templates][1] == ("propped-cantilever", "superposition")
    marking = record.heading.marking
    assert (marking.due_for("").isoformat(), marking.late_penalty) == ("2040-01-10T23:59:59-06:00", "10% per day")
    assert (marking.online.tries, marking.online.practice) == (2, False)
    assert record.students[0]["problems"][1]["parts"][0]["points"] == 3


def test_a_second_window_does_not_undo_the_first():
    instructor, course = new_course()
    stale = instructor.send(button="Compose")
    instructor.send({"title": "Week 1"}, "Save")
    instructor.send({"tries": "5"}, "Save", page=stale)
    assert "changed in another window" in instructor.text and course.assignments.get().title == "Week 1"


def test_a_bad_roster_is_named_as_it_was_uploaded():
    instructor, course = new_course()
    instructor.open(f"/courses/{course.pk}/students")
    instructor.send({"roster": SimpleUploadedFile("class.csv", b"Student ID,Name\n1,Ana\n1,Bo\n")})
    assert "That could not be done class.csv: duplicate id" in instructor.text


def test_a_dropped_or_replaced_link_is_shut_and_the_work_is_kept(tmp_path):
    homework = Homework(tmp_path)
    ana, instructor, students = homework.ana, homework.instructor, f"/courses/{homework.assignment.course_id}/students"
    ana.answer({"1a": "20"})
    instructor.open(students)
    instructor.send({"roster": SimpleUploadedFile("new.csv", b"Student ID,Name\n2,Bo\n"), "drop": "on"})
    assert "shut out of all of this course: Ana" in instructor.text
    ana.open(ana.link, 404)
    instructor.open(students)
    instructor.send({"identifier": "1", "name": "Ana"})
    instructor.open(students)
    instructor.send(button="Replace the link of Ana")
    ana.open(ana.link, 404)
    [link, _] = (
        row["link"] for row in csv.DictReader(instructor.download("Download").decode("utf-8-sig").splitlines())
    )
    ana.open(link)
    assert "1 of 3" in ana.text


def test_a_corrected_key_marks_everyone_again_and_no_score_falls_unannounced(tmp_path):
    wrong = SPAN_PROBLEM.replace(
        '{ find = "reaction(A)" }', '{ find = "reaction(B)", prompt = "Find the left reaction." }'
    )
    homework = Homework(tmp_path, wrong)
    ana, bo = homework.ana, homework.bo
    assert [ana.answer({"1a": text}) for text in ("20", "21", "22")] == [0, 0, 0]
    assert bo.answer({"1a": "10"}) == 1
    homework.report().follow("Problems and settings")
    homework.instructor.follow("Correct the key")
    homework.instructor.send({"source": wrong.replace("reaction(B)", "reaction(Q)", 1)})
    homework.instructor.follow("Back to your correction")
    assert "reaction(Q)" in homework.instructor.text
    homework.instructor.send({"source": wrong.replace("reaction(B)", "reaction(A)", 1)})
    assert (ana.score, bo.score) == (1, 0)
    told = "The mark for 1a was lowered, because the key was corrected. The score went from 1 to 0."
    bo.open(bo.link)
    assert told in homework.report().text and told in bo.text
    assert bo.answer({"1a": "20"}) == 0.9
    homework.collect()


def test_a_tighter_tolerance_or_an_override_is_announced(tmp_path):
    homework = Homework(tmp_path)
    homework.ana.answer({"1a": "20.15", "1b": "10"})
    homework.report().follow("Problems and settings")
    homework.instructor.send({"tolerance": "0.1%"}, "Save")
    assert "1 score fell" in homework.instructor.text
    homework.page_of(homework.ana).send({"label": "1b", "score": "0,5", "comment": "No working."})
    assert "because Ida Ost set it" in homework.report().text and "settings were changed" in homework.instructor.text
    homework.page_of(homework.ana).send({"label": "1b", "score": "2"})
    assert "Nothing was changed. The score 2 is out of range" in homework.instructor.text
    homework.page_of(homework.ana).send(button="Withdraw")
    assert homework.ana.score == 1


def test_a_part_that_is_given_away_stays_so_for_later_starters_and_other_points(tmp_path):
    homework = Homework(tmp_path)
    homework.ana.answer({"1a": "20"})
    homework.report().send({"label": "1c", "comment": "Not yet taught."})
    assert (homework.ana.score, homework.bo.score) == (2, 0)
    assert homework.bo.answer({"1a": "7"}) == 1
    homework.report().follow("Problems and settings")
    homework.instructor.send({"points-1c": "3"}, "Save")
    assert (homework.ana.score, homework.bo.score) == (4, 3)
    assert review(homework.collect()) == ""
    homework.report().send(button="Take 1c back")
    assert (homework.ana.score, homework.bo.score) == (1, 0)
    assert "full marks for everyone were taken back" in homework.report().text


def test_a_date_that_would_show_the_keys_must_be_confirmed(tmp_path):
    homework = Homework(tmp_path, settings=DUE)
    homework.report().follow("Problems and settings")
    homework.instructor.send({"due": "2020-01-10T12:00"}, "Save")
    assert "students would see their keys" in homework.instructor.text
    assert "Key:" not in homework.ana.open(homework.ana.link).text_content()
    homework.instructor.send({"close-now": "on"}, "Save")
    assert "Key:" in homework.ana.open(homework.ana.link).text_content()


def test_a_release_does_not_show_the_keys_of_problems_that_are_dealt_later(tmp_path):
    homework = Homework(tmp_path, "propped-cantilever")
    homework.report().send(button="Release")
    assert "Key:" in homework.ana.open(homework.ana.link).text_content()
    homework.page_of(homework.ana).send(button="Deal new")
    homework.ana.answer({"1a": "1"})
    assert "Key:" not in homework.ana.text and "2 tries left" in homework.ana.about("1a")


def test_the_test_student_is_in_no_report(tmp_path):
    homework = Homework(tmp_path)
    homework.report().send(button="View as")
    homework.instructor.send({"1a": "20"})
    assert "1 of 3 points" in homework.instructor.text
    assert "0 of 2 have answered" in homework.report().text
    assert "test" not in (homework.collect() / "grades/scores.csv").read_text().lower()


def test_gradebooks_and_pdfs_are_made_by_jobs(tmp_path):
    homework = Homework(tmp_path)
    homework.ana.answer({"1a": "20"})
    homework.report().follow("Files")
    page = homework.instructor.page
    homework.instructor.send({"to": "moodle", "out_of": "30"}, "Make the gradebook")
    assert b"ana@example.edu,10" in homework.instructor.download("Download").replace(b'"', b"").replace(b",Ana", b"")
    homework.instructor.send(button="Make: All the worksheets", page=page)
    assert homework.instructor.download("Download").startswith(b"%PDF")
    assert Sheet.objects.get(pk=homework.ana.key).key_shown is None


def test_deleting_a_course_leaves_nothing_of_its_students(tmp_path):
    homework = Homework(tmp_path)
    homework.ana.answer({"1a": "20"})
    course = homework.assignment.course
    page = homework.instructor.open(f"/courses/{course.pk}/settings")
    homework.instructor.send({"confirm": "yes"}, status=400)
    homework.instructor.send({"confirm": course.name}, page=page)
    assert not Submission.objects.filter(sheet=homework.ana.key).exists()
    homework.ana.open(homework.ana.link, 404)


def practised(student, number=1):
    student.open(student.link)
    student.follow(f"Practise problem {number}")
    another = student.page.get_element_by_id("practise")
    assert student.client.post(another.action, dict(another.form_values())).status_code == 302
    return [json.loads(each.record) for each in Practice.objects.filter(sheet=student.key, problem=number - 1)]


def test_practice_is_nobodys_variant_and_is_never_dealt_later(tmp_path):
    four = fixed_template(SPAN + UNIFORM, "reaction(A)", L="6 m").replace(
        "[beam]", 'w = { choices = [2, 3, 5, 7, 9], unit = "kN/m" }\n[beam]'
    )
    homework = Homework(tmp_path, four)
    practice = {each["parameters"]["w"] for each in practised(homework.ana)}
    assert "Worked solution" in homework.ana.text and homework.ana.score == 0
    homework.publish(roster=[["Student ID"], ["1"], ["2"], ["3"]])
    dealt = {student["problems"][0]["parameters"]["w"] for student in class_record(homework.assignment).students}
    assert (len(practice), len(dealt), len(practice | dealt)) == (2, 3, 5)
    assert DealtVariant.objects.filter(assignment=homework.assignment).count() == 5


@pytest.mark.parametrize(
    "template", [FORMULAS, SPAN_PROBLEM.replace('E = "200 GPa"', 'E = { from = 70, to = 210, step = 1, unit = "GPa" }')]
)
def test_a_problem_whose_answers_never_vary_is_practised_on_a_related_one(tmp_path, template):
    homework = Homework(tmp_path, template)
    own = class_record(homework.assignment).students[0]["problems"][0]
    assert all(each["template"] != own["template"] for each in practised(homework.ana))
    assert "This is a related problem" in homework.ana.text


def test_an_invitation_outlasts_a_visit_and_is_good_once():
    instructor, course = new_course()
    instructor.open(f"/courses/{course.pk}/settings")
    link = instructor.send(button="Invite an assistant").get_element_by_id("link").value
    Person().open(link)
    assistant, account = Person(), {"name": "Al", "email": f"Al{course.pk}@Example.edu", "password": "short"}
    assistant.open(link)
    assistant.send(account)
    assert "too short" in assistant.text
    assistant.send(account | {"password": "a long enough one"})
    assert "Mechanics" in assistant.text and "A new course" not in assistant.text
    Person().open(link, 404)
    instructor.open(f"/courses/{course.pk}/settings")
    instructor.send(button="Remove Ida", status=400)


def test_correcting_one_part_leaves_the_follow_through_that_another_had_from_it(tmp_path):
    homework = Homework(tmp_path)
    assert homework.ana.answer({"1a": "13", "1c": "26"}) == 1
    homework.instructor.open(f"/assignments/{homework.assignment.pk}/problems/1")
    homework.instructor.send({"source": SPAN_PROBLEM.replace("reaction(A)", "deflection(a)")})
    assert "both earn the marks" in homework.instructor.text
    assert homework.ana.score == 1


def test_adding_a_student_warns_of_assignments_that_have_closed(tmp_path, clock):
    clock("2040-02-01")
    homework = Homework(tmp_path, settings=DUE)
    homework.instructor.open(f"/courses/{homework.assignment.course_id}/students")
    homework.instructor.send({"identifier": "3", "name": "Cy"})
    assert "Test has closed, so a new student will see its keys" in homework.instructor.text
