"""Reading a worksheet that a student has filled in."""

import io
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from hwgen.errors import InputError
from hwgen.files import MEGABYTE

IDENTITY_FIELD, IDENTITY_KEY = "hwgen_sheet", "/HwgenSheet"
LARGEST_PDF = 50 * MEGABYTE
_MOST_FIELDS = 5000
_ASK_AGAIN = "ask for the worksheet itself, filled in and saved, or type its answers into a table"


class FilledSheet(NamedTuple):
    sheet: str
    student: str
    answers: dict[str, str]
    is_annotated: bool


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
    return FilledSheet(sheet, student, {label: values[label] for label in labels if label in values}, annotated)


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
            name, value = (field.get("/T", field.get("/Parent", pikepdf.Dictionary()).get("/T")), field.get("/V", ""))
            if name is not None:
                text = str(pikepdf.String(value.read_bytes())) if isinstance(value, pikepdf.Stream) else str(value)
                yield str(name), text.strip()
