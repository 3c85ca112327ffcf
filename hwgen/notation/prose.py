"""Prose: text with maths between dollar signs, in the part of LaTeX that can do no harm.

Templates pass between colleagues, so commands are allowed by name. None of them reads a file or
defines another command.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hwgen.errors import InputError
from hwgen.notation.latex import GREEK
from hwgen.notation.plain import plain_math

VALUE_START, VALUE_END = "\ue000", "\ue001"
"""These enclose maths that must work both inside and outside dollar signs."""

_COMMANDS = frozenset(GREEK) | frozenset(
    """
    varepsilon varphi vartheta varrho varsigma iota upsilon Upsilon Pi Xi ell infty partial nabla prime circ
    frac dfrac tfrac sqrt sum prod int iint lim min max sin cos tan cot sinh cosh tanh arcsin arccos arctan ln log exp
    times cdot div pm mp le leq ge geq ne neq approx sim simeq equiv propto ll gg in to perp parallel angle mid
    rightarrow leftarrow uparrow downarrow Rightarrow Leftarrow leftrightarrow Leftrightarrow implies bullet ast star
    left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr langle rangle lvert rvert vert lbrace rbrace
    bar hat vec dot ddot tilde overline underline widehat overrightarrow underbrace overbrace boxed operatorname
    mathrm mathit mathbf mathsf mathtt mathcal boldsymbol text mbox displaystyle textstyle limits ensuremath
    textbf textit textrm textsf texttt textsc textsl textnormal emph bfseries itshape em textsuperscript textsubscript
    tiny scriptsize footnotesize small normalsize large Large centering noindent par newline linebreak item hline
    quad qquad hspace vspace hfill smallskip medskip bigskip ldots cdots dots textdegree textmu textendash textemdash
    textbackslash textasciitilde textasciicircum textless textgreater LaTeX ss o O ae AE oe OE aa AA l L c v u H k r S
    """.split()
)
_MATH_ENVIRONMENTS = frozenset(["equation*", "align*", "gather*", "equation", "align"])
_ENVIRONMENTS = _MATH_ENVIRONMENTS | frozenset(
    ["itemize", "enumerate", "center", "quote", "tabular", "array", "aligned", "cases", "pmatrix", "bmatrix"]
)
_TOKEN = re.compile(r"\ue000[^\ue000\ue001]*\ue001|\\(?:begin|end)\s*\{[^}]*\}|\\[A-Za-z]+|\\.|\$\$|.", re.DOTALL)
_CLOSERS = {"$": "$", "$$": "$$", r"\(": r"\)", r"\[": r"\]"}


def clean_prose(source: str) -> str:
    """Checked and normalised. A bare %, #, & or _ in the text is taken as that character."""
    if "^^" in source:
        raise InputError("`^^` is not allowed in LaTeX here; remove one of the two")
    output: list[str] = []
    open_groups: list[str] = []
    for token in _TOKEN.findall(re.sub(r"[\x00-\x08\x0b-\x1f\x7f]", "", source).strip()):
        if token.isalnum() or token == " ":  # Most are, and need no checking.
            output.append(token)
            continue
        maths = [group for group in open_groups if group in _CLOSERS or group in _MATH_ENVIRONMENTS]
        if token == "$$" and maths[-1:] == ["$"]:
            output.append(r"\,")
        elif open_groups and token == _CLOSERS.get(open_groups[-1]):
            output.append("$" if open_groups.pop() in ("$", r"\(") else r"\]")
        elif token in _CLOSERS:
            open_groups.append(token)
            output.append("$" if token in ("$", r"\(") else r"\[")
        elif token[0] == VALUE_START:
            value = "".join(
                _checked(part, [], in_math=True) if part[0] == "\\" else part for part in _TOKEN.findall(token[1:-1])
            )
            output.append(rf"\ensuremath{{{value}}}" if maths else f"${value}$")
        else:
            output.append(_checked(token, open_groups, in_math=bool(maths)))
    if open_groups:
        hint = r"; for a dollar sign write \$" if open_groups[-1] == "$" else ""
        raise InputError(f"LaTeX error: `{open_groups[-1]}` is opened and never closed{hint}")
    return "".join(output)


