"""What the fast reader of a workbook's values does not report: its extent, number formats and failed cells.

Formats matter twice: 417 shown as 00417 is an id, and 0.5 shown as 50% is not what the student typed.
"""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import product
from typing import Any

from lxml import etree

Formats = dict[tuple[int, int], str]
"""By row and column from 0: PERCENT, or the run of zeros that pads a whole number."""
PERCENT = "%"
_BUILT_IN = {"9": "0%", "10": "0.00%"}


def cell_formats(data: bytes, sheet: int) -> Formats:
    if not data.startswith(b"PK"):
        return _xls(data, sheet)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        return (
            _ods(archive, sheet)
            if "content.xml" in names
            else _xlsx(archive, sheet)
            if "xl/styles.xml" in names
            else {}
        )


def _meaning(code: str) -> str | None:
    code = re.sub(r'"[^"]*"|\\.|\[[^\]]*\]', "", code)
    return PERCENT if "%" in code else code if re.fullmatch("00+", code) else None


def _elements(archive: zipfile.ZipFile, name: str, *tags: str) -> Iterator[Any]:
    with archive.open(name) as file:
        for _, element in etree.iterparse(file, tag=[f"{{*}}{tag}" for tag in tags], resolve_entities=False):
            yield element


def _attribute(element: Any, name: str, default: str = "") -> str:
    return next((str(value) for key, value in element.items() if key.rpartition("}")[2] == name), default)


def _xlsx(archive: zipfile.ZipFile, sheet: int) -> Formats:
    codes = _BUILT_IN | {
        e.get("numFmtId"): e.get("formatCode", "") for e in _elements(archive, "xl/styles.xml", "numFmt")
    }
    styles = [
        _meaning(codes.get(xf.get("numFmtId"), ""))
        for group in _elements(archive, "xl/styles.xml", "cellXfs")
        for xf in group
    ]
    if not any(styles):
        return {}
    cells = _xlsx_cells(archive, _xlsx_sheet_name(archive, sheet))
    return {(row, column): meaning for row, column, cell in cells if (meaning := styles[int(cell.get("s", 0))])}


def _xlsx_sheet_name(archive: zipfile.ZipFile, sheet: int) -> str:
    link = _attribute(list(_elements(archive, "xl/workbook.xml", "sheet"))[sheet], "id")
    target = next(
        e.get("Target") for e in _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship") if e.get("Id") == link
    )
    return str(target[1:] if target.startswith("/") else f"xl/{target}")


def _xlsx_cells(archive: zipfile.ZipFile, name: str) -> Iterator[tuple[int, int, Any]]:
    """Those that hold something, with their row and column from 0."""
    row_number = 0
    for row in _elements(archive, name, "row"):
        row_number, column = int(row.get("r", row_number + 1)), 0
        for cell in row:
            letters = cell.get("r", "").rstrip("0123456789")[:9]
            column = sum((ord(c) - 64) * 26**n for n, c in enumerate(reversed(letters))) or column + 1
            if len(cell):
                yield int(cell.get("r", "")[len(letters) :] or row_number) - 1, column - 1, cell
        row.clear()


def _ods_cells(table: Any) -> Iterator[tuple[range, range, Any]]:
    """Those that hold something, with the rows and columns over which each is repeated."""
    rows = range(0)
    for row in table.iter("{*}table-row"):
        rows, columns = range(rows.stop, rows.stop + int(_attribute(row, "number-rows-repeated", "1"))), range(0)
        for cell in row:
            columns = range(columns.stop, columns.stop + int(_attribute(cell, "number-columns-repeated", "1")))
            if len(cell) or _attribute(cell, "value-type") or _attribute(cell, "formula"):
                yield rows, columns, cell


def _ods(archive: zipfile.ZipFile, sheet: int) -> Formats:
    found: Formats = {}
    for rows, columns, cell in _ods_cells(list(_elements(archive, "content.xml", "table"))[sheet]):
        kind, shown = _attribute(cell, "value-type"), "".join(cell.itertext())
        if kind == "percentage" or (kind == "float" and re.fullmatch(r"0\d+", shown)):
            found |= dict.fromkeys(product(rows, columns), PERCENT if kind == "percentage" else "0" * len(shown))
    return found


def extents(archive: zipfile.ZipFile) -> Iterator[tuple[int, int]]:
    """The rows and columns that each sheet spans."""

    def farthest(places: Iterable[tuple[int, int]]) -> tuple[int, int]:
        rows = columns = 0
        for row, column in places:
            rows, columns = max(rows, row), max(columns, column)
        return rows, columns

    for name in archive.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]*\.xml", name):
            yield farthest((row + 1, column + 1) for row, column, _ in _xlsx_cells(archive, name))
        elif name == "content.xml":
            for table in _elements(archive, name, "table"):
                yield farthest((rows.stop, columns.stop) for rows, columns, _ in _ods_cells(table))


@lru_cache(maxsize=1)
def open_xls(data: bytes) -> Any:
    import xlrd

    return xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())


def _xls(data: bytes, sheet: int) -> Formats:
    book = open_xls(data)
    cells = book.sheet_by_index(sheet)
    styles = [_meaning(book.format_map[xf.format_key].format_str or "") for xf in book.xf_list]
    places = ((row, column) for row in range(cells.nrows) for column in range(cells.row_len(row)))
    return {place: meaning for place in places if (meaning := styles[cells.cell_xf_index(*place)])}


def failed_cells(data: bytes, sheet: int) -> dict[tuple[int, int], str]:
    """The formula, or else the error, of each cell that has no value. The fast reader gives these as empty."""
    if not data.startswith(b"PK"):
        return dict(_failed_in_xls(data, sheet))
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" in archive.namelist():
            return dict(_failed_in_ods(archive, sheet))
        return dict(_failed_in_xlsx(archive, sheet)) if "xl/workbook.xml" in archive.namelist() else {}


def _failed_in_xlsx(archive: zipfile.ZipFile, sheet: int) -> Iterator[tuple[tuple[int, int], str]]:
    for row, column, cell in _xlsx_cells(archive, _xlsx_sheet_name(archive, sheet)):
        formula, value = cell.findtext("{*}f"), cell.findtext("{*}v")
        gives_empty_text = cell.get("t") == "str" and value is not None
        if cell.get("t") == "e" or (formula is not None and not value and not gives_empty_text):
            yield (row, column), f"={formula}" if formula else value or "="


def _failed_in_ods(archive: zipfile.ZipFile, sheet: int) -> Iterator[tuple[tuple[int, int], str]]:
    for rows, columns, cell in _ods_cells(list(_elements(archive, "content.xml", "table"))[sheet]):
        kinds = [value for key, value in cell.items() if key.endswith("}value-type")]
        formula = _attribute(cell, "formula").removeprefix("of:")
        if "error" in kinds or (formula and not kinds and not len(cell)):
            yield from ((place, formula or "".join(cell.itertext())) for place in product(rows, columns))


def _failed_in_xls(data: bytes, sheet: int) -> Iterator[tuple[tuple[int, int], str]]:
    import xlrd

    cells = open_xls(data).sheet_by_index(sheet)
    for row in range(cells.nrows):
        for column, cell in enumerate(cells.row(row)):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                yield (row, column), xlrd.error_text_from_code.get(cell.value, "#ERROR")
