"""The working of a choice among steel shapes: what each limit needs, and then the table from the lightest up."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from hwgen.beam.quantities import quantity_of
from hwgen.equations.line import Line, line
from hwgen.equations.linear import value_of
from hwgen.equations.tree import Call, Number, Symbol
from hwgen.equations.writing import latex
from hwgen.exact.formula import Scalar
from hwgen.figures.beam_figure import curve_symbol
from hwgen.figures.description import in_words
from hwgen.methods.section_parts import product
from hwgen.methods.steps import DraftTable
from hwgen.notation.evaluate import Measure
from hwgen.notation.latex import designation_latex
from hwgen.notation.numbers import ANSWER_DIGITS, datum_latex
from hwgen.notation.syntax import Node
from hwgen.notation.units import MODULUS, SECOND_MOMENT, Dimension
from hwgen.problems.design import Limit
from hwgen.problems.section_names import with_subscript
from hwgen.problems.section_quantities import marked_name, outermost_quantities
from hwgen.problems.section_wording import limit_words

if TYPE_CHECKING:
    from hwgen.problems.section_workbook import SectionWorkbook


class _Need(NamedTuple):
    """The property of a shape that a limit comes down to."""

    symbol: str
    field: str
    dimension: Dimension
    power_of_ten: int


_MODULUS, _SECOND_MOMENT = _Need("S", "section_modulus", MODULUS, 3), _Need("I", "second_moment", SECOND_MOMENT, 6)


def tell_lightest(book: SectionWorkbook) -> None:
    assert book.posed.design
    limits, choice, desk = book.posed.design.limits, book.posed.choice, book.desk
    needs = {index: need for index, limit in enumerate(limits) if (need := _tell_need(book, index, limit))}
    checks, best = [index for index in choice.limits if index not in needs], choice.lightest
    rows = [row for row, weight in enumerate(choice.weights) if weight <= choice.weights[best[0]]]
    rows.sort(key=choice.weights.__getitem__)
    names = [f"${designation_latex(book.posed.shape_names[row])}$" for row in best]
    # As a rule S and I pick the shape, and it needs only to be checked against the other limits.
    are_enough = bool(needs) and [row for row in rows if all(choice.meets(row, index) for index in needs)] == sorted(
        best, key=rows.index
    )
    if are_enough:
        properties = in_words(list(dict.fromkeys(f"${need.symbol}$" for need in needs.values())))
        found = f"is {names[0]}" if len(names) == 1 else f"are {in_words(names)}, which weigh the same"
        text = f"Go through the shapes from the lightest up. The first with enough {properties} {found}."
        desk.say(text, topic="limits", table=_table(book, rows, needs, list(needs)))
    for index in checks:
        desk.say_next(_lead(book, index, f"Check it for the {names[0]}."))
        book.tell_as(limits[index].checked)
        allowed = book.measure(book.tell_as(limits[index].allowed), book.dimension_of(limits[index].checked))
        desk.say(f"That meets the limit of ${latex(allowed)}$.", *book.take_waiting(), topic="limits")
    if not are_enough:
        text = f"Check each lighter shape in the same way. None meets all the limits, so take {in_words(names, 'or')}."
        desk.say(text, topic="limits", table=_table(book, rows, needs, list(choice.limits)))


def _lead(book: SectionWorkbook, index: int, more: str = "") -> str:
    assert book.posed.design
    limits = book.posed.design.limits
    lead = rf"\textbf{{Limit {index + 1}:}} {limit_words(book.namer, limits[index])}." if len(limits) > 1 else ""
    return f"{lead} {more}".strip()


def _tell_need(book: SectionWorkbook, index: int, limit: Limit) -> _Need | None:
    """Says nothing for a limit that does not come down to S or to I."""
    is_size = limit.lesser.kind == "call" and limit.lesser.value in ("abs", "Abs")
    inner = limit.lesser.children[0] if is_size else limit.lesser
    quantity, is_stress = quantity_of(inner), marked_name(inner) == "max_bending_stress"
    bends = is_size and quantity and quantity.kind in ("slope", "deflection") and quantity.form in ("value", "max")
    if (
        not (is_stress or bends)
        or any(outermost_quantities(limit.greater))
        or book.posed.solution.layout.rigidity_sets_shape
    ):
        return None
    if lead := _lead(book, index):
        book.desk.say_next(lead)
    (_least_modulus if is_stress else _least_second_moment)(book, inner, limit.greater)
    return _MODULUS if is_stress else _SECOND_MOMENT


def _least_modulus(book: SectionWorkbook, stress: Node, allowed: Node) -> None:
    moment = stress.children[0]
    size = book.size(book.tell(moment))
    waiting = book.take_waiting()
    numbers = book.pen.decimal(size) / book.pen.decimal(book.tell(allowed))
    if Measure(value_of(numbers), MODULUS) in book.expressions_found:
        # In thousands, as the table has it.
        unit, power = book.unit(MODULUS), _MODULUS.power_of_ten
        least = latex(Number(value_of(numbers) / (1 if unit.is_us else 10**power), ANSWER_DIGITS))
        least += "" if unit.is_us else rf"\times 10^{{{power}}}"
        book.desk.say(rf"That needs an $S$ of at least ${least}\,{unit.latex}$, as found above.", topic="limits")
        return
    book.section.begin()
    name = book.namer.symbol(allowed) if allowed.kind == "name" else r"\sigma_{\mathrm{allow}}"
    formula = Call("abs", (Symbol(book.namer.symbol(moment)),)) / Symbol(name)
    book.desk.say(
        f"The largest bending stress is $M/S$, so the allowed stress ${name}$ sets the least $S$."
        + book.stresses.in_megapascals(),
        *waiting,
        *book.take_waiting(),
        line(r"S_{\min}", formula, numbers, book.measure(value_of(numbers), MODULUS, ANSWER_DIGITS)),
        topic="limits",
    )


def _least_second_moment(book: SectionWorkbook, bending: Node, allowed: Node) -> None:
    scaled, quantity = book.times_rigidity(bending), quantity_of(bending)
    assert scaled is not None and quantity
    waiting, name = (
        book.take_waiting(),
        with_subscript(curve_symbol(quantity.kind, book.posed.convention), r"\mathrm{allow}"),
    )
    book.section.begin()
    most = book.tell_as(allowed, name)
    numbers = book.pen.decimal(book.size(scaled)) / product(book.modulus(), book.pen.decimal(most))
    formula = Call("abs", (Symbol(rf"EI\,{book.namer.symbol(bending)}"),)) / (Symbol("E") * Symbol(name))
    book.desk.say(
        f"The {quantity.kind} goes with $1/I$, so the allowed value ${name}$ sets the least $I$.",
        *waiting,
        *book.take_waiting(),
        line(r"I_{\min}", formula, numbers, book.measure(value_of(numbers), SECOND_MOMENT, ANSWER_DIGITS)),
        topic="limits",
    )


def _table(book: SectionWorkbook, rows: list[int], needs: dict[int, _Need], shown: list[int]) -> DraftTable:
    """With a column for each limit that is `shown`."""
    assert book.posed.design
    design, choice, posed = book.posed.design, book.posed.choice, book.posed
    shapes = [section.rolled for section in design.shapes if section.rolled]
    headings = ["Shape", r"Weight ($\mathrm{lb/ft}$)" if shapes[0].shape.unit == "in" else r"Mass ($\mathrm{kg/m}$)"]
    table: list[list[Line | str]] = [
        [designation_latex(shapes[row].name), datum_latex(shapes[row].shape.weight)] for row in rows
    ]
    for index in shown:
        limit, need = design.limits[index], needs.get(index)
        dimension = need.dimension if need else book.dimension_of(limit.checked)
        unit, factor = book.unit(dimension), posed.held_in.factor(dimension) / book.own.held_in.factor(dimension)
        # As in the table on the sheet, millimetres go in thousands or millions.
        power = need.power_of_ten if need and shapes[0].shape.unit != "in" else 0
        factor, scale = factor / 10**power, rf"10^{{{power}}}\," if power else ""
        name = need.symbol if need else book.namer.symbol(limit.checked)
        headings.append(f"${name}$ (${scale}{unit.latex}$)".removesuffix(" ($$)"))
        for cells, row in zip(table, rows, strict=True):
            properties = posed.with_section(design.shapes[row]).properties
            value: Scalar = getattr(properties, need.field) if need else limit.as_checked(*choice.sides[row][index])[0]
            cells.append(line(book.pen.measure(value * factor, None, ANSWER_DIGITS)))
    for cells, row in zip(table, rows, strict=True):
        failed = [str(index + 1) for index in shown if not choice.meets(row, index)]
        verdict = "too weak" if len(design.limits) == 1 else f"fails limit{'s' * (len(failed) > 1)} {in_words(failed)}"
        cells.append(rf"\text{{{verdict if failed else 'enough'}}}")
    return DraftTable([*headings, ""], table)
