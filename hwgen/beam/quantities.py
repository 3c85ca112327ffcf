"""The quantities that a `find` may ask for, and their values on a solved beam."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

from flint import fmpq

from hwgen.beam.extremes import zero_shear
from hwgen.beam.layout import Layout, Side, Station
from hwgen.beam.model import Beam, Convention, DistributedLoad, Restraint, deflection_sign
from hwgen.beam.response import CURVE_KINDS, CurveKind, Response
from hwgen.errors import InputError, listing, suggestion
from hwgen.exact.curves import plus
from hwgen.exact.formula import ZERO, Scalar, X, total
from hwgen.exact.functions import bracket
from hwgen.exact.linear import vanishes
from hwgen.exact.polynomial import Polynomial
from hwgen.notation.evaluate import FUNCTION_NAMES, Measure, Scope
from hwgen.notation.syntax import Node
from hwgen.notation.units import ANGLE, BASE, FORCE, INTENSITY, LENGTH, MOMENT, PURE, Dimension, UnitSystem

EXTENSION_MARK = "@"
"""Cannot be typed in a name, so no author's name is taken for a marked one."""
CURVE_DIMENSIONS: dict[CurveKind, Dimension] = {"shear": FORCE, "moment": MOMENT, "slope": ANGLE, "deflection": LENGTH}


class Quantity(NamedTuple):
    form: str
    """`reaction`, `value`, `max`, `max_at`, `curve`, `diagram`, `crossing`, `count`, or the quantity's own name."""
    dimension: Dimension
    usage: str = ""
    """Its arguments, as in the manual."""
    kind: CurveKind = "moment"


QUANTITIES: dict[str, Quantity] = {
    "reaction": Quantity("reaction", FORCE, "A", "shear"),
    "reaction_moment": Quantity("reaction", MOMENT, "A"),
    "radius": Quantity("radius", LENGTH, "x"),
    "contraflexure": Quantity("crossing", LENGTH, "n"),
    "strain_energy": Quantity("strain_energy", MOMENT),
    "tangential_deviation": Quantity("tangential_deviation", LENGTH, "p, q", "deflection"),
}
for _name in "indeterminacy", "segments", "boundary_conditions", "continuity_conditions":
    QUANTITIES[_name] = Quantity("count", PURE)
for _kind in CURVE_KINDS:
    QUANTITIES[_kind] = Quantity("value", CURVE_DIMENSIONS[_kind], "x", _kind)
    QUANTITIES[f"max_{_kind}"] = Quantity("max", CURVE_DIMENSIONS[_kind], "", _kind)
    QUANTITIES[f"max_{_kind}_at"] = Quantity("max_at", LENGTH, "", _kind)
    QUANTITIES[f"{_kind}_curve"] = Quantity("curve", CURVE_DIMENSIONS[_kind], "p, q", _kind)
BALANCING = "balancing intensity"
"""Authors write the name of the unknown instead."""
_ONLY_AS_CALLS = {
    "shear_diagram": Quantity("diagram", FORCE, "", "shear"),
    "moment_diagram": Quantity("diagram", MOMENT),
    "zero_shear": Quantity("crossing", LENGTH, "n", "shear"),
    "resultant": Quantity("resultant", FORCE, "n", "shear"),
    "resultant_at": Quantity("resultant_at", LENGTH, "n", "shear"),
    BALANCING: Quantity("balancing", INTENSITY, "q", "shear"),
}
"""Older files may have parameters of these names, which keep their meaning. See `with_calls`."""
RESERVED_QUANTITIES = frozenset(QUANTITIES)
"""Those that no parameter may be named after."""
QUANTITIES |= _ONLY_AS_CALLS
OF_THE_LOADS = ("resultant", "resultant_at", "balancing")
"""The forms that need no reactions."""
OF_A_PLACE = ("max_at", "crossing", "resultant_at")


class Request(NamedTuple):
    """A quantity with its arguments worked out."""

    name: str
    places: tuple[Scalar, ...] = ()
    support: str = ""
    """Or the name of a balancing intensity."""
    side: Side | None = None

    @property
    def quantity(self) -> Quantity:
        return QUANTITIES[self.name]

    @property
    def number(self) -> int:
        """The argument that counts, as in `contraflexure(2)`. -1 if it is no whole number."""
        number = self.places[0]
        return int(number) if isinstance(number, fmpq) and number.q == 1 else -1


