"""The rectangles, circles and triangles that a cross-section is made of. Heights run up from the section's base."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from hwgen.exact.formula import ONE, ZERO, Scalar
from hwgen.exact.functions import FUNCTIONS, PI, root

Kind: TypeAlias = Literal["rectangle", "circle", "triangle", "inverted triangle"]


@dataclass(frozen=True)
class Piece:
    """One simple shape, or a pair of them at the same height."""

    kind: Kind
    name: str
    """What a solution calls it, such as `top flange`."""
    b: Scalar
    h: Scalar
    base: Scalar = ZERO
    offset: Scalar = ZERO
    """Of its middle from the section's centre line. A pair stands that far to each side."""
    count: int = 1
    is_hole: bool = False
    ratio: Scalar = ONE
    """Of its modulus to that of the bottom layer."""

    @property
    def top(self) -> Scalar:
        return self.base + self.h

    @property
    def sign(self) -> int:
        return -1 if self.is_hole else 1

    @property
    def weight(self) -> Scalar:
        """How many times its shape counts in the transformed section."""
        return self.ratio * (self.sign * self.count)

    @property
    def area(self) -> Scalar:
        """Of one such shape, like all that follows."""
        if self.kind == "circle":
            return PI * self.h**2 / 4
        return self.b * self.h / (1 if self.kind == "rectangle" else 2)

    @property
    def centroid(self) -> Scalar:
        if self.kind == "triangle":
            return self.base + self.h / 3
        return self.top - self.h / (3 if self.kind == "inverted triangle" else 2)

    @property
    def second_moment(self) -> Scalar:
        """About its own centroid."""
        if self.kind == "circle":
            return PI * self.h**4 / 64
        return self.b * self.h**3 / (12 if self.kind == "rectangle" else 36)

    def width(self, y: Scalar) -> Scalar:
        """At a height that lies within it."""
        if self.kind == "rectangle":
            return self.b
        if self.kind == "circle":
            return self.h if y == self.centroid else 2 * root((y - self.base) * (self.top - y))
        return self.b * (self.top - y if self.kind == "triangle" else y - self.base) / self.h

    def area_above(self, y: Scalar) -> Scalar:
        """Of a height that lies strictly within it."""
        if self.kind == "circle":
            radius, rise = self.h / 2, y - self.centroid
            return radius**2 * (PI / 2 - FUNCTIONS["asin"](rise / radius)) - rise * self.width(y) / 2
        return (self.width(y) + self.width(self.top)) * (self.top - y) / 2

    def moment_above(self, y: Scalar, axis: Scalar) -> Scalar:
        """The first moment of `area_above` about a horizontal axis."""
        if self.kind == "circle":
            lever = self.centroid - axis
            return self.width(y) ** 3 / 12 + (self.area_above(y) * lever if lever else ZERO)
        about_cut = (self.width(y) + 2 * self.width(self.top)) * (self.top - y) ** 2 / 6
        return about_cut + self.area_above(y) * (y - axis)

    def with_lengths(self, change: Callable[[Scalar], Scalar]) -> "Piece":
        return replace(self, b=change(self.b), h=change(self.h), base=change(self.base), offset=change(self.offset))
