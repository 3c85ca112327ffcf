"""What a part comes to for a student who works correctly, but keeps only three or four figures along the way.

Where an answer is a small difference of large terms, rounding a reaction by 0.4% can move it by 5%. The routes here
are those of hand methods: the reactions rounded, then the constants of integration, then EI.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations, islice, product
from math import floor, log10
from typing import NamedTuple

from flint import fmpq

from hwgen.beam.layout import Station
from hwgen.beam.quantities import Request, is_of_bending, quantity_of
from hwgen.beam.response import CurveKind, Response
from hwgen.errors import InputError
from hwgen.exact.formula import ZERO, Scalar, symbols_in
from hwgen.exact.lazy import lazy
from hwgen.exact.numeric import approximate
from hwgen.exact.polynomial import NOTHING, Polynomial
from hwgen.grading.influences import Departure, Influences
from hwgen.grading.own_loads import moments_of_balancing
from hwgen.grading.rework import Error, Moments, Reworked, boundary_conditions, moment_errors, reaction_errors
from hwgen.grading.section_rounding import with_rounded_section
from hwgen.notation.units import BASE, FORCE, INTENSITY, LENGTH, MOMENT, RIGIDITY, Dimension, UnitSystem
from hwgen.problems.posed import Posed
from hwgen.problems.section_quantities import DESIGN_QUANTITIES, marked_names
from hwgen.problems.template import Part

_TEN, _JUST_OVER = fmpq(10), 1e-12
_FIGURES = {3: "three", 4: "four"}
_MOST_TIES, _MOST_REDUNDANTS, _MOST_COMPLETIONS, _MOST_ANCHORS = 4, 6, 2, 3
_REACH_OF_CONSTANTS, _REACH_OF_OTHERS = fmpq(1, 50), fmpq(1, 8)
"""As shares of the answer: for rounding constants and EI, and for a part that is no plain value."""
_RATES: dict[CurveKind, CurveKind] = {"deflection": "slope", "moment": "shear", "slope": "moment"}
_Change = Callable[[CurveKind, Station], fmpq]


class Rounding(NamedTuple):
    """What was rounded on one route."""

    figures: int
    items: tuple[str, ...] = ()

    def __str__(self) -> str:
        *others, last = self.items
        return f"{', '.join(others)}{' and ' if others else ''}{last} rounded to {_FIGURES[self.figures]} figures"

    def adding(self, item: str) -> "Rounding":
        return Rounding(self.figures, (*self.items, item))


class _Rounder(NamedTuple):
    """Rounds a value as it would be written in one system of units."""

    figures: int
    system: UnitSystem

    def last_place(self, value: fmpq, dimension: Dimension) -> fmpq:
        if not value:
            return ZERO
        factor = approximate(self.system.factor(dimension))
        size = value / factor
        power = floor(log10(abs(int(size.p))) - log10(int(size.q)) + _JUST_OVER)
        return _TEN ** (power + 1 - self.figures) * factor

    def errors(self, value: fmpq, dimension: Dimension) -> list[fmpq]:
        """Two where the value lies half way, since some round that up and some to the even figure."""
        if not value:
            return [ZERO]
        place = self.last_place(value, dimension)
        down = (value / place).floor() * place - value
        up = down + place
        return [down] if -down < up else [up] if up < -down else [down, up]

    def rounded(self, value: fmpq, dimension: Dimension) -> fmpq:
        return value + self.errors(value, dimension)[-1]


class _Route(NamedTuple):
    """One way of rounding, as what it does to the reactions and to any value along the beam."""

    rounding: Rounding
    reactions: Sequence[fmpq]
    change: _Change


class RoundedWorking:
    """The routes of one beam, which all its parts share."""

    def __init__(self, posed: Posed) -> None:
        self.posed, self.exact, self.layout = posed, posed.solution, posed.solution.layout
        self.influences = Influences(self.layout)
        self._errors: dict[tuple[_Rounder, int, int, int], list[fmpq]] = {}
        self._routes: dict[tuple[_Rounder, bool], list[_Route]] = {}

    def _rounders(self, figures: int) -> list[_Rounder]:
        """Digits are the same in all metric units, but not in feet and inches."""
        is_us = self.posed.system and self.posed.system.unit(FORCE).is_us
        systems = [UnitSystem("kip", "ft"), UnitSystem("kip", "in"), BASE] if is_us else [BASE]
        return [_Rounder(figures, system) for system in systems]

    @lazy
    def _reactions(self) -> list[tuple[fmpq, Dimension]]:
        pairs = zip(self.exact.reactions, self.layout.restraints, strict=True)
        return [(approximate(value), MOMENT if restraint.is_moment else FORCE) for value, (_, restraint) in pairs]

    @lazy
    def _reaction_sizes(self) -> list[tuple[fmpq, fmpq]]:
        """For the forces and for the moments: the sum of what three figures can change, and the sum of the sizes."""
        sums, rounders = {FORCE: (ZERO, ZERO), MOMENT: (ZERO, ZERO)}, self._rounders(3)
        for value, dimension in self._reactions:
            half = max([rounder.last_place(value, dimension) for rounder in rounders]) / 2
            sums[dimension] = sums[dimension][0] + half, sums[dimension][1] + abs(value)
        return [sums[FORCE], sums[MOMENT]]

    @lazy
    def _least_EI(self) -> fmpq:
        return min(approximate(each.EI(x)) for each in self.layout.segments for x in (each.start, each.end))

    def _is_numeric(self, part: Part) -> bool:
        if not self.posed.is_symbolic:
            return not self.posed.is_estimate
        return not symbols_in(*self.exact.reactions, *self.layout.nodes) and not any(
            map(is_of_bending, part.quantities)
        )

    def reach(self, part: Part, key: fmpq, typed_share: fmpq = ZERO) -> fmpq:
        """A cheap bound, in N and m, on what three figures, or answers that are `typed_share` off, can do to a part."""
        quantity, layout = quantity_of(part.find), self.layout
        if quantity is None or quantity.form not in ("reaction", "value", "max") or not self._is_numeric(part):
            return abs(key) * _REACH_OF_OTHERS
        force, couple = (rounded + size * typed_share for rounded, size in self._reaction_sizes)
        length = approximate(layout.beam.length)
        moment = force * length + couple
        if quantity.kind in ("shear", "moment"):
            return 2 * moment / (length if quantity.kind == "shear" else 1) + abs(key) * typed_share
        slope = (moment + couple) * length / (2 * self._least_EI)
        return (slope if quantity.kind == "slope" else slope * length / 2) + abs(key) * (
            _REACH_OF_CONSTANTS + 4 * typed_share
        )

    def values(self, part: Part, figures: int) -> Iterator[tuple[Rounding, fmpq]]:
        """In newtons and metres; the simpler routes first."""
        if self.posed.section and not part.is_exact:
            system = self.posed.system.for_sections if self.posed.system else BASE
            routes = with_rounded_section(self.posed, part.find, _Rounder(figures, system).rounded)
            yield from ((Rounding(figures, (words,)), value) for words, value in routes)
        if not self._is_numeric(part) or not self.posed.has_beam or marked_names(part.find) & set(DESIGN_QUANTITIES):
            return
        finder, quantity = self.posed.finder(), quantity_of(part.find)
        answers: dict[Request, Callable[[_Route], fmpq]] = {}

        def answer(route: _Route, request: Request) -> fmpq:
            if request not in answers:
                answers[request] = self._answerer(request)
            return answers[request](route)

        plain = self._answerer(finder.request(part.find)) if quantity else None
        for rounder in self._rounders(figures):
            scales = self._rigidity_scales(part, rounder)
            for route in self._routes_for(rounder, any(map(is_of_bending, part.quantities))):
                with suppress(InputError, ZeroDivisionError):
                    value = (
                        plain(route)
                        if plain
                        else approximate(finder.answering(partial(answer, route)).find(part.find).value)
                    )
                    if route.rounding.items:
                        yield route.rounding, value
                    yield from ((route.rounding.adding("EI"), value * scale) for scale in scales)

    def responses(self, part: Part) -> Iterator[Response]:
        """For an equation or a diagram: the beam with its reactions, or what balances it, rounded to three figures."""
        layout, bends = self.layout, any(map(is_of_bending, part.quantities))
        for rounder, from_left in product(self._rounders(3), (True, False)) if self._is_numeric(part) else ():
            for errors in self._reaction_errors(rounder):
                moments = Moments(layout, moment_errors(layout, errors, from_left))
                for conditions in islice(self._anchors(errors), _MOST_ANCHORS) if bends else [[]]:
                    yield Reworked(self.exact, errors, moments, conditions)
            if balancing := layout.beam.balancing:
                own = {each.name: rounder.errors(approximate(each.value), INTENSITY)[-1] for each in balancing}
                yield Reworked(self.exact, [], Moments(layout, moments_of_balancing(layout, own, from_left)))

    def _rigidity_scales(self, part: Part, rounder: _Rounder) -> list[fmpq]:
        quantity = quantity_of(part.find)
        if not (quantity and is_of_bending(quantity) and quantity.form != "max_at" and self.layout.is_uniform):
            return []
        ratios = [1 + error / self._EI for error in rounder.errors(self._EI, RIGIDITY) if error]
        return ratios if quantity.form == "radius" else [1 / ratio for ratio in ratios]

    def _answerer(self, request: Request) -> Callable[[_Route], fmpq]:
        """The quantity on any route. A place moves so little that the first order of its change is enough."""
        finder, layout = self.posed.finder(), self.layout
        form, _, _, kind = request.quantity
        sign = finder.sign(kind)
        if form in ("max", "max_at"):
            segment, x, _, peak = self.exact.extreme(kind).peaks[0]
            station = Station(fmpq((x * 2**40).floor(), 2**40) if x not in layout.nodes else x, segment)
            if form == "max":
                return lambda route: (peak + route.change(kind, station)) * sign
            return partial(self._zero_near, _RATES.get(kind, kind), station)
        true = approximate(finder.answer(request))
        if form == "reaction":
            held = [(r.support.name, r.is_moment) for _, r in layout.restraints]
            wanted = (request.support, kind == "moment")
            return lambda route: true + (route.reactions[held.index(wanted)] if wanted in held else 0)
        if form == "value":
            station = finder.station(request)
            return lambda route: true + route.change(kind, station) * sign
        if form == "radius":
            station = finder.station(request)
            moment = approximate(self.exact.value("moment", station))
            return lambda route: true * moment / (moment + route.change("moment", station))
        if form == "crossing":
            return partial(self._zero_near, kind, layout.stations(true)[0])
        if form == "tangential_deviation":
            point, tangent = finder.deviation_stations(request)
            arm = approximate(point.x - tangent.x)
            return lambda r: true + r.change(kind, point) - r.change(kind, tangent) - r.change("slope", tangent) * arm
        return lambda route: true

    def _zero_near(self, kind: CurveKind, station: Station, route: _Route) -> fmpq:
        if station.x in self.layout.nodes:
            return approximate(station.x)
        rate = approximate(self.exact.curve(kind, station.segment).derivative()(station.x))
        return approximate(station.x) - route.change(kind, station) / rate

    def _routes_for(self, rounder: _Rounder, bends: bool) -> list[_Route]:
        if (rounder, bends) not in self._routes:
            self._routes[rounder, bends] = list(self._shapes(rounder) if bends else self._statics(rounder))
        return self._routes[rounder, bends]

    def _route(self, rounding: Rounding, departure: Departure) -> _Route:
        return _Route(rounding, departure, partial(self.influences.change, departure))

    def to_three_figures(self, errors: Sequence[Scalar]) -> list[Scalar]:
        """The errors in the reactions, once a student who had these has rounded each reaction."""
        return [*self._each_rounded(self._rounders(3)[0], [approximate(error) for error in errors])[-1]]

    def _each_rounded(self, rounder: _Rounder, errors: Sequence[fmpq]) -> list[list[fmpq]]:
        """The errors in the reactions, once reactions that had these errors are rounded."""
        options = (
            [error + more for more in rounder.errors(value + error, dimension)]
            for (value, dimension), error in zip(self._reactions, errors, strict=True)
        )
        return [list(each) for each in islice(product(*options), _MOST_TIES)]

    def _reaction_errors(self, rounder: _Rounder) -> list[list[fmpq]]:
        """Each reaction rounded from its true value; or some, and the rest found from those by equilibrium."""
        restraints = [restraint for _, restraint in self.layout.restraints]
        found = self._each_rounded(rounder, [ZERO] * len(restraints))
        found_first = combinations(range(len(restraints)), max(1, self.layout.indeterminacy))
        for each, chosen in product(list(found), islice(found_first, _MOST_REDUNDANTS)):
            own = [
                Error("moment" if restraints[n].is_moment else "shear", each[n], None, restraints[n]) for n in chosen
            ]
            for _, completed in islice(reaction_errors(self.layout, own), _MOST_COMPLETIONS):
                errors = [approximate(error) for error in completed]
                if errors not in found:
                    found += [
                        errors,
                        *(more for more in self._each_rounded(rounder, errors) if more != errors and more not in found),
                    ]
        return [errors for errors in found if any(errors)]

    def _statics(self, rounder: _Rounder) -> Iterator[_Route]:
        for errors in self._reaction_errors(rounder):
            for from_left in True, False:
                yield self._route(
                    Rounding(rounder.figures, ("the reactions",)), self.influences.of_reactions(errors, from_left)
                )

    def _shapes(self, rounder: _Rounder) -> Iterator[_Route]:
        layout, influences, none = self.layout, self.influences, [ZERO] * len(self.layout.restraints)
        for errors in [none, *self._reaction_errors(rounder)]:
            rounding = Rounding(rounder.figures, ("the reactions",) if any(errors) else ())
            with_constants, seen = rounding.adding("the constants"), []
            for from_left, origin in zip((True, False), self._ends, strict=True):
                bent = influences.of_reactions(errors, from_left)
                # The constants keep their true values, or are found from the rounded reactions.
                slope, height = (-influences.change(bent, kind, origin) for kind in ("slope", "deflection"))
                anchors = islice(self._anchors(errors), _MOST_ANCHORS if any(errors) else 0)
                found = [
                    influences.moved(bent, origin, slope, height),
                    *(influences.meeting(bent, each) for each in anchors),
                ]
                for departure in (each for number, each in enumerate(found) if each and each not in found[:number]):
                    if departure not in seen:
                        seen.append(departure)
                        yield self._route(rounding, departure)
                    for rounded in self._with_rounded_constants(departure, rounder, origin):
                        yield self._route(with_constants, rounded)
            if len(layout.segments) > 1:
                yield _Route(with_constants, errors, partial(self._multiplied_out, rounder, errors, False))
        yield _Route(
            Rounding(rounder.figures, ("the coefficients",)), none, partial(self._multiplied_out, rounder, none, True)
        )

    @lazy
    def _ends(self) -> tuple[Station, Station]:
        return Station(ZERO, 0), Station(self.layout.beam.length, len(self.layout.segments) - 1)

    @lazy
    def _at_ends(self) -> list[tuple[Scalar, Scalar]]:
        return [(self.exact.value("slope", end), self.exact.value("deflection", end)) for end in self._ends]

    def _anchors(self, errors: Sequence[fmpq]) -> Iterator[list[Error]]:
        """The conditions that may have fixed the constants. Nobody passes over a wall, which gives both at once."""
        has_wall = any(support.kind == "fixed" for support in self.layout.beam.supports)
        for _, conditions in boundary_conditions(self.layout, errors, []):
            if not has_wall or any(condition.kind == "slope" for condition in conditions):
                yield conditions

    @lazy
    def _EI(self) -> fmpq:
        return approximate(self.layout.segments[0].EI(ZERO))

    def _errors_in(self, rounder: _Rounder, value: Scalar, lengths: int) -> list[fmpq]:
        """Of a slope, a deflection or a coefficient of either, which is written down as EI times itself."""
        number = approximate(value)
        key = rounder, lengths, int(number.p), int(number.q)
        if key not in self._errors:
            errors = rounder.errors(number * self._EI, RIGIDITY.times(LENGTH, lengths)) if number else [ZERO]
            self._errors[key] = [error / self._EI for error in errors]
        return self._errors[key]

    def _with_rounded_constants(self, departure: Departure, rounder: _Rounder, origin: Station) -> Iterator[Departure]:
        """Macaulay's: EI times the slope and deflection where x starts, and the step in slope at each hinge."""
        influences, departure = self.influences, list(departure)
        true_slope, true_height = self._at_ends[bool(origin.x)]
        slope = true_slope + influences.change(departure, "slope", origin)
        height = true_height + influences.change(departure, "deflection", origin)
        for index, node in enumerate(self.layout.hinges if not origin.x else (), influences.lift + 2):
            departure[index] += self._errors_in(rounder, self.exact.kinks[node] + departure[index], 0)[0]
        for errors in product(self._errors_in(rounder, slope, 0), self._errors_in(rounder, height, 1)):
            if any(errors) or self.layout.hinges:
                yield influences.moved(departure, origin, *errors)

    def _multiplied_out(
        self, rounder: _Rounder, errors: Sequence[fmpq], every_coefficient: bool, kind: CurveKind, station: Station
    ) -> fmpq:
        """Double integration's: a polynomial for each segment, with two constants of its own."""
        x, segment = approximate(station.x), station.segment
        moment = sum(
            (each[segment] * e for each, e in zip(self.influences.moments, errors, strict=False) if e), NOTHING
        )
        if kind in ("shear", "moment"):
            return approximate((moment if kind == "moment" else moment.derivative())(x))
        curve, EI = self.exact.curve(kind, segment), self.layout.segments[segment].EI
        if not isinstance(curve, Polynomial) or EI.degree:
            return ZERO
        lengths = 1 if kind == "deflection" else 0
        rounded = curve.coefficients if every_coefficient else curve.coefficients[: 1 + lengths]
        change = sum(
            (self._errors_in(rounder, c, lengths - power)[-1] * x**power for power, c in enumerate(rounded)), ZERO
        )
        bending = moment.integral().integral() if lengths else moment.integral()
        return change + approximate(bending(x) / EI[0])
