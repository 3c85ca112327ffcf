"""One student's account: which of their attempts and overrides count, and why the others do not."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from flint import fmpq

from hwgen.answers.typed_number import read_number
from hwgen.answers.typed_text import UnreadableError, is_blank
from hwgen.course.marking_settings import Marking
from hwgen.course.record import Record, StudentRecord, parts_of
from hwgen.errors import listing
from hwgen.grading.lateness import late_penalty, possible_penalties
from hwgen.grading.marks import Graded, Mark
from hwgen.notation.numbers import number_text, percent
from hwgen.reports.csv_files import score_text
from hwgen.reports.review import ReviewItem
from hwgen.submissions.attempts import Attempt, comparable
from hwgen.submissions.history import Entry, History
from hwgen.submissions.ledger import Ledger, Override
from hwgen.submissions.site_work import all_entries, all_overrides
from hwgen.tables.zones import is_zone

_POLICIES = {
    "last": "the later attempt counts",
    "first": 'with attempts = "first", the earlier attempt counts',
    "best": 'with attempts = "best", the better attempt counts',
}
_NEAR, _MOST_CONFLICTS_SINGLY = 0.01, 2


@dataclass
class Account:
    """All that the ledger holds of one student, and the marks that it leads to."""

    student: StudentRecord
    marking: Marking
    entries: list[Entry]
    """In the order that they were read, those that have ended too."""
    overrides: list[Override]
    """Likewise."""
    file_names: Sequence[str]
    has_empty_row: bool = False
    keys_printed_in: int = 0
    """The first run whose feedback showed the student their keys, if any has."""
    graded: Graded | None = field(default=None, init=False)

    @property
    def id(self) -> str:
        return self.student["id"]

    @cached_property
    def candidates(self) -> list[Entry]:
        """The attempts at the student's present sheet. A mark's `attempt` is an index into these."""
        return [e for e in self.entries if not (e.ended or e.attempt.held) and e.attempt.sheet == self.student["sheet"]]

    @cached_property
    def overrides_in_force(self) -> dict[str, Override]:
        """By label. A later comment leaves an earlier score."""
        found: dict[str, Override] = {}
        for override in self.overrides:
            if not override.ended and override.sheet == self.student["sheet"]:
                earlier = found.get(override.label)
                if earlier and override.score is None:
                    override = earlier.model_copy(update={"comment": override.comment})
                found[override.label] = override
        return found

    @property
    def has_work(self) -> bool:
        return bool(self.candidates or self.overrides_in_force or self.has_empty_row)

    @property
    def marks(self) -> list[Mark]:
        return self.graded.marks if self.graded else []

    def entry_of(self, mark: Mark) -> Entry | None:
        return None if mark.attempt is None else self.candidates[mark.attempt]

    def counted(self, entry: Entry) -> list[str]:
        """The labels whose mark comes from this attempt."""
        return [mark.label for mark in self.marks if self._comes_from(mark, entry) and not is_blank(mark.typed)]

    def _comes_from(self, mark: Mark, entry: Entry) -> bool:
        return self.entry_of(mark) is entry or any(self.candidates[index] is entry for index in mark.mended)

    def displaced(self, entry: Entry) -> dict[Entry | None, list[Mark]]:
        """The parts for which another attempt counts and that makes a difference, by that attempt."""
        found: dict[Entry | None, list[Mark]] = defaultdict(list)
        if entry.attempt.online:  # Trying again is what a site is for.
            return found
        answers = {label: comparable(text) for label, text in entry.attempt.by_part.items() if not is_blank(text)}
        for mark in self.marks:
            winner = self.entry_of(mark)
            if mark.label in answers and not self._comes_from(mark, entry):
                is_same = answers[mark.label] == comparable(mark.typed)
                if not is_same or mark.penalty != late_penalty(entry.attempt, self.marking):
                    found[winner].append(mark)
        return found

    def why_displaced(self, entry: Entry, winner: Entry | None) -> str:
        if winner is None or (entry.attempt.unfinished and not winner.attempt.unfinished):
            return "it is unfinished, and a finished attempt counts"
        if winner.attempt.online:
            return "a try online earned at least as much"
        if entry.attempt.shares_upload_with(winner.attempt):
            return f"{winner.source} came with it, and seems the later"
        which = "another version of it" if winner.source == entry.source else winner.source
        return f"{_POLICIES[self.marking.attempts]}, which is {which}"

    def review_items(self) -> Iterator[ReviewItem]:
        for mark in self.marks:
            if mark.verdict == "unreadable" and not mark.overridden and (entry := self.entry_of(mark)):
                yield ReviewItem("answer", entry.source, mark.explanation, self.id, mark.label, mark.typed)
        for entry in self.entries:
            if entry in self.candidates:
                yield from self._displacements(entry)
                yield from self._doubts(entry)
            elif entry.attempt.held and not entry.ended and entry.attempt.sheet == self.student["sheet"]:
                yield self._held(entry)
            elif not entry.ended:
                yield self._on_former_sheet(entry)
            elif item := self._withdrawal(entry):
                yield item
        yield from self._override_items()

    def _displacements(self, entry: Entry) -> Iterator[ReviewItem]:
        for winner, marks in self.displaced(entry).items() if len(self.candidates) > 1 else ():
            marks = [mark for mark in marks if not mark.overridden]
            about = (entry.key, winner and winner.key)
            if winner and entry.attempt.shares_upload_with(winner.attempt):
                if len(marks) > _MOST_CONFLICTS_SINGLY:
                    labels = [mark.label for mark in marks]
                    issue = (
                        f"two worksheets that came together disagree in {listing(labels)}:"
                        f" {self.why_displaced(entry, winner)}"
                    )
                    yield ReviewItem(
                        "doubt", entry.source, issue, self.id, "", _answers_text(entry.attempt, labels), about
                    )
                    continue
                for mark in marks:
                    issue = (
                        f"two worksheets that came together disagree: this one counts, as it seems the later, but"
                        f" {entry.source} has `{entry.attempt.by_part[mark.label][:80]}`"
                    )
                    yield ReviewItem("doubt", winner.source, issue, self.id, mark.label, mark.typed, about)
            elif marks:
                issue = f"set aside for {listing(mark.label for mark in marks)}: {self.why_displaced(entry, winner)}"
                if (
                    winner
                    and not winner.attempt.times
                    and (penalty := late_penalty(entry.attempt, self.marking)) > marks[0].penalty
                ):
                    issue += (
                        f"; that has no time, so the {percent(penalty)} that this one lost for lateness is"
                        " not taken off"
                    )
                if counted := self.counted(entry):
                    issue += f"; it still counts for {listing(counted)}"
                answers = _answers_text(entry.attempt, [mark.label for mark in marks])
                yield ReviewItem("set-aside", entry.source, issue, self.id, "", answers, about)

    def _doubts(self, entry: Entry) -> Iterator[ReviewItem]:
        attempt, issues = entry.attempt, {}
        if not self.counted(entry):
            return
        if entry.missing_from:
            is_gone = entry.missing_from.reading.gone_from_among is not None
            where = (
                "this file has left its folder" if is_gone else f"{entry.missing_from.name} no longer has their answers"
            )
            issues["missing"] = (
                f"{where}, but the student keeps this work; to withdraw it, --forget the file that gave it,"
                " and then give"
                " any newer one again"
            )
        if attempt.unfinished:
            issues["unfinished"] = "this attempt was never finished, and counts only because there is no finished one"
        penalties = possible_penalties(attempt, self.marking)
        if len(penalties) > 1 and not attempt.times:
            issues["late"] = (
                "it is marked LATE, with no time; it is taken to be within their extension, and loses nothing"
            )
        elif len(penalties) > 1 and is_zone(attempt.zone):
            issues["zone"] = (
                f"`{attempt.time_text}` may be in several time zones, so it loses {percent(penalties[0])} for lateness"
                f' and not {percent(penalties[-1])}; set a timezone such as "America/Chicago" in the'
                " assignment, or write"
                " the offset in the file"
            )
        if 0 < self.keys_printed_in < entry.run and not any(each.successor is entry for each in self.entries):
            issues["key"] = (
                f"it was read after run {self.keys_printed_in} made feedback with the student's keys; it counts, so if"
                " they had that feedback, --forget it or give overrides"
            )
        if self._fits_former_sheet(attempt):
            issues["former"] = (
                "its answers fit the student's earlier worksheet better than the present one, by which they are marked;"
                " ask which they used"
            )
        for name, issue in issues.items():
            yield ReviewItem("doubt", entry.source, issue, self.id, about=(entry.key, name))

    def _fits_former_sheet(self, attempt: Attempt) -> bool:
        """A table does not say which sheet it answers, and may have been filled in before a redraw."""
        if attempt.is_worksheet or attempt.online or "former_sheets" not in self.student:
            return False
        present = _right_answers(
            attempt, {p["label"]: p["value"] for p in parts_of(self.student) if p["value"] is not None}
        )
        return any(_right_answers(attempt, sheet["keys"]) > present for sheet in self.student["former_sheets"])

    def _held(self, entry: Entry) -> ReviewItem:
        issue = f"not graded: {entry.attempt.held}; count it on the student's page of the site, or give marks yourself"
        answers = _answers_text(entry.attempt, list(entry.attempt.by_part))
        return ReviewItem("not-graded", entry.source, issue, self.id, "", answers, (entry.key, "held"))

    def _on_former_sheet(self, entry: Entry) -> ReviewItem:
        issue = "not graded: it answers a worksheet that has since been redrawn or replaced"
        for sheet in self.student.get("former_sheets", ()):
            if sheet["sheet"] == entry.attempt.sheet and sheet["keys"]:
                issue += (
                    f", where {_right_answers(entry.attempt, sheet['keys'])} of {len(sheet['keys'])} numbers were right"
                )
        issue += "; ask for answers to the new one, or give marks with --overrides"
        is_settled = any(each.run > entry.run for each in self.candidates) or bool(self.overrides_in_force)
        answers = _answers_text(entry.attempt, list(entry.attempt.by_part))
        return ReviewItem("not-graded", entry.source, issue, self.id, "", answers, (entry.key,), is_settled)

    def _withdrawal(self, entry: Entry) -> ReviewItem | None:
        """Work that a later version of its file has taken away. What was forgotten on request needs no notice."""
        replacement = entry.successor and entry.successor.attempt
        is_extended = (
            replacement and replacement.student == self.id and set(entry.attempt.content) <= set(replacement.content)
        )
        if entry.version.reading.forgotten or is_extended:
            return None
        answers = _answers_text(entry.attempt, list(entry.attempt.by_part))
        return ReviewItem(
            "set-aside", entry.source, f"an attempt was {entry.ended}", self.id, "", answers, (entry.key, "ended"), True
        )

    def _override_items(self) -> Iterator[ReviewItem]:
        marks = {mark.label: mark for mark in self.marks}
        former = {each.label: each for each in self.overrides if not each.ended and each.sheet != self.student["sheet"]}
        for label, override in former.items():
            if label not in self.overrides_in_force and override.score is not None:
                issue = (
                    f"your override of {number_text(fmpq(override.score))} does not count, since it was for a worksheet"
                    " that has been redrawn or replaced; give it again here if it still holds"
                )
                typed = marks[label].typed if label in marks else ""
                yield ReviewItem(
                    "not-graded",
                    self.file_names[override.file],
                    issue,
                    self.id,
                    label,
                    typed,
                    (override.run, override.sheet),
                )
        for label, override in self.overrides_in_force.items():
            if override.score is not None and (issue := _override_doubt(override, marks[label])):
                yield ReviewItem(
                    "doubt", self.file_names[override.file], issue, self.id, label, marks[label].typed, (issue,)
                )


def _override_doubt(override: Override, mark: Mark) -> str:
    score = fmpq(override.score or 0)
    given = f"your override of {number_text(score)}"
    if score > mark.points:
        return f"{given} is more than the part is now worth, so it counts as {score_text(mark.points)}"
    if override.points and fmpq(override.points) != mark.points:
        return (
            f"{given} was out of {number_text(fmpq(override.points))}, and stands although the part is now worth"
            f" {score_text(mark.points)}"
        )
    if override.answer is not None and comparable(override.answer) != comparable(mark.typed):
        now = "the box is now empty" if is_blank(mark.typed) else f"the answer is now `{mark.typed[:80]}`"
        was = "an empty box" if is_blank(override.answer) else f"the answer `{override.answer[:80]}`"
        return (
            f"{given} was for {was}, and stands although {now}, which would earn"
            f" {score_text(mark.earned)}; give a new score here, or `withdraw`"
        )
    if override.earned and mark.earned > max(score, fmpq(override.earned)):
        return (
            f"{given} stands although the answer would now earn {score_text(mark.earned)}; give a new score here,"
            " or `withdraw`"
        )
    return ""


def _answers_text(attempt: Attempt, labels: Sequence[str]) -> str:
    answers = attempt.by_part
    return "; ".join(f"{label}: {answers[label][:80]}" for label in labels if not is_blank(answers[label]))


def _right_answers(attempt: Attempt, keys: dict[str, float]) -> int:
    """A rough count, which takes no notice of units: it only ever prompts the instructor to look."""
    count = 0
    for label in keys.keys() & attempt.answers.keys():
        try:
            value = float(read_number(attempt.answers[label], None).value)
        except (UnreadableError, OverflowError):
            continue
        count += abs(value - keys[label]) <= _NEAR * abs(keys[label])
    return count


def accounts_of(record: Record, ledger: Ledger, history: History) -> list[Account]:
    """For each student in the record."""
    marking, overrides = ledger.marking_in_force(record), defaultdict(list)
    entries, (given, names) = all_entries(ledger, history, marking), all_overrides(ledger)
    for override in given:
        overrides[override.student].append(override)
    listed = {
        (row.student, row.sheet)
        for version in history.latest.values()
        for row in version.reading.attempts
        if row.is_empty
    }
    return [
        Account(
            student,
            marking,
            entries.get(student["id"], []),
            overrides[student["id"]],
            names,
            (student["id"], student["sheet"]) in listed,
            ledger.keys_printed.get(student["sheet"], 0),
        )
        for student in record.students
    ]
