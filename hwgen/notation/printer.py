"""One place that decides how the values of a problem are written."""

from dataclasses import dataclass

from flint import fmpq

from hwgen.exact.curves import Curve
from hwgen.exact.formula import ONE, Formula, Scalar, factors_of, symbols_in
from hwgen.exact.numeric import approximate
from hwgen.exact.polynomial import Polynomial
from hwgen.notation.latex import formula_latex, is_sum, joined, times, wrapped
from hwgen.notation.numbers import WORKING_DIGITS, datum_latex, number_latex, terminates
from hwgen.notation.units import NO_UNIT, Dimension, Unit, UnitSystem


def with_unit(latex: str, unit: Unit) -> str:
    if not unit.powers:
        return latex
    return (wrapped(latex) if is_sum(latex) else latex) + r"\," + unit.latex


def datum(value: Scalar, unit: Unit = NO_UNIT) -> str:
    """A given value, already in `unit`, with nothing rounded."""
    if isinstance(value, fmpq):
        return with_unit(datum_latex(value), unit)
    if symbols_in(value):
        return formula_latex(value)
    content = factors_of(value)[0]
    return with_unit(times(datum_latex(content), formula_latex(value / content)), unit)


@dataclass(frozen=True)
class Printer:
    """Writes values that are already in the units of `system`."""

    system: UnitSystem | None = None
    symbolic: bool = False
    """Keep fractions as fractions, as is usual among symbols."""

    def unit(self, dimension: Dimension | None) -> Unit:
        return self.system.unit(dimension) if self.system and dimension is not None else NO_UNIT

    def value(self, value: Scalar, digits: int = WORKING_DIGITS) -> str:
        if isinstance(value, fmpq) and not self.symbolic:
            return number_latex(value, digits)
        return formula_latex(value) if self.symbolic or symbols_in(value) else number_latex(approximate(value), digits)

    def measure(self, value: Scalar, dimension: Dimension | None, digits: int = WORKING_DIGITS) -> str:
        text = self.value(value, digits)
        return with_unit(text, self.unit(dimension)) if value and not symbols_in(value) else text

    def datum(self, value: Scalar, dimension: Dimension) -> str:
        if self.symbolic and not self.system:
            return formula_latex(value)
        unit = self.unit(dimension) if value else NO_UNIT
        if unit.name == "ft" and isinstance(value, fmpq) and not terminates(value) and terminates(12 * value):
            return datum(12 * value, Unit.of(("in", 1)))
        return datum(value, unit)

    def _terms(self, value: Scalar) -> str:
        """Term by term, with the constants in each multiplied out."""
        if not isinstance(value, Formula) or symbols_in(value.part(value.denominator)):
            return formula_latex(value)
        coefficients: dict[Scalar, Scalar] = {}
        for powers, coefficient in value.numerator.terms():
            sides: list[Scalar] = [coefficient / value.part(value.denominator), ONE]
            for atom, power in zip(value.atoms, powers, strict=True):
                sides[bool(atom.symbols)] *= Formula.of(atom) ** int(power)
            coefficients[sides[1]] = sides[0] + coefficients.get(sides[1], 0)
        return joined(
            times(self.value(c), "" if term == ONE else formula_latex(term)) for term, c in coefficients.items()
        )

    def curve(self, curve: Curve, variable: str = "x") -> str:
        if not isinstance(curve, Polynomial):
            return formula_latex(curve.expression) if self.symbolic else self._terms(curve.expression)
        return joined(
            times(self.value(c), "" if n == 0 else variable if n == 1 else f"{variable}^{{{n}}}")
            for n, c in reversed(list(enumerate(curve.coefficients)))
            if c
        )
