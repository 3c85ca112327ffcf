"""How small errors in the reactions and in the constants of integration move the values along a beam.

A departure from the exact solution is a list of amounts: one for each reaction, taken from the left; two for a moment
a + bx all along the beam, which working from the right end adds; and a lift, a tilt and a kink at each hinge.
"""

from collections.abc import Sequence

from flint import fmpq

from hwgen.beam.layout import Layout, Station
from hwgen.beam.response import CurveKind
from hwgen.exact.curves import Curve
from hwgen.exact.formula import ZERO
from hwgen.exact.lazy import lazy
from hwgen.exact.numeric import approximate
from hwgen.exact.polynomial import IDENTITY, NOTHING, UNIT, Polynomial
from hwgen.grading.rework import Error, bent_by, first_solution, rigid_movements

Departure = list[fmpq]


class Influences:
    """The effect of a unit of each amount, for one beam in numbers."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.lift = len(layout.restraints) + 2
        """The index of the lift, which the tilt and the kinks follow."""
        self._rows: dict[tuple[CurveKind, int, int, int], list[fmpq]] = {}

    @lazy
    def moments(self) -> list[list[Polynomial]]:
        """By amount, and by segment."""
        segments = range(len(self.layout.segments))
        of_reactions = [
            [unit if node <= segment else NOTHING for segment in segments]
            for (node, _), unit in zip(self.layout.restraints, self.layout.unit_moments, strict=True)
        ]
        return [*of_reactions, [UNIT] * len(segments), [IDENTITY] * len(segments)]

    @lazy
    def _shapes(self) -> list[list[tuple[Curve, Curve]]]:
        return [bent_by(self.layout, moments) for moments in self.moments]

    def _row(self, kind: CurveKind, station: Station) -> list[fmpq]:
        x, segment = station
        place = approximate(x)
        key = kind, segment, int(place.p), int(place.q)  # Far quicker to hash than a rational.
        if key not in self._rows:
            if kind in ("shear", "moment"):
                row = [(each[segment] if kind == "moment" else each[segment].derivative())(x) for each in self.moments]
            else:
                row = [each[segment][kind == "deflection"](x) for each in self._shapes]
                row += rigid_movements(self.layout, kind, station)
            self._rows[key] = [*map(approximate, row)]
        return self._rows[key]

    def change(self, departure: Departure, kind: CurveKind, station: Station) -> fmpq:
        total = ZERO
        for amount, effect in zip(departure, self._row(kind, station), strict=False):
            if amount and effect:
                total += amount * effect
        return total

    def of_reactions(self, errors: Sequence[fmpq], from_left: bool) -> Departure:
        """With the left end of the beam where it truly is."""
        everywhere = NOTHING
        for unit, error in zip(self.layout.unit_moments, errors, strict=True) if not from_left else ():
            everywhere -= unit * error
        rigid = [ZERO] * (2 + len(self.layout.hinges))
        return [*errors, approximate(everywhere[0]), approximate(everywhere[1]), *rigid]

    def moved(self, departure: Departure, origin: Station, slope: fmpq, height: fmpq) -> Departure:
        """With this much more slope and deflection at `origin`."""
        lift, tilt, *kinks = departure[self.lift :]
        return [*departure[: self.lift], lift + height - slope * approximate(origin.x), tilt + slope, *kinks]

    def meeting(self, departure: Departure, conditions: Sequence[Error]) -> Departure | None:
        """With the constants that these conditions give; None if they do not fix them."""
        bent, count = departure[: self.lift], len(departure) - self.lift
        rows = [
            [*self._row(kind, station)[self.lift :], self.change(bent, kind, station) - size]
            for kind, size, station, _ in conditions
            if station
        ]
        amounts = first_solution(rows, count)
        return None if amounts is None else [*bent, *map(approximate, amounts)]
