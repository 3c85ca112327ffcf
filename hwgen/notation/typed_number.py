"""A number with its unit, as a student types it."""

import re
from typing import Literal, NamedTuple, TypeAlias

from flint import fmpq

from hwgen.errors import InputError
from hwgen.exact.numeric import approximate, from_decimal
from hwgen.notation.evaluate import Scope
from hwgen.notation.syntax import Node, is_numeral
from hwgen.notation.typed_remarks import split_label, without_place
from hwgen.notation.typed_text import (
    DecimalMark,
    UnreadableError,
    normalised,
    parse_typed,
    with_plain_numbers,
)
from hwgen.notation.typed_units import typed_unit
from hwgen.notation.units import Unit

Axis: TypeAlias = Literal["vertical", "turning", "bending", "stress"]


class Direction(NamedTuple):
    word: str
    axis: Axis
    sign: int
    """Positive for up, counter-clockwise, sagging and tension."""


class TypedNumber(NamedTuple):
    value: fmpq
    unit: Unit | None = None
    direction: Direction | None = None
    gives_place: bool = False
    """Whether it went on to say where, as in `3 mm at x = 2 m`."""


def _either(words: str, arrows: str = "") -> re.Pattern[str]:
    """With any comma or brackets round it."""
    return re.compile(
        rf"(?:,| -(?= ))? ?[(\[]? ?(?:(?<![a-z])(?:{words})(?![a-z]){f'|[{arrows}]' * bool(arrows)})(?: ?[)\]])?",
        re.IGNORECASE,
    )


_DIRECTIONS = [
    (
        _either(r"(?:counter|anti)[ -]?clock[ -]?wise|ccw|acw|[ac]\.c\.w\.?", "↺⟲↶"),
        Direction("counter-clockwise", "turning", 1),
    ),
    (_either(r"clock[ -]?wise|cw|c\.w\.?", "↻⟳↷"), Direction("clockwise", "turning", -1)),
    (_either("up(?:wards?)?", "↑⬆⇑"), Direction("up", "vertical", 1)),
    (_either("down(?:wards?)?", "↓⬇⇓"), Direction("down", "vertical", -1)),
    (_either("sag(?:ging)?"), Direction("sagging", "bending", 1)),
    (_either("hog(?:ging)?"), Direction("hogging", "bending", -1)),
    (_either("(?:in )?(?:tension|tensile)"), Direction("tension", "stress", 1)),
    (_either("(?:in )?compressi(?:on|ve)"), Direction("compression", "stress", -1)),
]
_PLAIN = re.compile(r"[-+]?\d{1,15}(?:\.\d{1,15})?")
_MONTH = "jan|feb|fév|m[aä]r|mrz|a[pvb]r|ma[yi]|ju[nil]|a[uo]|ago|sep|o[ck]t|nov|d[eéi][cz]|ene"
_DATE = re.compile(
    rf"\d{{4}}([-/])\d\d?\1\d\d?(?:[ T].*)?|\d\d?([-/.])\d\d?\2(?:19|20)\d\d(?: .*)?|\d\d?([-/])\d\d?\3\d\d"
    rf" \d.*|\d\d?:\d\d.*"
    rf"|\d\d?[-./ ]+(?:{_MONTH})[a-zéû]*\.?(?:[-./ ]+\d+)?|(?:{_MONTH})[a-zéû]*[-./ ]+\d+",
    re.IGNORECASE,
)
_FILLER = re.compile(
    r"^(?:\d*\(?[a-z]\) |about |approx(?:imately|\.)? ?|ca?\. ?|(?:the )?ans(?:wer)?(?: is)? )"
    r"|,? \(?from (?:(?:the )?left(?: end)?|A)\)?$",
    re.IGNORECASE,
)
_FEET_AND_INCHES = re.compile(r"""(\d+) ?(?:'|ft|feet)[ -]*(\d+(?:\.\d+)?) ?(?:"|''|in|inch|inches)\.?""")
_UNIT_START = re.compile(r"""(?<=[\d).]) ?[(\[]?(?=[^\W\d]|[°"'])|(?<=pi) """)


