"""Where a curve is zero: its equation, and the way to the root."""

import math

from hwgen.equations.line import Line, line
from hwgen.equations.tree import NOUGHT, Call, Expr, Negative, Symbol, whole
from hwgen.exact.curves import Curve
from hwgen.exact.formula import Scalar, factors_of, symbols_in
from hwgen.exact.polynomial import Polynomial
from hwgen.exact.roots import zeros_between
from hwgen.methods.desk import Desk
from hwgen.methods.method import Equation
from hwgen.notation.units import LENGTH


def tell_root(desk: Desk, lead: str, label: str, equation: Equation, x: Scalar, name: str, segment: int) -> None:
    """`x` is known to be the root that is wanted, and `name` is what it is called."""
    pen, curve = desk.pen, desk.pen.curve_in_full(equation.curve)
    which = _which(desk, curve, x, segment)
    formula: list[Expr] = []
    if pen.symbolic:
        is_linear = isinstance(curve, Polynomial) and curve.degree == 1
        factors = factors_of(curve.expression)[1]
        holding = [factor**power for factor, power in factors if "x" in symbols_in(factor)]
        tidy = equation.written if is_linear else pen.value(math.prod(holding[1:], start=holding[0]))
        how = "" if is_linear else f"Cancel the common factors, and take {which}."
    else:
        if isinstance(curve, Polynomial) and curve.degree > 1:
            curve *= pen.sign(curve.coefficients[-1])
        formula, how = _formula(desk, curve, x, which)
        tidy = pen.curve(curve)
    if not how and len(desk.layout.segments) > 1:
        how = f"The root does lie in ${desk.names.segment(segment)}$."
    root = line("x", Symbol(name), *formula, pen.measure(x, LENGTH))
    working = Line((equation.written, NOUGHT), label, line(tidy, NOUGHT, then=root))
    desk.say(f"{lead} {how}".strip(), working, topic="largest")


def _which(desk: Desk, curve: Curve, x: Scalar, segment: int) -> str:
    """Words that pick the root out."""
    layout, typical = desk.layout, desk.pen.typical
    where = f"in ${desk.names.segment(segment)}$" if len(layout.segments) > 1 else "inside the beam"
    start, end = map(typical, layout.segments[segment][:2])
    roots = zeros_between(curve, start, end, layout.beam.ordering.samples[0])
    if len(roots) < 2:
        return f"the root that lies {where}"
    index = min(range(len(roots)), key=lambda n: abs(roots[n] - typical(x)))
    return f"the {['first', 'second', 'third'][index] if index < 3 else 'wanted one'} of the roots that lie {where}"


def _formula(desk: Desk, curve: Curve, x: Scalar, which: str) -> tuple[list[Expr], str]:
    """The root in terms of the coefficients, where there is a formula for it, and a sentence."""
    numerically = f"Solve numerically for {which}."
    if not isinstance(curve, Polynomial):
        return [], numerically
    coefficients, lead = curve.coefficients, ""
    while not coefficients[0]:
        coefficients, lead = coefficients[1:], "Divide by $x$. "
    is_in_squares = len(coefficients) > 2 and not any(coefficients[1::2])
    values = coefficients[::2] if is_in_squares else coefficients
    if len(values) > 3:
        return [], lead + numerically
    c, b, *more = [desk.pen.value(values[0]), *map(desk.pen.coefficient, values[1:])]
    if more:
        is_larger = desk.pen.sign((2 * values[2] * (x * x if is_in_squares else x)) + values[1])
        root = Call("sqrt", (b**2 + Negative(whole(4) * more[0] * c),))
        solved = (-b + root.signed(is_larger)) / (whole(2) * more[0])
        how = f"Solve the quadratic{' in $x^2$' if is_in_squares else ''} for {which}."
    else:
        sign = desk.pen.sign(values[1])
        solved, how = c.signed(-sign) / b.signed(sign), ""
    return [Call("sqrt", (solved,)) if is_in_squares else solved], lead + how
