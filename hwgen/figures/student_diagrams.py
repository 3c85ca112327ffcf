"""The grid that a student sketches a diagram on, and their diagram drawn over the right one."""

from collections.abc import Sequence

from hwgen.beam.diagram import MomentSide, is_drawn_downward
from hwgen.beam.layout import Layout
from hwgen.beam.response import CurveKind
from hwgen.figures import glyphs
from hwgen.figures.beam_figure import curve_symbol
from hwgen.figures.drawing import WIDTH, Drawing
from hwgen.figures.shapes import BLUE, GREY, PALE_BLUE, STEEL, Canvas, Figure, Place, Point, Style
from hwgen.notation.latex import name_latex

_CELL, _ROWS_EACH_WAY, _GAP, _OVERLAY_HEIGHT = 10, 4, 10, 84
_MARGIN = 88
_MESH, _STATION, _AXIS = Style(STEEL, width=0.3), Style(GREY, width=0.5), Style(width=0.6)
_RIGHT, _OWN = Style(BLUE, PALE_BLUE, 0.6), Style(width=1.3)


def blank_grids(layout: Layout, kinds: Sequence[CurveKind], side: MomentSide, width: float = WIDTH) -> Figure:
    """They show the stations, and nothing of the answer: the axis is in the middle, and there is no scale."""
    drawing, half, top = Drawing(layout, width), _CELL * _ROWS_EACH_WAY, 0.0
    columns = round(width / _CELL)
    for letter, x in zip(layout.letters, drawing.xs, strict=True):
        drawing.label(name_latex(letter), [(x, 4, "centre")])
    for kind in kinds:
        axis, bottom = top - half, top - 2 * half
        across = ([(0.0, top - _CELL * n), (width, top - _CELL * n)] for n in range(2 * _ROWS_EACH_WAY + 1))
        upright = ([(width * n / columns, top), (width * n / columns, bottom)] for n in range(columns + 1))
        drawing.draw(_MESH, *across, *upright)
        drawing.draw(_STATION, *([(x, top), (x, bottom)] for x in drawing.xs))
        drawing.draw(_AXIS, [(-3, axis), (width + 3, axis)])
        drawing.reserve(-3, bottom, width + 3, top)
        drawing.label(curve_symbol(kind, "deflection-up"), [(-18, axis - 3, "right")])
        _signs(drawing, top - 9, bottom + 3, is_drawn_downward(kind, side))
        top = bottom - _GAP
    return drawing.figure("A blank grid for each diagram, under the beam.")


def _signs(canvas: Canvas, upper: float, lower: float, is_downward: bool) -> None:
    for sign, y in zip("-+" if is_downward else "+-", (upper, lower), strict=True):
        canvas.label(f"{{{sign}}}", [(-6, y, "right")], 0)


def sketched(start: Point, end: Point, peak: Point | None, bulge: int, size: float, *, is_wavy: bool) -> list[Point]:
    """One stretch as a hand would draw it. `bulge` is 1 for a curve above its chord, -1 for one below, and else 0."""
    if not bulge and not is_wavy:
        return [start, *([peak] if peak else []), end]
    shares = [n / 16 for n in range(17)]
    if peak and (is_wavy or (peak[1] - start[1]) * bulge > 0):
        # Two arcs that are level where they meet.
        left, right = (
            [(peak[0] + (x - peak[0]) * t, peak[1] + (y - peak[1]) * t * t) for t in shares] for x, y in (start, end)
        )
        return [*left[::-1], *right]
    if peak:
        return [
            point
            for pair in ((start, peak), (peak, end))
            for point in sketched(*pair, None, bulge, size, is_wavy=False)
        ]
    run, rise = end[0] - start[0], end[1] - start[1]
    if is_wavy:
        return [(start[0] + run * t, start[1] + rise * t * t * (3 - 2 * t)) for t in shares]
    sag = bulge * (0.8 * abs(rise) or 0.6 * size)
    return [(start[0] + run * t, start[1] + rise * t + sag * t * (1 - t)) for t in shares]


def overlay(
    title: str,
    stations: Sequence[tuple[float, str]],
    own: Sequence[Sequence[Point]],
    marked: Sequence[tuple[Point, str]],
    right: Sequence[Point],
    *,
    is_downward: bool,
) -> Figure:
    """All in the units of the diagram. `own` are runs of the student's line, and `marked` its points that are wrong.

    `right` is empty while keys are withheld.
    """
    canvas, scale, way = Canvas(), WIDTH / stations[-1][0], -1 if is_downward else 1
    true_size = max((abs(y) for _, y in right), default=0)
    # A slip of units must not flatten the right diagram, so the student's is cut off beyond a few times its size.
    limit = 3 * true_size or float("inf")
    heights = [max(-limit, min(limit, y)) * way for run in (*own, right, [p for p, _ in marked]) for _, y in run]
    highest, lowest = max([0.0, *heights]), min([0.0, *heights])
    gain = _OVERLAY_HEIGHT / (highest - lowest) if highest > lowest else 0

    def placed(points: Sequence[Point]) -> list[Point]:
        return [(x * scale, max(-limit, min(limit, y)) * way * gain) for x, y in points]

    top, bottom = highest * gain + 12, lowest * gain - 12
    for x, letter in stations:
        canvas.label(name_latex(letter), [(x * scale, top + 4, "centre")])
    if right:
        canvas.draw(_RIGHT, [(0, 0), *placed(right), (WIDTH, 0)], blocks=True)
    canvas.draw(_AXIS, [(-3, 0), (WIDTH + 3, 0)], blocks=True)
    canvas.draw(_OWN, *(placed(run) for run in own if len(run) > 1), blocks=True)
    canvas.reserve(-3, bottom, -2.9, top)
    canvas.reserve(WIDTH + 2.9, bottom, WIDTH + 3, top)
    canvas.label(title, [(-30, -3, "right")])
    for x in -_MARGIN, WIDTH + _MARGIN:  # So that diagrams with different titles line up when they are centred.
        canvas.reserve(x, 0, x + 0.1, 0.1)
    for (x, y), (_, text) in zip(placed([point for point, _ in marked]), marked, strict=True):
        canvas.stamp(glyphs.CROSS, x, y)
        places: list[Place] = [
            (x + dx, y + dy, "left" if dx > 0 else "right") for dy in (4, -10, 12, -18) for dx in (5, -5)
        ]
        canvas.label(text, places)
    canvas.guides([x * scale for x, _ in stations], top, bottom)
    _legend(canvas, min(box.bottom for box in canvas.taken) - 9, has_right=bool(right), has_marks=bool(marked))
    return canvas.figure("Your diagram" + (", drawn over the right one." if right else "."))


def _legend(canvas: Canvas, y: float, *, has_right: bool, has_marks: bool) -> None:
    x = 0
    canvas.draw(_OWN, [(x, y + 2.5), (x + 16, y + 2.5)])
    canvas.label(r"\text{your diagram}", [(x + 20, y, "left")])
    if has_right:
        x += 100
        canvas.draw(_RIGHT, [(x, y - 1), (x + 16, y - 1), (x + 16, y + 6), (x, y + 6)])
        canvas.label(r"\text{the right one}", [(x + 20, y, "left")])
    if has_marks:
        x += 100
        canvas.stamp(glyphs.CROSS, x + 8, y + 2.5)
        canvas.label(r"\text{a box that lost marks}", [(x + 16, y, "left")])
