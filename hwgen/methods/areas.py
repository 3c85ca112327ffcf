"""The bending moment diagram as rectangles, triangles and whole spandrels, whose areas and centroids are known."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import comb
from typing import NamedTuple, Protocol

from flint import fmpq

from hwgen.beam.layout import Station
from hwgen.beam.response import CurveKind
from hwgen.equations.line import Line, line
from hwgen.equations.linear import KNOWN, Form, combine, form_of, value_of
from hwgen.equations.tree import NOUGHT, Expr, Integral, Symbol, add, fraction, multiply, put, whole
from hwgen.equations.writing import latex
from hwgen.exact.curves import depends_on_x
from hwgen.exact.formula import ONE, ZERO, Scalar, substitute, symbols_in
from hwgen.exact.integrals import integral_between
from hwgen.exact.polynomial import UNIT, Polynomial
from hwgen.figures.area_sketch import Patch
from hwgen.figures.description import in_words
from hwgen.figures.shapes import Figure
from hwgen.methods.cuts import segment_body, sided_name
from hwgen.methods.loading import LEFT, RIGHT, Body, Place
from hwgen.methods.method import Method
from hwgen.methods.rigidity import TIMES_EI
from hwgen.methods.series import Series, Term
from hwgen.methods.sketches import share
from hwgen.notation.units import LENGTH, MOMENT

_NOUNS = ["Rectangle", "Triangle", "Parabolic spandrel", "Cubic spandrel"]
_STATICS: tuple[CurveKind, ...] = ("moment", "shear")
_CAUSES = [rf"\text{{the {noun}}}" for noun in ("moment", "shear", "load")]


class Outline(NamedTuple):
    """A shape before it has a name: a height times (distance / length)^degree, from its low end to its tall end."""

    low: Place
    tall: Place
    degree: int
    height: Expr
    is_stacked: bool = False
    """Whether it is a triangle that makes one straight line with the one before it, on top of which it stands."""
    cause: str = ""
    """In LaTeX, where it is only a part of the bending moment."""


@dataclass(frozen=True)
class Shape:
    """A named piece of the diagram."""

    name: str
    outline: Outline
    area: Expr
    """As later lines write it."""
    ratio: Polynomial
    """Of the EI there to the reference."""
    moment: Mapping[str, Polynomial] = field(default_factory=dict)
    """Only on a taper, where the shape is none of the usual ones and is integrated."""

    @property
    def ends(self) -> tuple[Place, Place]:
        low, tall = self.outline[:2]
        return (low, tall) if low.rank < tall.rank else (tall, low)


class Painter(Protocol):
    """What a method adds to the telling of a diagram."""

    def introduce(self) -> None: ...
    def limited_to(self, left: Place, right: Place) -> str:
        """A sentence with a space before it, on why no more of the diagram is needed."""

    def sketch_areas(self, patches: Sequence[Patch]) -> Figure: ...


class Diagram(ABC):
    """Tells each shape when it is first needed."""

    def __init__(self, method: Method, painter: Painter) -> None:
        self.method, self.desk, self.pen, self.painter = method, method.desk, method.pen, painter
        self._shapes: dict[object, list[Shape]] = {}
        self._lines: list[Line] = []
        self._ordinates: dict[str, list[Line]] = {}
        """By their places, in prose."""
        self._notes: list[str] = []

    @abstractmethod
    def _pieces(self, left: Place, right: Place) -> Iterator[list[Shape]]: ...

    @abstractmethod
    def _sentence(self, opening: str) -> str: ...

    def between(self, left: Place, right: Place) -> list[Shape]:
        known = sum(map(len, self._shapes.values()))
        shapes = [shape for piece in self._pieces(left, right) for shape in piece]
        lines, notes, self._lines, self._notes = self._lines, self._notes, [], []
        if sum(map(len, self._shapes.values())) > known:
            self.painter.introduce()
            if self._ordinates:
                text = (
                    "Find the bending moment where the diagram needs it, from all that acts on one side of the place."
                )
                self.desk.say(text, *self._ordinates, topic="moment")
                self._ordinates = []
            place = self.desk.names.place
            rigidity = self.method.rigidity
            what = (
                "bending moment diagram"
                if rigidity.is_uniform
                else f"diagram of $M/EI$, in units of $1/{rigidity.name}$,"
            )
            text = self._sentence(f"Draw the {what} between {place(left.x)} and {place(right.x)}")
            text += self.painter.limited_to(left, right)
            text += self._ratios(shapes) + "".join(f" {note}" for note in notes) + self._rules(shapes)
            self.desk.say(
                text,
                *lines,
                sketch=lambda: self.painter.sketch_areas([self._patch(each) for each in shapes]),
                topic="moment",
            )
        elif notes:
            self.desk.say_next(" ".join(notes))
        return shapes

    def _ratios(self, shapes: Sequence[Shape]) -> str:
        text, rigidity = "", self.method.rigidity
        for stretch in rigidity.stretches():
            ratio = rigidity.ratio(stretch.start)
            if ratio != UNIT and any(shape.ratio == ratio for shape in shapes):
                divisor = latex(rigidity.written_ratio(ratio))
                own = "EI" if ratio.degree else rigidity.name_at(stretch.start)
                text += self.desk.first_time(
                    f"Along ${self.desk.names.stretch(stretch)}$, divide $M$ by ${own}/{rigidity.name} = {divisor}$."
                )
        return text

    def _rules(self, shapes: Sequence[Shape]) -> str:
        text = ""
        for degree in sorted({shape.outline.degree for shape in shapes if not shape.moment} - {0, 1}):
            text += self.desk.first_time(f"A {_noun(degree).lower()} fills $1/{degree + 1}$ of its rectangle.")
        return text

    def _clipped(self, segments: range, left: Place, right: Place) -> tuple[Place, Place] | None:
        nodes = self.desk.layout.nodes
        if segments.stop < left.rank or right.rank < segments.start:
            return None
        start = left if left.rank > segments.start + 0.2 else Place(nodes[segments.start], segments.start)
        end = right if right.rank < segments.stop - 0.2 else Place(nodes[segments.stop], segments.stop)
        # Two places in one segment have one rank, and the first must come first.
        return None if start.x == end.x else (start, end._replace(rank=max(end.rank, start.rank + 0.01)))

    def length(self, outline: Outline) -> Expr:
        side = LEFT if outline.low.rank < outline.tall.rank else RIGHT
        return self.method.reactions.loading.distance(outline.low.x, outline.tall.x, side)

    def _named(self, outline: Outline, ratio: Polynomial) -> Shape:
        pen, name = self.pen, f"A_{{{self.desk.next_number('area')}}}"
        height = outline.height if ratio == UNIT else outline.height / pen.decimal(ratio[0])
        tidy = pen.form(form_of(height))
        working = multiply(fraction(1, outline.degree + 1), self.length(outline), tidy)
        area = line(name, working, *pen.result(form_of(working), TIMES_EI["slope"]))
        lines = [area]
        if latex(height) != latex(tidy) and not (outline.degree == 1 and any(form_of(height)) and ratio == UNIT):
            ordinate = line(r"\text{height}", height, *pen.result(form_of(height), MOMENT))
            # The height of a spandrel leaves no room for its area on the same line.
            lines = [ordinate, area] if outline.degree > 1 else [replace(ordinate, beside=area)]
        lines[0].label = rf"\text{{{_noun(outline.degree)}}}"
        self._lines += lines
        return Shape(name, outline._replace(height=tidy), pen.form(form_of(working)), ratio)

    def _integrated(self, start: Place, end: Place, series: Series, ratio: Polynomial) -> Shape:
        name, moment = f"A_{{{self.desk.next_number('area')}}}", series.polynomials()
        shape = Shape(name, Outline(start, end, -1, NOUGHT), NOUGHT, ratio, moment)
        integral, area = self.integral(shape, UNIT)
        self._lines.append(line(name, integral, *self.pen.result(area, TIMES_EI["slope"])))
        return Shape(name, shape.outline, self.pen.form(area), ratio, moment)

    def integral(self, shape: Shape, arm: Polynomial) -> tuple[Expr, Form]:
        """Of a shape on a taper, times an arm."""
        pen, (start, end) = self.pen, shape.ends
        is_general = depends_on_x(start.x) or depends_on_x(end.x) or any(map(depends_on_x, arm.coefficients))
        variable = Symbol(self.desk.names.free("z", "t", "xi") if is_general else "x")
        body = pen.curves(shape.moment, variable) / self.method.rigidity.written_ratio(shape.ratio, variable)
        body = body if arm == UNIT else body * pen.curve(arm, variable)
        form = {name: integral_between(m * arm, shape.ratio, start.x, end.x) for name, m in shape.moment.items()}
        return Integral(body, variable.latex, pen.value(start.x), pen.value(end.x)), combine((form, 1))

    def arm(self, shape: Shape, about: Scalar, side: int) -> Expr:
        """From its centroid to a place beyond its end, which is on the right if `side` is LEFT."""
        near, (degree, length) = shape.ends[side == LEFT], (shape.outline.degree, self.length(shape.outline))
        is_short = near == shape.outline.tall or not degree
        if degree:
            rule = f"The centroid of a {_noun(degree).lower()} is $1/{degree + 2}$ of its length from its tall end."
            self.desk.say_last(self.desk.first_time(rule))
        inside = _share_of(length, 1 if is_short else degree + 1, degree + 2)
        return (self.method.reactions.loading.distance(near.x, about, side) if near.x != about else NOUGHT) + inside

    def _patch(self, shape: Shape) -> Patch:
        desk, outline = self.desk, shape.outline
        values = {KNOWN: ONE, **self.method.reactions.values()}
        low, tall = share(desk, outline.low), share(desk, outline.tall)
        if shape.moment:
            moment = sum((m * values[name] for name, m in shape.moment.items()), Polynomial())
            length = self.pen.typical(desk.layout.beam.length)
            places = [length * fmpq(*(low + (tall - low) * n / 12).as_integer_ratio()) for n in range(13)]
            return Patch(shape.name, low, tall, [self._number(moment(x) / shape.ratio(x)) for x in places])
        # An unknown is drawn as if it were positive, which is how it is written.
        height = sum(
            (c * values[name] * self.pen.sign(values[name]) for name, c in form_of(outline.height).items()), ZERO
        )
        if depends_on_x(height):
            place = outline.tall if depends_on_x(outline.tall.x) else outline.low
            height = substitute(height, {"x": desk.layout.beam.length * fmpq(*share(desk, place).as_integer_ratio())})
        steps = 1 if outline.degree < 2 else 10
        heights = [self._number(height) * (n / steps) ** outline.degree for n in range(steps + 1)]
        base, parts = self.length(outline), outline.degree + 2
        offsets = latex(_share_of(base, parts - 1, parts)), latex(_share_of(base, 1, parts))
        size = self.pen.text(value_of(base), LENGTH)
        return Patch(
            shape.name, low, tall, heights, latex(outline.height), outline.is_stacked, outline.cause, size, offsets
        )

    def _number(self, value: Scalar) -> float:
        return float(self.pen.typical(value))


def _share_of(length: Expr, top: int, bottom: int) -> Expr:
    is_fraction = "frac" in latex(length)
    return length / whole(bottom) if top == 1 and not is_fraction else fraction(top, bottom) * length


def _noun(degree: int) -> str:
    return _NOUNS[degree] if degree < len(_NOUNS) else f"Spandrel of degree {degree}"


class WholeDiagram(Diagram):
    """The diagram of the real beam once its reactions are known, segment by segment."""

    def _sentence(self, opening: str) -> str:
        is_cantilever = len(self.desk.layout.supports) == 1
        return opening + (
            ", working from the free end." if is_cantilever and self.desk.is_new("from free end") else "."
        )

    def _pieces(self, left: Place, right: Place) -> Iterator[list[Shape]]:
        for segment in range(len(self.desk.layout.segments)):
            if ends := self._clipped(range(segment, segment + 1), left, right):
                key = ends[0].x, ends[1].x, segment
                if key not in self._shapes:
                    self._shapes[key] = self._split(segment, *ends)
                yield self._shapes[key]

    def _split(self, segment: int, start: Place, end: Place) -> list[Shape]:
        ratio, moment = self.method.rigidity.ratio(segment), self.method.curve("moment", segment)
        assert isinstance(moment, Polynomial)
        if not moment:
            self._notes.append(f"There is no moment along {self._letters(start, end)}, so that stays straight.")
            return []
        if ratio.degree:
            return [self._integrated(start, end, self.method.cuts.curve("moment", segment), ratio)]
        is_plain = all(
            not symbols_in(place.x) - {"x"} or not self.desk.names.is_root(place.x) for place in (start, end)
        )
        is_plain = is_plain and not depends_on_x(start.x) and not depends_on_x(end.x)
        if moment.degree < 2 and is_plain and self.pen.sign(moment(start.x)) * self.pen.sign(moment(end.x)) >= 0:
            outlines = self._straight(segment, start, end)
        elif moment.degree == 1 and is_plain and (body := self._at_wall(segment, start, end)):
            outlines = self._from_reactions(segment, body, start, end)
        else:
            outlines = self._from_one_end(segment, start, end, moment)
        return [self._named(outline, ratio) for outline in outlines if outline.height]

    def _ordinate(self, kind: CurveKind, x: Scalar, segment: int) -> Expr:
        station, cuts = Station(x, segment), self.method.cuts
        if kind == "shear" and self.method.value(kind, station):
            # Its sign depends on the side that is kept, so it gets a step and a sketch of its own.
            if not cuts.has_found(kind, station, self.method):
                self.desk.say_next(f"The bending moment diagram will need the shear at {self.desk.names.place(x)}.")
            return self.pen.value(cuts.value(kind, station, sided_name(self.desk, self.method, kind, station)))
        value, lines = cuts.ordinate(kind, station, self.method)
        if lines:
            self._ordinates.setdefault(self.desk.names.place(x), []).extend(lines)
        return value

    def _straight(self, segment: int, start: Place, end: Place) -> list[Outline]:
        """Two triangles, each with one of the ordinates as its height."""
        moment, stretch = self.method.curve("moment", segment), self._letters(start, end)
        if isinstance(moment, Polynomial) and not moment.degree:
            self._notes.append(f"Along {stretch} the moment is constant.")
            is_known = self.desk.has_said(("constant", segment))
            return [
                Outline(
                    start, end, 0, self.pen.value(moment[0]) if is_known else self._ordinate("moment", start.x, segment)
                )
            ]
        first, last = (self._ordinate("moment", place.x, segment) for place in (start, end))
        if first and last:
            self._notes.append(f"Split the trapezoid on {stretch} along its diagonal into two triangles.")
        return [Outline(end, start, 1, first), Outline(start, end, 1, last, bool(first and last))]

    def _at_wall(self, segment: int, start: Place, end: Place) -> Body | None:
        """The part beside a cut in this stretch, if it holds nothing but what acts at an end of the beam."""
        body, nodes = self.method.cuts.easier_body(segment_body(segment, LEFT).cut), self.desk.layout.nodes
        return body if (start.x == nodes[0] if body.side == LEFT else end.x == nodes[-1]) else None

    def _from_reactions(self, segment: int, body: Body, start: Place, end: Place) -> list[Outline]:
        low, tall = (start, end)[:: body.side]
        length, terms = self.length(Outline(low, tall, 0, NOUGHT)), self.method.cuts.curve("moment", segment).terms
        self._notes.append("Take it by parts, with a shape for each term of $M$.")
        place = self.desk.names.letter(low.x)
        return [
            Outline(
                low,
                tall,
                t.power,
                t.size * length if t.power else t.size,
                cause=rf"\text{{the {'force' if t.power else 'moment'} at }} {place}",
            )
            for t in terms
        ]

    def _letters(self, start: Place, end: Place) -> str:
        """In prose."""
        letters = [self.desk.names.letter(place.x) for place in (start, end)]
        return f"${letters[0]}{letters[1]}$" if all(letters) else "this stretch"

    def _from_one_end(self, segment: int, start: Place, end: Place, moment: Polynomial) -> list[Outline]:
        """A rectangle from the moment at that end, a triangle from the shear there, and spandrels from the load."""

        def effort(place: Place) -> int:
            is_open = depends_on_x(place.x) or self.desk.names.is_root(place.x)
            return 99 if is_open else sum(map(bool, moment.composed(place.x).coefficients))

        low, tall, side = (start, end, LEFT) if effort(start) <= effort(end) else (end, start, RIGHT)
        pen, length, place = self.pen, self.length(Outline(low, tall, 0, NOUGHT)), self.desk.names.place(low.x)
        stretch = self._letters(start, end)
        if effort(low) == 1 and moment.degree > 1 and effort(tall) < 99:
            self._notes.append(f"Along {stretch} it is a {_noun(moment.degree).lower()} with its vertex at {place}.")
            return [
                Outline(
                    low,
                    tall,
                    moment.degree,
                    self._ordinate("moment", tall.x, segment),
                    cause=rf"{_CAUSES[2]} \text{{ on }} {stretch[1:-1]}" if stretch[0] == "$" else _CAUSES[2],
                )
            ]
        at_low = self._ordinate("moment", low.x, segment), self._ordinate("shear", low.x, segment)
        variable = Symbol(self.desk.names.free("s", "u", "z"))
        terms, own = [at_low[0], (at_low[1] * variable).signed(side)], self.desk.layout.segments[segment]
        for power, c in enumerate(own.q.composed(low.x, ONE * side).coefficients):
            run = own.end - own.start if power == 1 == own.q.degree else ONE
            divisor = multiply(whole((power + 1) * (power + 2)), *([pen.value(run)] if run != 1 else []))
            terms.append(pen.value(-c * run) * variable ** (power + 2) / divisor)
        heights = [put(term, {variable.latex: length}) for term in terms]
        names = [Symbol(sided_name(self.desk, self.method, kind, Station(low.x, segment))) for kind in _STATICS]
        named = [names[0] if at_low[0] else NOUGHT, (names[1] * variable).signed(side) if at_low[1] else NOUGHT]
        origin = self.desk.names.letter(low.x) or f"x = {self.desk.names.compact(low.x)}"
        self._lines.append(
            line(
                "M",
                add(*named, *terms[2:]),
                add(*terms),
                label=rf"\text{{At a distance }} {variable.latex} \text{{ from }} {origin}",
            )
        )
        causes = {"the moment there gives a rectangle": heights[0], "the shear there gives a triangle": heights[1]}
        causes["the distributed load gives a spandrel"] = add(*heights[2:])
        absent = [noun for noun, value in zip(("moment", "shear"), at_low, strict=True) if not value]
        where = f", where the {in_words(absent)} {'is' if len(absent) == 1 else 'are'} zero" if absent else ""
        parts = in_words([cause for cause, height in causes.items() if height])
        self._notes.append(f"Take {stretch} by parts, starting from {place}{where}: {parts}. The parts add up to $M$.")
        return [Outline(low, tall, n, height, cause=_CAUSES[min(n, 2)]) for n, height in enumerate(heights)]


class DiagramByParts(Diagram):
    """One shape for each force, couple and load, so that an unknown reaction has shapes of its own."""

    def __init__(self, method: Method, painter: Painter, moment: Series) -> None:
        super().__init__(method, painter)
        self.moment = moment

    def _sentence(self, opening: str) -> str:
        return f"{opening} by parts, with a shape for each term of $M$."

    def _pieces(self, left: Place, right: Place) -> Iterator[list[Shape]]:
        for number, term in enumerate(self.moment.terms):
            origin = int(term.origin.rank)
            for stretch in self.method.rigidity.stretches():
                reach = (
                    range(max(stretch.start, origin), stretch.stop)
                    if term.side == LEFT
                    else range(stretch.start, min(stretch.stop, origin))
                )
                if reach and (ends := self._clipped(reach, left, right)):
                    key = number, ends[0].x, ends[1].x
                    if key not in self._shapes:
                        self._shapes[key] = self._split(term, *ends, self.method.rigidity.ratio(stretch.start))
                    yield self._shapes[key]

    def _split(self, term: Term, start: Place, end: Place, ratio: Polynomial) -> list[Shape]:
        """A part that is cut off at its low end falls into whole shapes, as the binomial theorem has it."""
        if ratio.degree:
            return [self._integrated(start, end, Series((term,)), ratio)]
        pen, (low, tall) = self.pen, (start, end)[:: term.side]
        gap, length = pen.value((low.x - term.origin.x) * term.side), self.length(Outline(low, tall, 0, NOUGHT))
        shapes = []
        for degree in range(term.power + 1):
            factors = [gap ** (term.power - degree)] * (degree < term.power) + [length**degree] * (degree > 0)
            times = [whole(comb(term.power, degree))] * (0 < degree < term.power)
            if height := multiply(pen.over(term.size, term.divisor, term.run), *times, *factors):
                cause = next((name for name in form_of(term.size) if name), _CAUSES[2])
                shapes.append(self._named(Outline(low, tall, degree, height, cause=cause), ratio))
        return shapes
