"""The line that a person writes between a sum of formulas and its factorised result. Each gives one side or none."""

import math
from collections.abc import Sequence

from flint import fmpq

from hwgen.equations.linear import form_of, value_of
from hwgen.equations.pen import Pen, length_in_terms
from hwgen.equations.tree import Expr, Negative, Product, Quotient, add, multiply, terms_of, whole
from hwgen.exact.formula import ONE, Formula, Scalar, factors_of, symbols_in


def gathered(pen: Pen, total: Expr, divisor: Scalar = ONE, sign: int = 0) -> list[Expr]:
    """With the common factor taken out, and its brackets not yet multiplied out. It has `sign`, or the first term's."""
    if not pen.symbolic or any(form_of(total)) or len(terms_of(total)) < 2:
        return []
    sizes, rests = zip(*map(_size_and_rest, terms_of(total)), strict=True)
    if any(pen.in_full(size) != size for size in sizes):
        return []
    common = _common_factor(sizes) * (sign or pen.sign(sizes[0]))
    shares = [size / common for size in sizes]
    if not any(rests) and not any(map(length_in_terms, shares)):
        return []
    signs = [pen.sign(share) if sign else 1 for share in shares]
    positive = [multiply(pen.value(share * own), *rest) for share, rest, own in zip(shares, rests, signs, strict=True)]
    terms = [term if own > 0 else Negative(term) for term, own in zip(positive, signs, strict=True)]
    if signs[0] < 0 < signs[-1]:
        terms.reverse()
    return [pen.value(common / divisor) * add(*terms)]


def before_cancelling(pen: Pen, total: Expr) -> list[Expr]:
    """Over the common denominator, if a bracket of that then cancels."""
    if not pen.symbolic or any(form_of(total)) or pen.is_long(value := value_of(total)):
        return []
    first, *others = (_brackets_below(value_of(term)) for term in terms_of(total))
    gone, result = first.intersection(*others) - _brackets_below(value), pen.tree(value)
    if len(gone) != 1 or type(result) is not Quotient:
        return []
    bracket = pen.tree(gone.pop())
    factored, below = result.top * bracket, result.bottom * bracket
    # The sum is reached multiplied out, and is factorised after that.
    factors = factors_of(value_of(factored))[1]
    sums = math.prod((factor**n for factor, n in factors if len(factor.numerator) > 1), start=ONE)
    expanded = pen.tree(value_of(factored) / sums) * add(*map(pen.tree, _terms(sums)))
    return [expanded / below, factored / below]


def _terms(value: Scalar) -> list[Scalar]:
    if not isinstance(value, Formula):
        return [value]
    atoms = [Formula.of(atom) for atom in value.atoms]
    return [
        math.prod((atom ** int(n) for atom, n in zip(atoms, powers, strict=True)), start=ONE * coefficient)
        for powers, coefficient in value.numerator.terms()
    ]


def _size_and_rest(term: Expr) -> tuple[Scalar, Sequence[Expr]]:
    """The rest is its factors that hold x."""
    factors = term.factors if type(term) is Product else (whole(-1), term.inner) if type(term) is Negative else (term,)
    rest = [factor for factor in factors if "x" in symbols_in(value_of(factor))]
    return math.prod((value_of(factor) for factor in factors if factor not in rest), start=ONE), rest


def _common_factor(values: Sequence[Scalar]) -> Scalar:
    """The greatest that leaves no denominator in any of them."""
    contents, factors = zip(*((content, dict(found)) for content, found in map(factors_of, values)), strict=True)
    common: Scalar = fmpq(math.gcd(*(int(c.p) for c in contents)), math.lcm(*(int(c.q) for c in contents)))
    for factor in dict.fromkeys(factor for each in factors for factor in each):
        common *= factor ** min(each.get(factor, 0) for each in factors)
    return common


def _brackets_below(value: Scalar) -> set[Scalar]:
    return {factor for factor, power in factors_of(value)[1] if power < 0 and len(factor.numerator) > 1}
