"""Shear, moment, slope and deflection along a beam, one above the other, and the sketches of the area methods."""

from collections.abc import Sequence
from itertools import pairwise

from flint import fmpq

from hwgen.beam.layout import Layout
from hwgen.beam.model import Convention, SupportKind, deflection_sign
from hwgen.beam.quantities import CURVE_DIMENSIONS
from hwgen.beam.response import CURVE_KINDS, CurveKind, Response
from hwgen.exact.curves import Curve
from hwgen.exact.formula import ONE, Scalar, symbols_in
from hwgen.exact.numeric import approximate
from hwgen.exact.polynomial import Polynomial
from hwgen.exact.roots import zeros_between
from hwgen.figures.beam_figure import deflection_symbol
from hwgen.figures.drawing import Drawing
from hwgen.figures.shapes import BLUE, PALE_BLUE, STEEL, Figure, Path, Place, Point, Style
from hwgen.notation.latex import formula_latex, name_latex
from hwgen.notation.numbers import ANSWER_DIGITS, number_latex
from hwgen.notation.units import BASE, NO_UNIT, UnitSystem

_HEIGHT, _GAP, _LONGEST_LABEL = 40, 30, 60
_AREA, _AXIS, _GUIDE = Style(BLUE, PALE_BLUE, 0.8), Style(width=0.5), Style(STEEL, width=0.4)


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
    for letter, x in zip(layout.letters, drawing.xs, strict=True):
        drawing.label(name_latex(letter), [(x, 16, "centre")])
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
            latex = formula_latex(shown) if symbols_in(shown) else number_latex(approximate(shown), ANSWER_DIGITS)
            height = drawing.number(value) * flip * gain
            if abs(height) > 1e-9 and len(latex) < _LONGEST_LABEL:
                clear = 2.4 * ("frac" in latex)
                y = axis + height + (3.5 + clear if height > 0 else -9.5 - clear)
                places: list[Place] = [(x, y, "centre"), (x + 2, y, "left"), (x - 2, y, "right")]
                drawing.label(latex, places[lean:] + places[:lean], escape=0)
        top -= _HEIGHT + _GAP
    drawing.shapes.insert(0, _guides(drawing, top + _GAP))
    shown_kinds = (
        "shear force, bending moment, slope and deflection" if "slope" in kinds else "shear force and bending moment"
    )
    return drawing.figure(f"Diagrams of {shown_kinds} along the beam.")


def _guides(drawing: Drawing, bottom: float) -> Path:
    return Path([[(x, 12), (x, bottom)] for x in drawing.xs], _GUIDE)


def _plot(
    drawing: Drawing, traces: Sequence[Sequence[Point]], top: float, height: float = _HEIGHT
) -> tuple[float, float]:
    """Draws one diagram below `top`, and returns the level of its axis and its scale."""
    points = [point for trace in traces for point in trace]
    highest, lowest = max(0, *(y for _, y in points)), min(0, *(y for _, y in points))
    gain = height / (highest - lowest) if highest > lowest else 0
    axis = top - (highest * gain if gain else height / 2)
    drawing.draw(_AREA, [(points[0][0], axis), *((x, axis + y * gain) for x, y in points), (points[-1][0], axis)])
    drawing.draw(_AXIS, [(-3, axis), (drawing.width + 3, axis)])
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
            share = zero / drawing.layout.beam.ordering.typical(drawing.layout.beam.length)
            if not symbolic:
                value = (
                    approximate(curve(zero))
                    if isinstance(curve, Polynomial)
                    else approximate(curve.expression, {"x": zero})
                )
                found.append((drawing.x(zero), value, 0))
            elif abs(share - fmpq(1, 2)) < fmpq(1, 10**20):
                found.append((drawing.x(zero), curve(drawing.layout.beam.length / 2), 0))
        found.append((drawing.xs[index + 1], last, 2))
    return sorted(found, key=lambda item: -abs(drawing.number(item[1])))


def parts_sketch(layout: Layout, parts: Sequence[tuple[str, Sequence[tuple[int, Curve]]]]) -> Figure:
    """Each labelled part of an M/EI diagram, given by segment, on an axis of its own."""
    drawing = Drawing(layout)
    for letter, x in zip(layout.letters, drawing.xs, strict=True):
        drawing.label(name_latex(letter), [(x, 16, "centre")])
    top = 6.0
    for latex, curves in parts:
        _plot(drawing, [drawing.trace(c, drawing.xs[i], drawing.xs[i + 1]) for i, c in curves], top, 20)
        drawing.label(latex, [(-8, top - 13, "right")], escape=-5)
        top -= 28
    drawing.shapes.insert(0, _guides(drawing, top + 8))
    return drawing.figure("The bending moment divided by EI, drawn by parts.")


def conjugate_sketch(
    layout: Layout, supports: dict[int, SupportKind], hinges: Sequence[int], upward_load: Sequence[Curve]
) -> Figure:
    drawing = Drawing(layout)
    drawing.bar(true_sections=False)
    for node, kind in supports.items():
        drawing.support(kind, node)
    drawing.hinges(hinges)
    outline = [
        p for curve, ends in zip(upward_load, pairwise(drawing.xs), strict=True) for p in drawing.trace(curve, *ends)
    ]
    if peak := max(abs(y) for _, y in outline):
        drawing.spread_load([(x, -30 * y / peak) for x, y in outline], drawing.depths[0])
        drawing.label("M/EI", [(max(outline, key=lambda point: abs(point[1]))[0], 38, "centre")])
    for letter, x in zip(layout.letters, drawing.xs, strict=True):
        drawing.letter(name_latex(letter), x)
    return drawing.figure("The conjugate beam, loaded by the bending moment divided by EI.")
