"""What a part comes to for a student who rounds the properties of a section, or uses a steel table another way."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from flint import fmpq

from hwgen.errors import InputError
from hwgen.exact.formula import Scalar, symbols_in
from hwgen.exact.lazy import lazy
from hwgen.exact.numeric import approximate
from hwgen.exact.ordering import Ordering
from hwgen.notation.syntax import Node
from hwgen.notation.units import LENGTH, MODULUS, SECOND_MOMENT, Dimension
from hwgen.problems.posed import Posed
from hwgen.section.cross_section import CrossSection
from hwgen.section.properties import Properties

Round = Callable[[fmpq, Dimension], fmpq]


class _Rounded(Properties):
    """The centroid is rounded, and `everything` else or nothing."""

    def __init__(self, rounding: Round, everything: bool, section: CrossSection, ordering: Ordering) -> None:
        super().__init__(section, ordering)
        self.rounding, self.everything = rounding, everything

    def _round(self, value: Scalar, dimension: Dimension) -> Scalar:
        is_wanted = (self.everything or dimension == LENGTH) and not symbols_in(value)
        return self.rounding(approximate(value), dimension) if is_wanted else value

    @lazy
    def centroid(self) -> Scalar:
        return self._round(Properties(self.section, self.ordering).centroid, LENGTH)

    @lazy
    def second_moment(self) -> Scalar:
        return self._round(self.second_moment_about(self.centroid), SECOND_MOMENT)

    def first_moment(self, y: Scalar) -> Scalar:
        return self._round(super().first_moment(y), MODULUS)


class _WithoutTabulatedModulus(Properties):
    @lazy
    def section_modulus(self) -> Scalar:
        return self.second_moment / self.farthest_fibre


def with_rounded_section(posed: Posed, find: Node, rounding: Round) -> Iterator[tuple[str, fmpq]]:
    """Each with what was rounded, in words. For a steel shape, that is the table."""
    if posed.section is None:
        return
    routes: list[tuple[str, Callable[[CrossSection, Ordering], Properties]]] = [
        ("the centroid", partial(_Rounded, rounding, False)),
        ("the properties of the section", partial(_Rounded, rounding, True)),
    ]
    for words, reckoning in (
        [("I/c in place of the table's S, with both", _WithoutTabulatedModulus)] if posed.section.rolled else routes
    ):
        with suppress(InputError, ZeroDivisionError):
            value = posed.reckoned(reckoning).finder().find(find).value
            if not symbols_in(value):
                yield words, approximate(value)
