"""One template with one set of numbers."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from flint import fmpq

from hwgen.beam.model import Convention
from hwgen.exact.formula import ONE
from hwgen.exact.lazy import lazy
from hwgen.exact.numeric import approximate, from_decimal
from hwgen.exact.ordering import Ordering
from hwgen.exact.text import exact_text
from hwgen.methods.registry import DEFAULT_METHOD
from hwgen.notation.evaluate import Measure
from hwgen.notation.numbers import datum_text
from hwgen.notation.units import NO_UNIT, Unit
from hwgen.problems.beam_spec import read_beam
from hwgen.problems.posed import Posed, value_in
from hwgen.problems.template import Template


class Problem(NamedTuple):
    """A template as an assignment uses it."""

    template: Template
    method: str = DEFAULT_METHOD
    convention: Convention = "deflection-up"

    @staticmethod
    def of(template: Template, method: str | None = None, convention: Convention = "deflection-up") -> "Problem":
        fallback = "rayleigh-ritz" if template.spec.trial else DEFAULT_METHOD
        return Problem(template, method or template.spec.method or fallback, convention)

    def variant_from(self, parameters: Mapping[str, str]) -> "Variant":
        """The inverse of `Variant.parameter_texts`."""
        numbers = {name: parameters[name].partition(" ")[0] for name in self.template.parameters.drawn}
        return Variant(
            self, {name: from_decimal(text) if "." in text else fmpq(text) for name, text in numbers.items()}
        )


@dataclass(frozen=True, eq=False)
class Variant:
    problem: Problem
    values: Mapping[str, fmpq]
    """The drawn parameters, each in its own unit."""

    @property
    def template(self) -> Template:
        return self.problem.template

    @lazy
    def names(self) -> dict[str, Measure]:
        return self.template.parameters.measures(self.values)

    @lazy
    def numeric(self) -> Posed:
        return self._posed(self.names, None)

    @lazy
    def symbolic(self) -> Posed:
        """The beam in terms of its parameters, with its positions in the order that these numbers give."""
        witness = {name: approximate(self.names[name].value) for name in self.values}
        free = self.numeric.beam.ordering.samples[0]
        return self._posed(
            self.template.symbols, Ordering.near({n: free.get(n, ONE) for n in self.template.free_symbols} | witness)
        )

    def _posed(self, names: Mapping[str, Measure], ordering: Ordering | None) -> Posed:
        template, method, convention = self.problem
        has_units = template.system is not None
        beam = read_beam(template.spec.beam, names, has_units, ordering=ordering, more_symbols=template.free_symbols)
        return Posed(beam, names, template.system, convention, method, template.spec.trial)

    def unit_of(self, name: str) -> Unit:
        """The unit in which a parameter is printed."""
        parameters, system = self.template.parameters, self.template.system
        if name in parameters.drawn:
            return parameters.drawn[name].unit
        derived, dimension = parameters.derived[name], self.names[name].dimension
        if derived.unit or dimension is None:
            return derived.unit or NO_UNIT
        related = [*(parameters.drawn[source].unit for source in parameters.sources(name)), *derived.definition.units()]
        fallback = system.usual(dimension) if system else NO_UNIT
        return next((unit for unit in related if unit.dimension == dimension), fallback)

    def parameter_texts(self) -> dict[str, str]:
        texts = {}
        for name, measure in self.names.items():
            unit = self.unit_of(name)
            value = value_in(measure.value, unit)
            texts[name] = f"{datum_text(value) if isinstance(value, fmpq) else exact_text(value)} {unit.name}".strip()
        return texts
