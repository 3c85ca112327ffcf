"""The table of steel shapes on a sheet. It has the columns that the problem needs, and none that it asks for."""

from collections.abc import Collection, Sequence

from flint import fmpq

from hwgen.notation.latex import designation_latex
from hwgen.notation.numbers import datum_latex
from hwgen.notation.syntax import Node
from hwgen.notation.units import Unit
from hwgen.problems.section_quantities import marked_name
from hwgen.section.cross_section import Rolled

STEEL_DIMENSIONS = {"h": "d", "b": "b_{f}", "tf": "t_{f}", "tw": "t_{w}"}
_COLUMNS = {
    "A": ("area", 2),
    "d": ("depth", 1),
    "b_{f}": ("flange_width", 1),
    "t_{f}": ("flange_thickness", 1),
    "t_{w}": ("web_thickness", 1),
    "I": ("second_moment", 4),
    "S": ("section_modulus", 3),
}
_PLATES = set(STEEL_DIMENSIONS.values())
_NEEDS = {
    "area": {"A"},
    "second_moment": {"I"},
    "centroid": {"d"},
    "top": {"d"},
    "first_moment": _PLATES,
    "shear_stress": {*_PLATES, "I"},
    "shear_flow": {*_PLATES, "I"},
    "max_shear_stress": {*_PLATES, "I"},
} | {name: {"S"} for name in ("section_modulus", "max_bending_stress", "max_tension", "max_compression")}
_POWERS_OF_TEN = {"I": 6, "S": 3}
"""Taken out of a column in millimetres."""


def _needed(node: Node, averages_shear: bool) -> set[str]:
    name = marked_name(node)
    if name == "max_shear_stress" and averages_shear:
        return {"d", "t_{w}"}
    if name == "bending_stress":
        return {"S"} if marked_name(node.children[1]) in ("top", "bottom") else {"d", "I", "S"}
    return _NEEDS.get(name, set()).union(*(_needed(child, averages_shear) for child in node.children))


def steel_rows(
    shapes: Sequence[Rolled], asked: Sequence[Node], bends: bool, hidden: Collection[str], is_a_choice: bool
) -> list[list[str]]:
    """In LaTeX: the headings, their units, and a row for each shape."""
    needed = set(["I"] if bends else []).union(*(_needed(node, shapes[0].averages_shear) for node in asked))
    columns = [symbol for symbol in _COLUMNS if symbol in needed and symbol not in hidden]
    unit = shapes[0].shape.unit
    powers = _POWERS_OF_TEN if unit == "mm" else {}
    units = [(rf"10^{{{powers[c]}}}\," if c in powers else "") + Unit.of((unit, _COLUMNS[c][1])).latex for c in columns]
    rows = [[r"\text{Shape}", *columns], ["", *units]]
    for rolled in shapes:
        figures = (getattr(rolled.shape, _COLUMNS[c][0]) / fmpq(10) ** powers.get(c, 0) for c in columns)
        rows.append([designation_latex(rolled.name), *map(datum_latex, figures)])
    if not is_a_choice:
        return rows
    weight = [r"\text{weight}", r"\mathrm{lb/ft}"] if unit == "in" else [r"\text{mass}", r"\mathrm{kg/m}"]
    weights = [*weight, *(datum_latex(rolled.shape.weight) for rolled in shapes)]
    numbers = [r"\text{Row}", "", *map(str, range(1, len(shapes) + 1))]
    return [[number, row[0], each, *row[1:]] for number, each, row in zip(numbers, weights, rows, strict=True)]
