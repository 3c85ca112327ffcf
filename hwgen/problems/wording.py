"""A variant as a student meets it: statement, figure and prompts, all written from the beam."""

from dataclasses import dataclass
from functools import lru_cache

from hwgen.beam.layout import Layout
from hwgen.beam.model import Beam
from hwgen.beam.quantities import free_names, quantity_of
from hwgen.errors import InputError, located
from hwgen.exact.formula import Formula, symbol
from hwgen.exact.lazy import lazy
from hwgen.exact.numeric import approximate
from hwgen.exact.ordering import NUMBERS
from hwgen.figures.beam_figure import beam_figure
from hwgen.figures.captions import Captions
from hwgen.figures.description import describe_beam, in_words
from hwgen.figures.shapes import Figure
from hwgen.methods.registry import method_named
from hwgen.notation.evaluate import Measure
from hwgen.notation.latex import name_latex
from hwgen.notation.printer import Printer, datum
from hwgen.notation.prose import plain_prose
from hwgen.notation.syntax import parse_authored
from hwgen.notation.tree_latex import tree_latex
from hwgen.notation.units import BASE
from hwgen.problems.beam_spec import read_beam
from hwgen.problems.keys import posed_for
from hwgen.problems.posed import Posed, value_in
from hwgen.problems.prompts import Namer
from hwgen.problems.statement import Shown
from hwgen.problems.template import Part, Template
from hwgen.problems.variant import Variant


def plain_captions(posed: Posed) -> Captions:
    """For a beam that has no parameters to be named by."""
    system = BASE if posed.is_symbolic and posed.system else posed.system
    return Captions(Layout(posed.in_units(system)), Printer(system, posed.is_symbolic))


@lru_cache(maxsize=128)
def _twin(template: Template, *, as_written: bool = False) -> Beam | None:
    """The beam in the drawn parameters, or `as_written` with derived ones kept by name.

    None if it mixes parameters and numbers with units, which a formula would show without them.
    """
    try:
        if any(node.units() and node.names() for node in template.spec.beam.nodes):
            return None
        names = (
            {n: Measure(symbol(n), m.dimension) for n, m in template.symbols.items()}
            if as_written
            else template.symbols
        )
        return read_beam(template.spec.beam, names, template.system is not None, ordering=NUMBERS)
    except InputError:
        return None


@lru_cache(maxsize=128)
def _formulas(template: Template) -> dict[str, Formula]:
    return (
        {name: m.value for name, m in template.symbols.items() if isinstance(m.value, Formula)}
        if _twin(template)
        else {}
    )


@lru_cache(maxsize=128)
def _data_off_the_figure(template: Template) -> list[str]:
    """The parameters in rigidities, stiffnesses, curved loads and finds, which the figure gives at most by name."""
    beam = template.spec.beam
    numeric = [part for part in template.parts if not part.is_formula and not part.is_count]
    names = set[str]().union(*(free_names(part.find) for part in numeric if quantity_of(part.find) is None))
    for key, text in beam.texts():
        node = parse_authored(text or "0")
        if numeric and (key in ("EI", "k", "k_rot") or "x" in node.names()):
            names |= node.names()
    return [name for name in template.spec.parameters if name in names]


@dataclass(frozen=True)
class Wording:
    variant: Variant

    @lazy
    def in_symbols(self) -> bool:
        """Whether the problem is set without numbers."""
        parts = self.variant.template.parts
        return any(part.is_formula for part in parts) and all(part.is_formula or part.is_count for part in parts)

    @lazy
    def _values(self) -> dict[str, str]:
        variant = self.variant
        units = {name: variant.unit_of(name) for name in variant.names}
        return {name: datum(value_in(variant.names[name].value, unit), unit) for name, unit in units.items()}

    def _shown(self, names: frozenset[str]) -> dict[str, Shown]:
        variant = self.variant
        return {
            n: Shown.of(float(approximate(value_in(variant.names[n].value, variant.unit_of(n)))), self._values[n])
            for n in names
        }

    def _equation(self, name: str) -> str:
        return f"{name_latex(name)} = {self._values[name]}"

    @lazy
    def captions(self) -> Captions:
        variant, template = self.variant, self.variant.template
        # Where two names stand for one formula, the earlier one is used.
        formulas = reversed(_formulas(template).items())
        if self.in_symbols:
            named = {formula: name_latex(name) for name, formula in formulas}
            return Captions(variant.symbolic.solution.layout, Printer(symbolic=True), _twin(template), named)
        layout = Layout(variant.numeric.in_units(template.system))
        named = {formula: self._equation(name) for name, formula in formulas}
        return Captions(layout, Printer(template.system), _twin(template), named, _twin(template, as_written=True))

    @lazy
    def statement(self) -> str:
        template = self.variant.template
        if template.statement is None:
            text, mentioned = describe_beam(self.captions), frozenset[str]()
        else:
            with located(f"{template.origin}: statement"):
                text, mentioned = (
                    template.statement.fill(self._shown(template.statement.names)),
                    template.statement.names,
                )
        if method_named(self.variant.problem.method).is_estimate:
            trials = in_words([f"${tree_latex(parse_authored(trial))}$" for trial in template.spec.trial])
            text += (
                f" Use the Rayleigh--Ritz method with the trial function{'s' * (len(template.spec.trial) > 1)}"
                f" {trials}."
            )
        asks_where = any(
            q.form in ("max", "max_at", "contraflexure") for part in template.parts for q in part.quantities
        )
        if self.in_symbols and asks_where and len(self.captions.layout.nodes) > 2:
            # Which formula holds can depend on them.
            text += " Take the proportions to be those of the figure."
        return text + self._remaining_data(text, mentioned)

    def _remaining_data(self, text: str, mentioned: frozenset[str]) -> str:
        """A sentence with the values that are needed, but that neither `text` nor the figure gives."""
        template = self.variant.template
        mentioned |= {name for part in template.parts if part.prompt for name in part.prompt.names}
        missing = [
            f"${self._equation(name)}$"
            for name in _data_off_the_figure(template)
            if name not in mentioned
            and self._equation(name) not in text
            and not (set(template.parameters.sources(name) or [name]) <= mentioned)
        ]
        return f" Take {in_words(missing)}." if missing else ""

    @lazy
    def description(self) -> str:
        """Plain words from which the problem can be solved without the figure."""
        text = describe_beam(self.captions)
        return plain_prose(text + self._remaining_data(text, frozenset()))

    def figure(self, *, described: bool = False) -> Figure:
        return beam_figure(self.captions, self.variant.problem.convention, self.description if described else "")

    def general_prompt(self, part: Part) -> str:
        """What a part asks of the whole class, without this variant's numbers."""
        try:
            return Namer(self.variant.symbolic).prompt(part.find, part.magnitude, part.is_formula)
        except InputError:  # Some beams are too intricate to solve in symbols.
            return self.prompt(part)

    def prompt(self, part: Part) -> str:
        template = self.variant.template
        if part.prompt:
            with located(f"{template.origin}: part ({part.letter}): prompt"):
                text = part.prompt.fill(self._shown(part.prompt.names))
        else:
            text = Namer(posed_for(self.variant, part)).prompt(part.find, part.magnitude, part.is_formula)
        if not part.is_formula:
            return text
        used = {
            s for name in template.spec.beam.names | free_names(part.find) for s in template.parameters.sources(name)
        }
        symbols = [name for name in template.parameters.drawn if name in used] + sorted(template.free_symbols)
        symbols += ["x"] * any(quantity.form == "curve" for quantity in part.quantities)
        return f"{text} Use {in_words([f'${name_latex(name)}$' for name in symbols])} as needed."
