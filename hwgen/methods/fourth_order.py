"""The fourth-order equation: from the load to the elastic curve, with the reactions found last."""

from collections.abc import Iterator, Mapping, Sequence

from hwgen.beam.layout import Station
from hwgen.beam.model import Restraint
from hwgen.beam.response import CurveKind
from hwgen.equations.line import line
from hwgen.equations.linear import form_of, value_of
from hwgen.equations.pen import EX, is_round
from hwgen.equations.tree import NOUGHT, Expr, Symbol, add, termwise
from hwgen.equations.writing import latex
from hwgen.exact.curves import Curve
from hwgen.exact.formula import ONE, Scalar
from hwgen.exact.lazy import lazy
from hwgen.methods.conditions import Condition, solve_conditions
from hwgen.methods.desk import once
from hwgen.methods.integration import IntegrationMethod, Piece
from hwgen.methods.loading import Place
from hwgen.methods.method import Equation
from hwgen.methods.names import NOUNS
from hwgen.methods.rigidity import TIMES_EI
from hwgen.methods.series import Series, Term
from hwgen.methods.supports import gives_way, held_kind, support_noun
from hwgen.methods.symmetry import left_half
from hwgen.notation.units import FORCE, MOMENT

_CONSTANTS = FORCE, MOMENT, TIMES_EI["slope"], TIMES_EI["deflection"]


