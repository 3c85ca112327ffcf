"""What students write around an answer: a label before it, and a place or a range after it."""

import re

from hwgen.notation.typed_text import UnreadableError
from hwgen.notation.typed_units import typed_unit

_PLACE = r"(?:x ?= ?)?[-\w./*]+(?:,\d+)?(?: ?(?:mm|cm|m|ft|in)\.?)?"
_BEFORE_A_PLACE = r"(?:,? \(?(?:at |@ ?)(?:the )?|[,;] ?(?=x ?=)| ?\((?=x ?=))"
_AT_A_PLACE = re.compile(rf"(?!x ?=)(?P<answer>(?:.*= ?)?[-+]? ?\.?\d[^=]*?){_BEFORE_A_PLACE}{_PLACE}\)?\.?")
_OVER_A_RANGE = re.compile(r"(?:[,;] ?\(?|,? \(?(?:valid )?for | \()[\w./]+ ?(?:<=?|≤) ?x ?(?:<=?|≤) ?[\w./+]+\)?\.?$")
_ANOTHER_ANSWER = re.compile(r"\d\D*(?:[,;]\s*[^\d\s]|\b(?:or|and)\b)")
_CONDITION = re.compile(r"\S\s*(?:\b(?:at|for|where|when|with|if)\b|@)")
_VALUE_THEN_NAME = re.compile(r"\d ?([^\W\d][^\s,;]*)[\s,;]+([^\W\d]\w*)(?:\([^()]*\))?\s*$")
_NUMBER_FIRST = re.compile(r"\s*[-+]?[\d.]+(?![\d.]|\(?[a-z]\b[).:,]? )")


def without_place(text: str) -> tuple[str, bool]:
    """`-3.2 mm at x = 2` without its place, and whether it gave one."""
    found = _AT_A_PLACE.fullmatch(text)
    return (found["answer"], True) if found else (text, False)


def without_range(text: str) -> str:
    """`wx/2 for 0 < x < a` without its range. A piecewise answer keeps its others, and so goes to review."""
    return _OVER_A_RANGE.sub("", text)


def split_label(text: str) -> tuple[str, str]:
    """`R_A = 30*4/6 = 20` as its label and its last member."""
    *before, last = re.split(r"=+|:(?=\s)", text)
    if not before:
        return "", last.strip()
    label = before[0].strip()
    values = before if _NUMBER_FIRST.match(label) else before[1:]
    if any(member.endswith(("<", ">", "!")) for member in before) or any(map(_starts_another, values)):
        raise UnreadableError("it gives more than one answer, a range or a condition")
    if re.search(r"[/^*]", label) and _CONDITION.search(label) and len(before) == 1:
        raise UnreadableError("it gives an answer with a condition")
    return label, last.strip()


def _starts_another(member: str) -> bool:
    """Whether the `=` after it belongs to a new statement, so that what follows is not this answer's value."""
    if _ANOTHER_ANSWER.search(member) or _CONDITION.search(member):
        return True
    found = _VALUE_THEN_NAME.search(member)
    return bool(found and typed_unit(found[1]) and not typed_unit(found[2]) and not _is_direction(found[2]))


def _is_direction(word: str) -> bool:
    return word.lower().startswith(("up", "down", "cw", "ccw", "clock", "counter", "anti", "sag", "hog"))
