"""The values of the quantities of a cross-section and of a design."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from flint import fmpq

from hwgen.beam.quantities import Finder, quantity_of
from hwgen.errors import InputError
from hwgen.exact.formula import ONE, ZERO, Scalar, symbols_in
from hwgen.exact.numeric import approximate
from hwgen.notation.evaluate import Measure
from hwgen.notation.numbers import number_text
from hwgen.notation.syntax import Node
from hwgen.notation.units import FORCE, LENGTH, MOMENT, PURE
from hwgen.problems.section_quantities import BOUNDS, ROUNDINGS, SECTION_QUANTITIES, marked_name, word_in
from hwgen.section.properties import Fibre

if TYPE_CHECKING:
    from hwgen.problems.posed import Posed

SENSES = {"max_sagging": 1, "max_hogging": -1, "max_tension": 1, "max_compression": -1}


def section_measure(posed: Posed, finder: Finder, node: Node) -> Measure:
    """Of a marked call. Moments and shear forces come from the finder, and so may be a student's own."""
    name = marked_name(node)
    if name in ROUNDINGS:
        return _rounded_safely(posed, finder, node)
    if name in BOUNDS:
        assert posed.design and posed.design.unknown
        value, dimension = posed.search.value(name, limit_in(node)), posed.design.unknown.unit.dimension
    elif name in ("lightest", "governing"):
        value, dimension = fmpq(equally_right(posed, node)[0]), PURE
    elif name in ("moment", "shear"):
        value, dimension = posed.actions[name], MOMENT if name == "moment" else FORCE
    else:
        value, dimension = _of_section(posed, finder, node), SECTION_QUANTITIES[name].dimension
    return Measure(value, dimension if finder.has_units else None)


def _rounded_safely(posed: Posed, finder: Finder, node: Node) -> Measure:
    inner, arguments = node.children[0], [finder.find(child) for child in node.children]
    result = rounded(marked_name(node), arguments)
    is_of_the_key = marked_name(inner) in BOUNDS and not posed.is_supposed
    if is_of_the_key and arguments[0].value == posed.search.value(marked_name(inner), limit_in(inner)):
        posed.search.check_rounded(result.value, limit_in(inner))
    return result


def limit_in(bound: Node) -> int | None:
    """The index of the one limit that `least` or `greatest` is under."""
    return int(bound.children[0].value) - 1 if bound.children else None


def equally_right(posed: Posed, node: Node) -> list[int]:
    """For `lightest` the rows of the table, and for `governing` the limits, counted from 1."""
    assert posed.design
    if marked_name(node) == "lightest":
        return [row + 1 for row in posed.choice.lightest]
    limits = posed.choice.governing() if posed.design.shapes else posed.search.governing(word_in(node))
    return [limit + 1 for limit in limits]


def _of_section(posed: Posed, finder: Finder, node: Node) -> Scalar:
    name, properties = marked_name(node), posed.properties
    match name:
        case "top":
            return properties.section.depth
        case "bottom":
            return ZERO
        case "area" | "centroid" | "second_moment" | "section_modulus":
            value: Scalar = getattr(properties, name)
            return value
        case "first_moment":
            return properties.first_moment(fibre_of(posed, finder, node).y)
        case "bending_stress":
            return _action(finder, node) * properties.bending_stress(fibre_of(posed, finder, node))
        case "shear_flow":
            return _size_of_action(finder, node) * properties.shear_flow(fibre_of(posed, finder, node).y)
        case "shear_stress":
            return _size_of_action(finder, node) * properties.shear_stress(fibre_of(posed, finder, node).y)
        case "max_shear_stress":
            return _size_of_action(finder, node) * properties.largest_shear_stress
        case "max_bending_stress":
            stresses = map(properties.bending_stress, properties.outer_fibres)
            return _size_of_action(finder, node) * properties.largest(map(properties.size, stresses))
        case "max_sagging" | "max_hogging":
            return _moment_of_one_sign(finder, node.children[0], SENSES[name])
    sense, moments = SENSES[name], [finder.find(child).value for child in node.children]
    signed = (sense * moment * properties.bending_stress(f) for moment in moments for f in properties.outer_fibres)
    return sense * properties.largest(signed)


