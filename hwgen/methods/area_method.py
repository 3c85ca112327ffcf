"""What the moment-area theorems and the conjugate beam share: both start from one tangent, and add up areas."""

from abc import abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

from hwgen.beam.layout import Station
from hwgen.beam.response import CurveKind
from hwgen.equations.line import line
from hwgen.equations.linear import form_of, value_of
from hwgen.equations.pen import length_in_terms
from hwgen.equations.tree import NOUGHT, Expr, Symbol, add, grouped, is_one, terms_of
from hwgen.exact.curves import depends_on_x
from hwgen.exact.formula import ONE, X
from hwgen.exact.lazy import lazy
from hwgen.exact.polynomial import Polynomial
from hwgen.figures.area_sketch import Patch, areas_sketch
from hwgen.figures.shapes import Figure
from hwgen.methods.areas import Diagram
from hwgen.methods.conditions import Condition, solve_conditions
from hwgen.methods.cuts import segment_body, side_word
from hwgen.methods.desk import once
from hwgen.methods.loading import LEFT, RIGHT, Place, station_place
from hwgen.methods.method import Method
from hwgen.methods.names import station_at
from hwgen.methods.rigidity import TIMES_EI
from hwgen.methods.series import moment_series
from hwgen.methods.sketches import added_points, cut_sketch
from hwgen.methods.splitting import DiagramByParts, WholeDiagram
from hwgen.methods.supports import clauses, gives_way, held_kind
from hwgen.methods.symmetry import left_half, middle_station
from hwgen.notation.units import Dimension


class Tangent(NamedTuple):
    """Where everything is measured from, with EI times the deflection and the slope there. Either may be unknown."""

    station: Station
    height: Expr
    slope: Expr


class Sides(NamedTuple):
    """A sum in symbols, and with the numbers put in."""

    formula: Expr
    numbers: Expr


