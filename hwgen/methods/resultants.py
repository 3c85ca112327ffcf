"""The resultant of distributed loads and where it acts; and the intensities that balance a beam without supports."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from hwgen.beam.model import DistributedLoad
from hwgen.beam.quantities import spread_loads
from hwgen.equations.line import line
from hwgen.equations.linear import value_of
from hwgen.equations.tree import Expr, Product, Symbol, add, fraction, grouped, is_one, whole
from hwgen.equations.writing import latex
from hwgen.exact.formula import ZERO, Scalar, total
from hwgen.exact.polynomial import IDENTITY, Polynomial
from hwgen.methods.conditions import Condition, solve_conditions
from hwgen.methods.desk import Desk, Resultant, once
from hwgen.methods.loading import Loading, Spread, node_place
from hwgen.methods.plane_areas import Area, area_under, integral_of
from hwgen.notation.latex import name_latex
from hwgen.notation.numbers import ANSWER_DIGITS
from hwgen.notation.units import FORCE, INTENSITY, LENGTH, MOMENT


class _Piece(NamedTuple):
    """A rectangle, a triangle or a curved piece of a load."""

    noun: str
    force: Area
    centroid: Expr | None = None
    """From the left end of the beam."""
    first_moment: Area | None = None
    """About that end, for a curved piece."""

    @property
    def moment(self) -> Scalar:
        return self.first_moment.value if self.first_moment else self.force.value * value_of(self.centroid or whole(0))


def resultant_symbol(number: int, beam_has_several: bool) -> str:
    return f"F_{{R{number if number and beam_has_several else ''}}}"


def _times(area: Expr, name: Symbol) -> Expr:
    """An area of height 1, with the unknown in place of that 1."""
    factors = list(area.factors if isinstance(area, Product) else ())
    height = next((n for n, each in enumerate(factors) if is_one(each) or each == grouped(whole(1))), None)
    return area * name if height is None else Product((*factors[:height], name, *factors[height + 1 :]))


class Resultants:
    """Each load is split up and told once."""

    def __init__(self, desk: Desk, loading: Loading) -> None:
        self.desk, self.pen, self.beam, self.loading = desk, desk.pen, desk.layout.beam, loading

    def _pieces(self, load: DistributedLoad) -> list[_Piece]:
        pen, q, start, end = self.pen, load.intensity, load.start, load.end
        if q.degree > 1:
            moment = integral_of(pen, q * IDENTITY, start, end)
            return [_Piece("curved load", integral_of(pen, q, start, end), None, moment)]
        length, left = pen.decimal(end - start), pen.value(start)
        rises = abs(pen.typical(q(end))) > abs(pen.typical(q(start)))
        rectangle = Polynomial([q(start if rises else end)])
        pieces = []
        if rectangle:
            pieces.append(_Piece("rectangle", area_under(pen, rectangle, start, end), left + length / whole(2)))
        if triangle := q - rectangle:
            way = fraction(2, 3) * length if rises else length / whole(3)
            pieces.append(_Piece("triangle", area_under(pen, triangle, start, end), left + way))
        return pieces

    @once
    def _all_pieces(self, number: int) -> list[_Piece]:
        return [piece for load in spread_loads(self.beam, number) for piece in self._pieces(load)]

    @once
    def _names(self, number: int) -> list[str]:
        return [f"F_{{{self.desk.next_number('piece of load')}}}" for _ in self._all_pieces(number)]

    def _symbol(self, number: int) -> str:
        return resultant_symbol(number, sum(isinstance(load, DistributedLoad) for load in self.beam.loads) > 1)

    @once
    def force(self, number: int) -> Scalar:
        pen, pieces, symbol = self.pen, self._all_pieces(number), self._symbol(number)
        force = total(piece.force.value for piece in pieces)
        result, lead = pen.measure(force, FORCE, ANSWER_DIGITS), "The resultant is the area under the load"
        self._keep(number, Resultant(force))
        for load in spread_loads(self.beam, number):
            self._describe(load)
        if len(pieces) < 2:
            sides = pieces[0].force.sides if pieces else ()
            shape = f", here a {pieces[0].noun}" if pieces and pieces[0].centroid else ""
            self.desk.say(f"{lead}{shape}.", line(symbol, *sides, result), topic="load-cases")
            return force
        names = self._names(number)
        lines = [
            line(name, *each.force.sides, pen.measure(each.force.value, FORCE), label=rf"\text{{{each.noun.title()}}}")
            for name, each in zip(names, pieces, strict=True)
        ]
        whole_load = line(symbol, add(*map(Symbol, names)), add(*(pen.decimal(p.force.value) for p in pieces)), result)
        self.desk.say(f"{lead}. Split that into simple shapes.", *lines, whole_load, topic="load-cases")
        return force

    def _keep(self, number: int, resultant: Resultant) -> None:
        """For the equations of equilibrium, which then need not split the load again."""
        loads = spread_loads(self.beam, number)
        if len(loads) == 1 and not self.pen.symbolic:
            self.desk.resultants[loads[0].start, loads[0].end, loads[0].intensity] = resultant

    def _describe(self, load: DistributedLoad) -> None:
        """Says where the numbers in its area come from."""
        pen, q = self.pen, load.intensity
        low, high = sorted((q(load.start), q(load.end)), key=lambda height: abs(pen.typical(height)))
        if q.degree > 1 and not pen.symbolic:
            self.desk.say_next(
                f"With the numbers put in, the load is ${self.beam.load_symbol} = {latex(pen.curve(q))}$."
            )
        elif q.degree == 1 and low and not pen.symbolic:
            rise = f"{latex(pen.decimal(high) - pen.decimal(low))} = {latex(pen.decimal(high - low))}"
            self.desk.say_last(f" The rectangle has the height ${latex(pen.decimal(low))}$, and the triangle ${rise}$.")

    def place(self, number: int, symbol: str) -> Scalar:
        pen, pieces, force = self.pen, self._all_pieces(number), self.force(number)
        x = total(piece.moment for piece in pieces) / force
        self._keep(number, Resultant(force, x))
        result, lead = pen.measure(x, LENGTH, ANSWER_DIGITS), "It acts through the centroid of that area."
        nouns = {piece.noun for piece in pieces}
        lead += " That of a rectangle lies at its middle." if "rectangle" in nouns else ""
        lead += " That of a triangle lies a third of the way from its tall end." if "triangle" in nouns else ""
        if len(pieces) == 1 and pieces[0].centroid:
            self.desk.say(lead, line(symbol, pieces[0].centroid, result), topic="load-cases")
            return x
        names = self._names(number) if len(pieces) > 1 else [self._symbol(number)]
        lines, terms = [], list[Expr]()
        for name, piece in zip(names, pieces, strict=True):
            arm = "x" + name[1:]
            if piece.first_moment:
                moment = piece.first_moment
                lines.append(line(Symbol(name) * Symbol(arm), *moment.sides, pen.measure(moment.value, MOMENT)))
                terms.append(pen.decimal(moment.value))
            elif piece.centroid:
                lines.append(line(arm, piece.centroid, pen.measure(value_of(piece.centroid), LENGTH)))
                terms.append(Product((pen.decimal(piece.force.value), pen.decimal(value_of(piece.centroid)))))
        lines.append(line(symbol, add(*terms) / pen.decimal(force), result))
        text = f"{lead} About the left end, the resultant has the same moment as the load."
        self.desk.say(text, *lines, topic="load-cases")
        return x

    @once
    def balance(self) -> dict[str, Scalar]:
        """By the author's name for each unknown."""
        beam, desk = self.beam, self.desk
        if not beam.balancing:
            return {}
        given = replace(self.loading, spreads=self._given_spreads())
        names = {each.name: name_latex(each.name).strip() for each in beam.balancing}
        pieces = [
            (Symbol(names[each.name]), piece)
            for each in beam.balancing
            for load in beam.unit_loads(each)
            for piece in self._pieces(replace(load, intensity=-load.intensity))
        ]
        for name, piece in pieces:
            if piece.first_moment:
                self._tell_integrals(name, piece, with_moment=len(names) > 1)
        conditions = [Condition(r"{\textstyle\sum} F = 0", add(*self._forces(pieces), given.forces()))]
        text = "With no supports, the loads must balance each other. Add up the vertical forces"
        if len(names) > 1 or not total(piece.force.value for _, piece in pieces):
            moments = add(*self._moments(pieces), given.moments(ZERO))
            conditions = conditions[: len(names) - 1]
            conditions.append(Condition(rf"{{\textstyle\sum}} M_{{{desk.names.letters[0]}}} = 0", moments))
            text += f", and take counter-clockwise moments about ${desk.names.letters[0]}$"
        text += "."
        if any(beam.open_intensity(index).degree == 1 for index in range(len(beam.loads))) and len(names) > 1:
            desk.say(
                "The unknown load varies linearly, so split it along a diagonal into two triangles. The resultant of"
                " each is half its height times its length, and acts a third of the way from its tall end."
            )
        else:
            text += " A distributed load acts here as its resultant, which is the area under it"
            text += ", at the centroid of that area." if len(names) > 1 else "."
        if len(conditions) == 1 and self._is_symmetric():
            text += " By symmetry, the moments balance too."
        solved = solve_conditions(desk, text, conditions, dict.fromkeys(names.values(), INTENSITY), "equilibrium")
        return {name: self.pen.in_full(value_of(solved[symbol])) for name, symbol in names.items()}

    def _is_symmetric(self) -> bool:
        layout = self.desk.layout
        loads = [segment.q(x) for segment in layout.segments for x in (segment.start, segment.end)]
        mirrored = [self.beam.length - x for x in layout.nodes]
        is_even = all(list(each) == list(each)[::-1] for each in (layout.forces, loads))
        is_straight = all(segment.q.degree < 2 for segment in layout.segments)
        return is_even and is_straight and mirrored[::-1] == list(layout.nodes) and not any(layout.couples)

    def _given_spreads(self) -> tuple[Spread, ...]:
        layout = self.desk.layout
        return tuple(
            Spread(
                node_place(layout, layout.node(load.start)),
                node_place(layout, layout.node(load.end)),
                load.intensity,
                load.end - load.start,
            )
            for index, load in enumerate(self.beam.loads)
            if isinstance(load, DistributedLoad) and load.intensity and not self.beam.open_intensity(index)
        )

    def _tell_integrals(self, name: Symbol, piece: _Piece, *, with_moment: bool) -> None:
        areas = [piece.force, *([piece.first_moment] if with_moment and piece.first_moment else [])]
        what = "area under the unknown load, and its moment about the left end," if with_moment else "area under it"
        self.desk.say(
            f"The unknown load is curved. For ${name.latex} = 1$, the {what} {'are' if with_moment else 'is'}",
            *(line(*each.sides, self.pen.decimal(each.value)) for each in areas),
        )

    def _forces(self, pieces: Sequence[tuple[Symbol, _Piece]]) -> list[Expr]:
        return [
            _times(p.force.written, name) if p.centroid else self.pen.decimal(p.force.value) * name
            for name, p in pieces
        ]

    def _moments(self, pieces: Sequence[tuple[Symbol, _Piece]]) -> list[Expr]:
        return [
            _times(piece.force.written, name) * piece.centroid
            if piece.centroid
            else self.pen.decimal(piece.moment) * name
            for name, piece in pieces
        ]
