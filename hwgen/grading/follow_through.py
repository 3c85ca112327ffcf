"""What a later part comes to from a student's own earlier answers."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from flint import fmpq

from hwgen.beam.model import DistributedLoad, Restraint
from hwgen.beam.quantities import QUANTITIES, Finder, Request, quantity_of
from hwgen.beam.response import CurveKind, Response
from hwgen.errors import InputError
from hwgen.exact.formula import ZERO, Scalar, symbols_in
from hwgen.exact.linear import solve_homogeneous, vanishes
from hwgen.exact.numeric import approximate, sign_at
from hwgen.exact.polynomial import NOTHING, Polynomial
from hwgen.exact.roots import zeros_between
from hwgen.grading.own_curves import WithOwnCurves, WithWrongShape, own_errors
from hwgen.grading.own_loads import (
    balancing_errors,
    moments_of_balancing,
    place_from_own_resultant,
    with_own_resultants,
)
from hwgen.grading.own_sections import own_design, own_sections
from hwgen.grading.rework import Error, Moments, Reworked, boundary_conditions, moment_errors, reaction_errors
from hwgen.notation.syntax import Node
from hwgen.problems.keys import size_on_beam
from hwgen.problems.posed import Posed
from hwgen.problems.section_quantities import DESIGN_QUANTITIES, marked_name, marked_names
from hwgen.problems.template import Part

_HIGHEST_OWN_DEGREE = 8
_Rounding = Callable[[Sequence[Scalar]], list[Scalar]]
_FAR_ABOVE, _FAR_BELOW = 20, 100
_LARGEST = [name for name, quantity in QUANTITIES.items() if quantity.form == "max"]
_OF_THE_LARGEST_MOMENT = ("max_bending_stress", "max_tension", "max_compression")
_POSITIONS = [name for name, quantity in QUANTITIES.items() if quantity.form == "max_at"]


class Earlier(NamedTuple):
    """An earlier answer."""

    part: Part
    value: fmpq | Callable[[fmpq], fmpq] | None
    """The student's own, in newtons and metres: a number, or a formula as a function of x. None if it was right."""
    is_explained: bool = False
    """Whether it is a named slip of units, or was itself carried, and so may have any size."""
    read_off: Callable[[Request], fmpq | None] | None = None
    """For a diagram: the quantities that it shows outright."""


def carried_values(
    posed: Posed, part: Part, earlier: Sequence[Earlier], rounding: _Rounding | None = None
) -> Iterator[tuple[object, Scalar]]:
    """Each value that the part may have by a route that a student would take, with a name for that route.

    With `rounding`, each set of reactions is also tried rounded.
    """
    plausible = [each for each in earlier if _is_plausible(posed, each)]
    own = _Own(posed, plausible, rounding)
    if posed.design:
        own.values = own_design(posed, part.find, own.values) | own.values
    yield from own.carried(part)
    for number, each in enumerate(plausible):
        if each.read_off:
            with suppress(InputError, ZeroDivisionError):
                yield ("read off", number), posed.finder().answering(each.read_off).find(part.find).value
    if posed.section and own.values:
        right = {
            each.part.find: posed.finder().find(each.part.find).value
            for each in plausible
            if each.value is None and marked_name(each.part.find)
        }
        for name, with_own_section in own_sections(posed, right | own.values, own.values):
            with suppress(InputError, ZeroDivisionError):
                routes = _Own(with_own_section, plausible, rounding).carried(part)
                yield from (((name, route), value) for route, value in routes)


def carried_responses(
    posed: Posed, part: Part, earlier: Sequence[Earlier], rounding: _Rounding | None = None
) -> Iterator[Response]:
    """For an equation or a diagram: the beam as it is on each route."""
    own = _Own(posed, [each for each in earlier if _is_plausible(posed, each)], rounding)
    return (response for _, response in (own.responses(part) if own.values or own.curves else ()))


