"""The field that everything is solved over: rationals, and ratios of polynomials in atoms.

An atom is a symbol or an irrational such as pi, sqrt(3) or log(2). A result without atoms is always
a plain rational, so numbers pay nothing for sharing their code with symbols.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from hwgen.errors import InputError

ZERO, ONE = fmpq(0), fmpq(1)
MOST_TERM_PAIRS = 4_000_000
_NO_SYMBOLS: frozenset[str] = frozenset()


@dataclass(frozen=True, order=True)
class Atom:
    text: str
    """SymPy-readable, and the atom's identity."""
    function: str = field(default="", compare=False)
    arguments: tuple[Scalar, ...] = field(default=(), compare=False)
    symbols: frozenset[str] = field(default=frozenset(), compare=False)
    rebuild: Callable[..., Scalar] | None = field(default=None, compare=False)
    reduction: tuple[Scalar, ...] = field(default=(), compare=False)
    """For an algebraic atom of degree n: its n-th power, as coefficients of the lower ones."""
    near: fmpq | None = field(default=None, compare=False)
    """Roughly its value, where that is known already."""


@cache
def _ring(size: int) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(("t", size), "lex")


class Formula:
    """A ratio of polynomials in lowest terms, with a monic denominator. Never a plain number."""

    __slots__ = ("atoms", "denominator", "numerator")

    def __init__(self, atoms: tuple[Atom, ...], numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> None:
        self.atoms, self.numerator, self.denominator = atoms, numerator, denominator

    @staticmethod
    def of(atom: Atom, coefficients: Sequence[fmpq] = (ZERO, ONE)) -> Formula:
        """The atom itself, or a polynomial in it."""
        ring = _ring(1)
        terms: dict[tuple[int, ...], fmpq] = {(power,): value for power, value in enumerate(coefficients) if value}
        return Formula((atom,), ring.from_dict(terms), ring.constant(1))

    def __add__(self, other: Scalar | int) -> Scalar:
        if isinstance(other, Formula):
            atoms, (a, b), (c, d) = _aligned(self, other)
            return normalised(atoms, a + c, b) if b == d else normalised(atoms, a * d + c * b, b * d)
        if isinstance(other, fmpq | int):
            return Formula(self.atoms, self.numerator + self.denominator * other, self.denominator)
        return NotImplemented

    def __mul__(self, other: Scalar | int) -> Scalar:
        if isinstance(other, Formula):
            atoms, (a, b), (c, d) = _aligned(self, other)
            return normalised(atoms, a * c, b * d)
        if isinstance(other, fmpq | int):
            return Formula(self.atoms, self.numerator * other, self.denominator) if other else ZERO
        return NotImplemented

    def __radd__(self, other: fmpq | int) -> Scalar:
        return self + other

    def __rmul__(self, other: fmpq | int) -> Scalar:
        return self * other

    def __neg__(self) -> Formula:
        return Formula(self.atoms, -self.numerator, self.denominator)

    def __sub__(self, other: Scalar | int) -> Scalar:
        return self + -other

    def __rsub__(self, other: fmpq | int) -> Scalar:
        return -self + other

    def __truediv__(self, other: Scalar | int) -> Scalar:
        return self * (ONE / other)

    def __rtruediv__(self, other: fmpq | int) -> Scalar:
        if any(atom.reduction for atom in self.atoms):
            return normalised(self.atoms, self.denominator * other, self.numerator)
        lead = self.numerator.leading_coefficient()
        return Formula(self.atoms, self.denominator / lead, self.numerator / lead) * other

    def __pow__(self, exponent: int) -> Scalar:
        if exponent < 0:
            return (1 / self) ** -exponent
        result: Scalar = ONE
        for _ in range(exponent):
            result = self * result
        return result

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Formula)
            and self.atoms == other.atoms
            and self.numerator == other.numerator
            and self.denominator == other.denominator
        )

    def __hash__(self) -> int:
        return hash((self.atoms, tuple(self.numerator.monoms())))

    def __repr__(self) -> str:
        return f"({self.numerator})/({self.denominator}) in {[atom.text for atom in self.atoms]}"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self.atoms, self.numerator.to_dict(), self.denominator.to_dict())

    def part(self, polynomial: fmpq_mpoly) -> Scalar:
        """A polynomial in this formula's atoms, as a value of its own."""
        return normalised(self.atoms, polynomial, polynomial.context().constant(1))

    @property
    def atom(self) -> Atom | None:
        """The atom, if the formula is nothing else."""
        return self.atoms[0] if self == Formula.of(self.atoms[0]) else None


Scalar: TypeAlias = fmpq | Formula


def _unpickled(atoms: tuple[Atom, ...], numerator: Any, denominator: Any) -> Formula:
    ring = _ring(len(atoms))
    return Formula(atoms, ring.from_dict(numerator), ring.from_dict(denominator))


def _projected(polynomial: fmpq_mpoly, places: dict[int, int], size: int) -> fmpq_mpoly:
    mapping: Any = places
    return polynomial.project_to_context(_ring(size), mapping)


_Pair: TypeAlias = tuple[fmpq_mpoly, fmpq_mpoly]


