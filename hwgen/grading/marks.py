"""The result of grading."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from flint import fmpq

from hwgen.exact.formula import ZERO

Verdict: TypeAlias = Literal["correct", "carried", "wrong", "blank", "unreadable"]


@dataclass(slots=True)
class Mark:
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

    @property
    def feedback(self) -> str:
        return f"Read as {self.reading}. {self.explanation}" if self.reading else self.explanation


@dataclass(slots=True)
class Graded:
    student: str
    marks: list[Mark]
    submitted: bool
    """False if every answer was empty."""

    @property
    def score(self) -> fmpq:
        return sum((mark.score for mark in self.marks), ZERO)
