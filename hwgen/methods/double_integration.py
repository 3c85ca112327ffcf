"""Double integration: M(x) for each segment, integrated twice."""

from functools import cached_property

from hwgen.beam.model import Restraint, Support
from hwgen.exact.curves import Curve, composed
from hwgen.exact.formula import ONE, Scalar
from hwgen.methods.forms import CurveForm, Form, at, combine, curve_form_latex, resolve_curve
from hwgen.methods.integration import IntegrationMethod, constant
from hwgen.methods.method import ShapeKind, shape_kind
from hwgen.methods.narration import narrated


class DoubleIntegration(IntegrationMethod):
    name, title = "double-integration", "Double integration"

    def redundant_values(self) -> Form:
        return self._constants()

    def solved_curve(self, kind: ShapeKind, segment: int) -> Curve:
        values = self._constants()
        if segment < self._worked_segments:
            return resolve_curve(self._integrals(segment)[kind], values)
        self._mention_mirror()
        mirrored = composed(
            self.solved_curve(kind, len(self.layout.segments) - 1 - segment), self.layout.beam.length, -ONE
        )
        return -mirrored if kind == "slope" else mirrored

    @narrated
    def _mention_mirror(self) -> None:
        length = self.printer.value(self.layout.beam.length)
        self.say(f"The right half mirrors the left: ${self.v}(x) = {self.v}({length} - x)$.")

    @cached_property
    def _symmetric(self) -> bool:
        layout = self.layout
        last, length = len(layout.segments), layout.beam.length

        def behaviour(support: Support | None) -> tuple[object, ...] | None:
            if support is None:
                return None
            return (support.resists_deflection, support.resists_rotation, support.k, support.k_rot, support.settlement)

        middle = layout.supports.get(last // 2) if last % 2 == 0 else None
        return (
            all(
                layout.nodes[node] + layout.nodes[last - node] == length
                and layout.forces[node] == layout.forces[last - node]
                and layout.couples[node] == -layout.couples[last - node]
                and behaviour(layout.supports.get(node)) == behaviour(layout.supports.get(last - node))
                for node in range(last + 1)
            )
            and all(last - node in layout.hinges and 2 * node != last for node in layout.hinges)
            and not (middle and middle.resists_rotation)
            and all(
                left.q == right.q.composed(length, -ONE) and right.EI.composed(length, -ONE) == left.EI
                for left, right in zip(layout.segments, reversed(layout.segments), strict=True)
            )
        )

    @property
    def _worked_segments(self) -> int:
        count = len(self.layout.segments)
        return (count + 1) // 2 if self._symmetric else count

    @narrated
    def _introduce(self) -> None:
        self.equilibrium()
        self.state_changing_rigidity()
        self.say(
            "Cut the beam in each segment to find the bending moment, and integrate the equation of the elastic curve"
            " twice."
            + (
                " The beam and its loads are symmetric, so the left half is enough."
                if self._symmetric and len(self.layout.segments) > 1
                else ""
            ),
            rf"EI\,{self.v}'' = {self.minus}M(x)",
        )

    @narrated
    def _integrals(self, segment: int) -> dict[ShapeKind, CurveForm]:
        self._introduce()
        moment = self.statics.moment(segment)
        slope, deflection = self.integrate_twice(
            {name: m * self.sign for name, m in moment.items()}, segment, 2 * segment + 1
        )
        self.say(
            f"Segment ${self.letters[segment]}{self.letters[segment + 1]}$, ${self.span(segment)}$:",
            f"M = {curve_form_latex(moment, self.printer)}",
            rf"{self.ei}\,\theta = {curve_form_latex(slope, self.printer)}",
            rf"{self.ei}\,{self.v} = {curve_form_latex(deflection, self.printer)}",
        )
        return {"slope": slope, "deflection": deflection}

    @narrated
    def _constants(self) -> Form:
        layout, statics, count = self.layout, self.statics, self._worked_segments
        curves = [self._integrals(segment) for segment in range(count)]
        conditions = []
        for node, restraint in layout.restraints:
            if not self._symmetric or 2 * node <= len(layout.segments):
                found = at(curves[min(node, count - 1)][shape_kind(restraint)], layout.nodes[node])
                allowed = self.support_movement(restraint)
                conditions.append((self.condition(node, restraint), found, allowed))
        for node in range(1, count):
            kinds: tuple[ShapeKind, ...] = ("deflection",) if node in layout.hinges else ("slope", "deflection")
            for kind in kinds:
                name = self.at_place(kind, layout.nodes[node])
                left, right = (at(curves[side][kind], layout.nodes[node]) for side in (node - 1, node))
                conditions.append((f"{name}^{{-}} = {name}^{{+}}", left, right))
        text = "Apply the boundary conditions" + (", and continuity where segments meet." if count > 1 else ".")
        if self._symmetric:
            text += " By symmetry the tangent is level at the middle."
            conditions += self._symmetry(curves[-1]["slope"], layout.beam.length / 2)
        unknowns = [*statics.redundants, *(constant(n + 1) for n in range(2 * count))]
        return self.solve_conditions(text, conditions, unknowns)

    def _symmetry(self, slope: CurveForm, middle: Scalar) -> list[tuple[str, Form, Form]]:
        statics, last = self.statics, len(self.layout.segments)
        conditions: list[tuple[str, Form, Form]] = [(f"{self.at_place('slope', middle)} = 0", at(slope, middle), {})]
        for node, restraint in self.layout.restraints:
            if 2 * node < last:
                own, other = (
                    statics.names[restraint],
                    statics.names[Restraint(self.layout.supports[last - node], restraint.is_moment)],
                )
                mirrored = combine((statics.reactions[other], -1 if restraint.is_moment else 1))
                if statics.reactions[own] != mirrored:
                    conditions.append((f"{own} = {'-' * restraint.is_moment}{other}", statics.reactions[own], mirrored))
        return conditions
