"""Dimensions and a small exact table of units. Inside hwgen everything is in newtons, metres and radians."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from flint import fmpq

from hwgen.errors import InputError, suggestion
from hwgen.exact.formula import ONE, Scalar
from hwgen.exact.functions import PI
from hwgen.exact.lazy import lazy


class Dimension(NamedTuple):
    force: int | Fraction = 0
    length: int | Fraction = 0
    angle: int | Fraction = 0
    """Only tells a slope from a ratio: an angle times anything else is that other thing."""

    def times(self, other: Dimension, power: int | Fraction = 1) -> Dimension:
        force, length = self.force + other.force * power, self.length + other.length * power
        return Dimension(force, length, 0 if force or length else self.angle + other.angle * power)

    def matches(self, other: Dimension) -> bool:
        return self.force == other.force and self.length == other.length

    @property
    def is_of_a_section(self) -> bool:
        """An area, or a higher power of length."""
        return not self.force and self.length > 1

    def describe(self) -> str:
        return _DIMENSION_NAMES.get(self) or f"a quantity in {si_unit(self).name}"


PURE, ANGLE = Dimension(), Dimension(angle=1)
FORCE, LENGTH, MOMENT = Dimension(1, 0), Dimension(0, 1), Dimension(1, 1)
INTENSITY, STRESS, RIGIDITY = Dimension(1, -1), Dimension(1, -2), Dimension(1, 2)
AREA, MODULUS, SECOND_MOMENT = Dimension(0, 2), Dimension(0, 3), Dimension(0, 4)
_DIMENSION_NAMES = {
    PURE: "a plain number",
    ANGLE: "an angle",
    FORCE: "a force",
    LENGTH: "a length",
    MOMENT: "a force times a length",
    INTENSITY: "a force per length",
    STRESS: "a stress",
    RIGIDITY: "a flexural rigidity",
}

_INCH, _POUND = fmpq(254, 10_000), fmpq(44_482_216_152_605, 10**13)
_FOOT, _KIP = 12 * _INCH, 1000 * _POUND
UNITS: dict[str, tuple[Scalar, Dimension]] = {
    "m": (ONE, LENGTH),
    "km": (fmpq(1000), LENGTH),
    "dm": (fmpq(1, 10), LENGTH),
    "cm": (fmpq(1, 100), LENGTH),
    "mm": (fmpq(1, 1000), LENGTH),
    "um": (fmpq(1, 10**6), LENGTH),
    "in": (_INCH, LENGTH),
    "ft": (_FOOT, LENGTH),
    "yd": (3 * _FOOT, LENGTH),
    "N": (ONE, FORCE),
    "mN": (fmpq(1, 1000), FORCE),
    "kN": (fmpq(1000), FORCE),
    "MN": (fmpq(10**6), FORCE),
    "GN": (fmpq(10**9), FORCE),
    "lb": (_POUND, FORCE),
    "lbf": (_POUND, FORCE),
    "kip": (_KIP, FORCE),
    "kips": (_KIP, FORCE),
    "plf": (_POUND / _FOOT, INTENSITY),
    "klf": (_KIP / _FOOT, INTENSITY),
    "Pa": (ONE, STRESS),
    "kPa": (fmpq(1000), STRESS),
    "MPa": (fmpq(10**6), STRESS),
    "GPa": (fmpq(10**9), STRESS),
    "psi": (_POUND / _INCH**2, STRESS),
    "ksi": (_KIP / _INCH**2, STRESS),
    "psf": (_POUND / _FOOT**2, STRESS),
    "ksf": (_KIP / _FOOT**2, STRESS),
    "J": (ONE, MOMENT),
    "mJ": (fmpq(1, 1000), MOMENT),
    "MJ": (fmpq(10**6), MOMENT),
    "kJ": (fmpq(1000), MOMENT),
    "Nm": (ONE, MOMENT),
    "kNm": (fmpq(1000), MOMENT),
    "Nmm": (fmpq(1, 1000), MOMENT),
    "rad": (ONE, ANGLE),
    "mrad": (fmpq(1, 1000), ANGLE),
    "urad": (fmpq(1, 10**6), ANGLE),
    "deg": (PI / 180, ANGLE),
}
_PRODUCTS = {"Nm": ("N", "m"), "kNm": ("kN", "m"), "Nmm": ("N", "mm")}
_US_UNITS = frozenset(["in", "ft", "yd", "lb", "lbf", "kip", "kips", "plf", "klf", "psi", "ksi", "psf", "ksf"])
_NAME = f"(?:{'|'.join(sorted(UNITS, key=len, reverse=True))})(?![A-Za-z0-9_])"
_POWER = r"(?:(?:\^|\*\*)-?\d(?![\d.]))?"
UNIT_PATTERN = rf"{_NAME}{_POWER}(?:(?: ?[*/·] ?|[-. ]){_NAME}{_POWER})*"
"""A unit as authors write it."""


@dataclass(frozen=True)
class Unit:
    powers: tuple[tuple[str, int], ...]
    factor: Scalar
    dimension: Dimension

    @staticmethod
    @lru_cache(maxsize=1024)
    def of(*powers: tuple[str, int]) -> Unit:
        factor: Scalar = ONE
        dimension = PURE
        for name, power in powers:
            factor, dimension = factor * UNITS[name][0] ** power, dimension.times(UNITS[name][1], power)
        return Unit(tuple(item for item in powers if item[1]), factor, dimension)

    @lazy
    def is_us(self) -> bool:
        return any(name in _US_UNITS for name, _ in self.powers)

    @lazy
    def name(self) -> str:
        return _joined(self.powers, "*", "{}^{}")

    @lazy
    def plain(self) -> str:
        return _joined(self.powers, "·", "{}^{}").translate(_SUPERSCRIPTS).replace("deg", "°")

    @property
    def prose(self) -> str:
        """To follow the word `in`."""
        return "inches" if self.name == "in" else self.name if self.name.isalpha() else f"${self.latex}$"

    @lazy
    def latex(self) -> str:
        text = _joined(self.powers, r"{\cdot}", "{}^{{{}}}").replace("um", r"\mu m").replace("urad", r"\mu rad")
        return rf"\mathrm{{{text}}}" if text else ""


_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹", "^")
NO_UNIT = Unit.of()


@lru_cache(maxsize=1024)
def _joined(powers: tuple[tuple[str, int], ...], times: str, raised: str) -> str:
    def piece(name: str, power: int) -> str:
        return name if power == 1 else raised.format(name, power)

    top = times.join(piece(name, power) for name, power in powers if power > 0)
    bottom = "".join("/" + piece(name, -power) for name, power in powers if power < 0)
    return (top or "1") + bottom if bottom else top


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit:
    """A unit as an author writes it, such as `kN*m` or `mm^4`."""
    text = text.strip().replace("**", "^").replace("°", "deg").replace("µ", "u").replace("μ", "u")
    text = re.sub("[²³⁴]", lambda found: f"^{'²³⁴'.index(found[0]) + 2}", text).removeprefix("1")
    powers: list[tuple[str, int]] = []
    while text:
        found = re.match(r"\s*([*/·.-]?)\s*([A-Za-z]+)(?:\^(-?\d))?", text)
        if not found or found[2] not in UNITS:
            name = found[2] if found else text
            raise InputError(f"`{name}` is not a unit; {suggestion(name, UNITS)}")
        side = -1 if found[1] == "/" else 1
        *first, last = _PRODUCTS.get(found[2], (found[2],))
        powers += [(name, side) for name in first] + [(last, side * int(found[3] or 1))]
        text = text[found.end() :]
    return Unit.of(*powers)


@dataclass(frozen=True)
class UnitSystem:
    """The units in which a problem is stated and worked."""

    force: str
    length: str

    def unit(self, dimension: Dimension) -> Unit:
        return _system_unit(self.force, self.length, dimension)

    def factor(self, dimension: Dimension | None) -> Scalar:
        """Its unit of that dimension, in newtons and metres."""
        return ONE if dimension is None or self is BASE else self.unit(dimension).factor

    @property
    def for_answers(self) -> UnitSystem:
        """kN and m, or kip and ft; but N or lb for loads that are given in those."""
        if self.force in _US_UNITS:
            return UnitSystem("lb", "ft") if self.force in ("lb", "lbf") else US
        return UnitSystem("N", "m") if self.force in ("N", "mN") else SI

    @property
    def in_large_units(self) -> UnitSystem:
        return US if self.force in _US_UNITS else SI

    @property
    def for_sections(self) -> UnitSystem:
        """N and mm, in which a stress is in MPa; or inches, in which it is in psi or ksi."""
        return UnitSystem(self.for_answers.force, "in") if self.force in _US_UNITS else UnitSystem("N", "mm")

    def usual(self, dimension: Dimension, *, small: bool = False) -> Unit:
        """The unit an engineer would answer in. `small` marks a length that is a deflection."""
        us = self.force in _US_UNITS
        if dimension == ANGLE:
            return Unit.of(("mrad", 1))
        if dimension == STRESS:
            return Unit.of(("MPa" if not us else "psi" if self.force == "lb" else "ksi", 1))
        if dimension.is_of_a_section or (small and dimension == LENGTH):
            return _system_unit(self.force, "in" if us else "mm", dimension)
        return self.unit(dimension)


@cache
def _system_unit(force: str, length: str, dimension: Dimension) -> Unit:
    if any(power != int(power) for power in dimension):
        raise InputError("the result has a fractional power of a unit; check the expression")
    return Unit.of((force, int(dimension.force)), (length, int(dimension.length)), ("rad", int(dimension.angle)))


BASE, SI, US = UnitSystem("N", "m"), UnitSystem("kN", "m"), UnitSystem("kip", "ft")
si_unit = BASE.unit
