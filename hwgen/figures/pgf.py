"""A figure as PGF.

Paths go to PGF's system layer as ready-made page operators, which TeX copies without doing any arithmetic.
The macros used here are defined in the documents' preamble.
"""

from functools import cache

from hwgen.figures.shapes import Figure, Glyph, Label, Path, Stamp, Style


@cache
def _style(style: Style) -> tuple[str, str]:
    setup = f"{style.width} w "
    for colour, operator in (style.stroke, "RG"), (style.fill, "rg"):
        if colour:
            setup += f"{colour[0]} {colour[1]} {colour[2]} {operator} "
    return setup, " b" if style.fill and style.stroke else " f" if style.fill else " S"


def _path(path: Path) -> str:
    setup, paint = _style(path.style)
    runs = (" l ".join([f"{x:.1f} {y:.1f}" for x, y in run]).replace(" l ", " m ", 1) + " l" for run in path.runs)
    return setup + " ".join(runs) + paint


@cache
def _glyph(glyph: Glyph) -> str:
    return "\n".join(map(_path, glyph.paths))


def figure_pgf(figure: Figure) -> str:
    left, bottom, right, top = figure.box
    operators, labels = [], []
    for shape in figure.shapes:
        if isinstance(shape, Label):
            labels.append(
                rf"\hwlabel{shape.align[0]}{{{shape.x - left:.1f}}}{{{shape.y - bottom:.1f}}}{{{shape.latex}}}%"
            )
        elif isinstance(shape, Stamp):
            operators.append(f"q 1 0 0 1 {shape.x:.1f} {shape.y:.1f} cm {_glyph(shape.glyph)} Q")
        else:
            operators.append(_path(shape))
    paths, texts = "\n".join(operators), "\n".join(labels)
    return (
        f"\\hwpicture{{{right - left:.1f}}}{{{top - bottom:.1f}}}"
        f"{{q 1 j 1 0 0 1 {-left:.1f} {-bottom:.1f} cm\n{paths} Q}}{{%\n{texts}\n}}"
    )
