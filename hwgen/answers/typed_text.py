"""What numbers and formulas have in common as students type them: odd characters, LaTeX, decimal marks."""

import re
import unicodedata
from itertools import accumulate
from typing import Literal, TypeAlias

from hwgen.errors import InputError
from hwgen.notation.latex import GREEK

LONGEST_ANSWER = 500
DecimalMark: TypeAlias = Literal["point", "comma"] | None

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
_FROM_SUPERSCRIPT = str.maketrans(_SUPERSCRIPTS, "0123456789-+")
_LOOK_ALIKES = str.maketrans(
    dict.fromkeys("−⁃➖˗", "-")
    | dict.fromkeys("×✕✖⨯·⋅∙•∗", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("º˚", "°")
    | dict.fromkeys("″“”", '"')
    | dict.fromkeys("′‘’´", "'")
    | dict.fromkeys("≈≃≅~∼", "=")
    | dict.fromkeys("⟨〈〈‹", "<")
    | dict.fromkeys("⟩〉〉›", ">")
    | {"٫": ".", "٬": "'", "π": " pi ", "√": " sqrt ", "$": "", "\ufe0f": ""}
)
_LATEX_WORDS = GREEK | {
    "times": "*", "cdot": "*", "div": "/", "approx": "=", "langle": "<", "rangle": ">", "circ": "°", "degree": "°",
    "sqrt": " sqrt ", "pi": " pi ", "uparrow": "↑", "downarrow": "↓", "ln": " ln ", "log": " log ",
    "sin": " sin ", "cos": " cos ",
}  # fmt: skip
_LATEX_SILENT = r"left|right|[bB]igg?[lr]?|displaystyle|mathrm|mathit|text|textrm|boxed|quad"
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:(?:G\d{3})+|(?:G\d\d)+G\d{3})")
_NOT_APPLICABLE = {"n/a", "n.a.", "n.a", "na", "n / a"}
_MONTH = r"(?:jan|feb|fév|m[aä]r|mrz|a[pvb]r|ma[yi]|ju[nil]|a[uo]|ago|sep|o[ck]t|nov|d[eéi][cz]|ene)[a-zéû]*"
_DATE = re.compile(
    "|".join(
        [
            r"\d{4}([-/])\d\d?\1\d\d?(?:[ T].*)?",
            r"\d\d?([-/.])\d\d?\2(?:19|20)\d\d(?: .*)?",
            r"\d\d?([-/])\d\d?\3\d\d \d.*",
            r"\d\d?:\d\d.*",
            rf"\d\d?[-./ ]+{_MONTH}\.?(?:[-./ ]+\d+)?",
            rf"{_MONTH}[-./ ]+\d+",
        ]
    ),
    re.IGNORECASE,
)


class UnreadableError(InputError):
    """An answer that cannot be read with confidence. Its message says why."""


def is_blank(text: str) -> bool:
    if text[:1].isdigit():
        return False
    if text.strip().lower() in _NOT_APPLICABLE:
        return True
    return len(text) <= LONGEST_ANSWER and all(unicodedata.category(c)[0] in "ZC" or c in "-–—−" for c in text)


def normalised(text: str) -> str:
    """In plain characters, with LaTeX undone."""
    if len(text) > LONGEST_ANSWER:
        raise UnreadableError(f"it is longer than {LONGEST_ANSWER} characters")
    if not text.isascii():
        text = re.sub(f"([{_SUPERSCRIPTS}]+)(⁄?)", _lowered, text)
        text = unicodedata.normalize("NFKC", re.sub("([¼-¾⅐-⅞])", r" \1", text).translate(_LOOK_ALIKES))
        text = "".join(map(_plain_character, text))
    text = text.translate(_LOOK_ALIKES)
    if "\\" in text or "{" in text:
        text = _without_latex(re.sub(r"\\sqrt ?\[3\]", " cbrt", text))
    return " ".join(_without_cube_roots(text).replace("**", "^").split())


def _without_cube_roots(text: str) -> str:
    """Each becomes a power."""
    while found := re.search(r"(?:cbrt|∛) *\(", text):
        depths = accumulate({"(": 1, ")": -1}.get(character, 0) for character in text[found.end() :])
        length = next((n for n, depth in enumerate(depths, 1) if depth < 0), None)
        if length is None:
            raise UnreadableError("a bracket is not closed")
        end = found.end() + length
        text = f"{text[: found.start()]}(({text[found.end() : end]}^(1/3)){text[end:]}"
    return text


