"""Units as engineers write them."""

import re
from functools import lru_cache

from hwgen.answers.typed_text import UnreadableError
from hwgen.notation.units import FORCE, LENGTH, UNITS, Unit

_SHORT = {name: name for name in UNITS if name not in ("Nm", "kNm", "Nmm")} | {
    "k": "kip", "kips": "kip", "klb": "kip", "klbs": "kip", "kpsi": "ksi", "klbf": "kip", "kipf": "kip", "lbs": "lb",
    "ins": "in", "rads": "rad", "mrads": "mrad",
    "degs": "deg", "°": "deg", '"': "in", "''": "in", "'": "ft", "μm": "um", "μrad": "urad",
}  # fmt: skip
_PREFIXES = {"": "", "kilo": "k", "mega": "M", "giga": "G", "milli": "m", "centi": "c", "micro": "u"}
_STEMS = {"newton": "N", "metre": "m", "meter": "m", "pascal": "Pa", "joule": "J", "radian": "rad"}
_IN_FULL = {
    prefix + stem + plural: letter + symbol
    for prefix, letter in _PREFIXES.items()
    for stem, symbol in _STEMS.items()
    for plural in ("", "s")
    if letter + symbol in UNITS
} | {
    "inch": "in", "inches": "in", "foot": "ft", "feet": "ft", "pound": "lb", "pounds": "lb", "kilopound": "kip",
    "kilopounds": "kip", "degree": "deg", "degrees": "deg", "micron": "um", "microns": "um",
}  # fmt: skip
_TOKEN = re.compile(r"""[\s*.-]*(/?)\s*([^\W\d_]+|°|"|''|')\.?(?:\s*\^\s*\(?(-?\d)\)?|(\d)(?!\d))?""")
# Nobody means a metre-radian or a kip-newton, so there the letter is a prefix.
_STRAY_SPACE = re.compile(r"(?i)\b(m(?=[ -]rad)|k(?= N| lb| psi)|[kMG](?= Pa))[ -]")


def _named(word: str, *, exact: bool) -> set[str]:
    if exact:
        return {_SHORT[word]} if word in _SHORT else set()
    lowered = word.lower()
    return {name for spelling, name in (_SHORT | _IN_FULL).items() if spelling.lower() == lowered}


def _readings(word: str, *, exact: bool) -> set[tuple[str, ...]]:
    """One unit, or else a force and a length run together, as in kNm or ftlb."""
    return {(name,) for name in _named(word, exact=exact)} or {
        (first, second)
        for cut in range(1, len(word))
        for first in _named(word[:cut], exact=exact)
        for second in _named(word[cut:], exact=exact)
        if {UNITS[first][1], UNITS[second][1]} == {FORCE, LENGTH}
    }


@lru_cache(maxsize=2048)
def typed_unit(text: str) -> Unit | None:
    """None if the text is not a unit. Case is forgiven where only one reading exists."""
    if len(text) > 60:
        return None
    text = re.sub(r"(?i)\s*\bper\b\s*", "/", text.strip())
    text = re.sub(
        r"(?i)\b(kilo|mega|giga|milli|centi|micro)[ -]|(?<=pound)s?[ -]force", lambda found: found[1] or "", text
    )
    text = re.sub(r"(?i) (squared|cubed)", lambda found: "^2" if found[1].lower() == "squared" else "^3", text).rstrip(
        ". "
    )
    text = _STRAY_SPACE.sub(r"\1", text).replace(" x ", " ")
    powers: list[tuple[str, int]] = []
    position = 0
    while position < len(text):
        token = _TOKEN.match(text, position)
        readings = token and (_readings(token[2], exact=True) or _readings(token[2], exact=False))
        if not token or not readings:
            return None
        if len({Unit.of(*((name, 1) for name in reading)).factor for reading in readings}) > 1:
            raise UnreadableError(f"the unit {token[2]} could be {' or '.join(sorted(map('·'.join, readings)))}")
        *first, last = min(readings)
        side = -1 if token[1] else 1
        powers += [*((name, side) for name in first), (last, side * int(token[3] or token[4] or 1))]
        position = token.end()
    return Unit.of(*powers) if powers else None
