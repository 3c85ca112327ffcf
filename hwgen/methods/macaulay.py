"""Macaulay's method: one bracket expression for the whole beam."""

from collections.abc import Sequence

from hwgen.beam.layout import Layout
from hwgen.beam.model import DistributedLoad
from hwgen.exact.curves import Curve
from hwgen.exact.polynomial import IDENTITY, NOTHING, UNIT, Polynomial
from hwgen.methods.brackets import Bracket, moment_brackets
from hwgen.methods.forms import CurveForm, Form, at, combine, resolve_curve, unknown
from hwgen.methods.integration import IntegrationMethod, constant
from hwgen.methods.method import ShapeKind, shape_kind
from hwgen.methods.narration import narrated
from hwgen.notation.latex import is_sum, joined, times, wrapped


class Macaulay(IntegrationMethod):
    name, title = "macaulay", "Macaulay's method"

    @classmethod
    def obstacle(cls, layout: Layout) -> str | None:
        return None if layout.is_uniform else "EI that changes along the beam"

    def redundant_values(self) -> Form:
        return self._constants()

    def solved_curve(self, kind: ShapeKind, segment: int) -> Curve:
        values = self._constants()
        return resolve_curve(self._within(kind, segment), values)

    @narrated
    def _expressions(self) -> dict[ShapeKind, list[Bracket]]:
        self.equilibrium()
        layout = self.layout
        moment = [term for term in moment_brackets(self.statics) if term.node < len(layout.segments)]
        text = r"Write one bending moment for the whole beam. A bracket $\langle x - a\rangle^n$ is zero until $x = a$."
        if any(isinstance(load, DistributedLoad) and load.end != layout.beam.length for load in layout.beam.loads):
            text += " A load that stops short is extended to the right end, and cancelled by an opposite load."
        if any(term.power == 0 for term in moment):
            text += " A couple has the power zero."
        self.say(text, f"M = {self._latex(moment)}")
        slope = [term._replace(coefficient=combine((term.coefficient, self.sign))).integrated() for term in moment]
        slope += [Bracket(node, 0, unknown(self.kink(node))) for node in layout.hinges]
        deflection = [term.integrated() for term in slope]
        self.say(
            f"Integrate $EI\\,{self.v}'' = {self.minus}M$ twice, keeping each bracket whole."
            + (" At a hinge the slope takes an unknown step." if layout.hinges else ""),
            rf"EI\,\theta = {self._latex(slope, constant(1))}",
            rf"EI\,{self.v} = {self._latex(deflection, constant(1) + 'x', constant(2))}",
        )
        return {"slope": slope, "deflection": deflection}

    def _latex(self, terms: Sequence[Bracket], *more: str) -> str:
        def bracket(term: Bracket) -> str:
            if not term.node:
                return "" if not term.power else "x" if term.power == 1 else f"x^{{{term.power}}}"
            start = self.printer.value(self.layout.nodes[term.node])
            return rf"\langle x - {wrapped(start) if is_sum(start) else start}\rangle^{{{term.power}}}"

        return joined([*(times(self.form(term.coefficient), bracket(term)) for term in terms), *more])

    def _within(self, kind: ShapeKind, segment: int) -> CurveForm:
        """The expression with the brackets that are alive in a segment multiplied out."""
        curves: dict[str, Polynomial] = (
            {constant(1): UNIT} if kind == "slope" else {constant(1): IDENTITY, constant(2): UNIT}
        )
        for term in self._expressions()[kind]:
            if term.node <= segment:
                curve = term.unit_curve(self.statics)
                for name, coefficient in term.coefficient.items():
                    curves[name] = curves.get(name, NOTHING) + curve * coefficient
        return curves

    @narrated
    def _constants(self) -> Form:
        self._expressions()
        conditions = []
        for node, restraint in self.layout.restraints:
            x, segment = self.station_at(node)
            allowed = self.support_movement(restraint)
            conditions.append(
                (self.condition(node, restraint), at(self._within(shape_kind(restraint), segment), x), allowed)
            )
        unknowns = [*self.statics.redundants, constant(1), constant(2), *map(self.kink, self.layout.hinges)]
        return self.solve_conditions("Apply the conditions at the supports.", conditions, unknowns)
