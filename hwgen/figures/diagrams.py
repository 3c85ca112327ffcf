"""Shear, moment, slope and deflection along a beam, one above the other."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from hwgen.beam.diagram import MomentSide, is_drawn_downward
from hwgen.beam.model import Convention, deflection_sign
from hwgen.beam.response import CURVE_KINDS, CurveKind, Response
from hwgen.exact.curves import Curve
from hwgen.exact.formula import Scalar
from hwgen.figures import glyphs
from hwgen.figures.diagram_labels import DiagramLabels
from hwgen.figures.drawing import Drawing
from hwgen.figures.key_values import KeyValue
from hwgen.figures.shapes import BLUE, PALE_BLUE, SHADE_ABOVE, SHADE_BELOW, Figure, Place, Point, Style
from hwgen.notation.latex import name_latex
from hwgen.notation.units import BASE, UnitSystem

_HEIGHT, _GAP, _GAP_FOR_FRACTIONS = 40, 32, 46
_AREA, _AXIS = Style(BLUE, PALE_BLUE, 0.8), Style(width=0.5)
_NEGLIGIBLE = 0.6
"""In points. A peak that is lower than this looks like zero, so its value would seem to belong to a support."""
_NOUNS = {"shear": "shear force", "moment": "bending moment", "slope": "slope", "deflection": "deflection"}


class NamedArea(NamedTuple):
    """A piece of the area under a diagram, which lies in one segment and on one side of the axis."""

    name: str
    segment: int
    start: Scalar
    end: Scalar
    name_of_end: str = ""
    """If that is where the diagram crosses its axis."""


def diagrams(
    response: Response,
    convention: Convention,
    system: UnitSystem | None,
    kinds: Sequence[CurveKind] = CURVE_KINDS,
    held_in: UnitSystem = BASE,
    *,
    moment_side: MomentSide = "compression",
    areas: Sequence[NamedArea] = (),
    height: float = _HEIGHT,
) -> Figure:
    """`response` is in the units `held_in`, and its numbers are shown in those of `system`."""
    layout = response.layout
    drawing = Drawing(layout)
    for letter, x in zip(layout.letters, drawing.xs, strict=True):
        drawing.label(name_latex(letter), [(x, 23, "centre")])
    top, gap = 0.0, _GAP_FOR_FRACTIONS if layout.beam.ordering.symbols else _GAP
    all_labels = [DiagramLabels(drawing, kind, response.curves(kind), convention, system, held_in) for kind in kinds]
    in_multiples = any(labels.are_too_long for labels in all_labels)
    for kind, labels in zip(kinds, all_labels, strict=True):
        curves, labels.in_multiples = response.curves(kind), in_multiples
        # Whichever way is positive, the elastic curve is drawn as the beam really bends.
        flip = deflection_sign(convention) if kind == "slope" else -1 if is_drawn_downward(kind, moment_side) else 1
        labels.is_downward = labels.is_downward or is_drawn_downward(kind, moment_side)
        traces = [
            drawing.trace(c * flip if flip < 0 else c, *ends)
            for c, ends in zip(curves, pairwise(drawing.xs), strict=True)
        ]
        axis, gain = _plot(drawing, traces, top, height)
        for area in areas:
            _shade(drawing, area, curves[area.segment], axis, gain)
        drawing.label(labels.title, [(-24, axis - 3, "right")])
        for each in labels.values:
            y = axis + each.height * flip * gain
            drawing.reserve(each.x - 1.5, y - 1.5, each.x + 1.5, y + 1.5)  # For its dot.
        for each in labels.values:
            _mark(drawing, each, labels, axis, each.height * flip * gain)
        for area in areas:
            _name_area(drawing, area, curves[area.segment], axis, gain)
        if not gain:
            drawing.label("0", [(drawing.width / 2, axis + 3.5, "centre")])
        top -= height + gap
    drawing.guides(drawing.xs, 19, top + gap)
    *others, last = (_NOUNS[kind] for kind in kinds)
    shown = f"Diagrams of {', '.join(others)} and {last}" if others else f"The diagram of {last}"
    return drawing.figure(f"{shown} along the beam{', with its areas shaded and named' if areas else ''}.")


def _shade(drawing: Drawing, area: NamedArea, curve: Curve, axis: float, gain: float) -> None:
    start, end = drawing.x(area.start), drawing.x(area.end)
    outline = [(x, axis + y * gain) for x, y in drawing.trace(curve, start, end)]
    is_above = drawing.function(curve)((start + end) / 2) > 0
    drawing.draw(Style(BLUE, SHADE_ABOVE if is_above else SHADE_BELOW, 0.8), [(start, axis), *outline, (end, axis)])
    drawing.draw(_AXIS, [(start, axis), (end, axis)])


def _name_area(drawing: Drawing, area: NamedArea, curve: Curve, axis: float, gain: float) -> None:
    """Inside it if there is room, and else just beyond it, on its own side of the axis."""
    start, end, function = drawing.x(area.start), drawing.x(area.end), drawing.function(curve)
    xs = [start + (end - start) * share for share in (0.5, 0.35, 0.65, 0.22, 0.78, 0.13, 0.87)]
    inside: list[Place] = [(x, axis + function(x) * gain / 2 - 2.5, "centre") for x in xs]
    up = 1 if function(xs[0]) > 0 else -1
    beyond: list[Place] = [(x, axis + function(x) * gain + (5 if up > 0 else -11), "centre") for x in xs]
    if not drawing.label(area.name, inside, 0):
        drawing.label(area.name, beyond, 4 * up)
    if area.name_of_end:
        spots: list[Place] = [
            (end + 2, axis + (4 if up > 0 else -9), "left"),
            (end - 2, axis + (-9 if up > 0 else 4), "right"),
        ]
        drawing.label(area.name_of_end, spots, 0)


def _plot(
    drawing: Drawing, traces: Sequence[Sequence[Point]], top: float, height: float = _HEIGHT
) -> tuple[float, float]:
    """Draws one diagram below `top`, and returns the level of its axis and its scale."""
    points = [point for trace in traces for point in trace]
    highest, lowest = max(0, *(y for _, y in points)), min(0, *(y for _, y in points))
    gain = height / (highest - lowest) if highest > lowest else 0
    axis = top - (highest * gain if gain else height / 2)
    drawing.draw(
        _AREA, [(points[0][0], axis), *((x, axis + y * gain) for x, y in points), (points[-1][0], axis)], blocks=True
    )
    drawing.draw(_AXIS, [(-3, axis), (drawing.width + 3, axis)], blocks=True)
    drawing.reserve(-3, top - height - 0.1, -2.9, top - height)
    drawing.reserve(drawing.width + 2.9, top, drawing.width + 3, top + 0.1)
    return axis, gain


def _mark(drawing: Drawing, value: KeyValue, labels: DiagramLabels, axis: float, height: float) -> None:
    """Beyond the curve if there is room, and else across the axis, but never on the wrong side of a jump."""
    if abs(height) < (1e-9 if value.letter else _NEGLIGIBLE):
        return
    if not (latex := labels.text(value)):
        return
    if value.is_near_peak and labels.repeats_a_peak(value, latex):
        return
    x, up, clear = value.x, math.copysign(1, height), 3.5 * ("frac" in latex)

    def places(level: float, way: float) -> list[Place]:
        y = level + (4 + clear if way > 0 else -10 - clear)
        beside: list[Place] = [(x + 2, y, "left"), (x - 2, y, "right")]
        return [beside[value.side < 0]] if value.side else [(x, y, "centre"), *beside]

    beyond = [
        place for step in (0, 3, 7, 11)[: 2 if value.side else 4] for place in places(axis + height + up * step, up)
    ]
    across = places(axis, -up)
    # Away from its point, or beside a peak, a value says what it is.
    named = labels.named(value, latex)
    options = [(named, across), (named, beyond)] if value.is_near_peak else [(latex, beyond), (named, across)]
    if any(drawing.label(text, where, escape=0) for text, where in options) and value.is_point:
        drawing.stamp(glyphs.DOT, x, axis + height, reserve=False)
