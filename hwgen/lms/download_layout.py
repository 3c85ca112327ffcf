"""Where things stand in a gradebook that was downloaded from the LMS, in whatever language."""

import re
from typing import NamedTuple

from hwgen.errors import InputError, listing
from hwgen.tables.identity import header_key, ids_in, role_of
from hwgen.tables.reading import Table

NUMBER = re.compile(r"-?\d+(?:[.,]\d+)?")
# After an item's title, Canvas puts its id, Blackboard and Brightspace its points, and Moodle how it is shown.
_AFTER_TITLE = re.compile(
    r"(?: \(\d+\)| \[[^\[\]]*\d[^\[\]]*\] ?(?:\|\d+)?| ?\|\d+| Points Grade\b.*| <[^<>]*>)$", re.I
)
_SHOWN_AS = re.compile(r" \(([^\d()]+)\)$")
_NOT_IN_POINTS = re.compile(r"percent|prozent|pourcent|porcent|procent|letter|lettre|letra|notenstufe|feedback")
_ONLY_GRADE = ("grade", "bewertung", "note", "calificacion")
_MAXIMUM_IN_HEADER = re.compile(r"(?:\[[^\[\]\d]*|MaxPoints:)(\d+(?:[.,]\d+)?)[^\[\]]*(?:\] ?(?:\|\d+)?|>)$")


class Layout(NamedTuple):
    """The column to fill, and what the download says of it."""

    column: int
    maximum: float | None
    is_worksheet: bool
    """Whether it is the grading worksheet of a Moodle assignment."""
    can_change: int | None
    """A worksheet's column that says whether each grade can be changed."""


def number_in(cell: str) -> float | None:
    return float(cell.replace(",", ".")) if NUMBER.fullmatch(cell) else None


def layout_of(table: Table, who: dict[str, int], title: str) -> Layout:
    maximum = _worksheet_maximum(table) if "participant" in who else None
    if maximum is not None:
        # The three columns stand together in every language.
        can_change = maximum + 1 if maximum + 1 < len(table.headers) else None
        return Layout(maximum - 1, number_in(table.rows[0][1][maximum]), True, can_change)
    column = _column(table, title)
    stated = _MAXIMUM_IN_HEADER.findall(table.headers[column])
    # Canvas's row of points stands above the students, and has no id.
    stated += [row[column] for _, row in table.rows[:3] if not ids_in(row, who)]
    return Layout(column, next((n for n in map(number_in, stated) if n is not None), None), "participant" in who, None)


def _worksheet_maximum(table: Table) -> int | None:
    """The column that holds one number all the way down, just before one that holds words."""
    for index in range(len(table.headers) - 1, 1, -1):
        cells = {row[index] for _, row in table.rows}
        is_last = index + 1 == len(table.headers)
        is_followed = is_last or all(row[index + 1].isalpha() for _, row in table.rows)
        is_named = header_key(table.headers[index]) == "maximumgrade" or not is_last
        if (
            len(cells) == 1
            and NUMBER.fullmatch(cells.pop())
            and is_followed
            and is_named
            and not role_of(table.headers[index])
        ):
            return index
    return None


def _column(table: Table, title: str) -> int:
    def without_decoration(header: str) -> str:
        return _AFTER_TITLE.sub("", header)

    def as_moodle_has_it(header: str) -> str:
        shown = _SHOWN_AS.search(header)
        if shown and _NOT_IN_POINTS.search(header_key(shown[1])):
            return ""
        return header[: shown.start()] if shown else header

    def plain(text: str) -> str:
        return " ".join(text.casefold().split())

    # Canvas's `Homework (5) (5501)` is the item `Homework (5)`, and its `Homework (5)` is another.
    readings = without_decoration, str, as_moodle_has_it, lambda header: as_moodle_has_it(header).partition(": ")[2]
    found: list[int] = []
    for reading in readings:
        found = found or [index for index, header in enumerate(table.headers) if plain(reading(header)) == plain(title)]
    found = found or [index for index, header in enumerate(table.headers) if header_key(header) in _ONLY_GRADE]
    if len(found) != 1:
        if not found and any(
            plain(title) in plain(header) and not as_moodle_has_it(header) for header in table.headers
        ):
            raise InputError(
                f"`{title}` is shown as a percentage or a letter; export it again with the display type Real"
            )
        items = [f"`{header}`" for header in table.headers if header and not role_of(header)]
        raise InputError(
            f"{'no' if not found else 'more than one'} column is called `{title}`; create the item in the LMS and"
            f" download again, or name one with --column. It has {listing(items)}"
        )
    return found[0]
