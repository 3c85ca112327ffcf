"""Marking a diagram box by box, so that an error is charged where it is made and not again further along."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from flint import fmpq

from hwgen.beam.diagram import Peak, Stretch, ordinates
from hwgen.beam.layout import Station
from hwgen.errors import InputError
from hwgen.exact.formula import ONE, ZERO
from hwgen.grading.diagram_answers import DiagramAnswer
from hwgen.grading.diagram_target import box_of_ordinate
from hwgen.grading.marks import BoxVerdict
from hwgen.grading.rework import Error, Moments, Reworked, moment_errors, reaction_errors
from hwgen.problems.diagram_table import box_number

Table = Sequence[Stretch]
_FAR_ABOVE = 20
"""A value of more than this many times the diagram's size swamps any change, so that nothing follows from it."""


@dataclass
class BoxMarks:
    """The verdict on each box of one diagram."""

    answer: DiagramAnswer
    verdicts: dict[int, BoxVerdict] = field(default_factory=dict)
    """By box number. A box that is rightly empty has none."""
    false_peaks: list[int] = field(default_factory=list)
    """The stretches that were given a peak, and have none."""

    def is_right(self, box: int) -> bool:
        return self.verdicts.get(box) != "wrong"

    @property
    def worked_share(self) -> fmpq:
        """Of the numbers that are not zero, how much is right or carried."""
        boxes, weights = self.answer.target.worked_boxes, self.answer.target.weights
        whole = sum((weights[box] for box in boxes), ZERO)
        return sum((weights[box] for box in boxes if self.is_right(box)), ZERO) / whole if whole else ZERO

    def earned(self, box: int) -> fmpq:
        """The share of the whole that a box earns if it is right. A shape is a guess until a number backs it."""
        target, weight = self.answer.target, self.answer.target.weights[box]
        stretch = next((n for n in range(len(target.true)) if box == box_number(n, "shape")), None)
        if stretch is None or (self.worked_share and stretch not in self.false_peaks):
            return weight
        if stretch in self.false_peaks:
            return ZERO
        if not target.worked_boxes:
            return weight if all(self.is_right(box_of_ordinate(n)) for n in range(len(target.ordinates))) else ZERO
        return weight / 2 if any(self.answer.numbers) else ZERO

    def share(self, carried_credit: fmpq = ONE) -> fmpq:
        credits = {"correct": ONE, "carried": carried_credit, "wrong": ZERO}
        return sum((self.earned(box) * credits[verdict] for box, verdict in self.verdicts.items()), ZERO)

    @property
    def wrong_boxes(self) -> list[int]:
        return sorted(box for box in self.verdicts if not self.is_right(box))


def mark_boxes(answer: DiagramAnswer, routes: Sequence[Table] = ()) -> BoxMarks:
    """`routes` are the diagrams that follow from the student's earlier answers."""
    marker = _Marker(answer, routes)
    marker.mark_ordinates()
    for index in range(len(answer.rows)):
        marker.mark_shape(index)
        marker.mark_peak(index)
    return marker.marks


