"""Integrals of the bending moment along the beam, for the strain energy and its derivatives."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from hwgen.equations.line import Line, line
from hwgen.equations.linear import KNOWN, Form, combine, value_of
from hwgen.equations.tree import Between, Expr, Integral, Symbol, add, grouped, has_rounded, terms_of, walk, whole
from hwgen.exact.curves import depends_on_x
from hwgen.exact.formula import ONE, Scalar, X
from hwgen.exact.integrals import integral_between
from hwgen.exact.polynomial import UNIT, Polynomial
from hwgen.figures.description import in_words
from hwgen.figures.loaded_beam import Origin
from hwgen.methods.loading import LEFT, RIGHT, Body, Loading, Place, node_place
from hwgen.methods.method import Method
from hwgen.methods.series import Series, moment_series
from hwgen.methods.sketches import share, whole_sketch
from hwgen.methods.substitution import by_substitution
from hwgen.methods.symmetry import middle_station
from hwgen.notation.units import MOMENT

_LARGEST_STAGE, _HIGHEST_DEGREE = 110, 4
"""Beyond these, multiplying out is no help to the reader, and an integral goes straight to its value."""
_VARIABLES = "s", "u", "t", "z", "r", "eta", "zeta"


class Stretch(NamedTuple):
    """Between two loads. Its variable runs from its own outer end, towards the middle of the beam."""

    body: Body
    variable: Symbol
    origin: Place
    length: Scalar
    letters: str


class Integrated(NamedTuple):
    """An integral at each stage of its working, and its value."""

    stages: Sequence[Expr]
    form: Form
    first: Sequence[Line] = ()
    """A substitution, which is made after the second stage."""
    value: Expr | None = None
    """Where it is still to be divided by its own EI."""


class Share(NamedTuple):
    """A factor that is kept outside an integral."""

    value: Scalar
    top: Expr
    bottom: Expr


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
        self.method, self.pen, self.loading, self.given, self.halved = method, method.pen, loading, set(given), halved
        layout = method.layout
        places = [node_place(layout, node) for node in range(len(layout.nodes))] + ([extra] if extra else [])
        if halved:
            middle = Place(middle_station(layout).x, len(layout.segments) / 2)
            places = [*(place for place in places if place.rank < middle.rank), middle]
        places.sort(key=lambda place: place.rank)
        self._is_general = bool(extra and depends_on_x(extra.x))
        bodies = [(self._body(*ends), *ends) for ends in pairwise(places) if ends[0].x != ends[1].x]
        bodies.sort(key=lambda each: (-each[0].side, each[0].cut.rank * each[0].side))
        self._spare = [method.names.free(name) for name in _VARIABLES if method.names.can_mean(name, X)]
        self._numbered = len(bodies) > len(self._spare) - 2
        self.stretches = [self._stretch(number, *each) for number, each in enumerate(bodies, 1)]

    def _body(self, start: Place, end: Place) -> Body:
        def effort(body: Body) -> float:
            unknown = set(self.loading.reactions_on(body, X)) - self.given
            return len(moment_series(self.loading, body).terms) + 1.5 * len(unknown)

        cut = Place(X, (start.rank + end.rank) / 2)
        return Body(cut, LEFT) if self.halved else min((Body(cut, LEFT), Body(cut, RIGHT)), key=effort)

    def _stretch(self, number: int, body: Body, start: Place, end: Place) -> Stretch:
        origin, far = (start, end)[:: body.side]
        own = [self.method.names.letter(place.x) for place in (origin, far)]
        letters = "".join(filter(None, own)) if all(own) else ""
        if body.side == LEFT and not origin.x and not self._is_general:
            name = "x"
        else:
            name = f"{self._spare[0]}_{{{number}}}" if self._numbered else self._spare.pop(0)
        return Stretch(body, Symbol(name), origin, end.x - start.x, letters)

    def reactions(self) -> list[str]:
        """Those that stand in a bending moment."""
        return list(dict.fromkeys(name for each in self.stretches for name in self.loading.reactions_on(each.body, X)))

    def origins(self) -> list[Origin]:
        desk = self.method.desk
        return [Origin(share(desk, each.origin), each.body.side, each.variable.latex) for each in self.stretches]

    def measuring(self) -> str:
        """A sentence with a space before it, which says where the variables run from."""
        runs = [f"${each.variable.latex}$ from {self.method.names.place(each.origin.x)}" for each in self.stretches]
        return f" Measure {in_words(runs)}."

    def label(self, stretch: Stretch) -> str:
        limits = rf"0 \le {stretch.variable.latex} \le {self.method.names.compact(stretch.length)}"
        return rf"{stretch.letters},\ {limits}" if stretch.letters else limits

    def moment(self, stretch: Stretch, found: Mapping[str, Expr]) -> Series:
        """In the stretch's own variable."""
        terms = moment_series(self.loading, stretch.body).knowing(self.pen, found).terms
        side, origin = stretch.body.side, stretch.origin.x
        return Series(tuple(t._replace(origin=Place((t.origin.x - origin) * side, 0), side=LEFT) for t in terms))

    def as_given(self, stretch: Stretch) -> list[Expr]:
        """The moment with its reactions by name and each load times its arm, if a distributed load is in it."""
        general = self.moment(stretch, {})
        has_spread = any(term.divisor != 1 for term in general.terms) and not self.pen.symbolic
        return [general.as_resultants(self.pen, stretch.variable)] if has_spread else []

    def rigidity(self, stretch: Stretch) -> Polynomial:
        """In the stretch's own variable."""
        own = self.method.layout.segments[int(stretch.body.cut.rank)].EI
        return own.composed(stretch.origin.x, ONE * stretch.body.side)

    def integrate(
        self,
        stretch: Stretch,
        written: Expr,
        integrand: Mapping[str, Polynomial],
        ratio: Polynomial,
        share: Share | None = None,
    ) -> Integrated:
        """The integral of something over `ratio`."""
        pen, variable = self.pen, stretch.variable
        limits = variable.latex, whole(0), pen.value(stretch.length)
        if ratio.degree:
            form = combine(({n: _along(stretch, each, ratio) for n, each in integrand.items()}, 1))
            stages: list[Expr] = [Integral(written / self.method.rigidity.written_ratio(ratio, variable), *limits)]
            first: Sequence[Line] = ()
            if integrand.keys() == {KNOWN} and not self._is_general:
                first, more = by_substitution(self.method, variable, stretch.length, integrand[KNOWN], ratio)
                stages += more
            return Integrated(stages, form, first)
        form = combine(({n: each.integral()(stretch.length) for n, each in integrand.items()}, ONE / ratio[0]))
        rounded = has_rounded(written)
        inside = {name: each * (ONE / share.value) for name, each in integrand.items()} if share else integrand
        expanded = _by_unknown(inside, lambda curves: pen.curves(curves, variable, in_decimals=rounded))
        integrated = _by_unknown(inside, lambda curves: pen.antiderivative(curves, variable, in_decimals=rounded))
        stages = [Integral(expanded, *limits), Between(integrated, *limits)]
        stages = [Integral(written, *limits), *stages]
        is_long = pen.symbolic and sum(1 for _ in walk(stages[2])) > _LARGEST_STAGE
        if is_long or self._is_general or max(each.degree for each in integrand.values()) > _HIGHEST_DEGREE:
            stages = stages[:1]
        divisor = pen.decimal(ratio[0])
        factors = [whole(1) / divisor] * 3
        if share:
            factors[1:] = [share.top / (divisor * share.bottom)] * 2
        stages = [factor * stage for factor, stage in zip(factors, stages, strict=False)]
        if ratio != UNIT and not pen.symbolic and form.keys() == {KNOWN}:
            if share:  # The value of the square bracket is shown, so that a student can check it.
                return Integrated(stages, form, value=factors[1] * pen.decimal(form[KNOWN] * ratio[0] / share.value))
            return Integrated(stages, form, value=pen.decimal(form[KNOWN] * ratio[0]) / divisor)
        return Integrated(stages, form)

    def summed(self, integrals: Sequence[Integrated]) -> list[Expr]:
        """The sum at each stage, and then as the sum of the values; doubled if half the beam is worked."""
        values = [each.value or self.pen.form(each.form) for each in integrals]
        values = [grouped(each) if len(terms_of(each)) > 1 < len(values) else each for each in values]
        count = max((len(each.stages) for each in integrals), default=0)
        columns = [
            [*each.stages, *[value] * (count + 1 - len(each.stages))]
            for each, value in zip(integrals, values, strict=True)
        ]
        sums = [add(*stage) for stage in zip(*columns, strict=True)] or [whole(0)]
        return [whole(2) * each for each in sums] if self.halved else sums


