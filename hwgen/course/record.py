"""The record of what was issued. Once sheets are out, it and not the seed is the truth."""

import hashlib
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any, Literal, NamedTuple, NotRequired

from flint import fmpq
from typing_extensions import TypedDict

from hwgen.beam.diagram import MomentSide
from hwgen.beam.model import Convention
from hwgen.course.marking_settings import Marking
from hwgen.exact.formula import Scalar, X, symbols_in
from hwgen.exact.numeric import approximate, nearest_float
from hwgen.exact.text import exact_text, without_untidy_constants
from hwgen.notation.evaluate import Measure, Scope
from hwgen.notation.syntax import AUTHORED
from hwgen.notation.units import Unit, parse_unit
from hwgen.problems.beam_spec import beam_as_data
from hwgen.problems.diagram_table import COLUMNS, DiagramKey, box_label
from hwgen.problems.documents import Strict
from hwgen.problems.keys import Key
from hwgen.problems.screening import Accepted
from hwgen.problems.section_spec import section_as_data
from hwgen.problems.template import Part, Template, read_template
from hwgen.problems.variant import Problem, Variant

SAFE_FILE_NAME = re.compile(r"\w[\w.@+-]{0,79}(?<!\.)", re.ASCII)


class BoxRecord(TypedDict):
    """The key of one box of a diagram."""

    label: str
    value: float | str | None
    """A number in `unit`, the word for a shape, or None for a box that is to be left empty."""
    unit: str | None
    stretch: str
    """By the letters of its two stations."""
    holds: str
    """`start`, `end`, `shape`, `peak_at` or `peak`."""


class PartRecord(TypedDict):
    """The key of one part."""

    label: str
    find: str
    unit: str | None
    exact: str
    value: float | None
    points: int | float
    rational: NotRequired[str]
    """For an irrational key: within 1e-30 of it."""
    formula: NotRequired[str]
    """For a formula: `exact`, with any root that has no radical as a rational."""
    formula_units: NotRequired[str]
    """Those of the numbers in a formula, where it has any with a dimension. The first release left them in N and m."""
    ties: NotRequired[list[list[str]]]
    scale: NotRequired[str]
    choices: NotRequired[list[str]]
    """For a steel shape: the names in its table. `exact` is one of them, and `rational` and `ties` are row numbers."""
    x_unit: NotRequired[str | None]
    """For an equation or a diagram. `exact` is then its formula in x, with Macaulay brackets."""
    boxes: NotRequired[list[BoxRecord]]


class ProblemRecord(TypedDict):
    """One student's variant of one problem."""

    template: str
    parameters: dict[str, str]
    beam: dict[str, Any]
    """Empty where only a section is given."""
    cross_section: NotRequired[dict[str, Any]]
    parts: list[PartRecord]
    former_keys: NotRequired[list["FormerKeys"]]


class FormerKeys(TypedDict):
    """A problem as it was before a correction that changed what its sheet shows."""

    template: int
    """Its index among the heading's `former_templates`."""
    problem: ProblemRecord
    labels: list[str]
    """The parts for which these keys still earn the marks."""


class FormerSheet(TypedDict):
    """A worksheet that was redrawn or replaced."""

    sheet: str
    face: str
    """A digest of what it asked, by which it is known again if the change is undone."""
    keys: dict[str, float]
    parameters: NotRequired[list[dict[str, str]]]


class StudentRecord(TypedDict):
    """One student, and what they were issued."""

    id: str
    name: str
    ids: dict[str, str]
    file: str
    sheet: str
    """Printed on the worksheet, to tell it from any other."""
    enrolled: bool
    problems: list[ProblemRecord]
    former_sheets: NotRequired[list[FormerSheet]]


