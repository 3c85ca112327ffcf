"""A figure as PGF.

Paths go to PGF's system layer as ready-made page operators, which TeX copies without doing any arithmetic.
The macros used here are defined in the documents' preamble.
"""

from functools import cache
from itertools import chain

from hwgen.figures.shapes import Figure, Glyph, Label, Path, Stamp, Style


@cache
def _style(style: Style) -> tuple[str, str]:
    setup = f"{style.width} w "
    for colour, operator in (style.stroke, "RG"), (style.fill, "rg"):
        if colour:
            setup += f"{colour[0]} {colour[1]} {colour[2]} {operator} "
    return setup, " b" if style.fill and style.stroke else " f" if style.fill else " S"


def _outline(path: Path) -> str:
    # One format for all the numbers is much quicker than one for each.
    template = " ".join(["%.1f %.1f m" + " %.1f %.1f l" * (len(run) - 1) for run in path.runs])
    return template % tuple(chain.from_iterable(chain.from_iterable(path.runs))) + _style(path.style)[1]


@cache
def _glyph(glyph: Glyph) -> tuple[str, str]:
    """The style that it starts in, and the rest."""
    first, *others = glyph.paths
    return _style(first.style)[0], "\n".join([_outline(first), *(_style(p.style)[0] + _outline(p) for p in others)])


def figure_pgf(figure: Figure) -> str:
    left, bottom, right, top = figure.box
    operators, labels, in_force = [], [], ""
    for shape in figure.shapes:
        if isinstance(shape, Label):
            labels.append(
                rf"\hwlabel{shape.align[0]}{{{shape.x - left:.1f}}}{{{shape.y - bottom:.1f}}}{{{shape.latex}}}%"
            )
            continue
        if isinstance(shape, Stamp):
            setup, drawn = _glyph(shape.glyph)
            drawn = f"q 1 0 0 1 {shape.x:.1f} {shape.y:.1f} cm {drawn} Q"
        else:
            setup, drawn = _style(shape.style)[0], _outline(shape)
        operators.append(drawn if setup == in_force else setup + drawn)
        in_force = setup
    paths, texts = "\n".join(operators).replace(".0 ", " "), "\n".join(labels)
    return (
        f"\\hwpicture{{{right - left:.1f}}}{{{top - bottom:.1f}}}"
        f"{{q 1 j 1 0 0 1 {-left:.1f} {-bottom:.1f} cm\n{paths} Q}}{{%\n{texts}\n}}"
    )
