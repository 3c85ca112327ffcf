"""Marking a class from the ledger of what it has handed in."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from hwgen.course.marking_settings import Marking
from hwgen.course.record import Heading, Record, StudentRecord
from hwgen.grading.marks import Graded
from hwgen.grading.student import StudentGrader
from hwgen.reports.accounts import Account
from hwgen.reports.class_report import Pack, student_details
from hwgen.reports.figures import figures_of, packed
from hwgen.submissions.attempts import Attempt
from hwgen.submissions.ledger import Override
from hwgen.workflows.progress import Progress
from hwgen.workflows.workers import batches, in_order

_FEWEST_FOR_WORKERS = 1500
"""A smaller class is marked in seconds, and workers would spend a good part of that starting."""
_Work = tuple[list[Attempt], dict[str, Override]]


@dataclass(frozen=True)
class _Batch:
    heading: Heading
    marking: Marking
    students: Sequence[tuple[StudentRecord, _Work | None]]
    build: Path


def _work(account: Account) -> _Work | None:
    return ([entry.attempt for entry in account.candidates], account.overrides_in_force) if account.has_work else None


def mark_account(record: Record, account: Account) -> None:
    if work := _work(account):
        account.graded = StudentGrader(record, account.student, account.marking).grade(*work)


def _mark(batch: _Batch) -> tuple[list[Graded | None], Pack]:
    record, results, details = Record(batch.heading, []), [], {}
    for student, work in batch.students:
        graded = StudentGrader(record, student, batch.marking).grade(*work) if work else None
        results.append(graded)
        details[student["id"]] = student_details(student, graded)
    figures = {student["id"]: figures_of(record, student, batch.build) for student, _ in batch.students}
    return results, Pack(figures, packed(details))


def mark_class(record: Record, accounts: Sequence[Account], build: Path, jobs: int, progress: Progress) -> list[Pack]:
    """Enters the marks in the accounts, and returns what the class report shows of each student."""
    groups, packs = batches(accounts), []
    work = [_Batch(record.heading, group[0].marking, [(a.student, _work(a)) for a in group], build) for group in groups]
    with closing(in_order(_mark, work, jobs if len(accounts) >= _FEWEST_FOR_WORKERS else 1)) as marked:
        for group, (results, pack) in zip(groups, marked, strict=True):
            for account, graded in zip(group, results, strict=True):
                account.graded = graded
            packs.append(pack)
            progress("Grading", len(packs), len(work))
    return packs