class IssuedTemplate(Strict):
    """A template's text, kept so that later edits cannot change what was issued."""

    id: str
    method: str
    source: str
    answers_follow_loads: bool = False
    """False in builds from before loads in N or lb were answered in those."""
    points: dict[str, Decimal] = {}
    """By part letter, those that the assignment has set."""

    @staticmethod
    def of(problem: Problem) -> "IssuedTemplate":
        return IssuedTemplate(
            id=problem.template.id,
            method=problem.method,
            source=problem.template.source,
            answers_follow_loads=problem.answers_follow_loads,
            points=dict(problem.template.own_points),
        )

    def problem(self, convention: Convention, moment_side: MomentSide = "compression") -> Problem:
        template = read_template(self.id, self.source, self.id).with_points(self.points)
        return Problem(template, self.method, convention, self.answers_follow_loads, moment_side)


class Heading(Strict):
    """All of the record but its students."""

    format: Literal[1] = 1
    assignment: str
    """Fixed at the first build."""
    seed_digest: str
    title: str
    course: str
    instructions: str
    convention: Convention
    moment_side: MomentSide = "compression"
    paper: Literal["a4", "letter"]
    layouts: dict[str, str]
    marking: Marking
    marking_revision: int = 0
    """How many builds have changed `marking`, or replaced the problems."""
    templates: list[IssuedTemplate]
    former_templates: list[IssuedTemplate] = []

    def problems(self) -> list[Problem]:
        return [template.problem(self.convention, self.moment_side) for template in self.templates]

    @property
    def marking_digest(self) -> str:
        """Ledgers store this, so keys that were added later must count only where they are used."""
        settings = self.marking.model_dump(mode="json", exclude=set() if self.marking.extensions else {"extensions"})
        return digest(settings, self.marking_revision) if self.marking_revision else digest(settings)

    @property
    def problems_digest(self) -> str:
        return digest(
            self.seed_digest, self.convention, [each.source for each in (*self.templates, *self.former_templates)]
        )


class Slot(NamedTuple):
    """A part's place in the assignment."""

    label: str
    problem: int
    position: int
    part: Part


@dataclass(frozen=True)
class Record:
    """What was issued to a class."""

    heading: Heading
    students: list[StudentRecord]

    @cached_property
    def problems(self) -> list[Problem]:
        return self.heading.problems()

    @cached_property
    def slots(self) -> list[Slot]:
        return slots_of(self.problems)

    @cached_property
    def labels(self) -> list[str]:
        return [slot.label for slot in self.slots]

    @cached_property
    def boxes(self) -> dict[str, list[str]]:
        """By the label of each part, the labels of its boxes. Only a diagram has several."""
        boxes = {label: [label] for label in self.labels}
        for slot in (slot for slot in self.slots if slot.part.is_diagram):
            issued = (student["problems"][slot.problem]["parts"][slot.position] for student in self.students)
            count = max((len(part["boxes"]) for part in issued), default=0)
            boxes[slot.label] = [box_label(slot.label, number) for number in range(1, count + 1)]
        return boxes

    @cached_property
    def box_labels(self) -> list[str]:
        """All that answers are given under: the columns of a table, and the fields of a worksheet."""
        return [label for labels in self.boxes.values() for label in labels]

    @cached_property
    def by_id(self) -> dict[str, StudentRecord]:
        return {student["id"]: student for student in self.students}

    @cached_property
    def points(self) -> fmpq:
        return sum((slot.part.points for slot in self.slots), fmpq(0))

    def variant(self, student: StudentRecord, problem: int) -> Variant:
        return self.problems[problem].variant_from(student["problems"][problem]["parameters"])

    def variants(self, student: StudentRecord) -> list[Variant]:
        return [self.variant(student, index) for index in range(len(self.problems))]


def slots_of(problems: Sequence[Problem]) -> list[Slot]:
    return [
        Slot(f"{number + 1}{part.letter}", number, index, part)
        for number, problem in enumerate(problems)
        for index, part in enumerate(problem.template.parts)
    ]


def parts_of(student: StudentRecord) -> Iterator[PartRecord]:
    return (part for problem in student["problems"] for part in problem["parts"])


