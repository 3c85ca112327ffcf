"""The conjugate beam: loaded by M/EI, its shear is the real slope and its moment the real deflection."""

from collections.abc import Callable, Collection, Sequence

from hwgen.beam.layout import Station
from hwgen.beam.model import SupportKind
from hwgen.beam.response import CurveKind
from hwgen.equations.linear import form_of, value_of
from hwgen.equations.tree import Expr, Symbol, add, put, termwise
from hwgen.equations.writing import latex
from hwgen.exact.formula import Scalar
from hwgen.figures.area_sketch import Patch
from hwgen.figures.conjugate_sketch import Conjugate, conjugate_sketch
from hwgen.figures.description import in_words
from hwgen.figures.shapes import Figure
from hwgen.methods.area_method import AreaMethod, Sides, Tangent
from hwgen.methods.areas import Diagram
from hwgen.methods.desk import once
from hwgen.methods.loading import Place
from hwgen.methods.sketches import added_points
from hwgen.methods.steps import Draft
from hwgen.methods.supports import gives_way

# By whether the real beam is held there against deflection and against rotation.
_ENDS: dict[tuple[bool, bool], tuple[SupportKind | None, str]] = {
    (True, True): (None, "The fixed end {} has no slope or deflection, so it becomes a free end."),
    (True, False): ("pin", "The simple support {} has a slope but no deflection, so it stays a simple support."),
    (False, True): ("guided", "The guided end {} has a deflection but no slope, so it stays guided."),
    (False, False): ("fixed", "The free end {} has both a slope and a deflection, so it becomes fixed."),
}
_INSIDE = {
    (True, True): "The fixed support {} has no slope or deflection, so it becomes a cut.",
    (True, False): "The inner support {} has a slope but no deflection, so it becomes a hinge.",
    (False, True): "The guide {} has a deflection but no slope, so it becomes a joint that passes no shear.",
}
_BOTH_SIMPLE = "The simple supports {} and {} have a slope but no deflection, so they stay simple supports."
_HINGE = "At the hinge {} the slope jumps, so the conjugate shear must jump too: it becomes a support."


