"""Searches on a function that can only be evaluated. Places are rationals, so every value tried is exact."""

import math
from collections.abc import Callable

from flint import fmpq

_GOLDEN = (math.sqrt(5) - 1) / 2
_FIRST_LOOKS, _GRAIN = 8, 2**32
_MOST_STEPS, _CLOSE = 80, 1e-12


def peak_between(function: Callable[[fmpq], fmpq], start: fmpq, end: fmpq, steps: int = 36) -> tuple[fmpq, fmpq]:
    """The place and value of the highest peak strictly inside an interval, by a scan and then golden sections."""

    def at(share: float) -> tuple[fmpq, fmpq]:
        x = start + (end - start) * fmpq(min(max(round(share * _GRAIN), 1), _GRAIN - 1), _GRAIN)
        return x, function(x)

    best = max(range(1, _FIRST_LOOKS), key=lambda n: at(n / _FIRST_LOOKS)[1])
    low, high = (best - 1) / _FIRST_LOOKS, (best + 1) / _FIRST_LOOKS
    left, right = at(high - _GOLDEN * (high - low)), at(low + _GOLDEN * (high - low))
    for _ in range(steps):
        if left[1] < right[1]:
            low = high - _GOLDEN * (high - low)
            left, right = right, at(low + _GOLDEN * (high - low))
        else:
            high = low + _GOLDEN * (high - low)
            left, right = at(high - _GOLDEN * (high - low)), left
    return max(left, right, key=lambda each: each[1])


def as_rational(value: float) -> fmpq:
    return fmpq(*value.as_integer_ratio())


def zero_by_floats(function: Callable[[float], float], first: tuple[float, float], last: tuple[float, float]) -> float:
    """To about twelve decimals, between two points whose values differ in sign."""
    (a, fa), (b, fb) = first, last
    for step in range(_MOST_STEPS):
        # False position is quick on a smooth function, and halving makes sure of any other.
        c = (a * fb - b * fa) / (fb - fa) if step < _MOST_STEPS // 4 else (a + b) / 2
        fc = function(c)
        if abs(b - a) < _CLOSE or abs(fc) < _CLOSE * abs(first[1] - last[1]) / abs(first[0] - last[0]) / 10:
            return c
        a, fa = (b, fb) if (fc > 0) != (fb > 0) else (a, fa / 2)
        b, fb = c, fc
    return b
