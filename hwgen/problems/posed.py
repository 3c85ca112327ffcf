"""A beam with everything needed to answer questions about it, whether it came from a file or a template."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import lru_cache, partial

from hwgen.beam.diagram import MomentSide
from hwgen.beam.model import Beam, Convention
from hwgen.beam.quantities import QUANTITIES, Finder, Request, check_spelling, free_names, quantities_in, with_calls
from hwgen.beam.response import Response
from hwgen.beam.solver import Solution, solve_beam
from hwgen.errors import InputError, located, suggestion
from hwgen.exact.formula import Scalar, X, substitute, symbols_in
from hwgen.exact.lazy import lazy
from hwgen.exact.ordering import Ordering
from hwgen.exact.polynomial import Polynomial
from hwgen.methods.desk import Setting, Trial
from hwgen.methods.registry import DEFAULT_METHOD, method_named, start_method
from hwgen.notation.evaluate import RESERVED, Measure, Scope
from hwgen.notation.syntax import Node, parse_authored
from hwgen.notation.units import (
    BASE,
    FORCE,
    INTENSITY,
    LENGTH,
    MOMENT,
    NO_UNIT,
    PURE,
    SI,
    STRESS,
    UNITS,
    US,
    Dimension,
    Unit,
    UnitSystem,
)
from hwgen.problems.design import Design
from hwgen.problems.design_search import Search
from hwgen.problems.limits import Choice
from hwgen.problems.section_quantities import (
    BOUNDS,
    DESIGN_QUANTITIES,
    SECTION_QUANTITIES,
    Vocabulary,
    marked_name,
    marked_names,
    missing_table,
    resolved,
)
from hwgen.problems.section_values import section_measure
from hwgen.section.cross_section import CrossSection
from hwgen.section.properties import Properties

_OF_A_BEAM = Vocabulary()
_FORCE_IN = {"plf": "lb", "klf": "kip"}


@dataclass(frozen=True)
class Posed:
    """A beam, its section and its design, with the names, units and conventions in which questions are asked."""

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
    moment_side: MomentSide = "compression"
    has_beam: bool = True
    """False where only a section is given."""
    section: CrossSection | None = None
    actions: Mapping[str, Scalar] = field(default_factory=dict)
    design: Design | None = None
    reckoning: Callable[[CrossSection, Ordering], Properties] = Properties
    """How the section's properties are worked out, which a student may have done otherwise."""
    own_statics: Callable[[Request], Scalar | None] | None = None
    """May supply a student's moment or shear force to the limits."""
    is_supposed: bool = False
    """Whether it is only what a student may have solved, so that no root need be named exactly."""

    @lazy
    def properties(self) -> Properties:
        assert self.section
        return self.reckoning(self.section, self.beam.ordering)

    @lazy
    def search(self) -> Search:
        return Search(self)

    @lazy
    def choice(self) -> Choice:
        return Choice(self)

    @property
    def shape_names(self) -> tuple[str, ...]:
        """Of the shapes to choose from."""
        return tuple(each.rolled.name for each in (self.design.shapes if self.design else ()) if each.rolled)

    def at_its_answer(self) -> "Posed":
        """With a number in place of any unknown."""
        if not self.design or not self.design.unknown or len(self.beam.ordering.samples) > 1:
            return self
        name, sample = self.design.unknown.name, dict(self.beam.ordering.samples[0])
        return self.substituted({name: sample.pop(name)}, Ordering([sample]))

    def with_section(self, section: CrossSection) -> "Posed":
        """The beam's EI follows the section."""
        if section.modulus is None:
            return replace(self, section=section)
        rigidity = section.modulus * self.reckoning(section, self.beam.ordering).second_moment
        return replace(self, section=section, beam=self.beam._replace(EI=Polynomial([rigidity])))

    def reckoned(self, reckoning: Callable[[CrossSection, Ordering], Properties]) -> "Posed":
        assert self.section
        return replace(self, reckoning=reckoning, is_supposed=True).with_section(self.section)

    def substituted(self, values: Mapping[str, Scalar], ordering: Ordering) -> "Posed":
        """With values in place of some of its symbols. `ordering` is for those that remain."""
        names = {name: each._replace(value=substitute(each.value, values)) for name, each in self.names.items()}
        return replace(
            self,
            beam=self.beam.substituted(values, ordering),
            names={name: Measure(value, None) for name, value in values.items()} | names,
            section=self.section and self.section.substituted(values),
            actions={key: substitute(value, values) for key, value in self.actions.items()},
        )

    def restated(self, system: UnitSystem) -> "Posed":
        """Held in other units. Its symbols are not converted."""

        def size(dimension: Dimension | None) -> Scalar:
            return system.factor(dimension) / self.held_in.factor(dimension)

        return replace(
            self,
            beam=self.in_units(system),
            names={
                name: Measure(each.value / size(each.dimension), each.dimension) for name, each in self.names.items()
            },
            held_in=system,
            section=self.section and self.section.in_units(size(FORCE), size(LENGTH)),
            actions={key: value / size(MOMENT if key == "moment" else FORCE) for key, value in self.actions.items()},
        )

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
        return replace(self, beam=beam)

    def finder(self, response: Response | None = None) -> Finder:
        extension = partial(section_measure, self) if self.section or self.design else None
        has_units = self.system is not None
        return Finder(response or self.response, self.names, self.convention, has_units, None, self.held_in, extension)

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

    def section_unit(self, dimension: Dimension) -> Unit:
        """For a property or a stress, whatever the span is in."""
        if self.usual_system is None:
            return NO_UNIT
        if dimension == INTENSITY and self.usual_system.force != "kN":
            return self.usual_system.for_sections.unit(dimension)
        return self.usual_system.usual(dimension, small=True)

    def usual_unit(self, find: Node, result: Measure) -> Unit:
        if self.usual_system is None or result.dimension is None:
            return Unit.of()
        names, unknown = marked_names(find), self.design and self.design.unknown
        if unknown and names & set(BOUNDS) and result.dimension == unknown.unit.dimension:
            return unknown.unit
        if names & SECTION_QUANTITIES.keys() and (
            not result.dimension.force or result.dimension in (INTENSITY, STRESS)
        ):
            return self.section_unit(result.dimension)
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
def parse_find(text: str, known: frozenset[str], vocabulary: Vocabulary = _OF_A_BEAM) -> tuple[Node, frozenset[str]]:
    """The tree, and the names in it that stand for values."""
    node = resolved(with_calls(parse_authored(text), known, vocabulary.balancing), vocabulary)
    for call in (each for each in node.walk() if each.kind == "call" and not marked_name(each)):
        if call.value not in RESERVED and call.value not in QUANTITIES:
            raise InputError(
                f"`{call.value}` is not a quantity; {suggestion(call.value, [*QUANTITIES, *vocabulary.names])}"
            )
    check_spelling(node)
    names = frozenset(free_names(node) - RESERVED)
    for name in sorted(names - known):
        if name in (*SECTION_QUANTITIES, *DESIGN_QUANTITIES) and (node.kind == "name" or name.startswith("max_")):
            raise InputError(missing_table(name, vocabulary))
        # Any unknown name is a symbol, so a misspelt quantity would otherwise pass for one.
        if len(name) > 4 and (close := get_close_matches(name.lower(), [*QUANTITIES, *vocabulary.names], 1, 0.7)):
            raise InputError(f"`{name}` is not a quantity; did you mean `{close[0]}`?")
    return node, names


def value_in(value: Scalar, unit: Unit) -> Scalar:
    return value / unit.factor if unit.powers else value
