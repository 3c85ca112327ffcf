"""Shear, moment, slope and deflection along a beam, one above the other."""

import math
from collections.abc import Sequence
from itertools import pairwise

from flint import fmpq

from hwgen.beam.layout import Layout, load_sizes, load_symbols
from hwgen.beam.model import Convention, deflection_sign
from hwgen.beam.quantities import CURVE_DIMENSIONS
from hwgen.beam.response import CURVE_KINDS, CurveKind, Response
from hwgen.equations.pen import Pen
from hwgen.equations.tree import Number
from hwgen.equations.writing import latex as written
from hwgen.exact.formula import ONE, Scalar, symbols_in
from hwgen.exact.numeric import approximate
from hwgen.figures import glyphs
from hwgen.figures.beam_figure import deflection_symbol
from hwgen.figures.drawing import Drawing
from hwgen.figures.key_values import KeyValue, key_values
from hwgen.figures.shapes import BLUE, PALE_BLUE, Figure, Place, Point, Style
from hwgen.notation.latex import name_latex
from hwgen.notation.numbers import ANSWER_DIGITS, number_latex
from hwgen.notation.plain import plain_math
from hwgen.notation.printer import with_unit
from hwgen.notation.units import BASE, LENGTH, NO_UNIT, UnitSystem

_HEIGHT, _GAP, _GAP_FOR_FRACTIONS = 40, 32, 46
_LONGEST_LABEL, _LONGEST_PLACE = 42, 16
_ABOUT = r"\approx "
_AREA, _AXIS = Style(BLUE, PALE_BLUE, 0.8), Style(width=0.5)
_NEGLIGIBLE = 0.6
"""In points. A peak that is lower than this looks like zero, so its value would seem to belong to a support."""


def curve_symbol(kind: CurveKind, convention: Convention) -> str:
    return {"shear": "V", "moment": "M", "slope": r"\theta", "deflection": deflection_symbol(convention)}[kind]


def diagrams(
    response: Response,
    convention: Convention,
    system: UnitSystem | None,
    kinds: Sequence[CurveKind] = CURVE_KINDS,
    held_in: UnitSystem = BASE,
) -> Figure:
    """`response` is in the units `held_in`, and its numbers are shown in those of `system`."""
    layout = response.layout
    drawing = Drawing(layout)
    pen = Pen(None, True, layout.beam.ordering)
    pen.loads = load_symbols(layout)
    for letter, x in zip(layout.letters, drawing.xs, strict=True):
        drawing.label(name_latex(letter), [(x, 23, "centre")])
    top, gap = 0.0, _GAP_FOR_FRACTIONS if layout.beam.ordering.symbols else _GAP
    length_unit = system.unit(LENGTH) if system and not symbols_in(*layout.nodes) else NO_UNIT
    to_length = held_in.factor(LENGTH) / length_unit.factor if length_unit.powers else ONE
    for kind in kinds:
        curves = response.curves(kind)
        unit = system.usual(CURVE_DIMENSIONS[kind], small=True) if system else NO_UNIT
        symbolic = bool(layout.beam.ordering.symbols) and any(symbols_in(c.expression) - {"x"} for c in curves)
        sign = deflection_sign(convention) if kind in ("slope", "deflection") else 1
        # Whichever way is positive, the elastic curve is drawn as the beam really bends.
        flip = sign if kind == "slope" else 1
        axis, gain = _plot(
            drawing,
            [
                drawing.trace(c * flip if flip < 0 else c, *ends)
                for c, ends in zip(curves, pairwise(drawing.xs), strict=True)
            ],
            top,
        )
        name = curve_symbol(kind, convention) + (r"\,{\downarrow}" if sign < 0 and kind == "deflection" else "")
        drawing.label(name + (rf"\ ({unit.latex})" if unit.powers and not symbolic else ""), [(-24, axis - 3, "right")])
        scale = sign / (ONE if symbolic else unit.factor / held_in.factor(unit.dimension))
        values = key_values(drawing, curves, symbolic)
        for each in values:
            y = axis + each.height * flip * gain
            drawing.reserve(each.x - 1.5, y - 1.5, each.x + 1.5, y + 1.5)  # For its dot.
        for each in values:
            latex = _text(pen, each.value * scale) if each.value is not None else ""
            latex = latex or _roughly(pen, each.height * sign, _scale_of(layout, kind))
            if each.place is not None:
                place = _text(pen, each.place * to_length, _LONGEST_PLACE) if each.value is not None else ""
                place = place or _roughly(pen, drawing.number(each.place), layout.beam.length)
                latex += rf"\ \text{{at}}\ x {'' if place.startswith(_ABOUT) else '= '}{with_unit(place, length_unit)}"
            _mark(drawing, each, latex, _name(kind, convention, each), axis, each.height * flip * gain)
        if not gain:
            drawing.label("0", [(drawing.width / 2, axis + 3.5, "centre")])
        top -= _HEIGHT + gap
    drawing.guides(drawing.xs, 19, top + gap)
    shown_kinds = (
        "shear force, bending moment, slope and deflection" if "slope" in kinds else "shear force and bending moment"
    )
    return drawing.figure(f"Diagrams of {shown_kinds} along the beam.")


