"""The flexural rigidity in the working.

As in a textbook, slopes and deflections are carried times EI until the last line. Where EI changes along the beam,
its least value is the reference, and each stretch has its ratio to that.
"""

from itertools import groupby
from typing import NamedTuple

from hwgen.beam.response import CurveKind
from hwgen.equations.line import Line, line
from hwgen.equations.linear import value_of
from hwgen.equations.pen import EX, length_in_terms
from hwgen.equations.tree import Expr, Product, Symbol, whole
from hwgen.equations.writing import latex
from hwgen.exact.formula import ONE, Scalar, factors_of, symbol, symbols_in
from hwgen.exact.polynomial import UNIT, Polynomial
from hwgen.methods.desk import Desk, once
from hwgen.notation.units import RIGIDITY, Dimension

TIMES_EI: dict[CurveKind, Dimension] = {"slope": RIGIDITY, "deflection": Dimension(1, 3)}


class Taper(NamedTuple):
    """A ratio of rigidities that is `scale * base^power`, with a base that is linear."""

    scale: Scalar
    base: Polynomial
    power: int


def taper_of(ratio: Polynomial) -> Taper | None:
    power = ratio.degree
    if power < 1:
        return None
    offset = ratio[power - 1] / (power * ratio[power])
    if not offset:
        return None
    base = Polynomial([ONE, ONE / offset])
    raised = UNIT
    for _ in range(power):
        raised *= base
    if raised * ratio[0] != ratio:
        return None
    # (2 - x/L)^3 is better than 8(1 - x/2L)^3.
    whole_root = next((n for n in range(2, 10) if ratio[0] == n**power), 1)
    return Taper(ratio[0] / whole_root**power, base * (ONE * whole_root), power)


