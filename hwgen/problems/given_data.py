"""The data of a problem as its author gave them, and the arithmetic that turns them into the units of the working."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from flint import fmpq

from hwgen.equations.authored import authored_tree
from hwgen.equations.line import Line, line
from hwgen.equations.pen import Pen
from hwgen.equations.tree import Expr, Number, Product, Symbol, WithUnit, put, walk, whole
from hwgen.exact.formula import ONE, Scalar, symbols_in
from hwgen.exact.lazy import lazy
from hwgen.methods.desk import Data, Derivation
from hwgen.notation.evaluate import Measure, Scope
from hwgen.notation.latex import name_latex
from hwgen.notation.syntax import Node, parse_authored
from hwgen.notation.units import (
    BASE,
    FORCE,
    INTENSITY,
    LENGTH,
    MOMENT,
    NO_UNIT,
    RIGIDITY,
    SECOND_MOMENT,
    STRESS,
    UNITS,
    Dimension,
    Unit,
    UnitSystem,
)
from hwgen.problems.beam_spec import BeamSpec, support_names
from hwgen.problems.posed import Posed

_PEN = Pen()
_IN_INCHES = {"in", "ksi", "psi"}


class Source(NamedTuple):
    """A beam as it was written."""

    beam: BeamSpec
    units: Mapping[str, Unit]
    """In which each parameter is shown."""
    formulas: Mapping[str, Node]
    """Of the parameters that are derived from others, unless the statement gives their values."""


class Amount(NamedTuple):
    """A value in newtons and metres, and the unit that the reader has seen it in."""

    value: Scalar
    unit: Unit

    def shown(self) -> Expr:
        return amount_in(self.value, self.unit)

    def converted(self, system: UnitSystem | None) -> Expr:
        """A factor such as 12 is shown. A power of ten goes into the number."""
        unit = system.unit(self.unit.dimension) if system else self.unit
        factor = self.unit.factor / unit.factor
        if factor == 1:
            return self.shown()
        if isinstance(factor, fmpq) and 1 in (factor.p, factor.q) and str(factor.p * factor.q).strip("0") != "1":
            own = amount_in(self.value / self.unit.factor, NO_UNIT)
            return WithUnit(Product((own, whole(int(factor.p)))) if factor.q == 1 else own / whole(int(factor.q)), unit)
        return amount_in(self.value, unit)


def amount_in(value: Scalar, unit: Unit, figures: int = 5) -> Expr:
    """Of a value in newtons and metres."""
    number = _PEN.measure(value / unit.factor, None, figures)
    if isinstance(number, Number) and unit.dimension.is_of_a_section:
        number.is_scaled = True
    return WithUnit(number, unit) if unit.powers and value else number


def unit_ratio(unit: Unit, other: Unit) -> Expr:
    """Such as 12 in / 1 ft, by which an amount of the second becomes one of the first."""
    size = other.factor / unit.factor
    sides = (size, ONE) if _PEN.typical(size) > 1 else (ONE, ONE / size)
    return WithUnit(_PEN.value(sides[0]), unit) / WithUnit(_PEN.value(sides[1]), other)


class GivenData(Data):
    """Beside symbols nothing is converted, so there it only knows the author's names."""

    def __init__(self, posed: Posed, source: Source, system: UnitSystem | None) -> None:
        self.posed, self.source, self.system = posed, source, system
        self._derived: set[str] = set()

    @lazy
    def _values(self) -> dict[str, Scalar]:
        system, held_in = self.system or self.posed.held_in, self.posed.held_in
        usable = {name: m for name, m in self.posed.names.items() if all(n == int(n) for n in m.dimension or ())}
        return {name: m.value * held_in.factor(m.dimension) / system.factor(m.dimension) for name, m in usable.items()}

    def values(self) -> Mapping[str, Scalar]:
        return self._values

    def amount(self, node: Node) -> Amount | None:
        """Of a parameter or a number with a unit."""
        if node.kind == "unit":
            return Amount(Scope().evaluate(node).value, node.value)
        measure = self.posed.names.get(node.value) if node.kind == "name" else None
        if measure is None or symbols_in(measure.value):
            return None
        usual = self.system.unit(measure.dimension) if self.system and measure.dimension else NO_UNIT
        return Amount(
            measure.value * self.posed.held_in.factor(measure.dimension), self.source.units.get(node.value, usual)
        )

    def conversions(self) -> Sequence[Line]:
        keys = "length", "at", "from", "to", "hinges", "value", "end_value"
        nodes = (
            node
            for key, text in self.source.beam.texts()
            if text and key in keys
            for node in parse_authored(text).walk()
        )
        lines = []
        for node in dict.fromkeys(nodes) if self.system else ():
            amount = self.amount(node)
            if (
                self.system
                and amount
                and amount.unit.factor != (unit := self.system.unit(amount.unit.dimension)).factor
            ):
                name = [Symbol(name_latex(node.value))] if node.kind == "name" else []
                lines.append(line(*name, amount.shown(), amount.converted(self.system), amount_in(amount.value, unit)))
        return lines

    def _rigidity_node(self, section: int | None, x: Scalar) -> Node | None:
        """Of a taper, only the usual form is spelt out: a rigidity times a factor that is 1 at this place."""
        node = parse_authored(
            (self.source.beam.EI if section is None else self.source.beam.sections[section].EI) or "1"
        )
        if "x" not in node.names():
            return node
        length = (self.system or BASE).factor(LENGTH) / self.posed.held_in.factor(LENGTH)
        place = Measure(x * length, LENGTH if self.system else None)
        scope = Scope({**self.posed.names, "x": place}, held_in=self.posed.held_in)
        is_usual = (
            node.kind == "*" and "x" not in node.children[0].names() and scope.evaluate(node.children[1]).value == 1
        )
        return node.children[0] if is_usual else None

    def rigidity(self, section: int | None, x: Scalar) -> Derivation:
        posed = self.posed
        if posed.section and posed.section.modulus:
            values = {"E": (posed.section.modulus, STRESS), "I": (posed.properties.second_moment, SECOND_MOMENT)}
            amounts = {
                name: Amount(value * posed.held_in.factor(dimension), posed.section_unit(dimension))
                for name, (value, dimension) in values.items()
            }
            return Derivation((), [self.with_amounts(Symbol("E") * Symbol("I"), amounts, self._unit(RIGIDITY))])
        node = self._rigidity_node(section, x)
        return self._derivation(node, self._unit(RIGIDITY)) if node else Derivation()

    def rigidity_formula(self, section: int | None, x: Scalar) -> Expr | None:
        node = self._rigidity_node(section, x)
        return authored_tree(node, lambda leaf: None) if node else None

    def support(self, name: str, key: str) -> Derivation:
        spec = self.source.beam.supports[support_names(self.source.beam).index(name)]
        dimension = {"k": INTENSITY, "k_rot": MOMENT, "settlement": LENGTH}[key]
        return self._derivation(parse_authored(getattr(spec, key)), self._unit(dimension))

    def _unit(self, dimension: Dimension) -> Unit:
        return self.system.unit(dimension) if self.system else NO_UNIT

    def _derivation(self, node: Node, unit: Unit) -> Derivation:
        if any(self.amount(Node("name", value=name)) is None for name in node.names() - {"pi"}):
            return Derivation()
        formula = [authored_tree(node, lambda leaf: None)] if node.kind != "unit" else []
        return Derivation(self.derived_first(node), [*formula, self.in_numbers(node, unit, self.amount)])

    def derived_first(self, node: Node) -> list[Line]:
        """A line for each derived parameter in an expression that has not had one. Lengths are on the figure."""
        lines = []
        for name in sorted(node.names() & self.source.formulas.keys() - self._derived):
            self._derived.add(name)
            amount = self.amount(Node("name", value=name))
            if amount and amount.unit.dimension != LENGTH:
                first, sides = self._derivation(self.source.formulas[name], amount.unit)
                lines += [*first, line(name_latex(name), *sides, amount.shown())]
        return lines

    def in_numbers(self, node: Node, unit: Unit, amount_of: Callable[[Node], Amount | None]) -> Expr:
        """An expression with its values put in, all in units that suit a result in `unit`."""
        amounts: dict[str, Amount] = {}

        def stand_in(leaf: Node) -> Expr | None:
            if (amount := amount_of(leaf)) is None:
                return None
            amounts[name := f"amount {len(amounts)}"] = amount
            return Symbol(name)

        return self.with_amounts(authored_tree(node, stand_in), amounts, unit)

    def with_parameters(self, formula: Expr, unit: Unit) -> Expr:
        """A formula in the problem's own symbols, with their values put in."""
        amounts = {name_latex(name).strip(): self.amount(Node("name", value=name)) for name in self.posed.names}
        if "EI" not in amounts:
            rigidity = self.posed.solution.layout.segments[0].EI[0] * self.posed.held_in.factor(RIGIDITY)
            amounts["EI"] = Amount(rigidity, self._unit(RIGIDITY))
        return self.with_amounts(formula, {name: each for name, each in amounts.items() if each}, unit)

    def with_amounts(self, formula: Expr, amounts: Mapping[str, Amount], unit: Unit) -> Expr:
        if isinstance(formula, Symbol) and formula.latex in amounts:
            amount = amounts[formula.latex]
            is_decimal = not isinstance(converted := amount.converted(self._suited(unit, ())), WithUnit) or isinstance(
                converted.amount, Number
            )
            return amount.shown() if is_decimal else converted
        used = {each.latex for each in walk(formula) if isinstance(each, Symbol)}
        system = self._suited(unit, (amount.unit for name, amount in amounts.items() if name in used))
        numbers = put(formula, {name: amount.converted(system) for name, amount in amounts.items()})
        if system and system.length == "in" and (power := dict(unit.powers).get("ft", 0)):
            foot, inch = Unit.of(("ft", 1)), Unit.of(("in", 1))
            return Product(
                (
                    *(numbers.factors if isinstance(numbers, Product) else [numbers]),
                    (unit_ratio(foot, inch) if power > 0 else unit_ratio(inch, foot)) ** abs(power),
                )
            )
        return numbers

    def unit_for(self, dimension: Dimension, result: Unit) -> Unit:
        """For a part of an expression whose result is in that unit."""
        system = self._suited(result, ())
        return system.unit(dimension) if system else NO_UNIT

    def _suited(self, unit: Unit, given: Iterable[Unit]) -> UnitSystem | None:
        if self.system is None:
            return None
        names = [name for name, _ in unit.powers]
        if unit.dimension == STRESS and len(names) == 1:
            return {"ksi": UnitSystem("kip", "in"), "psi": UnitSystem("lb", "in"), "MPa": UnitSystem("N", "mm")}.get(
                names[0], self.system
            )
        force = next((name for name in names if UNITS[name][1] == FORCE), self.system.force)
        length = next((name for name in names if UNITS[name][1] == LENGTH), self.system.length)
        has_inches = any(name in _IN_INCHES for each in given for name, _ in each.powers)
        return UnitSystem(force, "in" if length == "ft" and has_inches else length)
