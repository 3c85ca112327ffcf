"""One place that decides how the values of a solution are written down."""

import math
from collections.abc import Mapping, Sequence

from flint import fmpq

from hwgen.equations.formulas import Speller
from hwgen.equations.linear import KNOWN, Form, form_of, value_of
from hwgen.equations.tree import (
    Algebraic,
    Expr,
    Negative,
    Number,
    Product,
    Quotient,
    Symbol,
    WithUnit,
    add,
    fraction,
    multiply,
    terms_of,
    whole,
)
from hwgen.equations.writing import is_negative, latex
from hwgen.exact.curves import Curve, curve_of
from hwgen.exact.formula import ONE, ZERO, Formula, Scalar, X, factors_of, substitute, symbol, symbols_in
from hwgen.exact.numeric import approximate
from hwgen.exact.ordering import NUMBERS, Ordering
from hwgen.exact.polynomial import Polynomial
from hwgen.notation.numbers import WORKING_DIGITS
from hwgen.notation.units import NO_UNIT, Dimension, Unit, UnitSystem

EX = Symbol("x", X)
_MOST_TERMS_UNNAMED, _MOST_TERMS_SHOWN = 4, 6
_DECIMAL_PLACES, _MOST_EXACT_FIGURES = 10**15, 5
_LARGEST_NUMERATORS = {3: 1000, 6: 300, 7: 100, 9: 100, 12: 130, 18: 30}
"""By denominator, of the fractions that are easier to read than their decimals."""
_AFTER_ROUNDING = {3: 8, 6: 7, 12: 7}


def is_short_decimal(value: fmpq) -> bool:
    return _is_short_decimal(int(value.p), int(value.q))


def _is_short_decimal(top: int, bottom: int) -> bool:
    places, rest = divmod(_DECIMAL_PLACES, bottom)
    return not rest and len(str(abs(top) * places).rstrip("0")) <= _MOST_EXACT_FIGURES


def length_in_terms(value: Scalar) -> int:
    """How many terms the sums in a formula have, once it is factorised."""
    return sum(len(factor.numerator) for factor, _ in factors_of(value)[1] if len(factor.numerator) > 1)


def _size_and_rest(term: Expr) -> tuple[Scalar, Sequence[Expr]]:
    """The rest is its factors that hold x."""
    factors = term.factors if type(term) is Product else (-whole(1), term.inner) if type(term) is Negative else (term,)
    rest = [factor for factor in factors if "x" in symbols_in(value_of(factor))]
    return math.prod((value_of(factor) for factor in factors if factor not in rest), start=ONE), rest


def common_factor(values: Sequence[Scalar]) -> Scalar:
    """The greatest that leaves no denominator in any of them."""
    contents, factors = zip(*((content, dict(found)) for content, found in map(factors_of, values)), strict=True)
    common: Scalar = fmpq(math.gcd(*(int(c.p) for c in contents)), math.lcm(*(int(c.q) for c in contents)))
    for factor in {factor: 0 for each in factors for factor in each}:
        common *= factor ** min(each.get(factor, 0) for each in factors)
    return common


def _brackets_below(value: Scalar) -> set[Scalar]:
    return {factor for factor, power in factors_of(value)[1] if power < 0 and len(factor.numerator) > 1}


