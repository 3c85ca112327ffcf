"""Marking one student's answers to one problem: correct, else carried, else a named mistake."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import TypeVar

from flint import fmpq

from hwgen.answers.typed_number import read_number
from hwgen.answers.typed_text import UnreadableError, is_blank
from hwgen.course.marking_settings import Marking
from hwgen.course.record import PartRecord, ProblemRecord
from hwgen.exact.formula import ONE, ZERO, Formula, Scalar, symbols_in
from hwgen.exact.lazy import lazy
from hwgen.exact.numeric import approximate
from hwgen.exact.roots import SAME
from hwgen.grading.choices import read_limit, read_shape
from hwgen.grading.curve_judge import CurveJudge, marked_diagram
from hwgen.grading.diagram_answers import DiagramAnswer, read_diagram
from hwgen.grading.diagram_marks import mark_boxes
from hwgen.grading.diagram_target import DiagramTarget
from hwgen.grading.earlier_answers import (
    CARRIED,
    REVERSED,
    Answer,
    Answered,
    has_error,
    own_formulas,
    own_values,
    reversed_throughout,
    scaled_values,
)
from hwgen.grading.equation_answers import EquationAnswer, EquationTarget
from hwgen.grading.follow_through import carried_values, values_without_loads
from hwgen.grading.formula_answers import FormulaAnswer, FormulaTarget
from hwgen.grading.marks import Mark, Typed
from hwgen.grading.mistakes import LESSONS, WIDEST_MATCH, Diagnosis, reported_name, unit_slips
from hwgen.grading.numeric_answers import NumericAnswer, Target, as_meant_for, interpret, last_digit
from hwgen.grading.rounding import RoundedWorking
from hwgen.grading.section_diagnosis import OF_THE_WHOLE_SECTION
from hwgen.problems.template import Part
from hwgen.problems.tolerance import parse_tolerance
from hwgen.problems.variant import Problem, Variant

_Route = TypeVar("_Route")
_SAME_SECTION = "Right for the section as you took it earlier; that error is charged only once."


class Judge:
    """Marks answers to one student's variant of one problem."""

    def __init__(self, problem: Problem, issued: ProblemRecord, marking: Marking) -> None:
        self.problem, self.issued, self.marking = problem, issued, marking
        self._read_before: dict[object, tuple[Answer, Target | None]] = {}

    @lazy
    def variant(self) -> Variant:
        return self.problem.variant_from(self.issued["parameters"])

    @lazy
    def diagnosis(self) -> Diagnosis:
        return Diagnosis(self.variant.numeric)

    @lazy
    def rounded_working(self) -> RoundedWorking:
        return RoundedWorking(self.variant.numeric)

    def marks(self, answers: Sequence[Typed]) -> list[Mark]:
        marks, read = [], []
        for part, issued, typed in zip(self.problem.template.parts, self.issued["parts"], answers, strict=True):
            marks.append(mark := Mark(issued["label"], typed.text, "blank", part.points, explanation="No answer."))
            try:
                if typed.fault:
                    raise UnreadableError(typed.fault)
                if not is_blank(typed.text):
                    read.append(self._read(part, issued, typed, mark))
            except UnreadableError as error:
                mark.verdict, mark.explanation = "unreadable", f"Could not be read: {error}."
        for index, answered in enumerate(read):
            if answered.mark.verdict == "wrong" and not answered.part.is_count:
                self._explain(answered, read[:index], read)
            if isinstance(answered.answer, DiagramAnswer):
                _note_unreadable_boxes(answered.mark, answered.answer)
        return marks

    def reading(self, position: int, typed: Typed) -> str:
        """How an answer to one part is understood, which says nothing of its key. Raises UnreadableError."""
        part, issued = self.problem.template.parts[position], self.issued["parts"][position]
        answer, _ = self._understood(part, issued, typed)
        if isinstance(answer, DiagramAnswer) and answer.unreadable:
            raise UnreadableError("; ".join(f"in box {box}, {why}" for box, why in answer.unreadable.items()))
        return answer.echo

    def _understood(self, part: Part, issued: PartRecord, typed: Typed) -> tuple[Answer, Target | None]:
        """With the target of a number. Online, an answer is judged again at each try at its problem."""
        boxes = tuple((number, each.text, each.mark, each.fault) for number, each in typed.boxes.items())
        key = issued["label"], typed.text, typed.mark, boxes
        if key not in self._read_before:
            self._read_before[key] = self._read_anew(part, issued, typed)
        return self._read_before[key]

    def _read_anew(self, part: Part, issued: PartRecord, typed: Typed) -> tuple[Answer, Target | None]:
        tolerance = parse_tolerance(self.marking.tolerances[issued["label"]], on_part=True)
        if part.is_diagram:
            return read_diagram(DiagramTarget(self.variant, part, issued, tolerance), typed.boxes, self.issued), None
        if part.is_equation:
            return EquationTarget(self.variant, part, issued, tolerance).read(typed.text, typed.mark), None
        if part.is_formula:
            wanted = FormulaTarget(self.variant, part, issued, tolerance)
            return wanted.read(typed.text, typed.mark, self.issued, self.problem.convention), None
        target = Target.of(part, issued, tolerance)
        return self._number(part, issued, typed, target), target

    def _read(self, part: Part, issued: PartRecord, typed: Typed, mark: Mark) -> Answered:
        answer, target = self._understood(part, issued, typed)
        if isinstance(answer, DiagramAnswer):
            boxes = mark_boxes(answer)
            is_right, mark.diagram = set(boxes.verdicts.values()) == {"correct"}, marked_diagram(boxes, answer)
            is_reversed = boxes.worked_share < mark_boxes(answer.times(-ONE)).worked_share == 1
        elif isinstance(answer, EquationAnswer):
            is_right = answer.fits(answer.target.key)
            is_reversed = not is_right and answer.times(-ONE).fits(answer.target.key)
        elif isinstance(answer, FormulaAnswer):
            is_right = answer.is_key()
            is_reversed = not is_right and answer.is_key(-ONE)
        else:
            assert target is not None
            is_right = answer.value is not None and target.accepts(answer.value)
            is_reversed = not is_right and bool(answer.value and target.key and target.accepts(-answer.value))
            mark.number = None if answer.value is None else float(answer.value)
        mark.reading = answer.echo
        mark.verdict, mark.score, mark.explanation = (
            ("correct", part.points, "Correct.") if is_right else ("wrong", ZERO, "Not right.")
        )
        return Answered(part, mark, answer, target, is_reversed, [])

    def _number(self, part: Part, issued: PartRecord, typed: Typed, target: Target) -> NumericAnswer:
        if "choices" in issued:
            return read_shape(typed.text, issued["choices"])
        if part.is_choice:
            return read_limit(typed.text, self.problem.template.spec.limits)
        number = read_number(as_meant_for(part, typed.text), typed.mark, target.unit)
        return interpret(number, part, target, self.issued, self.problem.convention)

    def _explain(self, answered: Answered, earlier: Sequence[Answered], everything: Sequence[Answered]) -> None:
        mark, answer = answered.mark, answered.answer
        if isinstance(answer, EquationAnswer | DiagramAnswer):
            judge = CurveJudge(self.marking, earlier, reversed_throughout(answered, earlier, everything))
            if isinstance(answer, EquationAnswer):
                judge.judge_equation(answered, answer)
            else:
                judge.judge_diagram(answered, answer, self.diagnosis)
            return
        if carried := self._carried(answered, earlier, everything):
            mark.verdict, (mark.explanation, credits) = "carried", carried
            mark.score = mark.points * min(map(self.marking.credit_for, credits))
            mark.is_rounding = credits == ["rounding"]
            return
        causes = (
            self._formula_causes(answer, answered)
            if isinstance(answer, FormulaAnswer)
            else self._number_causes(answer, answered)
        )
        answered.causes.extend(causes)
        if any(cause in OF_THE_WHOLE_SECTION and cause in each.causes for cause in causes for each in earlier):
            mark.verdict, mark.explanation = "carried", _SAME_SECTION
            mark.score = mark.points * self.marking.credit_for("carried")
            return
        # Where several mistakes fit, none is named, and the student has the benefit of the doubt.
        mark.score = mark.points * max(map(self.marking.credit_for, causes), default=ZERO)
        if len(causes) == 1:
            mark.mistake, mark.explanation = reported_name(causes[0]), LESSONS[causes[0]]
        elif mark.score:
            mark.explanation = "Not right, but one small slip would explain it."
        elif isinstance(answer, FormulaAnswer) and answer.fits_own_numbers:
            mark.explanation = "This fits your own numbers, but a formula must hold for any. Keep the symbols."

    def _carried(
        self, answered: Answered, earlier: Sequence[Answered], everything: Sequence[Answered]
    ) -> tuple[str, list[str]] | None:
        """If the answer is right given what went before: why, and the keys of the credits that apply."""
        if answered.is_reversed and reversed_throughout(answered, earlier, everything):
            return REVERSED, ["carried"]
        answer, target, after_error = answered.answer, answered.target, has_error(earlier)
        if isinstance(answer, FormulaAnswer):
            return (CARRIED, ["carried"]) if after_error and _formula_follows(answer, answered.part, earlier) else None
        if not isinstance(answer, NumericAnswer) or answer.value is None or target is None:
            return None
        rounded = [
            each for each in earlier if (each.mark.verdict == "correct" or each.mark.is_rounding) and each.share_off
        ]
        reach = self._reach(answered.part, target, rounded)
        if after_error and answer.value and (credits := self._follows(answered, earlier, reach)):
            return CARRIED, credits
        if answered.part.is_exact:
            follows = rounded and self._follows_as_typed(answered, earlier)
            return ("Right, given your rounded earlier answer.", ["rounding"]) if follows else None
        if not _is_within(reach, answer.value, target):
            return None
        if rounding := self._rounding(answered, [] if after_error else rounded, earlier, reach):
            return f"Right, given {rounding}. Keep at least four figures until the last step.", ["rounding"]
        return None

    def _follows_as_typed(self, answered: Answered, earlier: Sequence[Answered]) -> bool:
        """For a choice or a rounded size, which an earlier answer that is right but not exact may turn."""
        posed, answer, target = self.variant.numeric, answered.answer, answered.target
        assert isinstance(answer, NumericAnswer) and target is not None
        routes = carried_values(posed, answered.part, own_values(posed, earlier, as_typed=True))
        return answer.value in _in_unit(target, (value for _, value in routes))

    def _reach(self, part: Part, target: Target, rounded: Sequence[Answered]) -> fmpq:
        """How far rounding can move the answer, in its own unit."""
        factor, share = approximate(target.unit.factor), max((each.share_off for each in rounded), default=ZERO)
        return self.rounded_working.reach(part, target.key * factor, share) / factor

    def _follows(self, answered: Answered, earlier: Sequence[Answered], reach: fmpq) -> list[str]:
        """The credits that apply if the number follows from earlier errors; none if it does not."""
        answer, part, target = answered.answer, answered.part, answered.target
        assert isinstance(answer, NumericAnswer) and answer.value is not None and target is not None
        posed, typed = self.variant.numeric, answer.value

        for credits, rounding in (["carried"], None), (["carried", "rounding"], self.rounded_working.to_three_figures):
            own = own_values(posed, earlier, as_typed=rounding is not None)
            routes = chain(carried_values(posed, part, own, rounding), scaled_values(posed, part, earlier))
            values = _in_unit(target, (value for _, value in routes))
            if any(_miss(typed, value, target) is not None for value in values):
                unloaded = [] if posed.is_estimate else _in_unit(target, values_without_loads(posed, part, own))
                if _shows_work(typed, values, unloaded, target):
                    return credits
                # An answer that was itself carried must not cost what its box would have earned empty.
                uncarried = [each for each in earlier if each.mark.verdict != "carried"]
                return self._follows(answered, uncarried, reach) if len(uncarried) < len(earlier) else []
            # Rounding moves a route so little that it is worth trying only after a near miss.
            if all(abs(abs(typed) - abs(value)) > reach + target.band(value) for value in values):
                break
        return []

    def _rounding(
        self, answered: Answered, rounded: Sequence[Answered], earlier: Sequence[Answered], reach: fmpq
    ) -> str | None:
        """The rounding that leads to the answer, in words. `rounded` are earlier answers, right but not exact."""
        answer, part, target = answered.answer, answered.part, answered.target
        assert isinstance(answer, NumericAnswer) and answer.value is not None and target is not None
        typed, factor = answer.value, approximate(target.unit.factor)
        if rounded:
            posed = self.variant.numeric
            values = (value for _, value in carried_values(posed, part, own_values(posed, earlier, as_typed=True)))
            if any(_is_rounded(typed, value, target) for value in _in_unit(target, values)):
                return (
                    f"your rounded answer{'s' if len(rounded) > 1 else ''} to"
                    f" {', '.join(each.mark.label for each in rounded)}"
                )
        routes = (
            route
            for figures in ((3, 4) if _is_within(reach / 10, typed, target) else (3,))
            for route in self.rounded_working.values(part, figures)
        )
        return next((str(rounding) for rounding, value in routes if _is_rounded(typed, value / factor, target)), None)

    def _number_causes(self, answer: NumericAnswer, answered: Answered) -> list[str]:
        part, target, value = answered.part, answered.target, answer.value
        assert target is not None
        if value is None:
            return ["dimension"]
        candidates: list[tuple[str, Scalar]] = []
        if target.key and not part.is_choice:
            candidates += [("sign", -target.key)] * (not part.magnitude)
            candidates += [
                ("unit", target.key * f) for f in unit_slips(target.unit, answer.typed.unit, value / target.key)
            ]
            candidates += [("half-omitted", each) for each in self.diagnosis.without_the_half(part, target.unit)]
            candidates += [("ei-omitted", each) for each in self.diagnosis.undivided(part, target.key, target.unit)]
        mistaken = self.diagnosis.values(part, near=value * target.unit.factor)
        candidates += [(name, each / target.unit.factor) for (name, _), each in mistaken]
        misses = [
            (name, miss)
            for name, each in candidates
            if (each or name == "fixed-as-pin")
            and (miss := _miss(value, each, replace(target, is_count=False) if name == "not-rounded" else target))
            is not None
        ]
        # A mistake that gives every digit typed beats one that only comes close.
        exact = [name for name, miss in misses if miss <= last_digit(value)]
        near = ["near-miss"] * (bool(target.key) and target.accepts(value, widen=2))
        if near and len(set(exact)) == 1 and self.marking.credit_for(exact[0]) >= self.marking.credit_for("near-miss"):
            near = []
        return list(dict.fromkeys((exact or [name for name, _ in misses]) + near))

    def _formula_causes(self, answer: FormulaAnswer, answered: Answered) -> list[str]:
        part, diagnoses = answered.part, [Diagnosis(posed) for posed in answer.target.beams]
        causes = [
            name
            for (name, _), values in _on_every_probe(d.values(part) for d in diagnoses)
            if any(values) and answer.fits(values)
        ]
        rigidities = [diagnosis.rigidity(part) for diagnosis in diagnoses]
        if (
            rigidities
            and all(rigidities)
            and answer.fits([answer.target.keys[0] * (rigidity or ONE) for rigidity in rigidities])
        ):
            causes.append("ei-omitted")
        return list(dict.fromkeys(causes + ["sign"] * answered.is_reversed + ["near-miss"] * answer.is_key(widen=2)))


