"""Sketches of the bent beam: the elastic curve with a tangent, and an arc with its chord."""

from collections.abc import Sequence
from itertools import pairwise
from math import cos, radians, sin

from hwgen.beam.response import Response
from hwgen.figures import glyphs
from hwgen.figures.drawing import Drawing
from hwgen.figures.shapes import BLUE, GREY, RED, Canvas, Figure, Place, Style
from hwgen.notation.latex import name_latex

_HEIGHT = 52
_CURVE, _TANGENT, _THIN = Style(BLUE, width=1.3), Style(RED, width=0.7), Style(GREY, width=0.4)
At = tuple[float, int]
"""A share of the beam's length, and the segment."""


def tangent_sketch(
    response: Response, tangent: At, point: At, name: str, points: Sequence[tuple[float, str]]
) -> Figure:
    """With the deviation of the point marked as `name`; without a name, with the point's own tangent."""
    drawing = Drawing(response.layout)
    traces = [
        drawing.trace(c, *ends) for c, ends in zip(response.curves("deflection"), pairwise(drawing.xs), strict=True)
    ]

    def line(at: At, start: float, end: float) -> list[tuple[float, float]]:
        x = at[0] * drawing.width
        height, slope = (drawing.function(response.curve(kind, at[1]))(x) for kind in ("deflection", "slope"))
        return [(each, height + slope * (each - x) / drawing.scale) for each in (start, end)]

    x0, x1 = tangent[0] * drawing.width, point[0] * drawing.width
    reference, own = line(tangent, x0, x1), line(point, x1 - 35, x1 + 35)
    heights = [y for trace in (*traces, reference) for _, y in trace]
    gain = _HEIGHT / ((max(0, *heights) - min(0, *heights)) or 1)
    beyond = 14 if x1 > x0 else -14
    drawing.draw(_THIN, [(0, 0), (drawing.width, 0)], blocks=True)
    drawing.draw(_CURVE, *([(x, y * gain) for x, y in trace] for trace in traces), blocks=True)
    drawn = [line(tangent, x0 - beyond, x1 + beyond), *([] if name else [own])]
    drawing.draw(_TANGENT, *([(x, y * gain) for x, y in run] for run in drawn), blocks=True)
    for x, y in (*(p for run in (*drawn, *traces) for p in (run[0], run[-1])), (0, min(heights)), (0, max(heights))):
        drawing.reserve(x - 0.1, y * gain - 0.1, x + 0.1, y * gain + 0.1)
    on_curve, on_tangent = (own[0][1] + own[1][1]) / 2 * gain, reference[1][1] * gain
    if name:
        drawing.measure(x1, on_tangent, on_curve, name, 1 if x1 > x0 else -1)
    for share, letter in [
        *((x / drawing.width, name_latex(each)) for x, each in zip(drawing.xs, response.layout.letters, strict=True)),
        *points,
    ]:
        x = share * drawing.width
        segment = min(sum(node < x for node in drawing.xs[1:]), len(traces) - 1)
        y = drawing.function(response.curve("deflection", segment))(x) * gain
        drawing.stamp(glyphs.DOT, x, y)
        places: list[Place] = [
            (x, y + 5, "centre"),
            (x, y - 11, "centre"),
            (x - 3, y + 4, "right"),
            (x + 3, y + 4, "left"),
            (x - 3, y - 10, "right"),
            (x + 3, y - 10, "left"),
        ]
        drawing.label(letter, places)
    middle, level = (x0 + x1) / 2, (reference[0][1] + reference[1][1]) / 2 * gain
    away = 1 if on_tangent > on_curve else -1
    drawing.label(r"\text{tangent}", [(middle, level + 8 * away - 2.5, "centre")], 3 * away)
    return drawing.figure("The elastic curve, much exaggerated, with the tangent that is measured from.")


def arc_sketch(sags: bool, radius: str, sag: str, half_span: str) -> Figure:
    canvas, size, angle, up = Canvas(), 110, 42, 1 if sags else -1
    half, depth = size * sin(radians(angle)), size * (1 - cos(radians(angle)))
    centre = (size - depth) * up
    arc = [
        (size * sin(radians(angle * n / 10)), centre - up * size * cos(radians(angle * n / 10))) for n in range(-10, 11)
    ]
    canvas.draw(_CURVE, arc, blocks=True)
    canvas.draw(_THIN, [(-half, 0), (0, centre), (half, 0), (-half, 0)], [(0, centre), (0, 0)], blocks=True)
    for x, y in (0, centre), (-half, 0), (half, 0), (0, -depth * up):
        canvas.stamp(glyphs.DOT, x, y)
    canvas.measure(0, 0, -depth * up, sag, 1)
    canvas.label(radius, [(half / 2 + 6, centre / 2, "left")], 3 * up)
    for side in -1, 1:
        canvas.label(
            half_span.replace(r"\frac", r"\tfrac"), [(side * half * 0.45, 6 if sags else -12, "centre")], 3 * up
        )
    return canvas.figure("The beam as an arc of a circle, with its chord, its radius and its sag.")
