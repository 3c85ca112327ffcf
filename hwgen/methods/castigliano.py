"""Castigliano's second theorem: for redundants, and with a real or a dummy load for slopes and deflections."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from hwgen.beam.layout import Station
from hwgen.beam.response import CurveKind
from hwgen.equations.line import line
from hwgen.equations.linear import form_of, value_of
from hwgen.equations.tree import Expr, Symbol, add, grouped, put, termwise, whole
from hwgen.equations.writing import latex
from hwgen.exact.curves import depends_on_x
from hwgen.exact.formula import ZERO, Scalar, symbols_in, total
from hwgen.figures.description import in_words
from hwgen.methods.conditions import Condition, solve_conditions
from hwgen.methods.desk import once
from hwgen.methods.energy import Energy
from hwgen.methods.equilibrium import Equilibrium
from hwgen.methods.loading import Action, Loading, Place, station_place
from hwgen.methods.method import Method
from hwgen.methods.rigidity import TIMES_EI
from hwgen.methods.sketches import whole_sketch
from hwgen.methods.supports import gives_way, held_kind, support_noun
from hwgen.notation.latex import name_latex
from hwgen.notation.units import FORCE, MOMENT

_HALF = " By symmetry it is enough to integrate over the left half, and double."


class Variable(NamedTuple):
    """The load that the energy is differentiated by."""

    name: str
    value: Scalar
    """What it is put to afterwards. Zero for a dummy load."""
    direction: int
    """1 if it is upward or counter-clockwise."""


def _partial(top: str, bottom: str) -> str:
    return rf"\frac{{\partial {top}}}{{\partial {bottom}}}"


class Castigliano(Method):
    """On a symmetric beam under a symmetric variable, the left half is integrated and doubled."""

    name, title = "castigliano", "Castigliano's theorem"

    @once
    def _theorem(self) -> None:
        self.rigidity.state_if_changing()
        springs = [(name, r) for name, (_, r) in self.statics.held.items() if r.flexibility]
        for _, restraint in springs:
            self.supports.state(restraint)
        terms = "".join(rf" + \frac{{{name}^{{2}}}}{{2{_grouped(self.supports.stiffness(r))}}}" for name, r in springs)
        stored = (
            " and in its springs"
            if len(springs) > 1
            else f" and in the {support_noun(springs[0][1])}"
            if springs
            else ""
        )
        self.desk.say_next(
            rf"The strain energy in the beam{stored} is $U = \int \frac{{M^2}}{{2EI}}\,dx{terms}$. Its derivative with"
            " respect to a load is the movement along that load."
        )

    def _yielding(self, is_mirrored: bool) -> list[str]:
        names = [name for name, (_, restraint) in self.statics.held.items() if gives_way(restraint)]
        return [self.statics.mirrors.get(name, (name, 1))[0] if is_mirrored else name for name in names]

    def _write_moments(self, energy: Energy, found: Mapping[str, Expr], names: list[str]) -> None:
        text = (
            f"Write $M$ {'in each stretch ' if len(energy.stretches) > 1 else ''}with"
            f" {in_words([f'${name}$' for name in names])} in it, and differentiate."
        )
        self.desk.say(text + energy.measuring(), topic="moment")
        for stretch in energy.stretches:
            moment, rates = energy.moment(stretch, found), None
            for name in reversed(names):
                rate = moment.polynomials().get(name)
                rates = line(
                    _partial("M", name), self.pen.curve(rate, stretch.variable) if rate else whole(0), beside=rates
                )
            self.desk.add(
                line("M", moment.written(self.pen, stretch.variable), label=energy.label(stretch), beside=rates)
            )

    def _integrals(
        self, energy: Energy, found: Mapping[str, Expr], name: str, values: Mapping[str, Expr], kind: CurveKind
    ) -> list[Expr]:
        """Adds a line for each stretch in which M depends on the variable, and returns their results."""
        shares = []
        for stretch in energy.stretches:
            general = energy.moment(stretch, found)
            moment, rate = general.knowing(self.pen, values), general.polynomials().get(name)
            if rate and moment.polynomials():
                written = grouped(moment.written(self.pen, stretch.variable)) * grouped(
                    self.pen.curve(rate, stretch.variable)
                )
                integrand = {each: curve * rate for each, curve in moment.polynomials().items()}
                lines, form = energy.integrate(stretch, written, integrand, TIMES_EI[kind])
                self.desk.add(*lines)
                shares.append(self.pen.form(form))
        return shares

    def _support_terms(
        self, reactions: Mapping[str, Expr], name: str, values: Mapping[str, Expr]
    ) -> tuple[list[Expr], list[Expr]]:
        """EI times what springs add to the derivative, and each settlement times the rate of its reaction."""
        springs, settlements = [], []
        for own, reaction in reactions.items():
            restraint, rate = self.statics.held[own][1], form_of(reaction).get(name)
            if rate and restraint.flexibility:
                stretch = put(reaction, values) / self.pen.value(1 / restraint.flexibility)
                springs.append(self.pen.coefficient(rate) * self.rigidity.written * stretch)
            if rate and restraint.settlement:
                settlements.append(
                    self.pen.coefficient(rate) * self.rigidity.written * self.pen.value(restraint.settlement)
                )
        return springs, settlements

    def _of_yielding(self, found: Mapping[str, Expr], is_mirrored: bool) -> dict[str, Expr]:
        """The reactions of the supports that give way, which are stated on the way."""
        reactions = {}
        for name, (_, restraint) in self.statics.held.items():
            same, sign = self.statics.mirrors.get(name, (name, 1)) if is_mirrored else (name, 1)
            if gives_way(restraint):
                self.supports.state(restraint)
                self.rigidity.state()
                reactions[name] = found[same].signed(sign)
        return reactions

    def solve_redundants(self) -> Mapping[str, Expr]:
        redundants, loading, halved = self.statics.redundants, self.reactions.loading, self.statics.is_symmetric
        self.reactions.draw_free_body()
        given = {**self.reactions.found, **{name: Symbol(name) for name in redundants}}
        energy, listed = Energy(self, loading, given, halved=halved), in_words([f"${name}$" for name in redundants])
        as_loads = "it as a load" if len(redundants) == 1 else "them as loads"
        text = (
            f"{self.reactions.indeterminacy()} Take {listed} as redundant, and treat {as_loads} on the released beam."
        )
        sketch = whole_sketch(loading, energy.origins(), kept=self.statics.kept)
        self.desk.say(text.strip() + (_HALF if halved else ""), sketch=sketch)
        found = Equilibrium(loading, self.statics, given).find(
            [*energy.reactions(), *self._yielding(True)], f"Equilibrium gives what else is needed in terms of {listed}."
        )
        self.reactions.expressions = {name: value for name, value in found.items() if name not in given}
        yielding = self._of_yielding(found, True)
        self._theorem()
        self._write_moments(energy, found, redundants)
        conditions = [self._least_work(energy, found, yielding, name) for name in redundants]
        unknowns = {name: self.statics.dimension(name) for name in redundants}
        return solve_conditions(self.desk, self._movements(yielding), conditions, unknowns)

    def _movements(self, yielding: Mapping[str, Expr]) -> str:
        """Why each derivative is what it is."""
        sentences = []
        for name in self.statics.redundants:
            restraint = self.statics.held[name][1]
            place = self.names.place(restraint.support.at)
            if restraint.settlement:
                sentences.append(
                    f"${name}$ acts upward while {place} settles, so the movement along it is minus the settlement."
                )
            elif restraint.flexibility:
                sentences.append(
                    f"The {support_noun(restraint)} is part of $U$ and its far end is fixed, so the derivative by"
                    f" ${name}$ is zero."
                )
            else:
                sentences.append(
                    f"The beam does not {'turn' if restraint.is_moment else 'move'} at {place}, so the derivative"
                    f" by ${name}$ is zero."
                )
        if any(self.statics.held[name][1].settlement for name in yielding if name not in self.statics.redundants):
            sentences.append("Any other support that settles counts too, times the rate at which its reaction changes.")
        return " ".join(sentences)

    def _least_work(
        self, energy: Energy, found: Mapping[str, Expr], yielding: Mapping[str, Expr], name: str
    ) -> Condition:
        derivative = _partial("U", name)
        self.desk.say(
            rf"For ${self.rigidity.times(derivative)}$, integrate $M\,{_partial('M', name)}${self._over_ratio()}."
        )
        shares = add(*self._integrals(energy, found, name, {}, held_kind(self.statics.held[name][1])))
        springs, settlements = self._support_terms(yielding, name, {})
        in_symbols = [
            self.pen.coefficient(-rate) * self.supports.settlement(self.statics.held[own][1])
            for own, reaction in yielding.items()
            if (rate := form_of(reaction).get(name))
        ]
        left = add(whole(2) * shares if self.statics.is_symmetric else shares, *springs)
        return Condition(f"{derivative} = {latex(add(*in_symbols))}", left, termwise(add(*settlements), -1))

    def _over_ratio(self) -> str:
        return "" if self.rigidity.is_uniform else f", divided by the ratio of $EI$ to ${self.rigidity.name}$"

    def _variable(self, kind: CurveKind, place: Place) -> tuple[Variable, list[Action]]:
        """With the real loads that it stands for."""
        is_couple = kind == "slope"
        real = [
            a
            for a in self.reactions.loading.actions
            if a.place == place and a.is_couple == is_couple and not a.reaction
        ]
        size = total([value_of(action.size) for action in real])
        if not size:
            name = self.names.free(*(("M_Q", "T") if is_couple else ("Q", "F", "P_Q")))
            return Variable(name, ZERO, self.sign if is_couple else -1), []
        direction = self.pen.sign(size)
        own = self.names.own_name(size * direction, "M" if is_couple else "PWFQ")
        others = [value_of(a.size) for a in self.reactions.loading.actions if not a.reaction and a not in real]
        others += [c for spread in self.reactions.loading.spreads for c in spread.intensity.coefficients]
        if own and own not in symbols_in(*others):
            return Variable(name_latex(own).strip(), size * direction, direction), real
        return Variable(
            self.names.free(*(("M_Q", "T") if is_couple else ("P", "Q", "F", "P_Q"))), size * direction, direction
        ), real

    def _introduce(self, variable: Variable, kind: CurveKind, station: Station) -> str:
        place, name = self.names.place(station.x), variable.name
        sense = ["clockwise", "counter-clockwise"] if kind == "slope" else ["downward", "upward"]
        what = "couple" if kind == "slope" else "force"
        if variable.value:
            text = f"The {what} at {place} acts just where the {kind} is wanted. Keep it as a symbol, ${name}$."
        else:
            text = f"No {what} acts at {place}, so apply a dummy {sense[variable.direction > 0]} {what} ${name}$ there."
        if depends_on_x(station.x):
            text = (
                f"Apply a dummy {sense[variable.direction > 0]} {what} ${name}$ at a section at"
                f" $x${self.names.within(station.segment)}."
            )
        if self.statics.released:
            text += " It acts on the released beam, and the redundants keep the values found for them."
        return text

    def shape(self, kind: CurveKind, station: Station) -> Scalar:
        layout, statics = self.layout, self.statics
        self.reactions.state_units()
        known = self.reactions.find(statics.redundants)
        at_node = station.x in layout.nodes and not (kind == "slope" and layout.node(station.x) in layout.hinges)
        place = Place(station.x, layout.node(station.x)) if at_node else station_place(layout, station)
        halved = statics.is_symmetric and kind == "deflection" and 2 * station.x == layout.beam.length
        variable, real = self._variable(kind, place)
        loading = Loading.of(self.desk, statics, mirrored=halved)
        load = Action(place, Symbol(variable.name).signed(variable.direction), kind == "slope")
        loading = replace(loading, actions=(*(action for action in loading.actions if action not in real), load))
        given = {
            name: known[statics.mirrors.get(name, (name, 1))[0]].signed(statics.mirrors.get(name, (name, 1))[1])
            for name in statics.released
        }
        energy = Energy(self, loading, given, None if at_node else place, halved=halved)
        self._theorem()
        half = _HALF if halved else ""
        sketch = whole_sketch(loading, energy.origins(), kept=statics.kept if statics.released else None)
        self.desk.say(self._introduce(variable, kind, station) + half, sketch=sketch, topic="free-body")
        needed = [*energy.reactions(), *self._yielding(halved)]
        found = Equilibrium(loading, statics, given).find(
            needed, f"Find the reactions that are needed with ${variable.name}$ on the beam."
        )
        yielding = self._of_yielding(found, halved)
        self._write_moments(energy, found, [variable.name])
        return self._differentiate(energy, found, yielding, variable, kind, station, halved)

    def _differentiate(
        self,
        energy: Energy,
        found: Mapping[str, Expr],
        yielding: Mapping[str, Expr],
        variable: Variable,
        kind: CurveKind,
        station: Station,
        halved: bool,
    ) -> Scalar:
        name, values = variable.name, {variable.name: self.pen.value(variable.value)}
        setting = line(name, self.pen.measure(variable.value, MOMENT if kind == "slope" else FORCE))
        is_own = latex(values[name]) == name
        verb = (
            f"Now give ${name}$ its real value, and integrate"
            if variable.value
            else f"Now put ${name}$ to zero, since it is not really there, and integrate"
        )
        verb = "Integrate" if is_own else verb
        self.desk.say(rf"{verb} $M\,{_partial('M', name)}${self._over_ratio()}.", *([] if is_own else [setting]))
        shares = add(*self._integrals(energy, found, name, values, kind))
        springs, settlements = self._support_terms(yielding, name, values)
        along = variable.direction * self.sign
        numbers = add(whole(2) * shares if halved else shares, *springs, *settlements).signed(along)
        text = f"The derivative of $U$ is the {kind} along ${name}$"
        text += "." if along > 0 else f", which is against the positive direction of ${self.names.symbol(kind)}$."
        text += " A spring adds its movement times the rate at which its reaction changes." if springs else ""
        text += (
            " A support that settles carries the beam with it, by the settlement times the rate at which its"
            " reaction changes."
            if settlements
            else ""
        )
        derivative = [] if settlements else [Symbol(self.rigidity.times(_partial("U", name))).signed(along)]
        self.desk.say(text, self.shape_line(kind, station, *derivative, numbers))
        return value_of(numbers)


def _grouped(expression: Expr) -> str:
    return latex(expression) if latex(expression)[0] not in "\\0123456789" else f"({latex(expression)})"
