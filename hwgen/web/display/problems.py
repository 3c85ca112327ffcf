"""A problem as a page shows it. Of its keys, only the units and the stations are used."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

from flint import fmpq

from hwgen.beam.diagram import SHAPES
from hwgen.figures.beam_figure import curve_symbol
from hwgen.figures.svg import figure_svg
from hwgen.notation.prose import clean_prose, plain_prose
from hwgen.problems.diagram_table import COLUMNS, DiagramKey, box_label, box_number
from hwgen.problems.draw import Dealer
from hwgen.problems.keys import Key
from hwgen.problems.screening import Accepted
from hwgen.problems.tolerance import DEFAULT_TOLERANCE
from hwgen.problems.variant import Problem, Variant
from hwgen.problems.wording import Wording
from hwgen.render.diagram_views import headings_of, stretch_words
from hwgen.render.html import Html, mathml
from hwgen.render.views import points_text, tolerance_words, usual_tolerance

Display = dict[str, Any]
"""It holds only what JSON can. Values whose names end in `_html` are markup, and all others are text."""
_HTML = Html(mathml, figure_svg)


@lru_cache(maxsize=8192)
def prose_html(prose: str) -> str:
    return _HTML.prose(prose)


def instructions_html(instructions: str) -> str:
    return prose_html(clean_prose(instructions))


def problem_display(number: int, variant: Variant, keys: Sequence[Key], tolerances: Mapping[str, str]) -> Display:
    wording, parts, usual = Wording(variant), [], usual_tolerance(tolerances)
    for part, key in zip(variant.template.parts, keys, strict=True):
        label = f"{number}{part.letter}"
        notes = [points_text(part.points)]
        if part.is_exact:
            notes += [] if part.is_count or part.is_choice else ["exactly"]
        elif tolerances[label] != usual:
            notes.append(tolerance_words(tolerances[label]))
        parts.append(
            {
                "label": label,
                "prompt_html": prose_html(wording.prompt(part)),
                "note": "; ".join(notes),
                "unit": key.unit.plain,
                "is_wide": not part.is_number,
                "diagram": key.diagram and _diagram(label, key.diagram, key),
            }
        )
    return {
        "number": number,
        "title": variant.template.title,
        "points": points_text(sum((part.points for part in variant.template.parts), fmpq(0))),
        "statement_html": prose_html(wording.statement),
        "figure_html": figure_svg(wording.figure(described=True)),
        "parts": parts,
    }


def _diagram(label: str, diagram: DiagramKey, key: Key) -> Display:
    headings = [plain_prose(heading) for heading in headings_of(diagram, key)]
    rows = [
        {
            "stretch": plain_prose(stretch_words(diagram, index)),
            "boxes": [
                {
                    "label": box_label(label, box_number(index, holds)),
                    "number": box_number(index, holds),
                    "heading": heading,
                    "choices": list(SHAPES) if holds == "shape" else [],
                }
                for holds, heading in zip(COLUMNS, headings, strict=True)
            ],
        }
        for index in range(len(diagram.stretches))
    ]
    axes = {
        "places": [float(each.left) for each in diagram.stretches] + [float(diagram.stretches[-1].right)],
        "letters": [letter.replace("_", "") for letter in diagram.letters],
        "symbol": curve_symbol(diagram.kind, "deflection-up"),
        "unit": key.unit.plain,
        "isDownward": diagram.is_downward,
    }
    return {"headings": headings, "rows": rows, "axes": axes}


@lru_cache(maxsize=256)
def sample_of(problem: Problem) -> Accepted:
    """For staff, with numbers that are no student's in particular."""
    return Dealer(problem, "sample", 1, set()).deal("sample")


def sample_display(problem: Problem) -> Display:
    tolerances = {f"1{part.letter}": DEFAULT_TOLERANCE for part in problem.template.parts}
    return problem_display(1, *sample_of(problem), tolerances)
