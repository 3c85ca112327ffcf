"""From a method's curves to the quantity that was asked for, with the last steps told."""

from collections.abc import Sequence
from itertools import combinations

from hwgen.beam.layout import Station
from hwgen.beam.model import Restraint
from hwgen.beam.quantities import Finder, Quantity, Request, spread_loads
from hwgen.beam.response import CurveKind
from hwgen.equations.factoring import gathered
from hwgen.equations.line import Line, line
from hwgen.equations.linear import value_of
from hwgen.equations.pen import EX
from hwgen.equations.tree import Algebraic, Expr, Power, Symbol, put, termwise, walk, whole
from hwgen.equations.writing import latex
from hwgen.exact.curves import curve_of
from hwgen.exact.formula import ZERO, Scalar, factors_of, symbols_in
from hwgen.exact.polynomial import Polynomial
from hwgen.figures.beam_figure import reaction_symbol
from hwgen.methods.area_diagrams import AreaDiagrams
from hwgen.methods.counts import tell_count
from hwgen.methods.desk import once
from hwgen.methods.energy import strain_energy
from hwgen.methods.largest import Largest
from hwgen.methods.method import Equation, Method
from hwgen.methods.rayleigh_ritz import RayleighRitz
from hwgen.methods.rigidity import TIMES_EI
from hwgen.methods.roots import has_brackets, tell_root
from hwgen.methods.symmetry import mirror_sign
from hwgen.methods.values import SENSES, Values
from hwgen.notation.numbers import ANSWER_DIGITS
from hwgen.notation.units import LENGTH


