"""Scores in the shape that each LMS's gradebook takes. A new LMS is one function and one line in GRADEBOOKS."""

import re
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from hwgen.course.record import StudentRecord
from hwgen.errors import InputError, listing
from hwgen.tables.writing import csv_text


class Scores(NamedTuple):
    """One column of a gradebook."""

    title: str
    points: str
    rows: Sequence[tuple[StudentRecord, str]]
    absent: Collection[str] = ()
    """The students whose 0 only says that they sent nothing."""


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


# Canvas's import skips any column whose header holds one of these, in just this case.
_CANVAS_SKIPS = re.compile(r"(?:Current|Final) (?:Score|Points|Grade)|Override (?:Score|Grade|Status)")


def canvas_skips(header: str) -> bool:
    return bool(_CANVAS_SKIPS.search(header))


def _canvas_title(title: str) -> tuple[str, list[str]]:
    """One that Canvas takes for what it is, and notices."""
    new = _CANVAS_SKIPS.sub(lambda phrase: f"{phrase[0].split()[0]} Result", title)
    notices = [f"Canvas skips a column called `{title}`, so it is called `{new}`"] if new != title else []
    if ending := re.search(r"\s\((\d+)\)$", new):
        new = f"{new[: ending.start()]} [{ending[1]}]"
        notices.append(
            f"Canvas would take `{title}` for its assignment number {ending[1]}, so the column is called `{new}`; to"
            " fill an assignment that exists, download the gradebook and use --into"
        )
    return new, notices


def _canvas(scores: Scores) -> Upload:
    title, notices = _canvas_title(scores.title)
    notices.append(
        f"the row `Points Possible` makes `{title}` worth {scores.points} points in Canvas, even if it exists with"
        " others; --out-of N scales the scores, and --into leaves its points alone"
    )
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
    if unknown := [row[0] or "a student with no name" for row in rows[2:] if not any(row[1:4])]:
        raise InputError(
            f"the roster gave no id that Canvas knows for {listing(unknown)}; build again with a roster from Canvas"
        )
    return Upload(csv_text(rows), notices)


def moodle_import_notices(scores: Scores) -> list[str]:
    """For any file that goes back through Grades, Import."""
    notices = [
        "Moodle's import overrides these grades, after which the assignment's grading worksheet cannot change them"
    ]
    if scores.points != "100":
        notices.append(
            f"warning: Moodle does not scale an import, and an assignment is out of 100 unless you changed it; set its"
            f" maximum grade to {scores.points}, or give --out-of 100"
        )
    return notices


def _moodle(scores: Scores) -> Upload:
    keys = _keys(scores, "Moodle", number="ID number", login="Username", email="Email address")
    rows = ([*(student["ids"][kind] for kind in keys), score] for student, score in scores.rows)
    return Upload(csv_text([[*keys.values(), scores.title], *rows]), moodle_import_notices(scores))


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


def unknown_maximum(scores: Scores) -> str:
    return f"the scores are out of {scores.points}; if the item in the LMS is not, --out-of N scales them"


def _brightspace(scores: Scores) -> Upload:
    kind, header = next(iter(_keys(scores, "Brightspace", number="OrgDefinedId", login="Username").items()))
    rows = ([student["ids"][kind], score, "#"] for student, score in scores.rows)
    return Upload(
        csv_text([[header, f"{scores.title} Points Grade", "End-of-Line Indicator"], *rows]), [unknown_maximum(scores)]
    )


GRADEBOOKS: dict[str, Callable[[Scores], Upload]] = {
    "canvas": _canvas,
    "moodle": _moodle,
    "blackboard": _blackboard,
    "brightspace": _brightspace,
}
