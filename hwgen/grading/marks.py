"""The result of grading."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from flint import fmpq

from hwgen.answers.typed_text import DecimalMark
from hwgen.exact.formula import ZERO

Verdict: TypeAlias = Literal["correct", "carried", "wrong", "blank", "unreadable"]
BoxVerdict: TypeAlias = Literal["correct", "carried", "wrong"]
DrawnRow: TypeAlias = tuple[float | None, float | None, str | None, float | None, float | None]


class Typed(NamedTuple):
    """An answer as it stood in its box."""

    text: str
    mark: DecimalMark = None
    fault: str = ""
    """Why the text may not be what the student meant to give."""
    boxes: Mapping[int, "Typed"] = {}
    """Of a diagram, by their numbers. `text` then lists those that are filled."""


class MarkedDiagram(NamedTuple):
    """A student's diagram, for drawing it and for the class report."""

    rows: Sequence[DrawnRow]
    """As read, in the order of the table's columns."""
    verdicts: Mapping[int, BoxVerdict]
    """By box number."""
    slips: Sequence[str]
    implied: Sequence[int] = ()
    """The empty boxes that take the value of a neighbour."""
    earned: Mapping[int, fmpq] = {}
    """By box number, its share of the part's points."""


@dataclass(slots=True)
class Mark:
    """What one answer has earned, and why."""

    label: str
    typed: str
    verdict: Verdict
    points: fmpq
    score: fmpq = ZERO
    mistake: str = ""
    reading: str = ""
    """How the answer was understood."""
    explanation: str = ""
    """Never holds the key."""
    number: float | None = None
    """As read, in the part's unit."""
    overridden: bool = False
    # Feedback sheets are renewed when a mark's repr changes, and do not show these.
    is_rounding: bool = field(default=False, repr=False)
    """Whether it is `carried` from rounding alone."""
    attempt: int | None = field(default=None, repr=False)
    """The index of the attempt that it comes from."""
    penalty: fmpq = field(default=ZERO, repr=False)
    """The share taken off for lateness."""
    earned: fmpq = field(default=ZERO, repr=False)
    """If it is overridden, the score that it would have had."""
    diagram: MarkedDiagram | None = field(default=None, repr=False)
    mended: tuple[int, ...] = field(default=(), repr=False)
    """For a diagram, the earlier attempts that still give some of its boxes."""
    tries: int = field(default=0, repr=False)
    """How many have been used online."""
    latest: "Mark | None" = field(default=None, repr=False)
    """Of the answer that stands online, which need not be the best."""

    @property
    def feedback(self) -> str:
        return f"Read as {self.reading}. {self.explanation}" if self.reading else self.explanation


@dataclass(slots=True)
class Graded:
    """One student's marks."""

    student: str
    marks: list[Mark]
    submitted: bool
    """False if every answer was empty."""

    @property
    def score(self) -> fmpq:
        return sum((mark.score for mark in self.marks), ZERO)
