"""What runs inside Gradescope: grade one student's upload, and write results.json."""

import json
import re
import sys
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from flint import fmpq

from hwgen.course.directory import Directory
from hwgen.course.marking_settings import Marking
from hwgen.course.record import Record, StudentRecord
from hwgen.course.record_file import read_record
from hwgen.errors import InputError, listing
from hwgen.exact.formula import ONE, ZERO
from hwgen.exact.numeric import from_decimal
from hwgen.files import decode, read_bytes, write_file
from hwgen.grading.student import StudentGrader
from hwgen.submissions.answer_columns import ColumnChoices, box_in
from hwgen.submissions.attempts import Attempt, kept
from hwgen.submissions.filled_sheets import is_pdf, read_filled_sheet
from hwgen.tables.identity import identity_columns, ids_in
from hwgen.tables.reading import LARGEST_TABLE, parse_table
from hwgen.tables.timestamps import read_times
from hwgen.tables.workbooks import is_workbook

_HOW = "Upload your filled worksheet, or a text file with one line for each part, such as `1a: 20 kN`."
_NOT_GRADED = "Not graded:"
_WITH_EARLIER = {
    "last": "Your earlier answers stand for any part that this submission does not answer.",
    "first": "You have submitted before, and your first submission is the one that counts.",
    "best": "You have submitted before, and your best submission is the one that counts.",
}
_PART = r"(?:[A-Za-z]+ ?)?\d+ ?\(?[a-zA-Z]\)?"
_BOX = r"""(?:\.\d{1,3}(?=["':=,;\s]))"""
_LINE = re.compile(rf"""\s*["']?({_PART}{_BOX}?)["']?(?:\s*[:=,;\t]|\.?\s)\s*(.*?)\s*""")


def results(root: Path) -> dict[str, Any]:
    """Until the due date a student sees only how their answers were read. Keys are never shown."""
    record = read_record(root / "source")
    metadata = json.loads((root / "submission_metadata.json").read_text("utf-8"))
    try:
        student = _submitter(record, metadata.get("users") or [])
    except InputError as error:
        refusal = _result([f"{_NOT_GRADED} {error}"], [], [])
        del refusal["extra_data"]["hwgen_attempts"]
        return _with_scores_alone(refusal, _scores_alone(metadata, of_all=True), record.heading.marking.attempts)
    earlier, scale = _earlier_attempts(metadata, student), _scale(record, metadata)
    grader = StudentGrader(record, student, _marking(record, metadata, student))
    try:
        attempt, notes = _attempt(root / "submission", record, student)
    except InputError as error:
        lines, attempts = [f"{_NOT_GRADED} {error}"], earlier
    else:
        attempt.times = _times(metadata.get("created_at"))
        readings = (
            f"{mark.label}: {f'read as {mark.reading}' if mark.reading else mark.explanation}"
            for mark in grader.grade([attempt], {}).marks
        )
        lines, attempts = ["Received. Marks appear after the due date.", *readings, *notes], [*earlier, attempt]
    if earlier:
        lines.append(_WITH_EARLIER[grader.marking.attempts])
    marks = grader.grade(attempts, {}).marks if attempts else []
    tests = [_test(mark.label, float(mark.score * scale), float(mark.points * scale), mark.feedback) for mark in marks]
    result = _result(lines, tests, attempts)
    result["score"] = float(sum((mark.score for mark in marks), ZERO) * scale)
    return _with_scores_alone(result, _scores_alone(metadata), grader.marking.attempts)


def _result(lines: list[str], tests: list[dict[str, Any]], attempts: list[Attempt]) -> dict[str, Any]:
    # Gradescope hands back the results of the last submission only, so each carries all the attempts so far.
    history = [attempt.model_dump(mode="json", exclude_defaults=True) for attempt in attempts]
    return {
        "score": 0,
        "output": "\n".join(lines),
        "output_format": "text",  # Else it is HTML, and it holds the names of the student's files.
        "stdout_visibility": "hidden",
        "tests": tests,
        "extra_data": {"hwgen_attempts": history},
    }


