"""What a line of working claims, and by how much it misses on a calculator, from its numbers as printed."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from hwgen.equations.line import Line
from hwgen.equations.tree import (
    Between,
    Call,
    Expr,
    Integral,
    Negative,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    Symbol,
    WithUnit,
    has_rounded,
    walk,
)
from hwgen.equations.writing import shown_digits
from hwgen.exact.numeric import approximate
from hwgen.notation.numbers import ANSWER_DIGITS, WORKING_DIGITS

_FUNCTIONS: dict[str, Callable[..., float]] = {"abs": abs, "ln": math.log, "min": min, "max": max}
_GAUSS = [(0.1834346424956498, 0.362683783378362), (0.525532409916329, 0.3137066458778873)]
_GAUSS += [(0.7966664774136267, 0.2223810344533745), (0.9602898564975363, 0.1012285362903763)]


class Calculator:
    """Works a tree out in floating point, from its numbers as they are printed."""

    def __init__(self) -> None:
        self.figures: dict[float, int] = {}
        self.unrounded = 0.0
        """The size of one number that is to be taken in full."""
        self.counts_units = False
        self.to_the_figure = {"answers", "sums"}
        """What must round as it does on a calculator, and not just come within a unit."""
        self.derived: set[float] = set()
        """Sizes that come from rounded numbers. A figure more in one of them may lengthen those too."""
        self.known_misses: dict[tuple[float, ...], list[float]] = {}
        """The search for short numbers tries a claim with the same figures again and again."""

    def number(self, number: Number) -> float:
        if number.figures is None or abs(number.near) == self.unrounded:
            return number.near
        digits, exponent = shown_digits(number, self.figures)
        return float(f"{digits}e{exponent}") if exponent else float(digits)

    def value(self, expression: Expr, at: Mapping[str, float]) -> float:
        if type(expression) is Number:  # The two commonest kinds are spared the slower `match`.
            return self.number(expression)
        if type(expression) is Product:
            return math.prod([self.value(factor, at) for factor in expression.factors])
        match expression:
            case Sum(terms):
                return sum([self.value(term, at) for term in terms])
            case Symbol(name):
                return math.pi if name == r"\pi" else at[name]
            case Quotient(top, bottom):
                return self.value(top, at) / self.value(bottom, at)
            case Power(base, exponent):
                return math.pow(self.value(base, at), self.value(exponent, at))
            case Negative(inner):
                return -self.value(inner, at)
            case WithUnit(amount, unit):
                return self.value(amount, at) * (float(approximate(unit.factor)) if self.counts_units else 1)
            case Call(name, arguments):
                return (_FUNCTIONS.get(name) or getattr(math, name))(*(self.value(each, at) for each in arguments))
            case Between(body, variable, lower, upper):
                first, last = (self.value(body, {**at, variable: self.value(end, at)}) for end in (lower, upper))
                return last - first
            case Integral(body, variable, lower, upper):
                start, half = self.value(lower, at), (self.value(upper, at) - self.value(lower, at)) / 2
                points = ((start + half * (1 + side * x), weight) for x, weight in _GAUSS for side in (-1, 1))
                return half * sum(weight * self.value(body, {**at, variable: x}) for x, weight in points)
        return self.value(expression.parts()[0], at)

    def last_place(self, size: float, result: Expr) -> float:
        """One unit of the last figure that the number of this size in a result is shown to."""
        figures = WORKING_DIGITS
        for number in (result,) if type(result) is Number else walk(result):
            if type(number) is Number and math.isclose(abs(self.number(number)), size, rel_tol=1e-9):
                # A result such as 8.75 claims no more than the four figures of an answer. Whole noughts count.
                digits = shown_digits(number, self.figures)[0].lstrip("-").replace(".", "").lstrip("0")
                most = self.figures[abs(number.near)] if number.figures and not number.is_final else WORKING_DIGITS
                figures = max(len(digits.rstrip("0")), min(len(digits), most), ANSWER_DIGITS)
        return 10.0 ** (math.floor(math.log10(size)) + 1 - figures)


class _Contents(NamedTuple):
    """What a side holds."""

    rounded: dict[float, int]
    names: frozenset[str]
    has_units: bool

    @staticmethod
    def of(*sides: Expr) -> "_Contents":
        rounded, names, bound, has_units = dict[float, int](), set[str](), {r"\pi"}, False
        waiting = list(sides)
        for each in waiting:
            if type(each) is Number:
                if each.figures:
                    rounded[abs(each.near)] = each.figures
            elif type(each) is Symbol:
                names.add(each.latex)
            else:
                waiting += each.parts()
                has_units |= type(each) is WithUnit
                if type(each) is Integral or type(each) is Between:
                    bound.add(each.variable)
        return _Contents(rounded, frozenset(names - bound), has_units)


class Claim(NamedTuple):
    """That one expression works out as another. With unknowns in them, it holds for each coefficient."""

    source: Expr
    result: Expr
    sources: _Contents
    results: _Contents
    restated: Sequence[Expr]
    """The sides that show the result."""
    subject: str = ""
    """The unknown for which `source`, set to zero, is solved."""

    def figures(self, calculator: Calculator) -> list[int]:
        return [calculator.figures[size] for each in (self.sources, self.results) for size in each.rounded]

    def misses(self, calculator: Calculator) -> list[float]:
        """For each coefficient, in units of its last figure in the result."""
        key = id(self), calculator.unrounded, *self.figures(calculator)
        if key not in calculator.known_misses:
            calculator.known_misses[key] = self._misses(calculator)
        return calculator.known_misses[key]

    def _misses(self, calculator: Calculator) -> list[float]:
        calculator.counts_units = self.sources.has_units and self.results.has_units
        worked, shown = self._coefficients(calculator)
        if not self.subject and len(shown) > 1 and worked[1]:
            # The tidied equation may have had its signs changed, or have been scaled.
            multiple = shown[1] / worked[1]
            multiple = math.copysign(1, multiple) if math.isclose(abs(multiple), 1, rel_tol=0.01) else multiple
            worked = [each * multiple for each in worked]
        scale = 1.0
        if calculator.counts_units and type(self.result) is WithUnit:
            scale = float(approximate(self.result.unit.factor))
        pairs = zip(worked, shown, strict=True)
        return [(a - b) / scale / calculator.last_place(abs(b) / scale, self.result) for a, b in pairs if b]

    def _coefficients(self, calculator: Calculator) -> list[list[float]]:
        origin = dict.fromkeys(sorted(self.results.names), 0.0)  # A set's order changes from run to run.
        points = [origin, *(origin | {name: 1.0} for name in origin)]
        shown = [calculator.value(self.result, point) for point in points]
        if self.subject:
            worked = [self._newton_step(calculator, point, near) for point, near in zip(points, shown, strict=True)]
        else:
            worked = [calculator.value(self.source, point) for point in points]
        return [[first, *(each - first for each in others)] for first, *others in (worked, shown)]

    def _newton_step(self, calculator: Calculator, point: dict[str, float], near: float) -> float:
        step = abs(near) * 1e-4 or 1.0
        here, there = (calculator.value(self.source, point | {self.subject: x}) for x in (near, near + step))
        return near - here * step / (there - here)


def is_result(side: Expr) -> bool:
    return type(side.amount if type(side) is WithUnit else side) is Number


def claims_of(line: Line, calculator: Calculator) -> Iterator[Claim]:
    contents = [_Contents.of(side) for side in line.sides]
    for each in contents:
        for size, figures in each.rounded.items():
            calculator.figures[size] = max(figures, calculator.figures.get(size, 0))
    if line.then and len(line.sides) == 2:
        yield from _consequence(line, line.then)
    elif line.relation in "=≈":
        last = len(line.sides) - 1
        for index, sources in enumerate(contents[:last]):
            target = next((n for n in range(index + 1, last) if is_result(line.sides[n])), last)
            if sources.rounded and sources.names == contents[target].names and "x" not in sources.names:
                yield Claim(line.sides[index], line.sides[target], sources, contents[target], line.sides[target:])
                if not sources.names and not contents[index + 1].names:
                    yield from _term_by_term(line.sides[index], line.sides[index + 1], calculator)
    for other in line.then, line.beside:
        yield from claims_of(other, calculator) if other else ()


def _term_by_term(before: Expr, after: Expr, calculator: Calculator) -> Iterator[Claim]:
    """Where each term of a sum is worked out before they are added."""
    if type(before) is Sum and type(after) is Sum and len(before.terms) == len(after.terms):
        for source, result in zip(before.terms, after.terms, strict=True):
            number = result.inner if type(result) is Negative else result
            if type(number) is Number and number.figures and source != result and has_rounded(source):
                with suppress(ArithmeticError, ValueError):
                    if math.isclose(calculator.value(source, {}), calculator.value(result, {}), rel_tol=0.01):
                        yield Claim(source, result, _Contents.of(source), _Contents.of(number), [result])


def _consequence(equation: Line, then: Line) -> Iterator[Claim]:
    sources, source = _Contents.of(*equation.sides), equation.sides[0] - equation.sides[1]
    if not sources.rounded:
        return
    subject = then.sides[0]
    if type(subject) is Symbol:
        result = next((side for side in then.sides[1:] if is_result(side)), then.sides[-1])
        results = _Contents.of(result)
        if sources.names <= results.names | {subject.latex}:
            yield Claim(source, result, sources, results, then.sides[1:], subject.latex)
    elif (results := _Contents.of(*then.sides)).names == sources.names and "x" not in sources.names:
        yield Claim(source, then.sides[0] - then.sides[1], sources, results, then.sides)
