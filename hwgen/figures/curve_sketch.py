"""Sketches of the bent beam: the elastic curve with a tangent, and an arc with its chord."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from math import atan2, cos, log, pow, radians, sin
from typing import NamedTuple

from hwgen.beam.response import Response
from hwgen.figures import glyphs
from hwgen.figures.drawing import Drawing, Function
from hwgen.figures.shapes import BLUE, GREEN, GREY, RED, Canvas, Figure, Place, Point, Style
from hwgen.notation.latex import name_latex

_HEIGHT, _SMALLEST_GAP, _MOST_STRETCH = 70, 22, 1.9
_LEAST_POWER = 1.4
Warp = Callable[[float, float], float]
"""The height at which a point of the curve is drawn."""
_ANGLE = Style(GREEN, width=0.9)
_CURVE, _TANGENT, _THIN = Style(BLUE, width=1.3), Style(RED, width=0.7), Style(GREY, width=0.4)


class Mark(NamedTuple):
    """A place, as a share of the beam's length, and in LaTeX the names of what is to be marked there."""

    at: float
    segment: int
    deviation: str = ""
    deflection: str = ""
    slope: str = ""


def tangent_sketch(
    response: Response, start: Mark, marks: Sequence[Mark], points: Sequence[tuple[float, str]]
) -> Figure:
    """The tangent at `start`. A mark with a slope has its own tangent too."""
    drawing = Drawing(response.layout)
    traces = [
        drawing.trace(c, *ends) for c, ends in zip(response.curves("deflection"), pairwise(drawing.xs), strict=True)
    ]

    def tangent_at(mark: Mark, gain: float) -> Function:
        own = mark.at * drawing.width
        height, slope = (drawing.function(response.curve(kind, mark.segment))(own) for kind in ("deflection", "slope"))
        return lambda x: gain * (height + slope * (x - own) / drawing.scale)

    xs = [mark.at * drawing.width for mark in (start, *marks)]
    ends = min(xs) - 14, max(xs) + 14
    heights = [0, *(y for trace in traces for _, y in trace), *map(tangent_at(start, 1), ends)]
    gain = _HEIGHT / ((max(heights) - min(heights)) or 1)
    first_gain = gain
    gaps = [
        abs(tangent_at(start, gain)(x) - tangent_at(m, gain)(x))
        for m, x in zip(marks, xs[1:], strict=True)
        if m.deviation
    ]
    # A small deviation needs a taller sketch, to leave room for its label.
    gain *= min(max([1, *(_SMALLEST_GAP / gap for gap in gaps if gap > 1e-6)]), _MOST_STRETCH)
    reference = tangent_at(start, gain)
    points_on_curve = [(x, y * gain) for trace in traces for x, y in trace]
    gap = gaps[0] * gain / first_gain if len(gaps) == 2 and not start.at else 0
    spread_out = _spread_out(reference, points_on_curve, xs[1], gap)
    on_curve: Warp = spread_out or (lambda x, y: y)
    drawing.draw(_THIN, [(0, 0), (drawing.width, 0)], blocks=True)
    drawing.draw(_CURVE, [(x, on_curve(x, y)) for x, y in points_on_curve], blocks=True)
    _line(drawing, _TANGENT, reference, *ends)
    drawing.reserve(0, min(heights) * gain, 0.1, max(heights) * gain)
    levels = [on_curve(x, tangent_at(mark, gain)(x)) for mark, x in zip(marks, xs[1:], strict=True)]
    for mark, x, y in zip(marks, xs[1:], levels, strict=True):
        if mark.deviation:
            drawing.measure(x, reference(x), y)
        if mark.deflection:
            drawing.measure(x, 0, y, GREY)
    is_crowded = any(mark.deflection and abs(x - xs[0]) < 90 for mark, x in zip(marks, xs[1:], strict=True))
    if abs(reference(xs[0] + 100) - reference(xs[0])) > 1e-6 and not is_crowded:
        _angle(drawing, reference, xs[0], 1 if xs[1] > xs[0] else -1, start.slope)
    for mark, x, y in zip(marks, xs[1:], levels, strict=True):
        own, side = tangent_at(mark, gain), 1 if x > xs[0] else -1
        if mark.slope:
            _line(drawing, _TANGENT, own, x - 45, x + 70)
            _angle(drawing, own, x, 1, mark.slope)
        if mark.deviation:
            is_zero = abs(reference(x) - y) < 1e-6
            drawing.label_measure(x, reference(x), y, mark.deviation + (" = 0" if is_zero else ""), side)
        if mark.deflection:
            drawing.label_measure(x, 0, y, mark.deflection, side)
    _letters(drawing, response, lambda x, y: on_curve(x, y * gain), points)
    middle = xs[0] + 0.6 * (xs[-1] - xs[0])
    away = 1 if reference(xs[1]) > tangent_at(marks[0], gain)(xs[1]) else -1
    drawing.label(r"\text{tangent}", [(middle, reference(middle) + 8 * away - 2.5, "centre")], 3 * away)
    if spread_out:
        drawing.label(r"\text{not to scale}", [(20, reference(drawing.width) + 8, "left")])
    return drawing.figure("The elastic curve, much exaggerated, with the tangent that is measured from.")


