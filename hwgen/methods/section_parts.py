"""A cross-section as a solution writes it: its units, its transformation, and the sizes of its parts."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from hwgen.equations.line import Line, line
from hwgen.equations.linear import value_of
from hwgen.equations.pen import Pen
from hwgen.equations.tree import (
    Algebraic,
    Expr,
    Number,
    Product,
    Quotient,
    Sum,
    Symbol,
    WithUnit,
    add,
    grouped,
    is_one,
    multiply,
    whole,
)
from hwgen.exact.formula import ONE, Scalar, symbol, symbols_in
from hwgen.exact.functions import PI
from hwgen.exact.lazy import lazy
from hwgen.figures.section_sketches import is_to_scale, parts_sketch
from hwgen.figures.shapes import Figure
from hwgen.methods.desk import Desk, once
from hwgen.notation.numbers import WORKING_DIGITS
from hwgen.notation.units import LENGTH, STRESS, Dimension, Unit
from hwgen.section.pieces import Piece
from hwgen.section.properties import Properties

WRITTEN_PI = Symbol(r"\pi", PI)


def area_of(piece: Piece, b: Expr, h: Expr) -> Expr:
    if piece.kind == "circle":
        return WRITTEN_PI * h**2 / whole(4)
    return product(b, h) / whole(1 if piece.kind == "rectangle" else 2)


def own_second_moment(piece: Piece, b: Expr, h: Expr) -> Expr:
    if piece.kind == "circle":
        return WRITTEN_PI * h**4 / whole(64)
    return product(b, h**3) / whole(12 if piece.kind == "rectangle" else 36)


def product(*factors: Expr) -> Expr:
    """A first factor of 1 is kept, since it is a dimension."""
    if not is_one(factors[0]):
        return multiply(*factors)
    return Product(factors if type(factors[1]) is Number else (grouped(factors[0]), *factors[1:]))


def divided(top: Expr, bottom: Expr) -> Expr:
    """Without one fraction stacked on another."""
    written = bottom.parts()[0] if type(bottom) is Algebraic else bottom
    if type(written) is not Quotient or type(written.bottom) is not Number or not symbols_in(value_of(bottom)):
        return top / bottom
    return product(written.bottom, *(top.factors if type(top) is Product else [top])) / Algebraic(
        value_of(bottom) * written.bottom.value, lambda _: written.top
    )


def _in_thousands(written: Expr) -> Expr:
    """754.9×10³. Written out, 754901 would need a sixth figure, and so would all that it comes from."""
    if type(written) is not Number or not 10**5 <= abs(written.near) < 10**6:
        return written
    return Number(written.value, written.figures and min(written.figures, WORKING_DIGITS), is_scaled=True)


class SectionParts:
    """`properties` is in the units of `pen`. `y` is the letter for a height above the base."""

    def __init__(self, desk: Desk, pen: Pen, properties: Properties, y: str) -> None:
        self.desk, self.pen, self.properties, self.y = desk, pen, properties, y
        self.section, self.pieces = properties.section, properties.pieces
        self.bar = Symbol(rf"\bar{{{y}}}")
        self.conversions: Sequence[Line] = ()
        """Of dimensions that were given in other units."""
        self.on_units = ""
        self.needs_only_modulus = False
        """Whether the problem has no use for I itself."""
        self._has_areas = False

    def unit(self, dimension: Dimension | None) -> Unit:
        system = self.pen.system
        return system.usual(STRESS) if system and dimension == STRESS else self.pen.unit(dimension)

    def measure(self, value: Scalar, dimension: Dimension | None, figures: int = WORKING_DIGITS) -> Expr:
        if self.pen.symbolic or symbols_in(value) or not value:
            return self.pen.value(value)
        number, unit = _in_thousands(self.pen.measure(value, None, figures)), self.unit(dimension)
        return WithUnit(number, unit) if unit.powers else number

    def number(self, value: Scalar) -> Expr:
        return _in_thousands(self.pen.decimal(value))

    def heading(self, latex: str, dimension: Dimension) -> str:
        unit = self.unit(dimension)
        return f"${latex}$" + (f" (${unit.latex}$)" if unit.powers and not self.pen.symbolic else "")

    @once
    def begin(self) -> None:
        """Before the first step on the section."""
        if self.on_units and self.conversions:
            self.desk.say(self.on_units, *self.conversions, topic="units")
        elif self.on_units:
            self.desk.say_next(self.on_units)
        if self.section.has_two_materials:
            self._transform()

    def _transform(self) -> None:
        modulus, system, lines = self.section.modulus, self.pen.system, []
        assert modulus
        unit = system and Unit.of(("GPa" if system.length == "mm" else "ksi", 1))
        for ratio, name in self.ratio_names.items():
            pair = [each * modulus for each in (ratio, ONE)]
            if unit and not self.pen.symbolic:
                top, bottom = (
                    WithUnit(self.number(each * self.unit(STRESS).factor / unit.factor), unit) for each in pair
                )
                lines.append(line(name, top / bottom, self.number(ratio)))
            else:
                lines.append(line(name, self.number(pair[0]) / self.number(pair[1]), self.number(ratio)))
        for piece in (each for each in self.pieces if each.ratio != ONE and each.kind == "rectangle"):
            formula, numbers = (
                Symbol(self.ratio_names[piece.ratio]) * Symbol("b"),
                self.number(piece.ratio) * self.number(piece.b),
            )
            lines.append(line(formula, numbers, self.measure(piece.ratio * piece.b, LENGTH), label=self.name_of(piece)))
        self.desk.say(
            "Transform the section to the material of the bottom layer. A layer of another material keeps its depth,"
            " and its width $b$ is multiplied by $n$, its modulus over the bottom layer's.",
            *lines,
            topic="transformed",
        )

    @lazy
    def ratio_names(self) -> dict[Scalar, str]:
        ratios = list(dict.fromkeys(piece.ratio for piece in self.pieces if piece.ratio != ONE))
        return {ratio: f"n_{{{number}}}" if len(ratios) > 1 else "n" for number, ratio in enumerate(ratios, 1)}

    def words_for(self, piece: Piece) -> str:
        if self.section.shape == "channel" and any(each.count == 2 and not each.is_hole for each in self.pieces):
            return {"flange": "back", "webs": "legs"}.get(piece.name, piece.name)
        return piece.name

    def name_of(self, piece: Piece) -> str:
        return rf"\text{{{'two ' * (piece.count == 2)}{self.words_for(piece)}}}"

    def weighted(self, piece: Piece, amount: Expr) -> Expr:
        """For a pair, for a hole, and for a round hole in another material."""
        if piece.kind != "rectangle" and piece.ratio != ONE:
            amount = self.number(piece.ratio) * amount
        if piece.count == 2:
            amount = multiply(whole(2), *(amount.factors if type(amount) is Product else [grouped(amount)]))
        return amount.signed(piece.sign)

    def width_of(self, piece: Piece) -> Expr:
        """As transformed."""
        return self.number(piece.b * piece.ratio if piece.kind == "rectangle" else piece.b)

    def _area(self, piece: Piece) -> Expr:
        return self.weighted(piece, area_of(piece, self.width_of(piece), self.number(piece.h)))

    def _own(self, piece: Piece) -> Expr:
        return self.weighted(piece, own_second_moment(piece, self.width_of(piece), self.number(piece.h)))

    @lazy
    def is_symmetric(self) -> bool:
        """About mid-depth."""
        shapes = Counter((p.kind, p.b, p.h, p.centroid, p.weight) for p in self.pieces)
        mirrored = Counter((p.kind, p.b, p.h, self.section.depth - p.centroid, p.weight) for p in self.pieces)
        return shapes == mirrored and not any("triangle" in piece.kind for piece in self.pieces)

    @once
    def inner_sizes(self) -> None:
        """Those of a named shape's pieces that are not on its figure."""
        self.begin()
        n, depth = self.number, self.section.depth
        if self.section.shape == "tube":
            wall, bore = self.pieces[1].base, self.pieces[1].h
            self.desk.say(
                "Find the diameter of the bore.",
                line("d_{i}", n(depth) - whole(2) * n(wall), self.measure(bore, LENGTH)),
            )
        elif self.section.shape == "box":
            outer, hollow = self.pieces[:2]
            width = n(outer.b) - whole(2) * n((outer.b - hollow.b) / 2)
            lines = [
                line("b_{i}", width, self.measure(hollow.b, LENGTH)),
                line("h_{i}", n(depth) - whole(2) * n(hollow.base), self.measure(hollow.h, LENGTH)),
            ]
            self.desk.say("Take the box as a solid rectangle less its hollow. Find the sides of the hollow.", *lines)
        elif self.section.rolled or self.section.shape in ("tee", "I", "channel"):
            web = next(piece for piece in self.pieces if piece.name.startswith("web"))
            flanges = [piece for piece in self.pieces if piece.name.endswith("flange")]
            working = line("h_{w}", n(depth) - whole(len(flanges)) * n(flanges[0].h), self.measure(web.h, LENGTH))
            self.desk.say(f"Find the depth of the {self.words_for(web)} alone.", working)

    def general(self, formula: Sequence[Expr]) -> Sequence[Expr]:
        """A formula in b, h and d is left out where the section has other symbols, which those could be taken for."""
        first = self.pieces[0]
        sizes = {"d": first.h} if first.kind == "circle" else {"b": first.b, "h": first.h}
        return formula if all(size == symbol(name) or not symbols_in(size) for name, size in sizes.items()) else []

    @property
    def _on_holes(self) -> str:
        return ", counting what is cut out as negative" if any(piece.is_hole for piece in self.pieces) else ""

    def _depth(self) -> Expr:
        """A stack's is not on its figure."""
        layers = [piece for piece in self.pieces if not piece.is_hole]
        return (
            add(*(self.number(each.h) for each in layers))
            if self.section.shape == "stack"
            else self.number(self.section.depth)
        )

    def level(self, y: Scalar) -> Expr:
        """A height from the dimensions that were given, if it is an edge of a piece."""
        n, depth = self.number, self.section.depth
        layers = [piece for piece in self.pieces if not piece.is_hole]
        if self.section.shape == "stack" and y in (tops := [piece.top for piece in layers]):
            return add(*(n(piece.h) for piece in layers[: tops.index(y) + 1]))
        for piece in self.pieces:
            if piece.name.startswith(("hole", "notches")) and piece.is_hole and y in (piece.base, piece.top):
                return n(piece.centroid) + (n(piece.h) / whole(2)).signed(1 if y == piece.top else -1)
        is_under_the_top = any(
            p.base == y and p.top == depth and p.name in ("flange", "top flange", "notch") for p in self.pieces
        )
        is_under_the_top |= any(p.top == y and p.name in ("hollow", "bore") for p in self.pieces)
        return n(depth) - n(depth - y) if y and is_under_the_top else n(y)

    def level_lines(self, y: Scalar, words: str) -> list[Line]:
        """The first time that such a height is used."""
        written = self.level(y)
        if type(written) is not Sum or not self.desk.is_new(("level", y)):
            return []
        return [line(self.y, written, self.measure(y, LENGTH), label=rf"\text{{{words}}}")]

    def height_of(self, piece: Piece) -> Expr:
        """Of its centroid."""
        n = self.number
        if piece.is_hole and piece.name != "notch":
            return n(piece.centroid)
        if "triangle" in piece.kind:
            return whole(1 if piece.kind == "triangle" else 2) * n(piece.h) / whole(3)
        if piece.base and piece.top == self.section.depth and self.section.shape != "stack":
            return n(piece.top) - n(piece.h) / whole(2)
        return self.level(piece.base) + n(piece.h) / whole(2)

    def _sketch(self) -> partial[Figure]:
        names = [self.name_of(piece) for piece in self.pieces]
        if self.section.has_two_materials:
            scale = "" if is_to_scale(self.properties) else ", with its widths not to scale"
            self.desk.say_last(f" The sketch shows the transformed section{scale}.")
            widths = (self.pen.text(piece.b * piece.ratio, LENGTH) for piece in self.pieces)
            names = [
                name if p.is_hole else rf"{name}\text{{, }}{width}\text{{ wide}}"
                for name, width, p in zip(names, widths, self.pieces, strict=True)
            ]
        return partial(parts_sketch, self.properties, names, self.bar.latex)
