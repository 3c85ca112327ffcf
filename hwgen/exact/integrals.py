"""Antiderivatives. Polynomials and linear tapers are done directly, and the rest by SymPy."""

from functools import lru_cache
from math import factorial

from flint import fmpq

from hwgen.exact.curves import Curve, T, curve_of, depends_on_x, differentiate, is_rational_in_x, plus
from hwgen.exact.formula import ONE, ZERO, Formula, Scalar, X, factors_of, substitute, total
from hwgen.exact.functions import log, unevaluated_integral
from hwgen.exact.polynomial import IDENTITY, Polynomial

_WAVES = ("sin", "cos", "exp", "sinh", "cosh")
_MOST_WAVE_FACTORS = 4


def integral_over(numerator: Polynomial, denominator: Polynomial, start: Scalar) -> Curve:
    """The integral of a ratio from `start` to x. The denominator keeps its sign in between."""
    if denominator.degree == 0:
        return (numerator * (ONE / denominator[0])).integral(start)
    quotient, remainder = divmod(numerator, denominator)
    result = quotient.integral(start).expression
    for power, coefficient in enumerate(remainder.coefficients):
        if coefficient:
            result += coefficient * _proper_fraction(X**power / denominator.expression, start)
    return curve_of(result)


def integral_between(numerator: Polynomial, denominator: Polynomial, start: Scalar, end: Scalar) -> Scalar:
    """The limits and the coefficients may hold x."""
    if depends_on_x(start):
        return -integral_between(numerator, denominator, end, start)
    if denominator.degree and any(map(depends_on_x, numerator.coefficients)):
        # That x is a place on the beam, and must not be taken for the variable of integration.
        powers = (Polynomial([*[ZERO] * power, ONE]) for power in range(numerator.degree + 1))
        return total(
            c * integral_between(p, denominator, start, end)
            for c, p in zip(numerator.coefficients, powers, strict=True)
        )
    return integral_over(numerator, denominator, start)(end)


def integrals_over(numerator: Polynomial, denominator: Polynomial, start: Scalar) -> tuple[Curve, Curve]:
    """The first and second integrals of a ratio, both zero at `start`."""
    if not denominator.degree:
        once = (numerator * (ONE / denominator[0])).integral(start)
        return once, once.integral(start)
    first = integral_over(numerator, denominator, start)
    # By parts, so that only ratios of polynomials are ever integrated.
    return first, plus(curve_of(X * first.expression), -integral_over(numerator * IDENTITY, denominator, start))


@lru_cache(maxsize=512)
def _proper_fraction(fraction: Scalar, start: Scalar) -> Scalar:
    result: Scalar = ZERO
    rest = fraction
    largest_degree = 0
    for factor, power in factors_of(fraction)[1]:
        line = Polynomial.of(factor)
        if power > 0 or line is None or line.degree != 1:
            largest_degree = max(largest_degree, line.degree if line and power < 0 else 0)
            continue
        pole = -line[0] / line[1]
        regular = fraction * (X - pole) ** -power
        for step, order in enumerate(range(-power, 0, -1)):
            residue = substitute(regular, {"x": pole}) / factorial(step)
            regular = differentiate(regular)
            rest -= residue / (X - pole) ** order
            if order == 1:
                result += residue * log((X - pole) / (start - pole))
            else:
                result += residue * ((X - pole) ** (1 - order) - (start - pole) ** (1 - order)) / (1 - order)
    return result + (_left_over(rest, start, tidy=largest_degree == 2) if rest else ZERO)


def _left_over(integrand: Scalar, start: Scalar, *, tidy: bool) -> Scalar:
    if tidy:
        from hwgen.exact.sympy_bridge import antiderivative

        if (found := antiderivative(integrand, start)) is not None:
            return found
    return unevaluated_integral(substitute(integrand, {"x": T}), start, X)


def definite_integral(integrand: Scalar, start: Scalar, end: Scalar, scale: Scalar) -> Scalar:
    """The integral of any smooth function of x.

    Measuring x in units of `scale` gives every student's beam the same few integrals to look up.
    """
    scaled = substitute(integrand, {"x": X * scale}) * scale
    start, end = start / scale, end / scale
    if isinstance(scaled, fmpq):
        return scaled * (end - start)
    below = scaled.part(scaled.denominator)
    if depends_on_x(below):
        return unevaluated_integral(substitute(scaled, {"x": T}), start, end)
    result: Scalar = ZERO
    for powers, coefficient in scaled.numerator.terms():
        sides: list[Scalar] = [coefficient, ONE]
        for atom, power in zip(scaled.atoms, powers, strict=True):
            sides["x" in atom.symbols] *= Formula.of(atom) ** int(power)
        curve = _monomial_integral(sides[1])
        result += sides[0] * (curve(end) - curve(start))
    return result / below


@lru_cache(maxsize=512)
def _monomial_integral(monomial: Scalar) -> Curve:
    if is_rational_in_x(monomial):
        return (Polynomial.of(monomial) or Polynomial()).integral()
    assert isinstance(monomial, Formula)
    waves = [
        (atom, power) for atom, power in zip(monomial.atoms, monomial.numerator.degrees(), strict=True) if atom.function
    ]
    tidy = sum(power for _, power in waves) <= _MOST_WAVE_FACTORS and all(
        atom.function in _WAVES and not depends_on_x(differentiate(atom.arguments[0])) for atom, _ in waves
    )
    return curve_of(_left_over(monomial, ZERO, tidy=tidy))
