"""grades/submissions.json: the ledger on disk, in today's format or the one before."""

import json
import re
from collections import defaultdict
from datetime import datetime
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Literal

from pydantic import Field, ValidationError

from hwgen.course.marking_settings import Marking
from hwgen.course.record import Record
from hwgen.errors import InputError
from hwgen.files import MEGABYTE, read_bytes
from hwgen.submissions.attempts import Attempt, Stored
from hwgen.submissions.ledger import FORMAT, Ledger, Override, Reading, Remark, SourceFile

_LARGEST_LEDGER = 2000 * MEGABYTE
_START_AGAIN = "grade all the submissions again with --fresh"


def ledger_path(build: Path) -> Path:
    return build / "grades" / "submissions.json"


def new_ledger(record: Record) -> Ledger:
    return Ledger(format=2, assignment=record.heading.assignment)


def ledger_text(ledger: Ledger) -> str:
    # Escaped to ASCII, since a file name may hold bytes that are no UTF-8.
    return json.dumps(ledger.model_dump(exclude_defaults=True), default=datetime.isoformat, separators=(",", ":"))


def read_ledger(build: Path, record: Record) -> Ledger:
    path = ledger_path(build)
    if not path.exists():
        return new_ledger(record)
    try:
        document = json.loads(read_bytes(path, _LARGEST_LEDGER))
        if document["format"] > FORMAT:
            raise InputError(f"{path}: it is from a newer release of hwgen; upgrade hwgen to open it")
        if document["format"] == 1:
            ledger = _migrated(_Format1.model_validate(document), record)
        else:
            ledger = Ledger.model_validate(document)
        if not all(0 <= each.file < len(ledger.files) for each in (*ledger.readings, *ledger.overrides)):  # type: ignore[attr-defined]
            raise LookupError
    except (ValueError, LookupError, TypeError, ValidationError, RecursionError):
        raise InputError(f"{path}: it is damaged; restore it, or {_START_AGAIN}") from None
    if ledger.assignment != record.heading.assignment:
        raise InputError(f"{path}: it belongs to another assignment; {_START_AGAIN}")
    return ledger


def fresh_ledger(build: Path, record: Record) -> Ledger:
    """Keeps only what starting again must not lose: the withholding of keys, a site's work and the last marks."""
    ledger = new_ledger(record)
    try:
        old = read_ledger(build, record)
    except InputError:
        ledger.withhold = b'"withhold":true' in ledger_path(build).read_bytes()
        return ledger
    ledger.withhold, ledger.runs, ledger.standing, ledger.events = old.withhold, old.runs, old.standing, old.events
    ledger.listed, ledger.seen, ledger.site = old.listed, old.seen, old.site
    return ledger


class _Format1Attempt(Stored):
    student: str
    sheet: str
    source: str
    answers: dict[str, str]
    stored_numbers: list[str] = Field(default_factory=list)
    times: list[datetime] = Field(default_factory=list)
    flagged_late: bool = False
    order: tuple[int, int] = (0, 0)


class _Format1(Stored):
    format: Literal[1]
    assignment: str
    attempts: list[_Format1Attempt] = []
    queries: dict[str, list[tuple[str, str, str, str, str]]] = {}
    """By the full path of a file: source, issue, student, label and answer."""
    overrides: dict[str, list[tuple[str, str, str | None, str]]] = {}
    """By the full path of a file: student, label, score and comment."""
    marking: Marking | None = None
    marking_replaces: str = ""


_FORMAT_1_SOURCE = re.compile(r"(?P<file>.*?)(?:(?<=\.zip): (?P<member>.*?))?(?:, (?P<row>row \d+))?", re.I | re.S)


def _file_and_place(source: str) -> tuple[str, str]:
    found = _FORMAT_1_SOURCE.fullmatch(source)
    assert found
    return found["file"], ", ".join(filter(None, (found["member"], found["row"])))


def _migrated(old: _Format1, record: Record) -> Ledger:
    ledger = Ledger(format=2, assignment=old.assignment, marking=old.marking, marking_replaces=old.marking_replaces)
    indexes: dict[str, int] = {}

    def file_index(name: str) -> int:
        if name not in indexes:
            indexes[name] = len(ledger.files)
            is_absolute = PurePosixPath(name).is_absolute() or PureWindowsPath(name).is_absolute()
            ledger.files.append(SourceFile(name=name, absolute=name if is_absolute else ""))
        return indexes[name]

    sheets = defaultdict(list)
    for each in sorted(old.attempts, key=lambda attempt: attempt.order):
        name, place = _file_and_place(each.source)
        run, file = each.order[0], file_index(name)
        if not ledger.readings or (ledger.readings[-1].run, ledger.readings[-1].file) != (run, file):
            ledger.readings.append(Reading(run=run, file=file, adds_only=True))
        is_worksheet = not re.search(r"row \d+$", place)
        ledger.readings[-1].attempts.append(
            Attempt(
                **each.model_dump(exclude={"source", "order"}),
                place=place,
                is_worksheet=is_worksheet,
                upload=f"{run} {name if place else ''}" if is_worksheet else "",
            )
        )
        ledger.runs = run
        sheets[each.student].append(each.sheet)
    for queries in old.queries.values():
        # Ambiguous dates are now found from the attempts themselves.
        remarks = [
            Remark(_file_and_place(source)[1], issue, student)
            for source, issue, student, *_ in queries
            if not issue.startswith("day and month are ambiguous")
        ]
        if remarks:
            file = file_index(_file_and_place(queries[0][0])[0])
            ledger.readings.append(Reading(run=ledger.runs, file=file, remarks=remarks, adds_only=True))
    for name, overrides in old.overrides.items():
        for student, label, score, comment in overrides:
            current = record.by_id[student]["sheet"] if student in record.by_id else ""
            # An override for a student who has answered only an earlier sheet was a mark for that sheet.
            sheet = sheets[student][-1] if sheets[student] and current not in sheets[student] else current
            ledger.overrides.append(
                Override(
                    student=student,
                    label=label,
                    score=score,
                    comment=comment,
                    sheet=sheet,
                    run=ledger.runs,
                    file=file_index(name),
                )
            )
    return ledger
