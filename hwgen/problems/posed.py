"""A beam with everything needed to answer questions about it, whether it came from a file or a template."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache

from hwgen.beam.model import Beam, Convention
from hwgen.beam.quantities import QUANTITIES, Finder, check_spelling, free_names, quantities_in
from hwgen.beam.response import Response
from hwgen.beam.solver import Solution, solve_beam
from hwgen.errors import InputError, located
from hwgen.exact.formula import Scalar, X, symbols_in
from hwgen.exact.lazy import lazy
from hwgen.methods.desk import Setting, Trial
from hwgen.methods.registry import DEFAULT_METHOD, method_named, start_method
from hwgen.notation.evaluate import RESERVED, Measure, Scope
from hwgen.notation.syntax import Node, parse_authored
from hwgen.notation.units import BASE, FORCE, LENGTH, PURE, SI, UNITS, US, Dimension, Unit, UnitSystem

_FORCE_IN = {"plf": "lb", "klf": "kip"}


@dataclass(frozen=True)
class Posed:
    """A beam, with the names, units and conventions in which questions about it are asked."""

    beam: Beam
    names: Mapping[str, Measure]
    system: UnitSystem | None
    """The units that the author worked in."""
    convention: Convention = "deflection-up"
    method: str = DEFAULT_METHOD
    trial: Sequence[str] = ()
    held_in: UnitSystem = BASE
    """The units of `beam` and `names`. Where there are symbols, they and any numbers beside them are in these."""
    answers_follow_loads: bool = True
    """Whether loads in N or lb are answered in those. Builds from before that rule keep kN and kip."""

    @lazy
    def solution(self) -> Solution:
        return solve_beam(self.beam)

    @property
    def is_estimate(self) -> bool:
        return method_named(self.method).is_estimate

    @lazy
    def response(self) -> Response:
        """Where keys come from: the exact solution, unless the method is one that estimates."""
        if not self.is_estimate:
            return self.solution
        self.solution.layout.require_rigidity()
        return start_method(
            self.method,
            self.solution.layout,
            Setting(symbolic=self.is_symbolic, trials=[Trial(t.value) for t in self.trials]),
        )

    @lazy
    def trials(self) -> list[Measure]:
        length = LENGTH if self.system else PURE
        names = {**self.names, "x": Measure(X, length)}
        if "L" not in self.beam.ordering.symbols:
            names.setdefault("L", Measure(self.beam.length, length))
        with located("trial"):
            trials = [Scope(names, held_in=self.held_in).evaluate(parse_authored(text)) for text in self.trial]
            if strangers := symbols_in(*(trial.value for trial in trials)) - self.beam.ordering.symbols - {"x"}:
                raise InputError(f"`{min(strangers)}` is not part of the beam; use x, L and the beam's own names")
        return trials

    @property
    def general_trials(self) -> list[Scalar | None]:
        """With L left a symbol. None for one that holds any other name."""
        scope = Scope({"x": Measure(X, None)})
        nodes = map(parse_authored, self.trial)
        return [scope.evaluate(node).value if node.names() <= {"x", "L", "pi"} else None for node in nodes]

    def with_beam(self, beam: Beam) -> "Posed":
        return Posed(
            beam,
            self.names,
            self.system,
            self.convention,
            self.method,
            self.trial,
            self.held_in,
            self.answers_follow_loads,
        )

    def finder(self, response: Response | None = None) -> Finder:
        return Finder(
            response or self.response, self.names, self.convention, self.system is not None, None, self.held_in
        )

    @property
    def is_symbolic(self) -> bool:
        return bool(self.beam.ordering.symbols)

    def in_units(self, system: UnitSystem | None) -> Beam:
        if system is None or system == self.held_in:
            return self.beam
        return self.beam.in_units(*(system.factor(kind) / self.held_in.factor(kind) for kind in (FORCE, LENGTH)))

    @property
    def usual_system(self) -> UnitSystem | None:
        """The units of answers and diagrams, whatever units the beam was given in."""
        return self.system and (self.system.for_answers if self.answers_follow_loads else self.system.in_large_units)

    def as_asked(self, value: Scalar, unit: Unit, magnitude: bool) -> Scalar:
        value = Scope(ordering=self.beam.ordering).magnitude(value) if magnitude else value
        return value_in(value * self.held_in.factor(unit.dimension), unit)

    def usual_unit(self, find: Node, result: Measure) -> Unit:
        if self.usual_system is None or result.dimension is None:
            return Unit.of()
        quantities = quantities_in(find)
        small = bool(quantities) and quantities[0].kind in ("slope", "deflection") and quantities[0].form != "max_at"
        return self.usual_system.usual(result.dimension, small=small)


def system_for(length: Sequence[Unit], loads: Sequence[Unit], others: Sequence[Unit]) -> UnitSystem | None:
    """The units that the author worked in, judged by the beam's length and its loads, or else by the rest."""
    units = [*length, *loads, *others]
    if not units:
        return None

    def named(dimension: Dimension, among: Sequence[Unit]) -> list[str]:
        names = (_FORCE_IN.get(name, name) for unit in among for name, _ in unit.powers)
        return [name for name in names if UNITS[name][1] == dimension]

    usual = US if units[0].is_us else SI
    # Of 500 N and 2 kN/m, kN is the unit of the problem.
    forces = sorted(named(FORCE, loads), key=lambda name: name in ("N", "mN", "lb", "lbf")) or named(FORCE, others)
    return UnitSystem([*forces, usual.force][0], [*named(LENGTH, units), usual.length][0])


@lru_cache(maxsize=4096)
def parse_find(text: str, known: frozenset[str]) -> tuple[Node, frozenset[str]]:
    """The tree, and the names in it that stand for values."""
    node = parse_authored(text)
    check_spelling(node)
    names = frozenset(free_names(node) - RESERVED)
    for name in sorted(names - known):
        # Any unknown name is a symbol, so a misspelt quantity would otherwise pass for one.
        if len(name) > 4 and (close := get_close_matches(name.lower(), QUANTITIES, n=1, cutoff=0.7)):
            raise InputError(f"`{name}` is not a quantity; did you mean `{close[0]}`?")
    return node, names


def value_in(value: Scalar, unit: Unit) -> Scalar:
    return value / unit.factor if unit.powers else value
