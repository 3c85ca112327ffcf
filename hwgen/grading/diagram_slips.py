"""The classic slips in a diagram, each with the boxes that it has cost."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from flint import fmpq

from hwgen.beam.diagram import ordinates, upside_down
from hwgen.beam.response import Response
from hwgen.errors import InputError
from hwgen.exact.formula import ZERO
from hwgen.exact.numeric import approximate
from hwgen.grading.diagram_marks import BoxMarks, Table
from hwgen.grading.diagram_target import box_of_ordinate
from hwgen.problems.diagram_table import COLUMNS, box_number


class Slip(NamedTuple):
    """A named mistake, and where it was made."""

    name: str
    boxes: Sequence[int]
    where: str = ""


def slips_in(marks: BoxMarks, routes: Sequence[Table], misread: Iterable[tuple[str, Response]]) -> list[Slip]:
    """The one that explains most comes first."""
    answer = marks.answer
    found = [Slip("dimension", answer.misfits)] if answer.misfits else []
    if any(answer.numbers) and not answer.is_one_number:
        found += _jumps(marks, routes)
        found = found or list(_misread_beam(marks, misread))
    found += _shapes(marks) if any(answer.numbers) else []
    return found


def _jumps(marks: BoxMarks, routes: Sequence[Table]) -> Iterator[Slip]:
    target = marks.answer.target
    # Outside the beam the diagram is zero, so a force or a couple at an end is a jump like any other.
    own = [ZERO, *marks.answer.ordinates, ZERO]
    tables = [[ZERO, *ordinates(table), ZERO] for table in (target.true, *routes)]
    for node, letter in enumerate(target.key.letters):
        before, after = own[2 * node : 2 * node + 2]
        sides = [box_of_ordinate(n) for n in (2 * node - 1, 2 * node) if 0 <= n < len(target.ordinates)]
        wrong = [box for box in sides if not marks.is_right(box)]
        jumps = [table[2 * node + 1] - table[2 * node] for table in tables]
        if not wrong or before is None or after is None or target.is_zero(jumps[0]):
            continue
        if any(marks.answer.is_left_blank(index) for index in (node - 1, node) if 0 <= index < len(target.true)):
            continue
        is_inner, what = len(sides) == 2, "couple" if target.kind == "moment" else "force"
        is_applied = bool((target.layout.couples if what == "couple" else target.layout.forces)[node])
        if target.is_near(after, before) and (is_inner or is_applied):
            yield Slip(f"{what}-omitted", wrong, f"At {letter}")
        elif any(target.is_near(before - after, jump) for jump in jumps) and (is_inner or is_applied or not node):
            yield Slip(f"{what}-reversed", wrong, f"At {letter}")


def _misread_beam(marks: BoxMarks, misread: Iterable[tuple[str, Response]]) -> Iterator[Slip]:
    target, own = marks.answer.target, marks.answer.ordinates
    wrong = [box for box in map(box_of_ordinate, range(len(own))) if not marks.is_right(box)]
    for name, response in misread if wrong else ():
        with suppress(InputError, ZeroDivisionError):
            ends = (
                (response.layout.stations(each.start, "right"), response.layout.stations(each.end, "left"))
                for each in target.layout.segments
            )
            stations = [side[0] for pair in ends for side in pair]
            values = [approximate(response.value(target.kind, each)) / target.size_of_unit for each in stations]
            if any(values) and all(map(target.is_near, own, values)):
                yield Slip(name, marks.wrong_boxes)
                return


def _shapes(marks: BoxMarks) -> Iterator[Slip]:
    target = marks.answer.target
    for index, (row, true) in enumerate(zip(marks.answer.rows, target.true, strict=True)):
        shape, place, peak = (box_number(index, holds) for holds in COLUMNS[2:])
        where = f"Along {''.join(target.key.letters[index : index + 2])}"
        lacks_peak = not marks.is_right(place) and not row.peak_at and not row.peak
        is_curved = true.shape not in ("level", "straight")
        if not marks.is_right(shape) and is_curved and row.shape in ("level", "straight"):
            yield Slip("straight-for-curve", [shape, *([place, peak] if lacks_peak else [])], where)
            continue
        if not marks.is_right(shape) and row.shape == upside_down(true.shape):
            yield Slip("curvature", [shape], where)
        elif not marks.is_right(shape) and not is_curved and row.shape in ("cupped", "domed", "wavy"):
            yield Slip("curve-for-straight", [shape], where)
        if lacks_peak and not marks.answer.is_left_blank(index):
            yield Slip("peak-omitted", [place, peak], where)
        elif index in marks.false_peaks:
            yield Slip("false-peak", [shape], where)


def is_left_open(marks: BoxMarks, own_reaction_error: fmpq | None) -> bool:
    """Whether the last value is not what acts at the right end. The error is that of the student's reaction there."""
    target, own = marks.answer.target, marks.answer.ordinates
    last, true = own[-1], target.ordinates[-1]
    if last is None or target.is_near(last, true) or marks.answer.is_one_number:
        return False
    end = len(target.true)
    if not any(node == end and each.is_moment == (target.kind == "moment") for node, each in target.layout.restraints):
        return True
    if own_reaction_error is not None:
        return not target.is_near(last, true + own_reaction_error * (1 if target.kind == "moment" else -1))
    # They gave no reaction there, so theirs may be whatever this value says, unless all before it was right.
    return (
        all(marks.verdicts[box_of_ordinate(n)] == "correct" for n in range(len(own)) if n not in target.runs[-1])
        and len(target.runs) > 1
    )
