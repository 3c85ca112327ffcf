"""Polynomials in x over the exact field."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import zip_longest

from flint import fmpq, fmpq_poly

from hwgen.exact.formula import ONE, ZERO, Formula, Scalar, X, coefficients_of


class Polynomial:
    __slots__ = ("coefficients",)

    def __init__(self, coefficients: Iterable[Scalar] = ()) -> None:
        values = list(coefficients)
        while values and not values[-1]:
            values.pop()
        self.coefficients = values

    @staticmethod
    def of(value: Scalar, variable: Formula = X) -> Polynomial | None:
        """`value` by powers of the variable, or None if it is no polynomial in it."""
        if isinstance(value, fmpq):
            return Polynomial([value])
        wanted = variable.atoms[0]
        holders = [index for index, atom in enumerate(value.atoms) if wanted.text in atom.symbols]
        if not holders:
            return Polynomial([value])
        if len(holders) > 1 or value.atoms[holders[0]] != wanted or value.denominator.degrees()[holders[0]]:
            return None
        scale = ONE / value.part(value.denominator)
        return Polynomial(c * scale for c in coefficients_of(value.atoms, value.numerator, holders[0]))

    @staticmethod
    def through(start: Scalar, first: Scalar, end: Scalar, last: Scalar) -> Polynomial:
        """The straight line through two points."""
        gradient = (last - first) / (end - start)
        return Polynomial([first - gradient * start, gradient])

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    @property
    def expression(self) -> Scalar:
        return self(X)

    def __getitem__(self, power: int) -> Scalar:
        return self.coefficients[power] if power < len(self.coefficients) else ZERO

    def __bool__(self) -> bool:
        return bool(self.coefficients)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self.coefficients == other.coefficients

    def __hash__(self) -> int:
        return hash(tuple(self.coefficients))

    def __repr__(self) -> str:
        return f"Polynomial({self.coefficients})"

    def __call__(self, x: Scalar) -> Scalar:
        if isinstance(x, Formula) and (shortcut := self._at_one_atom(x)) is not None:
            return shortcut
        result: Scalar = ZERO
        for coefficient in reversed(self.coefficients):
            result = result * x + coefficient
        return result

    def _at_one_atom(self, x: Formula) -> Scalar | None:
        """The value at a root of a rational polynomial, in one step instead of one a coefficient."""
        own, rule = self.rational(), Polynomial([*x.atoms[0].reduction, -ONE]).rational()
        if own is None or rule is None or len(x.atoms) > 1 or not x.denominator.is_one():
            return None
        inner = fmpq_poly([])
        for (power,), coefficient in x.numerator.terms():
            inner[int(power)] = coefficient
        result = own(inner) % rule if rule.degree() else own(inner)
        return Formula.of(x.atoms[0], result.coeffs()) if result.degree() > 0 else result[0]

    def rational(self) -> fmpq_poly | None:
        numbers = [c for c in self.coefficients if isinstance(c, fmpq)]
        return fmpq_poly(numbers) if len(numbers) == len(self.coefficients) else None

    def __add__(self, other: Polynomial) -> Polynomial:
        return Polynomial(
            [a + b for a, b in zip_longest(self.coefficients, other.coefficients, fillvalue=ZERO)]
        )

    def __sub__(self, other: Polynomial) -> Polynomial:
        return Polynomial(
            [a - b for a, b in zip_longest(self.coefficients, other.coefficients, fillvalue=ZERO)]
        )

    def __neg__(self) -> Polynomial:
        return Polynomial([-c for c in self.coefficients])

    def __mul__(self, other: Polynomial | Scalar | int) -> Polynomial:
        if not isinstance(other, Polynomial):
            return Polynomial([c * other for c in self.coefficients])
        product: list[Scalar] = [ZERO] * (len(self.coefficients) + len(other.coefficients))
        for i, a in enumerate(self.coefficients):
            for j, b in enumerate(other.coefficients):
                product[i + j] += a * b
        return Polynomial(product)

    def __divmod__(self, divisor: Polynomial) -> tuple[Polynomial, Polynomial]:
        rest, quotient = list(self.coefficients), list[Scalar]()
        while len(rest) > divisor.degree:
            quotient.append(rest.pop() / divisor.coefficients[-1])
            for place, c in enumerate(divisor.coefficients[:-1], len(rest) - divisor.degree):
                rest[place] -= quotient[-1] * c
        return Polynomial(reversed(quotient)), Polynomial(rest)

    def map(self, change: Callable[[Scalar], Scalar]) -> Polynomial:
        return Polynomial(map(change, self.coefficients))

    def derivative(self) -> Polynomial:
        return Polynomial([c * n for n, c in enumerate(self.coefficients) if n])

    def integral(self, start: Scalar = ZERO) -> Polynomial:
        """The antiderivative that is zero at `start`."""
        result = Polynomial([ZERO, *[c / n for n, c in enumerate(self.coefficients, 1)]])
        if start and result:
            result.coefficients[0] = -result(start)
        return result

    def composed(self, offset: Scalar, stretch: Scalar = ONE) -> Polynomial:
        """The polynomial x -> self(offset + stretch x)."""
        result, inner = Polynomial(), Polynomial([offset, stretch])
        for coefficient in reversed(self.coefficients):
            result = result * inner + Polynomial([coefficient])
        return result


NOTHING, UNIT, IDENTITY = Polynomial(), Polynomial([ONE]), Polynomial([ZERO, ONE])