class _Marker:
    """Goes along one diagram."""

    def __init__(self, answer: DiagramAnswer, routes: Sequence[Table]) -> None:
        self.answer, self.target, self.marks, self.own = answer, answer.target, BoxMarks(answer), answer.ordinates
        self.routes = list(routes)
        self._may_follow = not answer.is_one_number
        self._first_error: int | None = None
        """The ordinate that implied reactions were taken from, which they cannot then vouch for."""
        self._run_of = {index: number for number, run in enumerate(self.target.runs) for index in run}

    def mark_ordinates(self) -> None:
        """From the left, unless only the right end is right: then the student has worked from there."""
        order = list(range(len(self.own)))
        from_right = self._by_value(order[-1]) != "wrong" == self._by_value(0)
        before: int | None = None
        for index in order[::-1] if from_right else order:
            verdict = self._by_value(index)
            if verdict == "wrong" and before is not None:
                verdict = self._by_change(index, before)
            is_first_error = verdict == "wrong" and not self.marks.wrong_boxes
            self.marks.verdicts[box_of_ordinate(index)] = verdict
            if is_first_error and index // 2 == (len(self.answer.rows) - 1 if from_right else 0):
                self._first_error, self.routes = index, [*self.routes, *self._implied_reactions(index, not from_right)]
            before = before if self.own[index] is None else index

    def _by_value(self, index: int) -> BoxVerdict:
        own = self.own[index]
        if self.target.is_near(own, self.target.ordinates[index]):
            return "correct"
        is_charged = self._first_error is not None and self._run_of[index] == self._run_of[self._first_error]
        # A zero is easy to guess, so it follows only where all the other values do.
        routes = self.routes if own else filter(self._fits_throughout, self.routes)
        follows = not is_charged and any(self.target.is_near(own, ordinates(route)[index]) for route in routes)
        return "carried" if follows else "wrong"

    def _fits_throughout(self, route: Table) -> bool:
        return any(self.answer.numbers) and all(map(self.target.is_near, self.own, ordinates(route)))

    def _by_change(self, index: int, before: int) -> BoxVerdict:
        own, earlier = self.own[index], self.own[before]
        if not own or earlier is None or not self._is_plausible(earlier):
            return "wrong"
        is_same_run = self._run_of[index] == self._run_of[before]
        if is_same_run and self.target.is_near(own, earlier):
            # It is the same value again, so it shares that one's fate.
            return "carried" if self.marks.verdicts[box_of_ordinate(before)] == "carried" else "wrong"
        changes = (values[index] - values[before] for values in map(ordinates, [self.target.true, *self.routes]))
        follows = any(self.target.is_near(own, earlier + change) for change in changes if change or not is_same_run)
        return "carried" if follows and self._may_follow else "wrong"

    def _is_plausible(self, value: fmpq) -> bool:
        return abs(value) <= _FAR_ABOVE * self.target.size

    def _implied_reactions(self, index: int, from_left: bool) -> Iterator[Table]:
        """A wrong value in the first stretch may come of wrong reactions, even if those were not asked for."""
        target, layout, own = self.target, self.target.layout, self.own[index]
        if not own or not self._may_follow or not self._is_plausible(own) or target.is_zero(target.ordinates[index]):
            return
        station = Station(layout.nodes[(index + 1) // 2], index // 2)
        error = Error(target.kind, (own - target.ordinates[index]) * target.size_of_unit, station)
        with suppress(InputError, ZeroDivisionError):
            for _, reactions in reaction_errors(layout, [error]):
                moments = Moments(layout, moment_errors(layout, reactions, from_left))
                table = target.stretches_of(Reworked(target.posed.solution, reactions, moments))
                if ordinates(table)[index] == own:
                    yield table

    def mark_shape(self, index: int) -> None:
        row = self.answer.rows[index]
        is_flat = row.shape == "straight" and row.start is not None and self.target.is_near(row.end, row.start)
        drawn = {row.shape, *(["level"] if is_flat else [])}
        follows = any(route[index].shape in drawn and self._has_followed(index, route) for route in self.routes)
        verdict: BoxVerdict = "correct" if self.target.true[index].shape in drawn else "carried" if follows else "wrong"
        self.marks.verdicts[box_number(index, "shape")] = verdict

    def mark_peak(self, index: int) -> None:
        row, target, verdicts = self.answer.rows[index], self.target, self.marks.verdicts
        place_box, value_box = box_number(index, "peak_at"), box_number(index, "peak")
        if not target.clear_peaks(target.true[index]):
            if self._has_peak(index) and not self._is_a_peak_of(index, target.true):
                is_carried = any(self._is_a_peak_of(index, route) for route in self.routes)
                verdicts[place_box] = verdicts[value_box] = "carried" if is_carried else "wrong"
                self.marks.false_peaks += [] if is_carried else [index]
            return
        if not row.peak_at and not row.peak:
            verdicts[place_box] = verdicts[value_box] = "carried" if self._has_lost_its_peak(index) else "wrong"
            return
        peaks, own_x = target.true[index].peaks, row.peak_at
        peak = min(peaks, key=lambda each: abs(each.x - own_x)) if own_x else peaks[0]
        others = [each for table in (target.true, *self.routes) for each in self._own_peaks(index, table)]
        verdicts[place_box] = _verdict(
            target.is_near_place(row.peak_at, peak.x), any(target.is_near_place(row.peak_at, p.x) for p in others)
        )
        others += self._at_own_place(index, peak)
        follows = bool(row.peak) and self._may_follow and any(target.is_near(row.peak, p.value) for p in others)
        verdicts[value_box] = _verdict(target.is_near(row.peak, peak.value), follows)

    def _is_a_peak_of(self, index: int, table: Table) -> bool:
        row, target = self.answer.rows[index], self.target
        return any(
            target.is_near_place(row.peak_at, x) if row.peak_at else target.is_near(row.peak, value)
            for x, value in table[index].peaks
        )

    def _has_peak(self, index: int) -> bool:
        """Zeros mean none. It is harmless to give a corner at a station, a point of a level stretch, or a crossing."""
        row, target = self.answer.rows[index], self.target
        if not row.peak_at and not row.peak:
            return False
        true = target.true[index]
        if true.shape == "level" and (row.peak is None or target.is_near(row.peak, row.start or true.start)):
            return False
        if row.peak == 0 and row.start and row.end and row.start * row.end < 0:
            return False
        places = [x for stretch in target.true for x in (stretch.left, stretch.right)]
        return not any(
            (row.peak_at is None or target.is_near_place(row.peak_at, x))
            and (row.peak is None or any(v is not None and target.is_near(abs(row.peak), abs(v)) for v in values))
            for x, *values in zip(places, self.own, target.ordinates, strict=True)
        )

    def _offsets(self, index: int, stretch: Stretch) -> set[fmpq]:
        """By how much the student's own ends lie above those of a route."""
        row = self.answer.rows[index]
        pairs = (row.start, stretch.start), (row.end, stretch.end)
        return {ZERO, *(own - value for own, value in pairs if own is not None and self._is_plausible(own))}

    def _own_peaks(self, index: int, table: Table) -> list[Peak]:
        stretch = table[index]
        return [Peak(x, value + offset) for x, value in stretch.peaks for offset in self._offsets(index, stretch)]

    def _at_own_place(self, index: int, peak: Peak) -> list[Peak]:
        """The value at a place that is wrong, but not so far off that it was picked for being easy."""
        x, true = self.answer.rows[index].peak_at, self.target.true[index]
        if x is None or not true.left < x < true.right or 4 * abs(x - peak.x) > true.right - true.left:
            return []
        stretches = [table[index] for table in (self.target.true, *self.routes)]
        return [Peak(x, each.curve(x) + offset) for each in stretches for offset in self._offsets(index, each)]

    def _has_lost_its_peak(self, index: int) -> bool:
        """Whether the student has followed a route on which this stretch has none."""
        row = self.answer.rows[index]
        routes = (route for route in self.routes if not route[index].peaks)
        return row.start != row.end and any(self._has_followed(index, route) for route in routes)

    def _has_followed(self, index: int, route: Table) -> bool:
        """Whether the student's own stretch changes by as much as the route's."""
        row, stretch = self.answer.rows[index], route[index]
        return row.start is not None and self.target.is_near(row.end, row.start + stretch.end - stretch.start)


def _verdict(is_right: bool, follows: bool) -> BoxVerdict:
    return "correct" if is_right else "carried" if follows else "wrong"
