"""One problem in two sets of units: the beam's own, and millimetres or inches for its section."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from hwgen.equations.line import Line, line
from hwgen.equations.pen import Pen
from hwgen.equations.tree import Expr, Symbol, WithUnit
from hwgen.exact.formula import ONE, Scalar, substitute, symbol, symbols_in
from hwgen.exact.lazy import lazy
from hwgen.exact.numeric import approximate
from hwgen.exact.ordering import Ordering
from hwgen.exact.polynomial import Polynomial
from hwgen.methods.section_parts import product
from hwgen.notation.evaluate import Measure, Scope
from hwgen.notation.latex import name_latex
from hwgen.notation.numbers import WORKING_DIGITS
from hwgen.notation.syntax import Node, parse_authored
from hwgen.notation.units import (
    FORCE,
    LENGTH,
    MOMENT,
    NO_UNIT,
    STRESS,
    Dimension,
    Unit,
    UnitSystem,
)
from hwgen.problems.given_data import GivenData, Source, amount_in
from hwgen.problems.posed import Posed
from hwgen.problems.prompts import Namer
from hwgen.problems.section_quantities import (
    DESIGN_QUANTITIES,
    marked_names,
)
from hwgen.problems.workbook import Workbook

EI = symbol("EI")


class TwoScales:
    """Holds a problem in both, and writes the lines that convert from one to the other.

    An unknown keeps one unit throughout. Where it or a choice of shape leaves I open, the beam is worked with EI as a
    symbol.
    """

    def __init__(
        self, posed: Posed, source: Source, finds: Sequence[Node], symbols: Mapping[Node, str] | None = None
    ) -> None:
        self.posed, self.source, self.namer = posed, source, Namer(posed, symbols, source.units.get)
        self.unknown = posed.design.unknown if posed.design else None
        self.in_numbers = posed.beam.ordering.symbols <= {self.unknown.name if self.unknown else ""}
        self.finds = [*finds, *(side for limit in (posed.design.limits if posed.design else ()) for side in limit[1:])]
        self.units = self._section_units() if posed.system and self.in_numbers else None
        """None where nothing is converted: among symbols, or without units."""
        self.own = self._in_unit_of_unknown(posed.restated(self.units)) if self.units else posed
        """The problem in the units of the section."""
        self.pen = Pen(self.units, not self.in_numbers, self.own.beam.ordering, self.in_numbers)
        self.data = GivenData(posed, source, self.units)
        self.book = Workbook(self._beam_to_work(), source, self.finds, symbols, bool(posed.design) and self.in_numbers)
        self.desk = self.book.desk
        self._waiting: list[Line] = []

    def _section_units(self) -> UnitSystem:
        assert self.posed.system
        units = [*self.source.units.values(), *(unit for find in self.finds for unit in find.units())]
        has_psi = any(unit.name == "psi" for unit in units)
        usual = self.posed.system.for_sections
        return UnitSystem("lb", "in") if has_psi and usual.length == "in" else usual

    @lazy
    def unknown_unit(self) -> Unit:
        """That of the beam's working if the unknown is a load or a length there, and else that of the section's."""
        system, solution = self.posed.system, self.posed.solution
        if not self.unknown or not system or not self.units:
            return NO_UNIT
        dimension = self.unknown.unit.dimension
        in_statics = symbols_in(*solution.layout.nodes, *(c for each in solution.moments for c in each.coefficients))
        if in_statics or (
            self.posed.has_beam and self.unknown.name in self.source.beam.names and not self._has_plain_rigidity
        ):
            return system.unit(dimension)
        if symbols_in(*self.posed.actions.values()):
            return self.unknown.unit
        return self.units.usual(STRESS) if dimension == STRESS else self.units.unit(dimension)

    @lazy
    def unknown_size(self) -> Scalar:
        """Of its unit, in the units in which the problem is held."""
        return self.unknown_unit.factor / self.posed.held_in.factor(self.unknown_unit.dimension)

    def _in_unit_of_unknown(self, posed: Posed) -> Posed:
        if not self.unknown:
            return posed
        name = self.unknown.name
        ordering = Ordering([{name: posed.beam.ordering.samples[0][name] / approximate(self.unknown_size)}])
        return posed.substituted({name: symbol(name) * self.unknown_size}, ordering)

    @property
    def _has_plain_rigidity(self) -> bool:
        beam = self.posed.beam
        return bool(beam.EI and not beam.EI.degree and not beam.sections and "EI" not in beam.names)

    @lazy
    def has_symbol_for_rigidity(self) -> bool:
        beam = self.posed.beam
        if not beam.EI or not self._has_plain_rigidity or self.posed.is_estimate:
            return False
        return bool(self.posed.design and self.in_numbers) or bool(self.posed.section and symbols_in(beam.EI[0]))

    def _beam_to_work(self) -> Posed:
        posed = self.posed
        if posed.design and self.units and posed.system:
            posed = self._in_unit_of_unknown(posed.restated(posed.system))
        self._rigidity = posed.beam.EI[0] if posed.beam.EI else ONE
        if not self.has_symbol_for_rigidity:
            return posed
        samples = [{**sample, "EI": approximate(self._rigidity, sample)} for sample in posed.beam.ordering.samples]
        return replace(posed, beam=posed.beam._replace(EI=Polynomial([EI]), ordering=Ordering(samples)))

    def measure(self, value: Scalar, dimension: Dimension | None, figures: int = WORKING_DIGITS) -> Expr:
        """Of a value in the units of the section."""
        if not self.units or symbols_in(value) or not value or dimension is None:
            return self.pen.measure(value, None, figures)
        return amount_in(value * self.units.factor(dimension), self.unit(dimension), figures)

    def unit(self, dimension: Dimension | None) -> Unit:
        if not self.units or dimension is None:
            return NO_UNIT
        return self.units.usual(STRESS) if dimension == STRESS else self.units.unit(dimension)

    def _conversion(self, node: Node) -> list[Line]:
        """Of a parameter or a number that was given in other units than the section's, the first time."""
        amount = self.data.amount(node) if self.units else None
        if not amount or amount.unit.factor == self.unit(amount.unit.dimension).factor or not self.desk.is_new(node):
            return []
        name = [Symbol(name_latex(node.value))] if node.kind == "name" else []
        return [line(*name, amount.shown(), amount_in(amount.value, self.unit(amount.unit.dimension)))]

    def _from_beam(self, name: str, value: Scalar, dimension: Dimension | None) -> Scalar:
        """A value of the beam's working in the section's units. The line that shows this waits for the next step."""
        system, held_in = self.book.system, self.book.posed.held_in
        if not self.units or not system or dimension is None:
            return value
        unit = system.unit(dimension)
        if unit.factor != self.unit(dimension).factor and value and self.desk.is_new(("converted", name, value)):
            self._waiting.append(self._converted(name, value * held_in.factor(dimension) / unit.factor, unit))
        return value * held_in.factor(dimension) / self.units.factor(dimension)

    def take_waiting(self) -> list[Line]:
        lines, self._waiting = self._waiting, []
        return lines

    def state_units_of_beam(self) -> None:
        """With that of the unknown, if it is a load or a length there."""
        if (
            self.unknown
            and self.unknown_unit.powers
            and self.book.pen.symbolic
            and self.desk.is_new("unit of the unknown")
        ):
            self.book.answers.method.reactions.state_units()
            self.desk.say_next(f"Let ${name_latex(self.unknown.name)}$ be in {self.unknown_unit.prose}.")

    def state_unit_of_unknown(self) -> None:
        """Unless the working of the beam or of the section will."""
        is_elsewhere = self.book.pen.symbolic or self.posed.section
        if self.unknown and self.unknown_unit.powers and not is_elsewhere and self.desk.is_new("unit of the unknown"):
            self.desk.say_next(f"Let ${name_latex(self.unknown.name)}$ be in {self.unknown_unit.prose}.")

    def on_units_of_section(self) -> str:
        """A sentence, for the first step that is in them."""
        if not self.units:
            return ""
        force = f"{self.units.force} and " if self.posed.has_beam or self.posed.actions else ""
        text = f"{'For the section, work' if self.posed.has_beam else 'Work'} in {force}{self.units.unit(LENGTH).prose}"
        if self.unknown and self.unknown_unit.powers:
            text += (
                f", with ${name_latex(self.unknown.name)}$ {'still ' * self.book.pen.symbolic}in"
                f" {self.unknown_unit.prose}"
            )
        return f"{text}."

    def _converted(self, name: str, amount: Scalar, unit: Unit) -> Line:
        """Into the section's units. A factor that is no power of ten is shown."""
        own, n = self.unit(unit.dimension), self.pen.decimal
        ratio = unit.factor / own.factor
        factor = [WithUnit(product(n(amount), n(ratio)), own)] if unit.is_us and ratio not in (1, 1000) else []
        return line(name, WithUnit(n(amount), unit), *factor, WithUnit(n(amount * ratio), own))

    def modulus(self) -> Expr:
        """E in the section's units. The line that converts it waits for the next step."""
        assert self.own.section and self.own.section.modulus
        modulus = self.own.section.modulus
        if self.units and not symbols_in(modulus) and self.desk.is_new("E"):
            given = self.data.amount(parse_authored(self.source.beam.E)) if self.source.beam.E else None
            self._waiting.append(line("E", *([given.shown()] if given else []), self.measure(modulus, STRESS)))
        return self.pen.decimal(modulus)

    def _given_action(self, key: str) -> Scalar:
        value, dimension = self.own.actions[key], MOMENT if key == "moment" else FORCE
        if self.units and self.posed.system:
            is_unknown = symbols_in(value) and self.unknown_unit.dimension == dimension
            unit = self.unknown_unit if is_unknown else self.posed.system.unit(dimension)
            amount = value * self.units.factor(dimension) / unit.factor
            self._waiting.append(self._converted("M" if key == "moment" else "V", amount, unit))
        return value

    def size(self, value: Scalar) -> Scalar:
        return Scope(ordering=self.own.beam.ordering).magnitude(value)

    def in_section_units(self, node: Node) -> Measure:
        """The exact value, without any working."""
        if not marked_names(node) & set(DESIGN_QUANTITIES):
            return self.own.finder().find(node)
        value, dimension = self.posed.finder().find(node)
        return Measure(value * self.posed.held_in.factor(dimension) / self.own.held_in.factor(dimension), dimension)

    def dimension_of(self, node: Node) -> Dimension | None:
        """In numbers, since a quantity may have no formula in the unknown."""
        posed = self.posed if marked_names(node) & set(DESIGN_QUANTITIES) else self.posed.at_its_answer()
        return posed.finder().find(node).dimension

    def _as_held(self, value: Scalar, dimension: Dimension | None) -> Scalar:
        """From the units of the section to those of the problem."""
        if self.unknown and self.units:
            value = substitute(value, {self.unknown.name: symbol(self.unknown.name) / self.unknown_size})
        return value * self.own.held_in.factor(dimension) / self.posed.held_in.factor(dimension)
