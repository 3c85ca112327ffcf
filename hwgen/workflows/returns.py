"""Handing scores back to the LMS, and files out to students."""

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from flint import fmpq

from hwgen.course.directory import Directory
from hwgen.course.record import Record, StudentRecord, digest
from hwgen.course.record_file import read_record, record_digest
from hwgen.errors import InputError, counted, listing, suggestion
from hwgen.exact.numeric import from_decimal
from hwgen.files import exclusive, write_file
from hwgen.lms.downloads import fill_download
from hwgen.lms.gradebooks import GRADEBOOKS, Scores
from hwgen.lms.handouts import mail_merge, moodle_participants, moodle_zip
from hwgen.notation.numbers import number_text
from hwgen.reports.accounts import accounts_of
from hwgen.reports.csv_files import score_text
from hwgen.reports.falls import last_reported, standings, total
from hwgen.reports.file_review import participants
from hwgen.submissions.history import History
from hwgen.submissions.ledger import FileFinder, Ledger, Standing
from hwgen.submissions.ledger_file import ledger_path, read_ledger
from hwgen.submissions.own_outputs import folder_in_build, is_output_by_name
from hwgen.tables.reading import read_table
from hwgen.workflows.class_marks import mark_account
from hwgen.workflows.feedback import FEEDBACK_FOLDER

HANDOUTS = {"worksheets": "worksheets", "solutions": "solutions", "feedback": FEEDBACK_FOLDER}
_SCORE_STEP = 10_000
_USED_WORKSHEETS = ".moodle-worksheets"
"""In a build: a digest of each grading worksheet that a handout was made from, and so has made stale."""


class Returned(NamedTuple):
    """What went into a file for the LMS."""

    written: int
    changed: int | None
    """How many of those replace another grade. None where no download tells."""
    points: str
    notices: list[str]


def gradebook(
    build: Path,
    to: str,
    output: Path,
    *,
    into: Path | None = None,
    column: str | None = None,
    zeros: bool = False,
    out_of: float | None = None,
    encoding: str | None = None,
) -> Returned:
    """Raises InputError if the scores that the instructor has seen are no longer those in force."""
    if to not in GRADEBOOKS:
        raise InputError(f"--to: there is no gradebook for `{to}`; {suggestion(to, GRADEBOOKS)}")
    record = read_record(build)
    with exclusive(build):
        ledger = read_ledger(build, record)
        totals = _current_totals(build, record, ledger)
    _refuse_to_overwrite(output, build, ledger)
    sent = {*totals, *ledger.waiting}
    absent = [student["id"] for student in record.students if student["enrolled"] and student["id"] not in sent]
    points = record.points if out_of is None else from_decimal(repr(out_of))
    scale = points / record.points if record.points else fmpq(0)
    totals |= dict.fromkeys(absent if zeros else (), fmpq(0))
    rows = [
        (student, _rounded(totals[student["id"]] * scale)) for student in record.students if student["id"] in totals
    ]
    notices = []
    if to == "moodle" and not into and (left := [student["id"] for student, _ in rows if not student["enrolled"]]):
        rows = [row for row in rows if row[0]["enrolled"]]
        notices.append(
            f"left out, since one student who is no longer enrolled would stop Moodle's import: {listing(left)}"
        )
    notices += _absence_notices(absent, zeros, into is not None, ledger)
    scores = Scores(column or record.heading.title, number_text(points), rows, set(absent))
    if into is None:
        upload = GRADEBOOKS[to](scores)
        write_file(output, upload.text)
        return Returned(len(rows), None, scores.points, upload.notices + notices)
    filled = fill_download(into, to, scores, Directory(record.students, _participants(ledger)), encoding)
    if filled.is_worksheet and digest(into.read_bytes()) in _used_worksheets(build):
        notices.append(
            f"warning: {into} is the worksheet that a handout was made from; if you uploaded that zip, it is stale, and"
            " Moodle will import none of these grades. Download it again"
        )
    write_file(output, filled.content)
    return Returned(filled.written, filled.changed, scores.points, filled.notices + notices)


def _rounded(score: fmpq) -> str:
    return number_text(fmpq((score * _SCORE_STEP + fmpq(1, 2)).floor(), _SCORE_STEP))


def _absence_notices(absent: list[str], zeros: bool, has_download: bool, ledger: Ledger) -> list[str]:
    notices = []
    if absent and not zeros:
        notices.append(f"{counted(len(absent), 'student')} who sent nothing left out; --zeros gives them 0")
        if withdrawn := sorted({event.student for event in ledger.events if event.kind == "lowered"} & set(absent)):
            notices.append(
                f"warning: if you uploaded a grade for {listing(withdrawn)} before their work was withdrawn, it"
                " stays in the LMS"
            )
    elif absent and not has_download:
        notices.append(
            f"warning: the 0 of {counted(len(absent), 'student')} who sent nothing will replace any excusal"
            " or grade that"
            " they have in the LMS; --into keeps those"
        )
    if ledger.waiting:
        notices.append(f"warning: left out, since what they sent is still in review: {listing(ledger.waiting, 50)}")
    if ledger.listed:
        notices.append(f"review.csv still has {counted(len(ledger.listed), 'item')}")
    return notices


