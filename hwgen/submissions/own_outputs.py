"""Knowing hwgen's own files, which are never submissions."""

import re
import zipfile
from collections.abc import Callable, Sequence
from pathlib import PurePosixPath

from hwgen.answers.typed_text import with_angle_brackets
from hwgen.course.record import Record, StudentRecord, key_number, parts_of
from hwgen.exact.numeric import from_decimal
from hwgen.notation.numbers import number_text
from hwgen.tables.identity import header_key
from hwgen.tables.reading import Table

HANDOUT_COMMENT = b"hwgen handout"
KEY_DIGITS = 10
"""Of a number in answer-key.csv."""
_IN_A_BUILD = re.compile(
    r"(solutions|latex|replaced|grades/feedback)/.*|print\.pdf|key\.json|grades/(report|submissions|marks|scores|review|similar)\.\w+"
)
_NUMBER = re.compile(r"-?[\d.]+")
_KEY_FILE = re.compile(r"(copy of )?answer-key\b.*", re.IGNORECASE)
_HEADERS = {
    "a copy of marks.csv": {"part", "verdict", "mistake"},
    "a copy of review.csv; give it with --overrides": {"part", "issue", "source"},
    "a copy of similar.csv": {"matchesstudentid"},
    "a list for a mail merge": {"email", "studentid", "file"},
    "the key of a question pool": {"variant", "key", "lowest", "highest"},
}


def folder_in_build(path: PurePosixPath, is_build: Callable[[PurePosixPath], bool]) -> str | None:
    """The path within the nearest build that holds it."""
    return next((path.relative_to(folder).as_posix() for folder in path.parents if is_build(folder)), None)


def is_output_by_name(name: str, within_build: str | None) -> bool:
    return bool(_KEY_FILE.fullmatch(name) or (within_build and _IN_A_BUILD.fullmatch(within_build)))


def is_output_zip(archive: zipfile.ZipFile) -> bool:
    """A handout, a question pool or an autograder."""
    return archive.comment == HANDOUT_COMMENT or bool(archive.NameToInfo.keys() & {"imsmanifest.xml", "run_autograder"})


def output_table(headers: Sequence[str]) -> str | None:
    """What a table is, if it is one that hwgen writes or that holds marks."""
    keys = [header_key(header) for header in headers if header]
    if keys == ["studentid", "name", "score", "points"]:
        return "a copy of scores.csv"
    if {"part", "score"} <= set(keys) and len(keys) <= 4 and "answer" not in keys:
        return "a table of overrides; give it with --overrides"
    return next((what for what, signature in _HEADERS.items() if signature <= set(keys)), None)


def is_copy_of_key(table: Table, record: Record) -> bool:
    """Whether it has the shape of answer-key.csv, and every student's every number to the last of its digits."""
    if table.headers != ["student_id", "name", *record.box_labels] or len(table.rows) != len(record.students):
        return False
    return all(
        cell == key or (bool(cell) and not _NUMBER.fullmatch(key) and bool(key))
        for (_, row), student in zip(table.rows, record.students, strict=True)
        for cell, key in zip(row[2:], key_cells(record, student), strict=True)
    ) and any(slot.part.is_diagram or (slot.part.is_number and not slot.part.is_choice) for slot in record.slots)


def key_cells(record: Record, student: StudentRecord) -> list[str]:
    """A student's row of answer-key.csv, without their id and name."""
    cells = {}
    for part in parts_of(student):
        for box in part.get("boxes", ()):
            value = box["value"]
            cells[box["label"]] = value if isinstance(value, str) else "" if value is None else _digits(repr(value))
        if "choices" in part:
            cells[part["label"]] = part["exact"]
        elif formula := part.get("formula", "").replace("**", "^"):
            formula = with_angle_brackets(formula) if "x_unit" in part else formula
            # In brackets, since a spreadsheet would take a leading minus for the start of its own formula.
            cells[part["label"]] = f"({formula})" if formula[0] == "-" else formula
        elif "boxes" not in part:
            cells[part["label"]] = number_text(key_number(part), KEY_DIGITS)
    return [cells.get(label, "") for label in record.box_labels]


def _digits(number: str) -> str:
    return number_text(from_decimal(number), KEY_DIGITS)
