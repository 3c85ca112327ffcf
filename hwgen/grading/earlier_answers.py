"""A student's answers once they are read, and what later parts may take from them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from flint import fmpq

from hwgen.beam.quantities import OF_A_PLACE, OF_THE_LOADS
from hwgen.errors import InputError
from hwgen.exact.formula import ONE, ZERO, Scalar
from hwgen.exact.numeric import approximate
from hwgen.grading.diagram_answers import DiagramAnswer
from hwgen.grading.equation_answers import EquationAnswer
from hwgen.grading.follow_through import Earlier
from hwgen.grading.formula_answers import FormulaAnswer, value_of
from hwgen.grading.marks import Mark
from hwgen.grading.mistaken_beams import MISTAKES
from hwgen.grading.numeric_answers import NumericAnswer, Target
from hwgen.grading.own_sections import scaled_properties
from hwgen.grading.section_diagnosis import SECTION_LESSONS
from hwgen.notation.evaluate import Measure
from hwgen.notation.units import LENGTH, Dimension
from hwgen.problems.posed import Posed
from hwgen.problems.section_quantities import has_no_sign, marked_name
from hwgen.problems.template import Part

CARRIED = "Right, given your own earlier answer; that error is charged only once."
REVERSED = "Right, but for the sign convention that you reversed earlier; that is charged only once."
_LIKELY_FACTOR = 4
Answer = NumericAnswer | FormulaAnswer | EquationAnswer | DiagramAnswer


class Answered(NamedTuple):
    """An answer that could be read, with its mark so far."""

    part: Part
    mark: Mark
    answer: Answer
    target: Target | None
    is_reversed: bool
    """Whether it is the key with the wrong sign."""
    causes: list[str]
    """The mistakes that would explain it."""

    @property
    def share_off(self) -> fmpq:
        """How far a number is from its key, as a share of that."""
        target, value = self.target, self.answer.value if isinstance(self.answer, NumericAnswer) else None
        if value is None or not target or not target.key or target.is_count or target.ties:
            return ZERO
        return target.distance(value) / abs(target.key)


def has_error(earlier: Sequence[Answered]) -> bool:
    return any(each.mark.verdict != "correct" and not each.mark.is_rounding for each in earlier)


def own_values(posed: Posed, earlier: Sequence[Answered], *, as_typed: bool) -> list[Earlier]:
    """A correct answer stands for the true value; or, `as_typed`, for itself."""
    values = []
    for each in earlier:
        part, mark, answer, target, *_ = each
        if isinstance(answer, FormulaAnswer):
            values += own_formulas(posed, [each])
        elif isinstance(answer, EquationAnswer | DiagramAnswer):
            values += _own_curve(each, answer, as_typed=as_typed)
        elif mark.verdict == "correct" and not (as_typed and each.share_off):
            values.append(Earlier(part, None))
        elif answer.value is not None and target is not None and not part.is_count:
            values.append(Earlier(part, approximate(answer.value * target.unit.factor), _is_explained(mark)))
    return values


def _own_curve(answered: Answered, answer: EquationAnswer | DiagramAnswer, *, as_typed: bool) -> list[Earlier]:
    """Nothing follows from one that ignores the loads."""
    part, mark = answered.part, answered.mark
    if mark.verdict == "correct" and not as_typed:
        return [Earlier(part, None)]
    if isinstance(answer, EquationAnswer):
        shows_work = mark.mistake or mark.verdict == "carried" or not answer.is_too_plain
        return [Earlier(part, answer.in_newtons_and_metres, _is_explained(mark))] if shows_work else []
    if answer.is_one_number or not any(answer.numbers) or _is_invented(answered, answer):
        return []
    like = -ONE if answered.is_reversed or "sign" in answered.causes else ONE
    return [Earlier(part, partial(_on_diagram, answer, like), _is_explained(mark), answer.read_off)]


def _is_invented(answered: Answered, answer: DiagramAnswer) -> bool:
    """Whether no value of a moment diagram is right or follows, and it is far from the size that the loads give it.

    Reading it off then shows no work, whereas finding the areas under any shear diagram does.
    """
    if answer.target.kind != "moment":
        return False
    verdicts = answered.mark.diagram.verdicts if answered.mark.diagram else {}
    if any(verdicts.get(box, "wrong") != "wrong" for box in answer.target.worked_boxes):
        return False
    if answered.mark.verdict == "carried" or {"sign", "unit", *MISTAKES} & set(answered.causes):
        return False
    size, true = max(map(abs, answer.numbers)), answer.target.size
    return not true / _LIKELY_FACTOR <= size <= true * _LIKELY_FACTOR


def _on_diagram(answer: DiagramAnswer, like: fmpq, x: fmpq) -> fmpq:
    target = answer.target
    index = next(n for n, stretch in enumerate(target.true) if x / target.metres <= stretch.right)
    return answer.curve(index, like)(x / target.metres) * target.size_of_unit


def own_formulas(posed: Posed, earlier: Sequence[Answered]) -> list[Earlier]:
    """A formula holds for any numbers; a wrong number only for the student's own."""
    values = []
    for part, mark, answer, *_ in earlier:
        if mark.verdict == "correct":
            values.append(Earlier(part, None))
        elif isinstance(answer, FormulaAnswer) and _has_a_value(answer, posed) and not answer.ignores_loads:
            values.append(Earlier(part, partial(_formula_value, answer, posed), _is_explained(mark)))
    return values


