"""The fourth-order equation: from the load to the elastic curve, with the reactions found last."""

from hwgen.beam.model import Restraint
from hwgen.beam.response import CurveKind
from hwgen.exact.curves import Curve
from hwgen.exact.formula import Scalar
from hwgen.exact.polynomial import IDENTITY, UNIT, Polynomial
from hwgen.methods.forms import KNOWN, CurveForm, Form, at, combine, curve_form_latex, resolve, resolve_curve
from hwgen.methods.integration import IntegrationMethod, constant
from hwgen.methods.method import ShapeKind, shape_kind
from hwgen.methods.narration import narrated
from hwgen.notation.latex import joined

Condition = tuple[str, Form, Form]


class FourthOrder(IntegrationMethod):
    name, title = "fourth-order", "Fourth-order equation"

    def redundant_values(self) -> Form:
        return {name: self.reactions()[name] for name in self.statics.redundants}

    def solved_curve(self, kind: ShapeKind, segment: int) -> Curve:
        values = self._constants()
        return resolve_curve(self._integrals(segment)[kind], values)

    def moment(self, segment: int) -> Polynomial:
        values = self._constants()
        moment = resolve_curve(self._integrals(segment)["moment"], values)
        assert isinstance(moment, Polynomial)
        return moment

    def moment_source(self, kind: CurveKind) -> str:
        return "the constants give"

    @narrated
    def reactions(self) -> Form:
        values = self._constants()
        found = {
            self.statics.names[restraint]: resolve(self._reaction(node, restraint.is_moment), values)
            for node, restraint in self.layout.restraints
        }
        self.say(
            "A reaction is the part of the jump in shear or moment at its support that no load explains: "
            "$R = V^{+} - V^{-} + P$, and $M^{-} - M^{+} - M_0$ for a moment.",
            self.listed(found),
        )
        return found

    @narrated
    def _introduce(self) -> None:
        self.draw_free_body()
        self.state_changing_rigidity()
        q = self.layout.beam.load_symbol
        v, load = self.v, q if self.sign < 0 else f"-{q}"
        self.say(
            f"Integrate the load ${q}$ (positive downward) four times in each segment.",
            rf"(EI\,{v}'')'' = {load},\quad V = {self.minus}(EI\,{v}'')',\quad M = {self.minus}EI\,{v}''",
        )

    @narrated
    def _integrals(self, segment: int) -> dict[CurveKind, CurveForm]:
        self._introduce()
        q, first = self.layout.segments[segment].q, 4 * segment + 1
        shear = {KNOWN: -q.integral(), constant(first): UNIT}
        moment = {KNOWN: shear[KNOWN].integral(), constant(first): IDENTITY, constant(first + 1): UNIT}
        slope, deflection = self.integrate_twice(
            {name: m * self.sign for name, m in moment.items()}, segment, first + 2
        )
        self.say(
            f"Segment ${self.letters[segment]}{self.letters[segment + 1]}$, ${self.span(segment)}$, where"
            f" ${self.layout.beam.load_symbol} ="
            f" {self.printer.curve(q)}$:",
            f"V = {curve_form_latex(shear, self.printer)}",
            f"M = {curve_form_latex(moment, self.printer)}",
            rf"{self.ei}\,\theta = {curve_form_latex(slope, self.printer)}",
            rf"{self.ei}\,{self.v} = {curve_form_latex(deflection, self.printer)}",
        )
        return {"shear": shear, "moment": moment, "slope": slope, "deflection": deflection}

    def _sides(self, kind: CurveKind, node: int) -> dict[str, Form]:
        """The value on each side of a node on which there is beam."""
        segments = {"-": node - 1, "+": node}
        x, count = self.layout.nodes[node], len(self.layout.segments)
        return {side: at(self._integrals(index)[kind], x) for side, index in segments.items() if 0 <= index < count}

    def _reaction(self, node: int, is_moment: bool) -> Form:
        sides = self._sides("moment" if is_moment else "shear", node)
        applied = (self.layout.couples if is_moment else self.layout.forces)[node]
        sign = -1 if is_moment else 1
        return combine((sides.get("+", {}), sign), (sides.get("-", {}), -sign), ({KNOWN: applied}, sign))

    @narrated
    def _constants(self) -> Form:
        count = len(self.layout.segments)
        for segment in range(count):
            self._integrals(segment)
        conditions = [
            each
            for node in range(count + 1)
            for is_moment in (False, True)
            for each in self._conditions(node, is_moment)
        ]
        text = "There are four conditions for each segment: two at each end of the beam" + (
            ", and four where segments meet." if count > 1 else "."
        )
        return self.solve_conditions(text, conditions, [constant(n + 1) for n in range(4 * count)])

    def _conditions(self, node: int, is_moment: bool) -> list[Condition]:
        """At one node, either on deflection and shear or on slope and moment."""
        x = self.layout.nodes[node]
        restraint = next((r for n, r in self.layout.restraints if n == node and r.is_moment == is_moment), None)
        kind: ShapeKind = "slope" if is_moment else "deflection"
        shape, name = self._sides(kind, node), self.at_place(kind, x)
        if is_moment and node in self.layout.hinges:
            return [
                (f"M^{{{side}}}({self.printer.value(x)}) = 0", form, {})
                for side, form in self._sides("moment", node).items()
            ]
        continuity: list[Condition] = (
            [(f"{name}^{{-}} = {name}^{{+}}", shape["-"], shape["+"])] if len(shape) == 2 else []
        )
        if restraint is None:
            return [*continuity, self._jump(node, is_moment, x)]
        return [self._held(node, restraint), *continuity]

    def _held(self, node: int, restraint: Restraint) -> Condition:
        found = next(iter(self._sides(shape_kind(restraint), node).values()))
        return (
            self.condition(node, restraint),
            found,
            self.movement(restraint, self._reaction(node, restraint.is_moment)),
        )

    def _jump(self, node: int, is_moment: bool, x: Scalar) -> Condition:
        symbol, sides = "M" if is_moment else "V", self._sides("moment" if is_moment else "shear", node)
        drop, place = ((self.layout.couples if is_moment else self.layout.forces)[node], f"({self.printer.value(x)})")
        if len(sides) == 1:
            value = drop if "-" in sides else -drop
            return (f"{symbol}{place} = {self.printer.value(value)}", next(iter(sides.values())), {KNOWN: value})
        name = f"{symbol}^{{+}}{place} = " + joined([f"{symbol}^{{-}}{place}", self.printer.value(-drop)])
        return name, sides["+"], combine((sides["-"], 1), ({KNOWN: drop}, -1))
