"""Knowing hwgen's own files, which are never submissions."""

import re
import zipfile
from collections.abc import Callable, Sequence
from pathlib import PurePosixPath

from hwgen.course.record import Record, key_number, parts_of
from hwgen.notation.numbers import number_text
from hwgen.tables.identity import header_key
from hwgen.tables.reading import Table

HANDOUT_COMMENT = b"hwgen handout"
KEY_DIGITS = 10
"""Of a number in answer-key.csv."""
_IN_A_BUILD = re.compile(
    r"(solutions|latex|replaced|grades/feedback)/.*|print\.pdf|key\.json|grades/(report|submissions|marks|scores|review|similar)\.\w+"
)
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
    if table.headers != ["student_id", "name", *record.labels] or len(table.rows) != len(record.students):
        return False
    return (
        all(
            "formula" in part or "choices" in part or cell == number_text(key_number(part), KEY_DIGITS)
            for (_, row), student in zip(table.rows, record.students, strict=True)
            for cell, part in zip(row[2:], parts_of(student), strict=True)
        )
        and all(all(row[2:]) for _, row in table.rows)
        and not all(slot.part.is_formula or slot.part.is_choice for slot in record.slots)
    )
