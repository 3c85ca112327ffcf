"""Dealing an assignment to a course, and changing it afterwards. The rules are those of `hwgen build`."""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from django.db import transaction
from django.db.models import F

from hwgen.course.assignment import Assignment as Plan
from hwgen.course.changes import problem_differences, setting_differences, with_bundled_as_issued, with_units_as_issued
from hwgen.course.issuing import Issue, family_of, issue
from hwgen.course.record import Heading, Record, StudentRecord, digest
from hwgen.course.rekeying import rekeyed
from hwgen.course.roster import Student as Listed
from hwgen.errors import InputError, counted, located
from hwgen.problems.draw import Numbers, numbers_of
from hwgen.web.classwork.plans import Source, stand_in_seed
from hwgen.web.classwork.rosters import listed_students
from hwgen.web.classwork.stored import database_text, heading_text, record_without_students
from hwgen.web.classwork.work import Work, change
from hwgen.web.models import Assignment, DealtVariant, Practice, Sheet, Student
from hwgen.workflows.progress import Progress, silent
from hwgen.workflows.sheets import problem_views

_TEST_STUDENT = Listed("test student", "Test Student")
_NO_FILE = Path("the assignment")


def class_record(assignment: Assignment) -> Record:
    """As issued, without the extensions that were given on the site."""
    texts = assignment.sheets.filter(student__is_test=False).values_list("record", flat=True)
    students = sorted(map(json.loads, texts), key=lambda student: student["id"])
    return Record(record_without_students(assignment.heading).heading, students)


def publish(
    assignment: Assignment,
    source: Source,
    *,
    rekey: bool = False,
    redraw: Collection[str] = (),
    adopted: Record | None = None,
    layouts: Mapping[str, str] | None = None,
    path: Path = _NO_FILE,
    progress: Progress = silent,
) -> list[str]:
    """Everyone keeps what they were issued, on this site or in the `adopted` record of a build. Returns notices."""
    plan, earlier = source.plan(path), adopted or (class_record(assignment) if assignment.heading else None)
    notices = [] if adopted else plan.notices
    if earlier:
        plan, earlier, more = _as_issued(plan, earlier, rekey, progress)
        notices += more
    layouts = layouts if layouts is not None else earlier.heading.layouts if earlier else {}
    issued = _issue(assignment, plan, earlier, listed_students(assignment.course), redraw, layouts, progress)
    _store(assignment, source, issued.record)
    return [*notices, *issued.notices, *mark_all(assignment, progress)]


def _as_issued(plan: Plan, earlier: Record, rekey: bool, progress: Progress) -> tuple[Plan, Record, list[str]]:
    """The plan without what a new release has changed in it, and the record with any corrected keys."""
    notices: list[str] = []
    if not rekey:
        plan, notices = with_bundled_as_issued(plan, earlier)
    has_own_seed = plan.spec.seed == stand_in_seed(earlier.heading)
    seeded = earlier.heading.model_copy(update={"seed_digest": digest("seed", plan.spec.seed)} if has_own_seed else {})
    if changes := setting_differences(Record(seeded, []), plan):
        raise InputError(
            f"{plan.path}: students have their problems already, but {'; '.join(changes)}. Undo that, or publish it as"
            " a new assignment"
        )
    if not rekey and (changes := problem_differences(earlier, plan)):
        raise InputError(
            f"{plan.path}: this would alter the problems that students have: {'; '.join(changes)}. If it corrects a"
            " mistake, give --rekey; otherwise publish it as a new assignment"
        )
    plan = with_units_as_issued(plan, earlier)
    if rekey:
        earlier, notices = rekeyed(earlier, plan, partial(progress, "Correcting keys"))
    return plan, earlier, [notice.removeprefix("--rekey: ") for notice in notices]


def _issue(
    assignment: Assignment,
    plan: Plan,
    earlier: Record | None,
    roster: Sequence[Listed],
    redraw: Collection[str],
    layouts: Mapping[str, str],
    progress: Progress,
) -> Issue:
    # The heading is worked out from a student's problems, so an empty class borrows a student.
    is_empty = not roster and not (earlier and earlier.students)
    advance, avoided = partial(progress, "Dealing problems"), _variants(assignment, practised_only=True)
    issued = issue(
        plan, [_TEST_STUDENT] if is_empty else roster, earlier, redraw, dict(layouts), advance, avoided=avoided
    )
    with located(plan.path):  # A method that refuses this beam should do so before anyone sees it.
        problem_views(issued.record, issued.record.students[0])
    kept = {"seed_digest": earlier.heading.seed_digest} if earlier else {}
    issued.record = Record(issued.record.heading.model_copy(update=kept), [] if is_empty else issued.record.students)
    return issued


def _variants(assignment: Assignment, *, practised_only: bool) -> set[tuple[str, Numbers]]:
    """A variant that was practised anywhere in the course has had its solution shown."""
    rows = DealtVariant.objects.filter(assignment__course=assignment.course)
    rows = rows.filter(is_practice=True) if practised_only else rows
    return {(family, tuple(json.loads(numbers))) for family, numbers in rows.values_list("family", "numbers")}


def dealt_variant(assignment: Assignment, family: str, numbers: Numbers, *, is_practice: bool) -> DealtVariant:
    return DealtVariant(
        assignment=assignment,
        family=family,
        numbers=json.dumps(numbers),
        digest=digest(family, numbers),
        is_practice=is_practice,
    )


