"""The exact solver: one march along the beam, and one linear system, for numbers and symbols alike."""

from hwgen.beam.balance import require_balance
from hwgen.beam.layout import MECHANISM, Layout, Segment
from hwgen.beam.model import Beam, Restraint
from hwgen.beam.response import CurveKind, Response
from hwgen.errors import InputError
from hwgen.exact.curves import Curve, plus
from hwgen.exact.formula import ONE, ZERO, Scalar
from hwgen.exact.integrals import integrals_over
from hwgen.exact.lazy import lazy
from hwgen.exact.linear import solve_homogeneous
from hwgen.exact.polynomial import IDENTITY, NOTHING, UNIT, Polynomial


def solve_beam(beam: Beam) -> "Solution":
    layout = Layout(beam)
    if not beam.supports:
        require_balance(layout)
        return Solution(layout, [], {}, ZERO, ZERO)  # Nothing holds it in place, so only its statics may be asked.
    count = len(layout.restraints)
    values = solve_homogeneous(_conditions(layout), count + len(layout.hinges) + 2)
    if values is None:
        raise InputError(MECHANISM)
    return Solution(layout, values[:count], dict(zip(layout.hinges, values[count:-2], strict=True)), *values[-2:])


def continued(moment: Polynomial, segment: Segment, slope: Scalar, deflection: Scalar) -> tuple[Curve, Curve]:
    """The slope and deflection along a segment that starts with these, and carries `moment`."""
    if not segment.EI.degree:
        turned = (moment * (ONE / segment.EI[0])).integral(segment.start, slope)
        return turned, turned.integral(segment.start, deflection)
    turn, rise = integrals_over(moment, segment.EI, segment.start)
    tangent = Polynomial([deflection - slope * segment.start, slope])
    return plus(turn, tangent.derivative()), plus(rise, tangent)


def _bending(moment: Polynomial, segment: Segment) -> tuple[Scalar, Scalar]:
    """The turn and the rise over a segment that starts level and carries `moment`."""
    if moment is NOTHING:
        return ZERO, ZERO
    turn, rise = integrals_over(moment, segment.EI, segment.start)
    return turn(segment.end), rise(segment.end)


def _unit_bending(segment: Segment) -> tuple[Scalar, Scalar, Scalar, Scalar]:
    """`_bending` for the moments 1 and x."""
    if segment.EI.degree:
        return *_bending(UNIT, segment), *_bending(IDENTITY, segment)
    span = segment.end - segment.start
    turn = span / segment.EI[0]
    rise = turn * span / 2
    return turn, rise, turn * segment.start + rise, rise * (segment.start + span / 3)


def _conditions(layout: Layout) -> list[list[Scalar]]:
    """Rows over the reactions, the kinks at hinges, the left end's slope and deflection, and 1."""
    count = len(layout.restraints)
    width = count + len(layout.hinges) + 3
    # The reactions passed so far cause the moment `constant + gradient x`.
    constant: list[Scalar] = [ZERO] * width
    gradient, slope, deflection = list(constant), list(constant), list(constant)
    slope[-3] = deflection[-2] = ONE
    rows = []
    passed = 0
    for node, x in enumerate(layout.nodes):
        while passed < count and layout.restraints[passed][0] == node:
            restraint = layout.restraints[passed][1]
            row = list(slope if restraint.is_moment else deflection)
            row[passed] += restraint.flexibility
            row[-1] += restraint.settlement
            rows.append(row)
            constant[passed], gradient[passed] = (-ONE, ZERO) if restraint.is_moment else (-x, ONE)
            passed += 1
        if node == len(layout.segments):
            break
        segment = layout.segments[node]
        if node in layout.hinges:
            rows.append([c + g * x for c, g in zip(constant, gradient, strict=True)])
            rows[-1][-1] = segment.load_moment(x)
            slope[count + layout.hinges.index(node)] = ONE
        span = segment.end - x
        turn_1, rise_1, turn_x, rise_x = _unit_bending(segment)
        for column in range(passed):
            c, g = constant[column], gradient[column]
            deflection[column] += slope[column] * span + c * rise_1 + g * rise_x
            slope[column] += c * turn_1 + g * turn_x
        for column in range(count, width):
            deflection[column] += slope[column] * span
        turn, rise = _bending(segment.load_moment, segment)
        slope[-1] += turn
        deflection[-1] += rise
    # Beyond the right end no moment is left, which is equilibrium.
    constant[-1], gradient[-1] = layout.load_moment_beyond[0], layout.load_moment_beyond[1]
    return [constant, gradient, *rows]


class Solution(Response):
    """The curves that follow from the reactions and from how the beam starts."""

    def __init__(
        self, layout: Layout, reactions: list[Scalar], kinks: dict[int, Scalar], slope: Scalar, deflection: Scalar
    ) -> None:
        super().__init__(layout)
        self.reactions, self.kinks, self.start = reactions, kinks, (slope, deflection)
        self._shapes: list[tuple[Curve, Curve]] = []

    def reaction(self, restraint: Restraint) -> Scalar:
        return self.reactions[[each for _, each in self.layout.restraints].index(restraint)]

    @lazy
    def moments(self) -> list[Polynomial]:
        found, held = [], NOTHING
        for index, segment in enumerate(self.layout.segments):
            for (node, restraint), value in zip(self.layout.restraints, self.reactions, strict=True):
                if node == index:
                    held += restraint.unit_moment * value
            found.append(held + segment.load_moment)
        return found

    def _shape(self, index: int) -> tuple[Curve, Curve]:
        """Slope and deflection, integrated from the left only as far as has been asked."""
        for reached in range(len(self._shapes), index + 1):
            segment = self.layout.segments[reached]
            slope, deflection = [curve(segment.start) for curve in self._shapes[-1]] if reached else self.start
            slope += self.kinks.get(reached, ZERO)
            self._shapes.append(continued(self.moments[reached], segment, slope, deflection))
        return self._shapes[index]

    def curve(self, kind: CurveKind, segment: int) -> Curve:
        if kind in ("shear", "moment"):
            return self.moments[segment] if kind == "moment" else self.moments[segment].derivative()
        return self._shape(segment)[kind == "deflection"]
