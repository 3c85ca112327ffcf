"""The pieces from which every picture of a beam is put together."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

from flint import fmpq

from hwgen.beam.layout import Layout
from hwgen.beam.model import SupportKind
from hwgen.exact.curves import Curve
from hwgen.exact.formula import Scalar
from hwgen.exact.numeric import approximate
from hwgen.exact.polynomial import Polynomial
from hwgen.figures import glyphs
from hwgen.figures.shapes import DARK_STEEL, GREY, PALE_RED, RED, STEEL, Canvas, Colour, Place, Point, Style

WIDTH = 320
HALF_DEPTH = 3.0
_POINT_SPACING, _ARROW_SPACING = 7, 13
Function = Callable[[float], float]


class Drawing(Canvas):
    """A canvas on which a beam lies along y = 0."""

    def __init__(self, layout: Layout, width: float = WIDTH) -> None:
        super().__init__()
        self.layout, self.width = layout, width
        self.sample = layout.beam.ordering.samples[0]
        self.ends = 0.0, width
        """Of as much of the beam as is drawn."""
        self.scale = width / self.number(layout.beam.length)
        self.xs = [self.x(node) for node in layout.nodes]
        self._outline: Sequence[Point] = [(0, HALF_DEPTH), (width, HALF_DEPTH)]
        self.depths = [HALF_DEPTH] * len(self.xs)
        """Half the depth of the beam at each node."""
        self._below: list[tuple[float, float, float]] = []
        """The ends and the lowest level of each load that is drawn under the beam."""

    def number(self, value: Scalar) -> float:
        return float(approximate(value, self.sample))

    def x(self, position: Scalar) -> float:
        return self.number(position) * self.scale

    def side(self, x: float) -> int:
        """-1 at the left end, 1 at the right end, 0 between."""
        return -1 if x < self.ends[0] + 0.01 else int(x > self.ends[1] - 0.01)

    def function(self, curve: Curve) -> Function:
        """The curve in floating point, of the drawing's own x."""
        if not isinstance(curve, Polynomial):
            return lambda x: float(
                approximate(curve.expression, {**self.sample, "x": fmpq(*(x / self.scale).as_integer_ratio())})
            )
        coefficients = [self.number(c) / self.scale**n for n, c in enumerate(curve.coefficients)][::-1]

        def evaluate(x: float) -> float:
            result = 0.0
            for coefficient in coefficients:
                result = result * x + coefficient
            return result

        return evaluate

    def trace(self, curve: Curve, start: float, end: float, spacing: float = _POINT_SPACING) -> list[Point]:
        straight = isinstance(curve, Polynomial) and curve.degree < 2
        steps = 1 if straight else max(3, int((end - start) / spacing))
        function = self.function(curve)
        return [(x, function(x)) for x in (start + (end - start) * n / steps for n in range(steps + 1))]

    def bar(self, *, true_sections: bool = True) -> None:
        """The beam itself, deeper where it is stiffer."""
        segments = self.layout.segments
        if not true_sections or self.layout.is_uniform or self.layout.beam.has_one_section:
            top = [(0.0, HALF_DEPTH), (self.width, HALF_DEPTH)]
        else:
            top = [
                p
                for s, ends in zip(segments, pairwise(self.xs), strict=True)
                for p in self.trace(s.EI, *ends, spacing=40)
            ]
            least, most = min(y for _, y in top), max(y for _, y in top)
            spread = (most / least) ** (1 / 3) - 1
            gain = min(max(spread, 0.7), 1.4) / spread if spread else 0
            top = [(x, HALF_DEPTH * (1 + gain * ((y / least) ** (1 / 3) - 1))) for x, y in top]
            self.depths = [max(y for x, y in top if abs(x - node) < 0.01) for node in self.xs]
        self._outline, (left, right) = top, self.ends
        if self.ends != (0, self.width):
            inside = [point for point in top if left + 0.01 < point[0] < right - 0.01]
            top = [(left, self.depth_at(left + 0.02)), *inside, (right, self.depth_at(right - 0.02))]
        self.draw(Style(fill=STEEL), [*top, *((x, -y) for x, y in reversed(top))])
        if true_sections and self.layout.beam.has_one_section:
            self._shade_materials()
        self.reserve(left, -max(self.depths), right, max(self.depths))

    def depth_at(self, x: float) -> float:
        """Half the depth of the beam as it is drawn."""
        for (x0, y0), (x1, y1) in pairwise(self._outline):
            if x0 < x1 and x <= x1:
                return y0 + (y1 - y0) * (x - x0) / (x1 - x0)
        return self._outline[-1][1]

    def _shade_materials(self) -> None:
        """All that is not of the first material is darker."""
        for segment, (start, end) in zip(self.layout.segments, pairwise(self.xs), strict=True):
            start, end = max(start, self.ends[0]), min(end, self.ends[1])
            if start < end and segment.EI != self.layout.segments[0].EI:
                self.draw(
                    Style(fill=DARK_STEEL),
                    [(start, HALF_DEPTH), (end, HALF_DEPTH), (end, -HALF_DEPTH), (start, -HALF_DEPTH)],
                )

    def support(self, kind: SupportKind, node: int) -> None:
        x = self.xs[node]
        if kind in ("fixed", "guided"):
            self.stamp((glyphs.fixed if kind == "fixed" else glyphs.guided)(self.side(x)), x, 0)
        else:
            self.stamp(
                {"pin": glyphs.PIN, "roller": glyphs.ROLLER, "spring": glyphs.SPRING}[kind], x, -self.depths[node]
            )

    def hinges(self, nodes: Iterable[int]) -> None:
        for node in nodes:
            self.stamp(glyphs.HINGE, self.xs[node], 0)

    def arrow(self, x: float, tail: float, tip: float, colour: Colour = RED) -> None:
        direction = 1 if tip > tail else -1
        self.draw(Style(colour, width=1.2), [(x, tail), (x, tip - 5 * direction)])
        self.stamp(glyphs.arrowhead(90 * direction, 7.5, colour), x, tip, reserve=False)
        self.reserve(x - 2.5, min(tail, tip), x + 2.5, max(tail, tip))

    def couple(self, x: float, counter_clockwise: bool, radius: int = 13, colour: Colour = RED) -> None:
        self.stamp(glyphs.couple(counter_clockwise, {-1: 0, 0: -90, 1: 180}[self.side(x)], radius, colour), x, 0)

    def spread_load(self, outline: Sequence[Point], base: float, forces: Sequence[float] = ()) -> None:
        """Arrows under an outline whose heights are positive for a downward load. None points up at one of `forces`."""
        start, end = outline[0][0], outline[-1][0]
        top = [(x, base + abs(y)) for x, y in _with_crossings(outline)]
        self.draw(Style(RED, PALE_RED, 0.5), [(start, base), *top, (end, base)])
        shafts = []
        for x, height in _arrows_under(outline):
            if abs(height) >= 5 and (height > 0 or all(abs(x - force) > 3 for force in forces)):
                shafts.append([(x, base), (x, base + abs(height))])
                head = glyphs.arrowhead(-90 if height > 0 else 90, 4.6, RED)
                self.stamp(head, x, base if height > 0 else base - height, reserve=False)
        self.draw(Style(RED, width=0.5), *shafts)
        for (x0, y0), (x1, y1) in pairwise(top):
            # Reserved in slices, so that a label can sit close above a sloping load.
            slices = 1 if abs(y1 - y0) < 4 else 4
            for n in range(slices):
                height = max(y0 + (y1 - y0) * m / slices for m in (n, n + 1))
                self.reserve(x0 + (x1 - x0) * n / slices, base, x0 + (x1 - x0) * (n + 1) / slices, height)

    def is_from_below(self, outline: Sequence[Point]) -> bool:
        """Whether a load holds the beam up, as soil does a footing."""
        return not self.layout.supports and all(y <= 1e-9 for _, y in outline)

    def load_from_below(self, outline: Sequence[Point]) -> float:
        """Arrows that push up from an outline whose heights are negative. Returns the level of their tips."""
        (start, _), (end, _) = outline[0], outline[-1]
        base = min([-max(self.depths), *(low - 14 for a, b, low in self._below if a < end - 0.01 and start < b - 0.01)])
        self.draw(Style(RED, PALE_RED, 0.5), [(start, base), *((x, base + y) for x, y in outline), (end, base)])
        arrows = [(x, height) for x, height in _arrows_under(outline) if height <= -5]
        self.draw(Style(RED, width=0.5), *([(x, base + height), (x, base)] for x, height in arrows))
        for x, _ in arrows:
            self.stamp(glyphs.arrowhead(90, 4.6, RED), x, base, reserve=False)
        self._below.append((start, end, base + min(y for _, y in outline)))
        for (x0, y0), (x1, y1) in pairwise(outline):
            self.reserve(x0, base + min(y0, y1), x1, base)
        return base

    def letter(self, latex: str, x: float) -> None:
        below, side = -max(self.depths) - 9.5, self.side(x)
        places: list[Place] = [(x, below, "centre")]
        if self._below and not side:
            heights = (max(self.depths) + rise for rise in (3, 18, 27))  # On the beam, or on a load that covers it.
            places = [place for y in heights for place in _beside(x, y)] + places
        for offset in 4, 9, 13, 21:
            if side:
                places.insert(len(places) // 2, (x + side * offset, -3, "left" if side > 0 else "right"))
            places += [(x + offset, below, "left"), (x - offset, below, "right")]
        self.label(latex, places, escape=-5)

    def dimensions(self, rows: Sequence[Sequence[tuple[float, float, str]]]) -> None:
        """Rows of dimension lines under everything drawn so far."""
        floor, ticks = min(box.bottom for box in self.taken) - 1, list[float]()
        for before, row in pairwise([[], *rows]):
            y = min(box.bottom for box in self.taken) - (17 if any("frac" in latex for *_, latex in row) else 13)
            earlier, ticks = (
                ticks if len(row) == 1 == len(before) else [],
                sorted({x for start, end, _ in row for x in (start, end)}),
            )
            lines = self.uprights(ticks, floor, y - 3)
            self.draw(Style(GREY, width=0.4), *([(start, y), (end, y)] for start, end, _ in row), *lines)
            self.reserve(ticks[0], y - 1.5, ticks[-1], y + 0.5)
            for x in ticks:
                self.reserve(x - 0.2, y - 3, x + 0.2, floor)
            for start, end, latex in row:
                if end - start > 11:
                    self.stamp(glyphs.arrowhead(180, 4.6, GREY), start, y, reserve=False)
                    self.stamp(glyphs.arrowhead(0, 4.6, GREY), end, y, reserve=False)
                # Right under the line of a shorter dimension, a label would seem to name that place.
                spots = [(start + end) / 2 + shift for shift in (0, -20, 20) if not shift or end - start > 70]
                middle = next((x for x in spots if all(abs(x - tick) > 9 for tick in earlier)), spots[0])
                above = y + (5.8 if "frac" in latex else 3.6)
                short = latex.rpartition("= ")[2]
                if not self.label(latex, [(middle, above, "centre")], 0) and not self.label(
                    short, [(middle, above, "centre")], 0
                ):
                    self.label(short, [(middle, y - 11, "centre")], escape=-5)


def _beside(x: float, y: float) -> list[Place]:
    return [(x + 4, y, "left"), (x - 4, y, "right")]


def _arrows_under(outline: Sequence[Point]) -> Iterator[Point]:
    """The place and the height of each."""
    start, end = outline[0][0], outline[-1][0]
    count = max(1, round((end - start) / _ARROW_SPACING))
    for x in (start + (end - start) * n / count for n in range(count + 1)):
        (x0, y0), (x1, y1) = next(pair for pair in pairwise(outline) if pair[1][0] >= x - 1e-6)
        yield x, y0 + (y1 - y0) * (x - x0) / ((x1 - x0) or 1)


def _with_crossings(outline: Sequence[Point]) -> list[Point]:
    points = [outline[0]]
    for (x0, y0), (x1, y1) in pairwise(outline):
        if y0 * y1 < 0:
            points.append((x0 + (x1 - x0) * y0 / (y0 - y1), 0))
        points.append((x1, y1))
    return points
