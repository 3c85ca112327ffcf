"""Expressions that are linear in named unknowns, such as reactions and constants of integration.

A form maps each unknown's LaTeX name to its coefficient, and KNOWN to the rest.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from hwgen.beam.layout import MECHANISM
from hwgen.errors import InputError
from hwgen.exact.curves import Curve, plus
from hwgen.exact.formula import ONE, ZERO, Scalar
from hwgen.exact.linear import solve_homogeneous
from hwgen.exact.polynomial import NOTHING
from hwgen.notation.latex import is_sum, joined, times, wrapped
from hwgen.notation.printer import Printer

KNOWN = ""
Form: TypeAlias = Mapping[str, Scalar]
CurveForm: TypeAlias = Mapping[str, Curve]


def combine(*weighted: tuple[Form, Scalar | int]) -> Form:
    result: dict[str, Scalar] = {}
    for form, weight in weighted:
        for name, coefficient in form.items():
            result[name] = result.get(name, ZERO) + coefficient * weight
    return {name: coefficient for name, coefficient in result.items() if coefficient}


def difference(left: Form, right: Form) -> Form:
    return combine((left, 1), (right, -1))


def summed(forms: Iterable[Form]) -> Form:
    return combine(*((form, 1) for form in forms))


def at(curves: CurveForm, x: Scalar) -> Form:
    return {name: value for name, curve in curves.items() if (value := curve(x))}


def resolve(form: Form, values: Form) -> Scalar:
    result: Scalar = ZERO
    for name, coefficient in form.items():
        result += coefficient * values[name] if name else coefficient
    return result


def resolve_curve(curves: CurveForm, values: Form) -> Curve:
    result: Curve = NOTHING
    for name, curve in curves.items():
        result = plus(result, curve * values[name] if name else curve)
    return result


def solve(equations: Iterable[Form], unknowns: Sequence[str]) -> dict[str, Scalar]:
    """The values that make every form zero."""
    rows = [[equation.get(name, ZERO) for name in (*unknowns, KNOWN)] for equation in equations]
    values = solve_homogeneous(rows, len(unknowns))
    if values is None:
        raise InputError(MECHANISM)
    return dict(zip(unknowns, values, strict=True))


def unknown(name: str) -> Form:
    return {name: ONE}


def form_latex(form: Form, printer: Printer) -> str:
    return joined(times(printer.value(form[name]), name) for name in sorted(form, key=lambda name: not name))


def curve_form_latex(curves: CurveForm, printer: Printer) -> str:
    def term(name: str) -> str:
        text = printer.curve(curves[name])
        if not name or text == "0":
            return text
        if is_sum(text):
            return name + wrapped(text)
        return (
            times(text, name) if "x" not in text else ("-" if text[0] == "-" else "") + _after(name, text.lstrip("-"))
        )

    return joined(map(term, sorted(curves, key=lambda name: (name.startswith("C_"), bool(name)))))


def _after(name: str, monomial: str) -> str:
    """`0.5 x^2` with the unknown between its coefficient and its power of x."""
    coefficient, space, power = monomial.rpartition(r"\,")
    return rf"{coefficient}{space}{name}\,{power}"
