"""The shear force and the bending moment at a cut, from the free body on one side of it."""

from collections.abc import Callable

from hwgen.beam.layout import Station
from hwgen.beam.response import CurveKind, Response
from hwgen.equations.line import Line, line
from hwgen.equations.linear import form_of, value_of
from hwgen.equations.pen import is_round
from hwgen.equations.tree import NOUGHT, Expr, Symbol, put, termwise
from hwgen.equations.writing import latex
from hwgen.exact.formula import Scalar, X
from hwgen.figures.description import in_words
from hwgen.figures.shapes import Figure
from hwgen.methods.desk import Desk, once
from hwgen.methods.loading import LEFT, RIGHT, Body, Loading, Place, station_place
from hwgen.methods.reactions import Reactions
from hwgen.methods.series import Series, moment_series
from hwgen.methods.sketches import cut_sketch
from hwgen.notation.numbers import WORKING_DIGITS
from hwgen.notation.units import FORCE, LENGTH, MOMENT

FROM_FREE_END = "Work from the free end, so that no reaction enters $M$."


def segment_body(segment: int, side: int) -> Body:
    """Cut at x, anywhere in a segment."""
    return Body(Place(X, segment + 0.5), side)


def side_word(side: int) -> str:
    return "left" if side == LEFT else "right"


def internal_sum(loading: Loading, kind: CurveKind, body: Body) -> Expr:
    """What acts on the body, with the signs that make it the shear or the sagging moment."""
    if kind == "shear":
        return termwise(loading.forces(body), body.side)
    return termwise(loading.moments(body.cut.x, body), -body.side)


def triangle_at_cut(loading: Loading, body: Body) -> str:
    """Sentences with a space before them, the first time that a cut at x passes through a triangular load."""
    pen = loading.pen
    for spread in loading.spreads_on(body):
        (first, last), q = spread.ends(body.side), spread.intensity
        if q.degree == 1 and not q(first.x) and not body.holds(last) and loading.desk.is_new("triangle"):
            rise = pen.value(q[1] * spread.run * pen.sign(q[1]))
            height = rise * loading.distance(first.x, X, body.side) / pen.value(spread.run)
            reduced = pen.value(q[1] * pen.sign(q[1])) * loading.distance(first.x, X, body.side)
            sides = dict.fromkeys(map(latex, [height, reduced] if is_round(q[1]) and not pen.symbolic else [height]))
            return (
                f" By similar triangles the load at the cut is ${loading.desk.layout.beam.load_symbol} ="
                f" {' = '.join(sides)}$."
                " Its resultant is half of that times the loaded length, and acts a third of that length from the cut."
            )
    return _trapezium_at_cut(loading, body)


def _trapezium_at_cut(loading: Loading, body: Body) -> str:
    """The same for a load that varies linearly, and does not start from zero."""
    pen = loading.pen
    for spread in loading.spreads_on(body) if not pen.symbolic else ():
        (first, last), q = spread.ends(body.side), spread.intensity
        is_cut = not body.holds(last) and body.cut.x not in (first.x, last.x)
        if q.degree != 1 or not q(first.x) or not is_cut or not loading.desk.is_new("trapezium"):
            continue
        near, far = (q(each.x) * pen.sign(q(first.x)) for each in (first, last))
        grows = pen.sign(far - near) > 0
        larger, smaller = (far, near) if grows else (near, far)
        rise = pen.value(larger - smaller)
        difference = pen.value(larger, WORKING_DIGITS + 1) - pen.value(smaller, WORKING_DIGITS + 1)
        height = rise * loading.distance(first.x, body.cut.x, body.side) / pen.value(spread.run)
        return (
            f" Take the load on this part as a rectangle of height ${latex(pen.value(near))}$"
            f" {'plus' if grows else 'minus'} a triangle. The whole load changes by"
            f" ${latex(difference)} = {latex(rise)}$, so by similar triangles the"
            f" triangle's height at the cut is ${latex(height)}$."
        )
    return ""


def sided_name(desk: Desk, response: Response, kind: CurveKind, station: Station) -> str:
    """With a minus or a plus for the side, where the value jumps."""
    stations = desk.layout.stations(station.x) if station.x in desk.layout.nodes else []
    jumps = len(stations) == 2 and response.jumps(kind, *stations)
    return desk.names.at(kind, station.x, "" if not jumps else "-" if station == stations[0] else "+")


