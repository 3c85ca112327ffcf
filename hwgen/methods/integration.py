"""What the three integration methods share once they have the equation of the elastic curve."""

from abc import abstractmethod

from hwgen.beam.layout import Station
from hwgen.exact.curves import Curve, depends_on_x
from hwgen.exact.formula import ZERO, Scalar
from hwgen.exact.integrals import integrals_over
from hwgen.exact.polynomial import IDENTITY, UNIT, Polynomial
from hwgen.methods.forms import CurveForm
from hwgen.methods.method import Method, ShapeKind
from hwgen.methods.narration import narrated


class IntegrationMethod(Method):
    @abstractmethod
    def solved_curve(self, kind: ShapeKind, segment: int) -> Curve:
        """EI times the slope or deflection, with the constants found."""

    @narrated
    def shape_curve(self, kind: ShapeKind, segment: int) -> Curve:
        curve = self.solved_curve(kind, segment)
        self.say(
            f"With the constants known, the {kind} for ${self.span(segment)}$ is given by",
            rf"{self.ei}\,{self.symbol(kind)} = {self.printer.curve(curve)}",
        )
        return curve

    def shape(self, kind: ShapeKind, station: Station) -> Scalar:
        curve = self.shape_curve(kind, station.segment)
        value = curve(station.x)
        if not depends_on_x(station.x):
            terms = self.substituted(curve, station.x) or self.printer.value(value)
            self.say(f"Put $x = {self.printer.value(station.x)}$.", self.result(kind, station, [terms], value))
        return value

    def integrate_twice(
        self, curvature: dict[str, Polynomial], segment: int, first_constant: int
    ) -> tuple[CurveForm, CurveForm]:
        """Slope and deflection from a segment's own EI times its curvature, with two new constants."""
        stiffness = self.stiffness[segment]
        # A taper may reach zero at x = 0 if it is carried on beyond its own segment.
        start = self.layout.nodes[segment] if stiffness.degree else ZERO
        both = {name: integrals_over(curve, stiffness, start) for name, curve in curvature.items()}
        first, second = constant(first_constant), constant(first_constant + 1)
        return (
            {**{name: pair[0] for name, pair in both.items()}, first: UNIT},
            {**{name: pair[1] for name, pair in both.items()}, first: IDENTITY, second: UNIT},
        )


def constant(number: int) -> str:
    return f"C_{{{number}}}"
