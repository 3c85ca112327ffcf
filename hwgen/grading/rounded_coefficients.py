"""Whether an equation misses a curve only because the numbers in it are rounded.

Multiplied out far from the origin, an equation is a small difference of large terms, so that coefficients which are
right to three figures can put it well outside the tolerance. It is right if each number can be moved, by no more than
its last digit allows, so that the equation meets the curve.
"""

from collections.abc import Callable, Iterator, Sequence

from flint import fmpq

from hwgen.exact.formula import ONE, ZERO
from hwgen.exact.linear import solve_homogeneous
from hwgen.exact.numeric import approximate, to_figures
from hwgen.grading.numeric_answers import last_digit
from hwgen.notation.syntax import Node

_MOST_NUMBERS = 24
_DAMPING = fmpq(1, 10**4)
"""Keeps the system solvable where two numbers have one effect."""
_CLOSE = fmpq(1, 4)
"""Of the tolerance. Rounding has to explain the miss, and not merely widen what is accepted."""


def is_only_rounded(
    tree: Node, values_of: Callable[[Node], list[fmpq]], wanted: Sequence[fmpq], band: fmpq, share: fmpq, reach: fmpq
) -> bool:
    """No number may move by more than `share` of itself, nor all of them together move the curve beyond `reach`."""
    own = values_of(tree)
    misses = [(want - value) / band for want, value in zip(wanted, own, strict=True)]
    if max(map(abs, misses)) * band > reach:
        return False
    nudged = list(_nudged(tree, share))
    if not 0 < len(nudged) <= _MOST_NUMBERS:
        return False
    effects = [[_short((a - b) / band) for a, b in zip(values_of(each), own, strict=True)] for each in nudged]
    # Huge terms that cancel each other could otherwise be rounded into anything.
    if max(sum(map(abs, column), ZERO) for column in zip(*effects, strict=True)) * band > 2 * reach:
        return False
    return max(map(abs, _left_over(effects, list(map(_short, misses))))) <= _CLOSE


def _short(value: fmpq) -> fmpq:
    return to_figures(value, 12) if value else value


def _nudged(node: Node, share: fmpq) -> Iterator[Node]:
    """The tree with one number at a time raised by as much as it may have been rounded. Exponents are exact."""
    if node.kind == "number" and node.value:
        yield node._replace(value=node.value + min(last_digit(node.value), abs(node.value) * share))
    for index, child in enumerate(node.children[:1] if node.kind == "^" else node.children):
        if node.kind not in ("bracket", "call"):
            for changed in _nudged(child, share):
                yield node._replace(children=(*node.children[:index], changed, *node.children[index + 1 :]))


def _left_over(effects: Sequence[Sequence[fmpq]], misses: list[fmpq]) -> list[fmpq]:
    """Least squares with each effect taken between -1 and 1 times. One that would go beyond is held at its limit."""
    free = list(effects)
    while free:
        rows = [
            [*(_dot(row, column) + (_DAMPING if i == j else 0) for j, column in enumerate(free)), -_dot(row, misses)]
            for i, row in enumerate(free)
        ]
        amounts = [approximate(each) for each in solve_homogeneous(rows, len(free)) or [ZERO] * len(free)]
        worst = max(range(len(free)), key=lambda index: abs(amounts[index]))
        if abs(amounts[worst]) <= 1:
            return [miss - _dot(amounts, column) for miss, *column in zip(misses, *free, strict=True)]
        limit = ONE if amounts[worst] > 0 else -ONE
        misses = [miss - limit * effect for miss, effect in zip(misses, free.pop(worst), strict=True)]
    return misses


def _dot(first: Sequence[fmpq], second: Sequence[fmpq]) -> fmpq:
    return sum((a * b for a, b in zip(first, second, strict=True)), ZERO)
