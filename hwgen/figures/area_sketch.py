"""The bending moment diagram as simple shapes, and the conjugate beam that carries them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hwgen.beam.layout import Layout
from hwgen.beam.model import SupportKind
from hwgen.figures.drawing import HALF_DEPTH, Drawing
from hwgen.figures.shapes import BLUE, PALE_BLUE, RED, Figure, Place, Point, Style
from hwgen.notation.latex import name_latex

_TALLEST, _LOWEST, _GAP = 44, 14, 19
_AREA, _AXIS = Style(BLUE, PALE_BLUE, 0.8), Style(width=0.5)


class Patch(NamedTuple):
    """One shape. Places are shares of the beam's length."""

    name: str
    low: float
    tall: float
    heights: Sequence[float]
    """At even steps from the low end to the tall end."""
    ordinate: str = ""
    is_stacked: bool = False
    """On the shape before it."""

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


def areas_sketch(
    layout: Layout, patches: Sequence[Patch], points: Sequence[tuple[float, str]], conjugate: Conjugate | None = None
) -> Figure:
    """Shapes that would hide each other have axes of their own."""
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
        top = _draw_row(drawing, row, top, gain * (0.7 if len(rows) > 1 else 1)) - _GAP
    drawing.guides([x for x, _ in letters], first + 14, top + _GAP)
    what = (
        "The conjugate beam under the resultants of its load, and that load"
        if conjugate
        else "The bending moment diagram"
    )
    return drawing.figure(f"{what}, split into simple shapes.")


def _rows(patches: Sequence[Patch]) -> list[list[Patch]]:
    rows: list[list[Patch]] = []
    last: list[Patch] = []
    for patch in patches:
        if not patch.is_stacked:
            last = next((row for row in rows if not any(map(patch.overlaps, row))), [])
            rows += [] if last else [last]
        last.append(patch)
    return rows


def _draw_row(drawing: Drawing, row: Sequence[Patch], top: float, gain: float) -> float:
    """Returns its bottom."""
    outlines: list[list[Point]] = []
    for patch in row:
        base = outlines[-1][-2][1] if patch.is_stacked else 0
        scale = max(gain, _LOWEST / (abs(patch.peak) or 1))
        steps, low, tall = len(patch.heights) - 1, patch.low * drawing.width, patch.tall * drawing.width
        curve = [(low + (tall - low) * n / steps, base + y * scale) for n, y in enumerate(patch.heights)]
        outlines.append([(low, base), *curve, (tall, base)])
    heights = [y for outline in outlines for _, y in outline]
    axis = top - max(heights)
    for outline in outlines:
        drawing.draw(_AREA, [(x, axis + y) for x, y in outline], blocks=True)
    drawing.draw(_AXIS, [(-3, axis), (drawing.width + 3, axis)], blocks=True)
    drawing.reserve(-3, axis + min(heights), -2.9, top)
    drawing.reserve(drawing.width + 2.9, axis - 0.1, drawing.width + 3, axis)
    drawing.label("M", [(-30, axis - 3, "right")])
    shown: list[tuple[float, str]] = []
    for patch, outline in zip(row, outlines, strict=True):
        _name(drawing, patch, outline, axis)
    for index, (patch, outline) in enumerate(zip(row, outlines, strict=True)):
        if patch.ordinate and (patch.tall, patch.ordinate) not in shown:
            shown.append((patch.tall, patch.ordinate))
            is_covered = index + 1 < len(row) and row[index + 1].is_stacked
            _ordinate(drawing, patch, outline, axis, is_covered)
    return min(axis + min(heights), *(box.bottom + 8 for box in drawing.taken))


def _name(drawing: Drawing, patch: Patch, outline: Sequence[Point], axis: float) -> None:
    """Inside its shape if there is room, and else just across the axis or outside the outline."""
    base, rise, up = axis + outline[0][1], outline[-2][1] - outline[0][1], 1 if patch.peak > 0 else -1
    centre, tall = patch.centroid * drawing.width, patch.tall * drawing.width
    inward = -9 if patch.tall > patch.low else 9
    places: list[Place] = [(centre, base + rise * share - 2.7, "centre") for share in (0.33, 0.25, 0.5)]
    places += [(x, base + 6.2 * up - 2.7, "centre") for x in (centre, (centre + tall) / 2, tall + inward)]
    places += [(centre, base + (rise + 7 * up if patch.is_stacked else -7 * up) - 2.7, "centre")]
    drawing.label(patch.name, places, 4 * up)


def _ordinate(drawing: Drawing, patch: Patch, outline: Sequence[Point], axis: float, is_covered: bool) -> None:
    x, y = outline[1] if is_covered else outline[-2]
    up, outward = 1 if patch.peak > 0 else -1, 1 if (patch.tall > patch.low) != is_covered else -1
    beyond = axis + y + (4.5 if up > 0 else -10) + 2.4 * up * ("frac" in patch.ordinate)
    beside: Place = (x + 4 * outward, axis + (outline[0][1] + y) / 2 - 2.7, "left" if outward > 0 else "right")
    above: list[Place] = [(x, beyond, "centre"), (x - 2, beyond, "right"), (x + 2, beyond, "left")]
    if patch.is_stacked:
        drawing.label(patch.ordinate, [beside], 0)
    elif len(set(patch.heights)) == 1 and not is_covered:
        drawing.label(patch.ordinate, [(patch.centroid * drawing.width, beyond, "centre"), *above], 4 * up)
    else:
        drawing.label(patch.ordinate, [*above, beside], 4 * up)


def _conjugate_beam(
    drawing: Drawing, conjugate: Conjugate, patches: Sequence[Patch], letters: Sequence[tuple[float, str]]
) -> None:
    drawing.bar(true_sections=False)
    for node, kind in conjugate.supports.items():
        drawing.support(kind, node)
    drawing.hinges(conjugate.hinges)
    tops: list[tuple[float, float]] = []
    for patch in patches:
        x = patch.centroid * drawing.width
        foot = max((top + 3 for other, top in tops if abs(other - x) < 6), default=HALF_DEPTH)
        tops.append((x, foot + 22))
        drawing.arrow(x, *((foot, foot + 22) if patch.peak * conjugate.sign > 0 else (foot + 22, foot)), RED)
    for patch, (x, top) in zip(patches, tops, strict=True):
        drawing.label(patch.name, [(x, top + 3.5, "centre"), (x + 4, top - 9, "left"), (x - 4, top - 9, "right")])
    for x, letter in letters:
        drawing.letter(letter, x)
