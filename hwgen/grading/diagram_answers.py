"""The boxes of a diagram, read into the diagram that the student has drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, cast

from flint import fmpq, fmpq_poly

from hwgen.answers.typed_number import read_number
from hwgen.answers.typed_shape import read_shape_word, says_nothing
from hwgen.answers.typed_text import UnreadableError
from hwgen.beam.diagram import Shape, Stretch, upside_down
from hwgen.beam.quantities import Request
from hwgen.course.record import ProblemRecord
from hwgen.exact.formula import ONE, ZERO
from hwgen.exact.numeric import approximate
from hwgen.grading.diagram_target import DiagramTarget, box_of_ordinate
from hwgen.grading.marks import Typed
from hwgen.grading.numeric_answers import Target, interpret
from hwgen.notation.numbers import number_plain
from hwgen.problems.diagram_table import COLUMNS, Holds, box_number


class OwnStretch(NamedTuple):
    """One row of the table. None is a box that gives nothing."""

    start: fmpq | None
    end: fmpq | None
    shape: Shape | None
    """With positive values drawn upward."""
    peak_at: fmpq | None
    peak: fmpq | None


@dataclass(frozen=True)
class DiagramAnswer:
    """A student's diagram, in the units of the boxes."""

    target: DiagramTarget
    rows: Sequence[OwnStretch]
    unreadable: Mapping[int, str] = field(default_factory=dict)
    """Why, by box number."""
    misfits: Sequence[int] = ()
    """The boxes whose unit measures something else."""
    implied: Sequence[int] = ()
    """The empty boxes that take the value of a neighbour."""

    @property
    def ordinates(self) -> list[fmpq | None]:
        return [value for row in self.rows for value in (row.start, row.end)]

    @property
    def numbers(self) -> list[fmpq]:
        """All the values that are given."""
        return [value for value in (*self.ordinates, *(row.peak for row in self.rows)) if value is not None]

    @property
    def is_one_number(self) -> bool:
        """Whether one number fills every box, where the diagram has several. That shows no work."""
        return len(set(self.numbers)) < 2 < len({*self.target.ordinates, None}) + any(s.peaks for s in self.target.true)

    def is_left_blank(self, index: int) -> bool:
        """Whether nothing at all was typed in a row."""
        row, boxes = self.rows[index], (box_number(index, "start"), box_number(index, "end"))
        typed = [value for box, value in zip(boxes, row[:2], strict=True) if box not in self.implied]
        return all(value is None for value in (*typed, *row[2:]))

    def times(self, factor: fmpq, *, turns_shapes: bool = False) -> "DiagramAnswer":
        def scaled(row: OwnStretch) -> OwnStretch:
            start, end, peak = (value and value * factor for value in (row.start, row.end, row.peak))
            shape = upside_down(row.shape) if row.shape and turns_shapes else row.shape
            return OwnStretch(start, end, shape, row.peak_at, peak)

        return replace(self, rows=list(map(scaled, self.rows)))

    @property
    def echo(self) -> str:
        letters, stretches = self.target.key.letters, []
        for index, row in enumerate(self.rows):
            start, end, at, peak = ("?" if v is None else number_plain(v, 6) for v in (*row[:2], *row[3:]))
            words = [f"{start} to {end}", *([self.target.key.as_drawn(row.shape)] if row.shape else [])]
            words += [f"peak {peak} at {at}"] if row.peak or row.peak_at else []
            stretches.append(f"{letters[index]}{letters[index + 1]}: {', '.join(words)}")
        return "; ".join(stretches)

    def curve(self, index: int, like: fmpq = ONE) -> fmpq_poly:
        """Through the student's own ends: a line if they say so, and else bent as `like` times the true curve is."""
        row, true = self.rows[index], self.target.true[index]
        if row.start is None or row.end is None:
            return true.curve * like
        bent = fmpq_poly() if row.shape in ("level", "straight") else true.curve * like
        first, last = row.start - bent(true.left), row.end - bent(true.right)
        return bent + line_through(true, first, last)

    def read_off(self, request: Request) -> fmpq | None:
        """A largest value, its place or a place of zero shear, as this diagram shows it; in newtons and metres."""
        target, (form, _, _, kind) = self.target, request.quantity
        peaks = [(row.peak_at, row.peak) for row in self.rows if row.peak_at or row.peak]
        if request.name == "zero_shear" and target.kind == "moment" and 0 < request.number <= len(peaks):
            place = peaks[request.number - 1][0]
            return place and place * target.metres
        if kind != target.kind or form not in ("max", "max_at"):
            return None
        places = [x for stretch in target.true for x in (stretch.left, stretch.right)]
        points = [(x, value) for x, value in (*zip(places, self.ordinates, strict=True), *peaks) if value]
        x, value = max(points, key=lambda point: abs(point[1]), default=(None, None))
        return (value and value * target.size_of_unit) if form == "max" else (x and x * target.metres)


