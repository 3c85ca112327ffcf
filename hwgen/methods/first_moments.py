"""Q at a cut through a cross-section, and the width of the cut."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from hwgen.equations.line import Line, line
from hwgen.equations.linear import value_of
from hwgen.equations.tree import Call, Expr, Symbol, add, grouped, whole
from hwgen.equations.writing import latex
from hwgen.exact.formula import ONE, ZERO, Scalar
from hwgen.figures.description import in_words
from hwgen.figures.section_sketches import shaded_sketch
from hwgen.figures.shapes import Figure
from hwgen.methods.desk import once
from hwgen.methods.section_parts import WRITTEN_PI, area_of, product
from hwgen.methods.section_properties import SectionWorking
from hwgen.methods.steps import DraftTable
from hwgen.notation.units import AREA, LENGTH, MODULUS
from hwgen.section.pieces import Piece

_HALF_CIRCLE = r"The centroid of a half circle of radius $r$ lies $4r/3\pi$ from its centre."
_SEGMENT = (
    "A chord of length $s$, at a distance $u$ from the centre of a circle of radius $r$, cuts off an area"
    r" $r^{2}(\pi/2 - \arcsin(u/r)) - us/2$. The first moment of that area about the centre is $s^{3}/12$."
)

_ON_A_TRIANGLE = (
    " The section has a depth $h$, and its neutral axis is $2h/3$ from its apex. Cut it at a distance $u$ from the"
    " apex. The small triangle that is cut off has its centroid $2u/3$ from the apex."
)


class _Portion(NamedTuple):
    """What one piece has beyond a cut: its area, and the height of its centroid. Each is written, and worked out."""

    piece: Piece
    area: Expr
    area_value: Scalar
    height: Expr
    height_value: Scalar


class FirstMoments:
    """Works on whichever side of the cut has the simpler shape."""

    def __init__(self, working: SectionWorking, width_name: str) -> None:
        self.working, self.width_name = working, width_name
        self.desk, self.properties, self.number = working.desk, working.properties, working.number
        self.names: dict[Scalar, str] = {}
        """Of Q, by the height of its cut."""
        self._chords: list[Line] = []

    def place(self, y: Scalar) -> str:
        if y == self.properties.centroid:
            return "the neutral axis"
        joint = self.joint(y)
        return f"the {joint}" if joint else f"${self.working.y} = {self.working.pen.text(y, LENGTH)}$"

    def joint(self, y: Scalar) -> str:
        """Words for a height at which two pieces meet. Empty for any other."""
        solids = [piece for piece in self.properties.pieces if not piece.is_hole]
        pair = [piece for piece in solids if piece.top == y] + [piece for piece in solids if piece.base == y]
        names = [self.working.words_for(piece) for piece in pair]
        return f"joint of {names[0]} and {names[1]}" if len(pair) == 2 else ""

    def _beyond(self, y: Scalar, sense: int) -> list[Piece]:
        compare = self.properties.compare
        return [p for p in self.properties.pieces if sense * compare(p.top if sense > 0 else p.base, y) > 0]

    def _is_cut(self, piece: Piece, y: Scalar) -> bool:
        return self.properties.compare(piece.base, y) < 0 < self.properties.compare(piece.top, y)

    def _sense(self, y: Scalar) -> int:
        first = self.properties.pieces[0]
        if "triangle" in first.kind:
            return 1 if first.kind == "triangle" else -1
        above, below = (len(self._beyond(y, sense)) for sense in (1, -1))
        return (
            1 if above < below or (above == below and self.properties.compare(y, self.properties.centroid) >= 0) else -1
        )

    def _portion(self, piece: Piece, y: Scalar, sense: int) -> _Portion:
        n, working = self.number, self.working
        if not self._is_cut(piece, y):
            area, height = area_of(piece, working.width_of(piece), n(piece.h)), working.height_of(piece)
        elif piece.kind == "circle":
            return self._segment(piece, y, sense)
        else:
            edge = piece.top if sense > 0 else piece.base
            self._chords += working.level_lines(
                edge, f"{'Top' if sense > 0 else 'Bottom'} of the {working.words_for(piece)}"
            )
            depth = n(edge) - n(y) if sense > 0 else n(y) - n(edge)
            if piece.kind == "rectangle":
                area, height = product(working.width_of(piece), depth), (n(edge) + n(y)) / whole(2)
            else:
                base = line(self.width_name, self._width_of_triangle(piece, y), working.measure(piece.width(y), LENGTH))
                self._chords.append(base)
                self.desk.say_last(f" Find the width ${self.width_name}$ of the cut by similar triangles.")
                self.desk.is_new(("width", y))
                area, height = product(n(piece.width(y)), depth) / whole(2), n(y) + (depth / whole(3)).signed(sense)
        area = working.weighted(piece, area)
        return _Portion(piece, area, value_of(area), height, value_of(height))

    def _segment(self, piece: Piece, y: Scalar, sense: int) -> _Portion:
        n, radius, rise = self.number, piece.h / 2, sense * (y - piece.centroid)
        above = piece.area_above(y)
        size = above if sense > 0 else piece.area - above
        height_value = piece.centroid + sense * piece.width(y) ** 3 / (12 * size)
        if rise:
            self.desk.say_last(self.desk.first_time(_SEGMENT))
            chord = whole(2) * Call("sqrt", (n(radius) ** 2 - n(rise) ** 2,))
            self._chords.append(
                line("s", chord, self.working.measure(piece.width(y), LENGTH), label=self.working.name_of(piece))
            )
            angle = grouped(WRITTEN_PI / whole(2) - Call("asin", (n(rise) / n(radius),)))
            area = n(radius) ** 2 * angle - n(rise) * n(piece.width(y)) / whole(2)
            lever = n(piece.width(y)) ** 3 / (whole(12) * n(size))
        else:
            self.desk.say_last(self.desk.first_time(_HALF_CIRCLE))
            area, lever = WRITTEN_PI * n(radius) ** 2 / whole(2), whole(4) * n(radius) / (whole(3) * WRITTEN_PI)
        height = n(piece.centroid) + lever.signed(sense)
        return _Portion(piece, self.working.weighted(piece, area), size * piece.weight, height, height_value)

    @once
    def first_moment(self, y: Scalar) -> Scalar:
        working, n, letter = self.working, self.number, self.working.y
        others = sum(each != self.properties.centroid for each in self.names)
        usual = r"Q_{\mathrm{NA}}" if y == self.properties.centroid else f"Q_{{{others + 1}}}" if others else "Q"
        name = self.names.setdefault(y, usual)
        if y in (ZERO, self.properties.section.depth):
            self.desk.say("No area lies beyond an outer fibre.", line(name, n(ZERO)), topic="first-moment")
            return ZERO
        working.inner_sizes()
        if self._is_best_from_axis(y):
            return self._from_axis(y, name)
        axis, sense = working.centroid(), self._sense(y)
        self._chords = working.level_lines(y, "At the cut")
        portions = [self._portion(piece, y, sense) for piece in self._beyond(y, sense)]
        levers = [(n(p.height_value) - n(axis)) if sense > 0 else (n(axis) - n(p.height_value)) for p in portions]
        total = add(*(product(n(p.area_value), lever) for p, lever in zip(portions, levers, strict=True)))
        area, height = Symbol("A'"), Symbol(f"{letter}'")
        formula = area * (height - working.bar if sense > 0 else working.bar - height)
        text, table = self._on_the_cut(y, name), None
        if sense < 0:
            text += self.desk.first_time("Either side of a cut gives the same $Q$. Take the part below.")
        sketch: partial[Figure] | None = self._sketch(y, sense)
        if len(portions) > 1 and self._chords:
            # A table stands above the lines of its step, so what it needs is worked out in the step before.
            self.desk.say(text, *self._chords, sketch=sketch, topic="first-moment")
            text, sketch, self._chords = "", None, []
        if len(portions) == 1:
            only = portions[0]
            text += f" That area is $A'$, and its centroid is at the height ${letter}'$ above the base."
            lines = [
                line(area, only.area, working.measure(only.area_value, AREA)),
                line(height, only.height, working.measure(only.height_value, LENGTH)),
            ]
        else:
            text += (
                f" Each part of the shaded area has an area $A'$, with its centroid at a height ${letter}'$"
                " above the base."
            )
            rows: list[list[Line | str]] = [
                [working.name_of(p.piece), line(p.area, n(p.area_value)), line(p.height, n(p.height_value))]
                for p in (portions if portions[-1].piece.is_hole else reversed(portions))
            ]
            table = DraftTable(["Part", working.heading("A'", AREA), working.heading(f"{letter}'", LENGTH)], rows)
            total = total if portions[-1].piece.is_hole else add(*reversed(total.parts()))
            lines, formula = [], Symbol(rf"\sum {latex(formula)}")
        self.desk.say(
            text.strip(),
            *self._chords,
            *lines,
            line(name, formula, total, working.measure(value_of(total), MODULUS)),
            sketch=sketch,
            topic="first-moment",
            table=table,
        )
        return value_of(total)

    def _is_best_from_axis(self, y: Scalar) -> bool:
        """In a symmetric box or I, whose distances from the neutral axis are plainer than heights above the base."""
        working, axis = self.working, self.properties.centroid
        if not working.is_symmetric or len(working.pieces) < 2 or self.properties.compare(y, axis) < 0:
            return False
        return all(
            piece.kind == "rectangle"
            and (y == axis == piece.centroid if self._is_cut(piece, y) else piece.top == working.section.depth)
            for piece in self._beyond(y, 1)
        )

    def _from_axis(self, y: Scalar, name: str) -> Scalar:
        working, n, terms, lines = self.working, self.number, list[Expr](), list[Line]()
        pieces, lever = self._beyond(y, 1), Symbol(rf"{working.bar.latex}'")
        for piece in pieces if pieces[-1].is_hole else reversed(pieces):
            is_halved = self._is_cut(piece, y)
            depth = n(piece.h) / whole(2 if is_halved else 1)
            area = working.weighted(piece, product(working.width_of(piece), depth))
            arm = n(piece.h) / whole(4) if is_halved else self._to_the_top(piece)
            label = r"\text{half of the }" * is_halved + working.name_of(piece)
            distance = line(lever, arm, working.measure(value_of(arm), LENGTH))
            lines.append(line("A'", area, working.measure(value_of(area), AREA), label=label, beside=distance))
            terms.append(product(n(value_of(area)), n(value_of(arm))))
        parts = "Each shaded part" if len(terms) > 1 else "The shaded part"
        if pieces[-1].is_hole:
            parts = "Take it as a solid part, less what is cut out of that. Each"
        formula, total = Symbol(r"\sum " * (len(terms) > 1) + f"A'{lever.latex}"), add(*terms)
        self.desk.say(
            f"{self._on_the_cut(y, name)} {parts} has an area $A'$, with its"
            f" centroid at a distance ${lever.latex}$ from that axis, which is at mid-depth.",
            *working.level_lines(y, "At the cut") if not self.joint(y) else (),
            *lines,
            line(name, formula, total, working.measure(value_of(total), MODULUS)),
            sketch=self._sketch(y, 1),
            topic="first-moment",
        )
        return value_of(total)

    def _to_the_top(self, piece: Piece) -> Expr:
        """From the neutral axis to the centroid of the top piece. A stack's depth is not on its figure."""
        n, section = self.number, self.working.section
        if section.shape != "stack":
            return (n(section.depth) - n(piece.h)) / whole(2)
        between = [each for each in self.working.pieces if not each.is_hole][1:-1]
        return add(*(n(each.h) for each in between), n(piece.h)) / whole(2)

    def _on_the_cut(self, y: Scalar, name: str) -> str:
        text = (
            f"Cut the section at {self.place(y)}, and find the first moment ${name}$ of the shaded area about the"
            " neutral axis."
        )
        if self.working.section.rolled:
            text += self.desk.first_time("Treat the flanges and the web as plain rectangles.")
        return text

    def _sketch(self, y: Scalar, sense: int) -> partial[Figure]:
        where = rf"\text{{cut at }}{self.working.y} = {self.working.pen.text(y, LENGTH)}"
        return partial(
            shaded_sketch, self.properties, y, sense > 0, r"\text{cut}" if y == self.properties.centroid else where
        )

    def width(self, y: Scalar) -> tuple[str, Line]:
        """A sentence on the width of a cut, and its line."""
        properties, n = self.properties, self.number
        pieces = properties.pieces_at(y, properties.narrow_side(y))
        terms = []
        for piece in (each for each in pieces if each.width(y)):
            if piece.kind == "circle" and y != piece.centroid:
                one: Expr = whole(2) * Call("sqrt", (n(piece.h / 2) ** 2 - (n(y) - n(piece.centroid)) ** 2,))
            elif "triangle" in piece.kind:
                one = self._width_of_triangle(piece, y)
            else:
                one = n(piece.b)
            terms.append((whole(piece.count) * one).signed(piece.sign))
        is_through_walls = self.working.section.shape == "box" and [piece.name for piece in pieces[1:]] == ["hollow"]
        if is_through_walls:
            terms = [whole(2) * n((pieces[0].b - pieces[1].b) / 2)]
        if self.desk.has_said(("width", y)):
            return "", line(self.width_name, self.working.measure(properties.width(y), LENGTH))
        text = f"The cut passes through a width ${self.width_name}$ of material."
        if is_through_walls:
            text = f"The cut passes through both side walls, which together have the width ${self.width_name}$."
        if properties.width_in(y, "above") != properties.width_in(y, "below"):
            text = (
                f"At the cut the two parts meet only across the narrower one, the"
                f" {self.working.words_for(pieces[0])}, so ${self.width_name}$ is its width."
            )
            text = (
                text
                if len(pieces) == 1
                else (
                    "The width steps at the cut. The narrow side has the greater stress, and the width"
                    f" ${self.width_name}$."
                )
            )
        if any(piece.ratio != ONE for piece in pieces):
            text += " It is the real width, and not the transformed one."
        return text, line(self.width_name, add(*terms), self.working.measure(properties.width(y), LENGTH))

    def _width_of_triangle(self, piece: Piece, y: Scalar) -> Expr:
        n = self.number
        return product(n(piece.b), n(piece.top) - n(y) if piece.kind == "triangle" else n(y)) / n(piece.h)

    def tell_where_shear_peaks(self, heights: Sequence[Scalar]) -> None:
        properties, t = self.properties, self.width_name
        text, lines = (
            rf"In $\tau = VQ/I{t}$, only the first moment $Q$ and the width ${t}$ change with the height of the cut."
            f" So the stress is largest where $Q/{t}$ is.",
            [],
        )
        if properties.searched_shear_height:
            text += f" Trying heights shows that it peaks at {self.place(heights[0])}."
        elif heights == [properties.centroid]:
            typical, axis = properties.ordering.typical, properties.centroid
            edges = [y for piece in properties.pieces for y in (piece.base, piece.top)]
            is_narrowest = all(piece.kind == "rectangle" for piece in properties.pieces) and all(
                typical(properties.width(y)) >= typical(properties.width(axis))
                for y in edges
                if y not in (ZERO, properties.section.depth)
            )
            text += (
                f" At the neutral axis $Q$ is greatest and ${t}$ is least."
                if is_narrowest
                else " In this section that is at the neutral axis."
            )
        elif len(properties.pieces) == 1:
            text, lines = text + _ON_A_TRIANGLE, self._for_a_triangle()
        else:
            text += (
                f" $Q$ is largest at the neutral axis, but the section is narrower at"
                f" {in_words([self.place(y) for y in heights[1:]])}, so try {'both' if len(heights) == 2 else 'each'}."
            )
        if lines:
            sense = self._sense(heights[0])
            cut = rf"\text{{cut of width }}{t}\text{{, at }}u\text{{ from the apex}}"
            sketch = partial(shaded_sketch, properties, properties.section.depth * (3 + sense) / 6, sense > 0, cut)
            self.desk.say(text, *lines, sketch=sketch, topic="largest")
            u, h = Symbol("u"), Symbol("h")
            level = line((h - whole(2) * u) / whole(3), whole(0), label=rf"\frac{{d}}{{du}}\frac{{Q}}{{{t}}} = 0")
            level.then = line(u, h / whole(2))
            self.desk.say("That is largest where its derivative is zero, which is at mid-depth.", level)
        else:
            self.desk.say(text, topic="largest")

    def _for_a_triangle(self) -> list[Line]:
        t, u, h, q = map(Symbol, (self.width_name, "u", "h", "Q"))
        lever = whole(2) * h / whole(3) - whole(2) * u / whole(3)
        return [line(q, t * u / whole(2) * lever, then=line(q / t, u * (h - u) / whole(3)))]
