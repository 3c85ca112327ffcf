"""Filling one column of a gradebook that was downloaded from the LMS, and leaving every other byte alone."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from hwgen.course.directory import Directory
from hwgen.errors import InputError, counted, listing, located
from hwgen.files import decode, encoding_of, read_bytes
from hwgen.lms.download_layout import Layout, layout_of, number_in
from hwgen.lms.gradebooks import Scores, canvas_skips, moodle_import_notices, unknown_maximum
from hwgen.tables.identity import header_key, identity_columns, ids_in, is_identity_header
from hwgen.tables.reading import LARGEST_TABLE, Table, parse_table
from hwgen.tables.writing import csv_text

# What Blackboard shows for work that awaits a grade. Any other word, such as Canvas's EX, is somebody's decision.
_AWAITING = set(
    """needsgrading inprogress readytograde benotungerforderlich bewertungerforderlich nochzubenoten
    inbearbeitung anoter
    notationrequise encours necesitacalificacion encurso enprogreso""".split()
)
_YES = set("yes ja oui si sim kylla tak ano evet да 是 はい".split())
_NO = set("no nein non nao nee nej nei ei nie ne hayır нет 否 いいえ".split())
_MARKS_OF_AN_LMS = {"canvas": "SIS Login ID", "brightspace": "End-of-Line Indicator", "blackboard": r"\] ?\|\d+"}
_KEPT = {
    "words": "kept what stands in the column, such as an excusal, for",
    "by hand": "--zeros kept the grade that is already there for",
    "locked": (
        "warning: Moodle says that the grade cannot be changed, since it is locked or was overridden in the gradebook;"
        " clear that and download again, or use Grades, Import. Not written for"
    ),
}


@dataclass
class Filled:
    """A download with its column filled."""

    content: bytes = b""
    written: int = 0
    changed: int = 0
    """Of those written, how many replace another grade."""
    is_worksheet: bool = False
    notices: list[str] = field(default_factory=list)


def fill_download(path: Path, lms: str, scores: Scores, directory: Directory, encoding: str | None = None) -> Filled:
    data = read_bytes(path, LARGEST_TABLE)
    with located(path):
        table = parse_table(data, is_identity_header, encoding)
        layout = layout_of(table, identity_columns(table), scores.title)
        filled = Filled(is_worksheet=layout.is_worksheet, notices=[f"{path}: {notice}" for notice in table.notices])
        cells = _cells(table, layout, scores, directory, filled)
    filled.notices += _notices(table, layout, lms, scores)
    if table.separator:
        mark, codec = encoding_of(data, encoding)
        text = _spliced(decode(data, encoding)[0], table.separator, layout.column, cells, lms == "moodle")
        filled.content = mark + text.encode(codec)
    else:
        rows = (
            [cells.get(number, cell) if index == layout.column else cell for index, cell in enumerate(row)]
            for number, row in table.rows
        )
        filled.content = csv_text([table.headers, *rows]).encode()
        filled.notices.append("the download was a workbook, and the upload is CSV, which the LMS's import takes")
    return filled


def _cells(table: Table, layout: Layout, scores: Scores, directory: Directory, filled: Filled) -> dict[int, str]:
    """The score to write, by row number. Counts them in `filled`, and notes what is left alone."""
    waiting = {student["id"]: score for student, score in scores.rows}
    who, comma = identity_columns(table), _uses_decimal_comma(table)
    cells, found, lowered = {}, set(), []
    kept: dict[str, list[str]] = defaultdict(list)
    for number, row in table.rows:
        try:
            student = directory.find(ids_in(row, who))["id"]
        except InputError:
            continue
        if student not in waiting:
            continue
        found.add(student)
        old, new = number_in(row[layout.column]), float(waiting[student])
        if reason := _reason_to_keep(row, layout, student in scores.absent):
            if old != new:
                kept[reason].append(f"{student} ({row[layout.column]})" if row[layout.column] else student)
            continue
        cells[number] = waiting[student].replace(".", ",") if comma else waiting[student]
        # The LMS shows two decimals.
        if old is not None and abs(old - new) > 0.00501:
            filled.changed += 1
            if new < old:
                lowered.append(f"{student} ({old:g} to {new:g})")
    if waiting and not found:
        raise InputError(
            "none of its rows is a student of this build, by any id that the roster gave; is it this class's gradebook?"
        )
    filled.written = len(cells)
    filled.notices += [f"{_KEPT[reason]} {listing(students, 50)}" for reason, students in kept.items()]
    if lowered:
        filled.notices.append(
            f"warning: this lowers {counted(len(lowered), 'grade')} in the LMS: {listing(lowered, 50)}"
        )
    if lacking := sorted(waiting.keys() - found):
        filled.notices.append(f"warning: no row was found in the download for {listing(lacking, 50)}")
    return cells


def _uses_decimal_comma(table: Table) -> bool:
    cells = [cell for _, row in table.rows for cell in row]
    if any(re.fullmatch(r"\d+\.\d+", cell) for cell in cells):
        return False
    return table.separator == ";" or any(re.fullmatch(r"\d+,\d\d?", cell) for cell in cells)


def _reason_to_keep(row: list[str], layout: Layout, sent_nothing: bool) -> str | None:
    cell = row[layout.column]
    if layout.can_change is not None and header_key(row[layout.can_change]) in _NO:
        return "locked"
    if number_in(cell) is not None:
        return "by hand" if sent_nothing else None
    is_empty = not cell.strip("-–") or header_key(re.sub(r"\(.*\)", "", cell)) in _AWAITING
    return None if is_empty else "words"


def _notices(table: Table, layout: Layout, lms: str, scores: Scores) -> Iterator[str]:
    headers = " ".join(table.headers)
    if (source := next((name for name, mark in _MARKS_OF_AN_LMS.items() if re.search(mark, headers)), lms)) != lms:
        yield f"warning: this looks like a download from {source.title()}, and not from {lms.title()}"
    if layout.maximum is not None and layout.maximum != float(scores.points):
        yield (
            f"warning: the column is out of {layout.maximum:g}, but these scores are out of {scores.points}; --out-of"
            f" {layout.maximum:g} scales them"
        )
    if layout.is_worksheet:
        yield (
            "Moodle imports nothing from a grading worksheet that is stale; if you have uploaded feedback"
            " files or graded"
            " since downloading this one, download it again"
        )
        if layout.can_change is not None and {header_key(row[layout.can_change]) for _, row in table.rows} - _YES - _NO:
            yield (
                f"warning: Moodle skips any row whose `{table.headers[layout.can_change]}` says no; look down"
                " that column"
            )
    elif lms == "moodle":
        yield from moodle_import_notices(scores)
    elif layout.maximum is None:
        yield unknown_maximum(scores)
    if lms == "canvas" and canvas_skips(header := table.headers[layout.column]):
        yield f"warning: Canvas's import skips a column called `{header}`; rename the assignment, and download again"


def _spliced(text: str, separator: str, column: int, cells: Mapping[int, str], bare_dashes: bool) -> str:
    """`cells` is by row number, from 1. `bare_dashes` is for Moodle, whose whole import fails on one `'-`."""
    plain = f"[^{re.escape(separator)}\\r\\n]*"
    field = re.compile(f'((?: *"(?:[^"]|"")*")?{plain})({re.escape(separator)}|\\r*\\n|\\r|$)')
    output: list[str] = []
    row, index = 1, 0
    for found in field.finditer(text):
        cell, end = found.groups()
        if row in cells and index == column:
            cell = _as_cell(cells[row], separator, is_quoted=cell.startswith('"'))
        elif row in cells and index < column and end != separator:
            cell += separator * (column - index) + _as_cell(cells[row], separator, is_quoted=False)
        elif bare_dashes and cell.strip('"') == "'-":
            cell = cell.replace("'", "")
        output += cell, end
        row, index = (row, index + 1) if end == separator else (row + 1, 0)
    return "".join(output)


def _as_cell(score: str, separator: str, *, is_quoted: bool) -> str:
    return f'"{score}"' if is_quoted or separator in score else score
