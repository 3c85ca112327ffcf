"""Expressions that keep their terms: `20 - 9(4)` stays a difference, and is never just -16.

The operators build trees. They leave out terms that are zero and a leading factor of 1, and simplify nothing else.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from operator import is_

from flint import fmpq

from hwgen.exact.formula import ZERO, Scalar, symbols_in
from hwgen.exact.numeric import approximate
from hwgen.notation.numbers import WORKING_DIGITS
from hwgen.notation.units import Unit


class Expr:
    """An expression as it is written down."""

    __slots__ = ()

    def parts(self) -> tuple[Expr, ...]:
        return ()

    def __add__(self, other: Expr) -> Expr:
        return add(self, other)

    def __sub__(self, other: Expr) -> Expr:
        return add(self, -other)

    def __mul__(self, other: Expr) -> Expr:
        return multiply(self, other)

    def __truediv__(self, other: Expr) -> Expr:
        return self if not self or is_one(other) else Quotient(self, other)

    def __pow__(self, exponent: int) -> Expr:
        if not exponent:
            return whole(1)
        return self if exponent == 1 or not self else Power(self, whole(exponent))

    def __neg__(self) -> Expr:
        return Negative(self)

    def signed(self, sign: int) -> Expr:
        return self if sign > 0 else -self


@dataclass(slots=True)
class Number(Expr):
    """A value without symbols."""

    value: Scalar
    figures: int | None = WORKING_DIGITS
    """The fewest significant figures to show. None if it is shown exactly."""
    is_scaled: bool = False
    """Whether it has a power of ten even where a few zeros would do, as a section's I in metres has."""
    is_final: bool = False
    """Whether it keeps its own figures, however many other lines need of a number of this size."""
    near: float = field(init=False, repr=False, compare=False)
    """The nearest float, by which its sign is told and its figures are looked up."""

    def __post_init__(self) -> None:
        try:
            self.near = float(self.value if type(self.value) is fmpq else approximate(self.value))
        except OverflowError:
            self.near = math.inf if approximate(self.value) > 0 else -math.inf

    def __neg__(self) -> Expr:
        return Number(-self.value, self.figures, self.is_scaled, self.is_final)

    def __bool__(self) -> bool:
        return bool(self.value)


@dataclass(slots=True)
class Symbol(Expr):
    """A name. One without a value is an unknown, or only says what a line is about."""

    latex: str
    value: Scalar | None = None


@dataclass(slots=True)
class Algebraic(Expr):
    """A value that holds symbols. It is factorised only if it comes to be printed."""

    value: Scalar
    spell: Callable[[Scalar], Expr] = field(compare=False)

    def parts(self) -> tuple[Expr, ...]:
        return (self.spell(self.value),)

    def __neg__(self) -> Expr:
        return Algebraic(-self.value, self.spell)


@dataclass(slots=True)
class Negative(Expr):
    """A minus sign in front of something."""

    inner: Expr

    def parts(self) -> tuple[Expr, ...]:
        return (self.inner,)

    def __neg__(self) -> Expr:
        return self.inner


@dataclass(slots=True)
class Sum(Expr):
    """Terms that carry their own signs."""

    terms: tuple[Expr, ...]

    def parts(self) -> tuple[Expr, ...]:
        return self.terms


@dataclass(slots=True)
class Product(Expr):
    """Factors, of which the first carries the sign."""

    factors: tuple[Expr, ...]

    def parts(self) -> tuple[Expr, ...]:
        return self.factors

    def __neg__(self) -> Expr:
        return Product((-self.factors[0], *self.factors[1:]))


@dataclass(slots=True)
class Quotient(Expr):
    """A fraction."""

    top: Expr
    bottom: Expr

    def parts(self) -> tuple[Expr, ...]:
        return self.top, self.bottom

    def __neg__(self) -> Expr:
        return Quotient(-self.top, self.bottom)


@dataclass(slots=True)
class Power(Expr):
    """A base and its exponent."""

    base: Expr
    exponent: Expr

    def parts(self) -> tuple[Expr, ...]:
        return self.base, self.exponent


@dataclass(slots=True)
class Bracket(Expr):
    """Macaulay's bracket, which is zero where its inside is negative."""

    inner: Expr
    power: int

    def parts(self) -> tuple[Expr, ...]:
        return (self.inner,)


@dataclass(slots=True)
class Call(Expr):
    """A function such as `sin`, `sqrt` or `abs`."""

    name: str
    arguments: tuple[Expr, ...]

    def parts(self) -> tuple[Expr, ...]:
        return self.arguments


