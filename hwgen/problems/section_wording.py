"""The words and the figure that set a cross-section, its actions and a design's limits."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from hwgen.beam.layout import Layout
from hwgen.beam.model import Beam
from hwgen.beam.quantities import depends_on_rigidity, quantities_in, quantity_of
from hwgen.errors import InputError
from hwgen.exact.formula import ONE, substitute, symbols_in
from hwgen.exact.lazy import lazy
from hwgen.exact.ordering import Ordering
from hwgen.exact.searching import as_rational
from hwgen.figures.description import in_words
from hwgen.figures.section_figure import centred_under, section_figure, side_by_side, table_figure
from hwgen.figures.shapes import Figure
from hwgen.notation.latex import designation_latex, name_latex
from hwgen.notation.syntax import Node, parse_authored
from hwgen.notation.units import LENGTH, Unit
from hwgen.problems.design import Limit
from hwgen.problems.posed import Posed
from hwgen.problems.problem_tables import ProblemTables
from hwgen.problems.prompts import Namer
from hwgen.problems.section_quantities import marked_name, marked_names
from hwgen.problems.steel_table import STEEL_DIMENSIONS, steel_rows

NARROW_BEAM = 240
"""In points: the length at which a beam is drawn when its section stands beside it."""
_OTHER_VALUES = 1.13, 0.88, 1.06, 0.95
_SHAPES = {
    "rectangle": "a rectangle {b} wide and {h} deep",
    "circle": "a solid circle of diameter {d}",
    "tube": "a tube of outer diameter {d}, with a wall {t} thick",
    "box": "a box {b} wide and {h} deep overall, whose top and bottom are {tf} thick and whose sides are {tw} thick",
    "tee": "a tee {h} deep overall, with a flange {b} wide and {tf} thick at the {end}, and a web {tw} thick",
    "I": "an I shape {h} deep overall, with flanges {b} wide and {tf} thick, and a web {tw} thick",
    "channel": "a channel {h} deep overall, with flanges {b} wide and {tf} thick, and an upright web {tw} thick",
    "open channel": (
        "a channel {h} deep overall, with a back {b} wide and {tf} thick at the {end}, and two legs {tw} thick"
    ),
    "triangle": "an isosceles triangle {h} deep, with its apex at the {end} and the opposite side {b} wide",
}


def limit_words(namer: Namer, limit: Limit, named: Collection[str] = ()) -> str:
    """Such as: the largest bending stress may not exceed 150 MPa. A `named` parameter comes with its symbol."""

    def amount(side: Node) -> str:
        text = namer.amount(side)
        is_named = side.kind == "name" and side.value in named and text != f"${name_latex(side.value)}$"
        return f"${name_latex(side.value)} = {text[1:]}" if is_named else text

    def words(side: Node) -> str:
        inner = side.children[0] if side.kind == "call" and side.value in ("abs", "Abs") else side
        if not quantity_of(inner) and not marked_name(inner):
            return ""
        text = namer.words(inner).removesuffix(" in the beam").removesuffix(" in that beam")
        return f"the size of {text}" if inner is not side and "largest" not in text else text

    lesser, greater = words(limit.lesser), words(limit.greater)
    if lesser and not greater:
        is_signed = (quantity := quantity_of(limit.lesser)) and quantity.form in ("value", "max", "reaction")
        return f"{lesser}{', with its sign,' if is_signed else ''} may not exceed {amount(limit.greater)}"
    if greater and not lesser:
        return f"{greater}, with its sign, must be at least {amount(limit.lesser)}"
    return (
        f"${namer.symbol(limit.lesser)} \\le"
        f" {namer.symbol(limit.greater)}${namer.meanings(limit.lesser, limit.greater)}"
    )


@dataclass(frozen=True)
class SectionWording:
    """`named` are the parameters that the figure shows by name, as well as by value."""

    posed: Posed
    tables: ProblemTables
    asked: Sequence[Node]
    """The finds, and the sides of the limits."""
    unit_of: Callable[[str], Unit | None]
    named: Collection[str] = ()

    @lazy
    def namer(self) -> Namer:
        return Namer(self.posed, unit_of=self.unit_of)

    @lazy
    def _names_asked(self) -> set[str]:
        return set[str]().union(*map(marked_names, self.asked))

    @lazy
    def as_drawn(self) -> Ordering:
        """An unknown is not drawn at its answer, which a ruler could then find."""
        posed, ordering = self.posed, self.posed.beam.ordering
        if not posed.design or not posed.design.unknown or len(ordering.samples) > 1:
            return ordering
        name, sample = posed.design.unknown.name, ordering.samples[0]
        for factor in _OTHER_VALUES:
            value = sample[name] * as_rational(factor)
            other = Ordering([{**sample, name: value}])
            if (
                posed.search.trial(value)
                and Layout(posed.beam._replace(ordering=other)).nodes == posed.solution.layout.nodes
            ):
                return other
        return ordering

    def beam_as_shown(self, beam: Beam) -> Beam:
        """Without the EI that its section gives."""
        return beam._replace(EI=None if self.posed.section else beam.EI, ordering=self.as_drawn)

    def _value(self, text: str, *, by_name: bool = False) -> str:
        node = parse_authored(text)
        value = self.namer.datum(node)
        is_named = by_name and node.kind == "name" and node.value in self.named and name_latex(node.value) != value
        return f"{name_latex(node.value)} = {value}" if is_named else value

    def description(self) -> str:
        """All that the figure shows of the section. Holes are among the `conditions`."""
        spec, section = self.tables.cross_section, self.posed.section
        if not spec or not section:
            return ""
        if section.rolled:
            heading, units, *rows = self._steel_rows()
            figures = (
                f"${row[0 + bool(self.posed.shape_names)]}$ has "
                + in_words(
                    [
                        f"${h} = {cell}\\,{u}$"
                        for h, u, cell in list(zip(heading, units, row, strict=True))[
                            1 + bool(self.posed.shape_names) :
                        ]
                    ]
                )
                for row in rows
            )
            numbered = (f"({n}) {text}" if len(rows) > 1 else text for n, text in enumerate(figures, 1))
            return f"{self.introduction()} {'; '.join(numbered)}.".strip() if len(heading) > 1 else self.introduction()
        return self.introduction()

    def introduction(self) -> str:
        """For a problem whose author has written no statement."""
        spec, section = self.tables.cross_section, self.posed.section
        if not spec or not section:
            return ""
        subject = "Its cross-section" if self.posed.has_beam else "A beam's cross-section"
        if self.posed.shape_names:
            return f"{subject} is to be one of the steel shapes in the table, with its web upright."
        if section.rolled:
            return f"{subject} is the steel shape ${designation_latex(section.rolled.name)}$, with its web upright."
        if spec.layers:
            layers = [f"${self._value(each.b)}$ wide and ${self._value(each.h)}$ deep" for each in spec.layers]
            if len(layers) == 1:
                return f"{subject} is a rectangle {layers[0]}."
            return (
                f"{subject} is a stack of centred rectangles, which act as one. From the bottom up they are"
                f" {'; '.join(layers[:-1])};"
                f" and {layers[-1]}."
            )
        sizes = {
            key: f"${self._value(text)}$" for key in ("b", "h", "d", "t", "tf", "tw") if (text := spec.size_text(key))
        }
        end = "bottom" if spec.inverted or spec.opening == "up" else "top"
        shape = "open channel" if spec.opening != "side" else spec.shape
        return f"{subject} is {_SHAPES[shape].format(end=end, **sizes)}."

    def conditions(self, is_told: Callable[[Node], bool], own_words: str = "") -> str:
        """What must be said whatever the author's `own_words` are. `is_told` says whether those give a value."""
        sentences = [
            *self._holes(),
            *self._materials(is_told),
            *self._actions(is_told),
            *self._sense_of_moment(is_told, own_words),
            *self._on_steel(),
            self._unit_on_figure(),
            self._limits(),
        ]
        return "".join(f" {each}" for each in sentences if each)

    def _unit_on_figure(self) -> str:
        """A dimension such as 10 - a has a number without its unit."""
        design, system = self.posed.design, self.posed.system
        if not design or not design.unknown or not system or self.posed.beam.ordering.symbols != {design.unknown.name}:
            return ""
        gaps = (segment.end - segment.start for segment in self.posed.solution.layout.segments)
        is_mixed = any(
            symbols_in(gap)
            and substitute(gap, {design.unknown.name: ONE}) * 2 != substitute(gap, {design.unknown.name: 2 * ONE})
            for gap in gaps
        )
        return f"Lengths along the beam are in {system.unit(LENGTH).prose}." if is_mixed else ""

    def _holes(self) -> Iterator[str]:
        spec = self.tables.cross_section

        def height(text: str | None) -> str:
            return f"${self._value(text)}$ above the base" if text else "at mid-depth"

        for hole in spec.holes if spec else ():
            size = (
                f"of diameter ${self._value(hole.d)}$"
                if hole.d
                else f"${self._value(hole.b or '')}$ wide and ${self._value(hole.h or '')}$ deep"
            )
            if hole.spacing:
                yield (
                    f"Two holes {size} run along it side by side, with their centres ${self._value(hole.spacing)}$"
                    f" apart and {height(hole.y)}."
                )
            else:
                yield f"A hole {size} runs along it, with its centre {height(hole.y)}."
        for notch in spec.notches if spec else ():
            b, h = self._value(notch.b), self._value(notch.h)
            if notch.side == "both sides":
                yield f"A notch ${h}$ high is cut ${b}$ into each side, with its centre {height(notch.y)}."
            else:
                yield f"A notch ${b}$ wide and ${h}$ deep runs along the middle of its {notch.side} face."

    def _materials(self, is_told: Callable[[Node], bool]) -> Iterator[str]:
        spec, section, beam = self.tables.cross_section, self.posed.section, self.tables.beam
        if not spec or not section:
            return
        moduli = [layer.E or beam.E or "" for layer in spec.layers] or [beam.E or ""]
        if not section.has_two_materials:
            layout = self.posed.solution.layout
            is_needed = self.posed.is_estimate or any(
                depends_on_rigidity(q, layout) for f in self.asked for q in quantities_in(f)
            )
            if moduli[0] and is_needed and not is_told(parse_authored(moduli[0])) and self._value(moduli[0]) != "E":
                yield f"Take $E = {self._value(moduli[0])}$."
            return
        if not all(is_told(parse_authored(text)) for text in moduli):
            each = [
                f"${self._value(text)}$" + (f" ({layer.material})" if layer.material else "")
                for text, layer in zip(moduli, spec.layers, strict=True)
            ]
            yield f"From the bottom up, the layers have moduli of {in_words(each)}."
        material = spec.layers[0].material
        yield f"Transform the section to {f'{material}, ' if material else ''}the material of the bottom layer."

    def _actions(self, is_told: Callable[[Node], bool]) -> Iterator[str]:
        given = self.tables.actions.given if self.tables.actions else {}
        phrases = []
        for key, text in given.items():
            node, is_negative = parse_authored(text), self.posed.beam.ordering.typical(self.posed.actions[key]) < 0
            size = self.namer.datum(Node("neg", (node,))) if is_negative else self._value(text)
            noun = "a shear force" if key == "shear" else f"a {'hogging' if is_negative else 'sagging'} bending moment"
            phrases += [] if is_told(node) else [f"{noun} of ${size}$"]
        if phrases:
            yield f"The section carries {in_words(phrases)}."

    def _sense_of_moment(self, is_told: Callable[[Node], bool], own_words: str) -> Iterator[str]:
        """An author who gives the size of the moment may leave out its sign."""
        text = self.tables.actions and self.tables.actions.moment
        if not text or not is_told(parse_authored(text)):
            return
        is_negative = self.posed.beam.ordering.typical(self.posed.actions["moment"]) < 0
        sense, other = ("hogging", "sagging") if is_negative else ("sagging", "hogging")
        if sense in own_words.lower():
            return
        if other in own_words.lower():
            raise InputError(
                f"the statement says `{other}`, but `moment` in [actions] is"
                f" {'negative' if is_negative else 'positive'},"
                f" which is {sense}; change the word or the sign"
            )
        yield f"The moment is {sense}."

    def _on_steel(self) -> Iterator[str]:
        section, names = self.posed.section, self._names_asked
        if not section or not section.rolled:
            return
        if hidden := [f"${symbol}$" for name, symbol in _ASKED_OF_A_TABLE.items() if name in self._asked_outright]:
            yield f"Look up {in_words(hidden)} in a table of steel shapes."
        if "max_shear_stress" in names and section.rolled.averages_shear:
            yield "Take the largest shear stress as the average in the web, $V/(d\\,t_{w})$."
        by_formula = {"shear_stress", "shear_flow", "first_moment"} | (
            set() if section.rolled.averages_shear else {"max_shear_stress"}
        )
        if names & by_formula:
            yield (
                "For shear use $VQ/It$, with $Q$ from the flanges and the web as plain rectangles, and $I$"
                " from the table."
            )

    @lazy
    def _asked_outright(self) -> set[str]:
        return set() if self.posed.shape_names else set(map(marked_name, self.asked))

    def _limits(self) -> str:
        design = self.posed.design
        if not design:
            return ""
        texts = [limit_words(self.namer, limit, self.named) for limit in design.limits]
        if len(texts) == 1:
            return f"The limit is that {texts[0]}."
        return "The limits are: " + "; ".join(f"({number}) {text}" for number, text in enumerate(texts, 1)) + "."

    def _steel_rows(self) -> list[list[str]]:
        posed = self.posed
        assert posed.section
        sections = posed.design.shapes if posed.design and posed.design.shapes else [posed.section]
        bends = any(depends_on_rigidity(q, posed.solution.layout) for find in self.asked for q in quantities_in(find))
        hidden = {symbol for name, symbol in _ASKED_OF_A_TABLE.items() if name in self._asked_outright}
        return steel_rows(
            [each.rolled for each in sections if each.rolled], self.asked, bends, hidden, bool(posed.shape_names)
        )

    def figure(self, beam: Figure | None, description: str = "") -> Figure:
        posed, section = self.posed, self.posed.section
        if not section:
            assert beam
            return replace(beam, description=description)
        sample = self.as_drawn.samples[0]
        if section.rolled:
            rows = self._steel_rows()
            # Of several shapes, the one that is drawn must not be the answer.
            shown = posed.design.shapes[0] if posed.design and posed.design.shapes else section
            labels = {key: symbol for key, symbol in STEEL_DIMENSIONS.items() if symbol in rows[0]}
            shown = replace(shown, dimensions=tuple(each for each in shown.dimensions if each.size.text in labels))
            figure = section_figure(shown, sample, lambda size: labels[size.text])
            figure = side_by_side(beam, figure) if beam else figure
            figure = (centred_under if beam else side_by_side)(figure, table_figure(rows, 2))
        else:
            unknown = posed.design and posed.design.unknown
            note = (
                r"\text{not to scale}"
                if unknown and unknown.name in section.symbols and len(section.dimensions) > 2
                else ""
            )
            figure = section_figure(section, sample, lambda size: self._value(size.text, by_name=True), note)
            figure = side_by_side(beam, figure) if beam else figure
        return replace(figure, description=description)


_ASKED_OF_A_TABLE = {"area": "A", "second_moment": "I", "section_modulus": "S"}
