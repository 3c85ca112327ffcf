"""One template with one set of numbers."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from flint import fmpq

from hwgen.beam.diagram import MomentSide
from hwgen.beam.model import Convention
from hwgen.exact.formula import ONE
from hwgen.exact.lazy import lazy
from hwgen.exact.numeric import approximate, from_decimal
from hwgen.exact.ordering import Ordering
from hwgen.exact.text import exact_text
from hwgen.methods.registry import DEFAULT_METHOD
from hwgen.notation.evaluate import Measure
from hwgen.notation.numbers import datum_text
from hwgen.notation.units import BASE, NO_UNIT, Unit, UnitSystem
from hwgen.problems.parameters import DESIGNATION, coded_word, word_code
from hwgen.problems.posed import Posed, value_in
from hwgen.problems.posing import Asking, Givens, pose
from hwgen.problems.template import Template


class Problem(NamedTuple):
    """A template as an assignment uses it."""

    template: Template
    method: str = DEFAULT_METHOD
    convention: Convention = "deflection-up"
    answers_follow_loads: bool = True
    """See `Posed`."""
    moment_side: MomentSide = "compression"

    @staticmethod
    def of(
        template: Template,
        method: str | None = None,
        convention: Convention = "deflection-up",
        moment_side: MomentSide = "compression",
    ) -> "Problem":
        fallback = "rayleigh-ritz" if template.spec.trial else DEFAULT_METHOD
        return Problem(template, method or template.spec.method or fallback, convention, moment_side=moment_side)

    def variant_from(self, parameters: Mapping[str, str]) -> "Variant":
        """The inverse of `Variant.parameter_texts`."""
        values = {}
        for name, drawn in self.template.parameters.drawn.items():
            number = parameters[name].partition(" ")[0]
            if drawn.is_word:
                values[name] = word_code(parameters[name])
            else:
                values[name] = from_decimal(number) if "." in number else fmpq(number)
        return Variant(self, values)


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
        """In newtons and metres, as keys are."""
        return self.posed_with(self.names, None, BASE)

    @lazy
    def as_shown(self) -> Posed:
        """`numeric` for reading. Beside a symbol, which cannot be converted, numbers are in the sheet's units."""
        return self.in_sheet_units if self.template.free_symbols else self.numeric

    @lazy
    def in_sheet_units(self) -> Posed:
        system = self.template.system
        if system is None:
            return self.numeric
        return self.posed_with(self.template.parameters.measures(self.values, system), None, system)

    @lazy
    def symbolic(self) -> Posed:
        """In terms of the parameters and in the sheet's units, with positions in the order of these numbers."""
        template, held_in = self.template, self.template.system or BASE
        witness = {
            name: approximate(self.names[name].value / held_in.factor(self.names[name].dimension))
            for name in self.values
        }
        free = self.as_shown.beam.ordering.samples[0]
        ordering = Ordering.near({name: free.get(name, ONE) for name in template.free_symbols} | witness)
        return self.posed_with(template.symbols, ordering, held_in)

    def posed_with(self, names: Mapping[str, Measure], ordering: Ordering | None, held_in: UnitSystem) -> Posed:
        template, method, convention, answers_follow_loads, moment_side = self.problem
        finds = (part.find for part in template.parts)
        givens = Givens(names, template.system, held_in, ordering, template.free_symbols, finds, self.designation)
        asking = Asking(convention, method, template.spec.trial, answers_follow_loads, moment_side)
        return pose(template.spec, givens, asking)

    @property
    def designation(self) -> str:
        """Of the steel shape that was drawn, if one was."""
        return coded_word(self.values[DESIGNATION]) if self.template.spec.drawn_shapes else ""

    def known_unit(self, name: str) -> Unit | None:
        return self.unit_of(name) if name in self.template.parameters else None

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
        return texts | ({DESIGNATION: self.designation} if self.designation else {})
