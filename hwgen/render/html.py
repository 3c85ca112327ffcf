"""Prose and worked steps as HTML that is also well-formed XML."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from html import escape

from hwgen.equations.markup import latex_mathml, portable
from hwgen.figures.shapes import Figure
from hwgen.figures.svg import PIXELS_PER_POINT
from hwgen.methods.steps import Step
from hwgen.notation.plain import plain_math
from hwgen.notation.prose import pieces, plain_text

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_EMPHASIS = {"textbf": "strong", "emph": "em", "textit": "em", "textsuperscript": "sup", "textsubscript": "sub"}
_MARKUP = re.compile(rf"\\({'|'.join(_EMPHASIS)})\{{([^{{}}]*)\}}|(\\\\|\\par\b|\n\s*\n|(?=\\item\b))")


def xml_text(text: str) -> str:
    return _NOT_IN_XML.sub("", text)


def text_html(text: str) -> str:
    return escape(xml_text(text))


def mathjax(latex: str) -> str:
    return rf"\({text_html(portable(latex))}\)"


@lru_cache(maxsize=4096)
def mathml(latex: str) -> str:
    return latex_mathml(latex) or text_html(plain_math(latex))


@dataclass(frozen=True)
class Html:
    math: Callable[[str], str]
    source_of: Callable[[Figure], str]
    """Stores a figure with the package, and returns its address."""

    def prose(self, prose: str) -> str:
        return "".join(
            self._math(piece.text, piece.display) if piece.math else _text(piece.text) for piece in pieces(prose)
        )

    def _math(self, latex: str, display: bool) -> str:
        return f"<br/>{self.math(latex)}<br/>" if display else self.math(latex)

    def paragraph(self, prose: str) -> str:
        return f"<p>{self.prose(prose)}</p>"

    def figure(self, figure: Figure) -> str:
        width = (figure.box.right - figure.box.left) * PIXELS_PER_POINT
        return (
            f'<p><img src="{escape(self.source_of(figure))}" alt="{text_html(figure.description)}"'
            f' width="{width:.0f}"/></p>'
        )

    def steps(self, steps: Iterable[Step]) -> str:
        return "".join(map(self._step, steps))

    def _step(self, step: Step) -> str:
        html = self.paragraph(f"{step.number}. {step.text}" if step.number else step.text) + (
            self.figure(step.sketch()) if step.sketch else ""
        )
        if table := step.table:
            head = "".join(f"<th>{self.prose(heading)}</th>" for heading in table.headings)
            rows = "".join(
                f"<tr>{''.join(f'<td>{self.math(cell) if cell else cell}</td>' for cell in row)}</tr>"
                for row in table.rows
            )
            html += f"<table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>"
        lines = step.mathml_lines() if self.math is mathml and step.lines else map(self.math, step.math)
        return html + (f"<p>{'<br/>'.join(lines)}</p>" if step.math else "")


def _text(latex: str) -> str:
    html, position = "", 0
    for found in _MARKUP.finditer(latex):
        html += text_html(plain_text(latex[position : found.start()]))
        html += (
            f"<{_EMPHASIS[found[1]]}>{text_html(plain_text(found[2]))}</{_EMPHASIS[found[1]]}>" if found[1] else "<br/>"
        )
        position = found.end()
    return html + text_html(plain_text(latex[position:]))
