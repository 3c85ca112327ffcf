"""Reading a worksheet that a student has filled in."""

import io
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from hwgen.errors import InputError
from hwgen.files import MEGABYTE

IDENTITY_FIELD, IDENTITY_KEY = "hwgen_sheet", "/HwgenSheet"
LARGEST_PDF = 50 * MEGABYTE
_MOST_FIELDS, _MOST_LAYERS = 5000, 8
_ASK_AGAIN = "ask for the worksheet itself, filled in and saved, or type its answers into a table"


class FilledSheet(NamedTuple):
    """What a worksheet that has come back holds."""

    sheet: str
    student: str
    answers: dict[str, str]
    is_annotated: bool
    only_shown: list[str]
    """The labels whose box has a picture of its answer, but no value."""
    saved: float | None
    """In seconds since 1970."""


def is_pdf(data: bytes) -> bool:
    return b"%PDF-" in data[:1024]


def sheet_identity(sheet: str, student_id: str) -> str:
    return f"{sheet} {student_id}"


def read_filled_sheet(data: bytes, labels: Sequence[str]) -> FilledSheet:
    import pikepdf

    if len(data) > LARGEST_PDF:
        raise InputError(f"larger than the limit of {LARGEST_PDF // MEGABYTE} MB for a PDF; {_ASK_AGAIN}")
    _limit_unpacking()
    try:
        with pikepdf.open(io.BytesIO(data)) as pdf:
            annotations = [
                each
                for page in pdf.pages
                for each in page.obj.get("/Annots", [])
                if isinstance(each, pikepdf.Dictionary)
            ]
            values: dict[str, str] = {}
            for name, value in _fields(
                [*pdf.Root.get("/AcroForm", pikepdf.Dictionary()).get("/Fields", []), *annotations]
            ):
                if values.get(name) and value and values[name] != value:
                    raise InputError(f"it holds two different values for {name}; {_ASK_AGAIN}")
                values[name] = values.get(name) or value
            shown = {
                name: text
                for widget in annotations
                if (name := _name_of(widget)) in labels and not values.get(name) and (text := _shown_text(widget))
            }
            saved = _saved(str(pdf.docinfo.get("/ModDate", "")))
            identity = values.get(IDENTITY_FIELD) or str(pdf.docinfo.get(IDENTITY_KEY, ""))
            annotated = any(each.get("/Subtype") in ("/FreeText", "/Ink", "/Text", "/Stamp") for each in annotations)
    except pikepdf.PasswordError:
        raise InputError(f"the PDF has a password; {_ASK_AGAIN}") from None
    except (pikepdf.PdfError, ValueError, TypeError, AttributeError, RuntimeError):
        raise InputError(f"the PDF is damaged, or unpacks to more than the limit; {_ASK_AGAIN}") from None
    if not values.keys() - {IDENTITY_FIELD}:
        raise InputError(f"the PDF has no answer boxes, so it was flattened, printed or scanned; {_ASK_AGAIN}")
    if not identity:
        raise InputError(f"the PDF does not say whose worksheet it is; {_ASK_AGAIN}")
    sheet, _, student = identity.partition(" ")
    answers = {label: shown.get(label, values[label]) for label in labels if label in values}
    return FilledSheet(sheet, student, answers, annotated, list(shown), saved)


def _saved(date: str) -> float | None:
    from pikepdf.models.metadata import decode_pdf_date

    try:
        return decode_pdf_date(date).timestamp() if date else None
    except (ValueError, OverflowError, OSError):
        return None


def _name_of(field: Any) -> str:
    """The boxes of a diagram are named by a number under their part, and viewers join the two by a dot."""
    import pikepdf

    names = []
    for _ in range(_MOST_LAYERS):
        names += [str(field.T)] if "/T" in field else []
        if not isinstance(field := field.get("/Parent"), pikepdf.Dictionary):
            break
    return f"{names[1]}.{names[0]}" if len(names) > 1 and names[0].isdecimal() else next(iter(names), "")


def _shown_text(widget: Any) -> str:
    """What a box draws. In a font with codes of its own that is not known, and a question mark stands for each."""
    import pikepdf

    appearance = widget.get("/AP", pikepdf.Dictionary()).get("/N")
    pending: list[Any] = [appearance] if isinstance(appearance, pikepdf.Stream) else []
    text = ""
    for _ in range(_MOST_LAYERS):
        if pending:
            layer = pending.pop()
            if len(layer.read_bytes()) > MEGABYTE:
                return "?"
            for operands, _operator in pikepdf.parse_content_stream(layer, "Tj TJ ' \""):  # type: ignore[misc]
                pieces = operands[-1] if isinstance(operands[-1], pikepdf.Array) else [operands[-1]]
                text += "".join(str(piece) for piece in pieces if isinstance(piece, pikepdf.String))
            inner = layer.get("/Resources", pikepdf.Dictionary()).get("/XObject", pikepdf.Dictionary())
            pending += [each for _, each in inner.items() if each.get("/Subtype") == "/Form"]
    return "".join(character if character.isprintable() else "?" for character in text.replace("\0", "").strip())


def _limit_unpacking() -> None:
    import pikepdf

    pikepdf.settings.set_qpdf_limits(flate_max_memory=LARGEST_PDF, run_length_max_memory=LARGEST_PDF)


def _fields(roots: list[Any]) -> Iterator[tuple[str, str]]:
    """Viewers keep a value on the field, on its widget, or on both."""
    import pikepdf

    pending = roots[::-1]
    for _ in range(_MOST_FIELDS):
        if not pending:
            return
        field = pending.pop()
        if isinstance(field, pikepdf.Dictionary):
            pending += list(field.get("/Kids", []))
            name, value = _name_of(field), field.get("/V", "")
            if isinstance(value, pikepdf.Array):  # What was chosen from a list.
                value = " ".join(map(str, value))
            if name:
                text = str(pikepdf.String(value.read_bytes())) if isinstance(value, pikepdf.Stream) else str(value)
                yield name, text.strip()
