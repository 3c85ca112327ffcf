"""A sketch of a beam or a piece of one, with whatever acts on it: a cut free body, a released beam, a load case."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from hwgen.beam.layout import Layout
from hwgen.beam.model import SupportKind
from hwgen.exact.polynomial import Polynomial
from hwgen.figures import glyphs
from hwgen.figures.drawing import WIDTH, Drawing
from hwgen.figures.shapes import BLUE, GREEN, GREY, RED, Box, Figure, Place, Style
from hwgen.notation.latex import name_latex

_CUT_WIDTH, _TALLEST_LOAD, _LOWEST_LOAD = 215, 17, 10
Later = list[Callable[[], object]]
"""Labels, which are placed once everything is drawn."""


class Arrow(NamedTuple):
    """A force or a couple. Places are shares of the beam's length."""

    at: float
    label: str
    is_positive: bool
    """Upward, or counter-clockwise."""
    is_couple: bool = False
    is_reaction: bool = False


class Band(NamedTuple):
    """A distributed load, with one label, or one for each end."""

    start: float
    end: float
    intensity: Polynomial
    labels: Sequence[str]


class Ruler(NamedTuple):
    """A dimension."""

    start: float
    end: float
    label: str


class Origin(NamedTuple):
    """Where a variable is measured from, and 1 if it runs to the right."""

    at: float
    side: int
    variable: str


@dataclass(frozen=True)
class LoadedBeam:
    """What the sketch shows."""

    layout: Layout
    arrows: Sequence[Arrow]
    bands: Sequence[Band]
    rulers: Sequence[Sequence[Ruler]]
    extent: tuple[float, float] = (0, 1)
    supports: Mapping[int, SupportKind] = field(default_factory=dict)
    origins: Sequence[Origin] = ()
    cut_side: int = 0
    """1 if the piece lies to the left of a cut, and -1 if to the right."""
    width: float = 0
    points: Sequence[tuple[float, str]] = ()
    """Lettered places between the nodes."""
    shear: str = "V"
    """Its name on the cut face."""

    def figure(self, description: str) -> Figure:
        own = self.width or (_CUT_WIDTH if self.cut_side else WIDTH - 40)
        drawing = Drawing(self.layout, own / max(self.extent[1] - self.extent[0], 0.02))
        drawing.ends = left, right = self.extent[0] * drawing.width, self.extent[1] * drawing.width
        drawing.bar()
        nodes = [node for node, x in enumerate(drawing.xs) if left - 0.01 < x < right + 0.01]
        for node, kind in self.supports.items():
            drawing.support(kind, node)
        drawing.hinges(node for node in self.layout.hinges if node in nodes)
        later: Later = []
        roof = self._bands(drawing, later)
        for arrow in self.arrows:
            later.insert(0, _arrow(drawing, arrow, roof))
        if self.cut_side:
            x = right if self.cut_side > 0 else left
            is_at_hinge = any(abs(drawing.xs[node] - x) < 0.01 for node in self.layout.hinges)
            _cut_face(drawing, x, self.cut_side, self.shear, is_at_hinge)
        for label in later:
            label()
        for node in nodes:
            drawing.letter(name_latex(self.layout.letters[node]), drawing.xs[node])
        for at, letter in self.points:
            drawing.letter(letter, at * drawing.width)
        floor = min(box.bottom for box in drawing.taken) - 7
        for at, side, variable in self.origins:
            floor = _origin(drawing, at * drawing.width, floor, side, variable)
        drawing.dimensions(
            [[(a * drawing.width, b * drawing.width, label) for a, b, label in row] for row in self.rulers]
        )
        return drawing.figure(description)

    def _bands(self, drawing: Drawing, later: Later) -> float:
        """Those that overlap stand one above the other. Returns the top of them all."""
        outlines = [
            drawing.trace(band.intensity, band.start * drawing.width, band.end * drawing.width) for band in self.bands
        ]
        peaks = [max(abs(y) for _, y in outline) or 1 for outline in outlines]
        forces = [each.at * drawing.width for each in self.arrows if not (each.is_couple or each.is_reaction)]
        stacked: list[tuple[float, float, float]] = []
        for band, outline, peak in zip(self.bands, outlines, peaks, strict=True):
            start, end, height = outline[0][0], outline[-1][0], max(_LOWEST_LOAD, _TALLEST_LOAD * peak / max(peaks))
            if drawing.is_from_below(outline):
                tips = drawing.load_from_below([(x, y * height / peak) for x, y in outline])
                xs = [(start + end) / 2] if len(band.labels) == 1 else [start, end]
                for label, x in zip(band.labels, xs, strict=True):
                    later += [partial(drawing.label, label, [(x, tips - height - 13, "centre")], -5)] if label else []
                continue
            base = max(
                (top + 4 for a, b, top in stacked if a < end - 0.01 and start < b - 0.01), default=max(drawing.depths)
            )
            stacked.append((start, end, base + height))
            drawing.spread_load([(x, y * height / peak) for x, y in outline], base, forces)
            if len(band.labels) == 1:
                places: list[Place] = [
                    (start + (end - start) * n, base + height + 4, "centre") for n in (0.5, 0.3, 0.7, 0.15, 0.85)
                ]
                beside: list[Place] = [(start - 3, base + height - 7, "right"), (end + 3, base + height - 7, "left")]
                # To the left of a load that stands on another, a label would seem to be that other's.
                places += beside[::-1] if base > max(drawing.depths) else beside
                later.append(partial(drawing.label, band.labels[0], places))
                continue
            for label, (x, y) in zip(band.labels, (outline[0], outline[-1]), strict=True):
                above = base + abs(y) * height / peak + 4
                if label:
                    later.append(
                        partial(
                            drawing.label,
                            label,
                            [(x, above, "centre"), (x - 4, above, "right"), (x + 4, above, "left")],
                        )
                    )
        return max((top for *_, top in stacked), default=0)


