"""How the values on a diagram are written: as numbers in a unit, as formulas, or as multiples of a formula."""

from collections.abc import Sequence

from flint import fmpq

from hwgen.beam.layout import load_sizes, load_symbols
from hwgen.beam.model import Convention, deflection_sign
from hwgen.beam.quantities import CURVE_DIMENSIONS
from hwgen.beam.response import CURVE_KINDS, CurveKind
from hwgen.equations.pen import Pen, length_in_terms
from hwgen.exact.curves import Curve
from hwgen.exact.formula import ONE, Scalar, symbols_in
from hwgen.exact.numeric import approximate
from hwgen.figures.beam_figure import curve_symbol
from hwgen.figures.drawing import Drawing
from hwgen.figures.key_values import KeyValue, key_values, without_idle_peaks
from hwgen.notation.numbers import ANSWER_DIGITS, number_latex
from hwgen.notation.plain import plain_math
from hwgen.notation.printer import with_unit
from hwgen.notation.units import LENGTH, NO_UNIT, UnitSystem

_LONGEST_LABEL, _LONGEST_PLACE, _ROUGH_DIGITS = 42, 16, 3
_ABOUT = r"\approx "


class DiagramLabels:
    """Where the formulas are too long, the labels are for the case that is drawn, as multiples of one such as wL^2."""

    def __init__(
        self,
        drawing: Drawing,
        kind: CurveKind,
        curves: Sequence[Curve],
        convention: Convention,
        system: UnitSystem | None,
        held_in: UnitSystem,
    ) -> None:
        self._drawing, self._layout, self._kind = drawing, drawing.layout, kind
        self._symbol, ordering = curve_symbol(kind, convention), drawing.layout.beam.ordering
        symbolic = bool(ordering.symbols) and any(symbols_in(c.expression) - {"x"} for c in curves)
        values = key_values(drawing, curves, symbolic)
        self.values = without_idle_peaks(values) if kind == "slope" else values
        self._pen = Pen(None, True, ordering)
        self._pen.loads = load_symbols(self._layout) if symbolic else ()
        self._sign = deflection_sign(convention) if kind in ("slope", "deflection") else 1
        unit = system.usual(CURVE_DIMENSIONS[kind], small=True) if system and not symbolic else NO_UNIT
        self._to_unit = held_in.factor(unit.dimension) / unit.factor * self._sign
        self._length_unit = system.unit(LENGTH) if system and not symbols_in(*self._layout.nodes) else NO_UNIT
        self._to_length = held_in.factor(LENGTH) / self._length_unit.factor if self._length_unit.powers else ONE
        self._unit, self._is_symbolic = unit, symbolic
        self.are_too_long = symbolic and not all(self._exactly(each) for each in self.values if each.letter)
        self.is_downward = self._sign < 0 and kind == "deflection"
        """Whether positive values are drawn below the axis."""
        self.in_multiples = False
        """Set on all the diagrams of a beam if any has labels that are too long."""

    @property
    def title(self) -> str:
        name = self._symbol + (r"\,{\downarrow}" if self.is_downward else "")
        if self.in_multiples and self._is_symbolic:
            return rf"{name}\ \text{{in units of}}\ {self._pen.text(self._scale())}"
        return rf"{name}\ ({self._unit.latex})" if self._unit.powers else name

    def text(self, value: KeyValue) -> str:
        """Empty for a peak that has no short formula, and whose number would hold only for the case that is drawn."""
        length = self._layout.beam.length
        if self.in_multiples and self._is_symbolic:
            latex = self._multiple(value.height * self._sign, self._scale())
            return latex if value.place is None else self._at(latex, self._roughly(value.place, length))
        latex = self._exactly(value)
        if value.place is None:
            return latex
        if latex and (place := self._short(value.place * self._to_length, _LONGEST_PLACE)):
            return self._at(latex, f"= {place}")
        if self._has_one_shape():
            size = self._roughly(fmpq(*value.height.as_integer_ratio()) * self._sign, self._scale())
            return self._at(latex or size, self._roughly(value.place, length))
        return rf"{self._symbol}_{{\max}}" if self._kind == "deflection" and value is self.values[0] else ""

    def _has_one_shape(self) -> bool:
        """Whether the symbols only scale the diagram."""
        layout = self._layout
        shares = [x / layout.beam.length for x in layout.nodes]
        shares += [each.value / self._scale() for each in self.values if each.letter and each.value is not None]
        is_plain = layout.is_uniform and not any(r.flexibility or r.settlement for _, r in layout.restraints)
        return is_plain and len(layout.beam.loads) == 1 and not symbols_in(*shares)

    def _at(self, latex: str, place: str) -> str:
        return rf"{latex}\ \text{{at}}\ x {with_unit(place, self._length_unit)}"

    def repeats_a_peak(self, value: KeyValue, latex: str) -> bool:
        """Whether a peak lies on the same dot, and its label begins with the same number."""
        peaks = (each for each in self.values if each.place is not None and abs(each.x - value.x) < 3)
        return any((self.text(each) or "").startswith(latex) for each in peaks)

    def named(self, value: KeyValue, latex: str) -> str:
        """With its name in front, if it is the one value at a node."""
        if not value.letter or value.side or not value.is_point:
            return latex
        # M with a subscript would be a reaction.
        return (
            f"M({value.letter}) = {latex}" if self._kind == "moment" else f"{self._symbol}_{{{value.letter}}} = {latex}"
        )

    def _exactly(self, value: KeyValue) -> str:
        return "" if value.value is None else self._short(value.value * self._to_unit, _LONGEST_LABEL)

    def _short(self, value: Scalar, longest: int) -> str:
        """Empty if it would be too long."""
        if not symbols_in(value):
            return number_latex(approximate(value), ANSWER_DIGITS)
        latex = self._pen.text(value)
        return latex if len(plain_math(latex)) < longest else ""

    def _scale(self) -> Scalar:
        """Such as wL^2 for a moment, from the first load."""
        layout, power = self._layout, CURVE_KINDS.index(self._kind)
        length, rigidity = layout.beam.length, layout.segments[-1].EI(layout.nodes[-1])
        forces = [size * to_force for size, to_force in load_sizes(layout) if size] or [rigidity / length**2]
        return forces[0] * length**power / (rigidity if power > 1 else ONE)

    def _multiple(self, number: float, scale: Scalar) -> str:
        return number_latex(fmpq(*number.as_integer_ratio()) / self._pen.typical(scale), _ROUGH_DIGITS)

    def _roughly(self, value: Scalar, scale: Scalar) -> str:
        number = self._drawing.number(value)
        if not symbols_in(scale):
            return _ABOUT + self._multiple(number, ONE / self._to_length)
        written = self._pen.text(scale)
        if length_in_terms(scale) and "(" not in written:
            written = f"({written})"
        return _ABOUT + self._multiple(number, scale) + (r"\times " if written[0].isdigit() else r"\,") + written
