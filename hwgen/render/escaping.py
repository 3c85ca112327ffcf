"""Users' text as LaTeX that prints it, whatever it holds."""

import re
import unicodedata
from functools import lru_cache

from anyascii import anyascii

from hwgen.notation.latex import GREEK
from hwgen.notation.prose import pieces

# What pdfLaTeX can set from UTF-8 in the T1 and TS1 encodings.
_TYPESET = re.compile(
    "[\u00a0-\u0125\u0128-\u0137\u0139-\u013e\u0141-\u0148\u014a-\u0165\u0168-\u017e\u01cd-\u01d4\u01e6-\u01eb"
    "\u0218-\u021b\u1e0d\u1e25\u1e37\u1e43\u1e45\u1e47\u1e5b\u1e63\u1e6d\u2010-\u2014\u2018-\u201a\u201c-\u201e\u2020-\u2022\u2026\u20ac]"
)
_MATH = {letter: rf"\{name} " for name, letter in GREEK.items()} | {
    "−": "-", "×": r"\times ", "·": r"\cdot ", "≈": r"\approx ", "≤": r"\le ", "≥": r"\ge ", "≠": r"\ne ", "±": r"\pm ",
    "√": r"\surd ", "↑": r"\uparrow ", "↓": r"\downarrow ", "→": r"\rightarrow ", "←": r"\leftarrow ", "∞": r"\infty ",
    "⟨": r"\langle ", "⟩": r"\rangle ", "°": r"{}^{\circ}", "⁻": "{}^{-}", "′": "{}'", "∫": r"\int ", "∂": r"\partial ",
}  # fmt: skip
_MATH |= {c: f"{{}}^{n}" for n, c in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")} | {c: f"{{}}_{n}" for n, c in enumerate("₀₁₂₃₄₅₆₇₈₉")}
_SPECIAL = {c: rf"\{c}" for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "'": r"\textquotesingle{}",
    '"': r"\textquotedbl{}", "`": r"\textasciigrave{}", "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}",
    "[": "{[}", "]": "{]}", "*": "{*}", "-": "-{}", ",": ",{}",
}  # fmt: skip


def _character(c: str) -> str:
    if c.isascii():
        return _SPECIAL.get(c, c if c.isprintable() else " ")
    if _TYPESET.match(c):
        return c
    return rf"\ensuremath{{{_MATH[c]}}}" if c in _MATH else "".join(map(_character, anyascii(c)))


@lru_cache(maxsize=4096)
def text_latex(text: str) -> str:
    return "".join(map(_character, unicodedata.normalize("NFC", text)))


def breakable(text: str) -> str:
    """Text that may have no spaces, with places where TeX can break it."""
    return r"\allowbreak{}".join(map(text_latex, re.split(r"(?<=\S{16})(?=\S{4})", text)))


def printable_name(name: str) -> str:
    """The name, with any letters that the fonts lack transliterated."""
    return "".join(c if c.isascii() or _TYPESET.match(c) else anyascii(c) for c in unicodedata.normalize("NFC", name))


def prose_latex(prose: str) -> str:
    """Cleaned prose, with characters beyond ASCII made safe for the engine."""
    # A line does not break between "$I =$" and its value.
    prose = re.sub(r"=\s*\$\s+(?=\$)", "=$~", prose)
    if prose.isascii():
        return prose
    output = ""
    for text, math, display in pieces(unicodedata.normalize("NFC", prose)):
        if math:
            text = re.sub(
                r"[^\x00-\x7f]",
                lambda c: rf"\ensuremath{{{_MATH[c[0]]}}}" if c[0] in _MATH else rf"\text{{{_character(c[0])}}}",
                text,
            )
            output += rf"\[{text}\]" if display else f"${text}$"
        else:
            output += re.sub(r"[^\x00-\x7f]", lambda c: _character(c[0]), text)
    return output
