"""How many figures each number needs, for every line to come out right on a calculator.

Numbers are exact until they are printed. Where large terms nearly cancel, five figures of each would not give five of
their sum. So the lines are tried from the last to the first with their numbers as printed, and a number gains figures
until the line that uses it is right to within one unit of the last figure shown. A number looks the same everywhere.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from hwgen.equations.claims import Calculator, Claim, claims_of, is_result
from hwgen.equations.line import Line
from hwgen.equations.tree import (
    Expr,
    Negative,
    Number,
    Sum,
    Symbol,
    walk,
)
from hwgen.equations.writing import Figures
from hwgen.notation.numbers import ANSWER_DIGITS, WORKING_DIGITS

_MANY_FIGURES, _MOST_FIGURES, _MOST_PASSES, _WITHIN = 7, 14, 6, 0.98
_SAME_ROUNDING = 0.501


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
        is_named = type(last.sides[0]) is Symbol and is_result(last.sides[-1])
        results = {abs(each.near) for each in walk(last.sides[-1]) if type(each) is Number} if is_named else set()
        for number in numbers:
            size = abs(number.near)
            if not number.figures and not size.is_integer():
                if is_from_rounded and size in results - seen and float(f"{size:.{WORKING_DIGITS}g}") != size:
                    sizes.add(size)
                number.figures = WORKING_DIGITS if size in sizes else None
            seen.add(size)


def _rounded_twice(answers: Iterable[float], figures: Figures) -> list[float]:
    """52.3945 must not be shown as 52.395 and then boxed as 52.39."""
    mantissas = {f"{abs(answer):.9e}"[:10] for answer in answers}
    return [
        size
        for size, count in figures.items()
        if f"{size:.9e}"[:10] in mantissas
        and ANSWER_DIGITS < count < _MANY_FIGURES
        and f"{size:.14e}".replace(".", "")[ANSWER_DIGITS] == "4"
        and _ends_in_a_half(size, count)
    ]


def _ends_in_a_half(size: float, figures: int) -> bool:
    return f"{size:.{figures - 1}e}".replace(".", "")[ANSWER_DIGITS:figures].rstrip("0") == "5"


def figures_for(lines: Iterable[Line], answers: Iterable[float] = ()) -> Figures:
    """`answers` are what will be boxed, in any metric unit."""
    calculator, lines = Calculator(), list(lines)
    _round_long_results(lines)
    claims = [claim for line in lines for claim in claims_of(line, calculator)]
    answers, calculator.derived = list(answers), {size for claim in claims for size in claim.results.rounded}
    calculator.figures |= dict.fromkeys(_rounded_twice(answers, calculator.figures), ANSWER_DIGITS)
    fewest, looping = dict(calculator.figures), _settle(claims, calculator)
    for _ in range(_MOST_PASSES):
        # A number that is found again, from others that were found from it, would gain figures for ever.
        if (repeat := _last_repeat(claims, looping)) is None:
            break
        for number in (each for side in repeat.restated for each in walk(side) if type(each) is Number):
            number.is_final = True
        calculator.figures, calculator.known_misses = dict(fewest), {}
        looping = _settle(claims, calculator)
    _shorten(claims, calculator, fewest)
    if _match_across_units(calculator.figures):
        _settle(claims, calculator)
    while sizes := _rounded_twice(answers, calculator.figures):  # Later lines need more than the box has.
        calculator.figures |= {size: calculator.figures[size] + 1 for size in sizes}
        _settle(claims, calculator)
    return calculator.figures


def _shorten(claims: Sequence[Claim], calculator: Calculator, fewest: dict[float, int]) -> None:
    """Seven figures put a reader off, so a small difference may lose one, or the last figure of a sum be one out.

    To avoid eight, so may that of an answer.
    """
    best = calculator.figures, calculator.to_the_figure
    if not _long_numbers(best[0]):
        return
    few, more = (
        fewest | dict.fromkeys(_costly_results(claims, best[0], needed), ANSWER_DIGITS)
        for needed in (_MANY_FIGURES, _MANY_FIGURES - 1)
    )
    attempts = [(few, best[1]), (fewest, {"answers"}), (more, best[1]), (more, {"answers"}), (more, set())]
    for floors, to_the_figure in attempts:
        if not to_the_figure and max(best[0].values()) <= _MANY_FIGURES:
            continue
        calculator.figures, calculator.to_the_figure = dict(floors), to_the_figure
        _settle(claims, calculator)
        if _long_numbers(calculator.figures) < _long_numbers(best[0]):
            best = calculator.figures, to_the_figure
        if not _long_numbers(best[0]):
            break
    calculator.figures, calculator.to_the_figure = best


def _long_numbers(figures: Figures) -> int:
    """Those of eight figures count twice, and so on."""
    return sum(count + 1 - _MANY_FIGURES for count in figures.values() if count >= _MANY_FIGURES)


def _match_across_units(figures: dict[float, int]) -> bool:
    """3.5156 kN·m must not turn into 3.51563×10⁶ N·mm. Returns whether any number gained figures."""
    most = {f"{size:.9e}"[:11]: count for size, count in figures.items() if count > WORKING_DIGITS}
    short = {size: most.get(f"{size:.9e}"[:11], 0) for size, count in figures.items() if count == WORKING_DIGITS}
    figures |= {size: count for size, count in short.items() if count}
    return any(short.values())


def _costly_results(claims: Sequence[Claim], figures: Figures, needed: int) -> list[float]:
    """Those whose five figures come from terms that have at least `needed`."""
    return [
        size
        for claim in claims
        if max(map(figures.__getitem__, claim.sources.rounded)) >= needed
        and all(figures[size] == WORKING_DIGITS for size in claim.results.rounded)
        for size in claim.results.rounded
    ]


def _last_repeat(claims: Sequence[Claim], looping: Sequence[Claim]) -> Claim | None:
    """Of those that still need more figures, one whose result an earlier line has used."""
    used, found = set[float](), None
    for claim in claims if looping else ():
        if not used.isdisjoint(claim.results.rounded) and any(claim is each for each in looping):
            found = claim
        used |= claim.sources.rounded.keys() - claim.results.rounded.keys()
    return found


def _settle(claims: Sequence[Claim], calculator: Calculator) -> list[Claim]:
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


def _allowed(claim: Claim, calculator: Calculator) -> float:
    """An answer should round as it does on a calculator. So should a plain sum, which a reader checks at a glance."""
    is_answer = ANSWER_DIGITS in (calculator.figures[size] for size in claim.results.rounded)
    is_close = (is_answer and "answers" in calculator.to_the_figure) or (
        "sums" in calculator.to_the_figure and _is_plain_sum(claim.source)
    )
    return _SAME_ROUNDING if is_close and not claim.subject else _WITHIN


def _make_true(claim: Claim, calculator: Calculator) -> None:
    def harm(size: float) -> float:
        """What the rounding of one number does to the result."""
        calculator.unrounded = size
        try:
            return max(abs(a - b) for a, b in zip(misses, claim.misses(calculator), strict=True))
        finally:
            calculator.unrounded = 0.0

    is_sum, allowed = not claim.subject and _is_plain_sum(claim.source), _allowed(claim, calculator)
    while True:
        misses = claim.misses(calculator)
        worst = max(map(abs, misses), default=0)
        if worst <= allowed:
            return
        is_long = is_sum and max(claim.figures(calculator)) >= _MANY_FIGURES
        most = _MOST_FIGURES if worst > _WITHIN else _MANY_FIGURES if is_long else _MANY_FIGURES - 1
        sizes = (size for size in claim.sources.rounded if size not in claim.results.rounded)
        harms = {size: harm(size) for size in sizes if calculator.figures[size] < most}
        # A miss that no rounding causes must not lengthen every number.
        if max(harms.values(), default=0) < min(0.02, worst - 0.5):
            return
        calculator.figures[max(harms, key=lambda size: harms[size] / _cost(size, calculator))] += 1


def _cost(size: float, calculator: Calculator) -> float:
    """Of one more figure."""
    return (3 if size in calculator.derived else 1) * math.pow(4, max(calculator.figures[size] - WORKING_DIGITS, 0))
