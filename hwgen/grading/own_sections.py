"""A cross-section and a design as they would be if a student's own earlier answers were true."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Literal, NamedTuple

from flint import fmpq

from hwgen.beam.quantities import is_of_bending, quantities_in
from hwgen.errors import InputError
from hwgen.exact.formula import ZERO, Scalar, symbols_in
from hwgen.exact.lazy import lazy
from hwgen.exact.numeric import approximate
from hwgen.exact.ordering import Ordering
from hwgen.notation.syntax import Node
from hwgen.notation.units import MODULUS, SECOND_MOMENT
from hwgen.problems.posed import Posed
from hwgen.problems.section_quantities import BOUNDS, marked, marked_name, marked_names
from hwgen.problems.section_values import fibre_of
from hwgen.section.cross_section import CrossSection
from hwgen.section.properties import Fibre, Properties

_PROPERTIES = ("area", "centroid", "second_moment", "section_modulus")


class Habit(NamedTuple):
    """Ways of working that agree for the true centroid, but not for a wrong one."""

    second_moment: Literal["about own axis", "through the base", "true"] = "about own axis"
    first_moment: Literal["above", "below"] = "above"


class OwnProperties(Properties):
    """`own` holds properties by name, and Q and the shear flow under a unit force by name and height."""

    def __init__(self, own: Mapping[object, Scalar], habit: Habit, section: CrossSection, ordering: Ordering) -> None:
        super().__init__(section, ordering)
        self.own, self.habit, self.true = own, habit, Properties(section, ordering)
        self.__dict__.update({name: own[name] for name in _PROPERTIES if name in own})

    @lazy
    def centroid(self) -> Scalar:
        return self.true.centroid * (1 if self.true.centroid == self.section.depth / 2 else self.true.area / self.area)

    @lazy
    def second_moment(self) -> Scalar:
        if self.section.rolled or self.habit.second_moment == "true":
            return self.true.second_moment
        if self.habit.second_moment == "through the base":
            return self.second_moment_about(ZERO) - self.area * self.centroid**2
        return self.second_moment_about(self.centroid)

    def bending_stress(self, fibre: Fibre) -> Scalar:
        if "section_modulus" in self.own and self.size(self.lever(fibre.y)) == self.farthest_fibre:
            return -self.ratio(fibre) * self.compare(fibre.y, self.centroid) / self.section_modulus
        return super().bending_stress(fibre)

    def first_moment(self, y: Scalar) -> Scalar:
        key = "first_moment", self.true.centroid if y == self.centroid else y
        if key in self.own:
            return self.own[key]
        whole = self.moment_above(ZERO, self.centroid) if self.habit.first_moment == "below" else ZERO
        return self.size(self.moment_above(y, self.centroid) - whole)

    def shear_flow(self, y: Scalar) -> Scalar:
        return self.own.get(("shear_flow", y)) or super().shear_flow(y)

    @lazy
    def largest_shear_stress(self) -> Scalar:
        if "area" in self.own and len(self.pieces) == 1:
            return self.true.largest_shear_stress * self.true.area / self.area
        if self.section.rolled and self.section.rolled.averages_shear:
            return self.true.largest_shear_stress
        if self.true.searched_shear_height:
            return self.shear_stress(self.true.searched_shear_height)
        return self.largest(map(self.shear_stress, self.shear_heights))


def scaled_properties(factors: Mapping[str, Scalar], section: CrossSection, ordering: Ordering) -> Properties:
    """With some of them, by name, so many times their true size."""
    true = Properties(section, ordering)
    own: dict[object, Scalar] = {name: getattr(true, name) * factor for name, factor in factors.items()}
    return OwnProperties(own, Habit(), section, ordering)


def own_sections(
    posed: Posed, answers: Mapping[Node, Scalar], wrong: Mapping[Node, Scalar]
) -> Iterator[tuple[object, Posed]]:
    """`answers` are all that the student gave, by their `find`, with the true value for a right one."""
    if posed.design and posed.design.shapes and (row := wrong.get(marked("lightest"))) is not None:
        yield "own shape", posed.with_section(posed.design.shapes[int(approximate(row)) - 1])
    if not posed.section or not _properties_among(posed, wrong):
        return
    own = _properties_among(posed, answers)
    habits = [Habit()]
    if marked("centroid") in wrong or marked("area") in wrong:
        habits = [Habit(*each) for each in product(_WAYS_TO_SECOND_MOMENT, _WAYS_TO_FIRST_MOMENT)]
    for habit in habits:
        if "second_moment" not in own or habit.second_moment == "true" or len(habits) == 1:
            with suppress(InputError, ZeroDivisionError):
                yield habit, posed.reckoned(partial(OwnProperties, own, habit))


_WAYS_TO_SECOND_MOMENT: tuple[Literal["about own axis", "through the base", "true"], ...] = (
    "about own axis",
    "through the base",
    "true",
)
_WAYS_TO_FIRST_MOMENT: tuple[Literal["above", "below"], ...] = ("above", "below")


def _properties_among(posed: Posed, answers: Mapping[Node, Scalar]) -> dict[object, Scalar]:
    own: dict[object, Scalar] = {}
    finder = posed.finder()
    for find, value in answers.items():
        name = marked_name(find)
        if name in _PROPERTIES:
            own[name] = value
        elif name == "first_moment":
            own[name, fibre_of(posed, finder, find).y] = value
        elif name == "shear_flow" and (true := finder.find(find).value) and value != true:
            y = fibre_of(posed, finder, find).y
            own[name, y] = posed.properties.shear_flow(y) * value / true
    return own


def own_design(posed: Posed, find: Node, wrong: Mapping[Node, Scalar]) -> dict[Node, Scalar]:
    """What follows for the whole design from wrong answers about its single limits."""
    if not posed.design or not wrong:
        return {}
    if posed.design.shapes:
        row = _shape_for_own_need(posed, wrong) if marked_name(find) == "lightest" else None
        return {} if row is None else {find: fmpq(row + 1)}
    found: dict[Node, Scalar] = {}
    for name in BOUNDS:
        singly = {
            limit: marked(name, Node("number", value=fmpq(limit + 1))) for limit in range(len(posed.design.limits))
        }
        chosen = wrong.get(marked("governing"))
        if chosen is None and not any(node in wrong for node in singly.values()):
            continue
        values = {}
        for limit, node in singly.items():
            with suppress(InputError):
                values[limit] = wrong.get(node) or posed.finder().find(node).value
        if values and not symbols_in(*values.values()):
            pick: Callable[..., int] = max if name == "least" else min
            limit = pick(values, key=lambda each: approximate(values[each]))
            found[marked("governing")] = found[marked("governing", Node("word", value=name))] = fmpq(limit + 1)
            found[marked(name)] = values.get(limit if chosen is None else int(approximate(chosen)) - 1, values[limit])
    return found


def _shape_for_own_need(posed: Posed, wrong: Mapping[Node, Scalar]) -> int | None:
    """The lightest shape for the S or the I that the student found to be needed."""
    assert posed.design
    choice, shapes = posed.choice, posed.design.shapes
    dimensions = {posed.finder().find(find).dimension: value for find, value in wrong.items() if not marked_names(find)}
    if not dimensions.keys() & {MODULUS, SECOND_MOMENT}:
        return None

    def meets(row: int, index: int) -> bool:
        assert posed.design
        limit, properties = posed.design.limits[index], replace(posed, section=shapes[row]).properties
        if MODULUS in dimensions and marked_name(limit.lesser) == "max_bending_stress":
            return approximate(properties.section_modulus) >= approximate(dimensions[MODULUS])
        if SECOND_MOMENT in dimensions and any(map(is_of_bending, quantities_in(limit.lesser))):
            return approximate(properties.second_moment) >= approximate(dimensions[SECOND_MOMENT])
        return choice.meets(row, index)

    rows = [row for row in range(len(shapes)) if all(meets(row, index) for index in choice.limits)]
    return choice.lightest_of(rows)[0] if rows else None
