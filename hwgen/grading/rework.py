"""The beam as it would be if a student's own earlier answers were true.

Everything here is a departure from the exact solution. That is linear in the student's errors and free of the
loads, so a route costs one small system.
"""

from collections.abc import Iterator, Sequence
from functools import partial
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
from hwgen.exact.polynomial import IDENTITY, NOTHING, UNIT, Polynomial

_MOST_COMBINATIONS = 30
Row = list[Scalar]


class Error(NamedTuple):
    """By how much an earlier answer is off, with deflection upward. Zero if it was right."""

    kind: CurveKind
    size: Scalar
    station: Station | None = None
    restraint: Restraint | None = None


def _moment_of(layout: Layout, reactions: Sequence[Scalar], segment: int, from_left: bool) -> Polynomial:
    moment = NOTHING
    for (node, restraint), value in zip(layout.restraints, reactions, strict=True):
        if value and (node <= segment) == from_left:
            moment += restraint.unit_moment * (value if from_left else -value)
    return moment


def moment_errors(layout: Layout, reactions: Sequence[Scalar], from_left: bool) -> list[Polynomial]:
    return [_moment_of(layout, reactions, index, from_left) for index in range(len(layout.segments))]


def _row(layout: Layout, error: Error, from_left: bool) -> Row:
    if error.station is None:
        return [*(ONE if restraint == error.restraint else ZERO for _, restraint in layout.restraints), -error.size]
    x, segment = error.station
    curves = [
        r.unit_moment * (1 if from_left else -1) if (node <= segment) == from_left else NOTHING
        for node, r in layout.restraints
    ]
    return [*((curve if error.kind == "moment" else curve.derivative())(x) for curve in curves), -error.size]


def _equilibrium(layout: Layout) -> list[Row]:
    """Forces; moments about each support; and moments about each hinge, of either side."""
    units = [restraint.unit_moment for _, restraint in layout.restraints]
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
        for number, completion in enumerate(completions if missing else completions[:1]):
            values = solve_homogeneous(independent([*own, *completion], count), count)
            if values and any(values):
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


def rigid_movements(layout: Layout, segment: int) -> list[Polynomial]:
    """Those that need no bending: a lift, a tilt, and a kink at each hinge."""
    kinks = (Polynomial([-layout.nodes[hinge], ONE]) if hinge <= segment else NOTHING for hinge in layout.hinges)
    return [UNIT, IDENTITY, *kinks]


class Reworked(Response):
    """The exact solution plus errors in its reactions and moments, integrated to meet `conditions`."""

    def __init__(
        self,
        exact: Solution,
        reactions: Sequence[Scalar],
        moments: Sequence[Polynomial],
        conditions: Sequence[Error] = (),
    ) -> None:
        super().__init__(exact.layout)
        self.exact, self.reactions, self.moments, self.conditions = exact, reactions, moments, conditions

    def reaction(self, restraint: Restraint) -> Scalar:
        return self.exact.reaction(restraint) + self.reactions[[r for _, r in self.layout.restraints].index(restraint)]

    def curve(self, kind: CurveKind, segment: int) -> Curve:
        if kind in ("shear", "moment"):
            change: Curve = self.moments[segment] if kind == "moment" else self.moments[segment].derivative()
        else:
            change = self._shape[segment][kind == "deflection"]
        return plus(self.exact.curve(kind, segment), change)

    @lazy
    def _shape(self) -> list[tuple[Curve, Curve]]:
        layout = self.layout
        bent, rigid = bent_by(layout, self.moments), partial(rigid_movements, layout)
        rows = []
        for kind, size, station, _ in self.conditions:
            assert station is not None
            x, index = station
            modes = (mode.derivative() if kind == "slope" else mode for mode in rigid(index))
            rows.append([*(mode(x) for mode in modes), bent[index][kind == "deflection"](x) - size])
        count = 2 + len(layout.hinges)
        amounts = solve_homogeneous(independent(rows, count), count)
        if amounts is None:
            raise InputError("these conditions do not fix the curve")
        lines = [
            sum((mode * amount for mode, amount in zip(rigid(i), amounts, strict=True)), NOTHING)
            for i in range(len(bent))
        ]
        return [
            (plus(turn, line.derivative()), plus(rise, line)) for (turn, rise), line in zip(bent, lines, strict=True)
        ]


def boundary_conditions(
    layout: Layout, reactions: Sequence[Scalar], errors: Sequence[Error]
) -> Iterator[tuple[object, list[Error]]]:
    """Each way of fixing the constants: by supports, or by the student's own slope and deflection at one point."""
    held = [
        Error(
            "slope" if r.is_moment else "deflection",
            -value * r.flexibility,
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
