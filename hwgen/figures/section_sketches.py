"""The sketches of a cross-section in a solution: its parts, the area for Q, and how the stresses are distributed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from flint import fmpq

from hwgen.exact.formula import Scalar
from hwgen.figures import glyphs
from hwgen.figures.section_drawing import SectionDrawing
from hwgen.figures.shapes import BLUE, GREEN, GREY, PALE_BLUE, PALE_RED, RED, Figure, Place, Point, Style
from hwgen.section.pieces import Piece
from hwgen.section.properties import Fibre, Properties

_SHADE = (0.98, 0.72, 0.35)
_LONGEST_STRESS, _STRIPS = 62, 20


def _drawing(properties: Properties) -> SectionDrawing:
    return SectionDrawing(properties.section, properties.ordering.samples[0])


def _neutral_axis(drawing: SectionDrawing, properties: Properties, end: float) -> float:
    y, start = drawing.at(properties.centroid), -drawing.half_width - 8
    drawing.dashed_level(y, start, end)
    drawing.label(r"\text{neutral axis}", [(start - 2, y - 2.5, "right")], -2)
    return y


def _on_the_right(drawing: SectionDrawing, labels: Sequence[tuple[Point, str]]) -> None:
    """From the bottom up, each with a line to its point."""
    x = drawing.half_width + 22
    for point, latex in sorted(labels, key=lambda each: each[0][1]):
        if label := drawing.label(latex, [(x, point[1] - 2.5, "left")], 1.5):
            drawing.draw(Style(GREY, width=0.3), [point, (x - 10, point[1]), (x - 1, label.y + 2.5)])


def _as_drawn(properties: Properties, piece: Piece) -> fmpq:
    """Twenty times the width would leave no room for the depth."""
    return min(max(properties.ordering.typical(piece.ratio), fmpq(1, 4)), fmpq(4))


def is_to_scale(properties: Properties) -> bool:
    """Whether `parts_sketch` can draw the transformed widths in their true proportions."""
    return all(_as_drawn(properties, piece) == piece.ratio for piece in properties.pieces)


def parts_sketch(properties: Properties, names: Sequence[str], centroid: str) -> Figure:
    """A dot on the centroid of each piece, with its name. Two materials are drawn transformed."""
    pieces = [replace(p, b=p.b * _as_drawn(properties, p)) if p.kind == "rectangle" else p for p in properties.pieces]
    drawing = SectionDrawing(replace(properties.section, pieces=tuple(pieces)), properties.ordering.samples[0], 250)
    drawing.body(divided=True)
    drawing.figure_box()
    axis, x = drawing.at(properties.centroid), -drawing.half_width - 14
    drawing.dashed_level(axis, x, drawing.half_width + 8)
    drawing.draw(Style(GREY, width=0.4), [(x, 0), (drawing.edges(0)[0] - 2, 0)])
    drawing.measure(x, 0, axis)
    drawing.label(r"\text{neutral axis}", [(x + 8, axis + 4, "right")], 2)
    drawing.label(centroid, [(x - 4, axis / 2 - 2.5, "right")], -2)
    points = [(drawing.at(piece.offset), drawing.at(piece.centroid)) for piece in pieces]
    for (x, y), piece in zip(points, pieces, strict=True):
        for side in (1, -1)[: piece.count]:
            drawing.stamp(glyphs.DOT, side * x, y, reserve=False)
    _on_the_right(drawing, list(zip(points, names, strict=True)))
    return drawing.figure("The section divided into simple parts, with its neutral axis.")


def shaded_sketch(properties: Properties, y: Scalar, is_above: bool, cut: str) -> Figure:
    # The plates of a rolled shape are too thin to show their shading at the usual size.
    drawing = (
        SectionDrawing(properties.section, properties.ordering.samples[0], 130, 130)
        if properties.section.rolled
        else _drawing(properties)
    )
    level = drawing.at(y)
    drawing.body((level, drawing.height, _SHADE) if is_above else (0, level, _SHADE))
    drawing.figure_box()
    _neutral_axis(drawing, properties, drawing.half_width + 8)
    left, right = drawing.edges(level)
    drawing.draw(Style(RED, width=1.1), [(left - 3, level), (right + 3, level)])
    _on_the_right(drawing, [((right + 3, level), cut)])
    return drawing.figure(f"The section, with the area {'above' if is_above else 'below'} the cut shaded.")


def bending_sketch(properties: Properties, moment: Scalar, values: Mapping[Fibre, str]) -> Figure:
    """`values` are the stresses that the solution works out under that moment."""
    drawing, typical = _drawing(properties), properties.ordering.typical
    drawing.body()
    drawing.figure_box()
    sign = 1 if typical(moment) > 0 else -1
    largest = max(abs(typical(properties.bending_stress(fibre))) for fibre in properties.outer_fibres)

    def point(fibre: Fibre) -> Point:
        stress = float(typical(properties.bending_stress(fibre)) / largest)
        return zero + sign * stress * _LONGEST_STRESS, drawing.at(fibre.y)

    zero = drawing.half_width + _LONGEST_STRESS + 70
    axis = _neutral_axis(drawing, properties, zero)
    for above, colour, fill in (True, *_colours(sign < 0)), (False, *_colours(sign > 0)):
        outline = [each for each in map(point, properties.outer_fibres) if (each[1] > axis) == above]
        edge = (zero, drawing.height if above else 0)
        drawing.draw(
            Style(colour, fill),
            [edge, *outline, (zero, axis)] if above else [(zero, axis), *outline, edge],
            blocks=True,
        )
        is_tension = (sign < 0) == above
        place: Place = (zero, drawing.height + 5 if above else -10, "left" if is_tension else "right")
        drawing.label(r"\text{tension}" if is_tension else r"\text{compression}", [place], 2 if above else -2)
    for x, y in map(point, properties.outer_fibres):
        drawing.reserve(x, y, x, y)
    _mark_values(drawing, zero, [(point(fibre), latex) for fibre, latex in values.items()])
    return drawing.figure("The bending stress over the depth of the section. It is zero at the neutral axis.")


def _colours(is_tension: bool) -> tuple[tuple[float, float, float], tuple[float, float, float]]:
    return (RED, PALE_RED) if is_tension else (BLUE, PALE_BLUE)


def _mark_values(drawing: SectionDrawing, zero: float, values: Sequence[tuple[Point, str]]) -> None:
    drawing.draw(Style(), [(zero, 0), (zero, drawing.height)], blocks=True)
    drawing.reserve(zero, -1, zero, drawing.height + 1)
    for (x, y), latex in values:
        drawing.stamp(glyphs.DOT, x, y)
        side = 1 if x >= zero else -1
        gaps = [(gap, rise) for gap in range(4, 70, 6) for rise in (-2.5, 2, -8, 7, -13)]
        # From the furthest that the diagram reaches at that height, since it steps at a joint.
        edge = side * max(side * other for (other, level), _ in values if abs(level - y) < 9)
        places: list[Place] = [(edge + side * gap, y + rise, "left" if side > 0 else "right") for gap, rise in gaps]
        if any(abs(level - y) < 0.01 and side * other > side * x + 1 for (other, level), _ in values):
            # The inner corner of a step. Outward, its leader would run along the step to the other dot.
            places = [(zero - side * gap, y + rise, "right" if side > 0 else "left") for gap, rise in gaps[5:]]
        clear = [place for place in places if not drawing.strikes_label((x, y), (place[0], place[1] + 2.5))]
        label = drawing.label(latex, clear or places, 2)
        if label and abs(label.x - x) > 6:
            drawing.draw(Style(GREY, width=0.3), [(x, y), (label.x, label.y + 2.5)], blocks=True)


def shear_sketch(properties: Properties, values: Mapping[Scalar, str]) -> Figure:
    """`values` are the stresses that the solution works out, by height."""
    drawing = _drawing(properties)
    drawing.body()
    drawing.figure_box()
    profile = _shear_profile(drawing, properties)
    zero, gain = drawing.half_width + 30, _LONGEST_STRESS / max(stress for stress, _ in profile)
    _neutral_axis(drawing, properties, zero)
    outline = [(zero + stress * gain, y) for stress, y in profile]
    drawing.draw(Style(GREEN, (0.9, 0.96, 0.91)), [(zero, 0), *outline, (zero, drawing.height)], blocks=True)
    drawing.reserve(zero + _LONGEST_STRESS, 0, zero + _LONGEST_STRESS, 0)
    marks = []
    for height, latex in values.items():
        y = drawing.at(height)
        around = [(a, b) for a, b in pairwise(outline) if a[1] - 1e-4 <= y <= b[1] + 1e-4]
        x = max(x0 + (x1 - x0) * ((y - y0) / (y1 - y0) if y1 > y0 else 0) for (x0, y0), (x1, y1) in around)
        marks.append(((x, y), latex))
    _mark_values(drawing, zero, sorted(marks, reverse=True))  # The largest first, so that it keeps its own level.
    return drawing.figure("The shear stress over the depth of the section. It is zero at the top and the bottom.")


def _shear_profile(drawing: SectionDrawing, properties: Properties) -> list[Point]:
    """Q/t to some scale against the height, summed strip by strip from the base."""
    axis, typical = drawing.at(properties.centroid), properties.ordering.typical
    weights = [
        (each, float(typical(piece.ratio))) for each, piece in zip(drawing.outlines, properties.pieces, strict=True)
    ]

    def width(y: float, transformed: bool) -> float:
        spans = ((each, ratio, b - a) for each, ratio in weights for a, b in each.spans(y / drawing.scale))
        return sum(each.piece.sign * span * (ratio if transformed else 1) for each, ratio, span in spans)

    edges = sorted({round(y * drawing.scale, 6) for each in drawing.outlines for y in (each.base, each.top)})
    profile, moment = list[Point](), 0.0
    for low, high in pairwise(edges):
        step = (high - low) / _STRIPS
        for n in range(_STRIPS + 1):
            y = low + n * step
            if n:
                moment += width(y - step / 2, True) * step * (axis - y + step / 2)
            is_on_a_face = y < 1e-6 or y > edges[-1] - 1e-6
            inside = width(min(max(y, low + step / 100), high - step / 100), False)
            profile.append((0 if is_on_a_face else max(moment, 0) / inside, y))
    return profile
