"""From whatever was handed in to marks, feedback and the class report."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from hwgen.course.record import Record, digest
from hwgen.course.record_file import read_record, record_digest
from hwgen.errors import InputError, counted
from hwgen.files import Changes, exclusive
from hwgen.grading.similar import find_similar
from hwgen.render.engine import Engine
from hwgen.reports.accounts import Account, accounts_of
from hwgen.reports.class_report import Pack, report_html
from hwgen.reports.csv_files import marks_csv, review_csv, scores_csv, similar_csv
from hwgen.reports.falls import change_notices, event_items, last_reported, note_falls
from hwgen.reports.file_review import file_items
from hwgen.reports.review import ReviewItem, note_listed, open_items
from hwgen.submissions.history import History
from hwgen.submissions.ledger import Ledger
from hwgen.submissions.ledger_file import fresh_ledger, ledger_path, ledger_text, read_ledger
from hwgen.submissions.overrides import apply_decisions, has_decisions, read_decisions
from hwgen.submissions.sources import Sources
from hwgen.workflows.class_marks import mark_class
from hwgen.workflows.feedback import FEEDBACK_FOLDER, update_feedback
from hwgen.workflows.progress import Progress, silent
from hwgen.workflows.regrading import take_settings

StrPath = str | os.PathLike[str]


@dataclass(frozen=True)
class Grades:
    """The outcome of a run of grading."""

    folder: Path
    scores: dict[str, float]
    """By id, for the students who submitted."""
    points: float
    missing: list[str]
    review: list[str]
    """What is in review.csv, a line each."""
    similar: int
    notices: list[str]
    new_items: list[ReviewItem] = field(default_factory=list)
    """Those of review.csv that this run has added."""
    withheld: bool = False
    names: dict[str, str] = field(default_factory=dict)
    """By id."""


def grade(
    build: StrPath,
    submissions: StrPath | Sequence[StrPath] = (),
    *,
    assignment: StrPath | None = None,
    overrides: StrPath | Sequence[StrPath] | None = None,
    forget: StrPath | Sequence[StrPath] = (),
    columns: Sequence[str] = (),
    encoding: str | None = None,
    fresh: bool = False,
    pdf: bool = True,
    withhold: bool = False,
    release: bool = False,
    seen: bool = False,
    engine: str | None = None,
    jobs: int = 1,
    progress: Progress = silent,
) -> Grades:
    """Grade tables, filled worksheets, folders and zips, together with all that earlier calls have read.

    A file that is given again replaces what it gave before, `forget` withdraws what a file gave, and `fresh` forgets
    all earlier calls. `assignment` regrades under that file's marking settings, and `overrides` applies the
    instructor's marks; both stay in force. So does `withhold`, which keeps keys and solutions out of the feedback,
    until `release`. `seen` clears what review.csv has already told. A call that fails changes nothing.
    """
    folder, paths = Path(build), _paths(submissions)
    if not folder.is_dir():
        raise InputError(f"{folder}: this is not a folder; name the build first, and then the submissions")
    if withhold and release:
        raise InputError("--withhold and --release contradict each other; give one of them")
    tex = Engine.named(engine) if pdf else None
    with exclusive(folder), Changes() as changes:
        record = read_record(folder)
        ledger = fresh_ledger(folder, record) if fresh else read_ledger(folder, record)
        as_found, before = ledger_text(ledger), last_reported(ledger, folder)
        if not (
            paths or overrides or ledger.files or ledger.site or (not fresh and (withhold or release or assignment))
        ):
            raise InputError(
                "there is nothing to grade yet; name a table of answers, or a folder or zip of filled worksheets"
            )
        notices = _set_withholding(ledger, folder, withhold, release)
        if fresh and (dropped := sum(part.overridden for each in before.values() for part in each.parts.values())):
            notices.append(f"--fresh drops {counted(dropped, 'override')}; give their files again to keep them")
        ledger.seen += list(ledger.listed) if seen else []
        if assignment:
            notices += take_settings(ledger, record, Path(assignment), folder)

        sources = Sources(ledger, record, folder)
        for path in _paths(forget):
            sources.forget(path)
        for path in _override_files(folder, overrides):
            notices += apply_decisions(ledger, sources.finder, path, read_decisions(path, record, encoding))
        sources.take_in(paths, columns, encoding, partial(progress, "Reading submissions"))
        history = History(ledger)
        notices += sources.notices + sources.notices_from(history)

        accounts = accounts_of(record, ledger, history)
        packs = mark_class(record, accounts, folder, jobs, progress)
        _note_what_overrides_replace(accounts)
        note_falls(ledger, accounts, before, fresh)
        notices += change_notices(ledger, before)
        review, new_items = _review(record, ledger, history, accounts)

        results = [account.graded for account in accounts if account.graded]
        if (
            removed := update_feedback(record, results, folder, changes, tex, ledger.withhold, jobs, progress)
        ) and not tex:
            notices.append(
                f"removed {counted(removed, 'feedback sheet')} that no longer held; grade without --no-pdf"
                " to renew them"
            )
        for graded in results if tex and not ledger.withhold else ():
            if graded.submitted:
                ledger.keys_printed.setdefault(record.by_id[graded.student]["sheet"], ledger.run)
        leads = _write_reports(record, accounts, review, packs, folder, changes)
        _write_ledger(ledger, as_found, folder, fresh, changes)

    scores = {graded.student: float(graded.score) for graded in results if graded.submitted}
    missing = [student["id"] for student in record.students if student["enrolled"] and student["id"] not in scores]
    lines = [str(item) for item in review]
    return Grades(
        folder / "grades",
        scores,
        float(record.points),
        missing,
        lines,
        leads,
        notices,
        new_items,
        ledger.withhold,
        {student["id"]: student["name"] for student in record.students},
    )


def _paths(given: StrPath | Sequence[StrPath]) -> list[Path]:
    return [Path(given)] if isinstance(given, str | os.PathLike) else [Path(path) for path in given]


def _override_files(folder: Path, given: StrPath | Sequence[StrPath] | None) -> list[Path]:
    """With review.csv itself if marks were typed into it, since this run is about to replace it."""
    paths, review = _paths(given or ()), folder / "grades" / "review.csv"
    is_given = any(path.resolve() == review.resolve() for path in paths)
    return [review, *paths] if not is_given and has_decisions(review) else paths


def _set_withholding(ledger: Ledger, folder: Path, withhold: bool, release: bool) -> list[str]:
    is_unknown = ledger.standing is None and any((folder / FEEDBACK_FOLDER).glob("*.pdf"))
    ledger.withhold = withhold or (ledger.withhold and not release)
    if is_unknown and not (ledger.withhold or release):
        return [
            "warning: it is not on record whether the earlier feedback withheld the keys; if so, give --withhold again"
        ]
    return []


def _note_what_overrides_replace(accounts: Sequence[Account]) -> None:
    """So that a later run can tell when the answer under an override has changed, or would earn more."""
    for account in accounts:
        marks = {mark.label: mark for mark in account.marks}
        for override in account.overrides:
            if not override.ended and not override.earned and override.sheet == account.student["sheet"]:
                mark = marks[override.label]
                override.answer = mark.typed if override.answer is None else override.answer
                override.earned, override.points = str(mark.earned), override.points or str(mark.points)


def _review(
    record: Record, ledger: Ledger, history: History, accounts: Sequence[Account]
) -> tuple[list[ReviewItem], list[ReviewItem]]:
    """The items of review.csv, and those of them that are new."""
    items = [*event_items(ledger, accounts), *file_items(record, ledger, history)]
    items += [item for account in accounts for item in account.review_items()]
    shown = open_items(items, ledger)
    new = [item for item in shown if item.key not in ledger.listed]
    note_listed(items, shown, ledger)
    absent = {account.id for account in accounts if not (account.graded and account.graded.submitted)}
    ledger.waiting = sorted(absent & {item.student for item in shown if item.kind == "not-graded"})
    return shown, new


def _write_reports(
    record: Record,
    accounts: Sequence[Account],
    review: Sequence[ReviewItem],
    packs: Sequence[Pack],
    folder: Path,
    changes: Changes,
) -> int:
    """Returns how many sheets have answers that fit a classmate's numbers."""
    results = [account.graded for account in accounts if account.graded]
    leads, grades = find_similar(record, results), folder / "grades"
    changes.write(grades / "marks.csv", marks_csv(results))
    changes.write(grades / "scores.csv", scores_csv(record, results))
    changes.write(grades / "review.csv", review_csv(record, review))
    changes.write(grades / "similar.csv", similar_csv(leads))
    changes.write(grades / "report.html", report_html(record, results, review, leads, packs))
    return len(leads)


def _write_ledger(ledger: Ledger, as_found: str, folder: Path, fresh: bool, changes: Changes) -> None:
    """Last of all, so that a run that is killed while files are being swapped has not happened."""
    if fresh and ledger_path(folder).exists():
        old = ledger_path(folder).read_bytes()
        changes.write(folder / "replaced" / f"submissions-{digest(old, length=6)}.json", old)
    ledger.marked_record = record_digest(folder)
    if ledger_text(ledger) != as_found:
        ledger.runs += 1
    changes.write(ledger_path(folder), ledger_text(ledger))
