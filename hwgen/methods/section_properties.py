"""The properties of a cross-section, worked as a student would: by a table of parts and the parallel-axis theorem."""

import math
from dataclasses import replace

from hwgen.equations.line import Line, line
from hwgen.equations.linear import value_of
from hwgen.equations.tree import (
    NOUGHT,
    Expr,
    Number,
    Symbol,
    WithUnit,
    add,
    whole,
)
from hwgen.exact.formula import ONE, Scalar, symbols_in
from hwgen.figures.description import in_words
from hwgen.methods.desk import once
from hwgen.methods.section_parts import WRITTEN_PI, SectionParts, area_of, own_second_moment, product
from hwgen.methods.steps import DraftTable
from hwgen.notation.latex import designation_latex
from hwgen.notation.numbers import ANSWER_DIGITS, WORKING_DIGITS
from hwgen.notation.units import AREA, LENGTH, MODULUS, SECOND_MOMENT, Unit
from hwgen.section.pieces import Piece

_B, _H, _D = Symbol("b"), Symbol("h"), Symbol("d")
_TABULATED = {"A": ("area", AREA), "I": ("second_moment", SECOND_MOMENT), "S": ("section_modulus", MODULUS)}


def _modulus_of(piece: Piece, b: Expr, h: Expr) -> Expr:
    return WRITTEN_PI * h**3 / whole(32) if piece.kind == "circle" else product(b, h**2) / whole(6)


