"""A design's limits tried on one beam and section, and the choice of the lightest shape that meets them."""

from __future__ import annotations

import math
from itertools import product
from typing import TYPE_CHECKING

from flint import fmpq

from hwgen.beam.quantities import Request, quantity_of
from hwgen.errors import InputError, located
from hwgen.exact.formula import Scalar, symbols_in
from hwgen.exact.lazy import lazy
from hwgen.exact.roots import SAME
from hwgen.notation.units import PURE
from hwgen.problems.section_quantities import marked_name

if TYPE_CHECKING:
    from hwgen.problems.posed import Posed


def limit_sides(posed: Posed, index: int) -> tuple[fmpq, fmpq]:
    """What should be the lesser and what the greater, for typical values of any symbols."""
    assert posed.design
    limit, plain = posed.design.limits[index], posed.finder()

    def answer(request: Request) -> Scalar | None:
        own = posed.own_statics(request) if posed.own_statics else None
        return plain.peak_as_number(request) if own is None else own

    finder = plain.answering(answer)
    with located(f"design, limit {index + 1} `{limit.text}`"):
        lesser, greater = finder.find(limit.lesser), finder.find(limit.greater)
        dimensions = [
            side.dimension for side in (lesser, greater) if side.dimension and (side.value or side.dimension != PURE)
        ]
        if len(dimensions) == 2 and not dimensions[0].matches(dimensions[1]):
            raise InputError(
                f"dimensions clash: it compares {dimensions[0].describe()} with {dimensions[1].describe()}; give each"
                " number its unit"
            )
        if strangers := symbols_in(lesser.value, greater.value) - posed.beam.ordering.symbols:
            raise InputError(f"`{min(strangers)}` has no value; add it to [parameters]")
    return posed.beam.ordering.typical(lesser.value), posed.beam.ordering.typical(greater.value)


def check_sign(posed: Posed, index: int, sides: tuple[fmpq, fmpq]) -> None:
    """Refuses a limit that holds only because a quantity has the other sign, for then `abs` was surely meant."""
    assert posed.design
    limit, others = posed.design.limits[index], [each for n, each in enumerate(posed.design.limits) if n != index]
    actual, allowed = limit.as_checked(*sides)
    is_bare = quantity_of(limit.checked) or marked_name(limit.checked)
    is_two_sided = any(each.checked == limit.checked and each.is_floor != limit.is_floor for each in others)
    if is_bare and sides[0] < 0 < sides[1] and abs(actual) > abs(allowed) and not (is_two_sided or posed.is_supposed):
        raise InputError(
            f"design, limit {index + 1} `{limit.text}`: it holds only because the quantity is"
            f" {'positive' if limit.is_floor else 'negative'}, though its size is beyond the limit; to limit the size,"
            " write abs(...) <= a positive amount, or else add a limit for the other sign"
        )


def excess(lesser: fmpq, greater: fmpq) -> float:
    """Positive where a limit fails. Between sides of one sign it is the logarithm of their ratio."""
    if lesser * greater > 0:
        return math.log(float(lesser / greater)) * (1 if greater > 0 else -1)
    return float(lesser - greater)


class Choice:
    """Each shape of a table tried against each limit."""

    def __init__(self, posed: Posed) -> None:
        assert posed.design
        self.posed, self.shapes, self.limits = posed, posed.design.shapes, range(len(posed.design.limits))
        self.weights = [section.rolled.shape.kilograms_a_metre for section in self.shapes if section.rolled]

    @lazy
    def sides(self) -> list[list[tuple[fmpq, fmpq]]]:
        """By row, and by limit."""
        trials = map(self.posed.with_section, self.shapes)
        return [[limit_sides(trial, limit) for limit in self.limits] for trial in trials]

    def meets(self, row: int, limit: int) -> bool:
        lesser, greater = self.sides[row][limit]
        return lesser <= greater + abs(greater) * SAME

    def lightest_of(self, rows: list[int]) -> list[int]:
        return [row for row in rows if self.weights[row] == min(self.weights[each] for each in rows)]

    @lazy
    def lightest(self) -> list[int]:
        """More than one row where weights tie."""
        if len(self.posed.beam.ordering.samples) > 1:
            raise InputError("design: a shape can be chosen only for numbers; give each symbol a value")
        rows = [row for row in range(len(self.shapes)) if all(self.meets(row, limit) for limit in self.limits)]
        if not rows:
            raise InputError("design: none of the shapes in `among` meets all the limits; add a stronger one")
        lightest = self.lightest_of(rows)
        for row, limit in product(lightest, self.limits):
            check_sign(self.posed, limit, self.sides[row][limit])
        return lightest

    def excesses(self, row: int) -> list[float]:
        return [excess(*sides) for sides in self.sides[row]]

    def governing(self) -> list[int]:
        """The limit that the lightest shape comes nearest to."""
        nearest = (max(self.limits, key=self.excesses(row).__getitem__) for row in self.lightest)
        return list(dict.fromkeys(nearest))
