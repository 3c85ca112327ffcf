"""The one reader of tables, for rosters, answers, overrides and gradebooks."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

from hwgen.errors import InputError, located
from hwgen.files import MEGABYTE, decode, read_bytes
from hwgen.tables.workbooks import MOST_CELLS, FailedCell, StoredNumber, is_workbook, sheets

LARGEST_TABLE = 50 * MEGABYTE
MOST_ROWS = 1_000_000
_SEPARATORS = ",;\t|"
_ROWS_BEFORE_HEADER = 30
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u202a\u202c\0\x1a"))
Knows = Callable[[str], bool]


@dataclass(frozen=True)
class Table:
    """Rows of text under their headers."""

    headers: list[str]
    """Empty if no row has a header that the caller knows."""
    rows: list[tuple[int, list[str]]]
    """With their numbers as a spreadsheet shows them. All are as long as the widest."""
    notices: list[str] = field(default_factory=list)
    separator: str = ""
    """Empty for a workbook."""
    header_row: int = 0
    short_rows: frozenset[int] = frozenset()
    """The numbers of those that had fewer cells than there are headers."""
    has_other_sheets: bool = False
    """Whether the workbook has more that look like tables."""


def read_table(path: Path, knows: Knows, encoding: str | None = None) -> Table:
    data = read_bytes(path, LARGEST_TABLE)
    with located(path):
        return parse_table(data, knows, encoding)


def parse_table(data: bytes, knows: Knows, encoding: str | None = None) -> Table:
    """The type is told by content. The separator, the sheet and the header row are those with most known headers."""
    if len(data) > LARGEST_TABLE:
        raise InputError(f"larger than the limit of {LARGEST_TABLE // MEGABYTE} MB for a table; split it")
    if is_workbook(data):
        found = sorted(((_find_header(rows, knows)[0], -n, rows) for n, rows in enumerate(sheets(data))), reverse=True)
        others = sum(score > 0 for score, *_ in found[1:])
        notices = [f"only sheet {1 - found[0][1]} was read, though others look like tables too"] if others else []
        return replace(_table(found[0][2] if found else [], knows, notices, ""), has_other_sheets=bool(others))
    text, assumed = decode(data, encoding)
    if (
        data.startswith(b"%PDF")
        or "\0" in text.rstrip("\0")
        or re.match(r"\s*<(\?xml|!doctype|html)", text, re.IGNORECASE)
    ):
        raise InputError("not a table; save it as CSV, xlsx or ods")
    notices = ["not UTF-8, so read as cp1252; if names look wrong, give --encoding"] if assumed else []
    declared = re.match(r'"?sep=(.)"?[,;\t]*\s*$', text.partition("\n")[0][:99], re.IGNORECASE)
    text = re.sub(r"\r+\n", "\n", text)

    def merit(separator: str) -> tuple[int, int]:
        rows = list(islice(split_rows(text[:200_000], separator, strict=False), _ROWS_BEFORE_HEADER))
        score, index = _find_header(rows, knows)
        return score, len(rows[index]) if rows else 0

    separator = declared[1] if declared else max(_SEPARATORS, key=merit)
    if text.count(separator) > MOST_CELLS:
        raise InputError(f"more than the limit of {MOST_CELLS:,} cells; split it")
    rows = list(islice(split_rows(text, separator), MOST_ROWS + 1))
    return _table([[], *rows[1:]] if declared else rows, knows, notices, separator)


def split_rows(text: str, separator: str, *, strict: bool = True) -> Iterable[list[str]]:
    # One student's very long answer must not stop the class's file.
    csv.field_size_limit(LARGEST_TABLE)
    # An opening quote that is never closed would swallow the rest of the file, this last line included.
    end = "\ue002"
    reader = csv.reader(
        io.StringIO(f"{text}\n{end}", newline=""), delimiter=separator, skipinitialspace=separator != "\t"
    )
    for number, row in enumerate(reader, 1):
        if row and row[-1].endswith(end):
            if strict and row != [end]:
                raise InputError(
                    f'row {number}: a quotation mark (") is opened and never closed; remove it or close it'
                )
            return
        yield row


def _tidy(cell: str) -> str:
    if isinstance(cell, StoredNumber | FailedCell):
        return cell
    if not cell.isascii() or not cell.isprintable():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE))
    cell = cell.strip()
    # ="00417" and '=1+1 are how exports keep a spreadsheet from interpreting a cell.
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if cell.startswith("'") and re.match(r"'[-+=@\d]", cell) else cell


def _find_header(rows: Sequence[Sequence[str]], knows: Knows) -> tuple[int, int]:
    filled = islice((item for item in enumerate(rows) if any(item[1])), _ROWS_BEFORE_HEADER)
    scores = ((sum(knows(_tidy(cell)) for cell in row[:2000] if 0 < len(cell) < 2000), -index) for index, row in filled)
    score, index = max(scores, default=(0, 0))
    return score, -index


def _table(rows: list[list[str]], knows: Knows, notices: list[str], separator: str) -> Table:
    if len(rows) > MOST_ROWS or len(rows) * max(map(len, rows), default=0) > MOST_CELLS:
        raise InputError(f"more than the limit of {MOST_ROWS:,} rows or {MOST_CELLS:,} cells; split it")
    score, index = _find_header(rows, knows)
    width = max(map(len, rows), default=0)
    tidied = [(n, [_tidy(cell) for cell in row] + [""] * (width - len(row))) for n, row in enumerate(rows, 1) if row]
    headers = next((row for n, row in tidied if score and n == index + 1), [])
    body = [(n, row) for n, row in tidied if any(row) and (not score or (n > index + 1 and row != headers))]
    headed = max((column + 1 for column, header in enumerate(headers) if header), default=0)
    short = frozenset(n for n, _ in body if separator and len(rows[n - 1]) < headed)
    return Table(headers, body, notices, separator, index + 1 if score else 0, short)
