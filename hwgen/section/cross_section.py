"""What a cross-section is."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from hwgen.exact.formula import ONE, ZERO, Scalar, substitute, symbols_in
from hwgen.section.pieces import Piece
from hwgen.section.steel import SteelShape


class Size(NamedTuple):
    """A dimension, and how its author wrote it."""

    value: Scalar
    text: str = ""


class Dimensioning(NamedTuple):
    """Where a drawing shows one of the dimensions that were given."""

    size: Size
    place: Literal["across", "left", "right"]
    """A width is drawn across the section, and a height on one side of it."""
    start: Scalar
    level: Scalar = ZERO
    """The height at which a width is shown."""


class Rolled(NamedTuple):
    """A shape from a table, whose properties are the table's and not those of its three plates."""

    shape: SteelShape
    name: str
    """As its author spelt it."""
    unit_size: Scalar
    """Of the table's unit of length, in the units of the section."""
    averages_shear: bool = False
    """Whether its shear stress is V over the depth times the web's thickness."""


@dataclass(frozen=True)
class CrossSection:
    """Pieces that bend about a horizontal axis. Holes come last."""

    shape: str
    pieces: tuple[Piece, ...]
    depth: Scalar
    modulus: Scalar | None = None
    """Of the bottom layer, if it is known."""
    rolled: Rolled | None = None
    dimensions: tuple[Dimensioning, ...] = ()

    @property
    def has_two_materials(self) -> bool:
        return any(piece.ratio != ONE for piece in self.pieces)

    @property
    def symbols(self) -> frozenset[str]:
        """Those of its geometry, and of the ratios of its moduli."""
        return symbols_in(*(value for p in self.pieces for value in (p.b, p.h, p.base, p.offset, p.ratio)))

    @property
    def clearances(self) -> list[Scalar]:
        """Lengths that are positive in any section that can be made."""
        lengths = [value for piece in self.pieces for value in (piece.b, piece.h)]
        for hole in (piece for piece in self.pieces if piece.is_hole):
            lengths += [hole.base, self.depth - hole.top]
            lengths += [self.pieces[0].b - hole.b - 2 * hole.offset] if self.pieces[1].is_hole else []
        if self.shape in ("tee", "I", "channel"):
            flange = next(piece for piece in self.pieces if piece.name.endswith("flange"))
            lengths += [flange.b - piece.b * piece.count for piece in self.pieces if piece.name.startswith("web")]
        return [length for length in lengths if length]

    def substituted(self, values: Mapping[str, Scalar]) -> "CrossSection":
        pieces = (piece.with_lengths(lambda length: substitute(length, values)) for piece in self.pieces)
        return CrossSection(
            self.shape,
            tuple(replace(piece, ratio=substitute(piece.ratio, values)) for piece in pieces),
            substitute(self.depth, values),
            self.modulus and substitute(self.modulus, values),
            self.rolled,
        )

    def in_units(self, force: Scalar, length: Scalar) -> "CrossSection":
        """The same section measured in a unit of force and a unit of length."""
        return CrossSection(
            self.shape,
            tuple(piece.with_lengths(lambda value: value / length) for piece in self.pieces),
            self.depth / length,
            self.modulus and self.modulus * length**2 / force,
            self.rolled and self.rolled._replace(unit_size=self.rolled.unit_size / length),
        )