def refuse_spreadsheet_damage(text: str) -> None:
    if _DATE.fullmatch(text) or text.endswith("%"):
        what = "a percentage" if text.endswith("%") else "a date or a time"
        raise UnreadableError(f"it looks like {what}, which a spreadsheet may have made of what was typed")


def read_number(typed: str, mark: DecimalMark = None) -> TypedNumber:
    """Raises UnreadableError rather than guess."""
    if mark != "comma" and _PLAIN.fullmatch(typed):
        return TypedNumber(from_decimal(typed))
    text = normalised(typed)
    refuse_spreadsheet_damage(text)
    if re.fullmatch(r"\([\d.,]+\)", text):
        raise UnreadableError(f"it could be {text[1:-1]}, or -{text[1:-1]} as a spreadsheet may show it")
    text, gives_place = without_place(text)
    text, direction = without_direction(_FILLER.sub("", split_label(text)[1]))
    return TypedNumber(*_value_and_unit(with_plain_numbers(text, mark).rstrip(".; ")), direction, gives_place)


def _value_and_unit(text: str) -> tuple[fmpq, Unit | None]:
    if text.lower() == "zero":
        return fmpq(), None
    text = re.sub(r"(?i)^(?:minus|negative|\(-\)) ?", "-", text)
    # Inches are often written 1-1/2.
    text = re.sub(r"""^(-?\d+)-(?=\d+/\d+ ?(?:"|in\b|inch))""", r"\1 ", text)
    if mixed := _FEET_AND_INCHES.fullmatch(text):
        return from_decimal(mixed[1]) + from_decimal(mixed[2]) / 12, Unit.of(("ft", 1))
    for start in _UNIT_START.finditer(text):
        rest = text[start.end() :]
        if unit := typed_unit(rest[:-1] if start[0].endswith(("(", "[")) else rest):
            return _arithmetic(text[: start.start()]), unit
    return _arithmetic(text), None


def without_direction(text: str) -> tuple[str, Direction | None]:
    found = []
    for pattern, direction in _DIRECTIONS:
        text, count = pattern.subn(" ", text)
        found += [direction] * bool(count)
    if len(found) > 1:
        raise UnreadableError("it names two directions")
    return text.strip(" ,"), next(iter(found), None)


def _arithmetic(text: str) -> fmpq:
    text = re.sub(r"(?<=[\d)])(?<!^0) ?[xX] ?(?=[\d(.])", "*", text.replace("[", "(").replace("]", ")"))
    # Pasting from a word processor lowers an exponent to the line.
    text = re.sub(r"^([-+]? ?[\d.]+ ?\* ?10)(-\d\d?) ?$", r"\1^\2", text)
    if lowered := re.fullmatch(r"[-+]? ?\d*\.\d+ ?\* ?10([2-9]) ?", text):
        raise UnreadableError(f"10{lowered[1]} could be that number, or 10^{lowered[1]}")
    if text.startswith("+-"):
        raise UnreadableError("it gives both signs")
    if restated := re.fullmatch(r"([-+]?[\d./]+)(?: |(?<=/\d)|(?<=/\d\d))\(([-+]?[\d.]+)\) ?", text):
        # In 32/3 (10.67) the bracket says the same again; in 3/8 (80) it is a factor.
        first, second = map(_arithmetic, restated.groups())
        if abs(first - second) <= abs(first) / 100:
            return first
    text = re.sub(r"(?<=\d) ?[eE] ?([-+]?) ?(?=\d)", r"e\1", text)
    text = re.sub(r"(?<![\d.^/])(\d+) (\d+/\d+)(?![\d.])", r"(\1+\2)", text)
    text = re.sub(r"sqrt ?([\d.]+)", r"sqrt(\1)", text).replace("sqrt", "@sqrt")
    if not re.fullmatch(r"(?:[-+*/^().\d ]|(?<=[\d.])e|@sqrt|pi)+", text):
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
