"""What the three methods of integration share: an equation for each piece of the beam, and its constants."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from hwgen.beam.layout import Station
from hwgen.beam.response import CurveKind
from hwgen.equations.factoring import gathered
from hwgen.equations.line import Line, line
from hwgen.equations.linear import form_of, value_of
from hwgen.equations.pen import EX
from hwgen.equations.tree import Bracket, Expr, Integral, Symbol, add, put, termwise
from hwgen.equations.writing import latex, split_sign
from hwgen.exact.curves import Curve, composed
from hwgen.exact.formula import ONE, Scalar, symbols_in
from hwgen.exact.integrals import integrals_over
from hwgen.exact.polynomial import UNIT, Polynomial
from hwgen.figures.description import in_words
from hwgen.methods.desk import once
from hwgen.methods.loading import LEFT, Place
from hwgen.methods.method import Equation, Method
from hwgen.methods.names import NOUNS
from hwgen.methods.rigidity import TIMES_EI
from hwgen.methods.roots import has_root
from hwgen.methods.series import START, Series
from hwgen.methods.symmetry import mirror_sign
from hwgen.notation.units import FORCE, MOMENT

_PRIMES: dict[CurveKind, str] = {"slope": "'", "deflection": ""}


@dataclass(frozen=True)
class Piece:
    """A stretch of the beam that has one equation for each of shear, moment, slope and deflection."""

    segments: range
    series: Mapping[CurveKind, Series]

    def knowing(self, method: Method, values: Mapping[str, Expr]) -> "Piece":
        return Piece(self.segments, {kind: each.knowing(method.pen, values) for kind, each in self.series.items()})


class IntegrationMethod(Method):
    """On a symmetric beam its pieces may cover only the left half."""

    in_brackets = False
    _general: Sequence[Piece] = ()
    _solved: Sequence[Piece] = ()

    @abstractmethod
    def solve(self) -> tuple[Sequence[Piece], Mapping[str, Expr]]:
        """The pieces with their unknowns, and the values of those."""

    @once
    def constants(self) -> Mapping[str, Expr]:
        """With any reactions that are found along with them."""
        self._general, values = self.solve()
        self._solved = [piece.knowing(self, values) for piece in self._general]
        self.reactions.found.update({name: value for name, value in values.items() if name in self.statics.held})
        return values

    def solve_redundants(self) -> Mapping[str, Expr]:
        return self.constants()

    def piece_at(self, segment: int) -> Piece | None:
        self.constants()
        return next((piece for piece in self._solved if segment in piece.segments), None)

    def curve_name(self, kind: CurveKind) -> str:
        """As it stands on the left of its equation."""
        return self.rigidity.times(self.names.v + _PRIMES[kind]) if kind in _PRIMES else self.names.symbol(kind)

    def at_position(self, kind: CurveKind, x: Scalar) -> str:
        """Such as v'(6), for a condition."""
        return f"{self.names.v}{_PRIMES[kind]}({self.names.compact(x)})"

    def integrate_twice(
        self, moment: Series, segment: int, first: int, origin: Place = START
    ) -> tuple[dict[CurveKind, Series], list[Line]]:
        """The slope and deflection, with the constants numbered from `first`, and the lines that say so."""
        pen, ratio = self.pen, self.rigidity.ratio(segment)
        constants = self.names.constant(first), self.names.constant(first + 1)
        curvature = Series(moment.signed(self.sign).terms, ratio=ONE if ratio.degree else ratio[0])
        written = curvature.written(pen, in_brackets=self.in_brackets)
        slope = curvature.integrated(constants[0], origin)
        deflection = slope.integrated(constants[1], origin)
        working: list[Expr] = []
        if ratio.degree:
            # A taper may reach zero if it is carried on beyond its own segment, so the integrals start with it.
            start, variable = self.layout.nodes[segment], self.names.free("z", "t", "xi")
            both = {name: integrals_over(curve, ratio, start) for name, curve in curvature.polynomials().items()}
            slope, deflection = (
                replace(series, terms=(), tapered={name: pair[n] for name, pair in both.items()})
                for n, series in enumerate((slope, deflection))
            )
            written /= self.rigidity.written_ratio(ratio)
            body = curvature.written(pen, Symbol(variable)) / self.rigidity.written_ratio(ratio, Symbol(variable))
            working.append(Integral(body, variable, pen.value(start), EX) + Symbol(constants[0]))
        own = []
        if not ratio.degree and ratio != UNIT:
            law = Symbol(f"{self.rigidity.name_at(segment)}\\,{self.names.v}''")
            own.append(line(law, moment.signed(self.sign).written(pen, in_brackets=self.in_brackets)))
        lines = [
            *own,
            line(self.rigidity.times(self.names.v + "''"), written),
            line(self.curve_name("slope"), *working, slope.written(pen, in_brackets=self.in_brackets)),
            line(self.curve_name("deflection"), deflection.written(pen, in_brackets=self.in_brackets)),
        ]
        return {"slope": slope, "deflection": deflection}, lines

    def which_equation(self, piece: Piece) -> str:
        """Prose with a space before it, where there are several."""
        return f" for ${self.names.stretch(piece.segments)}$" if len(self._solved) > 1 else ""

    def _with_constants(self, kind: CurveKind, piece: Piece) -> list[Line]:
        """The equation with its unknowns put in, the first time that it is used."""
        series, general = piece.series[kind], self._general[self._solved.index(piece)].series[kind]
        if series == general or not self.desk.is_new((kind, piece.segments)):
            return []
        written = series.written(self.pen, in_brackets=self.in_brackets)
        return [line(self.curve_name(kind), *self.as_derivative(kind), written)]

    def as_derivative(self, kind: CurveKind, x: Scalar | None = None) -> list[Expr]:
        """A side that says what a shear or a moment is, where the method has it only as a derivative of the curve."""
        return []

    def _what_was_found(self, kind: CurveKind) -> str:
        return "the constants" if kind in TIMES_EI or not self.reactions.found else "the reactions"

    def dropped(self, series: Series, segment: int) -> str:
        """A sentence with a space before it, on the brackets that do not count in a segment."""
        dead = [term for term in (*series.terms, *series.extra) if term.origin.rank > segment and term.side == LEFT]
        brackets = list(dict.fromkeys(f"${latex(Bracket(term.arm(self.pen, EX), 1))}$" for term in dead))
        if not brackets:
            return ""
        return (
            f" There {in_words(brackets)} {'is' if len(brackets) == 1 else 'are'} not positive, so"
            f" {'it is' if len(brackets) == 1 else 'they are'} dropped."
        )

    def _vanishing(self, series: Series, x: Scalar) -> str:
        """A sentence with a space before it, if a bracket that is measured from the right is zero at that place."""
        terms = [term for term in series.terms if term.side != LEFT and term.power and term.origin.x == x]
        return f" There $({latex(terms[0].arm(self.pen, EX))})$ is zero." if terms else ""

    def _equation(self, kind: CurveKind, segment: int) -> Equation:
        piece = self.piece_at(segment)
        if piece is None:
            return self._mirrored_equation(kind, segment)
        if lines := self._with_constants(kind, piece):
            self.desk.say(
                f"Put {self._what_was_found(kind)} into the equation of the {NOUNS[kind]}{self.which_equation(piece)}.",
                *lines,
            )
        series = piece.series[kind].in_segment(segment)
        written = series.written(self.pen)
        if len(piece.segments) > 1 and self.desk.is_new((kind, segment)):
            dropped = self.dropped(piece.series[kind], segment) or " Every bracket counts there."
            text = f"Take ${self.names.range_of(range(segment, segment + 1))}$.{dropped}"
            self.desk.say(text, line(self.curve_name(kind), written))
        return Equation(written, series.curve())

    def _mirrored_equation(self, kind: CurveKind, segment: int) -> Equation:
        length, other = self.layout.beam.length, len(self.layout.segments) - 1 - segment
        sign, equation = mirror_sign(kind, self.statics.parity), self._equation(kind, other)
        written = termwise(put(equation.written, {"x": self.pen.value(length) - EX}), sign)
        curve = composed(equation.curve, length, -ONE) * sign
        written = written if isinstance(curve, Polynomial) else self.pen.curve(curve)
        self.desk.say(
            f"${self.names.segment(segment)}$ has the equation of ${self.names.segment(other)}$ with"
            f" ${self.pen.text(length)} - x$ in place of $x${'' if sign > 0 else ', and the sign changed'}.",
            line(self.curve_name(kind), written),
        )
        return Equation(written, curve)

    @once
    def shape_equation(self, kind: CurveKind, segment: int) -> Equation:
        return self._equation(kind, segment)

    def untold_shape(self, kind: CurveKind, segment: int) -> Curve:
        if piece := self.piece_at(segment):
            return self.pen.curve_in_full(piece.series[kind].in_segment(segment).curve())
        curve = self.untold_shape(kind, len(self.layout.segments) - 1 - segment)
        return composed(curve, self.layout.beam.length, -ONE) * mirror_sign(kind, self.statics.parity)

    def put_in(self, kind: CurveKind, station: Station, name: str) -> Scalar:
        piece = self.piece_at(station.segment)
        assert piece is not None
        series, x = piece.series[kind], self.names.position(station.x)
        general = self._general[self._solved.index(piece)].series[kind].in_segment(station.segment).at(self.pen, x)
        numbers = series.in_segment(station.segment).at(self.pen, x)
        # Where one constant is all that is left, the whole equation need not be written out again.
        is_constant = isinstance(split_sign(general)[1], Symbol)
        lines = [] if is_constant else self._with_constants(kind, piece)
        place, equation = (
            f"$x = {self.names.value_or_name(station.x)}$",
            f"the equation of the {NOUNS[kind]}{self.which_equation(piece)}",
        )
        text = (
            f"Put {self._what_was_found(kind)} into {equation}, and then {place}."
            if lines
            else f"Put {place} in {equation}."
        )
        result = (self.pen.short_result if kind in TIMES_EI else self.pen.result)(
            form_of(numbers), TIMES_EI.get(kind, MOMENT if kind == "moment" else FORCE)
        )
        if kind in TIMES_EI and (reduced := self._at_square_root(series.in_segment(station.segment), x)):
            text += f" Take out ${latex(x)}$ as a factor, and put in its square."
            lines.append(line(x**2, self.pen.value(station.x**2)))
            result = reduced
        elif result and "x" not in symbols_in(station.x):
            result = (*gathered(self.pen, numbers), *result)
        text += self._vanishing(series, station.x)
        self.desk.say(
            text + ("" if self.names.is_root(station.x) else self.dropped(series, station.segment)),
            *lines,
            line(name, *([*self.as_derivative(kind, station.x), general] if is_constant else []), numbers, *result),
            topic="" if kind in TIMES_EI else "moment",
        )
        return value_of(numbers)

    def _at_square_root(self, series: Series, x: Expr) -> tuple[Expr, ...]:
        """At a place whose square has no root in it, the value as a multiple of that place."""
        if not isinstance(x, Symbol) or x.value is None or has_root(x.value**2) or not has_root(x.value):
            return ()
        curve, square = series.curve(), self.pen.value(x.value**2)
        if not isinstance(curve, Polynomial) or any(curve.coefficients[::2]):
            return ()
        terms = [
            self.pen.value(c) * square**n if n else self.pen.value(c) for n, c in enumerate(curve.coefficients[1::2])
        ]
        return add(*reversed(terms)) * x, self.pen.value(curve(x.value) / x.value) * x

    def shape(self, kind: CurveKind, station: Station) -> Scalar:
        return self.put_in(kind, station, self.rigidity.times(self.shape_name(kind, station)))

    def has_equation(self, segment: int) -> bool:
        """Whether the bending moment there has been written down already, or must be to find the reactions."""
        if self.layout.indeterminacy:
            self.constants()
        return any(segment in piece.segments for piece in self._solved)

    def internal(self, kind: CurveKind, station: Station, name: str) -> Scalar:
        if kind == "moment" and self.has_equation(station.segment):
            return self.put_in(kind, station, name)
        return super().internal(kind, station, name)

    def internal_equation(self, kind: CurveKind, segment: int) -> Equation:
        if kind == "moment" and self.has_equation(segment):
            return self._equation(kind, segment)
        return super().internal_equation(kind, segment)
