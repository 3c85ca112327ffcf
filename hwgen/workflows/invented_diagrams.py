"""The diagrams and equations of an invented student, with the slips that real ones make."""

import random
from collections.abc import Callable, Sequence

from flint import fmpq

from hwgen.beam.diagram import Shape, Stretch
from hwgen.course.record import PartRecord
from hwgen.exact.formula import ONE
from hwgen.grading.diagram_target import DiagramTarget
from hwgen.grading.follow_through import Earlier, carried_responses
from hwgen.notation.numbers import number_text
from hwgen.problems.diagram_table import BoxValue
from hwgen.problems.template import Part
from hwgen.problems.tolerance import DEFAULT_TOLERANCE, parse_tolerance
from hwgen.problems.variant import Variant

Rows = list[list[BoxValue]]


def invented_equation(formula: str, errs: bool, generator: random.Random) -> str:
    typed = formula.replace("**", "^")
    return generator.choice([f"-({typed})", f"({typed})*1.3", f"{typed} + 7"]) if errs else typed


def invented_diagram(
    variant: Variant, part: Part, issued: PartRecord, earlier: Sequence[Earlier], errs: bool, generator: random.Random
) -> list[str]:
    """One text for each box. It follows the student's own wrong reactions, if they have any."""
    target = DiagramTarget(variant, part, issued, parse_tolerance(DEFAULT_TOLERANCE))
    own = next(carried_responses(variant.numeric, part, earlier), None)
    stretches = target.stretches_of(own) if own else target.true
    rows = _rows(target, stretches)
    if errs:
        slipped = (slip(target, stretches) for slip in generator.sample(_SLIPS, len(_SLIPS)))
        rows = next(each for each in slipped if each != rows)
    return [number_text(v, 4) if isinstance(v, fmpq) else v or "" for row in rows for v in row]


def _rows(target: DiagramTarget, stretches: Sequence[Stretch]) -> Rows:
    key = target.key._replace(stretches=stretches)
    return [key.row(index) for index in range(len(stretches))]


def _other_convention(target: DiagramTarget, stretches: Sequence[Stretch]) -> Rows:
    return _rows(target, [Stretch.of(each.left, each.right, -each.curve) for each in stretches])


def _with_jumps_times(factor: fmpq) -> Callable[[DiagramTarget, Sequence[Stretch]], Rows]:
    def slip(target: DiagramTarget, stretches: Sequence[Stretch]) -> Rows:
        jumps = [(n, stretches[n].start - stretches[n - 1].end) for n in range(1, len(stretches))]
        first, jump = next((each for each in jumps if each[1]), (0, fmpq(0)))
        shifted = [Stretch.of(s.left, s.right, s.curve + jump * (factor - 1)) for s in stretches[first:]]
        return _rows(target, [*stretches[:first], *shifted] if target.kind == "moment" else stretches)

    return slip


def _with_shapes(**changed: Shape) -> Callable[[DiagramTarget, Sequence[Stretch]], Rows]:
    def slip(target: DiagramTarget, stretches: Sequence[Stretch]) -> Rows:
        return _rows(target, [each._replace(shape=changed.get(each.shape, each.shape)) for each in stretches])

    return slip


def _left_open(target: DiagramTarget, stretches: Sequence[Stretch]) -> Rows:
    rows = _rows(target, stretches)
    rows[-1][1] = stretches[-1].end + target.size / 5
    return rows


_SLIPS = [
    _other_convention,
    _with_jumps_times(fmpq(0)),
    _with_jumps_times(-ONE),
    _with_shapes(cupped="straight", domed="straight"),
    _with_shapes(cupped="domed", domed="cupped"),
    _left_open,
]
