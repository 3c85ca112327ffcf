"""Trees and lines in any markup: where signs go, and what needs brackets."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeAlias

from hwgen.equations.line import Line
from hwgen.equations.markup import LATEX, Markup
from hwgen.equations.tree import (
    Algebraic,
    Between,
    Bracket,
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
    is_one,
    whole,
)
from hwgen.exact.numeric import approximate
from hwgen.notation.numbers import scientific

Figures: TypeAlias = Mapping[float, int]
"""How many significant figures each rounded number is shown to, by its size."""
_ALL_FIGURES, _MOST_REMEMBERED = 60, 20_000
_digits: dict[tuple[float, int, bool], tuple[str, int]] = {}


def shown_digits(number: Number, figures: Figures) -> tuple[str, int]:
    """The digits of a number as it is printed, and its power of ten."""
    count = number.figures or _ALL_FIGURES
    count = figures.get(abs(number.near), count) if number.figures and not number.is_final else count
    key = number.near, count, number.is_scaled
    # Exact values are slow to hash and to round, and their floats stand for them only if few figures are shown.
    if (found := _digits.get(key)) is None:
        found = scientific(approximate(number.value), count, *((2, 5) if number.is_scaled else (4, 6)))
        if len(_digits) > _MOST_REMEMBERED:
            _digits.clear()
        if number.near and math.isfinite(number.near) and (number.figures or len(found[0]) < 15):
            _digits[key] = found
    return found


def _spelt(expression: Expr) -> Expr:
    return expression.parts()[0] if type(expression) is Algebraic else expression


def is_negative(expression: Expr) -> bool:
    """Whether it is written with a minus sign in front."""
    while True:
        if type(expression) is Number:
            return expression.near < 0 or (not expression.near and approximate(expression.value) < 0)
        if type(expression) not in (Product, Quotient, WithUnit, Algebraic):
            return type(expression) is Negative
        expression = expression.parts()[0]


def split_sign(expression: Expr) -> tuple[bool, Expr]:
    """Whether it is written with a minus sign in front, and what follows the sign."""
    expression = _spelt(expression)
    return (True, _without_sign(expression)) if is_negative(expression) else (False, expression)


def _without_sign(expression: Expr) -> Expr:
    if type(expression) is Product:
        return Product((_without_sign(_spelt(expression.factors[0])), *expression.factors[1:]))
    if type(expression) is Quotient:
        return Quotient(_without_sign(_spelt(expression.top)), expression.bottom)
    if type(expression) is WithUnit:
        return WithUnit(_without_sign(_spelt(expression.amount)), expression.unit)
    return _spelt(-expression)


@dataclass(frozen=True)
class Writer:
    """Writes trees and lines in one markup."""

    markup: Markup
    figures: Figures
    has_small_fractions: bool = True

    def line(self, line: Line) -> str:
        """Empty if the line would say nothing."""
        markup = self.markup
        text = self._sides(line)
        if line.then and (then := self.line(line.then)):
            # Where tidying an equation changes nothing, it is written once.
            is_repeated = (
                not text
                or self._sides(line.then).startswith(markup.chain([text, ""]))
                or self._sides(line.then) == text
            )
            text = then if is_repeated else markup.implies(text, then)
        if line.beside and (beside := self.line(line.beside)):
            text = text + markup.operator(",") + beside if text else beside
        if text and line.label:
            label = markup.name(line.label)
            text = text if text.startswith(label) else label + markup.operator(":") + text
        return text + markup.tag(line.tag) if line.tag else text

    def _sides(self, line: Line) -> str:
        texts, last = list[str](), ""
        for side in line.sides:
            text = self.write(side)
            if text == last or (type(side) is WithUnit and self.write(side.amount) == last):
                texts.pop()
            texts.append(last := text)
        if len(texts) < 2:
            return texts[0] if len(line.sides) == 1 else ""
        return self.markup.chain(texts[:1]) + self.markup.operator(line.relation) + self.markup.chain(texts[1:])

    def write(self, expression: Expr) -> str:
        if type(expression) is Symbol:
            return self.markup.name(expression.latex)
        has_minus, rest = split_sign(expression)
        return self.markup.operator("-") + self._after_sign(rest) if has_minus else self._unsigned(rest)

    def _after_sign(self, expression: Expr) -> str:
        # Only numbers are left as -(-2)(3).
        is_bare = type(expression) is Quotient or (
            type(expression) is Product and type(expression.factors[-1]) is not Symbol
        )
        needs_brackets = type(expression) is Sum or (not is_bare and is_negative(expression))
        return self._fenced(expression) if needs_brackets else self._unsigned(expression)

    def _fenced(self, expression: Expr) -> str:
        return self.markup.fence("()", self.write(expression))

    def _unsigned(self, expression: Expr) -> str:
        markup = self.markup
        if type(expression) is Number:  # The commonest kinds are spared the slower `match`.
            return self._number(expression)
        if type(expression) is Symbol:
            return markup.name(expression.latex)
        if type(expression) is Product:
            return self._product(expression.factors)
        match expression:
            case Sum(terms):
                return self._sum(terms)
            case Quotient(top, bottom):
                is_small = self.has_small_fractions and _is_simple(expression)
                return markup.fraction(self.write(top), self.write(bottom), is_small)
            case Power(base, exponent):
                base = _spelt(base)
                written = self.write(base) if type(base) is Symbol else self._fenced(base)
                return markup.power(written, self.write(exponent))
            case Bracket(inner, power):
                bracket = markup.fence("⟨⟩", self.write(inner))
                return bracket if power == 1 else markup.power(bracket, markup.number(str(power)))
            case WithUnit(amount, unit):
                written = self._fenced(amount) if type(_spelt(amount)) is Sum else self.write(amount)
                return written + markup.operator(" ") + markup.unit(unit)
        return self._operation(expression)

    def _number(self, number: Number) -> str:
        markup, (digits, exponent) = self.markup, shown_digits(number, self.figures)
        if not exponent:
            return markup.number(digits)
        return (
            markup.number(digits)
            + markup.operator("×")
            + markup.power(markup.number("10"), self.write(whole(exponent)))
        )

    def _operation(self, expression: Expr) -> str:
        markup = self.markup
        match expression:
            case Call("sqrt", (inner,)):
                return markup.root(self.write(inner))
            case Call("abs", (inner,)):
                return markup.fence("||", self.write(inner))
            case Call(name, arguments):
                return markup.function(name) + markup.fence("()", markup.operator(",").join(map(self.write, arguments)))
            case Integral(body, variable, lower, upper):
                is_loose = type(_spelt(body)) is Sum or is_negative(body)
                return (
                    markup.integral(self.write(lower), self.write(upper))
                    + (self._fenced(body) if is_loose else self.write(body))
                    + markup.operator(" ")
                    + markup.name(f"d{variable}")
                )
            case Between(body, _, lower, upper):
                return markup.limits(self.write(body), self.write(lower), self.write(upper))
        return self._fenced(expression)

    def _sum(self, terms: tuple[Expr, ...]) -> str:
        if self.has_small_fractions and any(map(_leads_with_a_large_fraction, terms)):
            return Writer(self.markup, self.figures, False)._sum(terms)  # Two sizes in one sum look careless.
        pieces = [self.write(terms[0])]
        for term in terms[1:]:
            has_minus, rest = split_sign(term)
            pieces += self.markup.operator("−" if has_minus else "+"), self._after_sign(rest)
        return "".join(pieces)

    def _product(self, factors: tuple[Expr, ...]) -> str:
        first, *others = map(_spelt, factors)
        if is_one(first) and type(others[0].base if type(others[0]) is Power else others[0]) is not Number:
            return self._after_sign(others[0]) if len(others) == 1 else self._product(tuple(others))
        if type(first) in (Sum, WithUnit, Integral) or is_negative(first) or self._has_power_of_ten(first):
            text = self._fenced(first)
        else:
            text = self._unsigned(first)
            text = self.markup.coefficient(text) if type(first) is Quotient else text
        is_one_modulus = sum(type(each) is Symbol and each.latex[0] == "E" for each in (first, *others)) == 1
        for before, factor in zip((first, *others), others, strict=False):
            if not _needs_no_brackets(factor) or factor == _last_factor(before):
                text += self._fenced(factor)
            elif (type(factor) is Power and type(_spelt(factor.base)) is not Symbol) or (
                is_one_modulus and _is_rigidity(before, factor)
            ):
                text += self._unsigned(factor)
            else:
                text += self.markup.operator(" ") + self._unsigned(factor)
        return text

    def _has_power_of_ten(self, expression: Expr) -> bool:
        return type(expression) is Number and bool(shown_digits(expression, self.figures)[1])


def _is_simple(quotient: Quotient) -> bool:
    return all(type(side) is Number and abs(side.near) < 100 and side.near.is_integer() for side in quotient.parts())


def _leads_with_a_large_fraction(term: Expr) -> bool:
    while type(term) in (Negative, Product):
        term = term.parts()[0]
    return type(term) is Quotient and not _is_simple(term)


def _last_factor(expression: Expr) -> Expr:
    return expression.factors[-1] if type(expression) is Product else expression


def _is_rigidity(first: Expr, second: Expr) -> bool:
    """E and I are set close together."""
    return type(first) is Symbol and type(second) is Symbol and (first.latex[0], second.latex[0]) == ("E", "I")


def _needs_no_brackets(factor: Expr) -> bool:
    """After another factor. A number does, or `20(4)` would read as 204."""
    return type(factor) in (Symbol, Power, Bracket, Call, Integral, Between)


def latex(expression: Expr) -> str:
    """For a sentence, a label or a sketch."""
    return _ALONE.get().write(expression)


@contextmanager
def rounded_to(figures: Figures) -> Iterator[None]:
    """Within it `latex` shows each number as the lines of a solution do."""
    token = _ALONE.set(Writer(LATEX, figures))
    try:
        yield
    finally:
        _ALONE.reset(token)


_USUAL = Writer(LATEX, {})
_ALONE = ContextVar("writer", default=_USUAL)
