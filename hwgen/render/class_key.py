"""The answers of a whole class, and the blank table for collecting them."""

from collections.abc import Iterator

from hwgen.course.record import PartRecord, Record, key_number, key_unit, stored_formula
from hwgen.errors import counted
from hwgen.notation.latex import designation_latex, formula_latex
from hwgen.notation.numbers import ANSWER_DIGITS, number_latex
from hwgen.problems.curve_answers import equation_latex
from hwgen.problems.wording import Wording
from hwgen.render.diagram_views import diagram_latex
from hwgen.render.documents import Layouts
from hwgen.render.escaping import prose_latex, text_latex
from hwgen.render.views import View, heading_view, student_view
from hwgen.submissions.own_outputs import key_cells
from hwgen.tables.writing import csv_text

_NAME_SHARE, _FORMULA_WIDTH, _ROW_WIDTH = 0.34, 3, 6


def blank_answers_csv(record: Record) -> str:
    empty = [""] * len(record.box_labels)
    return csv_text(
        [["student_id", "name", *record.box_labels], *([s["id"], s["name"], *empty] for s in record.students)]
    )


def answer_key_csv(record: Record) -> str:
    """Shaped like the blank table, in the units that the worksheet asks for."""
    rows = ([student["id"], student["name"], *key_cells(record, student)] for student in record.students)
    return csv_text([["student_id", "name", *record.box_labels], *rows])


def key_latex(part: PartRecord) -> str:
    """Without its unit."""
    if "choices" in part:
        return designation_latex(part["exact"])
    if "boxes" in part:
        return diagram_latex(part["boxes"])
    if "x_unit" in part:
        return equation_latex(stored_formula(part["formula"]))
    if "formula" in part:
        return formula_latex(stored_formula(part["formula"]))
    return number_latex(key_number(part), ANSWER_DIGITS)


def answer_key_body(record: Record, layouts: Layouts) -> str:
    count = counted(len(record.students), "student")
    return layouts.body("answer-key.tex", **heading_view(record.heading), count=count, tables=list(_tables(record)))


def _tables(record: Record) -> Iterator[View]:
    names = [f"{view['id']}\\enspace {view['name']}" for view in map(student_view, record.students)]
    for index, problem in enumerate(record.problems):
        parts, first = problem.template.parts, record.students[0]["problems"][index]["parts"]
        wording = Wording(record.variant(record.students[0], index))
        groups: list[dict[int, int]] = [{}]
        for position, part in enumerate(parts):
            width = _ROW_WIDTH if part.is_diagram else 1 if part.is_number else _FORMULA_WIDTH
            if sum(groups[-1].values()) + width > _ROW_WIDTH:
                groups.append({})
            groups[-1][position] = width
        for group in groups:
            units = {n: key_unit(first[n]).latex for n in group}
            yield {
                "number": index + 1,
                "title": text_latex(problem.template.title),
                "prompts": [(first[n]["label"], prose_latex(wording.general_prompt(parts[n]))) for n in group],
                "widths": [
                    _NAME_SHARE,
                    *(round((1 - _NAME_SHARE) * w / sum(group.values()) - 0.001, 3) for w in group.values()),
                ],
                "headings": [
                    "Student",
                    *(
                        rf"\textbf{{{first[n]['label']}}} " + (f"(${unit}$)" if unit else "")
                        for n, unit in units.items()
                    ),
                ],
                "rows": [
                    [name, *(f"${key_latex(student['problems'][index]['parts'][n])}$" for n in group)]
                    for name, student in zip(names, record.students, strict=True)
                ],
            }
