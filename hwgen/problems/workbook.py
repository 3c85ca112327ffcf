"""One beam worked by one hand method, a part at a time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flint import fmpq

from hwgen.beam.layout import Layout
from hwgen.beam.quantities import Request, is_of_bending, quantities_in, quantity_of
from hwgen.equations.authored import authored_tree
from hwgen.equations.line import Line, line
from hwgen.equations.tree import Expr, Number, Symbol, WithUnit
from hwgen.equations.writing import latex
from hwgen.errors import InputError
from hwgen.exact.curves import composed, curve_of
from hwgen.exact.formula import ONE, ZERO, Scalar, X, substitute, symbols_in
from hwgen.exact.numeric import approximate, to_figures
from hwgen.methods.answers import Answers
from hwgen.methods.desk import Setting, Trial
from hwgen.methods.registry import start_method
from hwgen.methods.steps import Draft
from hwgen.notation.evaluate import Measure
from hwgen.notation.latex import formula_latex
from hwgen.notation.numbers import ANSWER_DIGITS, number_latex
from hwgen.notation.printer import with_unit
from hwgen.notation.syntax import Node
from hwgen.notation.units import BASE, LENGTH, SI, Dimension, Unit
from hwgen.problems.curve_answers import diagram_answer, equation_answer
from hwgen.problems.diagram_table import DiagramKey
from hwgen.problems.given_data import Amount, GivenData, Source, amount_in, unit_ratio
from hwgen.problems.posed import Posed
from hwgen.problems.prompts import Namer


class Ask(NamedTuple):
    """What a part asks for."""

    find: Node
    unit: Unit
    magnitude: bool = False
    symbol: str = ""
    """The author's own, if there is one."""
    reason: str = ""
    """The author's sentence on why the expression gives the answer."""
    exact: Sequence[Line] = ()
    """In symbols, to set beside an estimate."""
    is_equation: bool = False
    diagram: DiagramKey | None = None
    """The boxes of a diagram on a worksheet."""


@dataclass(frozen=True)
class Drafted:
    """The working of one part, before it is printed."""

    drafts: list[Draft]
    result: Measure
    """In the units in which the problem is held."""
    value: Scalar
    """As asked: in the unit, and without its sign if the magnitude is wanted."""
    answer: str
    """The last line, in LaTeX."""
    name: str
    """Of the signed result, as the working writes it."""
    title: str = ""
    """Of the route, where that is not the method's."""


