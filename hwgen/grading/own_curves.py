"""What follows from a student's own equations and diagrams: the next stretch, the integral and the derivative."""

from collections.abc import Iterator, Mapping, Sequence

from hwgen.beam.layout import Layout
from hwgen.beam.model import Restraint
from hwgen.beam.response import CurveKind, Response
from hwgen.exact.curves import Curve, plus
from hwgen.exact.formula import ZERO, Scalar
from hwgen.exact.polynomial import NOTHING, Polynomial

OwnCurves = Mapping[CurveKind, Mapping[int, Polynomial]]
"""By segment, where the student gave a wrong one; in newtons and metres, with deflection upward."""
Errors = list[Polynomial]
"""By how much a curve is off in each segment."""


class WithOwnCurves(Response):
    """The student's own curves where they gave any, and the derivative of one for the curve below it."""

    def __init__(self, exact: Response, curves: OwnCurves) -> None:
        super().__init__(exact.layout)
        self.exact, self.own = exact, curves

    def reaction(self, restraint: Restraint) -> Scalar:
        return self.exact.reaction(restraint)

    def curve(self, kind: CurveKind, segment: int) -> Curve:
        if curve := self.own.get(kind, {}).get(segment):
            return curve
        above = self.own.get("deflection" if kind == "slope" else "moment", {}).get(segment)
        return above.derivative() if above and kind in ("slope", "shear") else self.exact.curve(kind, segment)


class OnStations(Response):
    """A mistaken beam, such as one that lacks a load, divided at the stations of the true one."""

    def __init__(self, layout: Layout, mistaken: Response) -> None:
        super().__init__(layout)
        self.mistaken = mistaken

    def reaction(self, restraint: Restraint) -> Scalar:
        return self.mistaken.reaction(restraint)

    def curve(self, kind: CurveKind, segment: int) -> Curve:
        start, end = self.layout.segments[segment][:2]
        return self.mistaken.curve(kind, self.mistaken.layout.stations((start + end) / 2)[0].segment)


class WithWrongShape(Response):
    """The exact solution, with errors in the deflection that its moments do not account for."""

    def __init__(self, exact: Response, errors: Errors) -> None:
        super().__init__(exact.layout)
        self.exact, self.errors = exact, errors

    def reaction(self, restraint: Restraint) -> Scalar:
        return self.exact.reaction(restraint)

    def curve(self, kind: CurveKind, segment: int) -> Curve:
        error = {"deflection": self.errors[segment], "slope": self.errors[segment].derivative()}.get(kind, NOTHING)
        return plus(self.exact.curve(kind, segment), error)


def own_errors(exact: Response, curves: OwnCurves, kind: CurveKind) -> Iterator[tuple[object, Errors]]:
    """Of the moment or the deflection: from their own curves of that kind, and by integrating the kind before it."""
    yield from _spread_along(exact, curves, kind)
    for route, rates in _spread_along(exact, curves, "shear" if kind == "moment" else "slope"):
        for anchor, errors in _integrals(exact.layout, rates):
            yield (route, anchor), errors


def _spread_along(exact: Response, curves: OwnCurves, kind: CurveKind) -> Iterator[tuple[object, Errors]]:
    """A wrong term stays in its own stretch, or is kept in the equations to the right or to the left of it."""
    own = curves.get(kind, {})
    known = {
        n: own[n] - true
        for n, true in enumerate(exact.curves(kind) if own else ())
        if n in own and isinstance(true, Polynomial)
    }
    alone = [known.get(index, NOTHING) for index in range(len(exact.layout.segments))]
    if any(alone):
        yield (kind, "alone"), alone
        yield (kind, "onward"), _kept(alone)
        yield (kind, "backward"), _kept(alone[::-1])[::-1]


def _kept(errors: Errors) -> Errors:
    """A stretch without an error of its own has that of the one before."""
    kept: Errors = []
    for error in errors:
        kept.append(error or (kept[-1] if kept else NOTHING))
    return kept


def _integrals(layout: Layout, rates: Sequence[Polynomial]) -> Iterator[tuple[int, Errors]]:
    """Each is continuous, and is zero at an end or at a support, where the student knew the true value."""
    errors: Errors = []
    for segment, rate in zip(layout.segments, rates, strict=True):
        errors.append(rate.integral(segment.start, errors[-1](segment.start) if errors else ZERO))
    for node in sorted({0, len(errors), *layout.supports}):
        there = Polynomial([errors[max(node - 1, 0)](layout.nodes[node])])
        yield node, [error - there for error in errors]
