"""A student's tries and drafts."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from hwgen.answers.typed_text import UnreadableError, is_blank
from hwgen.grading.judge import Judge
from hwgen.grading.marks import Typed
from hwgen.grading.tries import tries_allowed
from hwgen.problems.diagram_table import COLUMNS, part_and_box
from hwgen.submissions.attempts import Attempt, boxes_text, comparable, kept
from hwgen.submissions.site_work import AFTER_CLOSING, AFTER_KEY
from hwgen.web.classwork.work import Work
from hwgen.web.messages import for_the_site
from hwgen.web.models import Assignment, Draft

Boxes = dict[str, str]
"""What is typed, by the label of each box."""
_MOST_SUBMISSIONS = 1000
"""Of one sheet. Those that use no try would otherwise have no end."""


@dataclass
class Outcome:
    """What became of one problem's form."""

    taken: list[str] = field(default_factory=list)
    """The parts whose new answers are kept."""
    repeated: list[str] = field(default_factory=list)
    """Those of them that had been tried before."""
    refused: dict[str, str] = field(default_factory=dict)
    """By label, why an answer was not taken."""
    held: str = ""


def typed_in(boxes: Mapping[str, str], label: str, judge: Judge) -> Typed:
    """The answer to one part, from among all that were sent."""
    mark = judge.marking.decimal_mark
    cells = {part_and_box(box)[1]: text for box, text in boxes.items() if part_and_box(box)[0] == label}
    if 0 in cells or not cells:
        return Typed(cells.get(0, ""), mark)
    return Typed(boxes_text(cells), boxes={number: Typed(text, mark) for number, text in cells.items()})


def judge_of(work: Work, problem: int) -> Judge:
    return work.grader(problem).judge


def boxes_sent(work: Work, problem: int, form: Mapping[str, object]) -> Boxes:
    return {box: kept(str(form.get(box, "")).strip()) for label in work.labels(problem) for box in work.boxes[label]}


def standing_boxes(work: Work, label: str) -> Boxes:
    """As last submitted, whether or not that counts."""
    tries = work.tries(label, with_held=True)
    return {box: tries[-1].answers.get(box, "") if tries else "" for box in work.boxes[label]}


def tries_left(work: Work, problem: int, position: int) -> int:
    part, mark = work.record.problems[problem].template.parts[position], work.mark_of(work.labels(problem)[position])
    return max(0, tries_allowed(part, work.marking) + work.sheet.extra_tries - (mark.tries if mark else 0))


def why_fixed(work: Work, problem: int, position: int, now: datetime) -> str:
    """Why a part can no longer be answered. While marks are hidden, any answer can be changed."""
    mark = work.mark_of(work.labels(problem)[position])
    if not mark or not work.shows_marks(now):
        return ""
    if mark.latest and mark.latest.verdict == "correct":
        return "It is right already."
    return "" if tries_left(work, problem, position) else "There are no tries left."


def submit(work: Work, problem: int, boxes: Boxes, now: datetime, source: str = "online") -> Outcome:
    """Takes the answers that are new and can be read. Only those are judged, so nothing else tells anything."""
    outcome, judge, answers = Outcome(), judge_of(work, problem), Boxes()
    if work.sheet.key_shown and now > work.sheet.key_shown:
        outcome.held = AFTER_KEY
    elif work.schedule.has_closed(now):
        outcome.held = AFTER_CLOSING
    for position, label in enumerate(work.labels(problem)):
        typed, earlier = typed_in(boxes, label, judge), work.tries(label, with_held=bool(outcome.held))
        if is_blank(typed.text) or (earlier and comparable(earlier[-1].by_part[label]) == comparable(typed.text)):
            continue
        if typed.boxes and sum(bool(each.text) for each in typed.boxes.values()) < max(
            2, len(typed.boxes) // len(COLUMNS)
        ):
            outcome.refused[label] = "Too little of this diagram is filled in to mark it. No try was used."
            continue
        try:
            reading = judge.reading(position, typed)
        except UnreadableError as error:
            outcome.refused[label] = f"This could not be read: {error}. No try was used."
            continue
        twins = (each for each in earlier[::-1] if _reading(judge, position, each, label) == _in_own_unit(reading))
        twin = next(twins, None)
        if earlier and twin is earlier[-1]:
            continue
        if reason := why_fixed(work, problem, position, now):
            outcome.refused[label] = reason
            continue
        # In the words that it had before, it is known for the same answer whenever it is marked again.
        answers |= {box: (twin.answers if twin else boxes).get(box, "") for box in work.boxes[label]}
        outcome.taken.append(label)
        outcome.repeated += [label] if twin and work.shows_marks(now) else []
    if answers and len(work.submissions) >= _MOST_SUBMISSIONS:
        return Outcome(refused=dict.fromkeys(outcome.taken, "This sheet has been submitted too often."))
    if answers:
        _add_try(work, problem, answers, now, source, outcome.held)
    return outcome


