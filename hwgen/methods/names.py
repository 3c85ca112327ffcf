"""What places and quantities are called in the working."""

from collections.abc import Callable, Mapping

from hwgen.beam.layout import Layout, Station, midspan_words
from hwgen.beam.model import Convention
from hwgen.beam.response import CurveKind
from hwgen.equations.pen import Pen
from hwgen.equations.tree import Expr, Symbol
from hwgen.exact.formula import Scalar, X, symbol, symbols_in
from hwgen.figures.beam_figure import curve_symbol, deflection_symbol
from hwgen.notation.latex import name_latex
from hwgen.notation.units import LENGTH

NOUNS: dict[CurveKind, str] = {
    "shear": "shear force",
    "moment": "bending moment",
    "slope": "slope",
    "deflection": "deflection",
}


class Names:
    """Each symbol means one thing, so none is used that the author has taken."""

    def __init__(
        self, layout: Layout, pen: Pen, convention: Convention, values: Callable[[], Mapping[str, Scalar]]
    ) -> None:
        self.layout, self.pen, self.convention, self._values = layout, pen, convention, values
        self.letters = [name_latex(letter) for letter in layout.letters]
        self.v = deflection_symbol(convention)
        self.added_points: dict[Scalar, str] = {}
        """Letters that the working has given to places between the nodes."""
        self._roots: dict[Scalar, str] = {}
        self._taken = {*layout.beam.names, *layout.beam.ordering.symbols, *layout.letters, *dict(layout.beam.points)}

    def free(self, *choices: str) -> str:
        """The first of these that the problem does not use."""
        return name_latex(next((name for name in choices if name not in self._taken), choices[-1])).strip()

    def can_mean(self, name: str, value: Scalar) -> bool:
        """Whether the problem leaves this name free, or already uses it for this value."""
        return name not in self._taken or self._values().get(name, symbol(name)) == value

    def own_name(self, value: Scalar, initials: str) -> str | None:
        """The author's name for a value, if it has one that begins with one of these letters."""
        own = {name: symbol(name) for name in symbols_in(value)} | dict(self._values())
        return next((name for name, each in own.items() if each == value and name[0] in initials), None)

    def constant(self, number: int) -> str:
        return f"{'K' if self._taken & {'C1', 'C_1', 'C2', 'C_2'} else 'C'}_{{{number}}}"

    def symbol(self, kind: CurveKind) -> str:
        return curve_symbol(kind, self.convention)

    def letter(self, x: Scalar) -> str | None:
        own = self.layout.letter_at(x)
        return name_latex(own) if own else self.added_points.get(x)

    def add_point(self, x: Scalar) -> str:
        used = self._taken.union(self.added_points.values())
        spare = (name for n in range(99) for c in "CDFGHJKNSTUWYZ" if (name := f"{c}{n or ''}") not in used)
        self.added_points[x] = name_latex(next(spare))
        return self.added_points[x]

    def name_root(self, x: Scalar, kind: CurveKind, own: str = "") -> str:
        """For a place where that quantity has a peak."""
        mark = "m" if kind in ("slope", "deflection") else "0"
        earlier = sum(name.startswith(f"x_{{{mark}") for name in self._roots.values())
        return self._roots.setdefault(x, own or f"x_{{{mark}}}" + "'" * earlier)

    def is_root(self, x: Scalar) -> bool:
        return x in self._roots

    def position(self, x: Scalar) -> Expr:
        """To put in for x. A root in symbols goes by its name."""
        return Symbol(self._roots[x], x) if x in self._roots and symbols_in(x) else self.pen.value(x)

    def at(self, kind: CurveKind, x: Scalar, side: str = "") -> str:
        """Such as v_C, or v(2.5) where no letter marks the place. M_C would be a reaction, so a moment is M(C)."""
        name, letter, mark = self.symbol(kind), self.letter(x), f"^{{{side}}}" if side else ""
        if letter:
            return f"{name}({letter}{mark})" if kind == "moment" else f"{name}{mark}_{{{letter}}}"
        return f"{name}{mark}({self.value_or_name(x)})"

    def value_or_name(self, x: Scalar) -> str:
        return self._roots.get(x) or self.compact(x)

    def compact(self, x: Scalar) -> str:
        return self.pen.text(x).replace(r"\frac", r"\tfrac")

    def middle(self) -> str:
        """Of the whole beam, in prose."""
        x = self.layout.beam.length / 2
        supports = [support for support in self.layout.supports.values() if support.at == x]
        return f"${name_latex(supports[0].name)}$" if supports else midspan_words(self.layout, x) or "the middle"

    def place(self, x: Scalar) -> str:
        """In prose."""
        if x == X:
            return "a section at $x$"
        if letter := self.letter(x):
            return f"${letter}$"
        if middle := midspan_words(self.layout, x):
            return middle
        return f"${self._roots[x]}$" if x in self._roots else f"$x = {self.pen.text(x, LENGTH)}$"

    def stretch(self, segments: range) -> str:
        return self.letters[segments.start] + self.letters[segments.stop]

    def segment(self, segment: int) -> str:
        return self.stretch(range(segment, segment + 1))

    def range_of(self, segments: range) -> str:
        start, end = self.layout.nodes[segments.start], self.layout.nodes[segments.stop]
        return rf"{self.compact(start)} \le x \le {self.compact(end)}"

    def within(self, segment: int) -> str:
        """Prose that says which segment, with a space before it, on a beam that has several."""
        return f" in ${self.segment(segment)}$" if len(self.layout.segments) > 1 else ""


def station_at(layout: Layout, node: int) -> Station:
    return Station(layout.nodes[node], max(node - 1, 0))
