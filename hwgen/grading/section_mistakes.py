"""A cross-section as a mistaken student would have worked it. A new mistake is one class and one line in the table."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from flint import fmpq

from hwgen.exact.formula import ONE, ZERO, Scalar, total
from hwgen.exact.lazy import lazy
from hwgen.exact.ordering import Ordering
from hwgen.section.cross_section import CrossSection
from hwgen.section.properties import Fibre, Properties

Reckoning = Callable[[CrossSection, Ordering], Properties]


class _OfTrueSection(Properties):
    """Can consult the right working."""

    @lazy
    def true(self) -> Properties:
        return Properties(self.section, self.ordering)


class _SidesSwapped(Properties):
    """hb^3/12 for the pieces that `which` picks."""

    def __init__(self, which: slice, section: CrossSection, ordering: Ordering) -> None:
        super().__init__(section, ordering)
        self.which = which

    @lazy
    def second_moment(self) -> Scalar:
        errors = (
            p.weight * (replace(p, b=p.h, h=p.b).second_moment - p.second_moment) for p in self.pieces[self.which]
        )
        return self.second_moment_about(self.centroid) + total(errors)


class _LaidOnItsSide(_SidesSwapped):
    """The width is taken for the depth in c as well."""

    def lever(self, y: Scalar) -> Scalar:
        return super().lever(y) * self.pieces[0].b / self.pieces[0].h

    @lazy
    def farthest_fibre(self) -> Scalar:
        return self.largest([self.lever(self.section.depth), -self.lever(ZERO)])


class _NoParallelAxis(Properties):
    @lazy
    def second_moment(self) -> Scalar:
        return total([piece.weight * piece.second_moment for piece in self.pieces])


class _AboutTheBase(Properties):
    @lazy
    def second_moment(self) -> Scalar:
        return self.second_moment_about(ZERO)


class _AtMidHeight(Properties):
    @lazy
    def centroid(self) -> Scalar:
        return self.section.depth / 2


class _AtMidHeightWithTrueSecondMoment(_AtMidHeight, _OfTrueSection):
    @lazy
    def second_moment(self) -> Scalar:
        return self.true.second_moment


class _OtherFace(Properties):
    """The top fibre's distance for the bottom one's, and the reverse."""

    def lever(self, y: Scalar) -> Scalar:
        depth = self.section.depth
        return self.centroid if y == depth else self.centroid - depth if not y else y - self.centroid

    @lazy
    def farthest_fibre(self) -> Scalar:
        return -self.largest([-self.centroid, self.centroid - self.section.depth])


class _NearerFace(_OtherFace):
    """The nearer fibre is taken for the one with the largest stress."""

    def lever(self, y: Scalar) -> Scalar:
        return self.farthest_fibre * (1 if y else -1) if y in (ZERO, self.section.depth) else y - self.centroid


class _FromAFace(Properties):
    """A fibre's distance is taken from the base, and the farthest fibre a whole depth away."""

    def lever(self, y: Scalar) -> Scalar:
        return (y or self.section.depth) * self.compare(y, self.centroid)

    @lazy
    def farthest_fibre(self) -> Scalar:
        return self.section.depth


class _OuterForInner(Properties):
    def lever(self, y: Scalar) -> Scalar:
        return (self.section.depth if self.compare(y, self.centroid) > 0 else ZERO) - self.centroid


class _RoundMisread(_OfTrueSection):
    """Each diameter is `scale` times too large in the formulas of area, and if `everywhere` in c too."""

    def __init__(self, scale: fmpq, everywhere: bool, section: CrossSection, ordering: Ordering) -> None:
        super().__init__(section, ordering)
        self.scale, self.reach = scale, scale if everywhere else ONE

    def _misread(self) -> Properties:
        def scaled(length: Scalar) -> Scalar:
            return length * self.scale

        pieces = (
            replace(p, b=scaled(p.b), h=scaled(p.h), base=p.centroid - scaled(p.h) / 2) if p.kind == "circle" else p
            for p in self.section.pieces
        )
        return Properties(replace(self.section, pieces=tuple(pieces)), self.ordering)

    @lazy
    def area(self) -> Scalar:
        return self._misread().area

    @lazy
    def second_moment(self) -> Scalar:
        return self._misread().second_moment

    def lever(self, y: Scalar) -> Scalar:
        return self.true.lever(y) * self.reach

    @lazy
    def farthest_fibre(self) -> Scalar:
        return self.true.farthest_fibre * self.reach

    def shear_stress(self, y: Scalar) -> Scalar:
        return self.true.shear_stress(y) * self.true.area / self.area


