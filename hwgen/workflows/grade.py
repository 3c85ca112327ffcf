"""From whatever was handed in to marks, feedback and the class report."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from hwgen.course.assignment import read_assignment
from hwgen.course.marking_settings import Marking
from hwgen.course.record import Record, digest, read_record, slots_of, units_of
from hwgen.errors import InputError, counted
from hwgen.files import exclusive, write_file, write_files
from hwgen.grading.similar import find_similar
from hwgen.render.engine import Engine
from hwgen.reports.class_report import report_html
from hwgen.reports.csv_files import marks_csv, review_csv, scores_csv, similar_csv
from hwgen.submissions.attempts import Ledger, ledger_path, read_ledger, write_ledger
from hwgen.submissions.overrides import read_overrides
from hwgen.submissions.reader import SubmissionReader
from hwgen.workflows.class_marks import mark_class, marking_digest
from hwgen.workflows.feedback import update_feedback
from hwgen.workflows.progress import Progress, silent

StrPath = str | os.PathLike[str]


@dataclass(frozen=True)
class Grades:
    folder: Path
    scores: dict[str, float]
    """By id, for the students who submitted."""
    points: float
    missing: list[str]
    review: list[str]
    """What is in review.csv, a line each."""
    similar: int
    notices: list[str]


def grade(
    build: StrPath,
    submissions: StrPath | Sequence[StrPath] = (),
    *,
    assignment: StrPath | None = None,
    overrides: StrPath | None = None,
    columns: Sequence[str] = (),
    encoding: str | None = None,
    fresh: bool = False,
    pdf: bool = True,
    withhold: bool = False,
    engine: str | None = None,
    jobs: int = 1,
    progress: Progress = silent,
) -> Grades:
    """Grade tables, filled worksheets, folders and zips, together with all that earlier calls have read.

    `assignment` regrades under that file's marking settings, and `overrides` applies the instructor's marks; both
    stay in force. `fresh` forgets earlier calls. `withhold` keeps keys and solutions out of the feedback.
    """
    folder, paths = (
        Path(build),
        [Path(path) for path in ([submissions] if isinstance(submissions, str | os.PathLike) else submissions)],
    )
    if not folder.is_dir():
        raise InputError(f"{folder}: this is not a folder; name the build first, and then the submissions")
    tex = Engine.named(engine) if pdf else None
    with exclusive(folder):
        record = read_record(folder)
        ledger = (
            Ledger(assignment=record.heading.assignment) if fresh else read_ledger(folder, record.heading.assignment)
        )
        if not paths and not ledger.attempts and not overrides:
            raise InputError(
                "there is nothing to grade yet; name a table of answers, or a folder or zip of filled worksheets"
            )
        if assignment:
            ledger.marking, ledger.marking_replaces = (_marking_of(Path(assignment), record), marking_digest(record))
        if overrides:
            ledger.overrides.pop(key := str(Path(overrides).resolve()), None)
            ledger.overrides[key] = read_overrides(Path(overrides), record, encoding)
        reader = SubmissionReader(record, columns, encoding)
        notices = _take_in(reader, paths, ledger, progress)
        if fresh and ledger_path(folder).exists():
            old = ledger_path(folder).read_bytes()
            write_file(folder / "replaced" / f"submissions-{digest(old, length=6)}.json", old)
        write_ledger(folder, ledger)
        marked = mark_class(record, ledger, folder, jobs, progress)
        leads = find_similar(record, marked.results)
        write_files(
            folder / "grades",
            {
                "marks.csv": marks_csv(marked.results),
                "scores.csv": scores_csv(record, marked.results),
                "review.csv": review_csv(marked.queries),
                "similar.csv": similar_csv(leads),
                "report.html": report_html(record, marked.results, marked.queries, leads, marked.packs),
            },
        )
        if (removed := update_feedback(record, marked.results, folder, tex, withhold, jobs, progress)) and not tex:
            notices.append(
                f"removed {counted(removed, 'feedback sheet')} with old marks; grade without --no-pdf to renew them"
            )
    if paths and len(reader.unreadable_tables) == len(reader.intakes):
        raise InputError("\n".join(f"{query.source}: {query.issue}" for query in reader.unreadable_tables))
    scores = {graded.student: float(graded.score) for graded in marked.results if graded.submitted}
    missing = [student["id"] for student in record.students if student["enrolled"] and student["id"] not in scores]
    review = [f"{q.source}: {f'{q.student}, part {q.label}: ' if q.label else ''}{q.issue}" for q in marked.queries]
    return Grades(folder / "grades", scores, float(record.points), missing, review, len(leads), notices)


def _take_in(reader: SubmissionReader, paths: Sequence[Path], ledger: Ledger, progress: Progress) -> list[str]:
    for done, path in enumerate(paths):
        progress("Reading submissions", done, len(paths))
        reader.read(path)
    ledger.add([attempt for intake in reader.intakes.values() for attempt in intake.attempts])
    ledger.queries = {
        source: found
        for source, found in (ledger.queries | {s: i.queries for s, i in reader.intakes.items()}).items()
        if found
    }
    return [notice for intake in reader.intakes.values() for notice in intake.notices]


def _marking_of(path: Path, record: Record) -> Marking:
    plan = read_assignment(path, [problem.template for problem in record.problems])
    if [(slot.label, slot.part.find) for slot in slots_of(plan.problems)] != [
        (slot.label, slot.part.find) for slot in record.slots
    ]:
        raise InputError(
            f"{path}: its parts are not those that were issued; name the assignment that this build was made from"
        )
    return plan.marking(units_of(record.students[0]))
