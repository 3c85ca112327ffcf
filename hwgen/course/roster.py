"""A class list, straight from an LMS or a registrar."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from email.utils import getaddresses
from pathlib import Path

from hwgen.errors import InputError, counted, listing, located
from hwgen.tables.identity import has_ids, header_key, identity_columns, ids_in, is_identity_header, name_in
from hwgen.tables.reading import Table, read_table
from hwgen.tables.timestamps import read_times

MOST_STUDENTS = 50_000
LONGEST_NAME = 300
_EMAIL = re.compile(r"[^@\s]+@[^@\s]+\.[^@\s]+")
_NOT_STUDENTS = frozenset(
    ["pointspossible", "teststudent", "studenttest", "demostudent", "zzdemozzstudent", "overallaverage"]
)
_CANVAS_NOTES = {"manualposting", "muted", "readonly"}
_HEAD_COUNT = r"\d+ (students?|rows?|records?)\.?"
_FOOTER_WORD = r"(totals?|count|sum|summe|gesamt)( of)?( students| rows| records)?"
_FOOTER = re.compile(
    rf"{_FOOTER_WORD}[ :=]*(\d+|{_HEAD_COUNT})?|{_HEAD_COUNT}|(generated|exported|printed|end of|page \d+)\b.*|# .*",
    re.IGNORECASE,
)
_STAFF = re.compile(
    r"teach|instructor|lecturer|professor|faculty|staff|assistant|tutor|grader|marker|designer|observer|manager|admin|builder"
    r"|guest|^ta(enrollment)?$|dozent|trainer|lehr|enseignant|professeur|tuteur|profesor|docente|gestor|studentview"
)


@dataclass(frozen=True)
class Student:
    id: str
    name: str = ""
    ids: dict[str, str] = field(default_factory=dict)
    """Every id that the roster gave, by kind."""


@dataclass(frozen=True)
class Roster:
    students: list[Student]
    notices: list[str] = field(default_factory=list)


def anonymous_roster(copies: int) -> Roster:
    if not 1 <= copies <= MOST_STUDENTS:
        raise InputError(f"--copies must be from 1 to the limit of {MOST_STUDENTS:,}")
    return Roster([Student(f"{number:03}") for number in range(1, copies + 1)])


def read_roster(path: Path, encoding: str | None = None) -> Roster:
    table = read_table(path, is_identity_header, encoding)
    with located(path):
        if len(table.rows) > MOST_STUDENTS:
            raise InputError(f"more than the limit of {MOST_STUDENTS:,} students; split the class")
        found, skipped = _from_columns(table) if table.headers else (_from_addresses(table), [])
        rows_of = defaultdict(list)
        for number, student in found:
            rows_of[student.id].append(number)
        if missing := rows_of.get(""):
            raise InputError(
                f"no student number, login or e-mail address in {_rows(missing)}; fill one in, or delete the row"
            )
        if repeats := [f"`{id}` in {_rows(rows)}" for id, rows in rows_of.items() if len(rows) > 1]:
            raise InputError(f"duplicate id {listing(repeats)}; give each student one row and an id of their own")
        if not found:
            raise InputError("it lists no students; add a row for each, under headers such as `Student ID` and `Name`")
    notices = table.notices + (
        [f"skipped {counted(len(skipped), 'row')} of staff, test students or totals ({_rows(skipped)})"]
        if skipped
        else []
    )
    if _is_moodle_participants(table):
        notices.append("Moodle's list of participants gives no roles, so any teachers in it get sheets too")
    return Roster([student for _, student in found], [f"{path}: {notice}" for notice in notices])


def _is_moodle_participants(table: Table) -> bool:
    ends_with_groups = bool(table.headers) and header_key(table.headers[-1]) in (
        "groups",
        "gruppen",
        "groupes",
        "grupos",
    )
    return ends_with_groups and "role" not in identity_columns(table)


def _rows(numbers: list[int]) -> str:
    return f"row{'s' * (len(numbers) > 1)} {listing(numbers)}"


def is_not_a_student(name: str, ids: dict[str, str]) -> bool:
    return header_key(name) in _NOT_STUDENTS or ids.get("login", "").endswith("_previewuser")


def _from_columns(table: Table) -> tuple[list[tuple[int, Student]], list[int]]:
    columns = identity_columns(table)
    if not has_ids(columns):
        raise InputError(
            f"row {table.header_row}: no column identifies the students (the headers are"
            f" {listing(filter(None, table.headers))}); head one `Student ID`, `Username` or `Email`"
        )
    found: list[tuple[int, Student]] = []
    skipped: list[int] = []
    for number, row in table.rows:
        ids, name = ids_in(row, columns), name_in(row, columns)
        role = header_key(row[columns["role"]]) if "role" in columns else ""
        if is_not_a_student(name, ids) or (_STAFF.search(role) and not re.match(r"students?$|studentenrollment", role)):
            skipped += [number] * bool(ids)
            continue
        # Canvas puts rows of notes, in the course's language, above the students, who always have its id.
        if not ids and (("lms" in columns and not found) or (not name and _CANVAS_NOTES & set(map(header_key, row)))):
            continue
        if found and _is_footer(row, columns, len(table.rows)):
            skipped.append(number)
            continue
        identifier = next(iter(ids.values()), "")
        if re.fullmatch(r"\d[.,]\d+E\+\d+", identifier):
            raise InputError(f"row {number}: a spreadsheet has rounded the id to {identifier}; export the roster again")
        if max(len(identifier), len(name)) > LONGEST_NAME or "\n" in identifier:
            raise InputError(f"row {number}: the id or name runs on; look for a stray quotation mark there")
        if any(cell and not header for header, cell in zip(table.headers, row, strict=True)) and _is_shifted(
            table, row, columns
        ):
            raise InputError(
                f"row {number} has more cells than there are headers; put quotes round a name that holds a comma"
            )
        found.append((number, Student(identifier, name, ids)))
    return found, skipped


def _is_shifted(table: Table, row: list[str], columns: dict[str, int]) -> bool:
    """Whether an unquoted comma may have pushed this row's id into the wrong column."""
    last = max(index for index, header in enumerate(table.headers) if header)
    ids_after_name = any(columns.get(kind, -1) > columns.get("name", len(row)) for kind in ("number", "login", "email"))
    return bool(table.separator) and any(row[last + 1 :]) and ids_after_name


