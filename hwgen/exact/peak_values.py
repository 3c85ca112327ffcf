"""The largest value of a piecewise polynomial, quickly, for callers that need no name for the place.

Floats find the place, and the polynomial is then evaluated exactly there. A curve is level at its peak, so an error in
the sixteenth digit of the place moves the value only in about the thirtieth.
"""

from collections.abc import Iterable
from math import copysign, sqrt

from flint import fmpq, fmpq_poly

_HIGHEST_DEGREE = 6
"""Up to this, floats on an interval of length 1 keep twelve digits."""
_CLEARLY_LESS = 1 - 1e-9
_MOST_STEPS, _LAST_STEP = 80, 1e-10


def peak_value(pieces: Iterable[tuple[fmpq_poly, fmpq, fmpq]]) -> fmpq | None:
    """The value of largest size, given each polynomial with its start and end. None where floats cannot be sure."""
    candidates = []
    for polynomial, start, end in pieces:
        stretched = polynomial(fmpq_poly([start, end - start]))
        scale = int(stretched.denom())
        try:
            coefficients = [int(each) / scale for each in reversed(stretched.numer().coeffs())]
        except OverflowError:
            return None
        if len(coefficients) > _HIGHEST_DEGREE + 1:
            return None
        candidates += [(value, stretched, place) for value, place in turning_values(coefficients)]
    largest = max([abs(candidate[0]) for candidate in candidates])
    if not 1e-100 < largest < 1e100:
        return None
    values = [
        stretched(fmpq(*place.as_integer_ratio()))
        for value, stretched, place in candidates
        if abs(value) > largest * _CLEARLY_LESS
    ]
    if len(values) == 1:
        return values[0]
    # Between a peak and a trough of one size, the leftmost counts, and only exact places can tell that they tie.
    return None if min(values) < 0 < max(values) else max(values, key=abs)


def turning_values(coefficients: list[float]) -> list[tuple[float, float]]:
    """Each with its place: at 0, at 1 and at the peaks between. Here and below, the highest power comes first."""
    return [(_value(coefficients, x), x) for x in (0.0, *_zeros(_derivative(coefficients)), 1.0)]


def _value(coefficients: list[float], x: float) -> float:
    value = 0.0
    for coefficient in coefficients:
        value = value * x + coefficient
    return value


def _derivative(coefficients: list[float]) -> list[float]:
    degree = len(coefficients) - 1
    return [coefficients[n] * (degree - n) for n in range(degree)]


def _zeros(coefficients: list[float]) -> list[float]:
    """Where the sign changes between 0 and 1, ascending."""
    if len(coefficients) <= 3:
        a, b, c = [0.0, 0.0, 0.0, *coefficients][-3:]
        if (discriminant := b * b - 4 * a * c) <= 0:
            return []
        # This form of the quadratic formula subtracts no near equals.
        q = -(b + copysign(sqrt(discriminant), b)) / 2
        return sorted([x for x in (c / q, q / a if a else 0.0) if 0 < x < 1])
    found, low, at_low = [], 0.0, coefficients[-1]
    # Between the zeros of its derivative a curve is monotonic, so none of its own is missed.
    for high in *_zeros(_derivative(coefficients)), 1.0:
        at_high = _value(coefficients, high)
        if at_low * at_high < 0:
            found.append(zero_in_bracket(coefficients, low, high, at_low > 0))
        low, at_low = high, at_high
    return found


def zero_in_bracket(coefficients: list[float], low: float, high: float, starts_positive: bool) -> float:
    """Newton's method, kept between two places at which the signs differ."""
    x = (low + high) / 2
    for _ in range(_MOST_STEPS):
        value = slope = 0.0
        for coefficient in coefficients:
            value, slope = value * x + coefficient, slope * x + value
        if (value > 0) == starts_positive:
            low = x
        else:
            high = x
        step = value / slope if slope else 1.0
        if abs(step) < _LAST_STEP:
            return min(max(x - step, low), high)
        x = x - step if low < x - step < high else (low + high) / 2
    return x
