"""The named shapes, as pieces and dimensions. A new shape is one function and one line in SHAPES."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from hwgen.exact.formula import ZERO, Scalar
from hwgen.exact.ordering import NUMBERS
from hwgen.section.cross_section import CrossSection, Dimensioning, Rolled, Size
from hwgen.section.pieces import Kind, Piece

Sizes = Mapping[str, Size]
_FLANGED: dict[tuple[int | None, ...], list[str]] = {
    (1,): ["web", "flange"],
    (-1,): ["flange", "web"],
    (-1, 1): ["bottom flange", "web", "top flange"],
}
"""By whether each layer is wider or narrower than the one below."""


def _width(size: Size, level: Scalar = ZERO, middle: Scalar = ZERO) -> Dimensioning:
    return Dimensioning(size, "across", middle - size.value / 2, level)


def _section(shape: str, sizes: Sizes, pieces: Sequence[Piece], *dimensions: Dimensioning) -> CrossSection:
    height = Dimensioning(sizes["h"], "right", ZERO)
    return CrossSection(shape, tuple(pieces), sizes["h"].value, dimensions=(*dimensions, height))


def _rectangle(sizes: Sizes) -> CrossSection:
    piece = Piece("rectangle", "rectangle", sizes["b"].value, sizes["h"].value)
    return _section("rectangle", sizes, [piece], _width(sizes["b"]))


def _triangle(sizes: Sizes) -> CrossSection:
    piece = Piece("triangle", "triangle", sizes["b"].value, sizes["h"].value)
    return _section("triangle", sizes, [piece], _width(sizes["b"]))


def _circle(sizes: Sizes) -> CrossSection:
    d = sizes["d"].value
    return CrossSection("circle", (Piece("circle", "circle", d, d),), d, dimensions=(_width(sizes["d"]),))


def _tube(sizes: Sizes) -> CrossSection:
    d, t = sizes["d"].value, sizes["t"].value
    pieces = Piece("circle", "outer circle", d, d), Piece("circle", "bore", d - 2 * t, d - 2 * t, t, is_hole=True)
    return CrossSection("tube", pieces, d, dimensions=(_width(sizes["d"]), _width(sizes["t"], d / 2, (t - d) / 2)))


def _plates(sizes: Sizes) -> list[Scalar]:
    return [sizes[key].value for key in ("b", "h", "tf", "tw")]


def _top_flange(sizes: Sizes) -> Dimensioning:
    return Dimensioning(sizes["tf"], "left", sizes["h"].value - sizes["tf"].value)


def _box(sizes: Sizes) -> CrossSection:
    b, h, tf, tw = _plates(sizes)
    pieces = [
        Piece("rectangle", "outer rectangle", b, h),
        Piece("rectangle", "hollow", b - 2 * tw, h - 2 * tf, tf, is_hole=True),
    ]
    wall = _width(sizes["tw"], h / 2, (tw - b) / 2)
    return _section("box", sizes, pieces, _width(sizes["b"]), wall, _top_flange(sizes))


def _tee(sizes: Sizes) -> CrossSection:
    b, h, tf, tw = _plates(sizes)
    pieces = Piece("rectangle", "web", tw, h - tf), Piece("rectangle", "flange", b, tf, h - tf)
    return _section("tee", sizes, pieces, _width(sizes["b"], h), _width(sizes["tw"]), _top_flange(sizes))


def _two_flanges(shape: str, sizes: Sizes, web_offset: Scalar = ZERO) -> CrossSection:
    b, h, tf, tw = _plates(sizes)
    pieces = [
        Piece("rectangle", "bottom flange", b, tf),
        Piece("rectangle", "web", tw, h - 2 * tf, tf, web_offset),
        Piece("rectangle", "top flange", b, tf, h - tf),
    ]
    flanges = _top_flange(sizes), Dimensioning(sizes["tf"], "left", ZERO)
    return _section(shape, sizes, pieces, _width(sizes["b"], h), _width(sizes["tw"], h / 2, web_offset), *flanges)


def _channel(sizes: Sizes) -> CrossSection:
    """Standing like a C."""
    return _two_flanges("channel", sizes, (sizes["tw"].value - sizes["b"].value) / 2)


def channel_opening_down(sizes: Sizes) -> CrossSection:
    b, h, tf, tw = _plates(sizes)
    pieces = Piece("rectangle", "webs", tw, h - tf, ZERO, (b - tw) / 2, 2), Piece("rectangle", "flange", b, tf, h - tf)
    leg = _width(sizes["tw"], ZERO, (tw - b) / 2)
    return _section("channel", sizes, pieces, _width(sizes["b"], h), leg, _top_flange(sizes))


class Shape(NamedTuple):
    """A shape that is given by a few dimensions."""

    keys: tuple[str, ...]
    build: Callable[[Sizes], CrossSection]


_OF_PLATES = ("b", "h", "tf", "tw")
SHAPES = {
    "rectangle": Shape(("b", "h"), _rectangle),
    "circle": Shape(("d",), _circle),
    "tube": Shape(("d", "t"), _tube),
    "box": Shape(_OF_PLATES, _box),
    "tee": Shape(_OF_PLATES, _tee),
    "I": Shape(_OF_PLATES, lambda sizes: _two_flanges("I", sizes)),
    "channel": Shape(_OF_PLATES, _channel),
    "triangle": Shape(("b", "h"), _triangle),
}


def upside_down(section: CrossSection) -> CrossSection:
    depth = section.depth
    pieces = [
        replace(piece, base=depth - piece.top, kind="inverted triangle" if piece.kind == "triangle" else piece.kind)
        for piece in reversed(section.pieces)
    ]
    dimensions = [
        each._replace(level=depth - each.level)
        if each.place == "across"
        else each._replace(start=depth - each.start - each.size.value)
        for each in section.dimensions
    ]
    return replace(section, pieces=tuple(pieces), dimensions=tuple(dimensions))


def stack(layers: Sequence[tuple[Size, Size, Scalar]], materials: Sequence[str | None]) -> CrossSection:
    """From the bottom up, each by its width, its height and the ratio of its modulus to the first one's."""
    pieces, dimensions, last = list[Piece](), list[Dimensioning](), len(layers) - 1
    names = _layer_names([b.value for b, *_ in layers], materials)
    for index, (b, h, ratio) in enumerate(layers):
        base = pieces[-1].top if pieces else ZERO
        if not pieces or b.value != pieces[-1].b:
            level = base if not index else base + h.value / (1 if index == last else 2)
            dimensions.append(_width(b, level))
        dimensions.append(Dimensioning(h, "right", base))
        pieces.append(Piece("rectangle", names[index], b.value, h.value, base, ratio=ratio))
    return CrossSection("stack", tuple(pieces), pieces[-1].top, dimensions=tuple(dimensions))


