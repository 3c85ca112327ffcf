"""The `[cross_section]` table: its keys, and how they become a CrossSection."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, Literal

from pydantic import Field

from hwgen.errors import InputError, listing, located
from hwgen.exact.formula import ONE, Scalar
from hwgen.exact.text import exact_text
from hwgen.notation.units import LENGTH, STRESS, UNITS
from hwgen.problems.beam_spec import Reader
from hwgen.problems.documents import Strict, Value
from hwgen.section import shapes
from hwgen.section.cross_section import CrossSection, Rolled, Size
from hwgen.section.steel import steel_shape

_PLAIN_DESIGNATION = re.compile(r"[A-Za-z0-9][A-Za-z0-9 .,×-]{0,30}")
_MOST_PIECES, _MOST_SHAPES = 12, 60
_SIZE_KEYS = ("b", "h", "d", "t", "tf", "tw")
_OTHER_KEYS = {
    "stack": ("layers",),
    "steel": ("name", "among", "shear_formula"),
    "tee": ("inverted",),
    "triangle": ("inverted",),
    "channel": ("opening",),
}


class LayerSpec(Strict):
    """One rectangle of a stack."""

    b: Value
    h: Value
    E: Value | None = None
    material: str | None = Field(None, pattern=r"^[A-Za-z][A-Za-z -]{0,29}$")


class HoleSpec(Strict):
    """A hole that runs along the beam."""

    shape: Literal["circle", "rectangle"] | None = None
    d: Value | None = None
    b: Value | None = None
    h: Value | None = None
    y: Value | None = None
    spacing: Value | None = None


class NotchSpec(Strict):
    """A groove that runs along the beam."""

    side: Literal["top", "bottom", "both sides"]
    b: Value
    h: Value
    y: Value | None = None


class CrossSectionSpec(Strict):
    """The table as it was written."""

    shape: Literal["rectangle", "circle", "tube", "box", "tee", "I", "channel", "triangle", "stack", "steel"]
    b: Value | None = None
    h: Value | None = None
    d: Value | None = None
    t: Value | None = None
    tf: Value | None = None
    tw: Value | None = None
    inverted: bool = False
    opening: Literal["side", "up", "down"] = "side"
    layers: list[LayerSpec] = Field(default_factory=list, max_length=_MOST_PIECES)
    holes: list[HoleSpec] = Field(default_factory=list, max_length=_MOST_PIECES)
    notches: list[NotchSpec] = Field(default_factory=list, max_length=_MOST_PIECES)
    name: str | None = Field(None, max_length=40)
    among: list[str] = Field(default_factory=list, max_length=_MOST_SHAPES)
    shear_formula: Literal["VQ/It", "web-average"] = "VQ/It"

    def texts(self) -> Iterator[tuple[str, str | None]]:
        """Every expression, with the key that holds it."""
        yield from ((key, getattr(self, key)) for key in _SIZE_KEYS)
        for each in *self.layers, *self.holes, *self.notches:
            yield from ((key, getattr(each, key, None)) for key in ("b", "h", "d", "y", "spacing", "E"))

    @property
    def designations(self) -> list[str]:
        return [" ".join(text.split()) for text in ([self.name] if self.name else self.among)]

    def check_keys(self) -> None:
        """Refuses what no numbers could make right."""
        needed = shapes.SHAPES[self.shape].keys if self.shape in shapes.SHAPES else ()
        allowed = [*needed, *(["t"] if "tw" in needed else []), *_OTHER_KEYS.get(self.shape, ())]
        allowed += ["holes", "notches"] if self.shape != "steel" else []
        for key in sorted(self.model_fields_set - {"shape", *allowed}):
            raise InputError(f"the shape `{self.shape}` takes no `{key}`; its keys are {listing(allowed)}")
        for key in needed:
            if self.size_text(key) is None:
                either = ", or `t` for all its plates" if key in ("tf", "tw") else ""
                raise InputError(f"the shape `{self.shape}` needs {listing(needed)}; add `{key}`{either}")
        if self.t and self.tf and self.tw:
            raise InputError("`t` stands for `tf` and `tw` where they are left out; remove it")
        if self.shape == "stack" and not self.layers:
            raise InputError('a stack needs layers, from the bottom up: layers = [{ b = "100 mm", h = "40 mm" }]')
        if self.shape == "steel":
            self._check_designations()

    def _check_designations(self) -> None:
        if bool(self.name) == bool(self.among):
            raise InputError('give either name = "W14x30", or among = ["W14x30", "W16x31"]')
        for text in self.designations:
            if not _PLAIN_DESIGNATION.fullmatch(text):
                raise InputError(f"`{text}` is not the name of a steel shape; write one such as W14x30 or IPE300")
        names = [steel_shape(text).name for text in self.designations]
        if len({steel_shape(name).unit for name in names}) > 1:
            raise InputError("`among` has shapes in inches and shapes in millimetres; keep to one kind")
        if len(set(names)) < len(names):
            raise InputError(f"`among` has {max(names, key=names.count)} twice; remove one")

    def size_text(self, key: str) -> str | None:
        text: str | None = getattr(self, key)
        return self.t if text is None and key in ("tf", "tw") else text


def read_section(spec: CrossSectionSpec, reader: Reader, modulus: Scalar | None, designation: str = "") -> CrossSection:
    """`modulus` is the beam's E. `designation` picks one of several steel shapes."""
    with located("cross_section"):
        if spec.shape == "steel":
            name = designation or spec.designations[0]
            shape = steel_shape(name)
            unit_size = UNITS[shape.unit][0] / reader.scope.held_in.factor(LENGTH)
            rolled = Rolled(shape, name, unit_size, spec.shear_formula == "web-average")
            return replace(shapes.rolled_section(rolled), modulus=modulus)
        section = _stack(spec, reader, modulus) if spec.layers else replace(_named(spec, reader), modulus=modulus)
        for number, hole in enumerate(spec.holes, 1):
            with located(f"holes, entry {number}"):
                section = _with_hole(section, hole, reader)
        for number, notch in enumerate(spec.notches, 1):
            with located(f"notches, entry {number}"):
                section = _with_notch(section, notch, reader)
        return section


