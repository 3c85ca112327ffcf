"""What a design problem asks: limits, and either an unknown or a table of shapes to choose from."""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from hwgen.exact.formula import Scalar
from hwgen.notation.syntax import Node
from hwgen.notation.units import Unit
from hwgen.problems.section_quantities import outermost_quantities
from hwgen.section.cross_section import CrossSection

_T = TypeVar("_T")


class Limit(NamedTuple):
    """That one expression may not exceed another."""

    text: str
    lesser: Node
    greater: Node

    @property
    def is_floor(self) -> bool:
        """Whether it holds a quantity above a given amount, and not below one."""
        return any(outermost_quantities(self.greater)) and not any(outermost_quantities(self.lesser))

    @property
    def checked(self) -> Node:
        return self.greater if self.is_floor else self.lesser

    @property
    def allowed(self) -> Node:
        return self.lesser if self.is_floor else self.greater

    def as_checked(self, lesser: _T, greater: _T) -> tuple[_T, _T]:
        """The values of its sides, as what is checked and what is allowed."""
        return (greater, lesser) if self.is_floor else (lesser, greater)


class Unknown(NamedTuple):
    """The load or size that is to be found. It is a symbol in the beam and the section."""

    name: str
    unit: Unit
    """The usual one for an answer."""
    low: Scalar
    high: Scalar


class Design(NamedTuple):
    """The `[design]` table, read."""

    limits: Sequence[Limit]
    unknown: Unknown | None = None
    shapes: Sequence[CrossSection] = ()
    near: float = 0
    """Where the limits are just met. What a student may have solved instead is searched only around there."""
