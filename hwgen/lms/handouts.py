"""Getting each student their own file."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from hwgen.course.directory import Directory
from hwgen.course.record import StudentRecord
from hwgen.errors import InputError, listing
from hwgen.lms.packaging import zip_bytes
from hwgen.submissions.own_outputs import HANDOUT_COMMENT
from hwgen.tables.identity import identity_columns, ids_in, is_identity_header, name_in
from hwgen.tables.reading import read_table
from hwgen.tables.writing import csv_text

Files = Sequence[tuple[StudentRecord, Path]]


def moodle_participants(
    students: Sequence[StudentRecord], worksheet: Path | None, uploaders: Mapping[str, str]
) -> dict[str, tuple[str, str]]:
    """Moodle's name and participant id for each student: from a grading worksheet, else from uploads or the roster."""
    directory = Directory(students, uploaders)
    if worksheet is None:
        known = {s["id"]: s["ids"]["participant"] for s in students if "participant" in s["ids"]}
        # If an upload came under another id, the roster's are those of another assignment.
        is_this_assignment = all(known.get(student, own) == own for student, own in uploaders.items())
        known = (known if is_this_assignment else {}) | dict(uploaders)
        return {s["id"]: (s["name"], known[s["id"]]) for s in students if s["id"] in known}
    table, found = read_table(worksheet, is_identity_header), {}
    columns = identity_columns(table)
    for _, row in table.rows:
        ids = ids_in(row, columns)
        if "participant" in ids:
            with suppress(InputError):
                found[directory.find(ids)["id"]] = (name_in(row, columns) or "Participant", ids["participant"])
    return found


def moodle_zip(files: Files, participants: Mapping[str, tuple[str, str]], name: str) -> tuple[bytes, list[str]]:
    members = {}
    for student, path in files:
        if student["id"] in participants:
            full_name, participant = (
                re.sub(r'[\\/:*?"<>|_\x00-\x1f]|^\.+', " ", text).strip() for text in participants[student["id"]]
            )
            members[f"{full_name or 'Student'}_{participant}_assignsubmission_file/{name}.pdf"] = path.read_bytes()
    if not members:
        raise InputError(
            "Moodle's participant ids are not known; download the assignment's grading worksheet, and give it with"
            " --into"
        )
    lacking = [student["id"] for student, _ in files if student["id"] not in participants]
    notices = [
        "uploading this zip makes any earlier grading worksheet stale, and Moodle imports nothing from a stale one;"
        " download it again before you fill in grades"
    ]
    if lacking:
        notices.append(
            f"warning: left out, for want of a participant id: {listing(lacking)}; give this assignment's grading"
            " worksheet with --into"
        )
    return zip_bytes(members, comment=HANDOUT_COMMENT), notices


def mail_merge(files: Files) -> tuple[bytes, list[str]]:
    rows = [(s["ids"]["email"], s["name"], s["id"], str(path.resolve())) for s, path in files if "email" in s["ids"]]
    if not rows:
        raise InputError("the roster gave no e-mail addresses; build again with one that has them")
    lacking = [student["id"] for student, _ in files if "email" not in student["ids"]]
    return csv_text([("email", "name", "student_id", "file"), *rows]).encode(), [
        f"warning: left out, for want of an address: {listing(lacking)}"
    ] * bool(lacking)
