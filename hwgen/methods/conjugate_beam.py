"""The conjugate beam: loaded by M/EI, its shear is the real slope and its moment the real deflection."""

from functools import cached_property

from hwgen.beam.layout import Station
from hwgen.beam.model import SupportKind
from hwgen.exact.curves import depends_on_x
from hwgen.exact.formula import ONE, Scalar, total
from hwgen.figures.description import in_words
from hwgen.figures.diagrams import conjugate_sketch
from hwgen.figures.shapes import Figure
from hwgen.methods.areas import area_under, ratio
from hwgen.methods.forms import Form, combine, curve_form_latex, resolve, summed, unknown
from hwgen.methods.method import Method, ShapeKind
from hwgen.methods.narration import narrated
from hwgen.methods.steps import Table

# By whether the real end is held against deflection and against rotation.
_ENDS: dict[tuple[bool, bool], tuple[SupportKind | None, str]] = {
    (True, True): (None, "the fixed end {} becomes free"),
    (True, False): ("pin", "the simple support {} stays one"),
    (False, True): ("guided", "the guided end {} stays one"),
    (False, False): ("fixed", "the free end {} becomes fixed"),
}
_INSIDE = {
    (True, True): "the fixed support {} becomes a cut",
    (True, False): "the inner support {} becomes a hinge",
    (False, True): "the guide {} becomes a joint that passes no shear",
}


class ConjugateBeam(Method):
    name, title = "conjugate-beam", "Conjugate beam"

    def _held(self, node: int) -> tuple[bool, bool]:
        support = self.layout.supports.get(node)
        return (support.resists_deflection, support.resists_rotation) if support else (False, False)

    @cached_property
    def _conjugate_reactions(self) -> list[tuple[int, bool, str]]:
        """Node, whether it is a moment, and name: at the left end, and under each real hinge."""
        left = [
            (0, is_moment, self._starred("M" if is_moment else "R", 0))
            for is_moment in (False, True)
            if not self._held(0)[not is_moment]
        ]
        return left + [(node, False, self._starred("R", node)) for node in self.layout.hinges]

    def _starred(self, symbol: str, node: int) -> str:
        return f"{symbol}^{{*}}_{{{self.letters[node]}}}"

    @narrated
    def _convert(self) -> None:
        self.equilibrium()
        layout, last = self.layout, len(self.layout.segments)
        self.state_changing_rigidity()
        self.say(
            "Find the bending moment in the real beam.",
            *(
                rf"{self.span(i)}:\quad M = {curve_form_latex(self.statics.moment(i), self.printer)}"
                for i in range(last)
            ),
        )
        changes = [_ENDS[self._held(node)][1].format(f"${self.letters[node]}$") for node in (0, last)]
        changes += [
            _INSIDE[self._held(n)].format(f"${self.letters[n]}$") for n in sorted(layout.supports) if 0 < n < last
        ]
        changes += [f"the hinge ${self.letters[node]}$ becomes a support" for node in layout.hinges]
        yields = any(restraint.settlement or restraint.flexibility for _, restraint in layout.restraints)
        self.say(
            f"Form the conjugate beam: {in_words(changes)}. Load it with $M/EI$,"
            f" {'upward' if self.sign > 0 else 'downward'} where $M$ is positive. Its shear $V^*$ is then the real"
            f" slope, and its moment $M^*$ the real deflection; both are written here times ${self.ei}$."
            + " Where a real support gives way, its movement is prescribed in place of zero."
            * yields,
            sketch=self._sketch,
        )

    def _sketch(self) -> Figure:
        layout, last = self.layout, len(self.layout.segments)
        supports = {node: kind for node in (0, last) if (kind := _ENDS[self._held(node)][0])}
        with self.quietly():
            load = [ratio(self.moment(index) * self.sign, self.stiffness[index]) for index in range(last)]
        joints = [node for node in layout.supports if 0 < node < last]
        return conjugate_sketch(layout, supports | dict.fromkeys(layout.hinges, "roller"), joints, load)

    def _resultant(self, segment: int, end: Scalar, about: Scalar) -> tuple[Form, Form]:
        """The upward conjugate load on a segment as far as `end`, and its moment about a section further right."""
        start, stiffness = self.layout.nodes[segment], self.stiffness[segment]
        areas = {
            name: area_under(m * self.sign, stiffness, start, end) for name, m in self.statics.moment(segment).items()
        }
        return combine(({n: a.size for n, a in areas.items()}, 1)), combine(
            ({n: a.moment_about(about) for n, a in areas.items()}, 1)
        )

    @narrated
    def _cut(self, station: Station) -> dict[ShapeKind, list[Form]]:
        """The terms of the conjugate shear and moment, from all that lies to the left of a section."""
        self._convert()
        x, nodes = station.x, self.layout.nodes
        shear: list[Form] = []
        moment: list[Form] = []
        for node, restraint in self.layout.restraints:
            if node == 0:
                given = self.support_movement(restraint)
                shear += [given] * restraint.is_moment
                moment.append(combine((given, x if restraint.is_moment else ONE)))
        for node, is_moment, name in self._conjugate_reactions:
            if node <= station.segment:
                shear += [unknown(name)] * (not is_moment)
                moment.append(combine((unknown(name), ONE if is_moment else x - nodes[node])))
        rows = []
        for index in range(station.segment + 1):
            end = x if index == station.segment else nodes[index + 1]
            force, turning = self._resultant(index, end, x)
            shear.append(force)
            moment.append(turning)
            if (force or turning) and not depends_on_x(x):
                one_centroid = len(force) == 1 and force.keys() == turning.keys()
                arm = (
                    self.printer.value(next(iter(turning.values())) / next(iter(force.values())))
                    if one_centroid
                    else ""
                )
                rows.append((self.span(index, end), self.form(force), arm, self.form(turning)))
        if rows:
            self.say(
                f"Cut the conjugate beam at {self.place(x)}, and take the load to the left of the cut, positive"
                " upward.",
                table=Table(("Stretch", "Resultant", "Arm", "Moment about the cut"), tuple(rows)),
            )
        return {"slope": shear, "deflection": moment}

    @narrated
    def redundant_values(self) -> Form:
        self._convert()
        conditions = []
        for node, restraint in self.layout.restraints:
            if node:
                terms = self._cut(self.station_at(node))["slope" if restraint.is_moment else "deflection"]
                allowed = self.support_movement(restraint)
                name = (
                    self._starred("V" if restraint.is_moment else "M", node) + " = " + self.condition(node, restraint)
                )
                conditions.append((name, summed(terms), allowed))
        unknowns = [*self.statics.redundants, *(name for *_, name in self._conjugate_reactions)]
        return (
            self.solve_conditions("Use the equilibrium of the conjugate beam.", conditions, unknowns)
            if unknowns
            else {}
        )

    @narrated
    def shape(self, kind: ShapeKind, station: Station) -> Scalar:
        values = self.redundant_values()
        terms = [resolve(term, values) for term in self._cut(station)[kind]]
        value = total(terms)
        self.say(
            f"The {kind} at {self.place(station.x)} is the conjugate {'shear' if kind == 'slope' else 'moment'} there.",
            self.result(kind, station, map(self.printer.value, terms), value),
        )
        return value
