"""The area under a load or a diagram, written as a person would work it out."""

from typing import NamedTuple

from hwgen.equations.pen import Pen
from hwgen.equations.tree import Between, Expr, Integral, Product, add, fraction, grouped
from hwgen.exact.formula import Scalar
from hwgen.exact.polynomial import Polynomial
from hwgen.methods.loading import with_size


class Area(NamedTuple):
    """With its sign."""

    value: Scalar
    written: Expr
    integrated: tuple[Expr, ...] = ()
    """For a curved one, the antiderivative with its limits."""

    @property
    def sides(self) -> tuple[Expr, ...]:
        return self.written, *self.integrated


def area_under(pen: Pen, curve: Polynomial, start: Scalar, end: Scalar, length: Expr | None = None) -> Area:
    """A rectangle, a triangle, a trapezium or an integral. `length` is how to write the distance between the ends."""
    value = curve.integral(start)(end)
    if curve.degree > 1:
        return integral_of(pen, curve, start, end)
    length, (first, last) = length or pen.decimal(end - start), (pen.decimal(curve(x)) for x in (start, end))
    if curve.degree < 1:
        return Area(value, with_size(first, length))
    height = grouped(add(first, last)) if first and last else first or last
    return Area(value, Product((fraction(1, 2), height, length)))


def integral_of(pen: Pen, curve: Polynomial, start: Scalar, end: Scalar) -> Area:
    value, limits = curve.integral(start)(end), (pen.value(start), pen.value(end))
    integrated = Between(pen.curve(curve.integral()), "x", *limits)
    return Area(value, Integral(pen.curve(curve), "x", *limits, value), (integrated,))
