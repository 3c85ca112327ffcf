"""The moment-area theorems, on the M/EI diagram drawn by parts."""

from functools import cached_property, partial
from typing import NamedTuple

from hwgen.beam.layout import Station
from hwgen.exact.curves import depends_on_x
from hwgen.exact.formula import Scalar, total
from hwgen.exact.polynomial import Polynomial
from hwgen.figures.diagrams import parts_sketch
from hwgen.figures.shapes import Figure
from hwgen.methods.areas import area_under, ratio, shape_name
from hwgen.methods.brackets import moment_brackets
from hwgen.methods.forms import Form, combine, resolve, summed, unknown
from hwgen.methods.method import TIMES_EI, Method, ShapeKind
from hwgen.methods.narration import narrated
from hwgen.methods.steps import Table
from hwgen.notation.latex import is_sum, name_latex, times, wrapped
from hwgen.notation.units import LENGTH

_MOST_PARTS_DRAWN = 12


class Part(NamedTuple):
    """The moment of one force, couple or load: `coefficient` times `curve`, over a range of segments."""

    coefficient: Form
    curve: Polynomial
    segments: range
    latex: str


class Between(NamedTuple):
    """EI times the results of the two theorems."""

    turn: Form
    deviation: Form


class MomentArea(Method):
    name, title = "moment-area", "Moment-area theorems"

    @cached_property
    def _reference(self) -> int:
        """The node whose tangent everything is measured from: a fixed support if there is one."""
        holding = [node for node, support in sorted(self.layout.supports.items()) if support.resists_deflection]
        return next((node for node in holding if self.layout.supports[node].kind == "fixed"), holding[0])

    @cached_property
    def _is_level(self) -> bool:
        return self.layout.supports[self._reference].kind == "fixed"

    @narrated
    def _parts(self) -> list[Part]:
        self.equilibrium()
        layout = self.layout
        pivot = self._reference if self._is_level else max(layout.supports)
        parts = []
        for term in moment_brackets(self.statics):
            if term.node == pivot:
                continue
            origin, curve, on_left = (
                self.printer.value(layout.nodes[term.node]),
                term.unit_curve(self.statics),
                term.node < pivot,
            )
            if on_left:
                arm = "x" if not term.node else f"(x - {wrapped(origin) if is_sum(origin) else origin})"
                coefficient, segments = term.coefficient, range(term.node, pivot)
            else:
                # From the right, equilibrium gives each term the opposite sign; the arm is then a - x.
                flip = (-1) ** term.power
                arm, curve = f"({origin} - x)", curve * flip
                coefficient, segments = combine((term.coefficient, -flip)), range(pivot, term.node)
            power = "" if not term.power else arm if term.power == 1 else f"{arm}^{{{term.power}}}"
            parts.append(Part(coefficient, curve, segments, times(self.form(coefficient), power)))
        self.state_changing_rigidity()
        self.say(
            "Draw the $M/EI$ diagram by parts, one for each force, couple or load, working towards"
            f" ${self.letters[pivot]}$.",
            *(f"M_{{{n}}} = {part.latex}" for n, part in enumerate(parts, 1) if len(parts) > _MOST_PARTS_DRAWN),
            sketch=partial(self._sketch, parts) if 0 < len(parts) <= _MOST_PARTS_DRAWN else None,
        )
        self.say(
            "By the first theorem, the slope changes between two points by the area between them. By the second, the "
            "moment of that area about one point is its deviation above the tangent at the other.",
            rf"\theta_Q - \theta_P = {self.minus}\sum A,\quad t_{{Q/P}} = \sum A\,\bar{{x}}",
        )
        return parts

    def _sketch(self, parts: list[Part]) -> Figure:
        with self.quietly():
            values = self.reactions()
        return parts_sketch(
            self.layout,
            [
                (
                    f"M_{{{n}}} = {part.latex}",
                    [
                        (i, ratio(part.curve * resolve(part.coefficient, values), self.stiffness[i]))
                        for i in part.segments
                    ],
                )
                for n, part in enumerate(parts, 1)
            ],
        )

    def _is_before(self, first: Station, second: Station) -> bool:
        if first.segment != second.segment:
            return first.segment < second.segment
        start, end = self.layout.nodes[first.segment : first.segment + 2]
        if start in (first.x, second.x) or end in (first.x, second.x):
            return first.x == start or second.x == end
        return self.layout.compare(first.x, second.x) < 0

    def _stretches(self, segments: range, left: Station, right: Station) -> list[tuple[Scalar, Scalar, Polynomial]]:
        """Where a part lies between two stations, cut only where EI changes."""
        stretches: list[tuple[Scalar, Scalar, Polynomial]] = []
        for index in range(max(segments.start, left.segment), min(segments.stop, right.segment + 1)):
            start = left.x if index == left.segment else self.layout.nodes[index]
            end = right.x if index == right.segment else self.layout.nodes[index + 1]
            if stretches and stretches[-1][2] == self.stiffness[index]:
                start = stretches.pop()[0]
            stretches.append((start, end, self.stiffness[index]))
        return [stretch for stretch in stretches if stretch[0] != stretch[1]]

    @narrated
    def _between(self, tangent: Station, point: Station) -> Between:
        """From the tangent's station to the point's, counter-clockwise and upward, with any kinks at hinges."""
        direction = 1 if self._is_before(tangent, point) else -1
        left, right = (tangent, point)[::direction]
        turns, deviations, rows = [], [], []
        for number, part in enumerate(self._parts(), 1):
            for start, end, stiffness in self._stretches(part.segments, left, right):
                area = area_under(part.curve, stiffness, start, end)
                moment = area.moment_about(point.x) * direction
                turns.append((part.coefficient, area.size))
                deviations.append((part.coefficient, moment))
                if not depends_on_x(point.x):
                    shape = rf"M_{{{number}}},\ \text{{{shape_name(part.curve, stiffness, start, end)}}}"
                    rows.append(
                        (
                            shape,
                            self.form(combine(turns[-1])),
                            self.printer.value(moment / area.size),
                            self.form(combine(deviations[-1])),
                        )
                    )
        area_sum, deviation = combine(*turns), combine(*deviations)
        if rows:
            self.say(
                f"Take the areas between {self.place(tangent.x)} and {self.place(point.x)}, with each centroid measured"
                f" from {self.place(point.x)}.",
                table=Table(
                    ("Part", rf"${self.ei}\,A$", r"$\bar{x}$", rf"${self.ei}\,A\,\bar{{x}}$"),
                    (*rows, (r"\text{sum}", self.form(area_sum), "", self.form(deviation))),
                ),
            )
        elif turns:
            self.say(
                f"Add up the parts between {self.place(tangent.x)} and a section at $x$ in"
                f" ${self.span(point.segment)}$."
            )
        hinges = [node for node in self.layout.hinges if left.segment < node <= right.segment]
        return Between(
            combine((area_sum, direction), *((unknown(self.kink(node)), direction * self.sign) for node in hinges)),
            combine(
                (deviation, 1),
                *((unknown(self.kink(n)), (point.x - self.layout.nodes[n]) * direction * self.sign) for n in hinges),
            ),
        )

    def _terms(self, kind: ShapeKind, station: Station) -> list[Form]:
        """The reference tangent's share of a slope or deflection, and then the diagram's."""
        tangent = self.station_at(self._reference)
        slope = {} if self._is_level else unknown(self._reference_slope)
        between = self._between(tangent, station)
        if kind == "slope":
            return [slope, combine((between.turn, self.sign))]
        restraint = next(r for node, r in self.layout.restraints if node == self._reference)
        height = self.support_movement(restraint)
        return [height, combine((slope, station.x - tangent.x)), combine((between.deviation, self.sign))]

    @property
    def _reference_slope(self) -> str:
        return rf"{self.ei}\,\theta_{{{self.letters[self._reference]}}}"

    def _relation(self, kind: ShapeKind, x: Scalar) -> str:
        letter, sign = self.letters[self._reference], "+" if self.sign > 0 else "-"
        kinks = r" + \text{turns at hinges}" * bool(self.layout.hinges)
        if kind == "slope":
            return rf"\theta_{{{letter}}} \pm \textstyle\sum A{kinks}"
        point = self.layout.letter_at(x)
        distance = wrapped(self.printer.value(x - self.layout.nodes[self._reference]))
        return (
            rf"{self.v}_{{{letter}}} + \theta_{{{letter}}}{distance} {sign}"
            rf" t_{{{name_latex(point) if point else 'x'}/{letter}}}{kinks}"
        )

    @narrated
    def redundant_values(self) -> Form:
        self._parts()
        letter = self.letters[self._reference]
        self.say(
            f"The reference tangent is the one at ${letter}$, "
            + (
                "which is level."
                if self._is_level
                else (
                    f"whose slope follows from the other supports: ${self.v} = {self.v}_{{{letter}}} +"
                    f" \\theta_{{{letter}}}(x - x_{{{letter}}}) {'+' if self.sign > 0 else '-'} t_{{x/{letter}}}$."
                )
            )
        )
        conditions = []
        for node, restraint in self.layout.restraints:
            if node != self._reference or (restraint.is_moment and not self._is_level):
                terms = self._terms("slope" if restraint.is_moment else "deflection", self.station_at(node))
                allowed = self.support_movement(restraint)
                conditions.append((self.condition(node, restraint), summed(terms), allowed))
        unknowns = [
            *self.statics.redundants,
            *[self._reference_slope] * (not self._is_level),
            *map(self.kink, self.layout.hinges),
        ]
        return (
            self.solve_conditions("The curve must pass through the supports.", conditions, unknowns) if unknowns else {}
        )

    @narrated
    def shape(self, kind: ShapeKind, station: Station) -> Scalar:
        values = self.redundant_values()
        terms = [resolve(term, values) for term in self._terms(kind, station)]
        value = total(terms)
        theorem = "first" if kind == "slope" else "second"
        if station == self.station_at(self._reference):
            self.say(
                f"This is the {kind} of the reference tangent.",
                self.result(kind, station, [self.printer.value(value)], value),
            )
        else:
            self.say(
                f"By the {theorem} theorem, at {self.place(station.x)}:",
                f"{self.at_place(kind, station.x)} = {self._relation(kind, station.x)}",
                self.result(kind, station, map(self.printer.value, terms), value),
            )
        return value

    def tell_deviation(self, point: Station, tangent: Station) -> Scalar:
        values = self.redundant_values() if self.statics.redundants or self.layout.hinges else {}
        scaled = resolve(self._between(tangent, point).deviation, values)
        self.state_rigidity()
        self.say(
            "By the second theorem, the deviation is the moment of the area.",
            rf"{self.ei}\,t = {self.printer.measure(scaled, TIMES_EI['deflection'])}",
            f"t = {self.printer.measure(scaled / self.EI, LENGTH)}",
        )
        return scaled / self.EI
