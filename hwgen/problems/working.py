"""A worked solution: a hand method run on each part, and held against the key."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from flint import fmpq

from hwgen.beam.layout import Layout
from hwgen.beam.quantities import Request, quantities_in, quantity_of
from hwgen.errors import CheckError, InputError, located
from hwgen.exact.curves import composed, curve_of
from hwgen.exact.formula import ONE, ZERO, Scalar, symbols_in
from hwgen.exact.numeric import approximate, sign_at
from hwgen.exact.text import exact_text
from hwgen.figures.description import in_words
from hwgen.methods.answers import work_out
from hwgen.methods.method import Setting
from hwgen.methods.registry import start_method
from hwgen.methods.steps import Step
from hwgen.notation.evaluate import Measure
from hwgen.notation.latex import formula_latex, wrapped
from hwgen.notation.numbers import ANSWER_DIGITS, number_latex
from hwgen.notation.printer import Printer, with_unit
from hwgen.notation.syntax import Node
from hwgen.notation.tree_latex import tree_latex
from hwgen.notation.units import BASE, LENGTH, SI, Dimension, Unit
from hwgen.problems.keys import Key, posed_for
from hwgen.problems.posed import Posed
from hwgen.problems.prompts import Namer
from hwgen.problems.variant import Variant


class Ask(NamedTuple):
    find: Node
    unit: Unit
    magnitude: bool = False


@dataclass(frozen=True)
class Worked:
    steps: list[Step]
    result: Measure
    """In the units in which the problem is held."""
    value: Scalar
    """As asked: in the unit, and without its sign if the magnitude is wanted."""
    answer: str
    """The last line, in LaTeX."""


def answer_latex(value: Scalar, unit: Unit, digits: int = ANSWER_DIGITS) -> str:
    return formula_latex(value) if symbols_in(value) else with_unit(number_latex(approximate(value), digits), unit)


def ties_prose(key: Key) -> str:
    """The other answers that are accepted, where a maximum is reached more than once."""
    ranges = [[f"${answer_latex(end, key.unit)}$" for end in dict.fromkeys(tie)] for tie in key.ties]
    return in_words([ends[0] if len(ends) == 1 else f"anywhere from {ends[0]} to {ends[1]}" for ends in ranges], "or")


class Workbook:
    """Works one beam by one method. Each answer tells only the steps that earlier ones have not."""

    def __init__(self, posed: Posed, finds: Sequence[Node]) -> None:
        self.posed, self.system = posed, posed.system
        symbolic = bool(symbols_in(*posed.solution.reactions, *posed.solution.layout.nodes))
        has_curve = any(quantity.form == "curve" for find in finds for quantity in quantities_in(find))
        if self.system and (posed.is_symbolic or posed.held_in is not BASE):
            self.system = posed.held_in  # A symbol cannot be converted.
        elif self.system and has_curve:
            self.system = SI  # The x of a result is in metres.
        self.printer = Printer(None if symbolic else self.system, symbolic)
        unit_length = self._factor(LENGTH)
        trials = (
            [
                composed(curve_of(t.value), ZERO, unit_length).expression / self._factor(t.dimension)
                for t in posed.trials
            ]
            if posed.is_estimate
            else []
        )
        self.method = start_method(
            posed.method, Layout(posed.in_units(self.system)), Setting(self.printer, posed.convention, trials)
        )
        self.namer = Namer(posed)

    def _factor(self, dimension: Dimension | None) -> Scalar:
        """From the units of the working to those in which the problem is held."""
        return self.system.factor(dimension) / self.posed.held_in.factor(dimension) if self.system else ONE

    def _answer(self, request: Request) -> Scalar:
        scale = ONE if request.name == "contraflexure" else self._factor(LENGTH)
        places = tuple(place / scale for place in request.places)
        return work_out(self.method, request._replace(places=places)) * self._factor(request.quantity.dimension)

    def work(self, ask: Ask) -> Worked:
        finder = self.posed.finder().answering(self._answer)
        result = finder.find(ask.find)
        steps = self.method.new_steps()
        symbol = self.namer.symbol(ask.find)
        if quantity_of(ask.find) is None:
            steps.append(self._combine(ask.find, symbol, result))
        if self.posed.is_estimate:
            steps += self._beside_exact(ask, result.value)
        value = self.posed.as_asked(result.value, ask.unit, ask.magnitude)
        return Worked(
            steps, result, value, f"{self.namer.symbol(ask.find, ask.magnitude)} = {answer_latex(value, ask.unit)}"
        )

    def _shown(self, measure: Measure) -> str:
        return self.printer.measure(measure.value / self._factor(measure.dimension), measure.dimension)

    def _combine(self, find: Node, symbol: str, result: Measure) -> Step:
        finder = self.posed.finder()

        def value(node: Node) -> str | None:
            known = quantity_of(node) or (node.kind == "name" and node.value in self.posed.names)
            return wrapped(self._shown(finder.find(node))) if known else None

        if self.printer.symbolic:
            return Step("Combine these results.", (f"{symbol} = {self._shown(result)}",))
        shown = self._shown(result) if result.dimension is not None or not self.system else ""
        return Step("Put in the values.", (" = ".join(filter(None, [symbol, tree_latex(find, value), shown])),))

    def _beside_exact(self, ask: Ask, estimate: Scalar) -> list[Step]:
        try:
            exact = self.posed.finder(self.posed.solution).find(ask.find).value
        except InputError:
            return []
        lines = [
            rf"\text{{{name}}} = {answer_latex(self.posed.as_asked(value, ask.unit, False), ask.unit)}"
            for name, value in (("estimate", estimate), ("exact", exact))
        ]
        if exact and not symbols_in(error := 100 * (estimate / exact - 1)):
            lines.append(rf"\text{{error}} = {number_latex(approximate(error), 3)}\,\%")
        return [Step("Set the estimate beside the exact solution.", tuple(lines))]


def agree(first: Scalar, second: Scalar, posed: Posed) -> bool:
    """Exactly; or to 25 digits, where irrationals let one value be written in two ways."""
    if first == second:
        return True
    if isinstance(first, fmpq) and isinstance(second, fmpq):
        return False
    layout = posed.solution.layout
    for sample in posed.beam.ordering.samples[:4]:
        for start, end in pairwise(approximate(node, sample) for node in layout.nodes):
            point = {**sample, "x": start + (end - start) * fmpq(37, 101)}
            one, other = approximate(first, point), approximate(second, point)
            if abs(one - other) * 10**25 > abs(one) and (sign_at(first, point) or sign_at(second, point)):
                return False
    return True


def work_variant(variant: Variant, keys: Sequence[Key], only: Sequence[int] = ()) -> list[Worked]:
    """Every part, or `only` those at these positions. Raises CheckError where the working and the key differ."""
    books: dict[bool, Workbook] = {}
    worked = []
    with located(variant.template.origin):
        for position in only or range(len(keys)):
            part, key = variant.template.parts[position], keys[position]
            posed = posed_for(variant, part)
            if part.is_formula not in books:
                books[part.is_formula] = Workbook(posed, [part.find])
            worked.append(books[part.is_formula].work(Ask(part.find, key.unit, part.magnitude)))
            if not agree(worked[-1].value, key.value, posed):
                raise CheckError(
                    f"part ({part.letter}): {posed.method} gives {exact_text(worked[-1].value)} but the key is"
                    f" {exact_text(key.value)}, for {variant.parameter_texts()}. This is a fault in hwgen; please"
                    " report it"
                )
    return worked
