"""What stands on the left of the `=` in a typed formula, where that is more than a name."""

import re
from collections.abc import Collection

from hwgen.answers.typed_text import UnreadableError

_LETTER = r"(?:[MVQRvywδθ]|theta|delta|d[vyw] ?/ ?dx)"
_NAME = rf"{_LETTER}(?:_?(?:max|[A-Z]{{1,2}}|\d))?'{{0,2}}(?: ?\(\w\))?"
_TIMES_EI = r"(?:E ?\*? ?I ?\*? ?)?"
_SCALED_NAME = re.compile(rf"(?P<sign>-?) ?(?P<number>\d[\d.,]*)? ?\*? ?(?P<label>{_TIMES_EI}(?P<name>{_NAME}))")
_CURVE_AMONG_TERMS = re.compile(r"(?<![A-DF-HJ-Za-z_])(?:[MVQvyδθ]|theta)(?!\w)")
_IN_BRACKETS = re.compile(r"\([^()]*\)")
_ARITHMETIC = re.compile(r"[-+]|/ ?(?:\d|\(?E)|^\d")


def with_plain_label(members: list[str], names: Collection[str]) -> list[str]:
    """The members of `-24EIv = f` as those of `EIv = -(f)/24`, and those of `f = V` as of `V = f`.

    Any other equation that has not been solved for its unknown is refused, since its last member is not the answer.
    """
    if len(members) < 2:
        return members
    if len(members) == 2 and _scaled_name(members[1], names) and not _scaled_name(members[0], names):
        members = members[::-1]
    if found := _scaled_name(members[0], names):
        if not found["sign"] and not found["number"]:
            return members
        divisor = f"/({found['number']})" if found["number"] else ""
        return [found["label"], *(f"{found['sign']}({member}){divisor}" for member in members[1:])]
    outside_brackets = _IN_BRACKETS.sub("", members[0])
    unknowns = [each for each in _CURVE_AMONG_TERMS.findall(outside_brackets) if each not in names]
    if unknowns and _ARITHMETIC.search(outside_brackets):
        raise UnreadableError(f"it is not solved for {unknowns[0]}, which should stand alone on the left")
    return members


def _scaled_name(member: str, names: Collection[str]) -> re.Match[str] | None:
    """A name of the problem's own is a value, unless EI stands before it."""
    found = _SCALED_NAME.fullmatch(member)
    if not found or found["label"] != found["name"]:
        return found
    is_a_value = found["name"].replace("_", "") in names or all(letter in names for letter in found["name"])
    return None if is_a_value else found
