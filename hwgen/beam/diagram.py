"""A shear or moment diagram as a table: for each stretch, its two end values, its shape and any peak."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

from flint import fmpq, fmpq_poly

from hwgen.beam.response import CurveKind, Response
from hwgen.exact.numeric import approximate
from hwgen.exact.polynomial import Polynomial
from hwgen.exact.roots import zeros_between

Shape: TypeAlias = Literal["level", "straight", "cupped", "domed", "wavy"]
SHAPES: tuple[Shape, ...] = ("level", "straight", "cupped", "domed", "wavy")
MomentSide: TypeAlias = Literal["compression", "tension"]
"""The side of the beam on which a bending moment is drawn."""


class Peak(NamedTuple):
    """A place inside a stretch at which the diagram turns."""

    x: fmpq
    value: fmpq


class Stretch(NamedTuple):
    """The diagram between two neighbouring stations, in numbers."""

    left: fmpq
    right: fmpq
    curve: fmpq_poly
    shape: Shape
    """With positive values drawn upward."""
    peaks: tuple[Peak, ...]
    """The largest in size comes first."""

    @staticmethod
    def of(left: fmpq, right: fmpq, curve: fmpq_poly) -> "Stretch":
        peaks = [Peak(x, curve(x)) for x in sign_changes_within(curve.derivative(), left, right)]
        peaks.sort(key=lambda peak: -abs(peak.value))
        return Stretch(left, right, curve, _shape(curve, left, right), tuple(peaks))

    @property
    def start(self) -> fmpq:
        return self.curve(self.left)

    @property
    def end(self) -> fmpq:
        return self.curve(self.right)


def upside_down(shape: Shape) -> Shape:
    return "domed" if shape == "cupped" else "cupped" if shape == "domed" else shape


def is_drawn_downward(kind: CurveKind, side: MomentSide) -> bool:
    """Whether positive values lie below the axis."""
    return kind == "moment" and side == "tension"


def sign_changes_within(curve: fmpq_poly, left: fmpq, right: fmpq) -> list[fmpq]:
    zeros = zeros_between(Polynomial(curve.coeffs()), left, right, {}) if curve.degree() > 0 else []
    between = [curve((a + b) / 2) for a, b in pairwise([left, *zeros, right])]
    return [x for x, (before, after) in zip(zeros, pairwise(between), strict=True) if before * after < 0]


def _shape(curve: fmpq_poly, left: fmpq, right: fmpq) -> Shape:
    if curve.degree() < 2:
        return "straight" if curve.degree() == 1 else "level"
    if sign_changes_within(curve.derivative().derivative(), left, right):
        return "wavy"
    return "cupped" if curve.derivative()(right) > curve.derivative()(left) else "domed"


def stretches_of(response: Response, kind: CurveKind, length_unit: fmpq, unit: fmpq) -> list[Stretch]:
    """In units of these sizes. Any symbols have their typical values."""
    sample, stretches = response.layout.beam.ordering.samples[0], []
    for segment, curve in zip(response.layout.segments, response.curves(kind), strict=True):
        assert isinstance(curve, Polynomial)
        coefficients = [approximate(c, sample) * length_unit**n / unit for n, c in enumerate(curve.coefficients)]
        left, right = (approximate(x, sample) / length_unit for x in (segment.start, segment.end))
        stretches.append(Stretch.of(left, right, fmpq_poly(coefficients)))
    return stretches


def ordinates(stretches: Sequence[Stretch]) -> list[fmpq]:
    """The start and the end of each stretch in turn."""
    return [value for stretch in stretches for value in (stretch.start, stretch.end)]


def largest_size(stretches: Sequence[Stretch]) -> fmpq:
    return max(map(abs, [*ordinates(stretches), *(peak.value for each in stretches for peak in each.peaks)]))
