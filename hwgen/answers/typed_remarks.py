"""What students write around an answer: a label before it, and a place, a range or a comment after it."""

import re

from hwgen.answers.directions import is_direction
from hwgen.answers.typed_text import UnreadableError
from hwgen.answers.typed_units import typed_unit

_PLACE = r"(?:x ?= ?)?[-\w./*]+(?:,\d+)?(?: ?(?:mm|cm|m|ft|in)\.?)?"
_BEFORE_A_PLACE = r"(?:,? \(?(?:at |@ ?)(?:the )?|[,;] ?(?=x ?=)| ?\((?=x ?=))"
_AT_A_PLACE = re.compile(rf"(?!x ?=)(?P<answer>(?:.*= ?)?[^=]+?){_BEFORE_A_PLACE}{_PLACE}\)?\.?")
_STARTS_AS_NUMBER = re.compile(r" ?[-+|]{0,2} ?\.?\d")
_BOUND = r"[\w./+]+(?: (?:mm|cm|m|ft|in))?"
_OVER_A_RANGE = re.compile(
    rf"(?:[,;] ?\(?|,? \(?(?:valid )?for | \(){_BOUND} ?(?:<=?|≤) ?x ?(?:<=?|≤) ?{_BOUND}\)?\.?$"
)
_ANOTHER_ANSWER = re.compile(r"\d\D*(?:[,;]\s*[^\d\s]|\b(?:or|and)\b)")
_CONDITION = re.compile(r"\S\s*(?:\b(?:at|for|where|when|with|if)\b|@)")
_VALUE_THEN_NAME = re.compile(r"\d ?([^\W\d][^\s,;]*)[\s,;]+([^\W\d]\w*)(?:\([^()]*\))?\s*$")
_NUMBER_FIRST = re.compile(r"\s*[-+]?[\d.]+(?![\d.]|\(?[a-z]\b[).:,]? )")
_DOUBT = re.compile(r" ?(?:\(\?+\)|\?+)$")
_IN_BRACKETS = re.compile(r"(.*?[^-+*/^( ]) ?\(([^()]*(?:\([^()]*\)[^()]*)?)\)\.?")
_AFTER_OR = re.compile(r"(.+?),? (?:or|i\.e\.,?) (.+)")
_LEAD_IN = re.compile(r"^(?:or |i\.e\.,? |= ?|about |approx\.? )")
_ZERO_AND_WORDS = re.compile(r"([-+]?0(?:\.0*)?|[Zz]ero)((?:[,;:]? |\()[^\d]*[^\W\d]{3}[^\d]*)")
_UNSURE = re.compile(r"\b(?:or|not|unless|if)\b", re.IGNORECASE)
_FIGURES_OR_PLACE = re.compile(r"(?:to )?\d ?(?:s\.? ?f|d\.? ?p|sig\.? ?figs?)\.?|[\d.]+ ?(?:m|mm|ft|in) from [A-Z]")
_HARMLESS = set(
    """roller pin pinned fixed hinge wall spring prop support end free tip midspan centre center at the by from of in
    symmetry statics equilibrium table tables max maximum approx approximately rounded exact exactly magnitude
    reaction deflection slope moment shear force ans answer final checked i think maybe probably""".split()
)


def without_doubt(text: str) -> str:
    """`20?` as `20`."""
    return _DOUBT.sub("", text) or text


def without_place(text: str, *, of_formula: bool = False) -> tuple[str, bool]:
    """`-3.2 mm at x = 2` without its place, and whether it gave one. In `largest at x = 2` the place is the answer."""
    found = _AT_A_PLACE.fullmatch(text)
    if found and (of_formula or _STARTS_AS_NUMBER.match(found["answer"].rpartition("=")[2])):
        return found["answer"], True
    return text, False


def split_afterthought(text: str) -> tuple[str, str]:
    """`10000 N (10 kN)` as its answer, and what follows that in brackets or after `or`."""
    found = _IN_BRACKETS.fullmatch(text) or _AFTER_OR.fullmatch(text)
    return (found[1], _LEAD_IN.sub("", found[2].strip())) if found else (text, "")


def without_comment(text: str) -> str:
    """`0 (roller)` as `0`. After another number, only words that cannot change its sign or size are passed over."""
    if (
        (zero := _ZERO_AND_WORDS.fullmatch(text))
        and not _UNSURE.search(zero[2])
        and not typed_unit(zero[2].strip(" ()"))
    ):
        return zero[1]
    answer, comment = split_afterthought(text)
    words = re.findall(r"[^\W\d_]+|\d", comment)
    names_a_point = len(words) > 1 and len(words[-1]) == 1 and words[-1].isupper() and words[-2] != "in"
    is_harmless = all(word.lower() in _HARMLESS for word in (words[:-1] if names_a_point else words))
    return answer if (words and is_harmless) or _FIGURES_OR_PLACE.fullmatch(comment) else text


def without_range(text: str) -> str:
    """`wx/2 for 0 < x < a` without its range. A piecewise answer keeps its others, and so goes to review."""
    return _OVER_A_RANGE.sub("", text)


def members_of(text: str) -> list[str]:
    """`R_A = 30*4/6 = 20` as its three members. The first of several may be a label."""
    *before, last = re.split(r"=+|:(?=\s)", text)
    if not before:
        return [last.strip()]
    label = before[0].strip()
    values = before if _NUMBER_FIRST.match(label) else before[1:]
    if any(member.endswith(("<", ">", "!")) for member in before) or any(map(_starts_another, values)):
        raise UnreadableError("it gives more than one answer, a range or a condition")
    if re.search(r"[/^*]", label) and _CONDITION.search(label) and len(before) == 1:
        raise UnreadableError("it gives an answer with a condition")
    return [member.strip() for member in (*before, last)]


def _starts_another(member: str) -> bool:
    """Whether the `=` after it belongs to a new statement, so that what follows is not this answer's value."""
    if _ANOTHER_ANSWER.search(member) or _CONDITION.search(member):
        return True
    found = _VALUE_THEN_NAME.search(member)
    return bool(found and typed_unit(found[1]) and not typed_unit(found[2]) and not is_direction(found[2]))
