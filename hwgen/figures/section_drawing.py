"""A cross-section drawn to scale, on which its figure and the sketches of a solution are built."""

import math
from collections.abc import Iterator
from itertools import pairwise

from hwgen.exact.formula import Scalar
from hwgen.exact.numeric import Sample, approximate
from hwgen.figures.shapes import DARK_STEEL, GREY, STEEL, WHITE, Canvas, Colour, Point, Style
from hwgen.section.cross_section import CrossSection
from hwgen.section.geometry import Outline

_TALLEST, _WIDEST, _ARC_POINTS = 84, 96, 24
_DASH, _DASH_GAP = 5, 2.5


class SectionDrawing(Canvas):
    """The section's base lies along y = 0, and its centre line along x = 0."""

    def __init__(
        self, section: CrossSection, sample: Sample, widest: float = _WIDEST, tallest: float = _TALLEST
    ) -> None:
        super().__init__()
        self.section, self.sample = section, sample
        self.outlines = [Outline.of(piece, sample) for piece in section.pieces]
        depth = float(approximate(section.depth, sample))
        reach = max(abs(x) + each.b / 2 for each in self.outlines for x in each.middles)
        self.scale = min(tallest / depth, widest / (2 * reach))
        self.height, self.half_width = depth * self.scale, reach * self.scale

    def at(self, length: Scalar) -> float:
        return float(approximate(length, self.sample)) * self.scale

    def figure_box(self) -> None:
        """Called once the labels that may stand inside the section have been placed."""
        self.reserve(-self.half_width, 0, self.half_width, self.height)

    def edges(self, y: float) -> tuple[float, float]:
        """The outermost of the material at a height."""
        near = [y / self.scale + side * 1e-3 * self.height / self.scale for side in (-1, 1)]
        spans = [
            span for each in self.outlines if not each.piece.is_hole for level in near for span in each.spans(level)
        ]
        return (min(a for a, _ in spans) * self.scale, max(b for _, b in spans) * self.scale) if spans else (0, 0)

    def _polygons(self, outline: Outline, low: float = -math.inf, high: float = math.inf) -> list[list[Point]]:
        low, high = max(low / self.scale, outline.base), min(high / self.scale, outline.top)
        if high - low < 1e-9 * (outline.top - outline.base):
            return []
        steps = _ARC_POINTS if outline.piece.kind == "circle" else 1
        levels = [low + (high - low) * (1 - math.cos(math.pi * n / steps)) / 2 for n in range(steps + 1)]
        sides = [*((1, y) for y in levels), *((-1, y) for y in reversed(levels))]
        return [
            [((x + side * outline.width(y) / 2) * self.scale, y * self.scale) for side, y in sides]
            for x in outline.middles
        ]

    def body(self, shaded: tuple[float, float, Colour] | None = None, *, divided: bool = False) -> None:
        """`shaded` is a band between two heights. Unless `divided`, only a stack shows where its pieces meet."""
        solids = [each for each in self.outlines if not each.piece.is_hole]
        holes = self.outlines[len(solids) :]
        for each in solids:
            self.draw(Style(None, STEEL if each.piece.ratio == 1 else DARK_STEEL), *self._polygons(each))
            if shaded:
                self.draw(Style(None, shaded[2]), *self._polygons(each, *shaded[:2]))
        for each in holes:
            self.draw(Style(None, WHITE), *self._polygons(each))
        self.draw(
            Style(width=0.35 if self.section.rolled else 0.6),
            *(run for each in self.outlines for run in self._border(each, divided or self.section.shape == "stack")),
            blocks=True,
        )

    def _piece_at(self, x: float, y: float) -> Outline | None:
        """The one whose material is at a point."""
        x, y = x / self.scale, y / self.scale
        found = [each for each in self.outlines if any(start < x < end for start, end in each.spans(y))]
        return found[0] if found and not found[-1].piece.is_hole else None

    def _border(self, outline: Outline, with_joints: bool) -> Iterator[list[Point]]:
        """Those of its edges, or stretches of them, that have material on one side only, and perhaps its joints."""
        xs = {(x + side * each.b / 2) * self.scale for each in self.outlines for x in each.middles for side in (-1, 1)}
        ys = {y * self.scale for each in self.outlines for y in (each.base, each.top)}
        for polygon in self._polygons(outline):
            if outline.piece.kind != "rectangle":
                yield [*polygon, polygon[0]]
                continue
            (right, low), _, (left, high), _ = polygon
            across = sorted({left, right, *(x for x in xs if left < x < right)})
            upward = sorted({low, high, *(y for y in ys if low < y < high)})
            stretches = [[(a, y), (b, y)] for y in (low, high) for a, b in pairwise(across)]
            stretches += [[(x, a), (x, b)] for x in (left, right) for a, b in pairwise(upward)]
            for (x0, y0), (x1, y1) in stretches:
                x, y = (x0 + x1) / 2, (y0 + y1) / 2
                one, other = (self._piece_at(x + step * (x0 == x1), y + step * (y0 == y1)) for step in (-0.01, 0.01))
                if one is not other and (one is None or other is None or with_joints):
                    yield [(x0, y0), (x1, y1)]

    def dashed_level(self, y: float, start: float, end: float, colour: Colour = GREY) -> None:
        count = max(1, round((end - start) / (_DASH + _DASH_GAP)))
        step = (end - start + _DASH_GAP) / count
        self.draw(
            Style(colour, width=0.5),
            *([(x, y), (x + step - _DASH_GAP, y)] for x in (start + n * step for n in range(count))),
        )
        self.reserve(start, y - 0.3, end, y + 0.3)