def _note_unreadable_boxes(mark: Mark, answer: DiagramAnswer) -> None:
    """The other boxes keep what they have earned, and the part goes to review."""
    if answer.unreadable:
        faults = " ".join(f"Box {box} could not be read: {why}." for box, why in answer.unreadable.items())
        others = "" if mark.verdict == "correct" else mark.explanation
        mark.verdict, mark.explanation = "unreadable", f"{faults} The other boxes are marked. {others}".strip()


def _in_unit(target: Target, values: Iterable[Scalar]) -> list[fmpq]:
    """Those that are numbers, from newtons and metres to the part's unit."""
    return [approximate(value / target.unit.factor) for value in values if not symbols_in(value)]


def _miss(value: fmpq, candidate: Scalar, target: Target) -> fmpq | None:
    """How far an answer is from a value that might explain it, or None if it is too far."""
    if isinstance(candidate, Formula) and symbols_in(candidate):
        return None
    number = approximate(candidate)
    miss = target.gap(value, number)
    if target.is_count:
        return miss if miss <= abs(number) * SAME else None
    return miss if miss <= abs(number) * WIDEST_MATCH and miss <= target.tolerance.band(number, target.unit) else None


def _shows_work(typed: fmpq, values: Sequence[fmpq], unloaded: Sequence[fmpq], target: Target) -> bool:
    """A route that holds a load shows no work if the answer fits just as well without it."""
    fits, unloaded_fits = (
        [(miss, value) for value in each if (miss := _miss(typed, value, target)) is not None]
        for each in (values, unloaded)
    )
    needs_no_load = any(abs(value - other) <= abs(other) * SAME for _, value in fits for _, other in unloaded_fits)
    return needs_no_load or all(miss > 2 * min(fits)[0] + last_digit(typed) for miss, _ in unloaded_fits)


