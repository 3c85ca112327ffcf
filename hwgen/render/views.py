"""Problems and their solutions as the values that the LaTeX layouts are filled with."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from flint import fmpq

from hwgen.beam.quantities import QUANTITIES, depends_on_rigidity, is_of_bending, quantities_in
from hwgen.beam.response import CURVE_KINDS
from hwgen.course.record import Heading, StudentRecord, slots_of
from hwgen.exact.formula import symbols_in
from hwgen.figures.description import in_words
from hwgen.figures.diagrams import diagrams
from hwgen.figures.pgf import figure_pgf
from hwgen.figures.shapes import Figure
from hwgen.methods.registry import method_named
from hwgen.methods.steps import Step
from hwgen.notation.latex import designation_latex, name_latex
from hwgen.notation.numbers import number_latex, number_text
from hwgen.notation.prose import clean_prose
from hwgen.notation.syntax import Node
from hwgen.problems.keys import Key
from hwgen.problems.posed import Posed
from hwgen.problems.tolerance import Tolerance, parse_tolerance
from hwgen.problems.variant import Variant
from hwgen.problems.wording import Wording, signs_of
from hwgen.problems.workbook import answer_latex
from hwgen.problems.working import Worked, ties_prose, work_variant
from hwgen.render.diagram_views import HOW_TO_FILL, boxes_view
from hwgen.render.escaping import printable_name, prose_latex, text_latex

View = dict[str, Any]


def points_text(points: fmpq) -> str:
    return f"{number_text(points)} point{'' if points == 1 else 's'}"


def usual_tolerance(tolerances: Mapping[str, str]) -> str:
    texts = list(tolerances.values())
    return max(texts, key=texts.count)


def tolerance_words(tolerance: Tolerance | str) -> str:
    tolerance = parse_tolerance(tolerance, on_part=True) if isinstance(tolerance, str) else tolerance
    return f"correct to {tolerance}" if tolerance.kind == "figures" else f"within {tolerance}"


def heading_view(heading: Heading) -> View:
    marking = heading.marking
    due = (
        marking.due
        and f"Due {marking.due.day} {marking.due:%B %Y, %H:%M} {marking.timezone or marking.due.tzname() or ''}".strip()
    )
    usual = usual_tolerance(marking.tolerances)
    unless = ", unless its part says otherwise" * any(text != usual for text in marking.tolerances.values())
    mark = f" Use a decimal {marking.decimal_mark}." if marking.decimal_mark else " Do not use a thousands separator."
    return {
        "title": text_latex(heading.title),
        "subtitle": r" \quad ".join(text_latex(text) for text in (heading.course, due) if text),
        "instructions": prose_latex(clean_prose(heading.instructions)),
        "convention": signs_of(heading.problems()),
        "on_diagrams": HOW_TO_FILL if any(slot.part.is_diagram for slot in slots_of(heading.problems())) else "",
        "answering": text_latex(
            "Keep at least four significant figures in your working. An answer must be"
            f" {tolerance_words(usual)}{unless}. Give it with its sign, in the unit beside the box, "
            f"or write the unit that you use.{mark} You can type into the boxes and save this file with your changes."
        ),
    }


def student_view(student: StudentRecord) -> View:
    return {
        key: text_latex(printable_name(text))
        for key, text in (("name", student["name"]), ("id", student["id"]), ("sheet", student["sheet"]))
    }


def problem_view(number: int, variant: Variant, keys: Sequence[Key], tolerances: Mapping[str, str]) -> View:
    """All that a worksheet shows. Of the keys, only their units are used."""
    wording, parts = Wording(variant), variant.template.parts
    usual, views = usual_tolerance(tolerances), []
    for part, key in zip(parts, keys, strict=True):
        label = f"{number}{part.letter}"
        notes = [points_text(part.points)] * any(other.points != 1 for other in parts)
        notes += [tolerance_words(tolerances[label])] * (tolerances[label] != usual and not part.is_exact)
        notes += ["exactly"] if part.is_exact and not (part.is_count or part.is_choice) else []
        views.append(
            {
                "label": label,
                "prompt": prose_latex(wording.prompt(part)),
                "note": f"({text_latex('; '.join(notes))})" if notes else "",
                "unit": f"${key.unit.latex}$" if key.unit.powers else "",
                "is_formula": part.is_formula or part.is_equation,
                **boxes_view(label, key),
            }
        )
    figure = wording.figure()
    return {
        "number": number,
        "title": text_latex(variant.template.title),
        "points": points_text(sum((part.points for part in parts), fmpq(0))),
        "statement": prose_latex(wording.statement),
        "figure": figure_pgf(wording.figure_with_grids(figure)),
        "shapes": figure,
        "parts": views,
    }


def solution_view(view: View, variant: Variant, keys: Sequence[Key]) -> View:
    """A problem's view with its working added. Raises CheckError if that misses the key."""
    worked = work_variant(variant, keys)
    parts = [
        part | worked_view(each) | {"also": ties_prose(key)}
        for part, each, key in zip(view["parts"], worked, keys, strict=True)
    ]
    if any(key.diagram for key in keys):
        view = view | {"figure": figure_pgf(view["shapes"])}  # Without its blank grids.
    return view | method_view(_as_solved(variant), variant.template.asked, worked) | {"parts": parts}


def _as_solved(variant: Variant) -> Posed:
    return variant.symbolic if Wording(variant).in_symbols else variant.as_shown


class Closing(NamedTuple):
    """The name of a solution's method, and the diagrams that end it."""

    method: str = ""
    diagrams: Figure | None = None
    note: str = ""
    height: int = 0


