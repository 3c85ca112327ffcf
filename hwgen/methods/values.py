"""Values of the four curves, with the division by EI that ends a slope or a deflection."""

from hwgen.beam.layout import Station
from hwgen.beam.model import Restraint
from hwgen.beam.quantities import CURVE_DIMENSIONS
from hwgen.beam.response import CurveKind
from hwgen.equations.line import line
from hwgen.equations.linear import value_of
from hwgen.equations.pen import length_in_terms
from hwgen.equations.tree import Algebraic, Expr, Product, Sum, Symbol, put, termwise, whole
from hwgen.exact.formula import ZERO, Scalar, substitute, symbols_in
from hwgen.figures.description import in_words
from hwgen.methods.circular import is_middle_of_arc, tell_end_slope, tell_sag
from hwgen.methods.cuts import sided_name
from hwgen.methods.desk import once
from hwgen.methods.method import Equation, Method
from hwgen.methods.rigidity import TIMES_EI
from hwgen.methods.roots import has_root, written_root
from hwgen.methods.supports import gives_way, held_kind
from hwgen.methods.symmetry import is_in_right_half, middle_station, mirror_sign, mirrored
from hwgen.notation.numbers import ANSWER_DIGITS

_MOST_TERMS_IN_AN_ANSWER = 14
SENSES = {"slope": ("clockwise", "counter-clockwise"), "deflection": ("downward", "upward")}


