"""An exact value as an expression tree, factorised in the way that engineers write it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq

from hwgen.equations.tree import (
    Bracket,
    Call,
    Expr,
    Integral,
    Number,
    Power,
    Symbol,
    add,
    fraction,
    multiply,
    walk,
    whole,
)
from hwgen.exact.formula import ONE, Atom, Formula, Scalar, factors_of, symbol, symbols_in
from hwgen.exact.numeric import INTEGRATION_VARIABLE, Sample, approximate
from hwgen.exact.ordering import NUMBERS, Ordering
from hwgen.exact.polynomial import Polynomial
from hwgen.exact.text import bracket_terms, terms_of, under_one_root, without_untidy_constants
from hwgen.notation.latex import name_latex
from hwgen.notation.numbers import terminates

_LONGEST_WHOLE_BITS, _LONGEST_LEADING_BITS, _LARGEST_NUMERATOR = 24, 40, 60
_ORDER = {"P": 1, "w": 1, "W": 1, "q": 1, "p": 1, "M": 1, "F": 1, "R": 1, "C": 1, "E": 2, "I": 3, "x": 6}


@dataclass(frozen=True)
class Speller:
    """Turns values into trees."""

    sample: Sample
    """Typical values of the symbols, by which a difference is written the way round that makes it positive."""
    names: Mapping[str, str]
    """The LaTeX of symbols that the working has made up."""
    ordering: Ordering = NUMBERS
    loads: Sequence[str] = ()
    """Symbols whose shares of a formula are kept apart."""
    joins_factors: bool = False
    """Whether a polynomial in x is left as one sum, as tables of elastic curves have it."""

    def tree(self, value: Scalar) -> Expr:
        if isinstance(value, fmpq):
            return _ratio(value, [], [])
        tidy = without_untidy_constants(value)
        if isinstance(tidy, fmpq):
            return Number(value)
        return add(*(self._product(share) for term in bracket_terms(tidy) for share in self._shares(term)))

    def _shares(self, value: Scalar) -> list[Scalar]:
        """What is in proportion to each load, and then the rest."""
        shares = []
        for name in (name for name in self.loads if name in symbols_in(value)):
            by_power = Polynomial.of(value, symbol(name))
            if by_power is not None and by_power.degree == 1 and by_power[0]:
                shares.append(value - by_power[0])
                value = by_power[0]
        return [*shares, value]

    def _product(self, value: Scalar) -> Expr:
        if root := under_one_root(value):
            return _root(self.tree(root[0]), root[1])
        content, factors = factors_of(value)
        factors = _joined(factors) if self.joins_factors else factors
        top, bottom, sums = list[Expr](), list[Expr](), list[tuple[int, Formula]]()
        is_bare_sum = abs(content) == 1 and len(factors) == 1 and factors[0][1] == 1
        if is_bare_sum and isinstance(value, Formula) and any(c > 0 for c in value.numerator.coeffs()):
            return self._sum(value)
        for factor, power in sorted(factors, key=lambda item: self._rank(item[0])):
            if len(factor.numerator) > 1:
                scale = self._scale(factor)
                content *= scale**power
                scaled = factor / scale
                assert isinstance(scaled, Formula)
                written = self._sum(scaled) ** abs(power)
                sums += [(len(top), scaled)] if power == 1 else []
            else:
                written = self._atom(factor.atoms[0], abs(power))
            (top if power > 0 else bottom).append(written)
        if content < 0 and (found := next((each for each in sums if self._has_either_sign(each[1])), None)):
            content, top[found[0]] = -content, self._sum(-found[1])
        return _ratio(content, top, bottom)

    def _has_either_sign(self, factor: Formula) -> bool:
        """Then it can take the minus sign that would otherwise stand in front."""
        if not symbols_in(factor).isdisjoint(self.names):
            return len({c > 0 for c in factor.numerator.coeffs()}) > 1
        # A long bracket should look the same in every line.
        return factor.numerator.total_degree() == 1 and self._is_undecided(factor)

    def _is_undecided(self, factor: Formula) -> bool:
        is_ordered = len(self.ordering.samples) > 1 and symbols_in(factor) <= self.ordering.symbols
        return is_ordered and self.ordering.sign(factor) is None

    def _scale(self, factor: Formula) -> fmpq:
        """What to take out of a sum, so that it is positive and its numbers are of a readable size."""
        lead = terms_of(factor)[0][0]
        size = abs(lead) if lead.height_bits() > _LONGEST_LEADING_BITS else fmpq(1)
        is_difference = len({c > 0 for c in factor.numerator.coeffs()}) > 1
        if is_difference and factor.numerator.total_degree() > 1 and self._is_undecided(factor):
            signs = [c > 0 for c in factor.numerator.coeffs()]
            if 2 * sum(signs) != len(signs):  # It has no sign of its own, so it is written with the fewest minuses.
                return size if 2 * sum(signs) > len(signs) else -size
        if is_difference and all(
            not atom.symbols if atom.function else atom.text in self.sample for atom in factor.atoms
        ):
            return size if approximate(factor, self.sample) >= 0 else -size
        return size if lead > 0 else -size

    def _sum(self, polynomial: Formula) -> Expr:
        terms = terms_of(polynomial)
        terms.insert(0, terms.pop(next((n for n, (coefficient, _) in enumerate(terms) if coefficient > 0), 0)))
        if all(len(powers) == 1 and powers[0][1] == 1 for _, powers in terms):
            terms.sort(key=lambda term: term[0] < 0)  # A length is written l1 + l2 - a.
        return add(
            *(
                _ratio(c, [self._atom(*item) for item in sorted(powers, key=lambda item: self._rank(item[0]))], [])
                for c, powers in terms
            )
        )

    def _rank(self, factor: Formula | Atom) -> tuple[int, str]:
        """Constants, then loads, then lengths."""
        if isinstance(factor, Formula):
            return (9, "") if len(factor.numerator) > 1 else self._rank(factor.atoms[0])
        if factor.function:
            return (0 if not factor.symbols and factor.function != "log" else 8), factor.text
        text = self.names.get(factor.text, factor.text)
        return _ORDER.get(text[0], 4), text

    def _atom(self, atom: Atom, power: int) -> Expr:
        arguments = [self.tree(argument) for argument in atom.arguments]
        base: Expr
        match atom.function:
            case "" | "pi":
                name = "t" if atom.text == INTEGRATION_VARIABLE else atom.text
                base = Symbol(self.names.get(name) or name_latex(name).strip(), Formula.of(atom))
            case "root":
                base = _root(arguments[0], int(approximate(atom.arguments[1])))
            case "SingularityFunction":
                return Bracket(arguments[0] - arguments[1], int(approximate(atom.arguments[2])) * power)
            case "Integral":
                base = Integral(arguments[0], "t", arguments[1], arguments[2])
            case name:
                base = Call({"Abs": "abs", "log": "ln"}.get(name, name), tuple(arguments))
        return base**power


def _root(radicand: Expr, degree: int) -> Expr:
    return Call("sqrt", (radicand,)) if degree == 2 else Power(radicand, fraction(1, degree))


def _joined(factors: Sequence[tuple[Formula, int]]) -> list[tuple[Formula, int]]:
    in_x = [(factor, power) for factor, power in factors if len(factor.numerator) > 1 and "x" in symbols_in(factor)]
    if len(in_x) < 2 or any(power != 1 for _, power in in_x):
        return list(factors)
    product = math.prod((factor for factor, _ in in_x), start=ONE)
    assert isinstance(product, Formula)
    return [*(each for each in factors if each not in in_x), (product, 1)]


def _stands_after(factor: Expr) -> bool:
    base = factor.base if isinstance(factor, Power) else factor
    return isinstance(base, Bracket) or (isinstance(base, Call) and base.name in ("sin", "cos", "exp"))


def _ratio(content: fmpq, top: list[Expr], bottom: list[Expr]) -> Expr:
    above, below = whole(int(content.p)), [whole(int(content.q))]
    if content.height_bits() >= _LONGEST_WHOLE_BITS:
        above, below = Number(content, None) if terminates(content) else Number(content), [whole(1)]
    # TeX cannot break a line inside a fraction, so long sums stand after it, as brackets and sines do.
    is_long = sum(1 for factor in top for _ in walk(factor)) > _LARGEST_NUMERATOR
    after = [f for f in top if _stands_after(f) or (is_long and len(list(walk(f))) > 4)]
    numerator = multiply(above, *(factor for factor in top if not any(factor is each for each in after)))
    return multiply(numerator / multiply(*below, *bottom), *after)
