"""A file that describes one beam and what to find on it."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from pydantic import Field

from hwgen.beam.diagram import MomentSide
from hwgen.beam.model import Convention
from hwgen.errors import InputError, located
from hwgen.methods.registry import DEFAULT_METHOD, method_named
from hwgen.notation.evaluate import Measure, Scope
from hwgen.notation.syntax import Node, parse_authored
from hwgen.notation.units import BASE, Unit, UnitSystem
from hwgen.problems.beam_spec import Name, support_names
from hwgen.problems.documents import Value, Values, parse_document, read_text, validated
from hwgen.problems.given_data import Source
from hwgen.problems.parameters import check_parameter_name, in_dependency_order
from hwgen.problems.posed import Posed, parse_find, system_for
from hwgen.problems.posing import Asking, Givens, pose
from hwgen.problems.problem_tables import ProblemTables

_USUAL_STRESSES = {"moment": "max_bending_stress", "shear": "max_shear_stress"}


class BeamFileSpec(ProblemTables):
    title: str = ""
    find: Values = Field(default_factory=list, max_length=500)
    convention: Convention = "deflection-up"
    moment_side: MomentSide = "compression"
    method: str | None = None
    trial: Values = Field(default_factory=list, max_length=12)
    parameters: dict[Name, Value] = Field(default_factory=dict)

    def parameter_names(self) -> Collection[str]:
        return self.parameters.keys()

    def parameter_nodes(self) -> list[Node]:
        return [parse_authored(text) for text in self.parameters.values()]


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
    def units(node: Node) -> list[Unit]:
        named = (parse_authored(spec.parameters[name]) for name in sorted(node.names() & spec.parameters.keys()))
        in_range = spec.range if spec.unknown in node.names() else ()
        return [unit for each in (node, *named, *in_range) for unit in each.units()]

    sizes = [parse_authored(load.value) for load in spec.beam.loads] or spec.load_sizes
    return system_for(units(parse_authored(spec.beam.length)), [u for size in sizes for u in units(size)], all_units)


def _usual_finds(spec: BeamFileSpec) -> list[str]:
    beam, section = spec.beam, spec.cross_section
    if spec.design:
        raise InputError('say what to find, at the top of the file: find = ["least"], ["greatest"] or ["lightest"]')
    finds = [*(f"reaction({name})" for name in support_names(beam)), *beam.balance]
    finds += ["max_moment"] if spec.has_beam else []
    finds += ["max_deflection"] if beam.supports and (beam.EI or beam.sections or beam.E) else []
    if section:
        actions = ["moment", "shear"] if spec.has_beam else list(spec.vocabulary.actions)
        finds += ["area", "centroid", "second_moment"]
        finds += [find for key, find in _USUAL_STRESSES.items() if key in actions]
    return finds


def read_beam_file(data: object, method: str | None = None, held_in: UnitSystem = BASE) -> BeamFile:
    for table in ("beam", "cross_section", "actions", "design") if isinstance(data, dict) else ():
        if isinstance(data, dict) and isinstance(data.get(table), dict) and "find" in data[table]:
            raise InputError(f"`find` stands inside [{table}]; move it to the top of the file, above that heading")
    spec = validated(BeamFileSpec, data)
    spec.check_tables()
    if method := method or spec.method:
        method_named(method)
    names, units = _parameters(spec.parameters, held_in) if spec.parameters else ({}, [])
    units += [unit for node in (*spec.nodes, *spec.range) for unit in node.units()]
    units = [unit for unit in (*units, *spec.table_units) if not unit.dimension.angle]
    system = _system(spec, units) if units else None

    finds, symbols, known = {}, set[str](), spec.names.union(names)
    for text in spec.find or _usual_finds(spec):
        try:
            finds[text], used = parse_find(text, known, spec.vocabulary)
        except InputError as error:
            raise InputError(f"find `{text}`: {error}") from None
        symbols |= used
    if symbols:
        symbols -= {*names, *spec.place_names}
    asking = Asking(spec.convention, method or DEFAULT_METHOD, spec.trial, moment_side=spec.moment_side)
    posed = pose(spec, Givens(names, system, held_in, None, symbols, finds.values()), asking)
    return BeamFile(spec.title, posed, finds, method, spec)