def line_through(stretch: Stretch, first: fmpq, last: fmpq) -> fmpq_poly:
    slope = (last - first) / (stretch.right - stretch.left)
    return fmpq_poly([first - slope * stretch.left, slope])


def read_diagram(target: DiagramTarget, boxes: Mapping[int, Typed], issued: ProblemRecord) -> DiagramAnswer:
    """A box that cannot be read does not spoil the others."""
    numbers: dict[int, fmpq] = {}
    shapes: dict[int, Shape] = {}
    unreadable, misfits = dict[int, str](), list[int]()
    for index in range(len(target.true)):
        for holds in COLUMNS:
            number = box_number(index, holds)
            typed = boxes.get(number, Typed(""))
            try:
                if typed.fault:
                    raise UnreadableError(typed.fault)
                if says_nothing(typed.text) or (holds == "shape" and not typed.text.strip("0.,")):
                    continue
                if holds == "shape":
                    shapes[index] = target.key.as_drawn(cast(Shape, read_shape_word(typed.text)))
                elif (value := _number(target, typed, holds, issued)) is None:
                    misfits.append(number)
                else:
                    numbers[number] = value
            except UnreadableError as error:
                unreadable[number] = str(error)
    values = _completed(numbers, shapes, len(target.true), {*unreadable, *misfits})
    rows = [
        OwnStretch(
            values[2 * index],
            values[2 * index + 1],
            shapes.get(index),
            numbers.get(box_number(index, "peak_at")),
            numbers.get(box_number(index, "peak")),
        )
        for index in range(len(target.true))
    ]
    filled = [box_of_ordinate(index) for index, value in enumerate(values) if value is not None]
    return DiagramAnswer(target, rows, unreadable, misfits, [box for box in filled if box not in numbers])


def _number(target: DiagramTarget, typed: Typed, holds: Holds, issued: ProblemRecord) -> fmpq | None:
    """None if its unit measures something else."""
    if holds == "peak_at" and (letter := typed.text.strip().removeprefix("at ")) in target.key.letters:
        return approximate(target.layout.nodes[target.key.letters.index(letter)]) / target.metres
    unit = target.x_unit if holds == "peak_at" else target.unit
    number = read_number(typed.text, typed.mark, unit)
    wanted = Target(ZERO, unit, target.tolerance, False, False, (), ZERO)
    return interpret(number, target.part, wanted, issued, target.posed.convention).value


def _completed(
    numbers: Mapping[int, fmpq], shapes: Mapping[int, Shape], stretches: int, spoilt: set[int]
) -> list[fmpq | None]:
    """An empty box has the value at the other end of a level stretch, or else that across its station: no jump."""
    values = [numbers.get(box_of_ordinate(index)) for index in range(2 * stretches)]
    level = [(2 * index, 2 * index + 1) for index in range(stretches) if shapes.get(index) == "level"]
    stations = [(index, index + 1) for index in range(1, 2 * stretches - 1, 2)]
    for pairs in [level, stations] * stretches:
        for pair in pairs:
            for empty, other in pair, pair[::-1]:
                if values[empty] is None and box_of_ordinate(empty) not in spoilt:
                    values[empty] = values[other]
    return values
