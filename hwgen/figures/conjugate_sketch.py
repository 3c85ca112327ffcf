"""The conjugate beam, with the areas of the bending moment diagram as its loads."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hwgen.beam.layout import Layout
from hwgen.beam.model import SupportKind
from hwgen.figures.area_sketch import Patch, in_rows, length_rows, lettered_places
from hwgen.figures.drawing import HALF_DEPTH, Drawing
from hwgen.figures.shapes import BLUE, RED, Figure

_MOST_DIMENSIONED = 4


class Conjugate(NamedTuple):
    """The supports of a conjugate beam by node, and 1 if a positive area pushes it upward."""

    supports: Mapping[int, SupportKind]
    hinges: Sequence[int]
    sign: int
    reactions: Sequence[tuple[int, str]] = ()
    """The forces that the working names, by node."""
    works_rightward: bool = True
    """Then lever arms are measured to the right end of each area."""


def conjugate_sketch(
    layout: Layout, conjugate: Conjugate, patches: Sequence[Patch], points: Sequence[tuple[float, str]]
) -> Figure:
    """Each resultant is drawn as it acts, and is labelled with its size."""
    drawing = Drawing(layout)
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
    for x, letter in lettered_places(drawing, layout, points):
        drawing.letter(letter, x)
    drawing.label(r"\text{conjugate beam}", [(-34, -3, "right")])
    ends = []
    for patch in (patch for patch in patches if patch.offsets):
        is_to_tall = (patch.tall > patch.low) == conjugate.works_rightward
        shares = sorted((patch.centroid, patch.tall if is_to_tall else patch.low))
        ends.append(([share * drawing.width for share in shares], patch.offsets[is_to_tall]))
    arms = [(a, b, label.replace(r"\frac", r"\tfrac")) for (a, b), label in ends]
    drawing.dimensions([*(in_rows(arms) if len(patches) <= _MOST_DIMENSIONED else []), *length_rows(drawing, patches)])
    return drawing.figure("The conjugate beam, which carries each area at its centroid.")
