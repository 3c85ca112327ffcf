"""One student's work on one assignment. Every change of a mark goes through `change`."""

import json
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from functools import cached_property
from typing import TypeVar

from django.db import connection, models, transaction

from hwgen.course.marking_settings import Marking
from hwgen.course.record import Record, StudentRecord, box_labels_of, digest, parts_of
from hwgen.course.schedule import Schedule, schedule_for
from hwgen.errors import InputError, listing
from hwgen.exact.formula import ZERO
from hwgen.grading.marks import Graded, Mark
from hwgen.grading.student import StudentGrader
from hwgen.notation.numbers import number_text
from hwgen.reports.accounts import Account
from hwgen.submissions.attempts import Attempt
from hwgen.submissions.ledger import Override, SiteAttempt, SiteOverride
from hwgen.submissions.site_work import attempt_key, entry_of
from hwgen.version import __version__
from hwgen.web.classwork.stored import database_text, marks_text, model_text, read_marks, record_without_students
from hwgen.web.models import Assignment, Draft, GivenMark, Notice, Sheet, Submission

_Result = TypeVar("_Result")
_MOST_ROUNDS = 200
_FOR_EVERYONE, _TAKEN_BACK = "full marks for everyone", "changed for everyone"
_OWN_FIELDS = ("extension", "extra_tries", "key_shown", "key_unseen", "marks", "marked_under", "score")