class Pen:
    """Writes values that are in the units of `system`."""

    def __init__(self, system: UnitSystem | None = None, symbolic: bool = False, ordering: Ordering = NUMBERS) -> None:
        self.system = system
        self.symbolic = symbolic
        """Whether fractions stay fractions, as is usual among symbols."""
        self.ordering, self.sample = ordering, dict(ordering.samples[0])
        self.loads: Sequence[str] = ()
        """Symbols by which a formula is split, so that each load's share of it stands apart."""
        self.span = ZERO
        """Between the supports, if that is a number. A reaction's share of a load is written over it."""
        self._names: dict[str, str] = {}
        self._definitions: dict[Scalar, Scalar] = {}
        self._meanings: dict[str, Scalar] = {}
        self._forms: dict[tuple[int, int], bool] = {}
        self._has_rounded = False
        self._trees: dict[Scalar, Expr] = {}

    def unit(self, dimension: Dimension | None) -> Unit:
        return self.system.unit(dimension) if self.system and dimension is not None else NO_UNIT

    def value(self, value: Scalar, figures: int = WORKING_DIGITS) -> Expr:
        """Exactly where that is short, as 16.875 and 10/3 are."""
        if isinstance(value, Formula):
            return Algebraic(value, self.tree) if self.symbolic or symbols_in(value) else Number(value, figures)
        if self.symbolic:
            return Number(value, None) if value.q == 1 else self.tree(value)
        top, bottom = int(value.p), int(value.q)
        if _is_short_decimal(top, bottom):
            return Number(value, None)
        if self._is_fraction(abs(top), bottom):
            return fraction(top, bottom)
        # Rounding a six-figure number to tens would look like a slip.
        return Number(value, 6 if figures == WORKING_DIGITS and 10**5 <= abs(top) // bottom < 10**6 else figures)

    def _is_fraction(self, top: int, bottom: int) -> bool:
        """A value keeps its first form. Once one has been rounded, a fraction would seem to come from nowhere."""
        if (top, bottom) not in self._forms:
            largest = (_AFTER_ROUNDING if self._has_rounded else _LARGEST_NUMERATORS).get(bottom, 0)
            self._forms[top, bottom] = top <= largest
            self._has_rounded |= top > largest
        return self._forms[top, bottom]

    def times(self, coefficient: Scalar, factor: Expr, is_share: bool = False) -> Expr:
        """A `share` of the factor is written as x/6 or x/6.5, since the 6.5 is a span."""
        if is_share and isinstance(coefficient, fmpq) and 0 < abs(coefficient) < 1:
            span = abs(1 / coefficient)
            if span < 100 and (span.q == 1 or (span.q in (2, 4) and span.p > 6)):
                return (factor / self.value(span)).signed(1 if coefficient > 0 else -1)
            top = coefficient * self.span
            if not is_short_decimal(coefficient) and is_short_decimal(top) and coefficient.q > 12 and top:
                return Number(top, None) / self.decimal(self.span) * factor
        return self.value(coefficient) * factor

    def decimal(self, value: Scalar) -> Expr:
        """For a place where a fraction would be stacked on another."""
        written = self.value(value)
        return Number(value) if type(written) is Quotient and not self.symbolic else written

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
        if run != 1:
            return self.decimal(value) / (self.value(divisor) * self.decimal(run))
        share = value / divisor
        written = self.value(value)
        if isinstance(value, fmpq) and isinstance(share, fmpq) and (value.q == 1 or type(written) is Quotient):
            if type(written) is Quotient and share.p != value.p:
                return written.top / (written.bottom * self.value(divisor))
            return self.value(share) if share.q <= 2 else fraction(int(share.p), int(share.q))
        return self.decimal(value) / self.value(divisor)

    def tree(self, value: Scalar) -> Expr:
        if value not in self._trees:
            is_in_numbers = not self.symbolic and symbols_in(value) == {"x"}
            curve = Polynomial.of(value) if is_in_numbers else None
            self._trees[value] = (
                self.curve(curve) if curve else Speller(self.sample, self._names, self.ordering, self.loads).tree(value)
            )
        return self._trees[value]

    def formula_near(self, value: Scalar, x: Scalar) -> Expr:
        """A formula in x, with each bracket written the way round that is positive at that place."""
        if self.symbolic:
            sample = self.sample | {"x": self.typical(x)}
            speller = Speller(sample, self._names, self.ordering, self.loads, joins_factors=True)
            self._trees[value] = speller.tree(value)
        return self.value(value)

    def curve(self, curve: Curve, variable: Expr = EX) -> Expr:
        """A polynomial by falling powers, except that 6 - x is not written -x + 6."""
        if not isinstance(curve, Polynomial):
            return self.value(curve.expression)
        terms = [
            self.times(c, variable**power, power == 1) if power else self.value(c)
            for power, c in reversed(list(enumerate(curve.coefficients)))
            if c
        ]
        if len(terms) == 2 and is_negative(terms[0]) and not is_negative(terms[1]):
            terms.reverse()
        return add(*terms)

    def curves(self, curves: Mapping[str, Curve], variable: Expr = EX) -> Expr:
        """The sum of each unknown times its curve."""
        terms = []
        for name, curve in sorted(curves.items(), key=lambda item: not item[0]):
            if not name:
                terms.append(self.curve(curve, variable))
            elif isinstance(curve, Polynomial):
                powers = reversed(list(enumerate(curve.coefficients)))
                terms += [multiply(self.value(c), Symbol(name), *([variable**n] if n else [])) for n, c in powers if c]
            else:
                terms.append(Symbol(name) * self.value(curve.expression))
        return add(*terms)

    def antiderivative(self, curves: Mapping[str, Polynomial], variable: Expr) -> Expr:
        """Term by term, with each coefficient still over its new power."""
        terms = []
        for name, curve in sorted(curves.items(), key=lambda item: not item[0]):
            for n, c in reversed(list(enumerate(curve.coefficients, 1))):
                factors = [Symbol(name)] if name else []
                terms.append(multiply(self.over(self.decimal(c), fmpq(n)), *factors, variable**n))
        return add(*terms)

    def form(self, form: Form, *, shares: bool = False) -> Expr:
        """With the known part first, unless that would begin it with a minus sign. See `times` for `shares`."""
        if form.keys() <= {KNOWN}:
            return self.value(form.get(KNOWN, ZERO))
        terms = [self.times(c, Symbol(name), shares) for name, c in form.items() if name]
        known = self.value(form.get(KNOWN, ZERO))
        comes_first = not is_negative(known) or all(is_negative(term) for term in terms)
        return add(known, *terms) if comes_first else add(*terms, known)

    def measure(self, value: Scalar, dimension: Dimension | None, figures: int = WORKING_DIGITS) -> Expr:
        """A decimal with its unit."""
        written, unit = self.value(value, figures), self.unit(dimension)
        if self.symbolic or symbols_in(value) or not value:
            return written
        number = written if type(written) is Number and figures >= WORKING_DIGITS else Number(value, figures)
        return WithUnit(number, unit) if unit.powers else number

    def result(self, form: Form, dimension: Dimension | None) -> tuple[Expr, ...]:
        """The last sides of a line: the value as later lines will use it, and then as a decimal with its unit."""
        if not form.keys() <= {KNOWN}:
            return (self.form(form),)
        value = form.get(KNOWN, ZERO)
        return self.value(value), self.measure(value, dimension)

    def gathered(self, total: Expr, divisor: Scalar = ONE) -> list[Expr]:
        """A sum in symbols with its common factor taken out, as the step before its brackets are multiplied out."""
        if not self.symbolic or any(form_of(total)) or len(terms_of(total)) < 2:
            return []
        sizes, rests = zip(*map(_size_and_rest, terms_of(total)), strict=True)
        if not symbols_in(*sizes).isdisjoint(self._meanings):
            return []
        common = common_factor(sizes) * self.sign(sizes[0])
        shares = [size / common for size in sizes]
        if not any(rests) and not any(map(length_in_terms, shares)):
            return []
        inside = add(*(multiply(self.value(share), *rest) for share, rest in zip(shares, rests, strict=True)))
        return [self.value(common / divisor) * inside]

    def before_cancelling(self, total: Expr) -> list[Expr]:
        """A sum of formulas over their common denominator, if a bracket of that then cancels."""
        values = [form_of(term).get(KNOWN, ZERO) for term in terms_of(total)]
        value = sum(values, ZERO)
        if not self.symbolic or not isinstance(value, Formula) or any(form_of(total)) or self.is_long(value):
            return []
        gone = _brackets_below(values[0]).intersection(*map(_brackets_below, values)) - _brackets_below(value)
        result = self.tree(value)
        if len(gone) != 1 or type(result) is not Quotient:
            return []
        bracket = self.tree(gone.pop())
        return [(result.top * bracket) / (result.bottom * bracket)]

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