def _layer_names(widths: Sequence[Scalar], materials: Sequence[str | None]) -> list[str]:
    """By their materials, or as flanges and a web where they look like those, or else by their places."""
    if all(materials) and len(set(materials)) == len(materials):
        return [str(material) for material in materials]
    steps = tuple(NUMBERS.sign(upper - lower) for lower, upper in pairwise(widths))
    if steps in _FLANGED:
        return _FLANGED[steps]
    by_place = {2: ["bottom layer", "top layer"], 3: ["bottom layer", "middle layer", "top layer"]}
    return by_place.get(len(widths), [f"layer {number}" for number in range(1, len(widths) + 1)])


def rolled_section(rolled: Rolled) -> CrossSection:
    shape = rolled.shape
    figures = shape.flange_width, shape.depth, shape.flange_thickness, shape.web_thickness
    sizes = {key: Size(figure * rolled.unit_size, key) for key, figure in zip(_OF_PLATES, figures, strict=True)}
    return replace(_two_flanges("steel", sizes), rolled=rolled)


def with_hole(
    section: CrossSection, kind: Kind, b: Size, h: Size, y: Size | None, spacing: Size | None
) -> CrossSection:
    """`y` is the height of its centre, by default mid-depth. With `spacing` there are two, side by side."""
    centre, offset = y.value if y else section.depth / 2, spacing.value / 2 if spacing else ZERO
    base, count = centre - h.value / 2, 2 if spacing else 1
    hole = Piece(kind, "holes" if spacing else "hole", b.value, h.value, base, offset, count, is_hole=True)
    dimensions = [_width(b, centre, offset)]
    dimensions += [Dimensioning(h, "right", base)] if kind == "rectangle" else []
    dimensions += [Dimensioning(y, "left", ZERO)] if y else []
    return replace(section, pieces=(*section.pieces, hole), dimensions=(*section.dimensions, *dimensions))


def with_notch(section: CrossSection, b: Size, h: Size, at_top: bool) -> CrossSection:
    """In the middle of the top or the bottom face."""
    base = section.depth - h.value if at_top else ZERO
    notch = Piece("rectangle", "notch", b.value, h.value, base, is_hole=True)
    dimensions = _width(b, section.depth if at_top else ZERO), Dimensioning(h, "left", base)
    return replace(section, pieces=(*section.pieces, notch), dimensions=(*dimensions, *section.dimensions))


def with_side_notches(section: CrossSection, b: Size, h: Size, y: Size | None, width: Scalar) -> CrossSection:
    """One in each side, `b` deep, where the section has that width."""
    pair = with_hole(section, "rectangle", b, h, y, Size(width - b.value))
    return replace(pair, pieces=(*section.pieces, replace(pair.pieces[-1], name="notches")))