class Work:
    """A sheet as it was read, with any changes that are not yet saved."""

    def __init__(self, sheet: Sheet, submissions: Sequence[Submission], given_marks: Sequence[GivenMark]) -> None:
        self.sheet, self.submissions, self.given_marks = sheet, list(submissions), list(given_marks)
        self.record: Record = record_without_students(sheet.assignment.heading)
        self.student: StudentRecord = json.loads(sheet.record)
        self.attempts = [Attempt.model_validate(json.loads(each.attempt)) for each in self.submissions]
        self.overrides = [Override.model_validate(json.loads(each.override)) for each in self.given_marks]
        self.marks = read_marks(sheet.marks)
        """Empty until there is work to mark."""
        self._graders: dict[object, StudentGrader] = {}
        self.unsaved: list[models.Model] = []
        self.also: list[Callable[[], object]] = []
        """To be done in the transaction that saves it."""

    @staticmethod
    def load(key: int) -> "Work":
        # The sheet is read first. If anything is added after that, its version has changed and saving fails.
        sheet = Sheet.objects.select_related("assignment", "student").defer("assignment__source").get(pk=key)
        if not sheet.version:
            return Work(sheet, [], [])
        # Every request for a sheet comes here, and building a query takes Django longer than running it.
        submissions = Submission.objects.raw("SELECT * FROM web_submission WHERE sheet_id = %s ORDER BY id", [key])
        given_marks = GivenMark.objects.raw("SELECT * FROM web_givenmark WHERE sheet_id = %s ORDER BY id", [key])
        return Work(sheet, list(submissions), list(given_marks))

    @property
    def marking(self) -> Marking:
        marking, extension = self.record.heading.marking, self.sheet.extension
        if extension is None or marking.due is None:
            return marking
        return marking.model_copy(update={"extensions": {self.student["id"]: extension}})

    @property
    def schedule(self) -> Schedule:
        schedule = schedule_for(self.marking, self.student["id"])
        return schedule._replace(opens=None) if self.sheet.student.is_test else schedule

    def shows_keys(self, now: datetime) -> bool:
        return self.schedule.has_opened(now) and (self.sheet.is_released or self.schedule.has_closed(now))

    def shows_marks(self, now: datetime) -> bool:
        return self.marking.online.feedback == "instant" or self.schedule.is_past_due(now) or self.shows_keys(now)

    @property
    def is_stale(self) -> bool:
        return bool(self.submissions or self.given_marks) and self.sheet.marked_under != self._grounds

    @cached_property
    def _grounds(self) -> str:
        """All that marks depend on, beside the student's own work."""
        assignment = self.sheet.assignment
        return f"{digest(assignment.heading, assignment.given_away, self.sheet.record)} {__version__}"

    @property
    def has_held_paper(self) -> bool:
        return any(
            a.held and not a.online and not row.ended for a, row in zip(self.attempts, self.submissions, strict=True)
        )

    @cached_property
    def boxes(self) -> dict[str, list[str]]:
        """By the label of each part, the labels that it is answered under."""
        return {part["label"]: box_labels_of(part) for part in parts_of(self.student)}

    def grader(self, problem: int | None) -> StudentGrader:
        """Of one problem, or of all. It is kept, since it remembers how it has read each answer."""
        key = problem, self.sheet.extension
        if key not in self._graders:
            self._graders[key] = StudentGrader(self.record, self.student, self.marking, problem)
        return self._graders[key]

    @cached_property
    def drafts(self) -> list[Draft]:
        return list(Draft.objects.raw("SELECT * FROM web_draft WHERE sheet_id = %s ORDER BY label", [self.sheet.pk]))

    def lowered_marks(self) -> list[Notice]:
        if not self.sheet.version:
            return []
        return list(Notice.objects.raw("SELECT * FROM web_notice WHERE sheet_id = %s ORDER BY id", [self.sheet.pk]))

    def labels(self, problem: int) -> list[str]:
        return [part["label"] for part in self.student["problems"][problem]["parts"]]

    def mark_of(self, label: str) -> Mark | None:
        return next((mark for mark in self.marks if mark.label == label), None)

    def tries(self, label: str, *, with_held: bool = False, among_first: int | None = None) -> list[Attempt]:
        """Those online at one part of the present sheet, the earliest first."""
        return [
            attempt
            for attempt, row in zip(self.attempts[:among_first], self.submissions, strict=False)
            if attempt.online and attempt.sheet == self.student["sheet"] and label in attempt.by_part
            if not row.ended and (with_held or not attempt.held)
        ]

    def site_attempts(self) -> Iterator[SiteAttempt]:
        for row, attempt in zip(self.submissions, self.attempts, strict=True):
            yield SiteAttempt(key=row.key, source=row.source, attempt=attempt, ended=row.ended)

    def site_overrides(self) -> Iterator[SiteOverride]:
        for row, override in zip(self.given_marks, self.overrides, strict=True):
            yield SiteOverride(key=row.key, source=row.source, override=override)

    def account(self) -> Account:
        """As the command line would have it, with the marks that are kept."""
        entries = [entry_of(each, number) for number, each in enumerate(self.site_attempts())]
        overrides = [each.model_copy(update={"file": number}) for number, each in enumerate(self.overrides)]
        account = Account(self.student, self.marking, entries, overrides, [row.source for row in self.given_marks])
        if self.marks:
            has_sent = any(mark.verdict != "blank" or mark.overridden for mark in self.marks)
            account.graded = Graded(self.student["id"], self.marks, has_sent)
        return account

    def add(self, attempt: Attempt, source: str, key: str = "") -> None:
        row = Submission(sheet=self.sheet, source=database_text(source), attempt=model_text(attempt))
        # Two tries may be alike in everything, if the second goes back to an earlier answer.
        row.key = key or digest(attempt_key(attempt), len(self.submissions))
        self.submissions.append(row)
        self.attempts.append(attempt)
        self.unsaved.append(row)

    def amend(self, index: int, *, ended: str | None = None, held: str | None = None) -> None:
        row = self.submissions[index]
        if held is not None:
            self.attempts[index] = self.attempts[index].model_copy(update={"held": held})
        row.attempt, row.ended = model_text(self.attempts[index]), database_text(row.ended if ended is None else ended)
        self.unsaved.append(row)

    def give(self, override: Override, source: str, key: str = "") -> None:
        row = GivenMark(sheet=self.sheet, source=database_text(source), override=model_text(override))
        row.key = key or digest("on the site", self.student["id"], len(self.given_marks))
        self.given_marks.append(row)
        self.overrides.append(override)
        self.unsaved.append(row)

    def withdraw(self, index: int, why: str) -> None:
        self.overrides[index].ended = why
        self.given_marks[index].override = model_text(self.overrides[index])
        self.unsaved.append(self.given_marks[index])

    def mark_again(self, because: str, problem: int | None = None) -> None:
        """`because` tells why a score has fallen, and is empty for the student's own try, which is at one `problem`."""
        problem = None if self._give_away() else problem
        account, before = self.account(), self.marks
        attempts = [entry.attempt for entry in account.candidates]
        if not account.has_work:
            self.marks = []
        elif problem is not None and all(each.online for each in attempts):
            new = {mark.label: mark for mark in self.grader(problem).grade(attempts, account.overrides_in_force).marks}
            self.marks = [new.get(mark.label, mark) for mark in before or self.grader(None).grade([], {}).marks]
        else:
            self.marks = self.grader(None).grade(attempts, account.overrides_in_force).marks
        if because:
            self._announce_fall(before, because)
        self.sheet.marks, self.sheet.marked_under = marks_text(self.marks), self._grounds
        self.sheet.score = float(sum((mark.score for mark in self.marks), ZERO)) if self.marks else None
        self.unsaved.append(self.sheet)

    def _give_away(self) -> bool:
        """Keeps an override for each part that everyone is given, at its present points. True if any has changed."""
        given, count = json.loads(self.sheet.assignment.given_away), len(self.unsaved)
        if not given and not self.overrides:
            return False
        account = self.account()
        wanted = {
            slot.label: str(slot.part.points)
            for slot in self.record.slots
            if slot.label in given and account.candidates
        }
        for index, (row, each) in enumerate(zip(self.given_marks, self.overrides, strict=True)):
            if row.source == _FOR_EVERYONE and each.sheet == self.student["sheet"] and each.ended != _TAKEN_BACK:
                if wanted.get(each.label) == each.score:
                    del wanted[each.label]  # Also if staff have withdrawn it for this one student.
                elif not each.ended:
                    self.withdraw(index, _TAKEN_BACK)
        for label, points in wanted.items():
            student = self.student
            new = Override(
                student=student["id"], label=label, score=points, comment=given[label], sheet=student["sheet"]
            )
            self.give(new, _FOR_EVERYONE)
        return len(self.unsaved) > count

    def renew(self) -> None:
        """Marks again if the assignment, or hwgen, has changed since the marks were given."""
        if self.is_stale:
            is_upgrade = self.sheet.marked_under.partition(" ")[0] == self._grounds.partition(" ")[0]
            self.mark_again("hwgen was upgraded" if is_upgrade else self.sheet.assignment.last_change)

    def _announce_fall(self, before: Sequence[Mark], because: str) -> None:
        now = {mark.label: mark.score for mark in self.marks}
        if fallen := [mark.label for mark in before if now.get(mark.label, ZERO) < mark.score]:
            old, new = sum((mark.score for mark in before), ZERO), sum(now.values(), ZERO)
            text = (
                f"The mark for {listing(fallen, len(fallen))} was lowered, because {because}."
                f" The score went from {number_text(old, 4)} to {number_text(new, 4)}."
            )
            notice = Notice(assignment=self.sheet.assignment, sheet=self.sheet, text=database_text(text))
            notice.score_before = float(old) if new < old else None
            self.unsaved.append(notice)

    def save(self) -> bool:
        """False, with nothing saved, if the sheet has changed since it was read."""
        if not self.unsaved and not self.also:
            return True
        sheet = self.sheet
        with transaction.atomic():
            own = {name: getattr(sheet, name) for name in _OWN_FIELDS}
            if not Sheet.objects.filter(pk=sheet.pk, version=sheet.version).update(version=sheet.version + 1, **own):
                return False
            for row in self.unsaved:
                if row is not sheet:
                    row.save()
            for action in self.also:
                action()
        sheet.version, self.unsaved, self.also = sheet.version + 1, [], []
        return True


