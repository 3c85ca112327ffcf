"""The exact value of an expression that is linear in named unknowns, such as reactions and constants.

A form maps each unknown's LaTeX name to its coefficient, and KNOWN to the rest.
"""

from collections.abc import Mapping
from typing import TypeAlias

from flint import fmpq

from hwgen.equations.tree import (
    Algebraic,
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
)
from hwgen.exact.formula import ONE, ZERO, Scalar

KNOWN = ""
Form: TypeAlias = Mapping[str, Scalar]


def combine(*weighted: tuple[Form, Scalar | int]) -> Form:
    result: dict[str, Scalar] = {}
    for form, weight in weighted:
        for name, coefficient in form.items():
            result[name] = result.get(name, ZERO) + coefficient * weight
    return {name: coefficient for name, coefficient in result.items() if coefficient}


def form_of(expression: Expr) -> Form:
    if type(expression) is Number:  # The commonest kind is spared the slower `match`.
        return {KNOWN: expression.value} if expression.value else {}
    match expression:
        case Algebraic(value) | Integral(value=value):
            return {KNOWN: value} if value else {}
        case Symbol(name, known):
            return {name: ONE} if known is None else {KNOWN: known}
        case Product(factors):
            result = form_of(factors[0])
            for form in map(form_of, factors[1:]):
                result = _scaled(form, _known(result)) if result.keys() <= {KNOWN} else _scaled(result, _known(form))
            return result
        case Sum(terms):
            return combine(*[(form_of(term), 1) for term in terms])
        case Negative(inner):
            return _scaled(form_of(inner), -ONE)
        case Quotient(top, bottom):
            return _scaled(form_of(top), ONE / value_of(bottom))
        case Power(base, Number(fmpq() as exponent)):
            return {KNOWN: value_of(base) ** int(exponent)}
        case WithUnit(amount):
            return form_of(amount)
    raise TypeError(f"{expression} is not linear")


def value_of(expression: Expr) -> Scalar:
    """Of an expression without unknowns."""
    return expression.value if type(expression) is Number else _known(form_of(expression))


def _known(form: Form) -> Scalar:
    if not form.keys() <= {KNOWN}:
        raise TypeError(f"{max(form)} is not known yet")
    return form.get(KNOWN, ZERO)


def _scaled(form: Form, factor: Scalar) -> Form:
    return {name: coefficient * factor for name, coefficient in form.items()} if factor else {}
