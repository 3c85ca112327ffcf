"""What all hand methods share: statics, notation, and the way results are stated.

As in a textbook, slopes and deflections are carried as multiples of 1/EI until the last line, and have the
signs of the convention in force. Where EI changes along the beam, its least value is the reference.
"""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import ClassVar, Literal, TypeAlias

from hwgen.beam.layout import Layout, Station
from hwgen.beam.model import Convention, DistributedLoad, Restraint, deflection_sign
from hwgen.beam.quantities import CURVE_DIMENSIONS
from hwgen.beam.response import CurveKind, Response
from hwgen.exact.curves import Curve, curve_of
from hwgen.exact.formula import ONE, Scalar, X
from hwgen.exact.polynomial import Polynomial
from hwgen.figures.beam_figure import deflection_symbol, free_body_diagram
from hwgen.figures.captions import Captions, equation
from hwgen.figures.description import in_words
from hwgen.figures.diagrams import curve_symbol
from hwgen.methods.equilibrium import force_sum, moment_sum
from hwgen.methods.forms import KNOWN, Form, combine, difference, form_latex, resolve, solve
from hwgen.methods.narration import Narrator, narrated
from hwgen.methods.statics import Statics
from hwgen.notation.latex import joined, name_latex, times, wrapped
from hwgen.notation.printer import Printer
from hwgen.notation.units import FORCE, INTENSITY, LENGTH, MOMENT, RIGIDITY, Dimension

ShapeKind: TypeAlias = Literal["slope", "deflection"]
TIMES_EI: dict[ShapeKind, Dimension] = {"slope": RIGIDITY, "deflection": Dimension(1, 3)}


@dataclass(frozen=True)
class Setting:
    printer: Printer
    convention: Convention = "deflection-up"
    trials: Sequence[Scalar] = ()


