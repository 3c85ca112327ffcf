"""Problems and their solutions as the values that the LaTeX layouts are filled with."""

from collections.abc import Mapping, Sequence
from typing import Any

from flint import fmpq

from hwgen.course.record import Heading, StudentRecord
from hwgen.figures.diagrams import diagrams
from hwgen.figures.pgf import figure_pgf
from hwgen.methods.registry import method_named
from hwgen.methods.steps import Step
from hwgen.notation.numbers import number_text
from hwgen.notation.prose import clean_prose
from hwgen.problems.keys import Key
from hwgen.problems.posed import Posed
from hwgen.problems.prompts import convention_prose
from hwgen.problems.tolerance import Tolerance, parse_tolerance
from hwgen.problems.variant import Variant
from hwgen.problems.wording import Wording
from hwgen.problems.working import Worked, ties_prose, work_variant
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
        "convention": convention_prose(heading.convention),
        "answering": text_latex(
            f"An answer must be {tolerance_words(usual)}{unless}. Give it with its sign, in the unit beside the box, "
            f"or write the unit that you use.{mark} You can type into the boxes and save this file."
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
        notes += [tolerance_words(tolerances[label])] * (tolerances[label] != usual and not part.is_count)
        views.append(
            {
                "label": label,
                "prompt": prose_latex(wording.prompt(part)),
                "note": f"({text_latex('; '.join(notes))})" if notes else "",
                "unit": f"${key.unit.latex}$" if key.unit.powers else "",
                "is_formula": part.is_formula,
            }
        )
    return {
        "number": number,
        "title": text_latex(variant.template.title),
        "points": points_text(sum((part.points for part in parts), fmpq(0))),
        "statement": prose_latex(wording.statement),
        "figure": figure_pgf(figure := wording.figure()),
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
    return view | method_view(variant.symbolic if Wording(variant).in_symbols else variant.numeric) | {"parts": parts}


def method_view(posed: Posed) -> View:
    figure = diagrams(posed.solution, posed.convention, posed.usual_system)
    return {"method": text_latex(method_named(posed.method).title), "diagrams": figure_pgf(figure)}


def worked_view(worked: Worked) -> View:
    return {
        "steps": "\n".join(map(_step, worked.steps)) or "This was found above.",
        "answer": worked.answer,
        "also": "",
    }


def _step(step: Step) -> str:
    lines = [step.text + r"\par\nobreak" * bool(step.math or step.sketch or step.table)]
    if step.sketch:
        lines.append(rf"\hwcentre{{{figure_pgf(step.sketch())}}}")
    if table := step.table:
        rows = "".join(" & ".join(rf"$\displaystyle {cell}$" for cell in row) + "\\\\[4pt]\n" for row in table.rows)
        head = " & ".join(table.headings) + r"\\ \hline\noalign{\vskip3pt}"
        lines.append(rf"\hwcentre{{\small\begin{{tabular}}{{{'l' * len(table.headings)}}}{head}{rows}\end{{tabular}}}}")
    lines += [rf"\hwmath{{{line}}}" for line in step.math]
    return "\n".join(lines) + "\n"