def _is_footer(row: list[str], columns: dict[str, int], rows: int) -> bool:
    """A closing line such as `Total: 6 students`. Sum, Count and Page are names too, but come with an id."""
    cells = [cell for cell in row if cell]
    if len(columns) < 2 or len(cells) > 2 or not _FOOTER.fullmatch(cells[0]):
        return False
    if len(cells) == 1:
        return True
    is_count = cells[1].isdecimal() and not cells[1].startswith("0") and int(cells[1][:9]) < rows
    is_date = not cells[1].isdecimal() and bool(read_times(cells[1:])[0].readings)
    return is_count or is_date or bool(re.fullmatch(_HEAD_COUNT, cells[1], re.IGNORECASE))


def _from_addresses(table: Table) -> list[tuple[int, Student]]:
    found = []
    for number, row in table.rows:
        for name, address in getaddresses([each for cell in row for each in cell.split(";") if each.strip()]):
            if _EMAIL.fullmatch(address):
                found.append((number, Student(address, name, {"email": address})))
            elif found or "@" in address or any("@" in cell for cell in row):
                raise InputError(
                    f"row {number}: `{address}` is not an e-mail address; correct it, or add a row of headers"
                )
    if table.rows and not found:
        raise InputError(
            f"no header is one that is known (row {table.rows[0][0]} has"
            f" {listing(filter(None, table.rows[0][1]), 6)[:200]}); head the columns `Student ID`, `Name` and `Email`,"
            " or list e-mail addresses alone"
        )
    return found
