"""The right diagram, how near to it a box must be, and what each box is worth."""

from collections.abc import Sequence
from functools import cached_property

from flint import fmpq

from hwgen.beam.diagram import Peak, Stretch, is_drawn_downward, largest_size, ordinates, stretches_of
from hwgen.beam.response import Response
from hwgen.course.record import PartRecord, key_unit
from hwgen.exact.formula import ONE, ZERO
from hwgen.exact.numeric import approximate
from hwgen.notation.units import LENGTH, NO_UNIT
from hwgen.problems.diagram_table import COLUMNS, DiagramKey, box_number
from hwgen.problems.keys import size_on_beam
from hwgen.problems.template import Part
from hwgen.problems.tolerance import DEFAULT_TOLERANCE, Tolerance, parse_tolerance
from hwgen.problems.variant import Variant

SHAPES_SHARE, EACH_ZERO_SHARE, ZEROS_SHARE = fmpq(1, 5), fmpq(1, 20), fmpq(1, 10)
_SMALLEST_MEASURED = fmpq(1, 10)
"""A value is a difference of larger ones, so a small one gets the tolerance of this share of the diagram's size."""
_BESIDE_A_STATION = fmpq(1, 50)


def box_of_ordinate(index: int) -> int:
    return box_number(index // 2, "end" if index % 2 else "start")


class DiagramTarget:
    """All in the units of the boxes. Ordinates are counted from the left, two for each stretch."""

    def __init__(self, variant: Variant, part: Part, issued: PartRecord, tolerance: Tolerance) -> None:
        self.part, self.posed, self.tolerance = part, variant.numeric, tolerance
        self.kind, self.layout, system = part.quantities[0].kind, self.posed.solution.layout, variant.template.system
        self.unit, self.x_unit = key_unit(issued), system.unit(LENGTH) if system else NO_UNIT
        self.metres, self.size_of_unit = approximate(self.x_unit.factor), approximate(self.unit.factor)
        self.true = self.stretches_of(self.posed.solution)
        self.ordinates, self.length = ordinates(self.true), self.true[-1].right
        is_downward = is_drawn_downward(self.kind, variant.problem.moment_side)
        self.key = DiagramKey(self.kind, self.layout.letters, self.true, is_downward)

    def stretches_of(self, response: Response) -> list[Stretch]:
        return stretches_of(response, self.kind, self.metres, self.size_of_unit)

    @cached_property
    def size(self) -> fmpq:
        request = self.posed.finder().request(self.part.find)
        return largest_size(self.true) or size_on_beam(self.posed.solution, request) / self.size_of_unit

    def band(self, value: fmpq) -> fmpq:
        return self.tolerance.band(max(abs(value), self.size * _SMALLEST_MEASURED) if value else self.size, self.unit)

    def band_of_place(self, x: fmpq) -> fmpq:
        """An absolute tolerance is for the values."""
        tolerance = parse_tolerance(DEFAULT_TOLERANCE) if self.tolerance.kind == "absolute" else self.tolerance
        return tolerance.band(max(x, self.length * _SMALLEST_MEASURED), self.x_unit)

    def is_near(self, own: fmpq | None, value: fmpq) -> bool:
        return own is not None and abs(own - value) <= self.band(value)

    def is_near_place(self, own: fmpq | None, x: fmpq) -> bool:
        return own is not None and abs(own - x) <= self.band_of_place(x)

    def is_zero(self, value: fmpq) -> bool:
        return self.is_near(ZERO, value)

    def clear_peaks(self, stretch: Stretch) -> list[Peak]:
        """Without any that is so close to a station that a student may fairly take it to be there."""
        ends = (stretch.left, stretch.start), (stretch.right, stretch.end)
        return [
            peak
            for peak in stretch.peaks
            if not any(
                abs(peak.x - x) < self.length * _BESIDE_A_STATION and self.is_near(v, peak.value) for x, v in ends
            )
        ]

    @cached_property
    def runs(self) -> list[list[int]]:
        """The ordinates in groups that are one value: along a level stretch, and on both sides of no jump."""
        runs = [[0]]
        for index in range(1, len(self.ordinates)):
            is_inside = index % 2
            is_same = (
                self.true[index // 2].shape == "level"
                if is_inside
                else self.ordinates[index] == self.ordinates[index - 1]
            )
            runs += [] if is_same else [[]]
            runs[-1].append(index)
        return runs

    @cached_property
    def _findings(self) -> tuple[list[list[int]], list[list[int]]]:
        """The boxes of each thing that has to be worked out, and of each zero."""
        found = [(self.ordinates[run[0]], list(map(box_of_ordinate, run))) for run in self.runs]
        for index, stretch in enumerate(self.true):
            if peaks := self.clear_peaks(stretch):
                found += [(self.size, [box_number(index, "peak_at")]), (peaks[0].value, [box_number(index, "peak")])]
        return [b for value, b in found if not self.is_zero(value)], [b for value, b in found if self.is_zero(value)]

    @cached_property
    def worked_boxes(self) -> set[int]:
        """Those that hold a number other than zero."""
        return {box for boxes in self._findings[0] for box in boxes}

    @cached_property
    def weights(self) -> dict[int, fmpq]:
        """By box number. They add up to 1, and a box that should be empty has none."""
        worked, zeros = self._findings
        of_zeros = min(ZEROS_SHARE, EACH_ZERO_SHARE * len(zeros))
        of_shapes = SHAPES_SHARE if worked else ONE - of_zeros
        shapes = [[box_number(index, "shape")] for index in range(len(self.true))]
        weights = dict.fromkeys(range(1, len(COLUMNS) * len(self.true) + 1), ZERO)
        groups: Sequence[tuple[list[list[int]], fmpq]] = (
            (worked, ONE - of_zeros - of_shapes),
            (zeros, of_zeros),
            (shapes, of_shapes),
        )
        for findings, share in groups:
            weights |= {box: share / len(findings) / len(boxes) for boxes in findings for box in boxes}
        return weights
