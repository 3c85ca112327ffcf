"""The real roots of a rational polynomial: none missed, and each to a stated precision."""

from itertools import pairwise
from typing import Any

from flint import arb, ctx, fmpq, fmpq_poly

from hwgen.exact.peak_values import zero_in_bracket

_FLOAT_BITS = 50


def midpoint(ball: arb) -> fmpq:
    if not ball.is_finite():
        raise ZeroDivisionError("not a real number")
    mantissa, exponent = ball.mid().man_exp()
    return fmpq(mantissa) * fmpq(2) ** int(exponent)


def real_roots(polynomial: fmpq_poly, bits: int) -> list[fmpq]:
    """Each distinct one, ascending."""
    degree = polynomial.degree()
    if degree < 2:
        return [-polynomial[0] / polynomial[1]] if degree == 1 else []
    if degree == 2:
        c, b, a = polynomial.numer().coeffs()
        discriminant = b * b - 4 * a * c
        if discriminant <= 0:
            return [] if discriminant else [fmpq(-b, 2 * a)]
        width, middle, scale = (discriminant << (2 * bits)).isqrt(), -b << bits, a << (bits + 1)
        roots = [fmpq(middle - width, scale), fmpq(middle + width, scale)]
        return roots if a > 0 else roots[::-1]
    with ctx.workprec(bits):
        found: Any = polynomial.numer().complex_roots()
    with ctx.workprec(4 * bits):
        return sorted(midpoint(root.real) for root, _ in found if root.imag.is_zero())


def roots_within(polynomial: fmpq_poly, start: fmpq, end: fmpq, bits: int) -> list[fmpq]:
    """Those between two points, ascending, perhaps with some outside.

    Descartes' rule of signs proves that most intervals hold none or exactly one, which is then quick to find.
    """
    if polynomial.degree() > 2:
        on_unit_interval = polynomial(fmpq_poly([start, end - start]))
        spread = fmpq_poly(on_unit_interval.numer().coeffs()[::-1])(_SHIFT).numer().coeffs()
        signs = [c > 0 for c in spread if c]
        changes = sum(left != right for left, right in pairwise(signs))
        if not changes:
            return []
        if (
            changes == 1
            and (root := polished(on_unit_interval, _guess(on_unit_interval, signs[-1]), bits))
            and 0 < root < 1
        ):
            return [start + (end - start) * root]
        if len(factors := polynomial.factor()[1]) > 1 or factors[0][1] > 1:
            return sorted(root for factor, _ in factors for root in roots_within(factor, start, end, bits))
        if changes > 1 and bits > _FLOAT_BITS:
            # An irreducible factor has no rational root, so none is lost at the cut.
            middle = (start + end) / 2
            return roots_within(polynomial, start, middle, bits - 1) + roots_within(polynomial, middle, end, bits - 1)
    return real_roots(polynomial, bits)


_SHIFT = fmpq_poly([1, 1])


def _guess(polynomial: fmpq_poly, starts_positive: bool) -> fmpq:
    """Of the one root between 0 and 1, in floating point."""
    try:
        coefficients = [float(c) for c in reversed(polynomial.coeffs())]
    except OverflowError:
        return fmpq(1, 2)
    return fmpq(*zero_in_bracket(coefficients, 0.0, 1.0, starts_positive).as_integer_ratio())


def polished(polynomial: fmpq_poly, guess: fmpq, bits: int) -> fmpq | None:
    """A simple root to `bits` bits, by Newton's method from close by. None unless a change of sign confirms it."""
    rate, scale, known = polynomial.derivative(), 1 << (bits + 8), _FLOAT_BITS
    for _ in range(4):
        if not (slope := rate(guess)):
            return None
        steps = ((guess - polynomial(guess) / slope) * scale).floor()
        guess, known = fmpq(steps, scale), 2 * known
        if known >= bits and (polynomial(fmpq(steps - 256, scale)).p > 0) != (
            polynomial(fmpq(steps + 256, scale)).p > 0
        ):
            return guess
    return None
