"""How many figures each number needs, for every line to come out right on a calculator.

Numbers are exact until they are printed. Where large terms nearly cancel, five figures of each would not give five of
their sum. So the lines are tried from the last to the first with their numbers as printed, and a number gains figures
until the line that uses it is right to within one unit of the last figure shown. A number looks the same everywhere.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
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
    walk,
)
from hwgen.equations.writing import Figures, shown_digits
from hwgen.exact.numeric import approximate
from hwgen.notation.numbers import ANSWER_DIGITS, WORKING_DIGITS

_MANY_FIGURES, _MOST_FIGURES, _MOST_PASSES, _WITHIN = 7, 14, 6, 0.98
_SAME_ROUNDING = 0.499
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
        for number in walk(result):
            if type(number) is Number and math.isclose(abs(self.number(number)), size, rel_tol=1e-9):
                shown = len(shown_digits(number, self.figures)[0].lstrip("-").replace(".", "").strip("0"))
                is_shared = number.figures and not number.is_final
                figures = max(shown, self.figures[abs(number.near)] if is_shared else figures)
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


class _Claim(NamedTuple):
    """That one expression works out as another. With unknowns in them, it holds for each coefficient."""

    source: Expr
    result: Expr
    sources: _Contents
    results: _Contents
    restated: Sequence[Expr]
    """The sides that show the result."""
    subject: str = ""
    """The unknown for which `source`, set to zero, is solved."""

    def figures(self, calculator: _Calculator) -> list[int]:
        return [calculator.figures[size] for each in (self.sources, self.results) for size in each.rounded]

    def misses(self, calculator: _Calculator) -> list[float]:
        """For each coefficient, in units of its last figure in the result."""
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
                yield _Claim(line.sides[index], line.sides[target], sources, contents[target], line.sides[target:])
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
            yield _Claim(source, result, sources, results, then.sides[1:], subject.latex)
    elif (results := _Contents.of(*then.sides)).names == sources.names and "x" not in sources.names:
        yield _Claim(source, then.sides[0] - then.sides[1], sources, results, then.sides)


def _numbers(line: Line) -> Iterator[Number]:
    yield from (each for side in line.sides for each in walk(side) if type(each) is Number)
    for other in line.then, line.beside:
        yield from _numbers(other) if other else ()


def _round_long_results(lines: Sequence[Line]) -> None:
    """An exact result of six figures that comes from rounded numbers would make them longer too, so it is rounded."""
    seen, sizes = set[float](), set[float]()
    for line in lines:
        numbers = list(_numbers(line))
        is_from_rounded = any(each.figures for each in numbers)
        last = line
        while last.then:
            last = last.then
        is_named = type(last.sides[0]) is Symbol and _is_result(last.sides[-1])
        results = {abs(each.near) for each in walk(last.sides[-1]) if type(each) is Number} if is_named else set()
        for number in numbers:
            size = abs(number.near)
            if not number.figures and not size.is_integer():
                if is_from_rounded and size in results - seen and float(f"{size:.{WORKING_DIGITS}g}") != size:
                    sizes.add(size)
                number.figures = WORKING_DIGITS if size in sizes else None
            seen.add(size)


def _avoid_double_rounding(answers: Iterable[float], figures: dict[float, int]) -> None:
    """52.3945 must not be shown as 52.395 and then boxed as 52.39."""
    mantissas = {f"{abs(answer):.9e}"[:10] for answer in answers}
    for size in (size for size in figures if f"{size:.9e}"[:10] in mantissas and figures[size] > ANSWER_DIGITS):
        digits = f"{size:.14e}".replace(".", "")
        while figures[size] < _MANY_FIGURES and digits[ANSWER_DIGITS] == "4" and _ends_in_a_half(size, figures[size]):
            figures[size] += 1


def _ends_in_a_half(size: float, figures: int) -> bool:
    return f"{size:.{figures - 1}e}".replace(".", "")[ANSWER_DIGITS:figures].rstrip("0") == "5"


def figures_for(lines: Iterable[Line], answers: Iterable[float] = ()) -> Figures:
    """`answers` are what will be boxed, in any metric unit."""
    calculator, lines = _Calculator(), list(lines)
    _round_long_results(lines)
    claims = [claim for line in lines for claim in _claims(line, calculator)]
    _avoid_double_rounding(answers, calculator.figures)
    fewest, looping = dict(calculator.figures), _settle(claims, calculator)
    for _ in range(_MOST_PASSES):
        # A number that is found again, from others that were found from it, would gain figures for ever.
        if (repeat := _last_repeat(claims, looping)) is None:
            break
        for number in (each for side in repeat.restated for each in walk(side) if type(each) is Number):
            number.is_final = True
        calculator.figures = dict(fewest)
        looping = _settle(claims, calculator)
    if costly := [size for claim in claims if _is_costly(claim, calculator.figures) for size in claim.results.rounded]:
        calculator.figures = fewest | dict.fromkeys(costly, ANSWER_DIGITS)
        _settle(claims, calculator)
    return calculator.figures


def _is_costly(claim: _Claim, figures: Figures) -> bool:
    """Whether its terms so nearly cancel that one figure fewer in its result is the better bargain."""
    needed = max(map(figures.__getitem__, claim.sources.rounded))
    return needed >= _MANY_FIGURES and all(figures[size] == WORKING_DIGITS for size in claim.results.rounded)


def _last_repeat(claims: Sequence[_Claim], looping: Sequence[_Claim]) -> _Claim | None:
    """Of those that still need more figures, one whose result an earlier line has used."""
    used, found = set[float](), None
    for claim in claims if looping else ():
        if not used.isdisjoint(claim.results.rounded) and any(claim is each for each in looping):
            found = claim
        used |= claim.sources.rounded.keys() - claim.results.rounded.keys()
    return found


def _settle(claims: Sequence[_Claim], calculator: _Calculator) -> list[_Claim]:
    """Returns those that added figures pass after pass."""
    additions, checked = Counter[int](), dict[int, list[int]]()
    for _ in range(_MOST_PASSES):
        so_far = additions.total()
        for number, claim in reversed(list(enumerate(claims))):
            if checked.get(number) != (before := claim.figures(calculator)):
                with suppress(ArithmeticError, ValueError):  # Beyond floating point. Its numbers keep their figures.
                    _make_true(claim, calculator)
                checked[number] = claim.figures(calculator)
                additions[number] += checked[number] != before
        if additions.total() == so_far:
            break
    return [claims[number] for number, count in additions.items() if count > 2]


def _is_plain_sum(expression: Expr) -> bool:
    return all(type(each) in (Number, Sum, Negative) for each in walk(expression))


def _make_true(claim: _Claim, calculator: _Calculator) -> None:
    def harm(size: float) -> float:
        """What the rounding of one number does to the result."""
        calculator.unrounded = size
        try:
            return max(abs(a - b) for a, b in zip(misses, claim.misses(calculator), strict=True))
        finally:
            calculator.unrounded = 0.0

    # An answer should round as it does on a calculator, unless that takes many more figures.
    is_answer = ANSWER_DIGITS in (calculator.figures[size] for size in claim.results.rounded) and not claim.subject
    # So should a plain sum, which a reader checks at a glance.
    is_answer = is_answer or (not claim.subject and _is_plain_sum(claim.source))
    while True:
        misses = claim.misses(calculator)
        worst = max(map(abs, misses), default=0)
        if worst <= (_SAME_ROUNDING if is_answer else _WITHIN):
            return
        most = _MOST_FIGURES if worst > _WITHIN else _MANY_FIGURES - 1
        sizes = (size for size in claim.sources.rounded if size not in claim.results.rounded)
        harms = {size: harm(size) for size in sizes if calculator.figures[size] < most}
        # A miss that no rounding causes must not lengthen every number.
        if max(harms.values(), default=0) < 0.02:
            return
        calculator.figures[max(harms, key=harms.__getitem__)] += 1
