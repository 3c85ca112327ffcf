"""Reading one file that was handed in: a table, a filled worksheet, or a zip of either."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path, PurePosixPath

from hwgen.answers.typed_text import is_blank
from hwgen.course.directory import Directory
from hwgen.course.issuing import sheet_as_first_named
from hwgen.course.record import Record, StudentRecord
from hwgen.course.record_file import RECORD_NAME
from hwgen.errors import InputError
from hwgen.files import decode, read_bytes
from hwgen.submissions.answer_columns import ColumnChoices, has_numbered_word, label_in
from hwgen.submissions.attempts import Attempt, kept
from hwgen.submissions.file_names import oldest_first
from hwgen.submissions.filled_sheets import is_pdf, read_filled_sheet
from hwgen.submissions.ledger import Intake, Remark
from hwgen.submissions.own_outputs import (
    folder_in_build,
    is_copy_of_key,
    is_output_by_name,
    is_output_zip,
    output_table,
)
from hwgen.submissions.responses import NoAnswersError, ResponseReader, with_time
from hwgen.submissions.uploads import Upload, upload_of
from hwgen.tables.archives import Unpacker, is_zip_of_files, member_name, member_time
from hwgen.tables.reading import LARGEST_TABLE, parse_table
from hwgen.tables.timestamps import read_times

_CLUTTER = re.compile(r"(^|/)(__MACOSX/|\.[^/]*/|\._|~\$|Thumbs\.db$|desktop\.ini$)|^index\.html$")
_RECEIPT = re.compile(r"_attempt_[\d-]+\.txt$")
"""Blackboard's note of each attempt, which also holds whatever was typed into its text box."""
_NEVER_WORK = (".toml", ".tex", ".xml", ".py", ".sh", ".log")
_NOTES = (".txt", ".md", ".html", ".json", "")
_TABLES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")
_BY_HAND = "it is no worksheet and no table; open it, and if it holds answers, type them into a table or give overrides"
_OWN = "it is one of hwgen's own files, which are never submissions"


@dataclass(frozen=True)
class _Document:
    """A file, or a member of a zip."""

    name: str
    """With the folders and zips above it, in whose names an LMS says who uploaded it."""
    place: str
    """Within the file that is being read."""
    content: Callable[[], bytes]
    saved: float | None
    within_build: str | None = None


@dataclass
class FileIntake(Intake):
    """What a file has yielded, and what it held that is no submission."""

    own_outputs: list[str] = field(default_factory=list)
    idle: list[str] = field(default_factory=list)
    """Notes, rosters and the like."""
    failure: str = ""
    """Why it gave nothing, if it is not even a table or a worksheet."""