def _aligned(left: Formula, right: Formula) -> tuple[tuple[Atom, ...], _Pair, _Pair]:
    sizes = [len(side.numerator) + len(side.denominator) for side in (left, right)]
    if sizes[0] * sizes[1] > MOST_TERM_PAIRS:
        raise InputError("the formulas grow too large to work with; use fewer symbols, or a simpler taper")
    if left.atoms == right.atoms:
        return left.atoms, (left.numerator, left.denominator), (right.numerator, right.denominator)
    by_text = {atom.text: atom for atom in left.atoms + right.atoms}
    order = sorted(by_text)

    def lifted(side: Formula) -> _Pair:
        if len(side.atoms) == len(order):
            return side.numerator, side.denominator
        places = {index: order.index(atom.text) for index, atom in enumerate(side.atoms)}
        return _projected(side.numerator, places, len(order)), _projected(side.denominator, places, len(order))

    return tuple(by_text[text] for text in order), lifted(left), lifted(right)


def normalised(atoms: tuple[Atom, ...], numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> Scalar:
    if numerator.is_zero():
        return ZERO
    if not denominator.is_one():
        common = numerator.gcd(denominator)
        common *= denominator.leading_coefficient() / common.leading_coefficient()
        numerator, denominator = numerator / common, denominator / common
    degrees = list(map(max, numerator.degrees(), denominator.degrees()))
    for index, atom in enumerate(atoms):
        if atom.reduction and degrees[index] >= len(atom.reduction):
            return _reduced(atoms, numerator, index) / _reduced(atoms, denominator, index)
        rule = atom.reduction
        if len(rule) == 2 and isinstance(rule[0], fmpq) and not rule[1] and denominator.degrees()[index] == 1:
            # Without square roots underneath, equal values look equal and common factors cancel.
            generator = denominator.context().gens()[index]
            conjugate = denominator - 2 * generator * denominator.derivative(index)
            return _reduced(atoms, numerator * conjugate, index) / _reduced(atoms, denominator * conjugate, index)
    used = [index for index, degree in enumerate(degrees) if degree]
    if not used:
        return numerator.leading_coefficient()
    if len(used) < len(atoms):
        places = {old: new for new, old in enumerate(used)}
        numerator, denominator = (_projected(side, places, len(used)) for side in (numerator, denominator))
        atoms = tuple(atoms[index] for index in used)
    return Formula(atoms, numerator, denominator)


def _reduced(atoms: tuple[Atom, ...], polynomial: fmpq_mpoly, index: int) -> Scalar:
    rule = atoms[index].reduction
    by_power = coefficients_of(atoms, polynomial, index)
    while len(by_power) > len(rule):
        top = by_power.pop()
        for offset, factor in enumerate(rule, len(by_power) - len(rule)):
            by_power[offset] += top * factor
    generator = Formula.of(atoms[index])
    return total(value * generator**power for power, value in enumerate(by_power))


def coefficients_of(atoms: tuple[Atom, ...], polynomial: fmpq_mpoly, index: int) -> list[Scalar]:
    """The coefficients of one atom's powers, lowest first."""
    groups: list[dict[tuple[int, ...], fmpq]] = [{} for _ in range(int(polynomial.degrees()[index]) + 1)]
    for powers, coefficient in polynomial.terms():
        groups[powers[index]][(*powers[:index], 0, *powers[index + 1 :])] = coefficient
    ring = polynomial.context()
    return [normalised(atoms, ring.from_dict(group), ring.constant(1)) for group in groups]


def total(values: Iterator[Scalar] | Sequence[Scalar]) -> Scalar:
    result: Scalar = ZERO
    for value in values:
        result += value
    return result


@cache
def symbol(name: str) -> Formula:
    return Formula.of(Atom(name, symbols=frozenset([name])))


X = symbol("x")


def symbols_in(*values: Scalar) -> frozenset[str]:
    found = _NO_SYMBOLS
    for value in values:
        if isinstance(value, Formula):
            for atom in value.atoms:
                found |= atom.symbols
    return found


def substitute(value: Scalar, values: Mapping[str, Scalar]) -> Scalar:
    """Put values in place of symbols, all at once."""
    if not isinstance(value, Formula):
        return value
    images = [_image(atom, values) for atom in value.atoms]
    return evaluated(value.numerator, images) / evaluated(value.denominator, images)


def _image(atom: Atom, values: Mapping[str, Scalar]) -> Scalar:
    if atom.symbols.isdisjoint(values):
        return Formula.of(atom)
    if atom.rebuild is None:
        return values[atom.text]
    return atom.rebuild(*(substitute(argument, values) for argument in atom.arguments))


def evaluated(polynomial: fmpq_mpoly, images: list[Scalar]) -> Scalar:
    numbers = {index: image for index, image in enumerate(images) if isinstance(image, fmpq)}
    if len(numbers) == len(images):
        return polynomial(*numbers.values())
    fixed: Any = numbers
    result: Scalar = ZERO
    for powers, coefficient in polynomial.subs(fixed).terms():
        term: Scalar = coefficient
        for image, power in zip(images, powers, strict=True):
            if power:
                term *= image ** int(power)
        result += term
    return result


def factors_of(value: Scalar) -> tuple[fmpq, list[tuple[Formula, int]]]:
    """A rational and irreducible factors; those of the denominator have negative powers."""
    if isinstance(value, fmpq):
        return value, []
    content, found = ONE, []
    for polynomial, side in (value.numerator, 1), (value.denominator, -1):
        constant, factors = polynomial.factor()
        content *= constant**side
        for factor, power in factors:
            piece = value.part(factor)
            assert isinstance(piece, Formula)
            found.append((piece, side * int(power)))
    return content, found