def quantity_of(node: Node) -> Quantity | None:
    is_quantity = node.kind == "call" or (node.kind == "name" and node.value not in _ONLY_AS_CALLS)
    return QUANTITIES.get(node.value) if is_quantity else None


def with_calls(node: Node, own_names: Collection[str], balancing: Collection[str] = ()) -> Node:
    """Makes a call of each bare name that means a quantity, unless the author uses that name for a value."""
    if node.kind == "name" and node.value in balancing:
        return Node("call", (Node("word", value=node.value),), BALANCING)
    if node.kind == "name" and node.value in _ONLY_AS_CALLS and node.value not in own_names:
        # The first zero; and for a resultant, 0 stands for all the distributed loads.
        number = Node("number", value=fmpq(int(node.value == "zero_shear")))
        return Node("call", (number,) if QUANTITIES[node.value].usage else (), node.value)
    if (quantity := quantity_of(node)) and quantity.form == "reaction":
        return node
    return node._replace(children=tuple(with_calls(child, own_names, balancing) for child in node.children))


def is_extension(node: Node) -> bool:
    """Whether it is a quantity that the beam alone does not have, and that `Finder.extension` evaluates."""
    return node.kind == "call" and node.value.startswith(EXTENSION_MARK)


def quantities_in(find: Node) -> list[Quantity]:
    return [quantity for node in find.walk() if (quantity := quantity_of(node))]


def free_names(node: Node) -> set[str]:
    """The names in a `find` that stand for values, as against quantities, supports and sides."""
    quantity = quantity_of(node)
    if quantity is None:
        return {node.value} if node.kind == "name" else set().union(*map(free_names, node.children))
    values = () if quantity.form == "reaction" else node.children[: 1 if quantity.usage == "x" else None]
    return set().union(*map(free_names, values))


def _check_call(node: Node) -> None:
    if node.kind == "call" and node.value not in FUNCTION_NAMES and not is_extension(node):
        raise InputError(f"`{node.value}` is not a quantity; {suggestion(node.value, QUANTITIES)}")


def _arguments_and_side(node: Node) -> tuple[tuple[Node, ...], Side | None]:
    name, arguments, side = node.value, node.children, None
    usage = QUANTITIES[name].usage
    if usage == "x" and len(arguments) == 2 and arguments[1].value in ("left", "right"):
        side, arguments = arguments[-1].value, arguments[:-1]
    if len(arguments) != bool(usage) + ("," in usage) or (usage == "A" and arguments[0].kind != "name"):
        sided = f" or {name}(x, left)" if usage == "x" else ""
        raise InputError(f"write `{name}` as {name}{f'({usage})' if usage else ', with no arguments'}{sided}")
    return arguments, side


def check_spelling(find: Node, supports: Sequence[str] | None = None) -> None:
    """Refuses what no numbers could make right: an unknown quantity or support, or the wrong arguments."""
    for node in find.walk():
        if (quantity := quantity_of(node)) is None:
            _check_call(node)
            continue
        arguments, _ = _arguments_and_side(node)
        if quantity.usage == "A" and supports is not None and arguments[0].value not in supports:
            raise InputError(f"there is no support `{arguments[0].value}`; {suggestion(arguments[0].value, supports)}")


def places_in(find: Node) -> list[Node]:
    """The positions that a `find` names outright, as against those that other quantities give."""
    asking = (node for node in find.walk() if (quantity := quantity_of(node)) and quantity.usage in ("x", "p, q"))
    return [place for node in asking for place in _arguments_and_side(node)[0] if not quantities_in(place)]


def is_of_bending(quantity: Quantity) -> bool:
    """As against those of statics, and counts."""
    return quantity.kind in ("slope", "deflection") or quantity.form in ("radius", "strain_energy")


def depends_on_rigidity(quantity: Quantity, layout: Layout) -> bool:
    if quantity.form == "count" or quantity.form in OF_THE_LOADS:
        return False
    if is_of_bending(quantity):
        return quantity.form != "max_at" or layout.rigidity_sets_shape
    return layout.indeterminacy > 0 and layout.rigidity_sets_shape


def junctions(layout: Layout) -> list[int]:
    """The inner nodes at which the equation of the elastic curve really changes."""
    return [
        node
        for node in range(1, len(layout.segments))
        if node in layout.supports
        or node in layout.hinges
        or layout.segments[node - 1][2:] != layout.segments[node][2:]
    ]