class FourthOrder(IntegrationMethod):
    """Each segment has four constants: its shear, moment, slope and deflection where it starts."""

    name, title = "fourth-order", "Fourth-order equation"

    @lazy
    def _takes_half(self) -> bool:
        """Only where the middle is a node, so that the half ends with a segment."""
        count = len(self.layout.segments)
        middle = self.layout.supports.get(count // 2)
        return self.statics.is_symmetric and count % 2 == 0 and not (middle and middle.k)

    def solve(self) -> tuple[Sequence[Piece], Mapping[str, Expr]]:
        self.rigidity.state_if_changing()
        segments = left_half(self.layout) if self._takes_half else range(len(self.layout.segments))
        pieces = [self._piece(segment) for segment in segments]
        conditions = [each for node in range(len(pieces) + 1) for each in self._conditions(pieces, node)]
        unknowns = {self.names.constant(n + 1): _CONSTANTS[n % 4] for n in range(4 * len(pieces))}
        ends = (
            f"two at ${self.names.letters[0]}$ and two at {self.names.middle()}"
            if self._takes_half
            else "two at each end"
        )
        joints = ", and four wherever segments meet" if len(pieces) > 1 else ""
        text = f"The {len(unknowns)} constants need {len(unknowns)} conditions: {ends}{joints}."
        text += " The marks $-$ and $+$ on a point mean just to its left and just to its right." if joints else ""
        return pieces, solve_conditions(self.desk, text, conditions, unknowns)

    def solve_redundants(self) -> Mapping[str, Expr]:
        return {name: self.pen.value(self.tell_reaction(name)) for name in self.statics.redundants}

    def prepare_statics(self) -> None:
        self.constants()

    def _derivative(self, order: int) -> str:
        return self.rigidity.times(self.names.v + "'" * order)

    def as_derivative(self, kind: CurveKind, x: Scalar | None = None) -> list[Expr]:
        if kind in TIMES_EI or not self.rigidity.is_uniform:
            return []
        place = "" if x is None else f"({self.names.value_or_name(x)})"
        return [Symbol(self._derivative(3 if kind == "shear" else 2) + place).signed(self.sign)]

    def _piece(self, segment: int) -> Piece:
        pen, names, (start, end) = self.pen, self.names, self.layout.segments[segment][:2]
        origin, q = Place(start, -1), self.layout.segments[segment].q
        load = []
        for power, c in enumerate(q.composed(start).coefficients):
            run = end - start if power == 1 == q.degree else ONE
            load.append(Term(pen.value(c * run), power, origin, run=run))
        constants = [Symbol(names.constant(4 * segment + n)) for n in (1, 2)]
        # The constants are those of the derivatives of the curve, whichever way it is positive.
        fourth = Series(tuple(term for term in load if term.size)).signed(-self.sign)
        third = Series((*(term.integrated() for term in fourth.terms), Term(constants[0], 0, origin)))
        second = Series((*(term.integrated() for term in third.terms), Term(constants[1], 0, origin)))
        moment = second.signed(self.sign)
        series, lines = self.integrate_twice(moment, segment, 4 * segment + 3, origin)
        if self.rigidity.is_uniform:
            lines = [*(line(self._derivative(n), each.written(pen)) for n, each in ((4, fourth), (3, third))), *lines]
        else:
            lines = [line("V", third.signed(self.sign).written(pen)), line("M", moment.written(pen)), *lines]
        law = [latex(Series(tuple(load)).written(pen))]
        if q.degree == 1 and is_round(q[1]) and not pen.symbolic and load[1].run != 1:
            rising = load[1].size * load[1].arm(pen, EX) / pen.value(load[1].run)
            law.insert(0, latex(load[0].size + rising))
        self.desk.say(self._introduction(segment, " = ".join(law)), *lines, topic="moment")
        return Piece(range(segment, segment + 1), {"shear": third.signed(self.sign), "moment": moment, **series})

    def _introduction(self, segment: int, load: str) -> str:
        names, minus, q = self.names, self.desk.minus, f"{self.layout.beam.load_symbol}(x)"
        opposite, text = "" if minus else "-", ""
        if not segment and self.rigidity.is_uniform:
            text = (
                f"With the load ${q}$ positive downward, ${self._derivative(4)} = {opposite}{q}$. The shear is"
                f" $V = {minus}{self._derivative(3)}$ and the moment $M = {minus}{self._derivative(2)}$. "
            )
        elif not segment:
            text = rf"With the load ${q}$ positive downward, $V' = -{q}$, $M' = V$ and $EI\,{names.v}'' = {minus}M$. "
        if not segment and self._takes_half:
            text += "By symmetry it is enough to work the left half. "
        where = f"In ${names.segment(segment)}$," if len(self.layout.segments) > 1 else "Here"
        origin = f", in powers of the distance from ${names.letters[segment]}$" if segment else ""
        return f"{text}{where} ${q} = {load}$. Integrate four times{origin}."

    def _sides(self, pieces: Sequence[Piece], kind: CurveKind, node: int) -> dict[str, Expr]:
        """The value on each side of a node on which there is a piece."""
        x, segments = self.pen.value(self.layout.nodes[node]), {"-": node - 1, "+": node}
        return {side: pieces[n].series[kind].at(self.pen, x) for side, n in segments.items() if 0 <= n < len(pieces)}

    def _conditions(self, pieces: Sequence[Piece], node: int) -> Iterator[Condition]:
        """On deflection, slope, moment and shear, in that order."""
        is_middle, x = self._takes_half and node == len(pieces), self.layout.nodes[node]
        restraints = {r.is_moment: r for n, r in self.layout.restraints if n == node}
        kinds: tuple[CurveKind, ...] = ("deflection",) if node in self.layout.hinges else ("deflection", "slope")
        for kind in kinds:
            sides, is_slope = self._sides(pieces, kind, node), kind == "slope"
            if len(sides) == 2:
                same = " = ".join(self._beside(int(is_slope), node, side, scaled=False) for side in "-+")
                yield Condition(
                    self._label("No kink at" if is_slope else "No gap at", node, same), sides["-"], sides["+"]
                )
            if is_middle and is_slope:
                yield Condition(self._label("Level tangent at", node, f"{self.at_position(kind, x)} = 0"), sides["-"])
            elif is_slope in restraints:
                yield self._held(pieces, node, restraints[is_slope])
        if node in self.layout.hinges:
            for side, value in self._sides(pieces, "moment", node).items():
                words = f"No moment {'before' if side == '-' else 'beyond'} the hinge"
                yield Condition(self._label(words, node, f"{self.names.at('moment', x, side)} = 0"), value)
        elif True not in restraints and not is_middle:
            yield self._balanced(pieces, node, True, is_middle)
        if False not in restraints:
            yield self._balanced(pieces, node, False, is_middle)

    def _beside(self, order: int, node: int, side: str, *, scaled: bool) -> str:
        """A derivative of the curve just to one side of a node."""
        name = self._derivative(order) if scaled else self.names.v + "'" * order
        return f"{name}({self.names.letters[node]}^{{{side}}})"

    def _label(self, words: str, node: int, symbols: str) -> str:
        return rf"\text{{{words} }} {self.names.letters[node]},\ {symbols}"

    def _held(self, pieces: Sequence[Piece], node: int, restraint: Restraint) -> Condition:
        kind, x = held_kind(restraint), self.layout.nodes[node]
        if gives_way(restraint):
            words = f"The {support_noun(restraint)} gives way at" if restraint.flexibility else "Settlement at"
        else:
            words = "No rotation at" if restraint.is_moment else "No deflection at"
        kind_of_force: CurveKind = "moment" if restraint.is_moment else "shear"
        reaction = self._reaction(self._sides(pieces, kind_of_force, node), node, restraint.is_moment)
        label = self._label(words, node, self.supports.condition(restraint, self.at_position(kind, x)))
        value = list(self._sides(pieces, kind, node).values())[-1]
        return Condition(label, value, self.supports.allowed(restraint, reaction))

    def _balanced(self, pieces: Sequence[Piece], node: int, is_moment: bool, is_middle: bool) -> Condition:
        """Where no support takes it up, the shear or the moment changes by the load."""
        kind: CurveKind = "moment" if is_moment else "shear"
        sides, x, pen = self._sides(pieces, kind, node), self.layout.nodes[node], self.pen
        load = (self.layout.couples if is_moment else self.layout.forces)[node]
        symbol, noun = self.names.symbol(kind), "moment" if is_moment else "shear"
        order, sign = 2 if is_moment else 3, self.sign if self.rigidity.is_uniform else 1
        if len(sides) == 2:
            before, after = (self.names.at(kind, x, side) for side in "-+")
            if self.rigidity.is_uniform:
                before, after = (self._beside(order, node, side, scaled=bool(load)) for side in "-+")
            words = (
                f"The {noun} drops by the {'couple' if is_moment else 'load'} at"
                if load
                else f"The same {noun} on both sides of"
            )
            drop = pen.value(-load * sign)
            reason = rf"\text{{and }} {symbol} = -{self._derivative(order)},\text{{ so }} " if load and sign < 0 else ""
            label = self._label(words, node, f"{reason}{after} = {latex(Symbol(before) + drop)}")
            return Condition(label, termwise(sides["+"], sign), termwise(sides["-"], sign) + drop)
        value = pen.value(load / 2 if is_middle else load if "-" in sides else -load)
        words = (
            f"No {noun} at"
            if not load
            else "Half of the load is shear before"
            if is_middle
            else f"The load is the {noun} at"
        )
        symbols, (own,) = f"{symbol} = {latex(value)}", sides.values()
        if self.rigidity.is_uniform:
            own, value = termwise(own, sign), value.signed(sign)
            derivative = self._derivative(order) if load else self.names.v + "'" * order
            symbols += rf",\text{{ so }} {derivative}({self.names.compact(x)}) = {latex(value)}"
        return Condition(self._label(words, node, symbols), own, value)

    def _reaction(self, sides: Mapping[str, Expr], node: int, is_moment: bool) -> Expr:
        """The part of the step in shear or moment that no load explains."""
        load = self.pen.value((self.layout.couples if is_moment else self.layout.forces)[node])
        first, second = (sides.get(side, NOUGHT) for side in ("-+" if is_moment else "+-"))
        return add(first, -second, load.signed(-1 if is_moment else 1))

    @once
    def tell_reaction(self, name: str) -> Scalar:
        node, restraint = self.statics.held[name]
        self.reactions.draw_free_body()
        self.constants()
        if name in self.statics.mirrors:
            return self.reactions.by_symmetry(name, self.tell_reaction(self.statics.mirrors[name][0]))
        kind: CurveKind = "moment" if restraint.is_moment else "shear"
        x, count = self.layout.nodes[node], len(self.layout.segments)
        segments = {side: n for side, n in (("-", node - 1), ("+", node)) if 0 <= n < count}
        names, values = dict[str, Expr](), dict[str, Expr]()
        for side, segment in segments.items():
            own = self.names.at(kind, x, side if len(segments) > 1 else "")
            names[side] = Symbol(own)
            is_worked = self.piece_at(segment) is not None
            values[side] = self.pen.value(self.put_in(kind, Station(x, segment), own)) if is_worked else -values["-"]
        formula, numbers = (self._reaction(each, node, restraint.is_moment) for each in (names, values))
        if len(segments) == 2:
            text = f"The reaction is the step in the {NOUNS[kind]} that no load explains."
        elif restraint.is_moment:
            text = (
                f"At the {'right' if node else 'left'} end a counter-clockwise moment is"
                f" {'sagging' if node else 'hogging'}."
            )
        else:
            text = (
                f"At the {'right' if node else 'left'} end an upward reaction is a"
                f" {'negative' if node else 'positive'} shear."
            )
        self.desk.say(
            text, line(name, formula, numbers, *self.pen.result(form_of(numbers), self.statics.dimension(name)))
        )
        return value_of(numbers)

    def reaction(self, restraint: Restraint) -> Scalar:
        node = self.layout.node(restraint.support.at)
        kind: CurveKind = "moment" if restraint.is_moment else "shear"
        segments = {side: n for side, n in (("-", node - 1), ("+", node)) if 0 <= n < len(self.layout.segments)}
        sides = {side: self.pen.value(self.curve(kind, n)(restraint.support.at)) for side, n in segments.items()}
        return value_of(self._reaction(sides, node, restraint.is_moment))

    def curve(self, kind: CurveKind, segment: int) -> Curve:
        return super().curve(kind, segment) if kind in TIMES_EI else self.untold_shape(kind, segment)

    def internal(self, kind: CurveKind, station: Station, name: str) -> Scalar:
        return self.put_in(kind, station, name)

    def internal_equation(self, kind: CurveKind, segment: int) -> Equation:
        return self.shape_equation(kind, segment)