def _test(name: str, score: float, points: float, output: str) -> dict[str, Any]:
    return {
        "name": name,
        "score": score,
        "max_score": points,
        "output": output,
        "output_format": "text",
        "visibility": "after_due_date",
    }


def _times(text: object) -> list[datetime]:
    return read_times([text])[0].readings if isinstance(text, str) else []


def _number(value: object) -> fmpq | None:
    """Gradescope gives some numbers as text."""
    return from_decimal(str(value)) if re.fullmatch(r"\d+(\.\d+)?", str(value)) else None


def _marking(record: Record, metadata: dict[str, Any], student: StudentRecord) -> Marking:
    """A student's due date is the latest that they were given, on the sheet or in Gradescope."""
    marking = record.heading.marking
    settings = [metadata.get("assignment") or {}, metadata["users"][0].get("assignment") or {}]
    dates = [marking.instant(time) for each in settings for time in _times(each.get("due_date"))]
    if own := marking.due_for(student["id"]):
        return marking.model_copy(update={"extensions": {student["id"]: max([own, *dates])}})
    return marking


def _scale(record: Record, metadata: dict[str, Any]) -> fmpq:
    """To the autograder's points in Gradescope: the total, unless an outline has parts for a person to mark."""
    assignment = metadata.get("assignment") or {}
    own = [part for part in assignment.get("outline") or () if part.get("type") == "ProgrammingQuestion"]
    points = _number(own[0].get("weight") if own else assignment.get("total_points"))
    return points / record.points if points and record.points else ONE


def _previous(metadata: dict[str, Any]) -> list[dict[str, Any]]:
    """The earlier submissions, the first first. Running the autograder again can list later ones too."""
    now = _times(metadata.get("created_at"))
    timed = [(_times(each.get("submission_time")), each) for each in metadata.get("previous_submissions") or ()]
    timed = [
        (times, each) for times, each in timed if not (times and now and times[0].timestamp() > now[0].timestamp())
    ]
    return [each for _, each in sorted(timed, key=lambda item: item[0][0].timestamp() if item[0] else 0)]


def _carried(submission: dict[str, Any], name: str) -> list[Any] | None:
    """What an earlier run of the autograder left for this one."""
    found = ((submission.get("results") or {}).get("extra_data") or {}).get(name)
    return found if isinstance(found, list) else None


def _earlier_attempts(metadata: dict[str, Any], student: StudentRecord) -> list[Attempt]:
    attempts: list[Attempt] = []
    for submission in _previous(metadata):
        with suppress(ValueError):
            known = [Attempt.model_validate(each) for each in _carried(submission, "hwgen_attempts") or ()]
            attempts += [each for each in known if each.sheet == student["sheet"] and each not in attempts]
    return attempts


def _scores_alone(metadata: dict[str, Any], *, of_all: bool = False) -> list[float]:
    """Of the submissions whose answers are not known: an older autograder marked them, or a failed run lost them."""
    scores: list[float] = []
    for submission in _previous(metadata):
        score = _number(submission.get("score"))
        was_refused = str((submission.get("results") or {}).get("output")).startswith(_NOT_GRADED)
        if not of_all and (carried := _carried(submission, "hwgen_scores")) is not None:
            scores = list(carried)
        elif score is not None and not was_refused and not submission.get("autograder_error"):
            scores.append(float(score))
    return scores


def _with_scores_alone(result: dict[str, Any], scores: list[float], policy: str) -> dict[str, Any]:
    result["extra_data"]["hwgen_scores"] = scores
    if not scores or (policy == "last" and result["tests"]):
        return result
    score = {"first": scores[0], "best": max(*scores, result["score"]), "last": scores[-1]}[policy]
    if score != result["score"]:
        note = "An earlier submission is the one that counts, so its score stands in place of these marks."
        result["tests"].append(_test("Earlier submission", score - result["score"], 0, note))
        result["score"] = score
    return result


