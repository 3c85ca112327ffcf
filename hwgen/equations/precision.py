"""How many figures each number needs, for every line to come out right on a calculator.

Numbers are exact until they are printed. Where large terms nearly cancel, five figures of each would not give five of
their sum. So the lines are tried from the last to the first with their numbers as printed, and a number gains figures
until the line that uses it is right to within one unit of the last figure shown. A number looks the same everywhere.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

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
    walk,
)
from hwgen.equations.writing import Figures, shown_digits
from hwgen.exact.numeric import approximate
from hwgen.notation.numbers import WORKING_DIGITS

_MOST_FIGURES, _MOST_PASSES, _WITHIN = 14, 6, 0.98
_FUNCTIONS: dict[str, Callable[..., float]] = {"abs": abs, "ln": math.log, "min": min, "max": max}
_GAUSS = [(0.1834346424956498, 0.362683783378362), (0.525532409916329, 0.3137066458778873)]
_GAUSS += [(0.7966664774136267, 0.2223810344533745), (0.9602898564975363, 0.1012285362903763)]


class _Calculator:
    """Works a tree out in floating point, from its numbers as they are printed."""

    def __init__(self) -> None:
        self.figures: dict[float, int] = {}
        self.unrounded = 0.0
        """The size of one number that is to be taken in full."""
        self.counts_units = False
        self._printed: dict[tuple[float, int], float] = {}

    def number(self, number: Number) -> float:
        value = float(approximate(number.value))
        if number.figures is None or abs(value) == self.unrounded:
            return value
        key = value, number.figures if number.is_final else self.figures[abs(value)]
        if key not in self._printed:
            self._printed[key] = float("{}e{}".format(*shown_digits(number, self.figures)))
        return self._printed[key]

    def value(self, expression: Expr, at: Mapping[str, float]) -> float:
        match expression:
            case Number():
                return self.number(expression)
            case Product(factors):
                return math.prod([self.value(factor, at) for factor in factors])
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
        for number in walk(result):
            if type(number) is Number and math.isclose(abs(self.number(number)), size, rel_tol=1e-9):
                shown = len(shown_digits(number, self.figures)[0].lstrip("-").replace(".", "").strip("0"))
                is_shared = number.figures and not number.is_final
                figures = max(shown, self.figures[abs(float(approximate(number.value)))] if is_shared else figures)
        return 10.0 ** (math.floor(math.log10(size)) + 1 - figures)


@dataclass(frozen=True)
class _Contents:
    """What a side holds."""

    rounded: dict[float, int]
    names: frozenset[str]
    has_units: bool

    @staticmethod
    def of(*sides: Expr) -> "_Contents":
        rounded, names, bound, has_units = dict[float, int](), set[str](), {r"\pi"}, False
        for each in (each for side in sides for each in walk(side)):
            if type(each) is Number:
                if each.figures:
                    rounded[abs(float(approximate(each.value)))] = each.figures
            elif type(each) is Symbol:
                names.add(each.latex)
            elif isinstance(each, Integral | Between):
                bound.add(each.variable)
            elif type(each) is WithUnit:
                has_units = True
        return _Contents(rounded, frozenset(names - bound), has_units)


@dataclass(frozen=True)
class _Claim:
    """That one expression works out as another. With unknowns in them, it holds for each coefficient."""

    source: Expr
    result: Expr
    sources: _Contents
    results: _Contents
    subject: str = ""
    """The unknown for which `source`, set to zero, is solved."""

    def misses(self, calculator: _Calculator) -> list[float]:
        """For each coefficient, in units of its last figure in the result."""
        calculator.counts_units = self.sources.has_units and self.results.has_units
        worked, shown = self._coefficients(calculator)
        if not self.subject and len(shown) > 1 and worked[1]:
            # The tidied equation may have had its signs changed, or its fractions cleared.
            multiple = round(shown[1] / worked[1]) or 1
            worked = [each * multiple for each in worked]
        scale = 1.0
        if calculator.counts_units and type(self.result) is WithUnit:
            scale = float(approximate(self.result.unit.factor))
        pairs = zip(worked, shown, strict=True)
        return [(a - b) / scale / calculator.last_place(abs(b) / scale, self.result) for a, b in pairs if b]

    def _coefficients(self, calculator: _Calculator) -> list[list[float]]:
        origin = dict.fromkeys(self.results.names, 0.0)
        points = [origin, *(origin | {name: 1.0} for name in origin)]
        shown = [calculator.value(self.result, point) for point in points]
        if self.subject:
            worked = [self._newton_step(calculator, point, near) for point, near in zip(points, shown, strict=True)]
        else:
            worked = [calculator.value(self.source, point) for point in points]
        return [[first, *(each - first for each in others)] for first, *others in (worked, shown)]

    def _newton_step(self, calculator: _Calculator, point: dict[str, float], near: float) -> float:
        step = abs(near) * 1e-4 or 1.0
        here, there = (calculator.value(self.source, point | {self.subject: x}) for x in (near, near + step))
        return near - here * step / (there - here)


def _is_result(side: Expr) -> bool:
    return type(side.amount if type(side) is WithUnit else side) is Number


def _claims(line: Line, calculator: _Calculator) -> Iterator[_Claim]:
    contents = [_Contents.of(side) for side in line.sides]
    for each in contents:
        for size, figures in each.rounded.items():
            calculator.figures[size] = max(figures, calculator.figures.get(size, 0))
    if line.then and len(line.sides) == 2:
        yield from _consequence(line, line.then)
    elif line.relation in "=≈":
        last = len(line.sides) - 1
        for index, sources in enumerate(contents[:last]):
            target = next((n for n in range(index + 1, last) if _is_result(line.sides[n])), last)
            if sources.rounded and sources.names == contents[target].names and "x" not in sources.names:
                yield _Claim(line.sides[index], line.sides[target], sources, contents[target])
    for other in line.then, line.beside:
        yield from _claims(other, calculator) if other else ()


def _consequence(equation: Line, then: Line) -> Iterator[_Claim]:
    sources, source = _Contents.of(*equation.sides), equation.sides[0] - equation.sides[1]
    if not sources.rounded:
        return
    subject = then.sides[0]
    if type(subject) is Symbol:
        result = next((side for side in then.sides[1:] if _is_result(side)), then.sides[-1])
        results = _Contents.of(result)
        if sources.names <= results.names | {subject.latex}:
            yield _Claim(source, result, sources, results, subject.latex)
    elif (results := _Contents.of(*then.sides)).names == sources.names and "x" not in sources.names:
        yield _Claim(source, then.sides[0] - then.sides[1], sources, results)


def figures_for(lines: Iterable[Line]) -> Figures:
    calculator = _Calculator()
    claims = [claim for line in lines for claim in _claims(line, calculator)]
    fewest = dict(calculator.figures)
    if not _settle(claims, calculator):
        # A number that is found again, from others that were found from it, would gain figures for ever.
        _make_repeats_final(claims)
        calculator.figures = fewest
        _settle(claims, calculator)
    return calculator.figures


def _make_repeats_final(claims: Sequence[_Claim]) -> None:
    used: set[float] = set()
    for claim in claims:
        used |= claim.sources.rounded.keys() - claim.results.rounded.keys()
        for number in walk(claim.result):
            if type(number) is Number and abs(float(approximate(number.value))) in used:
                number.is_final = True


def _settle(claims: Sequence[_Claim], calculator: _Calculator) -> bool:
    """Returns whether the figures came to rest."""
    for _ in range(_MOST_PASSES):
        before = dict(calculator.figures)
        for claim in reversed(claims):
            try:
                _make_true(claim, calculator)
            except (ArithmeticError, ValueError):  # Beyond floating point. Its numbers keep their figures.
                continue
        if calculator.figures == before:
            return max(before.values(), default=0) < _MOST_FIGURES
    return False


def _make_true(claim: _Claim, calculator: _Calculator) -> None:
    def harm(size: float) -> float:
        """What the rounding of one number does to the result."""
        calculator.unrounded = size
        try:
            return max(abs(a - b) for a, b in zip(misses, claim.misses(calculator), strict=True))
        finally:
            calculator.unrounded = 0.0

    while True:
        misses = claim.misses(calculator)
        if all(abs(miss) <= _WITHIN for miss in misses):
            return
        sizes = (size for size in claim.sources.rounded if size not in claim.results.rounded)
        harms = {size: harm(size) for size in sizes if calculator.figures[size] < _MOST_FIGURES}
        # A miss that no rounding causes must not lengthen every number.
        if max(harms.values(), default=0) < 0.02:
            return
        calculator.figures[max(harms, key=harms.__getitem__)] += 1