class Values:
    """Shear, moment, slope and deflection at a place or along a segment, each by the shortest honest route."""

    def __init__(self, method: Method) -> None:
        self.method, self.desk, self.pen, self.names = method, method.desk, method.pen, method.names
        self.radius: Scalar | None = None
        """The radius of curvature, once it has been found."""
        self.used_the_circle = False
        self.short_forms: dict[Scalar, Expr] = {}
        """Of results that would be too long to read if they were multiplied out."""
        self.formulas: dict[tuple[CurveKind, int], Scalar] = {}
        """Slopes and deflections in x that were asked for, by segment."""
        self.deviations: dict[Scalar, tuple[Scalar, str, Scalar]] = {}
        """Those that were asked for, by the place of the tangent: the point, the name and the value."""

    def name(self, kind: CurveKind, station: Station) -> str:
        if kind in TIMES_EI:
            return self.method.shape_name(kind, station)
        return sided_name(self.desk, self.method, kind, station)

    def at(self, kind: CurveKind, station: Station) -> Scalar:
        stations = self.desk.layout.stations(station.x) if station.x in self.desk.layout.nodes else []
        # One value that is reached from either side is found only once.
        is_shared = len(stations) == 2 and self.name(kind, stations[0]) == self.name(kind, stations[1])
        return self._at(kind, stations[0] if is_shared else station)

    @once
    def _at(self, kind: CurveKind, station: Station) -> Scalar:
        method, layout = self.method, self.desk.layout
        if method.is_estimate:
            return method.internal(kind, station, self.name(kind, station))
        for name, (_, restraint) in method.statics.held.items():
            if (held_kind(restraint), restraint.support.at) == (kind, station.x):
                return self._at_support(name, restraint, self.name(kind, station))
        if (
            kind == "slope"
            and self.radius
            and station.x in layout.nodes
            and is_middle_of_arc(method, middle_station(layout))
        ):
            self.used_the_circle = True
            return tell_end_slope(method, self.name(kind, station), station, self.radius)
        if method.statics.parity and is_in_right_half(layout, station):
            return self._by_symmetry(kind, station)
        if kind not in TIMES_EI:
            return self.in_full(self.name(kind, station), method.internal(kind, station, self.name(kind, station)))
        if method.statics.is_symmetric and kind == "slope" and 2 * station.x == layout.beam.length:
            self.desk.say(
                f"By symmetry the tangent at {self.names.middle()} is level.",
                line(self.name(kind, station), self.pen.value(ZERO)),
            )
            return ZERO
        if kind == "deflection" and self.radius and is_middle_of_arc(method, station):
            self.used_the_circle = True
            return tell_sag(method, self.name(kind, station), self.radius)
        if self.pen.symbolic and (kind, station.segment) in self.formulas and not self.names.is_root(station.x):
            return self._from_formula(kind, station)
        if kind == "slope" and self._has_deviation_of_support(station):
            return self._from_deviation(station)
        scaled = method.shape(kind, station)
        if method.has_divided:
            return self.pen.in_full(scaled) / method.rigidity.value
        return self.divided(self.name(kind, station), scaled, kind, says_sense=True)

    def _has_deviation_of_support(self, station: Station) -> bool:
        """From the tangent there, where that is at a support too, and neither gives way."""
        if station.x not in self.deviations or self.pen.symbolic or self.desk.layout.hinges:
            return False
        rigid = {r.support.at for _, r in self.desk.layout.restraints if not r.is_moment and not gives_way(r)}
        far, _, value = self.deviations[station.x]
        return bool(value) and {station.x, far} <= rigid

    def _from_deviation(self, station: Station) -> Scalar:
        pen, (far, name, deviation) = self.pen, self.deviations[station.x]
        side = pen.sign(far - station.x)
        span, sign = pen.value((far - station.x) * side), -self.desk.sign * side
        value, there = deviation / (far - station.x) * -self.desk.sign, self.names.place(far)
        numbers = (pen.measure(deviation, None, ANSWER_DIGITS) / span).signed(sign)
        self.desk.say(
            f"{there} does not deflect, so the tangent at {self.names.place(station.x)} misses it by"
            f" ${name}$. Divide that by the span. The tangent turns"
            f" {SENSES['slope'][pen.sign(value) * self.desk.sign > 0]}, so the slope is"
            f" {'positive' if pen.sign(value) > 0 else 'negative'}.",
            line(
                self.name("slope", station),
                (Symbol(name) / span).signed(sign),
                numbers,
                pen.measure(value, CURVE_DIMENSIONS["slope"], ANSWER_DIGITS),
            ),
            topic="divide",
        )
        return value

    def _from_formula(self, kind: CurveKind, station: Station) -> Scalar:
        formula = self.formulas[kind, station.segment]
        value, numbers = (
            substitute(formula, {"x": station.x}),
            put(self.pen.tree(formula), {"x": self.pen.value(station.x)}),
        )
        text = (
            f"Put $x = {self.names.compact(station.x)}$ in the formula for"
            f" ${self.names.symbol(kind)}(x)${self.names.within(station.segment)}."
        )
        self.desk.say(text, line(self.name(kind, station), numbers, self.pen.value(value)))
        return value

    def in_full(self, name: str, value: Scalar) -> Scalar:
        full = self.pen.in_full(value)
        if full != value:
            self.desk.say("Put in the named quantities, and simplify.", line(name, self.pen.value(full)))
        return full

    def _at_support(self, reaction: str, restraint: Restraint, name: str) -> Scalar:
        supports, pen, sign = self.method.supports, self.pen, -self.desk.sign
        force = pen.value(self.method.tell_reaction(reaction) if restraint.flexibility else ZERO)
        formula, numbers = (
            supports.movement(restraint, Symbol(reaction), in_symbols=True),
            supports.movement(restraint, force),
        )
        value = pen.in_full(value_of(numbers) * sign)
        sides = [termwise(each, sign) for each in (formula, numbers)[: 1 if pen.symbolic else 2]]
        sides = sides if gives_way(restraint) else []
        words = supports.in_words(restraint)
        result = pen.measure(value, CURVE_DIMENSIONS[held_kind(restraint)], ANSWER_DIGITS)
        self.desk.say(f"{words[0].upper()}{words[1:]}.", line(name, *sides, result))
        return value

    def _by_symmetry(self, kind: CurveKind, station: Station) -> Scalar:
        other, sign = mirrored(self.desk.layout, station), mirror_sign(kind, self.method.statics.parity)
        value = self.at(kind, other) * sign
        result = self.pen.measure(value, CURVE_DIMENSIONS[kind], ANSWER_DIGITS)
        self.desk.say(
            "By symmetry," if self.method.statics.is_symmetric else "By antisymmetry,",
            line(self.name(kind, station), Symbol(self.name(kind, other)).signed(sign), result),
        )
        return value

    def divided(self, name: str, scaled: Scalar, kind: CurveKind, *, says_sense: bool = False) -> Scalar:
        """The last line of a slope, a deflection or a deviation."""
        rigidity, pen = self.method.rigidity, self.pen
        last = self.desk.last_line()
        written = last.sides[-1] if last and last.sides[0] == Symbol(rigidity.times(name)) else pen.value(scaled)
        if isinstance(written, Algebraic) and written.value != pen.defined(scaled):
            written = pen.value(pen.defined(scaled))
        full, divisor = pen.in_full(scaled), rigidity.written
        value, text = full / rigidity.value, f"Divide by ${rigidity.name}$."
        if pen.symbolic and length_in_terms(value) > _MOST_TERMS_IN_AN_ANSWER:
            is_one_term = isinstance(written, Algebraic) and not isinstance(pen.tree(written.value), Sum)
            short = (
                pen.value(value_of(written) / rigidity.value)
                if is_one_term and isinstance(pen.tree(rigidity.value), Product | Symbol)
                else whole(1) / divisor * written
            )
            self.short_forms[value] = short
            if named := [f"${each}$" for each in pen.names_in(short)]:
                self.desk.remark(f"Here {in_words(named)} {'is' if len(named) == 1 else 'are'} as found above.")
            self.desk.say(text, line(name, self.short_forms[value]), topic="divide")
            return value
        if (
            isinstance(written, Product)
            and isinstance(place := written.factors[-1], Symbol)
            and place.value
            and has_root(place.value)
        ):
            self.short_forms[value] = pen.value(value / place.value) * written_root(self.desk, place.value)
            self.desk.say(
                f"{text[:-1]}, and put in ${place.latex}$.", line(name, self.short_forms[value]), topic="divide"
            )
            return value
        if full != scaled:
            text = f"Put in the named quantities, and divide by ${rigidity.name}$."
        if says_sense and value and not symbols_in(value):
            sign = pen.sign(value)
            text += (
                f" The result is {'positive' if sign > 0 else 'negative'}, which is"
                f" {SENSES[kind][sign * self.desk.sign > 0]}."
            )
        sides = [] if pen.symbolic or symbols_in(scaled) else [pen.decimal(scaled) / divisor]
        self.desk.say(
            text, line(name, *sides, pen.measure(value, CURVE_DIMENSIONS[kind], ANSWER_DIGITS)), topic="divide"
        )
        return value

    def equation(self, kind: CurveKind, segment: int) -> Equation:
        """Slope and deflection are still times EI, unless they are estimates."""
        if kind in TIMES_EI:
            return self.method.shape_equation(kind, segment)
        return self.method.internal_equation(kind, segment)
