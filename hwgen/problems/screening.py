"""Whether a set of numbers makes a fair problem."""

from collections.abc import Callable
from typing import NamedTuple

from flint import fmpq

from hwgen.beam.quantities import quantities_in
from hwgen.errors import InputError, located
from hwgen.exact.formula import symbols_in
from hwgen.exact.numeric import approximate
from hwgen.notation.evaluate import Scope
from hwgen.notation.syntax import Node, parse_authored
from hwgen.notation.units import LENGTH, PURE
from hwgen.problems.keys import Key, keys_of
from hwgen.problems.variant import Variant

DEFLECTION_LIMIT = fmpq(1, 50)
FIXED_NUMBERS_DEFLECTION_LIMIT = fmpq(1, 10)
"""Where a template has one variant there is nothing to redraw, so only the absurd is refused."""


class Accepted(NamedTuple):
    variant: Variant
    keys: list[Key]


class Rejected(NamedTuple):
    reasons: list[str]
    was_solved: bool = False


def screen(variant: Variant, always_zero: Callable[[int], bool]) -> Accepted | Rejected:
    """`always_zero` says of a part, by index, whether its answer is zero whatever the numbers."""
    template = variant.template
    try:
        early = {text: node for text, node in template.requirements.items() if not quantities_in(node)}
        if failed := _failing(early, Scope(variant.names)):
            return Rejected(failed)
    except InputError as error:
        return Rejected([str(error)])
    try:
        late = {text: node for text, node in template.requirements.items() if text not in early}
        if failed := (late and _failing(late, variant.numeric.finder().scope)) or _too_flexible(variant):
            return Rejected(failed, True)
        keys = keys_of(variant)
    except InputError as error:
        return Rejected([str(error)], True)
    zeros = [
        f"part ({part.letter}) is zero by accident"
        for index, (part, key) in enumerate(zip(template.parts, keys, strict=True))
        if not key.value and not part.is_count and not always_zero(index)
    ]
    return Rejected(zeros, True) if zeros else Accepted(variant, keys)


def _failing(requirements: dict[str, Node], scope: Scope) -> list[str]:
    failed = []
    for text, node in requirements.items():
        try:
            if not scope.holds(node):
                failed.append(f"the requirement `{text}` is not met")
        except InputError as error:
            failed.append(f"the requirement `{text}` cannot be tested: {error}")
    return failed


def _too_flexible(variant: Variant) -> list[str]:
    posed, text = variant.numeric, variant.template.spec.deflection_limit
    solution = posed.solution
    if posed.is_symbolic and any(symbols_in(curve.expression) - {"x"} for curve in solution.curves("deflection")):
        return []
    length = approximate(posed.beam.length)
    share = DEFLECTION_LIMIT if variant.template.size > 1 else FIXED_NUMBERS_DEFLECTION_LIMIT
    limit = share * length
    if text is not None:
        with located("deflection_limit"):
            node = parse_authored(text)
            value, dimension = Scope(variant.names).evaluate(node)
            if dimension not in (LENGTH, PURE) or symbols_in(value):
                raise InputError('it must be a length such as "L/100", or a share of the length such as 0.01')
            is_share = dimension == PURE and (posed.system is not None or not node.names())
            limit = approximate(value) * (length if is_share else 1)
    if abs(solution.extreme("deflection").peaks[0].value) <= limit:
        return []
    return [
        "the deflection is too large for small-deflection theory (`deflection_limit` is"
        f" {text or f'{share} of the length'})"
    ]
