"""Whether a beam and its loads mirror each other about the middle."""

from hwgen.beam.layout import Layout, Station
from hwgen.beam.model import Support
from hwgen.beam.response import CurveKind
from hwgen.exact.formula import ONE


def _behaviour(support: Support | None) -> tuple[object, ...] | None:
    if support is None:
        return None
    return (support.resists_deflection, support.resists_rotation, support.k, support.k_rot, support.settlement)


def _mirrors(layout: Layout, sign: int) -> bool:
    """Whether the beam is its own mirror image, and its loads are too once they are multiplied by `sign`."""
    last, length = len(layout.segments), layout.beam.length
    middle = layout.supports.get(last // 2) if last % 2 == 0 else None
    holding = sum(support.resists_deflection for support in layout.supports.values())
    if layout.hinges or (layout.supports and holding < 2) or (middle and middle.resists_rotation):
        return False
    return all(
        layout.nodes[node] + layout.nodes[last - node] == length
        and layout.forces[node] == layout.forces[last - node] * sign
        and layout.couples[node] == -layout.couples[last - node] * sign
        and _behaviour(layout.supports.get(node)) == _behaviour(layout.supports.get(last - node))
        for node in range(last + 1)
    ) and all(
        left.q == right.q.composed(length, -ONE) * (ONE * sign) and right.EI.composed(length, -ONE) == left.EI
        for left, right in zip(layout.segments, reversed(layout.segments), strict=True)
    )


def parity(layout: Layout) -> int:
    """1 for a symmetric beam and load, -1 for an antisymmetric load on two rigid supports, and else 0.

    It is also 0 where symmetry would not shorten the working: with hinges, or with a clamp or lone support midway.
    """
    if _mirrors(layout, 1):
        return 1
    is_plain = not layout.indeterminacy and not any(r.flexibility or r.settlement for _, r in layout.restraints)
    return -1 if is_plain and _mirrors(layout, -1) else 0


def mirror_sign(kind: CurveKind, parity: int) -> int:
    """Of a value at one place, against that at its mirror image."""
    return -parity if kind in ("shear", "slope") else parity


def left_half(layout: Layout) -> range:
    """The segments that reach the middle."""
    return range((len(layout.segments) + 1) // 2)


def middle_station(layout: Layout) -> Station:
    return Station(layout.beam.length / 2, left_half(layout)[-1])


def mirrored(layout: Layout, station: Station) -> Station:
    return Station(layout.beam.length - station.x, len(layout.segments) - 1 - station.segment)


def is_in_right_half(layout: Layout, station: Station) -> bool:
    twice, last = 2 * station.segment, len(layout.segments) - 1
    return twice > last if twice != last else layout.beam.ordering.typical(2 * station.x - layout.beam.length) > 0
