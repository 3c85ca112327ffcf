"""A number with its unit, as a student types it."""

import re
from typing import NamedTuple

from flint import fmpq

from hwgen.answers.directions import Direction, without_direction
from hwgen.answers.typed_grammar import parse_typed
from hwgen.answers.typed_remarks import members_of, split_afterthought, without_comment, without_doubt, without_place
from hwgen.answers.typed_text import (
    DecimalMark,
    UnreadableError,
    normalised,
    refuse_spreadsheet_damage,
    with_functions_for_bars,
    with_plain_numbers,
)
from hwgen.answers.typed_units import typed_unit
from hwgen.errors import InputError
from hwgen.exact.numeric import approximate, from_decimal
from hwgen.notation.evaluate import Scope
from hwgen.notation.numbers import number_text
from hwgen.notation.syntax import Node, is_numeral
from hwgen.notation.units import FORCE, Unit


class TypedNumber(NamedTuple):
    """A number, with whatever the student said of it."""

    value: fmpq
    unit: Unit | None = None
    direction: Direction | None = None
    gives_place: bool = False
    """Whether it went on to say where, as in `3 mm at x = 2 m`."""


_PLAIN = re.compile(r"[-+]?\d{1,15}(?:\.\d{1,15})?")
_FILLER = re.compile(
    r"^(?:\d*\(?[a-z]\) |about |approx(?:imately|\.)? ?|ca?\. ?|(?:the )?ans(?:wer)?(?: is)? )"
    r"|,? \(?from (?:(?:the )?left(?: end)?|A)\)?$",
    re.IGNORECASE,
)
_FEET_AND_INCHES = re.compile(r"""(\d+) ?(?:'|ft|feet)[ -]*(\d+(?:\.\d+)?) ?(?:"|''|in|inch|inches)\.?""")
_UNIT_START = re.compile(r"""(?<=[\d).]) ?(?:\* ?)?[(\[]?(?=[^\W\d]|[°"'])|(?<=pi) """)
_AGREEMENT = fmpq(1, 100)


def read_number(typed: str, mark: DecimalMark = None, asked: Unit | None = None) -> TypedNumber:
    """Raises UnreadableError rather than guess. `asked` is the unit beside the box."""
    if mark != "comma" and _PLAIN.fullmatch(typed):
        return TypedNumber(from_decimal(typed))
    text = without_doubt(normalised(typed))
    refuse_spreadsheet_damage(text)
    if re.fullmatch(r"\([\d.,]+\)", text):
        raise UnreadableError(f"it could be {text[1:-1]}, or -{text[1:-1]} as a spreadsheet may show it")
    text, gives_place = without_place(without_comment(_without_the_word_in(text, asked)))
    number = _restated(text, mark, asked) or _single(text, mark, asked)
    return number._replace(gives_place=gives_place)


def _without_the_word_in(text: str, asked: Unit | None) -> str:
    """In `28 (in kN)` it is no inch. In a box for a moment, `28 in kip` stays as it is."""
    found = re.fullmatch(r"(.*\d),? ?[ (\[]in ([^()\[\]]+)[)\]]?\.?", text)
    if found and asked and (unit := typed_unit(found[2])) and unit.dimension == asked.dimension:
        return f"{found[1]} {found[2]}"
    return text


def _single(text: str, mark: DecimalMark, asked: Unit | None) -> TypedNumber:
    text, direction = without_direction(_FILLER.sub("", without_comment(members_of(text)[-1])))
    text = with_plain_numbers(text, mark).rstrip(".; ")
    if asked is not None and not asked.is_us and re.search(r"[\d.)] ?[kK]$", text):
        return TypedNumber(_thousands(_arithmetic(text[:-1]), asked), None, direction)
    if text.startswith("|") and text.endswith("|") and text.count("|") == 2:
        value, unit = _value_and_unit(text[1:-1].strip())
        return TypedNumber(abs(value), unit, direction)
    return TypedNumber(*_value_and_unit(text), direction)


def _thousands(number: fmpq, asked: Unit) -> fmpq:
    """Off a US sheet, k is no kip. It is a thousand of the unit, or the kilo that the unit already has."""
    if not asked.powers or asked.name.startswith("k") or (asked.dimension == FORCE and asked.name != "N"):
        one, thousand = (f"{number_text(each)} {asked.plain}".strip() for each in (number, 1000 * number))
        raise UnreadableError(f"with its k, it could be {one} or {thousand}")
    return 1000 * number


