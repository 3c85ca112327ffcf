"""Marking one student's answers to one problem: correct, else carried, else a named mistake."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

from flint import fmpq

from hwgen.course.marking_settings import Marking
from hwgen.course.record import PartRecord, ProblemRecord
from hwgen.exact.formula import ONE, ZERO, Formula, Scalar, symbols_in
from hwgen.exact.lazy import lazy
from hwgen.exact.numeric import approximate, to_decimal
from hwgen.grading.follow_through import Earlier, carried_values
from hwgen.grading.formula_answers import FormulaAnswer, FormulaTarget, value_of
from hwgen.grading.marks import Mark
from hwgen.grading.mistakes import LESSONS, Diagnosis, reported_name, unit_slips
from hwgen.grading.numeric_answers import NumericAnswer, Target, interpret
from hwgen.notation.typed_number import read_number
from hwgen.notation.typed_text import DecimalMark, UnreadableError, is_blank
from hwgen.problems.posed import Posed
from hwgen.problems.template import Part
from hwgen.problems.tolerance import parse_tolerance
from hwgen.problems.variant import Problem, Variant

_Route = TypeVar("_Route")
_WIDEST_MATCH = fmpq(1, 20)
"""However loose the tolerance, a number further off than this is not explained by a route or a mistake."""
_CARRIED = "Right, given your own earlier answer; that error is charged only once."
_REVERSED = "Right, but for the sign convention that you reversed earlier; that is charged only once."


class Typed(NamedTuple):
    """An answer as it stood in its box."""

    text: str
    mark: DecimalMark = None
    fault: str = ""
    """Why the text may not be what the student meant to give."""


class _Answered(NamedTuple):
    part: Part
    mark: Mark
    answer: NumericAnswer | FormulaAnswer
    target: Target | None
    is_reversed: bool
    """Whether it is the key with the wrong sign."""


class Judge:
    def __init__(self, problem: Problem, issued: ProblemRecord, marking: Marking) -> None:
        self.problem, self.issued, self.marking = problem, issued, marking

    @lazy
    def variant(self) -> Variant:
        return self.problem.variant_from(self.issued["parameters"])

    @lazy
    def diagnosis(self) -> Diagnosis:
        return Diagnosis(self.variant.numeric)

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
        return marks

    def _read(self, part: Part, issued: PartRecord, typed: Typed, mark: Mark) -> _Answered:
        tolerance = parse_tolerance(self.marking.tolerances[mark.label], on_part=True)
        answer: NumericAnswer | FormulaAnswer
        if part.is_formula:
            wanted = FormulaTarget(self.variant, part, issued, tolerance)
            target, answer = None, wanted.read(typed.text, typed.mark, self.issued, self.problem.convention)
            is_right = answer.is_key()
            is_reversed = not is_right and answer.is_key(-ONE)
        else:
            target = Target.of(part, issued, tolerance)
            answer = interpret(read_number(typed.text, typed.mark), part, target, self.issued, self.problem.convention)
            is_right = answer.value is not None and target.accepts(answer.value)
            is_reversed = not is_right and bool(answer.value and target.key and target.accepts(-answer.value))
            mark.number = None if answer.value is None else float(answer.value)
        mark.reading = answer.echo
        mark.verdict, mark.score, mark.explanation = (
            ("correct", part.points, "Correct.") if is_right else ("wrong", ZERO, "Not right.")
        )
        return _Answered(part, mark, answer, target, is_reversed)

    def _explain(self, answered: _Answered, earlier: Sequence[_Answered], everything: Sequence[_Answered]) -> None:
        mark = answered.mark
        reversed_throughout = answered.is_reversed and _reversed_throughout(answered, earlier, everything)
        if reversed_throughout or (
            any(each.mark.verdict != "correct" for each in earlier) and self._follows(answered, earlier)
        ):
            mark.verdict, mark.explanation = "carried", _REVERSED if reversed_throughout else _CARRIED
            mark.score = mark.points * self.marking.credit_for("carried")
            return
        answer = answered.answer
        causes = (
            self._formula_causes(answer, answered)
            if isinstance(answer, FormulaAnswer)
            else self._number_causes(answer, answered)
        )
        # Where several mistakes fit, none is named, and the student has the benefit of the doubt.
        mark.score = mark.points * max(map(self.marking.credit_for, causes), default=ZERO)
        if len(causes) == 1:
            mark.mistake, mark.explanation = reported_name(causes[0]), LESSONS[causes[0]]
        elif mark.score:
            mark.explanation = "Not right, but one small slip would explain it."

    def _follows(self, answered: _Answered, earlier: Sequence[_Answered]) -> bool:
        answer, part, target = answered.answer, answered.part, answered.target
        if isinstance(answer, FormulaAnswer):
            by_probe = (
                carried_values(posed, part, list(_own_values(posed, earlier, False))) for posed in answer.target.beams
            )
            return any(answer.fits(values) for _, values in _on_every_probe(by_probe))
        if not answer.value or target is None:
            return False
        posed = self.variant.numeric
        values = carried_values(posed, part, list(_own_values(posed, earlier, True)))
        return any(_miss(answer.value, value / target.unit.factor, target) is not None for _, value in values)

    def _number_causes(self, answer: NumericAnswer, answered: _Answered) -> list[str]:
        part, target, value = answered.part, answered.target, answer.value
        assert target is not None
        if value is None:
            return ["dimension"]
        candidates: list[tuple[str, Scalar]] = []
        if target.key:
            candidates += [("sign", -target.key)] * (not part.magnitude)
            candidates += [
                ("unit", target.key * f) for f in unit_slips(target.unit, answer.typed.unit, value / target.key)
            ]
            candidates += [("ei-omitted", each) for each in self.diagnosis.undivided(part, target.key, target.unit)]
        candidates += [(name, each / target.unit.factor) for (name, _), each in self.diagnosis.values(part)]
        misses = [
            (name, miss)
            for name, each in candidates
            if (each or name == "fixed-as-pin") and (miss := _miss(value, each, target)) is not None
        ]
        # A mistake that gives every digit typed beats one that only comes close.
        exact = [name for name, miss in misses if miss <= _last_digit(value)]
        near = ["near-miss"] * (bool(target.key) and target.accepts(value, widen=2))
        if near and len(set(exact)) == 1 and self.marking.credit_for(exact[0]) >= self.marking.credit_for("near-miss"):
            near = []
        return list(dict.fromkeys((exact or [name for name, _ in misses]) + near))

    def _formula_causes(self, answer: FormulaAnswer, answered: _Answered) -> list[str]:
        part, diagnoses = answered.part, [Diagnosis(posed) for posed in answer.target.beams]
        causes = [
            name
            for (name, _), values in _on_every_probe(d.values(part) for d in diagnoses)
            if any(values) and answer.fits(values)
        ]
        rigidities = [diagnosis.rigidity(part) for diagnosis in diagnoses]
        if all(rigidities) and answer.fits([answer.target.keys[0] * (rigidity or ONE) for rigidity in rigidities]):
            causes.append("ei-omitted")
        return list(dict.fromkeys(causes + ["sign"] * answered.is_reversed + ["near-miss"] * answer.is_key(widen=2)))


def _miss(value: fmpq, candidate: Scalar, target: Target) -> fmpq | None:
    """How far an answer is from a value that might explain it, or None if it is too far."""
    if isinstance(candidate, Formula) and symbols_in(candidate):
        return None
    number = approximate(candidate)
    miss = abs(abs(value) - abs(number)) if target.magnitude else abs(value - number)
    return miss if miss <= abs(number) * _WIDEST_MATCH and miss <= target.tolerance.band(number, target.unit) else None


def _last_digit(value: fmpq) -> fmpq:
    """Half a unit in the last place that was typed, taking it that at least three figures were."""
    rounded = to_decimal(value, 6).normalize()
    return fmpq(10) ** min(int(rounded.as_tuple().exponent), rounded.adjusted() - 2) / 2


def _on_every_probe(by_probe: Iterable[Iterable[tuple[_Route, Scalar]]]) -> Iterator[tuple[_Route, list[Scalar]]]:
    first, *others = [dict(values) for values in by_probe]
    return (
        (route, [value, *(each[route] for each in others)])
        for route, value in first.items()
        if all(route in each for each in others)
    )


def _own_values(posed: Posed, earlier: Sequence[_Answered], with_numbers: bool) -> Iterator[Earlier]:
    """A formula holds for any numbers; a number only for the student's own."""
    for part, mark, answer, target, _ in earlier:
        if mark.verdict == "correct":
            yield Earlier(part, None)
        elif isinstance(answer, FormulaAnswer):
            if not posed.is_symbolic:
                yield Earlier(part, partial(value_of, answer.tree, posed.names))
        elif with_numbers and answer.value is not None and target is not None and not part.is_count:
            yield Earlier(part, approximate(answer.value * target.unit.factor))


def _reversed_throughout(answered: _Answered, earlier: Sequence[_Answered], everything: Sequence[_Answered]) -> bool:
    """In all of the problem, or in all of it that one convention governs: say, every slope and deflection."""

    def family(part: Part) -> object:
        return {
            (quantity.form == "reaction", quantity.kind.replace("slope", "deflection")) for quantity in part.quantities
        }

    def shows_the_sign(each: _Answered) -> bool:
        signless = (
            each.part.magnitude
            or each.part.is_count
            or any(q.form in ("max_at", "contraflexure", "strain_energy") for q in each.part.quantities)
        )
        return (
            each.mark.verdict == "correct"
            and not signless
            and (each.target is None or bool(each.target.key and not each.target.ties))
        )

    scopes: list[Callable[[_Answered], bool]] = [
        lambda each: True,
        lambda each: family(each.part) == family(answered.part),
    ]
    return any(
        any(each.is_reversed for each in filter(within, earlier))
        and not any(map(shows_the_sign, filter(within, everything)))
        for within in scopes
    )
