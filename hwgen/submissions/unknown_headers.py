"""Finding the columns of a table of responses by what they hold, where its headers are in an unknown language."""

import re
from collections.abc import Iterable, Sequence

from hwgen.answers.typed_text import is_blank
from hwgen.course.directory import Directory
from hwgen.tables.identity import header_key
from hwgen.tables.reading import Table
from hwgen.tables.timestamps import looks_like_time, read_times

_SAMPLE = 200


def _cells(table: Table, column: int) -> list[str]:
    return [row[column] for _, row in table.rows[:_SAMPLE] if not is_blank(row[column])]


def id_columns(table: Table, candidates: Iterable[int], directory: Directory) -> dict[str, int]:
    """For each kind of id, the column in which at least half the cells, and the most, are ids from the roster."""
    best: dict[str, tuple[tuple[int, int], int]] = {}
    for column in candidates:
        cells = _cells(table, column)
        exact = sum(cell in directory.students for cell in cells)
        if not cells or (_counts_rows(cells) and not exact):
            continue
        kind = "email" if "@" in cells[0] else "number" if re.search(r"\d{3}|^\d+$", cells[0]) else "login"
        known = sum(bool(directory.matches(kind, cell.lstrip("#"))) for cell in cells)
        if 2 * known >= len(cells) and (kind not in best or (exact, known) > best[kind][0]):
            best[kind] = (exact, known), column
    return {kind: column for kind, (_, column) in best.items()}


def _counts_rows(cells: Sequence[str]) -> bool:
    return list(cells) == [str(number) for number in range(1, len(cells) + 1)]


def idle_columns(table: Table, candidates: Iterable[int], directory: Directory) -> list[int]:
    """Those that plainly hold no answers: a first one that counts the rows, and those made of students' names."""
    words = {header_key(word) for student in directory.students.values() for word in student["name"].split()}

    def holds_names(cells: Sequence[str]) -> bool:
        return 2 * sum(all(header_key(word) in words for word in cell.split()) for cell in cells) > len(cells)

    return [
        column
        for column in candidates
        if holds_names(_cells(table, column)) or (column == 0 and _counts_rows(_cells(table, column)))
    ]


def time_columns(table: Table, candidates: Iterable[int]) -> list[int]:
    """Those in which most cells are times. The latest comes first: a quiz gives when it began, and when it ended."""
    found = [
        column
        for column in candidates
        if 2 * sum(map(looks_like_time, _cells(table, column))) > len(_cells(table, column))
    ]
    times = {column: read_times([row[column] for _, row in table.rows[:_SAMPLE]]) for column in found}

    def times_latest(column: int) -> int:
        count = 0
        for own, *row in zip(times[column], *times.values(), strict=True):
            moments = [time.readings[0].replace(tzinfo=None) for time in row if time.readings]
            count += len(moments) == len(row) and own.readings[0].replace(tzinfo=None) == max(moments)
        return count

    return sorted(found, key=lambda column: (times_latest(column), column), reverse=True)