def fibre_of(posed: Posed, finder: Finder, node: Node) -> Fibre:
    """The height that a marked call names."""
    properties, word = posed.properties, word_in(node)
    y, dimension = finder.find([child for child in node.children if child.kind != "word"][-1])
    if y and finder.has_units and dimension is not None and not dimension.matches(LENGTH):
        raise InputError(f"dimensions clash: the height is {dimension.describe()}; give a length, such as `40 mm`")
    if not finder.has_units and dimension not in (None, PURE):
        raise InputError("dimensions clash: the height has a unit, and the section has none")
    if not properties.lies_within(y):
        raise InputError(
            f"the height {_height_text(posed, y)} is off the section; heights run from 0 at its base to"
            f" {_height_text(posed, properties.section.depth)}, and not from the neutral axis"
        )
    return Fibre(y, "above" if word == "above" else "below" if word else None)


def _height_text(posed: Posed, y: Scalar) -> str:
    unit, typical = posed.section_unit(LENGTH), posed.beam.ordering.typical
    return f"{number_text(typical(posed.as_asked(y, unit, False)), 6)} {unit.name}".strip()


def _action(finder: Finder, node: Node) -> Scalar:
    try:
        return finder.find(node.children[0]).value
    except InputError:
        if len(set(_on_both_sides(finder, node.children[0]))) < 2:
            raise
    raise InputError(
        f"the {node.children[0].value} jumps there; add `left` or `right`, as in {marked_name(node)}(x, y, left)"
    )


def _size_of_action(finder: Finder, node: Node) -> Scalar:
    """A jump that changes only the sign does not matter."""
    try:
        return finder.scope.magnitude(_action(finder, node))
    except InputError:
        if len(sizes := set(map(finder.scope.magnitude, _on_both_sides(finder, node.children[0])))) != 1:
            raise
        return sizes.pop()


def _on_both_sides(finder: Finder, action: Node) -> list[Scalar]:
    if not quantity_of(action) or len(action.children) != 1:
        return []
    request = finder.request(action)
    return [finder.response.value(request.quantity.kind, s) for s in finder.response.layout.stations(request.places[0])]


def _moment_of_one_sign(finder: Finder, largest: Node, sense: int) -> Scalar:
    response = finder.response
    if response.layout.lacks_rigidity and response.layout.indeterminacy and response.layout.rigidity_sets_shape:
        response.layout.require_rigidity()
    if all(peaks[0].value * sense > 0 for peaks in response.extreme("moment").peaks_by_sample):
        value = finder.find(largest).value
        if response.layout.beam.ordering.sign(value) == sense:
            return value
    extreme = response.moment_of_one_sign(sense)
    return extreme.value if extreme else ZERO


def rounded(name: str, arguments: Sequence[Measure]) -> Measure:
    (value, dimension), *sizes = arguments
    if symbols_in(*(each.value for each in arguments)):
        raise InputError(f"`{name}` needs numbers, and cannot stand in a formula")
    known = [each.dimension for each in arguments if each.dimension is not None]
    if any(not each.matches(known[0] if sizes else PURE) for each in known):
        raise InputError(f"`{name}` needs sizes in the units of what it rounds, as in {name}(least, 5 mm)")
    if any(approximate(size.value) <= 0 for size in sizes):
        raise InputError(f"the sizes in `{name}` must be positive")
    if name == "next_size":
        enough = [size for size in sizes if approximate(size.value) >= approximate(value)]
        if not enough:
            raise InputError("none of the sizes in `next_size` is large enough; add a larger one")
        return min(enough, key=lambda size: approximate(size.value))
    step, step_dimension = sizes[0] if sizes else Measure(ONE)
    steps = approximate(value / step)
    return Measure(step * fmpq(steps.ceil() if name == "round_up" else steps.floor()), dimension or step_dimension)