def _spread_out(tangent: Function, curve: Sequence[Point], x: float, gap: float) -> Warp | None:
    """For a sagging span whose deviation at x is too small to see: a power curve, which leaves its tangent sooner."""
    (length, last), depth = curve[-1], -tangent(curve[-1][0])
    if abs(last) > 1e-6 or any(y > 1e-6 for _, y in curve) or not 1e-6 < gap < _SMALLEST_GAP - 1 < depth or x >= length:
        return None
    power = max(log(_SMALLEST_GAP / depth) / log(x / length), _LEAST_POWER)
    return lambda x, _: tangent(x) + depth * pow(x / length, power)


def _line(drawing: Drawing, style: Style, line: Function, start: float, end: float) -> None:
    drawing.draw(style, [(start, line(start)), (end, line(end))], blocks=True)
    for x in start, end:
        drawing.reserve(x - 0.1, line(x) - 0.1, x + 0.1, line(x) + 0.1)


def _angle(drawing: Drawing, line: Function, x: float, side: int, name: str) -> None:
    """Between a tangent and the level, on one side of where it touches."""
    y, angle = line(x), atan2(line(x + side) - line(x), 1)
    _line(drawing, _THIN, lambda _: y, x, x + 70 * side)
    arc = [(x + side * 55 * cos(angle * n / 4), y + 55 * sin(angle * n / 4)) for n in range(5)]
    drawing.draw(_ANGLE, arc, blocks=True)
    places: list[Place] = [(x + side * 58, y + 55 * sin(angle / 2) - 2.5, "left" if side > 0 else "right")]
    places.append((x + side * 55, y + (4 if angle < 0 else -10), "centre"))
    drawing.label(name, places, 4 if angle < 0 else -4)


def _letters(drawing: Drawing, response: Response, warp: Warp, points: Sequence[tuple[float, str]]) -> None:
    own = zip(drawing.xs, map(name_latex, response.layout.letters), strict=True)
    for x, letter in (*own, *((share * drawing.width, letter) for share, letter in points)):
        segment = sum(node < x for node in drawing.xs[1:-1])
        y = warp(x, drawing.function(response.curve("deflection", segment))(x))
        drawing.stamp(glyphs.DOT, x, y)
        places: list[Place] = [(x, y + 5, "centre"), (x, y - 11, "centre")]
        for level in y + 4, y - 10:
            places += [(x - 3, level, "right"), (x + 3, level, "left")]
        drawing.label(letter, [*places, (x, 5, "centre")])


class ArcLabels(NamedTuple):
    """In LaTeX."""

    ends: Sequence[str]
    radius: str
    sag: str
    half_span: str


def arc_sketch(sags: bool, labels: ArcLabels, tangent_at: int = 0) -> Figure:
    """`tangent_at` is 1 for a tangent at the right end, and -1 for one at the left."""
    canvas, size, angle, up = Canvas(), 115, 42, 1 if sags else -1
    half, depth = size * sin(radians(angle)), size * (1 - cos(radians(angle)))
    centre = (size - depth) * up

    def around(radius: float, turns: range) -> list[tuple[float, float]]:
        return [
            (radius * sin(radians(angle * n / 10)), centre - up * radius * cos(radians(angle * n / 10))) for n in turns
        ]

    canvas.draw(_CURVE, around(size, range(-10, 11)), blocks=True)
    outline = [(-half, 0), (0, centre), (half, 0), (-half, 0)]
    canvas.draw(_THIN, outline, [(0, centre), (0, 0)], around(22, range(11)), blocks=True)
    for x, y in (0, centre), (-half, 0), (half, 0), (0, -depth * up):
        canvas.stamp(glyphs.DOT, x, y)
    if tangent_at:

        def from_end(distance: float, turn: float) -> tuple[float, float]:
            return tangent_at * (half - distance * cos(radians(turn))), -up * distance * sin(radians(turn))

        canvas.draw(_TANGENT, [from_end(60, angle), from_end(0, angle)], blocks=True)
        canvas.draw(_ANGLE, [from_end(24, angle * n / 6) for n in range(7)], blocks=True)
        (x, y), (u, v) = from_end(33, 14), from_end(60, angle)
        canvas.reserve(u - 0.1, v - 0.1, u + 0.1, v + 0.1)
        canvas.label(r"\phi", [(x, y - 2.5, "centre")], -3 * up)
        canvas.label(
            r"\text{tangent}", [(u + 14 * tangent_at, v - 2.5, "left" if tangent_at > 0 else "right")], -3 * up
        )
    canvas.measure(0, 0, -depth * up)
    canvas.label_measure(0, 0, -depth * up, labels.sag, 1)
    canvas.label(labels.radius, [(half / 2 + 6, centre / 2, "left")], 3 * up)
    canvas.label(rf"{labels.radius} - {labels.sag}", [(-3, centre * 0.36 - 2, "right")], -3 * up)
    canvas.label(r"\phi", [(10, centre - up * 31 - 2, "centre")], -3 * up)
    half_span = labels.half_span.replace(r"\frac", r"\tfrac")
    canvas.label(rf"\approx {half_span}", [(-half * 0.5 * (tangent_at or -1), 6 if sags else -12, "centre")], 3 * up)
    if not tangent_at:
        x, y = around(size + 11, range(5, 6))[0]
        canvas.label(rf"\text{{arc }} {half_span}", [(x - 4, y - 3, "left")], -3 * up)
    canvas.label(labels.ends[0], [(-half - 4, -3, "right")])
    canvas.label(labels.ends[-1], [(half + 4, -3, "left")])
    return canvas.figure("The beam as an arc of a circle, with its chord, its radius and its sag.")
