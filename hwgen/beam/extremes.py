"""Largest values and changes of sign along a beam, from ends, jumps and exact roots."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from flint import fmpq

from hwgen.beam.layout import Layout, Station
from hwgen.errors import InputError, counted
from hwgen.exact.curves import Analytic, Curve
from hwgen.exact.formula import ZERO, Scalar, symbols_in
from hwgen.exact.functions import decimal
from hwgen.exact.lazy import lazy
from hwgen.exact.numeric import Sample, approximate
from hwgen.exact.polynomial import Polynomial
from hwgen.exact.roots import SAME, exact_zeros, numeric, zero_near, zeros_between

_SAMPLES_WITHOUT_POLYNOMIALS = 16
_ALL_BUT_NOISE = 1 - SAME


class Peak(NamedTuple):
    """A place where the largest magnitude is reached, or a stretch all along which it is."""

    segment: int
    start: fmpq
    end: fmpq
    value: fmpq


@dataclass(frozen=True)
class Extreme:
    layout: Layout
    curves: Sequence[Curve]
    peaks_by_sample: list[list[Peak]]

    @property
    def peaks(self) -> list[Peak]:
        """All that tie, leftmost first, to 26 digits."""
        return self.peaks_by_sample[0]

    @lazy
    def station(self) -> Station:
        places = [(peaks[0].segment, peaks[0].start) for peaks in self.peaks_by_sample]
        segment = places[0][0]
        return Station(_name(self.layout, places, self.curves[segment].derivative(), "largest value"), segment)

    def size_at(self, sample: Sample) -> fmpq:
        """The largest size for other values of the symbols, wherever it then lies."""
        return abs(_peaks(self.layout, self.curves, [c.derivative() for c in self.curves], sample)[0].value)

    def tie(self, index: int) -> "Extreme":
        """The extreme as it would be if only that one of the peaks counted."""
        return Extreme(self.layout, self.curves, [peaks[index:] for peaks in self.peaks_by_sample])

    @lazy
    def value(self) -> Scalar:
        return self.curves[self.station.segment](self.station.x)


def _samples(layout: Layout, curves: Sequence[Curve]) -> Sequence[Sample]:
    samples = layout.beam.ordering.samples
    if len(samples) == 1 or any(isinstance(curve, Analytic) for curve in curves):
        return samples[:_SAMPLES_WITHOUT_POLYNOMIALS]
    values = [c for curve in curves if isinstance(curve, Polynomial) for c in curve.coefficients if c]
    # Symbols that only scale the whole curve cannot move its extremes or its zeros.
    return samples if symbols_in(*layout.nodes, *(value / values[0] for value in values)) else samples[:1]


def find_extreme(layout: Layout, curves: Sequence[Curve], sense: int = 0) -> Extreme:
    """The largest in size; or with a `sense` of 1 the most positive, and of -1 the most negative."""
    rates = [curve.derivative() for curve in curves]
    return Extreme(layout, curves, [_peaks(layout, curves, rates, each, sense) for each in _samples(layout, curves)])


def _peaks(layout: Layout, curves: Sequence[Curve], rates: list[Curve], sample: Sample, sense: int = 0) -> list[Peak]:
    candidates = []
    for index, (start, end) in enumerate(pairwise([approximate(node, sample) for node in layout.nodes])):
        function = numeric(curves[index], sample)
        if rates[index]:
            places = start, *zeros_between(rates[index], start, end, sample), end
            candidates += [(index, x, x, function(x)) for x in places]
        else:
            candidates.append((index, start, end, function(start)))
    sizes = [max(value * sense, ZERO) if sense else abs(value) for *_, value in candidates]
    threshold = max(sizes) * _ALL_BUT_NOISE
    return [Peak(*candidate) for candidate, size in zip(candidates, sizes, strict=True) if size >= threshold]


def _in_each_sample(changes: Iterable[Sequence[tuple[int, fmpq]]], number: int, lack: str) -> list[tuple[int, fmpq]]:
    """The `number`-th change of sign. `lack` begins the message for a sample that has fewer."""
    places = []
    for found in changes:
        if not 1 <= number <= len(found):
            raise InputError(f"{lack} changes sign {counted(len(found), 'time')}")
        places.append(found[number - 1])
    return places


def sign_changes(layout: Layout, curves: Sequence[Curve], number: int) -> Scalar:
    """Where the curves change sign for the `number`-th time, through zero or by a jump."""
    changes = (_changes(layout, curves, sample) for sample in _samples(layout, curves))
    places = _in_each_sample(changes, number, f"there is no point of contraflexure {number}: the moment")
    return _name(layout, places, curves[places[0][0]], "point of contraflexure")


def zero_shears(layout: Layout, curves: Sequence[Curve], sample: Sample) -> list[tuple[int, fmpq]]:
    """By segment and place, where the shear changes sign other than by the jump at a support."""
    jumps = [approximate(layout.nodes[node], sample) for node, each in layout.restraints if not each.is_moment]
    return [
        (index, x)
        for index, x in _changes(layout, curves, sample)
        if x not in jumps or not curves[index + 1]  # After a support it may stay at zero for a while.
    ]


def zero_shear(layout: Layout, curves: Sequence[Curve], number: int) -> Scalar:
    changes = (zero_shears(layout, curves, sample) for sample in _samples(layout, curves))
    lack = f"there is no point of zero shear {number}: other than at supports, the shear force"
    places = _in_each_sample(changes, number, lack)
    return _name(layout, places, curves[places[0][0]], "point of zero shear")


def _changes(layout: Layout, curves: Sequence[Curve], sample: Sample) -> list[tuple[int, fmpq]]:
    stretches = []
    for index, (start, end) in enumerate(pairwise([approximate(node, sample) for node in layout.nodes])):
        function = numeric(curves[index], sample)
        cuts = start, *zeros_between(curves[index], start, end, sample), end
        stretches += [(index, right, function((left + right) / 2)) for left, right in pairwise(cuts)]
    noise = max(abs(value) for *_, value in stretches) * SAME * SAME
    signed = [stretch for stretch in stretches if abs(stretch[2]) > noise]
    return [(index, end) for (index, end, before), (*_, after) in pairwise(signed) if before * after < 0]


def exact_place(layout: Layout, segment: int, near: fmpq, vanishing: Curve) -> Scalar:
    """The node, or the zero of a curve, that lies at `near` for typical values of any symbols."""
    return _name(layout, [(segment, near)], vanishing, "place")


def _name(layout: Layout, places: list[tuple[int, fmpq]], vanishing: Curve, what: str) -> Scalar:
    """The one exact position that is each sample's place: a node, or a zero of `vanishing`."""
    samples, length = layout.beam.ordering.samples, layout.beam.length
    segment = layout.segments[places[0][0]]

    if (
        isinstance(vanishing, Polynomial)
        and vanishing.rational is not None
        and isinstance(segment.start, fmpq)
        and isinstance(segment.end, fmpq)
        and all(place == places[0] for place in places)
    ):
        x = places[0][1]
        return x if x in (segment.start, segment.end) else zero_near(vanishing.rational, x)

    def fits(candidate: Scalar) -> bool:
        try:
            return all(
                index == places[0][0] and abs(approximate(candidate, sample) - x) <= SAME * approximate(length, sample)
                for (index, x), sample in zip(places, samples, strict=False)
            )
        except ZeroDivisionError:
            return False

    for candidate in segment.start, segment.end:
        if fits(candidate):
            return candidate
    for candidate in exact_zeros(vanishing, length):
        if fits(candidate):
            return candidate
    share = places[0][1] / approximate(length, samples[0])
    simple = fmpq(*Fraction(int(share.p), int(share.q)).limit_denominator(1000).as_integer_ratio())
    # One sample cannot show that a share of the length holds for all values of the symbols.
    if len(samples) > 1 or not samples[0] or isinstance(vanishing, Analytic):
        for candidate in simple * length, decimal(share) * length:
            if fits(candidate):
                return candidate
    raise InputError(
        f"no one formula gives the {what}: where it lies depends on the values of the symbols; "
        'narrow them with `order`, as in order = [0, "L/2", "a", "L"], or give numbers'
    )
