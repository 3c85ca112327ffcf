"""How the data of a beam are written, in its figure and in its description alike."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from hwgen.beam.layout import Layout
from hwgen.beam.model import Beam, DistributedLoad, Support
from hwgen.exact.formula import Formula, Scalar, X, symbol, symbols_in
from hwgen.exact.polynomial import NOTHING, Polynomial
from hwgen.notation.latex import formula_latex, name_latex
from hwgen.notation.printer import Printer
from hwgen.notation.units import INTENSITY, LENGTH, MOMENT, RIGIDITY, Dimension


@dataclass(frozen=True)
class Captions:
    """Writes each datum of a beam by its parameter, as the author typed it, or as a number."""

    layout: Layout
    printer: Printer
    twin: Beam | None = None
    """The same beam in terms of its parameters."""
    named: Mapping[Formula, str] = field(default_factory=dict)
    """What to write for a value of the twin that is a parameter, such as `P = 30 kN`."""
    written: Beam | None = None
    """The twin with derived parameters kept by name, if laws are to be shown that way."""
    exact: bool = True
    literals: Mapping[str, str] = field(default_factory=dict)
    """In the twins a symbol stands in for each number with a unit. By that symbol's name, how the number is written."""
    shows_formulas: bool = False
    """Whether a number comes with how it is made of the parameters, as a sheet that also asks for a formula needs."""
    knows_balance: bool = False
    """Whether the intensities that balance the beam have been found, and so may be shown."""

    def unknown_load(self, index: int) -> Polynomial:
        """Nothing, unless that load must be shown by the names of its unknowns."""
        return NOTHING if self.knows_balance else self.layout.beam.open_intensity(index)

    def size(self, pick: Callable[[Beam], Scalar], dimension: Dimension) -> str:
        """The magnitude of a value that `pick` takes from a beam; an arrow or a word gives its direction."""
        value = pick(self.layout.beam)
        sign = -1 if self.layout.beam.ordering.typical(value) < 0 else 1
        return self._caption(lambda beam: pick(beam) * sign, dimension)

    def _caption(self, pick: Callable[[Beam], Scalar], dimension: Dimension) -> str:
        if self.twin and (name := self._name(pick(self.twin))):
            return name
        number = self._value(pick(self.layout.beam), dimension)
        if self.shows_formulas and self.written and symbols_in(formula := pick(self.written)) - self.literals.keys():
            # A difference that would print as -(40 in - b) is told better by the lengths around it.
            latex = self._with_literals(formula_latex(formula))
            return number if latex.startswith("-") and self.literals else f"{latex} = {number}"
        return number

    def _name(self, value: Scalar) -> str | None:
        return self.named.get(value) if isinstance(value, Formula) else None

    def _value(self, value: Scalar, dimension: Dimension) -> str:
        return self.printer.datum(value, dimension) if self.exact else self.printer.measure(value, dimension)

    def gap(self, first: int, last: int) -> str:
        """The distance between two nodes."""
        nodes = self.layout.nodes
        own = self.layout.beam.positions()
        if nodes[first] not in own or nodes[last] not in own:
            return self._value(nodes[last] - nodes[first], LENGTH)
        left, right = own.index(nodes[first]), own.index(nodes[last])
        return self._caption(lambda beam: beam.positions()[right] - beam.positions()[left], LENGTH)

    def loose_points(self) -> list[tuple[str, Scalar, str]]:
        """The named points at which nothing else happens, each with its position and its distance from the left end."""
        return [
            (name, at, self.size(lambda beam, index=index: beam.points[index][1], LENGTH))  # type: ignore[misc]
            for index, (name, at) in enumerate(self.layout.beam.points)
            if name not in self.layout.letters
        ]

    def intensity(self, index: int, end: int) -> str:
        """The size of a distributed load at its start (0) or its end (1)."""

        def pick(beam: Beam) -> Scalar:
            load = beam.loads[index]
            assert isinstance(load, DistributedLoad)
            return load.intensity(load.positions[end])

        if unknown := self.unknown_load(index):
            sign = -1 if self.layout.beam.ordering.typical(pick(self.layout.beam)) < 0 else 1
            return formula_latex(unknown(self.layout.beam.loads[index].positions[end]) * sign)
        return self.size(pick, INTENSITY)

    def law(self, pick: Callable[[Beam], Polynomial], dimension: Dimension) -> str:
        """A value that is better known by its formula than by its number, such as EI or a rod's stiffness."""
        own = pick(self.layout.beam)
        if self.twin and symbols_in(formula := pick(self.twin).expression) - {"x"}:
            return self._name(formula) or self._with_literals(_law_latex(pick(self.written or self.twin)))
        if own.degree < 1:
            return self._value(own[0], dimension)
        unit = self.printer.unit(dimension)
        return formula_latex(own.expression) + (rf"\ [{unit.latex}]" if unit.powers else "")

    def _with_literals(self, latex: str) -> str:
        for name, written in self.literals.items():
            latex = latex.replace(name_latex(name), f"({written})")
        return latex

    def springs(self, support: Support) -> list[str]:
        index = self.layout.beam.supports.index(support)
        found = []
        for key, letter, dimension in ("k", "k", INTENSITY), ("k_rot", r"k_{\theta}", MOMENT):

            def pick(beam: Beam, key: str = key) -> Polynomial:
                return Polynomial([getattr(beam.supports[index], key)])

            if getattr(support, key) is not None:
                found.append(equation(letter, self.law(pick, dimension)))
        return found

    def sizes_of_rod(self, support: Support) -> list[str]:
        """Its modulus, area and length, if a rod's stiffness is just those three symbols."""
        if not support.rod or support.k is None or support.k_rot is not None:
            return []
        names = sorted(symbols_in(support.k), key=lambda name: (name[0] != "E", name[0] != "A"))
        if [name[0] for name in names[:-1]] != ["E", "A"]:
            return []
        modulus, area, length = map(symbol, names)
        return [name_latex(name).strip() for name in names] if support.k == modulus * area / length else []

    def settlement(self, support: Support) -> str:
        index = self.layout.beam.supports.index(support)
        return self.size(lambda beam: beam.supports[index].settlement, LENGTH)

    def rigidities(self) -> list[tuple[int, int, str]]:
        """Each stretch of one EI, by its first and last node."""
        layout = self.layout
        stretches: list[tuple[int, int, str]] = []
        for index, segment in enumerate(layout.segments):
            if index in layout.lacks_rigidity:
                continue
            if stretches and stretches[-1][1] == index and segment.EI == layout.segments[index - 1].EI:
                stretches[-1] = (stretches[-1][0], index + 1, stretches[-1][2])
                continue
            owner = next((n for n, s in enumerate(layout.beam.sections) if s.EI is segment.EI), None)

            def pick(beam: Beam, owner: int | None = owner) -> Polynomial:
                return (beam.EI or Polynomial()) if owner is None else beam.sections[owner].EI

            stretches.append((index, index + 1, self.law(pick, RIGIDITY)))
        return stretches


def _law_latex(law: Polynomial) -> str:
    """A taper keeps the form E I (1 + x/L)^3 in which it is usually written."""
    length = law[0] * law.degree / law[1] if law.degree > 1 and law[0] and law[1] else None
    if length is not None and law.expression == law[0] * (1 + X / length) ** law.degree:
        for sign, size in ("+", length), ("-", -length):
            if isinstance(size, Formula) and size.atom:
                return f"{formula_latex(law[0])}(1 {sign} x/{formula_latex(size)})^{{{law.degree}}}"
    return formula_latex(law.expression)


def equation(symbol: str, value: str) -> str:
    """`symbol = value`, unless the value already says what it is."""
    return value if "=" in value or value.replace(" ", "") == symbol else f"{symbol} = {value}"
