"""The least and the greatest value of a design's unknown.

The problem is solved at values across the range. Where a limit passes from failing to holding, that bracket is narrowed
and its root is named exactly if there is a closed form. A closed form counts only if it lies in the bracket.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from flint import fmpq

from hwgen.errors import InputError, listing, located
from hwgen.exact.formula import Formula, Scalar, X, substitute, symbols_in
from hwgen.exact.functions import decimal
from hwgen.exact.lazy import lazy
from hwgen.exact.numeric import approximate
from hwgen.exact.ordering import NUMBERS, Ordering
from hwgen.exact.roots import closed_form_near, refined_zero
from hwgen.exact.searching import as_rational, peak_between, zero_by_floats
from hwgen.notation.numbers import number_text
from hwgen.problems.limits import check_sign, excess, limit_sides
from hwgen.section.geometry import check_geometry

if TYPE_CHECKING:
    from hwgen.problems.posed import Posed

_STEPS_BY_RATIO, _STEPS_BY_AMOUNT, _HALVINGS = 12, 6, 24
_BRACKET = 1e-10
"""As a share of the root: how well floats place it."""
_WIDEST = 1e-9, 1e9
_TINY_SHARES = 1e-13, 1e-18
"""Of the upper end, for a range that runs from zero to far beyond the answer."""
_AROUND = 1 / 30, 1 / 3, 1.001, 3, 30


class Bound(NamedTuple):
    """A value of the unknown at which one limit is just met."""

    near: float
    limit: int
    name: str
    """`least` if the limit holds above it, and `greatest` if below."""


class Search:
    """Any other symbols take their typical values, until a root is named."""

    def __init__(self, posed: Posed) -> None:
        assert posed.design and posed.design.unknown
        self.posed, self.design, self.unknown = posed, posed.design, posed.design.unknown
        self._others = {k: v for k, v in posed.beam.ordering.samples[0].items() if k != self.unknown.name}
        self._trials: dict[fmpq, Posed | None] = {}
        self._excesses: dict[tuple[int, float], float | None] = {}
        self._bounds: dict[int, list[Bound]] = {}
        self._exact: dict[Bound, Scalar] = {}
        self._faults: list[InputError] = []

    def trial(self, value: fmpq) -> Posed | None:
        """The problem in numbers. None if it cannot be made with that value, as when a load falls off the beam."""
        if value not in self._trials:
            try:
                trial = self.posed.substituted({**self._others, self.unknown.name: value}, NUMBERS)
                if trial.section:
                    with located("cross_section"):
                        check_geometry(trial.section, {})
                self._trials[value] = trial if trial.solution else None
            except (InputError, ZeroDivisionError) as error:
                self._faults += [error] if isinstance(error, InputError) else []
                self._trials[value] = None
        return self._trials[value]

    def sides(self, limit: int, value: fmpq) -> tuple[fmpq, fmpq] | None:
        trial = self.trial(value)
        try:
            return limit_sides(trial, limit) if trial else None
        except InputError as error:
            self._faults.append(error)
            return None

    def _excess(self, limit: int, value: float) -> float | None:
        if (limit, value) not in self._excesses:
            sides = self.sides(limit, as_rational(value))
            self._excesses[limit, value] = None if sides is None else excess(*sides)
        return self._excesses[limit, value]

    @lazy
    def _is_symbolic(self) -> bool:
        return len(self.posed.beam.ordering.samples) > 1

    @lazy
    def _ends(self) -> tuple[float, float]:
        low, high = (float(approximate(end, self._others)) for end in (self.unknown.low, self.unknown.high))
        return low, high

    def _spread(self, low: float, high: float) -> set[float]:
        """Over a little more than that range, so that a root on an end is inside."""
        tiniest = {high * share for share in _TINY_SHARES if high * share > low}
        low, high = max(low, high * _WIDEST[0]) * (1 - 10 * _BRACKET), high * (1 + 10 * _BRACKET)
        values = {low * (high / low) ** (n / _STEPS_BY_RATIO) for n in range(1, _STEPS_BY_RATIO)}
        values |= {low + (high - low) * n / _STEPS_BY_AMOUNT for n in range(1, _STEPS_BY_AMOUNT)}
        return values | tiniest | {low, high}

    def _first_values(self) -> set[float]:
        if self.design.near and self.posed.is_supposed:
            return {self.design.near * factor for factor in _AROUND}
        values = self._spread(*self._ends)
        if not self._is_symbolic:
            return values
        # The typical values of symbols are arbitrary, so the range may say nothing of where a formula lies.
        excesses = ([self._excess(limit, value) for value in values] for limit in range(len(self.design.limits)))
        is_crossed = all(len({over > 0 for over in each if over is not None}) == 2 for each in excesses)
        return values if is_crossed and symbols_in(self.unknown.low, self.unknown.high) else self._spread(*_WIDEST)

    @lazy
    def _values(self) -> list[float]:
        """Those that are tried first. They reach to the edges of what can be made."""
        values = self._first_values()
        for pair in pairwise(sorted(values)):
            good, bad = sorted(pair, key=lambda value: self.trial(as_rational(value)) is None)
            if self.trial(as_rational(good)) and not self.trial(as_rational(bad)):
                for _ in range(_HALVINGS):
                    middle = (good + bad) / 2
                    good, bad = (middle, bad) if self.trial(as_rational(middle)) else (good, middle)
                values.add(good)
        return sorted(values)

    def _points(self, limit: int) -> list[tuple[float, float]]:
        """Values with their excess over the limit."""
        points = [(value, over) for value in self._values if (over := self._excess(limit, value)) is not None]
        if not points:
            raise self._faults[-1] if self._faults else InputError("design: it divides by zero")
        return points

    def bounds(self, limit: int) -> list[Bound]:
        if limit not in self._bounds:
            points = self._points(limit)
            points = sorted([*points, *self._narrow_gaps(limit, points)])
            self._bounds[limit] = [
                Bound(self._root(limit, first, last), limit, "least" if first[1] > 0 else "greatest")
                for first, last in pairwise(points)
                if (first[1] > 0) != (last[1] > 0)
            ]
        return self._bounds[limit]

    def _narrow_gaps(self, limit: int, points: list[tuple[float, float]]) -> Iterator[tuple[float, float]]:
        """Where the excess turns back between two values tried, it may have changed sign unseen."""
        for before, (_, over), after in zip(points, points[1:], points[2:], strict=False):
            sense = -1 if over > 0 else 1
            if sense * over >= max(sense * before[1], sense * after[1]) and abs(before[1] + after[1] - 2 * over) > 1e-9:

                def height(value: fmpq, sense: int = sense, otherwise: float = over) -> fmpq:
                    found = self._excess(limit, float(value))
                    return as_rational(sense * (otherwise if found is None else found))

                place, peak = peak_between(height, as_rational(before[0]), as_rational(after[0]), 20)
                yield float(place), sense * float(peak)

    def _root(self, limit: int, first: tuple[float, float], last: tuple[float, float]) -> float:
        def over(logarithm: float) -> float:
            found = self._excess(limit, math.exp(logarithm))
            if found is None:
                raise InputError(
                    f"design: the problem cannot be made near {self._text(math.exp(logarithm))}; narrow `between`"
                )
            return found

        # Against the logarithm of the unknown, the excess of a power law is a straight line.
        return math.exp(zero_by_floats(over, (math.log(first[0]), first[1]), (math.log(last[0]), last[1])))

    def _holds(self, limit: int, value: float) -> bool:
        over = self._excess(limit, value)
        return over is not None and over <= 10 * _BRACKET

    def bound(self, name: str, only: int | None = None) -> Bound:
        """Under one limit, or under all of them."""
        limits = range(len(self.design.limits)) if only is None else [only]
        end = self._points(limits[0])[0 if name == "least" else -1][0]
        if all(self._holds(limit, end) for limit in limits) and not self._is_root(limits, end):
            self._check_signs(limits, end)
            raise InputError(self._why_unbounded(name, list(limits), end))
        found = sorted((each for limit in limits for each in self.bounds(limit)), reverse=name == "greatest")
        for each in found:
            if each.name == name and all(self._holds(limit, each.near) for limit in limits if limit != each.limit):
                self._check_signs(limits, each.near)
                return each
        raise InputError(self._why_unmet(list(limits)))

    def _check_signs(self, limits: range | list[int], value: float) -> None:
        for limit in limits:
            if sides := self.sides(limit, as_rational(value)):
                check_sign(self.posed, limit, sides)

    def check_rounded(self, value: Scalar, only: int | None) -> None:
        """A size that is rounded away from one limit may run into another."""
        number = float(approximate(value))
        for limit in range(len(self.design.limits)) if only is None else [only]:
            if number and not self._holds(limit, number):
                raise InputError(
                    f"rounded to {self._text(number, False)}, it would not meet limit {limit + 1}"
                    f" `{self.design.limits[limit].text}`; round to the safe side, or in finer steps"
                )

    def _why_unbounded(self, name: str, limits: list[int], end: float) -> str:
        subject = "all the limits hold" if len(limits) > 1 else f"limit {limits[0] + 1} holds"
        side, other = ("below", "greatest") if name == "least" else ("above", "least")
        is_at_zero = name == "least" and end < self._ends[1] * _WIDEST[0]
        where = f"for any {'small' if name == 'least' else 'large'} value"
        where = where if self._is_symbolic or is_at_zero else f"even at {self._text(end)}"
        remedy = f"ask for `{other}`, or widen `between`"
        inner = sorted(each for limit in limits for each in self.bounds(limit))
        if inner and (inner[0].name, inner[-1].name) == ("greatest", "least") and not self._is_symbolic:
            remedy = (
                f"a limit fails only from {self._text(inner[0].near)} to {self._text(inner[-1].near)}, so let `between`"
                f" {'start' if name == 'least' else 'end'} inside that stretch"
            )
        return f"{subject} {where}, so nothing bounds `{self.unknown.name}` from {side}; {remedy}"

    def _is_root(self, limits: range | list[int], value: float) -> bool:
        return any(math.isclose(each.near, value, rel_tol=100 * _BRACKET) for n in limits for each in self.bounds(n))

    def _why_unmet(self, limits: list[int]) -> str:
        if self._is_symbolic:
            return "whether the limits can be met depends on the values of the symbols; give numbers"
        where = f"from {self._text(self._ends[0])} to {self._text(self._ends[1])}"
        for limit in limits:
            if not self.bounds(limit) and self._points(limit)[0][1] > 0:
                text = self.design.limits[limit].text
                return f"limit {limit + 1} `{text}` cannot be met anywhere {where}; widen `between`, or ease the limit"
        needs = (
            f"limit {each.limit + 1} needs at {'least' if each.name == 'least' else 'most'}"
            f" {self._text(each.near, False)}"
            for limit in limits
            for each in self.bounds(limit)
        )
        return f"the limits cannot all be met at once {where}: {listing(needs)}; ease one of them"

    def _text(self, value: float, named: bool = True) -> str:
        unit = self.unknown.unit
        number = number_text(approximate(self.posed.as_asked(as_rational(value), unit, False)), 4)
        return f"{f'{self.unknown.name} = ' if named else ''}{number} {unit.name}".strip()

    def value(self, name: str, only: int | None = None) -> Scalar:
        bound = self.bound(name, only)
        value = self.exact(bound)
        if only is None and self._is_symbolic:
            self._check_it_always_governs(bound)
        return value

    def _check_it_always_governs(self, bound: Bound) -> None:
        ordering = self.posed.beam.ordering
        for limit in range(len(self.design.limits)):
            if limit != bound.limit:
                gap = substitute(self.gap(limit, self.posed), {self.unknown.name: self.exact(bound)})
                if ordering.sign(gap) is None:
                    raise InputError(
                        f"which limit governs depends on the values of the symbols; ask for {bound.name}(1),"
                        f" {bound.name}(2) and so on, or give numbers"
                    )

    def direction(self) -> str:
        """`least` or `greatest`, where the limits bound the unknown on only one side."""
        names, faults = [], []
        for name in "least", "greatest":
            try:
                names.append(self.bound(name).name)
            except InputError as error:
                faults.append(error)
        if len(names) == 2:
            raise InputError(
                "the limits bound the unknown on both sides; write governing(least) or governing(greatest)"
            )
        if not names:
            raise faults[0]
        return names[0]

    def governing(self, name: str = "") -> list[int]:
        """More than one where they tie."""
        bound = self.bound(name or self.direction())
        if self._is_symbolic:
            self._check_it_always_governs(bound)
        return [limit for limit in range(len(self.design.limits)) if self._is_root([limit], bound.near)]

    def gap(self, limit: int, posed: Posed) -> Scalar:
        """By how much a limit is exceeded, as a formula."""
        finder, (_, lesser, greater) = posed.finder(), self.design.limits[limit]
        return finder.find(lesser).value - finder.find(greater).value

    def exact(self, bound: Bound) -> Scalar:
        if self.design.near and self.posed.is_supposed:
            return as_rational(bound.near)
        if bound not in self._exact:
            self._exact[bound] = self._closed_form(bound) or self._by_bracket(bound)
        return self._exact[bound]

    def posed_near(self, value: float) -> Posed:
        """Still in the unknown, with places in the order that they have at that value."""
        if self._is_symbolic:
            return self.posed
        sample = {**self._others, self.unknown.name: as_rational(value * (1 + _BRACKET / 7))}
        return self.posed.with_beam(self.posed.beam._replace(ordering=Ordering([sample])))

    def _closed_form(self, bound: Bound) -> Scalar | None:
        with suppress(InputError, ZeroDivisionError):
            gap = substitute(self.gap(bound.limit, self.posed_near(bound.near)), {self.unknown.name: X})
            if isinstance(gap, Formula):
                return closed_form_near(gap, as_rational(bound.near), self._others, 100 * _BRACKET)
        return None

    def _by_bracket(self, bound: Bound) -> Scalar:
        if self._others:
            raise InputError(
                f"limit {bound.limit + 1} gives no one formula for `{self.unknown.name}`, since it has no"
                " closed form or"
                " the place of the largest value depends on the symbols; name a place in the limit, or give numbers"
            )

        def gap(value: fmpq) -> fmpq:
            lesser, greater = self.sides(bound.limit, value) or (fmpq(1), fmpq(0))
            return lesser - greater

        low, high = (as_rational(bound.near * (1 + side * 100 * _BRACKET)) for side in (-1, 1))
        if gap(low) * gap(high) > 0:
            raise InputError(f"limit {bound.limit + 1} only touches its bound at {self._text(bound.near)}; ease it")
        return decimal(refined_zero(gap, (low, gap(low)), (high, gap(high))))

    def typical(self) -> float:
        """The answer if there is one, or else a value for which the problem can be drawn."""
        for name in "least", "greatest":
            with suppress(InputError):
                return self.bound(name).near
        bounds = [each for limit in range(len(self.design.limits)) for each in self.bounds(limit)]
        points = self._points(0)
        return bounds[0].near if bounds else points[len(points) // 2][0]

    def settled(self) -> Posed:
        """The problem as it is at its answer, which keeps what has been found here."""
        value = self.typical()
        posed = replace(self.posed_near(value), design=self.design._replace(near=value))
        posed.__dict__["search"] = self
        return posed
