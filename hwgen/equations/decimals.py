"""A formula with one decimal to each term, such as `4.5w` or `85.417/EI`."""

from collections.abc import Callable, Mapping
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly

from hwgen.equations.tree import Expr, Symbol, add, multiply, whole
from hwgen.exact.formula import ONE, ZERO, Formula, Scalar, symbol
from hwgen.exact.functions import PI
from hwgen.exact.numeric import approximate
from hwgen.notation.latex import name_latex

_MOST_PARTS, _MOST_PARTS_OF_PI = 48, 64
_Powers: TypeAlias = tuple[tuple[str, int], ...]


def with_decimal_coefficients(value: Scalar, number: Callable[[Scalar], Expr], names: Mapping[str, str]) -> Expr | None:
    """None if a symbol stands inside a root or a function. `names` are those that the working has made up."""
    if isinstance(value, fmpq):
        return number(value)
    if any(atom.function and atom.symbols for atom in value.atoms):
        return None

    def factors(powers: _Powers) -> list[Expr]:
        return [Symbol(names.get(name) or name_latex(name).strip(), symbol(name)) ** n for name, n in powers]

    def term(coefficient: Scalar, names: list[Expr]) -> Expr:
        """Half of L is L/2."""
        if names and isinstance(coefficient, fmpq) and abs(coefficient.p) == 1 and coefficient.q <= _MOST_PARTS:
            return multiply(whole(int(coefficient.p)), *names) / whole(int(coefficient.q))
        if names and isinstance(share := coefficient / PI, fmpq) and share.p == 1 and share.q <= _MOST_PARTS_OF_PI:
            return multiply(Symbol(r"\pi", PI), *names) / whole(int(share.q))
        return multiply(number(coefficient), *names)

    def written(terms: Mapping[_Powers, Scalar]) -> Expr:
        ordered = sorted(terms.items(), key=lambda term: (-dict(term[0]).get("x", 0), -sum(n for _, n in term[0])))
        ordered.insert(0, ordered.pop(next((n for n, (_, c) in enumerate(ordered) if approximate(c) > 0), 0)))
        return add(*(term(c / scale, factors(powers)) for powers, c in ordered))

    top, bottom = _terms(value, value.numerator), _terms(value, value.denominator)
    scale = next(iter(bottom.values()))
    if len(bottom) > 1:
        return written(top) / written(bottom)
    return written(top) / multiply(whole(1), *factors(next(iter(bottom))))


def _terms(value: Formula, polynomial: fmpq_mpoly) -> dict[_Powers, Scalar]:
    """By the powers of its symbols, with x last. Irrational constants go into the coefficients."""
    terms: dict[_Powers, Scalar] = {}
    for exponents, coefficient in polynomial.terms():
        constant: Scalar = ONE
        powers = []
        for atom, exponent in zip(value.atoms, exponents, strict=True):
            if atom.function:
                constant *= Formula.of(atom) ** int(exponent)
            elif exponent:
                powers.append((atom.text, int(exponent)))
        key = tuple(sorted(powers, key=lambda power: power[0] == "x"))
        terms[key] = terms.get(key, ZERO) + constant * coefficient
    return terms
