"""The neutral form of a question, on which every format of pool draws."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from flint import fmpq

from hwgen.course.record import Record, StudentRecord
from hwgen.errors import InputError, listing
from hwgen.exact.formula import symbols_in
from hwgen.exact.numeric import approximate
from hwgen.figures.shapes import Figure
from hwgen.grading.diagram_target import DiagramTarget
from hwgen.grading.judge import Judge
from hwgen.grading.marks import Typed
from hwgen.grading.mistakes import LESSONS, unit_slips
from hwgen.grading.numeric_answers import Target
from hwgen.lms.diagram_questions import DiagramQuestion
from hwgen.notation.numbers import number_text, terminates
from hwgen.notation.units import Unit
from hwgen.problems.keys import Key, keys_of
from hwgen.problems.section_quantities import marked_name
from hwgen.problems.template import Part
from hwgen.problems.tolerance import parse_tolerance
from hwgen.problems.wording import Wording, signs_of
from hwgen.problems.working import work_variant
from hwgen.render.html import Html, text_html
from hwgen.render.views import tolerance_words
from hwgen.tables.writing import csv_text

Range = tuple[fmpq, fmpq]
_SCALE_SLIPS = (3, -3, 1, -1, 2, -2, 6, -6)


def decimal(value: fmpq) -> str:
    """Exact where it can be, else to as many figures as the LMS's floating point holds."""
    return number_text(value, 30 if terminates(value) else 15)


class Slip(NamedTuple):
    ranges: list[Range]
    credit: fmpq
    feedback: str


@dataclass(frozen=True)
class Blank:
    """A part that is answered by a number."""

    label: str
    position: int
    part: Part
    prompt: str
    target: Target
    unit: Unit
    """The unit in which the LMS asks, which is the worksheet's unless a format needs a finer one."""

    def scaled(self, ranges: Sequence[Range]) -> list[Range]:
        scale = approximate(self.target.unit.factor / self.unit.factor)
        ranges = [*ranges, *((-high, -low) for low, high in ranges if self.part.magnitude)]
        return [(low * scale, high * scale) for low, high in ranges]

    @property
    def key(self) -> fmpq:
        return approximate(self.target.key * self.target.unit.factor / self.unit.factor)

    @property
    def ranges(self) -> list[Range]:
        """Exactly what hwgen accepts, inclusive, the key's own range first."""
        return self.scaled(self.target.ranges())

    def around(self, value: fmpq) -> list[Range]:
        band = min(self.target.band(value), abs(value) / 20)
        return self.scaled([(value - band, value + band)])

    def in_unit(self, unit: Unit) -> "Blank":
        return replace(self, unit=unit)

    @property
    def instruction(self) -> str:
        unit = {"": "", "in": " in inches"}.get(self.unit.plain, f" in {self.unit.plain}")
        if marked_name(self.part.find) == "lightest":
            return "Give the number of its row."
        if self.part.is_count or self.part.is_choice:
            return "Give a whole number."
        if self.part.is_exact:
            return f"Give it exactly, as a decimal number{unit}."
        return (
            f"Give a decimal number{unit}{', without a sign' * self.part.magnitude},"
            f" {tolerance_words(self.target.tolerance)}."
        )


class Question:
    """One variant of one problem."""

    def __init__(self, record: Record, holder: StudentRecord, problem: int, variant: int) -> None:
        self.number, self.variant_number = problem + 1, variant
        self.identifier = f"hw{record.heading.assignment[:10]}-p{self.number}-v{variant:03}"
        self._judge = Judge(record.problems[problem], holder["problems"][problem], record.heading.marking)
        self._wording = Wording(self._judge.variant)
        self.parameters = self._judge.issued["parameters"]
        self.title = f"Problem {self.number}, variant {variant}: {record.problems[problem].template.title}"
        self.blanks = [
            self._blank(position, part)
            for position, part in enumerate(record.problems[problem].template.parts)
            if part.is_number
        ]
        self.diagrams = [
            self._diagram(position, part)
            for position, part in enumerate(record.problems[problem].template.parts)
            if part.is_diagram
        ]

    @property
    def parts(self) -> list[Blank | DiagramQuestion]:
        """In the order of the template."""
        parts: list[Blank | DiagramQuestion] = [*self.blanks, *self.diagrams]
        return sorted(parts, key=lambda each: each.position)

    def _diagram(self, position: int, part: Part) -> DiagramQuestion:
        issued, variant = self._judge.issued["parts"][position], self._judge.variant
        tolerance = parse_tolerance(self._judge.marking.tolerances[issued["label"]], on_part=True)
        target, prompt = DiagramTarget(variant, part, issued, tolerance), self._wording.prompt(part)
        return DiagramQuestion(issued["label"], position, part, prompt, target, self._keys[position])

    def _blank(self, position: int, part: Part) -> Blank:
        issued = self._judge.issued["parts"][position]
        target = Target.of(part, issued, parse_tolerance(self._judge.marking.tolerances[issued["label"]], on_part=True))
        return Blank(issued["label"], position, part, self._wording.prompt(part), target, target.unit)

    @cached_property
    def figure(self) -> Figure:
        return self._wording.figure(described=True)

    def stem(self, html: Html) -> str:
        """Everything before the prompts."""
        problem = self._judge.problem
        signs = html.prose(signs_of([problem]))
        return (
            f"{html.paragraph(self._wording.statement)}{html.figure(self.figure)}<p><strong>Signs.</strong> {signs}</p>"
        )

    def ask(self, blank: Blank, html: Html) -> str:
        return f"<strong>({blank.part.letter})</strong> {html.prose(blank.prompt)} {text_html(blank.instruction)}"

    def solution(self, blanks: Sequence[Blank | DiagramQuestion], html: Html) -> str:
        """The working of these parts, complete without the others."""
        variant = self._judge.variant
        worked = work_variant(variant, self._keys, [blank.position for blank in blanks])
        return "".join(
            f"<p><strong>({blank.part.letter})</strong> {html.prose(blank.prompt)}</p>"
            + html.steps(each.told("Answer:"))
            for blank, each in zip(blanks, worked, strict=True)
        )

    @cached_property
    def _keys(self) -> list[Key]:
        return keys_of(self._judge.variant)

    def slips(self, blank: Blank) -> Iterator[Slip]:
        """Wrong answers that hwgen would name or credit, with what it would give them. The first that fits counts."""
        key, part = blank.target.key, blank.part
        if part.is_exact or not key:
            return
        diagnosis = self._judge.diagnosis
        values = [
            approximate(value / blank.target.unit.factor)
            for _, value in diagnosis.values(part)
            if not symbols_in(value)
        ]
        values = [-key, *values, *diagnosis.undivided(part, key, blank.target.unit)]
        values += [
            key * factor for power in _SCALE_SLIPS for factor in unit_slips(blank.target.unit, None, fmpq(10) ** power)
        ]
        near_miss = self._judge.marking.credit_for("near-miss")
        yield Slip(blank.scaled(blank.target.ranges(widen=2)), near_miss, LESSONS["near-miss"])
        for value in dict.fromkeys(abs(value) if part.magnitude else value for value in values if value):
            if blank.target.accepts(value, widen=2):
                continue
            answers = [
                Typed(decimal(value) if n == blank.position else "", "point")
                for n in range(len(self._judge.issued["parts"]))
            ]
            mark = self._judge.marks(answers)[blank.position]
            if mark.mistake or mark.score:
                yield Slip(
                    blank.around(value), mark.score / mark.points if mark.points else mark.score, mark.explanation
                )


