"""Shear, moment, slope and deflection along a beam, one above the other."""

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

from hwgen.beam.extremes import exact_place
from hwgen.beam.layout import load_symbols
from hwgen.beam.model import Convention, deflection_sign
from hwgen.beam.quantities import CURVE_DIMENSIONS
from hwgen.beam.response import CURVE_KINDS, CurveKind, Response
from hwgen.equations.pen import Pen, length_in_terms
from hwgen.errors import InputError
from hwgen.exact.curves import Curve
from hwgen.exact.formula import ONE, Scalar, symbols_in
from hwgen.exact.numeric import approximate
from hwgen.exact.polynomial import Polynomial
from hwgen.exact.roots import zeros_between
from hwgen.figures.beam_figure import deflection_symbol
from hwgen.figures.drawing import Drawing
from hwgen.figures.shapes import BLUE, PALE_BLUE, Figure, Place, Point, Style
from hwgen.notation.latex import name_latex
from hwgen.notation.numbers import ANSWER_DIGITS, number_latex
from hwgen.notation.plain import plain_math
from hwgen.notation.units import BASE, NO_UNIT, UnitSystem

_HEIGHT, _GAP, _LONGEST_LABEL = 40, 32, 42
_MOST_TERMS = 6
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
    top = 0.0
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
        for x, value, lean in _key_values(drawing, curves, symbolic):
            shown = value * sign / (ONE if symbolic else unit.factor / held_in.factor(unit.dimension))
            latex = pen.text(shown) if symbols_in(shown) else number_latex(approximate(shown), ANSWER_DIGITS)
            height = drawing.number(value) * flip * gain
            if abs(height) > (1e-9 if x in drawing.xs else _NEGLIGIBLE) and len(plain_math(latex)) < _LONGEST_LABEL:
                clear = 2.4 * ("frac" in latex)
                y = axis + height + (3.5 + clear if height > 0 else -9.5 - clear)
                places: list[Place] = [(x, y, "centre"), (x + 2, y, "left"), (x - 2, y, "right")]
                places = places[lean:] + places[:lean]
                further = [(x, y + math.copysign(step, height), align) for step in (3, 7) for x, y, align in places]
                drawing.label(latex, places + further, escape=0)
        top -= _HEIGHT + _GAP
    drawing.guides(drawing.xs, 19, top + _GAP)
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


def _key_values(drawing: Drawing, curves: Sequence[Curve], symbolic: bool) -> list[tuple[float, Scalar, int]]:
    """Values at nodes and at turning points, largest first, each with the way its label leans (1 right, 2 left)."""
    found: list[tuple[float, Scalar, int]] = []
    for index, (curve, segment) in enumerate(zip(curves, drawing.layout.segments, strict=True)):
        first, last = curve(segment.start), curve(segment.end)
        rate = curve.derivative()
        if not rate:
            if not (index and curve == curves[index - 1]):
                found.append(((drawing.xs[index] + drawing.xs[index + 1]) / 2, first, 0))
            continue
        if index and found and found[-1][1] == first:
            found[-1] = (found[-1][0], first, 0)
        else:
            found.append((drawing.xs[index], first, 1))
        ends = approximate(segment.start, drawing.sample), approximate(segment.end, drawing.sample)
        for zero in zeros_between(rate, *ends, drawing.sample):
            if not symbolic:
                value = (
                    approximate(curve(zero))
                    if isinstance(curve, Polynomial)
                    else approximate(curve.expression, {"x": zero})
                )
                found.append((drawing.x(zero), value, 0))
            else:
                with suppress(InputError):  # It has no one formula.
                    peak = curve(exact_place(drawing.layout, index, zero, rate))
                    found += [(drawing.x(zero), peak, 0)] if length_in_terms(peak) <= _MOST_TERMS else []
        found.append((drawing.xs[index + 1], last, 2))
    return sorted(found, key=lambda item: -abs(drawing.number(item[1])))
