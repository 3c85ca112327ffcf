"""The values that known mistakes lead to, and the sentence that teaches each."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from flint import fmpq

from hwgen.beam.model import Beam, DistributedLoad, Support
from hwgen.beam.quantities import Finder, Request, quantity_of, spread_loads
from hwgen.beam.response import Response
from hwgen.errors import InputError
from hwgen.exact.formula import ONE, ZERO, Scalar, symbols_in, total
from hwgen.exact.functions import PI
from hwgen.exact.lazy import lazy
from hwgen.exact.numeric import approximate, nearest_float
from hwgen.grading.mistaken_beams import MISTAKES, Misread, midspan
from hwgen.grading.rough_beam import NotRoughlyError, RoughBeam, RoughSupports
from hwgen.grading.section_diagnosis import SECTION_LESSONS, SectionDiagnosis
from hwgen.notation.units import ANGLE, RIGIDITY, Unit
from hwgen.problems.posed import Posed
from hwgen.problems.section_quantities import BOUNDS, marked_names
from hwgen.problems.template import Part

LESSONS = {
    "sign": "The size is right but the sign is not. Check it against the sign convention on the sheet.",
    "unit": "The digits are right but the scale is not. Check each conversion of units, and the unit asked for.",
    "dimension": (
        "That unit measures another kind of quantity. Carry the units through your working to see which one results."
    ),
    "near-miss": "This is just outside the tolerance. Keep more figures until the last step.",
    "load-at-midspan": (
        "This is the result for a load at midspan. The central-load formulas do not hold for a load elsewhere."
    ),
    "wrong-end": (
        "This is the result with a distance measured from the wrong end. Check which end each distance starts from."
    ),
    "resultant": (
        "This is the result with the distributed load replaced by its resultant. That holds for the equilibrium of a "
        "rigid body, but not for the moment inside the beam, nor for anything that depends on how it bends."
    ),
    "centroid": (
        "This is the result with the triangle's centroid at the wrong third. It lies a third of the way from the heavy"
        " end."
    ),
    "load-omitted": (
        "This is the result with one of the loads left out. Check that each is in your free-body diagram and your"
        " equations."
    ),
    "support-ignored": (
        "This is the result without the prop or spring. Its reaction is a load on the beam, and follows from"
        " compatibility."
    ),
    "fixed-as-pin": (
        "This is the result with a fixed end taken as a pin. A fixed end also resists rotation, so it has a reaction"
        " moment."
    ),
    "ei-omitted": (
        "This is the result before dividing by EI. Integrating M gives EI times the slope and the deflection."
    ),
    "not-the-maximum": (
        "This is the value at midspan or under a load, but the largest is elsewhere. Find where the derivative is zero."
    ),
    "origin": "This is right for an x that starts further along the beam. The sheet measures x from the left end.",
    "half-omitted": (
        "A factor of 1/2 is missing. A triangle of load has half the area of its rectangle, a uniform load acts half"
        " way along its length, and the integral of x is half of x squared."
    ),
    "round-brackets": (
        "This is right if each bracket is taken as zero until x reaches it. Round brackets do not mean that; type"
        " a Macaulay bracket as <x-2>."
    ),
    "couple-omitted": "The moment must jump at a couple, by the size of the couple.",
    "couple-reversed": "The jump goes the wrong way. From the left, a clockwise couple raises the moment.",
    "force-omitted": "The shear must jump at a force or a reaction, by the size of that force.",
    "force-reversed": "The jump goes the wrong way. From the left, the shear jumps in the direction of the force.",
    "straight-for-curve": (
        "A straight line stands for a curve. The moment is curved wherever the shear changes, and the shear wherever"
        " the load does."
    ),
    "curve-for-straight": (
        "A curve stands for a straight line. The moment is straight where the shear is constant, and the shear where"
        " the load is."
    ),
    "curvature": (
        "The curve bends the wrong way. Compare its slope at the two ends: that of the moment is the shear, and that"
        " of the shear is minus the load."
    ),
    "peak-omitted": (
        "A peak is missing. The moment peaks where the shear passes through zero, and the shear where the load does."
    ),
    "false-peak": "There is no peak here. A diagram turns inside a stretch only where its slope passes through zero.",
    "not-closed": "The diagram does not close: with whatever acts at the right end, it must come back to zero.",
} | SECTION_LESSONS
_LARGEST_POWER_OF_TEN = 12
WIDEST_MATCH = fmpq(1, 20)
"""However loose the tolerance, a number further off than this is not explained by a route or a mistake."""
_ROUGHLY = 1.2 * float(WIDEST_MATCH)


def reported_name(mistake: str) -> str:
    """A wrong dimension has a credit and a lesson of its own, but is a mistake of unit."""
    return "unit" if mistake == "dimension" else mistake


def unit_slips(asked: Unit, given: Unit | None, ratio: fmpq) -> list[fmpq]:
    """The factors by which a slip of unit multiplies an answer. Of the powers of ten, only the one nearest `ratio`."""
    power = round(math.log10(abs(ratio))) if ratio else 0
    factors = [fmpq(10) ** power] if 0 < abs(power) <= _LARGEST_POWER_OF_TEN else []
    if asked.dimension == ANGLE:
        scales = [approximate(factor) for factor in (PI / 180, ONE, fmpq(1, 1000))]
        written = approximate((given or asked).factor)
        factors += [written / meant for meant in scales if (meant == scales[0]) != (written == scales[0])]
    if asked.is_us:
        factors += [fmpq(12) ** power for power in (1, -1, 2, -2, 3, -3)]
    return factors


class _Mistaken:
    """One mistaken beam, which is solved exactly only if a rough solution cannot rule it out."""

    def __init__(self, posed: Posed, misread: Misread, rough_supports: Callable[[Beam], RoughSupports]) -> None:
        self.posed, self.misread, self.rough_supports = posed, misread, rough_supports

    @lazy
    def finder(self) -> Finder | None:
        beam = self.misread.beam
        try:
            finder = (
                self.posed if beam is self.posed.beam else replace(self.posed, beam=beam, is_supposed=True)
            ).finder()
        except (InputError, ZeroDivisionError):
            return None
        return finder.answering(partial(_moved, finder, self.misread))

    @lazy
    def _rough(self) -> RoughBeam | None:
        try:
            return RoughBeam(self.rough_supports(self.misread.beam), self.misread.beam)
        except (NotRoughlyError, ArithmeticError):
            return None

    def may_give(self, request: Request, size: float) -> bool:
        try:
            return not self._rough or math.isclose(
                self._rough.size_of(_as_misread(request, self.misread)), size, rel_tol=_ROUGHLY
            )
        except (NotRoughlyError, ArithmeticError):
            return True


class Diagnosis:
    """Solves one beam in each mistaken way, once, however many parts ask."""

    def __init__(self, posed: Posed) -> None:
        self.posed, self._of_section = posed, SectionDiagnosis(posed)
        self._supports: list[tuple[tuple[Support, ...], RoughSupports]] = []

    @lazy
    def _mistaken(self) -> list[tuple[tuple[str, int], _Mistaken]]:
        return [
            ((name, number), _Mistaken(self.posed, misread, self._rough_supports))
            for name, misreadings in MISTAKES.items()
            for number, misread in enumerate(misreadings(self.posed.beam))
        ]

    def _rough_supports(self, beam: Beam) -> RoughSupports:
        for supports, rough in self._supports:
            if supports is beam.supports:
                return rough
        self._supports.append((beam.supports, RoughSupports(beam)))
        return self._supports[-1][1]

    def values(self, part: Part, near: Scalar = ZERO) -> Iterator[tuple[tuple[str, int], Scalar]]:
        """In newtons and metres, by the mistake's name and a number that tells its forms apart.

        Unless `near` is zero, values of quite another size than it may be left out.
        """
        if self.posed.section or self.posed.design:
            yield from self._of_section.values(part.find)
            if (
                part.is_exact
                or not self.posed.has_beam
                or (marked_names(part.find) and not self._rests_on_the_beam(part))
            ):
                return
        size = abs(nearest_float(near) or 0.0)
        # A place that is itself a quantity would differ from beam to beam.
        is_screened = size and quantity_of(part.find) and len(part.quantities) == 1 and not self.posed.is_estimate
        request = self.posed.finder().request(part.find) if is_screened else None
        for route, mistaken in self._mistaken:
            if (request is None or mistaken.may_give(request, size)) and mistaken.finder:
                try:
                    yield route, mistaken.finder.find(part.find).value
                except (InputError, ZeroDivisionError):
                    continue
        if any(quantity.form in ("max", "max_at") for quantity in part.quantities):
            finder, beam = self.posed.finder(), self.posed.beam
            places = [load.at for load in beam.loads if not isinstance(load, DistributedLoad)]
            for number, x in enumerate(
                [beam.length / 2, *places, *(midspan(beam, support.at) for support in beam.supports)]
            ):
                with suppress(InputError, ZeroDivisionError):
                    yield (
                        ("not-the-maximum", number),
                        finder.answering(partial(_for_the_maximum, finder, x)).find(part.find).value,
                    )

    def responses(self) -> Iterator[tuple[str, Response]]:
        """Each mistaken beam, solved, for an equation or a diagram."""
        for (name, _), mistaken in self._mistaken:
            if mistaken.misread.beam is not self.posed.beam and mistaken.finder:
                yield name, mistaken.finder.response

    def without_the_half(self, part: Part, unit: Unit) -> list[Scalar]:
        """A resultant in which each triangle of load has the area of its rectangle."""
        quantity = quantity_of(part.find)
        if quantity is None or quantity.form != "resultant":
            return []
        loads = spread_loads(self.posed.beam, self.posed.finder().request(part.find).number)
        if all(load.intensity.degree != 1 for load in loads):
            return []
        typical = self.posed.beam.ordering.typical
        boxed = (
            max(map(load.intensity, load.positions), key=lambda q: abs(typical(q))) * (load.end - load.start)
            if load.intensity.degree == 1
            else load.resultant
            for load in loads
        )
        return [total(boxed) / unit.factor]

    def _rests_on_the_beam(self, part: Part) -> bool:
        return bool(part.quantities or marked_names(part.find) & set(BOUNDS))

    def rigidity(self, part: Part) -> Scalar | None:
        """The EI that this part could have been left undivided by."""
        quantity, beam = quantity_of(part.find), self.posed.beam
        divided = quantity and quantity.kind in ("slope", "deflection") and quantity.form != "max_at"
        return beam.EI[0] if divided and beam.EI and not beam.EI.degree and not beam.sections else None

    def undivided(self, part: Part, key: fmpq, unit: Unit) -> list[fmpq]:
        """The numbers that a student who leaves out EI would type, having worked in the usual units or in N and m."""
        rigidity, system = self.rigidity(part), self.posed.system
        if rigidity is None or symbols_in(rigidity):
            return []
        if system is None:
            return [approximate(key * rigidity)]
        dimension = unit.dimension.times(RIGIDITY)
        product = key * unit.factor * rigidity
        return [
            approximate(n)
            for n in (product / system.unit(dimension).factor, product, key * rigidity / system.unit(RIGIDITY).factor)
        ]


def _as_misread(request: Request, misread: Misread) -> Request:
    if request.quantity.form not in ("value", "radius"):
        return request
    x = misread.moved(request.places[0])
    return Request(request.name, (x,), side=request.side or ("left" if x else None))


def _moved(finder: Finder, misread: Misread, request: Request) -> Scalar | None:
    if request.quantity.form in ("value", "radius"):
        return finder.answer(_as_misread(request, misread))
    return finder.peak_as_number(request)


def _for_the_maximum(finder: Finder, x: Scalar, request: Request) -> Scalar | None:
    form, _, _, kind = request.quantity
    if form == "max":
        return finder.answer(Request(kind, (x,), side="left" if x else None))
    return x if form == "max_at" else None
