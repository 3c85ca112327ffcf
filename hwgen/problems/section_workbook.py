"""A problem with a cross-section or a design, worked a part at a time. The beam itself is left to a Workbook."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from hwgen.beam.quantities import depends_on_rigidity, quantities_in, quantity_of
from hwgen.equations.authored import authored_tree
from hwgen.equations.line import Line, line
from hwgen.equations.pen import Pen
from hwgen.equations.tree import Expr, Symbol, WithUnit
from hwgen.exact.formula import ONE, Scalar, substitute, symbol, symbols_in
from hwgen.exact.lazy import lazy
from hwgen.exact.numeric import approximate
from hwgen.exact.ordering import Ordering
from hwgen.exact.polynomial import Polynomial
from hwgen.methods.desk import once
from hwgen.methods.section_properties import SectionWorking, product
from hwgen.methods.stresses import Action, Stresses
from hwgen.notation.evaluate import Measure, Scope
from hwgen.notation.latex import designation_latex, name_latex
from hwgen.notation.numbers import ANSWER_DIGITS, WORKING_DIGITS
from hwgen.notation.syntax import Node, parse_authored
from hwgen.notation.units import (
    FORCE,
    MODULUS,
    MOMENT,
    NO_UNIT,
    PURE,
    RIGIDITY,
    SECOND_MOMENT,
    STRESS,
    Dimension,
    Unit,
    UnitSystem,
)
from hwgen.problems.design_working import DesignWorking
from hwgen.problems.given_data import GivenData, Source, amount_in
from hwgen.problems.posed import Posed
from hwgen.problems.prompts import Namer
from hwgen.problems.section_names import height_letter
from hwgen.problems.section_quantities import (
    DESIGN_QUANTITIES,
    ROUNDINGS,
    marked_name,
    marked_names,
    outermost_quantities,
)
from hwgen.problems.section_values import SENSES, fibre_of
from hwgen.problems.workbook import Ask, Drafted, Workbook, answer_latex

_EI = symbol("EI")


def workbook_for(
    posed: Posed, source: Source, finds: Sequence[Node], symbols: Mapping[Node, str] | None = None
) -> "Workbook | SectionWorkbook":
    return (SectionWorkbook if posed.section or posed.design else Workbook)(posed, source, finds, symbols)


class SectionWorkbook:
    """The beam is worked in its own units, and the section in millimetres or inches.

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
        self.design = DesignWorking(self)
        self.expressions_found: set[Measure] = set()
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
        return replace(posed, beam=posed.beam._replace(EI=Polynomial([_EI]), ordering=Ordering(samples)))

    @lazy
    def section(self) -> SectionWorking:
        working = SectionWorking(self.desk, self.pen, self.own.properties, height_letter(self.posed))
        assert self.posed.section
        texts = [] if self.posed.section.rolled else [each.size.text for each in self.posed.section.dimensions]
        working.conversions = [
            each for text in texts for node in parse_authored(text).walk() for each in self._conversion(node)
        ]
        return working

    @lazy
    def stresses(self) -> Stresses:
        taken = self.posed.beam.names | self.posed.names.keys()
        return Stresses(self.section, next((name for name in ("t", "b") if name not in taken), "t_{c}"))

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
        own = value * held_in.factor(dimension) / self.units.factor(dimension)
        unit = system.unit(dimension)
        if unit.factor != self.unit(dimension).factor and value and self.desk.is_new(("converted", name, value)):
            before = WithUnit(self.pen.decimal(value * held_in.factor(dimension) / unit.factor), unit)
            sides: list[Expr] = [before, WithUnit(self.pen.decimal(own), self.unit(dimension))]
            ratio = unit.factor / self.unit(dimension).factor
            if unit.is_us and not symbols_in(value):
                sides.insert(1, WithUnit(product(before.amount, self.pen.decimal(ratio)), self.unit(dimension)))
            self._waiting.append(line(name, *sides))
        return own

    def take_waiting(self) -> list[Line]:
        lines, self._waiting = self._waiting, []
        return lines

    @once
    def state_units_of_beam(self) -> None:
        """A beam that is worked in symbols would not say them."""
        system = self.posed.system
        if self.unknown and self.units and system and self.book.pen.symbolic:
            self.desk.is_new("unit of the unknown")
            text = (
                f"Work in {system.force} and {system.length}, with ${name_latex(self.unknown.name)}$ in"
                f" {self.unknown_unit.prose}."
            )
            if conversions := GivenData(self.posed, self.source, system).conversions():
                self.desk.say(text, *conversions, topic="units")
            else:
                self.desk.say_next(text)

    def state_unit_of_unknown(self) -> None:
        if (
            self.unknown
            and self.unknown_unit.powers
            and not self.book.pen.symbolic
            and self.desk.is_new("unit of the unknown")
        ):
            self.desk.say_next(f"Let ${name_latex(self.unknown.name)}$ be in {self.unknown_unit.prose}.")

    def find_on_beam(self, node: Node) -> Measure:
        """In the units of the beam's working, and perhaps in terms of EI."""
        self.state_units_of_beam()
        if self.posed.section and not self.has_symbol_for_rigidity and self._needs_rigidity(node):
            self.section.second_moment()
        found = self.book.find(node)
        self.desk.forget_remarks()
        return found

    def _needs_rigidity(self, node: Node) -> bool:
        layout = self.posed.solution.layout
        return self.posed.is_estimate or any(depends_on_rigidity(each, layout) for each in quantities_in(node))

    def times_rigidity(self, node: Node) -> Scalar | None:
        """EI times a slope or a deflection, in the section's units, if that is free of EI."""
        value, dimension = self.find_on_beam(node)
        if "EI" not in symbols_in(value) or "EI" in symbols_in(value * _EI):
            return None
        if self.desk.drafts and self.desk.drafts[-1].text == "Divide by $EI$.":
            self.desk.drafts.pop()  # That is done in the units of the section.
        return self._from_beam(rf"EI\,{self.namer.symbol(node)}", value * _EI, dimension and dimension.times(RIGIDITY))

    def modulus(self) -> Expr:
        """E in the section's units. The line that converts it waits for the next step."""
        assert self.own.section and self.own.section.modulus
        modulus = self.own.section.modulus
        if self.units and not symbols_in(modulus) and self.desk.is_new("E"):
            given = self.data.amount(parse_authored(self.source.beam.E)) if self.source.beam.E else None
            self._waiting.append(line("E", *([given.shown()] if given else []), self.measure(modulus, STRESS)))
        return self.pen.decimal(modulus)

    def _of_beam(self, node: Node) -> Scalar:
        name, n = self.namer.symbol(node), self.pen.decimal
        if (scaled := self.times_rigidity(node) if self.has_symbol_for_rigidity else None) is None:
            value, dimension = self.find_on_beam(node)
            if self.has_symbol_for_rigidity and "EI" in symbols_in(value):
                if self.posed.section:
                    self.section.second_moment()
                value = substitute(value, {"EI": self._rigidity})
                units = (
                    f", in {self.book.system.force} and {self.book.system.length}"
                    if self.units and self.book.system
                    else ""
                )
                self.desk.say(
                    f"Put in the flexural rigidity{units}.",
                    line("EI", n(self._rigidity)),
                    line(name, n(value)),
                    topic="rigidity",
                )
            return self._from_beam(name, value, dimension)
        if self.posed.section:
            second_moment = n(self.section.second_moment())
            divisor = product(self.modulus(), second_moment)
        else:
            divisor = self._in_numbers(parse_authored(self.source.beam.EI or "1"))
        assert self.own.beam.EI
        value, dimension = scaled / self.own.beam.EI[0], self.dimension_of(node)
        self.pen.keep_as_written(value, n(scaled) / divisor)
        result, unit = self.measure(value, dimension, ANSWER_DIGITS), self.unit(dimension)
        result = WithUnit(result, unit) if symbols_in(value) and unit.powers else result
        text = (
            "Divide by $EI$."
            if not self.units or self.posed.section
            else f"Divide by $EI$, in {self.units.force} and {self.units.length}."
        )
        working = line(name, n(scaled) / divisor, result)
        self.desk.say(text, *self.take_waiting(), working, topic="divide")
        return value

    def action(self, node: Node) -> Action:
        """The moment or shear force that a stress comes from."""
        quantity = quantity_of(node)
        if quantity and quantity.form == "value" and len(node.children) == 1:
            stations = self.own.solution.layout.stations(self.own.finder().request(node).places[0])
            if len(stations) == 2 and self.own.solution.jumps(quantity.kind, *stations):
                self.desk.say_next("The shear force has the same size on both sides of that section, so take the left.")
                node = node._replace(children=(*node.children, Node("name", value="left")))
        value = self.tell(node)
        self.stresses.conversions += self.take_waiting()
        return Action(self.namer.symbol(node), value)

    def _given_action(self, key: str) -> Scalar:
        value, dimension = self.own.actions[key], MOMENT if key == "moment" else FORCE
        if self.units and self.posed.system:
            unit = (
                self.unknown_unit
                if symbols_in(value) and self.unknown_unit.dimension == dimension
                else self.posed.system.unit(dimension)
            )
            given = WithUnit(self.pen.decimal(value * self.units.factor(dimension) / unit.factor), unit)
            self._waiting.append(
                line("M" if key == "moment" else "V", given, WithUnit(self.pen.decimal(value), self.unit(dimension)))
            )
        return value

    @once
    def tell(self, node: Node) -> Scalar:
        """Works out a quantity or an expression, in the section's units."""
        name = marked_name(node)
        if quantity_of(node):
            return self._of_beam(node)
        if not name:
            return self._expression(node)
        if name in (*DESIGN_QUANTITIES, *ROUNDINGS):
            return self.design.tell(node)
        if name in ("moment", "shear"):
            return self._given_action(name)
        if name in ("max_sagging", "max_hogging"):
            self.state_units_of_beam()
            value = self.book.answers.largest.moment_of_one_sign(SENSES[name], self.namer.symbol(node))
            value = substitute(value, {"EI": self._rigidity}) if self.has_symbol_for_rigidity else value
            return self._from_beam(
                self.namer.symbol(node), value * self.book.factor(MOMENT), MOMENT if self.posed.system else None
            )
        if self.posed.shape_names:
            self.design.lightest()
        return self._of_section(node)

    def _of_section(self, node: Node) -> Scalar:
        name, own_name, stresses = marked_name(node), self.namer.symbol(node), self.stresses
        if name in ("area", "centroid", "second_moment", "section_modulus"):
            value: Scalar = getattr(self.section, name)()
            return value
        if name in ("top", "bottom"):
            return self.own.finder().find(node).value
        if name in ("max_tension", "max_compression"):
            sources = node.children
            if len(sources) == 2 and (
                self.section.is_symmetric or not all(self.own.finder().find(each).value for each in sources)
            ):
                sources = sources[0].children
            return stresses.signed_extreme(tuple(map(self.action, sources)), SENSES[name], own_name)
        if name in ("max_bending_stress", "max_shear_stress"):
            return (stresses.largest_bending if name == "max_bending_stress" else stresses.largest_shear)(
                self.action(node.children[0]), own_name
            )
        fibre = fibre_of(self.own, self.own.finder(), node)
        if name == "first_moment":
            stresses.cuts.names.setdefault(fibre.y, own_name)
            return stresses.cuts.first_moment(fibre.y)
        action = self.action(node.children[0])
        if name == "bending_stress":
            return stresses.bending(action, fibre, own_name)
        return (
            stresses.shear_flow(action, fibre.y, own_name)
            if name == "shear_flow"
            else stresses.shear(action, fibre.y, name=own_name)
        )

    def _in_numbers(self, node: Node) -> Expr:
        """An expression with its values put in. Any conversions wait for the next step."""

        def leaf(each: Node) -> Expr | None:
            if quantity_of(each) or marked_name(each):
                return self.pen.decimal(self.tell(each))
            if each.kind == "call" and each.value in ("abs", "Abs") and any(outermost_quantities(each.children[0])):
                return self.pen.decimal(self.size(self.tell(each.children[0])))
            if each.kind == "unit" or (each.kind == "name" and each.value in self.own.names):
                self._waiting += self._conversion(each)
                return self.pen.decimal(self.own.finder().find(each).value)
            return None

        return authored_tree(node, leaf)

    def size(self, value: Scalar) -> Scalar:
        return Scope(ordering=self.own.beam.ordering).magnitude(value)

    def _plain_number(self, node: Node) -> Expr | None:
        """A limit shows the value of a parameter that has no unit, as in L/360."""
        known = self.own.names.get(node.value) if node.kind == "name" and self.units else None
        return self.pen.value(known.value) if known and known.dimension == PURE else None

    def tell_as(self, node: Node, name: str = "") -> Scalar:
        """What a limit allows. If that takes arithmetic, its line waits for the next step."""
        if any(outermost_quantities(node)):
            return self.tell(node)
        value, dimension = self.in_section_units(node)
        numbers = self._in_numbers(node)
        if node.children and node.kind != "unit":
            names = [Symbol(name)] if name else []
            self._waiting.append(
                line(*names, authored_tree(node, self._plain_number), numbers, self.measure(value, dimension))
            )
        return value

    def _expression(self, node: Node, name: str = "", reason: str = "") -> Scalar:
        for each in outermost_quantities(node):
            self.tell(each)
        is_size = (
            node.kind == "call" and node.value in ("abs", "Abs") and node.children[0] in outermost_quantities(node)
        )
        if is_size and not name and not reason:
            return self.size(self.tell(node.children[0]))
        value, dimension = self.in_section_units(node)
        formula = authored_tree(
            node, lambda each: Symbol(self.namer.symbol(each)) if quantity_of(each) or marked_name(each) else None
        )
        numbers = self._in_numbers(node)
        self.expressions_found.add(Measure(value, dimension))
        if node.kind in ("name", "unit", "number") and not name:
            return value
        units = f", in {self.units.force} and {'inches' if self.units.length == 'in' else 'mm'}" if self.units else ""
        working = line(
            *([Symbol(name)] if name else []), formula, numbers, self.measure(value, dimension, ANSWER_DIGITS)
        )
        self.desk.say(reason or f"Put in the values{units}.", *self.take_waiting(), working, topic="units")
        return value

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

    def work(self, ask: Ask) -> Drafted:
        find = ask.find
        is_of_beam_alone = not marked_names(find) and not (self.has_symbol_for_rigidity and self._needs_rigidity(find))
        is_about_section = not quantity_of(find) and self.dimension_of(find) in (STRESS, MODULUS, SECOND_MOMENT)
        if (
            is_of_beam_alone
            and not is_about_section
            and (not self.posed.design or not symbols_in(self.posed.finder().find(find).value))
        ):
            self.state_units_of_beam()
            if self.posed.section and self._needs_rigidity(find):
                self.section.second_moment()
            drafted = self.book.work(ask)
            dimension = drafted.result.dimension
            held = (
                drafted.result.value * self.book.posed.held_in.factor(dimension) / self.posed.held_in.factor(dimension)
            )
            return replace(drafted, result=Measure(held, dimension))
        if self.posed.shape_names and self._needs_rigidity(find):
            self.design.lightest()
        if quantity_of(find) or marked_name(find):
            if ask.reason:
                self.desk.say_next(ask.reason)
            own, name = self.tell(find), self.namer.symbol(find)
        else:
            own, name = self._expression(find, ask.symbol, ask.reason), ask.symbol
        self._waiting = []
        dimension = self.posed.finder().find(find).dimension
        result = Measure(self._as_held(own, dimension), dimension)
        value = self.posed.as_asked(result.value, ask.unit, ask.magnitude)
        if (
            not symbols_in(value)
            and self.units
            and marked_name(find)
            not in (*DESIGN_QUANTITIES, *ROUNDINGS, *SENSES.keys() - {"max_tension", "max_compression"})
        ):
            self.book.convert(self.unit(dimension), ask.unit, result.value * self.posed.held_in.factor(dimension))
        elif marked_name(find) in ("least", "greatest") and self.units:
            self.book.convert(self.unknown_unit, ask.unit, result.value * self.posed.held_in.factor(dimension))
        if marked_name(find) == "bending_stress" and not ask.magnitude and (sign := self.own.beam.ordering.sign(own)):
            self.desk.remark(f"It is {'positive, so it is tensile' if sign > 0 else 'negative, so it is compressive'}.")
        return Drafted(self.desk.take_drafts(), result, value, self._answer(ask, value), name)

    def _answer(self, ask: Ask, value: Scalar) -> str:
        name = marked_name(ask.find)
        if name == "lightest":
            return designation_latex(self.posed.shape_names[int(approximate(value)) - 1])
        if name == "governing":
            return rf"\text{{limit }}{value}"
        digits = 10 if name in ROUNDINGS else ANSWER_DIGITS
        written = (
            Pen(None, True, self.posed.beam.ordering).text(value)
            if symbols_in(value)
            else answer_latex(value, ask.unit, digits)
        )
        relation = r"\approx" if self.posed.is_estimate and quantities_in(ask.find) else "="
        return f"{ask.symbol or self.namer.symbol(ask.find, ask.magnitude)} {relation} {written}"
