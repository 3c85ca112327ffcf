"""The values that a diagram is labelled with: those at the nodes, and its peaks."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hwgen.beam.extremes import exact_place
from hwgen.equations.pen import length_in_terms
from hwgen.errors import InputError
from hwgen.exact.curves import Curve
from hwgen.exact.formula import Scalar
from hwgen.exact.numeric import approximate
from hwgen.exact.roots import numeric, zeros_between
from hwgen.figures.drawing import Drawing
from hwgen.notation.latex import name_latex

_MOST_TERMS, _NEAR, _HARDLY = 6, 55, 0.03


class KeyValue(NamedTuple):
    """`x` is in points on the figure, and `height` is the value as it is drawn."""

    x: float
    height: float
    value: Scalar | None
    """None if it has no short formula."""
    letter: str = ""
    side: int = 0
    """At a jump, -1 for the value on the left and 1 for that on the right."""
    place: Scalar | None = None
    """Of a peak between the nodes."""
    is_point: bool = True
    """False if it holds along a whole segment."""
    is_near_peak: bool = False


def key_values(drawing: Drawing, curves: Sequence[Curve], symbolic: bool) -> list[KeyValue]:
    """Largest first."""
    peaks = [peak for index, curve in enumerate(curves) for peak in _peaks(drawing, index, curve, symbolic)]
    at_nodes = [
        each._replace(is_near_peak=any(abs(each.x - p.x) < _NEAR and each.height * p.height > 0 for p in peaks))
        for each in _at_nodes(drawing, curves)
    ]
    return sorted([*peaks, *at_nodes, *_constants(drawing, curves)], key=lambda each: -abs(each.height))


def without_idle_peaks(values: Sequence[KeyValue]) -> list[KeyValue]:
    kept = [each for each in values if not _adds_nothing(each, values)]
    peaks = [each.x for each in kept if each.place is not None]
    return [
        each._replace(is_near_peak=each.is_near_peak and any(abs(each.x - x) < _NEAR for x in peaks)) for each in kept
    ]


def _adds_nothing(value: KeyValue, values: Sequence[KeyValue]) -> bool:
    """Whether it is a peak that is hardly higher than a node beside it."""
    return value.place is not None and any(
        each.letter and abs(each.x - value.x) < _NEAR and abs(each.height - value.height) < _HARDLY * abs(value.height)
        for each in values
    )


def _constants(drawing: Drawing, curves: Sequence[Curve]) -> Iterator[KeyValue]:
    for index, curve in enumerate(curves):
        if not curve.derivative() and not (index and curve == curves[index - 1]):
            value, middle = curve.expression, (drawing.xs[index] + drawing.xs[index + 1]) / 2
            letters = "".join(map(name_latex, drawing.layout.letters[index : index + 2]))
            yield KeyValue(middle, drawing.number(value), value, letters, is_point=False)


def _at_nodes(drawing: Drawing, curves: Sequence[Curve]) -> Iterator[KeyValue]:
    layout = drawing.layout
    for node, x in enumerate(layout.nodes):
        beside = {side: curves[n] for side, n in ((-1, node - 1), (1, node)) if 0 <= n < len(curves)}
        values = {side: curve(x) for side, curve in beside.items()}
        constant = [values[side] for side, curve in beside.items() if not curve.derivative()]
        if len(values) == 1 or values[-1] == values[1]:
            values = {0: values.popitem()[1]}
        for side, value in values.items():
            if value not in constant:
                yield KeyValue(drawing.xs[node], drawing.number(value), value, name_latex(layout.letters[node]), side)


def _peaks(drawing: Drawing, index: int, curve: Curve, symbolic: bool) -> Iterator[KeyValue]:
    rate, sample = curve.derivative(), drawing.sample
    start, end = (approximate(x, sample) for x in drawing.layout.segments[index][:2])
    for zero in zeros_between(rate, start, end, sample) if rate else ():
        number = numeric(curve, sample)(zero)
        peak = KeyValue(drawing.x(zero), float(number), number, place=zero)
        if symbolic:
            try:
                place = exact_place(drawing.layout, index, zero, rate)
                peak = peak._replace(
                    value=curve(place) if length_in_terms(curve(place)) <= _MOST_TERMS else None, place=place
                )
            except InputError:  # It has no one formula.
                peak = peak._replace(value=None)
        yield peak
