"""The state of each answer box: what stands in it, and what it has earned."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime

from hwgen.grading.marks import Mark
from hwgen.grading.student import SET_BY_INSTRUCTOR
from hwgen.web.classwork.answering import Boxes, Outcome, standing_boxes, tries_left, why_fixed
from hwgen.web.classwork.work import Work
from hwgen.web.display.problems import Display

_KEPT = "It keeps this score, although you have since changed the answer that it followed from."
_MOST_REMEMBERED = 2000
_drawn: dict[bytes, str] = {}
_HEADLINES = {
    "correct": "Correct",
    "carried": "Follow-through",
    "wrong": "Not right",
    "unreadable": "Waiting for your instructor",
    "blank": "No answer",
}


@dataclass
class PartState:
    """What is shown in and under one part's boxes."""

    values: Boxes = field(default_factory=dict)
    mark: Mark | None = None
    """That of the answer which stands."""
    best: Mark | None = None
    tries_left: int | None = None
    is_fixed: bool = False
    is_unsent: bool = False
    refusal: str = ""
    status: str = ""
    """In place of a mark."""

    @property
    def tone(self) -> str:
        if self.mark is None:
            return ""
        if self.mark.verdict in ("correct", "carried"):
            return "right"
        return "partly" if self.mark.score or self.mark.verdict != "wrong" else "wrong"

    @property
    def headline(self) -> str:
        assert self.mark
        return "Partly right" if self.mark.verdict == "wrong" and self.mark.score else _HEADLINES[self.mark.verdict]

    @property
    def explanation(self) -> str:
        assert self.mark
        return self.mark.explanation.removeprefix("Correct.").removeprefix("Not right.").removeprefix("No answer.")

    def verdict_of(self, box: int) -> str:
        """Of one box of a diagram, while that is as it was submitted."""
        return self.mark.diagram.verdicts.get(box, "") if self.mark and self.mark.diagram and not self.is_unsent else ""


def boxes_html(draw: Callable[..., str], problem: Display, states: Mapping[str, PartState]) -> str:
    """A reply is the whole page, though only one problem has changed. So the boxes of the others are remembered."""
    own = [states[part["label"]] for part in problem["parts"]]
    key = hashlib.sha256(
        repr((problem["parts"], own, [each.mark and each.mark.diagram for each in own])).encode()
    ).digest()
    if (html := _drawn.get(key)) is None:
        if len(_drawn) > _MOST_REMEMBERED:
            _drawn.clear()
        html = _drawn[key] = draw(problem, states)
    return html


def part_states(
    work: Work, unsent: Mapping[str, Boxes], now: datetime, outcome: Outcome | None = None
) -> dict[str, PartState]:
    states, shows_marks, has_closed = {}, work.shows_marks(now), work.schedule.has_closed(now)
    for slot in work.record.slots:
        label, best, tries = slot.label, work.mark_of(slot.label), work.tries(slot.label, with_held=True)
        state = PartState(unsent.get(label) or standing_boxes(work, label), is_unsent=label in unsent)
        state.refusal = outcome.refused.get(label, "") if outcome else ""
        state.is_fixed = has_closed or bool(why_fixed(work, slot.problem, slot.position, now))
        if shows_marks and best and (best.verdict != "blank" or best.overridden):
            state.mark, state.best = best.latest or best, best
            if best.overridden:
                state.mark = replace(best, mistake="", explanation=best.explanation.partition(SET_BY_INSTRUCTOR)[2])
            elif best.score > state.mark.score and best.typed == state.mark.typed:
                state.mark = replace(best, explanation=f"{best.explanation} {_KEPT}")
        if shows_marks and not has_closed and not work.sheet.key_shown:
            state.tries_left = tries_left(work, slot.problem, slot.position)
        if tries and tries[-1].held:
            state.status = f"Your last answer waits for your instructor, since {tries[-1].held}."
            state.status = state.status.replace("to the student", "to you")
        elif tries and not shows_marks:
            state.status = "Submitted. You can change it until it is due."
        states[label] = state
    return states
