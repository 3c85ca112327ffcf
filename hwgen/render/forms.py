"""A worksheet's answer boxes as PDF form fields."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from pikepdf import Array, Dictionary, Name, Pdf

from hwgen.submissions.filled_sheets import IDENTITY_FIELD, IDENTITY_KEY

_PRINTED, _HIDDEN, _READ_ONLY, _NO_SPELLING = 4, 2, 1, 1 << 22
_APPEARANCE = "/Helv 10 Tf 0 g"


class Box(NamedTuple):
    label: str
    page: int
    rectangle: tuple[float, float, float, float]


def add_fields(pdf: Pdf, boxes: Sequence[Box], identity: str) -> None:
    fields = []

    def add(box: Box, **entries: Any) -> None:
        page = pdf.pages[box.page].obj
        widget = Dictionary(
            Type=Name.Annot,
            Subtype=Name.Widget,
            FT=Name.Tx,
            T=box.label,
            DA=_APPEARANCE,
            P=page,
            Rect=Array(box.rectangle),
            **entries,
        )
        fields.append(pdf.make_indirect(widget))
        page.Annots = Array([*page.get("/Annots", []), fields[-1]])

    for box in boxes:
        add(box, F=_PRINTED, Ff=_NO_SPELLING, TU=f"Answer to {box.label}")
    # Some viewers drop the document's information when they save, and some drop hidden fields; few drop both.
    add(Box(IDENTITY_FIELD, 0, (0, 0, 1, 1)), F=_HIDDEN, Ff=_READ_ONLY, V=identity)
    pdf.docinfo[IDENTITY_KEY] = identity
    font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica, Encoding=Name.WinAnsiEncoding)
    pdf.Root.AcroForm = pdf.make_indirect(
        Dictionary(Fields=Array(fields), DA=_APPEARANCE, DR=Dictionary(Font=Dictionary(Helv=pdf.make_indirect(font))))
    )
