"""Deciding signs and order where values hold symbols.

Positive symbols and a stated order confine the symbols to a cone. A sign is accepted only if it is the
same along every edge of that cone, which settles a linear expression, and at many points inside it.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from flint import fmpq

from hwgen.errors import InputError
from hwgen.exact.formula import ONE, ZERO, Formula, Scalar, factors_of, symbols_in
from hwgen.exact.functions import evidently_positive
from hwgen.exact.numeric import Sample, approximate, sign_at

INTERIOR_SAMPLES = 160
MOST_SYMBOLS = 24
_Ray = tuple[list[fmpq], frozenset[int]]


@dataclass(frozen=True)
class Ordering:
    samples: Sequence[Sample] = ({},)
    """Values that the symbols may take; the first is typical, and figures are drawn at it."""

    @staticmethod
    def of(symbols: Iterable[str], order: Sequence[Scalar] = (), positive: Sequence[Scalar] = ()) -> Ordering:
        """All that follows from the symbols being positive and `order` rising; and from `positive`, if it can hold."""
        names = sorted(set(symbols) | symbols_in(*order))
        if len(names) > MOST_SYMBOLS:
            raise InputError(f"there are {len(names)} symbols, and the limit is {MOST_SYMBOLS}; give some numbers")
        gaps = [after - before for before, after in pairwise(order) if after != before]
        samples = [s for s in _spread(names, gaps) if all(sign_at(gap, s) > 0 for gap in gaps)]
        if not samples:
            raise InputError("`order` cannot hold for positive symbols; list the positions from left to right")
        ordering = Ordering(samples)
        if more := [value for value in dict.fromkeys(positive) if ordering.sign(value) is None]:
            gaps += more
            return Ordering([s for s in _spread(names, gaps) if all(sign_at(gap, s) > 0 for gap in gaps)] or samples)
        return ordering

    @staticmethod
    def near(values: Sample) -> Ordering:
        """The order that these numbers give, with accidental ties broken."""
        nudges = random.Random(0)
        return Ordering([{k: v * (1 + fmpq(nudges.getrandbits(20), 2**50)) for k, v in sorted(values.items())}])

    def assuming_positive(self, values: Sequence[Scalar]) -> Ordering:
        """Narrowed to where these are positive, if they can be."""
        doubtful = [value for value in values if self.sign(value) is None]
        return Ordering([s for s in self.samples if all(sign_at(value, s) > 0 for value in doubtful)] or self.samples)

    @cached_property
    def symbols(self) -> frozenset[str]:
        return frozenset(self.samples[0])

    def sign(self, value: Scalar) -> int | None:
        """None where the sign depends on the symbols' values."""
        if isinstance(value, fmpq) or not (names := symbols_in(value)):
            return sign_at(value)
        if len(self.samples) > 1 or not names <= self.symbols:
            for sign in 1, -1:
                if evidently_positive(value if sign > 0 else -value):
                    return sign
        if not names <= self.symbols:
            return None
        first = sign_at(value, self.samples[0])
        return first if all(sign_at(value, sample) == first for sample in self.samples[1:]) else None

    def typical(self, value: Scalar) -> fmpq:
        return approximate(value, self.samples[0])


NUMBERS = Ordering()


def _linear_form(gap: Scalar, names: list[str]) -> list[fmpq] | None:
    """Coefficients of the symbols and of 1, for a linear expression with the same sign as `gap`."""
    content, factors = factors_of(gap)
    unsure = [factor for factor, power in factors if power % 2 and not evidently_positive(factor)]
    if len(unsure) != 1 or unsure[0].numerator.total_degree() > 1 or any(a.function for a in unsure[0].atoms):
        return None
    line: Formula = unsure[0]
    origin = dict.fromkeys(names, ZERO)
    constant = approximate(line, origin)
    return [content * (approximate(line, origin | {name: ONE}) - constant) for name in names] + [content * constant]


def _edges(size: int, forms: list[list[fmpq]]) -> list[list[fmpq]]:
    """The extreme rays of the positive orthant cut by half-spaces (double description)."""
    rays: list[_Ray] = [([fmpq(i == j) for j in range(size)], frozenset(range(size)) - {i}) for i in range(size)]
    for number, form in enumerate(forms, size):
        heights = [sum((a * b for a, b in zip(form, ray, strict=True)), ZERO) for ray, _ in rays]
        pairs = list(zip(rays, heights, strict=True))
        kept = [(ray, tight if h else tight | {number}) for (ray, tight), h in pairs if h >= 0]
        for (inside, tight_in), above in pairs:
            for (outside, tight_out), below in pairs:
                shared = tight_in & tight_out
                if above > 0 > below and sum(shared <= tight for _, tight in rays) == 2:
                    ray = [above * b - below * a for a, b in zip(inside, outside, strict=True)]
                    kept.append(([value / max(ray) for value in ray], shared | {number}))
        rays = kept
    return [ray for ray, _ in rays]


def _spread(names: list[str], gaps: list[Scalar]) -> list[Sample]:
    if not names:
        return [{}]
    edges = _edges(len(names) + 1, [form for gap in gaps if (form := _linear_form(gap, names))])
    generator = random.Random(0)

    def weights(decades: int) -> list[fmpq]:
        return [fmpq(generator.randint(900, 1100), 1000) * fmpq(2) ** generator.randint(0, decades) for _ in edges]

    mixes = [weights(0)]
    mixes += [[w * (10**9 if i == j else 1) for j, w in enumerate(weights(0))] for i in range(len(edges))]
    mixes += [weights((2, 5, 10, 24)[n % 4]) for n in range(INTERIOR_SAMPLES)]
    samples: list[Sample] = []
    for mix in mixes:
        point = [sum((w * edge[i] for w, edge in zip(mix, edges, strict=True)), ZERO) for i in range(len(names) + 1)]
        if all(point):
            samples.append({name: value / point[-1] for name, value in zip(names, point, strict=False)})
    return samples
