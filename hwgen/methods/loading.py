"""Everything that acts on a beam, and the sums of forces and moments on a piece of it, term by term."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from hwgen.beam.layout import Layout, Station
from hwgen.beam.model import Couple, DistributedLoad
from hwgen.equations.linear import value_of
from hwgen.equations.pen import EX, Pen
from hwgen.equations.tree import (
    Expr,
    Integral,
    Negative,
    Number,
    Product,
    Symbol,
    add,
    fraction,
    grouped,
    multiply,
    put,
    whole,
)
from hwgen.exact.curves import depends_on_x
from hwgen.exact.formula import ONE, Scalar, X
from hwgen.exact.polynomial import Polynomial
from hwgen.methods.desk import Desk, Resultant
from hwgen.methods.statics import Statics

LEFT, RIGHT = 1, -1
"""The side of a cut that is kept. It is also the sign of x in the distance from a load on that side to the cut."""


def with_size(size: Expr, length: Expr) -> Expr:
    """A load of 1 is still written, or its moment would look like a length."""
    if type(size) is not Number or not length:
        return size * length
    if type(length) is Number:
        return Product((size, length))
    return Product((grouped(whole(1)), length)).signed(int(size.near)) if size.value in (1, -1) else size * length


class Place(NamedTuple):
    """A position, with a rank that orders it even where it is a symbol: a node's number, or a number between two."""

    x: Scalar
    rank: float


def node_place(layout: Layout, node: int) -> Place:
    return Place(layout.nodes[node], node)


def station_place(layout: Layout, station: Station) -> Place:
    """Just inside its segment, so that what acts at a node is on one side of it."""
    start, end = layout.segments[station.segment][:2]
    return Place(station.x, station.segment + (0.1 if station.x == start else 0.9 if station.x == end else 0.5))


class Body(NamedTuple):
    """The part of the beam on one side of a cut."""

    cut: Place
    side: int

    def holds(self, place: Place) -> bool:
        return (self.cut.rank - place.rank) * self.side > 0


class Action(NamedTuple):
    """A force that is positive upward, or a couple that is positive counter-clockwise."""

    place: Place
    size: Expr
    is_couple: bool = False
    reaction: str = ""
    """Its name, if it is one."""


class Spread(NamedTuple):
    """A distributed load, positive downward."""

    start: Place
    end: Place
    intensity: Polynomial
    run: Scalar
    """The length over which the problem gives its rise."""

    def ends(self, side: int) -> tuple[Place, Place]:
        """The one further from a cut, and then the nearer one."""
        return (self.start, self.end) if side == LEFT else (self.end, self.start)


class _Resultant(NamedTuple):
    """A rectangle or a triangle of load."""

    downward: Expr
    heavy_end: Scalar
    other_end: Scalar
    length: Expr
    is_triangle: bool


