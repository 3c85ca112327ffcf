"""The marks of an equation or a diagram that is not simply right: carried, else a named mistake."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from flint import fmpq

from hwgen.beam.response import Response
from hwgen.course.marking_settings import Marking
from hwgen.errors import InputError, listing
from hwgen.exact.formula import ONE, ZERO
from hwgen.exact.numeric import approximate
from hwgen.grading.diagram_answers import DiagramAnswer
from hwgen.grading.diagram_marks import BoxMarks, Table, mark_boxes
from hwgen.grading.diagram_slips import Slip, is_left_open, slips_in
from hwgen.grading.diagram_target import box_of_ordinate
from hwgen.grading.earlier_answers import CARRIED, REVERSED, Answered, has_error, own_values
from hwgen.grading.equation_answers import EquationAnswer
from hwgen.grading.equation_slips import REPEATABLE, slip_in
from hwgen.grading.follow_through import carried_responses
from hwgen.grading.marks import Mark, MarkedDiagram
from hwgen.grading.mistakes import LESSONS, Diagnosis, reported_name, unit_slips
from hwgen.grading.numeric_answers import NumericAnswer
from hwgen.grading.own_curves import OnStations
from hwgen.grading.rounding import RoundedWorking
from hwgen.problems.posed import Posed
from hwgen.problems.template import Part

_ROUNDED = "Right, given that you rounded along the way. Keep at least four figures until the last step."
_SAME_HABIT = "Right, but for the slip that you made in an earlier equation; that is charged only once."
_MOSTLY = fmpq(3, 5)


class CurveJudge(NamedTuple):
    """What both kinds of answer are judged with."""

    marking: Marking
    earlier: Sequence[Answered]
    is_reversed_throughout: bool
    """Whether an earlier answer has been charged for the other sign convention."""

    def _routes(self, posed: Posed, part: Part, *, rounded: bool) -> Iterator[Response]:
        if not rounded:
            yield from carried_responses(posed, part, own_values(posed, self.earlier, as_typed=False))
            yield from self._as_misread(posed)
            return
        working = RoundedWorking(posed)
        own = own_values(posed, self.earlier, as_typed=True)
        yield from carried_responses(posed, part, own, working.to_three_figures)
        yield from () if posed.is_estimate else working.responses(part)

    def _as_misread(self, posed: Posed) -> Iterator[Response]:
        """The beam as an earlier number shows that the student took it, such as with a fixed end as a pin."""
        layout = posed.solution.layout
        numbers = [each for each in self.earlier if isinstance(each.answer, NumericAnswer) and each.causes]
        for name, response in Diagnosis(posed).responses() if numbers else ():
            if set(response.layout.nodes) <= set(layout.nodes) and any(
                name in each.causes and _gives(response, posed, each) for each in numbers
            ):
                yield OnStations(layout, response)

    def _carry(self, mark: Mark, explanation: str, *credits: str) -> None:
        mark.verdict, mark.explanation, mark.is_rounding = "carried", explanation, credits == ("rounding",)
        mark.score = mark.points * min(map(self.marking.credit_for, credits))

    def judge_equation(self, answered: Answered, answer: EquationAnswer) -> None:
        mark, target, after_error = answered.mark, answer.target, has_error(self.earlier)
        if answered.is_reversed and self.is_reversed_throughout:
            self._carry(mark, REVERSED, "carried")
            return
        for rounded in (False, True) if after_error else (True,):
            for response in self._routes(target.posed, answered.part, rounded=rounded):
                with suppress(InputError, ZeroDivisionError):
                    values = target.values_of(response)
                    if any(values) and self._follows(answer, values, rounded=rounded and not after_error):
                        credits = [*(["carried"] if after_error else []), *(["rounding"] if rounded else [])]
                        self._carry(mark, CARRIED if after_error else _ROUNDED, *credits)
                        return
        slip = slip_in(answer, Diagnosis(target.posed).responses)
        if any(_is_same_slip(slip, each) for each in self.earlier):
            self._carry(mark, _SAME_HABIT, "carried")
            answered.causes.append(slip)
            return
        causes = [*([slip] if slip else []), *(["near-miss"] if answer.is_near(target.key, widen=2) else [])]
        answered.causes.extend(causes[:1])
        mark.score = mark.points * max(map(self.marking.credit_for, causes), default=ZERO)
        if causes:
            mark.mistake, mark.explanation = causes[0], LESSONS[causes[0]]

    def _follows(self, answer: EquationAnswer, values: Sequence[fmpq], *, rounded: bool) -> bool:
        """A route that is hardly off the key must not widen the tolerance."""
        key = answer.target.key
        moved, missed = (max(abs(a - b) for a, b in zip(each, values, strict=True)) for each in (key, answer.values))
        if rounded and moved < answer.target.band(key) / 2 and 2 * missed > moved:
            return False
        return bool(moved) and answer.fits(values)

    def judge_diagram(self, answered: Answered, answer: DiagramAnswer, diagnosis: Diagnosis) -> None:
        mark, routes = answered.mark, self._tables(answer)
        marks = mark_boxes(answer, routes)
        is_rounding = not has_error(self.earlier) and not marks.wrong_boxes
        carried = self.marking.credit_for("rounding" if is_rounding else "carried")
        share, whole_slip, meant = marks.share(carried), "", marks
        for name, rescaled in _rescaled(answer) if marks.wrong_boxes else ():
            other = mark_boxes(rescaled, routes)
            if (
                other.worked_share >= _MOSTLY
                and other.share() > meant.share()
                and other.worked_share > marks.worked_share
            ):
                whole_slip, meant = name, other
        slips = slips_in(meant, routes, diagnosis.responses())
        is_open = is_left_open(meant, self._own_reaction_error(answer))
        last = box_of_ordinate(len(answer.ordinates) - 1)
        if is_open and meant.wrong_boxes:
            slips.append(Slip("not-closed", [] if meant.is_right(last) else [last]))
        given_back = {box: self.marking.credit_for(slip.name) for slip in slips for box in slip.boxes}
        meant_share = meant.share(carried) + sum(
            (answer.target.weights[box] * credit for box, credit in given_back.items() if not meant.is_right(box)), ZERO
        )
        is_forgiven = whole_slip == "sign" and self.is_reversed_throughout
        if whole_slip:
            meant_share = max(share, meant_share * self.marking.credit_for("carried" if is_forgiven else whole_slip))
            slips[:0] = [] if is_forgiven else [Slip(whole_slip, [])]
        answered.causes.extend(slip.name for slip in slips)
        mark.score = mark.points * meant_share
        mark.diagram = marked_diagram(meant if is_forgiven else marks, answer, [reported_name(s.name) for s in slips])
        if slips or meant.wrong_boxes:
            mark.mistake = reported_name(slips[0].name) if slips else ""
            mark.explanation = _account(meant, slips)
            return
        mark.verdict, mark.is_rounding = "carried", is_rounding and not is_forgiven
        mark.explanation = REVERSED if is_forgiven else _ROUNDED if is_rounding else CARRIED
        if is_open and not is_rounding:
            mark.explanation += " Your diagram does not close at the right end, which could have warned you of it."

    def _tables(self, answer: DiagramAnswer) -> list[Table]:
        target, tables = answer.target, list[Table]()
        for rounded in (False, True) if has_error(self.earlier) else (True,):
            for response in self._routes(target.posed, target.part, rounded=rounded):
                with suppress(InputError, ZeroDivisionError):
                    table = target.stretches_of(response)
                    tables += [] if table in tables or table == target.true else [table]
        return tables

    def _own_reaction_error(self, answer: DiagramAnswer) -> fmpq | None:
        """At the right end, in the unit of the boxes. None if the student has not given that reaction."""
        target = answer.target
        support = target.layout.supports.get(len(target.true))
        wanted = "reaction_moment" if target.kind == "moment" else "reaction"
        for part, _, own, of_part, *_ in self.earlier if support else ():
            is_wanted = part.find.value == wanted and support and part.find.children[0].value == support.name
            if (
                is_wanted
                and of_part
                and isinstance(own, NumericAnswer)
                and own.value is not None
                and not part.magnitude
            ):
                return approximate((own.value - of_part.key) * of_part.unit.factor) / target.size_of_unit
        return None


def _gives(response: Response, posed: Posed, answered: Answered) -> bool:
    """Whether a mistaken beam leads to the number that the student gave."""
    answer, target = answered.answer, answered.target
    assert isinstance(answer, NumericAnswer)
    with suppress(InputError, ZeroDivisionError):
        if target and answer.value is not None:
            value = approximate(posed.finder(response).find(answered.part.find).value / target.unit.factor)
            return target.gap(answer.value, value) <= target.band(value)
    return False


def _is_same_slip(slip: str, earlier: Answered) -> bool:
    """In an equation, a triangle's centroid at the wrong third doubles a term, as a missing half does."""
    if slip == "half-omitted" and {"half-omitted", "centroid"} & set(earlier.causes):
        return True
    return slip in REPEATABLE and slip in earlier.causes and earlier.part.is_equation


