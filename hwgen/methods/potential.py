"""The total potential energy of a beam that takes the shape of its trial functions."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from flint import fmpq

from hwgen.beam.model import Couple, DistributedLoad, Load, PointLoad
from hwgen.equations.formulas import Speller
from hwgen.equations.line import Line, line
from hwgen.equations.tree import (
    NOUGHT,
    Expr,
    Integral,
    Symbol,
    add,
    fraction,
    multiply,
    put,
    whole,
)
from hwgen.equations.writing import is_negative, latex
from hwgen.exact.curves import Curve, curve_of
from hwgen.exact.formula import ONE, ZERO, Formula, Scalar, factors_of, substitute, symbol, symbols_in, total
from hwgen.exact.integrals import definite_integral
from hwgen.exact.polynomial import Polynomial
from hwgen.figures.description import in_words
from hwgen.methods.method import Method
from hwgen.notation.latex import name_latex

Matrix = Sequence[Sequence[Scalar]]
_USING = r"\text{using}"


class Potential:
    """Where a beam in numbers is simple enough, it is worked in L, EI and its loads' names, and then in numbers."""

    def __init__(self, method: Method, count: int) -> None:
        self.method, self.desk, self.pen, self.layout = method, method.desk, method.pen, method.layout
        letter = method.names.free("c", "a", "alpha")
        self.names = [letter] if count == 1 else [f"{letter}_{{{n}}}" for n in range(1, count + 1)]
        self._values: dict[str, Scalar] = {}
        """Of the symbols that stand for numbers."""
        self.bending: Expr = NOUGHT
        """The energy of bending in terms of the amplitudes, once it is told."""
        has_springs = any(restraint.flexibility for _, restraint in self.layout.restraints)
        self.factors = (
            []
            if count == 1 or self.pen.symbolic or has_springs or symbols_in(method.rigidity.value)
            else [Symbol(method.rigidity.name)]
        )
        """EI, where it is kept as a factor to spare large numbers. The amplitudes are then found times EI."""
        trials, length = self.desk.setting.trials, self.layout.beam.length
        self._is_general = (
            not symbols_in(length)
            and all(trial.general is not None for trial in trials)
            and all(isinstance(share := x / length, fmpq) and share.q <= 4 for x in self.layout.nodes)
            and method.names.can_mean("L", length)
        )
        self._length = self._standing_for("L", length)
        self._trials = [curve_of(t.general if self._is_general and t.general is not None else t.value) for t in trials]

    def _standing_for(self, name: str, value: Scalar) -> Scalar:
        if not self._is_general or symbols_in(value) or self._values.get(name, value) != value:
            return value
        self._values[name] = value
        return symbol(name)

    @property
    def numbers(self) -> dict[str, Expr]:
        """To put into a formula."""
        numbers = {name_latex(name).strip(): self.pen.value(value) for name, value in self._values.items()}
        rigidity = self.method.rigidity
        return numbers if self.factors else numbers | {rigidity.name: self.pen.value(rigidity.value)}

    def _tree(self, value: Scalar) -> Expr:
        """Exactly, with any pi left standing."""
        return Speller(self.pen.sample, {}).tree(value) if not isinstance(value, fmpq) else self.pen.decimal(value)

    def _place(self, x: Scalar) -> Scalar:
        return x / self.layout.beam.length * self._length

    def _derivatives(self, order: int) -> list[Curve]:
        curves = self._trials
        for _ in range(order):
            curves = [curve.derivative() for curve in curves]
        return curves

    def _times(self, coefficient: Scalar, *factors: Expr) -> Expr:
        return multiply(self._tree(coefficient), *factors)

    def shape(self, order: int) -> Expr:
        """A derivative of the assumed curve."""
        terms = []
        for name, curve in zip(self.names, self._derivatives(order), strict=True):
            constant, varying = _split(curve.expression)
            terms.append(self._times(constant, Symbol(name), *([] if varying == 1 else [self._tree(varying)])))
        return add(*terms)

    def _standard_integrals(self, integrands: Iterable[Scalar], start: Scalar, end: Scalar) -> list[Line]:
        """Those that are not of polynomials, without their constant factors."""
        limits = self._tree(self._place(start)), self._tree(self._place(end))
        functions = dict.fromkeys(_split(each)[1] for each in integrands if Polynomial.of(each) is None)
        return [
            line(Integral(self._tree(f), "x", *limits), self._tree(self._integral(f, start, end)), label=_USING)
            for f in functions
        ]

    def rigidity_name(self, segment: int) -> Expr:
        ratio = self.method.rigidity.ratio(segment)
        return self.pen.value(ratio[0]) * Symbol(self.method.rigidity.name)

    def _integral(self, integrand: Scalar, start: Scalar, end: Scalar) -> Scalar:
        return definite_integral(integrand, self._place(start), self._place(end), self._length)

    def _in_numbers(self, value: Scalar) -> Scalar:
        return self.pen.in_full(substitute(value, self._values))

    def _quadratic(self, matrix: Matrix, write: Callable[[Scalar], Expr], *factors: Expr) -> Expr:
        """Half of c K c."""
        c, size = [Symbol(name) for name in self.names], len(self.names)
        pairs = [(i, j) for i in range(size) for j in range(i, size)]
        return add(
            *(
                multiply(write(matrix[i][j] / 2), *factors, c[i] ** 2)
                if i == j
                else multiply(write(matrix[i][j]), *factors, c[i], c[j])
                for i, j in pairs
            )
        )

    def _linear(self, values: Sequence[Scalar], write: Callable[[Scalar], Expr]) -> Expr:
        return add(*(write(value) * Symbol(name) for value, name in zip(values, self.names, strict=True)))

    def tell(self) -> tuple[Matrix, Sequence[Scalar]]:
        """The matrix K and the loads' work f, such that the potential is half of c K c, less f c."""
        desk, v = self.desk, self.method.names.v
        held = [f"${self.method.supports.condition(r)}$" for _, r in self.layout.restraints if not r.flexibility]
        unknown = in_words([f"${name}$" for name in self.names])
        meets = f" Whatever {unknown} may be, the curve has {in_words(held)}, as it must." if held else ""
        desk.say(
            f"Assume this curve, with the {'amplitude' if len(self.names) == 1 else 'amplitudes'} {unknown}"
            f" unknown, and differentiate it twice.{meets}",
            line(v, self.shape(0), beside=line(v + "''", self.shape(2))),
        )
        if not self.factors or not self.method.rigidity.is_uniform:
            self.method.rigidity.state()
        stiffness, work = self._strain_energy(), self._work()
        total_form = self._quadratic(stiffness, self.pen.value, *self.factors) + self._linear(
            [-w for w in work], self.pen.value
        )
        desk.say(
            "The total potential is the strain energy less the work of the loads.",
            line(r"\Pi", Symbol("U") - Symbol(self._work_name), total_form),
        )
        return stiffness, work

    @property
    def _work_name(self) -> str:
        return self.method.names.free("W", "W_e")

    def _strain_energy(self) -> Matrix:
        rigidity, curvatures, shape = self.method.rigidity, self._derivatives(2), self.shape(2)
        matrix: list[list[Scalar]] = [[ZERO] * len(curvatures) for _ in curvatures]
        integrals, standard, expanded = [], [], []
        for stretch in rigidity.stretches():
            start, end = self.layout.nodes[stretch.start], self.layout.nodes[stretch.stop]
            ratio = rigidity.ratio(stretch.start).composed(ZERO, self.layout.beam.length / self._length)
            body = multiply(rigidity.written_ratio(ratio), shape**2)
            integrals.append(Integral(body, "x", self._tree(self._place(start)), self._tree(self._place(end))))
            products = [
                [one.expression * other.expression * ratio.expression for other in curvatures] for one in curvatures
            ]
            standard += self._standard_integrals((each for row in products for each in row), start, end)
            square = self._quadratic([[2 * each for each in row] for row in products], self._tree)
            expanded.append(replace(integrals[-1], body=square))
            for row, one in zip(matrix, curvatures, strict=True):
                for j, other in enumerate(curvatures):
                    row[j] += self._integral(one.expression * other.expression * ratio.expression, start, end)
        name = Symbol(rigidity.name)
        formula = self._quadratic(matrix, self._tree, name)
        stiffness = [
            [self._in_numbers(each) * (ONE if self.factors else rigidity.value) for each in row] for row in matrix
        ]
        self.bending = self._quadratic(stiffness, self.pen.value, *self.factors)
        sides = [
            name / whole(2) * add(*integrals),
            *([name / whole(2) * add(*expanded)] if len(self.names) > 1 else []),
            formula,
            *([] if self.pen.symbolic else [put(formula, self.numbers), self.bending]),
        ]
        self.desk.say(
            rf"The strain energy is half the integral of $EI\,({self.method.names.v}'')^2$.",
            line("U", *sides),
            *standard,
        )
        return self._with_springs(stiffness)

    def _with_springs(self, stiffness: list[list[Scalar]]) -> Matrix:
        terms = []
        for restraint in (r for _, r in self.layout.restraints if r.flexibility):
            self.method.supports.state(restraint)
            moves = [
                self._in_numbers(c(self._place(restraint.support.at))) for c in self._derivatives(restraint.is_moment)
            ]
            terms.append(
                multiply(
                    fraction(1, 2),
                    self.pen.value(ONE / restraint.flexibility),
                    self._linear(moves, self.pen.value) ** 2,
                )
            )
            for row, one in zip(stiffness, moves, strict=True):
                for j, other in enumerate(moves):
                    row[j] += one * other / restraint.flexibility
        if terms:
            text = "Each spring adds half its stiffness times the square of its movement."
            self.desk.say(text, line("U", add(self.bending, *terms), self._quadratic(stiffness, self.pen.value)))
        return stiffness

    def _size(self, value: Scalar, initials: str) -> Scalar:
        """By the author's name for it, if it has one."""
        sign = self.pen.sign(value)
        own = self.method.names.own_name(value * sign, initials)
        return self._standing_for(own, value * sign) * sign if own else value

    def _work_of(self, load: Load) -> tuple[Expr, list[Scalar]]:
        """As it is written, and for a unit of each amplitude."""
        names, sign = self.method.names, self.desk.sign
        if isinstance(load, DistributedLoad):
            q = load.intensity
            q = (
                q.composed(ZERO, self.layout.beam.length / self._length)
                if q.degree
                else Polynomial([self._size(q[0], "wqp")])
            )
            limits = self._tree(self._place(load.start)), self._tree(self._place(load.end))
            written = Integral(self._tree(q.expression) * self.shape(0), "x", *limits).signed(-sign)
            return written, [
                -sign * self._integral(q.expression * trial.expression, load.start, load.end) for trial in self._trials
            ]
        is_couple = isinstance(load, Couple)
        size = self._size(load.value, "M" if is_couple else "PWF") * (sign if is_couple else -sign)
        movement = Symbol(names.at("slope" if is_couple else "deflection", load.at))
        return self._tree(size) * movement, [
            size * curve(self._place(load.at)) for curve in self._derivatives(is_couple)
        ]

    def _on_work(self) -> str:
        kinds = {type(load) for load in self.layout.beam.loads}
        sentences = {
            DistributedLoad: "Each element of a distributed load moves through its own deflection, so integrate.",
            PointLoad: "A force moves through the deflection under it.",
            Couple: "A couple turns through the slope where it acts.",
        }
        return " ".join(sentence for kind, sentence in sentences.items() if kind in kinds)

    def _movements(self) -> list[Line]:
        """Of the points at which forces and couples act, from the assumed curve."""
        lines = {}
        for load in (each for each in self.layout.beam.loads if not isinstance(each, DistributedLoad)):
            order, x = int(isinstance(load, Couple)), self._place(load.at)
            name = self.method.names.at("slope" if order else "deflection", load.at)
            value = self._linear([curve(x) for curve in self._derivatives(order)], self._tree)
            place = latex(self._tree(x)).replace(r"\frac", r"\tfrac")
            lines[name] = line(name, value, label=rf"\text{{from the curve at }} x = {place}")
        return list(lines.values())

    def _work(self) -> Sequence[Scalar]:
        shares = [self._work_of(load) for load in self.layout.beam.loads]
        formula = add(*(self._linear(values, self._tree) for _, values in shares))
        work = [self._in_numbers(total([values[n] for _, values in shares])) for n in range(len(self.names))]
        self.pen.keep_fractions([] if self.pen.symbolic else work)
        numbers = [] if self.pen.symbolic else [put(formula, self.numbers), self._linear(work, self.pen.value)]
        spreads = [
            load for load in self.layout.beam.loads if isinstance(load, DistributedLoad) and not load.intensity.degree
        ]
        standard = [
            each
            for load in spreads
            for each in self._standard_integrals((t.expression for t in self._trials), load.start, load.end)
        ]
        against = (
            f" Loads are positive downward and ${self.method.names.v}$ upward, which gives the minus sign."
            if self.desk.sign > 0
            else ""
        )
        self.desk.say(
            f"Find the work ${self._work_name}$ of the loading. {self._on_work()}{against}",
            line(self._work_name, add(*(written for written, _ in shares)), formula, *numbers),
            *standard,
            *self._movements(),
        )
        return work


def _split(value: Scalar) -> tuple[Scalar, Scalar]:
    """A constant, and the rest, which holds x."""
    varying: Scalar = ONE
    for factor, power in factors_of(value)[1]:
        varying *= factor**power if "x" in symbols_in(factor) else ONE
    sign = -1 if isinstance(varying, Formula) and is_negative(Speller({}, {}).tree(varying)) else 1
    return value / varying * sign, varying * sign
