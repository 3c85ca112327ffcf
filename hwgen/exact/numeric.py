"""Rationals so close to an irrational value that comparing them compares the value."""

from collections.abc import Callable, Mapping, Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache, lru_cache
from typing import Any

from flint import acb, arb, ctx, fmpq, fmpq_poly

from hwgen.exact.formula import ONE, ZERO, Atom, Formula, Scalar
from hwgen.exact.real_roots import midpoint, polished, real_roots

BITS = 256
NEGLIGIBLE = fmpq(1, 10**45)
"""A sum this much smaller than its terms is zero. Atoms are known to 77 digits."""
Sample = Mapping[str, fmpq]
INTEGRATION_VARIABLE = "_t"


def approximate(value: Scalar, sample: Sample | None = None) -> fmpq:
    """The value itself if rational. `sample` gives numbers to its symbols."""
    if isinstance(value, fmpq):
        return value
    point = _point(value, sample or {})
    top = value.numerator(*point)
    return top if value.denominator.is_one() else top / value.denominator(*point)


def nearest_float(value: Scalar) -> float | None:
    """None if it is too large for one."""
    number = approximate(value)
    try:
        return int(number.p) / int(number.q)
    except OverflowError:
        return None


def sign_at(value: Scalar, sample: Sample | None = None) -> int:
    if isinstance(value, Formula):
        point = _point(value, sample or {})
        top = value.numerator(*point)
        if any(atom.function for atom in value.atoms) and abs(top) <= NEGLIGIBLE * size_of_terms(value, point):
            return 0
        value = top * value.denominator(*point)
    return (value > 0) - (value < 0)


def size_of_terms(value: Formula, point: Sequence[fmpq]) -> fmpq:
    """The numerator at these values of its atoms, if none of its terms cancelled another."""
    sizes = value.numerator.context().from_dict({powers: abs(c) for powers, c in value.numerator.terms()})
    return sizes(*map(abs, point))


def _point(value: Formula, sample: Sample) -> list[fmpq]:
    return [_estimate(atom, sample) if atom.symbols else _constant(atom) for atom in value.atoms]


@lru_cache(maxsize=4096)
def _constant(atom: Atom) -> fmpq:
    return _estimate(atom, {})


def _estimate(atom: Atom, sample: Sample) -> fmpq:
    if not atom.function:
        return sample[atom.text]
    if atom.function == "Integral":
        return _quadrature(atom, sample)
    arguments = [approximate(argument, sample) for argument in atom.arguments]
    if atom.function == "CRootOf":
        minimal = fmpq_poly(arguments[1:])
        return (atom.near and polished(minimal, atom.near, BITS)) or real_roots(minimal, BITS)[int(arguments[0])]
    if atom.function == "root" and arguments[1] == 2 and arguments[0].q == 1 and arguments[0] > 0:
        return fmpq((arguments[0].p << (2 * BITS)).isqrt(), 1 << BITS)
    if atom.function in _RATIONAL:
        return _RATIONAL[atom.function](*arguments)
    with ctx.workprec(BITS):
        if atom.function == "pi":
            return midpoint(arb.pi())
        if atom.function == "root":
            return midpoint(arb(arguments[0]).root(int(arguments[1])))
        return midpoint(getattr(arb(arguments[0]), atom.function)())


_RATIONAL: dict[str, Callable[..., fmpq]] = {
    "decimal": lambda value: value,
    "Abs": abs,
    "SingularityFunction": lambda x, start, power: (x - start) ** int(power) if x >= start else ZERO,
}


def _quadrature(atom: Atom, sample: Sample) -> fmpq:
    integrand, start, end = atom.arguments

    def ball(value: Scalar, t: Any, analytic: bool) -> Any:
        if isinstance(value, fmpq):
            return acb(value)
        point = [inner(each, t, analytic) for each in value.atoms]
        sides = []
        for polynomial in value.numerator, value.denominator:
            sides.append(acb(0))
            for powers, coefficient in polynomial.terms():
                term = acb(coefficient)
                for base, power in zip(point, powers, strict=True):
                    term *= base ** int(power)
                sides[-1] += term
        return sides[0] / sides[1]

    def inner(each: Atom, t: Any, analytic: bool) -> Any:
        if INTEGRATION_VARIABLE not in each.symbols:
            return acb(_estimate(each, sample))
        if not each.function:
            return t
        argument = ball(each.arguments[0], t, analytic)
        if each.function == "root":
            return argument.pow(acb(ONE / approximate(each.arguments[1])), analytic=analytic)
        return argument.log(analytic=analytic) if each.function == "log" else getattr(argument, each.function)()

    with ctx.workprec(BITS):
        limits = [acb(approximate(limit, sample)) for limit in (start, end)]
        integrate: Any = acb.integral
        result = integrate(lambda t, analytic: ball(integrand, t, analytic), *limits)
        if not result.real.rad() <= (abs(result.real.mid()) + 1) * arb(NEGLIGIBLE):
            raise ZeroDivisionError("the integral does not converge")
        return midpoint(result.real)


def to_decimal(value: fmpq, digits: int) -> Decimal:
    """Rounded half up to `digits` significant figures."""
    return _rounding(digits).divide(int(value.p), int(value.q))


@cache
def _rounding(digits: int) -> Context:
    return Context(prec=digits, rounding=ROUND_HALF_UP)


def from_decimal(value: Decimal | str) -> fmpq:
    return fmpq(*Decimal(value).as_integer_ratio())


def to_figures(value: Scalar, digits: int) -> fmpq:
    """`to_decimal`, as a fraction again."""
    return from_decimal(to_decimal(approximate(value), digits))
