"""The result of grading."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from flint import fmpq

from hwgen.exact.formula import ZERO

Verdict: TypeAlias = Literal["correct", "carried", "wrong", "blank", "unreadable"]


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
