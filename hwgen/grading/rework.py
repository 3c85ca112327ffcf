"""The beam as it would be if a student's own earlier answers were true.

Everything here is a departure from the exact solution. That is linear in the student's errors and free of the
loads, so a route costs one small system.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice
from typing import NamedTuple

from hwgen.beam.layout import Layout, Station
from hwgen.beam.model import Restraint
from hwgen.beam.response import CurveKind, Response
from hwgen.beam.solver import Solution, continued
from hwgen.errors import InputError
from hwgen.exact.curves import Curve, plus
from hwgen.exact.formula import ONE, ZERO, Scalar
from hwgen.exact.lazy import lazy
from hwgen.exact.linear import independent, solve_homogeneous
from hwgen.exact.polynomial import NOTHING, Polynomial

_MOST_COMBINATIONS = 30
Row = list[Scalar]


class Error(NamedTuple):
    """By how much an earlier answer is off, with deflection upward. Zero if it was right."""

    kind: CurveKind
    size: Scalar
    station: Station | None = None
    restraint: Restraint | None = None


def moment_errors(layout: Layout, reactions: Sequence[Scalar], from_left: bool) -> list[Polynomial]:
    moments = [NOTHING] * len(layout.segments)
    for (node, _), unit, value in zip(layout.restraints, layout.unit_moments, reactions, strict=True):
        if value:
            added = unit * (value if from_left else -value)
            for index in range(node, len(moments)) if from_left else range(node):
                moments[index] += added
    return moments


def _row(layout: Layout, error: Error, from_left: bool) -> Row:
    if error.station is None:
        return [*(ONE if restraint == error.restraint else ZERO for _, restraint in layout.restraints), -error.size]
    x, segment = error.station
    curves = [
        (unit if from_left else -unit) if (node <= segment) == from_left else NOTHING
        for (node, _), unit in zip(layout.restraints, layout.unit_moments, strict=True)
    ]
    return [*((curve if error.kind == "moment" else curve.derivative())(x) for curve in curves), -error.size]


def _equilibrium(layout: Layout) -> list[Row]:
    """Forces; moments about each support; and moments about each hinge, of either side."""
    units = layout.unit_moments
    rows = [[*(unit[1] for unit in units), ZERO]]
    rows += [[*(unit(layout.nodes[node]) for unit in units), ZERO] for node in sorted(layout.supports)]
    for hinge in layout.hinges:
        rows += [
            _row(layout, Error("moment", ZERO, Station(layout.nodes[hinge], hinge)), side) for side in (True, False)
        ]
    return rows


def reaction_errors(layout: Layout, errors: Sequence[Error]) -> Iterator[tuple[object, list[Scalar]]]:
    """Each set of reactions that the student may have had, as departures from the true ones, with its route."""
    count = len(layout.restraints)
    statical = sorted((e for e in errors if e.kind in ("shear", "moment")), key=lambda error: error.station is not None)
    if not any(error.size for error in statical):
        return
    equilibrium = _equilibrium(layout)
    true_values: list[Row] = [[*(ONE if i == j else ZERO for j in range(count)), ZERO] for i in range(count)]
    for from_left in (True, False) if any(error.station for error in statical) else (True,):
        own = independent([_row(layout, error, from_left) for error in statical], count)
        missing = count - len(own)
        completions = (
            list(islice(combinations(equilibrium, missing), _MOST_COMBINATIONS))
            if missing <= 2 + len(layout.hinges)
            else []
        )
        # What equilibrium cannot give, or what the student found independently, keeps its true value.
        completions += [(*equilibrium, *true_values[::order]) for order in (1, -1)] + [tuple(true_values)]
        found = []
        for number, completion in enumerate(completions if missing else [()]):
            values = first_solution([*own, *completion], count)
            if values and any(values) and values not in found:
                found.append(values)
                yield (from_left, number), values


def bent_by(layout: Layout, moments: Sequence[Polynomial]) -> list[tuple[Curve, Curve]]:
    """The slope and deflection of each segment under these moments, if the left end stays level and in place."""
    slope: Scalar = ZERO
    height: Scalar = ZERO
    bent: list[tuple[Curve, Curve]] = []
    for segment, moment in zip(layout.segments, moments, strict=True):
        if not (moment or slope or height):
            bent.append((NOTHING, NOTHING))
            continue
        bent.append(continued(moment, segment, slope, height))
        slope, height = bent[-1][0](segment.end), bent[-1][1](segment.end)
    return bent


def rigid_movements(layout: Layout, kind: CurveKind, station: Station) -> list[Scalar]:
    """The slope or deflection under each movement that needs no bending: a lift, a tilt, and a kink at each hinge."""
    x, segment = station
    if kind == "slope":
        return [ZERO, ONE, *[ONE if hinge <= segment else ZERO for hinge in layout.hinges]]
    return [ONE, x, *[x - layout.nodes[hinge] if hinge <= segment else ZERO for hinge in layout.hinges]]


def first_solution(rows: Sequence[Sequence[Scalar]], count: int) -> list[Scalar] | None:
    """Of the first rows that are enough to give one."""
    return solve_homogeneous(rows if len(rows) == count else independent(rows, count), count)


class Moments:
    """Errors in the bending moment of each segment, and the bending that they cause."""

    def __init__(self, layout: Layout, by_segment: Sequence[Polynomial]) -> None:
        self.layout, self.by_segment = layout, by_segment

    @lazy
    def bent(self) -> list[tuple[Curve, Curve]]:
        return bent_by(self.layout, self.by_segment)


class Reworked(Response):
    """The exact solution plus errors in its reactions and moments, integrated to meet `conditions`."""

    def __init__(
        self, exact: Solution, reactions: Sequence[Scalar], moments: Moments, conditions: Sequence[Error] = ()
    ) -> None:
        super().__init__(exact.layout)
        self.exact, self.reactions, self.moments, self.conditions = exact, reactions, moments, conditions

    def reaction(self, restraint: Restraint) -> Scalar:
        return self.exact.reaction(restraint) + self.reactions[[r for _, r in self.layout.restraints].index(restraint)]

    def curve(self, kind: CurveKind, segment: int) -> Curve:
        if kind in ("shear", "moment"):
            moment = self.moments.by_segment[segment]
            return plus(self.exact.curve(kind, segment), moment if kind == "moment" else moment.derivative())
        lift, tilt, *kinks = self._rigid_amounts
        for hinge, kink in zip(self.layout.hinges, kinks, strict=True):
            if hinge <= segment:
                lift, tilt = lift - kink * self.layout.nodes[hinge], tilt + kink
        bent = self.moments.bent[segment][kind == "deflection"]
        return plus(
            self.exact.curve(kind, segment), plus(bent, Polynomial([tilt] if kind == "slope" else [lift, tilt]))
        )

    @lazy
    def _rigid_amounts(self) -> list[Scalar]:
        rows = []
        for kind, size, station, _ in self.conditions:
            assert station is not None
            bent = self.moments.bent[station.segment][kind == "deflection"]
            rows.append([*rigid_movements(self.layout, kind, station), bent(station.x) - size])
        amounts = first_solution(rows, 2 + len(self.layout.hinges))
        if amounts is None:
            raise InputError("these conditions do not fix the curve")
        return amounts


def boundary_conditions(
    layout: Layout, reactions: Sequence[Scalar], errors: Sequence[Error]
) -> Iterator[tuple[object, list[Error]]]:
    """Each way of fixing the constants: by supports, or by the student's own slope and deflection at one point."""
    held = [
        Error(
            "slope" if r.is_moment else "deflection",
            -value * r.flexibility if r.support.k or r.support.k_rot else ZERO,
            Station(layout.nodes[node], max(node - 1, 0)),
        )
        for (node, r), value in zip(layout.restraints, reactions, strict=True)
    ]
    count = 2 + len(layout.hinges)
    for number, chosen in enumerate(islice(combinations(held, count), _MOST_COMBINATIONS)):
        places = [error.station for error in chosen]
        # A fixed end gives both constants, and a pair of simple supports does; nobody mixes the two.
        if count > 2 or places[0] == places[1] or all(error.kind == "deflection" for error in chosen) or len(held) == 2:
            yield number, list(chosen)
    own = [error for error in errors if error.kind in ("slope", "deflection")]
    for number, wrong in enumerate(own):
        if wrong.size and wrong.station:
            beside = [error for error in own + held if error.station and error.station.x == wrong.station.x]
            tangent = [Error(kind, ZERO, wrong.station) for kind in ("slope", "deflection")]
            yield ("own", number), [wrong, *beside, *tangent, *held]