def _dealt(
    assignment: Assignment, record: Record, students: Iterable[StudentRecord], *, is_practice: bool = False
) -> list[DealtVariant]:
    families = list(map(family_of, record.problems))
    return [
        dealt_variant(assignment, family, numbers_of(variant), is_practice=is_practice)
        for student in students
        for family, variant in zip(families, record.variants(student), strict=True)
    ]


def _store(assignment: Assignment, source: Source, record: Record) -> None:
    """All at once, so that no sheet is ever out of step with its heading."""
    old = {
        identifier: (key, json.loads(text))
        for identifier, key, text in assignment.sheets.filter(student__is_test=False).values_list(
            "student__identifier", "pk", "record"
        )
    }
    changed = [each for each in record.students if each["id"] not in old or old[each["id"]][1] != each]
    students = dict(assignment.course.students.filter(is_test=False).values_list("identifier", "pk"))
    variants = _dealt(assignment, record, changed)
    had = record_without_students(assignment.heading).heading if assignment.heading else None
    because = "the assignment's settings were changed"
    if any(each["id"] in old and old[each["id"]][1]["sheet"] != each["sheet"] for each in changed):
        because = "new problems were dealt"
    elif had and [each.source for each in had.templates] != [each.source for each in record.heading.templates]:
        because = "the key was corrected"
    with transaction.atomic():
        if not Assignment.objects.filter(pk=assignment.pk, revision=assignment.revision).update(
            title=database_text(record.heading.title),
            source=source.text,
            files=json.dumps(source.files),
            heading=heading_text(record.heading),
            revision=assignment.revision + 1,
            last_change=because,
        ):
            raise InputError("somebody else changed this assignment at the same moment; look at it, and try again")
        assignment.sheets.update(version=F("version") + 1)
        if had and _problems_of(had) != _problems_of(record.heading):
            assignment.sheets.filter(student__is_test=True).delete()
            Practice.objects.filter(sheet__assignment=assignment).delete()
        for student in (each for each in changed if each["id"] in old):
            key, before = old[student["id"]]
            # Nobody has seen the key of new problems.
            unseen = {"key_shown": None, "is_released": False} if before["sheet"] != student["sheet"] else {}
            Sheet.objects.filter(pk=key).update(record=json.dumps(student), **unseen)
        new = (each for each in changed if each["id"] not in old)
        sheets = [
            Sheet(assignment=assignment, student_id=students[each["id"]], record=json.dumps(each)) for each in new
        ]
        Sheet.objects.bulk_create(sheets, batch_size=200)
        DealtVariant.objects.bulk_create(variants, batch_size=500)
    assignment.refresh_from_db()


def _problems_of(heading: Heading) -> object:
    return heading.templates, heading.former_templates, heading.moment_side


def mark_all(assignment: Assignment, progress: Progress = silent, *, even_if_current: bool = False) -> list[str]:
    """Renews the marks that a change has outdated, and says how many scores have moved."""

    def mark(work: Work) -> None:
        if even_if_current and not work.unsaved:
            work.mark_again("hwgen was upgraded")

    # A sheet without marks may have work again, if a redraw has been undone.
    sheets = assignment.sheets.filter(student__is_test=False).exclude(submissions=None, given_marks=None)
    before, risen, fallen = list(sheets.values_list("pk", "score").distinct()), 0, 0
    for done, (key, score) in enumerate(before):
        progress("Marking", done, len(before))
        now = change(key, mark)[0].sheet.score
        risen, fallen = risen + ((now or 0) > (score or 0)), fallen + ((now or 0) < (score or 0))
    notices = [f"{counted(risen, 'score')} rose"] if risen else []
    return notices + ([f"warning: {counted(fallen, 'score')} fell; the class report lists them"] if fallen else [])


@transaction.atomic
def set_released(assignment: Assignment, *, is_released: bool) -> None:
    Assignment.objects.filter(pk=assignment.pk).update(is_released=is_released)
    assignment.sheets.update(is_released=is_released)


@transaction.atomic
def give_away(assignment: Assignment, label: str, comment: str | None) -> None:
    """Without a comment, even an empty one, it is taken back. The class must then be marked again."""
    locked = Assignment.objects.select_for_update().get(pk=assignment.pk)
    given = {
        name: text for name, text in (json.loads(locked.given_away) | {label: comment}).items() if text is not None
    }
    Assignment.objects.filter(pk=assignment.pk).update(
        given_away=json.dumps(given),
        revision=locked.revision + 1,
        last_change="full marks for everyone were taken back",
    )
    assignment.sheets.update(version=F("version") + 1)


def fresh_test_sheet(assignment: Assignment) -> Sheet:
    """For staff to try. It is dealt apart from the class, and has no classmate's numbers."""
    student, _ = Student.objects.get_or_create(
        course=assignment.course, identifier=_TEST_STUDENT.id, is_test=True, defaults={"name": _TEST_STUDENT.name}
    )
    record, plan = record_without_students(assignment.heading), Source.of(assignment).plan()
    plan = replace(plan, spec=plan.spec.model_copy(update={"extensions": {}}), problems=record.problems)
    (dealt,) = issue(plan, [_TEST_STUDENT], record, avoided=_variants(assignment, practised_only=False)).record.students
    with transaction.atomic():
        if Assignment.objects.select_for_update().get(pk=assignment.pk).revision != assignment.revision:
            raise InputError("the assignment has just been changed; try again")
        assignment.sheets.filter(student=student).delete()
        DealtVariant.objects.bulk_create(_dealt(assignment, record, [dealt], is_practice=True))
        return Sheet.objects.create(
            assignment=assignment, student=student, record=json.dumps(dealt), is_released=assignment.is_released
        )
