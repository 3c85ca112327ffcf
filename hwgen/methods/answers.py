"""From a method's curves to the quantity that was asked for, with the last steps told."""

from hwgen.beam.layout import Station
from hwgen.beam.model import Restraint
from hwgen.beam.quantities import Finder, Request
from hwgen.beam.response import CurveKind
from hwgen.equations.line import line
from hwgen.equations.linear import value_of
from hwgen.equations.tree import Expr, Symbol
from hwgen.exact.formula import ZERO, Scalar
from hwgen.figures.beam_figure import reaction_symbol
from hwgen.methods.counts import tell_count
from hwgen.methods.desk import once
from hwgen.methods.energy import strain_energy
from hwgen.methods.largest import Largest
from hwgen.methods.method import Method
from hwgen.methods.rayleigh_ritz import RayleighRitz
from hwgen.methods.rigidity import TIMES_EI
from hwgen.methods.roots import tell_root
from hwgen.methods.values import Values
from hwgen.notation.numbers import ANSWER_DIGITS
from hwgen.notation.units import LENGTH


class Answers:
    """Works out quantities by one method, whose steps are left on its desk."""

    def __init__(self, method: Method) -> None:
        self.method, self.desk, self.pen, self.names = method, method.desk, method.pen, method.names
        self.values = Values(method)
        self.largest = Largest(method, self.values)
        self.as_written: dict[Request, Expr] = {}
        """Equations whose terms are better kept in the answer than factorised."""
        self._finder = Finder(method, {}, method.desk.setting.convention)

    @once
    def work_out(self, request: Request, symbol: str) -> Scalar:
        """The method's own value, in the convention in force. `symbol` is what the question calls it."""
        form, _, _, kind = request.quantity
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
            case "contraflexure":
                return self._contraflexure(request, symbol)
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

    def _curve(self, request: Request, symbol: str) -> Scalar:
        kind, method, layout = request.quantity.kind, self.method, self.desk.layout
        segments = layout.segments_between(*request.places)
        equations = [self.values.equation(kind, segment) for segment in segments]
        curves = [equation.curve for equation in equations]
        full = [self.pen.curve_in_full(curve) for curve in curves]
        if kind in TIMES_EI and not method.is_estimate:
            method.rigidity.state()
            verb = "Divide" if full == curves else "Put in the named quantities, and divide"
            self.desk.say(
                f"{verb} by ${method.rigidity.name}${', and factorise' if self.pen.symbolic else ''}.", topic="divide"
            )
            for segment, curve in zip(segments, full, strict=True):
                label = self.names.range_of(range(segment, segment + 1)) if len(segments) > 1 else ""
                formula = self.values.formulas[kind, segment] = curve.expression / method.rigidity.value
                start, end = layout.segments[segment][:2]
                self.desk.add(line(symbol, self.pen.formula_near(formula, (2 * start + end) / 3), label=label))
        elif len(segments) == 1 and full == curves:
            self.as_written[request] = equations[0].written
        if len(segments) > 1:
            self.desk.say(
                r"To write this as one formula, start with the first segment's, and add what each later segment"
                r" changes, in a bracket $\langle\ \rangle$ that counts only where its inside is positive."
            )
        return self._finder.answer(request)

    def _radius(self, request: Request, symbol: str) -> Scalar:
        station, pen, rigidity = self._station(request), self.pen, self.method.rigidity
        moment, own = self.values.at("moment", station), self.desk.layout.segments[station.segment].EI(station.x)
        rigidity.state()
        value = self.values.radius = own / moment
        sides = Symbol("EI") / Symbol("M"), pen.value(own) / pen.value(moment), pen.measure(value, LENGTH)
        self.desk.say(r"The curvature $1/\rho$ is $M/EI$.", line(symbol, *sides), topic="divide")
        return value

    def _contraflexure(self, request: Request, symbol: str) -> Scalar:
        x = self._finder.answer(request)
        stations = self.desk.layout.stations(x)
        lead = "At a point of contraflexure the bending moment changes sign."
        if len(stations) == 1:
            equation = self.values.equation("moment", stations[0].segment)
            tell_root(
                self.desk,
                lead,
                "M = 0",
                equation,
                x,
                symbol,
                stations[0].segment,
            )
            return x
        for station in stations:
            self.values.equation("moment", station.segment)
        self.desk.say(f"{lead} It does so at {self.names.place(x)}.", line(symbol, self.pen.measure(x, LENGTH)))
        return x

    def _deviation(self, point: Station, tangent: Station, symbol: str) -> Scalar:
        if (scaled := self.method.deviation(point, tangent, symbol)) is not None:
            return self.values.divided(symbol, scaled, "deflection")
        asked: list[tuple[CurveKind, Station]] = [("deflection", point), ("deflection", tangent), ("slope", tangent)]
        values = [self.pen.value(self.values.at(*each)) for each in asked]
        names = [Symbol(self.values.name(*each)) for each in asked]
        run = self.pen.value(point.x - tangent.x)
        formula, numbers = ((far - near - slope * run).signed(self.desk.sign) for far, near, slope in (names, values))
        text = "The deviation is the height of the curve above the tangent."
        self.desk.say(text, line(symbol, formula, numbers, self.pen.measure(value_of(numbers), LENGTH, ANSWER_DIGITS)))
        return value_of(numbers)
