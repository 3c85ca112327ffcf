"""Where a curve is zero: its equation, and the way to the root."""

import math

from hwgen.equations.line import Line, line
from hwgen.equations.pen import EX
from hwgen.equations.tree import NOUGHT, Call, Expr, Negative, Sum, Symbol, add, terms_of, walk, whole
from hwgen.exact.curves import Curve
from hwgen.exact.formula import ONE, Formula, Scalar, factors_of, symbols_in
from hwgen.exact.polynomial import Polynomial
from hwgen.exact.roots import zeros_between
from hwgen.methods.desk import Desk
from hwgen.methods.method import Equation
from hwgen.notation.units import LENGTH


def has_root(value: Scalar) -> bool:
    return isinstance(value, Formula) and any(atom.function == "root" for atom in value.atoms)


def has_brackets(expression: Expr) -> bool:
    """Whether it holds a bracket such as (L - x)."""
    return any(isinstance(each, Sum) and (EX in each.terms or -EX in each.terms) for each in walk(expression))


def written_root(desk: Desk, x: Scalar) -> Expr:
    """In symbols, with all that it can under the root sign."""
    is_pure = desk.pen.symbolic and has_root(x) and not has_root(x**2)
    return Call("sqrt", (desk.pen.value(x**2),)) if is_pure else desk.pen.measure(x, LENGTH)


def tell_root(desk: Desk, lead: str, label: str, equation: Equation, x: Scalar, name: str, segment: int) -> None:
    """`x` is known to be the root that is wanted, and `name` is what it is called."""
    curve = desk.pen.curve_in_full(equation.curve)
    which = _which(desk, curve, x, segment)
    tidy, formula, how = _in_symbols(desk, curve, which) if desk.pen.symbolic else _in_numbers(desk, equation, x, which)
    root = line("x", Symbol(name), *formula, written_root(desk, x))
    then = line(tidy, NOUGHT, then=root) if tidy else root
    if tidy and not desk.pen.symbolic and has_brackets(equation.written):
        then, how = line(desk.pen.curve(curve), NOUGHT, then=then), f"Multiply out. {how}"
    working = Line((equation.written, NOUGHT), label, then)
    desk.say(f"{lead} {how}".strip(), working, topic="largest")


def _which(desk: Desk, curve: Curve, x: Scalar, segment: int) -> str:
    """Words that pick the root out."""
    layout, typical = desk.layout, desk.pen.typical
    where = f"in ${desk.names.segment(segment)}$" if len(layout.segments) > 1 else "inside the beam"
    start, end = map(typical, layout.segments[segment][:2])
    roots = zeros_between(curve, start, end, layout.beam.ordering.samples[0])
    if len(roots) < 2:
        return f"the only root that lies {where}"
    index = min(range(len(roots)), key=lambda n: abs(roots[n] - typical(x)))
    return f"the {['first', 'second', 'third'][index] if index < 3 else 'wanted one'} of the roots that lie {where}"


Route = tuple[Expr, list[Expr], str]
"""The equation tidied, or zero if it needs no tidying; the root in terms of its coefficients; and a sentence."""


def _in_symbols(desk: Desk, curve: Curve, which: str) -> Route:
    if isinstance(curve, Polynomial) and curve.degree == 1:
        return NOUGHT, [], ""
    holding = [factor**power for factor, power in factors_of(curve.expression)[1] if "x" in symbols_in(factor)]
    if isinstance(curve, Polynomial) and curve.degree == 2 and not curve[1]:
        square = -curve[0] / curve[2]
        return EX**2 - desk.pen.value(square), [], "Solve for $x^{2}$, and take the positive root."
    return desk.pen.value(math.prod(holding[1:], start=holding[0])), [], f"Cancel the common factors, and take {which}."


def _in_numbers(desk: Desk, equation: Equation, x: Scalar, which: str) -> Route:
    pen, curve = desk.pen, equation.curve
    if not isinstance(curve, Polynomial):
        return NOUGHT, [], f"Solve numerically for {which}."
    if curve.degree == 1:
        return NOUGHT, [], ""
    coefficients, lead = curve.coefficients, ""
    while not coefficients[0]:
        coefficients, lead = coefficients[1:], "Divide by $x$. "
    is_in_squares = len(coefficients) > 2 and not any(coefficients[1::2])
    monic = Polynomial(coefficients) * (ONE / coefficients[-1])
    values = monic.coefficients[::2] if is_in_squares else monic.coefficients
    if len(values) > 3:
        return pen.curve(monic), [], f"{lead}Solve numerically for {which}."
    if len(values) == 2:
        is_tidy = len(terms_of(equation.written)) == 2 and not lead and not is_in_squares
        return (
            NOUGHT if is_tidy else pen.curve(monic),
            [Call("sqrt", (pen.exactly_if_simple(-values[0]),))] if is_in_squares else [],
            lead.strip(),
        )
    c, b = map(pen.decimal, values[:2])
    root = Call("sqrt", (pen.decimal(values[1] * pen.sign(values[1])) ** 2 + Negative(whole(4) * c),))
    solved = (-b + root.signed(pen.sign(2 * (x * x if is_in_squares else x) + values[1]))) / whole(2)
    divisors = ["$x$"] * bool(lead) + ["the coefficient of the highest power"] * (coefficients[-1] not in (1, -1))
    how = f"Divide by {' and by '.join(divisors)}, and solve" if divisors else "Solve"
    how += f" the quadratic{' in $x^2$' if is_in_squares else ''} for {which}."
    unknown = EX**2 if is_in_squares else EX
    tidy = add(EX ** (4 if is_in_squares else 2), b * unknown, c)
    return tidy, [Call("sqrt", (solved,)) if is_in_squares else solved], how
