"""report.html: one file that says what to reteach and whom to talk to."""

import base64
import gzip
import json
import re
import statistics
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from hwgen.course.attempts import Query
from hwgen.course.record import PartRecord, Record, StudentRecord, key_number, parts_of
from hwgen.figures.svg import figure_svg
from hwgen.grading.marks import Graded
from hwgen.grading.similar import Lead
from hwgen.grading.statistics import part_statistics, unfair_parts
from hwgen.notation.numbers import number_plain
from hwgen.notation.plain import plain_math
from hwgen.notation.prose import plain_prose
from hwgen.notation.units import parse_unit
from hwgen.problems.variant import Variant
from hwgen.problems.wording import Wording
from hwgen.render.class_key import key_latex
from hwgen.reports.tables import score_text

_BINS = 10


def key_text(part: PartRecord) -> str:
    if "formula" in part:
        return plain_math(key_latex(part))
    return f"{number_plain(key_number(part))} {parse_unit(part['unit'] or '').plain}".strip()


def student_details(
    student: StudentRecord, variants: Sequence[Variant], graded: Graded | None
) -> list[dict[str, Any]]:
    """What a row of the report opens to, by problem."""
    marks = iter(graded.marks if graded else ())
    details = []
    for variant, issued in zip(variants, student["problems"], strict=True):
        rows = []
        for part in issued["parts"]:
            mark = next(marks, None)
            own = (
                [
                    mark.typed,
                    f"{score_text(mark.score)}/{score_text(mark.points)}",
                    mark.verdict,
                    mark.feedback,
                ]
                if mark
                else ["", "", "blank", ""]
            )
            rows.append([part["label"], key_text(part), *own])
        data = ", ".join(f"{name} = {text}" for name, text in issued["parameters"].items())
        details.append({"figure": figure_svg(Wording(variant).figure()), "data": data, "rows": rows})
    return details


def packed(details: dict[str, Any]) -> str:
    """The page unpacks a few students at a time, when one of them is opened."""
    return base64.b64encode(gzip.compress(json.dumps(details).encode(), 3, mtime=0)).decode()


@cache
def _environment() -> Environment:
    loader = FileSystemLoader(Path(__file__).parent / "page")
    return Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )


def report_html(
    record: Record,
    results: Sequence[Graded],
    queries: Sequence[Query],
    leads: Sequence[Lead],
    packs: Sequence[tuple[list[str], str]],
) -> str:
    """`packs` pairs the ids of some students with their `packed` details."""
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
            "asks": plain_prose(
                re.sub(r", \$[^$]*\$\.$", ".", wordings[slot.problem].general_prompt(slot.part))
            ),
            **found._asdict(),
        }
        for slot, found in zip(record.slots, part_statistics(record, submitted), strict=True)
    ]
    pack_of = {student: index for index, (students, _) in enumerate(packs) for student in students}
    return (
        _environment()
        .get_template("report.html")
        .render(
            title=record.heading.title,
            points=score_text(record.points),
            submitted=len(submitted),
            mean=statistics.fmean(shares) if shares else None,
            median=statistics.median(shares) if shares else None,
            counts=counts,
            answers=[query for query in queries if query.label],
            files=[query for query in queries if not query.label],
            missing=[s for s in record.students if s["enrolled"] and s["id"] not in by_id],
            parts=parts,
            weakest=[
                part
                for part in sorted(parts, key=lambda part: part["success"])[:3]
                if submitted and part["success"] < 0.8
            ],
            unfair=unfair_parts(record, submitted),
            leads=[_lead(record, by_id[lead.student], lead) for lead in leads],
            names={student["id"]: student["name"] for student in record.students},
            students=[
                _row(s, by_id.get(s["id"]), pack_of[s["id"]])
                for s in record.students
                if s["enrolled"] or s["id"] in by_id
            ],
            packs=[pack for _, pack in packs],
        )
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
    rows = zip(
        graded.marks, parts_of(record.by_id[lead.student]), parts_of(record.by_id[lead.matches]), strict=True
    )
    return lead._asdict() | {
        "rows": [
            (mark.label, mark.typed, key_text(own), key_text(other))
            for mark, own, other in rows
            if mark.label in lead.labels
        ]
    }
