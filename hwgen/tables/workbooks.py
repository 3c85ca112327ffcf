"""xlsx, xls and ods files as rows of text, with each cell as the spreadsheet shows it."""

import io
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from hwgen.errors import InputError
from hwgen.files import MEGABYTE
from hwgen.tables.archives import open_zip

LARGEST_UNPACKED = 200 * MEGABYTE
MOST_CELLS = 10_000_000
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", _OLD_EXCEL))


def sheets(data: bytes) -> Iterator[list[list[str]]]:
    from python_calamine import CalamineWorkbook

    from hwgen.tables.workbook_formats import cell_formats, failed_cells, open_xls

    try:
        if data.startswith(_OLD_EXCEL):
            # Some releases of the fast reader panic, and print their stack, on a file that is cut short.
            open_xls(data)
        else:
            _check_extent(open_zip(data, LARGEST_UNPACKED))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for index in range(len(book.sheet_names)):
            rows = book.get_sheet_by_index(index).to_python(skip_empty_area=False)
            formats = cell_formats(data, index) if rows else {}
            shown = [[_shown(cell, formats.get((i, j))) for j, cell in enumerate(row)] for i, row in enumerate(rows)]
            for (i, j), text in failed_cells(data, index).items():
                shown += [[] for _ in range(i + 1 - len(shown))]
                shown[i] += [""] * (j + 1 - len(shown[i]))
                shown[i][j] = FailedCell(text)
            yield shown
    except (InputError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # Three parsers read what may be any bytes, and a panic in Rust is no Exception.
        raise InputError(
            f"not a workbook that can be read ({error}); download it again, remove any password, or save it as CSV"
        ) from None


def _check_extent(archive: zipfile.ZipFile) -> None:
    """The reader fills a whole rectangle, so one stray cell far away could exhaust the memory."""
    from hwgen.tables.workbook_formats import extents

    if any(rows * columns > MOST_CELLS for rows, columns in extents(archive)):
        raise InputError(
            f"a sheet spans more than the limit of {MOST_CELLS:,} cells; delete stray cells far from the table"
        )


def _shown(cell: object, number_format: str | None) -> str:
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "seconds")
    if isinstance(cell, date | time):
        return cell.isoformat()
    if isinstance(cell, timedelta):
        return f"{cell} (a time)"
    if isinstance(cell, bool) or not isinstance(cell, int | float):
        return str(cell)
    if number_format == "%":
        return f"{cell * 100:.15g}%"
    if cell == int(cell) and abs(cell) < 1e15:
        return str(int(cell)).zfill(len(number_format or ""))
    return StoredNumber(f"{cell:.15g}")


class StoredNumber(str):
    """A cell that holds a number, whose point is therefore decimal whatever the class's decimal mark."""


class FailedCell(str):
    """A cell that shows an error, or whose formula was never worked out. It holds the formula, where that is known."""
