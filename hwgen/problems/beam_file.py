"""A file that describes one beam and what to find on it."""

from dataclasses import dataclass
from pathlib import Path

from pydantic import Field

from hwgen.beam.model import Convention
from hwgen.beam.quantities import places_in
from hwgen.errors import InputError, located
from hwgen.methods.registry import DEFAULT_METHOD, method_named
from hwgen.notation.evaluate import Measure, Scope
from hwgen.notation.syntax import Node, parse_authored
from hwgen.notation.units import BASE, Unit, UnitSystem
from hwgen.problems.beam_spec import BeamSpec, Name, read_beam, support_names
from hwgen.problems.documents import Strict, Value, Values, parse_document, read_text, validated
from hwgen.problems.given_data import Source
from hwgen.problems.parameters import check_parameter_name, in_dependency_order
from hwgen.problems.posed import Posed, parse_find, system_for


class BeamFileSpec(Strict):
    title: str = ""
    find: Values = Field(default_factory=list, max_length=500)
    convention: Convention = "deflection-up"
    method: str | None = None
    trial: Values = Field(default_factory=list, max_length=12)
    parameters: dict[Name, Value] = Field(default_factory=dict)
    beam: BeamSpec


@dataclass(frozen=True)
class BeamFile:
    """A beam file, read."""

    title: str
    posed: Posed
    finds: dict[str, Node]
    method: str | None
    """Only if one was asked for."""
    spec: BeamFileSpec

    @property
    def source(self) -> Source:
        nodes = {name: parse_authored(text) for name, text in self.spec.parameters.items()}
        units = {name: node.value for name, node in nodes.items() if node.kind == "unit"}
        return Source(self.spec.beam, units, {name: node for name, node in nodes.items() if node.names()})


def load_beam_data(path: Path) -> object:
    text = read_text(path)
    with located(path):
        return parse_document(text, as_json=path.suffix.lower() == ".json" or text.lstrip().startswith("{"))


def _parameters(texts: dict[str, str], held_in: UnitSystem) -> tuple[dict[str, Measure], list[Unit]]:
    names: dict[str, Measure] = {}
    with located("parameters"):
        definitions = {check_parameter_name(name): parse_authored(text) for name, text in texts.items()}
        for name in in_dependency_order(definitions):
            names[name] = Scope(names, held_in=held_in).evaluate(definitions[name])
    return names, [unit for node in definitions.values() for unit in node.units()]


def _system(spec: BeamFileSpec, all_units: list[Unit]) -> UnitSystem | None:
    def units(text: str) -> list[Unit]:
        node = parse_authored(text)
        named = (parse_authored(spec.parameters[name]) for name in sorted(node.names() & spec.parameters.keys()))
        return [unit for each in (node, *named) for unit in each.units()]

    return system_for(
        units(spec.beam.length), [unit for load in spec.beam.loads for unit in units(load.value)], all_units
    )


def _usual_finds(beam: BeamSpec) -> list[str]:
    finds = [*(f"reaction({name})" for name in support_names(beam)), "max_moment"]
    return [*finds, "max_deflection"] if beam.EI or beam.sections else finds


def read_beam_file(data: object, method: str | None = None, held_in: UnitSystem = BASE) -> BeamFile:
    if isinstance(data, dict) and isinstance(data.get("beam"), dict) and "find" in data["beam"]:
        raise InputError("`find` stands inside [beam]; move it to the top of the file, above that heading")
    spec = validated(BeamFileSpec, data)
    if method := method or spec.method:
        method_named(method)
    names, units = _parameters(spec.parameters, held_in) if spec.parameters else ({}, [])
    units += [unit for node in spec.beam.nodes for unit in node.units()]
    units = [unit for unit in units if not unit.dimension.angle]
    system = _system(spec, units) if units else None
    texts = spec.find or _usual_finds(spec.beam)
    finds, symbols, known = {}, set[str](), spec.beam.names.union(names)
    for text in texts:
        try:
            finds[text], used = parse_find(text, known)
        except InputError as error:
            raise InputError(f"find `{text}`: {error}") from None
        symbols |= used
    if symbols:
        symbols -= {*names, *support_names(spec.beam), *spec.beam.points}
    places = (place for node in finds.values() for place in places_in(node))
    beam = read_beam(spec.beam, names, system, held_in=held_in, more_symbols=symbols, asked_places=places)
    return BeamFile(
        spec.title,
        Posed(beam, names, system, spec.convention, method or DEFAULT_METHOD, spec.trial, held_in),
        finds,
        method,
        spec,
    )
