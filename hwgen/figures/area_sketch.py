"""The bending moment diagram as simple shapes."""

from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from hwgen.beam.layout import Layout
from hwgen.figures import glyphs
from hwgen.figures.drawing import Drawing
from hwgen.figures.shapes import (
    BLUE,
    PALE_BLUE,
    Align,
    Figure,
    Place,
    Point,
    Style,
    label_box,
)
from hwgen.notation.latex import name_latex

_TALLEST, _LOWEST, _GAP = 48, 18, 19
_AREA, _AXIS = Style(BLUE, PALE_BLUE, 0.8), Style(width=0.5)


class Patch(NamedTuple):
    """One shape, or without a name a stretch that has no moment. Places are shares of the beam's length."""

    name: str
    low: float
    tall: float
    heights: Sequence[float]
    """At even steps from the low end to the tall end."""
    ordinate: str = ""
    is_stacked: bool = False
    """On top of the triangle before it."""
    cause: str = ""
    length: str = ""
    offsets: Sequence[str] = ()
    """Of its centroid from its low end and from its tall end. All the texts are LaTeX."""

    @property
    def peak(self) -> float:
        return max(self.heights, key=abs)

    @property
    def centroid(self) -> float:
        steps = len(self.heights) - 1
        pairs = [(n, self.heights[n], self.heights[n + 1]) for n in range(steps)]
        area = sum(abs(a) + abs(b) for _, a, b in pairs) / 2 or 1
        moment = sum(abs(a) * (n / 2 + 1 / 6) + abs(b) * (n / 2 + 1 / 3) for n, a, b in pairs)
        return self.low + (self.tall - self.low) * moment / area / steps

    def overlaps(self, other: "Patch") -> bool:
        shared = min(max(self.low, self.tall), max(other.low, other.tall)) - max(
            min(self.low, self.tall), min(other.low, other.tall)
        )
        return shared > 1e-6


def areas_sketch(
    layout: Layout,
    patches: Sequence[Patch],
    points: Sequence[tuple[float, str]],
    name: str,
) -> Figure:
    """`name` is what the ordinates are. Shapes that would hide each other have axes of their own."""
    drawing, stretches = Drawing(layout), patches
    patches = [patch for patch in stretches if patch.name]
    letters = lettered_places(drawing, layout, points)
    ends = [share * drawing.width for patch in stretches for share in (patch.low, patch.tall)]
    drawn = [(x, letter) for x, letter in letters if min(ends) - 1 < x < max(ends) + 1]
    for x, letter in drawn:
        drawing.label(letter, [(x, 20, "centre")])
    top, gain = 0.0, _TALLEST / (max(abs(patch.peak) for patch in patches) or 1)
    rows = _rows(patches)
    for row in rows:
        causes, is_stacked = {patch.cause for patch in row}, any(patch.is_stacked for patch in row)
        label = (
            name
            if len(rows) == 1
            else f"{name} {row[0].cause}"
            if len(causes) == 1 and row[0].cause
            else rf"\text{{part of }} {name}"
        )
        top = (
            _draw_row(
                drawing,
                row,
                top,
                gain * (1.5 if is_stacked else 0.7 if len(rows) > 1 else 1),
                label,
                ends if len(rows) == 1 else (),
            )
            - _GAP
        )
    drawing.guides([x for x, _ in drawn], 14, top + _GAP)
    drawing.dimensions(length_rows(drawing, stretches))
    return drawing.figure("The bending moment diagram, split into simple shapes.")


def lettered_places(drawing: Drawing, layout: Layout, points: Sequence[tuple[float, str]]) -> list[tuple[float, str]]:
    """The nodes, and the `points` that the working has added at shares of the length."""
    nodes = zip(drawing.xs, map(name_latex, layout.letters), strict=True)
    return [*nodes, *((x * drawing.width, letter) for x, letter in points)]


def length_rows(drawing: Drawing, patches: Sequence[Patch]) -> list[list[tuple[float, float, str]]]:
    lengths = {(min(each.low, each.tall), max(each.low, each.tall)): each.length for each in patches if each.length}
    return in_rows([(a * drawing.width, b * drawing.width, label) for (a, b), label in lengths.items()])


def in_rows(rulers: Sequence[tuple[float, float, str]]) -> list[list[tuple[float, float, str]]]:
    rows: list[list[tuple[float, float, str]]] = []
    for ruler in sorted(rulers, key=lambda each: each[1] - each[0]):
        row = next((row for row in rows if all(b < ruler[0] + 0.01 or ruler[1] < a + 0.01 for a, b, _ in row)), [])
        rows += [] if row else [row]
        row.append(ruler)
    return rows


def _rows(patches: Sequence[Patch]) -> list[list[Patch]]:
    rows: list[list[Patch]] = []
    last: list[Patch] = []
    is_by_parts = any(a.overlaps(b) and not b.is_stacked for a, b in combinations(patches, 2))
    for patch in patches:
        if not patch.is_stacked:
            alike = (row for row in rows if not is_by_parts or row[0].cause == patch.cause)
            last = next((row for row in alike if not any(map(patch.overlaps, row))), [])
            rows += [] if last else [last]
        last.append(patch)
    # An area keeps its place when more are drawn.
    return sorted(rows, key=lambda row: min((len(patch.name), patch.name) for patch in row))