def _restated(text: str, mark: DecimalMark, asked: Unit | None) -> TypedNumber | None:
    """The first of two ways to say one thing, as in `10000 N (10 kN)`. None if the text is not that."""
    answer, afterthought = split_afterthought(text)
    if not re.search(r"\d", afterthought) or (answer[-1].isdigit() and answer + "(" in text and "/" not in answer):
        return None
    try:
        first, second = (_single(each, mark, asked) for each in (answer, afterthought))
    except UnreadableError:
        return None
    units = [each.unit or asked or first.unit or second.unit or Unit.of() for each in (first, second)]
    one, other = (approximate(each.value * unit.factor) for each, unit in zip((first, second), units, strict=True))
    if bool(first.direction) != bool(second.direction) or (first.unit and second.unit and other > 0):
        one, other = abs(one), abs(other)
    is_same_kind = units[0].dimension.matches(units[1].dimension)
    if (
        is_same_kind
        and abs(one - other) <= abs(one) * _AGREEMENT
        and len({first.direction, second.direction} - {None}) < 2
    ):
        return first._replace(direction=first.direction or second.direction)
    if first.unit and second.unit:
        raise UnreadableError(f"it gives both {answer} and {afterthought}, which differ")
    if "." in answer and "/" not in answer:
        raise UnreadableError(f"{afterthought} could be a factor of {answer}, or the working behind it")
    return None  # In 3/8 (80) the bracket is a factor.


def _value_and_unit(text: str) -> tuple[fmpq, Unit | None]:
    if text.lower() == "zero":
        return fmpq(), None
    text = re.sub(r"(?i)^(?:minus|negative|\(-\)) ?", "-", with_functions_for_bars(text))
    # Inches are often written 1-1/2.
    text = re.sub(r"""^(-?\d+)-(?=\d+/\d+ ?(?:"|in\b|inch))""", r"\1 ", text)
    if mixed := _FEET_AND_INCHES.fullmatch(text):
        return from_decimal(mixed[1]) + from_decimal(mixed[2]) / 12, Unit.of(("ft", 1))
    for start in _UNIT_START.finditer(text):
        rest = text[start.end() :]
        if unit := typed_unit(rest[:-1] if start[0].endswith(("(", "[")) else rest):
            return _arithmetic(text[: start.start()]), unit
    return _arithmetic(text), None


def _arithmetic(text: str) -> fmpq:
    text = re.sub(r"(?<=[\d)])(?<!^0) ?[xX] ?(?=[\d(.])", "*", text.replace("[", "(").replace("]", ")"))
    # Pasting from a word processor lowers an exponent to the line.
    text = re.sub(r"^([-+]? ?[\d.]+ ?\* ?10)(-\d\d?) ?$", r"\1^\2", text)
    if raised := re.fullmatch(r"([-+]? ?\d*\.\d+) ?\^ ?\(?(-\d+)\)? ?", text):
        raise UnreadableError(f"it could be {raised[1]} to the power {raised[2]}, or {raised[1]}×10^{raised[2]}")
    if text.startswith("+-"):
        raise UnreadableError("it gives both signs")
    if restated := re.fullmatch(r"([-+]?[\d./]+)(?: |(?<=/\d)|(?<=/\d\d))\(([-+]?[\d.]+)\) ?", text):
        # Before a unit too, as in 32/3 (10.67) mm.
        first, second = map(_arithmetic, restated.groups())
        if abs(first - second) <= abs(first) * _AGREEMENT:
            return first
    text = re.sub(r"(?<=\d) ?[eE] ?([-+]?) ?(?=\d)", r"e\1", text)
    text = re.sub(r"(?<![\d.^/])(\d+) (\d+/\d+)(?![\d.])", r"(\1+\2)", text)
    text = re.sub(r"sqrt ?([\d.]+)", r"sqrt(\1)", text).replace("sqrt", "@sqrt").replace("abs", "@abs")
    if not re.fullmatch(r"(?:[-+*/^().\d ]|(?<=[\d.])e|@sqrt|@abs|pi)+", text):
        raise UnreadableError("it is not one number, with or without a unit that is known")
    try:
        tree = _left_to_right(parse_typed(text))
        if tree.names() - {"pi"}:
            raise UnreadableError("it is not one number")
        value = approximate(Scope(rounding=True).evaluate(tree).value)
    except (InputError, ZeroDivisionError) as error:
        raise UnreadableError(str(error)) from None
    if value and not fmpq(1, 10**150) < abs(value) < 10**150:
        raise UnreadableError("it is too large or too small to be an answer")
    return value


def _left_to_right(node: Node) -> Node:
    """In 3/8(20) the fraction is a coefficient."""
    node = node._replace(children=tuple(map(_left_to_right, node.children)))
    if node.kind == "/" and is_numeral(node.children[0]) and node.children[1].value == "run":
        first, *rest = node.children[1].children
        return Node("*", (Node("/", (node.children[0], first)), *rest))
    return node
