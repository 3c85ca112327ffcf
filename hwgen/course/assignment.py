"""An assignment: which problems are set, and how they are marked."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from hwgen.beam.diagram import MomentSide
from hwgen.beam.model import Convention
from hwgen.course.directory import Directory
from hwgen.course.marking_settings import Marking, MarkingRules
from hwgen.course.record import StudentRecord, units_of
from hwgen.errors import InputError, located, suggestion
from hwgen.methods.registry import method_named
from hwgen.notation.prose import clean_prose
from hwgen.notation.units import Unit
from hwgen.problems.documents import Strict, Value, encoding_notices, parse_document, read_text, validated
from hwgen.problems.ignored_keys import ignored_in_problem
from hwgen.problems.template import Part, Points, Template, load_template
from hwgen.problems.tolerance import DEFAULT_TOLERANCE, parse_tolerance
from hwgen.problems.variant import Problem

MOST_PROBLEMS = 50
Paper = Annotated[
    Literal["a4", "letter"], BeforeValidator(lambda name: name.lower() if isinstance(name, str) else name)
]


class ProblemSpec(Strict):
    template: str
    method: str | None = None
    tolerance: Value | None = None
    tolerances: dict[str, Value] = {}
    """By part letter."""
    points: dict[str, Points] = {}
    """By part letter, in place of the template's."""


class AssignmentSpec(MarkingRules):
    title: str = Field("Homework", max_length=300)
    course: str = Field("", max_length=300)
    instructions: str = Field("", max_length=20_000)
    seed: Value = Field(min_length=1)
    convention: Convention = "deflection-up"
    moment_side: MomentSide = "compression"
    paper: Paper = "a4"
    layouts: str | None = None
    tolerance: Value | None = None
    problems: list[ProblemSpec] = Field(min_length=1, max_length=MOST_PROBLEMS)

    def rules(self) -> Marking:
        """Enough for dates. Tolerances, and whom each extension is for, are settled only once a class is dealt."""
        return Marking(**{name: getattr(self, name) for name in MarkingRules.model_fields}, tolerances={})


@dataclass(frozen=True)
class Assignment:
    """An assignment file, with its templates read."""

    path: Path
    spec: AssignmentSpec
    problems: Sequence[Problem]

    @property
    def notices(self) -> list[str]:
        ignored = (f"warning: {p.template.origin}: {text}" for p in self.problems for text in ignored_in_problem(p))
        return [*self.own_notices, *dict.fromkeys(ignored)]

    @property
    def own_notices(self) -> list[str]:
        """Without those that `hwgen check` gives for each template."""
        templates = [Path(p.template.origin) for p in self.problems if p.template.origin.lower().endswith(".toml")]
        ignored = [f"warning: {self.path}: {text}" for text in self._ignored_keys()]
        return [*encoding_notices([self.path, *templates]), *ignored]

    def _ignored_keys(self) -> Iterator[str]:
        for number, (entry, problem) in enumerate(zip(self.spec.problems, self.problems, strict=True), 1):
            parts = problem.template.parts
            if entry.tolerance and all(p.spec.tolerance or p.is_exact or p.letter in entry.tolerances for p in parts):
                yield f"problem {number}: `tolerance` is ignored, since every part has its own or is a count"
            for part in parts:
                if part.is_exact and part.letter in entry.tolerances:
                    yield (
                        f"problem {number}: the tolerance of part ({part.letter}) is ignored, since a count"
                        " must be exact"
                    )

    def marking(self, students: Sequence[StudentRecord]) -> Marking:
        """For a class that has been dealt these problems."""
        settled = {"extensions": self._extensions(students), "tolerances": self.tolerances(units_of(students[0]))}
        return self.spec.rules().model_copy(update=settled)

    def tolerances(self, units: Mapping[str, Unit]) -> dict[str, str]:
        """Both are by the label of each part."""
        tolerances = {}
        for number, (entry, problem) in enumerate(zip(self.spec.problems, self.problems, strict=True), 1):
            for part in problem.template.parts:
                label = f"{number}{part.letter}"
                with located(f"{self.path}: part {label}"):
                    tolerances[label] = self._tolerance(entry, problem.template, part, units[label])
        return tolerances

    def unused_tolerances(self, marking: Marking) -> list[str]:
        """Warnings of those, such as "0.05 mm", that suit no part of all that they were set for."""
        given: list[tuple[str, str | None, object]] = [("", self.spec.tolerance, self.path)]
        for number, (entry, problem) in enumerate(zip(self.spec.problems, self.problems, strict=True), 1):
            given += [
                (str(number), entry.tolerance, self.path),
                (str(number), problem.template.spec.tolerance, problem.template.origin),
            ]
        return [
            f"warning: {place}: the tolerance `{text}` is ignored, since no part that it could apply to is in"
            " such a unit"
            for number, text, place in given
            if text
            and parse_tolerance(text).kind == "absolute"
            and not any(used == text and number in ("", label[:-1]) for label, used in marking.tolerances.items())
        ]

    def _extensions(self, students: Sequence[StudentRecord]) -> dict[str, datetime]:
        """By each student's id in the record."""
        found: dict[str, datetime] = {}
        directory = Directory(students if self.spec.extensions else [])
        with located(f"{self.path}: extensions"):
            for identifier, due in self.spec.extensions.items():
                student = directory.named(identifier)["id"]
                if found.setdefault(student, due) != due:
                    raise InputError(f"student {student} has two dates, one under `{identifier}`; keep one of them")
        return found

    def _tolerance(self, entry: ProblemSpec, template: Template, part: Part, unit: Unit) -> str:
        """The most specific one. A wider absolute tolerance applies only to parts of its own dimension."""
        own = entry.tolerances.get(part.letter, part.spec.tolerance)
        if own is not None:
            tolerance = parse_tolerance(own, on_part=True)
            if not tolerance.suits(unit) or (part.is_formula and tolerance.kind == "absolute"):
                raise InputError(f'the tolerance `{own}` does not suit its answer; use its unit, or one such as "1%"')
            return own
        for text in entry.tolerance, template.spec.tolerance, self.spec.tolerance:
            if (
                text
                and (tolerance := parse_tolerance(text)).suits(unit)
                and not (part.is_formula and tolerance.kind == "absolute")
            ):
                return text
        return DEFAULT_TOLERANCE


