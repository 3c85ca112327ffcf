"""Zeros of a curve: located to high precision, then named exactly."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from flint import fmpq, fmpq_poly

from hwgen.exact.curves import Analytic, Curve, is_rational_in_x
from hwgen.exact.formula import ZERO, Formula, Scalar, factors_of
from hwgen.exact.functions import polynomial_root, root
from hwgen.exact.numeric import Sample, approximate
from hwgen.exact.polynomial import Polynomial
from hwgen.exact.real_roots import real_roots, roots_within

ROOT_BITS = 160
_BITS_BEFORE_NAMING = 96
"""Enough for the zero of a rational polynomial, which is afterwards named exactly."""
SAME = fmpq(1, 10**26)
"""Located values that differ by less than this share of their size are equal."""
_WAVE_INTERVALS = 192
NumericCurve = Callable[[fmpq], fmpq]


def numeric(curve: Curve, sample: Sample) -> NumericCurve:
    if isinstance(curve, Polynomial):
        if curve.rational is not None:
            return curve.rational
        return fmpq_poly([approximate(c, sample) for c in curve.coefficients])
    return lambda x: approximate(curve.expression, {**sample, "x": x})


def zeros_between(curve: Curve, start: fmpq, end: fmpq, sample: Sample, depth: int = 0) -> list[fmpq]:
    """The zeros strictly inside an interval, ascending. A curve that is zero throughout has none."""
    if isinstance(curve, Analytic) and is_rational_in_x(curve.expression):
        curve = _numerator(curve)
    function = numeric(curve, sample)
    if isinstance(function, fmpq_poly):
        is_exact = not sample and isinstance(curve, Polynomial) and curve.rational is not None
        found = roots_within(function, start, end, _BITS_BEFORE_NAMING if is_exact else ROOT_BITS)
        if not found:
            return found
    else:
        if depth < 2:
            # Between the zeros of its derivative a curve is monotonic, so none of its own is missed.
            turns = zeros_between(curve.derivative(), start, end, sample, depth + 1)
        else:
            turns = [start + (end - start) * fmpq(n, _WAVE_INTERVALS) for n in range(1, _WAVE_INTERVALS)]
        points = [(x, function(x)) for x in (start, *turns, end)]
        found = [refined_zero(function, a, b) for a, b in pairwise(points) if a[1] * b[1] < 0]
        found = sorted(found + [x for x, y in points if not y])
    margin = (end - start) * SAME
    start, end = start + margin, end - margin
    return [x for x in found if start < x < end]


def _numerator(curve: Analytic) -> Polynomial:
    value = curve.expression
    return Polynomial.of(value.part(value.numerator) if isinstance(value, Formula) else value) or Polynomial()


def refined_zero(function: NumericCurve, first: tuple[fmpq, fmpq], second: tuple[fmpq, fmpq]) -> fmpq:
    """The Illinois variant of false position, on a bracket."""
    (a, fa), (b, fb) = first, second
    origin, grain = a, (b - a) / 2**ROOT_BITS
    for _ in range(2 * ROOT_BITS):
        c: fmpq = origin + (((a * fb - b * fa) / (fb - fa) - origin) / grain).floor() * grain
        if abs(c - b) <= grain * 256 or not (fc := function(c)):
            return c
        a, fa = (b, fb) if fc * fb < 0 else (a, fa / 2)
        b, fb = c, fc
    return b


def exact_zeros(curve: Curve, length: Scalar) -> Iterator[Scalar]:
    """Those zeros that have a closed form, wherever they lie and whether or not they are real."""
    if isinstance(curve, Analytic):
        if not is_rational_in_x(curve.expression):
            return
        curve = _numerator(curve)
    if (rational := curve.rational) is not None:
        yield from _rational_zeros(rational)
        return
    for factor, power in factors_of(curve.expression)[1]:
        piece = Polynomial.of(factor)
        if power < 0 or piece is None or piece.degree < 1:
            continue
        scaled = piece.composed(ZERO, length)
        if (rational := (scaled * (1 / scaled.coefficients[-1])).rational) is not None:
            yield from (zero * length for zero in _rational_zeros(rational))
        elif piece.degree <= 2:
            yield from _radical_zeros(piece)


def closed_form_near(value: Formula, place: fmpq, sample: Sample, within: float) -> Scalar | None:
    """The positive zero in x of a formula that lies at that place, to within a share of it, if it can be written."""
    for factor, power in factors_of(value)[1]:
        piece = Polynomial.of(factor)
        if power < 0 or piece is None or piece.degree < 1:
            continue
        zeros: list[Scalar] = []
        if not any(piece.coefficients[1:-1]):
            raised = -piece[0] / piece[piece.degree]
            is_real = approximate(raised, sample) > 0
            zeros = [raised if piece.degree == 1 else root(raised, piece.degree)] if is_real else []
        elif (rational := (piece * (1 / piece.coefficients[-1])).rational) is not None:
            zeros = list(_rational_zeros(rational))
        elif piece.degree == 2:
            zeros = _radical_zeros(piece)
        for zero in zeros:
            if abs(float(approximate(zero, sample) / place) - 1) < within:
                return zero
    return None


def zero_near(polynomial: fmpq_poly, place: fmpq) -> Scalar:
    """The exact zero that was located at `place`."""
    factors = [factor for factor, _ in polynomial.numer().factor()[1]]
    minimal = factors[0] if len(factors) == 1 else min(factors, key=lambda factor: abs(fmpq_poly(factor)(place)))
    if minimal.degree() == 1:
        return fmpq(-minimal[0], minimal[1])
    if minimal.degree() == 2:
        c, b, a = minimal.coeffs()
        middle = fmpq(-b, 2 * a)
        half_width = root(fmpq(b * b - 4 * a * c, 4 * a * a))
        return middle + half_width if place > middle else middle - half_width
    return polynomial_root(minimal, _rank(fmpq_poly(minimal), place), place)


def _rank(minimal: fmpq_poly, place: fmpq) -> int:
    """How many real roots lie to the left of the one at `place`."""
    if minimal.degree() == 3:
        # With three real roots, one lies on each side of each turning point.
        return sum(turn < place for turn in real_roots(minimal.derivative(), 64)) if minimal.discriminant() > 0 else 0
    roots = real_roots(minimal, ROOT_BITS)
    return min(range(len(roots)), key=lambda index: abs(roots[index] - place))


def _rational_zeros(polynomial: fmpq_poly) -> Iterator[Scalar]:
    for factor, _ in polynomial.numer().factor()[1]:
        if factor.degree() <= 2:
            yield from _radical_zeros(Polynomial(map(fmpq, factor.coeffs())))
        else:
            count = len(real_roots(fmpq_poly(factor), 32))
            yield from (polynomial_root(factor, index) for index in range(count))


def _radical_zeros(polynomial: Polynomial) -> list[Scalar]:
    if polynomial.degree == 1:
        return [-polynomial[0] / polynomial[1]]
    middle = -polynomial[1] / (2 * polynomial[2])
    square = middle * middle - polynomial[0] / polynomial[2]
    if isinstance(square, Formula) and any(atom.symbols for atom in square.atoms):
        half_width = root(square, either_sign=True)
    elif approximate(square) < 0:
        return []
    else:
        half_width = root(square)
    return [middle - half_width, middle + half_width]
