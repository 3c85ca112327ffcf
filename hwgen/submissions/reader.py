"""Whatever was handed in: tables, filled worksheets, and folders and zips of either."""

import re
import zipfile
import zlib
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from hwgen.course.directory import Directory
from hwgen.course.record import Record
from hwgen.errors import InputError
from hwgen.files import MEGABYTE, read_bytes
from hwgen.notation.typed_text import is_blank
from hwgen.submissions.answer_columns import ColumnChoices
from hwgen.submissions.attempts import Attempt, ReviewItem
from hwgen.submissions.filled_sheets import is_pdf, read_filled_sheet
from hwgen.submissions.responses import Intake, ResponseReader, kept
from hwgen.submissions.uploads import Upload, upload_of
from hwgen.tables.archives import open_zip
from hwgen.tables.reading import LARGEST_TABLE, parse_table

LARGEST_ZIP = 4000 * MEGABYTE
_CLUTTER = re.compile(r"(^|/)(__MACOSX/|\.|~\$|Thumbs\.db$|desktop\.ini$)|^index\.html$|_attempt_[\d-]+\.txt$")
_WORKBOOK_MEMBERS = {"[Content_Types].xml", "mimetype"}


class SubmissionReader:
    def __init__(self, record: Record, columns: Sequence[str] = (), encoding: str | None = None) -> None:
        self.record, self.encoding = record, encoding
        self.directory, self.choices = Directory(record.students), ColumnChoices.of(columns, record.labels)
        self.intakes: dict[str, Intake] = {}
        """By the full path of each file."""
        self.unreadable_tables: list[ReviewItem] = []

    def read(self, path: Path) -> None:
        if not path.exists():
            raise InputError(f"{path}: there is no such file or folder; check the name")
        if not path.is_dir():
            self._file(path, path.name)
            return
        files = [
            file
            for file in sorted(path.rglob("*"))
            if file.is_file() and not _CLUTTER.search(file.relative_to(path).as_posix())
        ]
        self.intakes[str(path.resolve())] = Intake(
            queries=[] if files else [ReviewItem(str(path), "the folder is empty; check its name")]
        )
        for file in files:
            self._file(file, file.relative_to(path).as_posix())

    def _file(self, path: Path, name: str) -> None:
        intake = self.intakes[str(path.resolve())] = Intake()
        try:
            with path.open("rb") as file:
                if (
                    file.read(4) == b"PK\x03\x04"
                    and not (archive := open_zip(file, LARGEST_ZIP)).NameToInfo.keys() & _WORKBOOK_MEMBERS
                ):
                    for member in sorted(archive.infolist(), key=lambda member: member.filename):
                        if not member.is_dir() and not _CLUTTER.search(member.filename):
                            self._document(
                                partial(_member, archive, member), member.filename, f"{path}: {member.filename}", intake
                            )
                    return
        except (InputError, OSError) as error:
            intake.queries.append(ReviewItem(str(path), f"unreadable file: {error}"))
            self.unreadable_tables.append(intake.queries[-1])
            return
        self._document(partial(read_bytes, path, LARGEST_TABLE), name, str(path), intake)

    def _document(self, content: Callable[[], bytes], name: str, source: str, intake: Intake) -> None:
        upload, meant_as_pdf = upload_of(name), name.lower().endswith(".pdf")
        try:
            data = content()
            meant_as_pdf = meant_as_pdf or is_pdf(data)
            found = self._worksheet(data, source, upload) if is_pdf(data) else self._table(data, source, upload)
        except InputError as error:
            intake.queries.append(ReviewItem(source, f"not graded: {str(error).removeprefix(f'{source}: ')}"))
            self.unreadable_tables += intake.queries[-1:] * (not meant_as_pdf and not upload)
            return
        for attempt in found.attempts if upload else ():
            assert upload is not None
            # The LMS's clock is to be trusted over any time in the student's own file.
            attempt.times, attempt.flagged_late = upload.times, upload.flagged_late
        intake.attempts += found.attempts
        intake.queries += found.queries
        intake.notices += found.notices

    def _table(self, data: bytes, source: str, upload: Upload | None) -> Intake:
        table = parse_table(data, self.choices.knows, self.encoding)
        if not table.headers:
            raise InputError(
                "it is neither a filled worksheet nor a table with headers like those of answers-blank.csv"
            )
        reader = ResponseReader(self.record, self.directory, self.choices, source)
        found = reader.read(table, lambda student: upload is None or upload.is_by(student, self.record.students))
        found.notices += [f"{source}: {notice}" for notice in table.notices]
        return found

    def _worksheet(self, data: bytes, source: str, upload: Upload | None) -> Intake:
        filled = read_filled_sheet(data, self.record.labels)
        student = self.record.by_id.get(filled.student)
        if student is None or student["sheet"] != filled.sheet:
            raise InputError(
                f"this worksheet of student {filled.student[:80]} is from another assignment, or was replaced; ask for"
                " the right one"
            )
        if upload and not upload.is_by(student, self.record.students):
            raise InputError(
                f"it is the worksheet of student {student['id']}, but was uploaded by {upload}; find out whose work"
                " it is"
            )
        found = Intake(
            [
                Attempt(
                    student=student["id"],
                    sheet=student["sheet"],
                    source=source,
                    answers={k: kept(v) for k, v in filled.answers.items()},
                )
            ]
        )
        blanks = sum(is_blank(filled.answers.get(label, "")) for label in self.record.labels)
        if blanks and (
            filled.is_annotated or blanks == len(self.record.labels) or len(filled.answers) < len(self.record.labels)
        ):
            issue = "answer boxes are empty or gone, and the answers may be written on the page; look at the file"
            found.queries.append(ReviewItem(source, issue, student["id"]))
        return found


def _member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.file_size > LARGEST_TABLE:
        raise InputError(f"it unpacks to more than the limit of {LARGEST_TABLE // MEGABYTE} MB for one file")
    try:
        with archive.open(member) as file:
            return file.read(member.file_size + 1)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, NotImplementedError, EOFError, OSError) as error:
        raise InputError(f"it cannot be unpacked ({error}); download the zip again") from None