def scaled_values(posed: Posed, part: Part, earlier: Sequence[Answered]) -> Iterator[tuple[object, Scalar]]:
    """Where an earlier formula for I, S or the largest bending stress is off by a factor, as with 16 for 32.

    That is followed even if the formula holds the unknown of a design, and so has no one value.
    """
    factors = {}
    for each in earlier:
        name = marked_name(each.part.find)
        if isinstance(each.answer, FormulaAnswer) and each.mark.verdict != "correct" and (factor := each.answer.factor):
            if name in ("second_moment", "section_modulus"):
                factors[name] = factor
            elif name == "max_bending_stress":
                factors["section_modulus"] = 1 / factor
    if factors:
        with suppress(InputError, ZeroDivisionError):
            yield "scaled", posed.reckoned(partial(scaled_properties, factors)).finder().find(part.find).value


def _has_a_value(answer: FormulaAnswer, posed: Posed) -> bool:
    """Whether the problem has a number for each name in a formula. The unknown of a design has none."""
    unknown = {posed.design.unknown.name} if posed.design and posed.design.unknown else set()
    return posed.beam.ordering.symbols <= unknown and unknown.isdisjoint(answer.tree.names())


def _is_explained(mark: Mark) -> bool:
    return mark.mistake in ("unit", *SECTION_LESSONS) or mark.verdict == "carried"


def _formula_value(answer: FormulaAnswer, posed: Posed, x: fmpq) -> fmpq:
    """A formula is in the units of the sheet, and `posed` may be held in others."""
    units, held_in = answer.target.units, posed.held_in

    def to_sheet(dimension: Dimension | None) -> Scalar:
        return held_in.factor(dimension) / units.factor(dimension)

    names = {name: Measure(each.value * to_sheet(each.dimension), None) for name, each in posed.names.items()}
    dimension = posed.finder().answering(lambda request: ONE).find(answer.target.part.find).dimension
    return approximate(value_of(answer.tree, names, units, approximate(x * to_sheet(LENGTH))) / to_sheet(dimension))


def reversed_throughout(answered: Answered, earlier: Sequence[Answered], everything: Sequence[Answered]) -> bool:
    """In all of the problem, or in all of it that one convention governs: say, every slope and deflection."""

    def family(part: Part) -> object:
        if marked_name(part.find) in ("bending_stress", "max_tension", "max_compression"):
            return "stress"
        return {
            (quantity.form == "reaction", quantity.kind.replace("slope", "deflection")) for quantity in part.quantities
        }

    def shows_the_sign(each: Answered) -> bool:
        signless = (
            each.part.magnitude
            or each.part.is_count
            or has_no_sign(each.part.find)
            or any(q.form in (*OF_A_PLACE, *OF_THE_LOADS, "strain_energy") for q in each.part.quantities)
        )
        return (
            each.mark.verdict == "correct"
            and not signless
            and (each.target is None or bool(each.target.key and not each.target.ties))
        )

    scopes: list[Callable[[Answered], bool]] = [
        lambda each: True,
        lambda each: family(each.part) == family(answered.part),
    ]
    return any(
        any(each.is_reversed for each in filter(within, earlier))
        and not any(map(shows_the_sign, filter(within, everything)))
        for within in scopes
    )
