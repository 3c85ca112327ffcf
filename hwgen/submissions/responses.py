"""A table of responses, wide or long, as attempts."""

import html
import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from hwgen.answers.typed_text import UnreadableError, is_blank
from hwgen.answers.typed_units import typed_unit
from hwgen.course.directory import Directory
from hwgen.course.record import Record, StudentRecord, units_of
from hwgen.course.roster import is_not_a_student
from hwgen.errors import InputError, listing
from hwgen.notation.units import NO_UNIT
from hwgen.submissions.answer_columns import (
    ColumnChoices,
    Columns,
    box_in,
    has_numbered_word,
    label_in,
    match_columns,
    why_no_box,
)
from hwgen.submissions.attempts import Attempt, kept
from hwgen.submissions.ledger import Intake, Remark
from hwgen.submissions.unknown_headers import id_columns, idle_columns, time_columns
from hwgen.tables.identity import has_ids, header_key, identity_columns, ids_in, name_in
from hwgen.tables.reading import Table
from hwgen.tables.timestamps import Time, read_times
from hwgen.tables.workbooks import FailedCell, StoredNumber

_UNFINISHED = set(
    """inprogress overdue neversubmitted abandoned notsubmitted notstarted incomplete unfinished draft inbearbeitung
    uberfallig nieabgegeben encours enretard jamaisenvoye encurso enprogreso atrasado nuncapresentado""".split()
)
_FAILED_CELL = "the workbook holds an error or a formula without a value in this cell; type what was meant as text"
_GRADEBOOK_HEADER = re.compile(r"SIS Login ID|End-of-Line Indicator|.*\[Total Pts.*|Maximum Grade|Last downloaded .*")


class NoAnswersError(InputError):
    """A table that has students but plainly no answers, such as a roster."""


def with_time(attempt: Attempt, text: str, time: Time) -> Attempt:
    attempt.times, attempt.zone = time
    is_sure = len(time.readings) == 1 and not time.zone
    attempt.time_text = "" if is_sure or is_blank(text) else text[:80]
    return attempt


