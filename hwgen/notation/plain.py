"""hwgen's own LaTeX maths as Unicode text, for SVG labels, alternative text and spreadsheets."""

import re
import unicodedata
from functools import lru_cache

from hwgen.notation.latex import GREEK, is_sum

_SYMBOLS = GREEK | {
    "times": "×", "cdot": "·", "le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "ne": "≠", "approx": "≈",
    "langle": "⟨", "rangle": "⟩", "sqrt": "√", "int": "∫", "sum": "Σ", "pm": "±", "circ": "°", "partial": "∂",
    "Pi": "Π", "varphi": "φ", "varepsilon": "ε", "quad": " ", "qquad": " ",
    "Rightarrow": "⇒", "downarrow": "↓",
    "uparrow": "↑", ",": " ", ";": " ", " ": " ", "%": "%", "!": "",
}  # fmt: skip
_SILENT = frozenset(
    "mathrm text textrm mathit mathbf Bigl Bigr bigl bigr big left right displaystyle ensuremath boxed textstyle"
    " allowbreak nobreak break mathpunct".split()
)
_RAISED = str.maketrans("-−0123456789", "⁻⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_TOKEN = re.compile(r"\\[A-Za-z]+ ?|\\.|.", re.DOTALL)


@lru_cache(maxsize=16384)
def plain_math(latex: str) -> str:
    tokens = _TOKEN.findall(latex)[::-1]
    text = ""
    while tokens:
        text += _next(tokens)
    return text


def _next(tokens: list[str]) -> str:
    token = tokens.pop() if tokens else ""
    if token == "{":
        text = ""
        while tokens and tokens[-1] != "}":
            text += _next(tokens)
        del tokens[-1:]
        return text
    if token == "^":
        power = _next(tokens)
        return power if power == "°" else power.translate(_RAISED) if power.lstrip("−").isdigit() else f"^{power}"
    if token == "_":
        index = _next(tokens)
        return index.translate(_LOWERED) if index.isdigit() else f"_{index}"
    if not token.startswith("\\"):
        return "−" if token == "-" else token
    name = token[1:].strip() or " "
    if name.endswith("frac"):
        top, bottom = _next(tokens), _next(tokens)
        top = f"({top})" if is_sum(top.replace("−", "-")) else top
        fraction = f"{top}/{bottom if bottom.isdigit() or len(bottom) == 1 else f'({bottom})'}"
        # On one line, a factor that follows would seem to be underneath.
        following = next((each for each in reversed(tokens) if each not in (" ", "\\,")), "")
        return f"({fraction})" if following.isalpha() and not fraction.endswith(")") else fraction
    if name == "bar":
        letter = _next(tokens)
        return unicodedata.normalize("NFC", letter + "\u0304")
    if name == "sqrt":
        return f"√({_next(tokens)})"
    return "" if name in _SILENT else _SYMBOLS.get(name, name)
