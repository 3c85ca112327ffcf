"""The displays of a student's problems, which are made once and kept."""

import json
import zlib
from functools import lru_cache

from django.db import connection

from hwgen.course.record import digest
from hwgen.problems.keys import keys_of
from hwgen.problems.wording import signs_of
from hwgen.render.views import tolerance_words, usual_tolerance
from hwgen.version import __version__
from hwgen.web.classwork.stored import record_without_students
from hwgen.web.display.problems import Display, instructions_html, problem_display, prose_html
from hwgen.web.models import Assignment, DrawnSheet, Sheet
from hwgen.workflows.progress import Progress, silent

_LAYOUT = 1
"""Goes up when a display gains or loses a value."""
_MOST_DRAWN_AHEAD = 2000


@lru_cache(maxsize=256)
def heading_display(heading_text: str) -> Display:
    record = record_without_students(heading_text)
    heading, marking = record.heading, record.heading.marking
    usual = usual_tolerance(marking.tolerances)
    shown = heading.model_dump(mode="json", include={"templates", "convention", "moment_side"})
    return {
        "title": heading.title,
        "instructions_html": instructions_html(heading.instructions),
        "signs_html": prose_html(signs_of(record.problems)),
        "tolerance": tolerance_words(usual),
        "has_other_tolerances": any(each != usual for each in marking.tolerances.values()),
        "decimal_mark": marking.decimal_mark,
        "has_diagram": any(slot.part.is_diagram for slot in record.slots),
        "stamp": digest(_LAYOUT, __version__, shown, marking.tolerances),
    }


def _stamp(sheet: Sheet) -> str:
    return digest(heading_display(sheet.assignment.heading)["stamp"], sheet.record)


def problem_displays(sheet: Sheet) -> list[Display]:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT packed FROM web_drawnsheet WHERE sheet_id = %s AND stamp = %s", [sheet.pk, _stamp(sheet)]
        )
        kept = cursor.fetchone()
    displays: list[Display] = json.loads(zlib.decompress(kept[0] if kept else _draw(sheet)))
    return displays


def _draw(sheet: Sheet) -> bytes:
    record = record_without_students(sheet.assignment.heading)
    displays = [
        problem_display(number, variant, keys_of(variant), record.heading.marking.tolerances)
        for number, variant in enumerate(record.variants(json.loads(sheet.record)), 1)
    ]
    drawn = DrawnSheet(sheet=sheet, stamp=_stamp(sheet), packed=zlib.compress(json.dumps(displays).encode()))
    DrawnSheet.objects.bulk_create(
        [drawn], update_conflicts=True, unique_fields=["sheet"], update_fields=["stamp", "packed"]
    )
    return bytes(drawn.packed)


def draw_sheets(assignment: Assignment, progress: Progress = silent) -> None:
    """Ahead of time, so that a whole class can open them at once. Any others are drawn when they are opened."""
    stamps = dict(DrawnSheet.objects.filter(sheet__assignment=assignment).values_list("sheet", "stamp"))
    sheets = assignment.sheets.filter(student__is_enrolled=True, student__is_test=False).order_by("pk")
    stale = [sheet for sheet in sheets[:_MOST_DRAWN_AHEAD] if stamps.get(sheet.pk) != _stamp(sheet)]
    for done, sheet in enumerate(stale):
        progress("Drawing figures", done, len(stale))
        _draw(sheet)
