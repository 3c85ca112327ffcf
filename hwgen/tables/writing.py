"""The one writer of CSV."""

import csv
import io
import re
from collections.abc import Iterable

_FORMULA_START = re.compile(r"[\t\r]|\s*[-=+@＝＋－＠]")
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?")


def inert(cell: str) -> str:
    """Text that a spreadsheet will not take for a formula. Negative numbers and a lone dash stay as they are."""
    return f"'{cell}" if _FORMULA_START.match(cell) and cell != "-" and not _NUMBER.fullmatch(cell) else cell


def csv_text(rows: Iterable[Iterable[str]], *, quote_all: bool = False) -> str:
    output = io.StringIO()
    csv.writer(output, quoting=csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL).writerows(
        map(inert, row) for row in rows
    )
    return output.getvalue()