def count(layout: Layout, name: str) -> int:
    return {
        "indeterminacy": layout.indeterminacy,
        "segments": len(junctions(layout)) + 1,
        "boundary_conditions": len(layout.restraints),
        "continuity_conditions": 2 * len(junctions(layout)) - len(layout.hinges),
    }[name]


class Finder(NamedTuple):
    """Evaluates `find` expressions against a response."""

    response: Response
    names: Mapping[str, Measure]
    convention: Convention = "deflection-up"
    has_units: bool = False
    answer_with: Callable[[Request], Scalar | None] | None = None
    """May supply a quantity's value in place of the response."""
    held_in: UnitSystem = BASE
    extension: Callable[[Finder, Node], Measure] | None = None

    def answering(self, answer_with: Callable[[Request], Scalar | None]) -> Finder:
        return self._replace(answer_with=answer_with)

    def find(self, node: Node) -> Measure:
        if quantity_of(node) and (found := self._special(node)):
            return found
        return self.scope.evaluate(node)

    @property
    def scope(self) -> Scope:
        return Scope(self.names, self.response.layout.beam.ordering, self._special, held_in=self.held_in)

    def _special(self, node: Node) -> Measure | None:
        quantity = quantity_of(node)
        if quantity is None:
            _check_call(node)
            return self.extension(self, node) if self.extension and is_extension(node) else None
        request = self.request(node)
        value = self.answer_with(request) if self.answer_with else None
        return Measure(self.answer(request) if value is None else value, quantity.dimension if self.has_units else None)

    def request(self, node: Node) -> Request:
        name, usage = node.value, QUANTITIES[node.value].usage
        arguments, side = _arguments_and_side(node)
        if usage in ("A", "q"):
            return Request(name, (), arguments[0].value)
        if QUANTITIES[name].form == "diagram":
            return Request(name, (ZERO, self.response.layout.beam.length))
        wanted = PURE if usage == "n" else LENGTH
        return Request(name, tuple([self._argument(each, wanted) for each in arguments]), "", side)

    def position(self, node: Node) -> Scalar:
        return self._argument(node, LENGTH)

    def _argument(self, node: Node, wanted: Dimension) -> Scalar:
        layout = self.response.layout
        if node.kind == "name" and node.value not in self.names and node.value not in layout.beam.ordering.symbols:
            places = {support.name: support.at for support in layout.beam.supports} | dict(layout.beam.points)
            if node.value in places:
                return places[node.value]
        known = (node.value, PURE) if node.kind == "number" else node.kind == "name" and self.names.get(node.value)
        value, dimension = known or self.find(node)
        if value and dimension is not None and not dimension.matches(wanted if self.has_units else PURE):
            raise InputError(
                f"dimensions clash: the argument is {dimension.describe()}; "
                + (f"give it as {wanted.describe()}, such as `2 m`" if self.has_units else "the beam has no units")
            )
        return value

    def sign(self, kind: CurveKind) -> int:
        return deflection_sign(self.convention) if kind in ("slope", "deflection") else 1

    def answer(self, request: Request) -> Scalar:
        response, layout = self.response, self.response.layout
        form, _, _, kind = request.quantity
        if not layout.supports and kind in ("slope", "deflection"):
            raise InputError(f"nothing holds this beam in place, so it has no one {kind}; ask for its shear or moment")
        if layout.lacks_rigidity and depends_on_rigidity(request.quantity, layout):
            layout.require_rigidity()
        match form:
            case "reaction":
                restraint = Restraint(layout.support(request.support), kind == "moment")
                return response.reaction(restraint) if restraint.exists else ZERO
            case "value":
                return response.value(kind, self.station(request)) * self.sign(kind)
            case "max":
                return response.extreme(kind).value * self.sign(kind)
            case "max_at":
                return response.extreme(kind).station.x
            case "curve" | "diagram":
                return self._formula(kind, *request.places) * self.sign(kind)
            case "radius":
                return self._radius(request)
            case "crossing":
                if kind == "shear":
                    return zero_shear(layout, response.curves(kind), request.number)
                return response.contraflexure(request.number)
            case "resultant" | "resultant_at":
                return _resultant(spread_loads(layout.beam, request.number), wants_place=form == "resultant_at")
            case "balancing":
                return next(each.value for each in layout.beam.balancing if each.name == request.support)
            case "strain_energy":
                return response.strain_energy()
            case "tangential_deviation":
                return response.tangential_deviation(*self.deviation_stations(request))
        return fmpq(count(layout, request.name))

    def peak_value(self, name: str) -> fmpq | None:
        """For a largest value, a number close enough for any float, if one is quicker to find than the answer."""
        form, _, _, kind = QUANTITIES[name]
        layout = self.response.layout
        if form != "max" or layout.lacks_rigidity or not layout.supports:
            return None
        if not (value := self.response.peak_value(kind)):
            return None
        return value if self.sign(kind) > 0 else -value

    def peak_as_number(self, request: Request) -> Scalar | None:
        """A largest value or its place as a plain number, which spares naming the root exactly."""
        form, _, _, kind = request.quantity
        layout = self.response.layout
        if form not in ("max", "max_at") or layout.beam.ordering.symbols:
            return None
        if layout.lacks_rigidity and depends_on_rigidity(request.quantity, layout):
            return None
        if value := self.peak_value(request.name):
            return value
        peak = self.response.extreme(kind).peaks[0]
        return peak.start if form == "max_at" else peak.value * self.sign(kind)

    def station(self, request: Request) -> Station:
        stations = self.response.layout.stations(request.places[0], request.side)
        if len(stations) == 2 and self.response.jumps(request.quantity.kind, *stations):
            raise _needs_side(request, self.response.layout)
        return stations[0]

    def deviation_stations(self, request: Request) -> tuple[Station, Station]:
        layout, (p, q) = self.response.layout, request.places
        # At a hinge, the tangent is that of the part which reaches towards p.
        return layout.stations(p)[0], layout.stations(q)[0 if layout.compare(p, q) < 0 else -1]

    def _radius(self, request: Request) -> Scalar:
        layout, station = self.response.layout, self.station(request)
        rigidities = {layout.segments[s.segment].EI(s.x) for s in layout.stations(station.x, request.side)}
        if len(rigidities) > 1:
            raise _needs_side(request, layout)
        if vanishes(moment := self.response.value("moment", station)):
            raise InputError("the moment is zero there, so the radius is infinite; ask at another point")
        return rigidities.pop() / moment

    def _formula(self, kind: CurveKind, start: Scalar, end: Scalar) -> Scalar:
        layout = self.response.layout
        if layout.compare(start, end) >= 0:
            raise InputError("the first position must lie to the left of the second")
        segments = layout.segments_between(start, end)
        curves = [self.response.curve(kind, index) for index in segments]
        formula = curves[0].expression
        for node, before, after in zip(layout.nodes[segments.start + 1 :], curves, curves[1:], strict=False):
            change = plus(after, -before)
            if isinstance(change, Polynomial):
                for power, coefficient in enumerate(change.composed(node).coefficients):
                    formula += coefficient * bracket(X, node, fmpq(power))
            else:
                formula += change.expression * bracket(X, node, ZERO)
        return formula


def spread_loads(beam: Beam, number: int) -> list[DistributedLoad]:
    """That entry of its loads; or for 0, all the distributed loads that are given."""
    spread = {n: load for n, load in enumerate(beam.loads, 1) if isinstance(load, DistributedLoad)}
    if not spread:
        raise InputError("the beam has no distributed load, so there is no resultant to find")
    if number and number not in spread:
        raise InputError(
            f"that is not the number of a distributed load; count in the list `loads`, and give {listing(spread)}"
        )
    given = [load for n, load in spread.items() if not beam.open_intensity(n - 1)]
    return [spread[number]] if number else given or list(spread.values())


def _resultant(loads: Sequence[DistributedLoad], *, wants_place: bool) -> Scalar:
    force = total(load.resultant for load in loads)
    if wants_place and vanishes(force):
        raise InputError("the resultant is zero, so it acts at no one place; name one load, as in resultant_at(1)")
    return total(load.moment_about(ZERO) for load in loads) / force if wants_place else force


def _needs_side(request: Request, layout: Layout) -> InputError:
    at = layout.position_text(request.places[0])
    return InputError(
        f"the {request.name} jumps at x = {at}; name a side, as in {request.name}(..., left) or {request.name}(...,"
        " right)"
    )
