"""A function of x as a sum of terms that each begin at a load, and that are integrated without being multiplied out."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from hwgen.equations.linear import KNOWN, combine, form_of, value_of
from hwgen.equations.pen import EX, Pen
from hwgen.equations.tree import Bracket, Expr, Negative, Number, Symbol, add, put, whole
from hwgen.exact.curves import Curve, plus
from hwgen.exact.formula import ONE, ZERO, Scalar
from hwgen.exact.polynomial import NOTHING, Polynomial
from hwgen.methods.loading import LEFT, Body, Loading, Place, with_size

START = Place(ZERO, -1)
"""The origin of a term that holds all along the beam."""


class Term(NamedTuple):
    """size / divisor * (x - origin)^power, or with (origin - x) if it is seen from the right."""

    size: Expr
    power: int
    origin: Place = START
    divisor: Scalar = ONE
    side: int = LEFT
    run: Scalar = ONE
    """A length that it is divided by as well: that over which a triangular load rises to `size`."""

    def integrated(self) -> Term:
        return self._replace(
            size=self.size.signed(self.side), power=self.power + 1, divisor=self.divisor * (self.power + 1)
        )

    def derivative(self) -> Term:
        return self._replace(size=self.size.signed(self.side), power=self.power - 1, divisor=self.divisor / self.power)

    def knowing(self, pen: Pen, values: Mapping[str, Expr]) -> Term:
        size = put(self.size, values)
        if size == self.size:
            return self
        form = form_of(size)
        return self._replace(size=pen.value(form.get(KNOWN, ZERO)) if form.keys() <= {KNOWN} else size)

    def unit_curve(self) -> Polynomial:
        """The term for a size of 1."""
        power = Polynomial([*[ZERO] * self.power, ONE / (self.divisor * self.run)])
        return power.composed(-self.origin.x * self.side, ONE * self.side)

    def arm(self, pen: Pen, variable: Expr) -> Expr:
        if self.side == LEFT and self.origin.x and pen.sign(self.origin.x) < 0:
            return pen.value(-self.origin.x) + variable
        larger, smaller = (variable, pen.value(self.origin.x))[:: self.side]
        return add(larger, Negative(smaller)) if smaller else larger

    def written(self, pen: Pen, variable: Expr, in_brackets: bool) -> Expr:
        coefficient, arm = pen.over(self.size, self.divisor, self.run), self.arm(pen, variable)
        if in_brackets and self.origin.rank > 0:
            return coefficient * Bracket(arm, self.power)
        return coefficient * arm**self.power if self.power else coefficient

    def at(self, pen: Pen, x: Expr) -> Expr:
        if type(x) is Symbol or (type(x) is Number and x.figures and self.origin.x):  # A rounded root stays in view.
            return self.written(pen, x, False)
        coefficient, arm = (
            pen.over(self.size, self.divisor, self.run),
            pen.value((value_of(x) - self.origin.x) * self.side),
        )
        if self.power == 1 and type(arm) is Number and Symbol in (type(coefficient), type(-coefficient)):
            return arm * coefficient if type(coefficient) is Symbol else -(arm * -coefficient)
        return coefficient * arm**self.power if self.power else coefficient


@dataclass(frozen=True)
class Series:
    """`terms` over `ratio`, plus `extra`."""

    terms: tuple[Term, ...]
    extra: tuple[Term, ...] = ()
    """Constants of integration, and kinks at hinges."""
    ratio: Scalar = ONE
    """Of this stretch's EI to the reference."""
    tapered: Mapping[str, Curve] = field(default_factory=dict)
    """On a taper the integrals are no longer powers. They stand here, by the unknown that multiplies each."""

    def integrated(self, constant: str, origin: Place) -> Series:
        extra = (*(term.integrated() for term in self.extra), Term(Symbol(constant), 0, origin))
        return Series(tuple(term.integrated() for term in self.terms), extra, self.ratio)

    def derivative(self) -> Series:
        return Series(tuple(term.derivative() for term in self.terms if term.power))

    def signed(self, sign: int) -> Series:
        return replace(self, terms=tuple(term._replace(size=term.size.signed(sign)) for term in self.terms))

    def knowing(self, pen: Pen, values: Mapping[str, Expr]) -> Series:
        terms, extra = (tuple(term.knowing(pen, values) for term in each) for each in (self.terms, self.extra))
        tapered: dict[str, Curve] = {}
        for name, curve in self.tapered.items():
            for other, factor in form_of(values[name]).items() if name in values else [(name, ONE)]:
                tapered[other] = plus(tapered.get(other, NOTHING), curve * factor)
        return Series(terms, extra, self.ratio, tapered)

    def in_segment(self, segment: int) -> Series:
        """Without the brackets that are negative there."""
        terms, extra = (
            tuple(t for t in each if t.origin.rank <= segment or t.side != LEFT) for each in (self.terms, self.extra)
        )
        return replace(self, terms=terms, extra=extra)

    def written(self, pen: Pen, variable: Expr = EX, *, in_brackets: bool = False) -> Expr:
        terms, extra = (
            [term.written(pen, variable, in_brackets) for term in each] for each in (self.terms, self.extra)
        )
        return add(self._shared(pen, add(*terms)), pen.curves(self.tapered), *extra)

    def undivided(self, pen: Pen) -> Series:
        """With each load still standing over its 2 or its 6."""
        if pen.symbolic:
            return self
        return Series(
            tuple(t if t.run != 1 else t._replace(size=t.size / pen.value(t.divisor), divisor=ONE) for t in self.terms)
        )

    def as_resultants(self, pen: Pen, variable: Expr = EX) -> Expr:
        """With each uniform load as its force times its arm."""
        terms = []
        for term, undivided in zip(self.terms, self.undivided(pen).terms, strict=True):
            arm, is_uniform = term.arm(pen, variable), term.power == 2 == term.divisor
            terms.append(
                with_size(term.size, arm) * (arm / whole(2)) if is_uniform else undivided.written(pen, variable, False)
            )
        return add(*terms)

    def at(self, pen: Pen, x: Expr) -> Expr:
        terms, extra = ([term.at(pen, x) for term in each] for each in (self.terms, self.extra))
        tapered = combine(({name: curve(value_of(x)) for name, curve in self.tapered.items()}, 1))
        return add(self._shared(pen, add(*terms)), *([pen.form(tapered)] if tapered else []), *extra)

    def _shared(self, pen: Pen, terms: Expr) -> Expr:
        return terms if self.ratio == 1 else (whole(1) / pen.decimal(self.ratio)) * terms

    def curves(self) -> dict[str, Curve]:
        """By the unknown that multiplies each."""
        found = dict(self.tapered)
        for terms, scale in (self.terms, ONE / self.ratio), (self.extra, ONE):
            for term in terms:
                for name, factor in form_of(term.size).items():
                    found[name] = plus(found.get(name, NOTHING), term.unit_curve() * (factor * scale))
        return found

    def polynomials(self) -> dict[str, Polynomial]:
        return {name: curve for name, curve in self.curves().items() if isinstance(curve, Polynomial) and curve}

    def curve(self) -> Curve:
        """Once nothing in it is unknown."""
        return self.curves().get(KNOWN, NOTHING)


