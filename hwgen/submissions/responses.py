"""A table of responses, wide or long, as attempts."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from hwgen.course.directory import Directory
from hwgen.course.record import Record, StudentRecord, units_of
from hwgen.course.roster import is_not_a_student
from hwgen.errors import InputError
from hwgen.notation.typed_text import LONGEST_ANSWER, UnreadableError, is_blank
from hwgen.notation.typed_units import typed_unit
from hwgen.submissions.answer_columns import ColumnChoices, Columns, label_in, match_columns
from hwgen.submissions.attempts import Attempt, ReviewItem
from hwgen.tables.identity import has_ids, identity_columns, ids_in, name_in
from hwgen.tables.reading import Table
from hwgen.tables.timestamps import read_times
from hwgen.tables.workbooks import StoredNumber

AMBIGUOUS_DATES = "day and month are ambiguous"


@dataclass
class Intake:
    """What one file has yielded."""

    attempts: list[Attempt] = field(default_factory=list)
    queries: list[ReviewItem] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


def kept(answer: str) -> str:
    """Enough of an answer to show that it is too long."""
    return answer if len(answer) <= 2 * LONGEST_ANSWER else answer[: 2 * LONGEST_ANSWER] + "…"


class ResponseReader:
    def __init__(self, record: Record, directory: Directory, choices: ColumnChoices, source: str) -> None:
        self.record, self.directory, self.choices, self.source = record, directory, choices, source
        self.intake = Intake()

    def read(self, table: Table, may_submit: Callable[[StudentRecord], bool] = lambda student: True) -> Intake:
        columns = match_columns(table.headers, self.record.labels, self.choices)
        who = identity_columns(table) | ({"number": columns.roles["id"]} if "id" in columns.roles else {})
        if not has_ids(who):
            raise InputError(
                "no column identifies the students; head one `student_id` or `Email`, or name it with --columns"
                " HEADER=id"
            )
        is_long = not columns.parts and {"part", "answer"} <= columns.roles.keys()
        self._report_columns(table, columns, is_long)
        rows = list(zip(table.rows, self._times(table, columns), strict=True))
        if "attempt" in columns.roles:
            rows.sort(key=lambda item: item[0][1][columns.roles["attempt"]].zfill(9))
        units = {label: self._header_unit(table.headers[index], label) for label, index in columns.parts.items()}
        open_attempts: dict[tuple[str, ...], Attempt] = {}
        for (number, row), times in rows:
            place, ids = f"{self.source}, row {number}", ids_in(row, who)
            try:
                student = self.directory.find(ids)
                if not may_submit(student):
                    raise InputError("it was uploaded by another student; find out whose work it is")
                if table.separator and any(row[max(i for i, header in enumerate(table.headers) if header) + 1 :]):
                    raise InputError(
                        "it has more cells than there are headers, perhaps from a decimal comma; put quotes round that"
                        " answer"
                    )
                answers = (
                    self._long_answer(row, columns)
                    if is_long
                    else {label: row[i] for label, i in columns.parts.items()}
                )
            except InputError as error:
                if not is_not_a_student(name_in(row, who), ids) and (
                    ids or is_long or any(row[i] for i in columns.parts.values())
                ):
                    self.intake.queries.append(ReviewItem(place, str(error), next(iter(ids.values()), "")))
                continue
            key = (student["id"], str(times), row[columns.roles["attempt"]] if "attempt" in columns.roles else "")
            attempt = open_attempts.get(key)
            if answers and (attempt is None or not is_long or answers.keys() & attempt.answers.keys()):
                attempt = open_attempts[key] = Attempt(
                    student=student["id"], sheet=student["sheet"], source=place, answers={}, times=times
                )
                self.intake.attempts.append(attempt)
            for label, cell in answers.items():
                assert attempt is not None
                bare = units.get(label) and not is_blank(cell) and re.fullmatch(r"[-+−\d.,eE ]+", cell)
                attempt.answers[label] = f"{cell} {units[label]}" if bare else kept(str(cell))
                attempt.stored_numbers += [label] * isinstance(cell, StoredNumber)
        return self.intake

    def _long_answer(self, row: Sequence[str], columns: Columns) -> dict[str, str]:
        text = row[columns.roles["part"]]
        if len(text.strip("()")) == 1 and "problem" in columns.roles:
            text = row[columns.roles["problem"]] + text
        if (label := label_in(text)) not in self.record.labels:
            raise InputError(f"`{text}` is not a part of this assignment; use labels such as {self.record.labels[0]}")
        return {label or "": row[columns.roles["answer"]]}

    def _header_unit(self, header: str, label: str) -> str:
        """The unit that a form asked for, where it is not the worksheet's."""
        bracketed = re.search(r"[\[(](?:in )?([^\[\]()]+)[\])]\W*$", header)
        asked = units_of(self.record.students[0])[label]
        try:
            unit = typed_unit(bracketed[1]) if bracketed and bracketed[1].lower() != label[-1] else None
        except UnreadableError:
            return ""
        return unit.name if unit and unit.dimension == asked.dimension and unit.factor != asked.factor else ""

    def _report_columns(self, table: Table, columns: Columns, is_long: bool) -> None:
        unused = (
            {}
            if is_long
            else {columns.roles[role]: "it names no part" for role in ("part", "answer") if role in columns.roles}
        )
        for index, why in sorted((columns.unmatched | unused).items()):
            if any(row[index] for _, row in table.rows) and (table.headers[index] or not table.separator):
                header = table.headers[index][:100] or f"number {index + 1}"
                self.intake.queries.append(
                    ReviewItem(
                        self.source,
                        f"unmatched column `{header}`: {why}; settle it with --columns"
                        f' "{header}={self.record.labels[0]}", or =ignore',
                    )
                )
        if not columns.parts and not is_long and not self.intake.queries:
            raise InputError(
                f"no column holds answers; head them with the labels of the parts, such as {self.record.labels[0]}"
            )

    def _times(self, table: Table, columns: Columns) -> list[list[datetime]]:
        if "time" not in columns.roles:
            return [[] for _ in table.rows]
        cells = [row[columns.roles["time"]] for _, row in table.rows]
        times = read_times(cells)
        for wanted, issue in (
            (
                2,
                (
                    f'{AMBIGUOUS_DATES} in `{{}}`; set date_order = "day-first" or "month-first" in the assignment, and'
                    " regrade with --assignment"
                ),
            ),
            (
                0,
                (
                    "the time `{}` cannot be read, so such attempts count in the order of the file, and never as late;"
                    " write it as 2027-01-15 17:00"
                ),
            ),
        ):
            odd = [
                (number, cell)
                for (number, _), cell, each in zip(table.rows, cells, times, strict=True)
                if len(each) == wanted and not is_blank(cell)
            ]
            self.intake.queries += [
                ReviewItem(f"{self.source}, row {number}", issue.format(cell[:60])) for number, cell in odd[:1]
            ]
        return times
