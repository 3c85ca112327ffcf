"""Functions of x that need not be polynomials, as on a tapered beam or for a sine-shaped trial."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from flint import fmpq

from hwgen.errors import InputError
from hwgen.exact.formula import ONE, ZERO, Atom, Formula, Scalar, X, substitute, symbol, symbols_in, total
from hwgen.exact.functions import FUNCTIONS, cos, decimal, root, sin
from hwgen.exact.numeric import INTEGRATION_VARIABLE, approximate
from hwgen.exact.polynomial import Polynomial


@dataclass(frozen=True)
class Analytic:
    expression: Scalar

    def __call__(self, x: Scalar) -> Scalar:
        inexact = isinstance(x, Formula) and any(atom.function == "decimal" for atom in x.atoms)
        if inexact and symbols_in(self.expression, x) == {"x"}:
            return decimal(approximate(self.expression, {"x": approximate(x)}))
        return substitute(self.expression, {"x": x})

    def __neg__(self) -> Curve:
        return Analytic(-self.expression)

    def __mul__(self, factor: Scalar | int) -> Curve:
        return curve_of(self.expression * factor)

    def derivative(self) -> Curve:
        return curve_of(differentiate(self.expression))


Curve: TypeAlias = Polynomial | Analytic


def curve_of(expression: Scalar) -> Curve:
    polynomial = Polynomial.of(expression)
    return Analytic(expression) if polynomial is None else polynomial


def plus(first: Curve, second: Curve) -> Curve:
    if isinstance(first, Polynomial) and isinstance(second, Polynomial):
        return first + second
    return curve_of(first.expression + second.expression)


def composed(curve: Curve, offset: Scalar, stretch: Scalar) -> Curve:
    """The curve x -> curve(offset + stretch x)."""
    if isinstance(curve, Polynomial):
        return curve.composed(offset, stretch)
    return curve_of(curve(offset + stretch * X))


def differentiate(value: Scalar) -> Scalar:
    """The derivative in x."""
    if isinstance(value, fmpq):
        return ZERO
    varying = [(index, _rate(atom)) for index, atom in enumerate(value.atoms) if "x" in atom.symbols]
    top, bottom = (
        total(value.part(side.derivative(index)) * rate for index, rate in varying)
        for side in (value.numerator, value.denominator)
    )
    return (top - value * bottom) / value.part(value.denominator)


_DERIVATIVES: dict[str, Callable[[Scalar], Scalar]] = {
    "log": lambda u: ONE / u,
    "sin": cos,
    "cos": lambda u: -sin(u),
    "exp": FUNCTIONS["exp"],
    "sinh": FUNCTIONS["cosh"],
    "cosh": FUNCTIONS["sinh"],
    "atan": lambda u: ONE / (1 + u * u),
    "asin": lambda u: ONE / root(1 - u * u),
}


def _rate(atom: Atom) -> Scalar:
    if not atom.function:
        return ONE
    inner = atom.arguments[0]
    if atom.function == "Integral":
        end = atom.arguments[2]
        return substitute(inner, {INTEGRATION_VARIABLE: end}) * differentiate(end)
    if atom.function == "root":
        return Formula.of(atom) / (atom.arguments[1] * inner) * differentiate(inner)
    if atom.function not in _DERIVATIVES:
        raise InputError(f"{atom.text} is not smooth; use polynomials, sines, cosines or exponentials")
    return _DERIVATIVES[atom.function](inner) * differentiate(inner)


def is_rational_in_x(value: Scalar) -> bool:
    return isinstance(value, fmpq) or not any(atom.function and "x" in atom.symbols for atom in value.atoms)


def depends_on_x(value: Scalar) -> bool:
    return "x" in symbols_in(value)


T = symbol(INTEGRATION_VARIABLE)
