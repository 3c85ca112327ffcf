"""Scores in the shape that each LMS's gradebook takes. A new LMS is one function and one line in GRADEBOOKS."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from hwgen.course.record import StudentRecord
from hwgen.errors import InputError, listing
from hwgen.tables.writing import csv_text


class Scores(NamedTuple):
    title: str
    points: str
    rows: Sequence[tuple[StudentRecord, str]]


class Upload(NamedTuple):
    text: str
    notices: list[str]


def _keys(scores: Scores, lms: str, **headers: str) -> dict[str, str]:
    """The kinds of id that every student has, since a row without its key is lost or misfiled."""
    if complete := {
        kind: header for kind, header in headers.items() if all(kind in student["ids"] for student, _ in scores.rows)
    }:
        return complete
    lacking = min(([s["id"] for s, _ in scores.rows if kind not in s["ids"]] for kind in headers), key=len)
    raise InputError(
        f"{lms} matches students by {' or '.join(headers.values())}, which the roster did not give for"
        f" {listing(lacking)}; download the gradebook and give it with --into, or build again with a roster from {lms}"
    )


def _canvas(scores: Scores) -> Upload:
    title = re.sub(r"(?i)\b((?:current|final)\b.*?)(?:score|points|grade)s?", r"\1Result", scores.title)
    rows = [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", title],
        ["Points Possible", "", "", "", "", scores.points],
    ]
    for student, score in scores.rows:
        ids = student["ids"]
        rows.append(
            [
                student["name"],
                ids.get("lms", ""),
                ids.get("number", ""),
                ids.get("login", ids.get("email", "")),
                "",
                score,
            ]
        )
    notices = [f"Canvas skips a column called `{scores.title}`, so it is called `{title}`"] * (title != scores.title)
    if unknown := [row[0] or "a student with no name" for row in rows[2:] if not any(row[1:4])]:
        raise InputError(
            f"the roster gave no id that Canvas knows for {listing(unknown)}; build again with a roster from Canvas"
        )
    return Upload(csv_text(rows), notices)


def _moodle(scores: Scores) -> Upload:
    keys = _keys(scores, "Moodle", number="ID number", login="Username", email="Email address")
    rows = ([*(student["ids"][kind] for kind in keys), score] for student, score in scores.rows)
    return Upload(csv_text([[*keys.values(), scores.title], *rows]), [])


def _blackboard(scores: Scores) -> Upload:
    _keys(scores, "Blackboard", login="Username")
    rows = ([student["ids"]["login"], student["ids"].get("number", ""), score] for student, score in scores.rows)
    text = csv_text(
        [["Username", "Student ID", f"{scores.title} [Total Pts: {scores.points} Score]"], *rows], quote_all=True
    )
    return Upload(
        text,
        [
            "warning: Blackboard will make this a text column worth nothing; to fill a real one, download it and use"
            " --into"
        ],
    )


def _brightspace(scores: Scores) -> Upload:
    kind, header = next(iter(_keys(scores, "Brightspace", number="OrgDefinedId", login="Username").items()))
    rows = ([student["ids"][kind], score, "#"] for student, score in scores.rows)
    return Upload(csv_text([[header, f"{scores.title} Points Grade", "End-of-Line Indicator"], *rows]), [])


GRADEBOOKS: dict[str, Callable[[Scores], Upload]] = {
    "canvas": _canvas,
    "moodle": _moodle,
    "blackboard": _blackboard,
    "brightspace": _brightspace,
}
