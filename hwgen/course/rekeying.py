"""Taking a corrected beam or `find` into a record, while everyone's numbers and sheets stay valid."""

from collections.abc import Callable
from dataclasses import dataclass, field

from flint import fmpq

from hwgen.course.assignment import Assignment
from hwgen.course.record import FormerKeys, IssuedTemplate, ProblemRecord, Record, problem_record
from hwgen.errors import InputError, counted, listing, located
from hwgen.exact.numeric import approximate
from hwgen.figures.svg import figure_svg
from hwgen.problems.keys import keys_of
from hwgen.problems.screening import Accepted, Rejected, screen
from hwgen.problems.variant import Problem, Variant
from hwgen.problems.wording import Wording


@dataclass
class _Tally:
    """What a correction has done to one problem, over the class."""

    changed: set[str] = field(default_factory=set)
    either: set[str] = field(default_factory=set)
    """Of the `changed` labels, those for which a former key earns the marks too."""
    out_of_range: set[str] = field(default_factory=set)
    rejected: list[str] = field(default_factory=list)


def rekeyed(record: Record, assignment: Assignment, advance: Callable[[int, int], None]) -> tuple[Record, list[str]]:
    """The assignment must have as many problems and parts as the record. Also returns notices."""
    templates = list(record.heading.former_templates)
    students = [student | {"problems": list(student["problems"])} for student in record.students]
    notices = []
    for index, problem in enumerate(assignment.problems):
        rekeyer = _Rekeyer(record, index, problem, templates)
        for done, student in enumerate(students):
            advance(index * len(students) + done, len(assignment.problems) * len(students))
            with located(f"{assignment.path}: problem {index + 1}, with the numbers of student {student['id']}"):
                student["problems"][index] = rekeyer.corrected(student["problems"][index])
        notices += rekeyer.notices()
    update = {"templates": [IssuedTemplate.of(p) for p in assignment.problems], "former_templates": templates}
    return Record(record.heading.model_copy(update=update), students), notices or ["--rekey: no key has changed"]


class _Rekeyer:
    """Corrects one problem for each student."""

    def __init__(self, record: Record, index: int, problem: Problem, former_templates: list[IssuedTemplate]) -> None:
        self.number, self.problem, self.former_templates = index + 1, problem, former_templates
        self.issued_template, self.issued_problem = record.heading.templates[index], record.problems[index]
        self.tally = _Tally()

    def corrected(self, issued: ProblemRecord) -> ProblemRecord:
        variant = Variant(self.problem, self._numbers(self.issued_problem.variant_from(issued["parameters"])))
        verdict = screen(variant, lambda _: True)
        if isinstance(verdict, Rejected):
            self.tally.rejected.append(verdict.reasons[0])
            verdict = Accepted(variant, keys_of(variant))
        corrected = problem_record(self.number, verdict)
        if former := self._still_valid(issued, corrected, variant):
            corrected["former_keys"] = former
        changed = _changed_labels(issued, corrected)
        self.tally.changed |= changed
        self.tally.either |= changed & {label for each in former for label in each["labels"]}
        return corrected

    def _numbers(self, issued: Variant) -> dict[str, fmpq]:
        """What was drawn is kept. What is the same for everyone is part of the problem, and takes its new value."""
        numbers = {}
        for name, parameter in self.problem.template.parameters.drawn.items():
            if parameter.size == 1:
                numbers[name] = parameter.value(0)
            elif name not in issued.values:
                raise InputError(
                    f"`{name}` was not drawn when the sheets were issued; give it one value, or use --replace"
                )
            else:
                number, unit = issued.values[name], issued.unit_of(name)
                converted = approximate(number * unit.factor / parameter.unit.factor)
                # A new unit either states the same range anew, or corrects the unit of the same numbers.
                fitting = [each for each in (converted, number) if parameter.can_be(each)]
                if not fitting:
                    self.tally.out_of_range.add(name)
                numbers[name] = fitting[0] if fitting else converted
        return numbers

    def _still_valid(self, issued: ProblemRecord, corrected: ProblemRecord, variant: Variant) -> list[FormerKeys]:
        """Former keys hold for the parts that their sheet showed otherwise. Where it is the same, they were wrong."""
        editions = list(issued.get("former_keys", ()))
        if _changed_labels(issued, corrected):
            if self.issued_template not in self.former_templates:
                self.former_templates.append(self.issued_template)
            bare = issued.copy()
            bare.pop("former_keys", None)
            labels = [part["label"] for part in issued["parts"]]
            editions.append(
                FormerKeys(template=self.former_templates.index(self.issued_template), problem=bare, labels=labels)
            )
        now = _shown(variant, corrected) if editions else {}
        valid = []
        for edition in editions:
            problem = self.former_templates[edition["template"]].problem(
                self.problem.convention, self.problem.moment_side
            )
            then = _shown(problem.variant_from(edition["problem"]["parameters"]), edition["problem"])
            if labels := [label for label in edition["labels"] if then[label] != now[label]]:
                valid.append(FormerKeys(template=edition["template"], problem=edition["problem"], labels=labels))
        return valid

    def notices(self) -> list[str]:
        tally, notices = self.tally, []
        if only_new := tally.changed - tally.either:
            notices.append(f"new keys for {listing(sorted(only_new))}; the sheets ask the same, so only these count")
        if tally.either:
            notices.append(
                f"new keys for {listing(sorted(tally.either))}; the sheets now show something else, so the old key and"
                " the new one both earn the marks"
            )
        if tally.out_of_range:
            notices.append(
                f"warning: problem {self.number}: students keep the values of"
                f" {listing(sorted(tally.out_of_range))} that"
                " they were given, though some are outside the new range; --replace draws from that"
            )
        if tally.rejected:
            notices.append(
                f"warning: problem {self.number}: for {counted(len(tally.rejected), 'student')}, {tally.rejected[0]};"
                " they keep their numbers, unless you --redraw them"
            )
        return notices


def _changed_labels(before: ProblemRecord, after: ProblemRecord) -> set[str]:
    return {
        old["label"]
        for old, new in zip(before["parts"], after["parts"], strict=True)
        # A student may give a shape by its row, so a changed table is a changed key.
        if any(old.get(key) != new.get(key) for key in ("exact", "unit", "ties", "choices", "boxes"))
    }


def _shown(variant: Variant, issued: ProblemRecord) -> dict[str, tuple[object, ...]]:
    """By label, all that a student answering that part has to go by."""
    wording = Wording(variant)
    common = wording.statement, figure_svg(wording.figure())
    parts = zip(variant.template.parts, issued["parts"], strict=True)
    return {key["label"]: (*common, wording.prompt(part), key["unit"]) for part, key in parts}
