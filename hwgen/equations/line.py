"""One line of working."""

from __future__ import annotations

from dataclasses import dataclass

from hwgen.equations.tree import Expr, Symbol


@dataclass(slots=True)
class Line:
    """Sides that are equal: as a rule a name, a formula, the numbers put in, and the result with its unit."""

    sides: tuple[Expr, ...]
    label: str = ""
    """LaTeX that says where the line comes from, such as a condition or a stretch of the beam."""
    then: Line | None = None
    """What follows from it."""
    beside: Line | None = None
    """Another equation, set on the same line."""
    tag: str = ""
    """By which later lines refer to it."""
    relation: str = "="
    """Between its first two sides: `=`, `≈`, `≥` or `≤`."""


def line(
    first: Expr | str, *others: Expr, label: str = "", then: Line | None = None, beside: Line | None = None
) -> Line:
    """A first side that is a string is a name, in LaTeX."""
    return Line((Symbol(first) if isinstance(first, str) else first, *others), label, then, beside)
