"""Marking one student: which attempt counts for each part, by which key, and the instructor's last word."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import cycle

from flint import fmpq

from hwgen.answers.typed_text import is_blank
from hwgen.course.marking_settings import Marking
from hwgen.course.record import ProblemRecord, Record, StudentRecord, key_unit
from hwgen.exact.formula import ZERO
from hwgen.grading.judge import Judge
from hwgen.grading.lateness import in_time_order, late_penalty, uploads
from hwgen.grading.marks import Graded, Mark, Typed
from hwgen.grading.tries import PartTries, better_of, charge_lateness, marked_tries, typed_answer
from hwgen.problems.diagram_table import COLUMNS, box_label, part_and_box
from hwgen.problems.tolerance import DEFAULT_TOLERANCE, parse_tolerance
from hwgen.problems.variant import Problem
from hwgen.submissions.attempts import Attempt, boxes_text
from hwgen.submissions.ledger import Override

Choice = dict[str, int]
"""By the label of a part or a box, the index of the attempt whose answer counts."""
SET_BY_INSTRUCTOR = "The instructor set this mark."
_BY_FORMER_KEY = "This goes by the problem as your sheet first showed it, before it was corrected."


class _ProblemMarker:
    """Marks one problem by its keys, and by any former ones that still earn the marks."""

    def __init__(self, record: Record, index: int, issued: ProblemRecord, marking: Marking) -> None:
        heading = record.heading
        self.labels = [part["label"] for part in issued["parts"]]
        self.boxes = {p["label"]: [box["label"] for box in p["boxes"]] for p in issued["parts"] if "boxes" in p}
        self.judge = _judge(record.problems[index], issued, marking)
        self.former = [
            (
                _judge(
                    heading.former_templates[keys["template"]].problem(heading.convention, heading.moment_side),
                    keys["problem"],
                    marking,
                ),
                keys["labels"],
            )
            for keys in issued.get("former_keys", ())
        ]

    def marks(self, answers: Sequence[Typed]) -> list[Mark]:
        marks = self.judge.marks(answers)
        for judge, labels in self.former:
            for index, old in enumerate(judge.marks(answers)):
                mark = marks[index]
                share = old.score / old.points if old.points else fmpq(int(old.verdict == "correct"))
                is_better = share * mark.points > mark.score or (old.verdict == "correct" != mark.verdict)
                # A part that was not corrected may have followed from one that was.
                is_same_key = judge.issued["parts"][index]["exact"] == self.judge.issued["parts"][index]["exact"]
                if is_better and (old.label in labels or (is_same_key and old.verdict == "carried")):
                    old.points, old.score = mark.points, share * mark.points
                    old.explanation += f" {_BY_FORMER_KEY}"
                    old.diagram = None  # It cannot be drawn on the stations of the corrected beam.
                    marks[index] = old
        return marks


def _judge(problem: Problem, issued: ProblemRecord, marking: Marking) -> Judge:
    """A corrected `find` may measure something else than the tolerance that was set for the part."""
    unsuited = [
        key["label"]
        for key in issued["parts"]
        if (tolerance := parse_tolerance(marking.tolerances[key["label"]], on_part=True)).kind == "absolute"
        and (("formula" in key and "x_unit" not in key) or not tolerance.suits(key_unit(key)))
    ]
    if unsuited:
        marking = marking.model_copy(
            update={"tolerances": marking.tolerances | dict.fromkeys(unsuited, DEFAULT_TOLERANCE)}
        )
    return Judge(problem, issued, marking)


class StudentGrader:
    """Marks all of one student's work."""

    def __init__(self, record: Record, student: StudentRecord, marking: Marking, only: int | None = None) -> None:
        """`only` is the index of one problem. On paper, a policy may choose an attempt by all of them."""
        self.student, self.marking = student, marking
        problems = ((n, issued) for n, issued in enumerate(student["problems"]) if only in (None, n))
        self.markers = [_ProblemMarker(record, n, issued, marking) for n, issued in problems]
        self.boxes = {label: boxes for marker in self.markers for label, boxes in marker.boxes.items()}
        """Of each diagram."""

    @property
    def judge(self) -> Judge:
        """Of the first problem, or of the only one."""
        return self.markers[0].judge

    def grade(self, attempts: Sequence[Attempt], overrides: Mapping[str, Override]) -> Graded:
        """`attempts` are in the order that they were read. Each mark says which of them it comes from."""
        on_paper = [index for index, attempt in enumerate(attempts) if not attempt.online]
        order = [on_paper[n] for n in in_time_order([attempts[index] for index in on_paper], self.marking)]
        order = [index for index in order if not attempts[index].is_empty]
        order = [index for index in order if not attempts[index].unfinished] or order
        # Of equal scores, `max` takes the first.
        marked = ((self._marks(attempts, choice), choice) for choice in self._choices(attempts, order))
        marks, choice = max(marked, key=lambda each: _total(each[0]))
        if tries := [index for index, attempt in enumerate(attempts) if attempt.online]:
            marks = self._with_tries(marks, choice, attempts, tries)
        for mark in marks:
            if override := overrides.get(mark.label):
                if override.score is not None:
                    mark.earned, mark.score = mark.score, min(fmpq(override.score), mark.points)
                    mark.overridden = True
                    mark.explanation += f" {SET_BY_INSTRUCTOR}"
                mark.explanation = f"{mark.explanation} {override.comment}".strip()
        return Graded(self.student["id"], marks, bool(order or tries) or any(mark.overridden for mark in marks))

    def _with_tries(
        self, marks: Sequence[Mark], choice: Choice, attempts: Sequence[Attempt], order: Sequence[int]
    ) -> list[Mark]:
        """`marks` and `choice` are those on paper. An answer by either door may follow from one by the other."""
        on_paper = {mark.label: mark for mark in marks}
        answered = {mark.label for mark in marks if mark.verdict != "blank"}
        paper = {box: index for box, index in choice.items() if part_and_box(box)[0] in answered}

        def marks_of(marker: _ProblemMarker, parts: Mapping[str, int]) -> list[Mark]:
            # A try gives a diagram whole.
            online = {box: index for label, index in parts.items() for box in (label, *self.boxes.get(label, ()))}
            alone = marker.marks([self._answer(attempts, online, label) for label in marker.labels])
            if answered.isdisjoint(marker.labels):
                return alone
            for mark in self._marks(attempts, online | paper):
                if mark.label in answered and mark.score > on_paper[mark.label].score:
                    on_paper[mark.label] = mark
            together = marker.marks([self._answer(attempts, paper | online, label) for label in marker.labels])
            return [max(pair, key=lambda mark: mark.score) for pair in zip(alone, together, strict=True)]

        tried: dict[str, PartTries] = {}
        for marker in self.markers:
            tried |= marked_tries(attempts, order, marker.labels, partial(marks_of, marker), self.marking)
        for label, tries in tried.items():
            source = on_paper[label].attempt
            handed_in = None if source is None else attempts[source].earliest(self.marking)
            on_paper[label] = better_of(on_paper[label], tries, handed_in, self.marking)
        return list(on_paper.values())

    def _choices(self, attempts: Sequence[Attempt], order: Sequence[int]) -> Iterator[Choice]:
        """Those that the policy allows."""
        groups, policy = uploads(attempts, order), self.marking.attempts
        if policy == "last" or len(groups) < 2:
            yield self._merged(attempts, order)
            return
        alone = [self._merged(attempts, group) for group in groups]
        if policy == "first":
            yield _layered(alone[::-1])
            return
        yield _layered(sorted(alone, key=lambda choice: _total(self._marks(attempts, choice))))
        # A later attempt may mend one box of an earlier one, so the sheet as it stood after each counts too.
        for count in range(2, len(groups) + 1):
            yield _layered(
                [*alone[::-1], self._merged(attempts, [index for group in groups[:count] for index in group])]
            )

    def _marks(self, attempts: Sequence[Attempt], choice: Choice) -> list[Mark]:
        marks = []
        for marker in self.markers:
            marks += marker.marks([self._answer(attempts, choice, label) for label in marker.labels])
        penalties = {index: late_penalty(attempts[index], self.marking) for index in set(choice.values())}
        for mark in marks:
            if mark.label in choice:
                mark.attempt = choice[mark.label]
                sources = {choice[box] for box in self.boxes.get(mark.label, ()) if attempts[choice[box]].gives(box)}
                mark.mended = tuple(sorted(sources - {mark.attempt}))
                whole = penalty = penalties[mark.attempt]
                if mark.mended and mark.diagram and (earned := sum(mark.diagram.earned.values(), ZERO)):
                    # Each box is as late as the attempt that it comes from.
                    shares = mark.diagram.earned.items()
                    lost = (share * penalties[choice[box_label(mark.label, box)]] for box, share in shares)
                    penalty = sum(lost, ZERO) / earned
                charge_lateness(mark, penalty, is_partly=penalty != whole)
        return marks

    def _answer(self, attempts: Sequence[Attempt], choice: Choice, label: str) -> Typed:
        if label not in choice:
            return Typed("")
        if label not in self.boxes:
            return typed_answer(attempts[choice[label]], label, self.marking)
        boxes = {
            part_and_box(box)[1]: typed_answer(attempts[choice[box]], box, self.marking) for box in self.boxes[label]
        }
        return Typed(boxes_text({number: typed.text for number, typed in boxes.items()}), boxes=boxes)

    def _merged(self, attempts: Sequence[Attempt], order: Sequence[int]) -> Choice:
        """Each part from the last attempt that answers it. An empty box erases nothing, except in a whole diagram."""
        choice: Choice = {}
        for index in order:
            attempt = attempts[index]
            for label, text in attempt.by_part.items():
                if label in choice and is_blank(text):
                    continue
                boxes = self.boxes.get(label, [])
                is_new = label not in choice or _is_whole(attempt, boxes)
                choice |= {label: index} | {box: index for box in boxes if is_new or attempt.gives(box)}
        return choice


def _is_whole(attempt: Attempt, boxes: Sequence[str]) -> bool:
    """Whether it draws the diagram anew, with every shape and as many values; or only mends some boxes."""
    filled = [holds for holds, box in zip(cycle(COLUMNS), boxes) if attempt.gives(box)]
    stretches = len(boxes) // len(COLUMNS)
    return filled.count("shape") == stretches <= filled.count("start") + filled.count("end")


def _layered(choices: Sequence[Choice]) -> Choice:
    """Each part from the last of these that asked for it, even if its box is empty there."""
    return {label: index for choice in choices for label, index in choice.items()}


def _total(marks: Sequence[Mark]) -> fmpq:
    return sum((mark.score for mark in marks), ZERO)
