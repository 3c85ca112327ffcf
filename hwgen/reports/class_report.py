"""report.html: one file that says what to reteach and whom to talk to."""

import base64
import re
import statistics
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from hwgen.course.record import PartRecord, Record, StudentRecord, key_number, key_unit, parts_of
from hwgen.grading.marks import Graded
from hwgen.grading.similar import Lead
from hwgen.grading.statistics import part_statistics, unfair_parts
from hwgen.notation.numbers import number_plain
from hwgen.notation.plain import plain_math
from hwgen.notation.prose import plain_prose
from hwgen.problems.wording import Wording
from hwgen.render.class_key import key_latex
from hwgen.reports.csv_files import score_text
from hwgen.reports.diagram_errors import diagram_errors
from hwgen.reports.review import KINDS, ReviewItem

_BINS = 10


def key_text(part: PartRecord) -> str:
    if "x_unit" in part:
        return f"{plain_math(key_latex(part))} ({key_unit(part).plain})".removesuffix(" ()")
    if "formula" in part or "choices" in part:
        return plain_math(key_latex(part))
    return f"{number_plain(key_number(part))} {key_unit(part).plain}".strip()


def student_details(student: StudentRecord, graded: Graded | None) -> list[dict[str, Any]]:
    """What a row of the report opens to, by problem."""
    marks = iter(graded.marks if graded else ())
    details = []
    for issued in student["problems"]:
        rows = []
        for part in issued["parts"]:
            mark = next(marks, None)
            own = (
                [mark.typed, f"{score_text(mark.score)}/{score_text(mark.points)}", mark.verdict, mark.feedback]
                if mark
                else ["", "", "blank", ""]
            )
            rows.append([part["label"], key_text(part), *own])
        data = ", ".join(f"{name} = {text}" for name, text in issued["parameters"].items())
        details.append({"data": data, "rows": rows})
    return details


class Pack(NamedTuple):
    """The page unpacks a student's figures, and the details of a few students, only when a row is opened."""

    figures: dict[str, bytes]
    details: bytes


@cache
def _environment() -> Environment:
    loader = FileSystemLoader(Path(__file__).parent / "page")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)


def class_summary(record: Record, results: Sequence[Graded], leads: Sequence[Lead]) -> dict[str, Any]:
    """What the report says of the class as a whole."""
    submitted = [graded for graded in results if graded.submitted]
    by_id = {graded.student: graded for graded in submitted}
    shares = [float(graded.score / record.points) if record.points else 0.0 for graded in submitted]
    counts = [0] * _BINS
    for share in shares:
        counts[min(_BINS - 1, int(share * _BINS + 1e-9))] += 1
    wordings = [Wording(variant) for variant in record.variants(record.students[0])]
    parts = [
        {
            "title": record.problems[slot.problem].template.title,
            "asks": plain_prose(re.sub(r", \$[^$]*\$\.$", ".", wordings[slot.problem].general_prompt(slot.part))),
            **found._asdict(),
        }
        for slot, found in zip(record.slots, part_statistics(record, submitted), strict=True)
    ]
    return {
        "title": record.heading.title,
        "points": score_text(record.points),
        "submitted": len(submitted),
        "mean": statistics.fmean(shares) if shares else None,
        "median": statistics.median(shares) if shares else None,
        "counts": counts,
        "missing": [s for s in record.students if s["enrolled"] and s["id"] not in by_id],
        "parts": parts,
        "weakest": [p for p in sorted(parts, key=lambda part: part["success"])[:3] if submitted and p["success"] < 0.8],
        "diagrams": diagram_errors(record, submitted),
        "unfair": unfair_parts(record, submitted),
        "leads": [_lead(record, by_id[lead.student], lead) for lead in leads],
        "names": {student["id"]: student["name"] for student in record.students},
    }


def report_html(
    record: Record,
    results: Sequence[Graded],
    review: Sequence[ReviewItem],
    leads: Sequence[Lead],
    packs: Sequence[Pack],
) -> str:
    by_id = {graded.student: graded for graded in results if graded.submitted}
    pack_of = {student: index for index, pack in enumerate(packs) for student in pack.figures}
    template = _environment().get_template("report.html")
    return template.render(
        **class_summary(record, results, leads),
        review=[
            (names[len(items) != 1], items)
            for kind, names in KINDS.items()
            if (items := [item for item in review if item.kind == kind])
        ],
        students=[
            _row(s, by_id.get(s["id"]), pack_of[s["id"]]) for s in record.students if s["enrolled"] or s["id"] in by_id
        ],
        packs=[base64.b64encode(pack.details).decode() for pack in packs],
        figures={student: base64.b64encode(own).decode() for pack in packs for student, own in pack.figures.items()},
    )


def _row(student: StudentRecord, graded: Graded | None, pack: int) -> dict[str, Any]:
    mistakes = dict.fromkeys(mark.mistake for mark in graded.marks if mark.mistake) if graded else {}
    return {
        "id": student["id"],
        "name": student["name"],
        "score": score_text(graded.score) if graded else "",
        "notes": ", ".join(mistakes) if graded else "sent nothing",
        "pack": pack,
    }


def _lead(record: Record, graded: Graded, lead: Lead) -> dict[str, Any]:
    rows = zip(graded.marks, parts_of(record.by_id[lead.student]), parts_of(record.by_id[lead.matches]), strict=True)
    return lead._asdict() | {
        "rows": [
            (mark.label, mark.typed, key_text(own), key_text(other))
            for mark, own, other in rows
            if mark.label in lead.labels
        ]
    }
