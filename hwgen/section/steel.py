"""Rolled steel shapes, by their designations. steel_shapes_sources.md says where the figures come from."""

import csv
import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

from flint import fmpq

from hwgen.errors import InputError
from hwgen.exact.numeric import from_decimal
from hwgen.notation.units import UNITS

_KILOGRAMS_IN_A_POUND = fmpq(45_359_237, 10**8)
_FAMILIES = {"UKB": "UB", "UKC": "UC", "WF": "W"}
_NUMBER = re.compile(r"\d{1,6}(?:\.\d{1,3})?")
_NAMES_SUGGESTED = 4


class SteelShape(NamedTuple):
    """One row of a table. Its figures are in powers of `unit`."""

    name: str
    unit: str
    weight: fmpq
    """In lb/ft or kg/m."""
    area: fmpq
    depth: fmpq
    flange_width: fmpq
    flange_thickness: fmpq
    web_thickness: fmpq
    second_moment: fmpq
    section_modulus: fmpq

    @property
    def kilograms_a_metre(self) -> fmpq:
        foot = UNITS["ft"][0]
        assert isinstance(foot, fmpq)
        return self.weight * _KILOGRAMS_IN_A_POUND / foot if self.unit == "in" else self.weight


class Designation(NamedTuple):
    """What is left of a shape's name without its spelling: `HE 200 B` and `heb200` are one."""

    family: str
    sizes: tuple[fmpq, ...]

    @staticmethod
    def of(text: str) -> "Designation":
        text = re.sub(r"(?<=\d),(?=\d)", ".", text.upper())
        family = "".join(re.findall("[A-WYZ]", text))
        return Designation(_FAMILIES.get(family, family), tuple(map(from_decimal, _NUMBER.findall(text))))


@cache
def _rows() -> dict[str, list[str]]:
    with Path(__file__).with_name("steel_shapes.csv").open(encoding="utf-8", newline="") as file:
        return {row[0]: row for row in list(csv.reader(file))[1:]}


@cache
def _names() -> dict[Designation, str]:
    return {Designation.of(name): name for name in _rows()}


def is_steel_shape(designation: Designation) -> bool:
    return designation in _names()


@cache
def steel_shape(text: str) -> SteelShape:
    wanted = Designation.of(text)
    if wanted not in _names():
        raise InputError(f"there is no steel shape `{text}`; {_advice(wanted)}")
    name, unit, *figures = _rows()[_names()[wanted]]
    return SteelShape(name, unit, *map(from_decimal, figures))


def _advice(wanted: Designation) -> str:
    def distance(other: Designation) -> float:
        ratios = [float(max(a, b) / min(a, b)) - 1 for a, b in zip(wanted.sizes, other.sizes, strict=False) if a]
        # The depth comes first in a name, and is the least likely to be the slip.
        return sum(ratios) + 3 * sum(ratios[:1]) + abs(len(wanted.sizes) - len(other.sizes))

    family = [each for each in _names() if wanted.family and each.family.startswith(wanted.family)]
    family = family or [each for each in _names() if each.sizes == wanted.sizes]
    if not family or not wanted.sizes:
        return "the tables hold W, IPE, HEA, HEB, HEM, UB and UC shapes, named as W14x30, IPE300 or UB457x191x67"
    nearest = sorted(family, key=distance)[:_NAMES_SUGGESTED]
    return "the nearest are " + ", ".join(_names()[each] for each in nearest)