def _add_try(work: Work, problem: int, answers: Boxes, now: datetime, source: str, held: str) -> None:
    attempt = Attempt(
        student=work.student["id"],
        sheet=work.student["sheet"],
        answers=answers,
        times=[now],
        online="marked" if work.shows_marks(now) else "blind",
        held=held,
    )
    work.add(attempt, source)
    if not held:
        work.mark_again("", problem)


def _reading(judge: Judge, position: int, attempt: Attempt, label: str) -> str | None:
    """A changed setting may have made an earlier answer unreadable."""
    try:
        return _in_own_unit(judge.reading(position, typed_in(attempt.answers, label, judge)))
    except UnreadableError:
        return None


def _in_own_unit(reading: str) -> str:
    return reading.rpartition(", which is ")[2]


def readings(judge: Judge, boxes: Boxes) -> dict[str, tuple[bool, str]]:
    """By label, whether each answer can be read, and how it is read or why not."""
    found = {}
    for position, part in enumerate(judge.issued["parts"]):
        typed = typed_in(boxes, part["label"], judge)
        try:
            found[part["label"]] = True, "" if is_blank(typed.text) else f"Read as {judge.reading(position, typed)}"
        except UnreadableError as error:
            found[part["label"]] = False, f"Cannot be read: {for_the_site(str(error))}."
    return found


def save_draft(work: Work, labels: Collection[str], boxes: Boxes, now: datetime) -> None:
    """Part by part, so that one window does not wipe out what was typed in another."""
    drafts = [
        Draft(
            sheet=work.sheet,
            label=label,
            sheet_name=work.student["sheet"],
            answers=json.dumps({box: boxes[box] for box in work.boxes[label]}),
            saved=now,
        )
        for label in labels
    ]
    Draft.objects.bulk_create(
        drafts,
        update_conflicts=True,
        unique_fields=["sheet", "label"],
        update_fields=["sheet_name", "answers", "saved"],
    )


def unsent_boxes(work: Work, draft: Draft) -> Boxes:
    """What a draft holds, if that was never submitted and still could have been."""
    if draft.sheet_name != work.student["sheet"]:
        return {}
    slot, typed = work.record.slots[work.record.labels.index(draft.label)], json.loads(draft.answers)
    boxes = {box: typed.get(box, "") for box in work.boxes[draft.label]}
    if all(map(is_blank, boxes.values())) or why_fixed(work, slot.problem, slot.position, draft.saved):
        return {}
    return {} if any(_is_as_in(boxes, each) for each in work.tries(draft.label, with_held=True)) else boxes


def unsent_drafts(assignment: Assignment, works: Sequence[Work]) -> dict[Work, list[str]]:
    """The labels, for each of these students who has any."""
    by_key, labels = {work.sheet.pk: work for work in works}, dict[Work, list[str]]()
    for draft in Draft.objects.filter(sheet__assignment=assignment).order_by("sheet", "label"):
        if (work := by_key.get(draft.sheet_id)) and unsent_boxes(work, draft):
            labels.setdefault(work, []).append(draft.label)
    return labels


def _is_as_in(boxes: Boxes, attempt: Attempt) -> bool:
    return all(comparable(text) == comparable(attempt.answers.get(box, "")) for box, text in boxes.items())


def without_untouched(work: Work, problem: int, boxes: Boxes, seen: int) -> Boxes:
    """A page from when there were `seen` submissions shows the answers of then, which must not undo newer ones."""
    for label in work.labels(problem):
        own, then = {box: boxes[box] for box in work.boxes[label]}, work.tries(label, with_held=True, among_first=seen)
        if then and _is_as_in(own, then[-1]):
            boxes = boxes | dict.fromkeys(own, "")
    return boxes
