"""What a design problem asks: limits, and either an unknown or a table of shapes to choose from."""

from collections.abc import Sequence
from typing import NamedTuple

from hwgen.exact.formula import Scalar
from hwgen.notation.syntax import Node
from hwgen.notation.units import Unit
from hwgen.section.cross_section import CrossSection


class Limit(NamedTuple):
    """That one expression may not exceed another."""

    text: str
    lesser: Node
    greater: Node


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