def read_assignment(path: Path, issued: Sequence[Template] = (), paper: str | None = None) -> Assignment:
    """`issued` stands in, problem by problem, for template files that are gone."""

    def load(number: int, reference: str) -> Template:
        is_gone = number <= len(issued) and reference.endswith(".toml") and not (path.parent / reference).exists()
        return issued[number - 1] if is_gone else load_template(reference, path.parent)

    return assignment_from(read_text(path), path, load, paper)


def assignment_from(
    text: str, path: Path, load: Callable[[int, str], Template], paper: str | None = None
) -> Assignment:
    """`load` finds the template of the problem with that number. `path` names the assignment in messages."""
    with located(path):
        spec = validated(AssignmentSpec, parse_document(text) | ({"paper": paper} if paper else {}))
        _check_dates(spec)
        with located("tolerance"):
            parse_tolerance(spec.tolerance or DEFAULT_TOLERANCE)
        with located("instructions"):
            clean_prose(spec.instructions)
        problems = []
        for number, entry in enumerate(spec.problems, 1):
            with located(f"problem {number}"):
                problems.append(_problem(entry, load(number, entry.template), spec))
    return Assignment(path, spec, problems)


def _check_dates(spec: AssignmentSpec) -> None:
    for key in "late_penalty", "extensions":
        if getattr(spec, key) and not spec.due:
            raise InputError(f"`{key}` needs a `due` date, such as due = 2027-01-15T17:00:00")
    clock = spec.rules()
    given = {"opens": spec.online.opens, "is due": spec.due, "closes": spec.online.closes}
    times = [(what, clock.instant(time)) for what, time in given.items() if time]
    for (first, earlier), (second, later) in pairwise(times):
        if later < earlier:
            raise InputError(f"it {second} before it {first}; put those dates in order")


def _problem(entry: ProblemSpec, template: Template, spec: AssignmentSpec) -> Problem:
    problem = Problem.of(template.with_points(entry.points), entry.method, spec.convention, spec.moment_side)
    method_named(problem.method)
    parse_tolerance(entry.tolerance or DEFAULT_TOLERANCE)
    letters = [part.letter for part in template.parts]
    for key, by_letter in ("tolerances", entry.tolerances), ("points", entry.points):
        for letter in sorted(by_letter.keys() - set(letters)):
            raise InputError(f"{key}: there is no part `{letter}`; {suggestion(letter, letters)}")
    return problem