def _plot(
    drawing: Drawing, traces: Sequence[Sequence[Point]], top: float, height: float = _HEIGHT
) -> tuple[float, float]:
    """Draws one diagram below `top`, and returns the level of its axis and its scale."""
    points = [point for trace in traces for point in trace]
    highest, lowest = max(0, *(y for _, y in points)), min(0, *(y for _, y in points))
    gain = height / (highest - lowest) if highest > lowest else 0
    axis = top - (highest * gain if gain else height / 2)
    drawing.draw(
        _AREA, [(points[0][0], axis), *((x, axis + y * gain) for x, y in points), (points[-1][0], axis)], blocks=True
    )
    drawing.draw(_AXIS, [(-3, axis), (drawing.width + 3, axis)], blocks=True)
    drawing.reserve(-3, top - height - 0.1, -2.9, top - height)
    drawing.reserve(drawing.width + 2.9, top, drawing.width + 3, top + 0.1)
    return axis, gain


def _name(kind: CurveKind, convention: Convention, value: KeyValue) -> str:
    """Of a value at a node, and else empty."""
    if not value.letter or value.side or not value.is_point:
        return ""
    # M with a subscript would be a reaction.
    return f"M({value.letter})" if kind == "moment" else f"{curve_symbol(kind, convention)}_{{{value.letter}}}"


def _scale_of(layout: Layout, kind: CurveKind) -> Scalar:
    """Such as wL^2 for a moment, from the first load."""
    length, rigidity = layout.beam.length, layout.segments[-1].EI(layout.nodes[-1])
    forces = [size * to_force for size, to_force in load_sizes(layout) if size] or [rigidity / length**2]
    power = CURVE_KINDS.index(kind)
    return forces[0] * length**power / (rigidity if power > 1 else ONE)


def _roughly(pen: Pen, number: float, scale: Scalar) -> str:
    """For the case that is drawn, where the formula is too long to show."""
    multiple = Number(fmpq(*number.as_integer_ratio()) / pen.typical(scale), 3)
    return _ABOUT + written(multiple * pen.value(scale))


def _text(pen: Pen, value: Scalar, longest: int = _LONGEST_LABEL) -> str:
    """Empty if it would be too long for a label."""
    if not symbols_in(value):
        return number_latex(approximate(value), ANSWER_DIGITS)
    latex = pen.text(value)
    return latex if len(plain_math(latex)) < longest else ""


def _mark(drawing: Drawing, value: KeyValue, latex: str, name: str, axis: float, height: float) -> None:
    """Beyond the curve if there is room, and else across the axis, but never on the wrong side of a jump."""
    if not latex or abs(height) < (1e-9 if value.letter else _NEGLIGIBLE):
        return
    x, up, clear = value.x, math.copysign(1, height), 3.5 * ("frac" in latex)

    def places(level: float, way: float) -> list[Place]:
        y = level + (4 + clear if way > 0 else -10 - clear)
        beside: list[Place] = [(x + 2, y, "left"), (x - 2, y, "right")]
        return [beside[value.side < 0]] if value.side else [(x, y, "centre"), *beside]

    beyond = [place for step in (0, 3, 7, 11) for place in places(axis + height + up * step, up)]
    across = places(axis, -up)
    # Away from its point, or beside a peak, a value says what it is.
    named = f"{name} {'' if latex.startswith(_ABOUT) else '= '}{latex}" if name else latex
    options = [(named, across), (named, beyond)] if value.is_near_peak else [(latex, beyond), (named, across)]
    if any(drawing.label(text, where, escape=0) for text, where in options) and value.is_point:
        drawing.stamp(glyphs.DOT, x, axis + height, reserve=False)
