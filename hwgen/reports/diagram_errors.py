"""Where along each diagram the class went wrong."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from hwgen.course.record import Record
from hwgen.grading.marks import Graded
from hwgen.problems.diagram_table import COLUMNS, box_number

_HEADINGS = ("Start", "End", "Shape", "Place of peak", "Peak")


def diagram_errors(record: Record, results: Sequence[Graded]) -> list[dict[str, Any]]:
    """For each diagram that anyone drew: the share of them who lost marks in each box, and their slips."""
    found = []
    for index, slot in enumerate(record.slots):
        drawn = [diagram for graded in results if (diagram := graded.marks[index].diagram)]
        if not drawn:
            continue
        issued = (student["problems"][slot.problem]["parts"][slot.position]["boxes"] for student in record.students)
        names = Counter(tuple(box["stretch"] for box in boxes[:: len(COLUMNS)]) for boxes in issued)
        rows = [
            {
                "stretch": name,
                "shares": [
                    sum(each.verdicts.get(box_number(stretch, holds)) == "wrong" for each in drawn) / len(drawn)
                    for holds in COLUMNS
                ],
            }
            for stretch, name in enumerate(names.most_common(1)[0][0])
        ]
        found.append(
            {
                "label": slot.label,
                "what": f"{slot.part.quantities[0].kind} diagram",
                "drawn": len(drawn),
                "headings": _HEADINGS,
                "rows": rows,
                "slips": Counter(slip for each in drawn for slip in each.slips).most_common(),
            }
        )
    return found
