"""A file that describes one beam and what to find on it."""

from dataclasses import dataclass
from pathlib import Path

from pydantic import Field

from hwgen.beam.model import Convention
from hwgen.beam.quantities import free_names
from hwgen.errors import InputError, located
from hwgen.methods.registry import DEFAULT_METHOD, method_named
from hwgen.notation.evaluate import RESERVED, Measure, Scope
from hwgen.notation.syntax import Node, parse_authored
from hwgen.problems.beam_spec import BeamSpec, Name, read_beam, support_names
from hwgen.problems.documents import Strict, Value, Values, parse_document, read_text, validated
from hwgen.problems.parameters import check_parameter_name, in_dependency_order
from hwgen.problems.posed import Posed, parse_find, system_for


class BeamFileSpec(Strict):
    title: str = ""
    find: Values = Field([], max_length=500)
    convention: Convention = "deflection-up"
    method: str | None = None
    trial: Values = Field([], max_length=12)
    parameters: dict[Name, Value] = {}
    beam: BeamSpec


@dataclass(frozen=True)
class BeamFile:
    title: str
    posed: Posed
    finds: dict[str, Node]
    method: str | None
    """Only if one was asked for."""


def load_beam_data(path: Path) -> object:
    text = read_text(path)
    with located(path):
        return parse_document(text, as_json=path.suffix.lower() == ".json" or text.lstrip().startswith("{"))


def read_beam_file(data: object, method: str | None = None) -> BeamFile:
    if isinstance(data, dict) and isinstance(data.get("beam"), dict) and "find" in data["beam"]:
        raise InputError("`find` stands inside [beam]; move it to the top of the file, above that heading")
    spec = validated(BeamFileSpec, data)
    if method := method or spec.method:
        method_named(method)
    names: dict[str, Measure] = {}
    with located("parameters"):
        definitions = {
            check_parameter_name(name): parse_authored(text) for name, text in spec.parameters.items()
        }
        for name in in_dependency_order(definitions):
            names[name] = Scope(names).evaluate(definitions[name])
    units = [unit for node in (*spec.beam.nodes, *definitions.values()) for unit in node.units()]
    system = system_for(parse_authored(spec.beam.length).units(), units) if units else None
    texts = spec.find or [f"reaction({name})" for name in support_names(spec.beam)] + [
        "max_moment",
        "max_deflection",
    ]
    finds = {}
    for text in texts:
        with located(f"find `{text}`"):
            finds[text] = parse_find(text, spec.beam.names | names.keys())
    symbols = set().union(*map(free_names, finds.values())) - RESERVED - names.keys()
    if symbols:
        symbols -= {*support_names(spec.beam), *spec.beam.points}
    beam = read_beam(spec.beam, names, system is not None, more_symbols=symbols)
    return BeamFile(
        spec.title,
        Posed(beam, names, system, spec.convention, method or DEFAULT_METHOD, spec.trial),
        finds,
        method,
    )
