"""A typed number set against its key."""

import re
from dataclasses import dataclass

from flint import fmpq

from hwgen.answers.directions import Direction
from hwgen.answers.typed_number import TypedNumber
from hwgen.answers.typed_text import UnreadableError
from hwgen.beam.model import Convention, deflection_sign
from hwgen.beam.quantities import BALANCING, OF_A_PLACE, quantity_of
from hwgen.course.record import PartRecord, ProblemRecord, key_number, key_unit
from hwgen.exact.formula import ZERO
from hwgen.exact.numeric import approximate, to_decimal
from hwgen.notation.numbers import number_plain
from hwgen.notation.units import ANGLE, PURE, Unit
from hwgen.problems.section_quantities import BOUNDS, ROUNDINGS, marked_name, marked_names
from hwgen.problems.template import Part
from hwgen.problems.tolerance import Tolerance

_TWO_SIZES = re.compile(r"[\d.,]+ ?(?:[a-z]+|\")? ?(?:[x×]|by) ?[\d.,]+ ?(?:[a-df-z]+\.?|\")?", re.IGNORECASE)
_T_OR_C = re.compile(r"(?:,? ?[(\[]|,? )([TCtc])[)\]]?\s*$")
_ECHO_DIGITS = 10


@dataclass(frozen=True)
class Target:
    """The numbers that a part accepts, in its own unit."""

    key: fmpq
    unit: Unit
    tolerance: Tolerance
    magnitude: bool
    is_count: bool
    """Whether it must be exact, as a choice and a rounded size must be too."""
    ties: tuple[tuple[fmpq, fmpq], ...]
    scale: fmpq

    @staticmethod
    def of(part: Part, issued: PartRecord, tolerance: Tolerance) -> "Target":
        ties = tuple((fmpq(start), fmpq(end)) for start, end in issued.get("ties", ()))
        scale = fmpq(issued["scale"]) if "scale" in issued else ZERO
        return Target(key_number(issued), key_unit(issued), tolerance, part.magnitude, part.is_exact, ties, scale)

    def band(self, centre: fmpq) -> fmpq:
        """A zero among tied values is measured against the largest of them."""
        size = centre or self.scale or max((abs(end) for tie in self.ties for end in tie), default=abs(self.key))
        return ZERO if self.is_count else self.tolerance.band(size, self.unit)

    def ranges(self, widen: int = 1) -> list[tuple[fmpq, fmpq]]:
        """Inclusive, the key's own first. The mirror images that a magnitude allows are not listed."""
        return [
            (low - widen * self.band(low), high + widen * self.band(high))
            for low, high in ((self.key, self.key), *self.ties)
        ]

    def distance(self, value: fmpq) -> fmpq:
        """From the key."""
        return abs((abs(value) if self.magnitude else value) - self.key)

    def gap(self, one: fmpq, other: fmpq) -> fmpq:
        """Between two values, without their signs where a magnitude is asked for."""
        return abs(abs(one) - abs(other)) if self.magnitude else abs(one - other)

    def accepts(self, value: fmpq, widen: int = 1) -> bool:
        value = abs(value) if self.magnitude else value
        if not self.ties:
            return abs(value - self.key) <= widen * self.band(self.key)
        return any(low <= value <= high for low, high in self.ranges(widen))


@dataclass(frozen=True)
class NumericAnswer:
    value: fmpq | None
    """In the part's unit and the convention in force; None if its unit measures something else."""
    typed: TypedNumber
    echo: str


def last_digit(value: fmpq) -> fmpq:
    """Half a unit in the last place that was typed, taking it that at least three figures were."""
    rounded = to_decimal(value, 6).normalize()
    return fmpq(10) ** min(int(rounded.as_tuple().exponent), rounded.adjusted() - 2) / 2


def as_meant_for(part: Part, text: str) -> str:
    """Undoes, or refuses, what has a special meaning in an answer about a section."""
    name = marked_name(part.find)
    if name in (*BOUNDS, *ROUNDINGS) and _TWO_SIZES.fullmatch(text.strip()):
        raise UnreadableError("it gives two sizes, and only one was asked for")
    if name in ("bending_stress", "max_tension", "max_compression", "max_bending_stress"):
        return _T_OR_C.sub(lambda found: " tension" if found[1] in "Tt" else " compression", text)
    return text


def interpret(
    typed: TypedNumber, part: Part, target: Target, issued: ProblemRecord, convention: Convention
) -> NumericAnswer:
    number = typed.value
    if typed.gives_place and any(quantity.form in OF_A_PLACE for quantity in part.quantities):
        raise UnreadableError("it gives a value and a place, and only a place was asked for")
    # The figure shows which way a balancing load acts, and its intensity is a size.
    if typed.direction and not part.magnitude and part.find.value != BALANCING:
        number = directed(number, typed.direction, part, issued, convention)
    asked, given = target.unit, typed.unit or target.unit
    echo = f"{number_plain(number, _ECHO_DIGITS)} {given.plain}".strip()
    if not asked.powers and not part.is_count and not any(quantity.kind == "slope" for quantity in part.quantities):
        # The problem is in plain numbers, so a unit adds nothing.
        return NumericAnswer(number, typed, echo)
    if given.dimension != asked.dimension and {given.dimension, asked.dimension} != {PURE, ANGLE}:
        return NumericAnswer(None, typed, echo)
    if given.factor != asked.factor:
        number = approximate(number * given.factor / asked.factor)
        echo += f", which is {number_plain(number, 6)} {asked.plain}".rstrip()
    return NumericAnswer(number, typed, echo)


def directed(number: fmpq, direction: Direction, part: Part, issued: ProblemRecord, convention: Convention) -> fmpq:
    positive = _positive_senses(part, issued, convention).get(direction.axis)
    if positive is None:
        raise UnreadableError(f"`{direction.word}` does not fix the sign of this quantity")
    # A minus beside `down` says the same thing twice. Beside `up` it is taken at its word, unless up is negative here.
    if number < 0 and direction.sign > 0 and positive > 0:
        return number
    return abs(number) * direction.sign * positive


def _positive_senses(part: Part, issued: ProblemRecord, convention: Convention) -> dict[str, int]:
    """For each kind of direction word that suits the part: 1 if up, counter-clockwise or sagging is positive."""
    if marked_name(part.find) in ("bending_stress", "max_tension", "max_compression"):
        return {"stress": 1}
    if marked_name(part.find) in ("max_sagging", "max_hogging"):
        return {"bending": 1}
    if not part.quantities or marked_names(part.find):
        return {}
    form, _, _, kind = quantity_of(part.find) or part.quantities[0]
    if form == "reaction" and kind == "shear":
        return {"vertical": 1}
    if form == "reaction":
        name, beam = part.find.children[0].value if part.find.children else None, issued["beam"]
        at = next((support["at"] for support in beam["supports"] if support["name"] == name), None)
        return {"turning": 1} | ({"bending": -1} if at == "0" else {"bending": 1} if at == beam["length"] else {})
    if form == "tangential_deviation":
        return {"vertical": 1}
    if form == "resultant":
        return {"vertical": -1}
    if form not in ("value", "max", "radius", "diagram") or kind == "shear":
        return {}
    return (
        {"bending": 1}
        if kind == "moment"
        else {"turning" if kind == "slope" else "vertical": deflection_sign(convention)}
    )