def _size(reader: Reader, key: str, text: str) -> Size:
    return Size(reader.value(key, text, LENGTH), text)


def _optional(reader: Reader, key: str, text: str | None) -> Size | None:
    return None if text is None else _size(reader, key, text)


def _named(spec: CrossSectionSpec, reader: Reader) -> CrossSection:
    keys, build = shapes.SHAPES[spec.shape]
    sizes = {key: _size(reader, key, spec.size_text(key) or "") for key in keys}
    section = build(sizes) if spec.opening == "side" else shapes.channel_opening_down(sizes)
    return shapes.upside_down(section) if spec.inverted or spec.opening == "up" else section


def _stack(spec: CrossSectionSpec, reader: Reader, modulus: Scalar | None) -> CrossSection:
    layers, moduli = [], list[Scalar | None]()
    for number, layer in enumerate(spec.layers, 1):
        with located(f"layers, entry {number}"):
            moduli.append(own := modulus if layer.E is None else reader.value("E", layer.E, STRESS))
            if own is None and any(each.E for each in spec.layers):
                raise InputError("other layers have an `E`, so this one needs one too; add it")
            if own is not None and reader.scope.ordering.sign(own) in (0, -1):
                raise InputError("`E` must be positive")
            ratio = own / moduli[0] if own and moduli[0] else ONE
            layers.append((_size(reader, "b", layer.b), _size(reader, "h", layer.h), ratio))
    return replace(shapes.stack(layers, [layer.material for layer in spec.layers]), modulus=moduli[0])


def _with_hole(section: CrossSection, spec: HoleSpec, reader: Reader) -> CrossSection:
    y, spacing = _optional(reader, "y", spec.y), _optional(reader, "spacing", spec.spacing)
    if spec.d and not spec.b and not spec.h and spec.shape != "rectangle":
        diameter = _size(reader, "d", spec.d)
        return shapes.with_hole(section, "circle", diameter, diameter, y, spacing)
    if spec.b and spec.h and not spec.d and spec.shape != "circle":
        return shapes.with_hole(
            section, "rectangle", _size(reader, "b", spec.b), _size(reader, "h", spec.h), y, spacing
        )
    raise InputError("give `d` for a round hole, or `b` and `h` for a rectangular one")


def _with_notch(section: CrossSection, spec: NotchSpec, reader: Reader) -> CrossSection:
    b, h = _size(reader, "b", spec.b), _size(reader, "h", spec.h)
    if spec.side != "both sides":
        if spec.y is not None:
            raise InputError(f"a notch in the {spec.side} takes no `y`; remove it")
        return shapes.with_notch(section, b, h, spec.side == "top")
    if section.shape not in ("rectangle", "box"):
        raise InputError("only a rectangle or a box takes notches in its sides; use a stack with a narrower layer")
    return shapes.with_side_notches(section, b, h, _optional(reader, "y", spec.y), section.pieces[0].b)


def section_as_data(section: CrossSection, actions: Mapping[str, Scalar]) -> dict[str, Any]:
    """Its pieces and actions in plain exact numbers. A hole counts negatively, and another material by its ratio."""
    pieces = [
        {"kind": each.kind} | {key: exact_text(getattr(each, key)) for key in ("b", "h", "base", "weight")}
        for each in section.pieces
    ]
    data = {"shape": section.rolled.name if section.rolled else section.shape, "pieces": pieces}
    return data | {key: exact_text(value) for key, value in actions.items()}
