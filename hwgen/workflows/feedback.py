"""Bringing the feedback sheets up to date."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from hwgen.course.record import Heading, Record, StudentRecord, digest
from hwgen.files import Changes
from hwgen.grading.marks import Graded
from hwgen.render.batch import Sheet, typeset
from hwgen.render.engine import Engine
from hwgen.reports.feedback_sheet import feedback_body
from hwgen.workflows.progress import Progress
from hwgen.workflows.sheets import Made, carries, collect, edition, layouts_of, problem_views, write_all
from hwgen.workflows.workers import batches, in_order

FEEDBACK_FOLDER = "grades/feedback"


@dataclass(frozen=True)
class _Batch:
    heading: Heading
    students: Sequence[tuple[StudentRecord, Graded, str]]
    withhold: bool
    engine: Engine


def _make(batch: _Batch) -> Made:
    record, layouts, made = Record(batch.heading, []), layouts_of(batch.heading), Made({}, [])
    sheets = []
    for student, graded, fingerprint in batch.students:
        solved = None if batch.withhold else problem_views(record, student)[1]
        sheets.append(
            Sheet(
                feedback_body(record, student, graded, solved, layouts), f"{batch.heading.title}: feedback", fingerprint
            )
        )
    collect(made, FEEDBACK_FOLDER, [student for student, *_ in batch.students], typeset(sheets, layouts, batch.engine))
    return made


def update_feedback(
    record: Record,
    results: Sequence[Graded],
    folder: Path,
    changes: Changes,
    engine: Engine | None,
    withhold: bool,
    jobs: int,
    progress: Progress,
) -> int:
    """Without an engine, only removes the sheets that show marks no longer in force. Returns how many of those."""
    existing, current, stale = set((folder / FEEDBACK_FOLDER).glob("*.pdf")), edition(record.heading), []
    for graded in results if engine or existing else ():
        student = record.by_id[graded.student]
        path = folder / FEEDBACK_FOLDER / f"{student['file']}.pdf"
        fingerprint = digest(current, student["name"], student["sheet"], withhold, repr(graded))
        if graded.submitted and carries(path, fingerprint):
            existing.discard(path)
        elif graded.submitted:
            stale.append((student, graded, fingerprint))
    for path in existing:
        changes.remove(path)
    if engine:
        work = [_Batch(record.heading, students, withhold, engine) for students in batches(stale)]
        sizes = [len(batch.students) for batch in work]
        remedy = "nothing has been changed, and --no-pdf grades without feedback sheets"
        write_all(
            in_order(_make, work, jobs),
            sizes,
            record,
            lambda name, data: changes.write(folder / name, data),
            progress,
            remedy,
        )
    return len(existing)
