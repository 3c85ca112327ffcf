"""A worksheet's answer boxes as PDF form fields."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from pikepdf import Array, Dictionary, Name, Pdf

from hwgen.beam.diagram import SHAPES
from hwgen.problems.diagram_table import part_and_box
from hwgen.submissions.filled_sheets import IDENTITY_FIELD, IDENTITY_KEY

_PRINTED, _HIDDEN, _READ_ONLY, _DROP_DOWN, _NO_SPELLING = 4, 2, 1, 1 << 17, 1 << 22
_APPEARANCE = "/Helv 10 Tf 0 g"


class Box(NamedTuple):
    label: str
    page: int
    rectangle: tuple[float, float, float, float]
    is_list: bool = False
    """Whether a shape is chosen in it."""


def add_fields(pdf: Pdf, boxes: Sequence[Box], identity: str) -> None:
    fields = []
    diagrams: dict[str, Any] = {}

    def add(box: Box, **entries: Any) -> None:
        page = pdf.pages[box.page].obj
        widget = Dictionary(
            Type=Name.Annot,
            Subtype=Name.Widget,
            FT=Name.Ch if box.is_list else Name.Tx,
            DA=_APPEARANCE,
            P=page,
            Rect=Array(box.rectangle),
            **entries,
        )
        widget = pdf.make_indirect(widget)
        page.Annots = Array([*page.get("/Annots", []), widget])
        part, number = part_and_box(box.label)
        widget.T = str(number or part)
        if not number:
            fields.append(widget)
            return
        # A field's own name may hold no dot. Viewers put one between it and its parent's, which gives 1c.3.
        if part not in diagrams:
            diagrams[part] = pdf.make_indirect(Dictionary(T=part, Kids=Array()))
            fields.append(diagrams[part])
        widget.Parent = diagrams[part]
        diagrams[part].Kids.append(widget)

    for box in boxes:
        kind = {"Ff": _DROP_DOWN, "Opt": Array([" ", *SHAPES])} if box.is_list else {"Ff": _NO_SPELLING}
        add(box, F=_PRINTED, TU=f"Answer to {box.label}{': choose a shape' if box.is_list else ''}", **kind)
    # Some viewers drop the document's information when they save, and some drop hidden fields; few drop both.
    add(Box(IDENTITY_FIELD, 0, (0, 0, 1, 1)), F=_HIDDEN, Ff=_READ_ONLY, V=identity)
    pdf.docinfo[IDENTITY_KEY] = identity
    font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica, Encoding=Name.WinAnsiEncoding)
    pdf.Root.AcroForm = pdf.make_indirect(
        Dictionary(Fields=Array(fields), DA=_APPEARANCE, DR=Dictionary(Font=Dictionary(Helv=pdf.make_indirect(font))))
    )
