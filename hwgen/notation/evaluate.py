"""Exact values of expression trees, with their dimensions checked."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from hwgen.errors import InputError, suggestion
from hwgen.exact import functions
from hwgen.exact.formula import ONE, ZERO, Formula, Scalar, symbol
from hwgen.exact.linear import vanishes
from hwgen.exact.numeric import to_figures
from hwgen.exact.ordering import NUMBERS, Ordering
from hwgen.notation.syntax import Node
from hwgen.notation.units import ANGLE, BASE, PURE, Dimension, UnitSystem

FUNCTION_NAMES = frozenset([*functions.FUNCTIONS, "sqrt", "abs", "min", "max", "Abs", "SingularityFunction"])
RESERVED = FUNCTION_NAMES | {"x", "pi"}
_ROUNDED_DIGITS = 40
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


class Measure(NamedTuple):
    value: Scalar
    dimension: Dimension | None = PURE
    """None where a symbol leaves it open."""


@dataclass(frozen=True)
class Scope:
    """What names mean. One that is not here is a positive symbol."""

    names: Mapping[str, Measure] = field(default_factory=dict)
    ordering: Ordering = NUMBERS
    special: Callable[[Node], Measure | None] | None = None
    """Has the first say on every name and call."""

    rounding: bool = False
    """Round irrationals at once, so that no typed expression can swell."""
    held_in: UnitSystem = BASE
    """The units of the names' values, and so of the result."""

    def evaluate(self, node: Node) -> Measure:
        try:
            return self._evaluate(node)
        except ZeroDivisionError:
            raise InputError("it divides by zero") from None

    def holds(self, node: Node) -> bool:
        if node.kind in ("and", "or"):
            return (all if node.kind == "and" else any)(self.holds(child) for child in node.children)
        if node.kind not in _COMPARISONS:
            raise InputError('it is not a comparison; write one such as "a < L"')
        left, right = map(self.evaluate, node.children)
        _common_dimension(left, right)
        return bool(_COMPARISONS[node.kind](self._sign(left.value - right.value), 0))

    def _sign(self, value: Scalar) -> int:
        sign = self.ordering.sign(value)
        if sign is None:
            raise InputError("it compares symbols that have no values; is each name a parameter?")
        return sign

    def _evaluate(self, node: Node) -> Measure:
        result = self._exactly(node)
        if self.rounding and isinstance(result.value, Formula):
            return Measure(to_figures(result.value, _ROUNDED_DIGITS), result.dimension)
        return result

    def _exactly(self, node: Node) -> Measure:
        kind = node.kind
        if kind == "number":
            return Measure(node.value)
        if kind == "known":
            return Measure(node.value, None)
        if kind in ("name", "call"):
            if self.special and (found := self.special(node)) is not None:
                return found
            return self._name(node.value) if kind == "name" else self._call(node)
        if kind == "^" and node.children[0].kind == "bracket":
            inside, exponent = self._evaluate(node.children[0].children[0]), self._evaluate(node.children[1])
            return Measure(functions.bracket(inside.value, ZERO, exponent.value), None)
        first, *others = [self._evaluate(child) for child in node.children]
        match kind:
            case "unit":
                unit = node.value
                return Measure(first.value * unit.factor / self.held_in.factor(unit.dimension), unit.dimension)
            case "group":
                return first
            case "neg":
                return Measure(-first.value, first.dimension)
            case "bracket":
                return Measure(functions.bracket(first.value, ZERO, ONE), first.dimension)
            case "+" | "-":
                second = others[0].value if kind == "+" else -others[0].value
                return Measure(first.value + second, _common_dimension(first, others[0]))
            case "*" | "/":
                for other in others:
                    first = _product(first, other, 1 if kind == "*" else -1)
                return first
            case "^":
                return _power(first, others[0])
        raise InputError("a comparison cannot stand where a value is wanted")

    def _name(self, name: str) -> Measure:
        if (known := self.names.get(name)) is not None:
            return known
        if name == "pi":
            return Measure(functions.PI)
        if name == "x":
            raise InputError("`x` may stand only in a distributed load, an EI or a trial function")
        if name in RESERVED or name.startswith("_"):
            raise InputError(f"`{name}` is reserved; choose another name")
        return Measure(symbol(name), None)

    def _call(self, node: Node) -> Measure:
        name = node.value
        if name not in FUNCTION_NAMES:
            raise InputError(f"`{name}` is not a function; {suggestion(name, sorted(FUNCTION_NAMES))}")
        first, *others = [self._evaluate(child) for child in node.children]
        if name in ("min", "max"):
            for other in others:
                dimension = _common_dimension(first, other)
                larger = self._sign(other.value - first.value) > 0
                first = Measure((other if larger == (name == "max") else first).value, dimension)
            return first
        if len(others) != (2 if name == "SingularityFunction" else 0):
            raise InputError(f"`{name}` has the wrong number of arguments")
        if others:
            return Measure(functions.bracket(first.value, others[0].value, others[1].value), None)
        if name == "sqrt":
            return _power(first, Measure(fmpq(1, 2)))
        if name in ("abs", "Abs"):
            return Measure(self.magnitude(first.value), first.dimension)
        if first.dimension and not first.dimension.matches(PURE):
            raise InputError(f"dimensions clash: `{name}` needs a plain number, not {first.dimension.describe()}")
        return Measure(functions.FUNCTIONS[name](first.value), ANGLE if name in ("asin", "atan") else PURE)

    def magnitude(self, value: Scalar) -> Scalar:
        sign = self.ordering.sign(value)
        return functions.absolute(value) if sign is None else value * sign


def _common_dimension(left: Measure, right: Measure) -> Dimension | None:
    if left.dimension is None or (left.dimension == PURE and not left.value):
        return right.dimension
    if right.dimension is None or left.dimension.matches(right.dimension) or right == (ZERO, PURE):
        return left.dimension
    raise InputError(
        f"dimensions clash: {left.dimension.describe()} meets {right.dimension.describe()}; give each number its unit"
    )


def _product(left: Measure, right: Measure, power: int) -> Measure:
    if power < 0 and vanishes(right.value):
        raise ZeroDivisionError
    value = left.value * right.value if power > 0 else left.value / right.value
    if functions.size_in_bits(value) > functions.LARGEST_BITS:
        raise InputError("a product is too large to work with")
    if left.dimension is None or right.dimension is None:
        return Measure(value, None)
    return Measure(value, left.dimension.times(right.dimension, power))


def _power(base: Measure, exponent: Measure) -> Measure:
    if exponent.dimension not in (PURE, None):
        raise InputError("dimensions clash: an exponent cannot have a unit")
    value = functions.power(base.value, exponent.value)
    assert isinstance(exponent.value, fmpq)
    ratio = Fraction(int(exponent.value.p), int(exponent.value.q))
    return Measure(
        value, base.dimension and PURE.times(base.dimension, int(ratio) if ratio.denominator == 1 else ratio)
    )
