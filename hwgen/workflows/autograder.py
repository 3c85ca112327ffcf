"""What runs inside Gradescope: grade one student's upload, and write results.json."""

import json
import re
import sys
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from hwgen.course.directory import Directory
from hwgen.course.record import Record, StudentRecord, read_record
from hwgen.errors import InputError
from hwgen.files import decode, read_bytes, write_file
from hwgen.grading.student import StudentGrader
from hwgen.submissions.answer_columns import ColumnChoices, label_in
from hwgen.submissions.attempts import Attempt
from hwgen.submissions.filled_sheets import is_pdf, read_filled_sheet
from hwgen.submissions.responses import kept
from hwgen.tables.identity import identity_columns, ids_in
from hwgen.tables.reading import LARGEST_TABLE, parse_table
from hwgen.tables.workbooks import is_workbook

_HOW = "Upload your filled worksheet, or a text file with one line for each part, such as `1a: 20 kN`."
_LINE = re.compile(r"""\s*["']?(\w*?\d+ ?\(?[a-zA-Z]\)?)["']?(?:\s*[:=,;\t]|\s)\s*(.*?)\s*""")


def results(root: Path) -> dict[str, Any]:
    """Until the due date a student sees only how their answers were read. Keys are never shown."""
    record = read_record(root / "source")
    metadata = json.loads((root / "submission_metadata.json").read_text("utf-8"))
    try:
        student = _submitter(record, metadata.get("users") or [])
        answers, notes = _answers(root / "submission", record, student)
    except InputError as error:
        return {"score": 0, "output": f"Not graded: {error}", "visibility": "visible", "tests": []}
    times = [datetime.fromisoformat(metadata["created_at"])] if metadata.get("created_at") else []
    attempt = Attempt(student=student["id"], sheet=student["sheet"], source="", answers=answers, times=times)
    graded = StudentGrader(record, student, record.heading.marking).grade([attempt], {})
    readings = [
        f"{mark.label}: {f'read as {mark.reading}' if mark.reading else mark.explanation}" for mark in graded.marks
    ]
    tests = [
        {
            "name": m.label,
            "score": float(m.score),
            "max_score": float(m.points),
            "output": m.feedback,
            "output_format": "text",
            "visibility": "after_due_date",
        }
        for m in graded.marks
    ]
    output = "\n".join(["Received. Marks appear after the due date.", *readings, *notes])
    return {
        "score": float(graded.score),
        "output": output,
        "output_format": "text",
        "stdout_visibility": "hidden",
        "tests": tests,
    }


def _submitter(record: Record, users: list[dict[str, Any]]) -> StudentRecord:
    if len(users) != 1:
        raise InputError("each student has their own numbers, so submit alone, not as a group")
    given = {"number": users[0].get("sid"), "email": users[0].get("email")}
    try:
        return Directory(record.students).find({kind: str(value) for kind, value in given.items() if value})
    except InputError:
        raise InputError(
            "your student number and e-mail address were not found in this assignment's roster; tell your instructor"
        ) from None


def _answers(folder: Path, record: Record, student: StudentRecord) -> tuple[dict[str, str], list[str]]:
    answers: dict[str, str] = {}
    notes = []
    for path in sorted(folder.rglob("*")):
        if not path.is_file() or path.is_symlink() or path.name.startswith("."):
            continue
        try:
            found = _read(read_bytes(path, LARGEST_TABLE), record, student)
        except InputError as error:
            notes.append(f"{path.name} was not used: {error}")
            continue
        for label, text in found.items():
            if text and answers.setdefault(label, kept(text)) != kept(text):
                raise InputError(f"your files give two answers to {label}; upload only one of them")
    if not answers:
        raise InputError(" ".join(["no answers were found.", *(f"{note}." for note in notes), _HOW]))
    return answers, notes


def _read(data: bytes, record: Record, student: StudentRecord) -> dict[str, str]:
    if is_pdf(data):
        filled = read_filled_sheet(data, record.labels)
        if (filled.student, filled.sheet) != (student["id"], student["sheet"]):
            raise InputError("it is not your worksheet for this assignment")
        return filled.answers
    found = {} if is_workbook(data) else _lines(decode(data)[0], record.labels)
    return found or _table(data, record, student)


def _lines(text: str, labels: list[str]) -> dict[str, str]:
    """`1a: 20 kN` on each line, or the same as JSON."""
    with suppress(ValueError, RecursionError, AttributeError):
        pairs = json.loads(text, parse_float=str, parse_int=str).items()
        return {label: str(value) for key, value in pairs if (label := label_in(key)) in labels and value is not None}
    found: dict[str, str] = {}
    for line in text.splitlines()[:1000]:
        if (pair := _LINE.fullmatch(line[:2000])) and (label := label_in(pair[1])) in labels:
            if label_in(pair[2]) in labels and re.match(r"\W*\w+\W*([,;\t]|$)", pair[2]) and not found:
                return {}  # A row of headers.
            found[label] = re.sub(r'^"(.*)",?$', r"\1", pair[2])
    return found


def _table(data: bytes, record: Record, student: StudentRecord) -> dict[str, str]:
    """The submitter's own row of a table like answers-blank.csv, or its only row if that names nobody."""
    table = parse_table(data, ColumnChoices(record.labels).knows)
    who, directory = identity_columns(table), Directory(record.students)
    columns = {
        label: index for index, header in enumerate(table.headers) if (label := label_in(header)) in record.labels
    }
    for _, row in reversed(table.rows if columns else ()):
        ids = ids_in(row, who)
        if (not ids and len(table.rows) == 1) or any(student["id"] in directory.matches(*item) for item in ids.items()):
            return {label: row[index] for label, index in columns.items()}
    raise InputError("it holds no answers of yours")


if __name__ == "__main__":
    write_file(Path(sys.argv[1]) / "results" / "results.json", json.dumps(results(Path(sys.argv[1])), indent=1))