class Workbook:
    """Each part tells only the steps that earlier ones have not."""

    def __init__(
        self,
        posed: Posed,
        source: Source,
        finds: Sequence[Node],
        symbols: Mapping[Node, str] | None = None,
        in_decimals: bool = False,
    ) -> None:
        self.posed, self.system = posed, posed.system
        symbolic = bool(symbols_in(*posed.solution.reactions, *posed.solution.layout.nodes))
        quantities = [quantity for find in finds for quantity in quantities_in(find)]
        if self.system and (posed.is_symbolic or posed.held_in is not BASE):
            self.system = posed.held_in  # A symbol cannot be converted.
        elif self.system and any(quantity.form == "curve" for quantity in quantities):
            self.system = SI  # The x of a result is in metres.
        self.data = GivenData(posed, source, self.system)
        setting = Setting(
            None if symbolic and not in_decimals else self.system,
            symbolic,
            posed.convention,
            self._trials() if posed.is_estimate else (),
            self.data,
            posed.solution,
            not any(map(is_of_bending, quantities)),
            in_decimals,
            posed.moment_side,
        )
        self.answers = Answers(start_method(posed.method, Layout(posed.in_units(self.system)), setting))
        self.desk, self.pen, self.namer = self.answers.desk, self.answers.pen, Namer(posed, symbols)

    def factor(self, dimension: Dimension | None) -> Scalar:
        """From the units of the working to those in which the problem is held."""
        return self.system.factor(dimension) / self.posed.held_in.factor(dimension) if self.system else ONE

    def _trials(self) -> list[Trial]:
        trials = []
        for trial, general in zip(self.posed.trials, self.posed.general_trials, strict=True):
            value = composed(curve_of(trial.value), ZERO, self.factor(LENGTH)).expression / self.factor(trial.dimension)
            length = self.posed.beam.length / self.factor(LENGTH)
            is_same = general is not None and substitute(general, {"L": length}) == value
            trials.append(Trial(value, general if is_same else None, trial.dimension))
        return trials

    def find(self, find: Node) -> Measure:
        """Tells how each quantity in it is found."""
        nodes = [node for node in find.walk() if quantity_of(node)]
        exact = self.posed.finder()

        def answer(request: Request) -> Scalar:
            named = [node for node in nodes if node.value == request.name]
            node = next((node for node in named if len(named) > 1 and exact.request(node) == request), named[0])
            scale = ONE if request.quantity.usage == "n" else self.factor(LENGTH)
            own = request._replace(places=tuple(place / scale for place in request.places))
            value = self.answers.work_out(own, self.namer.symbol(node)) * self.factor(request.quantity.dimension)
            # The x of a diagram is in the units of the working.
            return substitute(value, {"x": X / scale}) if request.quantity.form == "diagram" and scale != 1 else value

        return exact.answering(answer).find(find)

    def work(self, ask: Ask) -> Drafted:
        is_plain = quantity_of(ask.find) is not None
        if is_plain and ask.reason:
            self.desk.say_next(ask.reason)
        result = self.find(ask.find)
        value = self.posed.as_asked(result.value, ask.unit, ask.magnitude)
        name = self.namer.symbol(ask.find)
        if answer := self._curve_answer(ask, name):
            return Drafted(self.desk.take_drafts(), result, value, answer, name)
        if not is_plain:
            name = ask.symbol if ask.symbol and value == self.posed.as_asked(result.value, ask.unit, False) else ""
            self._combine(ask, name, result)
        elif not symbols_in(value):
            self._convert(ask.unit, result)
        if is_plain and ask.symbol and not ask.magnitude:
            self._explain_own_symbol(ask)
        if self.posed.is_estimate:
            self._beside_exact(ask, result.value)
        elif (quantity := quantity_of(ask.find)) and not (ask.magnitude and quantity.form == "max"):
            self.answers.remark_on_sense(quantity, result.value)
        title = "Circular bending" if self.answers.values.used_the_circle else ""
        return Drafted(self.desk.take_drafts(), result, value, self._answer(ask, value), name, title)

    def _curve_answer(self, ask: Ask, name: str) -> str:
        """Empty unless an equation or a diagram is asked for."""
        quantity = quantity_of(ask.find)
        if ask.is_equation:
            return equation_answer(self.answers, self.posed.finder().request(ask.find), name, ask.unit)
        if quantity and quantity.form == "diagram":
            unit = ask.unit if ask.diagram else self.pen.unit(quantity.dimension)
            return diagram_answer(self.answers, self.posed.finder().request(ask.find), unit, ask.diagram)
        return ""

    def _explain_own_symbol(self, ask: Ask) -> None:
        """A method has its own names for reactions and for values at a point."""
        usual, quantity = Namer(self.posed).symbol(ask.find), quantity_of(ask.find)
        if quantity and quantity.form in ("value", "reaction") and usual != ask.symbol:
            self.desk.say(f"The question calls ${usual}$ by the name ${ask.symbol}$.")

    def _answer(self, ask: Ask, value: Scalar) -> str:
        written = self.pen.text(value) if symbols_in(value) else answer_latex(value, ask.unit, keeps_zeros=True)
        if short := self.answers.values.short_forms.get(value):
            written = latex(short)
        is_as_worked = self.pen.symbolic and quantity_of(ask.find) and not ask.magnitude and self.factor(LENGTH) == 1
        if is_as_worked and (own := self.answers.as_written.get(self.posed.finder().request(ask.find))):
            return own
        kinds = {quantity.kind for quantity in quantities_in(ask.find) if quantity.form in ("max", "max_at")}
        provisos = [rf"\quad {text}" for kind, text in self.answers.largest.provisos.items() if kind in kinds]
        relation = r"\approx" if self.posed.is_estimate else "="
        return f"{ask.symbol or self.namer.symbol(ask.find, ask.magnitude)} {relation} {written}{''.join(provisos)}"

    def _convert(self, unit: Unit, result: Measure) -> None:
        self.convert(self.pen.unit(result.dimension), unit, result.value * self.posed.held_in.factor(result.dimension))

    def convert(self, own: Unit, unit: Unit, value: Scalar) -> None:
        """Carries the last line on from its own unit into that asked for. The value is in newtons and metres."""
        if own.factor == unit.factor or not own.powers or not value:
            return
        sides = [amount_in(value, unit, ANSWER_DIGITS)]
        ratio = own.factor / unit.factor
        before = amount_in(value, own)
        if own.is_us and isinstance(ratio, fmpq) and str(ratio.p * ratio.q).strip("0") != "1":
            sides.insert(0, before * _conversion(unit, own))
        last = self.desk.last_line()
        while last and last.then:
            last = last.then
        if (
            last
            and isinstance(end := last.sides[-1], WithUnit)
            and isinstance(end.amount, Number)
            and end.amount.value * own.factor == value
        ):
            last.sides += tuple(sides)
        else:
            self.desk.say("In the unit that is asked for, that is", line(before, *sides), topic="units")

    def _combine(self, ask: Ask, name: str, result: Measure) -> None:
        """The step of an expression over quantities and parameters."""
        finder = self.posed.finder()

        def named(node: Node) -> Expr | None:
            return Symbol(self.namer.symbol(node)) if quantity_of(node) else None

        names = [Symbol(name)] if name else []
        if self.pen.symbolic or symbols_in(result.value):
            combined = self.pen.value(result.value / self.factor(result.dimension))
            self.desk.say(
                ask.reason or "Combine these results.", line(*names, authored_tree(ask.find, named), combined)
            )
            return

        ratios, inline = dict[Node, Amount](), dict[Node, Expr]()

        def amount_of(node: Node) -> Amount | None:
            is_size = node.kind == "call" and node.value == "abs" and quantity_of(node.children[0])
            if not quantity_of(node) and not is_size:
                return ratios.get(node) or self.data.amount(node)
            value, dimension = finder.find(node)
            return Amount(value * self.posed.held_in.factor(dimension), self.pen.unit(dimension))

        first = self.data.derived_first(ask.find)
        # A fraction inside the main one is worked out first, and not stacked in it.
        for node in (each for side in ask.find.children for each in side.walk() if ask.find.kind == "/" == each.kind):
            value, dimension = finder.find(node)
            if dimension and not quantities_in(node) and node.names():
                unit = self.data.unit_for(dimension, ask.unit)
                amount = Amount(value * self.posed.held_in.factor(dimension), unit)
                first.append(
                    line(
                        authored_tree(node, lambda _: None), self.data.in_numbers(node, unit, amount_of), amount.shown()
                    )
                )
                ratios[node] = amount
                if not any(each.children for each in node.children):
                    inline[node] = Symbol(
                        "/".join(latex(authored_tree(each, lambda _: None)) for each in node.children)
                    )
        formula = authored_tree(ask.find, lambda node: inline.get(node) or named(node))
        numbers = self.data.in_numbers(ask.find, ask.unit, amount_of)
        shown = amount_in(self.posed.as_asked(result.value, ask.unit, False) * ask.unit.factor, ask.unit, ANSWER_DIGITS)
        lines = [*first, line(*names, formula, numbers, shown)]
        self.desk.say(ask.reason or "Put in the values, in units that agree.", *lines, topic="units")

    def evaluated(self, formula: Drafted, ask: Ask, numeric: "Workbook") -> Drafted:
        """A part in numbers, from the same part as this book has worked it in symbols."""
        names, dimension = numeric.posed.names, numeric.posed.finder().find(ask.find).dimension
        used, factor = sorted(symbols_in(formula.result.value)), self.posed.held_in.factor
        own = substitute(
            formula.result.value, {name: names[name].value / factor(names[name].dimension) for name in used}
        )
        result, unit = Measure(own * factor(dimension), dimension), numeric.pen.unit(dimension)
        tree = self.pen.tree(formula.result.value)
        working = line(
            formula.name, tree, numeric.data.with_parameters(tree, unit), amount_in(result.value, unit, ANSWER_DIGITS)
        )
        numeric.desk.say("Put in the numbers, in units that agree.", working, topic="units")
        numeric._convert(ask.unit, result)
        value, drafts = numeric.posed.as_asked(result.value, ask.unit, ask.magnitude), numeric.desk.take_drafts()
        return Drafted([*formula.drafts, *drafts], result, value, numeric._answer(ask, value), formula.name)

    def _beside_exact(self, ask: Ask, estimate: Scalar) -> None:
        try:
            exact = self.posed.finder(self.posed.solution).find(ask.find).value
        except InputError:
            return
        value, dimension = self.posed.as_asked(exact, ask.unit, False), ask.unit.dimension
        shown = (
            self.pen.value(value) if symbols_in(value) else amount_in(value * ask.unit.factor, ask.unit, ANSWER_DIGITS)
        )
        lines = [line(self.namer.symbol(ask.find), shown)]
        if ask.exact and not symbols_in(value):
            *general, (name, *working, formula) = (each.sides for each in ask.exact)
            numbers = self.data.with_parameters(formula, self.pen.unit(dimension))
            own = amount_in(value * ask.unit.factor, self.pen.unit(dimension), ANSWER_DIGITS)
            lines = [*map(Line, general), line(name, formula, numbers, own, shown)]
            if working:
                lines[-1:] = line(name, *working, formula), line(self.namer.symbol(ask.find), name, numbers, own, shown)
        is_statics = not self.desk.layout.indeterminacy and not any(map(is_of_bending, quantities_in(ask.find)))
        source = (
            "statics gives" if is_statics else "the standard formulas give" if ask.exact else "double integration gives"
        )
        lines[0].label = r"\text{Exact}"
        self.desk.remark(f"For comparison, {source} the exact value.", *lines)
        if exact and not symbols_in(ratio := estimate / exact):
            error = 100 * (approximate(ratio) - 1)
            if abs(error) < fmpq(1, 2):
                self.desk.remark("The estimate is within half a per cent of that.")
            else:
                self.desk.remark(
                    f"The estimate is about {number_latex(abs(error), 2 if abs(error) > 10 else 1)}\\% too"
                    f" {'large' if error > 0 else 'small'} in size."
                )


def _conversion(unit: Unit, other: Unit) -> Expr:
    """Such as 12 in/ft."""
    size = other.factor / unit.factor
    if len(unit.powers) == len(other.powers) == 1 and isinstance(size, fmpq) and size.q == 1:
        return WithUnit(Number(size, None), Unit.of(*unit.powers, *((name, -power) for name, power in other.powers)))
    return unit_ratio(unit, other)


def answer_latex(value: Scalar, unit: Unit, digits: int = ANSWER_DIGITS, *, keeps_zeros: bool = False) -> str:
    """`keeps_zeros` writes a rounded 12.998 as 13.00, so that it does not pass for exact."""
    if symbols_in(value):
        return formula_latex(value)
    # Properties of a section go into thousands sooner, as they do in the working and in tables of shapes.
    near, most_places = approximate(value), 5 if unit.dimension.is_of_a_section else 6
    text, times, power = number_latex(near, digits, most_places).partition(r"\times")
    missing = digits - len(text.replace(".", "").lstrip("-0"))
    if keeps_zeros and missing > 0 and to_figures(near, digits) != near:
        text += "." * ("." not in text) + "0" * missing
    return with_unit(text + times + power, unit)