def _checked(token: str, open_groups: list[str], *, in_math: bool) -> str:
    environment = re.fullmatch(r"\\(begin|end)\s*\{(.*)\}", token, re.DOTALL)
    if environment and environment[2] not in _ENVIRONMENTS:
        raise InputError(f"LaTeX error: the environment `{environment[2]}` is not one that templates may use")
    if token == "{" or (environment and environment[1] == "begin"):
        open_groups.append(environment[2] if environment else token)
    elif token in ("}", r"\)", r"\]") or environment:
        if not open_groups or open_groups.pop() != (environment[2] if environment else {"}": "{"}.get(token)):
            raise InputError(f"LaTeX error: `{token}` closes nothing that is open; check the braces and dollar signs")
    elif token == "\\" or (re.fullmatch(r"\\[A-Za-z]+", token) and token[1:] not in _COMMANDS):
        raise InputError(
            f"LaTeX error: `{token}` is not a command that templates may use; "
            "check its spelling, and keep to ordinary text and maths"
        )
    elif token in "%#" or (not in_math and (token == "_" or (token == "&" and "tabular" not in open_groups))):
        return "\\" + token
    elif token == "^" and not in_math:
        return r"\textasciicircum{}"
    return token


class Piece(NamedTuple):
    text: str
    math: bool = False
    display: bool = False


_MATH = re.compile(
    r"\\\\|\\\$|\$((?:\\.|[^$\\])*)\$|\\\[(.*?)\\\]|\\begin\{(?:equation|align|gather)\*?\}(.*?)\\end\{(?:equation|align|gather)\*?\}",
    re.DOTALL,
)


def pieces(prose: str) -> Iterator[Piece]:
    """Cleaned prose, split into text and maths."""
    position = 0
    for found in _MATH.finditer(prose):
        if found.lastindex:
            yield Piece(prose[position : found.start()])
            math = found[found.lastindex]
            aligned = found.lastindex == 3 and ("&" in math or r"\\" in math)
            yield Piece(rf"\begin{{aligned}}{math}\end{{aligned}}" if aligned else math, True, found.lastindex > 1)
            position = found.end()
    yield Piece(prose[position:])


_ACCENTS = dict(
    zip("`'^\"~=.cvuHkr", "\u0300\u0301\u0302\u0308\u0303\u0304\u0307\u0327\u030c\u0306\u030b\u0328\u030a", strict=True)
)
_TEXT_SYMBOLS = {
    "textdegree": "°", "textmu": "µ", "textendash": "–", "textemdash": "—", "ldots": "…", "dots": "…", "ss": "ß",
    "textbackslash": "\\", "textasciitilde": "~", "textasciicircum": "^", "textless": "<", "textgreater": ">",
    "o": "ø", "O": "Ø", "ae": "æ", "AE": "Æ", "oe": "œ", "OE": "Œ", "aa": "å", "AA": "Å", "l": "ł", "L": "Ł", "S": "§",
    "LaTeX": "LaTeX", "item": " • ", "quad": " ", "qquad": " ", "par": " ", "newline": " ",
    "\\": " ", ",": " ", ";": " ",
}  # fmt: skip


def plain_text(latex: str) -> str:
    """A stretch of prose that holds no maths, without its markup."""
    latex = re.sub(r"\\begin\{tabular\}\{[^}]*\}|\\(?:begin|end|[hv]space\*?)\{[^}]*\}", " ", latex)
    latex = re.sub(r"\\([`'^\"~=.]|[cvuHkr](?=\{))\{?(\w)\}?", lambda found: found[2] + _ACCENTS[found[1]], latex)
    for ligature, character in ("---", "—"), ("--", "–"), ("``", "“"), ("''", "”"):
        latex = latex.replace(ligature, character)

    def replaced(found: re.Match[str]) -> str:
        name = found[1] or found[2]
        if name is None:
            return "" if found[0] in "{}" else " "
        return _TEXT_SYMBOLS.get(name, "" if found[1] else name)

    return re.sub(r"\\([A-Za-z]+) ?|\\(.)|[{}~&]", replaced, latex)


def plain_prose(prose: str) -> str:
    return " ".join("".join((plain_math if p.math else plain_text)(p.text) for p in pieces(prose)).split())
