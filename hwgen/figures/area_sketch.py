"""The bending moment diagram as simple shapes, and the conjugate beam that carries them."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

from hwgen.beam.layout import Layout
from hwgen.beam.model import SupportKind
from hwgen.figures import glyphs
from hwgen.figures.drawing import HALF_DEPTH, Drawing
from hwgen.figures.shapes import BLUE, PALE_BLUE, RED, Figure, Place, Point, Style
from hwgen.notation.latex import name_latex

_TALLEST, _LOWEST, _GAP = 48, 18, 19
_MOST_DIMENSIONED, _SHORTEST_DIMENSION = 4, 16
_AREA, _AXIS, _SUM = Style(BLUE, PALE_BLUE, 0.8), Style(width=0.5), Style(width=1.1)
Joint: TypeAlias = Literal["", "stacked", "opposite"]
"""How a triangle makes one straight line with the one before it: on top of it, or across the axis from it."""


class Patch(NamedTuple):
    """One shape. Places are shares of the beam's length."""

    name: str
    low: float
    tall: float
    heights: Sequence[float]
    """At even steps from the low end to the tall end."""
    ordinate: str = ""
    joins: Joint = ""
    length: str = ""
    offset: str = ""
    """Of its centroid from its tall end. These three are LaTeX."""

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


class Conjugate(NamedTuple):
    """The supports of a conjugate beam by node, and 1 if a positive area pushes it upward."""

    supports: Mapping[int, SupportKind]
    hinges: Sequence[int]
    sign: int
    reactions: Sequence[tuple[int, str]] = ()
    """The forces that the working names, by node."""


def areas_sketch(
    layout: Layout,
    patches: Sequence[Patch],
    points: Sequence[tuple[float, str]],
    name: str,
    conjugate: Conjugate | None = None,
) -> Figure:
    """`name` is what the ordinates are. Shapes that would hide each other have axes of their own."""
    drawing = Drawing(layout)
    letters = [
        *zip(drawing.xs, map(name_latex, layout.letters), strict=True),
        *((x * drawing.width, letter) for x, letter in points),
    ]
    top = 0.0
    if conjugate:
        _conjugate_beam(drawing, conjugate, patches, letters)
        top = min(box.bottom for box in drawing.taken) - 16
    else:
        for x, letter in letters:
            drawing.label(letter, [(x, 20, "centre")])
    first, gain = top, _TALLEST / (max(abs(patch.peak) for patch in patches) or 1)
    rows = _rows(patches)
    for row in rows:
        top = _draw_row(drawing, row, top, gain * (0.7 if len(rows) > 1 else 1), name) - _GAP
    drawing.guides([x for x, _ in letters], first + 14, top + _GAP)
    lengths = {
        (min(patch.low, patch.tall), max(patch.low, patch.tall)): patch.length for patch in patches if patch.length
    }
    drawing.dimensions(_in_rows([(a * drawing.width, b * drawing.width, label) for (a, b), label in lengths.items()]))
    what = (
        "The conjugate beam under the resultants of its load, and that load"
        if conjugate
        else "The bending moment diagram"
    )
    return drawing.figure(f"{what}, split into simple shapes.")


def _in_rows(rulers: Sequence[tuple[float, float, str]]) -> list[list[tuple[float, float, str]]]:
    rows: list[list[tuple[float, float, str]]] = []
    for ruler in sorted(rulers, key=lambda each: each[1] - each[0]):
        row = next((row for row in rows if all(b < ruler[0] + 0.01 or ruler[1] < a + 0.01 for a, b, _ in row)), [])
        rows += [] if row else [row]
        row.append(ruler)
    return rows


def _rows(patches: Sequence[Patch]) -> list[list[Patch]]:
    rows: list[list[Patch]] = []
    last: list[Patch] = []
    for patch in patches:
        if not patch.joins:
            last = next((row for row in rows if not any(map(patch.overlaps, row))), [])
            rows += [] if last else [last]
        last.append(patch)
    return rows


