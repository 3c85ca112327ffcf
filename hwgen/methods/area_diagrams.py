"""Shear and moment diagrams by the area method: each changes by the area under the one before, and jumps at a load."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from hwgen.beam.diagram import Stretch, is_drawn_downward, sign_changes_within, stretches_of, upside_down
from hwgen.beam.extremes import exact_place
from hwgen.beam.layout import Station
from hwgen.beam.quantities import CURVE_DIMENSIONS
from hwgen.beam.response import CurveKind
from hwgen.equations.line import Line, line
from hwgen.equations.linear import value_of
from hwgen.equations.tree import NOUGHT, Expr, Negative, Symbol, add, grouped, terms_of
from hwgen.errors import CheckError
from hwgen.exact.formula import ONE, ZERO, Scalar
from hwgen.exact.linear import vanishes
from hwgen.exact.polynomial import Polynomial
from hwgen.figures.description import in_words
from hwgen.figures.diagrams import NamedArea, diagrams
from hwgen.figures.shapes import Figure
from hwgen.methods.cuts import sided_name
from hwgen.methods.desk import once
from hwgen.methods.method import Equation, Method
from hwgen.methods.plane_areas import Area, area_under
from hwgen.methods.roots import tell_root
from hwgen.methods.values import Values
from hwgen.notation.units import BASE, LENGTH, MOMENT

_HEIGHT = 62
_FROM_THE_LEFT = "Go along the beam from the left."
_COUPLES = " At a couple it jumps: up if the couple is clockwise, and down if it is counter-clockwise."
_CURVES = {2: "parabola", 3: "cubic", 4: "quartic"}
"""By degree."""
_SHAPES = {
    "level": "level",
    "straight": "a straight, sloping line",
    "cupped": "a cupped {} (concave up)",
    "domed": "a domed {} (concave down)",
    "wavy": "a wavy {}, which bends both ways",
}


class _Step(NamedTuple):
    """From one place on the diagram to the next."""

    station: Station
    formula: Expr
    numbers: Expr | None = None
    """The formula with values in place of its names, if it has any."""


class AreaDiagrams:
    """The shear diagram is built once, whether it is asked for or only needed for the moment."""

    def __init__(self, method: Method, values: Values) -> None:
        self.method, self.values, self.layout = method, values, method.layout
        self.desk, self.pen, self.names = method.desk, method.pen, method.names
        self._has_shear = False

    def draw(self, kind: CurveKind) -> None:
        self._shear() if kind == "shear" else self._moment()
        self.desk.say(self._shapes(kind), sketch=self._sketch(kind), topic="diagram-shapes")

    def _curve(self, kind: CurveKind, segment: int) -> Polynomial:
        curve = self.method.curve(kind, segment)
        assert isinstance(curve, Polynomial)
        return curve

    @once
    def _stretches(self, kind: CurveKind) -> list[Stretch]:
        return stretches_of(self.method, kind, ONE, ONE)

    def _turns(self, kind: CurveKind, segment: int) -> list[Scalar]:
        """The exact places inside a segment at which the diagram has a peak."""
        stretch, rate = self._stretches(kind)[segment], self._curve(kind, segment).derivative()
        places = sign_changes_within(stretch.curve.derivative(), stretch.left, stretch.right)
        return [exact_place(self.layout, segment, x, rate) for x in places]

    def _cuts(self, kind: CurveKind, segment: int) -> list[Scalar]:
        start, end = self.layout.segments[segment][:2]
        return [start, *self._turns(kind, segment), end]

    def _length(self, start: Scalar, end: Scalar) -> Expr | None:
        """As a difference, where an end is a root that no figure shows."""
        if self.pen.symbolic or not start or not (self.names.is_root(start) or self.names.is_root(end)):
            return None
        return grouped(add(self.pen.decimal(end), Negative(self.pen.decimal(start))))

    @once
    def _shear(self) -> None:
        reactions = self._reactions(is_moment=False)
        steps: list[list[_Step]] = []
        for index, segment in enumerate(self.layout.segments):
            for x in self._turns("shear", index):
                self._locate_zero_load(index, x)
            steps.append([])
            for start, end in pairwise(self._cuts("shear", index)):
                change = self._change_of_shear(index, start, end) if segment.q else NOUGHT
                steps[-1].append(_Step(Station(end, index), change))
        self.desk.say(self._rules_of_shear(), *self._march("shear", steps, reactions), topic="diagram-values")
        self._has_shear = True

    def _rules_of_shear(self) -> str:
        """Only those that this beam needs."""
        rates = [each.curve.derivative()(x) for each in self._stretches("shear") for x in (each.left, each.right)]
        changes = ["falls by the area under a downward load"] if min(rates) < 0 else []
        changes += ["rises by the area under an upward load"] if max(rates) > 0 else []
        along = f"Along a stretch it {', and '.join(changes)}." if changes else "Between forces it stays the same."
        couples = " A couple does not change it." if any(self.layout.couples) else ""
        return f"{_FROM_THE_LEFT} At a force, $V$ jumps by that force, in its direction. {along}{couples}"

    def _change_of_shear(self, segment: int, start: Scalar, end: Scalar) -> Expr:
        load = self.layout.segments[segment].q
        is_upward = self.pen.sign(load((start + end) / 2)) < 0
        area = area_under(self.pen, -load if is_upward else load, start, end, self._length(start, end))
        if not area.integrated:
            return area.written if is_upward else Negative(area.written)
        if known := self.desk.resultants.get((start, end, load)):
            return Negative(self.pen.decimal(known.force))
        where = f"from {self.names.place(start)} to {self.names.place(end)}"
        result = self.pen.measure(area.value, CURVE_DIMENSIONS["shear"])
        self.desk.say(
            f"The {'upward ' if is_upward else ''}load {where} is curved, so integrate for the area under it.",
            line(*area.sides, result),
        )
        return self.pen.decimal(area.value if is_upward else -area.value)

    def _locate_zero_load(self, segment: int, x: Scalar) -> None:
        if self.desk.is_new(("peak", "shear", x)):
            load, name = self.layout.segments[segment].q, self.names.name_root(x, "shear")
            lead = f"The shear force peaks where the net load is zero. Call that place ${name}$."
            label = f"{self.layout.beam.load_symbol} = 0"
            tell_root(self.desk, lead, label, Equation(self.pen.curve(load), load), x, name, segment)

    def locate_zero_shear(self, segment: int, x: Scalar, own_name: str = "") -> str:
        """Tells where the shear is zero inside a segment, unless that is known. Returns the name of the place."""
        pen, name = self.pen, self.names.name_root(x, "moment", own_name)
        if not self.desk.is_new(("peak", "moment", x)):
            return name
        start, _, _, _ = stretch = self.layout.segments[segment]
        lead = f"The shear force passes through zero inside ${self.names.segment(segment)}$, at ${name}$."
        if self._has_shear and not stretch.q.degree:
            shear, load = self._curve("shear", segment)(start), stretch.q[0]
            sign, there = pen.sign(load), self._name("shear", Station(start, segment))
            way = pen.decimal(shear * sign) / pen.decimal(load * sign)
            run = grouped(add(Symbol(name), Negative(pen.value(start)))) if start else Symbol(name)
            condition = add(pen.decimal(shear), (pen.decimal(load * sign) * run).signed(-sign))
            place = line(name, add(pen.value(start), way), pen.measure(x, LENGTH))
            self.desk.say(
                f"{lead} Up to there, the area under the load just cancels ${there}$.",
                line(condition, NOUGHT, label="V = 0", then=place),
                topic="largest",
            )
        else:
            tell_root(self.desk, lead, "V = 0", self.values.equation("shear", segment), x, name, segment)
        return name

    @once
    def _moment(self) -> None:
        self._shear()
        reactions = self._reactions(is_moment=True)
        for index in range(len(self.layout.segments)):
            for x in self._turns("moment", index):
                self.locate_zero_shear(index, x)
            if self._curve("shear", index).degree > 1:
                self._state_shear(index)
        steps, lines, shaded = list[list[_Step]](), list[Line](), list[NamedArea]()
        letter = self.names.free("A_1", "S_1", "Omega_1").partition("_")[0]
        for index in range(len(self.layout.segments)):
            steps.append([])
            for start, end in pairwise(self._cuts("moment", index)):
                if not (shear := self._curve("shear", index)):
                    steps[-1].append(_Step(Station(end, index), NOUGHT))
                    continue
                area: Area = area_under(self.pen, shear, start, end, self._length(start, end))
                name = f"{letter}_{{{len(shaded) + 1}}}"
                lines.append(line(name, *area.sides, self.pen.measure(area.value, MOMENT)))
                zero = self.names.value_or_name(end) if self.names.is_root(end) and end not in self.layout.nodes else ""
                shaded.append(NamedArea(name, index, start, end, zero))
                steps[-1].append(_Step(Station(end, index), Symbol(name), self.pen.decimal(area.value)))
        if shaded:
            text = "Work out the areas under the shear diagram."
            if any(min(each.start, each.end) < 0 for each in self._stretches("shear")):
                text += " An area below the axis is negative."
            self.desk.say(text, *lines, sketch=self._sketch("shear", shaded), topic="diagram-areas")
        rule = f"{_FROM_THE_LEFT} Along a stretch, $M$ changes by the area under the shear diagram."
        rule += _COUPLES if reactions or any(self.layout.couples) else ""
        if hinges := [f"${self.names.letters[node]}$" for node in sorted(self.layout.hinges)]:
            rule += f" A hinge carries no moment, so $M = 0$ at {in_words(hinges)} checks the work."
        self.desk.say(rule, *self._march("moment", steps, reactions), topic="diagram-values")

    def _state_shear(self, segment: int) -> None:
        """A curved area needs the equation of the curve."""
        written, curve = self.values.equation("shear", segment)
        if len(terms_of(written)) > 1 and written != self.pen.curve(curve):
            self.desk.simplify("V", written, self.pen.curve(curve), self.names.within(segment))

    def _reactions(self, *, is_moment: bool) -> dict[int, tuple[str, Scalar]]:
        """By node, each with its name."""
        held = self.method.statics.held
        return {
            node: (name, self.pen.in_full(self.method.tell_reaction(name)))
            for name, (node, restraint) in held.items()
            if restraint.is_moment == is_moment
        }

    def _name(self, kind: CurveKind, station: Station) -> str:
        return sided_name(self.desk, self.method, kind, station)

    def _jump(self, kind: CurveKind, node: int, reactions: dict[int, tuple[str, Scalar]]) -> tuple[Expr, Expr]:
        """With the reaction's name, and with its value. Loads are positive downward, and counter-clockwise."""
        applied = self.pen.decimal(-(self.layout.forces if kind == "shear" else self.layout.couples)[node])
        if node not in reactions:
            return applied, applied
        (name, value), sign = reactions[node], 1 if kind == "shear" else -1
        return add(Symbol(name).signed(sign), applied), add(self.pen.decimal(value * sign), applied)

    def _march(
        self, kind: CurveKind, steps: Sequence[Sequence[_Step]], reactions: dict[int, tuple[str, Scalar]]
    ) -> list[Line]:
        pen, dimension, lines = self.pen, CURVE_DIMENSIONS[kind], list[Line]()
        last: Expr = NOUGHT
        value: Scalar = ZERO
        last_x: Scalar = ZERO
        for index, segment in enumerate(self.layout.segments):
            jump = _Step(Station(segment.start, index), *self._jump(kind, index, reactions))
            for station, formula, numbers in [jump, *steps[index]] if jump.formula or not index else steps[index]:
                name, before, change = (
                    self._name(kind, station),
                    pen.decimal(value),
                    formula if numbers is None else numbers,
                )
                value += value_of(change)
                if not vanishes(value - self.method.value(kind, station)) and not pen.symbolic:
                    raise CheckError("the area method and statics differ. This is a fault in hwgen; please report it")
                is_plain = not formula and not last
                sides = [] if is_plain else [add(last, formula), add(before, change)]
                label = self._why(station, jump, last_x)
                lines.append(line(name, *sides, pen.measure(value, dimension), label=label))
                if "^{-}" in name and self.desk.is_new("sides of a station"):
                    self.desk.say_last(" The marks $-$ and $+$ mean just left and just right of a point.")
                self.method.cuts.note(kind, station, name, value)
                last, last_x = Symbol(name), station.x
        formula, numbers = self._jump(kind, len(self.layout.segments), reactions)
        if formula:
            lines.append(line(add(last, formula), add(pen.decimal(value), numbers), NOUGHT, label=r"\text{It closes}"))
        else:
            self.desk.say_last(f" ${self.names.symbol(kind)}$ must come back to zero at the right end, and does.")
        return lines

    def _why(self, station: Station, jump: _Step, last_x: Scalar) -> str:
        """The label of a line."""
        if station == jump.station:
            letter = self.names.letters[station.segment]
            return rf"\text{{{'Jump' if jump.formula else 'No jump'} at }} {letter}"
        if station.x not in self.layout.nodes:
            return r"\text{To the peak}"
        if last_x not in self.layout.nodes:
            return rf"\text{{On to }} {self.names.letters[station.segment + 1]}"
        return rf"\text{{Along }} {self.names.segment(station.segment)}"

    def _shapes(self, kind: CurveKind) -> str:
        is_downward, groups = is_drawn_downward(kind, self.desk.setting.moment_side), dict[str, list[str]]()
        for index, stretch in enumerate(self._stretches(kind)):
            shape = upside_down(stretch.shape) if is_downward else stretch.shape
            reason = _WHY_THAT_SHAPE[kind][stretch.shape]
            if kind == "shear" and stretch.shape in ("cupped", "domed"):
                reason = self._growth_of_load(index)
            words = _SHAPES[shape].format(_CURVES.get(stretch.curve.degree(), "curve"))
            groups.setdefault(f"{reason}, so the diagram is {words}", []).append(f"${self.names.segment(index)}$")
        rule = "The slope of $M$ is $V$." if kind == "moment" else ""
        if kind == "shear" and any(segment.q for segment in self.layout.segments):
            rule = "The slope of $V$ is the load, with downward as negative."
        rule += " On the tension side, a sagging moment is drawn below the axis." if is_downward else ""
        return " ".join(
            [
                rule,
                *(
                    f"Along {'each of ' if len(names) > 1 else ''}{in_words(names)} {text}."
                    for text, names in groups.items()
                ),
            ]
        ).strip()

    def _growth_of_load(self, segment: int) -> str:
        stretch = self._stretches("shear")[segment]
        first, last = (-stretch.curve.derivative()(x) for x in (stretch.left, stretch.right))
        if first * last < 0:
            return f"the net load turns from {'upward to downward' if last > 0 else 'downward to upward'}"
        way = "downward" if first + last > 0 else "upward"
        return f"the {way} load {'grows' if abs(last) > abs(first) else 'shrinks'}"

    def _sketch(self, kind: CurveKind, areas: Sequence[NamedArea] = ()) -> Callable[[], Figure]:
        setting, system = self.desk.setting, self.pen.system
        draw = partial(diagrams, self.method, setting.convention, system, (kind,), system or BASE)
        return partial(draw, moment_side=setting.moment_side, areas=areas, height=_HEIGHT)


_WHY_THAT_SHAPE: dict[CurveKind, dict[str, str]] = {
    "shear": {
        "level": "there is no distributed load",
        "straight": "the load is uniform",
        "cupped": "",
        "domed": "",
        "wavy": "the load has a peak",
    },
    "moment": {
        "level": "the shear is zero",
        "straight": "the shear is constant",
        "cupped": "the shear rises",
        "domed": "the shear falls",
        "wavy": "the shear has a peak",
    },
}
