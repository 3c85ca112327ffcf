"""A figure is a list of shapes, measured in points with y upward."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

from hwgen.notation.plain import plain_math

Point: TypeAlias = tuple[float, float]
Colour: TypeAlias = tuple[float, float, float]
Align: TypeAlias = Literal["left", "centre", "right"]
Place: TypeAlias = tuple[float, float, Align]
BLACK, WHITE, GREY, STEEL = (0, 0, 0), (1, 1, 1), (0.42, 0.42, 0.42), (0.85, 0.87, 0.9)
RED, PALE_RED, BLUE, PALE_BLUE = (0.68, 0.12, 0.1), (0.99, 0.93, 0.91), (0.1, 0.3, 0.6), (0.88, 0.93, 0.98)
GREEN, DARK_STEEL = (0.1, 0.42, 0.2), (0.6, 0.63, 0.68)
SHADE_ABOVE, SHADE_BELOW = (0.74, 0.85, 0.97), (0.99, 0.85, 0.72)
FONT_SIZE = 9


class Style(NamedTuple):
    stroke: Colour | None = BLACK
    fill: Colour | None = None
    width: float = 0.6


class Path(NamedTuple):
    """Straight lines through each run of points. Filled runs are closed."""

    runs: Sequence[Sequence[Point]]
    style: Style = Style()


class Label(NamedTuple):
    x: float
    y: float
    """The baseline."""
    latex: str
    align: Align = "centre"


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    def meets(self, other: Box) -> bool:
        return (
            self.left < other.right and other.left < self.right and self.bottom < other.top and other.bottom < self.top
        )


def crosses(box: Box, start: Point, end: Point) -> bool:
    """Whether a straight line passes through a box."""
    (x0, y0), (x1, y1) = start, end
    if max(x0, x1) <= box.left or box.right <= min(x0, x1) or max(y0, y1) <= box.bottom or box.top <= min(y0, y1):
        return False
    sides = [(x - x0) * (y1 - y0) - (y - y0) * (x1 - x0) for x in (box.left, box.right) for y in (box.bottom, box.top)]
    return min(sides) < 0 < max(sides)


@dataclass(frozen=True, eq=False)
class Glyph:
    """A symbol that is drawn often, so that writers need convert it only once."""

    paths: tuple[Path, ...]
    box: Box = field(init=False)

    def __post_init__(self) -> None:
        xs, ys = zip(*(point for path in self.paths for run in path.runs for point in run), strict=True)
        object.__setattr__(self, "box", Box(min(xs), min(ys), max(xs), max(ys)))


class Stamp(NamedTuple):
    glyph: Glyph
    x: float
    y: float


Shape: TypeAlias = Path | Stamp | Label


@dataclass(frozen=True)
class Figure:
    shapes: Sequence[Shape]
    box: Box
    description: str = ""


def shifted(figure: Figure, across: float, up: float) -> Figure:
    moved = [
        Path([[(x + across, y + up) for x, y in run] for run in shape.runs], shape.style)
        if isinstance(shape, Path)
        else shape._replace(x=shape.x + across, y=shape.y + up)
        for shape in figure.shapes
    ]
    left, bottom, right, top = figure.box
    return Figure(moved, Box(left + across, bottom + up, right + across, top + up), figure.description)


def stacked(upper: Figure, lower: Figure) -> Figure:
    """One above the other, with x unchanged."""
    lower = shifted(lower, 0, upper.box.bottom - lower.box.top - 6)
    left, right = min(upper.box.left, lower.box.left), max(upper.box.right, lower.box.right)
    box = Box(left, lower.box.bottom, right, upper.box.top)
    return Figure([*upper.shapes, *lower.shapes], box, f"{upper.description} {lower.description}")


@lru_cache(maxsize=16384)
def _label_size(latex: str) -> tuple[float, float, float]:
    """Width, depth and height, on the generous side for both TeX and SVG."""
    width = sum(
        (
            2.9
            if c in " .,()|·il"
            else 3.9
            if c in "_/⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉"
            else 7.9
            if c in "=−+×mMwWNRHDQ"
            else 6.9
            if c.isupper()
            else 4.9
        )
        for c in plain_math(latex)
    )
    return (width + 2, 4.5, 9.5) if "frac" in latex else (width + 2, 2.2, 8.4 if "^" in latex else 7.4)


def label_width(latex: str) -> float:
    return _label_size(latex)[0]


def label_box(label: Label) -> Box:
    width, depth, height = _label_size(label.latex)
    left = label.x - (0 if label.align == "left" else width if label.align == "right" else width / 2)
    return Box(left, label.y - depth, left + width, label.y + height)


class Canvas:
    """Collects shapes, and keeps labels off each other and off what has been reserved."""

    def __init__(self) -> None:
        self.shapes: list[Shape] = []
        self.taken: list[Box] = []
        self._lines: list[tuple[Box, Sequence[Point]]] = []

    def draw(self, style: Style, *runs: Sequence[Point], blocks: bool = False) -> None:
        """If it `blocks`, later labels keep off its lines, though they may stand inside it."""
        if runs:
            self.shapes.append(Path(runs, style))
        for run in runs if blocks else ():
            xs, ys = zip(*run, strict=True)
            self._lines.append(
                (Box(min(xs) - 1, min(ys) - 1, max(xs) + 1, max(ys) + 1), [*run, run[0]] if style.fill else run)
            )

    def measure(self, x: float, start: float, end: float, colour: Colour = GREEN) -> None:
        """An upright dimension."""
        ticks = [[(x - 2.5, y), (x + 2.5, y)] for y in (start, end)]
        self.draw(Style(colour, width=0.9), [(x, start), (x, end)], *ticks, blocks=True)

    def label_measure(self, x: float, start: float, end: float, latex: str, side: int) -> None:
        """On that side if there is room."""
        places: list[Place] = [(x + 4, (start + end) / 2 - 2.5, "left"), (x - 4, (start + end) / 2 - 2.5, "right")]
        nudged = [(x, y + shift, align) for shift in (0, -3, 3, -6, 6) for x, y, align in places[::side]]
        self.label(latex, nudged, 4 if start > end else -4)

    def strikes_label(self, start: Point, end: Point) -> bool:
        return any(crosses(label_box(shape), start, end) for shape in self.shapes if isinstance(shape, Label))

    def uprights(self, xs: Iterable[float], top: float, bottom: float) -> list[list[Point]]:
        """Runs of upright lines that break off at the labels."""
        boxes, runs = [label_box(shape) for shape in self.shapes if isinstance(shape, Label)], []
        for x in xs:
            y = top
            for box in sorted((box for box in boxes if box.left < x < box.right), key=lambda box: -box.top):
                if box.bottom < y and box.top > bottom:
                    runs += [[(x, y), (x, box.top)]] if box.top < y else []
                    y = box.bottom
            runs += [[(x, y), (x, bottom)]] if y > bottom else []
        return runs

    def guides(self, xs: Iterable[float], top: float, bottom: float) -> None:
        """Faint upright lines behind everything."""
        if runs := self.uprights(xs, top, bottom):
            self.shapes.insert(0, Path(runs, Style(STEEL, width=0.4)))

    def reserve(self, left: float, bottom: float, right: float, top: float) -> None:
        self.taken.append(Box(left, bottom, right, top))

    def stamp(self, glyph: Glyph, x: float, y: float, *, reserve: bool = True) -> None:
        self.shapes.append(Stamp(glyph, x, y))
        if reserve:
            box = glyph.box
            self.reserve(x + box.left - 1, y + box.bottom, x + box.right + 1, y + box.top)

    def label(self, latex: str, places: Sequence[Place], escape: float = 5) -> Label | None:
        """At the first free place. Failing that, the first place moves by steps of `escape`, unless that is 0."""
        label = next(filter(self._is_free, (Label(x, y, latex, align) for x, y, align in places)), None)
        if label is None and escape:
            x, y, align = places[0]
            label = Label(x, y, latex, align)
            while not self._is_free(label):
                label = label._replace(y=label.y + escape)
        if label:
            self.shapes.append(label)
            self.taken.append(label_box(label))
        return label

    def _is_free(self, label: Label) -> bool:
        left, bottom, right, top = box = label_box(label)
        for l, b, r, t in self.taken:
            if left < r and l < right and bottom < t and b < top:
                return False
        near = (run for around, run in self._lines if box.meets(around))
        return not any(crosses(box, start, end) for run in near for start, end in pairwise(run))

    def figure(self, description: str = "") -> Figure:
        lefts, bottoms, rights, tops = zip(*self.taken, strict=True)
        return Figure(self.shapes, Box(min(lefts) - 2, min(bottoms) - 2, max(rights) + 2, max(tops) + 2), description)