def _arrow(drawing: Drawing, arrow: Arrow, roof: float) -> Callable[[], object]:
    x, colour = arrow.at * drawing.width, BLUE if arrow.is_reaction else RED
    depth = drawing.depth_at(x)
    places: list[Place]
    if arrow.is_couple:
        radius = 17 if arrow.is_reaction else 12
        drawing.couple(x, arrow.is_positive, radius, colour)
        side = drawing.side(x) or -1
        places = [(x + side * (radius + 3), 6, "left" if side > 0 else "right"), (x, radius + 5, "centre")]
        return partial(drawing.label, arrow.label, places if drawing.side(x) else places[::-1])
    if arrow.is_reaction:
        tail, tip = (-28, -depth) if arrow.is_positive else (-depth, -28)
        drawing.arrow(x, tail, tip, colour)
        return partial(drawing.label, arrow.label, [(x + 4, -27, "left"), (x - 4, -27, "right")], -5)
    top = max(27, roof + 16)
    drawing.arrow(x, *((depth, top) if arrow.is_positive else (top, depth)), colour)
    return partial(
        drawing.label, arrow.label, [(x, top + 3.5, "centre"), (x + 4, top - 7, "left"), (x - 4, top - 7, "right")]
    )


def _cut_face(drawing: Drawing, x: float, side: int, shear: str, is_at_hinge: bool) -> None:
    """The shear and the sagging moment in their positive directions."""
    drawing.arrow(x + 7 * side, 11 * side, -13 * side, GREEN)
    drawing.stamp(glyphs.couple(side > 0, 180 if side > 0 else 0, 11, GREEN), x + 19 * side, 0)
    drawing.label(
        shear,
        [(x + 8 * side, -23 if side > 0 else 17, "centre"), (x + 11 * side, 15, "left" if side > 0 else "right")],
        -5 * side,
    )
    drawing.label("M = 0" if is_at_hinge else "M", [(x + 33 * side, -3, "left" if side > 0 else "right")])


def _origin(drawing: Drawing, x: float, y: float, side: int, variable: str) -> float:
    """Returns its level, which is lower if that one is taken."""
    while any(box.meets(Box(min(x, x + 38 * side), y - 4, max(x, x + 38 * side), y + 4)) for box in drawing.taken):
        y -= 10
    drawing.draw(Style(GREY, width=0.5), [(x, y + 3), (x, y - 3)], [(x, y), (x + 18 * side, y)])
    drawing.stamp(glyphs.arrowhead(0 if side > 0 else 180, 4.6, GREY), x + 21 * side, y, reserve=False)
    drawing.reserve(min(x, x + 21 * side), y - 3, max(x, x + 21 * side), y + 3)
    drawing.label(variable, [(x + 23 * side, y - 2.5, "left" if side > 0 else "right")], -5)
    return y
