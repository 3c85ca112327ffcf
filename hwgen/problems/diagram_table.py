"""The boxes in which a diagram is answered. Every stretch has the same five, so that they give nothing away."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from flint import fmpq

from hwgen.beam.diagram import Shape, Stretch, is_drawn_downward, stretches_of, upside_down
from hwgen.beam.response import CurveKind
from hwgen.errors import InputError
from hwgen.exact.formula import ONE
from hwgen.exact.numeric import approximate
from hwgen.notation.units import Unit
from hwgen.problems.posed import Posed

Holds: TypeAlias = Literal["start", "end", "shape", "peak_at", "peak"]
COLUMNS: tuple[Holds, ...] = ("start", "end", "shape", "peak_at", "peak")
BoxValue: TypeAlias = fmpq | Shape | None
MOST_STRETCHES = 12


class DiagramKey(NamedTuple):
    """The right diagram, in the units of its boxes."""

    kind: CurveKind
    letters: Sequence[str]
    """Of the stations."""
    stretches: Sequence[Stretch]
    is_downward: bool
    """Whether positive values are drawn below the axis. Shapes are named as they are drawn."""
    has_jump_at_end: bool = False
    """Whether a force or a couple acts at the right end, which the figure shows."""

    def as_drawn(self, shape: Shape) -> Shape:
        return upside_down(shape) if self.is_downward else shape

    def row(self, index: int) -> list[BoxValue]:
        """In the order of `COLUMNS`."""
        stretch = self.stretches[index]
        place, peak = stretch.peaks[0] if stretch.peaks else (None, None)
        return [stretch.start, stretch.end, self.as_drawn(stretch.shape), place, peak]

    @property
    def values(self) -> list[BoxValue]:
        """Of box 1, box 2, and so on."""
        return [value for index in range(len(self.stretches)) for value in self.row(index)]


def diagram_key(posed: Posed, kind: CurveKind, unit: Unit) -> DiagramKey:
    """x keeps the unit in which `posed` is held."""
    layout = posed.solution.layout
    if len(layout.segments) > MOST_STRETCHES:
        raise InputError(f"the diagram has {len(layout.segments)} stretches, and the limit is {MOST_STRETCHES}")
    size = approximate(unit.factor / posed.held_in.factor(unit.dimension))
    stretches = stretches_of(posed.solution, kind, ONE, size)
    applied, end = layout.forces if kind == "shear" else layout.couples, len(layout.segments)
    is_held = any(node == end and each.is_moment == (kind == "moment") for node, each in layout.restraints)
    is_downward = is_drawn_downward(kind, posed.moment_side)
    return DiagramKey(kind, layout.letters, stretches, is_downward, is_held or bool(applied[end]))


def box_number(stretch: int, holds: Holds) -> int:
    return stretch * len(COLUMNS) + COLUMNS.index(holds) + 1


def box_label(part_label: str, number: int) -> str:
    return f"{part_label}.{number}"


def part_and_box(label: str) -> tuple[str, int]:
    """`1c.3` as `1c` and 3. The label of a whole part has box 0."""
    part, _, number = label.partition(".")
    return part, int(number) if number.isdecimal() else 0
