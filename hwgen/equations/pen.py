"""One place that decides how the values of a solution are written down."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from flint import fmpq

from hwgen.equations.decimals import with_decimal_coefficients
from hwgen.equations.formulas import Speller
from hwgen.equations.linear import KNOWN, Form, form_of
from hwgen.equations.tree import (
    Algebraic,
    Expr,
    Number,
    Quotient,
    Symbol,
    WithUnit,
    add,
    fraction,
    multiply,
    put,
    walk,
)
from hwgen.equations.writing import is_negative, latex
from hwgen.exact.curves import Curve, curve_of
from hwgen.exact.formula import ONE, ZERO, Formula, Scalar, X, factors_of, substitute, symbol, symbols_in
from hwgen.exact.numeric import approximate
from hwgen.exact.ordering import NUMBERS, Ordering
from hwgen.exact.polynomial import Polynomial
from hwgen.notation.numbers import WORKING_DIGITS, terminates
from hwgen.notation.units import NO_UNIT, Dimension, Unit, UnitSystem

EX = Symbol("x", X)
_LENGTH = "_length"
_MOST_TERMS_UNNAMED, _MOST_TERMS_SHOWN = 4, 6
_DECIMAL_PLACES, _MOST_EXACT_FIGURES = 10**15, 6
_LARGEST_NUMERATORS = {3: 250, 6: 60, 7: 60, 9: 60, 12: 30, 18: 30}
"""By denominator, of the fractions that are easier to read than their decimals."""
_LARGEST_ROUND_NUMERATORS = {3: 1300, 7: 2000, 9: 2000, 11: 2000, 13: 2000}
"""The same, for numerators that end in a nought."""


def is_short_decimal(value: fmpq) -> bool:
    return _is_short_decimal(int(value.p), int(value.q))


def _is_short_decimal(top: int, bottom: int) -> bool:
    places, rest = divmod(_DECIMAL_PLACES, bottom)
    return not rest and len(str(abs(top) * places).rstrip("0")) <= _MOST_EXACT_FIGURES


def is_round(value: Scalar) -> bool:
    """Whether it has one decimal place at most."""
    return isinstance(value, fmpq) and (10 * value).q == 1


def length_in_terms(value: Scalar) -> int:
    """How many terms the sums in a formula have, once it is factorised."""
    return sum(len(factor.numerator) for factor, _ in factors_of(value)[1] if len(factor.numerator) > 1)


def are_simple(values: Iterable[Scalar], *, with_round: bool = True) -> bool:
    """Whether each is a short decimal or a simple fraction. Fractions beside rounded decimals read badly."""
    return all(
        isinstance(value, fmpq)
        and (
            is_short_decimal(value)
            or abs(value.p) <= _LARGEST_NUMERATORS.get(int(value.q), 0)
            or (with_round and not int(value.p) % 10 and abs(value.p) <= _LARGEST_ROUND_NUMERATORS.get(int(value.q), 0))
        )
        for value in values
    )


def _have_simple_coefficients(curves: Mapping[str, Curve]) -> bool:
    return are_simple(c for curve in curves.values() if isinstance(curve, Polynomial) for c in curve.coefficients)


def _is_multiple_of_a_symbol(value: Scalar) -> bool:
    """Such as 1.76w, but not w itself, nor anything in x."""
    names = symbols_in(value)
    is_bare = any(value in (symbol(name), -symbol(name)) for name in names)
    return bool(names) and "x" not in names and not is_bare and not length_in_terms(value)


def _positive_first(terms: list[Expr]) -> list[Expr]:
    """6 - x, and not -x + 6."""
    return terms[::-1] if len(terms) == 2 and is_negative(terms[0]) and not is_negative(terms[1]) else terms


class Pen:
    """Writes values that are in the units of `system`."""

    def __init__(
        self,
        system: UnitSystem | None = None,
        symbolic: bool = False,
        ordering: Ordering = NUMBERS,
        in_decimals: bool = False,
    ) -> None:
        self.in_decimals = in_decimals
        """Whether formulas have decimal coefficients, as where the only symbol is the unknown of a design."""
        self.system = system
        self.symbolic = symbolic
        """Whether fractions stay fractions, as is usual among symbols."""
        self.ordering, self.sample = ordering, dict(ordering.samples[0])
        self.loads: Sequence[str] = ()
        """Symbols by which a formula is split, so that each load's share of it stands apart."""
        self.span = ZERO
        """Between the supports, if that is a number. A reaction's share of a load is written over it."""
        self.length: Symbol | None = None
        """See `name_length`."""
        self._names: dict[str, str] = {}
        self._definitions: dict[Scalar, Scalar] = {}
        self._meanings: dict[str, Scalar] = {}
        self._fractions: set[tuple[int, int]] = set()
        self._trees: dict[Scalar, Expr] = {}

    def unit(self, dimension: Dimension | None) -> Unit:
        return self.system.unit(dimension) if self.system and dimension is not None else NO_UNIT

    def value(self, value: Scalar, figures: int = WORKING_DIGITS) -> Expr:
        """Exactly if it is a short decimal, or one of the fractions that are kept."""
        if isinstance(value, Formula):
            is_exact = self.symbolic and not self.in_decimals
            if is_exact or symbols_in(value):
                return Algebraic(value, self.tree)
            return Number(
                value, 6 if figures == WORKING_DIGITS and 10**5 <= abs(approximate(value)) < 10**6 else figures
            )
        if self.symbolic and not self.in_decimals:
            return Number(value, None) if value.q == 1 else self.tree(value)
        top, bottom = int(value.p), int(value.q)
        if _is_short_decimal(top, bottom):
            return Number(value, None)
        if (abs(top), bottom) in self._fractions:
            return fraction(top, bottom)
        # Rounding a six-figure number to tens would look like a slip.
        return Number(value, 6 if figures == WORKING_DIGITS and 10**5 <= abs(top) // bottom < 10**6 else figures)

    @property
    def has_whole_span(self) -> bool:
        return self.span.q == 1

    def keep_fractions(self, values: Collection[Scalar]) -> None:
        """From now on these are written exactly, if all of them are simple."""
        # Over a span such as 4.5, a fraction such as 170/9 would hide the numbers that it came from.
        if are_simple(values, with_round=self.has_whole_span):
            self._fractions.update((abs(int(each.p)), int(each.q)) for each in values if isinstance(each, fmpq))

    def _coefficient(self, value: Scalar, is_exact: bool) -> Expr:
        """Those of one sum are all exact, or else all decimals."""
        if is_exact and not self.symbolic and isinstance(value, fmpq) and not is_short_decimal(value):
            return fraction(int(value.p), int(value.q))
        return self.decimal(value)

    def _times(self, coefficient: Scalar, factor: Expr, is_exact: bool, is_share: bool) -> Expr:
        """A share of the factor is written as x/6, x/6.5 or (4/7.5)x, where the 6.5 or 7.5 is the span."""
        if is_share and isinstance(coefficient, fmpq) and 0 < abs(coefficient) < 1:
            parts, top = abs(1 / coefficient), coefficient * self.span
            if parts == self.span or (parts.q == 1 and parts < 100):
                return (factor / self.value(parts)).signed(1 if coefficient > 0 else -1)
            if top and is_short_decimal(top) and not is_short_decimal(coefficient):
                return Number(top, None) / self.decimal(self.span) * factor
        return self._coefficient(coefficient, is_exact) * factor

    def exactly_if_simple(self, value: Scalar) -> Expr:
        return self._coefficient(value, are_simple([value]))

    def decimal(self, value: Scalar) -> Expr:
        """For a place where a fraction would be stacked on another."""
        written = self.value(value)
        return Number(value) if type(written) is Quotient and (self.in_decimals or not self.symbolic) else written

    def over(self, size: Expr, divisor: Scalar, run: Scalar = ONE) -> Expr:
        """A size divided by a whole number and perhaps a length. Only whole numbers cancel, so the size shows."""
        if divisor == 1 and run == 1:
            return size
        form = form_of(size)
        if not form.keys() <= {KNOWN}:
            return size / self.value(divisor * run)
        value = form.get(KNOWN, ZERO)
        if self.symbolic or (isinstance(value, Formula) and symbols_in(value)):
            return self.value(value / (divisor * run))
        if run != 1 and is_round(gradient := value / run):
            return self.over(self.value(gradient), divisor)
        if run != 1:
            return self.decimal(value) / (self.value(divisor) * self.decimal(run))
        share = value / divisor
        if isinstance(value, fmpq) and isinstance(share, fmpq) and (value.q == 1 or type(size) is Quotient):
            # The shares of an odd load are 19.5, 6.5 and 1.625, and do not turn into a fraction half way.
            is_decimal = share.q <= 2 or (value.q == 1 and int(value.p) % 2 and is_short_decimal(share))
            is_decimal = is_decimal and abs(value) != 1 and (share.q == 1 or abs(share) != self.span)
            return self.value(share) if is_decimal else fraction(int(share.p), int(share.q))
        return self.decimal(value) / self.value(divisor)

    def tree(self, value: Scalar) -> Expr:
        if (
            self.in_decimals
            and value not in self._trees
            and (written := with_decimal_coefficients(value, self.decimal, self._names))
        ):
            self._trees[value] = written
        if value not in self._trees:
            is_in_numbers = not self.symbolic and symbols_in(value) == {"x"}
            curve = Polynomial.of(value) if is_in_numbers else None
            self._trees[value] = self.curve(curve) if curve else self._spelt(value, self.sample)
        return self._trees[value]

    def name_length(self, name: str, length: Scalar) -> None:
        """From now on formulas use this name for a length that is a sum of symbols, where that shortens them."""
        self.length = Symbol(name, length)

    def _spelt(self, value: Scalar, sample: Mapping[str, fmpq], *, joins_factors: bool = False) -> Expr:
        if self.length is None or self.length.value is None:
            return Speller(sample, self._names, self.ordering, self.loads, joins_factors).tree(value)
        name, length = self.length.latex, self.length.value
        last = max(symbols_in(length))
        content, factors = factors_of(value)
        shorter: Scalar = content
        for factor, power in factors:
            other = substitute(factor, {last: symbol(_LENGTH) - length + symbol(last)})
            is_shorter = isinstance(other, Formula) and len(other.numerator) < len(factor.numerator)
            shorter *= (other if is_shorter else factor) ** power
        sample, names = {**sample, _LENGTH: approximate(length, sample)}, self._names | {_LENGTH: name}
        return put(Speller(sample, names, self.ordering, self.loads, joins_factors).tree(shorter), {name: self.length})

    def keep_as_written(self, value: Scalar, written: Expr, *, always: bool = False) -> None:
        """From now on a formula is written so, and is not multiplied out. A single term is, unless `always`."""
        if self.in_decimals and symbols_in(value) and (always or length_in_terms(value)):
            self._trees[value] = written

    def formula_near(self, value: Scalar, x: Scalar) -> Expr:
        """A formula in x, with each bracket written the way round that is positive at that place."""
        if self.symbolic:
            sample = self.sample | {"x": self.typical(x)}
            self._trees[value] = self._spelt(value, sample, joins_factors=True)
        return self.value(value)

    def curve(self, curve: Curve, variable: Expr = EX) -> Expr:
        """A polynomial goes by falling powers."""
        return self.curves({KNOWN: curve}, variable)

    def curves(self, curves: Mapping[str, Curve], variable: Expr = EX, *, in_decimals: bool = False) -> Expr:
        """The sum of each unknown times its curve."""
        terms, is_exact = [], not in_decimals and _have_simple_coefficients(curves)
        for name, curve in sorted(curves.items(), key=lambda item: not item[0]):
            if not isinstance(curve, Polynomial):
                terms.append(Symbol(name) * self.value(curve.expression) if name else self.value(curve.expression))
                continue
            own = []
            for n, c in ((n, c) for n, c in reversed(list(enumerate(curve.coefficients))) if c):
                factors = [*([Symbol(name)] if name else []), *([variable**n] if n else [])]
                is_share = n == 1 and not name and curve.degree == 1
                if is_share:
                    own.append(self._times(c, factors[0], is_exact, True))
                elif name and self._is_unit_fraction(c):
                    own.append(multiply(self._over_power(c, 1, is_exact), *factors))
                else:
                    own.append(multiply(self._coefficient(c, is_exact), *factors))
            terms += own if name else _positive_first(own)
        return add(*terms)

    def antiderivative(self, curves: Mapping[str, Polynomial], variable: Expr, *, in_decimals: bool = False) -> Expr:
        """Term by term, with each coefficient still over its new power."""
        terms, is_exact = [], not in_decimals and _have_simple_coefficients(curves)
        for name, curve in sorted(curves.items(), key=lambda item: not item[0]):
            factors = [Symbol(name)] if name else []
            own = [
                multiply(self._over_power(c, n, is_exact), *factors, variable**n)
                for n, c in reversed(list(enumerate(curve.coefficients, 1)))
                if c
            ]
            terms += own if name else _positive_first(own)
        return add(*terms)

    def _is_unit_fraction(self, value: Scalar) -> bool:
        return isinstance(value, fmpq) and abs(value.p) == 1 < value.q <= 8 and not self.symbolic

    def _over_power(self, coefficient: Scalar, power: int, is_exact: bool) -> Expr:
        """A quarter over 3 is 1/12."""
        if isinstance(coefficient, fmpq) and self._is_unit_fraction(coefficient):
            return fraction(int(coefficient.p), int(coefficient.q) * power)
        return self.over(self._coefficient(coefficient, is_exact), fmpq(power))

    def form(self, form: Form, *, shares: bool = False, in_decimals: bool = False) -> Expr:
        """With the known part first, unless that would begin it with a minus sign. See `_times` for `shares`."""
        if form.keys() <= {KNOWN}:
            return self.value(form.get(KNOWN, ZERO))
        is_exact = not in_decimals and are_simple(
            c for name, c in form.items() if name or not (isinstance(c, fmpq) and terminates(c))
        )
        terms = [self._times(c, Symbol(name), is_exact, shares) for name, c in form.items() if name]
        known = self._coefficient(form.get(KNOWN, ZERO), is_exact and are_simple([form.get(KNOWN, ZERO)]))
        comes_first = not is_negative(known) or all(map(is_negative, terms))
        return add(known, *terms) if comes_first else add(*terms, known)

    def measure(self, value: Scalar, dimension: Dimension | None, figures: int = WORKING_DIGITS) -> Expr:
        """A decimal with its unit."""
        written, unit = self.value(value, figures), self.unit(dimension)
        if self.in_decimals and unit.dimension.force and _is_multiple_of_a_symbol(value):
            return WithUnit(written, unit)
        if (self.symbolic and not self.in_decimals) or symbols_in(value) or not value:
            return written
        number = written if type(written) is Number and figures >= WORKING_DIGITS else Number(value, figures)
        return WithUnit(number, unit) if unit.powers else number

    def result(self, form: Form, dimension: Dimension | None) -> tuple[Expr, ...]:
        """The last sides of a line: the value as later lines will use it, and then as a decimal with its unit."""
        if not form.keys() <= {KNOWN}:
            return (self.form(form),)
        value = form.get(KNOWN, ZERO)
        return self.value(value), self.measure(value, dimension)

    def short_result(self, form: Form, dimension: Dimension | None) -> tuple[Expr, ...]:
        """`result`, but nothing for a long formula, whose line then ends with the terms that it came from."""
        return () if form.keys() == {KNOWN} and self.is_long(form[KNOWN]) else self.result(form, dimension)

    def is_long(self, value: Scalar) -> bool:
        """Whether a formula is better left as the terms that it came from than multiplied out."""
        if not self.symbolic or "x" in (symbols := symbols_in(value)):
            return False
        return length_in_terms(value) > (_MOST_TERMS_SHOWN if symbols.isdisjoint(self._meanings) else 2)

    def named(self, name: str, value: Scalar, *, always: bool = False) -> Expr:
        """A value that has just been found, for later lines. A long formula goes by its name until the end."""
        if not symbols_in(value) - {"x"} or "x" in symbols_in(value):
            return self.value(value)
        if not always and length_in_terms(value) <= _MOST_TERMS_UNNAMED + self.is_long(value):
            return self.value(value)
        stand_in = f"_named{len(self._names)}"
        self._meanings[stand_in] = self.in_full(value)
        self._names[stand_in], self._definitions[symbol(stand_in)] = name, value
        if symbols_in(value) <= self.sample.keys():
            self.sample[stand_in] = approximate(value, self.sample)
        return self.value(symbol(stand_in))

    def names_in(self, expression: Expr) -> list[str]:
        """In LaTeX, those that `named` gave."""
        used = {each.latex for each in walk(expression) if isinstance(each, Symbol)}
        return [name for name in self._names.values() if name in used]

    def defined(self, value: Scalar) -> Scalar:
        """What a name stands for, in terms of earlier names. Any other value stays as it is."""
        return self._definitions.get(value, value) if self._definitions else value

    def in_full(self, value: Scalar) -> Scalar:
        """Without the names that `named` gave."""
        return substitute(value, self._meanings) if not symbols_in(value).isdisjoint(self._meanings) else value

    def curve_in_full(self, curve: Curve) -> Curve:
        if not self._meanings:
            return curve
        if isinstance(curve, Polynomial):
            return Polynomial(map(self.in_full, curve.coefficients))
        return curve_of(self.in_full(curve.expression))

    def typical(self, value: Scalar) -> fmpq:
        """For typical values of any symbols."""
        return (
            value
            if isinstance(value, fmpq)
            else approximate(value, dict.fromkeys(symbols_in(value), ONE) | self.sample)
        )

    def sign(self, value: Scalar) -> int:
        typical = self.typical(value)
        return (typical > 0) - (typical < 0)

    def text(self, value: Scalar, dimension: Dimension | None = None) -> str:
        """LaTeX for a sentence or a sketch."""
        return latex(self.value(value) if dimension is None else self.measure(value, dimension))
