"""The table of standard cases for superposition.

Each entry is EI times the downward deflection at x, of a cantilever fixed at x = 0 or of a simple span of length L,
before and beyond the point a at which the load acts or ends. Couples are clockwise.
"""

from functools import cache
from typing import Literal, NamedTuple, TypeAlias

from flint import fmpq

from hwgen.equations.authored import authored_tree
from hwgen.equations.formulas import Speller
from hwgen.equations.tree import Expr, Symbol
from hwgen.exact.curves import differentiate
from hwgen.exact.formula import ONE, ZERO, Scalar, X, substitute, symbol
from hwgen.notation.evaluate import Measure, Scope
from hwgen.notation.syntax import parse_authored

Structure: TypeAlias = Literal["cantilever", "span"]


class Entry(NamedTuple):
    """A row of the table."""

    description: str
    size: str
    """The symbol for the size of the load."""
    before: str
    beyond: str


TABLE: dict[tuple[Structure, str], Entry] = {
    ("cantilever", "point"): Entry("a point load", "P", "P*x^2*(3*a - x)/6", "P*a^2*(3*x - a)/6"),
    ("cantilever", "couple"): Entry("a couple", "M0", "M0*x^2/2", "M0*a*(2*x - a)/2"),
    ("cantilever", "uniform"): Entry("a uniform load", "w", "w*x^2*(6*a^2 - 4*a*x + x^2)/24", "w*a^3*(4*x - a)/24"),
    ("cantilever", "falling"): Entry(
        "a triangular load that is greatest at the fixed end",
        "w",
        "w*x^2*(10*a^3 - 10*a^2*x + 5*a*x^2 - x^3)/(120*a)",
        "w*a^3*(5*x - a)/120",
    ),
    ("cantilever", "rising"): Entry(
        "a triangular load that is zero at the fixed end",
        "w",
        "w*x^2*(20*a^3 - 10*a^2*x + x^3)/(120*a)",
        "w*a^3*(15*x - 4*a)/120",
    ),
    ("span", "point"): Entry(
        "a point load", "P", "P*(L - a)*x*(L^2 - (L - a)^2 - x^2)/(6*L)", "P*a*(L - x)*(L^2 - a^2 - (L - x)^2)/(6*L)"
    ),
    ("span", "couple"): Entry(
        "a couple", "M0", "M0*x*(3*(L - a)^2 + x^2 - L^2)/(6*L)", "M0*(L - x)*(L^2 - 3*a^2 - (L - x)^2)/(6*L)"
    ),
    ("span", "uniform"): Entry(
        "a uniform load",
        "w",
        "w*x*(a^2*(2*L - a)^2 - 2*a*x^2*(2*L - a) + L*x^3)/(24*L)",
        "w*a^2*(L - x)*(4*L*x - 2*x^2 - a^2)/(24*L)",
    ),
    ("span", "rising"): Entry("a triangular load", "w", "w*x*(7*L^4 - 10*L^2*x^2 + 3*x^4)/(360*L)", "0"),
    ("span", "falling"): Entry("a triangular load", "w", "w*x*(L - x)*(2*L - x)*(4*L^2 + 6*L*x - 3*x^2)/(360*L)", "0"),
}
_PLACES: dict[str, Scalar] = {"0": ZERO, "L": symbol("L"), "L/2": symbol("L") / 2, "a": symbol("a")}
# Books write a point load on a span with b for L - a.
# By where x is, whether it is beyond the load, and whether the slope is wanted.
_WITH_B: dict[tuple[str | None, bool, bool], str] = {
    (None, False, False): "P*b*x*(L^2 - b^2 - x^2)/(6*L)",
    (None, False, True): "P*b*(L^2 - b^2 - 3*x^2)/(6*L)",
    ("0", False, True): "P*a*b*(L + b)/(6*L)",
    ("L", True, True): "-P*a*b*(L + a)/(6*L)",
    ("L/2", False, False): "P*b*(3*L^2 - 4*b^2)/48",
    **{("a", beyond, False): "P*a^2*b^2/(3*L)" for beyond in (False, True)},
    **{("a", beyond, True): "P*a*b*(b - a)/(3*L)" for beyond in (False, True)},
}


class Lookup(NamedTuple):
    """What is looked up. `a` and `x` name a special place that they stand at: 0, L/2, L or a."""

    structure: Structure
    case: str
    beyond: bool
    slope: bool
    a: str | None = None
    x: str | None = None


def _read(text: str) -> Scalar:
    return Scope({"x": Measure(X)}).evaluate(parse_authored(text)).value


@cache
def table_formula(lookup: Lookup) -> Scalar:
    entry = TABLE[lookup.structure, lookup.case]
    formula = _read(entry.beyond if lookup.beyond else entry.before)
    formula = differentiate(formula) if lookup.slope else formula
    for name, place in ("x", lookup.x), ("a", lookup.a):
        if place:
            formula = substitute(formula, {name: _PLACES[place]})
    return formula


@cache
def table_tree(lookup: Lookup) -> Expr:
    """As a book prints it."""
    if (
        lookup[:2] == ("span", "point")
        and not lookup.a
        and (text := _WITH_B.get((lookup.x, lookup.beyond, lookup.slope)))
    ):
        return authored_tree(parse_authored(text), lambda node: Symbol(node.value) if node.kind == "name" else None)
    sample = {"L": ONE, "a": fmpq(2, 5), "x": fmpq(7 if lookup.beyond else 3, 10)}
    return Speller(sample, {}, joins_factors=True).tree(table_formula(lookup))
