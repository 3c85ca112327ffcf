"""Polynomials in x over the exact field."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import zip_longest
from typing import Any

from flint import fmpq, fmpq_poly

from hwgen.exact.formula import ONE, ZERO, Formula, Scalar, X, coefficients_of


class Polynomial:
    """Held by FLINT while every coefficient is rational, and as a list otherwise."""

    __slots__ = ("_general", "rational")
    rational: fmpq_poly | None
    _general: list[Scalar]

    def __init__(self, coefficients: Iterable[Scalar] = ()) -> None:
        values: list[Any] = list(coefficients)
        if Formula not in map(type, values):
            self.rational = fmpq_poly(values)
            return
        while not values[-1]:
            values.pop()
        self.rational, self._general = None, values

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
        if len(value.atoms) == 1:
            return _held(_in_one_atom(value))
        scale = ONE / value.part(value.denominator)
        return Polynomial(c * scale for c in coefficients_of(value.atoms, value.numerator, holders[0]))

    @staticmethod
    def through(start: Scalar, first: Scalar, end: Scalar, last: Scalar) -> Polynomial:
        """The straight line through two points."""
        gradient = (last - first) / (end - start)
        return Polynomial([first - gradient * start, gradient])

    @property
    def coefficients(self) -> list[Scalar]:
        """Lowest power first."""
        return self._general if self.rational is None else [*self.rational.coeffs()]

    @property
    def degree(self) -> int:
        return len(self._general) - 1 if self.rational is None else self.rational.degree()

    @property
    def expression(self) -> Scalar:
        return self(X)

    def __getitem__(self, power: int) -> Scalar:
        if self.rational is not None:
            return self.rational[power]
        return self._general[power] if power < len(self._general) else ZERO

    def __bool__(self) -> bool:
        return self.rational is None or bool(self.rational)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Polynomial):
            return False
        if self.rational is None or other.rational is None:
            return self.coefficients == other.coefficients
        return self.rational == other.rational

    def __hash__(self) -> int:
        return hash(tuple(self.coefficients))

    def __repr__(self) -> str:
        return f"Polynomial({self.coefficients})"

    def __reduce__(self) -> tuple[object, ...]:
        return Polynomial, (self.coefficients,)

    def __call__(self, x: Scalar) -> Scalar:
        if self.rational is not None:
            if not isinstance(x, Formula):
                return self.rational(x)
            if len(x.atoms) == 1 and x.denominator.is_one():
                rule = Polynomial([*x.atoms[0].reduction, -ONE]).rational
                if rule is not None:
                    value = self.rational(_in_one_atom(x))
                    value = value % rule if rule.degree() else value
                    return Formula.of(x.atoms[0], value.coeffs()) if value.degree() > 0 else value[0]
        result: Scalar = ZERO
        for coefficient in reversed(self.coefficients):
            result = result * x + coefficient
        return result

    def __add__(self, other: Polynomial) -> Polynomial:
        if self.rational is not None and other.rational is not None:
            return _held(self.rational + other.rational)
        return Polynomial(a + b for a, b in zip_longest(self.coefficients, other.coefficients, fillvalue=ZERO))

    def __sub__(self, other: Polynomial) -> Polynomial:
        return self + -other

    def __neg__(self) -> Polynomial:
        return Polynomial(-c for c in self._general) if self.rational is None else _held(-self.rational)

    def __mul__(self, other: Polynomial | Scalar | int) -> Polynomial:
        if not isinstance(other, Polynomial):
            if self.rational is not None and not isinstance(other, Formula):
                return _held(self.rational * other)
            return Polynomial(c * other for c in self.coefficients)
        if self.rational is not None and other.rational is not None:
            return _held(self.rational * other.rational)
        product: list[Scalar] = [ZERO] * (self.degree + other.degree + 2)
        for i, a in enumerate(self.coefficients):
            for j, b in enumerate(other.coefficients):
                product[i + j] += a * b
        return Polynomial(product)

    def __divmod__(self, divisor: Polynomial) -> tuple[Polynomial, Polynomial]:
        rest, quotient = list(self.coefficients), list[Scalar]()
        *lower, leading = divisor.coefficients
        while len(rest) > len(lower):
            quotient.append(rest.pop() / leading)
            for place, c in enumerate(lower, len(rest) - len(lower)):
                rest[place] -= quotient[-1] * c
        return Polynomial(reversed(quotient)), Polynomial(rest)

    def derivative(self) -> Polynomial:
        if self.rational is not None:
            return _held(self.rational.derivative())
        return Polynomial(c * n for n, c in enumerate(self._general) if n)

    def integral(self, start: Scalar = ZERO, initial: Scalar = ZERO) -> Polynomial:
        """The antiderivative that is `initial` at `start`."""
        if self.rational is not None and not isinstance(start, Formula) and not isinstance(initial, Formula):
            whole = self.rational.integral()
            whole[0] = initial - whole(start) if start else initial
            return _held(whole)
        result = Polynomial([ZERO, *(c / n for n, c in enumerate(self.coefficients, 1))])
        return result + Polynomial([initial - result(start)]) if start or initial else result

    def composed(self, offset: Scalar, stretch: Scalar = ONE) -> Polynomial:
        """The polynomial x -> self(offset + stretch x)."""
        result, inner = NOTHING, Polynomial([offset, stretch])
        if self.rational is not None and inner.rational is not None:
            return _held(self.rational(inner.rational))
        for coefficient in reversed(self.coefficients):
            result = result * inner + Polynomial([coefficient])
        return result


def _held(rational: fmpq_poly) -> Polynomial:
    polynomial = object.__new__(Polynomial)
    polynomial.rational = rational
    return polynomial


def _in_one_atom(value: Formula) -> fmpq_poly:
    result = fmpq_poly()
    for (power,), coefficient in value.numerator.terms():
        result[int(power)] = coefficient
    return result


NOTHING, UNIT, IDENTITY = Polynomial(), Polynomial([ONE]), Polynomial([ZERO, ONE])