def _key(kind: CurveKind, station: Station, name: str) -> tuple[CurveKind, Scalar, str]:
    return kind, station.x, next((side for side in "-+" if f"^{{{side}}}" in name), "")


class Cuts:
    """Each cut is sketched once."""

    def __init__(self, desk: Desk, reactions: Reactions) -> None:
        self.desk, self.reactions, self.loading = desk, reactions, reactions.loading
        self._found: dict[tuple[CurveKind, Scalar, str], tuple[str, Expr]] = {}
        """By quantity, place and side: the name that it was found under, and its value."""

    def easier_body(self, cut: Place, kind: CurveKind = "moment") -> Body:
        """The side with less on it. A reaction that is still to be found counts for more."""
        pivot = cut.x if kind == "moment" else None

        def effort(body: Body) -> int:
            unknown = [name for name in self.loading.reactions_on(body, pivot) if name not in self.reactions.found]
            actions = [each for each in self.loading.actions_on(body) if each.is_couple or each.place.x != pivot]
            spreads = [s for s in self.loading.spreads_on(body) if s.ends(body.side)[0].x != cut.x]
            is_cut_through = [s for s in spreads if s.intensity.degree and s.intensity(s.ends(body.side)[0].x)]
            return len(actions) + len(spreads) + len(is_cut_through) + 2 * len(unknown)

        return min((Body(cut, LEFT), Body(cut, RIGHT)), key=effort)

    def _sketch(self, body: Body, shear: str = "V") -> Callable[[], Figure] | None:
        end = self.desk.layout.nodes[0 if body.side == LEFT else -1]
        return cut_sketch(self.loading, body, shear) if body.cut.x != end and self.desk.is_new(body) else None

    def has_found(self, kind: CurveKind, station: Station, response: Response) -> bool:
        return _key(kind, station, sided_name(self.desk, response, kind, station)) in self._found

    def note(self, kind: CurveKind, station: Station, name: str, value: Scalar) -> None:
        """A value that has been found in another way."""
        self._found[_key(kind, station, name)] = name, self.desk.pen.value(value)

    def ordinate(self, kind: CurveKind, station: Station, response: Response) -> tuple[Expr, list[Line]]:
        """A value for a diagram, with the line that finds it, unless it is known already or is plainly zero."""
        name = sided_name(self.desk, response, kind, station)
        if known := self._found.get(_key(kind, station, name)):
            self._found[_key(kind, station, name)] = name, known[1]
            return known[1], [] if known[0] == name else [line(name, Symbol(known[0]), self._measure(kind, known[1]))]
        if not response.value(kind, station) and (kind == "shear" or station.x in self._ends_and_hinges()):
            return NOUGHT, []
        working, value, body = self._value_line(kind, station, name)
        if side := _key(kind, station, name)[2]:
            working.label = (
                rf"\text{{Just {'left' if side == '-' else 'right'} of }} {self.desk.names.letter(station.x)}"
            )
            working.label += r"\text{, from the forces to the right}" * (kind == "shear" and body.side == RIGHT)
        elif kind == "shear":
            working.label = r"\text{Shear}"
        return value, [working]

    def _measure(self, kind: CurveKind, value: Expr) -> Expr:
        return self.desk.pen.measure(value_of(value), MOMENT if kind == "moment" else FORCE)

    def _ends_and_hinges(self) -> list[Scalar]:
        return [self.desk.layout.nodes[node] for node in (0, -1, *self.desk.layout.hinges)]

    def _value_line(self, kind: CurveKind, station: Station, name: str) -> tuple[Line, Expr, Body]:
        """Without saying it, though any reactions that it needs are found."""
        body = self.easier_body(station_place(self.desk.layout, station), kind)
        nodes = self.desk.layout.nodes
        if kind == "moment" and not _key(kind, station, name)[2] and station.x in nodes[1:-1]:
            # A force at the cut has no moment about it, and is better left off the sketch.
            body = body._replace(cut=Place(station.x, nodes.index(station.x) - 0.1 * body.side))
        found = self.reactions.find(self.loading.reactions_on(body, station.x if kind == "moment" else None))
        formula = internal_sum(self.loading, kind, body)
        numbers = put(formula, found)
        result = self.desk.pen.result(form_of(numbers), MOMENT if kind == "moment" else FORCE)
        value = self.desk.pen.value(value_of(numbers))
        self._found[_key(kind, station, name)] = name, value
        return line(name, formula, numbers, *result), value, body

    def value(self, kind: CurveKind, station: Station, name: str) -> Scalar:
        desk = self.desk
        if known := self._found.get(_key(kind, station, name)):
            return value_of(known[1])
        if kind == "shear" and (known := self._at_other_end(station)):
            self._found[_key(kind, station, name)] = name, known[1]
            text = f"The shear force along ${desk.names.segment(station.segment)}$ was found above."
            desk.say(text, line(name, Symbol(known[0]), self._measure(kind, known[1])), topic="moment")
            return value_of(known[1])
        working, value, body = self._value_line(kind, station, name)
        side, place = side_word(body.side), desk.names.place(station.x)
        is_beside = _key(kind, station, name)[2] or any(action.place.x == station.x for action in self.loading.actions)
        where = f"just to the {'left' if body.cut.rank % 1 > 0.5 else 'right'} of" if is_beside else "at"
        if body.cut.x == desk.layout.nodes[0 if body.side == LEFT else -1]:
            text = f"Cut the beam just inside its end {place}. Only what acts at {place} lies to the {side} of the cut."
        elif kind == "moment":
            text = f"Cut the beam {where} {place}, keep the part to the {side}, and take moments about the cut."
            if self.loading.spreads_on(body):
                text += desk.first_time("A distributed load acts here as its resultant, at its centroid.")
        else:
            text = f"Cut the beam {where} {place}, keep the part to the {side}, and add up the forces on it."
        text += _trapezium_at_cut(self.loading, body)
        sketch = self._sketch(body, name if kind == "shear" else "V")
        desk.say(text, *self._loaded_lengths(body), working, sketch=sketch, topic="moment")
        return value_of(value)

    def _at_other_end(self, station: Station) -> tuple[str, Expr] | None:
        """The shear that has been found at either end of a segment that has no distributed load."""
        segment = self.desk.layout.segments[station.segment]
        keys = [(segment.start, "+"), (segment.end, "-")] if not segment.q else []
        return next(filter(None, (self._found.get(("shear", *key)) for key in keys)), None)

    def _loaded_lengths(self, body: Body) -> list[Line]:
        """Of loads that are cut at a place which has been solved for, where that length is on no figure."""
        pen, x, lines = self.desk.pen, body.cut.x, []
        for spread in self.loading.spreads_on(body) if self.desk.names.is_root(x) and not pen.symbolic else ():
            first, last = spread.ends(body.side)
            if first.x and not body.holds(last):
                length = pen.value(x) - pen.value(first.x) if body.side == LEFT else pen.value(first.x) - pen.value(x)
                lines.append(line(length, pen.measure(value_of(length), LENGTH), label=r"\text{Loaded length}"))
        return lines

    def _left_out(self, body: Body) -> str:
        """A sentence with a space before it, on the terms of the whole beam's moment that begin beyond the cut."""
        last = len(self.desk.layout.segments) - 1 if body.side == LEFT else 0
        terms = moment_series(self.loading, segment_body(last, body.side)).terms
        nodes = sorted({int(term.origin.rank) for term in terms if not body.holds(term.origin)})
        places = in_words([f"${self.desk.names.letters[node]}$" for node in nodes])
        return f" A cut there does not reach what acts at {places}, so that term is left out." if places else ""

    @once
    def curve(self, kind: CurveKind, segment: int) -> Series:
        desk = self.desk
        body = self.easier_body(segment_body(segment, LEFT).cut)
        found = self.reactions.find(self.loading.reactions_on(body, X if kind == "moment" else None))
        moment = moment_series(self.loading, body).knowing(desk.pen, found)
        series = moment if kind == "moment" else moment.derivative()
        desk.is_new((kind, body))
        action = "take moments about the cut" if kind == "moment" else "add up the forces on it"
        sides = [internal_sum(self.loading, kind, body), series.written(desk.pen)]
        if kind == "moment" and not desk.pen.symbolic and not series.curve().derivative():
            sides.append(self._measure(kind, sides[-1]))
            desk.is_new(("constant", segment))
        if kind == "moment" and desk.has_said(("moment by parts", body.side)) and not self.loading.stops_on(body):
            text = f"Put the reactions into $M${desk.names.within(segment)}."
            text += self._left_out(body)
            desk.say(text, line("M", *sides), topic="moment")
            return series
        desk.say(
            f"Cut the beam at $x${desk.names.within(segment)}, keep the part to the {side_word(body.side)},"
            f" and {action}.{triangle_at_cut(self.loading, body)}",
            line(desk.names.symbol(kind), *sides),
            sketch=self._sketch(body),
            topic="moment",
        )
        return series
