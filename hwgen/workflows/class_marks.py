"""Marking a class from the ledger of what it has handed in."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from hwgen.course.marking_settings import Marking
from hwgen.course.record import Heading, Record, StudentRecord, digest
from hwgen.grading.marks import Graded
from hwgen.grading.student import StudentGrader
from hwgen.reports.class_report import Pack, student_details
from hwgen.reports.figures import figures_of, packed
from hwgen.submissions.attempts import Attempt, Ledger, Override, ReviewItem
from hwgen.submissions.responses import AMBIGUOUS_DATES
from hwgen.workflows.progress import Progress
from hwgen.workflows.workers import batches, in_order

_FEWEST_FOR_WORKERS = 1500
"""A smaller class is marked in seconds, and workers would spend a good part of that starting."""


@dataclass
class Marked:
    results: list[Graded] = field(default_factory=list)
    """For each student with an attempt or an override."""
    queries: list[ReviewItem] = field(default_factory=list)
    packs: list[Pack] = field(default_factory=list)


@dataclass(frozen=True)
class _Batch:
    heading: Heading
    marking: Marking
    students: Sequence[tuple[StudentRecord, list[Attempt], dict[str, Override]]]
    build: Path


def marking_digest(record: Record) -> str:
    return digest(record.heading.marking.model_dump(mode="json"))


def marking_in_force(record: Record, ledger: Ledger) -> Marking:
    return (
        ledger.marking
        if ledger.marking and ledger.marking_replaces == marking_digest(record)
        else record.heading.marking
    )


def _mark(batch: _Batch) -> Marked:
    record, marked, details = Record(batch.heading, []), Marked(), {}
    for student, attempts, overrides in batch.students:
        grader = StudentGrader(record, student, batch.marking)
        graded = grader.grade(attempts, overrides) if attempts or overrides else None
        if graded:
            marked.results.append(graded)
            for mark in graded.marks:
                if mark.verdict == "unreadable" and not mark.overridden:
                    source = next(
                        attempt.source for attempt in attempts if attempt.answers.get(mark.label) == mark.typed
                    )
                    marked.queries.append(ReviewItem(source, mark.explanation, student["id"], mark.label, mark.typed))
        details[student["id"]] = student_details(student, graded)
    figures = {student["id"]: figures_of(record, student, batch.build) for student, *_ in batch.students}
    marked.packs.append(Pack(figures, packed(details)))
    return marked


def mark_class(record: Record, ledger: Ledger, build: Path, jobs: int, progress: Progress) -> Marked:
    marking = marking_in_force(record, ledger)
    raised = (query for queries in ledger.queries.values() for query in queries)
    marked = Marked(
        queries=[query for query in raised if not (marking.date_order and query.issue.startswith(AMBIGUOUS_DATES))]
    )
    attempts: dict[str, list[Attempt]] = defaultdict(list)
    for attempt in ledger.attempts:
        if attempt.student in record.by_id and attempt.sheet == record.by_id[attempt.student]["sheet"]:
            attempts[attempt.student].append(attempt)
    for attempt in ledger.attempts:
        if not attempts.get(attempt.student):
            marked.queries.append(
                ReviewItem(
                    attempt.source, "not graded: it answers a worksheet that has since been redrawn", attempt.student
                )
            )
    overrides: dict[str, dict[str, Override]] = defaultdict(dict)
    for override in (override for file in ledger.overrides.values() for override in file):
        overrides[override.student][override.label] = override
    students = [(student, attempts[student["id"]], overrides[student["id"]]) for student in record.students]
    work = [_Batch(record.heading, marking, batch, build) for batch in batches(students)]
    with closing(in_order(_mark, work, jobs if len(students) >= _FEWEST_FOR_WORKERS else 1)) as results:
        for done, batch in enumerate(results, 1):
            marked.results += batch.results
            marked.queries += batch.queries
            marked.packs += batch.packs
            progress("Grading", done, len(work))
    return marked