def _rescaled(answer: DiagramAnswer) -> Iterator[tuple[str, DiagramAnswer]]:
    """The student's diagram with a slip undone that runs through all of it."""
    if not (size := max(map(abs, answer.numbers), default=ZERO)) or not answer.target.size:
        return
    yield "sign", answer.times(-ONE, turns_shapes=True)
    yield "sign", answer.times(-ONE)
    for factor in unit_slips(answer.target.unit, None, size / answer.target.size):
        yield "unit", answer.times(1 / factor)


def marked_diagram(marks: BoxMarks, answer: DiagramAnswer, slips: Sequence[str] = ()) -> MarkedDiagram:
    def number(value: fmpq | None) -> float | None:
        return None if value is None else float(value)

    as_drawn = answer.target.key.as_drawn
    rows = [
        (number(r.start), number(r.end), r.shape and as_drawn(r.shape), number(r.peak_at), number(r.peak))
        for r in answer.rows
    ]
    earned = {box: marks.earned(box) for box in marks.verdicts if marks.is_right(box)}
    return MarkedDiagram(rows, dict(marks.verdicts), list(dict.fromkeys(slips)), answer.implied, earned)


def _account(marks: BoxMarks, slips: Sequence[Slip]) -> str:
    """Which boxes lost marks and why, without the key."""
    wrong = [box for box in marks.wrong_boxes if box not in marks.answer.unreadable]
    carried = sorted(box for box, verdict in marks.verdicts.items() if verdict == "carried")
    places: dict[str, list[str]] = {}
    for slip in slips:
        places.setdefault(slip.name, []).extend([slip.where] if slip.where else [])
    sentences = [f"{'; '.join(where)}: {LESSONS[name]}" if where else LESSONS[name] for name, where in places.items()]
    if empty := [box for box in wrong if box in marks.answer.implied]:
        sentences.insert(
            0, f"{_boxes(empty)}, left empty, took the value next to {'it' if len(empty) == 1 else 'them'}."
        )
    if wrong:
        sentences.insert(0, f"{_boxes(wrong)} {'is' if len(wrong) == 1 else 'are'} not right.")
    if carried:
        verb = "follows" if len(carried) == 1 else "follow"
        sentences.append(f"{_boxes(carried)} {verb} from your own earlier values; an error is charged only once.")
    return " ".join(sentences)


def _boxes(numbers: Sequence[int]) -> str:
    return f"Box{'es' if len(numbers) > 1 else ''} {listing(numbers, 60)}"
