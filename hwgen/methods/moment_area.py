"""The moment-area theorems."""

from collections.abc import Callable, Collection
from functools import partial

from hwgen.beam.layout import Station
from hwgen.beam.response import CurveKind
from hwgen.equations.factoring import before_cancelling
from hwgen.equations.line import line
from hwgen.equations.linear import form_of, value_of
from hwgen.equations.tree import NOUGHT, Expr, Symbol, add, put, termwise
from hwgen.equations.writing import latex
from hwgen.exact.formula import Scalar
from hwgen.figures.curve_sketch import Mark, tangent_sketch
from hwgen.figures.description import in_words
from hwgen.figures.shapes import Figure
from hwgen.methods.area_method import AreaMethod, Sides, Tangent
from hwgen.methods.areas import Diagram
from hwgen.methods.conditions import Condition, solve_conditions
from hwgen.methods.desk import once
from hwgen.methods.loading import station_place
from hwgen.methods.names import station_at
from hwgen.methods.rigidity import TIMES_EI
from hwgen.methods.sketches import added_points, share
from hwgen.methods.supports import gives_way
from hwgen.methods.symmetry import middle_station


class MomentArea(AreaMethod):
    """Measures from a tangent that is known to be level if there is one, and else from the first support's."""

    name, title = "moment-area", "Moment-area theorems"

    def introduce(self) -> None:
        is_known = not self.layout.indeterminacy or self.desk.has_said("redundants")
        text = self._reference(self._tangent() if is_known else self.first_tangent())
        if self.rigidity.is_uniform:
            text += self.desk.first_time(
                "Since $EI$ is constant, work with areas of the $M$ diagram, and divide by $EI$ at the end."
            )
        if text:
            self.desk.say(text.strip())

    def _reference(self, tangent: Tangent) -> str:
        """Empty if it has been said."""
        place = self.names.place(tangent.station.x)
        if not self.desk.is_new(("reference", tangent.station)):
            return ""
        if tangent.slope:
            return f"Measure from the tangent at {place}, whose slope is still to be found."
        why = "The support keeps" if tangent == self.first_tangent() else "Symmetry keeps"
        return f"{why} the tangent at {place} level, so measure from it."

    def kink(self, node: int) -> str:
        return self.rigidity.times(rf"\Delta\theta_{{{self.names.letters[node]}}}")

    def _scaled(self, kind: CurveKind, station: Station) -> str:
        return self.rigidity.times(self.shape_name(kind, station))

    @once
    def first_tangent(self) -> Tangent:
        holding = [node for node, support in sorted(self.layout.supports.items()) if support.resists_deflection]
        node = next((node for node in holding if self.layout.supports[node].kind == "fixed"), holding[0])
        station = station_at(self.layout, node)
        return self.at_support(node, self._scaled("deflection", station), self._scaled("slope", station))

    @once
    def _tangent(self) -> Tangent:
        """For slopes and deflections, once the reactions are known."""
        first = self.first_tangent()
        if not self.statics.is_symmetric or not first.slope:
            return first
        self.give_letter(middle := middle_station(self.layout))
        if middle.x in [support.at for support in self.layout.supports.values()]:
            return self.at_support(self.layout.node(middle.x), "", "")._replace(slope=NOUGHT)
        return Tangent(middle, Symbol(self._scaled("deflection", middle)), NOUGHT)

    def label(self, kind: CurveKind, station: Station, formula: Expr) -> str:
        return f"{self._scaled(kind, station)} = {latex(formula)} = 0"

    @property
    def _is_all_rigid(self) -> bool:
        """Whether the first tangent lies along the unloaded beam, and each condition is that a sum of areas is zero."""
        tangent, layout = self.first_tangent(), self.layout
        return not (tangent.slope or tangent.height or layout.hinges or any(gives_way(r) for _, r in layout.restraints))

    def condition(self, tangent: Tangent, diagram: Diagram, reaction: str) -> Condition:
        if not self._is_all_rigid:
            return super().condition(tangent, diagram, reaction)
        node, restraint = self.statics.held[reaction]
        add_up = self.area_sum if restraint.is_moment else self._deviation
        formula, numbers = add_up(tangent.station, station_at(self.layout, node), diagram)
        return Condition(f"{latex(formula)} = 0", numbers)

    def conditions_sentence(self, reasons: str, kinds: Collection[CurveKind]) -> str:
        text = f"Apply the conditions: {reasons}."
        if self._is_all_rigid and not self.statics.is_symmetric:
            if "deflection" in kinds:
                start, held = self.first_tangent().station.x, self.layout.supports.values()
                others = in_words(
                    [self.names.place(each.at) for each in held if each.at != start and each.resists_deflection]
                )
                text += f" The tangent at {self.names.place(start)} is level, so it passes through {others}."
            return text + " By the first theorem, the areas between two level tangents add up to zero." * (
                "slope" in kinds
            )
        text += self._rules(self.first_tangent()) if "deflection" in kinds else ""
        if "slope" in kinds:
            text += f" By the first theorem, the change of slope between two points is {self._change_of_slope()}."
        return text + (
            r" At a hinge the slope jumps by an unknown angle, $\Delta\theta$." if self.layout.hinges else ""
        )

    def _rules(self, tangent: Tangent) -> str:
        """How a deflection is made up, the first time."""
        place = self.names.place(tangent.station.x)
        if tangent.slope or tangent.height:
            joined = "plus" if self.sign > 0 else "less"
            text = (
                f"A point's deflection is that of the tangent at {place}, {joined} the point's height above"
                " that tangent."
            )
        else:
            minus = "" if self.sign > 0 else "minus "
            text = (
                f"The tangent at {place} is the line of the unloaded beam, so a deflection is {minus}the"
                " height above it."
            )
        return self.desk.first_time(text)

    def _sketch(self, tangent: Station, station: Station, name: str) -> Callable[[], Figure] | None:
        """On a simple span it shows the far support's deviation too, for the similar triangles."""
        solved, far = self.desk.setting.solved, self._far_support()
        if solved is None or self.kinks("slope", tangent, station):
            return None

        def mark(each: Station, deviation: str = "") -> Mark:
            is_held = each.x in [support.at for support in self.layout.supports.values()]
            deflection = (
                "" if is_held or not deviation or not self._tangent().slope else self.names.at("deflection", each.x)
            )
            slope = self.shape_name("slope", each) if not deviation else ""
            return Mark(share(self.desk, station_place(self.layout, each)), each.segment, deviation, deflection, slope)

        marks = [mark(station, name)]
        if name and far and far.x != station.x and tangent == self.first_tangent().station:
            marks.append(mark(far, self._deviation_name(tangent, far)))
        return partial(tangent_sketch, solved, mark(tangent), marks, added_points(self.desk))

    def _deviation_name(self, tangent: Station, station: Station) -> str:
        return f"t_{{{self.names.letter(station.x) or 'x'}/{self.names.letter(tangent.x)}}}"

    @once
    def _deviation(self, tangent: Station, station: Station, diagram: Diagram) -> Sides:
        """Its name, and its value times EI."""
        names, name = self.names, self._deviation_name(tangent, station)
        formula, numbers = self.moment_sum(tangent, station, diagram)
        point, start = names.place(station.x), names.place(tangent.x)
        text = (
            f"By the second theorem, the height ${name}$ of {point} above the tangent at {start} is the moment about"
            f" {point} of the area of the $M/EI$ diagram between them."
        )
        if not self.desk.is_new("second theorem"):
            text = f"By the second theorem again, find the height of {point} above the tangent at {start}."
        if not any(form_of(numbers)) and self.pen.sign(value_of(numbers)) < 0:
            text += self.desk.first_time("A negative height lies below the tangent.")
        scaled = self.rigidity.times(name)
        result = self.pen.result(form_of(numbers), TIMES_EI["deflection"])
        self.desk.say(
            text,
            line(scaled, formula, numbers, *before_cancelling(self.pen, numbers), *result),
            sketch=self._sketch(tangent, station, name),
        )
        return Sides(Symbol(scaled), self.pen.form(form_of(numbers)))

    def sum_at(self, kind: CurveKind, tangent: Tangent, station: Station, diagram: Diagram) -> Sides:
        start, kinks = tangent.station, self.kinks(kind, tangent.station, station)
        slope = Symbol(self._scaled("slope", start)) if tangent.slope else NOUGHT
        if kind == "slope":
            sign, areas = self.sign * self.direction(start, station), self.area_sum(start, station, diagram)
            return Sides(
                add(slope, termwise(areas[0], sign), kinks), add(tangent.slope, termwise(areas[1], sign), kinks)
            )
        height = Symbol(self._scaled("deflection", start)) if tangent.height else NOUGHT
        deviation = self._deviation(start, station, diagram) if station.x != start.x else Sides(NOUGHT, NOUGHT)
        return Sides(
            add(height, self.run(start, station, slope), deviation.formula.signed(self.sign), kinks),
            add(tangent.height, self.run(start, station, tangent.slope), termwise(deviation.numbers, self.sign), kinks),
        )

    @once
    def _unknowns(self) -> dict[str, Expr]:
        tangent = self._tangent()
        if far := self._far_support():
            return {self._scaled("slope", tangent.station): self._first_slope(tangent.station, far)}
        if tangent == self.first_tangent():
            return {**self.fitted(), **self.reactions.found}
        if not isinstance(tangent.height, Symbol):
            return self.reactions.found
        holding = [
            name
            for name, (node, r) in self.statics.held.items()
            if not r.is_moment and name not in self.statics.mirrors
        ]
        node, restraint = self.statics.held[holding[-1]]
        if not gives_way(restraint) and not self.layout.hinges:
            return {tangent.height.latex: self._below_support(tangent.station, station_at(self.layout, node))}
        condition = self.condition(tangent, self.diagram, holding[-1])
        reason = self.supports.in_words(self.statics.held[holding[-1]][1])
        text = f"{self._rules(tangent)} Since {reason}, the tangent's own deflection follows.".strip()
        return solve_conditions(self.desk, text, [condition], {tangent.height.latex: TIMES_EI["deflection"]})

    def _below_support(self, middle: Station, support: Station) -> Expr:
        """EI times the deflection where the tangent is level."""
        formula, numbers = (each.signed(-self.sign) for each in self._deviation(middle, support, self.diagram))
        first, second = self.names.place(support.x), self.names.place(middle.x)
        self.desk.say(
            f"{first} does not move and the tangent at {second} is level, so {second} lies"
            f" ${self._deviation_name(middle, support)}$ below {first}.",
            self.shape_line("deflection", middle, formula, numbers),
            topic="conditions",
        )
        return self.pen.value(value_of(numbers))

    def shape(self, kind: CurveKind, station: Station) -> Scalar:
        self.prepare()
        tangent, start = self._tangent(), self._tangent().station
        self.give_letter(station)
        if kind == "deflection" and (far := self._far_support()):
            return self._by_similar_triangles(start, far, station)
        is_open = any(form_of(tangent.slope + tangent.height if kind == "deflection" else tangent.slope))
        known = self._unknowns() if is_open or self.kinks(kind, start, station) else {}
        own = tangent.slope if kind == "slope" else tangent.height
        if station.x == start.x and isinstance(own, Symbol) and not self.kinks(kind, start, station):
            return value_of(known[own.latex])
        formula, numbers = self.sum_at(kind, tangent, station, self.diagram)
        numbers, sketch = put(numbers, known), None
        if kind == "slope":
            left, right = (self.names.place(each.x) for each in (start, station)[:: self.direction(start, station)])
            text = f"By the first theorem, from {left} to {right} the slope changes by {self._change_of_slope()}."
            sketch = self._sketch(start, station, "") if self.desk.is_new("first theorem") else None
        else:
            text = self._rules(tangent).strip() or f"That gives the deflection at {self.names.place(station.x)}."
        self.desk.say(text, self.shape_line(kind, station, formula, numbers), sketch=sketch)
        return value_of(numbers)

    def _change_of_slope(self) -> str:
        area = "the area of the $M/EI$ diagram between them"
        return area if self.sign > 0 else rf"minus {area}, since $\theta$ is positive clockwise"

    def _far_support(self) -> Station | None:
        """Of a simple span that is measured from its first support."""
        restraints = self.layout.restraints
        is_simple = [r.is_moment or gives_way(r) for _, r in restraints] == [False, False]
        return station_at(self.layout, restraints[1][0]) if is_simple and self._tangent().slope else None

    @once
    def _first_slope(self, start: Station, far: Station) -> Expr:
        span = self.pen.value(far.x - start.x)
        formula, numbers = ((each / span).signed(-self.sign) for each in self._deviation(start, far, self.diagram))
        first, second = self.names.place(start.x), self.names.place(far.x)
        turn = "clockwise" if self.pen.sign(value_of(numbers)) * self.sign < 0 else "counter-clockwise"
        height = self._deviation_name(start, far) if turn == "clockwise" else f"|{self._deviation_name(start, far)}|"
        self.desk.say(
            f"{second} does not deflect, so the tangent at {first} passes"
            f" ${height}$ {'below' if turn == 'clockwise' else 'above'} {second}."
            f" Divide that by the span for the slope, which is {turn}.",
            self.shape_line(
                "slope", start, formula, self.pen.value(value_of(numbers)) if self.pen.symbolic else numbers
            ),
            topic="conditions",
        )
        return self.pen.value(value_of(numbers))

    def _by_similar_triangles(self, start: Station, far: Station, station: Station) -> Scalar:
        whole, own = (self._deviation(start, each, self.diagram) for each in (far, station))
        share = self.pen.value(station.x - start.x) / self.pen.value(far.x - start.x)
        formula, numbers = (
            add((share * a).signed(-self.sign), b.signed(self.sign)) for a, b in zip(whole, own, strict=True)
        )
        place = self.names.place(station.x)
        self.desk.say(
            f"By similar triangles, at {place} the tangent is ${latex(share)}$ of"
            f" ${self._deviation_name(start, far)}$ below the"
            f" line of the supports. The curve is ${self._deviation_name(start, station)}$ above the tangent.",
            self.shape_line("deflection", station, formula, numbers),
        )
        return value_of(numbers)

    def deviation(self, point: Station, tangent: Station, name: str) -> Scalar | None:
        if self.kinks("slope", tangent, point):
            return None
        self.prepare()
        self.give_letter(tangent)
        self.give_letter(point)
        return value_of(self._deviation(tangent, point, self.diagram).numbers)