def moment_series(loading: Loading, body: Body) -> Series:
    """The bending moment at the cut, from the outer end inwards."""
    terms = [
        Term(
            action.size.signed(-body.side) if action.is_couple else action.size,
            int(not action.is_couple),
            action.place,
            ONE,
            body.side,
        )
        for action in loading.actions_on(body)
    ]
    terms += _spread_terms(loading, body)
    return Series(
        tuple(sorted((t for t in terms if t.size), key=lambda term: (term.origin.rank * body.side, term.power or 1.5)))
    )


def _spread_terms(loading: Loading, body: Body) -> Iterator[Term]:
    pen, side = loading.pen, body.side
    for spread in loading.spreads_on(body):
        first, last = spread.ends(side)
        if body.holds(last):
            # A load that has ended acts as its resultant, and the moment of that about where it ended.
            force = spread.intensity.integral(spread.start.x)(spread.end.x)
            moment = (spread.intensity * Polynomial([last.x, -ONE])).integral(spread.start.x)(spread.end.x)
            if force:
                yield Term(pen.value(-force), 1, Place(last.x - moment / force, last.rank), ONE, side)
            else:
                yield Term(pen.value(-moment * side), 0, last, ONE, side)
            continue
        for power, c in enumerate(spread.intensity.composed(first.x, ONE * side).coefficients):
            run = spread.run if power == 1 == spread.intensity.degree else ONE
            yield Term(pen.value(-c * run), power + 2, first, ONE * (power + 1) * (power + 2), side, run)
