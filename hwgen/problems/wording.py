"""A variant as a student meets it: statement, figure and prompts, all written from the beam."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from hwgen.beam.layout import Layout
from hwgen.beam.model import Beam
from hwgen.beam.quantities import depends_on_rigidity, free_names, places_in, quantities_in, quantity_of
from hwgen.errors import InputError, located
from hwgen.exact.formula import ZERO, symbols_in
from hwgen.exact.lazy import lazy
from hwgen.exact.numeric import approximate
from hwgen.figures.beam_figure import beam_figure
from hwgen.figures.captions import Captions
from hwgen.figures.description import describe_beam, describe_rigidity, in_words
from hwgen.figures.drawing import WIDTH
from hwgen.figures.shapes import Figure, stacked
from hwgen.figures.student_diagrams import blank_grids
from hwgen.methods.registry import method_named
from hwgen.methods.rigidity import TIMES_EI
from hwgen.notation.latex import designation_latex, name_latex
from hwgen.notation.numbers import datum_latex
from hwgen.notation.printer import Printer, datum
from hwgen.notation.prose import plain_prose
from hwgen.notation.syntax import Node, parse_authored
from hwgen.notation.tree_latex import tree_latex
from hwgen.notation.units import LENGTH, PURE, UnitSystem
from hwgen.problems.keys import key_of, posed_for
from hwgen.problems.parameters import DESIGNATION
from hwgen.problems.posed import Posed, value_in
from hwgen.problems.prompts import Namer, convention_prose
from hwgen.problems.section_quantities import (
    DESIGN_QUANTITIES,
    ROUNDINGS,
    marked_name,
    marked_names,
    outermost_quantities,
)
from hwgen.problems.section_wording import NARROW_BEAM, SectionWording
from hwgen.problems.statement import Shown
from hwgen.problems.template import Part
from hwgen.problems.twins import twins_of
from hwgen.problems.variant import Problem, Variant


def plain_captions(posed: Posed, as_shown: Callable[[Beam], Beam] = lambda beam: beam) -> Captions:
    """For a beam that has no parameters to be named by."""
    system = posed.held_in if posed.is_symbolic and posed.system else posed.system
    return Captions(Layout(as_shown(posed.in_units(system))), Printer(system, posed.is_symbolic and not posed.design))


def signs_of(problems: Sequence[Problem]) -> str:
    """The conventions that a sheet with these problems needs."""
    templates = [problem.template for problem in problems]
    return convention_prose(
        problems[0].convention,
        is_statics=all(template.is_statics for template in templates),
        has_beam=any(template.spec.has_beam for template in templates),
        has_stress=any(
            each.spec.cross_section and (each.spec.has_beam or "moment" in each.spec.vocabulary.actions)
            for each in templates
        ),
        moment_side=problems[0].moment_side,
    )


def units_of_formulas(system: UnitSystem) -> str:
    return f"Numbers in a formula are in {system.force} and {system.length}, unless they have a unit."


@dataclass(frozen=True)
class Wording:
    """The words and the figure of one variant."""

    variant: Variant

    @lazy
    def in_symbols(self) -> bool:
        """Whether the problem is set without numbers."""
        parts = self.variant.template.parts
        return self._asks_for_formula and all(part.is_formula or part.is_count for part in parts)

    @lazy
    def _values(self) -> dict[str, str]:
        variant = self.variant
        units = {name: variant.unit_of(name) for name in variant.names}
        values = {name: datum(value_in(variant.names[name].value, unit), unit) for name, unit in units.items()}
        return values | ({DESIGNATION: designation_latex(variant.designation)} if variant.designation else {})

    @lazy
    def _section(self) -> SectionWording | None:
        variant, template = self.variant, self.variant.template
        if not template.spec.cross_section and not template.spec.design:
            return None
        own_words = " ".join(each.source for each in (template.statement, *(p.prompt for p in template.parts)) if each)
        in_formulas = " ".join(re.findall(r"\$[^$]*\$", own_words))
        in_finds = set[str]().union(*map(_names_outside_stresses, template.asked))
        named = [
            name
            for name in variant.names
            if self._asks_for_formula
            or name in in_finds
            or re.search(rf"(?<![\w\\]){re.escape(name_latex(name))}(?!\w)", in_formulas)
        ]
        posed = variant.symbolic if self.in_symbols else variant.as_shown
        return SectionWording(posed, template.spec, template.asked, variant.known_unit, named)

    def _as_shown(self, beam: Beam) -> Beam:
        return self._section.beam_as_shown(beam) if self._section else beam

    def _described(self, *, in_full: bool) -> str:
        """`in_full` gives the figures of a steel table too."""
        beam = describe_beam(self.captions) if self.variant.template.spec.has_beam else ""
        if not self._section:
            return beam
        return f"{beam} {self._section.description() if in_full else self._section.introduction()}".strip()

    def _is_told(self, node: Node) -> bool:
        """Whether the author's own statement gives this value."""
        if not self.variant.template.statement:
            return False
        literals = [each for each in node.walk() if each.kind == "unit"] or [n for n in [node] if n.kind == "number"]
        is_plain = node.kind in ("name", "unit", "number") or (node.kind == "neg" and node.children[0].kind == "name")
        names = node.names() & self.variant.names.keys()
        is_shown = names <= self._mentioned or (
            self.in_symbols and all(name_latex(n) in self._own_statement for n in names)
        )
        return is_plain and is_shown and all(_is_written_in(self._own_statement, each) for each in literals)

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
        variant, system, twins = self.variant, self.variant.template.system, twins_of(self.variant.template)
        name_of = name_latex if self.in_symbols else self._equation
        # Where two names stand for one formula, the earlier one is used.
        named = {formula: name_of(name) for name, formula in reversed(twins.formulas.items())} | twins.literal_captions
        if self.in_symbols:
            layout, printer = Layout(self._as_shown(variant.symbolic.beam)), Printer(system, symbolic=True)
            return Captions(layout, printer, twins.beam, named, literals=twins.literals)
        layout = Layout(self._as_shown(variant.as_shown.in_units(system)))
        return Captions(
            layout,
            Printer(system),
            twins.beam,
            named,
            twins.as_written,
            literals=twins.literals,
            shows_formulas=self._asks_for_formula,
        )

    @property
    def _asks_for_formula(self) -> bool:
        return any(part.is_formula for part in self.variant.template.parts)

    @lazy
    def _own_statement(self) -> str:
        template = self.variant.template
        if template.statement is None:
            return self._described(in_full=False)
        with located(f"{template.origin}: statement"):
            return template.statement.fill(self._shown(template.statement.names))

    def _own_prompt(self, part: Part) -> str:
        with located(f"{self.variant.template.origin}: part ({part.letter}): prompt"):
            return part.prompt.fill(self._shown(part.prompt.names)) if part.prompt else ""

    def reason(self, part: Part) -> str:
        """The author's sentence for the solution, if the part has one."""
        with located(f"{self.variant.template.origin}: part ({part.letter}): reason"):
            return part.reason.fill(self._shown(part.reason.names)) if part.reason else ""

    @lazy
    def _mentioned(self) -> frozenset[str]:
        """The parameters whose values the author's own words print, as against those in a condition."""
        template = self.variant.template
        texts = [(template.statement, self._own_statement), *((p.prompt, self._own_prompt(p)) for p in template.parts)]
        return frozenset(n for source, text in texts if source for n in source.names if self._values[n] in text)

    @lazy
    def statement(self) -> str:
        template, text = self.variant.template, self._own_statement
        if template.statement and self._hides_rigidity:
            text += f" {describe_rigidity(self.captions)}"
        if method_named(self.variant.problem.method).is_estimate:
            trials = in_words([f"${tree_latex(parse_authored(trial))}$" for trial in template.spec.trial])
            text += (
                f" Use the Rayleigh--Ritz method with the trial function{'s' * (len(template.spec.trial) > 1)}"
                f" {trials}."
            )
        asks_where = any(q.form in ("max", "max_at", "crossing") for part in template.parts for q in part.quantities)
        if self.in_symbols and asks_where and len(self.captions.layout.nodes) > 2:
            # Which formula holds can depend on them.
            text += " Take the proportions to be those of the figure."
        elif self.in_symbols and template.spec.cross_section and len(self.variant.symbolic.properties.pieces) > 1:
            text += " Take the proportions to be those of the figure."
        text += self._section.conditions(self._is_told, self._own_statement) if self._section else ""
        return text + self._remaining_data(text, self._mentioned)

    @lazy
    def _needs_rigidity(self) -> bool:
        layout = self.captions.layout
        quantities = (quantity for find in self.variant.template.asked for quantity in quantities_in(find))
        return self.variant.numeric.is_estimate or any(depends_on_rigidity(each, layout) for each in quantities)

    @lazy
    def _hides_rigidity(self) -> bool:
        """Whether an answer needs an EI that the figure does not show, and that is not plainly E times I."""
        beam, layout = self.variant.template.spec.beam, self.captions.layout
        if not self._needs_rigidity or not layout.is_uniform or self.variant.template.spec.cross_section:
            return False
        rigidity = parse_authored(beam.sections[0].EI if beam.sections else beam.EI or "0")
        if literals := [node for node in rigidity.walk() if node.kind == "unit"] or [
            n for n in [rigidity] if n.kind == "number"
        ]:
            is_plain = all(node.kind in ("*", "unit", "name") for node in _above_literals(rigidity))
            return not (is_plain and all(_is_written_in(self._own_statement, each) for each in literals))
        factors = rigidity.children if rigidity.kind == "*" else (rigidity,)
        initials = sorted(node.value[:1] if node.kind == "name" else "" for node in factors)
        return initials != ["E", "I"] and not (rigidity.kind == "name" and rigidity.value.startswith("EI"))

    @lazy
    def _data_off_the_figure(self) -> list[str]:
        """The parameters in rigidities, stiffnesses, curved loads and finds, which the figure gives at most by name."""
        template = self.variant.template
        numeric = [part for part in template.parts if not part.is_formula and not part.is_count]
        names = set[str]().union(
            *(_names_outside_stresses(part.find) for part in numeric if quantity_of(part.find) is None)
        )
        for side in (side for limit in template.spec.limits for side in limit[1:] if numeric and side.kind != "name"):
            shown = (
                template.spec.beam.names
                if side.kind == "/"
                and side.children[0].kind == "name"
                and side.children[0].value == template.spec.beam.length
                else set()
            )
            names |= {
                n
                for n in _names_outside_stresses(side) - shown
                if n in self.variant.names and self.variant.names[n].dimension != PURE
            }
        if all(part.prompt or marked_name(part.find) or quantity_of(part.find) for part in numeric):
            # A limit gives its own value.
            names -= {side.value for limit in template.spec.limits for side in limit[1:] if side.kind == "name"}
        for key, text in template.spec.beam.texts() if numeric else ():
            node = parse_authored(text or "0")
            if key in ("EI", "k", "k_rot") or "x" in node.names():
                names |= node.names()
        return [name for name in template.spec.parameters if name in names]

    def _remaining_data(self, text: str, mentioned: frozenset[str]) -> str:
        """Sentences with what is needed, but that neither `text` nor the figure gives."""
        parameters = self.variant.template.parameters
        missing = [
            f"${self._equation(name)}$"
            for name in self._data_off_the_figure
            if name not in mentioned
            and self._equation(name) not in text
            and not set(parameters.sources(name) or [name]) <= mentioned
        ]
        sentences = f" Take {in_words(missing)}." if missing else ""
        # A figure in symbols shows how lengths add up, but not how a derived load or stiffness is made.
        derived = [
            f"${name_latex(name)} = {tree_latex(each.definition)}$"
            for name, each in parameters.derived.items()
            if self._asks_for_formula
            and name in self.variant.template.spec.names
            and not (self.in_symbols and self.variant.names[name].dimension == LENGTH)
        ]
        return sentences + (f" Here {in_words(derived)}." if derived else "")

    @lazy
    def description(self) -> str:
        """Plain words from which the problem can be solved without the figure."""
        text = self._described(in_full=True) + (self._section.conditions(lambda node: False) if self._section else "")
        return plain_prose(text + self._remaining_data(text, frozenset()))

    def figure(self, *, described: bool = False) -> Figure:
        spec, description = self.variant.template.spec, self.description if described else ""
        if not self._section or not spec.cross_section:
            return beam_figure(self.captions, self.variant.problem.convention, description)
        beam = beam_figure(self.captions, self.variant.problem.convention, "", NARROW_BEAM) if spec.has_beam else None
        return self._section.figure(beam, description)

    def figure_with_grids(self, figure: Figure) -> Figure:
        """The problem's figure, and under its beam a blank grid for each diagram that is asked for."""
        parts, spec = self.variant.template.parts, self.variant.template.spec
        kinds = [part.quantities[0].kind for part in parts if part.is_diagram]
        if not kinds:
            return figure
        width = NARROW_BEAM if spec.cross_section else WIDTH
        return stacked(figure, blank_grids(self.captions.layout, kinds, self.variant.problem.moment_side, width))

    def general_prompt(self, part: Part) -> str:
        """What a part asks of the whole class, without this variant's numbers."""
        try:
            namer = Namer(self.variant.symbolic, self.variant.template.own_symbols)
            return namer.prompt(part.find, part.spec.magnitude, part.is_formula, part.symbol)
        except InputError:  # Some beams are too intricate to solve in symbols.
            return self.prompt(part)

    def prompt(self, part: Part) -> str:
        template = self.variant.template
        namer = Namer(posed_for(self.variant, part), template.own_symbols, self.variant.known_unit)
        if part.prompt:
            text = self._own_prompt(part)
            if added := self._what_own_prompt_hides(part, text, namer) + _side_and_range(part, text, namer):
                text += "." * text[-1:].isalnum() + added
        else:
            text = namer.prompt(part.find, part.spec.magnitude, part.is_formula, part.symbol)
        if part.is_equation:
            return f"{text} {self._how_to_write(part, namer)}"
        if not part.is_formula:
            return text
        used = {
            s
            for name in (template.spec.names - set().union(*(n.names() for n in template.spec.range)))
            | free_names(part.find)
            for s in template.parameters.sources(name)
        }
        symbols = [name for name in template.parameters.drawn if name in used] + sorted(template.free_symbols)
        if marked_names(part.find) & set(DESIGN_QUANTITIES):
            symbols = [name for name in symbols if name != template.spec.unknown]
        if any(quantity.form == "curve" for quantity in part.quantities):
            symbols.append("x")
        if symbols:
            text += f" Use {in_words([f'${name_latex(name)}$' for name in symbols])} as needed."
        return f"{text} {units_of_formulas(template.system)}" if template.system and template.has_numbers else text

    def _how_to_write(self, part: Part, namer: Namer) -> str:
        """An equation: its variable, its units, and what it needs across stations."""
        key, request, layout = key_of(self.variant, part), namer.finder.request(part.find), namer.layout
        name, origin = namer.symbol(part.find).partition("(")[0], name_latex(layout.letters[0])
        others = [f"${name_latex(each)}$" for each in sorted(symbols_in(key.value) - {"x"})]
        text = f"Use {in_words(['your numbers', *others])}, with $x$"
        text += f" in {key.x_unit.prose} from ${origin}$" if key.x_unit.powers else f" measured from ${origin}$"
        text += f" and ${name}$ in {key.unit.prose}" if key.unit.powers else ""
        system = self.variant.template.system
        if request.quantity.kind in TIMES_EI and layout.is_uniform:
            unit = f" in {system.unit(TIMES_EI[request.quantity.kind]).prose}" if system else ""
            text += rf"; or give $EI\,{name} = \ldots${unit}"
        if len(layout.segments_between(*request.places)) > 1:
            text += r". Give one expression, with Macaulay brackets typed as ${<}x - a{>}$"
        return text + "."

    def _what_own_prompt_hides(self, part: Part, prompt: str, namer: Namer) -> str:
        """A place, or a number in the `find`, that neither the author's words nor the figure give."""
        template, words = self.variant.template, f"{self._own_statement} {prompt}"
        on_figure = {source for name in template.spec.beam.names for source in template.parameters.sources(name)}
        hidden = []
        for place in places_in(part.find):
            x = namer.finder.position(place)
            unseen = {s for name in place.names() - self._mentioned for s in template.parameters.sources(name)}
            numbers = [node for node in place.walk() if node.kind == "unit"] or [
                n for n in [place] if n.kind == "number"
            ]
            is_told = not unseen - on_figure - self._mentioned and all(_is_written_in(words, node) for node in numbers)
            if not is_told and namer.layout.letter_at(x) is None:
                hidden.append(f"$x = {tree_latex(place) if symbols_in(x) else namer.position(x)}$")
        text = f" This is at {in_words(hidden)}." if hidden else ""
        stresses = [each for each in outermost_quantities(part.find) if marked_name(each)]
        for each in stresses:
            arguments = [
                node
                for child in each.children[bool(quantities_in(each.children[0])) if each.children else 0 :]
                for node in child.walk()
            ]
            unseen = {
                node.value for node in arguments if node.kind == "name"
            } & self.variant.names.keys() - self._mentioned - template.spec.names
            if unseen or not all(_is_written_in(words, node) for node in arguments if node.kind == "unit"):
                text += f" This {'is' if each == part.find else 'uses'} {namer.words(each)}."
        in_places = {node for place in (*places_in(part.find), *stresses) for node in place.walk()}
        literals = [node for node in part.find.walk() if node.kind == "unit" and node not in in_places]
        if not all(_is_written_in(words, node) for node in literals):
            text += f" That is, find ${namer.symbol(part.find, part.spec.magnitude)}$."
        return text