class ConjugateBeam(AreaMethod):
    """Works from the left end, or from a fixed right end, which is free on the conjugate beam."""

    name, title = "conjugate-beam", "Conjugate beam"
    draws_centroids = True
    why_the_diagram = "The conjugate beam will be loaded with the {} diagram"
    _introduction: Draft | None = None

    def _held(self, node: int) -> tuple[bool, bool]:
        support = self.layout.supports.get(node)
        return (support.resists_deflection, support.resists_rotation) if support else (False, False)

    def _starred(self, symbol: str, x: Scalar, side: str = "") -> str:
        return f"{symbol}^{{*{side}}}_{{{self.names.letter(x) or 'x'}}}"

    def kink(self, node: int) -> str:
        return self._starred("R", self.layout.nodes[node])

    @once
    def first_tangent(self) -> Tangent:
        last = len(self.layout.segments)
        node = last if self._held(last) == (True, True) != self._held(0) else 0
        x = self.layout.nodes[node]
        return self.at_support(node, self._starred("M", x), self._starred("R", x))

    @once
    def introduce(self) -> None:
        layout, last = self.layout, len(self.layout.segments)
        letters = [f"${letter}$" for letter in self.names.letters]
        changes = [_ENDS[self._held(node)][1].format(letters[node]) for node in (0, last)]
        if self._held(0) == self._held(last) == (True, False):
            changes = [_BOTH_SIMPLE.format(letters[0], letters[last])]
        changes += [
            _INSIDE[self._held(node)].format(letters[node]) for node in sorted(layout.supports) if 0 < node < last
        ]
        changes += [_HINGE.format(letters[node]) for node in layout.hinges]
        if any(gives_way(restraint) for _, restraint in layout.restraints):
            changes.append("Where a real support gives way, its movement stands in place of zero.")
        self.desk.say(
            "Form the conjugate beam, whose shear $V^{*}$ and moment $M^{*}$ are to be the real slope and deflection."
            f" {' '.join(changes)} The conjugate load is $M/EI$, {'upward' if self.sign > 0 else 'downward'}"
            " where $M$ is"
            f" positive. Leave out the factor $1/{self.rigidity.name}$ until the end, so that $V^{{*}}$ and $M^{{*}}$"
            f" come out as ${self.rigidity.name}$ times the slope and the deflection.",
            topic="conditions",
        )
        self._introduction = self.desk.drafts[-1]

    def use_areas(self, left: Place, right: Place, patches: Callable[[], Sequence[Patch]], on_centroids: str) -> None:
        # The conjugate beam is described next to its sketch, after the statics that the real beam needed.
        drafts, introduction = self.desk.drafts, self._introduction
        if introduction and any(each is introduction for each in drafts) and introduction.text.startswith("Form"):
            drafts.append(drafts.pop(next(n for n, each in enumerate(drafts) if each is introduction)))
        self._introduction = None
        text = f"Put each area on the conjugate beam, at its centroid.{on_centroids}{self._limited_to(left, right)}"
        self.desk.say(text, sketch=lambda: self._sketch(patches()), topic="moment")

    def _limited_to(self, left: Place, right: Place) -> str:
        """A sentence with a space before it, on why no more of the load is needed."""
        ends, tangent = (self.layout.nodes[0], self.layout.nodes[-1]), self.first_tangent()
        if (left.x, right.x) == ends or any(form_of(tangent.slope + tangent.height)):
            return ""
        start, end = (self.names.place(each.x) for each in (left, right)[:: -1 if tangent.station.x else 1])
        return (
            f" The conjugate beam is free at {start}, so its shear and moment as far as {end} come from the load"
            f" between those points. The load beyond {end} is not needed, and is not drawn."
        )

    def _sketch(self, patches: Sequence[Patch]) -> Figure:
        layout, last = self.layout, len(self.layout.segments)
        supports = {node: kind for node in (0, last) if (kind := _ENDS[self._held(node)][0])}
        supports |= dict.fromkeys(
            [*layout.hinges, *([last] if supports.get(0) == supports.get(last) == "pin" else [])], "roller"
        )
        joints = [node for node in layout.supports if 0 < node < last]
        reactions = [(node, self.kink(node)) for node in layout.hinges if self.desk.has_said("fitted")]
        if isinstance(slope := self.first_tangent().slope, Symbol):
            reactions.append((0, slope.latex))
            reactions += [(last, self.kink(last))] if self._held(last) == (True, False) else []
        conjugate = Conjugate(supports, joints, self.sign, reactions, not self.first_tangent().station.x)
        return conjugate_sketch(layout, conjugate, patches, added_points(self.desk))

    def label(self, kind: CurveKind, station: Station, formula: Expr) -> str:
        return f"{self._starred('V' if kind == 'slope' else 'M', station.x)} = {latex(formula)} = 0"

    def conditions_sentence(self, reasons: str, kinds: Collection[CurveKind]) -> str:
        tangent = self.first_tangent()
        names = [name for each in (tangent.slope, tangent.height) for name in form_of(each) if "*" in name]
        listed = in_words([f"${name}$" for name in (*names, *map(self.kink, self.layout.hinges))])
        what = in_words([noun for kind, noun in (("deflection", "moment"), ("slope", "shear")) if kind in kinds])
        is_rigid = not any(gives_way(restraint) for _, restraint in self.layout.restraints)
        text = (
            f"On the real beam {reasons}, so there the conjugate {what} must {'be zero' if is_rigid else 'match that'}."
        )
        if not listed:
            return text
        signs = "with upward forces and sagging moments positive" if "M^" in listed else "positive upward"
        return f"{text} That gives the conjugate {'reactions' if ' and ' in listed else 'reaction'} {listed}, {signs}."

    def sum_at(self, kind: CurveKind, tangent: Tangent, station: Station, diagram: Diagram) -> Sides:
        start, kinks = tangent.station, self.kinks(kind, tangent.station, station)
        if kind == "slope":
            sign = self.sign * self.direction(start, station)
            return Sides(
                *(add(tangent.slope, termwise(each, sign), kinks) for each in self.area_sum(start, station, diagram))
            )
        run = self.run(start, station, tangent.slope)
        return Sides(
            *(
                add(tangent.height, run, termwise(each, self.sign), kinks)
                for each in self.moment_sum(start, station, diagram)
            )
        )

    def shape(self, kind: CurveKind, station: Station) -> Scalar:
        self.prepare()
        self.give_letter(station)
        tangent = self.first_tangent()
        is_open = any(form_of(tangent.slope + tangent.height)) or self.kinks(kind, tangent.station, station)
        known = self.fitted() if is_open else {}
        formula, numbers = self.sum_at(kind, tangent, station, self.diagram)
        numbers, place = put(numbers, known), self.names.place(station.x)
        side = "left" if not tangent.station.x else "right"
        mark = next((each for each in "-+" if f"^{{{each}}}" in self.shape_name(kind, station)), "")
        if mark:
            place = f"a cut just to the {'right' if mark == '+' else 'left'} of {place}"
        if kind == "slope":
            forces = "upward force to the left" if side == "left" else "downward force to the right"
            text = f"The slope is the conjugate shear at {place}: the net {forces}."
        else:
            text = (
                f"The deflection is the conjugate moment at {place}: the sagging moment of all that lies to the {side}."
            )
        own = Symbol(self._starred("V" if kind == "slope" else "M", station.x, mark))
        self.desk.say(text, self.shape_line(kind, station, own, formula, numbers))
        return value_of(numbers)
