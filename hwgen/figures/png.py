"""A figure as PNG, for the LMSs that do not show SVG."""

from importlib.util import find_spec
from pathlib import Path

import resvg_py

from hwgen.figures.shapes import Figure
from hwgen.figures.svg import figure_svg

_ZOOM = 2


def figure_png(figure: Figure) -> bytes:
    """With a font of our own, so that the bytes are the same on any machine."""
    package = find_spec("font_source_serif_pro")
    assert package is not None and package.origin
    font = Path(package.origin).parent / "files" / "SourceSerifPro-Regular.ttf"
    return bytes(
        resvg_py.svg_to_bytes(svg_string=figure_svg(figure), zoom=_ZOOM, skip_system_fonts=True, font_files=[str(font)])
    )
