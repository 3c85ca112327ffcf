"""A problem with a cross-section or a design, worked a part at a time. The beam itself is left to a Workbook."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from hwgen.beam.quantities import depends_on_rigidity, quantities_in, quantity_of
from hwgen.equations.authored import authored_tree
from hwgen.equations.line import Line, line
from hwgen.equations.pen import Pen, length_in_terms
from hwgen.equations.tree import Expr, Symbol, WithUnit
from hwgen.exact.formula import Scalar, substitute, symbol, symbols_in
from hwgen.exact.lazy import lazy
from hwgen.exact.numeric import approximate
from hwgen.methods.desk import once
from hwgen.methods.section_parts import product
from hwgen.methods.section_properties import SectionWorking
from hwgen.methods.stresses import Action, Stresses
from hwgen.notation.evaluate import Measure
from hwgen.notation.latex import designation_latex, name_latex
from hwgen.notation.numbers import ANSWER_DIGITS
from hwgen.notation.syntax import Node, parse_authored
from hwgen.notation.units import (
    MODULUS,
    MOMENT,
    PURE,
    RIGIDITY,
    SECOND_MOMENT,
    STRESS,
    Dimension,
    Unit,
)
from hwgen.problems.design_working import DesignWorking
from hwgen.problems.given_data import Source
from hwgen.problems.posed import Posed
from hwgen.problems.section_names import height_letter
from hwgen.problems.section_quantities import (
    BOUNDS,
    DESIGN_QUANTITIES,
    ROUNDINGS,
    marked_name,
    marked_names,
    outermost_quantities,
)
from hwgen.problems.section_units import EI, TwoScales
from hwgen.problems.section_values import SENSES, fibre_of
from hwgen.problems.workbook import Ask, Drafted, Workbook, answer_latex


def workbook_for(
    posed: Posed, source: Source, finds: Sequence[Node], symbols: Mapping[Node, str] | None = None
) -> "Workbook | SectionWorkbook":
    return (SectionWorkbook if posed.section or posed.design else Workbook)(posed, source, finds, symbols)


class SectionWorkbook(TwoScales):
    """Each part tells only the steps that earlier ones have not. Its values are in the units of the section."""

    def __init__(
        self, posed: Posed, source: Source, finds: Sequence[Node], symbols: Mapping[Node, str] | None = None
    ) -> None:
        super().__init__(posed, source, finds, symbols)
        self.design = DesignWorking(self)
        self.expressions_found: set[Measure] = set()
        self._conversions_put_off: dict[Node, list[Line]] = {}

    @lazy
    def section(self) -> SectionWorking:
        working = SectionWorking(self.desk, self.pen, self.own.properties, height_letter(self.posed))
        assert self.posed.section
        working.on_units = self.on_units_of_section()
        names_asked = set[str]().union(*map(marked_names, self.finds))
        working.needs_only_modulus = not (
            names_asked & {"section_modulus", "second_moment"} or any(map(self._needs_rigidity, self.finds))
        )
        texts = [] if self.posed.section.rolled else [each.size.text for each in self.posed.section.dimensions]
        working.conversions = [
            each for text in texts for node in parse_authored(text).walk() for each in self._conversion(node)
        ]
        return working

    @lazy
    def stresses(self) -> Stresses:
        taken = self.posed.beam.names | self.posed.names.keys()
        return Stresses(self.section, next((name for name in ("t", "b") if name not in taken), "t_{c}"))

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
        if "EI" not in symbols_in(value) or "EI" in symbols_in(value * EI):
            return None
        if self.desk.drafts and self.desk.drafts[-1].text == "Divide by $EI$.":
            self.desk.drafts.pop()  # That is done in the units of the section.
        return self._from_beam(rf"EI\,{self.namer.symbol(node)}", value * EI, dimension and dimension.times(RIGIDITY))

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
        if length_in_terms(self.own.beam.EI[0]):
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
        self.stresses.conversions += self._conversions_put_off.pop(node, []) + self.take_waiting()
        return Action(self.namer.symbol(node), value)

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

    def _plain_number(self, node: Node) -> Expr | None:
        """A limit shows the value of a parameter that has no unit, as in L/360."""
        known = self.own.names.get(node.value) if node.kind == "name" and self.units else None
        return self.pen.value(known.value) if known and known.dimension == PURE else None

    def tell_as(self, node: Node, name: str = "") -> Scalar:
        """What a limit allows. If that takes arithmetic, its line waits for the next step."""
        if any(outermost_quantities(node)):
            return self.tell(node)
        value, dimension = self.in_section_units(node)
        numbers, unit = self._in_numbers(node), self.unit(dimension)
        if not node.children or node.kind == "unit":
            return value
        sides = [
            *([Symbol(name)] if name else []),
            authored_tree(node, self._plain_number),
            numbers,
            self.measure(value, dimension),
        ]
        if (
            self.unknown
            and self.unknown.name in node.names()
            and self.own.names[self.unknown.name].value != symbol(self.unknown.name)
        ):
            letter, size = name_latex(self.unknown.name), self.pen.text(self.own.names[self.unknown.name].value)
            own_unit = self.unit(self.unknown_unit.dimension)
            self.desk.say_last(f" Note that ${letter}$ {self.unknown_unit.prose} is ${size}$ {own_unit.prose}.")
            sides = [Symbol(name or r"\text{allowed}"), numbers, WithUnit(self.pen.value(value), unit)]
        self._waiting.append(line(*sides))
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

    def work(self, ask: Ask) -> Drafted:
        find, name = ask.find, marked_name(ask.find)
        is_diagram = any(quantity.form == "diagram" for quantity in quantities_in(find))
        if ask.is_equation or is_diagram or self._is_of_beam_alone(find):
            return self._work_on_beam(ask)
        if self.posed.shape_names and self._needs_rigidity(find):
            self.design.lightest()
        is_named = bool(quantity_of(find) or name)
        if is_named and ask.reason:
            self.desk.say_next(ask.reason)
        own = self.tell(find) if is_named else self._expression(find, ask.symbol, ask.reason)
        unused = self.take_waiting()
        if name in ("max_sagging", "max_hogging"):  # Those are converted when a stress needs them.
            self._conversions_put_off[find] = unused
        dimension = self.posed.finder().find(find).dimension
        result = Measure(self._as_held(own, dimension), dimension)
        if self.units and not symbols_in(own) and name not in (*ROUNDINGS, "lightest", "governing"):
            self.book.convert(self._unit_of_last_line(name, dimension), ask.unit, own * self.units.factor(dimension))
        if name == "bending_stress" and not ask.magnitude and (sign := self.own.beam.ordering.sign(own)):
            self.desk.remark(f"It is {'positive, so it is tensile' if sign > 0 else 'negative, so it is compressive'}.")
        value = self.posed.as_asked(result.value, ask.unit, ask.magnitude)
        written = self.namer.symbol(find) if is_named else ask.symbol
        return Drafted(self.desk.take_drafts(), result, value, self._answer(ask, value), written)

    def _unit_of_last_line(self, name: str, dimension: Dimension | None) -> Unit:
        if name in ("max_sagging", "max_hogging"):
            return self.book.pen.unit(dimension)
        return self.unknown_unit if name in BOUNDS else self.unit(dimension)

    def _is_of_beam_alone(self, find: Node) -> bool:
        """Whether the beam's own workbook can give the whole answer."""
        if marked_names(find) or (self.has_symbol_for_rigidity and self._needs_rigidity(find)):
            return False
        if not quantity_of(find) and self.dimension_of(find) in (STRESS, MODULUS, SECOND_MOMENT):
            return False
        return not self.posed.design or not symbols_in(self.posed.finder().find(find).value)

    def _work_on_beam(self, ask: Ask) -> Drafted:
        self.state_units_of_beam()
        if self.posed.section and self._needs_rigidity(ask.find):
            self.section.second_moment()
        drafted = self.book.work(ask)
        value, dimension = drafted.result
        held = value * self.book.posed.held_in.factor(dimension) / self.posed.held_in.factor(dimension)
        return replace(drafted, result=Measure(held, dimension))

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
