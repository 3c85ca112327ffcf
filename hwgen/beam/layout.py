"""A beam cut into segments at every support, hinge, load and change of section, and checked on the way."""

from __future__ import annotations

from functools import cached_property, cmp_to_key
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

from flint import fmpq

from hwgen.beam.model import Beam, Couple, DistributedLoad, PointLoad, Restraint, Support
from hwgen.errors import InputError, suggestion
from hwgen.exact.formula import ONE, ZERO, Scalar, symbols_in
from hwgen.exact.lazy import lazy
from hwgen.exact.numeric import approximate
from hwgen.exact.polynomial import NOTHING, UNIT, Polynomial
from hwgen.exact.roots import numeric, zeros_between
from hwgen.exact.text import exact_text
from hwgen.notation.latex import name_latex
from hwgen.notation.numbers import number_text

Side: TypeAlias = Literal["left", "right"]
MECHANISM = "the beam is a mechanism: it can move without bending; add a support or remove a hinge"
_LETTERS = "ABCDFGHJKNSTUWYZ"


class Segment(NamedTuple):
    start: Scalar
    end: Scalar
    EI: Polynomial
    load_moment: Polynomial
    """The bending moment of the applied loads to the left, without the reactions."""

    @property
    def q(self) -> Polynomial:
        return -self.load_moment.derivative().derivative()


class Station(NamedTuple):
    """A place, and the segment from which it is reached. `x` may be the variable x itself."""

    x: Scalar
    segment: int