class _AverageShear(Properties):
    def shear_stress(self, y: Scalar) -> Scalar:
        return ONE / self.area

    @lazy
    def largest_shear_stress(self) -> Scalar:
        return ONE / self.area


class _OtherWidth(_OfTrueSection):
    """That of one piece, or of one wall of two."""

    def __init__(
        self, choose: Callable[[Properties, Scalar], Scalar], section: CrossSection, ordering: Ordering
    ) -> None:
        super().__init__(section, ordering)
        self.choose = choose

    def width(self, y: Scalar) -> Scalar:
        return self.choose(self.true, y)

    @lazy
    def largest_shear_stress(self) -> Scalar:
        peak = self.true.largest(map(self.true.shear_stress, self.true.shear_heights))
        if self.section.rolled and self.section.rolled.averages_shear:
            return ONE / (self.section.depth * self.width(self.centroid))
        return self.shear_stress(next(y for y in self.true.shear_heights if self.true.shear_stress(y) == peak))


class _OnlyAtTheAxis(Properties):
    @lazy
    def largest_shear_stress(self) -> Scalar:
        return self.shear_stress(self.centroid)


class _RatioForgotten(Properties):
    """Transformed, but the stress is not multiplied by n."""

    def bending_stress(self, fibre: Fibre) -> Scalar:
        return super().bending_stress(fibre) / self.ratio(fibre)


def _as_one_material(section: CrossSection, ordering: Ordering) -> Properties:
    return Properties(replace(section, pieces=tuple(replace(piece, ratio=ONE) for piece in section.pieces)), ordering)


def _without_holes(section: CrossSection, ordering: Ordering) -> Properties:
    return Properties(replace(section, pieces=tuple(piece for piece in section.pieces if not piece.is_hole)), ordering)


def _width_of_piece(index: int, properties: Properties, y: Scalar) -> Scalar:
    return properties.section.pieces[index].b


def section_mistakes(section: CrossSection) -> Iterator[tuple[str, Reckoning]]:
    """Those that can be made on this section, by name."""
    pieces, kinds = section.pieces, {piece.kind for piece in section.pieces}
    is_concentric = all(piece.centroid == section.depth / 2 for piece in pieces)
    if not section.rolled:
        if kinds != {"circle"}:
            yield "sides-swapped", partial(_SidesSwapped, slice(None))
            singly = [slice(index, index + 1) for index in range(len(pieces))] if 1 < len(pieces) < 5 else []
            yield from (("sides-swapped", partial(_SidesSwapped, which)) for which in singly)
            if is_concentric or len(pieces) == 1:
                yield "sides-swapped", partial(_LaidOnItsSide, slice(None))
        if not is_concentric and len(pieces) > 1:
            yield "parallel-axis", _NoParallelAxis
        yield "about-the-base", _AboutTheBase
        if not is_concentric:
            yield from (("mid-height", each) for each in (_AtMidHeight, _AtMidHeightWithTrueSecondMoment))
            yield from (("wrong-fibre", each) for each in (_OtherFace, _NearerFace))
    yield from (("wrong-fibre", each) for each in (_FromAFace, _OuterForInner))
    if "circle" in kinds:
        for scale in fmpq(1, 2), fmpq(2):
            yield "radius-for-diameter", partial(_RoundMisread, scale, False)
            if kinds == {"circle"}:
                yield "radius-for-diameter", partial(_RoundMisread, scale, True)
    yield "average-shear", _AverageShear
    yield "only-at-the-axis", _OnlyAtTheAxis
    yield from (
        ("wrong-width", partial(_OtherWidth, partial(_width_of_piece, n)))
        for n, p in enumerate(pieces)
        if not p.is_hole
    )
    if any(piece.is_hole or piece.count == 2 for piece in pieces):
        yield "wrong-width", partial(_OtherWidth, lambda properties, y: properties.width(y) / 2)
    if any(piece.is_hole for piece in pieces):
        yield "hole-ignored", _without_holes
    if section.has_two_materials:
        yield from (("not-transformed", each) for each in (_RatioForgotten, _as_one_material))
