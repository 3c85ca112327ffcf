"""The places at which a curve could be largest, and for symbols the proviso under which one of them is."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from flint import fmpq

from hwgen.beam.extremes import Extreme, exact_place
from hwgen.beam.layout import Station
from hwgen.equations.line import Line
from hwgen.equations.pen import Pen
from hwgen.errors import InputError
from hwgen.exact.formula import ONE, Formula, Scalar, X, factors_of, substitute, symbols_in, total
from hwgen.exact.numeric import Sample, approximate
from hwgen.exact.ordering import Ordering
from hwgen.exact.polynomial import Polynomial
from hwgen.exact.roots import SAME, numeric, zeros_between


class _Point(NamedTuple):
    x: fmpq
    segment: int
    value: fmpq


def candidates(extreme: Extreme) -> list[Station]:
    """From left to right, each place where the size of the curve is greater than it is just beside it."""
    layout, sample = extreme.layout, extreme.layout.beam.ordering.samples[0]
    points, noise = list[_Point](), abs(extreme.peaks[0].value) * SAME * 100
    for index, (curve, segment) in enumerate(zip(extreme.curves, layout.segments, strict=True)):
        start, end, rate = approximate(segment.start, sample), approximate(segment.end, sample), curve.derivative()
        for x in start, *(zeros_between(rate, start, end, sample) if rate else ()), end:
            value = numeric(curve, sample)(x)
            if not points or abs(value - points[-1].value) > noise:
                points.append(_Point(x, index, value))
    found, best = [], extreme.peaks[0]
    for n, point in enumerate(points):
        beside = [other.value for other in points[max(n - 1, 0) : n + 2]]
        is_peak = abs(point.value) > noise and point.value == (max if point.value > 0 else min)(beside)
        if abs(point.x - best.start) <= SAME * 100 * abs(point.x) and abs(point.value - best.value) <= noise:
            found.append(extreme.station)
        elif is_peak:
            with suppress(InputError):  # A lesser peak that has no one formula is left out.
                x = exact_place(layout, point.segment, point.x, extreme.curves[point.segment].derivative())
                found += [Station(x, point.segment)] if x in layout.nodes or not symbols_in(x) else []
    return found if extreme.station in found else [extreme.station, *found]


class Proviso(NamedTuple):
    """What must hold for a formula of a largest value to be the right one."""

    inequalities: Sequence[Line] = ()
    is_complete: bool = True
    """False if they do not say it all."""


def proviso(extreme: Extreme, pen: Pen) -> Proviso:
    """Of all that positive symbols and the order of the nodes leave open."""
    layout, sample = extreme.layout, extreme.layout.beam.ordering.samples[0]
    if _has_one_shape(extreme):
        return Proviso()
    if not all(isinstance(curve, Polynomial) for curve in extreme.curves):
        return Proviso(is_complete=False)  # Trying other proportions would take minutes.
    basic = Ordering.of(sample, layout.nodes)
    failing = [each for each in basic.samples if not _holds(extreme, each)]
    inequalities = []
    for value in _deciding(extreme) if failing else ():
        unsure: Scalar = ONE
        for factor, power in factors_of(value)[1]:
            unsure *= factor if power % 2 and basic.sign(factor) is None else ONE
        unsure *= 1 if approximate(unsure, sample) > 0 else -1
        if isinstance(unsure, Formula) and any(approximate(unsure, each) < 0 for each in failing):
            failing = [each for each in failing if approximate(unsure, each) >= 0]
            inequalities.append(_inequality(unsure, pen))
    return Proviso(inequalities, not failing)


def _has_one_shape(extreme: Extreme) -> bool:
    """Whether its symbols only stretch the curve."""
    length, nodes = extreme.layout.beam.length, extreme.layout.nodes
    curves = [substitute(curve.expression, {"x": X * length}) for curve in extreme.curves if curve]
    if not curves:
        return True
    scale = substitute(curves[0], {"x": fmpq(37, 101)}) or ONE
    return not symbols_in(*(x / length for x in nodes), *(curve / scale for curve in curves)) - {"x"}


def _holds(extreme: Extreme, sample: Sample) -> bool:
    try:
        size = extreme.size_at(sample)
        return abs(abs(approximate(extreme.value, sample)) - size) <= size * SAME * 100
    except (ArithmeticError, ValueError):  # The root that it lies at is not real there.
        return False


def _deciding(extreme: Extreme) -> Iterator[Scalar]:
    """Values whose signs keep the peak in its segment, and above its rivals at the nodes."""
    layout, (x, segment) = extreme.layout, extreme.station
    for index, each in enumerate(layout.segments):
        if index == segment or x in each[:2]:
            yield from (extreme.curves[index].derivative()(end) for end in each[:2])
    if not isinstance(extreme.value, Formula) or not any(
        atom.function and atom.symbols for atom in extreme.value.atoms
    ):
        for curve, each in zip(extreme.curves, layout.segments, strict=True):
            yield from (extreme.value + curve(end) * sign for end in each[:2] for sign in (1, -1))


def _inequality(positive: Formula, pen: Pen) -> Line:
    """Such as a >= L/2, for 2a - L."""
    ring = positive.numerator.context()
    terms = [(positive.part(ring.from_dict({powers: abs(c)})), c) for powers, c in positive.numerator.terms()]
    larger, smaller = ([(term, abs(c)) for term, c in terms if c * sign > 0] for sign in (1, -1))
    relation = "≥"
    if len(smaller) == 1 and (len(larger) > 1 or smaller[0][1] > larger[0][1]):
        larger, smaller, relation = smaller, larger, "≤"
    scale = larger[0][1] if len(larger) == 1 else ONE
    return Line(
        tuple(pen.value(total([term for term, _ in side]) / scale) for side in (larger, smaller)), relation=relation
    )