@dataclass(frozen=True)
class Loading:
    """The loads and reactions of a beam."""

    desk: Desk
    actions: tuple[Action, ...]
    spreads: tuple[Spread, ...]

    @staticmethod
    def of(desk: Desk, statics: Statics, *, mirrored: bool = True) -> Loading:
        """With the reactions as unknowns. Those that mirror others have the others' names."""
        layout, actions, spreads = desk.layout, [], []
        for name, (node, restraint) in statics.held.items():
            same, sign = statics.mirrors.get(name, (name, 1)) if mirrored else (name, 1)
            actions.append(Action(node_place(layout, node), Symbol(same).signed(sign), restraint.is_moment, same))
        for load in layout.beam.loads:
            places = [node_place(layout, layout.node(at)) for at in load.positions]
            if isinstance(load, DistributedLoad):
                if load.intensity:
                    spreads.append(Spread(places[0], places[1], load.intensity, load.end - load.start))
            elif load.value:
                is_couple = isinstance(load, Couple)
                actions.append(Action(places[0], desk.pen.value(load.value if is_couple else -load.value), is_couple))
        return Loading(desk, tuple(actions), tuple(spreads))

    @property
    def pen(self) -> Pen:
        return self.desk.pen

    def knowing(self, values: Mapping[str, Expr]) -> Loading:
        return replace(self, actions=tuple(each._replace(size=put(each.size, values)) for each in self.actions))

    def actions_on(self, body: Body | None) -> list[Action]:
        return [action for action in self.actions if body is None or body.holds(action.place)]

    def spreads_on(self, body: Body | None) -> list[Spread]:
        return [spread for spread in self.spreads if body is None or body.holds(spread.ends(body.side)[0])]

    def reactions_on(self, body: Body | None, about: Scalar | None = None) -> list[str]:
        """Those in the sum of forces, or in the sum of moments about a place."""
        return list(
            dict.fromkeys(
                action.reaction
                for action in self.actions_on(body)
                if action.reaction
                and (not action.is_couple if about is None else action.is_couple or action.place.x != about)
            )
        )

    def stops_on(self, body: Body) -> list[Spread]:
        """The distributed loads that end before the cut."""
        return [spread for spread in self.spreads if body.holds(spread.ends(body.side)[1])]

    def extended(self, side: int) -> Loading:
        """Each distributed load runs on to the end of the beam, and an opposite one cancels what was added."""
        layout, spreads = self.desk.layout, list[Spread]()
        far = node_place(layout, len(layout.segments) if side == LEFT else 0)
        for spread in self.spreads:
            first, last = spread.ends(side)
            for start, intensity in (first, spread.intensity), (last, -spread.intensity):
                if start != far:
                    left, right = (start, far) if side == LEFT else (far, start)
                    spreads.append(Spread(left, right, intensity, spread.run))
        return replace(self, spreads=tuple(spreads))

    def forces(self, body: Body | None = None) -> Expr:
        """Upward."""
        terms = [action.size for action in self.actions_on(body) if not action.is_couple]
        for spread in self.spreads_on(body):
            if known := self._found(spread, body):
                terms.append(-self.pen.decimal(known.force))
            elif spread.intensity.degree > 1:
                terms.append(-self._integral(spread, body, None))
            else:
                terms += [-each.downward for each in self._resultants(spread, body)]
        return add(*terms)

    def moments(self, about: Scalar, body: Body | None = None) -> Expr:
        """Counter-clockwise. On a body, `about` is its cut, and the terms run from the outer end inwards."""
        terms: list[tuple[Place, Expr]] = []
        for action in sorted(self.actions_on(body), key=lambda action: bool(body and action.is_couple)):
            if action.is_couple:
                terms.append((action.place, action.size))
            elif action.place.x != about:
                side = body.side if body else self.pen.sign(about - action.place.x) or LEFT
                terms.append(
                    (action.place, with_size(action.size, self.distance(action.place.x, about, side)).signed(-side))
                )
        for spread in self.spreads_on(body):
            start = spread.ends(body.side if body else LEFT)[0]
            if (known := self._found(spread, body)) and known.x is not None:
                terms.append((start, self._moment_of_found(known.force, known.x, about)))
            elif spread.intensity.degree > 1:
                terms.append((start, self._integral(spread, body, about)))
            else:
                terms += [(start, self._moment(each, about, body)) for each in self._resultants(spread, body)]
        if body:
            terms.sort(key=lambda term: term[0].rank * body.side)
        return add(*(term for _, term in terms))

    def _found(self, spread: Spread, body: Body | None) -> Resultant | None:
        """An earlier part may have asked for it. It serves only for the whole beam."""
        return None if body else self.desk.resultants.get((spread.start.x, spread.end.x, spread.intensity))

    def _moment_of_found(self, force: Scalar, x: Scalar, about: Scalar) -> Expr:
        if x == about:
            return whole(0)
        side = self.pen.sign(about - x) or LEFT
        larger, smaller = (self.pen.decimal(each) for each in (about, x)[::side])
        return with_size(self.pen.decimal(force), add(larger, Negative(smaller)) if smaller else larger).signed(side)

    def distance(self, start: Scalar, end: Scalar, side: int) -> Expr:
        """From a load to a place, which is on the right if `side` is LEFT."""
        if X not in (start, end):
            return self.pen.value((end - start) * side)
        larger, smaller = (EX if x == X else self.pen.value(x) for x in (end, start)[::side])
        return add(larger, Negative(smaller)) if smaller else larger

    def _extent(self, spread: Spread, body: Body | None) -> tuple[Scalar, Scalar, int]:
        """From the end that is further from the cut, to the cut or the other end."""
        side = body.side if body else LEFT
        first, last = spread.ends(side)
        return first.x, body.cut.x if body and not body.holds(last) else last.x, side

    def _resultants(self, spread: Spread, body: Body | None) -> Iterator[_Resultant]:
        """A rectangle and a triangle at most."""
        pen, q = self.pen, spread.intensity
        first, last, side = self._extent(spread, body)
        if first == last:
            return
        length, is_whole = self.distance(first, last, side), (last - first) * side == spread.run
        if is_whole and q.degree and abs(pen.typical(q(last))) < abs(pen.typical(q(first))):
            first, last, side = last, first, -side
        if q(first):
            yield _Resultant(with_size(pen.value(q(first)), length), first, last, length, False)
        if q.degree:
            rise = q[1] * spread.run * side
            sign = pen.sign(rise)
            height = pen.value(rise * sign) if is_whole else pen.value(rise * sign) * length / pen.value(spread.run)
            yield _Resultant(multiply(fraction(1, 2), height, length).signed(sign), last, first, length, True)

    def _moment(self, resultant: _Resultant, about: Scalar, body: Body | None) -> Expr:
        """Its arm is the way to the load's nearer end, and on from there to its centroid."""
        downward, heavy, other, length, is_triangle = resultant
        pen, centroid = self.pen, (2 * heavy + other) / 3 if is_triangle else (heavy + other) / 2
        side = body.side if body else pen.sign(about - centroid)
        if not side:
            return whole(0)
        if about in (heavy, other):
            near = about
        elif body or pen.sign(about - heavy) == pen.sign(about - other):
            near = heavy if pen.sign(heavy - other) == side else other
        else:
            return (downward * self.distance(centroid, about, side)).signed(side)
        if is_triangle and near != heavy:
            share = fraction(2, 3) * length
        elif pen.symbolic and not (pen.in_decimals and type(length) is Number) and not depends_on_x(centroid):
            share = pen.value(value_of(length) / (3 if is_triangle else 2))
        else:
            share = length / whole(3 if is_triangle else 2)
        gap = self.distance(near, about, side) if near != about else whole(0)
        return (downward * (gap + share)).signed(side)

    def _integral(self, spread: Spread, body: Body | None, about: Scalar | None) -> Expr:
        """The resultant of a curved load, or its counter-clockwise moment."""
        first, last, side = self._extent(spread, body)
        lower, upper = (first, last)[::side]
        name = self.desk.names.free("z", "t", "xi") if body and depends_on_x(body.cut.x) else "x"
        integrand, written = spread.intensity, self.pen.curve(spread.intensity, Symbol(name))
        if about is not None:
            integrand, written = integrand * Polynomial([about, -ONE]), written * (self.pen.value(about) - Symbol(name))
        antiderivative = integrand.integral()
        limits = self.pen.value(lower), self.pen.value(upper)
        return Integral(written, name, *limits, antiderivative(upper) - antiderivative(lower))