def _submitter(record: Record, users: list[dict[str, Any]]) -> StudentRecord:
    """Gradescope vouches for the e-mail address. The student number is whatever its roster was given, if anything."""
    if len(users) != 1:
        raise InputError("each student has their own numbers, so submit alone, not as a group")
    directory = Directory(record.students)
    for kind, key in ("email", "email"), ("number", "sid"):
        if users[0].get(key):
            with suppress(InputError):
                return directory.find({kind: str(users[0][key])})
    raise InputError(
        "your e-mail address and student number were not found in this assignment's roster; tell your instructor"
    )


def _attempt(folder: Path, record: Record, student: StudentRecord) -> tuple[Attempt, list[str]]:
    """Also returns notes on the files that were not used."""
    answers: dict[str, str] = {}
    notes = []
    for path in sorted(folder.rglob("*")):
        if not path.is_file() or path.is_symlink() or path.name.startswith("."):
            continue
        try:
            found = _read(read_bytes(path, LARGEST_TABLE), record, student)
        except InputError as error:
            notes.append(f"{_plain(path.name)} was not used: {str(error).removeprefix(f'{path}: ')}")
            continue
        for label, text in found.items():
            if text and answers.setdefault(label, kept(text)) != kept(text):
                raise InputError(f"your files give two answers to {label}; upload only one of them")
    if not answers:
        raise InputError(" ".join(["no answers were found.", *(f"{note}." for note in notes), _HOW]))
    blanks = dict.fromkeys(record.box_labels, "")
    return Attempt(student=student["id"], sheet=student["sheet"], answers=blanks | answers), notes


def _plain(name: str) -> str:
    return re.sub(r"[^\w .()+-]", "_", name)


def _read(data: bytes, record: Record, student: StudentRecord) -> dict[str, str]:
    if is_pdf(data):
        filled = read_filled_sheet(data, record.box_labels)
        if (filled.student, filled.sheet) != (student["id"], student["sheet"]):
            raise InputError("it is not your worksheet for this assignment")
        if filled.only_shown:
            raise InputError(
                f"it shows an answer to {listing(filled.only_shown)} but stores none; fill it in another viewer"
            )
        return filled.answers
    if not is_workbook(data) and b"\0" in data[:2000] and not data.startswith((b"\xff\xfe", b"\xfe\xff")):
        raise InputError("pictures and other documents cannot be marked")
    found = {} if is_workbook(data) else _lines(decode(data)[0], record.box_labels)
    return found or _table(data, record, student)


def _lines(text: str, labels: list[str]) -> dict[str, str]:
    """`1a: 20 kN` on each line, or the same as JSON."""
    with suppress(ValueError, RecursionError, AttributeError):
        pairs = json.loads(text, parse_float=str, parse_int=str).items()
        return {
            label: str(value) for key, value in pairs if (label := box_in(key, labels)) in labels and value is not None
        }
    found: dict[str, str] = {}
    for line in text.splitlines()[:1000]:
        if (pair := _LINE.fullmatch(line[:2000])) and (label := box_in(pair[1], labels)) in labels:
            if box_in(pair[2], labels) in labels and re.match(r"\W*\w+\W*([,;\t]|$)", pair[2]) and not found:
                return {}  # A row of headers.
            found[label] = re.sub(r'^"(.*)",?$', r"\1", pair[2])
    return found


def _table(data: bytes, record: Record, student: StudentRecord) -> dict[str, str]:
    """The submitter's own row of a table like answers-blank.csv, or its only row if that names nobody."""
    table = parse_table(data, ColumnChoices(record.box_labels).knows)
    who, directory = identity_columns(table), Directory(record.students)
    columns = {
        label: index
        for index, header in enumerate(table.headers)
        if (label := box_in(header, record.box_labels)) in record.box_labels
    }
    for _, row in reversed(table.rows if columns else ()):
        ids = ids_in(row, who)
        if (not ids and len(table.rows) == 1) or any(student["id"] in directory.matches(*item) for item in ids.items()):
            return {label: row[index] for label, index in columns.items()}
    raise InputError("it holds no answers of yours")


if __name__ == "__main__":
    write_file(Path(sys.argv[1]) / "results" / "results.json", json.dumps(results(Path(sys.argv[1])), indent=1))
