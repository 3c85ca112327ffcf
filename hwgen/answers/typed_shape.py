"""The word for the shape of a stretch of a diagram, as a student types or chooses it."""

import re

from hwgen.answers.typed_text import UnreadableError, is_blank, normalised

_WORDS = {
    "level": "level, flat, horizontal, constant, const",
    "straight": "straight, straight sloping, linear, sloping, sloped, slope, sloping up, sloping down, inclined"
    ", diagonal",
    "cupped": "cupped, cup, concave up, concave upward, concave upwards, opens up, opening up, smile, u, ∪",
    "domed": "domed, dome, concave down, concave downward, concave downwards, opens down, opening down, frown, ∩",
    "wavy": "wavy, wave, s shaped, s shape, inflected",
}
_SHAPE_OF = {word: shape for shape, words in _WORDS.items() for word in words.split(", ")}
_SAYS_NO_MORE = re.compile(r"\b(?:an?|line|curve|curved|parabola|parabolic|quadratic|cubic)\b")
_NOTHING = re.compile(r"none|no|no peak|nil|nothing|x|/")


def read_shape_word(typed: str) -> str:
    """One of the five words. The start of one will do."""
    text = " ".join(_SAYS_NO_MORE.sub(" ", re.sub(r"[-.,;()?]", " ", normalised(typed).lower())).split())
    started = [shape for shape in _WORDS if text and shape.startswith(text)]
    if typed.strip().lower() == "line":
        return "straight"
    if shape := _SHAPE_OF.get(text) or next(iter(started), None):
        return shape
    if text in ("straight level", "level straight", "straight horizontal", "horizontal straight"):
        return "level"
    raise UnreadableError(f"it is none of the shapes, which are {', '.join(_WORDS)}")


def says_nothing(typed: str) -> bool:
    """Whether a box is empty, or says in words that there is nothing to put in it."""
    return is_blank(typed) or bool(_NOTHING.fullmatch(typed.strip(" .").lower()))