class AreaMethod(Method):
    """Redundants come from the diagram by parts; after that the real diagram is simpler."""

    draws_centroids = False
    why_the_diagram = "The areas come from the {} diagram"

    @abstractmethod
    def introduce(self) -> None: ...

    @abstractmethod
    def first_tangent(self) -> Tangent: ...

    @abstractmethod
    def kink(self, node: int) -> str:
        """The name of EI times the step in slope at a hinge."""

    @abstractmethod
    def sum_at(self, kind: CurveKind, tangent: Tangent, station: Station, diagram: Diagram) -> Sides:
        """EI times a slope or deflection."""

    @abstractmethod
    def label(self, kind: CurveKind, station: Station, formula: Expr) -> str:
        """Of the condition that a slope or deflection, which is this sum, is zero."""

    @abstractmethod
    def conditions_sentence(self, reasons: str, kinds: Collection[CurveKind]) -> str: ...

    def sketch_areas(self, patches: Sequence[Patch]) -> Figure:
        return areas_sketch(self.layout, patches, added_points(self.desk), self.ordinates_name)

    def use_areas(self, left: Place, right: Place, patches: Callable[[], Sequence[Patch]], on_centroids: str) -> None:
        return

    @property
    def ordinates_name(self) -> str:
        return "M" if self.rigidity.is_uniform else rf"\tfrac{{M}}{{EI}} \times {self.rigidity.name}"

    @lazy
    def diagram(self) -> Diagram:
        return WholeDiagram(self, self)

    def at_support(self, node: int, height: str, slope: str) -> Tangent:
        """What the support there fixes; what it leaves free is unknown, under these names."""
        values: list[Expr] = [Symbol(height), Symbol(slope)]
        for name, (own, restraint) in self.statics.held.items():
            if own == node:
                values[restraint.is_moment] = self.supports.allowed(restraint, self.reactions.if_needed(name))
        return Tangent(station_at(self.layout, node), *values)

    def give_letter(self, station: Station) -> None:
        if not depends_on_x(station.x) and not self.names.letter(station.x):
            place = self.names.place(station.x)
            where = f"the point at {place}" if place.startswith("$") else place
            self.desk.say_next(f"Let ${self.names.add_point(station.x)}$ be {where}.")

    def direction(self, tangent: Station, station: Station) -> int:
        """1 if the station lies to the right of the tangent's."""
        first, second = (station_place(self.layout, each).rank for each in (tangent, station))
        if first != second:
            return 1 if first < second else -1
        return -1 if depends_on_x(station.x) or self.layout.compare(tangent.x, station.x) > 0 else 1

    def _places(self, tangent: Station, station: Station) -> tuple[Place, Place]:
        left, right = (tangent, station)[:: self.direction(tangent, station)]
        return station_place(self.layout, left), station_place(self.layout, right)

    def area_sum(self, tangent: Station, station: Station, diagram: Diagram) -> Sides:
        shapes = diagram.between(*self._places(tangent, station))
        return Sides(
            add(*(Symbol(shape.name) for shape in shapes)),
            add(*(grouped(shape.area) if len(terms_of(shape.area)) > 1 else shape.area for shape in shapes)),
        )

    def moment_sum(self, tangent: Station, station: Station, diagram: Diagram) -> Sides:
        """Of the areas, about the station."""
        side, formula, numbers = self.direction(tangent, station), list[Expr](), list[Expr]()
        for shape in diagram.between(*self._places(tangent, station)):
            if shape.moment:
                integral, form = diagram.integral(shape, Polynomial([station.x * side, -ONE * side]))
                name = Symbol(rf"{shape.name}\,\bar{{x}}_{{{self.names.letter(station.x) or 'x'}}}")
                text = f"The moment of ${shape.name}$ about {self.names.place(station.x)} is an integral too."
                self.desk.say(text, line(name, integral, *self.pen.result(form, TIMES_EI["deflection"])))
                formula.append(name)
                numbers.append(self.pen.form(form))
            else:
                arm = diagram.arm(shape, station.x, side)
                formula.append(Symbol(shape.name) * arm)
                is_one_term = self.pen.symbolic and not length_in_terms(value_of(arm))
                numbers.append(shape.area * (self.pen.value(value_of(arm)) if is_one_term else arm))
        return Sides(add(*formula), add(*numbers))

    def kinks(self, kind: CurveKind, tangent: Station, station: Station) -> Expr:
        """What the hinges on the way add."""
        (left, right), side, terms = self._places(tangent, station), self.direction(tangent, station), []
        for node in (node for node in self.layout.hinges if left.rank < node < right.rank):
            arm = self.reactions.loading.distance(self.layout.nodes[node], station.x, side)
            terms.append(Symbol(self.kink(node)).signed(side) if kind == "slope" else arm * Symbol(self.kink(node)))
        return add(*terms)

    def run(self, tangent: Station, station: Station, slope: Expr) -> Expr:
        """How far the tangent itself rises on the way."""
        side = self.direction(tangent, station)
        distance = self.reactions.loading.distance(tangent.x, station.x, side)
        comes_first = type(slope) is Symbol and station.x != X and not is_one(distance)
        return (distance * slope if comes_first else slope * distance).signed(side) if slope and distance else NOUGHT

    def _held_elsewhere(self, tangent: Tangent) -> list[str]:
        """The reactions whose supports give conditions."""
        held = self.statics.held.items()
        return [name for name, (_, r) in held if r.support.at != tangent.station.x and name not in self.statics.mirrors]

    def condition(self, tangent: Tangent, diagram: Diagram, reaction: str) -> Condition:
        node, restraint = self.statics.held[reaction]
        kind, station = held_kind(restraint), station_at(self.layout, node)
        formula, numbers = self.sum_at(kind, tangent, station, diagram)
        allowed = self.supports.allowed(restraint, self.reactions.if_needed(reaction))
        label = self.supports.condition(restraint) if gives_way(restraint) else self.label(kind, station, formula)
        return Condition(label, numbers, allowed)

    def _conditions(self, tangent: Tangent, diagram: Diagram) -> tuple[list[Condition], list[str]]:
        """With the reasons for them."""
        names = self._held_elsewhere(tangent)
        conditions = [self.condition(tangent, diagram, name) for name in names]
        reasons = self.supports.reasons([self.statics.held[name][1] for name in names])
        if self.statics.is_symmetric:
            self.give_letter(middle := middle_station(self.layout))
            formula, numbers = self.sum_at("slope", tangent, middle, diagram)
            conditions.append(Condition(self.label("slope", middle, formula), numbers))
            reasons.append(f"by symmetry the tangent at {self.names.place(middle.x)} is level")
        return conditions, reasons

    def fit(self, diagram: Diagram, used: Sequence[str] = ()) -> Mapping[str, Expr]:
        """Finds what the first tangent leaves unknown, the kinks, and any reactions that are `used` in the diagram."""
        tangent = self.first_tangent()
        self.desk.is_new("fitted")
        found, reasons = self._conditions(tangent, diagram)
        kinds = {held_kind(self.statics.held[name][1]) for name in self._held_elsewhere(tangent)}
        kinds |= {"slope"} if self.statics.is_symmetric else set()
        unknowns: dict[str, Dimension | None] = {self.kink(node): TIMES_EI["slope"] for node in self.layout.hinges}
        for value, kind in (tangent.height, TIMES_EI["deflection"]), (tangent.slope, TIMES_EI["slope"]):
            unknowns |= {name: kind for name in form_of(value) if name and name not in self.statics.held}
        conditions = self.reactions.completing(found, unknowns, used)
        text = self.conditions_sentence(clauses(reasons), kinds)
        return solve_conditions(self.desk, text, conditions, unknowns)

    @once
    def solve_redundants(self) -> Mapping[str, Expr]:
        layout, loading = self.layout, self.reactions.loading
        last = len(layout.segments)
        from_right = (
            not self.statics.is_symmetric
            and layout.supports.keys() == {0, last}
            and layout.supports[0].kind == "fixed" != layout.supports[last].kind
        )
        side = RIGHT if from_right else LEFT
        body = segment_body(0 if from_right else left_half(layout)[-1] if self.statics.is_symmetric else last - 1, side)
        names = loading.reactions_on(body, X)
        moment = moment_series(loading.extended(side), body).knowing(self.pen, self.reactions.find_determinate(names))
        unknown = [name for name in names if name not in self.reactions.found]
        text = f"{self.reactions.left_unknown(names)} Take moments about a cut for the part to its {side_word(side)}."
        if loading.stops_on(body):
            text += " Extend the distributed load to the cut, and cancel what is added with an equal and opposite load."
        if any(0 < term.origin.rank < last for term in moment.terms):
            text += f" For a cut to the {side_word(side)} of a load, that load's term is left out."
        self.desk.say(
            text.strip(),
            line("M", moment.written(self.pen), label=self.names.segment(int(body.cut.rank)) if last > 1 else ""),
            sketch=cut_sketch(loading.extended(side), body),
            topic="moment",
        )
        self.desk.is_new(("moment by parts", side))
        self.rigidity.state_if_changing()
        values = self.fit(DiagramByParts(self, self, moment), unknown)
        self.desk.is_new("redundants")
        self.reactions.found.update({name: value for name, value in values.items() if name in self.statics.held})
        return values

    @once
    def fitted(self) -> Mapping[str, Expr]:
        return self.solve_redundants() if self.layout.indeterminacy else self.fit(self.diagram)

    def prepare(self) -> None:
        """All that comes before the first area of the real diagram."""
        self.reactions.values()
        self.rigidity.state_if_changing()
