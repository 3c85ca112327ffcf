"""The Rayleigh-Ritz estimate: the combination of trial functions with the least potential energy."""

from collections.abc import Mapping

from hwgen.beam.layout import Layout, Station
from hwgen.beam.quantities import CURVE_DIMENSIONS
from hwgen.beam.response import CurveKind
from hwgen.equations.line import line
from hwgen.equations.linear import value_of
from hwgen.equations.pen import are_simple
from hwgen.equations.tree import Expr, Symbol, add, grouped, put, whole
from hwgen.errors import InputError
from hwgen.exact.curves import Curve, curve_of, plus
from hwgen.exact.formula import ONE, Scalar, total
from hwgen.exact.integrals import definite_integral
from hwgen.exact.lazy import lazy
from hwgen.exact.linear import solve_homogeneous, vanishes
from hwgen.exact.polynomial import NOTHING
from hwgen.exact.text import exact_text
from hwgen.figures.description import in_words
from hwgen.methods.conditions import Condition, solve_conditions
from hwgen.methods.desk import once
from hwgen.methods.method import Equation, Method
from hwgen.methods.names import NOUNS
from hwgen.methods.potential import Potential
from hwgen.methods.rigidity import TIMES_EI
from hwgen.notation.units import LENGTH, MOMENT, RIGIDITY

_ORDERS: dict[CurveKind, int] = {"deflection": 0, "slope": 1, "moment": 2, "shear": 3}
_HOW = {"slope": "Differentiate the curve, and put", "deflection": "Put"}
_NOT_STATICS = "This comes from the estimated curve, not from statics. Put"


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
        """Times EI, where the potential keeps that as a factor."""
        potential = self._potential
        unknown = {name: self.rigidity.times(name) if potential.factors else name for name in potential.names}
        stiffness, work = potential.tell()
        amplitudes = solve_homogeneous([[*row, -w] for row, w in zip(stiffness, work, strict=True)], len(work))
        if amplitudes is None:
            raise InputError("the trial functions are not independent, or one does not bend; remove or change one")
        if not self.pen.symbolic and are_simple(work):
            self.pen.keep_fractions(amplitudes)
        conditions = []
        for name, row, own in zip(potential.names, stiffness, work, strict=True):
            terms = [
                (self.pen.value(k / 2 if other == name else k), other)
                for k, other in zip(row, potential.names, strict=True)
            ]
            left = add(
                *((whole(2) * k if other == name else k) * Symbol(unknown[other]) for k, other in terms),
                self.pen.value(-own),
            )
            conditions.append(Condition(rf"\frac{{\partial\Pi}}{{\partial {name}}} = 0", left))
        dimensions = [trial.dimension and LENGTH.times(trial.dimension, -1) for trial in self.desk.setting.trials]
        text = r"The best estimate makes $\Pi$ least."
        if potential.factors:
            dimensions = [each and RIGIDITY.times(each, 1) for each in dimensions]
        solved = solve_conditions(self.desk, text, conditions, dict(zip(unknown.values(), dimensions, strict=True)))
        return {name: solved[unknown[name]] for name in potential.names}

    @property
    def _scale(self) -> Scalar:
        return self.rigidity.value if self._potential.factors else ONE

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
            result = plus(result, curve * self.pen.in_full(value_of(amplitudes[name]) / self._scale))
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
        value, potential = self._estimated(kind, station.segment)(station.x), self._potential
        meaning, formula = self._formula(kind, station.segment)
        values = {**self._amplitudes(), **potential.numbers, "x": self.names.position(station.x)}
        is_new = kind != "deflection" and self.desk.is_new((kind, station.segment))
        lines = [line(self.names.symbol(kind), *meaning, formula)] if is_new else []
        result, place = self.pen.measure(value, CURVE_DIMENSIONS[kind]), self.names.value_or_name(station.x)
        text = f"{_HOW.get(kind, _NOT_STATICS)} in the amplitude{'s' * (len(self._trials) > 1)} and $x = {place}$."
        if not potential.factors or (
            kind not in TIMES_EI and not meaning
        ):  # A taper's formula holds its EI as a number.
            numbers = put(formula, values) / self.rigidity.written if potential.factors else put(formula, values)
            self.desk.say(text, *lines, line(name, numbers, result))
            return value
        scaled = {each: self.rigidity.times(each) for each in potential.names}
        formula = put(formula, {self.rigidity.name: whole(1)})
        general = put(formula, {each: grouped(Symbol(own)) for each, own in scaled.items()})
        found = f"{in_words([f'${own}$' for own in scaled.values()])} as found, and $x = {place}$."
        if kind not in TIMES_EI:
            lines = [line(self.names.symbol(kind), *meaning, general), line(name, put(formula, values), result)]
            self.desk.say(f"{_NOT_STATICS} in {found}", *lines[not is_new :])
            return value
        how = "Differentiate the curve, and multiply" if kind == "slope" else "Multiply the curve"
        lines = [line(self.rigidity.times(self.names.symbol(kind)), general)]
        lines.append(
            line(self.rigidity.times(name), put(formula, values), self.pen.measure(value * self._scale, TIMES_EI[kind]))
        )
        self.desk.say(f"{how} by ${self.rigidity.name}$. Put in {found}", *lines)
        divided = line(name, self.pen.decimal(value * self._scale) / self.rigidity.written, result)
        self.desk.say(f"Divide by ${self.rigidity.name}$.", divided, topic="divide")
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
        numbers = put(self._potential.bending, {**amplitudes, self.rigidity.name: whole(1)})
        numbers = numbers / self.rigidity.written if self._potential.factors else numbers
        value = self.strain_energy()
        self.desk.say(
            "Put the amplitudes into the energy of bending.", line("U", numbers, self.pen.measure(value, MOMENT))
        )
        return value
