"""The two ways to split a bending moment diagram: stretch by stretch, or with a shape for each term."""

from collections.abc import Iterator
from math import comb

from hwgen.beam.layout import Station
from hwgen.beam.response import CurveKind
from hwgen.equations.line import line
from hwgen.equations.linear import form_of
from hwgen.equations.tree import NOUGHT, Expr, Symbol, add, multiply, put, whole
from hwgen.equations.writing import latex
from hwgen.exact.curves import depends_on_x
from hwgen.exact.formula import ONE, Scalar, symbols_in
from hwgen.exact.polynomial import Polynomial
from hwgen.figures.description import in_words
from hwgen.methods.areas import Diagram, Outline, Painter, Shape, shape_noun
from hwgen.methods.cuts import segment_body, side_word, sided_name
from hwgen.methods.loading import LEFT, RIGHT, Body, Place, station_place
from hwgen.methods.method import Method
from hwgen.methods.series import Series, Term
from hwgen.methods.sketches import piece_sketch
from hwgen.methods.steps import Draft

_STATICS: tuple[CurveKind, ...] = ("moment", "shear")
_THE_LOAD = r"\text{ from the load}"


def _cause(words: str, stretch: str) -> str:
    """In LaTeX, from a stretch in prose."""
    return rf"\text{{ {words} }} {stretch[1:-1]}" if stretch.startswith("$") else _THE_LOAD


class WholeDiagram(Diagram):
    """The diagram of the real beam once its reactions are known, segment by segment."""

    def _sentence(self, opening: str) -> str:
        return f"{opening}."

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
            self._notes.append(
                f"There is no moment along {self._letters(start, end)}, so the beam stays straight there."
            )
            self._blanks.append((start, end))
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
        body = cuts.easier_body(station_place(self.desk.layout, station))
        is_under_load = any(spread.ends(body.side)[0].x != x for spread in cuts.loading.spreads_on(body))
        if is_under_load and self.method.value(kind, station) and not cuts.has_found(kind, station, self.method):
            # The moment of a distributed load is not plain without its cut.
            return self.pen.value(cuts.value(kind, station, sided_name(self.desk, self.method, kind, station)))
        was_found = cuts.has_found(kind, station, self.method)
        value, lines = cuts.ordinate(kind, station, self.method)
        if lines and was_found:
            # Without the value, whose figures are not settled yet.
            renaming = " = ".join(map(latex, lines[0].sides[:-1] if len(lines[0].sides) > 2 else lines[0].sides))
            self.desk.say_next(f"Then ${renaming}$, as found above.")
        elif lines:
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
                cause=rf"\text{{ from the {'force' if t.power else 'moment'} at }} {place}",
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
            self._notes.append(
                f"Along {stretch} it is a {shape_noun(moment.degree).lower()} with its vertex at {place}."
            )
            return [
                Outline(
                    low,
                    tall,
                    moment.degree,
                    self._ordinate("moment", tall.x, segment),
                    cause=_cause("along", stretch),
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
        text = (
            f"Cut the beam a distance ${variable.latex}$ to the {side_word(-side)} of {place}, and take"
            " moments about the cut for the"
            " piece between."
        )
        if absent := [str(noun) for noun, value in zip(_STATICS, at_low, strict=True) if not value]:
            text += f" At {place} the {in_words(absent)} {'is' if len(absent) == 1 else 'are'} zero."
        if at_low[1]:
            text += f" A positive shear at {place} acts {'upward' if side == LEFT else 'downward'} on this piece."
        couple, force = (name.latex if value else "" for name, value in zip(names, at_low, strict=True))
        sketch = (
            None
            if depends_on_x(tall.x)
            else piece_sketch(self.method.reactions.loading, low, tall, couple, force, variable.latex)
        )
        reach = rf"0 \le {variable.latex} \le {latex(length)}"
        reach = rf"{stretch[1:-1]},\ {reach}" if stretch.startswith("$") else reach
        self._cuts.append(Draft(text, [line("M", add(*named, *terms[2:]), add(*terms), label=reach)], sketch, "moment"))
        causes = {
            f"the moment at {place} gives a rectangle": heights[0],
            f"the shear at {place} gives a triangle": heights[1],
        }
        causes["the distributed load gives a spandrel"] = add(*heights[2:])
        parts = in_words([cause for cause, height in causes.items() if height])
        sources = [
            *(rf"\text{{ from the {noun} at }} {origin}" for noun in _STATICS),
            _cause("from the load on", stretch),
        ]
        self._notes.append(f"Take {stretch} by parts, with a shape for each term of $M$: {parts}.")
        return [Outline(low, tall, n, height, cause=sources[min(n, 2)]) for n, height in enumerate(heights)]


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
                cause = next((rf"\text{{ from }} {name}" for name in form_of(term.size) if name), _THE_LOAD)
                shapes.append(self._named(Outline(low, tall, degree, height, cause=cause), ratio))
        return shapes
