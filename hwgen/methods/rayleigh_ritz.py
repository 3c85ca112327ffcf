"""The Rayleigh-Ritz estimate: the combination of trial functions with the least potential energy."""

from collections.abc import Sequence

from hwgen.beam.layout import Layout, Station
from hwgen.beam.model import Couple, DistributedLoad
from hwgen.beam.response import CurveKind
from hwgen.errors import InputError
from hwgen.exact.curves import Curve, curve_of, plus
from hwgen.exact.formula import ZERO, Scalar, total
from hwgen.exact.integrals import definite_integral
from hwgen.exact.linear import solve_homogeneous, vanishes
from hwgen.exact.polynomial import NOTHING
from hwgen.exact.text import exact_text
from hwgen.methods.forms import Form
from hwgen.methods.method import Method, ShapeKind
from hwgen.methods.narration import narrated
from hwgen.notation.latex import formula_latex, joined, times


class RayleighRitz(Method):
    name, title = "rayleigh-ritz", "Rayleigh-Ritz estimate"
    is_estimate = True

    @classmethod
    def obstacle(cls, layout: Layout) -> str | None:
        settles = any(restraint.settlement for _, restraint in layout.restraints)
        return "an internal hinge" if layout.hinges else "a support that settles" if settles else None

    def redundant_values(self) -> Form:
        raise InputError(
            "an estimated curve gives no reliable reactions on an indeterminate beam; ask for a deflection, "
            "slope or moment, or use double-integration"
        )

    def _integral(self, integrand: Scalar, start: Scalar, end: Scalar) -> Scalar:
        return definite_integral(integrand, start, end, self.layout.beam.length)

    @narrated
    def _trials(self) -> list[Curve]:
        if not self.setting.trials:
            raise InputError('rayleigh-ritz needs trial functions; add trial = ["sin(pi*x/L)"] at the top of the file')
        trials = [curve_of(trial) for trial in self.setting.trials]
        rigid = [(node, restraint) for node, restraint in self.layout.restraints if not restraint.flexibility]
        for number, trial in enumerate(trials, 1):
            for _, restraint in rigid:
                if not vanishes((trial.derivative() if restraint.is_moment else trial)(restraint.support.at)):
                    raise InputError(
                        f"trial function {number}, {exact_text(trial.expression)}, breaks a geometric condition: its"
                        f" {'slope' if restraint.is_moment else 'value'} must be zero at support"
                        f" {restraint.support.name}; choose another"
                    )
        self.draw_free_body()
        self.say(
            "Assume a shape for the elastic curve. Each trial function meets the geometric conditions.",
            f"{self.v} = "
            + joined(times(f"c_{{{n}}}", formula_latex(trial.expression)) for n, trial in enumerate(trials, 1)),
            r",\quad ".join(self.condition(*item) for item in rigid) or r"\text{no support is rigid}",
        )
        return trials

    def _stiffness(self, first: Curve, second: Curve) -> Scalar:
        product = first.derivative().derivative().expression * second.derivative().derivative().expression
        energy = total(self._integral(product * s.EI.expression, s.start, s.end) for s in self.layout.segments)
        for _, restraint in self.layout.restraints:
            if restraint.flexibility:
                one, other = (
                    (c.derivative() if restraint.is_moment else c)(restraint.support.at) for c in (first, second)
                )
                energy += one * other / restraint.flexibility
        return energy

    def _work(self, trial: Curve) -> Scalar:
        """Of the loads, if the beam takes this shape."""
        work: Scalar = ZERO
        for load in self.layout.beam.loads:
            if isinstance(load, DistributedLoad):
                work -= self._integral(load.intensity.expression * trial.expression, load.start, load.end)
            else:
                work += load.value * (trial.derivative()(load.at) if isinstance(load, Couple) else -trial(load.at))
        return work * self.sign

    @narrated
    def _estimate(self) -> Curve:
        trials = self._trials()
        self.state_rigidity()
        names = [f"c_{{{n}}}" for n in range(1, len(trials) + 1)]
        stiffness = [[self._stiffness(one, other) for other in trials] for one in trials]
        work = [self._work(trial) for trial in trials]
        self._tell_potential(names, stiffness, work)
        amplitudes = solve_homogeneous([[*row, -w] for row, w in zip(stiffness, work, strict=True)], len(trials))
        if amplitudes is None:
            raise InputError("the trial functions are not independent, or one does not bend; remove or change one")
        self.say(
            "The best estimate makes the potential least.",
            *(
                rf"\partial\Pi/\partial {name} = 0:\quad {self.form(dict(zip(names, row, strict=True)))} ="
                rf" {self.printer.value(w)}"
                for name, row, w in zip(names, stiffness, work, strict=True)
            ),
            self.listed(dict(zip(names, amplitudes, strict=True))),
        )
        estimate: Curve = NOTHING
        for trial, amplitude in zip(trials, amplitudes, strict=True):
            estimate = plus(estimate, trial * amplitude)
        return estimate

    def _tell_potential(self, names: list[str], stiffness: Sequence[Sequence[Scalar]], work: Sequence[Scalar]) -> None:
        v, value = self.v, self.printer.value
        springs = rf" + \sum \tfrac{{1}}{{2}}k\,{v}^2" * any(
            restraint.flexibility for _, restraint in self.layout.restraints
        )
        terms = [
            times(value(stiffness[i][j] / (2 if i == j else 1)), f"{names[i]}^2" if i == j else names[i] + names[j])
            for i in range(len(names))
            for j in range(i, len(names))
        ]
        self.say(
            "The total potential is the strain energy less the work $W$ of the loads.",
            rf"\Pi = \tfrac{{1}}{{2}}\int EI\,({v}'')^2\,dx{springs} - W",
            r"\Pi = " + joined([*terms, *(times(value(-w), name) for name, w in zip(names, work, strict=True))]),
        )

    def _estimated(self, kind: CurveKind, segment: int) -> Curve:
        """In the convention in force."""
        curve = self._estimate()
        if kind in ("deflection", "slope"):
            return curve if kind == "deflection" else curve.derivative()
        moment = curve_of(
            curve.derivative().derivative().expression * self.layout.segments[segment].EI.expression * self.sign
        )
        return moment if kind == "moment" else moment.derivative()

    def curve(self, kind: CurveKind, segment: int) -> Curve:
        with self.quietly():
            return self._estimated(kind, segment) * (self.sign if kind in ("slope", "deflection") else 1)

    def shape(self, kind: ShapeKind, station: Station) -> Scalar:
        return self._estimated(kind, station.segment)(station.x) * self.EI

    @narrated
    def tell_curve(self, kind: CurveKind, segment: int) -> Curve:
        curve = self._estimated(kind, segment)
        origin = {
            "deflection": "",
            "slope": f"{self.v}' = ",
            "moment": rf"{self.minus}EI\,{self.v}'' = ",
            "shear": "M' = ",
        }[kind]
        self.say(f"The estimated {kind} is", f"{self.symbol(kind)} = {origin}{self.printer.curve(curve)}")
        return curve

    def tell_value(self, kind: CurveKind, station: Station) -> Scalar:
        return self.tell_point(kind, station)

    def strain_energy(self) -> Scalar:
        curvature = self._estimate().derivative().derivative().expression
        return total(self._integral(curvature**2 * s.EI.expression, s.start, s.end) for s in self.layout.segments) / 2
