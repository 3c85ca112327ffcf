"""Cutting the loads on a released beam into cases that the table has."""

from collections.abc import Iterator
from typing import NamedTuple

from hwgen.beam.layout import Layout, Station
from hwgen.equations.linear import form_of, value_of
from hwgen.equations.pen import Pen
from hwgen.equations.tree import NOUGHT, Expr
from hwgen.equations.writing import split_sign
from hwgen.exact.formula import ZERO, Scalar
from hwgen.exact.polynomial import Polynomial
from hwgen.methods.load_table import Structure
from hwgen.methods.loading import Action, Spread, node_place
from hwgen.notation.latex import name_latex


class Member(NamedTuple):
    """A cantilever or the simple span, measured from `origin` in `direction` as far as the node `far`."""

    structure: Structure
    origin: int
    far: int

    @property
    def direction(self) -> int:
        return 1 if self.far > self.origin else -1

    @property
    def segments(self) -> range:
        return range(min(self.origin, self.far), max(self.origin, self.far))

    def local(self, layout: Layout, x: Scalar) -> Scalar:
        return (x - layout.nodes[self.origin]) * self.direction

    def passed(self, node: int, station: Station) -> bool:
        """Whether a station lies beyond a node, seen from the origin."""
        return station.segment >= node if self.direction > 0 else station.segment < node


class Case(NamedTuple):
    """One load on one member."""

    member: Member
    name: str
    """An entry of the table, or `integrated`."""
    size: Expr
    """Of the load as it acts, so never negative unless it is unknown."""
    sign: int
    """1 if it acts as the table's load does."""
    node: int
    """Where the load acts, or ends."""
    drawn: Action | Spread
    """The case as a load on the real beam."""
    note: str = ""
    """Prose on where it comes from."""


def action_cases(pen: Pen, member: Member, action: Action, note: str = "") -> Iterator[Case]:
    """None if it does not bend the member: a load on a cantilever's root is not the cantilever's."""
    node, first, last = int(action.place.rank), member.segments.start, member.segments.stop
    is_on_support = (
        node == member.origin if member.structure == "cantilever" else not action.is_couple and node in (first, last)
    )
    if is_on_support or not first <= node <= last:
        return
    if any(form_of(action.size)):
        is_negative, size = split_sign(action.size)
    else:
        is_negative = pen.sign(value_of(action.size)) < 0
        size = pen.value(value_of(action.size) * (-1 if is_negative else 1))
    sign = (1 if is_negative else -1) * (member.direction if action.is_couple else 1)
    yield Case(member, "couple" if action.is_couple else "point", size, sign, node, action, note)


def spread_cases(pen: Pen, layout: Layout, member: Member, spread: Spread) -> Iterator[Case]:
    """The share of a distributed load that lies on a member."""
    start, end = max(int(spread.start.rank), member.segments.start), min(int(spread.end.rank), member.segments.stop)
    if start >= end:
        return
    near, far = (start, end)[:: member.direction]
    q = spread.intensity

    def case(name: str, size: Scalar, node: int, note: str = "") -> Case:
        ends = [(member.origin, ZERO if name == "rising" else size), (node, ZERO if name == "falling" else size)]
        (left, first), (right, last) = ends[:: member.direction]
        own = Polynomial.through(layout.nodes[left], first, layout.nodes[right], last)
        drawn = Spread(
            node_place(layout, left), node_place(layout, right), own, layout.nodes[right] - layout.nodes[left]
        )
        return Case(member, name, pen.value(size * pen.sign(size)), pen.sign(size), node, drawn, note)

    if q.degree == 0 and near != member.origin:
        origin = f"${name_latex(layout.letters[member.origin])}$"
        yield case("uniform", q[0], far, f"That is the real load extended back to {origin}, as the tables have it.")
        yield case("uniform", -q[0], near, "It cancels the load that was added.")
    elif q.degree == 0:
        yield case("uniform", q[0], far)
    elif q.degree == 1 and near == member.origin and (member.structure == "cantilever" or far == member.far):
        sizes = {"falling": q(layout.nodes[near]), "rising": q(layout.nodes[far])}
        note = "The trapezium is split into two triangles." if all(sizes.values()) else ""
        yield from (case(name, size, far, note) for name, size in sizes.items() if size)
    else:
        drawn = spread._replace(start=node_place(layout, start), end=node_place(layout, end))
        yield Case(member, "integrated", NOUGHT, 1, far, drawn)
