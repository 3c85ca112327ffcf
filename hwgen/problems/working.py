"""A worked solution: a hand method run on each part, and held against the key."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count, pairwise

from flint import fmpq

from hwgen.beam.layout import load_symbols
from hwgen.beam.model import deflection_sign
from hwgen.beam.quantities import quantity_of
from hwgen.equations.line import Line, line
from hwgen.equations.pen import Pen, length_in_terms
from hwgen.equations.precision import figures_for
from hwgen.equations.tree import Number, Symbol, put
from hwgen.errors import CheckError, InputError, located
from hwgen.exact.formula import ONE, Scalar, substitute, symbol, symbols_in
from hwgen.exact.numeric import approximate, sign_at
from hwgen.exact.text import exact_text
from hwgen.figures.beam_figure import curve_symbol
from hwgen.figures.description import in_words
from hwgen.methods.steps import Step
from hwgen.notation.evaluate import Measure
from hwgen.notation.latex import designation_latex
from hwgen.notation.units import NO_UNIT
from hwgen.problems.given_data import Source
from hwgen.problems.keys import Key
from hwgen.problems.posed import Posed
from hwgen.problems.prompts import Namer
from hwgen.problems.section_workbook import SectionWorkbook, workbook_for
from hwgen.problems.template import Part
from hwgen.problems.variant import Variant
from hwgen.problems.wording import Wording
from hwgen.problems.workbook import Ask, Drafted, Workbook, answer_latex

_LONGEST_FORMULA_USED = 8
_LONG_FORMULA = 60
"""In characters of LaTeX."""


@dataclass(frozen=True)
class Worked:
    """The working of one part."""

    steps: list[Step]
    result: Measure
    """In the units in which the problem is held."""
    value: Scalar
    """As asked: in the unit, and without its sign if the magnitude is wanted."""
    answer: str
    """The last line, in LaTeX."""
    title: str = ""
    """Of the route, where that is not the method's."""
    remarks: Sequence[Step] = ()
    """What is said after the answer."""

    def told(self, lead: str) -> list[Step]:
        """All of it as steps, with the answer under these words."""
        return [*self.steps, Step(lead, (self.answer,)), *self.remarks]


def printed(parts: Sequence[Drafted]) -> list[Worked]:
    """The parts of one problem, with their steps numbered and their numbers rounded."""
    lines = (each for part in parts for draft in part.drafts for each in draft.all_lines)
    figures = figures_for(lines, [Number(part.value).near for part in parts if not symbols_in(part.value)])
    numbers, worked = count(1), list[Worked]()
    for part in parts:
        steps = [draft.printed(next(numbers), figures) for draft in part.drafts if draft.topic != "remark"]
        remarks = [draft.printed(0, figures) for draft in part.drafts if draft.topic == "remark"]
        if steps and steps[-1].math[-1:] and steps[-1].math[-1] == part.answer.partition(r"\quad")[0]:
            # The box that follows would say it again.
            steps[-1] = replace(steps[-1], math=steps[-1].math[:-1], lines=steps[-1].lines[:-1])
        elif steps and steps[-1].lines and _only_names(steps[-1].lines[-1], steps[-1].math[-1], part.answer):
            steps[-1] = replace(steps[-1], math=steps[-1].math[:-1], lines=steps[-1].lines[:-1])
        earlier = (step for each in reversed(worked) for step in reversed(each.steps))
        if not steps:
            source = next((step for step in earlier if any(_defines(one, part.name) for one in step.lines)), None)
            steps = [Step(f"This was found in step {source.number}." if source else "This was found above.")]
        worked.append(Worked(steps, part.result, part.value, part.answer, part.title, remarks))
    return worked


def _only_names(working: Line, text: str, answer: str) -> bool:
    """Whether a line does nothing but name the long formula that the box then shows."""
    formula = answer.partition(r"\quad")[0].partition(" = ")[2]
    is_names = all(isinstance(side, Symbol) for side in working.sides[:-1]) and not working.then
    return is_names and len(formula) > _LONG_FORMULA and text.replace(r"\allowbreak", "").endswith(formula)


def _defines(working: Line | None, name: str) -> bool:
    return working is not None and (Symbol(name) in working.sides or _defines(working.then, name))