def values_without_loads(posed: Posed, part: Part, earlier: Sequence[Earlier]) -> list[Scalar]:
    """What the same routes give from the earlier answers alone. An answer that matches one has used no load."""
    if not posed.has_beam or posed.design:
        return []
    beam, finder = posed.beam, posed.finder()
    loads = (
        replace(load, intensity=NOTHING) if isinstance(load, DistributedLoad) else replace(load, value=ZERO)
        for load in beam.loads
    )
    supports = (support._replace(settlement=ZERO) for support in beam.supports)
    unloaded = posed.with_beam(beam._replace(loads=tuple(loads), supports=tuple(supports), balancing=()))
    given = []
    for each in earlier:
        quantity = quantity_of(each.part.find)
        if (
            quantity
            and quantity.form in ("reaction", "value")
            and not callable(each.value)
            and _is_plausible(posed, each)
        ):
            true = approximate(finder.find(each.part.find).value)
            own = true if each.value is None else _signed(each.value, true, each.part)
            given.append(Earlier(replace(each.part, spec=each.part.spec.model_copy(update={"magnitude": False})), own))
    return [value for _, value in _Own(unloaded, given).carried(part)]


def _signed(own: fmpq, true: Scalar, part: Part) -> fmpq:
    """Where only a magnitude was asked for, the student's value is taken to have the true sign."""
    return abs(own) * (sign_at(true) or 1) if part.magnitude else own


def _is_plausible(posed: Posed, earlier: Earlier) -> bool:
    """A huge value swamps the loads and a tiny one vanishes beside them, so that no work is needed to follow either."""
    part, value, is_explained, _ = earlier
    if value is None or is_explained or part.is_choice:
        return True
    try:
        own, true, scale = _sizes(posed, part, value)
    except (InputError, ZeroDivisionError):
        return False
    if true / _FAR_ABOVE <= own <= true * _FAR_ABOVE:
        return True
    return scale() / _FAR_BELOW <= own <= scale() * _FAR_ABOVE


def _sizes(posed: Posed, part: Part, value: fmpq | Callable[[fmpq], fmpq]) -> tuple[fmpq, fmpq, Callable[[], fmpq]]:
    """Of the student's value, of the true one, and of that kind of quantity at its largest on the beam."""
    finder, quantity, typical = posed.finder(), quantity_of(part.find), posed.beam.ordering.typical
    if quantity and quantity.form in ("curve", "diagram") and callable(value):
        start, end = map(typical, finder.request(part.find).places)
        own, true = max(abs(value(start + (end - start) * fmpq(n, 8))) for n in range(1, 8)), ZERO
    else:
        own, true = abs(value(ZERO) if callable(value) else value), abs(typical(finder.find(part.find).value))
    if quantity is None or quantity.form in ("radius", "strain_energy", "count"):
        return own, true, lambda: true
    return own, true, lambda: max(true, size_on_beam(finder.response, finder.request(part.find)))