class SubmissionReader:
    """Reads files against one record."""

    def __init__(self, record: Record) -> None:
        self.record, self.directory = record, Directory(record.students)

    def read(self, path: Path, found_as: str | None, columns: Sequence[str], encoding: str | None) -> FileIntake:
        """`found_as` is its path within a folder, if it was not named itself."""
        self._choices, self._encoding = ColumnChoices.of(columns, self.record.box_labels), encoding
        self._path, self._is_named, self._trusts_participants = path, found_as is None, True
        self._read_file(found_as)
        # The roster's participant ids hold for one Moodle assignment. If none fits, this zip is from another.
        if len(self._participant_fits) > 1 and not any(self._participant_fits):
            self._trusts_participants = False
            self._read_file(found_as)
        return self._intake

    def _read_file(self, found_as: str | None) -> None:
        path, self._intake = self._path, FileIntake()
        self._uploads_read: set[str] = set()
        self._notes: list[tuple[Upload, _Document]] = []
        self._participant_fits: list[bool] = []
        within_build = folder_in_build(PurePosixPath(path.resolve().as_posix()), _is_build)
        document = _Document(found_as or path.name, "", partial(read_bytes, path, LARGEST_TABLE), None, within_build)
        try:
            with path.open("rb") as file:
                if is_zip_of_files(file) and not is_output_by_name(path.name, within_build):
                    self._zip(Unpacker(file), document)
                else:
                    self._document(replace(document, saved=path.stat().st_mtime))
        except (InputError, OSError) as error:
            self._intake.failure = f"unreadable file: {error}"
            self._intake.remarks.append(Remark("", self._intake.failure))
        for upload, note in self._notes:
            if str(upload) not in self._uploads_read:
                self._not_graded(note, upload, _BY_HAND)
            elif not _RECEIPT.search(note.name):
                self._intake.idle.append(self._source(note))

    def _zip(self, unpacker: Unpacker, outer: _Document) -> None:
        if is_output_zip(unpacker.archive):
            self._own_output(outer, _OWN)
            return
        members = {member_name(member): member for member in unpacker.archive.infolist() if not member.is_dir()}
        for name in sorted(members, key=oldest_first):
            if not is_clutter(name):
                member = _Document(
                    f"{outer.name}/{name}",
                    f"{outer.place}/{name}" if outer.place else name,
                    partial(unpacker.read, members[name]),
                    member_time(members[name]),
                    folder_in_build(PurePosixPath(name), lambda folder: str(folder / RECORD_NAME) in members),
                )
                try:
                    inner = unpacker.inner(members[name])
                except InputError as error:
                    self._intake.remarks.append(Remark(member.place, f"not graded: {error}"))
                    continue
                if inner:
                    self._zip(inner, member)
                else:
                    self._document(member)

    def _document(self, document: _Document) -> None:
        name = PurePosixPath(document.name)
        upload = upload_of(document.name, self.record.students)
        if is_output_by_name(name.name, document.within_build) and not upload:
            self._own_output(document, _OWN)
            return
        data = b""
        try:
            data = document.content()
            found = self._worksheet(data, document, upload) if is_pdf(data) else self._table(data, document, upload)
        except InputError as error:
            self._refuse(document, upload, data, error)
            return
        for attempt in found.attempts:
            attempt.place = _joined(document.place, attempt.place)
            if upload:
                # The LMS's clock is to be trusted over any time in the student's own file.
                with_time(attempt, upload.time, read_times([upload.time])[0])
                attempt.flagged_late, attempt.serial = upload.flagged_late, upload.serial
                attempt.participant = upload.ids.get("participant", "")
                if not attempt.is_empty:
                    self._uploads_read.add(str(upload))
        self._intake.attempts += found.attempts
        self._intake.remarks += [r._replace(place=_joined(document.place, r.place)) for r in found.remarks]
        self._intake.notices += [f"{self._source(document)}: {notice}" for notice in found.notices]

    def _refuse(self, document: _Document, upload: Upload | None, data: bytes, error: InputError) -> None:
        why, suffix = str(error).removeprefix(f"{self._path}: "), PurePosixPath(document.name).suffix.lower()
        if suffix == ".pdf" or is_pdf(data):
            self._not_graded(document, upload, why)
            return
        if not document.place and not upload:
            self._intake.failure = why
        is_note = suffix in _NOTES and (data or self._is_empty(document)) and not self._may_hold_answers(data)
        if upload and is_note:
            self._notes.append((upload, document))
        elif not upload and (is_note or suffix in _NEVER_WORK or isinstance(error, NoAnswersError)):
            self._intake.idle.append(self._source(document))
        else:
            self._not_graded(document, upload, why if suffix in _TABLES or not data else _BY_HAND)

    def _is_empty(self, document: _Document) -> bool:
        try:
            return not document.content()
        except InputError:
            return False

    def _may_hold_answers(self, data: bytes) -> bool:
        try:
            text = decode(data[:100_000])[0]
        except InputError:
            return True
        return "\0" in text or any(label_in(word) in self.record.labels for word in re.split(r"[\s<>\",;]+", text))

    def _not_graded(self, document: _Document, upload: Upload | None, why: str) -> None:
        student = upload.uploader(self.record.students) if upload else ""
        self._intake.remarks.append(Remark(document.place, f"not graded: {why}", student))

    def _own_output(self, document: _Document, why: str) -> None:
        self._intake.own_outputs.append(self._source(document))
        if not document.place:
            self._intake.failure = why

    def _source(self, document: _Document) -> str:
        return f"{self._path}: {document.place}" if document.place else str(self._path)

    def _table(self, data: bytes, document: _Document, upload: Upload | None) -> Intake:
        table = parse_table(data, self._choices.knows, self._encoding)
        if not table.headers:
            table = parse_table(data, has_numbered_word, self._encoding)
        if not table.headers:
            raise InputError(
                "it is neither a filled worksheet nor a table with headers like those of answers-blank.csv"
            )
        if what := output_table(table.headers):
            if upload:
                raise InputError(f"it is {what}")
            self._own_output(document, f"it is {what}")
            return Intake()
        is_chosen = self._is_named and not document.place
        is_key = not PurePosixPath(document.name).name.startswith("answers-") and is_copy_of_key(table, self.record)
        if is_key and not is_chosen:
            raise InputError("it is the same as answer-key.csv; if it really is the class's work, name the file itself")
        reader = ResponseReader(self.record, self.directory, self._choices)
        found = reader.read(table, partial(self._check_uploader, upload))
        found.notices += table.notices
        if table.has_other_sheets:
            issue = "not graded: other sheets of this workbook look like tables too; save each as a file of its own"
            found.remarks.append(Remark("", issue))
        if is_key:
            found.remarks.append(Remark("", "it is the same as answer-key.csv; if it is a copy of that, --forget it"))
        if document.within_build and not is_chosen and all(attempt.is_empty for attempt in found.attempts):
            found.attempts = []  # answers-blank.csv, still blank.
        return found

    def _check_uploader(self, upload: Upload | None, owner: StudentRecord) -> None:
        if upload and "participant" in upload.ids:
            if not self._trusts_participants:
                upload = upload._replace(ids={})
            elif "participant" in owner["ids"]:
                self._participant_fits.append(upload.ids["participant"] == owner["ids"]["participant"])
        if upload and (other := upload.classmate_of(owner, self.record.students)):
            raise InputError(
                f"it is the work of student {owner['id']}, but was uploaded by {upload}, which fits student"
                f" {other['id']}; find out whose it is. Given alone under a plain name, it counts as an attempt of"
                f" {owner['id']}'s"
            )

    def _worksheet(self, data: bytes, document: _Document, upload: Upload | None) -> Intake:
        filled = read_filled_sheet(data, self.record.box_labels)
        answers = {label: kept(text) for label, text in filled.answers.items()}
        blanks = sum(all(is_blank(answers.get(box, "")) for box in boxes) for boxes in self.record.boxes.values())
        if document.within_build and blanks == len(self.record.labels) and not filled.is_annotated and not upload:
            self._own_output(document, _OWN)
            return Intake()
        student = self.record.by_id.get(filled.student)
        sheet = student and self._known_sheet(student, filled.sheet)
        if not student or not sheet:
            raise InputError(
                f"this worksheet of student {filled.student[:80]} is from another assignment, or was replaced; ask for"
                " the right one"
            )
        self._check_uploader(upload, student)
        faults = dict.fromkeys(filled.only_shown, "the box shows this, but the file stores no answer; look at the page")
        attempt = Attempt(student=student["id"], sheet=sheet, answers=answers, faults=faults, is_worksheet=True)
        attempt.saved = filled.saved or document.saved
        found = Intake([attempt])
        has_lost_boxes = any(boxes[0] not in answers for boxes in self.record.boxes.values())
        if blanks and (filled.is_annotated or blanks == len(self.record.labels) or has_lost_boxes):
            issue = "answer boxes are empty or gone, and the answers may be written on the page; look at the file"
            found.remarks.append(Remark("", issue, student["id"]))
        return found

    def _known_sheet(self, student: StudentRecord, sheet: str) -> str | None:
        former = [each["sheet"] for each in student.get("former_sheets", ())]
        if sheet in (student["sheet"], *former):
            return sheet
        is_rebuilt = not former and sheet == sheet_as_first_named(self.record.heading.assignment, student)
        # That release asked for kN or kip even where the loads were in N or lb.
        systems = (problem.template.system for problem in self.record.problems)
        has_same_units = all(system is None or system.for_answers == system.in_large_units for system in systems)
        return student["sheet"] if is_rebuilt and has_same_units else None


def is_clutter(name: str) -> bool:
    """What systems and editors leave behind. A worksheet may have a name that hides it, all the same."""
    is_hidden = PurePosixPath(name).name.startswith(".") and not name.lower().endswith(".pdf")
    return is_hidden or bool(_CLUTTER.search(name))


def _is_build(folder: PurePosixPath) -> bool:
    return (Path(folder) / RECORD_NAME).is_file()


def _joined(outer: str, inner: str) -> str:
    return ", ".join(filter(None, (outer, inner)))