def _draw_row(
    drawing: Drawing, row: Sequence[Patch], top: float, gain: float, name: str, reach: Sequence[float]
) -> float:
    """Its axis runs at least as far as `reach`. Returns its bottom."""
    outlines: list[list[Point]] = []
    scale = gain * max(1, _LOWEST / (gain * max(abs(patch.peak) for patch in row) or 1))
    for patch in row:
        steps, low, tall = len(patch.heights) - 1, patch.low * drawing.width, patch.tall * drawing.width
        curve = [(low + (tall - low) * n / steps, y * scale) for n, y in enumerate(patch.heights)]
        outlines.append([outlines[-1][-2], curve[-1], (tall, 0)] if patch.is_stacked else [(low, 0), *curve, (tall, 0)])
    heights = [y for outline in outlines for _, y in outline]
    axis, xs = top - max(heights), [*reach, *(x for outline in outlines for x, _ in outline)]
    outlines = [[(x, axis + y) for x, y in outline] for outline in outlines]
    for outline in outlines:
        drawing.draw(_AREA, outline, blocks=True)
    drawing.draw(_AXIS, [(min(xs) - 3, axis), (max(xs) + 3, axis)], blocks=True)
    drawing.reserve(min(xs) - 3, axis + min(heights), min(xs) - 2.9, top)
    drawing.reserve(drawing.width + 2.9, axis - 0.1, drawing.width + 3, axis)
    centres = [_centre(outline) for outline in outlines]
    for centre in centres:
        drawing.stamp(glyphs.DOT, *centre)
    shown: list[tuple[float, str]] = []
    for patch, outline in zip(row, outlines, strict=True):
        if patch.ordinate and (patch.tall, patch.ordinate) not in shown:
            shown.append((patch.tall, patch.ordinate))
            is_jump = any(other.tall == patch.tall and other.ordinate != patch.ordinate for other in row)
            _ordinate(drawing, patch, outline[-2], is_jump)
    for patch, centre, outline in zip(row, centres, outlines, strict=True):
        _name(drawing, patch, centre, outline)
    drawing.label(name, [(-34, axis - 3, "right")])
    return min(axis + min(heights), *(box.bottom + 8 for box in drawing.taken))


def _centre(outline: Sequence[Point]) -> Point:
    """The centroid of a polygon."""
    edges = [(a, b, a[0] * b[1] - b[0] * a[1]) for a, b in pairwise([*outline, outline[0]])]
    area = 3 * sum(cross for *_, cross in edges)
    if abs(area) < 1e-6:
        return outline[0]
    return sum((a[0] + b[0]) * cross for a, b, cross in edges) / area, sum(
        (a[1] + b[1]) * cross for a, b, cross in edges
    ) / area


def _name(drawing: Drawing, patch: Patch, centre: Point, outline: Sequence[Point]) -> None:
    """Inside the shape if there is room, and else outside it, with a line to its centroid."""
    (x, y), up, way = centre, 1 if patch.peak > 0 else -1, 1 if patch.tall > patch.low else -1
    places: list[Place] = [
        (x + step * way, y + rise - 2.7, "centre")
        for step in (10, -10, 16, 22)
        for rise in (0, 2.5, -2.5, 5, -5)
        if _is_inside((x + step * way, y + rise), outline)
    ]
    if drawing.label(patch.name, places, 0):
        return
    levels = sorted(_levels(x, outline) or [y])[::up]
    spots = [(x - aside * way, levels[-1] + step * up) for step in (10, 16) for aside in (0, 12, 22)]
    spots[2:2] = [] if patch.is_stacked else [(x, levels[0] - 10 * up)]
    clear: list[Place] = [(u, v - 2.7, "centre") for u, v in spots if not drawing.strikes_label(centre, (u, v))]
    if label := drawing.label(patch.name, clear or [(x, levels[-1], "centre")], 3 * up):
        end = label.x, (label_box(label).bottom if label.y > y else label_box(label).top)
        if not drawing.strikes_label(centre, end):
            drawing.draw(_AXIS, [centre, end], blocks=True)


def _levels(x: float, outline: Sequence[Point]) -> list[float]:
    """Where an upright line crosses a polygon."""
    edges = [(a, b) for a, b in pairwise([*outline, outline[0]]) if min(a[0], b[0]) <= x < max(a[0], b[0])]
    return [a[1] + (b[1] - a[1]) * (x - a[0]) / (b[0] - a[0]) for a, b in edges]


def _is_inside(point: Point, outline: Sequence[Point]) -> bool:
    return sum(level > point[1] for level in _levels(point[0], outline)) % 2 == 1


def _ordinate(drawing: Drawing, patch: Patch, tip: Point, is_jump: bool) -> None:
    """At a jump each value stays on its own side."""
    (x, y), up = tip, 1 if patch.peak > 0 else -1
    beyond = y + (4.5 if up > 0 else -10) + 2.4 * up * ("frac" in patch.ordinate)
    places: list[Place] = [(x, beyond, "centre"), (x - 2, beyond, "right"), (x + 2, beyond, "left")]
    if is_jump:
        align: Align = "right" if patch.low < patch.tall else "left"
        places = [(x + (-2 if align == "right" else 2), beyond + up * step, align) for step in (0, 3, -15, -18, 6, 9)]
    if len(set(patch.heights)) == 1:
        places.insert(0, (patch.centroid * drawing.width, beyond, "centre"))
    drawing.label(patch.ordinate, places, 4 * up)
