"""A figure as SVG."""

import re
from functools import cache, lru_cache
from html import escape

from hwgen.figures.shapes import FONT_SIZE, Colour, Figure, Glyph, Label, Path, Stamp, Style
from hwgen.notation.plain import plain_math

PIXELS_PER_POINT = 1.5
_ANCHORS = {"left": "start", "centre": "middle", "right": "end"}


def _paint(colour: Colour | None) -> str:
    return "#" + "".join(f"{round(share * 255):02x}" for share in colour) if colour else "none"


@cache
def _style(style: Style) -> str:
    return f'stroke="{_paint(style.stroke)}" fill="{_paint(style.fill)}" stroke-width="{style.width}"'


def _path(path: Path) -> str:
    close = "z" if path.style.fill else ""
    data = "".join(["M" + " ".join([f"{x:.1f} {-y:.1f}" for x, y in run]) + close for run in path.runs])
    return f'<path d="{data}" {_style(path.style)}/>'


@cache
def _glyph(glyph: Glyph) -> str:
    return "".join(map(_path, glyph.paths))


@lru_cache(maxsize=8192)
def _text(latex: str) -> str:
    """With real subscripts."""
    text = escape(plain_math(latex)).replace("⁻", "¯")  # The raised minus is missing from many fonts.
    return re.sub(r"_([^\W_]+)(.*?)(?=_|$)", r'<tspan dy="2" font-size="7">\1</tspan><tspan dy="-2">\2</tspan>', text)


def figure_svg(figure: Figure, font: str = "'Source Serif Pro',Georgia,'Times New Roman',serif") -> str:
    left, bottom, right, top = figure.box
    width, height = right - left, top - bottom
    elements = []
    for shape in figure.shapes:
        if isinstance(shape, Label):
            elements.append(
                f'<text x="{shape.x:.1f}" y="{-shape.y:.1f}"'
                f' text-anchor="{_ANCHORS[shape.align]}">{_text(shape.latex)}</text>'
            )
        elif isinstance(shape, Stamp):
            elements.append(f'<g transform="translate({shape.x:.1f} {-shape.y:.1f})">{_glyph(shape.glyph)}</g>')
        else:
            elements.append(_path(shape))
    box = f"{left:.1f} {-top:.1f} {width:.1f} {height:.1f}"
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="{box}" width="{width * PIXELS_PER_POINT:.0f}"'
        f' height="{height * PIXELS_PER_POINT:.0f}" font-family="{font}" font-size="{FONT_SIZE}"'
        f' stroke-linejoin="round"><title>{escape(figure.description)}</title><rect x="{left:.1f}" y="{-top:.1f}"'
        f' width="{width:.1f}" height="{height:.1f}" fill="#fff"/>{"".join(elements)}</svg>'
    )