class Answers:
    """Works out quantities by one method, whose steps are left on its desk."""

    def __init__(self, method: Method) -> None:
        self.method, self.desk, self.pen, self.names = method, method.desk, method.pen, method.names
        self.values = Values(method)
        self.largest = Largest(method, self.values)
        self.diagrams = AreaDiagrams(method, self.values)
        self.as_written: dict[Request, str] = {}
        """Equations in LaTeX, segment by segment and with their terms kept, for the answer."""
        self._finder = Finder(method, {}, method.desk.setting.convention)

    @once
    def work_out(self, request: Request, symbol: str) -> Scalar:
        """The method's own value, in the convention in force. `symbol` is what the question calls it."""
        form, _, _, kind = request.quantity
        if form != "count":
            self.method.reactions.state_units()
        if form not in ("count", "resultant", "resultant_at") or self._is_of_balancing_load(request):
            self.method.resultants.balance()
        self.pen.keep_fractions(request.places)
        match form:
            case "value":
                return self.values.at(kind, self._station(request))
            case "reaction":
                return self._reaction(Restraint(self.desk.layout.support(request.support), kind == "moment"))
            case "max" | "max_at":
                return self.largest.value(kind, symbol) if form == "max" else self.largest.place(kind, symbol)
            case "curve":
                return self._curve(request, symbol)
            case "radius":
                return self._radius(request, symbol)
            case "crossing":
                return self._zero_shear(request, symbol) if kind == "shear" else self._contraflexure(request, symbol)
            case "diagram":
                self.diagrams.draw(kind)
                return self._finder.answer(request)
            case "resultant":
                return self.method.resultants.force(request.number)
            case "resultant_at":
                return self.method.resultants.place(request.number, symbol)
            case "balancing":
                return self.method.resultants.balance()[request.support]
            case "strain_energy":
                return (
                    self.method.tell_strain_energy()
                    if isinstance(self.method, RayleighRitz)
                    else strain_energy(self.method)
                )
            case "tangential_deviation":
                return self._deviation(*self._finder.deviation_stations(request), symbol)
        tell_count(self.method, request.name, symbol)
        return self._finder.answer(request)

    def _is_of_balancing_load(self, request: Request) -> bool:
        beam = self.desk.layout.beam
        if request.quantity.form == "count":
            return False
        return any(beam.open_intensity(beam.loads.index(load)) for load in spread_loads(beam, request.number))

    def _station(self, request: Request) -> Station:
        """The key has already refused a place where the value jumps and no side is named."""
        return self.desk.layout.stations(request.places[0], request.side)[0]

    def _reaction(self, restraint: Restraint) -> Scalar:
        name = reaction_symbol(restraint)
        if not restraint.exists:
            what = "moment" if restraint.is_moment else "vertical force"
            self.desk.say(f"This support can exert no {what}.", line(name, self.pen.value(ZERO)))
            return ZERO
        return self.values.in_full(name, self.method.tell_reaction(name))

    def remark_on_sense(self, quantity: Quantity, value: Scalar) -> None:
        """Puts the sign of an answer into words, unless the division by EI has done so."""
        sign, is_unsaid = self._plain_sign(value), self.pen.symbolic or self.method.has_divided
        if quantity.form == "reaction" and sign < 0:
            sense = "clockwise" if quantity.kind == "moment" else "downward"
            self.desk.remark(f"It is negative, so it acts {sense}.")
        elif quantity.form in ("value", "max") and quantity.kind in TIMES_EI and sign and is_unsaid:
            if quantity.form == "max" and self.desk.has_remarks():
                return  # After a remark on another place, "it" would be unclear.
            sense = SENSES[quantity.kind][sign * self.desk.sign > 0]
            self.desk.remark(f"It is {'positive' if sign > 0 else 'negative'}, which is {sense}.")

    def _plain_sign(self, value: Scalar) -> int:
        """0 unless it can be seen from the factors, each a sum of positive terms or a distance along the beam."""
        if not symbols_in(value):
            return self.pen.sign(value)
        gaps = {sign * (b - a) for a, b in combinations(self.desk.layout.nodes, 2) for sign in (1, -1)}
        for factor, power in factors_of(value)[1]:
            is_mixed = len({c > 0 for c in factor.numerator.coeffs()}) > 1 or any(
                atom.function for atom in factor.atoms
            )
            if power % 2 and is_mixed and factor not in gaps:
                return 0
        return self.pen.sign(value)

    def _curve(self, request: Request, symbol: str) -> Scalar:
        kind, layout = request.quantity.kind, self.desk.layout
        segments = layout.segments_between(*request.places)
        equations = [self.values.equation(kind, segment) for segment in segments]
        written = [equation.written for equation in equations]
        ranges = [self.names.range_of(range(segment, segment + 1)) for segment in segments]
        if kind in TIMES_EI and not self.method.is_estimate:
            written = self._divided_curves(kind, segments, equations, symbol)
        is_whole = len(layout.segments) == 1
        self.as_written[request] = r",\quad\allowbreak ".join(
            f"{symbol} = {latex(each)}" + ("" if is_whole else rf"\quad ({limits})")
            for each, limits in zip(written, ranges, strict=True)
        )
        return self._finder.answer(request)

    def _divided_curves(
        self, kind: CurveKind, segments: range, equations: Sequence[Equation], symbol: str
    ) -> list[Expr]:
        """Each is factorised only where its terms are plain powers of x, or can be multiplied out in one line."""
        pen, rigidity, written, lines = self.pen, self.method.rigidity, list[Expr](), list[Line]()
        layout, parity, action = (
            self.desk.layout,
            self.method.statics.parity,
            f"Divide by ${self.method.rigidity.name}$",
        )
        for segment, (terms, curve) in zip(segments, equations, strict=True):
            (start, end), other = layout.segments[segment][:2], len(layout.segments) - 1 - segment
            formula, brackets = pen.curve_in_full(curve).expression / rigidity.value, has_brackets(terms)
            is_one_formula = isinstance(terms, Algebraic) or (
                isinstance(curve, Polynomial) and len(layout.segments) == 1
            )
            if pen.symbolic and parity and segments.start <= other < segment:
                mirror = put(written[other - segments.start], {"x": pen.value(layout.beam.length) - EX})
                written.append(termwise(mirror, mirror_sign(kind, parity)))
            elif pen.symbolic and (is_one_formula or not brackets):
                if brackets and not isinstance(terms, Algebraic):
                    lines += self._multiplied_out(
                        kind, terms, pen.formula_near(curve.expression, (2 * start + end) / 3)
                    )
                self.values.formulas[kind, segment] = formula
                written.append(pen.formula_near(formula, (2 * start + end) / 3))
            else:
                factored = []
                if pen.symbolic and isinstance(curve, Polynomial):
                    factored = gathered(pen, terms, rigidity.value, pen.sign(curve((2 * start + end) / 3)))
                written.append(factored[0] if factored else whole(1) / rigidity.written * terms)
        rigidity.state()
        if lines:
            first = pen.curve_in_full(equations[0].curve)
            is_level = isinstance(first, Polynomial) and kind == "deflection" and not first[0] and not first[1]
            cancelling = " The constant and linear terms cancel." * (is_level and len(equations) == 1)
            self.desk.say(f"Multiply out the brackets, and collect the terms of each load.{cancelling}", *lines)
        is_factorised = not lines and pen.symbolic and not isinstance(equations[0].written, Algebraic)
        self.desk.say(f"{action}{', and take out the common factors' * is_factorised}.", topic="divide")
        return written

    def _multiplied_out(self, kind: CurveKind, terms: Expr, collected: Expr) -> list[Line]:
        powers = [each for each in walk(terms) if isinstance(each, Power) and has_brackets(each)]
        lines = [line(power, self.pen.curve(curve_of(value_of(power)))) for power in powers]
        return [*lines, line(self.method.rigidity.times(self.names.symbol(kind)), collected)]

    def _radius(self, request: Request, symbol: str) -> Scalar:
        station, pen, layout = self._station(request), self.pen, self.desk.layout
        own = layout.segments[station.segment].EI(station.x)
        if len(layout.segments) == 1 and not self.method.is_estimate and not self.method.curve("shear", 0):
            moment = pen.in_full(self.values.equation("moment", 0).curve(ZERO))
            text = r"The moment is the same all along the beam. The curvature $1/\rho$ is $M/EI$."
        else:
            moment, text = self.values.at("moment", station), r"The curvature $1/\rho$ is $M/EI$."
        self.method.rigidity.state()
        value = self.values.radius = own / moment
        sides = Symbol("EI") / Symbol("M"), pen.decimal(own) / pen.decimal(moment), pen.measure(value, LENGTH)
        self.desk.say(text, line(symbol, *sides), topic="divide")
        return value

    def _contraflexure(self, request: Request, symbol: str) -> Scalar:
        x = self._finder.answer(request)
        stations = self.desk.layout.stations(x)
        lead = "At a point of contraflexure the bending moment changes sign."
        if len(stations) == 1:
            equation = self.values.equation("moment", stations[0].segment)
            tell_root(self.desk, lead, "M = 0", equation, x, symbol, stations[0].segment)
            return x
        for station in stations:
            self.values.equation("moment", station.segment)
        self.desk.say(f"{lead} It does so at {self.names.place(x)}.", line(symbol, self.pen.measure(x, LENGTH)))
        return x

    def _zero_shear(self, request: Request, symbol: str) -> Scalar:
        self.method.prepare_statics()
        x = self._finder.answer(request)
        stations, result = self.desk.layout.stations(x), self.pen.measure(x, LENGTH)
        if len(stations) == 1:
            name = self.diagrams.locate_zero_shear(stations[0].segment, x, symbol)
            if name != symbol:
                self.desk.say("That place was found above.", line(symbol, Symbol(name), result), topic="largest")
            return x
        sides = stations if self.method.jumps("shear", *stations) else stations[:1]
        values = [self.values.at("shear", station) for station in sides]
        how = "jumps through zero" if len(values) == 2 and all(values) else "is zero"
        self.desk.say(f"The shear force {how} at {self.names.place(x)}.", line(symbol, result), topic="largest")
        return x

    def _deviation(self, point: Station, tangent: Station, symbol: str) -> Scalar:
        if (scaled := self.method.deviation(point, tangent, symbol)) is not None:
            value = self.values.divided(symbol, scaled, "deflection")
            self.values.deviations[tangent.x] = point.x, symbol, value
            return value
        asked: list[tuple[CurveKind, Station]] = [("deflection", point), ("deflection", tangent), ("slope", tangent)]
        values = [self.pen.value(self.values.at(*each)) for each in asked]
        names = [Symbol(self.values.name(*each)) for each in asked]
        run = self.pen.value(point.x - tangent.x)
        formula, numbers = ((far - near - slope * run).signed(self.desk.sign) for far, near, slope in (names, values))
        text = "The deviation is the height of the curve above the tangent."
        self.desk.say(text, line(symbol, formula, numbers, self.pen.measure(value_of(numbers), LENGTH, ANSWER_DIGITS)))
        return value_of(numbers)