class Method(Response, Narrator):
    name: ClassVar[str]
    title: ClassVar[str]
    is_estimate: ClassVar[bool] = False

    def __init__(self, layout: Layout, setting: Setting) -> None:
        Response.__init__(self, layout)
        Narrator.__init__(self)
        self.setting, self.printer = setting, setting.printer
        self.statics = Statics(layout)
        self.sign = deflection_sign(setting.convention)
        self.minus = "-" if self.sign < 0 else ""
        self.v = deflection_symbol(setting.convention)
        self.letters = [name_latex(letter) for letter in layout.letters]
        self.EI = min((s.EI(x) for s in layout.segments for x in (s.start, s.end)), key=layout.beam.ordering.typical)
        self.stiffness = [segment.EI * (ONE / self.EI) for segment in layout.segments]
        """Each segment's EI as a multiple of the reference."""
        self.ei = "EI" if layout.is_uniform else "EI_0"

    @classmethod
    def obstacle(cls, layout: Layout) -> str | None:
        """What this beam has that the method is not used for."""
        return None

    @abstractmethod
    def redundant_values(self) -> Form: ...

    @abstractmethod
    def shape(self, kind: ShapeKind, station: Station) -> Scalar:
        """EI times the slope or deflection, told step by step. The station's x may be the variable x."""

    def shape_curve(self, kind: ShapeKind, segment: int) -> Curve:
        return curve_of(self.shape(kind, Station(X, segment)))

    def reaction(self, restraint: Restraint) -> Scalar:
        return self.reactions()[self.statics.names[restraint]]

    def curve(self, kind: CurveKind, segment: int) -> Curve:
        with self.quietly():
            if kind == "slope" or kind == "deflection":
                return self.shape_curve(kind, segment) * (self.sign / self.EI)
            moment = self.moment(segment)
            return moment if kind == "moment" else moment.derivative()

    def moment(self, segment: int) -> Polynomial:
        return self.statics.held(segment, self.reactions()) + self.layout.segments[segment].load_moment

    @narrated
    def reactions(self) -> Form:
        forms = self.equilibrium()
        values = self.redundant_values() if self.statics.redundants else {}
        found = {name: resolve(form, values) for name, form in forms.items()}
        if values:
            kept = [self.statics.names[restraint] for _, restraint in self.statics.kept]
            self.say("Equilibrium now gives the other reactions.", self.listed({name: found[name] for name in kept}))
        return found

    @narrated
    def equilibrium(self) -> dict[str, Form]:
        layout, statics = self.layout, self.statics
        self.draw_free_body()
        pivot = statics.kept[0][0]
        lines = [
            r"\textstyle\sum F = 0:\quad " + force_sum(statics, self.printer),
            rf"\textstyle\sum M_{{{self.letters[pivot]}}} = 0:\quad "
            + moment_sum(statics, self.printer, pivot, len(layout.nodes)),
        ]
        lines += [
            rf"\textstyle\sum M_{{{self.letters[h]}}}^{{\mathrm{{left}}}} = 0:\quad "
            + moment_sum(statics, self.printer, h, h)
            for h in layout.hinges
        ]
        text = "Write the equations of equilibrium, with upward forces and counter-clockwise moments positive."
        if any(isinstance(load, DistributedLoad) for load in layout.beam.loads):
            text += " For this purpose a distributed load acts as its resultant, at its centroid."
        self.say(text + (" A hinge carries no moment." if layout.hinges else ""), *lines)
        if not statics.redundants:
            self.say("Solve for the reactions.", self.listed({n: resolve(f, {}) for n, f in statics.reactions.items()}))
            return statics.reactions
        self.say(
            f"The beam is statically indeterminate to degree {len(statics.redundants)}. Take"
            f" {in_words([f'${name}$' for name in statics.redundants])} as redundant, and express the other reactions"
            f" in terms of {'it' if len(statics.redundants) == 1 else 'them'}.",
            *(f"{n} = {self.form(f)}" for n, f in statics.reactions.items() if n not in statics.redundants),
        )
        return statics.reactions

    @narrated
    def draw_free_body(self) -> None:
        system = self.printer.system
        units = f" Forces are in {system.force} and lengths in {system.length}." if system else ""
        self.say(
            f"Draw the free-body diagram, with each reaction in its positive direction.{units}",
            sketch=partial(free_body_diagram, Captions(self.layout, self.printer, exact=False)),
        )

    @narrated
    def state_rigidity(self) -> None:
        if self.layout.lacks_rigidity:
            return
        value = self.printer.measure(self.EI, RIGIDITY)
        if self.ei != "EI":
            ratios = [
                rf"{self.span(index)}:\quad EI = {times(self.printer.curve(n), self.ei)}"
                for index, n in enumerate(self.stiffness)
            ]
            self.say(f"The rigidity changes along the beam. Measure it against ${equation(self.ei, value)}$.", *ratios)
        elif value.replace(" ", "") != "EI":
            self.say(f"The flexural rigidity is $EI = {value}$.")

    def state_changing_rigidity(self) -> None:
        """One EI can wait until the last line; several are needed from the start."""
        if self.ei != "EI":
            self.state_rigidity()

    @narrated
    def tell_curve(self, kind: CurveKind, segment: int) -> Curve:
        """A curve in the convention in force; slope and deflection still times EI."""
        if kind == "slope" or kind == "deflection":
            return self.shape_curve(kind, segment)
        moment = self.moment(segment)
        curve = moment if kind == "moment" else moment.derivative()
        self.say(
            f"For ${self.span(segment)}$, {self.moment_source(kind)}",
            f"{self.symbol(kind)} = {self.printer.curve(curve)}",
        )
        return curve

    def moment_source(self, kind: CurveKind) -> str:
        return f"the {'moments of the ' * (kind == 'moment')}forces to the left of a cut give"

    @narrated
    def tell_value(self, kind: CurveKind, station: Station) -> Scalar:
        name, printer = self.at_place(kind, station.x), self.printer
        if kind == "slope" or kind == "deflection":
            scaled = self.shape(kind, station)
            self.state_rigidity()
            value = scaled / self.EI
            ratio = "" if printer.symbolic else rf"\frac{{{printer.value(scaled)}}}{{{printer.value(self.EI)}}} = "
            self.say(f"Divide by ${self.ei}$.", f"{name} = {ratio}{printer.measure(value, CURVE_DIMENSIONS[kind])}")
            return value
        return self.tell_point(kind, station)

    def tell_point(self, kind: CurveKind, station: Station) -> Scalar:
        """A value read off its curve."""
        name, printer = self.at_place(kind, station.x), self.printer
        curve = self.tell_curve(kind, station.segment)
        value = curve(station.x)
        working = self.substituted(curve, station.x)
        result = printer.measure(value, CURVE_DIMENSIONS[kind])
        # The equation may have been told for an earlier part, with another since.
        which = f" in the equation for ${self.span(station.segment)}$" * (len(self.layout.segments) > 1)
        self.say(
            f"Put $x = {printer.value(station.x)}${which}.", f"{name} = {working + ' = ' if working else ''}{result}"
        )
        return value

    def tell_deviation(self, point: Station, tangent: Station) -> Scalar:
        far, near = self.tell_value("deflection", point), self.tell_value("deflection", tangent)
        value = (far - near - self.tell_value("slope", tangent) * (point.x - tangent.x)) * self.sign
        rise = f"{self.at_place('deflection', point.x)} - {self.at_place('deflection', tangent.x)}"
        rise += f" - {self.at_place('slope', tangent.x)}{wrapped(self.printer.value(point.x - tangent.x))}"
        self.say(
            "The deviation is the height of the curve above the tangent.",
            f"t = {rise if self.sign > 0 else f'-[{rise}]'} = {self.printer.measure(value, LENGTH)}",
        )
        return value

    def substituted(self, curve: Curve, x: Scalar) -> str:
        """A polynomial with a number in place of x, where that is worth showing."""
        if isinstance(curve, Polynomial) and curve.degree > 0 and x and not self.printer.symbolic:
            return self.printer.curve(curve, wrapped(self.printer.value(x)))
        return ""

    @narrated
    def state_yielding(self, node: int, restraint: Restraint) -> None:
        self.state_rigidity()
        letter, data = self.letters[node], []
        if restraint.flexibility:
            stiffness = self.printer.measure(ONE / restraint.flexibility, MOMENT if restraint.is_moment else INTENSITY)
            data.append(f"has stiffness ${equation(stiffness_symbol(restraint), stiffness)}$")
        if restraint.settlement:
            data.append(rf"settles by $\Delta_{{{letter}}} = {self.printer.measure(restraint.settlement, LENGTH)}$")
        self.say(f"The support at ${letter}$ {in_words(data)}.")

    def movement(self, restraint: Restraint, reaction: Form) -> Form:
        """EI times the slope or deflection that a support allows under its reaction."""
        scale = -self.sign * self.EI
        return combine(({KNOWN: restraint.settlement}, scale), (reaction, restraint.flexibility * scale))

    def support_movement(self, restraint: Restraint) -> Form:
        """`movement` under the reaction that equilibrium gives."""
        return self.movement(restraint, self.statics.reactions[self.statics.names[restraint]])

    def condition(self, node: int, restraint: Restraint) -> str:
        """What a support asks of the elastic curve, in symbols."""
        support, letter = restraint.support, self.letters[node]
        terms = [rf"\Delta_{{{letter}}}"] if restraint.settlement else []
        if restraint.flexibility:
            terms.append(f"{self.statics.names[restraint]}/{stiffness_symbol(restraint)}")
        if terms:
            self.state_yielding(node, restraint)
        allowed = joined(("-" if self.sign > 0 else "") + term for term in terms)
        return f"{self.at_place(shape_kind(restraint), support.at)} = {allowed}"

    def solve_conditions(
        self, text: str, conditions: Sequence[tuple[str, Form, Form]], unknowns: Sequence[str]
    ) -> Form:
        """Lists conditions, each as its name and its two sides, and solves them."""
        self.say(text, *(rf"{name}:\quad {self.form(left)} = {self.form(right)}" for name, left, right in conditions))
        values = solve((difference(left, right) for _, left, right in conditions), unknowns)
        self.say("Solve these." if len(unknowns) > 1 else "Solve this.", self.listed(values))
        return values

    def kink(self, node: int) -> str:
        """The unknown step in slope at a hinge."""
        return rf"{self.ei}\,\Delta\theta_{{{self.letters[node]}}}"

    def form(self, form: Form) -> str:
        return form_latex(form, self.printer)

    def listed(self, values: Form) -> str:
        dimensions = {name: MOMENT if r.is_moment else FORCE for r, name in self.statics.names.items()}
        return r",\allowbreak\quad ".join(
            (
                f"{{{name} = {text}}}"
                if len(text := self.printer.measure(value, dimensions.get(name))) < 60
                else f"{name} = {text}"
            )
            for name, value in values.items()
        )

    def symbol(self, kind: CurveKind) -> str:
        return curve_symbol(kind, self.setting.convention)

    def at_place(self, kind: CurveKind, x: Scalar) -> str:
        """Such as v_C, or v(2.5) where no letter marks the place."""
        letter = self.layout.letter_at(x)
        if letter and kind != "moment":
            return f"{self.symbol(kind)}_{{{name_latex(letter)}}}"
        return f"{self.symbol(kind)}({self.printer.value(x)})"

    def place(self, x: Scalar) -> str:
        """A position, in prose."""
        if x == X:
            return "a section at $x$"
        letter = self.layout.letter_at(x)
        return f"${name_latex(letter)}$" if letter else f"$x = {self.printer.measure(x, LENGTH)}$"

    def span(self, segment: int, end: Scalar | None = None) -> str:
        start, last = self.layout.nodes[segment : segment + 2]
        return rf"{self.printer.value(start)} \le x \le {self.printer.value(last if end is None else end)}"

    def station_at(self, node: int) -> Station:
        return Station(self.layout.nodes[node], max(node - 1, 0))

    def result(self, kind: ShapeKind, station: Station, terms: Iterable[str], value: Scalar) -> str:
        """The line that adds up EI times a slope or deflection."""
        start = rf"{self.ei}\,{self.at_place(kind, station.x)}"
        if station.x == X:
            return f"{start} = {self.printer.curve(curve_of(value))}"
        summed = joined(terms)
        middle = "" if summed == self.printer.value(value) else f"{summed} = "
        return f"{start} = {middle}{self.printer.measure(value, TIMES_EI[kind])}"


def shape_kind(restraint: Restraint) -> ShapeKind:
    return "slope" if restraint.is_moment else "deflection"


def stiffness_symbol(restraint: Restraint) -> str:
    return r"k_{\theta}" if restraint.is_moment else "k"
