"""The bending moment diagram as rectangles, triangles and whole spandrels, whose areas and centroids are known."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import comb
from typing import NamedTuple

from flint import fmpq

from hwgen.beam.layout import Station
from hwgen.beam.response import CurveKind
from hwgen.equations.line import Line, line
from hwgen.equations.linear import KNOWN, Form, combine, form_of, value_of
from hwgen.equations.tree import NOUGHT, Expr, Integral, Symbol, fraction, multiply, whole
from hwgen.equations.writing import latex
from hwgen.exact.curves import depends_on_x
from hwgen.exact.formula import ONE, ZERO, Scalar, substitute, symbols_in
from hwgen.exact.integrals import integral_between
from hwgen.exact.polynomial import UNIT, Polynomial
from hwgen.figures.area_sketch import Patch
from hwgen.figures.shapes import Figure
from hwgen.methods.cuts import sided_name
from hwgen.methods.loading import LEFT, RIGHT, Place
from hwgen.methods.method import Method
from hwgen.methods.rigidity import TIMES_EI
from hwgen.methods.series import Series, Term
from hwgen.methods.sketches import share
from hwgen.notation.units import MOMENT

_AT_ONE_END: tuple[CurveKind, ...] = ("moment", "shear")
_NOUNS = ["Rectangle", "Triangle", "Parabolic spandrel", "Cubic spandrel"]


class Outline(NamedTuple):
    """A shape before it has a name: a height times (distance / length)^degree, from its low end to its tall end."""

    low: Place
    tall: Place
    degree: int
    height: Expr
    is_stacked: bool = False
    """Whether it is drawn on top of the one before it."""
    cause: str = ""
    """LaTeX on what it comes from."""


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


class Diagram(ABC):
    """Tells each shape when it is first needed."""

    def __init__(self, method: Method, sketch: Callable[[Sequence[Patch]], Figure]) -> None:
        self.method, self.desk, self.pen, self.sketch = method, method.desk, method.pen, sketch
        self._shapes: dict[object, list[Shape]] = {}
        self._lines: list[Line] = []
        self._notes: list[str] = []

    @abstractmethod
    def _pieces(self, left: Place, right: Place) -> Iterator[list[Shape]]: ...

    @abstractmethod
    def _sentence(self, stretch: str) -> str: ...

    def between(self, left: Place, right: Place) -> list[Shape]:
        known = sum(map(len, self._shapes.values()))
        shapes = [shape for piece in self._pieces(left, right) for shape in piece]
        lines, self._lines = self._lines, []
        if sum(map(len, self._shapes.values())) > known:
            names = self.desk.names
            text = self._sentence(f"between {names.place(left.x)} and {names.place(right.x)}") + self._rules(shapes)
            self.desk.say(
                text, *lines, sketch=lambda: self.sketch([self._patch(each) for each in shapes]), topic="moment"
            )
        elif lines:
            self.desk.say("The bending moment is zero along the rest.", *lines)
        return shapes

    def _rules(self, shapes: Sequence[Shape]) -> str:
        text = "".join(map(self.desk.first_time, self._notes))
        if any(shape.ratio != UNIT for shape in shapes):
            name = self.method.rigidity.name
            text += self.desk.first_time(f"Where $EI$ is not ${name}$, each height is divided by their ratio.")
        for degree in sorted({shape.outline.degree for shape in shapes if not shape.moment} - {0, 1}):
            text += self.desk.first_time(
                f"A {_noun(degree).lower()} fills $1/{degree + 1}$ of its rectangle, and its centroid is"
                f" $1/{degree + 2}$ of its length from its tall end."
            )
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
        pen, number = self.pen, self.desk.next_number("area")
        height = outline.height if ratio == UNIT else outline.height / pen.value(ratio[0])
        tidy = pen.form(form_of(height))
        working = multiply(fraction(1, outline.degree + 1), self.length(outline), tidy)
        area = line(f"A_{{{number}}}", working, *pen.result(form_of(working), TIMES_EI["slope"]))
        if latex(height) != latex(tidy) and not (outline.degree == 1 and any(form_of(height)) and ratio == UNIT):
            name = f"{self.desk.names.free('h', 'H', 'eta')}_{{{number}}}"
            area = line(name, height, *pen.result(form_of(height), MOMENT), beside=area)
        area.label = rf"\text{{{_noun(outline.degree)}{outline.cause and ' from '}}}{outline.cause}"
        self._lines.append(area)
        return Shape(f"A_{{{number}}}", outline._replace(height=tidy), pen.form(form_of(working)), ratio)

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
        inside = length / whole(degree + 2) if is_short else fraction(degree + 1, degree + 2) * length
        if not degree and not depends_on_x(value_of(length)):
            inside = self.pen.value(value_of(inside))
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
        return Patch(shape.name, low, tall, heights, latex(outline.height), outline.is_stacked)

    def _number(self, value: Scalar) -> float:
        return float(self.pen.typical(value))


def _noun(degree: int) -> str:
    return _NOUNS[degree] if degree < len(_NOUNS) else f"Spandrel of degree {degree}"


class WholeDiagram(Diagram):
    """The diagram of the real beam once its reactions are known, segment by segment."""

    def _sentence(self, stretch: str) -> str:
        return f"Find the ordinates of the bending moment diagram {stretch}, and split it into simple shapes."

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
            return []
        if ratio.degree:
            return [self._integrated(start, end, self.method.cuts.curve("moment", segment), ratio)]
        is_plain = all(
            not symbols_in(place.x) - {"x"} or not self.desk.names.is_root(place.x) for place in (start, end)
        )
        if moment.degree < 2 and is_plain and not depends_on_x(start.x) and not depends_on_x(end.x):
            outlines = self._straight(segment, start, end)
        else:
            outlines = self._from_one_end(segment, start, end, moment)
        return [self._named(outline, ratio) for outline in outlines if outline.height]

    def _ordinate(self, kind: CurveKind, x: Scalar, segment: int) -> Expr:
        value, lines = self.method.cuts.ordinate(kind, Station(x, segment), self.method)
        self._lines += lines
        return value

    def _straight(self, segment: int, start: Place, end: Place) -> list[Outline]:
        first, last = (self._ordinate("moment", place.x, segment) for place in (start, end))
        sizes = [self.pen.typical(form_of(each).get(KNOWN, ZERO)) for each in (first, last)]
        if sizes[0] * sizes[1] <= 0:
            return [Outline(end, start, 1, first), Outline(start, end, 1, last)]
        if abs(sizes[0]) > abs(sizes[1]):
            start, end, first, last = end, start, last, first
        if form_of(first) == form_of(last):
            return [Outline(start, end, 0, first)]
        return [Outline(start, end, 0, first), Outline(start, end, 1, last - first, True)]

    def _from_one_end(self, segment: int, start: Place, end: Place, moment: Polynomial) -> list[Outline]:
        """A rectangle from the moment at that end, a triangle from the shear there, and spandrels from the load."""

        def effort(place: Place) -> int:
            is_open = depends_on_x(place.x) or self.desk.names.is_root(place.x)
            return 99 if is_open else sum(map(bool, moment.composed(place.x).coefficients))

        low, tall, side = (start, end, LEFT) if effort(start) <= effort(end) else (end, start, RIGHT)
        pen, length = self.pen, self.length(Outline(low, tall, 0, NOUGHT))
        heights = [
            self._ordinate("moment", low.x, segment),
            (self._ordinate("shear", low.x, segment) * length).signed(side),
        ]
        own = self.desk.layout.segments[segment]
        for power, c in enumerate(own.q.composed(low.x, ONE * side).coefficients):
            run = own.end - own.start if power == 1 == own.q.degree else ONE
            divisor = multiply(whole((power + 1) * (power + 2)), *([pen.value(run)] if run != 1 else []))
            heights.append(pen.value(-c * run) * length ** (power + 2) / divisor)
        causes = [sided_name(self.desk, self.method, kind, Station(low.x, segment)) for kind in _AT_ONE_END]
        causes += [r"\text{the load}"] * len(heights)
        if moment.degree > 1:
            self._notes.append(
                "Where the diagram is curved, start from one end: the moment there gives a rectangle, the shear there"
                " a triangle, and the distributed load a spandrel."
            )
        return [Outline(low, tall, degree, height, False, causes[degree]) for degree, height in enumerate(heights)]


class DiagramByParts(Diagram):
    """One shape for each force, couple and load, so that an unknown reaction has shapes of its own."""

    def __init__(self, method: Method, sketch: Callable[[Sequence[Patch]], Figure], moment: Series) -> None:
        super().__init__(method, sketch)
        self.moment = moment

    def _sentence(self, stretch: str) -> str:
        return f"Draw the bending moment diagram {stretch} by parts, with a shape for each term of $M$."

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
            if height := multiply(pen.over(term.size, term.divisor), *times, *factors):
                shapes.append(self._named(Outline(low, tall, degree, height), ratio))
        return shapes