def _draw_row(drawing: Drawing, row: Sequence[Patch], top: float, gain: float, name: str) -> float:
    """Returns its bottom."""
    outlines: list[list[Point]] = []
    scale = gain * max(1, _LOWEST / (gain * max(abs(patch.peak) for patch in row) or 1))
    for patch in row:
        steps, low, tall = len(patch.heights) - 1, patch.low * drawing.width, patch.tall * drawing.width
        curve = [(low + (tall - low) * n / steps, y * scale) for n, y in enumerate(patch.heights)]
        outlines.append(
            [outlines[-1][-2], curve[-1], (tall, 0)] if patch.joins == "stacked" else [(low, 0), *curve, (tall, 0)]
        )
    heights = [y for outline in outlines for _, y in outline]
    axis, xs = top - max(heights), [x for outline in outlines for x, _ in outline]
    outlines = [[(x, axis + y) for x, y in outline] for outline in outlines]
    for index, (patch, outline) in enumerate(zip(row, outlines, strict=True)):
        drawing.draw(_AREA, outline, blocks=True)
        if patch.joins == "opposite":
            drawing.draw(_SUM, [outlines[index - 1][-2], outline[-2]], blocks=True)
    drawing.draw(_AXIS, [(min(xs) - 3, axis), (max(xs) + 3, axis)], blocks=True)
    drawing.reserve(min(xs) - 3, axis + min(heights), min(xs) - 2.9, top)
    drawing.reserve(drawing.width + 2.9, axis - 0.1, drawing.width + 3, axis)
    centres = [_centre(outline) for outline in outlines]
    for centre in centres:
        drawing.stamp(glyphs.DOT, *centre)
    for patch, centre in zip(row, centres, strict=True):
        _name(drawing, patch, centre, axis)
    shown: list[tuple[float, str]] = []
    for patch, outline in zip(row, outlines, strict=True):
        if patch.ordinate and (patch.tall, patch.ordinate) not in shown:
            shown.append((patch.tall, patch.ordinate))
            _ordinate(drawing, patch, outline[-2])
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


def _name(drawing: Drawing, patch: Patch, centre: Point, axis: float) -> None:
    """Beside its centroid if there is room, and else just outside the shape."""
    (x, y), up = centre, 1 if patch.peak > 0 else -1
    places: list[Place] = []
    for level in y, y + 2.5 * up, y - 2.5 * up, axis + 6.2 * up:
        beside: list[Place] = [(x + 2.5, level - 2.7, "left"), (x - 2.5, level - 2.7, "right")]
        places += beside if patch.tall > patch.low else beside[::-1]
    if not drawing.label(patch.name, places, 0):
        drawing.label(patch.name, [(x, y + 6 * up - 2.7, "centre")], 3 * up)


def _ordinate(drawing: Drawing, patch: Patch, tip: Point) -> None:
    (x, y), up = tip, 1 if patch.peak > 0 else -1
    beyond = y + (4.5 if up > 0 else -10) + 2.4 * up * ("frac" in patch.ordinate)
    places: list[Place] = [(x, beyond, "centre"), (x - 2, beyond, "right"), (x + 2, beyond, "left")]
    if len(set(patch.heights)) == 1:
        places.insert(0, (patch.centroid * drawing.width, beyond, "centre"))
    drawing.label(patch.ordinate, places, 4 * up)


def _conjugate_beam(
    drawing: Drawing, conjugate: Conjugate, patches: Sequence[Patch], letters: Sequence[tuple[float, str]]
) -> None:
    """Each resultant is drawn as it acts, and is labelled with its size."""
    drawing.bar(true_sections=False)
    for node, kind in conjugate.supports.items():
        drawing.support(kind, node)
    drawing.hinges(conjugate.hinges)
    for node, _ in conjugate.reactions:
        drawing.arrow(drawing.xs[node], -39, -21, BLUE)
    tops: list[tuple[float, float]] = []
    for patch in patches:
        x = patch.centroid * drawing.width
        foot = max((top + 3 for other, top in tops if abs(other - x) < 6), default=HALF_DEPTH)
        tops.append((x, foot + 22))
        tail, tip = (foot, foot + 22) if patch.peak * conjugate.sign > 0 else (foot + 22, foot)
        drawing.arrow(x, tail, tip, RED)
    for patch, (x, top) in zip(patches, tops, strict=True):
        size = patch.name if patch.peak > 0 else f"|{patch.name}|"
        drawing.label(size, [(x, top + 3.5, "centre"), (x + 4, top - 9, "left"), (x - 4, top - 9, "right")])
    for node, name in conjugate.reactions:
        drawing.label(name, [(drawing.xs[node] + 4, -36, "left")], -5)
    for x, letter in letters:
        drawing.letter(letter, x)
    drawing.label(r"\text{conjugate beam}", [(-34, -3, "right")])
    ends = [(sorted((p.centroid * drawing.width, p.tall * drawing.width)), p.offset) for p in patches if p.offset]
    if len(patches) <= _MOST_DIMENSIONED and all(b - a > _SHORTEST_DIMENSION for (a, b), _ in ends):
        drawing.dimensions(_in_rows([(a, b, label.replace(r"\frac", r"\tfrac")) for (a, b), label in ends]))
