"""Keys and worked solutions. Only a page that may show them calls this module."""

from collections.abc import Sequence
from typing import Any

from hwgen.course.record import ProblemRecord, key_unit
from hwgen.figures.svg import figure_svg
from hwgen.grading.marks import Mark
from hwgen.methods.steps import Step
from hwgen.notation.printer import with_unit
from hwgen.problems.keys import keys_of
from hwgen.problems.variant import Variant
from hwgen.problems.working import ties_prose, work_variant
from hwgen.render.class_key import key_latex
from hwgen.render.html import mathml
from hwgen.render.views import closing_of
from hwgen.reports.diagram_feedback import overlay_of
from hwgen.reports.step_pointers import pointer
from hwgen.web.display.problems import Display, prose_html
from hwgen.web.display.wrapping import wrappable


def solution_display(number: int, variant: Variant, issued: ProblemRecord, marks: Sequence[Mark]) -> Display:
    """`marks` are the student's, in any order, for the steps to send them to."""
    keys, by_label = keys_of(variant), {mark.label: mark for mark in marks}
    worked, parts, earlier = work_variant(variant, keys), {}, list[Any]()
    for recorded, key, each in zip(issued["parts"], keys, worked, strict=True):
        mark, topics = by_label.get(recorded["label"]), [(s.number, s.topic) for s in each.steps if s.number]
        drawn = mark and mark.diagram
        parts[recorded["label"]] = {
            "key_html": "" if key.diagram else mathml(with_unit(key_latex(recorded), key_unit(recorded))),
            "also_html": prose_html(ties_prose(key)),
            "overlay_html": figure_svg(overlay_of(drawn, key, shows_key=True)) if drawn else "",
            "pointer": pointer(mark.mistake, topics, earlier, number) if mark and mark.verdict == "wrong" else "",
            "steps": list(map(_step, each.steps)),
            "answer_html": wrappable(mathml(each.answer)),
            "remarks": list(map(_step, each.remarks)),
        }
        earlier += topics
    method, figure, note, _ = closing_of(variant, worked)
    diagrams = figure_svg(figure) if figure else ""
    return {"method": method, "parts": parts, "diagrams_html": diagrams, "note_html": prose_html(note)}


def _step(step: Step) -> Display:
    table = step.table
    return {
        "number": step.number,
        "text_html": prose_html(step.text),
        "sketch_html": figure_svg(step.sketch()) if step.sketch else "",
        "headings_html": list(map(prose_html, table.headings)) if table else [],
        "rows_html": [[mathml(cell) if cell else "" for cell in row] for row in table.rows] if table else [],
        "lines_html": list(map(wrappable, step.mathml_lines() if step.lines else map(mathml, step.math))),
    }
