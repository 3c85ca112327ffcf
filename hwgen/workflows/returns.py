"""Handing scores back to the LMS, and files out to students."""

from pathlib import Path

from flint import fmpq

from hwgen.course.directory import Directory
from hwgen.course.record import Record, StudentRecord, read_record
from hwgen.errors import InputError, counted, listing, suggestion
from hwgen.exact.numeric import from_decimal
from hwgen.files import exclusive, write_file
from hwgen.lms.downloads import fill_download
from hwgen.lms.gradebooks import GRADEBOOKS, Scores
from hwgen.lms.handouts import mail_merge, moodle_participants, moodle_zip
from hwgen.notation.numbers import number_text
from hwgen.submissions.attempts import ledger_path, read_ledger
from hwgen.tables.reading import read_table
from hwgen.workflows.feedback import FEEDBACK_FOLDER

HANDOUTS = {"worksheets": "worksheets", "solutions": "solutions", "feedback": FEEDBACK_FOLDER}
_SCORE_STEP = 10_000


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
) -> tuple[int, list[str]]:
    """Returns how many scores were written, and notices."""
    if to not in GRADEBOOKS:
        raise InputError(f"--to: there is no gradebook for `{to}`; {suggestion(to, GRADEBOOKS)}")
    record = read_record(build)
    with exclusive(build):
        totals = _totals(build, record)
    points = record.points if out_of is None else from_decimal(repr(out_of))
    scale = points / record.points if record.points else fmpq(0)
    rows = [
        (
            student,
            number_text(
                fmpq((totals.get(student["id"], fmpq(0)) * scale * _SCORE_STEP + fmpq(1, 2)).floor(), _SCORE_STEP)
            ),
        )
        for student in record.students
        if student["id"] in totals or (zeros and student["enrolled"])
    ]
    if left := [student["id"] for student, _ in rows if not student["enrolled"]] * (to == "moodle" and not into):
        rows = [row for row in rows if row[0]["enrolled"]]
    scores = Scores(column or record.heading.title, number_text(points), rows)
    content: bytes | str
    content, notices = (
        fill_download(into, scores, Directory(record.students), encoding) if into else GRADEBOOKS[to](scores)
    )
    write_file(output, content)
    notices += [
        f"left out, since one student who is no longer enrolled would stop Moodle's import: {listing(left)}"
    ] * bool(left)
    if absent := sum(student["enrolled"] and student["id"] not in totals for student in record.students) * (not zeros):
        notices.append(f"{counted(absent, 'student')} who sent nothing left out; --zeros gives them 0")
    return len(rows), notices


def _totals(build: Path, record: Record) -> dict[str, fmpq]:
    """From the files that the instructor has seen, for the students who submitted."""
    if not ledger_path(build).exists() or not (path := build / "grades" / "scores.csv").exists():
        raise InputError(f"{build}: nothing has been graded yet; run `hwgen grade` first")
    ledger = read_ledger(build, record.heading.assignment)
    sheets = {student["sheet"] for student in record.students}
    submitted = {attempt.student for attempt in ledger.attempts if attempt.sheet in sheets and not attempt.is_empty}
    submitted |= {
        override.student for file in ledger.overrides.values() for override in file if override.score is not None
    }
    table, directory, totals = (
        read_table(path, lambda header: header in ("student_id", "score")),
        Directory(record.students),
        {},
    )
    for number, row in table.rows:
        try:
            student = record.by_id.get(row[0]) or directory.find({"number": row[0]})
            score = from_decimal(row[table.headers.index("score")].replace(",", "."))
        except (InputError, ValueError, ArithmeticError):
            raise InputError(
                f"{path}, row {number}: this is not as hwgen wrote it; run `hwgen grade {build}` to write it again"
            ) from None
        if student["id"] in submitted or score:
            totals[student["id"]] = score
    return totals


def handout(build: Path, what: str, to: str, output: Path, *, into: Path | None = None) -> tuple[int, list[str]]:
    """Returns how many files were found, and notices."""
    for option, value, known in ("--what", what, list(HANDOUTS)), ("--to", to, ["moodle", "mail-merge"]):
        if value not in known:
            raise InputError(f"{option}: `{value}` is not known; {suggestion(value, known)}")
    record = read_record(build)
    with exclusive(build):
        paths = (
            (student, build / HANDOUTS[what] / f"{student['file']}.pdf")
            for student in record.students
            if student["enrolled"]
        )
        files: list[tuple[StudentRecord, Path]] = [(student, path) for student, path in paths if path.exists()]
        if not files:
            raise InputError(
                f"{build / HANDOUTS[what]}: there are no PDFs here; {'grade' if what == 'feedback' else 'build'}"
                " without --no-pdf first"
            )
        content, notices = (
            moodle_zip(files, moodle_participants(record.students, into), what.removesuffix("s"))
            if to == "moodle"
            else mail_merge(files)
        )
    write_file(output, content)
    return len(files), notices
