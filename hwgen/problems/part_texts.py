"""The symbol and the reason that an author gives a part."""

import re
from collections.abc import Collection

from hwgen.errors import InputError
from hwgen.notation.latex import name_latex
from hwgen.notation.prose import clean_prose
from hwgen.problems.statement import Statement, read_statement

_NAME_WITH_SUBSCRIPT = re.compile(r"\\?([A-Za-z]+)(?:_\{?([A-Za-z0-9]+)\}?)?")
_COMMAND = re.compile(r"\\([A-Za-z]+)")


def read_symbol(source: str, parameters: Collection[str]) -> str:
    """LaTeX, with or without its dollar signs; or a plain name such as sigma_max."""
    advice = "write a name such as sigma_max, or LaTeX in single quotes"
    if not source.isprintable():  # In double quotes, TOML reads the \t of \tau as a tab.
        raise InputError(f"a backslash in double quotes has become a control character; {advice}")
    text = source.strip().strip("$").strip()
    if not text:
        return ""
    is_words = " " in text and "\\" not in text
    if "$" in text or "=" in text or is_words or not text.isascii() or text.count("{") != text.count("}"):
        raise InputError(f"`{text}` is not one symbol; {advice}")
    if parts := _NAME_WITH_SUBSCRIPT.fullmatch(text):
        name = "_".join(filter(None, parts.groups()))
        symbol = name_latex(name).strip()
        if name in parameters:
            raise InputError(f"`{name}` is a parameter, so it would mean two things; choose another symbol")
        if symbol.startswith("\\" + parts[1]) or not text.startswith("\\"):
            return symbol
    return name_latex(text).strip() if text.isidentifier() else clean_prose(f"${text}$")[1:-1]


def read_reason(source: str, parameters: Collection[str]) -> Statement:
    for words in source.split("$")[::2]:
        for name in _COMMAND.findall(words):
            if name_latex(name).strip() == "\\" + name:
                raise InputError(f"\\{name} stands outside a formula; put its formula between dollar signs")
    return read_statement(source, parameters)
