"""The Rayleigh-Ritz estimate: the combination of trial functions with the least potential energy."""

from collections.abc import Mapping

from hwgen.beam.layout import Layout, Station
from hwgen.beam.quantities import CURVE_DIMENSIONS
from hwgen.beam.response import CurveKind
from hwgen.equations.line import line
from hwgen.equations.linear import value_of
from hwgen.equations.tree import Expr, Symbol, add, put, whole
from hwgen.errors import InputError
from hwgen.exact.curves import Curve, curve_of, plus
from hwgen.exact.formula import Scalar, total
from hwgen.exact.integrals import definite_integral
from hwgen.exact.lazy import lazy
from hwgen.exact.linear import solve_homogeneous, vanishes
from hwgen.exact.polynomial import NOTHING
from hwgen.exact.text import exact_text
from hwgen.methods.conditions import Condition, solve_conditions
from hwgen.methods.desk import once
from hwgen.methods.method import Equation, Method
from hwgen.methods.names import NOUNS
from hwgen.methods.potential import Potential
from hwgen.notation.units import LENGTH, MOMENT

_ORDERS: dict[CurveKind, int] = {"deflection": 0, "slope": 1, "moment": 2, "shear": 3}


class RayleighRitz(Method):
    """Its slopes and deflections are not carried times EI, since the amplitudes already hold it."""

    name, title = "rayleigh-ritz", "Rayleigh-Ritz estimate"
    is_estimate = True

    @classmethod
    def obstacle(cls, layout: Layout) -> str | None:
        settles = any(restraint.settlement for _, restraint in layout.restraints)
        return "an internal hinge" if layout.hinges else "a support that settles" if settles else None

    def solve_redundants(self) -> Mapping[str, Expr]:
        raise InputError(
            "an estimated curve gives no reliable reactions on an indeterminate beam; ask for a deflection, "
            "slope or moment, or use double-integration"
        )

    @lazy
    def _trials(self) -> list[Curve]:
        if not self.desk.setting.trials:
            raise InputError('rayleigh-ritz needs trial functions; add trial = ["sin(pi*x/L)"] at the top of the file')
        trials = [curve_of(trial.value) for trial in self.desk.setting.trials]
        for number, trial in enumerate(trials, 1):
            for restraint in (r for _, r in self.layout.restraints if not r.flexibility):
                if not vanishes((trial.derivative() if restraint.is_moment else trial)(restraint.support.at)):
                    raise InputError(
                        f"trial function {number}, {exact_text(trial.expression)}, breaks a geometric condition: its"
                        f" {'slope' if restraint.is_moment else 'value'} must be zero at support"
                        f" {restraint.support.name}; choose another"
                    )
        return trials

    @lazy
    def _potential(self) -> Potential:
        return Potential(self, len(self._trials))

    @once
    def _amplitudes(self) -> dict[str, Expr]:
        potential = self._potential
        stiffness, work = potential.tell()
        if solve_homogeneous([[*row, -w] for row, w in zip(stiffness, work, strict=True)], len(work)) is None:
            raise InputError("the trial functions are not independent, or one does not bend; remove or change one")
        conditions = []
        for name, row, own in zip(potential.names, stiffness, work, strict=True):
            terms = [
                (self.pen.value(k / 2 if other == name else k), other)
                for k, other in zip(row, potential.names, strict=True)
            ]
            left = add(
                *((whole(2) * k if other == name else k) * Symbol(other) for k, other in terms), self.pen.value(-own)
            )
            conditions.append(Condition(rf"\frac{{\partial\Pi}}{{\partial {name}}} = 0", left))
        dimensions = [trial.dimension and LENGTH.times(trial.dimension, -1) for trial in self.desk.setting.trials]
        text = r"The best estimate makes $\Pi$ least."
        return solve_conditions(self.desk, text, conditions, dict(zip(potential.names, dimensions, strict=True)))

    def _derivatives(self, kind: CurveKind, segment: int) -> list[Curve]:
        """Of each trial function, in the convention in force. A moment or a shear has its EI."""
        curves = self._trials
        for order in range(1, _ORDERS[kind] + 1):
            curves = [curve.derivative() for curve in curves]
            if order == 2:
                curves = [
                    curve_of(c.expression * self.layout.segments[segment].EI.expression * self.sign) for c in curves
                ]
        return curves

    def _estimated(self, kind: CurveKind, segment: int) -> Curve:
        result: Curve = NOTHING
        amplitudes = self._amplitudes()
        for curve, name in zip(self._derivatives(kind, segment), self._potential.names, strict=True):
            result = plus(result, curve * self.pen.in_full(value_of(amplitudes[name])))
        return result

    @once
    def curve(self, kind: CurveKind, segment: int) -> Curve:
        return self._estimated(kind, segment) * (self.sign if kind in ("slope", "deflection") else 1)

    def _formula(self, kind: CurveKind, segment: int) -> tuple[list[Expr], Expr]:
        """What the quantity is in terms of the curve, and then in terms of the amplitudes."""
        order, v = _ORDERS[kind], self.names.v
        if order < 2:
            return [Symbol(v + "'")] * order, self._potential.shape(order)
        if self.layout.segments[segment].EI.degree:
            curves = dict(zip(self._potential.names, self._derivatives(kind, segment), strict=True))
            return [], self.pen.curves(curves)
        name = self._potential.rigidity_name(segment)
        return [(name * Symbol(v + "'" * order)).signed(self.sign)], (name * self._potential.shape(order)).signed(
            self.sign
        )

    @once
    def shape_equation(self, kind: CurveKind, segment: int) -> Equation:
        curve, (meaning, formula) = self._estimated(kind, segment), self._formula(kind, segment)
        written = self.pen.curve(curve)
        self.desk.say(f"The estimated {NOUNS[kind]} is", line(self.names.symbol(kind), *meaning, formula, written))
        return Equation(written, curve)

    def internal_equation(self, kind: CurveKind, segment: int) -> Equation:
        return self.shape_equation(kind, segment)

    def internal(self, kind: CurveKind, station: Station, name: str) -> Scalar:
        value, (meaning, formula) = (
            self._estimated(kind, station.segment)(station.x),
            self._formula(kind, station.segment),
        )
        numbers = put(formula, {**self._amplitudes(), **self._potential.numbers, "x": self.names.position(station.x)})
        how = {"slope": "Differentiate the curve, and put", "deflection": "Put"}.get(
            kind, "This comes from the estimated curve, not from statics. Put"
        )
        if kind != "deflection" and self.desk.is_new((kind, station.segment)):
            lines = [line(self.names.symbol(kind), *meaning, formula)]
        else:
            lines = []
        result = self.pen.measure(value, CURVE_DIMENSIONS[kind])
        self.desk.say(
            f"{how} in the amplitudes and $x = {self.names.value_or_name(station.x)}$.".replace(
                "amplitudes", "amplitude" if len(self._trials) == 1 else "amplitudes"
            ),
            *lines,
            line(name, numbers, result),
        )
        return value

    def shape(self, kind: CurveKind, station: Station) -> Scalar:
        return self.internal(kind, station, self.shape_name(kind, station))

    def strain_energy(self) -> Scalar:
        curvature, length = self._estimated("slope", 0).derivative().expression, self.layout.beam.length
        return (
            total(
                definite_integral(curvature**2 * s.EI.expression, s.start, s.end, length) for s in self.layout.segments
            )
            / 2
        )

    def tell_strain_energy(self) -> Scalar:
        amplitudes = self._amplitudes()
        numbers = put(self._potential.bending, amplitudes)
        value = self.strain_energy()
        self.desk.say(
            "Put the amplitudes into the energy of bending.", line("U", numbers, self.pen.measure(value, MOMENT))
        )
        return value
