"""Words and arrows that give an answer its direction."""

import re
from typing import Literal, NamedTuple, TypeAlias

from hwgen.answers.typed_text import UnreadableError

Axis: TypeAlias = Literal["vertical", "turning", "bending", "stress"]


class Direction(NamedTuple):
    """A sense that a student has named."""

    word: str
    axis: Axis
    sign: int
    """Positive for up, counter-clockwise, sagging and tension."""


def _either(words: str, arrows: str = "") -> re.Pattern[str]:
    """With any comma or brackets round it."""
    word = rf"(?<![a-z])(?:{words})(?![a-z])"
    word_or_arrow = f"{word}|[{arrows}]" if arrows else word
    return re.compile(rf"(?:,| -(?= ))? ?[(\[]? ?(?:{word_or_arrow})(?: ?[)\]])?", re.IGNORECASE)


_COUNTER_CLOCKWISE = r"(?:counter|anti)[ -]?clock[ -]?wise|ccw|acw|[ac]\.c\.w\.?"
_DIRECTIONS = [
    (_either(_COUNTER_CLOCKWISE, "↺⟲↶"), Direction("counter-clockwise", "turning", 1)),
    (_either(r"clock[ -]?wise|cw|c\.w\.?", "↻⟳↷"), Direction("clockwise", "turning", -1)),
    (_either("up(?:wards?)?", "↑⬆⇑"), Direction("up", "vertical", 1)),
    (_either("down(?:wards?)?", "↓⬇⇓"), Direction("down", "vertical", -1)),
    (_either("sag(?:ging)?"), Direction("sagging", "bending", 1)),
    (_either("hog(?:ging)?"), Direction("hogging", "bending", -1)),
    (_either("(?:in )?(?:tension|tensile)"), Direction("tension", "stress", 1)),
    (_either("(?:in )?compressi(?:on|ve)"), Direction("compression", "stress", -1)),
]


def is_direction(word: str) -> bool:
    return any(pattern.fullmatch(word) for pattern, _ in _DIRECTIONS)


def without_direction(text: str) -> tuple[str, Direction | None]:
    found = []
    for pattern, direction in _DIRECTIONS:
        text, count = pattern.subn(" ", text)
        if count:
            found.append(direction)
    if len(found) > 1:
        raise UnreadableError("it names two directions")
    return text.strip(" ,"), found[0] if found else None
