"""grades/submissions.json: everything handed in so far, from which each run of grading starts afresh."""

from datetime import datetime
from pathlib import Path
from typing import Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from hwgen.course.marking_settings import Marking
from hwgen.errors import InputError
from hwgen.files import MEGABYTE, read_bytes, write_file
from hwgen.notation.typed_text import is_blank

_LARGEST_LEDGER = 2000 * MEGABYTE


class _Stored(BaseModel):
    model_config = ConfigDict(extra="forbid", defer_build=True)


class Attempt(_Stored):
    student: str
    sheet: str
    """The worksheet that the student held when this was read."""
    source: str
    answers: dict[str, str]
    """By label, for the parts that the source asked about."""
    stored_numbers: list[str] = Field(default_factory=list)
    """The labels whose answer a workbook held as a number."""
    times: list[datetime] = Field(default_factory=list)
    """One; or two, day first and month first, where the source does not tell."""
    flagged_late: bool = False
    order: tuple[int, int] = (0, 0)
    """The run that read it, and its place in that run."""

    @property
    def is_empty(self) -> bool:
        return all(map(is_blank, self.answers.values()))

    def moments(self, marking: Marking) -> list[datetime]:
        chosen = {None: self.times, "day-first": self.times[:1], "month-first": self.times[-1:]}[marking.date_order]
        return [marking.instant(time) for time in chosen]


class Override(NamedTuple):
    student: str
    label: str
    score: str | None
    """An exact fraction; None leaves the mark, and only adds the comment."""
    comment: str


class ReviewItem(NamedTuple):
    """Something for the instructor's eye."""

    source: str
    issue: str
    student: str = ""
    label: str = ""
    answer: str = ""


class Ledger(_Stored):
    format: Literal[1] = 1
    assignment: str
    attempts: list[Attempt] = []
    queries: dict[str, list[ReviewItem]] = {}
    """By the file that raised them, so that reading a mended file clears its own."""
    overrides: dict[str, list[Override]] = {}
    """By file, the latest last."""
    marking: Marking | None = None
    marking_replaces: str = ""
    """A digest of the record's own marking when `marking` was given. A build that changes that is newer, and wins."""

    def add(self, attempts: list[Attempt]) -> None:
        """Reading the same thing again adds nothing."""

        def identity(attempt: Attempt) -> tuple[object, ...]:
            return (attempt.student, attempt.sheet, tuple(attempt.answers.items()), tuple(map(str, attempt.times)))

        run = 1 + max((attempt.order[0] for attempt in self.attempts), default=0)
        history: dict[str, list[Attempt]] = {}
        for attempt in self.attempts:
            history.setdefault(attempt.student, []).append(attempt)
        fresh: dict[str, list[Attempt]] = {}
        for place, attempt in enumerate(attempts):
            attempt.order = (run, place)
            fresh.setdefault(attempt.student, []).append(attempt)
        for student, own in fresh.items():
            known = [identity(attempt) for attempt in history.get(student, ())]
            # Without times, going back to earlier answers is a new attempt, unless these are the latest already.
            if known[-len(own) :] != [identity(attempt) for attempt in own]:
                self.attempts += [attempt for attempt in own if not (attempt.times and identity(attempt) in known)]


def ledger_path(build: Path) -> Path:
    return build / "grades" / "submissions.json"


def read_ledger(build: Path, assignment: str) -> Ledger:
    path = ledger_path(build)
    if not path.exists():
        return Ledger(assignment=assignment)
    try:
        ledger = Ledger.model_validate_json(read_bytes(path, _LARGEST_LEDGER))
    except ValidationError as error:
        if error.errors()[0]["loc"] == ("format",):
            raise InputError(f"{path}: it is from a newer release of hwgen; upgrade hwgen to open it") from None
        raise InputError(
            f"{path}: it is damaged; restore it, or grade all the submissions again with --fresh"
        ) from None
    if ledger.assignment != assignment:
        raise InputError(f"{path}: it belongs to another assignment; grade all the submissions again with --fresh")
    return ledger


def write_ledger(build: Path, ledger: Ledger) -> None:
    write_file(ledger_path(build), ledger.model_dump_json(exclude_defaults=True).replace("{", '{"format":1,', 1))