def closing_of(variant: Variant, worked: Collection[Worked]) -> Closing:
    return _closing(_as_solved(variant), variant.template.asked, worked, ())


def method_view(posed: Posed, finds: Iterable[Node], worked: Collection[Worked], relations: Sequence[str] = ()) -> View:
    method, figure, note, height = _closing(posed, finds, worked, relations)
    pgf = figure_pgf(figure) if figure else ""
    return {"method": text_latex(method), "diagrams": pgf, "diagrams_note": note, "diagrams_height": height}


def _closing(posed: Posed, finds: Iterable[Node], worked: Collection[Worked], relations: Sequence[str]) -> Closing:
    """A solution leaves out slope and deflection unless they are asked for, or are needed for the reactions."""
    if not posed.has_beam:
        return Closing()
    at_answer = _at_the_answer(posed)
    in_statics = at_answer and symbols_in(
        *(each.expression for each in posed.solution.moments), *posed.solution.layout.nodes
    ) - {"x"}
    posed = posed.at_its_answer() if at_answer else posed
    layout = posed.solution.layout
    quantities = [quantity for find in finds for quantity in quantities_in(find)]
    bends = any(map(is_of_bending, quantities)) or posed.is_estimate
    has_rigidity = not layout.lacks_rigidity and bool(layout.supports)
    shows_shape = has_rigidity and (bends or any(depends_on_rigidity(each, layout) for each in quantities))
    if shows_shape and posed.shape_names and posed.section and posed.section.rolled:
        at_answer = [designation_latex(posed.section.rolled.name)]
    at_answer = at_answer if shows_shape or in_statics else []
    kinds = CURVE_KINDS if shows_shape else CURVE_KINDS[:2]
    figure = diagrams(
        posed.solution, posed.convention, posed.system, kinds, posed.held_in, moment_side=posed.moment_side
    )
    # The working of a moment diagram has drawn both it and the shear.
    is_drawn = not shows_shape and QUANTITIES["moment_diagram"] in quantities
    is_wanted = not is_drawn and any(each.form != "count" for each in quantities)
    # Where only counts are asked, the reactions may still depend on an EI that was not given.
    is_known = has_rigidity or not depends_on_rigidity(QUANTITIES["reaction"], layout)
    title = method_named(posed.method).title if bends or layout.indeterminacy else "Statics"
    return Closing(
        next((each.title for each in worked if each.title), title),
        figure if is_known and is_wanted else None,
        _diagrams_note(posed, worked, [*relations, *at_answer]),
        round(figure.box.top - figure.box.bottom) + 25,
    )


def _at_the_answer(posed: Posed) -> list[str]:
    """The value of a design's unknown, at which diagrams in numbers are drawn."""
    unknown = posed.design.unknown if posed.design else None
    if not unknown or posed.beam.ordering.symbols != {unknown.name}:
        return []
    value = posed.as_asked(posed.beam.ordering.samples[0][unknown.name], unknown.unit, False)
    return [f"{name_latex(unknown.name)} = {answer_latex(value, unknown.unit)}"]


def _diagrams_note(posed: Posed, worked: Collection[Worked], relations: Sequence[str]) -> str:
    notes = ["of the exact solution"] if posed.is_estimate else []
    notes += ["by small-deflection theory"] if any(each.title for each in worked) else []
    layout = posed.solution.layout
    letters, shares = list(map(name_latex, layout.letters)), [x / layout.beam.length for x in layout.nodes]
    chosen = [
        rf"{letters[0]}{letter} = {number_latex(layout.beam.ordering.typical(share), 3)}\,{letters[0]}{letters[-1]}"
        for letter, share in zip(letters, shares, strict=True)
        if symbols_in(share)
    ]
    if chosen or relations:
        notes.append(f"drawn for {in_words([f'${each}$' for each in (*chosen, *relations)])}")
    return ", ".join(notes)


def worked_view(worked: Worked) -> View:
    """`steps` is for a layout that has no place for remarks after the answer."""
    working, remarks = ("\n".join(map(_step, steps)) for steps in (worked.steps, worked.remarks))
    return {
        "working": working,
        "remarks": remarks and rf"\nobreak{remarks}",
        "steps": working + remarks,
        "topics": [(step.number, step.topic) for step in worked.steps if step.number],
        "answer": worked.answer,
        "also": "",
    }


def _with_preferred_breaks(line: str) -> str:
    """A long line should break before an arrow, so that a label or a result stays with its own equation."""
    return line.replace(r"\allowbreak =", r"\penalty300 =").replace(r"{:}\quad\allowbreak", r"{:}\quad\penalty200")


def _step(step: Step) -> str:
    """A step stays on one page, unless it is long."""
    lines = [rf"\hwstep{{{step.number or ''}}}{prose_latex(step.text)}\par"]
    if step.sketch:
        lines.append(rf"\hwcentre{{{figure_pgf(step.sketch())}}}")
    if table := step.table:
        gap = 9 if any("frac" in cell for row in table.rows for cell in row) else 1
        rows = "".join(
            " & ".join(rf"$\displaystyle {cell}$" for cell in row) + f"\\\\[{gap}pt]\n" for row in table.rows
        )
        head = " & ".join(table.headings) + r"\\ \hline\noalign{\vskip3pt}"
        lines.append(rf"\hwcentre{{\small\begin{{tabular}}{{{'l' * len(table.headings)}}}{head}{rows}\end{{tabular}}}}")
    lines += [rf"\hwmath{{{_with_preferred_breaks(line)}}}" for line in step.math]
    is_afterthought = not step.number and len(lines) == 1  # It should not begin a page.
    return "\\par\\nobreak" * is_afterthought + "\\hwkeep{" + "\n".join(lines) + "}\n"
