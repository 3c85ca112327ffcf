"""The properties of a cross-section, and the stresses that a unit moment or shear force causes in it."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cmp_to_key
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

from flint import fmpq

from hwgen.errors import InputError
from hwgen.exact.formula import ONE, ZERO, Scalar, total
from hwgen.exact.functions import decimal
from hwgen.exact.lazy import lazy
from hwgen.exact.numeric import approximate, to_figures
from hwgen.exact.ordering import Ordering
from hwgen.exact.searching import peak_between
from hwgen.section.cross_section import CrossSection
from hwgen.section.pieces import Piece

Layer: TypeAlias = Literal["above", "below"]
_DIGITS_OF_A_SEARCH = 14


class Fibre(NamedTuple):
    """A height, and at a joint of two materials the side of it that is meant."""

    y: Scalar
    layer: Layer | None = None


class Properties:
    """Of the section transformed to its bottom layer's material. Tension and sagging are positive."""

    def __init__(self, section: CrossSection, ordering: Ordering) -> None:
        self.section, self.ordering = section, ordering

    def compare(self, one: Scalar, other: Scalar) -> int:
        sign = self.ordering.sign(one - other)
        if sign is None:
            raise InputError(
                "no one formula gives it, since it depends on the proportions of the section or on the height; give"
                ' numbers, or write the dimensions and the height as multiples of one symbol, such as "3*t"'
            )
        return sign

    def largest(self, values: Iterable[Scalar]) -> Scalar:
        return max(values, key=cmp_to_key(self.compare))

    def size(self, value: Scalar) -> Scalar:
        return value * self.compare(value, ZERO)

    @lazy
    def pieces(self) -> list[Piece]:
        """A hole takes away the material that it lies in."""
        if not self.section.has_two_materials:
            return list(self.section.pieces)
        return [
            replace(piece, ratio=self.ratio(Fibre(piece.centroid, "above"))) if piece.is_hole else piece
            for piece in self.section.pieces
        ]

    @lazy
    def area(self) -> Scalar:
        if rolled := self.section.rolled:
            return rolled.shape.area * rolled.unit_size**2
        return total([piece.weight * piece.area for piece in self.pieces])

    @lazy
    def centroid(self) -> Scalar:
        areas = [piece.weight * piece.area for piece in self.pieces]
        return total([area * piece.centroid for area, piece in zip(areas, self.pieces, strict=True)]) / total(areas)

    def second_moment_about(self, axis: Scalar) -> Scalar:
        return total([p.weight * (p.second_moment + p.area * (p.centroid - axis) ** 2) for p in self.pieces])

    @lazy
    def second_moment(self) -> Scalar:
        if rolled := self.section.rolled:
            return rolled.shape.second_moment * rolled.unit_size**4
        return self.second_moment_about(self.centroid)

    @lazy
    def farthest_fibre(self) -> Scalar:
        """Its distance from the neutral axis."""
        return self.largest([self.centroid, self.section.depth - self.centroid])

    @lazy
    def section_modulus(self) -> Scalar:
        rolled = self.section.rolled
        if rolled and self.second_moment == rolled.shape.second_moment * rolled.unit_size**4:
            return rolled.shape.section_modulus * rolled.unit_size**3
        return self.second_moment / self.farthest_fibre

    def lies_within(self, y: Scalar) -> bool:
        return self.compare(y, ZERO) >= 0 and self.compare(y, self.section.depth) <= 0

    def _holds(self, piece: Piece, y: Scalar, layer: Layer) -> bool:
        """Whether the piece is there just above that height, or just below it."""
        over_base, over_top = self.compare(y, piece.base), self.compare(y, piece.top)
        return over_base >= 0 > over_top if layer == "above" else over_base > 0 >= over_top

    def pieces_at(self, y: Scalar, layer: Layer) -> list[Piece]:
        return [piece for piece in self.section.pieces if self._holds(piece, y, layer)]

    def ratio(self, fibre: Fibre) -> Scalar:
        """Of the modulus there to the bottom layer's."""
        if not self.section.has_two_materials:
            return ONE
        layers: list[Layer] = [fibre.layer] if fibre.layer else ["above", "below"]
        ratios = {piece.ratio for layer in layers for piece in self.pieces_at(fibre.y, layer) if not piece.is_hole}
        if len(ratios) > 1:
            raise InputError("two materials meet at that height; add `above` or `below` as the last argument")
        if not ratios:
            raise InputError(f"there is no material {fibre.layer} that height; leave `{fibre.layer}` out")
        return ratios.pop()

    def lever(self, y: Scalar) -> Scalar:
        """How far a fibre lies above the neutral axis."""
        return y - self.centroid

    def bending_stress(self, fibre: Fibre) -> Scalar:
        """Under a unit sagging moment. A table's S and its I/c differ in the third figure, and S is the one used."""
        lever, ratio = self.lever(fibre.y), self.ratio(fibre)
        if self.section.rolled and fibre.y in (ZERO, self.section.depth):
            return -ratio * lever / (self.farthest_fibre * self.section_modulus)
        return -ratio * lever / self.second_moment

    @lazy
    def outer_fibres(self) -> list[Fibre]:
        """From the top down, those of each material, where its bending stress peaks."""
        solids = [piece for piece in reversed(self.pieces) if not piece.is_hole]
        joints = [upper.base for upper, lower in pairwise(solids) if upper.ratio != lower.ratio]
        sides = [fibre for y in joints for fibre in (Fibre(y, "above"), Fibre(y, "below"))]
        return [Fibre(self.section.depth), *sides, Fibre(ZERO)]

    def first_moment(self, y: Scalar) -> Scalar:
        """Of the area above that height."""
        return self.moment_above(y, self.centroid)

    def moment_above(self, y: Scalar, axis: Scalar) -> Scalar:
        shares = []
        for piece in self.pieces:
            if self.compare(y, piece.base) <= 0:
                shares.append(piece.weight * piece.area * (piece.centroid - axis))
            elif self.compare(y, piece.top) < 0:
                shares.append(piece.weight * piece.moment_above(y, axis))
        return total(shares)

    def width_in(self, y: Scalar, layer: Layer) -> Scalar:
        return total([piece.sign * piece.count * piece.width(y) for piece in self.pieces_at(y, layer)])

    def narrow_side(self, y: Scalar) -> Layer:
        if y in (ZERO, self.section.depth):
            return "below" if y else "above"
        return "above" if self.compare(self.width_in(y, "above"), self.width_in(y, "below")) < 0 else "below"

    def width(self, y: Scalar) -> Scalar:
        """Of the material that is really there. At a step, on the narrow side."""
        return self.width_in(y, self.narrow_side(y))

    def shear_flow(self, y: Scalar) -> Scalar:
        """Under a unit shear force, like the stresses that follow."""
        return self.first_moment(y) / self.second_moment

    def shear_stress(self, y: Scalar) -> Scalar:
        return ZERO if y in (ZERO, self.section.depth) else self.shear_flow(y) / self.width(y)

    @lazy
    def shear_heights(self) -> list[Scalar]:
        """Where the shear stress may peak. Q falls away from the neutral axis, so only a narrowing can outdo that."""
        kinds = [piece.kind for piece in self.pieces]
        if kinds in (["triangle"], ["inverted triangle"]):
            return [self.section.depth / 2]
        heights = [self.centroid]
        for y in dict.fromkeys(y for piece in self.pieces for y in (piece.base, piece.top)):
            if y not in (ZERO, self.section.depth, self.centroid) and self._narrows_outward(y):
                heights.append(y)
        return heights

    def _narrows_outward(self, y: Scalar) -> bool:
        """Whether, going out from the neutral axis, the section steps in there to less than its width at the axis."""
        step = self.compare(self.width_in(y, "above"), self.width_in(y, "below"))
        return step * self.compare(y, self.centroid) < 0 and self.compare(self.width(y), self.width(self.centroid)) < 0

    @lazy
    def searched_shear_height(self) -> fmpq | None:
        """Where a curved or sloping side puts the peak of the shear stress elsewhere than `shear_heights` says."""
        pieces = self.pieces
        is_regular = len(pieces) == 1 or (len(pieces) == 2 and self.section.shape == "tube")
        if is_regular or all(piece.kind == "rectangle" for piece in pieces):
            return None
        typical = self.ordering.typical
        edges = sorted({typical(y) for piece in pieces for y in (piece.base, piece.top)})
        numbers = Properties(self.section.substituted(self.ordering.samples[0]), Ordering())
        peaks = [peak_between(lambda y: approximate(numbers.shear_stress(y)), *band) for band in pairwise(edges)]
        height, stress = max(peaks, key=lambda peak: peak[1])
        known = max(approximate(numbers.shear_stress(y)) for y in numbers.shear_heights)
        if stress <= known * (1 + fmpq(1, 10**_DIGITS_OF_A_SEARCH)):
            return None
        if self.section.symbols:
            raise InputError("no formula gives the largest shear stress of this section; give it numbers")
        return height

    @lazy
    def largest_shear_stress(self) -> Scalar:
        rolled = self.section.rolled
        if rolled and rolled.averages_shear:
            return ONE / (self.section.depth * self.pieces[1].b)
        if height := self.searched_shear_height:
            return decimal(to_figures(self.shear_stress(height), _DIGITS_OF_A_SEARCH))
        return self.largest(map(self.shear_stress, self.shear_heights))