class Layout:
    """A beam as segments between nodes."""

    def __init__(self, beam: Beam) -> None:
        self.beam = beam
        self.lacks_rigidity: list[int] = []
        """The segments that were given no EI. A stand-in of 1 serves for whatever does not depend on it."""
        self._check_extents()
        self.nodes = self._sorted(beam.positions())
        if self.nodes[0] or self.nodes[-1] != beam.length:
            self._name_what_is_off()
        self.supports = self._place_supports()
        self.hinges = self._place_hinges()
        self.restraints = [
            (node, Restraint(support, is_moment))
            for node, support in sorted(self.supports.items())
            for is_moment in (False, True)
            if (support.resists_rotation if is_moment else support.resists_deflection)
        ]
        self.forces: list[Scalar] = [ZERO] * len(self.nodes)
        self.couples: list[Scalar] = [ZERO] * len(self.nodes)
        self.segments, self.load_moment_beyond = self._cut()

    @property
    def indeterminacy(self) -> int:
        return len(self.restraints) - 2 - len(self.hinges) if self.supports else 0

    @lazy
    def unit_moments(self) -> list[Polynomial]:
        """Of each restraint."""
        return [restraint.unit_moment for _, restraint in self.restraints]

    @property
    def is_uniform(self) -> bool:
        return all(segment.EI.degree == 0 and segment.EI == self.segments[0].EI for segment in self.segments)

    def position_text(self, x: Scalar) -> str:
        ruler = self.beam.ruler
        if ruler is None or not x or symbols_in(x):
            return exact_text(x)
        return f"{number_text(approximate(x / ruler.size), 6)} {ruler.unit}"

    def compare(self, left: Scalar, right: Scalar) -> int:
        if isinstance(left, fmpq) and isinstance(right, fmpq):
            return -1 if left < right else int(left != right)
        sign = self.beam.ordering.sign(left - right)
        if sign is None:
            raise InputError(
                f"cannot decide the order of the positions {self.position_text(left)} and {self.position_text(right)};"
                ' list the positions from left to right in [beam], as in order = [0, "a", "L"]'
            )
        return sign

    @property
    def rigidity_sets_shape(self) -> bool:
        """Whether EI decides more than the size of the deflection."""
        gives = any(restraint.flexibility or restraint.settlement for _, restraint in self.restraints)
        return gives or bool(self.beam.sections)

    def require_rigidity(self) -> None:
        if missing := self.lacks_rigidity:
            last = next(n for n in missing if n + 1 not in missing)
            start, end = self.position_text(self.nodes[missing[0]]), self.position_text(self.nodes[last + 1])
            raise InputError(
                f"it depends on EI, and there is no EI from {start} to {end}; give `EI` in [beam], or sections that"
                " cover the beam; or, with a [cross_section], give `E`"
            )

    def node(self, position: Scalar) -> int:
        try:
            return self.nodes.index(position)
        except ValueError:
            return next(i for i, node in enumerate(self.nodes) if not self.compare(node, position))

    def support(self, name: str) -> Support:
        for support in self.beam.supports:
            if support.name == name:
                return support
        raise InputError(f"there is no support `{name}`; {suggestion(name, (s.name for s in self.beam.supports))}")

    def stations(self, x: Scalar, side: Side | None = None) -> list[Station]:
        """The one station at `x`, or the two at an inner node if no side is given."""
        last = len(self.segments) - 1
        if x in self.nodes:
            index, order = self.nodes.index(x), 0
        else:
            orders = ((index, self.compare(x, node)) for index, node in enumerate(self.nodes))
            index, order = next((found for found in orders if found[1] <= 0), (0, -1))
        if order and not index:
            raise self._off_the_beam(f"x = {self.position_text(x)}")
        if order:
            return [Station(x, index - 1)]
        wanted = {None: (index - 1, index), "left": (index - 1,), "right": (index,)}[side]
        if not (found := [Station(self.nodes[index], segment) for segment in wanted if 0 <= segment <= last]):
            raise InputError(f"there is no beam to the {side} of its end; leave the side out")
        return found

    def segments_between(self, start: Scalar, end: Scalar) -> range:
        return range(self.stations(start)[-1].segment, self.stations(end)[0].segment + 1)

    @cached_property
    def letters(self) -> list[str]:
        """A name for each node: its support's or the author's, else the next free letter."""
        given = {node: support.name for node, support in self.supports.items()}
        for name, at in self.beam.points:
            if at in self.nodes:
                given.setdefault(self.node(at), name)
        taken = {*given.values(), *(name for name, _ in self.beam.points)}
        spare = (name for n in range(1000) for c in _LETTERS if (name := f"{c}{n or ''}") not in taken)
        return [given.get(node) or next(spare) for node in range(len(self.nodes))]

    def letter_at(self, x: Scalar) -> str | None:
        if x in self.nodes:
            return self.letters[self.node(x)]
        return next((name for name, at in self.beam.points if at == x), None)

    def _sorted(self, positions: list[Scalar]) -> list[Scalar]:
        numbers = [position for position in positions if isinstance(position, fmpq)]
        if len(numbers) == len(positions):
            numbers.sort()
            return [numbers[0], *(after for before, after in pairwise(numbers) if after != before)]
        ordered = sorted(dict.fromkeys(positions), key=cmp_to_key(self.compare))
        return [ordered[0], *(after for before, after in pairwise(ordered) if self.compare(before, after))]

    def _check_extents(self) -> None:
        beam = self.beam
        if beam.ordering.sign(beam.length) != 1:
            raise InputError("`length` must be positive")
        for key, items in ("loads", beam.loads), ("sections", beam.sections):
            for number, item in enumerate(items, 1):
                if not isinstance(item, PointLoad | Couple) and self.compare(item.start, item.end) >= 0:
                    raise InputError(
                        f"{key}, entry {number}: `from` ({self.position_text(item.start)}) is at or beyond `to` "
                        f"({self.position_text(item.end)}); `from` must be the left end"
                    )
        for name, at in beam.points:
            self._check_on_beam(f"point {name}", at)

    def _check_on_beam(self, what: str, at: Scalar) -> None:
        if self.compare(at, ZERO) < 0 or self.compare(at, self.beam.length) > 0:
            raise self._off_the_beam(f"{what} at {self.position_text(at)}")

    def _off_the_beam(self, what: str) -> InputError:
        return InputError(f"{what} is off the beam; positions run from 0 to {self.position_text(self.beam.length)}")

    def _name_what_is_off(self) -> None:
        beam = self.beam
        places = [(f"support {s.name}", s.at) for s in beam.supports] + [("a hinge", at) for at in beam.hinges]
        places += [(f"load {n}", at) for n, load in enumerate(beam.loads, 1) for at in load.positions]
        places += [(f"section {n}", at) for n, s in enumerate(beam.sections, 1) for at in (s.start, s.end)]
        for what, at in places:
            self._check_on_beam(what, at)

    def _place_supports(self) -> dict[int, Support]:
        placed: dict[int, Support] = {}
        for support in self.beam.supports:
            if (other := placed.setdefault(self.node(support.at), support)) is not support:
                raise InputError(
                    f"supports {other.name} and {support.name} are at the same place; "
                    "move one, or merge them (a pin or roller may carry `k_rot`)"
                )
            for key, stiffness in ("k", support.k), ("k_rot", support.k_rot):
                if stiffness is not None and self.beam.ordering.sign(stiffness) != 1:
                    raise InputError(f"support {support.name}: `{key}` must be positive")
        return placed

    def _place_hinges(self) -> list[int]:
        hinges = sorted(map(self.node, self.beam.hinges))
        for node in hinges:
            where = f"the hinge at {self.position_text(self.nodes[node])}"
            if node in (0, len(self.nodes) - 1):
                raise InputError(f"{where} is at an end, where it joins nothing; use a pin support instead")
            if hinges.count(node) > 1:
                raise InputError(f"{where} is listed twice; remove one")
            if node in self.supports and self.supports[node].resists_rotation:
                raise InputError(f"{where} stands on a support that resists rotation; move it or use a pin")
        return hinges

    def _cut(self) -> tuple[list[Segment], Polynomial]:
        added = [NOTHING] * len(self.nodes)
        for number, load in enumerate(self.beam.loads, 1):
            for at, moment in load.moments():
                node = self.node(at)
                added[node] = moment if added[node] is NOTHING else added[node] + moment
            if isinstance(load, DistributedLoad):
                continue
            (self.forces if isinstance(load, PointLoad) else self.couples)[node] += load.value
            if isinstance(load, Couple) and load.value and node in self.hinges:
                raise InputError(
                    f"load {number} is a couple exactly on a hinge, so it could act on either side; "
                    "move it a little to the side that it acts on"
                )
        segments, moment = [], NOTHING
        for index, EI in enumerate(self._rigidities()):
            moment = moment if added[index] is NOTHING else moment + added[index]
            segments.append(Segment(self.nodes[index], self.nodes[index + 1], EI, moment))
        return segments, moment + added[-1]

    def _rigidities(self) -> list[Polynomial]:
        own: dict[int, Polynomial] = {}
        for number, section in enumerate(self.beam.sections, 1):
            for index in range(self.node(section.start), self.node(section.end)):
                if index in own:
                    raise InputError(f"section {number} overlaps an earlier one; give each stretch one EI")
                own[index] = section.EI
        found: list[Polynomial] = []
        for index, (start, end) in enumerate(pairwise(self.nodes)):
            EI = own.get(index, self.beam.EI)
            if EI is None:
                self.lacks_rigidity.append(index)
                EI = UNIT
            elif not (found and EI is found[-1] and not EI.degree) and not self._is_positive(EI, start, end):
                raise InputError(
                    f"EI is not positive everywhere from {self.position_text(start)} to"
                    f" {self.position_text(end)}; a beam"
                    " needs stiffness along its whole length"
                )
            found.append(EI)
        return found

    def _is_positive(self, EI: Polynomial, start: Scalar, end: Scalar) -> bool:
        ordering = self.beam.ordering
        if EI.degree <= 0:
            return ordering.sign(EI[0]) == 1
        for sample in ordering.samples:
            a, b = approximate(start, sample), approximate(end, sample)
            if min(map(numeric(EI, sample), (a, b))) <= 0 or zeros_between(EI, a, b, sample):
                return False
        return True


