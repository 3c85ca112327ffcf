"""The bending moment diagram as rectangles, triangles and whole spandrels, whose areas and centroids are known."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import NamedTuple, Protocol

from flint import fmpq

from hwgen.equations.line import Line, line
from hwgen.equations.linear import KNOWN, Form, combine, form_of, value_of
from hwgen.equations.tree import NOUGHT, Expr, Integral, Symbol, fraction, multiply
from hwgen.equations.writing import latex
from hwgen.exact.curves import depends_on_x
from hwgen.exact.formula import ONE, ZERO, Scalar, substitute
from hwgen.exact.integrals import integral_between
from hwgen.exact.polynomial import UNIT, Polynomial
from hwgen.figures.area_sketch import Patch
from hwgen.figures.description import in_words
from hwgen.figures.shapes import Figure
from hwgen.methods.loading import LEFT, RIGHT, Place, node_place
from hwgen.methods.method import Method
from hwgen.methods.rigidity import TIMES_EI
from hwgen.methods.series import Series
from hwgen.methods.sketches import share
from hwgen.methods.steps import Draft
from hwgen.notation.units import LENGTH, MOMENT

_NOUNS = ["Rectangle", "Triangle", "Parabolic spandrel", "Cubic spandrel"]


class Outline(NamedTuple):
    """A shape before it has a name: a height times (distance / length)^degree, from its low end to its tall end."""

    low: Place
    tall: Place
    degree: int
    height: Expr
    is_stacked: bool = False
    """Whether it is a triangle that makes one straight line with the one before it, on top of which it stands."""
    cause: str = ""
    """In LaTeX, to follow "M" where it is only a part of the bending moment."""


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

    why_the_diagram: str
    """The start of a sentence, with a place for the name of the diagram."""
    draws_centroids: bool
    """Whether `use_areas` has a sketch that gives their distances."""

    def introduce(self) -> None: ...
    def sketch_areas(self, patches: Sequence[Patch]) -> Figure: ...
    def use_areas(self, left: Place, right: Place, patches: Callable[[], Sequence[Patch]], on_centroids: str) -> None:
        """Any step that follows the diagram between those places."""


class Diagram(ABC):
    """Tells each shape when it is first needed."""

    def __init__(self, method: Method, painter: Painter) -> None:
        self.method, self.desk, self.pen, self.painter = method, method.desk, method.pen, painter
        self._shapes: dict[object, list[Shape]] = {}
        self._lines: list[Line] = []
        self._ordinates: dict[str, list[Line]] = {}
        """By their places, in prose."""
        self._cuts: list[Draft] = []
        self._notes: list[str] = []
        self._blanks: list[tuple[Place, Place]] = []

    @abstractmethod
    def _pieces(self, left: Place, right: Place) -> Iterator[list[Shape]]: ...

    @abstractmethod
    def _sentence(self, opening: str) -> str: ...

    def between(self, left: Place, right: Place) -> list[Shape]:
        layout = self.desk.layout
        if (
            len(layout.supports) == 1
            and len(layout.segments) == 2
            and right.x in layout.nodes
            and left.x in layout.nodes
            and self.desk.is_new("whole cantilever")
        ):
            self.between(node_place(layout, 0), node_place(layout, 2))  # It is so short that it is best drawn once.
        known = sum(map(len, self._shapes.values()))
        shapes = [shape for piece in self._pieces(left, right) for shape in piece]
        lines, notes, self._lines, self._notes = self._lines, self._notes, [], []
        if sum(map(len, self._shapes.values())) > known:
            self.painter.introduce()
            if self._ordinates:
                why = self.painter.why_the_diagram.format("$M$" if layout.is_uniform else "$M/EI$")
                text = f"{why}, so find the bending moment at {in_words(list(self._ordinates))}."
                text += " Take moments for the part with the free end; sagging is positive." * (
                    len(layout.supports) == 1
                )
                self.desk.say(text, *chain.from_iterable(self._ordinates.values()), topic="moment")
                self._ordinates = {}
            for cut in self._cuts:
                self.desk.say(cut.text, *cut.lines, sketch=cut.sketch, topic=cut.topic)
            self._cuts = []
            place, blanks = self.desk.names.place, [self._blank(*ends) for ends in self._blanks]
            rigidity = self.method.rigidity
            what = (
                "bending moment diagram"
                if rigidity.is_uniform
                else f"diagram of $M/EI$, in units of $1/{rigidity.name}$,"
            )
            text = self._sentence(f"Draw the {what} between {place(left.x)} and {place(right.x)}")
            text += self._ratios(shapes) + "".join(f" {note}" for note in notes) + self._rules(shapes)
            self.desk.say(
                text,
                *lines,
                sketch=lambda: self.painter.sketch_areas([*map(self._patch, shapes), *blanks]),
                topic="moment",
            )
            degrees = sorted({each.outline.degree for each in shapes if not each.moment} - {0})
            on_centroids = "".join(map(self._centroid, degrees)) if self.painter.draws_centroids else ""
            if self.painter.draws_centroids and any(self._is_negative(each) for each in shapes):
                way = "downward" if self.desk.sign > 0 else "upward"
                on_centroids += self.desk.first_time(f"A negative area acts {way}, and is drawn so.")
            self.painter.use_areas(left, right, lambda: list(map(self._patch, shapes)), on_centroids)
        elif notes:
            self.desk.say_next(" ".join(notes))
        self._blanks = []
        return shapes

    def _is_negative(self, shape: Shape) -> bool:
        area = form_of(shape.area)
        return area.keys() == {KNOWN} and self.pen.sign(area[KNOWN]) < 0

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
            text += self.desk.first_time(f"A {shape_noun(degree).lower()} fills $1/{degree + 1}$ of its rectangle.")
        return text

    def _centroid(self, degree: int) -> str:
        return self.desk.first_time(
            f"The centroid of a {shape_noun(degree).lower()} is $1/{degree + 2}$ of its length from its tall end."
        )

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
        lines[0].label = rf"\text{{{shape_noun(outline.degree)}}}"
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
            self.desk.say_last(self._centroid(degree))
        inside = fraction(1 if is_short else degree + 1, degree + 2) * length
        return (self.method.reactions.loading.distance(near.x, about, side) if near.x != about else NOUGHT) + inside

    def _blank(self, start: Place, end: Place) -> Patch:
        length = self.pen.text(end.x - start.x, LENGTH)
        return Patch("", share(self.desk, start), share(self.desk, end), (), length=length)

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
        offsets = [latex(fraction(share, parts) * base) for share in (parts - 1, 1)]
        size = self.pen.text(value_of(base), LENGTH)
        return Patch(
            shape.name, low, tall, heights, latex(outline.height), outline.is_stacked, outline.cause, size, offsets
        )

    def _number(self, value: Scalar) -> float:
        return float(self.pen.typical(value))


def shape_noun(degree: int) -> str:
    return _NOUNS[degree] if degree < len(_NOUNS) else f"Spandrel of degree {degree}"
