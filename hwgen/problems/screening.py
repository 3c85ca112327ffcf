"""Whether a set of numbers makes a fair problem."""

from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

from flint import fmpq

from hwgen.errors import InputError, located
from hwgen.exact.formula import symbols_in
from hwgen.exact.numeric import approximate
from hwgen.notation.evaluate import Scope
from hwgen.notation.syntax import Node, parse_authored
from hwgen.notation.units import LENGTH, PURE
from hwgen.problems.close_calls import is_close_call
from hwgen.problems.keys import Key, keys_of
from hwgen.problems.section_quantities import BOUNDS, marked_name, outermost_quantities
from hwgen.problems.variant import Variant

DEFLECTION_LIMIT = fmpq(1, 50)
FIXED_NUMBERS_DEFLECTION_LIMIT = fmpq(1, 10)
"""Where a template has one variant there is nothing to redraw, so only the absurd is refused."""
_SAME, _ALIKE = fmpq(1, 10**9), fmpq(1, 100)


class Accepted(NamedTuple):
    """A variant that can be set."""

    variant: Variant
    keys: list[Key]


class Rejected(NamedTuple):
    """Why a variant cannot be set."""

    reasons: list[str]
    was_solved: bool = False
    is_fault: bool = False
    """Whether the template could not be worked with these numbers, as against a rule turning them down."""


class Coincidence(NamedTuple):
    """An answer of zero, or two parts with one number, either of which lets a guess earn marks."""

    parts: tuple[str, ...]
    """Their letters."""
    is_exact: bool = True
    is_close_call: bool = False
    """Whether it is instead a choice that a little rounding would turn."""
    places: tuple[int, ...] = ()
    """Or two of the beam's positions that fall together, so that a diagram has fewer boxes than for others."""

    def __str__(self) -> str:
        if self.places:
            return f"two stations of the diagram in part ({self.parts[0]}) fall together by accident"
        if self.is_close_call:
            return f"part ({self.parts[0]}) is too close to call"
        if len(self.parts) == 1:
            return f"part ({self.parts[0]}) is zero by accident"
        return f"parts ({self.parts[0]}) and ({self.parts[1]}) have the same number by accident"


def coincidences(drawn: Accepted) -> list[Coincidence]:
    pairs = [
        (part, key) for part, key in zip(drawn.variant.template.parts, drawn.keys, strict=True) if not part.is_count
    ]
    found = [Coincidence((part.letter,)) for part, key in pairs if not key.value]
    shown = drawn.variant.as_shown
    for letter in [part.letter for part, _ in pairs if part.is_diagram][:1]:
        positions = combinations(enumerate(shown.beam.positions()), 2)
        found += [Coincidence((letter,), places=(i, j)) for (i, one), (j, other) in positions if one == other]
    found += [
        Coincidence((part.letter,), True, True)
        for part, _ in pairs
        if part.is_exact and is_close_call(shown, part.find)
    ]
    numbers = [(part, key) for part, key in pairs if key.value and part.is_number and not part.is_exact]
    sizes = [(part.letter, abs(approximate(key.value))) for part, key in numbers]
    # The answer under all limits is that under one of them.
    under_all = {part.letter for part, _ in numbers if marked_name(part.find) in BOUNDS and not part.find.children}
    under_one = {part.letter for part, _ in numbers if marked_name(part.find) in BOUNDS}
    for (first, one), (second, other) in combinations(sizes, 2):
        if {first, second} <= under_one and {first, second} & under_all:
            continue
        if abs(one - other) <= max(one, other) * _ALIKE:
            found.append(Coincidence((first, second), is_exact=False))
        if abs(one - other) <= one * _SAME:
            found.append(Coincidence((first, second)))
    return found


def screen(variant: Variant, is_usual: Callable[[Coincidence], bool]) -> Accepted | Rejected:
    """`is_usual` says whether a coincidence belongs to the template, and so is no accident of these numbers."""
    template = variant.template
    try:
        early = {text: node for text, node in template.requirements.items() if not any(outermost_quantities(node))}
        if failed := _failing(early, Scope(variant.names)):
            return Rejected(failed)
    except InputError as error:
        return Rejected([str(error)], is_fault=True)
    try:
        late = {text: node for text, node in template.requirements.items() if text not in early}
        if template.spec.design:
            keys_of(variant)  # A design with no answer has no deflection to judge.
        if failed := (late and _failing(late, variant.numeric.finder().scope)) or _too_flexible(variant):
            return Rejected(failed, True)
        drawn = Accepted(variant, keys_of(variant))
    except InputError as error:
        return Rejected([str(error)], True, is_fault=True)
    accidents = list(dict.fromkeys(str(each) for each in coincidences(drawn) if not is_usual(each)))
    return Rejected(accidents, True) if accidents else drawn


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
    posed, text = variant.numeric.at_its_answer(), variant.template.spec.deflection_limit
    solution = posed.solution
    if solution.layout.lacks_rigidity or not posed.beam.supports:
        return []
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