def load_symbols(layout: Layout) -> list[str]:
    """Those in the sizes of the loads, in the order of the loads, that say nothing else about the beam."""
    beam, found = layout.beam, list[str]()
    for load in beam.loads:
        found += sorted(
            symbols_in(*(load.intensity.coefficients if isinstance(load, DistributedLoad) else [load.value]))
        )
    others = symbols_in(*layout.nodes, *(c for segment in layout.segments for c in segment.EI.coefficients))
    return [name for name in dict.fromkeys(found) if name not in others]


def span_with_middle(layout: Layout, x: Scalar) -> tuple[int, int] | None:
    """The nodes of the two neighbouring supports that a place lies halfway between, if it does."""
    pairs = pairwise(sorted(layout.supports))
    return next((pair for pair in pairs if layout.nodes[pair[0]] + layout.nodes[pair[1]] == 2 * x), None)


def midspan_words(layout: Layout, x: Scalar) -> str:
    """Prose for the middle of a span. Empty for any other place."""
    span = span_with_middle(layout, x)
    if span is None or len(layout.supports) == 2:
        return "midspan" if span else ""
    return f"the middle of span ${''.join(name_latex(layout.letters[node]) for node in span)}$"


def load_sizes(layout: Layout) -> list[tuple[Scalar, Scalar]]:
    """Of each load, without its sign, and with the power of the beam's length that makes a force of it."""
    length, typical, sizes = layout.beam.length, layout.beam.ordering.typical, []
    for load in layout.beam.loads:
        if isinstance(load, DistributedLoad):
            size, to_force = max(map(load.intensity, load.positions), key=lambda q: abs(typical(q))), length
        else:
            size, to_force = load.value, ONE / length if isinstance(load, Couple) else ONE
        sizes.append((size if typical(size) > 0 else -size, to_force))
    return sizes
