"""An integral over a taper, with the taper's bracket as the new variable."""

from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq

from hwgen.equations.line import Line, line
from hwgen.equations.pen import Pen
from hwgen.equations.tree import NOUGHT, Between, Call, Expr, Integral, Symbol, add, fraction, grouped, multiply, whole
from hwgen.exact.formula import ONE, ZERO, Scalar
from hwgen.exact.polynomial import Polynomial
from hwgen.methods.method import Method
from hwgen.methods.rigidity import taper_of


def by_substitution(
    method: Method, variable: Symbol, length: Scalar, integrand: Polynomial, ratio: Polynomial
) -> tuple[Sequence[Line], Sequence[Expr]]:
    """The substitution, and the stages that it leads to. Nothing if the ratio is no power of one bracket."""
    if (taper := taper_of(ratio)) is None:
        return (), ()
    pen, base = method.pen, taper.base
    u, stretching = (
        Symbol(method.names.free("g", "xi", "psi") if variable.latex != "x" else method.names.free("u", "xi")),
        ONE / base[1],
    )
    back, step = pen.value(stretching) * (u - pen.value(base[0])), pen.value(stretching) * Symbol(f"d{u.latex}")
    inverse = line(variable, back, beside=line(f"d{variable.latex}", step))
    limits = u.latex, pen.value(base(ZERO)), pen.value(base(length))
    substitution = line(u, method.rigidity.written_base(base, variable), label=r"\text{Substitute}", beside=inverse)
    # Each power of the old variable brings a power of its stretching, and the differential one more.
    terms = [
        (
            multiply(pen.value(c / taper.scale), pen.value(stretching) ** (n + 1)),
            (u - pen.value(base[0])) ** n / u**taper.power,
        )
        for n, c in reversed(list(enumerate(integrand.coefficients)))
    ]
    substituted = add(*(size * Integral(body, *limits) for size, body in terms))
    in_x = pen.curve(integrand, variable) / method.rigidity.written_ratio(ratio, variable)
    in_u = integrand.composed(-base[0] * stretching, stretching)
    powers, integrals = [], []
    for n, c in reversed(list(enumerate(in_u.coefficients))):
        share, power = c / in_u.coefficients[-1], n - taper.power
        powers.append(_power(pen, share, u, power))
        integrals.append(
            pen.value(share) * Call("ln", (u,)) if power == -1 else _power(pen, share / (power + 1), u, power + 1)
        )
    factor = pen.value(in_u.coefficients[-1] * stretching / taper.scale)
    stages = Integral(add(*powers), *limits), Between(add(*integrals), *limits)
    first = Integral(in_x, variable.latex, whole(0), pen.value(length))
    at_start, at_end = (
        line(u, end, label=rf"\text{{{word} }} {variable.latex} = {method.names.compact(x)}")
        for word, end, x in zip(("At", "at"), limits[1:], (ZERO, length), strict=True)
    )
    worked = [] if pen.symbolic else [factor * grouped(_at_limits(pen, in_u, taper.power, base(ZERO), base(length)))]
    sides = [first, substituted, *(factor * stage for stage in stages), *worked]
    return [substitution, replace(at_start, beside=at_end)], sides


def _at_limits(pen: Pen, in_u: Polynomial, taper_power: int, lower: Scalar, upper: Scalar) -> Expr:
    """The value of the square bracket, with its logarithm kept apart."""
    logarithm: Expr = NOUGHT
    rest: Scalar = ZERO
    for n, coefficient in enumerate(in_u.coefficients):
        share, power = coefficient / in_u.coefficients[-1], n - taper_power + 1
        if power:
            rest += share * (upper**power - lower**power) / power
        else:
            logarithm = pen.value(share) * Call("ln", (pen.value(upper / lower),))
    is_simple = isinstance(rest, fmpq) and rest.q < 100
    return add(
        logarithm, fraction(int(rest.p), int(rest.q)) if isinstance(rest, fmpq) and is_simple else pen.value(rest)
    )


def _power(pen: Pen, coefficient: Scalar, u: Symbol, power: int) -> Expr:
    if power >= 0 or not coefficient:
        return pen.decimal(coefficient) * u**power if power else pen.value(coefficient)
    if isinstance(coefficient, fmpq):
        return whole(int(coefficient.p)) / (whole(int(coefficient.q)) * u**-power)
    return pen.value(coefficient) / u**-power
