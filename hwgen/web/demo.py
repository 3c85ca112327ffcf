"""An invented class, with last week's results and this week's under way."""

import random
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from django.utils import timezone

from hwgen.course.roster import read_roster
from hwgen.files import write_file
from hwgen.web.classwork.answering import save_draft, submit
from hwgen.web.classwork.plans import Source
from hwgen.web.classwork.publishing import class_record, publish
from hwgen.web.classwork.rosters import link_of, take_roster
from hwgen.web.classwork.work import Work, change
from hwgen.web.models import Assignment, Course, Role, Setting, User, new_token
from hwgen.workflows.invented_class import invented_answers, invented_roster
from hwgen.workflows.progress import Progress

_STUDENTS = 24
_WEEKS = (
    ("Homework 4: shear and moment", -2, ("diagrams-overhang", "equations-two-stretches")),
    (
        "Homework 5: deflection",
        5,
        ("simply-supported-offset-load", "diagrams-couple-and-uniform-load", "propped-cantilever"),
    ),
)
"""Each with the days from now until it is due."""


def demo_paths(progress: Progress) -> dict[str, str]:
    """By what each is for. The class is made the first time, and again if it has been deleted."""
    kept = dict(Setting.objects.filter(name__startswith="demo").values_list("name", "value"))
    course = Course.objects.filter(pk=int(kept.get("demo course", 0))).first() or _make_class(progress)
    token = Setting.objects.get_or_create(name="demo token", defaults={"value": new_token()})[0].value
    paths = {"Try it as the instructor of an invented class": f"/demo/{token}"}
    if student := course.students.filter(is_enrolled=True, is_test=False).order_by("identifier").first():
        paths["Try it as an invented student"] = link_of(student, None, "")
    return paths


def _make_class(progress: Progress) -> Course:
    user, _ = User.objects.get_or_create(
        email="instructor@demo.invalid",
        defaults={"name": "Demo Instructor", "password": "!", "may_create_courses": True},
    )
    name = "Mechanics of Materials (an invented class)"
    Course.objects.filter(roles__user=user, name=name).delete()  # An earlier start may have been interrupted.
    course, now = Course.objects.create(name=name, timezone="UTC"), timezone.now()
    course.roles.create(user=user, kind=Role.INSTRUCTOR)
    with TemporaryDirectory() as folder:
        write_file(Path(folder) / "roster.csv", invented_roster(_STUDENTS))
        take_roster(course, read_roster(Path(folder) / "roster.csv").students)
    for title, days, templates in _WEEKS:
        due = (now + timedelta(days=days)).replace(hour=17, minute=0, second=0, microsecond=0, tzinfo=None)
        problems = [{"template": template} for template in templates]
        document = {"title": title, "course": name, "seed": title, "timezone": "UTC", "due": due, "problems": problems}
        source = Source.written(document, {})
        assignment = course.assignments.create(title=title, source=source.text)
        publish(assignment, source, progress=progress)
        _invent_work(assignment, now + timedelta(days=min(days, 0) - 1), progress, is_over=days < 0)
    for setting, value in ("demo instructor", user.pk), ("demo course", course.pk):
        Setting.objects.update_or_create(name=setting, defaults={"value": str(value)})
    return course


def _invent_work(assignment: Assignment, start: datetime, progress: Progress, *, is_over: bool) -> None:
    """The first student has yet to begin this week's, so that whoever tries their link can."""
    record, generator = class_record(assignment), random.Random(assignment.title)
    sheets = dict(assignment.sheets.values_list("student__identifier", "pk"))
    for index, student in enumerate(record.students):
        progress("Inventing answers", index, len(record.students))
        if index % 11 == 7 or (not is_over and index % 4 == 0):
            continue
        error_rate = generator.choice([0.1, 0.25, 0.4])
        for tried in range(generator.choice([1, 1, 2])):
            answers = invented_answers(record, student, error_rate / (1 + tried), generator)
            boxes, time = (
                dict(zip(record.box_labels, answers, strict=True)),
                start + timedelta(minutes=17 * index + tried),
            )
            change(sheets[student["id"]], partial(_answer, boxes=boxes, time=time, forgets=index % 9 == 5))


def _answer(work: Work, boxes: dict[str, str], time: datetime, forgets: bool) -> None:
    last = len(work.record.problems) - 1
    for problem in range(last + 1):
        if forgets and problem == last:
            save_draft(work, work.labels(problem), boxes, time)
        else:
            submit(work, problem, boxes, time)
