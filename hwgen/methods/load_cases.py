"""Cutting the loads on a released beam into cases that the table has, and looking each one up."""

from collections.abc import Iterator
from typing import NamedTuple

from hwgen.beam.layout import Layout, Station
from hwgen.beam.model import Couple, DistributedLoad, Load, PointLoad
from hwgen.exact.formula import ONE, ZERO, Scalar, substitute, symbol
from hwgen.exact.polynomial import Polynomial
from hwgen.methods.load_table import TABLE, Structure, table_formula

_ELEMENT = symbol("_a")
"""The position of an element of load; no beam can use this name."""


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
    member: Member
    name: str
    """An entry of the table, or `integrated`."""
    size: Scalar
    node: int
    """Where the load acts, or ends."""
    load: Load
    """This case as a load on the real beam."""
    factor: str = ""
    """The redundant of which it is a unit value, if any."""


def cases_on(layout: Layout, member: Member, load: Load, factor: str = "") -> Iterator[Case]:
    """The share of a load that lies on a member. A load on a cantilever's root is not the cantilever's."""
    first, last = member.segments.start, member.segments.stop
    if not isinstance(load, DistributedLoad):
        node = layout.node(load.at)
        at_support = (
            node == member.origin
            if member.structure == "cantilever"
            else isinstance(load, PointLoad) and node in (first, last)
        )
        if first <= node <= last and not at_support and load.value:
            size = -load.value * member.direction if isinstance(load, Couple) else load.value
            yield Case(member, "couple" if isinstance(load, Couple) else "point", size, node, load, factor)
        return
    start, end = max(layout.node(load.start), first), min(layout.node(load.end), last)
    if start >= end or not load.intensity:
        return
    near, far = (start, end)[:: member.direction]
    q = load.intensity

    def case(name: str, size: Scalar, node: int) -> Case:
        ends = [
            (layout.nodes[member.origin], ZERO if name == "rising" else size),
            (layout.nodes[node], ZERO if name == "falling" else size),
        ]
        left, right = ends[:: member.direction]
        return Case(member, name, size, node, DistributedLoad(left[0], right[0], Polynomial.through(*left, *right)))

    if q.degree == 0:
        yield case("uniform", q[0], far)
        if near != member.origin:
            yield case("uniform", -q[0], near)
    elif q.degree == 1 and near == member.origin and (member.structure == "cantilever" or far == member.far):
        sizes = {"falling": q(layout.nodes[near]), "rising": q(layout.nodes[far])}
        yield from (case(name, size, far) for name, size in sizes.items() if size)
    else:
        yield Case(member, "integrated", ONE, far, DistributedLoad(layout.nodes[start], layout.nodes[end], q))


class Lookup(NamedTuple):
    value: Scalar
    """EI times the downward deflection, or its derivative along the member."""
    formula: Scalar
    """From the table; for an integrated case, zero."""
    data: dict[str, Scalar]


def look_up(layout: Layout, case: Case, station: Station, slope: bool) -> Lookup:
    member = case.member
    length, a, x = (member.local(layout, at) for at in (layout.nodes[member.far], layout.nodes[case.node], station.x))
    if case.name == "integrated":
        return Lookup(_integrated(layout, case, station, slope), ZERO, {})
    places = {"0": ZERO, "L": length, "L/2": length / 2}
    formula = table_formula(
        member.structure,
        case.name,
        member.passed(case.node, station),
        slope,
        next((name for name, place in places.items() if place == a), None),
        next((name for name, place in (places | {"a": a}).items() if place == x), None),
    )
    data = {TABLE[member.structure, case.name].size: case.size, "L": length, "a": a, "x": x}
    return Lookup(substitute(formula, data), formula, data)


def _integrated(layout: Layout, case: Case, station: Station, slope: bool) -> Scalar:
    """The point-load formula, summed over the elements q da on each side of the station."""
    member, load = case.member, case.load
    assert isinstance(load, DistributedLoad)
    near, far = [layout.node(at) for at in load.positions][:: member.direction]
    start, end, x = (member.local(layout, at) for at in (layout.nodes[near], layout.nodes[far], station.x))
    middle = end if member.passed(far, station) else x if member.passed(near, station) else start
    q = load.intensity.composed(layout.nodes[member.origin], ONE * member.direction)
    result: Scalar = ZERO
    for beyond, lower, upper in (True, start, middle), (False, middle, end):
        formula = substitute(
            table_formula(member.structure, "point", beyond, slope),
            {"a": _ELEMENT, "P": ONE, "x": x, "L": member.local(layout, layout.nodes[member.far])},
        )
        kernel = Polynomial.of(formula, _ELEMENT)
        assert kernel is not None
        result += (kernel * q).integral(lower)(upper)
    return result
