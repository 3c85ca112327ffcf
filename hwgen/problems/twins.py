"""A template's beam in terms of what its author typed, from which a figure takes its labels."""

from functools import lru_cache
from typing import NamedTuple

from hwgen.beam.model import Beam
from hwgen.errors import InputError
from hwgen.exact.formula import Formula, symbol
from hwgen.exact.ordering import NUMBERS
from hwgen.notation.evaluate import Measure, Scope
from hwgen.notation.printer import datum
from hwgen.notation.syntax import Node
from hwgen.notation.units import BASE
from hwgen.problems.beam_spec import read_beam
from hwgen.problems.template import Template


class Twins(NamedTuple):
    """A symbol stands in for each number with a unit, so that it is shown as it was typed, like a parameter."""

    beam: Beam | None
    """In the drawn parameters. None if it cannot be read in symbols."""
    as_written: Beam | None
    """With derived parameters kept by name."""
    formulas: dict[str, Formula]
    """Of the parameters, by name."""
    literals: dict[str, str]
    """As LaTeX, by the name of the symbol that stands in for each."""

    @property
    def literal_captions(self) -> dict[Formula, str]:
        return {symbol(name): latex for name, latex in self.literals.items()}


@lru_cache(maxsize=128)
def twins_of(template: Template) -> Twins:
    stand_ins: dict[str, Measure] = {}
    literals: dict[str, str] = {}

    def without_literals(node: Node) -> Node:
        if node.kind != "unit":
            return node._replace(children=tuple(map(without_literals, node.children)))
        number = Scope().evaluate(node.children[0]).value
        size = Scope().magnitude(number)
        if not size:
            return node
        latex = datum(size, node.value)
        # No parameter's name is this long, and one that begins with A is printed before the others.
        name = next((n for n, each in literals.items() if each == latex), f"{'A' * 25}{len(literals)}")
        literals[name], stand_ins[name] = latex, Measure(symbol(name), node.value.dimension)
        return Node("name", value=name) if size == number else Node("neg", (Node("name", value=name),))

    def twin(names: dict[str, Measure]) -> Beam:
        spec, system = template.spec.beam, template.system
        return read_beam(
            spec, names | stand_ins, system, held_in=system or BASE, ordering=NUMBERS, rewrite=without_literals
        )

    try:
        for node in template.spec.beam.nodes:
            without_literals(node)
        by_name = {name: Measure(symbol(name), measure.dimension) for name, measure in template.symbols.items()}
        # A derived parameter that is a plain number, such as E = "200 GPa * 0.9", is known by its name.
        drawn = {
            name: each if isinstance(each.value, Formula) else by_name[name] for name, each in template.symbols.items()
        }
        formulas = {name: each.value for name, each in drawn.items() if isinstance(each.value, Formula)}
        return Twins(twin(drawn), twin(by_name), formulas, literals)
    except InputError:
        return Twins(None, None, {}, {})