def _names_outside_stresses(find: Node) -> set[str]:
    """A stress or a rounded size is named with the values of its arguments."""
    if marked_name(find):
        rounded = find.children[0] if marked_name(find) in ROUNDINGS else None
        return _names_outside_stresses(rounded) if rounded else set()
    if quantity_of(find) or not marked_names(find):
        return free_names(find)
    return set[str]().union(*map(_names_outside_stresses, find.children))


def _side_and_range(part: Part, prompt: str, namer: Namer) -> str:
    """The side of a jump and the stretch that an equation is for, where the author's own words leave them out."""
    for node in part.find.walk():
        request = namer.finder.request(node) if quantity_of(node) else None
        if request is None:
            continue
        is_partial = request.quantity.form == "curve" and request.places != (ZERO, namer.layout.beam.length)
        if (is_partial and not re.search(r"<|\\le|≤|\b(?:from|between)\b", prompt)) or (
            request.side or ""
        ) not in prompt:
            return f" This is {namer.words(node)}."
    return ""


def _above_literals(node: Node) -> Iterator[Node]:
    yield node
    for child in node.children if node.kind != "unit" else ():
        yield from _above_literals(child)


def _is_written_in(text: str, literal: Node) -> bool:
    """Whether the digits of a number, with or without its power of ten, stand in the text."""
    values = [abs(node.value) for node in literal.walk() if node.kind == "number"]
    text = re.sub(r"(?<=\d)(?:\\,|\{,\}|[, ])(?=\d{3}\b)", "", text)
    digits = (datum_latex(value).partition(r"\times")[0] for value in values)
    return all(re.search(rf"(?<![\d.]){re.escape(each)}(?!\.?\d)", text) for each in digits)
