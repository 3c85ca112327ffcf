"""The table of a diagram, as a worksheet and an answer key show it."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from hwgen.course.record import BoxRecord
from hwgen.exact.numeric import from_decimal
from hwgen.figures.beam_figure import curve_symbol
from hwgen.notation.latex import name_latex
from hwgen.problems.curve_answers import box_headings, box_latex
from hwgen.problems.diagram_table import COLUMNS, DiagramKey, box_label, box_number
from hwgen.problems.keys import Key

HOW_TO_FILL = (
    r"Sketch each on its grid, and then describe it in its table; only the table is marked. For each stretch give the"
    r" value just inside each end. Where there is no jump, one of the two boxes at that station is enough. Give the"
    r" shape as you have drawn it: level, straight (sloping), cupped ($\cup$), domed ($\cap$), or wavy (part cupped and"
    r" part domed). If the stretch has a peak or a trough between its ends, give its distance $x$ from the left end of"
    r" the beam, and its value; otherwise leave those two boxes empty."
)


def stretch_words(diagram: DiagramKey, index: int) -> str:
    """Prose."""
    start, end = map(name_latex, diagram.letters[index : index + 2])
    return f"${start}$ to ${end}$"


def headings_of(diagram: DiagramKey, key: Key) -> list[str]:
    return box_headings(curve_symbol(diagram.kind, "deflection-up"), key.unit, key.x_unit)


def boxes_view(label: str, key: Key) -> dict[str, Any]:
    """Of the key, only the stations and the units are used."""
    if key.diagram is None:
        return {"boxes": [], "headings": []}
    rows = [
        {
            "stretch": stretch_words(key.diagram, index),
            "boxes": [
                {"label": box_label(label, number), "number": number, "kind": "list" if holds == "shape" else "field"}
                for holds in COLUMNS
                for number in [box_number(index, holds)]
            ],
        }
        for index in range(len(key.diagram.stretches))
    ]
    return {"boxes": rows, "headings": headings_of(key.diagram, key)}


def recorded_box_latex(box: BoxRecord) -> str:
    value = box["value"]
    return (
        rf"\text{{{value}}}"
        if isinstance(value, str)
        else box_latex(None if value is None else from_decimal(repr(value)))
    )


def diagram_latex(boxes: Sequence[BoxRecord]) -> str:
    """All of a key on one line, which may be broken between stretches."""
    stretches = []
    for letters, row in groupby(boxes, key=lambda box: box["stretch"]):
        cells = list(row)
        start, end, shape, place, peak = map(recorded_box_latex, cells)
        text = rf"\text{{{letters.replace('_', '')}: }}{start}\text{{ to }}{end}\text{{, }}{shape}"
        stretches.append(text + ("" if cells[-1]["value"] is None else rf"\text{{, peak }}{peak}\text{{ at }}{place}"))
    return r"\text{; }\allowbreak ".join(stretches)