class _Own:
    """A student's earlier answers, sorted into the kinds that later parts can use."""

    def __init__(self, posed: Posed, earlier: Sequence[Earlier], rounding: _Rounding | None = None) -> None:
        self.rounding = rounding
        self.posed, self.finder, self.layout = posed, posed.finder(), posed.solution.layout
        self.values: dict[Node, Scalar] = {}
        """The wrong ones, by their `find`."""
        self.errors: list[Error] = []
        self.curves: dict[CurveKind, dict[int, Polynomial]] = {}
        for part, value, *_ in earlier:
            with suppress(InputError, ZeroDivisionError):
                self._note(part, value)

    def carried(self, part: Part) -> Iterator[tuple[object, Scalar]]:
        for route, response in self.responses(part) if self.values or self.curves else ():
            with suppress(InputError, ZeroDivisionError):
                value = self.find(response, part.find)
                # An earlier answer that makes this part trivial has not been followed through.
                if not vanishes(value):
                    yield route, value
                yield from (((route, n), each) for n, each in enumerate(self._at_own_peak(response, part)) if each)
        with suppress(InputError, ZeroDivisionError):
            yield from self._from_own_loads(part)

    def _at_own_peak(self, response: Response, part: Part) -> Iterator[Scalar]:
        """A student finds where the peak is from one curve, and puts that x into another, whatever its own peak."""
        kinds = {each.kind for each in part.quantities if each.form == "max"} if not self.posed.design else set()
        if marked_name(part.find) in _OF_THE_LARGEST_MOMENT and not self.posed.design:
            kinds.add("moment")
        for kind in sorted(kinds):
            places = [x for request, x in self._known.items() if request.name == "zero_shear" and kind == "moment"]
            if isinstance(response, WithOwnCurves) and kind in self.curves:
                places += [self.posed.response.extreme(kind).station.x, *self._own_turning_points(kind)]
            finder = self.posed.finder(response)
            for x in places:
                value = response.value(kind, self.layout.stations(x)[0]) * finder.sign(kind)
                yield finder.answering({Request(f"max_{kind}"): value}.get).find(part.find).value

    def _own_turning_points(self, kind: CurveKind) -> Iterator[Scalar]:
        """Where the student's own shear force or slope is zero."""
        for index, rate in self.curves.get("shear" if kind == "moment" else "slope", {}).items():
            if kind in ("moment", "deflection") and index in self.curves[kind]:
                left, right = map(approximate, self.layout.segments[index][:2])
                yield from zeros_between(rate, left, right, {})

    @property
    def _known(self) -> dict[Request, Scalar]:
        return {self.finder.request(node): value for node, value in self.values.items() if quantity_of(node)}

    def _from_own_loads(self, part: Part) -> Iterator[tuple[object, Scalar]]:
        quantity, finder = quantity_of(part.find), self.finder
        if not self.values or quantity is None:
            return
        if quantity.form == "reaction" and (beam := with_own_resultants(finder, self._known)):
            yield "own resultant", self.posed.with_beam(beam).finder().find(part.find).value
        elif quantity.form == "resultant_at":
            if place := place_from_own_resultant(finder, self._known, finder.request(part.find)):
                yield "own resultant", place
        elif quantity.form == "balancing":
            request = finder.request(part.find)
            for number, errors in enumerate(balancing_errors(finder, self._known)):
                yield ("own balance", number), finder.answer(request) + errors.get(request.support, ZERO)

    def _note(self, part: Part, value: fmpq | Callable[[fmpq], fmpq] | None) -> None:
        finder, quantity = self.finder, quantity_of(part.find)
        if quantity and quantity.form in ("curve", "diagram"):
            if callable(value) and not part.magnitude:
                self._note_curve(finder.request(part.find), value)
            return
        size: Scalar = ZERO
        if value is not None:
            own, true = value(ZERO) if callable(value) else value, finder.find(part.find).value
            if not own or symbols_in(true):
                return
            self.values[part.find] = _signed(own, true, part)
            size = self.values[part.find] - approximate(true)
        if quantity is None:
            return
        request, kind = finder.request(part.find), quantity.kind
        if quantity.form == "reaction":
            self.errors.append(
                Error(kind, size, restraint=Restraint(self.layout.support(request.support), kind == "moment"))
            )
        elif quantity.form == "value":
            self.errors.append(Error(kind, size * finder.sign(kind), finder.station(request)))

    def _note_curve(self, request: Request, value: Callable[[fmpq], fmpq]) -> None:
        kind, (start, end) = request.quantity.kind, request.places
        for index in self.layout.segments_between(start, end):
            left, right = (approximate(x) for x in self.layout.nodes[index : index + 2])
            left, right = max(left, approximate(start)), min(right, approximate(end))
            xs = [left + (right - left) * fmpq(n + 1, _HIGHEST_OWN_DEGREE + 3) for n in range(_HIGHEST_OWN_DEGREE + 2)]
            rows = [[*(x**n for n in range(_HIGHEST_OWN_DEGREE + 1)), -value(x)] for x in xs]
            if curve := Polynomial(solve_homogeneous(rows, _HIGHEST_OWN_DEGREE + 1) or ()):
                self.curves.setdefault(kind, {})[index] = curve * self.finder.sign(kind)

    def responses(self, part: Part) -> Iterator[tuple[object, Response]]:
        kinds = {given.kind for node in self.values if (given := quantity_of(node))}
        if self.curves:
            yield "as given", WithOwnCurves(self.posed.response, self.curves)
        elif (
            self.posed.section
            or quantity_of(part.find) is None
            or any(quantity.kind in kinds for quantity in part.quantities)
        ):
            yield "as given", self.posed.response
        if self.posed.is_estimate or not self.posed.has_beam:
            return
        exact, layout = self.posed.solution, self.layout
        none: list[Scalar] = [ZERO] * len(layout.restraints)
        states: list[tuple[object, list[Scalar], list[Polynomial]]] = [("true", none, [NOTHING] * len(layout.segments))]
        states += [(route, none, errors) for route, errors in own_errors(exact, self.curves, "moment")]
        for number, errors in enumerate(balancing_errors(self.finder, self._known) if layout.beam.balancing else ()):
            states += [((number, way), none, moments_of_balancing(layout, errors, way)) for way in (True, False)]
        only_reactions = bool(part.quantities) and all(quantity.form == "reaction" for quantity in part.quantities)
        found = list(reaction_errors(layout, self.errors))
        if self.rounding and not self.posed.is_symbolic:
            found += [((route, "rounded"), self.rounding(reactions)) for route, reactions in found]
        for route, reactions in found:
            if any(reactions == known for _, known, _ in states):
                continue
            for from_left in (True,) if only_reactions else (True, False):
                states.append(((route, from_left), reactions, moment_errors(layout, reactions, from_left)))
        needs_shape = any(quantity.kind in ("slope", "deflection") for quantity in part.quantities)
        for route, shape in own_errors(exact, self.curves, "deflection") if needs_shape else ():
            yield route, WithWrongShape(exact, shape)
        seen = []
        for route, reactions, moments in states:
            if (state := reactions if only_reactions else moments) in seen:
                continue
            seen.append(state)
            shared = Moments(layout, moments)
            for anchor, conditions in boundary_conditions(layout, reactions, self.errors) if needs_shape else [(0, [])]:
                if any(reactions) or any(moments) or any(condition.size for condition in conditions):
                    yield (route, anchor), Reworked(exact, reactions, shared, conditions)

    def find(self, response: Response, find: Node) -> Scalar:
        """With the student's own value wherever the part uses a quantity that they have already given."""
        as_given = not isinstance(response, Reworked | WithWrongShape)
        plain, is_design = self.posed.finder(response), bool(marked_names(find) & set(DESIGN_QUANTITIES))
        if not as_given and not is_design and not any(node.value in _POSITIONS for node in self.values):
            return (find.value in _LARGEST and plain.peak_value(find.value)) or plain.find(find).value
        known = {plain.request(node): value for node, value in self.values.items() if quantity_of(node)}
        finder = plain.answering(lambda request: self._answer(plain, request, known, as_given))

        if is_design and (known or not as_given):
            finder = replace(self.posed, own_statics=partial(_of_statics, finder), is_supposed=True).finder()
        return finder.find(
            _with_values(
                find, {node: value for node, value in self.values.items() if as_given and not quantity_of(node)}
            )
        ).value

    def _answer(self, finder: Finder, request: Request, known: dict[Request, Scalar], as_given: bool) -> Scalar | None:
        form, _, _, kind = request.quantity
        if request in known and (as_given or form == "max_at"):
            return known[request]
        if form == "max" and (x := known.get(Request(f"max_{kind}_at"))) is not None:
            return finder.response.value(kind, self.layout.stations(x)[0]) * finder.sign(kind)
        if as_given and form in ("max", "radius", "value"):
            # The same quantity at the same place, under another name.
            x = self.finder.response.extreme(kind).station.x if form == "max" else request.places[0]
            true = self.finder.answer(Request(f"max_{kind}") if form == "max" else request._replace(name=kind))
            for other, value in known.items():
                if (
                    other.quantity.kind == kind
                    and other.quantity.form in ("value", "max")
                    and self._place(other) == x
                    and self.finder.answer(other) == true
                ):
                    return finder.answer(request) * true / value if form == "radius" else value
        return None

    def _place(self, request: Request) -> Scalar:
        return request.places[0] if request.places else self.finder.response.extreme(request.quantity.kind).station.x


def _of_statics(finder: Finder, request: Request) -> Scalar | None:
    """A student's own moment or shear force, where the unknown of a design does not change it."""
    if request.quantity.kind not in ("shear", "moment") or request.quantity.form not in ("value", "max", "reaction"):
        return None
    layout = finder.response.layout
    if layout.beam.ordering.symbols & symbols_in(
        *layout.nodes, *(each.expression for each in finder.response.curves("moment"))
    ):
        return None
    own = finder.answer_with(request) if finder.answer_with else None
    return finder.answer(request) if own is None else own


def _with_values(find: Node, values: dict[Node, Scalar]) -> Node:
    if find in values:
        return Node("known", value=values[find])
    return find._replace(children=tuple(_with_values(child, values) for child in find.children)) if values else find
