"""A student's feedback sheet."""

from collections.abc import Sequence

from hwgen.course.record import PartRecord, Record, Slot, StudentRecord, key_unit, parts_of
from hwgen.grading.marks import Graded, Mark
from hwgen.methods.steps import Topic
from hwgen.notation.printer import with_unit
from hwgen.problems.keys import Key, key_of
from hwgen.render.class_key import key_latex
from hwgen.render.documents import Layouts
from hwgen.render.escaping import breakable, text_latex
from hwgen.render.views import View, heading_view, student_view
from hwgen.reports.csv_files import score_text
from hwgen.reports.diagram_feedback import feedback_view
from hwgen.reports.step_pointers import pointer

_COLOURS = {"correct": "hwgreen", "carried": "hwgreen", "wrong": "hwred", "blank": "hwgrey", "unreadable": "hwgrey"}
_LONGEST_SHOWN = 200


def feedback_body(
    record: Record, student: StudentRecord, graded: Graded, solved: Sequence[View] | None, layouts: Layouts
) -> str:
    """Without `solved`, the sheet holds neither keys nor solutions."""
    pointers = _pointers(graded.marks, solved or [])
    rows = [
        _row(mark, part if solved else None, pointers.get(mark.label, ""))
        | {"diagram": mark.diagram and feedback_view(mark.diagram, _key(record, student, slot), shows_key=bool(solved))}
        for mark, part, slot in zip(graded.marks, parts_of(student), record.slots, strict=True)
    ]
    # Without the due date, which an extension or a later change may have moved.
    heading = heading_view(record.heading) | {"subtitle": text_latex(record.heading.course)}
    return layouts.body(
        "feedback.tex",
        **heading,
        student=student_view(student),
        score=f"{score_text(graded.score)} of {score_text(record.points)}",
        marks=rows,
        problems=solved or [],
    )


def _key(record: Record, student: StudentRecord, slot: Slot) -> Key:
    return key_of(record.variant(student, slot.problem), slot.part)


def _pointers(marks: Sequence[Mark], solved: Sequence[View]) -> dict[str, str]:
    """For each wrong part, a sentence that sends the student to a step of their solution."""
    wrong = {mark.label: mark.mistake for mark in marks if mark.verdict == "wrong"}
    pointers = {}
    for problem in solved:
        earlier: list[tuple[int, Topic]] = []
        for part in problem["parts"]:
            if part["label"] in wrong:
                pointers[part["label"]] = pointer(wrong[part["label"]], part["topics"], earlier, problem["number"])
            earlier += part["topics"]
    return pointers


def _row(mark: Mark, part: PartRecord | None, where: str) -> View:
    def shown(text: str) -> str:
        return breakable(text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + "…")

    explanation = "" if mark.explanation in ("Correct.", "No answer.") else text_latex(mark.explanation[:2000])
    return {
        "label": mark.label,
        "typed": shown(mark.typed),
        "reading": shown(mark.reading),
        "key": with_unit(key_latex(part), key_unit(part)) if part else "",
        "is_formula": bool(part and ("formula" in part or "boxes" in part)),
        "score": f"{score_text(mark.score)} of {score_text(mark.points)}",
        "verdict": mark.verdict,
        "has_credit": bool(mark.score),
        "colour": _COLOURS[mark.verdict],
        "explanation": f"{explanation} {where}".strip(),
    }