def _current_totals(build: Path, record: Record, ledger: Ledger) -> dict[str, fmpq]:
    """For the students who submitted. A change of score must come through `grade`, which says why."""
    if not ledger_path(build).exists():
        raise InputError(f"{build}: nothing has been graded yet; run `hwgen grade` first")
    now = _standings_now(build, record, ledger)
    totals = {student: total(standing) for student, standing in now.items() if standing.submitted}
    reported = {student: total(each) for student, each in last_reported(ledger, build).items() if each.submitted}
    points, shown = _scores_shown(build, record)
    if stale := _differing(totals, reported):
        cause = f"the scores of {listing(stale)} have changed since the last grading"
    elif points != {score_text(record.points)}:
        cause = "the points have changed since the last grading"
    elif edited := _differing({s: score for s, score in totals.items() if score}, shown):
        cause = (
            f"scores.csv does not have the scores in force for {listing(edited)}; marks of your own go in --overrides"
        )
    else:
        return totals
    raise InputError(f"{build}: {cause}. Run `hwgen grade {build}`, and then this command again")


def _standings_now(build: Path, record: Record, ledger: Ledger) -> Mapping[str, Standing]:
    if ledger.standing is not None and ledger.marked_record == record_digest(build):
        return ledger.standing
    accounts = accounts_of(record, ledger, History(ledger))
    for account in accounts:
        mark_account(record, account)
    return standings(accounts)


def _differing(one: Mapping[str, fmpq], other: Mapping[str, fmpq]) -> list[str]:
    def text(scores: Mapping[str, fmpq], student: str) -> str | None:
        return _rounded(scores[student]) if student in scores else None

    return sorted(student for student in {*one, *other} if text(one, student) != text(other, student))


def _scores_shown(build: Path, record: Record) -> tuple[set[str], dict[str, fmpq]]:
    """From scores.csv: what it says that they are out of, and those that are not 0."""
    path, directory = build / "grades" / "scores.csv", Directory(record.students)
    points, scores = set(), {}
    try:
        table = read_table(path, lambda header: header in ("student_id", "score"))
        for _, cells in table.rows:
            row = dict(zip(table.headers, cells, strict=True))
            student = record.by_id.get(row["student_id"]) or directory.find({"number": row["student_id"]})
            points.add(row["points"].replace(",", "."))
            if score := from_decimal(row["score"].replace(",", ".")):
                scores[student["id"]] = score
    except (InputError, ValueError, LookupError, ArithmeticError):
        raise InputError(
            f"{path}: it is missing, or not as hwgen wrote it; run `hwgen grade {build}` to write it again"
        ) from None
    return points, scores


def _participants(ledger: Ledger) -> dict[str, str]:
    """By student, the participant id under which Moodle had their upload, where that leaves no doubt."""
    found = participants(History(ledger))
    uses = Counter(participant for ids in found.values() for participant in ids)
    return {student: min(ids) for student, ids in found.items() if len(ids) == 1 and uses[min(ids)] == 1}


def _refuse_to_overwrite(output: Path, build: Path, ledger: Ledger) -> None:
    index = FileFinder(ledger, build).find(output)
    is_source = index is not None and any(each.file == index for each in (*ledger.readings, *ledger.overrides))  # type: ignore[attr-defined]
    within = folder_in_build(PurePosixPath(output.resolve().as_posix()), lambda folder: Path(folder) == build.resolve())
    if output.exists() and (is_source or is_output_by_name(output.name, within)):
        raise InputError(
            f"{output}: it holds {'work that was graded' if is_source else 'results of this build'}; give another"
            " name with -o"
        )


def _used_worksheets(build: Path) -> list[str]:
    with suppress(OSError, UnicodeError):
        return (build / _USED_WORKSHEETS).read_text("ascii").split()
    return []


def handout(build: Path, what: str, to: str, output: Path, *, into: Path | None = None) -> tuple[int, list[str]]:
    """Returns how many files were found, and notices."""
    for option, value, known in ("--what", what, list(HANDOUTS)), ("--to", to, ["moodle", "mail-merge"]):
        if value not in known:
            raise InputError(f"{option}: `{value}` is not known; {suggestion(value, known)}")
    record = read_record(build)
    with exclusive(build):
        files, ledger = _files(build, record, what), read_ledger(build, record)
        _refuse_to_overwrite(output, build, ledger)
        if what == "feedback":
            _current_totals(build, record, ledger)
        if to == "moodle":
            ids = moodle_participants(record.students, into, _participants(ledger))
            content, notices = moodle_zip(files, ids, what.removesuffix("s"))
        else:
            content, notices = mail_merge(files)
        write_file(output, content)
        if to == "moodle" and into:
            write_file(
                build / _USED_WORKSHEETS, "\n".join(sorted({*_used_worksheets(build), digest(into.read_bytes())}))
            )
    if to == "moodle" and not into and not _participants(ledger):
        notices.append(
            "the participant ids are the roster's, and hold only for the Moodle assignment that it came from"
        )
    if what == "solutions" and ledger.withhold:
        notices.append("warning: these solutions show the keys, which the feedback still withholds")
    return len(files), notices


def _files(build: Path, record: Record, what: str) -> list[tuple[StudentRecord, Path]]:
    paths = ((s, build / HANDOUTS[what] / f"{s['file']}.pdf") for s in record.students if s["enrolled"])
    files = [(student, path) for student, path in paths if path.exists()]
    step = "grade" if what == "feedback" else "build"
    if not files:
        raise InputError(f"{build / HANDOUTS[what]}: there are no PDFs here; {step} without --no-pdf first")
    return files