def is_still_lowered(notice: Notice, score: float | None) -> bool:
    return notice.score_before is None or (score or 0) < notice.score_before


def sheet_key(token: str, assignment: int) -> int | None:
    """That of the enrolled student who has this link."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT sheet.id FROM web_sheet sheet JOIN web_student student ON student.id = student_id"
            " WHERE token = %s AND is_enrolled AND assignment_id = %s",
            [token, assignment],
        )
        row = cursor.fetchone()
    return row[0] if row else None


def change(sheet_key: int, action: Callable[[Work], _Result]) -> tuple[Work, _Result]:
    """Does `action` to the work as it stands, and again if another request has changed that meanwhile.

    No lock is held while answers are judged, and yet two simultaneous tries are counted one after the other.
    """
    for _ in range(_MOST_ROUNDS):
        work = Work.load(sheet_key)
        work.renew()
        result = action(work)
        if work.save():
            return work, result
    raise InputError("this sheet is being changed by too many requests at once; try again")


def class_work(assignment: Assignment) -> list[Work]:
    """For reading only. Without the test student."""
    sheets = assignment.sheets.filter(student__is_test=False).select_related("student")
    own: dict[int, tuple[Sheet, list[Submission], list[GivenMark]]] = {sheet.pk: (sheet, [], []) for sheet in sheets}
    for submission in Submission.objects.filter(sheet__assignment=assignment).order_by("pk"):
        if submission.sheet_id in own:
            own[submission.sheet_id][1].append(submission)
    for given in GivenMark.objects.filter(sheet__assignment=assignment).order_by("pk"):
        if given.sheet_id in own:
            own[given.sheet_id][2].append(given)
    return sorted((Work(*each) for each in own.values()), key=lambda work: work.student["id"])
