"""Typesetting many documents in one run of TeX, and splitting the result."""

import io
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import pikepdf

from hwgen.render.documents import Layouts
from hwgen.render.engine import Engine, TexError, Typeset
from hwgen.render.forms import Box, add_fields

_POINTS_PER_SCALED_POINT = 72 / 72.27 / 65536
_FAILURES_BEFORE_GIVING_UP = 3
LANGUAGE = "en"


class Sheet(NamedTuple):
    body: str
    title: str
    fingerprint: str = ""
    """Of what the sheet was made from, by which a later run knows that it is up to date."""
    identity: str = ""
    """Set on a worksheet, whose answer boxes then become form fields."""


def typeset(
    sheets: Sequence[Sheet], layouts: Layouts, engine: Engine, *, give_up: bool = True
) -> list[bytes | TexError]:
    """A PDF for each sheet, or why there is none. One bad sheet does not spoil the others."""
    if not sheets:
        return []
    try:
        return list(_split(engine.run(layouts.document([sheet.body for sheet in sheets])), sheets))
    except TexError as error:
        if len(sheets) == 1:
            return [error]
    results: list[bytes | TexError] = []
    for sheet in sheets:
        hopeless = len(results) >= _FAILURES_BEFORE_GIVING_UP and all(isinstance(r, TexError) for r in results)
        results += results[:1] if hopeless and give_up else typeset([sheet], layouts, engine)
    return results


def typeset_one(sheet: Sheet, layouts: Layouts, engine: Engine) -> bytes:
    return next(_split(engine.run(layouts.document([sheet.body])), [sheet]))


def _split(output: Typeset, sheets: Sequence[Sheet]) -> Iterator[bytes]:
    extents: list[tuple[int, list[Box]]] = []
    boxes: list[Box] = []
    for kind, *values in map(str.split, output.notes.splitlines()):
        if kind == "pages":
            extents.append((int(values[0]), boxes))
            boxes = []
        else:
            x, y, width, height = (round(int(value) * _POINTS_PER_SCALED_POINT, 2) for value in values[2:])
            boxes.append(Box(values[0], int(values[1]) - 1, (x, y, x + width, y + height), kind == "list"))
    with pikepdf.open(io.BytesIO(output.pdf)) as whole:
        pages = list(whole.pages)
        if len(extents) != len(sheets) or sum(count for count, _ in extents) != len(pages):
            raise TexError(
                "the pages cannot be told apart; a layout must begin with \\hwbegin and leave the page numbers alone"
            )
        for sheet, (count, boxes) in zip(sheets, extents, strict=True):
            part = pikepdf.new()
            part.pages.extend(pages[:count])
            del pages[:count]
            part.docinfo["/Title"], part.docinfo["/Creator"] = (sheet.title, f"hwgen {sheet.fingerprint}".strip())
            part.Root.Lang = LANGUAGE
            if sheet.identity:
                add_fields(part, boxes, sheet.identity)
            yield saved(part)


def saved(pdf: pikepdf.Pdf) -> bytes:
    output = io.BytesIO()
    pdf.save(
        output, deterministic_id=True, stream_decode_level=pikepdf.StreamDecodeLevel.none, fix_metadata_version=False
    )
    return output.getvalue()
