"""Integrals of the bending moment along the beam, for the strain energy and its derivatives."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from flint import fmpq

from hwgen.equations.line import Line, line
from hwgen.equations.linear import KNOWN, Form, combine, value_of
from hwgen.equations.tree import Between, Call, Expr, Integral, Symbol, add, walk, whole
from hwgen.exact.curves import depends_on_x
from hwgen.exact.formula import ONE, Scalar, X
from hwgen.exact.integrals import integral_between
from hwgen.exact.polynomial import UNIT, Polynomial
from hwgen.figures.loaded_beam import Origin
from hwgen.methods.loading import LEFT, RIGHT, Body, Loading, Place, node_place
from hwgen.methods.method import Method
from hwgen.methods.rigidity import Taper, taper_of
from hwgen.methods.series import Series, moment_series
from hwgen.methods.symmetry import middle_station
from hwgen.notation.units import MOMENT, Dimension

_LARGEST_ANTIDERIVATIVE, _HIGHEST_DEGREE = 90, 5
"""Beyond these an antiderivative is no help to the reader, and the integral goes straight to its value."""


class Stretch(NamedTuple):
    """Between two loads, measured from whichever end of the beam gives the shorter moment."""

    body: Body
    variable: Symbol
    lower: Scalar
    upper: Scalar
    letters: str


class Energy:
    """The stretches of one loading."""

    def __init__(
        self,
        method: Method,
        loading: Loading,
        given: Iterable[str],
        extra: Place | None = None,
        *,
        halved: bool = False,
    ) -> None:
        """The reactions that are not `given` would have to be found, which makes a side of a cut less welcome."""
        self.method, self.pen, self.loading, self.given = method, method.pen, loading, set(given)
        layout = method.layout
        places = [node_place(layout, node) for node in range(len(layout.nodes))] + ([extra] if extra else [])
        if halved:
            middle = Place(middle_station(layout).x, len(layout.segments) / 2)
            places = [*(place for place in places if place.rank < middle.rank), middle]
        places.sort(key=lambda place: place.rank)
        self._is_general = bool(extra and depends_on_x(extra.x))
        self.stretches = [self._stretch(*ends, halved) for ends in pairwise(places) if ends[0].x != ends[1].x]
        self.stretches.sort(key=lambda each: (-each.body.side, each.body.cut.rank * each.body.side))

    def _stretch(self, start: Place, end: Place, halved: bool) -> Stretch:
        def effort(body: Body) -> float:
            unknown = set(self.loading.reactions_on(body, X)) - self.given
            return len(moment_series(self.loading, body).terms) + 1.5 * len(unknown)

        cut, names, length = Place(X, (start.rank + end.rank) / 2), self.method.names, self.method.layout.beam.length
        body = Body(cut, LEFT) if halved else min((Body(cut, LEFT), Body(cut, RIGHT)), key=effort)
        own = [names.letter(place.x) for place in (start, end)[:: body.side]]
        letters = "".join(filter(None, own)) if all(own) else ""
        if body.side == LEFT:
            return Stretch(
                body, Symbol(names.free("z", "t", "xi") if self._is_general else "x"), start.x, end.x, letters
            )
        return Stretch(body, Symbol(names.free("s", "r", "eta")), length - end.x, length - start.x, letters)

    def reactions(self) -> list[str]:
        """Those that stand in a bending moment."""
        return list(dict.fromkeys(name for each in self.stretches for name in self.loading.reactions_on(each.body, X)))

    def origins(self) -> list[Origin]:
        return list(dict.fromkeys(Origin(each.body.side, each.variable.latex) for each in self.stretches))

    def measuring(self) -> str:
        """A sentence with a space before it, which says where the variables run from."""
        letters = self.method.names.letters
        runs = [f"${name}$ from ${letters[0 if side == LEFT else -1]}$" for side, name in self.origins()]
        return f" Measure {' and '.join(runs)}."

    def label(self, stretch: Stretch) -> str:
        compact = self.method.names.compact
        limits = rf"{compact(stretch.lower)} \le {stretch.variable.latex} \le {compact(stretch.upper)}"
        return rf"{stretch.letters},\ {limits}" if stretch.letters else limits

    def moment(self, stretch: Stretch, found: Mapping[str, Expr]) -> Series:
        """In the stretch's own variable."""
        series, length = (
            moment_series(self.loading, stretch.body).knowing(self.pen, found),
            self.method.layout.beam.length,
        )
        if stretch.body.side == LEFT:
            return series
        return Series(tuple(t._replace(origin=Place(length - t.origin.x, 0), side=LEFT) for t in series.terms))

    def _ratio(self, stretch: Stretch) -> Polynomial:
        ratio = self.method.rigidity.ratio(int(stretch.body.cut.rank))
        return ratio if stretch.body.side == LEFT else ratio.composed(self.method.layout.beam.length, -ONE)

    def integrate(
        self, stretch: Stretch, written: Expr, integrand: Mapping[str, Polynomial], dimension: Dimension
    ) -> tuple[list[Line], Form]:
        """The integral of something over EI, times the reference EI."""
        pen, ratio, name = self.pen, self._ratio(stretch), stretch.variable.latex
        limits = pen.value(stretch.lower), pen.value(stretch.upper)
        sides: list[Expr]
        lines: list[Line] = []
        if ratio.degree:
            form = combine(
                ({n: integral_between(each, ratio, stretch.lower, stretch.upper) for n, each in integrand.items()}, 1)
            )
            sides = [Integral(written / self.method.rigidity.written_ratio(ratio, stretch.variable), name, *limits)]
            if (taper := taper_of(ratio)) and integrand.keys() == {KNOWN} and not self._is_general:
                lines, more = self._by_substitution(stretch, integrand[KNOWN], taper)
                sides += more
        else:
            antiderivatives = {n: each.integral() for n, each in integrand.items()}
            form = combine(
                ({n: each(stretch.upper) - each(stretch.lower) for n, each in antiderivatives.items()}, ONE / ratio[0])
            )
            sides = [
                Integral(written, name, *limits),
                Between(pen.curves(antiderivatives, stretch.variable), name, *limits),
            ]
            is_long = pen.symbolic and sum(1 for _ in walk(sides[1])) > _LARGEST_ANTIDERIVATIVE
            if is_long or max(each.degree for each in antiderivatives.values()) > _HIGHEST_DEGREE:
                sides.pop()
            if ratio != UNIT:
                sides = [self.method.rigidity.share(ratio) * side for side in sides]
        label = stretch.letters if len(self.stretches) > 1 else ""
        return [*lines, line(*sides, *pen.result(form, dimension), label=label)], form

    def _by_substitution(
        self, stretch: Stretch, integrand: Polynomial, taper: Taper
    ) -> tuple[list[Line], Sequence[Expr]]:
        """The taper's bracket becomes the variable, which leaves a sum of its powers."""
        pen, base, variable = self.pen, taper.base, stretch.variable
        u, stretching = Symbol(self.method.names.free("u", "r", "zeta")), ONE / base[1]
        in_u = integrand.composed(-base[0] * stretching, stretching)
        factor = in_u.coefficients[-1] * stretching / taper.scale
        powers, integrals = [], []
        for n, c in reversed(list(enumerate(in_u.coefficients))):
            share, power = c / in_u.coefficients[-1], n - taper.power
            powers.append(self._power(share, u, power))
            integrals.append(
                pen.value(share) * Call("ln", (u,)) if power == -1 else self._power(share / (power + 1), u, power + 1)
            )
        limits = pen.value(base(stretch.lower)), pen.value(base(stretch.upper))
        inverse = line(
            variable,
            pen.value(stretching) * (u - pen.value(base[0])),
            beside=line(f"d{variable.latex}", pen.value(stretching) * Symbol(f"d{u.latex}")),
        )
        substitution = line(
            u, self.method.rigidity.written_base(base, variable), label=r"\text{Substitute}", beside=inverse
        )
        sides = Integral(add(*powers), u.latex, *limits), Between(add(*integrals), u.latex, *limits)
        return [substitution], [pen.value(factor) * side for side in sides]

    def _power(self, coefficient: Scalar, u: Symbol, power: int) -> Expr:
        if power >= 0 or not coefficient:
            return self.pen.coefficient(coefficient) * u**power if power else self.pen.value(coefficient)
        if isinstance(coefficient, fmpq):
            return whole(int(coefficient.p)) / (whole(int(coefficient.q)) * u**-power)
        return self.pen.value(coefficient) / u**-power