class ResponseReader:
    """Reads one table."""

    def __init__(self, record: Record, directory: Directory, choices: ColumnChoices) -> None:
        self.record, self.directory, self.choices = record, directory, choices
        self.intake = Intake()
        self._numbers: set[str] = set()

    def read(self, table: Table, check_uploader: Callable[[StudentRecord], None]) -> Intake:
        self.table = table = self._by_question_text(table)
        self.columns, self.who = self._find_columns()
        self.is_long = not self.columns.parts and {"part", "answer"} <= self.columns.roles.keys()
        self._report_columns()
        if not self.columns.parts and not self.is_long:
            return self.intake
        self.units = {label: self._header_unit(table.headers[i], label) for label, i in self.columns.parts.items()}
        rows = list(zip(table.rows, read_times([self._cell(row, "time") for _, row in table.rows]), strict=True))
        rows.sort(key=lambda item: self._cell(item[0][1], "attempt").zfill(9))
        open_attempts: dict[tuple[str, ...], Attempt] = {}
        for (number, row), time in rows:
            place, ids = f"row {number}", ids_in(row, self.who)
            student, answers = self._student_and_answers(place, row, ids, check_uploader)
            key = (student["id"] if student else str(ids), self._cell(row, "time"), self._cell(row, "attempt"))
            attempt = open_attempts.get(key)
            if answers and (attempt is None or not self.is_long or answers.keys() & attempt.answers.keys()):
                attempt = open_attempts[key] = self._attempt(student, place, row, time)
                self.intake.attempts.append(attempt)
            for label, cell in answers.items():
                assert attempt is not None
                self._enter(attempt, label, cell)
        return self.intake

    def _cell(self, row: Sequence[str], role: str) -> str:
        return row[self.columns.roles[role]] if role in self.columns.roles else ""

    def _student_and_answers(
        self, place: str, row: list[str], ids: dict[str, str], check_uploader: Callable[[StudentRecord], None]
    ) -> tuple[StudentRecord | None, dict[str, str]]:
        """A row under an unknown id keeps its answers, by which it is known again once the id is corrected."""
        student, answers = None, {}
        try:
            last = max(index for index, header in enumerate(self.table.headers) if header)
            if self.table.separator and any(row[last + 1 :]):
                raise InputError(
                    "it has more cells than there are headers, perhaps from a decimal comma; put quotes round that"
                    " answer"
                )
            wide = {label: row[index] for label, index in self.columns.parts.items()}
            answers = self._long_answer(row) if self.is_long else wide
            student = self.directory.find(ids)
            check_uploader(student)
            if self._is_short(place) and any(answers.values()):
                issue = (
                    "this row has fewer cells than the others; it is graded, but check that none is cut off or shifted"
                )
                self.intake.remarks.append(Remark(place, issue, student["id"]))
            return student, answers
        except InputError as error:
            holds_something = ids or self.is_long or any(row[index] for index in self.columns.parts.values())
            if holds_something and not is_not_a_student(name_in(row, self.who), ids):
                self.intake.remarks.append(Remark(place, str(error), next(iter(ids.values()), "")))
            return None, answers if ids and student is None else {}

    def _is_short(self, place: str) -> bool:
        """Some programs leave out empty cells at the end of a row, but then many rows are short."""
        short = self.table.short_rows
        return 2 * len(short) <= len(self.table.rows) and int(place.removeprefix("row ")) in short

    def _attempt(self, student: StudentRecord | None, place: str, row: Sequence[str], time: Time) -> Attempt:
        written, state = self._cell(row, "time"), header_key(self._cell(row, "state"))
        attempt = Attempt(
            student=student["id"] if student else "",
            sheet=student["sheet"] if student else "",
            place=place,
            answers={},
            serial=self._cell(row, "attempt"),
            # In any language, Moodle gives a dash for the time at which an unfinished attempt ended.
            unfinished=state in _UNFINISHED or (written == "-" and state != "finished"),
        )
        return with_time(attempt, written, time)

    def _enter(self, attempt: Attempt, label: str, cell: str) -> None:
        text = _without_markup(cell)
        is_bare = self.units.get(label) and not is_blank(text) and re.fullmatch(r"[-+−\d.,eE ]+", text)
        attempt.answers[label] = f"{text} {self.units[label]}" if is_bare else kept(text)
        if isinstance(cell, StoredNumber):
            attempt.stored_numbers.append(label)
        elif isinstance(cell, FailedCell):
            attempt.faults[label] = _FAILED_CELL

    def _by_question_text(self, table: Table) -> Table:
        """Where `Question 2` beside `Answer 2` begins with a label in every row, that says which part is answered."""
        keys = [header_key(header) for header in table.headers]
        pairs = [
            (keys.index(question), index)
            for index, key in enumerate(keys)
            if (question := re.sub(r"^(answer|response)(?=\d+$)", "question", key)) != key and question in keys
        ]
        asked = [
            [box_in(_without_markup(row[question]), self.record.box_labels) for question, _ in pairs]
            for _, row in table.rows
        ]
        is_labelled = all(
            set(labels) <= set(self.record.box_labels) and len(set(labels)) == len(pairs) for labels in asked
        )
        if not pairs or not is_labelled or self.choices.named or self.choices.in_order:
            return table
        labels = [label for label in self.record.box_labels if any(label in own for own in asked)]
        others = [index for index in range(len(keys)) if not any(index in pair for pair in pairs)]
        rows = []
        for (number, row), own in zip(table.rows, asked, strict=True):
            answers = {label: row[answer] for label, (_, answer) in zip(own, pairs, strict=True)}
            rows.append((number, [*(answers.get(label, "") for label in labels), *(row[index] for index in others)]))
        return replace(table, headers=[*labels, *(table.headers[index] for index in others)], rows=rows)

    def _find_columns(self) -> tuple[Columns, dict[str, int]]:
        """By header, and by content where headers do not tell."""
        table, labels = self.table, self.record.box_labels
        columns = match_columns(table.headers, labels, self.choices)
        who = identity_columns(table) | ({"number": columns.roles["id"]} if "id" in columns.roles else {})
        spare = [index for index in columns.unmatched if not has_numbered_word(table.headers[index])]
        known_ids = (self.directory.matches(*item) for _, row in table.rows for item in ids_in(row, who).items())
        by_content = {} if "id" in columns.roles or any(known_ids) else id_columns(table, spare, self.directory)
        if by_content:
            who, columns = by_content, match_columns(table.headers, labels, self.choices, any_word=True)
        if not has_ids(who):
            raise InputError(
                "no column identifies the students; head one `student_id` or `Email`, or name it with --columns"
                " HEADER=id"
            )
        times = time_columns(table, spare)
        taken = [f"`{table.headers[index]}` for the students' ids" for index in by_content.values()]
        if times and "time" not in columns.roles:
            columns.roles["time"] = times[0]
            taken.append(f"`{table.headers[times[0]]}` for the time of submission")
        for index in *by_content.values(), *times, *idle_columns(table, spare, self.directory):
            columns.unmatched.pop(index, None)
        if taken and columns.parts:
            self.intake.notices.append(f"going by their content, took {' and '.join(taken)}; --columns changes that")
        return columns, who

    def _long_answer(self, row: Sequence[str]) -> dict[str, str]:
        text, labels = _without_markup(self._cell(row, "part")), self.record.box_labels
        if len(text.strip("()")) == 1:
            text = self._cell(row, "problem") + text
        label = box_in(text, labels)
        if label not in labels and "number" in self.columns.roles:
            label = self._label_by_number(row)
        if label not in labels and label_in(text) in self.record.labels:
            raise InputError(f"`{text[:100]}` is not a box: {why_no_box(text, labels)}")
        if label is None or label not in labels:
            raise InputError(f"`{text[:100]}` is not a part of this assignment; use labels such as {labels[0]}")
        return {label: self._cell(row, "answer")}

    def _label_by_number(self, row: Sequence[str]) -> str | None:
        """Blackboard's long download counts the questions: `Question ID 1`, and so on."""
        names = [f"questionid{number}" for number in range(1, len(self.record.box_labels) + 1)]
        if not self._numbers:
            self._numbers = {header_key(self._cell(each, "number")) for _, each in self.table.rows}
        by_name = dict(zip(names, self.record.box_labels, strict=True)) if self._numbers == set(names) else {}
        return by_name.get(header_key(self._cell(row, "number")))

    def _header_unit(self, header: str, label: str) -> str:
        """The unit that a form asked for, where it is not the worksheet's."""
        bracketed = re.search(r"[\[(](?:in )?([^\[\]()]+)[\])]\W*$", header)
        asked = units_of(self.record.students[0]).get(label, NO_UNIT)
        try:
            unit = typed_unit(bracketed[1]) if bracketed and bracketed[1].lower() != label[-1] else None
        except UnreadableError:
            return ""
        return unit.name if unit and unit.dimension == asked.dimension and unit.factor != asked.factor else ""

    def _report_columns(self) -> None:
        table, columns, first = self.table, self.columns, self.record.box_labels[0]
        unused = {columns.roles[role]: "it names no part" for role in ("part", "answer") if role in columns.roles}
        unmatched = {
            table.headers[index][:100] or f"number {index + 1}": why
            for index, why in sorted((columns.unmatched | ({} if self.is_long else unused)).items())
            if any(row[index] for _, row in table.rows) and (table.headers[index] or not table.separator)
        }
        if columns.parts or self.is_long:
            self.intake.remarks += [
                Remark("", f'unmatched column `{header}`: {why}; settle it with --columns "{header}=PART", or =ignore')
                for header, why in unmatched.items()
            ]
        elif unmatched and not any(map(_GRADEBOOK_HEADER.fullmatch, table.headers)):
            header, why = next(iter(unmatched.items()))
            self.intake.remarks.append(
                Remark(
                    "",
                    f"not graded: unmatched column {listing(f'`{each}`' for each in unmatched)}: {why}; settle each"
                    f' with --columns "{header}=PART", or =ignore',
                )
            )
        else:
            raise NoAnswersError(f"no column holds answers; head them with the labels of the parts, such as {first}")


def _without_markup(cell: str) -> str:
    """Blackboard writes `<Unanswered>` for a blank, and keeps the paragraph that its editor puts round any text."""
    if cell == "<Unanswered>":
        return ""
    if not re.match(r"<(p|div)[ >]", cell):
        return str(cell)
    text = re.sub(r"<sup>(.*?)</sup>", r"^(\1)", cell[:10_000])
    return " ".join(html.unescape(re.sub(r"</?(p|div|span|br|b|i|em|strong)\b[^<>]*>", " ", text)).split())
