"""Sketches of the bent beam: the elastic curve with a tangent, and an arc with its chord."""

from collections.abc import Sequence
from itertools import pairwise
from math import cos, radians, sin

from hwgen.beam.response import Response
from hwgen.figures import glyphs
from hwgen.figures.drawing import Drawing, Function
from hwgen.figures.shapes import BLUE, GREY, RED, Canvas, Figure, Place, Style
from hwgen.notation.latex import name_latex

_HEIGHT = 66
_CURVE, _TANGENT, _THIN = Style(BLUE, width=1.3), Style(RED, width=0.7), Style(GREY, width=0.4)
At = tuple[float, int]
"""A share of the beam's length, and the segment."""


def tangent_sketch(
    response: Response, tangent: At, marked: Sequence[tuple[At, str]], points: Sequence[tuple[float, str]]
) -> Figure:
    """Each marked place has its deviation drawn and named; one without a name has its own tangent instead."""
    drawing = Drawing(response.layout)
    traces = [
        drawing.trace(c, *ends) for c, ends in zip(response.curves("deflection"), pairwise(drawing.xs), strict=True)
    ]

    def tangent_at(at: At) -> Function:
        own = at[0] * drawing.width
        height, slope = (drawing.function(response.curve(kind, at[1]))(own) for kind in ("deflection", "slope"))
        return lambda x: height + slope * (x - own) / drawing.scale

    reference, xs = tangent_at(tangent), [at[0] * drawing.width for at in (tangent, *(at for at, _ in marked))]
    lines = [[(x, reference(x)) for x in (min(xs) - 14, max(xs) + 14)]]
    lines += [
        [(x, tangent_at(at)(x)) for x in (own - 35, own + 35)]
        for (at, name), own in zip(marked, xs[1:], strict=True)
        if not name
    ]
    heights = [0, *(y for trace in (*traces, lines[0]) for _, y in trace)]
    gain = _HEIGHT / ((max(heights) - min(heights)) or 1)
    drawing.draw(_THIN, [(0, 0), (drawing.width, 0)], blocks=True)
    for style, runs in (_CURVE, traces), (_TANGENT, lines):
        drawing.draw(style, *([(x, y * gain) for x, y in run] for run in runs), blocks=True)
    for x, y in (*(point for run in lines for point in run), (0, min(heights)), (0, max(heights))):
        drawing.reserve(x - 0.1, y * gain - 0.1, x + 0.1, y * gain + 0.1)
    for (at, name), x in zip(marked, xs[1:], strict=True):
        ends = reference(x) * gain, tangent_at(at)(x) * gain
        if name:
            drawing.measure(x, *ends, name if abs(ends[0] - ends[1]) > 1e-6 else f"{name} = 0", 1 if x > xs[0] else -1)
    _letters(drawing, response, gain, points)
    middle = xs[0] + 0.6 * (xs[1] - xs[0])
    away = 1 if reference(xs[1]) > tangent_at(marked[0][0])(xs[1]) else -1
    drawing.label(r"\text{tangent}", [(middle, reference(middle) * gain + 8 * away - 2.5, "centre")], 3 * away)
    return drawing.figure("The elastic curve, much exaggerated, with the tangent that is measured from.")


def _letters(drawing: Drawing, response: Response, gain: float, points: Sequence[tuple[float, str]]) -> None:
    own = zip(drawing.xs, map(name_latex, response.layout.letters), strict=True)
    for x, letter in (*own, *((share * drawing.width, letter) for share, letter in points)):
        segment = sum(node < x for node in drawing.xs[1:-1])
        y = drawing.function(response.curve("deflection", segment))(x) * gain
        drawing.stamp(glyphs.DOT, x, y)
        places: list[Place] = [(x, y + 5, "centre"), (x, y - 11, "centre")]
        for level in y + 4, y - 10:
            places += [(x - 3, level, "right"), (x + 3, level, "left")]
        drawing.label(letter, places)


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
