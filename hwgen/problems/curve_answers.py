"""The last lines of the solution of an equation or a diagram: what the student should have put in the boxes."""

from collections.abc import Sequence

from flint import fmpq

from hwgen.beam.diagram import stretches_of
from hwgen.beam.quantities import Request
from hwgen.equations.line import line
from hwgen.equations.pen import EX, Pen
from hwgen.equations.tree import Bracket, Expr, add, multiply
from hwgen.equations.writing import latex
from hwgen.exact.curves import Curve, curve_of
from hwgen.exact.formula import ONE, Scalar, symbols_in
from hwgen.exact.polynomial import Polynomial
from hwgen.methods.answers import Answers
from hwgen.methods.rigidity import TIMES_EI
from hwgen.methods.roots import has_brackets
from hwgen.methods.steps import DraftTable
from hwgen.notation.latex import name_latex
from hwgen.notation.numbers import ANSWER_DIGITS, number_latex
from hwgen.notation.printer import Printer
from hwgen.notation.units import LENGTH, Unit
from hwgen.problems.diagram_table import BoxValue, DiagramKey


def in_brackets(pen: Pen, curves: Sequence[Polynomial], nodes: Sequence[Scalar]) -> Expr:
    """One expression for neighbouring segments, which meet at these nodes."""
    terms = [pen.curve(curves[0])]
    for node, before, after in zip(nodes, curves, curves[1:], strict=False):
        for power, coefficient in enumerate((after - before).composed(node).coefficients):
            terms.append(multiply(pen.decimal(coefficient), Bracket(EX - pen.value(node), power)))
    return add(*terms)


def equation_answer(answers: Answers, request: Request, symbol: str, unit: Unit) -> str:
    """Says the steps that make one expression in the unit that is asked for, and returns that."""
    pen, desk, method, kind = answers.pen, answers.desk, answers.method, request.quantity.kind
    segments, own_unit = desk.layout.segments_between(*request.places), pen.unit(request.quantity.dimension)
    equations = [answers.values.equation(kind, segment) for segment in segments]
    is_times_rigidity, size = kind in TIMES_EI and not method.is_estimate, own_unit.factor / unit.factor
    scale = size / method.rigidity.value if is_times_rigidity else size
    curves: list[Curve] = [pen.curve_in_full(each.curve) * scale for each in equations]
    polynomials = [curve for curve in curves if isinstance(curve, Polynomial)]
    if len(polynomials) < len(curves) or symbols_in(scale):
        return answers.as_written[request] + _units(pen, own_unit)
    if is_times_rigidity:
        desk.drafts.pop()  # It says only to divide by EI.
    actions = [f"divide by ${method.rigidity.name}$"] if is_times_rigidity else []
    actions += [f"multiply by ${pen.text(size)}$ to turn {own_unit.prose} into {unit.prose}"] if size != 1 else []
    if len(curves) > 1:
        actions.append(
            r"join the stretches into one expression, in which a bracket $\langle x - a\rangle$ is zero until $x = a$"
        )
    written = in_brackets(pen, polynomials, desk.layout.nodes[segments.start + 1 :])
    if not actions and kind != "shear" and has_brackets(equations[0].written):
        desk.remark("Multiplied out, that is", line(symbol, written))
        return f"{symbol} = {latex(equations[0].written)}{_units(pen, unit)}"
    name = answers.names.symbol(kind)
    for segment, (found, curve) in zip(segments, equations, strict=True):
        if latex(found) != latex(simpler := pen.curve(pen.curve_in_full(curve))):
            own_name = method.rigidity.times(name) if is_times_rigidity else name
            desk.simplify(own_name, found, simpler, answers.names.within(segment))
    if actions:
        text = ", and ".join(filter(None, [", ".join(actions[:-1]), actions[-1]]))
        desk.say(f"{text[0].upper()}{text[1:]}.", topic="divide" if is_times_rigidity else "moment")
    return f"{symbol} = {latex(written)}{_units(pen, unit)}"


def equation_latex(formula: Scalar) -> str:
    """A stored key, with decimals for its coefficients."""
    return Printer().curve(curve_of(formula))


def _units(pen: Pen, unit: Unit) -> str:
    length = pen.unit(LENGTH)
    return rf"\quad ({unit.latex},\ x \text{{ in }} {length.latex})" if unit.powers and length.powers else ""


def box_headings(symbol: str, unit: Unit, x_unit: Unit) -> list[str]:
    """Prose, in the order of the columns."""
    of_value, of_x = (f" (${each.latex}$)" if each.powers else "" for each in (unit, x_unit))
    return [
        f"${symbol}$ at start{of_value}",
        f"${symbol}$ at end{of_value}",
        "Shape",
        f"Peak at $x${of_x}",
        f"Peak ${symbol}${of_value}",
    ]


def box_latex(value: BoxValue) -> str:
    if isinstance(value, fmpq):
        return number_latex(value, ANSWER_DIGITS)
    return rf"\text{{{value or '--'}}}"


def stretch_name(letters: Sequence[str], index: int) -> str:
    """In LaTeX."""
    return "".join(map(name_latex, letters[index : index + 2]))


def diagram_answer(answers: Answers, request: Request, unit: Unit, key: DiagramKey | None) -> str:
    """Adds the filled table, if the diagram is a part of a worksheet. Returns its largest value."""
    pen, kind = answers.pen, request.quantity.kind
    symbol, own_unit = answers.names.symbol(kind), pen.unit(request.quantity.dimension)
    if key:
        rows = [[stretch_name(key.letters, n), *map(box_latex, key.row(n))] for n in range(len(key.stretches))]
        table = DraftTable(["Stretch", *box_headings(symbol, unit, pen.unit(LENGTH))], rows)
        converted = f", in {unit.prose}" if unit.factor != own_unit.factor else ""
        answers.desk.drafts[-1].table = table  # Under the diagram, and never on another page.
        answers.desk.say_also(f" The table is the worksheet's, filled in{converted}.")
        if not any(stretch.peaks for stretch in key.stretches):
            answers.desk.say_also(answers.desk.first_time("Its peak boxes are only for a peak inside a stretch."))
    if symbols_in(*answers.desk.layout.nodes, *answers.method.reactions.values().values()) or pen.symbolic:
        return rf"{symbol}(x) \text{{ as drawn above}}"
    values = [v for each in stretches_of(answers.method, kind, ONE, ONE) for v in (each.start, each.end)]
    values += [peak.value for each in stretches_of(answers.method, kind, ONE, ONE) for peak in each.peaks]
    low, high = (pen.typical(each * own_unit.factor / unit.factor) for each in (min(values), max(values)))
    suffix = rf"\,{unit.latex}" if unit.powers else ""
    if low == high:
        return rf"{symbol} = {box_latex(low)}{suffix} \text{{ all along}}"
    return rf"\text{{The diagram above, with }} {{{box_latex(low)}}} \le {symbol} \le {box_latex(high)}{suffix}"
