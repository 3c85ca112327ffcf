"""Whether a cross-section can be made: its plates fit, and its holes lie in solid material."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from hwgen.errors import InputError
from hwgen.exact.numeric import Sample, approximate
from hwgen.section.cross_section import CrossSection
from hwgen.section.pieces import Piece

_LEVELS_IN_A_HOLE, _NOISE = 64, 1e-9
_THICK_WALLS = {
    "tube": "the wall `t` is as thick as the radius or thicker; make it less than half of `d`, or use a circle",
    "box": "the walls leave no hollow; make them thinner than half of `b` and of `h`, or use a rectangle",
}


class Outline(NamedTuple):
    """A piece in floating point, for checking and for drawing."""

    piece: Piece
    b: float
    base: float
    top: float
    middles: tuple[float, ...]

    @staticmethod
    def of(piece: Piece, sample: Sample) -> "Outline":
        b, base, top, x = (float(approximate(each, sample)) for each in (piece.b, piece.base, piece.top, piece.offset))
        return Outline(piece, b, base, top, (-x, x) if piece.count == 2 else (x,))

    def width(self, y: float) -> float:
        share = min(max((y - self.base) / (self.top - self.base), 0), 1)
        shares = {"circle": 2 * math.sqrt(share * (1 - share)), "triangle": 1 - share, "inverted triangle": share}
        return self.b * shares.get(self.piece.kind, 1)

    def spans(self, y: float) -> list[tuple[float, float]]:
        """From left to right, what it covers at a height."""
        half = self.width(y) / 2
        return [(x - half, x + half) for x in self.middles if self.base < y < self.top]


def check_geometry(section: CrossSection, sample: Sample) -> None:
    """At these values of its symbols."""
    outlines = [Outline.of(piece, sample) for piece in section.pieces]
    for each in outlines:
        if each.b > 0 and each.top > each.base:
            continue
        if each.piece.name in ("bore", "hollow"):
            raise InputError(_THICK_WALLS[section.shape])
        if each.piece.name.startswith("web") and section.shape != "stack":
            raise InputError("the flanges leave no depth for the web; make `tf` smaller, since `h` is the whole depth")
        raise InputError(f"the {each.piece.name} has a size that is not positive")
    if section.shape in ("tee", "I", "channel"):
        web = next(each for each in outlines if each.piece.name.startswith("web"))
        flange = next(each for each in outlines if each.piece.name.endswith("flange"))
        if web.b * web.piece.count >= flange.b:
            raise InputError("the web is as wide as the flange or wider; make `tw` smaller, or `b` larger")
    for index, each in enumerate(outlines):
        if each.piece.is_hole and each.piece.name not in ("bore", "hollow"):
            _check_hole(each, outlines[:index])


def _check_hole(hole: Outline, earlier: Sequence[Outline]) -> None:
    name, noise = hole.piece.name, hole.b * _NOISE
    if len(hole.middles) == 2 and hole.middles[1] - hole.middles[0] <= hole.b:
        raise InputError(f"the two {name} run into each other; make them narrower, or set them further apart")
    materials = set()
    for y in _levels(hole, earlier):
        solids = [each for each in earlier if not each.piece.is_hole and each.spans(y)]
        holes = [span for each in earlier if each.piece.is_hole for span in each.spans(y)]
        materials |= {each.piece.ratio for each in solids}
        spans = [span for each in solids for span in each.spans(y)]
        for left, right in hole.spans(y):
            if not any(start - noise <= left and right <= end + noise for start, end in spans):
                remedy = (
                    "it needs a flat face that is wider" if name == "notch" else "change the size or the height `y`"
                )
                raise InputError(f"the {name} would reach outside the section; {remedy}")
            if any(start < right - noise and left + noise < end for start, end in holes):
                raise InputError(
                    f"the {name} would run into a hollow or another hole; change the size or the height `y`"
                )
        left_over = sum(end - start for start, end in spans) - sum(end - start for start, end in holes + hole.spans(y))
        if left_over <= noise:
            raise InputError(f"the {name} would cut right through the section; choose a smaller width")
    if len(materials) > 1:
        raise InputError(f"the {name} would lie in two materials; give a hole for each layer")


def _levels(hole: Outline, others: Sequence[Outline]) -> list[float]:
    """Just beside each edge that the hole passes, and many between."""
    height = hole.top - hole.base
    edges = sorted({y for each in (hole, *others) for y in (each.base, each.top) if hole.base <= y <= hole.top})
    margin = height * _NOISE * 100
    levels = [y for low, high in pairwise(edges) if high - low > 3 * margin for y in (low + margin, high - margin)]
    between = (hole.base + height * n / _LEVELS_IN_A_HOLE for n in range(1, _LEVELS_IN_A_HOLE))
    return levels + [y for y in between if all(abs(y - edge) > margin for edge in edges)]