def box_labels_of(part: PartRecord) -> list[str]:
    """All that it is answered under. Only a diagram has several."""
    return [box["label"] for box in part.get("boxes", ())] or [part["label"]]


def digest(*values: object, length: int = 16) -> str:
    return hashlib.sha256(json.dumps(values, sort_keys=True, default=str).encode()).hexdigest()[:length]


def points_number(points: fmpq) -> int | float:
    return int(points) if points.q == 1 else int(points.p) / int(points.q)


def _comparable(value: Scalar) -> str:
    if symbols_in(value):
        return exact_text(without_untidy_constants(value))
    return str(value if isinstance(value, fmpq) else fmpq((approximate(value) * 10**45).floor(), 10**45))


def part_record(label: str, part: Part, key: Key, template: Template) -> PartRecord:
    record: PartRecord = {
        "label": label,
        "find": part.spec.find,
        "unit": key.unit.name or None,
        "exact": exact_text(key.value),
        "value": None if symbols_in(key.value) else nearest_float(key.value),
        "points": points_number(part.points),
    }
    if part.is_formula:
        record["formula"] = _comparable(key.value)
        if template.system and template.has_numbers:
            record["formula_units"] = f"{template.system.force}, {template.system.length}"
    elif not part.is_number:
        record.update({"value": None, "x_unit": key.x_unit.name or None})
        if key.diagram:
            record["boxes"] = _box_records(label, key.diagram, key)
        else:
            record["formula"] = _comparable(key.value)
    elif not isinstance(key.value, fmpq):
        record["rational"] = _comparable(key.value)
    if key.choices:
        row = int(approximate(key.value))
        record.update({"exact": key.choices[row - 1], "value": None, "rational": str(row), "choices": [*key.choices]})
    if key.ties:
        record["ties"] = [[_comparable(end) for end in tie] for tie in key.ties]
    if key.scale is not None:
        record["scale"] = str(key.scale)
    return record


def _box_records(label: str, diagram: DiagramKey, key: Key) -> list[BoxRecord]:
    units = {"shape": None, "peak_at": key.x_unit.name or None}
    return [
        BoxRecord(
            label=box_label(label, index + 1),
            value=nearest_float(value) if isinstance(value, fmpq) else value,
            unit=units.get(holds, key.unit.name or None),
            stretch="".join(diagram.letters[stretch : stretch + 2]),
            holds=holds,
        )
        for index, value in enumerate(diagram.values)
        for stretch, holds in [(index // len(COLUMNS), COLUMNS[index % len(COLUMNS)])]
    ]


def problem_record(number: int, drawn: Accepted) -> ProblemRecord:
    variant, template, posed = drawn.variant, drawn.variant.template, drawn.variant.numeric
    record: ProblemRecord = {
        "template": template.id,
        "parameters": variant.parameter_texts(),
        "beam": beam_as_data(posed.solution.layout) if posed.has_beam else {},
        "parts": [
            part_record(f"{number}{part.letter}", part, key, template)
            for part, key in zip(template.parts, drawn.keys, strict=True)
        ],
    }
    if posed.section:
        record["cross_section"] = section_as_data(posed.section, posed.actions)
    return record


def key_number(part: PartRecord) -> fmpq:
    return fmpq(part.get("rational", part["exact"]))


def key_unit(part: PartRecord) -> Unit:
    return parse_unit(part["unit"] or "")


def units_of(student: StudentRecord) -> dict[str, Unit]:
    """By the label of each part, and of each box of a diagram."""
    boxes = (box for part in parts_of(student) for box in part.get("boxes", ()))
    units = {part["label"]: key_unit(part) for part in parts_of(student)}
    return units | {box["label"]: parse_unit(box["unit"] or "") for box in boxes}


@lru_cache(maxsize=1024)
def stored_formula(text: str) -> Scalar:
    return Scope({"x": Measure(X, None)}).evaluate(AUTHORED.parse(text)).value
