"""A typed choice of a steel shape or of a limit, as the number of its row or of that limit."""

import re
from collections.abc import Sequence

from flint import fmpq

from hwgen.answers.typed_number import TypedNumber, read_number
from hwgen.answers.typed_text import UnreadableError
from hwgen.beam.quantities import quantities_in
from hwgen.grading.numeric_answers import NumericAnswer
from hwgen.notation.units import NO_UNIT
from hwgen.problems.design import Limit
from hwgen.problems.section_quantities import marked_names
from hwgen.section.steel import Designation, is_steel_shape

_NUMBERED = re.compile(r"\W*(?:row|limit|no|number)?\W*(\d{1,2})(?:[.,]0*)?\W*(?:governs|controls)?\W*", re.IGNORECASE)
_POLITE_WORDS = re.compile(
    r"\b(?:use|select|choose|shape|section|beam|lightest|the|an?(?= \w*\D)|is|by|kg/m|lb/ft)\b", re.IGNORECASE
)
_SHARE_OF_THE_SPAN = re.compile(r"\b(?:L|span) ?/ ?\d{3,4}\b", re.IGNORECASE)
_WORDS_FOR_LIMITS = {
    "bending": "max_bending_stress bending_stress max_tension max_compression",
    "flexur": "max_bending_stress bending_stress max_tension max_compression",
    "sigma": "max_bending_stress bending_stress max_tension max_compression",
    "σ": "max_bending_stress bending_stress max_tension max_compression",
    "tau": "max_shear_stress shear_stress",
    "τ": "max_shear_stress shear_stress",
    "tens": "max_tension",
    "compress": "max_compression",
    "shear": "max_shear_stress shear_stress shear_flow",
    "stress": "max_bending_stress bending_stress max_tension max_compression max_shear_stress shear_stress",
    "strength": "max_bending_stress bending_stress max_tension max_compression max_shear_stress shear_stress",
    "deflect": "deflection",
    "stiffness": "deflection slope",
    "serviceab": "deflection slope",
    "slope": "slope",
}


def _answer(number: int, echo: str) -> NumericAnswer:
    typed: TypedNumber = read_number(str(number), "point", NO_UNIT)
    return NumericAnswer(fmpq(number), typed, echo)


def read_shape(text: str, names: Sequence[str]) -> NumericAnswer:
    """By its name in any spelling, with or without its letters; or by its row. Row 0 is a shape from elsewhere."""
    if (found := _NUMBERED.fullmatch(text)) and 1 <= int(found[1]) <= len(names):
        return _answer(int(found[1]), names[int(found[1]) - 1])
    typed = Designation.of(re.sub(r"\(.*?\)", " ", _POLITE_WORDS.sub(" ", text[:200])))
    rows = [row for row, name in enumerate(names, 1) if typed in (own := Designation.of(name), own._replace(family=""))]
    if len(rows) == 1:
        return _answer(rows[0], names[rows[0] - 1])
    if rows or not is_steel_shape(typed):
        raise UnreadableError(f"give one shape from the table by its name, such as {names[0]}, or by its row")
    return _answer(0, "a shape that is not in the table")


def read_limit(text: str, limits: Sequence[Limit]) -> NumericAnswer:
    """By its number; or by a word such as `deflection`, if only one limit is on that."""
    named, text = set(range(1, len(limits) + 1)), _SHARE_OF_THE_SPAN.sub(" deflection ", text)
    words = [subjects.split() for word, subjects in _WORDS_FOR_LIMITS.items() if word in text.lower()]
    for subjects in words:
        named &= {number for number, limit in enumerate(limits, 1) if _subjects(limit).intersection(subjects)}
    numbers = re.findall(r"\d+(?:[.,]\d+)?", text)
    if (found := _NUMBERED.fullmatch(text)) or (words and len(numbers) == 1 and numbers[0].isdigit()):
        named &= {int(found[1] if found else numbers[0][:9])}
    elif not words or numbers:
        named = set()
    if len(named) != 1:
        raise UnreadableError(f"give the number of one limit, from 1 to {len(limits)}")
    return _answer(min(named), f"limit {min(named)}")


def _subjects(limit: Limit) -> set[str]:
    sides = limit.lesser, limit.greater
    return set[str]().union(*map(marked_names, sides), (each.kind for side in sides for each in quantities_in(side)))
