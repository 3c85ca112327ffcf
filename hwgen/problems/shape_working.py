"""The working of a choice among steel shapes: what each limit needs, and then the table from the lightest up."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from hwgen.beam.quantities import quantity_of
from hwgen.equations.line import Line, line
from hwgen.equations.linear import value_of
from hwgen.equations.tree import Call, Symbol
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


_MODULUS, _SECOND_MOMENT = _Need("S", "section_modulus", MODULUS), _Need("I", "second_moment", SECOND_MOMENT)


def tell_lightest(book: SectionWorkbook) -> None:
    assert book.posed.design
    limits, choice, desk = book.posed.design.limits, book.posed.choice, book.desk
    needs = {index: need for index, limit in enumerate(limits) if (need := _tell_need(book, index, limit))}
    checks = [index for index in range(len(limits)) if index not in needs]
    best = choice.lightest
    rows = sorted(
        (row for row, weight in enumerate(choice.weights) if weight <= choice.weights[best[0]]),
        key=choice.weights.__getitem__,
    )
    names = in_words([f"${designation_latex(book.posed.shape_names[row])}$" for row in best])
    verdict = (
        f"The lightest that will do is {names}." if len(best) == 1 else f"{names} weigh the same, and either will do."
    )
    how = " The other limits are checked as shown below." if checks else ""
    desk.say(
        f"Go through the shapes from the lightest up.{how} {verdict}", topic="limits", table=_table(book, rows, needs)
    )
    for index in checks:
        desk.say_next(_lead(book, index, f"Check it for the ${designation_latex(book.posed.shape_names[best[0]])}$."))
        book.tell_as(limits[index].lesser)
        allowed = book.measure(book.tell_as(limits[index].greater), book.dimension_of(limits[index].lesser))
        desk.say(f"That is within the ${latex(allowed)}$ allowed.", *book.take_waiting(), topic="limits")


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
    book.section.begin()
    numbers = book.pen.decimal(size) / book.pen.decimal(book.tell(allowed))
    if Measure(value_of(numbers), MODULUS) in book.expressions_found:
        book.desk.say(
            f"That needs an $S$ of at least ${latex(book.measure(value_of(numbers), MODULUS, ANSWER_DIGITS))}$,"
            " as found above.",
            topic="limits",
        )
        return
    formula = Call("abs", (Symbol(book.namer.symbol(moment)),)) / Symbol(r"\sigma_{\mathrm{allow}}")
    book.desk.say(
        r"The largest bending stress is $M/S$, so the allowed stress $\sigma_{\mathrm{allow}}$ sets the least $S$.",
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


def _table(book: SectionWorkbook, rows: list[int], needs: dict[int, _Need]) -> DraftTable:
    assert book.posed.design
    design, choice = book.posed.design, book.posed.choice
    first = design.shapes[0].rolled
    assert first
    headings = ["Shape", r"Weight ($\mathrm{lb/ft}$)" if first.shape.unit == "in" else r"Mass ($\mathrm{kg/m}$)"]
    dimensions = [
        needs[n].dimension if n in needs else book.in_section_units(limit.lesser).dimension
        for n, limit in enumerate(design.limits)
    ]
    for index, (limit, dimension) in enumerate(zip(design.limits, dimensions, strict=True)):
        unit = book.unit(dimension)
        headings.append(
            f"${needs[index].symbol if index in needs else book.namer.symbol(limit.lesser)}$"
            + (f" (${unit.latex}$)" if unit.powers else "")
        )
    table: list[list[Line | str]] = []
    for row in rows:
        section = design.shapes[row]
        assert section.rolled
        cells: list[Line | str] = [designation_latex(section.rolled.name), datum_latex(section.rolled.shape.weight)]
        for index, dimension in enumerate(dimensions):
            value: Scalar = (
                getattr(book.posed.with_section(section).properties, needs[index].field)
                if index in needs
                else choice.sides[row][index][0]
            )
            cells.append(
                line(
                    book.pen.measure(
                        value * book.posed.held_in.factor(dimension) / book.own.held_in.factor(dimension),
                        None,
                        ANSWER_DIGITS,
                    )
                )
            )
        failed = [str(index + 1) for index in choice.limits if not choice.meets(row, index)]
        verdict = (
            "will do"
            if not failed
            else "too weak"
            if len(design.limits) == 1
            else f"fails limit{'s' * (len(failed) > 1)} {in_words(failed)}"
        )
        table.append([*cells, rf"\text{{{verdict}}}"])
    return DraftTable([*headings, ""], table)