@dataclass(slots=True)
class Integral(Expr):
    """An integral between limits."""

    body: Expr
    variable: str
    lower: Expr
    upper: Expr
    value: Scalar = ZERO
    """Needed only where it is a term of something that is worked out."""

    def parts(self) -> tuple[Expr, ...]:
        return self.body, self.lower, self.upper


@dataclass(slots=True)
class Between(Expr):
    """An antiderivative in square brackets, with its limits."""

    body: Expr
    variable: str
    lower: Expr
    upper: Expr

    def parts(self) -> tuple[Expr, ...]:
        return self.body, self.lower, self.upper


@dataclass(slots=True)
class WithUnit(Expr):
    """An amount of a unit."""

    amount: Expr
    unit: Unit

    def parts(self) -> tuple[Expr, ...]:
        return (self.amount,)

    def __neg__(self) -> Expr:
        return WithUnit(-self.amount, self.unit)


@lru_cache(maxsize=256)
def whole(number: int) -> Number:
    return Number(fmpq(number), None)


NOUGHT = whole(0)


def fraction(top: int, bottom: int) -> Expr:
    return whole(top) / whole(bottom)


def is_one(expression: Expr) -> bool:
    return type(expression) is Number and expression.value == 1


def terms_of(expression: Expr) -> tuple[Expr, ...]:
    return expression.terms if type(expression) is Sum and len(expression.terms) > 1 else (expression,)


def add(*terms: Expr) -> Expr:
    kept = [each for term in terms for each in terms_of(term) if each]
    return Sum(tuple(kept)) if len(kept) > 1 else kept[0] if kept else NOUGHT


def grouped(expression: Expr) -> Expr:
    """In brackets, as one factor or one term."""
    return Sum((expression,))


def termwise(expression: Expr, sign: int) -> Expr:
    """Times 1 or -1, without putting brackets round a sum."""
    return expression if sign > 0 else add(*(-term for term in terms_of(expression)))


def multiply(first: Expr, *others: Expr) -> Expr:
    if not first or not all(others):
        return NOUGHT
    if others and type(first) is Number and abs(first.near) == 1 and first.value in (1, -1):
        product = multiply(*others)
        return product if first.value == 1 else -product
    leading = first.factors if type(first) is Product else (first,)
    return Product((*leading, *others)) if others else first


def walk(expression: Expr) -> Iterator[Expr]:
    waiting = [expression]
    while waiting:
        yield (each := waiting.pop())
        waiting += each.parts()


def has_rounded(expression: Expr) -> bool:
    return any(type(each) is Number and each.figures for each in walk(expression))


def _is_opened(formula: Scalar, values: Mapping[str, Expr]) -> bool:
    """A formula stays whole, unless something is put for its x, or a number for another of its symbols."""
    return any(name == "x" or type(values[name]) is Number for name in values.keys() & symbols_in(formula))


def put(expression: Expr, values: Mapping[str, Expr]) -> Expr:
    """With these in place of the symbols of those names. Nothing is worked out, but terms that become zero go."""
    match expression:
        case Symbol(name):
            return values.get(name, expression)
        case Algebraic(value, spell) if _is_opened(value, values):
            return put(spell(value), values)
        case Sum(terms):
            return add(*[put(term, values) for term in terms]) if len(terms) > 1 else grouped(put(terms[0], values))
        case Product(factors):
            new = [put(factor, values) for factor in factors]
            # A load of 1 keeps its factor, or the rest would look like a length.
            before_power = len(new) > 1 and type(new[1]) is Power and type(new[1].parts()[0]) is Number
            is_kept = all(map(is_, new, factors)) or (before_power and type(new[0]) is Number)
            return Product(tuple(new)) if is_kept and all(new) else multiply(*new)
        case Negative(inner):
            inner = put(inner, values)
            return Negative(inner) if inner else inner
        case Quotient(top, bottom):
            top, bottom = put(top, values), put(bottom, values)
            if type(top) is Quotient and type(top.bottom) is Number and type(bottom) is Number:
                return top.top / (top.bottom * bottom)  # Not one fraction stacked on another.
            return top / bottom
        case Power(base, exponent):
            base = put(base, values)
            return Power(base, exponent) if base else base
        case Bracket(inner, power):
            return Bracket(put(inner, values), power)
        case Call(name, arguments):
            return Call(name, tuple(put(argument, values) for argument in arguments))
        case Integral(body, variable, lower, upper, value):
            return Integral(put(body, values), variable, put(lower, values), put(upper, values), value)
    return expression