def ties_prose(key: Key) -> str:
    """The other answers that are accepted, where a maximum is reached more than once."""
    if key.choices:
        return in_words([f"${designation_latex(key.choices[int(approximate(row)) - 1])}$" for row, _ in key.ties], "or")
    ranges = [[f"${answer_latex(end, key.unit)}$" for end in dict.fromkeys(tie)] for tie in key.ties]
    return in_words([ends[0] if len(ends) == 1 else f"anywhere from {ends[0]} to {ends[1]}" for ends in ranges], "or")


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
    template, wording, books = variant.template, Wording(variant), dict[bool, Workbook | SectionWorkbook]()
    stated = template.statement.names if template.statement else frozenset()
    derived = {name: each.definition for name, each in template.parameters.derived.items() if name not in stated}
    source = Source(template.spec.beam, {name: variant.unit_of(name) for name in variant.names}, derived)

    def book(in_symbols: bool) -> Workbook | SectionWorkbook:
        if in_symbols not in books:
            finds = [part.find for part in template.parts if in_symbols or not part.is_formula]
            in_numbers = variant.in_sheet_units if template.has_curves_in_numbers else variant.as_shown
            posed = variant.symbolic if in_symbols else in_numbers
            books[in_symbols] = workbook_for(posed, source, finds, template.own_symbols)
        return books[in_symbols]

    drafted = []
    with located(template.origin):
        for position in only or range(len(keys)):
            part, key = template.parts[position], keys[position]
            ask = Ask(
                part.find,
                key.unit,
                part.spec.magnitude,
                part.symbol,
                wording.reason(part),
                _exact_formula(variant, part),
                part.is_equation,
                key.diagram,
            )
            general = books.get(True)
            if not part.is_formula and isinstance(general, Workbook) and _can_use_formula(variant, part):
                numeric = book(False)
                assert isinstance(numeric, Workbook)
                formula = general.work(ask._replace(unit=NO_UNIT, magnitude=False))
                drafted.append(general.evaluated(formula, ask, numeric))
            else:
                drafted.append(book(part.is_formula).work(ask))
            if not agree(drafted[-1].value, key.value, book(part.is_formula).posed):
                raise CheckError(
                    f"part ({part.letter}): {variant.problem.method} gives {exact_text(drafted[-1].value)} but the key"
                    f" is {exact_text(key.value)}, for {variant.parameter_texts()}. This is a fault in hwgen; please"
                    " report it"
                )
    return printed(drafted)


def _exact_formula(variant: Variant, part: Part) -> list[Line]:
    """Of what an estimate is for, if it is short. Between the nodes, the general equation comes first."""
    if not variant.numeric.is_estimate or variant.template.has_numbers or variant.numeric.section:
        return []
    try:
        posed = variant.symbolic
        formula = posed.finder(posed.solution).find(part.find).value
    except InputError:
        return []
    if length_in_terms(formula) > _LONGEST_FORMULA_USED:
        return []
    layout, quantity = posed.solution.layout, quantity_of(part.find)
    # The working has found EI as one number.
    is_plain = layout.is_uniform and layout.segments[0].EI[0] == symbol("E") * symbol("I") and "EI" not in posed.names
    joined = substitute(formula, {"E": symbol("EI"), "I": ONE}) if is_plain else formula
    formula = joined if substitute(joined, {"EI": symbol("E") * symbol("I")}) == formula else formula
    pen = Pen(None, True, posed.beam.ordering)
    pen.loads = load_symbols(layout)
    x = posed.finder().request(part.find).places[0] if quantity and quantity.form == "value" else layout.nodes[0]
    if not quantity or x in layout.nodes:
        return [line(Namer(posed).symbol(part.find), pen.tree(formula))]
    sign = deflection_sign(posed.convention) if quantity.kind in ("slope", "deflection") else 1
    curve = posed.solution.curve(quantity.kind, layout.stations(x)[0].segment).expression * sign
    name = curve_symbol(quantity.kind, posed.convention)
    at = pen.text(x).replace(r"\frac", r"\tfrac")
    general = pen.formula_near(curve, x)
    return [line(f"{name}(x)", general), line(f"{name}({at})", put(general, {"x": pen.value(x)}), pen.tree(formula))]


def _can_use_formula(variant: Variant, part: Part) -> bool:
    """Whether a number is best found from the working in symbols that earlier parts have done."""
    template, quantity = variant.template, quantity_of(part.find)
    if quantity is None or quantity.form not in ("value", "reaction") or template.has_numbers or template.free_symbols:
        return False
    if template.has_curves_in_numbers:
        return False
    try:
        formula = variant.symbolic.finder().find(part.find).value
    except InputError:  # Its place is ordered only in numbers.
        return False
    return not variant.numeric.is_estimate and length_in_terms(formula) <= _LONGEST_FORMULA_USED
