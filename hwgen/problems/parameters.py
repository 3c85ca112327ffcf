"""The `[parameters]` of a template: ranges, choices, and values derived from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import Annotated

from flint import fmpq
from pydantic import BeforeValidator, Field

from hwgen.beam.quantities import RESERVED_QUANTITIES
from hwgen.errors import InputError, located, suggestion
from hwgen.exact.formula import ONE, ZERO, symbol
from hwgen.notation.evaluate import RESERVED, Measure, Scope
from hwgen.notation.syntax import Node, parse_authored
from hwgen.notation.units import BASE, NO_UNIT, PURE, Unit, UnitSystem, parse_unit
from hwgen.problems.documents import Strict, Value

DESIGNATION = "designation"


class _Table(Strict):
    start: Value | None = Field(None, alias="from")
    to: Value | None = None
    step: Value | None = None
    choices: list[Value] | None = Field(None, min_length=1)
    value: Value | None = None
    unit: str | None = None


ParameterSpec = Annotated[_Table, BeforeValidator(lambda given: given if isinstance(given, dict) else {"value": given})]


@dataclass(frozen=True)
class Drawn:
    """A parameter that is drawn at random. Its values are in its own unit."""

    unit: Unit
    size: int
    choices: Sequence[fmpq] = ()
    start: fmpq = ZERO
    step: fmpq = ONE
    is_word: bool = False
    """Whether its values are the codes of words, which keep their meaning when the list is edited."""

    def value(self, index: int) -> fmpq:
        return self.choices[index] if self.choices else self.start + self.step * index

    def can_be(self, value: fmpq) -> bool:
        if self.choices:
            return value in self.choices
        index = (value - self.start) / self.step
        return index.q == 1 and 0 <= index < self.size


def word_code(word: str) -> fmpq:
    return fmpq(int.from_bytes(word.encode()))


def coded_word(code: fmpq) -> str:
    return int(code).to_bytes((int(code).bit_length() + 7) // 8).decode()


@dataclass(frozen=True)
class Derived:
    definition: Node
    unit: Unit | None
    """The unit to print it in, if the author chose one."""


@dataclass(frozen=True)
class Parameters:
    drawn: dict[str, Drawn]
    derived: dict[str, Derived]
    """Each after those it depends on."""

    def __contains__(self, name: object) -> bool:
        return name in self.drawn or name in self.derived

    def measures(self, values: Mapping[str, fmpq], held_in: UnitSystem = BASE) -> dict[str, Measure]:
        """Every parameter in the units `held_in`, from those that are drawn, each in its own."""
        drawn = {
            name: Measure(values[name] * each.unit.factor / held_in.factor(each.unit.dimension), each.unit.dimension)
            for name, each in self.drawn.items()
        }
        return self.completed(drawn, held_in)

    def symbols(self, held_in: UnitSystem = BASE) -> dict[str, Measure]:
        return self.completed(
            {name: Measure(symbol(name), p.unit.dimension) for name, p in self.drawn.items()}, held_in
        )

    def completed(self, names: dict[str, Measure], held_in: UnitSystem) -> dict[str, Measure]:
        """The drawn parameters, with the derived ones added."""
        scope = Scope(names, held_in=held_in)
        for name, derived in self.derived.items():
            try:
                names[name] = measure = scope.evaluate(derived.definition)
                if derived.unit and measure.dimension and not measure.dimension.matches(derived.unit.dimension):
                    raise InputError(
                        f"dimensions clash: it is {measure.dimension.describe()}, not in {derived.unit.name}"
                    )
            except InputError as error:
                raise InputError(f"parameters, {name}: {error}") from None
        return names

    def sources(self, name: str) -> list[str]:
        """The drawn parameters that a name rests on."""
        needed = {name}
        for derived in reversed(self.derived):
            if derived in needed:
                needed |= self.derived[derived].definition.names()
        return [drawn for drawn in self.drawn if drawn in needed]


def check_parameter_name(name: str) -> str:
    if name in RESERVED or name in RESERVED_QUANTITIES or name in ("left", "right", "and", "or"):
        raise InputError(f"`{name}` is reserved; choose another name")
    return name


def in_dependency_order(definitions: Mapping[str, Node]) -> list[str]:
    try:
        graph = {name: sorted(node.names() & definitions.keys()) for name, node in definitions.items()}
        return list(TopologicalSorter(graph).static_order())
    except CycleError as error:
        raise InputError(f"{' -> '.join(error.args[1])} go round in a circle; give one of them a value") from None


def read_parameters(specs: Mapping[str, _Table], shapes: Sequence[str] = ()) -> Parameters:
    """`shapes` are those of which each student gets one."""
    drawn, derived = {}, {}
    if shapes:
        if DESIGNATION in specs:
            raise InputError(
                f"parameters: `{DESIGNATION}` is the shape that is drawn from `among`; choose another name"
            )
        drawn[DESIGNATION] = Drawn(NO_UNIT, len(shapes), list(map(word_code, shapes)), is_word=True)
    for name, spec in specs.items():
        with located(f"parameters, {name}"):
            parameter = _read(spec)
            if isinstance(parameter, Drawn):
                drawn[check_parameter_name(name)] = parameter
                continue
            derived[check_parameter_name(name)] = parameter
            for used in parameter.definition.names() - specs.keys() - RESERVED:
                raise InputError(f"`{used}` is not a parameter; {suggestion(used, specs)}")
    with located("parameters"):
        order = in_dependency_order({name: parameter.definition for name, parameter in derived.items()})
    return Parameters(drawn, {name: derived[name] for name in order})


def _read(spec: _Table) -> Drawn | Derived:
    bounds = [text for text in (spec.start, spec.to, spec.step) if text is not None]
    if bool(bounds) + (spec.choices is not None) + (spec.value is not None) != 1 or 0 < len(bounds) < 3:
        raise InputError('give `from`, `to` and `step`; or `choices`; or a formula such as "L - a"')
    unit = parse_unit(spec.unit) if spec.unit else None
    nodes = [parse_authored(text) for text in bounds or spec.choices or [spec.value or ""]]
    if spec.value is not None and nodes[0].names():
        return Derived(nodes[0], unit)
    measures = [Scope().evaluate(node) for node in nodes]
    if spec.value is not None and (not isinstance(measures[0].value, fmpq) or len(nodes[0].units()) > 1):
        return Derived(nodes[0], unit)
    unit = unit or next((each for node in nodes for each in node.units()), NO_UNIT)
    numbers = [_in_unit(measure, unit) for measure in measures]
    if not bounds:
        choices = list(dict.fromkeys(numbers))
        return Drawn(unit, len(choices), choices)
    start, end, step = numbers
    if step <= 0 or end < start:
        raise InputError("`step` must be positive, and `from` cannot be beyond `to`")
    return Drawn(unit, int(((end - start) / step).floor()) + 1, start=start, step=step)


def _in_unit(measure: Measure, unit: Unit) -> fmpq:
    value = measure.value if measure.dimension == PURE else measure.value / unit.factor
    if measure.dimension and measure.dimension != PURE and not measure.dimension.matches(unit.dimension):
        raise InputError(f"dimensions clash: {measure.dimension.describe()} cannot be given in {unit.name}")
    if not isinstance(value, fmpq):
        raise InputError("ranges and choices take plain numbers; derive anything else from them by a formula")
    return value
