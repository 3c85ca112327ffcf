"""A cross-section drawn to scale, on which its figure and the sketches of a solution are built."""

import math
from collections.abc import Sequence

from hwgen.exact.formula import Scalar
from hwgen.exact.numeric import Sample, approximate
from hwgen.figures.shapes import BLACK, DARK_STEEL, GREY, STEEL, WHITE, Canvas, Colour, Point, Style
from hwgen.section.cross_section import CrossSection
from hwgen.section.geometry import Outline

_TALLEST, _WIDEST, _ARC_POINTS = 84, 96, 24
_DASH, _DASH_GAP = 5, 2.5


class SectionDrawing(Canvas):
    """The section's base lies along y = 0, and its centre line along x = 0."""

    def __init__(self, section: CrossSection, sample: Sample, widest: float = _WIDEST) -> None:
        super().__init__()
        self.section, self.sample = section, sample
        self.outlines = [Outline.of(piece, sample) for piece in section.pieces]
        depth = float(approximate(section.depth, sample))
        reach = max(abs(x) + each.b / 2 for each in self.outlines for x in each.middles)
        self.scale = min(_TALLEST / depth, widest / (2 * reach))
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

    def body(self, shaded: tuple[float, float, Colour] | None = None) -> None:
        """`shaded` is a band between two heights. Only a stack shows the joints between its pieces."""
        solids = [each for each in self.outlines if not each.piece.is_hole]
        shows_joints = self.section.shape == "stack"
        for each in solids:
            self.draw(Style(BLACK, STEEL, 0.6 if shows_joints else 1.2), *self._polygons(each), blocks=True)
        for each in solids:
            self.draw(Style(None, STEEL if each.piece.ratio == 1 else DARK_STEEL), *self._polygons(each))
            if shaded:
                self.draw(Style(None, shaded[2]), *self._polygons(each, *shaded[:2]))
        for each in solids if shows_joints else ():
            self.draw(Style(), *([*polygon, polygon[0]] for polygon in self._polygons(each)))
        for each in self.outlines[len(solids) :]:
            self.draw(Style(BLACK, WHITE), *self._polygons(each), blocks=True)
            if each.piece.kind == "rectangle":
                self._open_edges(each, solids)

    def _open_edges(self, hole: Outline, solids: Sequence[Outline]) -> None:
        """A notch has no line across its mouth."""
        for polygon in self._polygons(hole):
            for (x0, y0), (x1, y1) in zip(polygon, [*polygon[1:], polygon[0]], strict=True):
                length = math.hypot(x1 - x0, y1 - y0)
                along, up = (x1 - x0) / length, (y1 - y0) / length
                x, y = ((x0 + x1) / 2 + 0.01 * up) / self.scale, ((y0 + y1) / 2 - 0.01 * along) / self.scale
                if not any(
                    a < x < b for each in solids for level in (y, y + 1e-9 * hole.b) for a, b in each.spans(level)
                ):
                    ends = (x0 + 0.3 * along, y0 + 0.3 * up), (x1 - 0.3 * along, y1 - 0.3 * up)
                    self.draw(Style(WHITE, width=1.8), ends)

    def dashed_level(self, y: float, start: float, end: float, colour: Colour = GREY) -> None:
        count = max(1, round((end - start) / (_DASH + _DASH_GAP)))
        step = (end - start + _DASH_GAP) / count
        self.draw(
            Style(colour, width=0.5),
            *([(x, y), (x + step - _DASH_GAP, y)] for x in (start + n * step for n in range(count))),
        )
        self.reserve(start, y - 0.3, end, y + 0.3)