def _lowered(found: re.Match[str]) -> str:
    """An exponent, or the numerator of a small fraction."""
    digits = found[1].translate(_FROM_SUPERSCRIPT)
    return f" {digits}/" if found[2] else f"^({digits})"


def _plain_character(character: str) -> str:
    category = unicodedata.category(character)
    return {"Pd": "-", "Cf": "", "Nd": str(unicodedata.digit(character, 0))}.get(category, character)


def _without_latex(text: str) -> str:
    text = re.sub(r"\\[,;:! ()\[\]]", lambda found: "" if found[0] == "\\!" else " ", text.replace("{,}", ","))
    text = re.sub(r"\\(?:mathrm|textrm|text)\s*\{([^{}]*)\}", r" \1", text)
    text = re.sub(rf"\\(?:{_LATEX_SILENT})(?![A-Za-z])", "", text)
    text = re.sub(r"\\[dt]?frac\s*(\d)\s*(\d)", r"(\1/\2)", text)
    text = re.sub(r"_\{\s*(\w*)\s*\}", r"_\1 ", text)
    text = re.sub(r"\\([A-Za-z]+)", lambda found: _LATEX_WORDS.get(found[1], found[0]), text)
    text = re.sub(r"\^\s*(?:°|\{°\})", "°", text)
    for _ in range(LONGEST_ANSWER):
        # Innermost first: a fraction whose two parts are plain, else any other braces.
        text, count = re.subn(r"\\[dt]?frac\s*\{([^{}]*)\}\s*\{([^{}]*)\}", r"((\1)/(\2))", text)
        if not count:
            text, count = re.subn(r"(?<!frac)(?<!frac )(?<!\})\{([^{}]*)\}", r"(\1)", text)
        if not count:
            break
    return text


def with_plain_numbers(text: str, mark: DecimalMark) -> str:
    """Grouping removed and decimal commas made points. The right answer never enters into it."""
    text = re.sub(
        r"(?<![\d.,^])[1-9]\d{0,2}(?:[ ']\d{3})+(?!\d)(?:[.,]\d+)?",
        lambda found: re.sub("[ ']", "", found[0]).replace(",", "."),
        text,
    )
    text = re.sub(r"(?<=\d[.,]\d{3})(?: \d{3})*(?: \d{1,3})(?![\d/.,])", lambda found: found[0].replace(" ", ""), text)

    def number(found: re.Match[str]) -> str:
        is_mantissa = re.match(r"[eE][-+]?\d|\s*[*xX]\s*10\s*[eE^]", text[found.end() :])
        return _plain_number(found[0], "decimal" if is_mantissa else mark)

    return re.sub(r"\d*(?:[.,]\d+)+", number, text)


def _plain_number(token: str, mark: str | None) -> str:
    marks = re.findall(r"[.,]", token)
    if len(set(marks)) == 2:
        whole, _, fraction = token.rpartition(marks[-1])
        if marks.count(marks[-1]) == 1 and _GROUPED.fullmatch(whole.replace(marks[0], "G")):
            return f"{whole.replace(marks[0], '')}.{fraction}"
        raise UnreadableError(f"the points and commas in {token} make no number")
    as_groups, as_decimal = token.replace(marks[0], ""), token.replace(",", ".")
    could_be_groups = _GROUPED.fullmatch(token.replace(marks[0], "G"))
    if len(marks) > 1 and not could_be_groups:
        raise UnreadableError(f"the {'commas' if marks[0] == ',' else 'points'} in {token} make no number")
    if len(marks) > 1 or (could_be_groups and mark == {",": "point", ".": "comma"}[marks[0]]):
        return as_groups
    if could_be_groups and marks[0] == "," and mark is None:
        raise UnreadableError(f"{token} could be {as_groups} or {as_decimal}, and no decimal_mark is set")
    return as_decimal


def refuse_spreadsheet_damage(text: str) -> None:
    if _DATE.fullmatch(text) or text.endswith("%"):
        what = "a percentage" if text.endswith("%") else "a date or a time"
        raise UnreadableError(f"it looks like {what}, which a spreadsheet may have made of what was typed")


def with_angle_brackets(text: str) -> str:
    """Macaulay's brackets as people type them, which is much shorter than SymPy's name for them."""
    return re.sub(r"SingularityFunction\(x, ?([\d./]{1,30}), ?(\d\d?)\)", r"<x-\1>^\2", text)


def with_functions_for_bars(text: str) -> str:
    return re.sub(r"\|([^|]*)\|", r"abs(\1)", text)
