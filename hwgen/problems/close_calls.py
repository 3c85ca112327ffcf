"""Choices and rounded sizes that a student who rounds a little could fairly make the other way."""

from flint import fmpq

from hwgen.errors import InputError
from hwgen.exact.searching import as_rational
from hwgen.notation.syntax import Node
from hwgen.problems.limits import excess
from hwgen.problems.posed import Posed
from hwgen.problems.section_quantities import ROUNDINGS, marked_name, word_in
from hwgen.problems.section_values import rounded

_OF_A_SIZE, _OF_A_LIMIT = fmpq(3, 1000), 0.015


def is_close_call(posed: Posed, find: Node) -> bool:
    name = marked_name(find)
    if name in ROUNDINGS:
        size, *others = map(posed.finder().find, find.children)
        try:
            nudged = [size._replace(value=size.value * (1 + side * _OF_A_SIZE)) for side in (-1, 1)]
            return len({rounded(name, [each, *others]).value for each in nudged}) > 1
        except InputError:
            return True
    if name == "lightest":
        choice = posed.choice
        rivals = (row for row, weight in enumerate(choice.weights) if weight <= choice.weights[choice.lightest[0]])
        return any(abs(max(choice.excesses(row))) < _OF_A_LIMIT for row in rivals)
    if name == "governing":
        *_, second, first = -1.0, *sorted(_excesses_at_the_answer(posed, word_in(find)))
        return abs(first - second) < 2 * _OF_A_LIMIT
    return False


def _excesses_at_the_answer(posed: Posed, bound: str) -> list[float]:
    assert posed.design
    if posed.design.shapes:
        return posed.choice.excesses(posed.choice.lightest[0])
    value = as_rational(posed.search.bound(bound or posed.search.direction()).near)
    return [excess(*sides) for limit in range(len(posed.design.limits)) if (sides := posed.search.sides(limit, value))]