def strain_energy(method: Method) -> Scalar:
    """Told for any method, from the bending moment."""
    desk, pen, halved = method.desk, method.pen, method.statics.is_symmetric
    method.reactions.draw_free_body()
    energy = Energy(method, method.reactions.loading, method.reactions.found, halved=halved)
    found = method.reactions.find(energy.reactions())
    method.rigidity.state_if_changing()
    moments = [energy.moment(stretch, found) for stretch in energy.stretches]
    written = [moment.written(pen, stretch.variable) for moment, stretch in zip(moments, energy.stretches, strict=True)]
    lines = [
        line("M", each, label=energy.label(stretch)) for each, stretch in zip(written, energy.stretches, strict=True)
    ]
    desk.say(f"Write the bending moment.{energy.measuring()}", *lines, topic="moment")
    half = " By symmetry, it is twice that of the left half." if halved else ""
    desk.say(rf"The strain energy is the integral of $M^2/2EI$ along the beam.{half} Integrate $M^2$ first.")
    shares = []
    for stretch, moment, each in zip(energy.stretches, moments, written, strict=True):
        if curve := moment.polynomials().get(KNOWN):
            lines, form = energy.integrate(stretch, each**2, {KNOWN: curve * curve}, Dimension(2, 3))
            desk.add(*lines)
            shares.append(pen.form(form))
    total = (whole(2) * add(*shares) if halved else add(*shares)) / (whole(2) * method.rigidity.written)
    value = pen.in_full(value_of(total))
    desk.say(f"Divide by $2{method.rigidity.name}$.", line("U", total, pen.measure(value, MOMENT)), topic="divide")
    return value
