"""What to divide simultaneous equations by, so that their coefficients are short and one unknown drops out."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from flint import fmpq

from hwgen.equations.linear import Form
from hwgen.equations.pen import Pen, is_short_decimal
from hwgen.equations.tree import Expr, Number, Power, walk, whole
from hwgen.equations.writing import is_negative, latex
from hwgen.exact.formula import ONE, Scalar
from hwgen.notation.numbers import terminates

_SMALL_COEFFICIENTS, _CLEARING = (1, 2, 3, 4, 6), (3, 6, 7, 9, 12, 24)
_LARGEST_PART = 120
_Coefficients = dict[str, fmpq]


def tidying_divisors(forms: Sequence[Form]) -> list[Scalar]:
    """A positive one for each equation."""
    equations = [{name: c for name, c in form.items() if name and isinstance(c, fmpq)} for form in forms]
    if any(own.keys() != form.keys() - {""} for own, form in zip(equations, forms, strict=True)):
        return [ONE] * len(forms)
    if len(equations) == 2 and (pair := _matching(*equations)):
        return pair
    return list(map(_alone, equations))


class Match(NamedTuple):
    """Which of two equations to divide, and by what, for one unknown to have the same coefficient in both."""

    unknown: str
    which: int
    divisor: Scalar


def matching_multiple(forms: Sequence[Form]) -> Match | None:
    """For two equations in the same two unknowns, if dividing one of them by a short number is enough."""
    names = [name for name in forms[0] if name] if len(forms) == 2 else []
    if len(names) != 2 or forms[1].keys() - {""} != set(names):
        return None
    for name in sorted(names, key=lambda name: name[0] not in "MC"):
        first, second = forms[0][name], forms[1][name]
        if isinstance(ratio := first / second, fmpq) and is_short_decimal(max(abs(ratio), 1 / abs(ratio))):
            return Match(name, 0, abs(ratio)) if abs(ratio) > 1 else Match(name, 1, 1 / abs(ratio))
    return None


def why_scaled(divisor: Scalar) -> str:
    if isinstance(divisor, fmpq) and divisor.p == 1:
        return "Multiply through, to be rid of recurring decimals."
    return "Divide through, to simplify the coefficients."


def _is_tidy(equation: _Coefficients, divisor: fmpq) -> bool:
    return all(is_short_decimal(c / divisor) for c in equation.values())


def _pivot(equation: _Coefficients) -> str | None:
    """A moment or a constant, whose coefficient is a lower power of the span than a force's."""
    return next((name for name in reversed(equation) if name[0] in "MC"), None) if len(equation) > 1 else None


def _divisors(equation: _Coefficients, pivot: str) -> list[fmpq]:
    """Those that leave the pivot a small whole coefficient, and the others short."""
    divisors = (abs(equation[pivot]) / n for n in _SMALL_COEFFICIENTS)
    return [divisor for divisor in divisors if _is_tidy(equation, divisor)]


def _matching(first: _Coefficients, second: _Coefficients) -> list[Scalar] | None:
    """For two equations in the same two unknowns, of which one then has the same coefficient in both."""
    pivot = _pivot(first)
    if len(first) != 2 or first.keys() != second.keys() or pivot is None:
        return None
    for one, other in product(_divisors(first, pivot), _divisors(second, pivot)):
        if any(abs(first[name]) / one == abs(second[name]) / other for name in first):
            return [one, other]
    return None


def _alone(equation: _Coefficients) -> Scalar:
    sizes, pivot = {abs(c) for c in equation.values()}, _pivot(equation)
    if len(sizes) == 1 < len(equation) and is_short_decimal(size := min(sizes)):
        return size
    if _is_tidy(equation, ONE):
        return ONE
    if pivot and pivot[0] == "C" and len(equation) == 2 and is_short_decimal(equation[pivot]):
        return abs(equation[pivot])
    if pivot and len(equation) == 2 and (divisors := _divisors(equation, pivot)):
        return divisors[0]
    if all(map(terminates, equation.values())):
        return ONE
    tidy = [n for n in _CLEARING if _is_tidy(equation, fmpq(1, n))]
    clearing = [n for n in tidy if all((c * n).q == 1 for c in equation.values())] or tidy
    return fmpq(1, clearing[0]) if clearing else ONE


def scaling_words(pen: Pen, divisor: Scalar, equation: Expr) -> str:
    """In LaTeX. The divisor is written with a power of a length that stands in the equation, where it can be."""
    if isinstance(divisor, fmpq) and abs(divisor.p) == 1:
        return rf"\text{{times }} {_as_a_factor(pen.value(1 / divisor))}"
    written = pen.exactly_if_simple(divisor)
    bases = [each.base for each in walk(equation) if type(each) is Power and type(each.base) is Number]
    bases.sort(key=lambda base: -base.near)
    bases += [Number(pen.span, None)] if isinstance(pen.span, fmpq) and pen.span and is_short_decimal(pen.span) else []
    is_plain = isinstance(divisor, fmpq) and divisor.q == 1
    for base, power in () if is_plain else product(bases, (1, 2, 3)):
        parts = base.value**power / divisor
        if isinstance(parts, fmpq) and parts.q == 1 and abs(parts) <= _LARGEST_PART:
            written = (base**power / whole(abs(int(parts.p)))).signed(pen.sign(parts))
            break
    return rf"\text{{divided by }} {_as_a_factor(written)}"


def _as_a_factor(number: Expr) -> str:
    """After a word, a bare minus sign would read as a subtraction."""
    return rf"\left({latex(number)}\right)" if is_negative(number) else latex(number)