def _on_every_probe(by_probe: Iterable[Iterable[tuple[_Route, Scalar]]]) -> Iterator[tuple[_Route, list[Scalar]]]:
    first, *others = [dict(values) for values in by_probe] or [{}]
    return (
        (route, [value, *(each[route] for each in others)])
        for route, value in first.items()
        if all(route in each for each in others)
    )


def _formula_follows(answer: FormulaAnswer, part: Part, earlier: Sequence[Answered]) -> bool:
    by_probe = (
        chain(carried_values(posed, part, own_formulas(posed, earlier)), scaled_values(posed, part, earlier))
        for posed in answer.target.beams
    )
    return any(answer.fits(values) for _, values in _on_every_probe(by_probe))


def _is_within(reach: fmpq, typed: fmpq, target: Target) -> bool:
    """Whether `_is_rounded` could hold of any value that is within `reach` of the key."""
    distance = target.distance(typed)
    return distance <= reach + target.band(target.key) and distance <= reach * 3 / 2 + last_digit(typed)


def _is_rounded(typed: fmpq, value: fmpq, target: Target) -> bool:
    """Whether the answer is this result of rounding. One that is hardly off the key must not widen the tolerance."""
    miss = target.gap(typed, value)
    return miss <= target.band(value if target.key else ZERO) and miss <= target.distance(value) / 2 + last_digit(typed)
