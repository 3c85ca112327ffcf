"""Castigliano's second theorem: for redundants, and with a real or a dummy load for slopes and deflections."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from flint import fmpq

from hwgen.beam.layout import Station
from hwgen.beam.quantities import CURVE_DIMENSIONS
from hwgen.beam.response import CurveKind
from hwgen.equations.line import Line, line
from hwgen.equations.linear import form_of, value_of
from hwgen.equations.pen import is_short_decimal
from hwgen.equations.tree import Expr, Symbol, add, grouped, has_rounded, multiply, put, termwise, whole
from hwgen.equations.writing import latex
from hwgen.exact.curves import depends_on_x
from hwgen.exact.formula import ONE, ZERO, Scalar, symbols_in, total
from hwgen.exact.lazy import lazy
from hwgen.exact.numeric import approximate
from hwgen.exact.polynomial import Polynomial
from hwgen.figures.description import in_words
from hwgen.methods.conditions import Condition, solve_conditions
from hwgen.methods.desk import once
from hwgen.methods.energy import Energy, Share, around_substitution
from hwgen.methods.equilibrium import Equilibrium
from hwgen.methods.loading import Action, Loading, Place, station_place
from hwgen.methods.method import Method
from hwgen.methods.rigidity import TIMES_EI
from hwgen.methods.sketches import whole_sketch
from hwgen.methods.supports import gives_way, held_kind, support_noun
from hwgen.notation.latex import name_latex
from hwgen.notation.numbers import ANSWER_DIGITS
from hwgen.notation.units import FORCE, MOMENT

_HALF = " By symmetry it is enough to work the left half."
_TWICE = " The two halves store the same energy, so take twice the integral over the left one."


class Variable(NamedTuple):
    """The load that the energy is differentiated by."""

    name: str
    value: Scalar
    """What it is put to afterwards. Zero for a dummy load."""
    direction: int
    """1 if it is upward or counter-clockwise."""


class Derivative(NamedTuple):
    """Of the strain energy."""

    first: Sequence[Line]
    stages: Sequence[Expr]
    settlements: Expr
    """Each settlement times the rate at which its reaction changes."""


def _partial(top: str, bottom: str) -> str:
    return rf"\frac{{\partial {top}}}{{\partial {bottom}}}"


class Castigliano(Method):
    """Where EI steps, each integral is divided by its own EI. Otherwise everything is carried times EI."""

    name, title = "castigliano", "Castigliano's theorem"

    @lazy
    def _is_stepped(self) -> bool:
        return not self.rigidity.is_uniform and not any(segment.EI.degree for segment in self.layout.segments)

    def _scaled(self, name: str) -> str:
        return name if self._is_stepped else self.rigidity.times(name)

    def _state_rigidities(self) -> None:
        if self._is_stepped:
            self.rigidity.state_each()
        else:
            self.rigidity.state_if_changing()

    @once
    def _theorem(self) -> None:
        self._state_rigidities()
        springs = [(name, r) for name, (_, r) in self.statics.held.items() if r.flexibility]
        terms = [self.supports.movement_of(self.supports.stiffness(r), Symbol(name) ** 2) for name, r in springs]
        stored = (
            " and its springs" if len(springs) > 1 else f" and the {support_noun(springs[0][1])}" if springs else ""
        )
        self.desk.say_next(
            rf"The strain energy of the beam{stored} is $U = \int \frac{{M^2}}{{2EI}}\,dx"
            + "".join(rf" + \frac{{1}}{{2}}{latex(term)}" for term in terms)
            + "$. Its derivative with respect to a load is the movement along that load."
        )

    def _yielding(self, is_mirrored: bool) -> dict[str, tuple[str, int]]:
        """The reactions of the supports that give way, each by the name that it has in the loading, with a sign."""
        names = [name for name, (_, restraint) in self.statics.held.items() if gives_way(restraint)]
        return {name: self.statics.mirrors.get(name, (name, 1)) if is_mirrored else (name, 1) for name in names}

    def _reactions(self, energy: Energy, given: Mapping[str, Expr], lead: str) -> dict[str, Expr]:
        yielding = [name for name, _ in self._yielding(energy.halved).values()]
        return Equilibrium(energy.loading, self.statics, given).find([*energy.reactions(), *yielding], lead)

    def _write_moments(self, energy: Energy, found: Mapping[str, Expr], names: Sequence[str]) -> None:
        where = " in each stretch" if len(energy.stretches) > 1 else ""
        text = f"Write $M${where} with {in_words([f'${name}$' for name in names])} in it, and differentiate."
        self.desk.say(text + energy.measuring(), topic="moment")
        for stretch in energy.stretches:
            moment, rates = energy.moment(stretch, found), None
            for name in reversed(names):
                rate = moment.polynomials().get(name)
                written = self._rate(rate, stretch.variable) if rate else whole(0)
                rates = line(_partial("M", name), written, beside=rates)
            self.desk.add(
                line(
                    "M",
                    *energy.as_given(stretch),
                    moment.written(self.pen, stretch.variable),
                    label=energy.label(stretch),
                    beside=rates,
                )
            )

    def _rate(self, rate: Polynomial, variable: Symbol) -> Expr:
        """A lever arm is written as it is in M, with the fixed length first."""
        written = self.pen.curve(rate, variable)
        is_arm = rate.degree == 1 and rate[1] == 1 and self.pen.sign(rate[0]) > 0
        return self.pen.value(rate[0]) + variable if is_arm else written

    def _share_in(self, rate: Polynomial) -> Share | None:
        """A factor such as 5/7, which would turn every coefficient into a long decimal if it were multiplied in."""
        span, coefficients = self.pen.span, [c for c in rate.coefficients if c]
        if self.pen.symbolic or not all(isinstance(c, fmpq) for c in (span, *coefficients)) or not span:
            return None
        if all(is_short_decimal(approximate(c)) for c in coefficients):
            return None
        if not all(is_short_decimal(approximate(c * span)) for c in coefficients):
            return None
        top = coefficients[0] * span * self.pen.sign(coefficients[0]) if len(coefficients) == 1 else ONE
        return Share(top / span, self.pen.value(top), self.pen.value(span))

    def _differentiate(
        self, energy: Energy, found: Mapping[str, Expr], name: str, values: Mapping[str, Expr]
    ) -> Derivative:
        integrals = []
        for stretch in energy.stretches:
            general = energy.moment(stretch, found)
            moment, rate = general.knowing(self.pen, values), general.polynomials().get(name)
            if rate and moment.polynomials():
                written = grouped(moment.written(self.pen, stretch.variable)) * grouped(
                    self._rate(rate, stretch.variable)
                )
                integrand = {each: curve * rate for each, curve in moment.polynomials().items()}
                ratio = energy.rigidity(stretch) * (ONE if self._is_stepped else ONE / self.rigidity.value)
                integrals.append(energy.integrate(stretch, written, integrand, ratio, self._share_in(rate)))
        springs, settlements = self._support_terms(energy, found, name, values)
        stages = [add(stage, springs) for stage in energy.summed(integrals)]
        return Derivative([each for integral in integrals for each in integral.first], stages, settlements)

    def _support_terms(
        self, energy: Energy, found: Mapping[str, Expr], name: str, values: Mapping[str, Expr]
    ) -> tuple[Expr, Expr]:
        """What springs add to the derivative, and what settlements add to the movement."""
        springs, settlements, pen = [], [], self.pen
        for own, (same, sign) in self._yielding(energy.halved).items():
            restraint, reaction = self.statics.held[own][1], found[same].signed(sign)
            if rate := form_of(reaction).get(name):
                self.supports.state(restraint)
                scale = [] if self._is_stepped else [self.rigidity.written]
                if restraint.flexibility:
                    movement = put(reaction, values) / pen.decimal(ONE / restraint.flexibility)
                    springs.append(multiply(pen.decimal(rate), *scale, movement))
                settlements.append(multiply(pen.decimal(rate), *scale, pen.value(restraint.settlement)))
        return add(*springs), add(*settlements)

    def _formula(self, name: str, halved: bool) -> str:
        """The derivative of the energy of bending, in LaTeX."""
        doubled, rate = "2" if halved else "", _partial("M", name)
        if self.rigidity.is_uniform:
            return rf"\frac{{{doubled or 1}}}{{EI}}\int M\,{rate}\,dx"
        return rf"{doubled}\int \frac{{M}}{{EI}}\,{rate}\,dx"

    def _working_formula(self, energy: Energy, name: str, *before: Expr, sign: int = 1) -> Line:
        springs = "".join(
            rf" + {latex(self.supports.movement_of(self.supports.stiffness(r), Symbol(own)))}\,{_partial(own, name)}"
            for own, (_, r) in self.statics.held.items()
            if r.flexibility
        )
        formula: Expr = Symbol(self._formula(name, energy.halved) + springs)
        formula = grouped(formula) if springs and sign < 0 else formula
        return Line((*before, Symbol(_partial("U", name)).signed(sign), formula.signed(sign)))

    def solve_redundants(self) -> Mapping[str, Expr]:
        redundants, loading, halved = self.statics.redundants, self.reactions.loading, self.statics.is_symmetric
        self.reactions.draw_free_body()
        given = {**self.reactions.found, **{name: Symbol(name) for name in redundants}}
        energy, listed = Energy(self, loading, given, halved=halved), in_words([f"${name}$" for name in redundants])
        as_loads = "it as a load" if len(redundants) == 1 else "them as loads"
        text = (
            f"{self.reactions.indeterminacy()} Take {listed} as redundant, and treat {as_loads} on the released beam."
        )
        sketch = whole_sketch(loading, energy.origins(), self.statics.kept)
        self.desk.say(text.strip() + (_HALF if halved else ""), sketch=sketch)
        found = self._reactions(energy, given, f"Equilibrium gives what else is needed in terms of {listed}.")
        self.reactions.expressions = {name: value for name, value in found.items() if name not in given}
        for name in self._yielding(halved) if not self._is_stepped else ():  # So that M stays next to its integral.
            self.supports.state(self.statics.held[name][1])
            self.rigidity.state()
        self._write_moments(energy, found, redundants)
        conditions = [self._least_work(energy, found, name) for name in redundants]
        unknowns = {name: self.statics.dimension(name) for name in redundants}
        return solve_conditions(self.desk, self._movements(), conditions, unknowns)

    def _movements(self) -> str:
        """Why each derivative is what it is."""
        sentences = []
        for name in self.statics.redundants:
            restraint = self.statics.held[name][1]
            place, derivative = self.names.place(restraint.support.at), rf"$\partial U/\partial {name}$"
            if restraint.settlement:
                sentences.append(
                    f"${name}$ acts upward while {place} goes down, so {derivative} is minus the settlement."
                )
            elif restraint.flexibility:
                sentences.append(
                    f"The {support_noun(restraint)} is part of $U$ and its far end is fixed, so {derivative} is zero."
                )
            else:
                sentences.append(
                    f"The beam does not {'turn' if restraint.is_moment else 'move'} at {place}, so"
                    f" {derivative} is zero."
                )
        if any(
            self.statics.held[name][1].settlement for name in self.statics.held if name not in self.statics.redundants
        ):
            sentences.append("Any other support that settles counts too, times the rate at which its reaction changes.")
        return " ".join(sentences)

    def _least_work(self, energy: Energy, found: Mapping[str, Expr], name: str) -> Condition:
        self._state_rigidities()
        first, stages, settlements = self._differentiate(energy, found, name, {})
        self._theorem()
        scaled, form = self._scaled(_partial("U", name)), form_of(stages[-1])
        dimension = TIMES_EI[held_kind(self.statics.held[name][1])]
        collected = self.pen.form(form, in_decimals=has_rounded(stages[-1]))
        result = [collected] if any(form) else self.pen.result(form, None if self._is_stepped else dimension)
        working = line(scaled, *stages, *result)
        self.desk.say(
            f"Work that out for ${name}$.{_TWICE * energy.halved}",
            self._working_formula(energy, name),
            *around_substitution(first, working),
        )
        in_symbols = [
            self.pen.decimal(-rate) * self.supports.settlement(self.statics.held[own][1])
            for own, (same, sign) in self._yielding(energy.halved).items()
            if (rate := form_of(found[same].signed(sign)).get(name))
        ]
        movement = (
            add(*in_symbols)
            if self._is_stepped
            else termwise(Symbol(self.rigidity.name) * termwise(add(*in_symbols), -1), -1)
        )
        return Condition(f"{scaled} = {latex(movement)}", collected, termwise(settlements, -1))

    def _variable(self, kind: CurveKind, place: Place) -> tuple[Variable, list[Action]]:
        """With the real loads that it stands for."""
        is_couple, loading = kind == "slope", self.reactions.loading
        real = [a for a in loading.actions if a.place == place and a.is_couple == is_couple and not a.reaction]
        size = total([value_of(action.size) for action in real])
        if not size:
            name = self.names.free(*(("M_Q", "T") if is_couple else ("Q", "F", "P_Q")))
            return Variable(name, ZERO, self.sign if is_couple else -1), []
        direction = self.pen.sign(size)
        own = self.names.own_name(size * direction, "M" if is_couple else "PWFQ")
        others = [value_of(action.size) for action in loading.actions if not action.reaction and action not in real]
        others += [c for spread in loading.spreads for c in spread.intensity.coefficients]
        if own and own not in symbols_in(*others):
            return Variable(name_latex(own).strip(), size * direction, direction), real
        name = self.names.free(*(("M_Q", "T") if is_couple else ("P", "Q", "F", "P_Q")))
        return Variable(name, size * direction, direction), real

    def _introduce(self, variable: Variable, kind: CurveKind, station: Station) -> str:
        place, name = self.names.place(station.x), variable.name
        senses = ["clockwise", "counter-clockwise"] if kind == "slope" else ["downward", "upward"]
        what = "couple" if kind == "slope" else "force"
        dummy = f"a dummy {senses[variable.direction > 0]} {what} ${name}$"
        if depends_on_x(station.x):
            text = f"Apply {dummy} at {place}{self.names.within(station.segment)}."
        elif variable.value:
            text = f"The {what} at {place} acts just where the {kind} is wanted. Keep it as a symbol, ${name}$."
        else:
            text = f"No {what} acts at {place}, so apply {dummy} there."
        if redundants := [f"${each}$" for each in self.statics.redundants]:
            rates = in_words([rf"$\partial U/\partial {each}$" for each in self.statics.redundants])
            is_rigid = not any(restraint.settlement for _, restraint in self.layout.restraints)
            why = (
                f"{rates} {'is' if len(redundants) == 1 else 'are'} zero"
                if is_rigid
                else "the beam already fits its supports"
            )
            text += (
                f" It acts on the released beam. A change in ${name}$ would change {in_words(redundants)},"
                f" but {why}, so"
                f" that adds nothing to the derivative. Hold {in_words(redundants)} at what was found."
            )
        return text

    def shape(self, kind: CurveKind, station: Station) -> Scalar:
        layout, statics = self.layout, self.statics
        known = self.reactions.find(statics.redundants)
        at_node = station.x in layout.nodes and not (kind == "slope" and layout.node(station.x) in layout.hinges)
        place = Place(station.x, layout.node(station.x)) if at_node else station_place(layout, station)
        halved = statics.is_symmetric and kind == "deflection" and 2 * station.x == layout.beam.length
        variable, real = self._variable(kind, place)
        loading = Loading.of(self.desk, statics, mirrored=halved)
        load = Action(place, Symbol(variable.name).signed(variable.direction), kind == "slope")
        loading = replace(loading, actions=(*(action for action in loading.actions if action not in real), load))
        mirrors = {name: statics.mirrors.get(name, (name, 1)) for name in statics.released}
        given = {name: known[same].signed(sign) for name, (same, sign) in mirrors.items()}
        energy = Energy(self, loading, given, None if at_node else place, halved=halved)
        self._theorem()
        needs_reactions = not statics.released and energy.reactions()
        sketch = whole_sketch(loading, energy.origins(), None if needs_reactions else statics.kept)
        self.desk.say(
            self._introduce(variable, kind, station) + (_HALF if halved else ""), sketch=sketch, topic="free-body"
        )
        found = self._reactions(
            energy, given, f"Find the reactions that are needed, with ${variable.name}$ on the beam."
        )
        self._write_moments(energy, found, [variable.name])
        return self._movement(energy, found, variable, kind, station)

    def _movement(
        self, energy: Energy, found: Mapping[str, Expr], variable: Variable, kind: CurveKind, station: Station
    ) -> Scalar:
        name, values, along = (
            variable.name,
            {variable.name: self.pen.value(variable.value)},
            variable.direction * self.sign,
        )
        first, stages, settlements = self._differentiate(energy, found, name, values)
        own, stages = self.shape_name(kind, station), [add(stage, settlements).signed(along) for stage in stages]
        text = (
            "The derivative of $U$ is the"
            f" {'rotation in the sense' if kind == 'slope' else 'deflection in the direction'} of ${name}$"
        )
        text += "." if along > 0 else f", which is against the positive direction of ${self.names.symbol(kind)}$."
        if latex(values[name]) != name:
            size = latex(self.pen.measure(variable.value, MOMENT if kind == "slope" else FORCE))
            text += f" Having differentiated, put ${name} = {size}$."
        if settlements:
            text += (
                " A support that settles carries the beam with it, which adds the settlement times the rate at which"
                " its reaction changes."
            )
        idle = [s.letters for s in energy.stretches if name not in energy.moment(s, found).polynomials()]
        if idle and all(idle):
            stretches = in_words([f"${each}$" for each in idle])
            text += f" Along {stretches}, $M$ does not depend on ${name}$, so that adds nothing."
        text += _TWICE * energy.halved
        formula = self._working_formula(
            energy, name, *([] if settlements else [Symbol(own)]), sign=1 if settlements else along
        )
        self.has_divided = self._is_stepped and not depends_on_x(station.x)
        if not self._is_stepped:
            self.desk.say(text, formula, *around_substitution(first, self.shape_line(kind, station, *stages)))
            return value_of(stages[-1])
        value = self.pen.in_full(value_of(stages[-1]))
        result = self.pen.measure(value, CURVE_DIMENSIONS[kind], ANSWER_DIGITS)
        self.desk.say(text, formula, line(own, *stages, result), topic="divide")
        return value * self.rigidity.value