class SectionWorking(SectionParts):
    """Each property is told once, when it is first needed."""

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
            self.desk.is_new("area")
            first = self.pieces[0]
            formula = [area_of(first, _B, _D if first.kind == "circle" else _H)] if len(self.pieces) == 1 else []
            text = "Find the area." if formula else f"Add the areas of the parts{self._on_holes}."
            self.desk.say(text, line("A", *self.general(formula), total, self.measure(value_of(total), AREA)))
        return value_of(total)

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
            *([] if self.desk.has_said("area") else [line("A", add(*areas), self.measure(total, AREA))]),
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

    @once
    def second_moment(self) -> Scalar:
        if self.section.rolled:
            return self.tabulated("I")
        self.inner_sizes()
        first = self.pieces[0]
        if any(piece.centroid != first.centroid for piece in self.pieces):
            return self._by_parallel_axes()
        total, rule = add(*map(self._own, self.pieces)), self._rules()
        if len(self.pieces) == 1:
            formula = self.general([own_second_moment(first, _B, _D if first.kind == "circle" else _H)])
            text = "Find the second moment of area about the neutral axis." + ("" if formula else f" {rule}")
        else:
            formula, cut_out = [], in_words([f"the {piece.name}" for piece in self.pieces[1:]])
            text = (
                f"The {first.name} and {cut_out} have their centroids at one height, so subtract their second moments"
                f" of area. {rule}"
            )
            if not all(piece.is_hole for piece in self.pieces[1:]):
                text = (
                    f"The parts have their centroids at one height, so their second moments of area simply add. {rule}"
                )
        sides = [total]
        if self.section.shape == "tube" and len(self.pieces) == 2 and self.section.symbols:
            outer, inner = (self.number(piece.h) ** 4 for piece in self.pieces)
            sides.append(WRITTEN_PI * (outer - inner) / whole(64))
        self.pen.keep_as_written(value_of(total), sides[-1], always=len(self.pieces) == 1)
        working = line("I", *formula, *sides, self.measure(value_of(total), SECOND_MOMENT))
        self.desk.say(text, working, topic="second-moment")
        return value_of(total)

    def _rules(self) -> str:
        if self.section.shape == "tube" and len(self.pieces) == 2 and symbols_in(self.section.depth) == {"d"}:
            return r"A solid circle has $\pi d^{4}/64$, and the bore has $d_{i}$ in place of $d$."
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

    @property
    def _counts_twice(self) -> bool:
        return self.is_symmetric and not self.section.symbols

    def _to_the_places_of(self, value: Scalar, larger: Scalar) -> Expr:
        """A small difference or a small term needs no more decimal places than what it goes with."""
        written = self.number(value)
        if type(written) is not Number or not written.figures or symbols_in(larger):
            return written
        own, other = (math.floor(math.log10(abs(each.near))) + 1 for each in (written, Number(larger)))
        # 15830 in place of 15833 would look like a slip.
        return replace(written, figures=ANSWER_DIGITS) if own < other and own != WORKING_DIGITS else written

    def _by_parallel_axes(self) -> Scalar:
        axis, y, n = self.centroid(), self.y, self.number
        rows = list[list[Line | str]]()
        total: Expr = NOUGHT
        for piece in reversed(self.pieces) if not self.pieces[-1].is_hole else self.pieces:
            side = self.properties.compare(piece.centroid, axis) if self._counts_twice else 0
            if side < 0:
                continue
            area, own, lever = self._area(piece), self._own(piece), n(piece.centroid) - n(axis)
            arm = self._to_the_places_of(value_of(lever), axis)
            transfer = n(value_of(area)) * arm**2
            terms = [self._to_the_places_of(value_of(each), self.properties.second_moment) for each in (own, transfer)]
            total += whole(2) * add(*terms) if side else add(*terms)
            heights = [] if self._has_areas else [line(self.height_of(piece), n(piece.centroid))]
            areas = line(*([] if self._has_areas else [area]), n(value_of(area)))
            rows.append(
                [
                    self.name_of(piece),
                    areas,
                    *heights,
                    line(own, terms[-2]),
                    line(lever, arm),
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
        upper = [
            f"the {self.words_for(piece)}"
            for piece in self.pieces
            if self._counts_twice and self.properties.compare(piece.centroid, axis) > 0
        ]
        twins = "its twin" if len(upper) == 1 else "their twins"
        twice = f" By symmetry, count {in_words(upper)} twice, and leave out {twins} below."
        last = len(headings) - 1
        self.desk.say(
            f"{parts}By the parallel-axis theorem, each part adds its own second moment $I_{{i}}$, and its"
            " area times the"
            f" square of its distance from the neutral axis. {self._rules()}{twice * self._counts_twice}",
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
            half = self._depth() / whole(2)
            text = (
                "The section is symmetric, so the top and bottom fibres are both half its depth from the neutral axis."
            )
            self.desk.say(text, line("c", half, self.measure(value_of(half), LENGTH)), topic="fibre")
            return value_of(half)
        axis = self.centroid()
        to_top = self._depth() - self.number(axis)
        is_bottom = self.properties.farthest_fibre == axis
        top, bottom = (Symbol(rf"c_{{\mathrm{{{face}}}}}") for face in ("top", "bottom"))
        value = axis if is_bottom else value_of(to_top)
        self.desk.say(
            f"Find how far each outer fibre is from the neutral axis. The {'bottom' if is_bottom else 'top'} one"
            " is farther.",
            line(top, to_top, self.measure(value_of(to_top), LENGTH)),
            line(bottom, self.bar, self.measure(axis, LENGTH)),
            line("c", bottom if is_bottom else top, self.measure(value, LENGTH)),
            topic="fibre",
        )
        return value

    @once
    def section_modulus(self) -> Scalar:
        if self.section.rolled:
            return self.tabulated("S")
        self.desk.is_new("section modulus")
        first = self.pieces[0]
        if len(self.pieces) == 1 and self.is_symmetric and self.general([_H]) and self.needs_only_modulus:
            self.begin()
            formula, numbers = (
                _modulus_of(first, *sizes)
                for sizes in ((_B, _D if first.kind == "circle" else _H), (self.number(first.b), self.number(first.h)))
            )
            text = f"Find the section modulus of the {first.kind}."
            self.pen.keep_as_written(value_of(numbers), numbers, always=True)
        else:
            formula, numbers = (
                Symbol("I") / Symbol("c"),
                self.number(self.second_moment()) / self.number(self.farthest_fibre()),
            )
            text = "The section modulus is $I$ over that distance."
        self.desk.say(text, line("S", formula, numbers, self.measure(value_of(numbers), MODULUS)), topic="fibre")
        return value_of(numbers)
