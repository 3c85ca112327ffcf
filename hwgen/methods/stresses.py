"""Bending and shear stresses in a cross-section, from a moment or a shear force that is already known."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from hwgen.equations.line import Line, line
from hwgen.equations.linear import value_of
from hwgen.equations.pen import length_in_terms
from hwgen.equations.tree import Call, Expr, Negative, Product, Sum, Symbol, WithUnit, grouped, multiply, whole
from hwgen.equations.writing import is_negative, latex
from hwgen.exact.formula import ONE, ZERO, Scalar, symbols_in
from hwgen.figures.description import in_words
from hwgen.figures.section_sketches import bending_sketch, shear_sketch
from hwgen.figures.shapes import Figure
from hwgen.methods.desk import once
from hwgen.methods.first_moments import FirstMoments
from hwgen.methods.section_parts import divided, product
from hwgen.methods.section_properties import SectionWorking
from hwgen.notation.numbers import ANSWER_DIGITS
from hwgen.notation.units import INTENSITY, LENGTH, STRESS
from hwgen.section.properties import Fibre

_I = Symbol("I")
_SAGGING = "A sagging moment compresses the top, and stretches the bottom."
_HOGGING = "A hogging moment is negative: it stretches the top, and compresses the bottom."


class Action(NamedTuple):
    """A bending moment or a shear force, in the units of the section."""

    name: str
    value: Scalar


def _whole_value(value: Expr) -> Expr:
    """A negative one is kept in its brackets, where the formula has a minus sign of its own."""
    return grouped(value) if is_negative(value) else value


class Stresses:
    """Each distribution is sketched once, with every value that the solution comes to find on it."""

    def __init__(self, working: SectionWorking, width_name: str) -> None:
        self.working, self.cuts = working, FirstMoments(working, width_name)
        self.desk, self.pen, self.properties, self.number = (
            working.desk,
            working.pen,
            working.properties,
            working.number,
        )
        self.conversions: list[Line] = []
        """Of actions into the section's units, to be shown in the next step that uses one."""
        self._on_bending: dict[Scalar, dict[Fibre, str]] = {}
        self._on_shear: dict[Scalar, dict[Scalar, str]] = {}
        self._shear_names: dict[tuple[Action, Scalar], str] = {}
        self._known: dict[tuple[Scalar, Fibre], str] = {}

    def _result(self, value: Scalar) -> Expr:
        written, unit = self.working.measure(value, STRESS, ANSWER_DIGITS), self.working.unit(STRESS)
        return WithUnit(written, unit) if symbols_in(value) and unit.powers else written

    def _waiting(self) -> list[Line]:
        lines, self.conversions = self.conversions, []
        return lines

    def _size(self, action: Action) -> tuple[Expr, Expr]:
        """As a name, and as a number."""
        is_negative = self.pen.sign(action.value) < 0
        name = Call("abs", (Symbol(action.name),)) if is_negative else Symbol(action.name)
        return name, self.number(-action.value if is_negative else action.value)

    def in_megapascals(self) -> str:
        system = self.pen.system
        is_metric = system and system.length == "mm" and not self.pen.symbolic
        return self.desk.first_time(r"One $\mathrm{N/mm^{2}}$ is one MPa.") if is_metric else ""

    def _bending_sketch(self, moment: Scalar, values: dict[Fibre, Scalar]) -> partial[Figure] | None:
        is_new = moment not in self._on_bending
        labels = self._on_bending.setdefault(moment, {})
        for fibre, value in values.items():
            is_outer = fibre in self.properties.outer_fibres
            where = "" if is_outer else rf"\text{{ at }}{self.working.y} = {self.pen.text(fibre.y, LENGTH)}"
            labels |= {} if symbols_in(value) else {fibre: latex(self._result(value)) + where}
        return partial(bending_sketch, self.properties, moment, labels) if is_new and moment else None

    def fibre_name(self, fibre: Fibre) -> str:
        if fibre.y in (ZERO, self.properties.section.depth):
            return "top" if fibre.y else "bottom"
        return fibre.layer or ""

    def _level_label(self, fibre: Fibre) -> str:
        return (
            "At the top"
            if fibre.y == self.properties.section.depth
            else "At the joint"
            if fibre.layer
            else "At the fibre"
        )

    def _bending_line(self, moment: Action, fibre: Fibre, name: str) -> Line:
        working, n = self.working, self.number
        if working.section.rolled and fibre.y in (ZERO, working.section.depth):
            sign = -1 if fibre.y else 1
            formula = (Symbol(moment.name) / Symbol("S")).signed(sign)
            numbers: Expr = _whole_value(n(moment.value)) / n(working.section_modulus())
            numbers = Negative(numbers) if fibre.y else numbers
        else:
            lever = Sum((n(fibre.y), Negative(n(working.centroid()))))
            ratio = self.properties.ratio(fibre)
            names = [Symbol(working.ratio_names[ratio])] if ratio != ONE else []
            formula = Negative(multiply(*names, Symbol(moment.name), Symbol(working.y) - working.bar) / _I)
            factors = [n(ratio)] if ratio != ONE else []
            numbers = Negative(Product((*factors, _whole_value(n(moment.value)), lever)) / n(working.second_moment()))
        return line(name, formula, numbers, self._result(value_of(numbers)))

    def _prepare(self, fibres: Sequence[Fibre]) -> None:
        working = self.working
        for fibre in fibres:
            if working.section.rolled and fibre.y in (ZERO, working.section.depth):
                working.section_modulus()
            else:
                working.centroid()
                working.second_moment()

    def _flexure_formula(self, moment: Scalar, fibres: Sequence[Fibre]) -> str:
        """Sentences on it, the first time that each applies."""
        working, text = self.working, ""
        if not working.section.rolled or any(fibre.y not in (ZERO, working.section.depth) for fibre in fibres):
            text = self.desk.first_time(
                f"{'In the transformed section the' if working.section.has_two_materials else 'The'} bending"
                " stress is in"
                f" proportion to the distance ${working.y} - {working.bar.latex}$ above the neutral axis, where"
                f" ${working.y}$ is the height above the base."
            )
        text += self.desk.first_time(_SAGGING if self.pen.sign(moment) > 0 else _HOGGING)
        for fibre in (each for each in fibres if self.properties.ratio(each) != ONE):
            ratio = self.properties.ratio(fibre)
            where = f"the {self.fibre_name(fibre)} fibre" if not fibre.layer else "this fibre"
            text += self.desk.first_time(
                f"The width at {where} was multiplied by ${working.ratio_names[ratio]}$, so its real stress is"
                f" ${working.ratio_names[ratio]}$ times that in the transformed section."
            )
        return text + self.in_megapascals()

    @once
    def bending(self, moment: Action, fibre: Fibre, name: str) -> Scalar:
        self._prepare([fibre])
        section, working = self.properties.section, self._bending_line(moment, fibre, name)
        value, is_outer = value_of(working.sides[-2]), fibre.y in (ZERO, section.depth)
        self._known[moment.value, fibre] = name
        place = f"the {self.fibre_name(fibre)} fibre" if is_outer else self.cuts.place(fibre.y)
        text = f"Find the stress {f'just {fibre.layer}' if fibre.layer else 'at'} {place}."
        self.desk.say(
            text + self._flexure_formula(moment.value, [fibre]),
            *self._waiting(),
            *self.working.level_lines(fibre.y, self._level_label(fibre)),
            working,
            sketch=self._bending_sketch(moment.value, {fibre: value}),
            topic="fibre",
        )
        return value

    @once
    def largest_bending(self, moment: Action, name: str) -> Scalar:
        working, properties, n = self.working, self.properties, self.number
        if working.section.has_two_materials:
            return self.signed_extreme((moment,), 0, name)
        size_name, size = self._size(moment)
        is_design = not self.pen.symbolic and bool(symbols_in(moment.value, properties.second_moment))
        by_modulus = self.desk.has_said("section modulus") or (
            is_design and not length_in_terms(properties.second_moment)
        )
        if working.section.rolled or by_modulus:
            formula, numbers = size_name / Symbol("S"), divided(size, n(working.section_modulus()))
        else:
            second_moment = working.second_moment()
            formula, numbers = (
                size_name * Symbol("c") / _I,
                divided(product(size, n(working.farthest_fibre())), n(second_moment)),
            )
        value = value_of(numbers)
        if length_in_terms(properties.second_moment):
            self.pen.keep_as_written(value, numbers)
        stresses = {fibre: moment.value * properties.bending_stress(fibre) for fibre in properties.outer_fibres}
        peaks = {fibre: stress for fibre, stress in stresses.items() if stress in (value, -value)}
        text = f"The bending stress is largest in the fibre farthest from the neutral axis.{self.in_megapascals()}"
        sketch = None if symbols_in(value) and not self.pen.symbolic else self._bending_sketch(moment.value, peaks)
        self.desk.say(
            text, *self._waiting(), line(name, formula, numbers, self._result(value)), sketch=sketch, topic="fibre"
        )
        return value

    @once
    def signed_extreme(self, moments: tuple[Action, ...], sense: int, name: str) -> Scalar:
        """The largest tension for a `sense` of 1, compression for -1, and either in size for 0."""
        properties, noun = self.properties, {1: "tension", -1: "compression", 0: "stress"}[sense]
        found: list[tuple[str, Scalar]] = []
        cases = [(moment, self._peak_fibres(moment.value, sense)) for moment in moments if moment.value]
        count = sum(len(fibres) for _, fibres in cases)
        for moment, fibres in cases:
            if len(cases) > 1:
                self._prepare(fibres)
                if both := self.desk.first_time(
                    "The top and bottom fibres are not equally far from the neutral axis, so check both peaks of"
                    " the moment."
                ):
                    self.desk.say_next(both.strip())
            self._prepare(fibres)
            is_sagging = self.pen.sign(moment.value) > 0
            names = {
                f: self._known.get((moment.value, f))
                or (name if count == 1 and sense else self._stress_name(f, is_sagging, len(cases)))
                for f in fibres
            }
            new = [fibre for fibre in fibres if (moment.value, fibre) not in self._known]
            lines = [each for fibre in new for each in self.working.level_lines(fibre.y, self._level_label(fibre))]
            lines += [self._bending_line(moment, fibre, names[fibre]) for fibre in new]
            self._known |= {(moment.value, fibre): names[fibre] for fibre in new}
            values = {fibre: moment.value * properties.bending_stress(fibre) for fibre in fibres}
            found += [(names[fibre], value) for fibre, value in values.items()]
            if self.working.section.has_two_materials:
                text = f"In each material, the {noun} peaks in the fibre farthest from the neutral axis."
            else:
                text = (
                    f"Under the {'sagging' if is_sagging else 'hogging'} moment, the {noun} is largest in the"
                    f" {self.fibre_name(fibres[0])} fibre."
                )
            if new:
                sketch = self._bending_sketch(moment.value, values)
                self.desk.say(
                    text + self._flexure_formula(moment.value, new),
                    *self._waiting(),
                    *lines,
                    sketch=sketch,
                    topic="fibre",
                )
        if not found:
            self.desk.say("There is no bending moment.", line(name, self.number(ZERO)))
            return ZERO
        best = properties.largest(properties.size(value) for _, value in found)
        own, value = next(each for each in found if properties.size(each[1]) == best)
        if own != name:
            text = (
                f"Of {in_words([f'${each}$' for each, _ in found])}, take the"
                f" {'larger' if len(found) == 2 else 'largest'} in size."
            )
            source = Symbol(own) if sense or value == best else Call("abs", (Symbol(own),))
            self.desk.say(
                text if len(found) > 1 else f"That is the largest {noun}.",
                line(name, source, self._result(value if sense else best)),
                topic="largest",
            )
        return value if sense else best

    def _peak_fibres(self, moment: Scalar, sense: int) -> list[Fibre]:
        """One for each material that has a stress of that sign."""
        properties, peaks = self.properties, dict[Scalar, tuple[Fibre, Scalar]]()
        for fibre in properties.outer_fibres:
            stress = moment * properties.bending_stress(fibre)
            size, ratio = stress * sense if sense else properties.size(stress), properties.ratio(fibre)
            if properties.compare(size, peaks[ratio][1] if ratio in peaks else ZERO) > 0:
                peaks[ratio] = fibre, size
        return [fibre for fibre, _ in peaks.values()]

    def _stress_name(self, fibre: Fibre, is_sagging: bool, moments: int) -> str:
        words = [self.fibre_name(fibre), *([] if moments == 1 else ["sag" if is_sagging else "hog"])]
        joints = [each.y for each in self.properties.outer_fibres if each.layer == "above"]
        height = f"({self.pen.text(fibre.y, LENGTH)})" if fibre.layer and len(joints) > 1 else ""
        return rf"\sigma_{{\mathrm{{{','.join(words)}}}}}{height}"

    def _shear_sketch(self, force: Scalar, y: Scalar, value: Scalar) -> partial[Figure] | None:
        if symbols_in(value) and not self.pen.symbolic:
            return None
        is_new = force not in self._on_shear
        labels = self._on_shear.setdefault(force, {})
        labels |= {} if symbols_in(value) else {y: latex(self._result(value))}
        return partial(shear_sketch, self.properties, labels) if is_new and force else None

    @once
    def shear_flow(self, force: Action, y: Scalar, name: str) -> Scalar:
        second_moment, first_moment = self.working.second_moment(), self.cuts.first_moment(y)
        size_name, size = self._size(force)
        numbers = product(size, self.number(first_moment)) / self.number(second_moment)
        result = self.working.measure(value_of(numbers), INTENSITY, ANSWER_DIGITS)
        text = "The shear flow is the force that the cut must pass on, for each unit of the beam's length."
        self.desk.say(
            text,
            *self._waiting(),
            line(name, size_name * Symbol(self.cuts.names[y]) / _I, numbers, result),
            topic="shear-stress",
        )
        return value_of(numbers)

    @once
    def shear(self, force: Action, y: Scalar, *, name: str) -> Scalar:
        second_moment, first_moment = self.working.second_moment(), self.cuts.first_moment(y)
        if not first_moment:
            self.desk.say("So there is no shear stress there.", line(name, self.number(ZERO)))
            return ZERO
        (on_width, width_line), width, n = self.cuts.width(y), self.properties.width(y), self.number
        size_name, size = self._size(force)
        formula = size_name * Symbol(self.cuts.names[y]) / (_I * Symbol(self.cuts.width_name))
        numbers = product(size, n(first_moment)) / product(n(second_moment), n(width))
        value = value_of(numbers)
        self._shear_names[force, y] = name
        text = f"Use the shear formula. {on_width}".strip() + self.in_megapascals()
        sketch = self._shear_sketch(value_of(size), y, value)
        self.desk.say(
            text,
            width_line,
            *self._waiting(),
            line(name, formula, numbers, self._result(value)),
            sketch=sketch,
            topic="shear-stress",
        )
        return value

    @once
    def largest_shear(self, force: Action, name: str) -> Scalar:
        working, properties = self.working, self.properties
        rolled, first = working.section.rolled, properties.pieces[0]
        if (rolled and rolled.averages_shear) or (len(properties.pieces) == 1 and "triangle" not in first.kind):
            return self._largest_by_area(force, name)
        working.second_moment()
        searched = properties.searched_shear_height
        heights = [searched] if searched else properties.shear_heights
        heights = [
            y for y in heights if not working.is_symmetric or properties.compare(y, properties.centroid) >= 0
        ] or heights
        self.cuts.tell_where_shear_peaks(heights)
        if len(heights) == 1 and (force, heights[0]) not in self._shear_names:
            value = self.shear(force, heights[0], name=name)
            return value_of(self._size(force)[1]) * properties.largest_shear_stress if searched else value
        names = [
            r"\tau_{\mathrm{NA}}"
            if y == properties.centroid
            else r"\tau_{\mathrm{joint}}"
            if len(heights) == 2 and self.cuts.joint(y)
            else rf"\tau({self.pen.text(y, LENGTH)})"
            for y in heights
        ]
        values = [self.shear(force, y, name=each) for y, each in zip(heights, names, strict=True)]
        best = values.index(properties.largest(values))
        text = (
            f"The stress at {self.cuts.place(heights[best])} is the {'larger' if len(values) == 2 else 'largest'}."
            if len(values) > 1
            else ""
        )
        self.desk.say(
            text,
            line(name, Symbol(self._shear_names[force, heights[best]]), self._result(values[best])),
            topic="largest",
        )
        return values[best]

    def _largest_by_area(self, force: Action, name: str) -> Scalar:
        working, n = self.working, self.number
        size_name, size = self._size(force)
        if working.section.rolled:
            working.begin()
            text = "Take the web to carry all the shear force evenly, over the whole depth."
            formula = size_name / (Symbol("d") * Symbol("t_{w}"))
            numbers, sketch = size / product(n(working.section.depth), n(working.pieces[1].b)), None
        else:
            kind = working.pieces[0].kind
            top, bottom = (whole(3), whole(2)) if kind == "rectangle" else (whole(4), whole(3))
            formula, numbers = top * size_name / (bottom * Symbol("A")), top * size / (bottom * n(working.area()))
            text = (
                f"In a {kind} the shear stress peaks at the neutral axis, at ${latex(top)}/{latex(bottom)}$ of"
                " its average."
            )
            sketch = self._shear_sketch(value_of(size), self.properties.centroid, value_of(numbers))
        line_of_working = line(name, formula, numbers, self._result(value_of(numbers)))
        self.desk.say(
            text + self.in_megapascals(), *self._waiting(), line_of_working, sketch=sketch, topic="shear-stress"
        )
        return value_of(numbers)
