"""A diagram in a question pool: the same table of boxes, each marked alone."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flint import fmpq

from hwgen.beam.diagram import Shape
from hwgen.grading.diagram_target import DiagramTarget, box_of_ordinate
from hwgen.problems.diagram_table import COLUMNS, Holds, box_label, box_number
from hwgen.problems.keys import Key
from hwgen.problems.template import Part
from hwgen.render.diagram_views import headings_of, stretch_words
from hwgen.render.html import Html, text_html
from hwgen.render.views import tolerance_words

_HOW_TO_FILL = (
    "Sketch it on paper, and then describe it here. For each stretch give the value just inside each end, as a decimal"
    " number {tolerance}; fill in both boxes even where there is no jump. Choose the shape as drawn: level, straight"
    " (sloping), cupped (∪), domed (∩), or wavy (part cupped and part domed). If the stretch has a peak or a trough"
    " between its ends, give its distance from the left end of the beam, and its value; otherwise give 0 for both."
)


class PoolBox(NamedTuple):
    """One box, and what it accepts."""

    number: int
    label: str
    holds: Holds
    value: fmpq | Shape | None
    ranges: list[tuple[fmpq, fmpq]]
    """Inclusive, the key's own first. Empty unless it holds a number."""
    share: fmpq
    """Of the part's points."""
    twin: int = 0
    """The box across a station with no jump, either of which will do."""


@dataclass(frozen=True)
class DiagramQuestion:
    """A part that is answered by a table."""

    label: str
    position: int
    part: Part
    prompt: str
    target: DiagramTarget
    key: Key

    @property
    def boxes(self) -> list[PoolBox]:
        target, boxes = self.target, []
        inner = range(1, len(target.ordinates) - 1, 2)
        pairs = [
            (box_of_ordinate(n), box_of_ordinate(n + 1))
            for n in inner
            if target.ordinates[n] == target.ordinates[n + 1]
        ]
        twins = dict(pairs) | {second: first for first, second in pairs}
        for index, stretch in enumerate(target.true):
            for holds, value in zip(COLUMNS, target.key.row(index), strict=True):
                number = box_number(index, holds)
                accepted = {"peak_at": [p.x for p in stretch.peaks], "peak": [p.value for p in stretch.peaks]}.get(
                    holds, [value] if isinstance(value, fmpq) else []
                )
                band = target.band_of_place if holds == "peak_at" else target.band
                ranges = [(each - band(each), each + band(each)) for each in accepted]
                label, share = box_label(self.label, number), target.weights[number]
                boxes.append(PoolBox(number, label, holds, value, ranges, share, twins.get(number, 0)))
        return boxes

    def unit_of(self, box: PoolBox) -> str:
        return {"shape": "", "peak_at": self.key.x_unit.name}.get(box.holds, self.key.unit.name)

    def ask(self, html: Html) -> str:
        how = _HOW_TO_FILL.format(tolerance=tolerance_words(self.target.tolerance))
        return f"<p><strong>({self.part.letter})</strong> {html.prose(self.prompt)} {text_html(how)}</p>"

    def table(self, text: Callable[[str], str], cell: Callable[[PoolBox], str]) -> str:
        """`text` turns prose into HTML, and `cell` makes the input of a box."""
        diagram, boxes = self.target.key, self.boxes
        headings = "".join(
            f'<th scope="col">{text(each)}</th>' for each in ("Stretch", *headings_of(diagram, self.key))
        )
        rows = (
            f'<tr><th scope="row">{text(stretch_words(diagram, index))}</th>{_cells(boxes, index, cell)}</tr>'
            for index in range(len(diagram.stretches))
        )
        return f"<table><thead><tr>{headings}</tr></thead><tbody>{''.join(rows)}</tbody></table>"


def _cells(boxes: Sequence[PoolBox], stretch: int, cell: Callable[[PoolBox], str]) -> str:
    return "".join(f"<td>{cell(box)}</td>" for box in boxes[stretch * len(COLUMNS) :][: len(COLUMNS)])
