"""Marking one student: which attempt counts, lateness, and the instructor's last word."""

import math
from collections.abc import Mapping, Sequence
from datetime import timedelta

from flint import fmpq

from hwgen.course.marking_settings import Marking, penalty_of
from hwgen.course.record import Record, StudentRecord
from hwgen.exact.formula import ONE, ZERO
from hwgen.grading.judge import Judge, Typed
from hwgen.grading.marks import Graded, Mark
from hwgen.notation.numbers import number_text
from hwgen.submissions.attempts import Attempt, Override


class StudentGrader:
    def __init__(self, record: Record, student: StudentRecord, marking: Marking) -> None:
        self.student, self.marking = student, marking
        self.judges = [
            Judge(problem, issued, marking)
            for problem, issued in zip(record.problems, student["problems"], strict=True)
        ]

    def grade(self, attempts: Sequence[Attempt], overrides: Mapping[str, Override]) -> Graded:
        filled = in_time_order([a for a in attempts if not a.is_empty], self.marking)
        if self.marking.attempts == "first":
            filled.reverse()
        elif self.marking.attempts == "best" and len(filled) > 1:
            filled.sort(key=lambda attempt: sum((mark.score for mark in self._marks([attempt])), ZERO))
        marks = self._marks(filled)
        for mark in marks:
            if override := overrides.get(mark.label):
                if override.score is not None:
                    mark.score, mark.overridden = fmpq(override.score), True
                    mark.explanation += " The instructor set this mark."
                mark.explanation = f"{mark.explanation} {override.comment}".strip()
        return Graded(self.student["id"], marks, bool(filled) or any(mark.overridden for mark in marks))

    def _marks(self, attempts: Sequence[Attempt]) -> list[Mark]:
        """Each part from the last of these attempts that asked for it."""
        source = {label: attempt for attempt in attempts for label in attempt.answers}
        marks = []
        for judge in self.judges:
            labels = [part["label"] for part in judge.issued["parts"]]
            marks += judge.marks([self._typed(source.get(label), label) for label in labels])
        for mark in marks:
            if mark.score and self.marking.late_penalty and (penalty := late_penalty(source[mark.label], self.marking)):
                mark.score *= 1 - penalty
                mark.explanation += f" Late, so {number_text(penalty * 100)}% is taken off."
        return marks

    def _typed(self, attempt: Attempt | None, label: str) -> Typed:
        if attempt is None:
            return Typed("")
        return Typed(attempt.answers[label], "point" if label in attempt.stored_numbers else self.marking.decimal_mark)


def in_time_order(attempts: Sequence[Attempt], marking: Marking) -> list[Attempt]:
    """By their times, if all have one and day and month make no difference; else as they were read."""
    as_read = sorted(attempts, key=lambda attempt: attempt.order)
    if len(attempts) < 2:
        return as_read
    timed = [index for index, attempt in enumerate(as_read) if attempt.times]
    first, second = (sorted(timed, key=lambda index: as_read[index].moments(marking)[reading]) for reading in (0, -1))
    moves = dict(zip(timed, first, strict=True)) if first == second else {}
    return [as_read[moves.get(index, index)] for index in range(len(as_read))]


def late_penalty(attempt: Attempt, marking: Marking) -> fmpq:
    """Where day and month are ambiguous, the kinder reading holds."""
    if not marking.due or not marking.late_penalty:
        return ZERO
    share, period = penalty_of(marking.late_penalty)
    if not attempt.times:
        return share if attempt.flagged_late else ZERO
    delay = min(attempt.moments(marking)) - marking.instant(marking.due)
    if delay <= timedelta(0):
        return ZERO
    return min(ONE, share * (math.ceil(delay / timedelta(hours=24 if period == "day" else 1)) if period else 1))
