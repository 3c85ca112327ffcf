"""The CSV files of a grading."""

import re
from collections.abc import Sequence

from flint import fmpq

from hwgen.course.record import Record
from hwgen.grading.marks import Graded
from hwgen.grading.similar import Lead
from hwgen.notation.numbers import number_text
from hwgen.reports.review import ReviewItem
from hwgen.tables.writing import csv_text

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")


def score_text(score: fmpq) -> str:
    return str(int(score)) if score.q == 1 else number_text(score, 10)


def marks_csv(results: Sequence[Graded]) -> str:
    rows = (
        (
            graded.student,
            m.label,
            _CONTROL_CHARACTERS.sub(" ", m.typed),
            m.verdict,
            m.mistake,
            score_text(m.score),
            score_text(m.points),
            m.feedback,
        )
        for graded in results
        for m in graded.marks
    )
    return csv_text([("student_id", "part", "answer", "verdict", "mistake", "score", "points", "feedback"), *rows])


def scores_csv(record: Record, results: Sequence[Graded]) -> str:
    """Everyone who is enrolled or has marks."""
    scores = {graded.student: score_text(graded.score) for graded in results}
    rows = (
        (s["id"], s["name"], scores.get(s["id"], "0"), score_text(record.points))
        for s in record.students
        if s["enrolled"] or s["id"] in scores
    )
    return csv_text([("student_id", "name", "score", "points"), *rows])


def review_csv(record: Record, items: Sequence[ReviewItem]) -> str:
    """With `score` and `comment` filled in, a copy of this is an overrides file."""
    names = {student["id"]: student["name"] for student in record.students}
    rows = (
        [
            _CONTROL_CHARACTERS.sub(" ", cell)
            for cell in (
                item.student,
                item.label,
                item.answer,
                item.issue,
                item.source,
                names.get(item.student, ""),
                "",
                "",
            )
        ]
        for item in items
    )
    return csv_text([("student_id", "part", "answer", "issue", "source", "name", "score", "comment"), *rows])


def similar_csv(leads: Sequence[Lead]) -> str:
    return csv_text(
        [
            ("student_id", "matches_student_id", "parts"),
            *((lead.student, lead.matches, " ".join(lead.labels)) for lead in leads),
        ]
    )
