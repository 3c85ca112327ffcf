"""The pieces of mathematics in LaTeX, in MathML and in plain text. Each takes pieces that are already written."""

import re
from collections.abc import Sequence
from functools import lru_cache
from html import escape
from typing import Literal, Protocol, TypeAlias

from hwgen.notation.plain import plain_math
from hwgen.notation.units import Unit

Fence: TypeAlias = Literal["()", "[]", "⟨⟩", "||"]
_FUNCTIONS = {"atan": "arctan", "asin": "arcsin", "log": "ln"}
_LATEX_OPERATORS = {
    "+": " + ", "−": " - ", "-": "-", "=": " = ", "≈": r" \approx ", "≥": r" \ge ", "≤": r" \le ", "×": r"\times ",
    "⇒": r" \quad\allowbreak\Rightarrow\nobreak\quad ", ",": r",\quad\allowbreak ",
    ":": r"\mathpunct{:}\quad\allowbreak ", " ": r"\,",
}  # fmt: skip
_WIDEST_FRACTION, _WIDEST_LINE, _WIDEST_PAIR = 95, 95, 72
_COMMANDS = re.compile(r"\\[A-Za-z]+|\\,|[{}^_]")
_NESTING = re.compile(r"[({\[]|[)}\]]| [+-] ")
_RAISED = str.maketrans("−0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Markup(Protocol):
    """One way to write mathematics."""

    def number(self, digits: str) -> str: ...
    def name(self, latex: str) -> str: ...
    def unit(self, unit: Unit) -> str: ...
    def operator(self, sign: str) -> str:
        """One of + − = ≈ ≥ ≤ × ⇒ and comma and colon; `-` in front of a term; a space between factors."""

    def fraction(self, top: str, bottom: str, is_small: bool) -> str: ...
    def coefficient(self, fraction: str) -> str:
        """A fraction that has a factor after it."""

    def power(self, base: str, exponent: str) -> str: ...
    def fence(self, kind: Fence, inner: str) -> str: ...
    def function(self, name: str) -> str: ...
    def root(self, inner: str) -> str: ...
    def integral(self, lower: str, upper: str) -> str: ...
    def limits(self, body: str, lower: str, upper: str) -> str: ...
    def tag(self, text: str) -> str: ...
    def implies(self, first: str, second: str) -> str: ...
    def chain(self, sides: Sequence[str]) -> str:
        """With equals signs between them."""


def _width(latex: str) -> int:
    """Roughly, in characters."""
    return len(_COMMANDS.sub("", latex))


def _breakable(latex: str) -> str:
    """TeX would break a sum after a sign, and inside brackets. This offers it the places before whole terms."""
    depth = 0

    def offer(found: re.Match[str]) -> str:
        nonlocal depth
        depth += (found[0] in "({[") - (found[0] in ")}]")
        return rf"\allowbreak{found[0]}" if len(found[0]) > 1 and not depth else found[0]

    return _NESTING.sub(offer, latex)


class Latex:
    """Written so that TeX can break a long line at its operators."""

    def number(self, digits: str) -> str:
        return digits

    def name(self, latex: str) -> str:
        return latex

    def unit(self, unit: Unit) -> str:
        if unit.powers[0][1] < 0:  # After a number, 1/m would read badly.
            return r"{\cdot}".join(rf"\mathrm{{{name}^{{{power}}}}}" for name, power in unit.powers)
        return unit.latex

    def operator(self, sign: str) -> str:
        return _LATEX_OPERATORS[sign]

    def fraction(self, top: str, bottom: str, is_small: bool) -> str:
        if any(len(side) > _WIDEST_FRACTION and _width(side) > _WIDEST_FRACTION for side in (top, bottom)):
            return rf"{self.fence('[]', top)}\big/\allowbreak{self.fence('[]', bottom)}"
        return rf"\{'t' if is_small else ''}frac{{{top}}}{{{bottom}}}"

    def coefficient(self, fraction: str) -> str:
        return fraction

    def power(self, base: str, exponent: str) -> str:
        has_superscript = "^" in base and not base.endswith((")", r"\rangle "))
        return f"{{{base}}}^{{{exponent}}}" if has_superscript or base.endswith("'") else f"{base}^{{{exponent}}}"

    def fence(self, kind: Fence, inner: str) -> str:
        opening, closing = (r"\langle ", r"\rangle ") if kind == "⟨⟩" else (kind[0], kind[1])
        if r"\frac" in inner or r"\int" in inner:
            return rf"\Bigl{opening}{inner}\Bigr{closing}"
        if kind == "||" and inner.startswith("-"):
            inner = "{-}" + inner[1:]
        return rf"\bigl{opening}{inner}\bigr{closing}" if r"\tfrac" in inner else opening + inner + closing

    def function(self, name: str) -> str:
        return f"\\{_FUNCTIONS.get(name, name)} "

    def root(self, inner: str) -> str:
        return rf"\sqrt{{{inner}}}"

    def integral(self, lower: str, upper: str) -> str:
        return rf"\int_{{{lower}}}^{{{upper}}} ".replace(r"\frac", r"\tfrac")

    def limits(self, body: str, lower: str, upper: str) -> str:
        return rf"\Bigl[{body}\Bigr]" + f"_{{{lower}}}^{{{upper}}}".replace(r"\frac", r"\tfrac")

    def tag(self, text: str) -> str:
        return rf"\nobreak\qquad\text{{({text})}}"

    def implies(self, first: str, second: str) -> str:
        """What follows from a long equation starts a line of its own."""
        is_long = (
            len(first + second) > _WIDEST_LINE and _width(first) + _width(second.split(r"\break")[0]) > _WIDEST_PAIR
        )
        return first + (r" \quad\break\Rightarrow\nobreak\quad " if is_long else self.operator("⇒")) + second

    def chain(self, sides: Sequence[str]) -> str:
        """A line breaks before an equals sign. Where the whole is too long for one, each long side starts its own."""
        if sum(map(len, sides)) <= _WIDEST_LINE:
            return r"\allowbreak = ".join(sides)
        widths = list(map(_width, sides))
        sides = [_breakable(side) if width > _WIDEST_PAIR else side for side, width in zip(sides, widths, strict=True)]
        is_stacked, text = sum(widths) > _WIDEST_LINE, sides[0]
        for side, width, before in zip(sides[1:], widths[1:], widths, strict=False):
            text += (r"\break = " if is_stacked and min(width, before) > _WIDEST_LINE / 4 else r"\allowbreak = ") + side
        return text


class Plain:
    """Unicode text on one line."""

    def number(self, digits: str) -> str:
        return digits

    def name(self, latex: str) -> str:
        return plain_math(latex)

    def unit(self, unit: Unit) -> str:
        return plain_math(LATEX.unit(unit)) if unit.powers[0][1] < 0 else unit.plain

    def operator(self, sign: str) -> str:
        return {"-": "−", "×": "×", ",": ",  ", ":": ":  ", " ": " "}.get(sign, f" {sign} ")

    def fraction(self, top: str, bottom: str, is_small: bool) -> str:
        return f"{f'({top})' if re.search(' [+−] |/', top) else top}/{self._grouped(bottom)}"

    def coefficient(self, fraction: str) -> str:
        return f"({fraction})"

    def power(self, base: str, exponent: str) -> str:
        is_whole = exponent.lstrip("−").isdecimal()
        return base + (exponent.translate(_RAISED) if is_whole else f"^{self._grouped(exponent)}")

    def fence(self, kind: Fence, inner: str) -> str:
        return kind[0] + inner + kind[1]

    def function(self, name: str) -> str:
        return _FUNCTIONS.get(name, name)

    def root(self, inner: str) -> str:
        return f"√({inner})"

    def integral(self, lower: str, upper: str) -> str:
        return f"∫({lower} to {upper}) "

    def limits(self, body: str, lower: str, upper: str) -> str:
        return f"[{body}]({lower} to {upper})"

    def tag(self, text: str) -> str:
        return f"   ({text})"

    def implies(self, first: str, second: str) -> str:
        return first + self.operator("⇒") + second

    def chain(self, sides: Sequence[str]) -> str:
        return " = ".join(sides)

    def _grouped(self, text: str) -> str:
        return text if re.fullmatch(r"[\w.]+", text) else f"({text})"


class MathMl:
    """Presentation MathML 2, which QTI 2.1 requires, without the `math` element around it."""

    def number(self, digits: str) -> str:
        return f"<mn>{digits}</mn>"

    def name(self, latex: str) -> str:
        return _name_mathml(latex)

    def unit(self, unit: Unit) -> str:
        return f"<mtext>{PLAIN.unit(unit)}</mtext>"

    def operator(self, sign: str) -> str:
        if sign == " ":
            return '<mspace width="0.17em"/>'
        return f"<mo>{sign.replace('-', '−')}</mo>" + ('<mspace width="0.8em"/>' if sign in ",:" else "")

    def fraction(self, top: str, bottom: str, is_small: bool) -> str:
        return f"<mfrac>{_rows(top, bottom)}</mfrac>"

    def coefficient(self, fraction: str) -> str:
        return fraction

    def power(self, base: str, exponent: str) -> str:
        return f"<msup>{_rows(base, exponent)}</msup>"

    def fence(self, kind: Fence, inner: str) -> str:
        return f"<mrow><mo>{kind[0]}</mo>{inner}<mo>{kind[1]}</mo></mrow>"

    def function(self, name: str) -> str:
        return f"<mi>{_FUNCTIONS.get(name, name)}</mi>"

    def root(self, inner: str) -> str:
        return f"<msqrt>{inner}</msqrt>"

    def integral(self, lower: str, upper: str) -> str:
        return f"<msubsup><mo>∫</mo>{_rows(lower, upper)}</msubsup>"

    def limits(self, body: str, lower: str, upper: str) -> str:
        return f"<msubsup>{self.fence('[]', body)}{_rows(lower, upper)}</msubsup>"

    def tag(self, text: str) -> str:
        return f'<mspace width="2em"/><mtext>({text})</mtext>'

    def implies(self, first: str, second: str) -> str:
        return first + self.operator("⇒") + second

    def chain(self, sides: Sequence[str]) -> str:
        return self.operator("=").join(sides)


def _rows(*pieces: str) -> str:
    return "".join(f"<mrow>{piece}</mrow>" for piece in pieces)


@lru_cache(maxsize=4096)
def _name_mathml(latex: str) -> str:
    whole = latex_mathml(latex)
    return whole[whole.index(">") + 1 : whole.rindex("<")] if whole else f"<mtext>{escape(plain_math(latex))}</mtext>"


def portable(latex: str) -> str:
    """Without the commands that only TeX knows."""
    return re.sub(r"\\(?:allowbreak|nobreak|break|ensuremath)(?![A-Za-z])", "", latex)


_MATHML_ELEMENTS = frozenset(
    "math mrow mi mn mo mtext mspace mfrac msqrt mroot msub msup msubsup munder mover munderover mtable mtr mtd mstyle"
    " mpadded mphantom menclose".split()
)
_MATHML_ATTRIBUTES = frozenset(
    "display displaystyle scriptlevel mathvariant mathsize mathcolor stretchy fence form separator accent largeop"
    " movablelimits minsize maxsize lspace rspace width height depth linebreak linethickness notation columnalign"
    " columnlines columnspacing rowlines rowspacing".split()
)


def latex_mathml(latex: str) -> str | None:
    """A `math` element for LaTeX that is not a tree, such as a name or an author's own maths. None if it fails."""
    from latex2mathml.converter import convert
    from lxml import etree

    # Sizes and styles come out in forms that MathML 2 does not allow.
    source = re.sub(r"\\(?:[bB]igg?[lr]?|textstyle|displaystyle)(?![A-Za-z])", "", portable(latex))
    source = re.sub(r"\\mathrm\{([A-Za-z/]+)\}", r"\\text{\1}", source)
    try:
        converted = convert(source.replace(r"\tfrac", r"\frac").replace(r"\dfrac", r"\frac"))
        elements = list(etree.fromstring(converted).iter())
    except Exception:  # The converter knows less LaTeX than authors do, and has no one exception for that.
        return None
    # It copies text as it stands, and makes links and styles, so an author's maths could otherwise become markup.
    is_maths = all(
        str(each.tag).rpartition("}")[2] in _MATHML_ELEMENTS and set(each.attrib) <= _MATHML_ATTRIBUTES
        for each in elements
    )
    return converted if is_maths and "<![" not in converted else None


LATEX, PLAIN, MATHML = Latex(), Plain(), MathMl()
