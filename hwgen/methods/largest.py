"""The largest shear, moment, slope or deflection: where to look, and the comparison."""

from collections.abc import Sequence

from hwgen.beam.layout import Station
from hwgen.beam.quantities import CURVE_DIMENSIONS
from hwgen.beam.response import CurveKind
from hwgen.equations.line import line
from hwgen.equations.markup import LATEX
from hwgen.equations.tree import Symbol
from hwgen.equations.writing import Writer
from hwgen.exact.formula import ZERO, Scalar
from hwgen.exact.numeric import approximate
from hwgen.exact.roots import numeric, zeros_between
from hwgen.figures.description import in_words
from hwgen.methods.candidates import Proviso, candidates, proviso
from hwgen.methods.circular import is_middle_of_arc
from hwgen.methods.desk import once
from hwgen.methods.method import Equation, Method
from hwgen.methods.names import NOUNS
from hwgen.methods.rigidity import TIMES_EI
from hwgen.methods.roots import has_root, tell_root
from hwgen.methods.symmetry import is_in_right_half, middle_station, mirror_sign, mirrored
from hwgen.methods.values import Values
from hwgen.notation.numbers import ANSWER_DIGITS
from hwgen.notation.units import FORCE, LENGTH

_RATES: dict[CurveKind, CurveKind] = {"deflection": "slope", "moment": "shear", "slope": "moment"}
_RULES: dict[CurveKind, str] = {
    "shear": "The shear force peaks beside a support or a point load, or where the distributed load is zero.",
    "moment": "The bending moment peaks where the shear force passes through zero",
    "slope": "The slope peaks where the bending moment passes through zero",
    "deflection": "The deflection peaks where the tangent is level",
}
_PEAKS_OF_MOMENT = "Inside a beam, the bending moment peaks where the shear force passes through zero."


