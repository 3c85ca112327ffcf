"""Areas and first moments of pieces of the M/EI diagram."""

from typing import NamedTuple

from hwgen.exact.curves import Curve, curve_of
from hwgen.exact.formula import ONE, Scalar
from hwgen.exact.integrals import integral_between
from hwgen.exact.polynomial import IDENTITY, Polynomial


class Area(NamedTuple):
    size: Scalar
    first_moment: Scalar
    """About x = 0."""

    def moment_about(self, x: Scalar) -> Scalar:
        """Positive for a positive area to the left of `x`."""
        return self.size * x - self.first_moment


def area_under(moment: Polynomial, stiffness: Polynomial, start: Scalar, end: Scalar) -> Area:
    return Area(*(integral_between(curve, stiffness, start, end) for curve in (moment, moment * IDENTITY)))


def ratio(moment: Polynomial, stiffness: Polynomial) -> Curve:
    return curve_of(moment.expression / stiffness.expression) if stiffness.degree else moment * (ONE / stiffness[0])


def shape_name(moment: Polynomial, stiffness: Polynomial, start: Scalar, end: Scalar) -> str:
    if stiffness.degree or moment.degree > 3:
        return "curved"
    if moment.degree == 1:
        return "trapezium" if moment(start) and moment(end) else "triangle"
    return {2: "parabolic", 3: "cubic"}.get(moment.degree, "rectangle")
