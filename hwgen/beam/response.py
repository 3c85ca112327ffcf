"""What any way of solving a beam must be able to say about it."""

from abc import ABC, abstractmethod
from typing import Literal, TypeAlias

from flint import fmpq

from hwgen.beam.extremes import Extreme, find_extreme, sign_changes
from hwgen.beam.layout import Layout, Station
from hwgen.beam.model import Restraint
from hwgen.exact.curves import Curve
from hwgen.exact.formula import Formula, Scalar, total
from hwgen.exact.integrals import integral_over
from hwgen.exact.numeric import approximate
from hwgen.exact.peak_values import peak_value
from hwgen.exact.polynomial import Polynomial
from hwgen.exact.roots import SAME

CurveKind: TypeAlias = Literal["shear", "moment", "slope", "deflection"]
CURVE_KINDS: tuple[CurveKind, ...] = ("shear", "moment", "slope", "deflection")


class Response(ABC):
    """Reactions and curves, always with deflection upward. The rest follows unless a method overrides it."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self._extremes: dict[CurveKind, Extreme] = {}

    @abstractmethod
    def reaction(self, restraint: Restraint) -> Scalar: ...

    @abstractmethod
    def curve(self, kind: CurveKind, segment: int) -> Curve: ...

    def curves(self, kind: CurveKind) -> list[Curve]:
        return [self.curve(kind, index) for index in range(len(self.layout.segments))]

    def value(self, kind: CurveKind, station: Station) -> Scalar:
        return self.curve(kind, station.segment)(station.x)

    def jumps(self, kind: CurveKind, left: Station, right: Station) -> bool:
        if kind == "deflection" or (kind == "slope" and right.segment not in self.layout.hinges):
            return False
        gap = self.curve(kind, right.segment)(right.x) - self.curve(kind, left.segment)(left.x)
        return self.layout.beam.ordering.sign(gap) != 0

    def extreme(self, kind: CurveKind) -> Extreme:
        if kind not in self._extremes:
            self._extremes[kind] = find_extreme(self.layout, self.curves(kind))
        return self._extremes[kind]

    def moment_of_one_sign(self, sense: int) -> Extreme | None:
        """The largest sagging moment for a `sense` of 1, or hogging one for -1. None if the beam has none."""
        extreme = find_extreme(self.layout, self.curves("moment"), sense)
        noise = abs(self.extreme("moment").peaks[0].value) * SAME
        return extreme if any(peaks[0].value * sense > noise for peaks in extreme.peaks_by_sample) else None

    def peak_value(self, kind: CurveKind) -> fmpq | None:
        """The extreme's value to more digits than a float holds. None unless that is quick, as it is for numbers."""
        pieces = []
        for curve, (start, end, _, _) in zip(self.curves(kind), self.layout.segments, strict=True):
            if type(curve) is not Polynomial or curve.rational is None or Formula in (type(start), type(end)):
                return None
            pieces.append((curve.rational, approximate(start), approximate(end)))
        return peak_value(pieces)

    def contraflexure(self, number: int) -> Scalar:
        return sign_changes(self.layout, self.curves("moment"), number)

    def tangential_deviation(self, point: Station, tangent: Station) -> Scalar:
        rise = self.value("deflection", point) - self.value("deflection", tangent)
        return rise - self.value("slope", tangent) * (point.x - tangent.x)

    def strain_energy(self) -> Scalar:
        shares = []
        for segment, moment in zip(self.layout.segments, self.curves("moment"), strict=True):
            assert isinstance(moment, Polynomial)
            shares.append(integral_over(moment * moment, segment.EI, segment.start)(segment.end))
        return total(shares) / 2
