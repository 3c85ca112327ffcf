"""The students of a course, and their links."""

import json
from collections.abc import Iterable, Sequence

from django.db import transaction

from hwgen.course.issuing import enrol
from hwgen.course.record import StudentRecord
from hwgen.course.roster import Student as Listed
from hwgen.errors import counted, listing
from hwgen.tables.writing import csv_text
from hwgen.web.classwork.stored import database_text
from hwgen.web.models import Assignment, Course, Student


def listed_students(course: Course) -> list[Listed]:
    """Those who are enrolled."""
    students = course.students.filter(is_enrolled=True, is_test=False)
    return [Listed(each.identifier, each.name, json.loads(each.ids)) for each in students]


@transaction.atomic
def take_roster(course: Course, roster: Sequence[Listed], *, only_adds: bool = False) -> list[str]:
    """Anyone who is not on it is dropped, but keeps their work. Returns notices."""
    Course.objects.select_for_update().get(pk=course.pk)
    known = {each.identifier: each for each in course.students.filter(is_test=False)}
    earlier = [
        StudentRecord(id=key, name=each.name, ids=json.loads(each.ids), file="", sheet="", enrolled=True, problems=[])
        for key, each in known.items()
    ]
    roster = [Listed(database_text(each.id), database_text(each.name), each.ids) for each in roster]
    added, changed, dropped = list[Student](), list[Student](), list[str]()
    others = []
    for now in enrol(roster, earlier)[0]:
        student = known.get(now["id"]) or Student(course=course, identifier=now["id"])
        values = now["name"], json.dumps(now["ids"]), now["enrolled"] or (only_adds and student.is_enrolled)
        if student.pk and values == (student.name, student.ids, student.is_enrolled):
            continue
        dropped += [student.name or student.identifier] if student.is_enrolled and not values[2] else []
        if student.pk and student.name and student.name != values[0]:
            others.append(f"student {student.identifier} is now called {values[0]}, and not {student.name}")
        if values[2] and not student.is_enrolled:
            others.append(f"{values[0] or student.identifier} is back")
        student.name, student.ids, student.is_enrolled = values
        (changed if student.pk else added).append(student)
    Student.objects.bulk_create(added, batch_size=500)
    Student.objects.bulk_update(changed, ["name", "ids", "is_enrolled"], batch_size=500)
    notices = [f"{counted(len(added), 'student')} added", *others[:50]]
    if dropped:
        notices.append(
            f"warning: no longer on the roster, so shut out of all of this course: {listing(dropped, 30)}."
            " Their work is kept, and a roster that has them brings them back"
        )
    return notices


def link_of(student: Student, assignment: Assignment | None, site_url: str) -> str:
    """Without an assignment, to the list of all of them."""
    return f"{site_url}/s/{student.token}/{f'{assignment.pk}/' if assignment else ''}"


def links_csv(students: Iterable[Student], assignment: Assignment | None, site_url: str) -> str:
    rows = (
        (each.identifier, each.name, json.loads(each.ids).get("email", ""), link_of(each, assignment, site_url))
        for each in sorted(students, key=lambda student: student.identifier)
        if each.is_enrolled and not each.is_test
    )
    return csv_text([("student_id", "name", "email", "link"), *rows])