def _by_unknown(integrand: Mapping[str, Polynomial], write: Callable[[Mapping[str, Polynomial]], Expr]) -> Expr:
    """Each unknown stands once, in front of all the terms that it multiplies."""
    return add(
        *(
            Symbol(name) * write({KNOWN: curve})
            if name and sum(map(bool, curve.coefficients)) > 1
            else write({name: curve})
            for name, curve in sorted(integrand.items(), key=lambda item: not item[0])
        )
    )


def _along(stretch: Stretch, top: Polynomial, bottom: Polynomial) -> Scalar:
    """The integral of a ratio. It is taken back to the beam's own x, since a stretch may start at a general x."""
    origin, side = stretch.origin.x, stretch.body.side
    top, bottom = (each.composed(-origin * side, ONE * side) for each in (top, bottom))
    return integral_between(top, bottom, origin, origin + stretch.length * side) * side


def around_substitution(substitution: Sequence[Line], working: Line) -> list[Line]:
    """The working as far as the integral in the old variable, then the substitution, and then the rest."""
    name, *stages = working.sides
    return [line(name, *stages[:2]), *substitution, line(name, *stages[2:])] if substitution else [working]


def strain_energy(method: Method) -> Scalar:
    """Told for any method, from the bending moment."""
    desk, pen, rigidity = method.desk, method.pen, method.rigidity
    energy = Energy(method, method.reactions.loading, method.reactions.found, halved=method.statics.is_symmetric)
    found = method.reactions.find(energy.reactions())
    rigidity.state()
    moments = [energy.moment(stretch, found) for stretch in energy.stretches]
    written = [moment.written(pen, stretch.variable) for moment, stretch in zip(moments, energy.stretches, strict=True)]
    lines = [
        line("M", each, label=energy.label(stretch)) for each, stretch in zip(written, energy.stretches, strict=True)
    ]
    sketch = whole_sketch(method.reactions.loading, energy.origins(), list(method.statics.held))
    desk.say(f"Write the bending moment.{energy.measuring()}", *lines, sketch=sketch, topic="moment")
    integrals = []
    for stretch, moment, each in zip(energy.stretches, moments, written, strict=True):
        if curve := moment.polynomials().get(KNOWN):
            ratio = energy.rigidity(stretch) * (ONE / rigidity.value)
            integrals.append(energy.integrate(stretch, each**2, {KNOWN: curve * curve}, ratio))
    sides = [whole(1) / (whole(2) * rigidity.written) * each for each in energy.summed(integrals)]
    value = pen.in_full(value_of(sides[-1]))
    half = " By symmetry, it is twice that of the left half." if energy.halved else ""
    desk.say(
        rf"The strain energy is $U = \int M^2\,dx/2EI$ along the beam.{half}",
        *around_substitution(
            [each for integral in integrals for each in integral.first], line("U", *sides, pen.measure(value, MOMENT))
        ),
        topic="divide",
    )
    return value
