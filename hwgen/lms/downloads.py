"""Filling one column of a gradebook that was downloaded from the LMS, and leaving every other byte alone."""

import re
from collections.abc import Mapping
from pathlib import Path

from hwgen.course.directory import Directory
from hwgen.errors import InputError, listing, located
from hwgen.files import decode, encoding_of, read_bytes
from hwgen.lms.gradebooks import Scores
from hwgen.tables.identity import header_key, identity_columns, ids_in, is_identity_header, role_of
from hwgen.tables.reading import LARGEST_TABLE, Table, parse_table
from hwgen.tables.writing import csv_text

# What each LMS puts round an item's title. `Grade` alone heads a Moodle grading worksheet.
_DECORATION = re.compile(
    r"(?: \(\d+\)| \[Total Pts.*| ?\|\d+| Points Grade\b.*| \((?:Real|Punkte|Brut|Réel)\))$", re.IGNORECASE
)
_ONLY_GRADE = ("grade", "bewertung", "note", "calificacion")
_MAXIMUM = re.compile(r"(?:Total Pts: |MaxPoints:)([\d.]+)")


def fill_download(
    path: Path, scores: Scores, directory: Directory, encoding: str | None = None
) -> tuple[bytes, list[str]]:
    data = read_bytes(path, LARGEST_TABLE)
    with located(path):
        table = parse_table(data, is_identity_header, encoding)
        column, who = _column(table, scores.title), identity_columns(table)
        waiting = {student["id"]: score for student, score in scores.rows}
        comma = table.separator == ";" and not any(
            re.fullmatch(r"\d+\.\d+", cell) for _, row in table.rows for cell in row
        )
        cells, filled = {}, set()
        for number, row in table.rows:
            try:
                student = directory.find(ids_in(row, who))["id"]
            except InputError:
                continue
            if student in waiting:
                cells[number] = waiting[student].replace(".", ",") if comma else waiting[student]
                filled.add(student)
        if waiting and not cells:
            raise InputError(
                "none of its rows is a student of this build, by any id that the roster gave; is it this class's"
                " gradebook?"
            )
    notices = [f"warning: no row was found in {path} for {listing(sorted(waiting.keys() - filled))}"] * bool(
        waiting.keys() - filled
    )
    if (maximum := _maximum(table, column)) and maximum != float(scores.points):
        notices.append(
            f"warning: the column is out of {maximum:g}, but these scores are out of {scores.points}; --out-of"
            f" {maximum:g} scales them"
        )
    if not table.separator:
        rows = (
            [cells.get(number, cell) if index == column else cell for index, cell in enumerate(row)]
            for number, row in table.rows
        )
        return csv_text([table.headers, *rows]).encode(), [
            *notices,
            "the download was a workbook, and the upload is CSV, which the LMS's import takes",
        ]
    mark, codec = encoding_of(data, encoding)
    return mark + _spliced(decode(data, encoding)[0], table.separator, column, cells).encode(codec), notices


def _column(table: Table, title: str) -> int:
    def names(header: str) -> set[str]:
        bare = _DECORATION.sub("", header)
        return {" ".join(text.casefold().split()) for text in (header, bare, bare.partition(": ")[2])}

    wanted = " ".join(title.casefold().split())
    found = [index for index, header in enumerate(table.headers) if wanted in names(header)]
    found = found or [index for index, header in enumerate(table.headers) if header_key(header) in _ONLY_GRADE]
    if len(found) != 1:
        items = [f"`{header}`" for header in table.headers if header and not role_of(header)]
        raise InputError(
            f"{'no' if not found else 'more than one'} column is called `{title}`; create the item in the LMS and"
            f" download again, or name one with --column. It has {listing(items)}"
        )
    return found[0]


def _maximum(table: Table, column: int) -> float | None:
    keys = [header_key(header) for header in table.headers]
    stated = _MAXIMUM.findall(table.headers[column]) + [
        row[column] for _, row in table.rows if header_key(row[0]) == "pointspossible"
    ]
    stated += [row[keys.index("maximumgrade")] for _, row in table.rows[:1] if "maximumgrade" in keys]
    return next((float(text.replace(",", ".")) for text in stated if re.fullmatch(r"\d+([.,]\d+)?", text)), None)


def _spliced(text: str, separator: str, column: int, cells: Mapping[int, str]) -> str:
    """`cells` is by row number, from 1."""
    plain = f"[^{re.escape(separator)}\\r\\n]*"
    field = re.compile(f'((?: *"(?:[^"]|"")*")?{plain})({re.escape(separator)}|\\r*\\n|\\r|$)')
    output: list[str] = []
    row, index = 1, 0
    for found in field.finditer(text):
        cell, end = found.groups()
        if row in cells and index == column:
            cell = f'"{cells[row]}"' if cell.startswith('"') else cells[row]
        elif row in cells and index < column and end != separator:
            cell += separator * (column - index) + cells[row]
        output += cell, end
        row, index = (row, index + 1) if end == separator else (row + 1, 0)
    return "".join(output)