@dataclass(frozen=True)
class Pool:
    title: str
    identifier: str
    problems: list[list[Question]]
    """The variants of each problem that has a number or a diagram to give."""
    notices: list[str]
    """What no pool can carry."""

    @property
    def questions(self) -> list[Question]:
        return [question for variants in self.problems for question in variants]

    @property
    def diagram_labels(self) -> list[str]:
        return [diagram.label for variants in self.problems for diagram in variants[0].diagrams]

    def without_diagrams(self, name: str) -> "Pool":
        """For a format whose questions have one box each. `name` is that of its LMS."""
        if not (labels := self.diagram_labels):
            return self
        why = f"{name} cannot carry the boxes of a diagram"
        if not (problems := [variants for variants in self.problems if variants[0].blanks]):
            raise InputError(f"{why}, and no part asks for a number; use moodle, QTI or worksheets")
        for question in self.questions:
            question.diagrams = []
        return replace(
            self,
            problems=problems,
            notices=[f"{why}, so these are left out: {listing(labels, len(labels))}", *self.notices],
        )


def pool_of(record: Record) -> Pool:
    """`record` has one holder for each variant."""
    problems = [
        [Question(record, holder, n, v) for v, holder in enumerate(record.students, 1)]
        for n in range(len(record.problems))
    ]
    formulas = [slot.label for slot in record.slots if slot.part.is_formula or slot.part.is_equation]
    if len(formulas) == len(record.slots):
        raise InputError(
            "every part asks for a formula or an equation, which no LMS pool can mark; add numeric parts, or use"
            " worksheets"
        )
    names = listing(formulas, len(formulas))
    left_out = f"formula parts are left out, like equations, since the LMS cannot mark them: {names}"
    notices = [left_out] if formulas else []
    notices += [
        "follow-through is lost: the LMS marks each part against its own key alone",
        "units are not checked: each part names its unit, and takes a plain decimal",
    ]
    if record.heading.marking.due or record.heading.instructions:
        notices.append("the due date, late penalty and instructions are not carried; set them in the LMS")
    return Pool(
        record.heading.title,
        f"hw{record.heading.assignment[:10]}",
        [variants for variants in problems if variants[0].parts],
        notices,
    )


class Exported(NamedTuple):
    content: bytes
    notices: list[str]
    """What this format cannot carry."""


BOXES_ALONE = (
    "each box of a diagram is marked alone: no slip is named, and zeros and shapes earn their share even if guessed"
)
NO_MISTAKES = "named mistakes and their partial credit are lost: this format marks right or wrong"


def pool_key_csv(pool: Pool) -> str:
    rows = (
        (
            *(question.identifier, str(question.number), str(question.variant_number), *cells),
            "; ".join(f"{name} = {text}" for name, text in question.parameters.items()),
        )
        for question in pool.questions
        for part in question.parts
        for cells in _key_rows(part)
    )
    return csv_text(
        [("question", "problem", "variant", "part", "key", "lowest", "highest", "unit", "points", "parameters"), *rows]
    )


def _key_rows(part: Blank | DiagramQuestion) -> Iterator[tuple[str, ...]]:
    if isinstance(part, Blank):
        yield (
            part.label,
            decimal(part.key),
            *map(decimal, part.ranges[0]),
            part.unit.name,
            number_text(part.part.points),
        )
        return
    for box in part.boxes:
        key = decimal(box.value) if isinstance(box.value, fmpq) else box.value or ""
        bounds = map(decimal, box.ranges[0]) if box.ranges else ("", "")
        yield box.label, key, *bounds, part.unit_of(box), number_text(part.part.points * box.share)
