"""A beam solved in floating point, which only ever rules a mistake out. One that may fit is then solved exactly.

It is Macaulay's method: the bending moment is a sum of terms c <x - a>^n / n!, kept as (c, a, n). The terms of powers
-1 and -2 are a step in slope and in deflection, and count only once the moment is integrated.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from math import factorial

from flint import fmpq

from hwgen.beam.model import Beam, Couple, DistributedLoad, Support
from hwgen.beam.quantities import Request
from hwgen.exact.formula import Scalar
from hwgen.exact.peak_values import turning_values

_Term = tuple[float, float, int]
_INTEGRATIONS = {"shear": -1, "moment": 0, "slope": 1, "deflection": 2}
_FACTORIALS = [float(factorial(n)) for n in range(6)]
_SMALLEST_PIVOT = 1e-7


class NotRoughlyError(Exception):
    """Floats cannot be trusted with this beam or quantity."""


def _float(value: Scalar) -> float:
    if not isinstance(value, fmpq):
        raise NotRoughlyError
    return int(value.p) / int(value.q)


def _sum(terms: Sequence[_Term], x: float, integrations: int, *, from_right: bool = True) -> float:
    total = 0.0
    for c, a, n in terms:
        if (power := n + integrations) >= 0 and (a < x or (a == x and from_right)):
            total += c * (x - a) ** power / _FACTORIALS[power]
    return total


@lru_cache(maxsize=1024)
def _inverse(unknowns: tuple[_Term, ...], conditions: tuple[tuple[float, int], ...]) -> list[list[float]]:
    """Of the conditions' matrix. It depends only on the beam's proportions, which classmates share."""
    count = len(unknowns)
    rows = [
        [_sum([term], *condition) for term in unknowns] + [float(index == column) for column in range(count)]
        for index, condition in enumerate(conditions)
    ]
    for column in range(count):
        best = max(range(column, count), key=lambda index: abs(rows[index][column]))
        rows[column], rows[best] = rows[best], rows[column]
        if abs(pivot := rows[column][column]) < _SMALLEST_PIVOT:
            raise NotRoughlyError
        top = rows[column] = [value / pivot for value in rows[column]]
        for index, row in enumerate(rows):
            if index != column and (factor := row[column]):
                rows[index] = [value - factor * above for value, above in zip(row, top, strict=True)]
    return [row[count:] for row in rows]


class RoughSupports:
    """All of a beam but its loads, which most mistakes leave as it is. Lengths are in units of the beam's length."""

    def __init__(self, beam: Beam) -> None:
        if beam.sections or (beam.EI and beam.EI.degree):
            raise NotRoughlyError
        self.length, self.EI = _float(beam.length), _float(beam.EI[0]) if beam.EI else 1.0
        self.restraints: list[tuple[str, bool]] = []
        self.unknowns: list[_Term] = []
        self.conditions: list[tuple[float, int]] = []
        """Each is a place, and how often the moment is integrated to give what is zero there."""
        for support in beam.supports:
            self._add(support)
        hinges = [self.place(at) for at in beam.hinges]
        self.unknowns += [(1.0, 0.0, -2), *((1.0, at, -1) for at in (0.0, *hinges))]
        self.conditions += [(1.0, -1), (1.0, 0), *((at, 0) for at in hinges)]
        self.inverse = _inverse(tuple(self.unknowns), tuple(self.conditions))

    def place(self, x: Scalar) -> float:
        return _float(x) / self.length

    def _add(self, support: Support) -> None:
        if support.k or support.k_rot or support.settlement:
            raise NotRoughlyError
        at = self.place(support.at)
        for is_moment, exists in (False, support.resists_deflection), (True, support.resists_rotation):
            if exists:
                self.restraints.append((support.name, is_moment))
                self.unknowns.append((-1.0, at, 0) if is_moment else (1.0, at, 1))
                self.conditions.append((at, 1 if is_moment else 2))


class RoughBeam:
    """The supports under one set of loads."""

    def __init__(self, supports: RoughSupports, beam: Beam) -> None:
        self.supports, length = supports, supports.length
        terms: list[_Term] = []
        for load in beam.loads:
            if not isinstance(load, DistributedLoad):
                size, at = -_float(load.value), supports.place(load.at)
                terms.append((size, at, 0) if isinstance(load, Couple) else (size * length, at, 1))
                continue
            if load.intensity.degree > 1:
                raise NotRoughlyError
            at_zero, rate = _float(load.intensity[0]) * length**2, _float(load.intensity[1]) * length**3
            for sign, at in (-1, supports.place(load.start)), (1, supports.place(load.end)):
                if at < 1:
                    terms += [(sign * (at_zero + rate * at), at, 2), *[(sign * rate, at, 3)] * bool(rate)]
        given = [_sum(terms, *each) for each in supports.conditions]
        self.amounts = [-sum(map(float.__mul__, row, given)) for row in supports.inverse]
        self.terms = terms + [(c * self.amounts[index], a, n) for index, (c, a, n) in enumerate(supports.unknowns)]

    def size_of(self, request: Request) -> float:
        """The magnitude of a reaction, of a value at a place, or of a largest value."""
        supports, (form, _, _, kind) = self.supports, request.quantity
        times = _INTEGRATIONS[kind]
        if form == "reaction":
            wanted = request.support, kind == "moment"
            value = self.amounts[supports.restraints.index(wanted)] if wanted in supports.restraints else 0.0
        elif form == "value":
            value = _sum(self.terms, supports.place(request.places[0]), times, from_right=request.side != "left")
        elif form == "max":
            value = self._largest(times)
        else:
            raise NotRoughlyError
        return abs(value) * supports.length**times / (supports.EI if times > 0 else 1)

    def _largest(self, times: int) -> float:
        degree, largest = max(n for _, _, n in self.terms) + times, 0.0
        for start, end in pairwise(sorted({0.0, 1.0, *(a for _, a, _ in self.terms)})):
            taylor = [
                _sum(self.terms, start, times - power) * (end - start) ** power / _FACTORIALS[power]
                for power in range(degree, -1, -1)
            ]
            largest = max(largest, *(abs(value) for value, _ in turning_values(taylor)))
        return largest