class Rigidity:
    """The reference EI, its name, and each segment's ratio to it."""

    def __init__(self, desk: Desk) -> None:
        self.desk, layout = desk, desk.layout
        ends = [(segment.EI(x), n, x) for n, segment in enumerate(layout.segments) for x in segment[:2]]
        self.value, self._segment, self._x = min(ends, key=lambda end: layout.beam.ordering.typical(end[0]))
        self.is_uniform = layout.is_uniform
        self.name = self._name()
        self._named_ratios: dict[Scalar, Scalar] = {}

    def _name(self) -> str:
        value, symbols = self.value, self.desk.layout.beam.ordering.symbols
        if value in (symbol("EI"), symbol("E") * symbol("I")):
            return "EI"
        content, factors = factors_of(value)
        if content == 1 and len(factors) == 2 and all(f.atom and n == 1 for f, n in factors) and symbols_in(value):
            return latex(self.desk.pen.value(value))
        if not self.is_uniform and (own := self._own_name(self._segment, self._x)):
            return own
        is_taken = "EI" in symbols or {"E", "I"} <= symbols or not self.desk.names.can_mean("EI", value)
        return "EI" if self.is_uniform and not is_taken else "EI_{0}" if "EI0" not in symbols else "(EI)_{r}"

    def _section(self, segment: int) -> int | None:
        layout = self.desk.layout
        return next((n for n, each in enumerate(layout.beam.sections) if each.EI is layout.segments[segment].EI), None)

    def _own_name(self, segment: int, x: Scalar) -> str:
        """Such as E I_2, where the author has written it as two names."""
        formula = self.desk.setting.data.rigidity_formula(self._section(segment), x)
        is_pair = isinstance(formula, Product) and [type(each) for each in formula.factors] == [Symbol, Symbol]
        return latex(formula) if formula and is_pair and latex(formula) != "EI" else ""

    @property
    def written(self) -> Expr:
        """To be put into a line."""
        self.state()
        return self.desk.pen.decimal(self.value)

    def times(self, name: str) -> str:
        return rf"{self.name}\,{name}"

    def stretches(self) -> list[range]:
        """The segments of each stretch of one EI."""
        segments = self.desk.layout.segments
        groups = (list(group) for _, group in groupby(range(len(segments)), lambda index: segments[index].EI))
        return [range(group[0], group[-1] + 1) for group in groups]

    def ratio(self, segment: int) -> Polynomial:
        if self.is_uniform:
            return UNIT
        self.state()
        ratio = self.desk.layout.segments[segment].EI * (ONE / self.value)
        return ratio if ratio.degree else Polynomial([self._named_ratios.get(ratio[0], ratio[0])])

    def written_ratio(self, ratio: Polynomial, variable: Expr = EX) -> Expr:
        """A taper is kept as a power of a bracket."""
        pen, taper = self.desk.pen, taper_of(ratio)
        if taper is None:
            return pen.curve(ratio, variable)
        power = self.written_base(taper.base, variable) ** taper.power
        return power if taper.scale == 1 else pen.value(taper.scale) * power

    def written_base(self, base: Polynomial, variable: Expr) -> Expr:
        pen, sign = self.desk.pen, self.desk.pen.sign(base[1])
        return pen.value(base[0]) + (variable / pen.value(sign / base[1])).signed(sign)

    def state_if_changing(self) -> None:
        """One EI can wait until the last line; several are needed from the start."""
        if not self.is_uniform:
            self.state()

    @once
    def state(self) -> None:
        desk, system = self.desk, self.desk.pen.system
        if desk.layout.lacks_rigidity and self.is_uniform:
            return
        lines = self._lines(self.name, self._segment, self._x)
        if self.is_uniform:
            if lines:
                is_converted = system and len(lines[-1].sides) > 2 and not symbols_in(self.value)
                text = (
                    f"Work out the flexural rigidity in {system.force} and {system.length}."
                    if system and is_converted
                    else "The flexural rigidity is given."
                )
                desk.say(text, *lines, topic="rigidity")
            return
        stretches = self.stretches()
        reference = next(each for each in stretches if self._segment in each)
        is_tapered = desk.layout.segments[self._segment].EI.degree > 0
        where = f"at {desk.names.place(self._x)}" if is_tapered else f"along ${desk.names.stretch(reference)}$"
        for stretch in stretches:
            lines += self._ratio_lines(stretch, len(stretches))
        text = f"The rigidity changes along the beam. Measure it against ${self.name}$, its value {where}."
        text += " Give the ratio a name." * bool(self._named_ratios)
        desk.say(text, *lines, topic="rigidity")

    @once
    def state_each(self) -> None:
        """For a method that divides by each stretch's own EI."""
        lines = []
        for stretch in self.stretches():
            own = self._lines(self._stretch_name(stretch), stretch.start, self.desk.layout.nodes[stretch.start])
            for each in own[-1:]:
                each.label = self.desk.names.stretch(stretch)
            lines += own if not symbols_in(self.desk.layout.segments[stretch.start].EI[0]) else []
        if lines:
            self.desk.say("Each stretch has its own flexural rigidity.", *lines, topic="rigidity")

    def name_at(self, segment: int) -> str:
        """Of the EI of a segment that has a constant one."""
        value = self.desk.layout.segments[segment].EI[0]
        if symbols_in(value):
            return latex(self.desk.pen.value(value)) if not length_in_terms(value) else "EI"
        return self._stretch_name(next(stretch for stretch in self.stretches() if segment in stretch))

    def _stretch_name(self, stretch: range) -> str:
        return (
            self._own_name(stretch.start, self.desk.layout.nodes[stretch.start])
            or f"(EI)_{{{self.desk.names.stretch(stretch)}}}"
        )

    def _lines(self, name: str, segment: int, x: Scalar) -> list[Line]:
        layout, pen = self.desk.layout, self.desk.pen
        own = layout.segments[segment].EI
        if latex(pen.value(own(x))).replace(r"\,", "") == name.replace(r"\,", ""):
            return []
        first, sides = self.desk.setting.data.rigidity(self._section(segment), x)
        if sides and latex(sides[0]).replace(r"\,", "") == name.replace(r"\,", ""):
            sides = sides[1:]
        return [*first, line(name, *sides, pen.measure(own(x), RIGIDITY))]

    def _ratio_lines(self, stretch: range, count: int) -> list[Line]:
        desk, pen = self.desk, self.desk.pen
        own, letters = desk.layout.segments[stretch.start].EI, desk.names.stretch(stretch)
        ratio, name = own * (ONE / self.value), self._stretch_name(stretch)
        if ratio == UNIT:
            return []
        if ratio.degree:
            law = Symbol(self.name) * self.written_ratio(ratio)
            return [line("EI(x)", law, label=letters if count > 1 else "")]
        if not symbols_in(own[0]):
            quotient = line(
                Symbol(name) / Symbol(self.name), pen.value(own[0]) / pen.value(self.value), pen.value(ratio[0])
            )
            return [*self._lines(name, stretch.start, desk.layout.nodes[stretch.start]), quotient]
        quotient_sides = pen.value(own[0]) / pen.value(self.value), pen.value(ratio[0])
        if not symbols_in(ratio[0]) or (not length_in_terms(ratio[0]) and len(symbols_in(ratio[0])) == 1):
            return [line(*quotient_sides, label=letters)] if self.value != 1 else []
        if ratio[0] in self._named_ratios:
            return [line(pen.value(self._named_ratios[ratio[0]]), *quotient_sides, label=letters)]
        number = f"_{{{len(self._named_ratios) + 1}}}" if count > 2 else ""
        named = pen.named(desk.names.free("n", "r", "beta") + number, ratio[0], always=True)
        self._named_ratios[ratio[0]] = value_of(named)
        return [line(named, *quotient_sides, label=letters)]

    def share(self, ratio: Polynomial) -> Expr:
        """One over a constant ratio, to stand in front of a sum."""
        return whole(1) / self.desk.pen.decimal(ratio[0])
