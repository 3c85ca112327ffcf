"""The table of standard cases for superposition.

Each entry is EI times the downward deflection at x, of a cantilever fixed at x = 0 or of a simple span of length L,
before and beyond the point a at which the load acts or ends. Couples are clockwise.
"""

from functools import cache
from typing import Literal, NamedTuple, TypeAlias

from hwgen.exact.curves import differentiate
from hwgen.exact.formula import Scalar, X, substitute, symbol
from hwgen.notation.evaluate import Measure, Scope
from hwgen.notation.syntax import parse_authored

Structure: TypeAlias = Literal["cantilever", "span"]


class Entry(NamedTuple):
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
        "a triangular load that is greatest at the root",
        "w",
        "w*x^2*(10*a^3 - 10*a^2*x + 5*a*x^2 - x^3)/(120*a)",
        "w*a^3*(5*x - a)/120",
    ),
    ("cantilever", "rising"): Entry(
        "a triangular load that is zero at the root",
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
SPECIAL_PLACES: dict[str, Scalar] = {"0": symbol("L") * 0, "L": symbol("L"), "L/2": symbol("L") / 2, "a": symbol("a")}


@cache
def table_formula(
    structure: Structure, case: str, beyond: bool, slope: bool, a: str | None = None, x: str | None = None
) -> Scalar:
    """An entry, simplified for a load or a point that stands at one of the SPECIAL_PLACES."""
    entry = TABLE[structure, case]
    formula = Scope({"x": Measure(X)}).evaluate(parse_authored(entry.beyond if beyond else entry.before)).value
    formula = differentiate(formula) if slope else formula
    for name, place in ("x", x), ("a", a):
        if place:
            formula = substitute(formula, {name: SPECIAL_PLACES[place]})
    return formula