class Largest:
    """On a symmetric beam only the left half is searched."""

    def __init__(self, method: Method, values: Values) -> None:
        self.method, self.values = method, values
        self.desk, self.pen, self.names, self.layout = method.desk, method.pen, method.names, method.layout
        self.provisos: dict[CurveKind, str] = {}
        """In LaTeX, for a formula that holds only for some values of its symbols."""
        self._asked_names: dict[CurveKind, str] = {}
        self._justified: dict[CurveKind, list[Station]] = {}

    def value(self, kind: CurveKind, symbol: str) -> Scalar:
        station, has_rivals = self._locate(kind)
        known = self._as_found(kind, station)
        value, name = self.values.at(kind, known), Symbol(self.values.name(kind, known))
        last = self.desk.last_line()
        if last and last.sides[0] == name and not has_rivals:
            last.sides = (Symbol(symbol), *last.sides)
        else:
            result = self.pen.measure(value, CURVE_DIMENSIONS[kind], ANSWER_DIGITS)
            self.desk.say(self._verdict(kind, station, has_rivals), line(symbol, name, result), topic="largest")
        if self._mirroring(kind) and mirror_sign(kind, self.method.statics.parity) < 0 and not self._is_middle(station):
            other = self.names.letter(self.layout.beam.length - station.x)
            where = f"at ${other}$" if other else "as far from the other end"
            self.desk.remark(
                f"That is at {self.names.place(station.x)}. A {NOUNS[kind]} of the same size and the opposite"
                f" sign occurs {where}."
            )
        return value

    def place(self, kind: CurveKind, symbol: str) -> Scalar:
        self._asked_names[kind] = symbol
        station, has_rivals = self._locate(kind)
        name = self.names.value_or_name(station.x)
        if has_rivals or name != symbol:
            sides = [Symbol(name)] if self.names.is_root(station.x) else []
            working = line(symbol, *sides, self.pen.measure(station.x, LENGTH))
            self.desk.say(self._verdict(kind, station, has_rivals), working, topic="largest")
        return station.x

    def moment_of_one_sign(self, sense: int, symbol: str) -> Scalar:
        """The largest sagging moment for a `sense` of 1, or hogging one for -1."""
        method, word = self.method, "sagging" if sense > 0 else "hogging"
        method.reactions.state_units()
        extreme = method.moment_of_one_sign(sense)
        if extreme is None:
            self.values.at("moment", self._locate("moment")[0])
            self.desk.say(f"The moment is {word} nowhere.", line(symbol, self.pen.value(ZERO)), topic="largest")
            return ZERO
        method.prepare_statics()
        best = extreme.station
        if method.statics.is_symmetric and is_in_right_half(self.layout, best):
            best = mirrored(self.layout, best)
        others = [
            each
            for each in candidates(method.extreme("moment"))
            if self.pen.sign(method.value("moment", each)) == sense
        ]
        others = [each for each in others if not (method.statics.is_symmetric and is_in_right_half(self.layout, each))]
        stations = others if best.x in [each.x for each in others] else [*others, best]
        places = in_words(list(dict.fromkeys(map(self._roughly_where, stations))))
        self.desk.say_next(
            f"{self.desk.first_time(_PEAKS_OF_MOMENT).strip()} The {word} moment peaks {places}.".strip()
        )
        for station in stations:
            self._justify("moment", station, "", False)
            self.values.at("moment", station)
        value, name = self.values.at("moment", best), Symbol(self.values.name("moment", best))
        last = self.desk.last_line()
        if len(stations) == 1 and last and last.sides[0] == name:
            last.sides = (Symbol(symbol), *last.sides)
        else:
            working = line(symbol, name, self.pen.measure(value, CURVE_DIMENSIONS["moment"], ANSWER_DIGITS))
            self.desk.say(f"The largest {word} moment is at {self.names.place(best.x)}.", working, topic="largest")
        return value

    def _roughly_where(self, station: Station) -> str:
        is_known = station.x in self.layout.nodes or self._is_middle(station)
        return f"at {self.names.place(station.x)}" if is_known else f"inside ${self.names.segment(station.segment)}$"

    def _verdict(self, kind: CurveKind, station: Station, has_rivals: bool) -> str:
        place, peaks = self.names.place(station.x), self.method.extreme(kind).peaks
        if not has_rivals:
            return f"So the {NOUNS[kind]} is largest at {place}."
        names = list(
            dict.fromkeys(f"${self.values.name(kind, self._as_found(kind, each))}$" for each in self._justified[kind])
        )
        if kind == "shear" and not self.pen.symbolic and not any(segment.q for segment in self.layout.segments):
            stretches = {self.names.segment(each.segment): self._as_found(kind, each) for each in self._justified[kind]}
            values = [
                f"${self.pen.text(self.values.at(kind, each), FORCE)}$ in ${name}$" for name, each in stretches.items()
            ]
            return f"The shear is {in_words(values)}, so ${self.names.segment(station.segment)}$ governs."
        is_tied = len({peak.start for peak in peaks}) > 1 and not self.method.statics.parity
        return (
            f"The largest are equal in size. The first is at {place}."
            if is_tied
            else (
                f"Of {in_words(names)}, ${self.values.name(kind, self._as_found(kind, station))}$ is the"
                f" {'larger' if len(names) == 2 else 'largest'} in size."
            )
        )

    def _as_found(self, kind: CurveKind, station: Station) -> Station:
        """A shear that is constant along a segment goes by the end at which it has been found."""
        segment = self.layout.segments[station.segment]
        ends = [Station(x, station.segment) for x in segment[:2]] if kind == "shear" and not segment.q else []
        return next((each for each in (station, *ends) if self.method.cuts.has_found(kind, each, self.method)), station)

    @once
    def _locate(self, kind: CurveKind) -> tuple[Station, bool]:
        """The place, and whether there were others to compare it with."""
        method, middle = self.method, middle_station(self.layout)
        if kind == "deflection" and self.values.radius and is_middle_of_arc(method, middle):
            return middle, False
        if not method.is_estimate and kind not in TIMES_EI:
            method.prepare_statics()
        extreme, mirroring = method.extreme(kind), self._mirroring(kind)
        stations = [
            each
            for each in candidates(extreme)
            if each == extreme.station or not (mirroring and is_in_right_half(self.layout, each))
        ]
        self._justified[kind] = stations
        self.desk.say_next(self._where_to_look(kind, stations, mirroring))
        for station in stations:
            self._justify(
                kind, station, self._asked_names.get(kind, "") if len(stations) == 1 else "", len(stations) == 1
            )
            if len(stations) > 1:
                self.values.at(kind, self._as_found(kind, station))
        found = proviso(extreme, self.pen) if self.layout.beam.ordering.symbols else Proviso()
        self._state(kind, extreme.station, found)
        return extreme.station, len(stations) > 1

    def _mirroring(self, kind: CurveKind) -> str:
        """A sentence on why the left half is enough, if it is."""
        parity = 0 if self.method.is_estimate else self.method.statics.parity
        if not parity:
            return ""
        why = "symmetry" if parity > 0 else "antisymmetry"
        return f"By {why} its size is the same in both halves, so take the left one."

    def _is_middle(self, station: Station) -> bool:
        return self.method.statics.is_symmetric and 2 * station.x == self.layout.beam.length

    def _where_to_look(self, kind: CurveKind, stations: Sequence[Station], mirroring: str) -> str:
        layout, curves = self.layout, self.method.curves(kind)
        if len(curves) == 1 and not curves[0].derivative():
            return f"The {NOUNS[kind]} is the same all along the beam."
        if kind == "shear" and not any(segment.q for segment in layout.segments):
            stretches = in_words(list(dict.fromkeys(f"${self.names.segment(each.segment)}$" for each in stations)))
            then = f"Compare {stretches}." if len(stations) > 1 else f"It is largest in {stretches}."
            then = "" if mirroring and len(layout.segments) == 2 else then
            why = "With no distributed load, the shear force is constant between the forces."
            return " ".join(filter(None, [why, mirroring, then]))
        at_ends = [station for station in stations if station.x in (layout.nodes[0], layout.nodes[-1])]
        if len(stations) == 1 and at_ends:
            why, place = f"The {NOUNS[kind]} has no peak inside the beam", self.names.place(at_ends[0].x)
            if kind in _RATES and self._is_plain_cantilever():
                end = "its wall" if kind == "moment" else "its free end"
                return f"A cantilever whose loads all push one way has its largest {NOUNS[kind]} at {end}, {place}."
            if kind in _RATES and self._keeps_its_sign(_RATES[kind]):
                why = f"The {NOUNS[_RATES[kind]]} keeps one sign throughout"
            return f"{why}, so {'it' if why.endswith('beam') else f'the {NOUNS[kind]}'} is largest at " + (
                f"the ends, which mirror each other. Take {place}." if mirroring else f"the end {place}."
            )
        others = ["at an end"] if at_ends else []
        others += ["beside a couple"] if kind == "moment" and any(layout.couples[1:-1]) else []
        others += ["at a hinge"] if kind in TIMES_EI and layout.hinges else []
        text = _RULES[kind] if kind == "shear" else ", or ".join([_RULES[kind], *others]) + "."
        known = [each for each in stations if each.x in layout.nodes or self._is_middle(each)]
        if len(stations) == 1 and self._is_middle(stations[0]):
            return f"{text} By symmetry that is at {self.names.middle()}."
        places = list(dict.fromkeys(self.names.place(each.x) for each in known))
        if known and (len(stations) > 1 or at_ends):
            places += [f"a place inside ${self.names.segment(each.segment)}$" for each in stations if each not in known]
            return (
                f"{text} {mirroring} That leaves"
                f" {'only ' * (len(stations) == 1)}{in_words(list(dict.fromkeys(places)))}."
            ).replace("  ", " ")
        return f"{text} {mirroring}".strip()

    def _is_plain_cantilever(self) -> bool:
        layout = self.layout
        supports = [(node, support.kind) for node, support in layout.supports.items()]
        is_cantilever = supports in ([(0, "fixed")], [(len(layout.segments), "fixed")])
        sizes = [*layout.forces, *(segment.q(x) for segment in layout.segments for x in segment[:2])]
        is_straight = all(segment.q.degree < 2 for segment in layout.segments) and not any(layout.couples)
        is_one_way = len({self.pen.sign(size) for size in sizes if size}) == 1
        return is_cantilever and is_straight and is_one_way and not layout.beam.supports[0].settlement

    def _keeps_its_sign(self, kind: CurveKind) -> bool:
        sample, signs = self.layout.beam.ordering.samples[0], set()
        for curve, segment in zip(self.method.curves(kind), self.layout.segments, strict=True):
            start, end = (approximate(x, sample) for x in segment[:2])
            if curve and zeros_between(curve, start, end, sample):
                return False
            signs.add(numeric(curve, sample)((start + end) / 2) > 0)
        return len(signs) == 1

    def _justify(self, kind: CurveKind, station: Station, name: str, is_the_only_one: bool) -> None:
        """Shows that the curve turns there. `name` is what the question calls the place, if it asks for it."""
        layout, rate = self.layout, _RATES.get(kind)
        if self._is_middle(station) or not self.desk.is_new(("peak", kind, station.x)):
            return
        if station.x in layout.nodes:
            sides = layout.stations(station.x)
            if (
                kind == "moment"
                and len(sides) == 2
                and not self.method.jumps(kind, *sides)
                and not self.method.is_estimate
            ):
                lines = [each for side in sides for each in self.method.cuts.ordinate("shear", side, self.method)[1]]
                self.desk.say(
                    f"The shear force changes sign at {self.names.place(station.x)}.", *lines, topic="largest"
                )
            return
        name, segment = self.names.name_root(station.x, kind, name), station.segment
        is_guess = len(layout.segments) > 1 and not (self.method.statics.parity and len(layout.segments) == 2)
        if self._justified.get(kind, [])[1:]:
            self.desk.say_next(f"Find the one inside ${self.names.segment(segment)}$.")
        is_guess = is_guess and is_the_only_one
        if is_guess and kind == "moment" and self._is_only_loaded(segment):
            self.desk.say_next(f"The shear changes only under the load, so that is in ${self.names.segment(segment)}$.")
            is_guess = False
        if is_guess:
            self.desk.say_next(f"Suppose that this is in ${self.names.segment(segment)}$.")
        if rate is None:
            curve = layout.segments[segment].q
            equation, label = Equation(self.pen.curve(curve), curve), f"{layout.beam.load_symbol} = 0"
        else:
            equation, label = self.values.equation(rate, segment), f"{self.names.symbol(rate)} = 0"
        lead = f"Set the {NOUNS[rate] if rate else 'load'} to zero, and call the place ${name}$."
        tell_root(self.desk, lead, label, equation, station.x, name, segment)
        if is_guess and not self.pen.symbolic:
            start, end = (self.pen.text(x, LENGTH) for x in layout.segments[segment][:2])
            self.desk.say_next(
                f"Since ${name}$ is between ${start}$ and ${end}$, the peak does lie in"
                f" ${self.names.segment(segment)}$."
            )

    def _is_only_loaded(self, segment: int) -> bool:
        """Whether no force acts between the ends of the beam, but on this segment."""
        layout = self.layout
        has_inner_support = any(0 < node < len(layout.segments) for node in layout.supports)
        loaded = [number for number, each in enumerate(layout.segments) if each.q]
        return loaded == [segment] and not has_inner_support and not any(layout.forces[1:-1])

    def _state(self, kind: CurveKind, station: Station, found: Proviso) -> None:
        conditions = [Writer(LATEX, {}).line(each) for each in found.inequalities]
        conditions += [] if found.is_complete else [r"\text{proportions and loads like those in the figure}"]
        if not conditions:
            return
        self.provisos[kind] = r"\text{for } " + r"\text{ and }".join(conditions)
        if self.pen.in_decimals:
            self.desk.say_next(
                f"For the value of the unknown that is found below, the peak is at {self.names.place(station.x)}."
            )
            return
        listed, names = in_words([f"${each}$" for each in conditions]), self.names
        if names.is_root(station.x) and found.is_complete and len(conditions) == 1:
            start, end = (names.compact(x) for x in self.layout.segments[station.segment][:2])
            within = rf"{start} \le {names.value_or_name(station.x)} \le {end}"
            first, last = self.layout.segments[station.segment][:2]
            text = f"That lies in ${names.segment(station.segment)}$, as supposed, only if ${within}$."
            if not first and has_root(station.x) and not has_root(station.x**2):
                squares = rf"{self.pen.text(station.x**2)} \le {self.pen.text(last**2)}"
                text += f" Squared, that is ${squares}$, which comes to {listed}."
            else:
                text += f" With the root put in, that comes to {listed}."
            if len(self.layout.segments) == 2:
                self.desk.remark(
                    f"Otherwise the peak lies in ${names.segment(1 - station.segment)}$. For that case,"
                    " measure $x$ from"
                    " the other end, and work in the same way."
                )
        else:
            text = f"The largest {NOUNS[kind]} lies there only for {listed}."
        self.desk.say(text, topic="largest")
