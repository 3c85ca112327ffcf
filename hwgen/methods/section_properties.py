"""The properties of a cross-section, worked as a student would: by a table of parts and the parallel-axis theorem."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from hwgen.equations.line import Line, line
from hwgen.equations.linear import value_of
from hwgen.equations.pen import Pen
from hwgen.equations.tree import (
    Expr,
    Number,
    Product,
    Quotient,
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
from hwgen.figures.description import in_words
from hwgen.figures.section_sketches import parts_sketch
from hwgen.figures.shapes import Figure
from hwgen.methods.desk import Desk, once
from hwgen.methods.steps import DraftTable
from hwgen.notation.latex import designation_latex
from hwgen.notation.numbers import WORKING_DIGITS
from hwgen.notation.units import AREA, LENGTH, MODULUS, SECOND_MOMENT, STRESS, Dimension, Unit
from hwgen.section.pieces import Piece
from hwgen.section.properties import Properties

WRITTEN_PI = Symbol(r"\pi", PI)
_B, _H, _D = Symbol("b"), Symbol("h"), Symbol("d")
_TABULATED = {"A": ("area", AREA), "I": ("second_moment", SECOND_MOMENT), "S": ("section_modulus", MODULUS)}


def area_of(piece: Piece, b: Expr, h: Expr) -> Expr:
    if piece.kind == "circle":
        return WRITTEN_PI * h**2 / whole(4)
    return product(b, h) / whole(1 if piece.kind == "rectangle" else 2)


def _own_second_moment(piece: Piece, b: Expr, h: Expr) -> Expr:
    if piece.kind == "circle":
        return WRITTEN_PI * h**4 / whole(64)
    return product(b, h**3) / whole(12 if piece.kind == "rectangle" else 36)


def _modulus_of(piece: Piece, b: Expr, h: Expr) -> Expr:
    return WRITTEN_PI * h**3 / whole(32) if piece.kind == "circle" else product(b, h**2) / whole(6)


def product(*factors: Expr) -> Expr:
    """A first factor of 1 is kept, since it is a dimension."""
    return Product(factors) if is_one(factors[0]) else multiply(*factors)


class SectionWorking:
    """`properties` is in the units of `pen`. `y` is the letter for a height above the base."""

    def __init__(self, desk: Desk, pen: Pen, properties: Properties, y: str) -> None:
        self.desk, self.pen, self.properties, self.y = desk, pen, properties, y
        self.section, self.pieces = properties.section, properties.pieces
        self.bar = Symbol(rf"\bar{{{y}}}")
        self.conversions: Sequence[Line] = ()
        """Of dimensions that were given in other units."""
        self._has_areas = False

    def unit(self, dimension: Dimension | None) -> Unit:
        system = self.pen.system
        return system.usual(STRESS) if system and dimension == STRESS else self.pen.unit(dimension)

    def measure(self, value: Scalar, dimension: Dimension | None, figures: int = WORKING_DIGITS) -> Expr:
        if self.pen.symbolic or symbols_in(value) or not value:
            return self.pen.value(value)
        number, unit = self.pen.measure(value, None, figures), self.unit(dimension)
        return WithUnit(number, unit) if unit.powers else number

    def number(self, value: Scalar) -> Expr:
        return self.pen.decimal(value)

    def heading(self, latex: str, dimension: Dimension) -> str:
        unit = self.unit(dimension)
        return f"${latex}$" + (f" (${unit.latex}$)" if unit.powers and not self.pen.symbolic else "")

    @once
    def begin(self) -> None:
        """Before the first step on the section."""
        system = self.pen.system
        if system and not self.pen.symbolic:
            text = (
                f"For the section, work in {system.force} and {'inches' if system.length == 'in' else system.length}."
            )
            if self.conversions:
                self.desk.say(text, *self.conversions, topic="units")
            else:
                self.desk.say_next(text)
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
                Symbol(self.ratio_names[piece.ratio]) * _B,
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

    def name_of(self, piece: Piece) -> str:
        return rf"\text{{{'two ' * (piece.count == 2)}{piece.name}}}"

    def weighted(self, piece: Piece, amount: Expr) -> Expr:
        """For a pair, for a hole, and for a round hole in another material."""
        if piece.kind != "rectangle" and piece.ratio != ONE:
            amount = self.number(piece.ratio) * amount
        if piece.count == 2:
            amount = whole(2) * (grouped(amount) if type(amount) is Quotient else amount)
        return amount.signed(piece.sign)

    def width_of(self, piece: Piece) -> Expr:
        """As transformed."""
        return self.number(piece.b * piece.ratio if piece.kind == "rectangle" else piece.b)

    def _area(self, piece: Piece) -> Expr:
        return self.weighted(piece, area_of(piece, self.width_of(piece), self.number(piece.h)))

    def _own(self, piece: Piece) -> Expr:
        return self.weighted(piece, _own_second_moment(piece, self.width_of(piece), self.number(piece.h)))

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
        elif self.section.shape in ("tee", "I", "channel"):
            web = next(piece for piece in self.pieces if piece.name.startswith("web"))
            flanges = [piece for piece in self.pieces if piece.name.endswith("flange")]
            working = line("h_{w}", n(depth) - whole(len(flanges)) * n(flanges[0].h), self.measure(web.h, LENGTH))
            self.desk.say("Find the depth of the web alone.", working)

    @once
    def tabulated(self, symbol: str) -> Scalar:
        self.begin()
        rolled = self.section.rolled
        assert rolled
        field, dimension = _TABULATED[symbol]
        value: Scalar = getattr(self.properties, field)
        as_printed: list[Expr] = []
        if rolled.unit_size != ONE and not self.pen.symbolic:
            unit = Unit.of((rolled.shape.unit, int(dimension.length)))
            as_printed = [WithUnit(Number(getattr(rolled.shape, field), None), unit)]
        text = f"Take ${symbol}$ of the ${designation_latex(rolled.name)}$ from the table."
        self.desk.say(text, line(symbol, *as_printed, self.measure(value, dimension)), topic="second-moment")
        return value

    @once
    def area(self) -> Scalar:
        if self.section.rolled:
            return self.tabulated("A")
        self.inner_sizes()
        total = add(*map(self._area, self.pieces))
        if not self._has_areas:
            first = self.pieces[0]
            formula = [area_of(first, _B, _D if first.kind == "circle" else _H)] if len(self.pieces) == 1 else []
            text = "Find the area." if formula else f"Add the areas of the parts{self._on_holes}."
            self.desk.say(text, line("A", *self.general(formula), total, self.measure(value_of(total), AREA)))
        return value_of(total)

    def general(self, formula: Sequence[Expr]) -> Sequence[Expr]:
        """A formula in b, h and d is left out where the section has other symbols, which those could be taken for."""
        first = self.pieces[0]
        sizes = {"d": first.h} if first.kind == "circle" else {"b": first.b, "h": first.h}
        return formula if all(size == symbol(name) or not symbols_in(size) for name, size in sizes.items()) else []

    @property
    def _on_holes(self) -> str:
        return ", counting what is cut out as negative" if any(piece.is_hole for piece in self.pieces) else ""

    @once
    def centroid(self) -> Scalar:
        self.begin()
        depth, first = self.section.depth, self.pieces[0]
        if self.is_symmetric:
            text = "The section is symmetric, so its centroid, and the neutral axis through it, are at mid-depth."
            numbers = self._depth() / whole(2)
        elif len(self.pieces) == 1:
            text = (
                "The centroid of a triangle lies a third of its depth from its wide side. The neutral axis passes"
                " through it."
            )
            numbers = (self.number(depth) if first.kind == "triangle" else whole(2) * self.number(depth)) / whole(3)
        else:
            return self._centroid_of_parts()
        self.desk.say(text, line(self.bar, numbers, self.measure(value_of(numbers), LENGTH)), topic="centroid")
        return value_of(numbers)

    def _depth(self) -> Expr:
        """A stack's is not on its figure."""
        layers = [piece for piece in self.pieces if not piece.is_hole]
        return (
            add(*(self.number(each.h) for each in layers))
            if self.section.shape == "stack"
            else self.number(self.section.depth)
        )

    def height_of(self, piece: Piece) -> Expr:
        """Of its centroid."""
        if piece.is_hole and piece.name.startswith(("hole", "notches")):
            return self.number(piece.centroid)
        if "triangle" in piece.kind:
            return whole(1 if piece.kind == "triangle" else 2) * self.number(piece.h) / whole(3)
        if piece.is_hole and piece.base and piece.top == self.section.depth:
            return self.number(piece.top) - self.number(piece.h) / whole(2)
        return self.number(piece.base) + self.number(piece.h) / whole(2)

    def _centroid_of_parts(self) -> Scalar:
        self.inner_sizes()
        self._has_areas, y = True, self.y
        rows, areas, moments = list[list[Line | str]](), list[Expr](), list[Expr]()
        for piece in reversed(self.pieces) if not self.pieces[-1].is_hole else self.pieces:
            area, height = self._area(piece), self.height_of(piece)
            areas.append(self.number(value_of(area)))
            moment = areas[-1] * self.number(value_of(height))
            moments.append(self.number(value_of(moment)))
            rows.append(
                [
                    self.name_of(piece),
                    line(area, areas[-1]),
                    line(height, self.number(value_of(height))),
                    line(moment, moments[-1]),
                ]
            )
        total = value_of(add(*areas))
        numbers = add(*moments) / self.number(total)
        headings = [
            "Part",
            self.heading("A_{i}", AREA),
            self.heading(f"{y}_{{i}}", LENGTH),
            self.heading(f"A_{{i}}{y}_{{i}}", MODULUS),
        ]
        self.desk.say(
            f"Divide the section into simple parts{self._on_holes}. Each has an area $A_{{i}}$, and its centroid at a"
            f" height ${y}_{{i}}$ above the base. The neutral axis passes through the centroid of the whole.",
            line("A", add(*areas), self.measure(total, AREA)),
            line(
                self.bar,
                Symbol(rf"\sum A_{{i}}{y}_{{i}}") / Symbol("A"),
                numbers,
                self.measure(value_of(numbers), LENGTH),
            ),
            sketch=self._sketch(),
            topic="centroid",
            table=DraftTable(headings, rows, [3]),
        )
        return value_of(numbers)

    def _sketch(self) -> partial[Figure]:
        return partial(parts_sketch, self.properties, [self.name_of(piece) for piece in self.pieces], self.bar.latex)

    @once
    def second_moment(self) -> Scalar:
        if self.section.rolled:
            return self.tabulated("I")
        self.inner_sizes()
        self.desk.is_new("I")
        first = self.pieces[0]
        if any(piece.centroid != first.centroid for piece in self.pieces):
            return self._by_parallel_axes()
        total, rule = add(*map(self._own, self.pieces)), self._rules()
        if len(self.pieces) == 1:
            formula = self.general([_own_second_moment(first, _B, _D if first.kind == "circle" else _H)])
            text = "Find the second moment of area about the neutral axis." + ("" if formula else f" {rule}")
        else:
            formula = []
            text = (
                f"The parts have their centroids at one height, so their second moments of area simply subtract. {rule}"
            )
        self.pen.keep_as_written(value_of(total), total)
        working = line("I", *formula, total, self.measure(value_of(total), SECOND_MOMENT))
        self.desk.say(text, working, topic="second-moment")
        return value_of(total)

    def _rules(self) -> str:
        rules = {
            "rectangle": r"a rectangle has $\text{width}\times\text{depth}^{3}/12$"
            if self.section.symbols
            else "a rectangle has $bh^{3}/12$",
            "circle": r"a circle has $\pi\times\text{diameter}^{4}/64$"
            if self.section.symbols
            else r"a circle has $\pi d^{4}/64$",
            "triangle": r"a triangle has $\text{width}\times\text{depth}^{3}/36$"
            if self.section.symbols
            else "a triangle has $bh^{3}/36$",
        }
        used = [text for kind, text in rules.items() if any(piece.kind.endswith(kind) for piece in self.pieces)]
        return f"About its own centroid, {in_words(used)}."

    def _by_parallel_axes(self) -> Scalar:
        axis, y, n = self.centroid(), self.y, self.number
        rows, terms = list[list[Line | str]](), list[Expr]()
        for piece in reversed(self.pieces) if not self.pieces[-1].is_hole else self.pieces:
            area, own, lever = self._area(piece), self._own(piece), n(piece.centroid) - n(axis)
            transfer = n(value_of(area)) * n(value_of(lever)) ** 2
            terms += n(value_of(own)), n(value_of(transfer))
            heights = [] if self._has_areas else [line(self.height_of(piece), n(piece.centroid))]
            areas = line(*([] if self._has_areas else [area]), n(value_of(area)))
            rows.append(
                [
                    self.name_of(piece),
                    areas,
                    *heights,
                    line(own, terms[-2]),
                    line(lever, n(value_of(lever))),
                    line(transfer, terms[-1]),
                ]
            )
        offset = f"{y}_{{i}} - {self.bar.latex}"
        headings = [
            "Part",
            self.heading("A_{i}", AREA),
            *([] if self._has_areas else [self.heading(f"{y}_{{i}}", LENGTH)]),
            self.heading("I_{i}", SECOND_MOMENT),
            self.heading(offset, LENGTH),
            self.heading(f"A_{{i}}({offset})^{{2}}", SECOND_MOMENT),
        ]
        parts = (
            ""
            if self._has_areas
            else (
                f"Divide the section into simple parts{self._on_holes}. Each has an area $A_{{i}}$, and its"
                " centroid at a"
                f" height ${y}_{{i}}$ above the base. "
            )
        )
        total = add(*terms)
        last = len(headings) - 1
        self.desk.say(
            f"{parts}By the parallel-axis theorem, each part adds its own second moment $I_{{i}}$, and its"
            " area times the"
            f" square of its distance from the neutral axis. {self._rules()}",
            line(
                "I",
                Symbol(rf"\sum [I_{{i}} + A_{{i}}({offset})^{{2}}]"),
                total,
                self.measure(value_of(total), SECOND_MOMENT),
            ),
            sketch=None if self._has_areas else self._sketch(),
            topic="second-moment",
            table=DraftTable(headings, rows, [last] if self._has_areas else [last - 1, last]),
        )
        return value_of(total)

    @once
    def farthest_fibre(self) -> Scalar:
        if self.is_symmetric:
            self.begin()
            text, sides = (
                "The section is symmetric, so the top and bottom fibres are both half its depth from the neutral axis.",
                [self._depth() / whole(2)],
            )
        elif self.properties.farthest_fibre == (axis := self.centroid()):
            text, sides = "The bottom fibre is the farthest from the neutral axis.", [Symbol(self.bar.latex, axis)]
        else:
            text, sides = "The top fibre is the farthest from the neutral axis.", [self._depth() - self.number(axis)]
        value = value_of(sides[-1])
        self.desk.say(text, line("c", *sides, self.measure(value, LENGTH)), topic="fibre")
        return value

    @once
    def section_modulus(self) -> Scalar:
        if self.section.rolled:
            return self.tabulated("S")
        self.desk.is_new("section modulus")
        first = self.pieces[0]
        if len(self.pieces) == 1 and self.is_symmetric and self.general([_H]) and not self.desk.has_said("I"):
            self.begin()
            formula, numbers = (
                _modulus_of(first, *sizes)
                for sizes in ((_B, _D if first.kind == "circle" else _H), (self.number(first.b), self.number(first.h)))
            )
            text = f"Find the section modulus of the {first.kind}, which is $I$ over half the depth."
        else:
            formula, numbers = (
                Symbol("I") / Symbol("c"),
                self.number(self.second_moment()) / self.number(self.farthest_fibre()),
            )
            text = "The section modulus is $I$ over that distance."
        self.desk.say(text, line("S", formula, numbers, self.measure(value_of(numbers), MODULUS)), topic="fibre")
        return value_of(numbers)
