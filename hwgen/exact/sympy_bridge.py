"""Conversion to and from SymPy. Importing this module is slow, so it is imported where it is used."""

import math
from typing import Any

import sympy
from flint import fmpq

from hwgen.errors import InputError
from hwgen.exact.formula import ONE, Atom, Scalar, substitute, symbol, total
from hwgen.exact.functions import FUNCTIONS, PI, log, power
from hwgen.exact.numeric import INTEGRATION_VARIABLE
from hwgen.exact.text import DECIMAL_DIGITS


def _symbol(name: str) -> Any:
    return sympy.Symbol(name, positive=True)


def to_sympy(value: Scalar) -> Any:
    """The value as a SymPy expression in positive symbols."""
    if isinstance(value, fmpq):
        return sympy.Rational(int(value.p), int(value.q))
    atoms = [_atom(atom) for atom in value.atoms]
    top, bottom = (
        sympy.Add(*(to_sympy(c) * sympy.Mul(*map(pow, atoms, map(int, powers))) for powers, c in side.terms()))
        for side in (value.numerator, value.denominator)
    )
    return top / bottom


def _atom(atom: Atom) -> Any:
    arguments = [to_sympy(argument) for argument in atom.arguments]
    match atom.function:
        case "":
            return _symbol(atom.text)
        case "pi":
            return sympy.pi
        case "decimal":
            return sympy.Float(arguments[0], DECIMAL_DIGITS)
        case "CRootOf":
            return sympy.CRootOf(sympy.Poly(arguments[:0:-1], sympy.Symbol("x")), arguments[0])
        case "Integral":
            return sympy.Integral(arguments[0], (_symbol(INTEGRATION_VARIABLE), *arguments[1:]))
    return getattr(sympy, atom.function)(*arguments)


def _from_sympy(expression: Any, start: Scalar) -> Scalar:
    if expression.is_Rational:
        return fmpq(int(expression.p), int(expression.q))
    if expression.is_Symbol:
        return symbol(expression.name)
    if expression is sympy.pi:
        return PI
    name = type(expression).__name__
    if name not in ("Add", "Mul", "Pow", *FUNCTIONS):
        raise InputError(f"no closed form for {name}")
    arguments = [_from_sympy(argument, start) for argument in expression.args]
    match name:
        case "Add":
            return total(arguments)
        case "Mul":
            product: Scalar = math.prod(arguments, start=ONE)
            return product
        case "Pow":
            return power(*arguments)
        case "log" if expression.has(_symbol("x")):
            # A constant apart, this is the same logarithm, and its argument is surely positive.
            return log(arguments[0] / substitute(arguments[0], {"x": start}))
    return FUNCTIONS[name](arguments[0])


def antiderivative(integrand: Scalar, start: Scalar) -> Scalar | None:
    """The integral from `start` to x in real elementary functions, if SymPy finds one."""
    from sympy.simplify.fu import TR8

    expression, x = to_sympy(integrand), _symbol("x")
    if not expression.is_rational_function(x):
        expression = sympy.expand(TR8(sympy.expand(TR8(expression))))
    try:
        found = _from_sympy(sympy.integrate(expression, x), start)
    except InputError:
        return None
    return found - substitute(found, {"x": start})
