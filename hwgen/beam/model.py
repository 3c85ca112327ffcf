"""What a beam is.

x runs from the left end. Loads and settlements are positive downward; reactions and deflection upward;
couples and slope counter-clockwise; bending moment sagging. So V = dM/dx and EI v'' = M.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias

from hwgen.exact.formula import ONE, ZERO, Scalar, substitute, symbol
from hwgen.exact.ordering import NUMBERS, Ordering
from hwgen.exact.polynomial import NOTHING, Polynomial

SupportKind: TypeAlias = Literal["pin", "roller", "fixed", "guided", "spring"]
Convention: TypeAlias = Literal["deflection-up", "deflection-down"]


def deflection_sign(convention: Convention) -> int:
    return -1 if convention == "deflection-down" else 1


class Support(NamedTuple):
    name: str
    kind: SupportKind
    at: Scalar
    k: Scalar | None = None
    k_rot: Scalar | None = None
    settlement: Scalar = ZERO
    rod: bool = False
    """A spring that is drawn and described as a hanger rod."""

    @property
    def resists_deflection(self) -> bool:
        return self.kind in ("pin", "roller", "fixed") or self.k is not None

    @property
    def resists_rotation(self) -> bool:
        return self.kind in ("fixed", "guided") or self.k_rot is not None


class Restraint(NamedTuple):
    """One reaction: the force or the moment of a support."""

    support: Support
    is_moment: bool

    @property
    def exists(self) -> bool:
        return self.support.resists_rotation if self.is_moment else self.support.resists_deflection

    @property
    def flexibility(self) -> Scalar:
        """How far the support gives under a unit reaction."""
        stiffness = self.support.k_rot if self.is_moment else self.support.k
        return ZERO if stiffness is None else ONE / stiffness

    @property
    def settlement(self) -> Scalar:
        return ZERO if self.is_moment else self.support.settlement

    @property
    def unit_moment(self) -> Polynomial:
        """The bending moment that a unit reaction causes to its right."""
        return Polynomial([-ONE] if self.is_moment else [-self.support.at, ONE])


@dataclass(frozen=True)
class _Concentrated:
    at: Scalar
    value: Scalar

    @property
    def positions(self) -> tuple[Scalar, ...]:
        return (self.at,)


class PointLoad(_Concentrated):
    def moments(self) -> list[tuple[Scalar, Polynomial]]:
        """What the load adds to the bending moment, to the right of each position."""
        return [(self.at, Polynomial([self.value * self.at, -self.value]))]

    def in_units(self, force: Scalar, length: Scalar) -> PointLoad:
        return PointLoad(self.at / length, self.value / force)


class Couple(_Concentrated):
    def moments(self) -> list[tuple[Scalar, Polynomial]]:
        return [(self.at, Polynomial([-self.value]))]

    def in_units(self, force: Scalar, length: Scalar) -> Couple:
        return Couple(self.at / length, self.value / (force * length))


@dataclass(frozen=True)
class DistributedLoad:
    start: Scalar
    end: Scalar
    intensity: Polynomial

    @property
    def positions(self) -> tuple[Scalar, ...]:
        return self.start, self.end

    @property
    def resultant(self) -> Scalar:
        return self.intensity.integral(self.start)(self.end)

    def moment_about(self, point: Scalar) -> Scalar:
        """Clockwise positive, as a downward load to the right of `point` turns."""
        return (self.intensity * Polynomial([-point, ONE])).integral(self.start)(self.end)

    def moments(self) -> list[tuple[Scalar, Polynomial]]:
        q, start, end = self.intensity, self.start, self.end
        return [(start, -q.integral(start).integral(start)), (end, q.integral(end).integral(end))]

    def in_units(self, force: Scalar, length: Scalar) -> DistributedLoad:
        intensity = self.intensity.composed(ZERO, length) * (length / force)
        return DistributedLoad(self.start / length, self.end / length, intensity)


Load: TypeAlias = PointLoad | Couple | DistributedLoad


@dataclass(frozen=True)
class Section:
    start: Scalar
    end: Scalar
    EI: Polynomial


class Ruler(NamedTuple):
    """The author's unit of length, in which messages give positions."""

    unit: str
    size: Scalar


class Balancing(NamedTuple):
    """An intensity that is not given, but follows from the equilibrium of a beam without supports."""

    name: str
    value: Scalar
    shapes: tuple[tuple[int, Polynomial], ...]
    """The index of each load that it stands in, with that load's intensity for a value of 1."""


class Beam(NamedTuple):
    """A straight beam, with its supports and loads."""

    length: Scalar
    EI: Polynomial | None
    """Wherever no section gives another. Statics needs none."""
    supports: tuple[Support, ...]
    loads: tuple[Load, ...] = ()
    hinges: tuple[Scalar, ...] = ()
    sections: tuple[Section, ...] = ()
    points: tuple[tuple[str, Scalar], ...] = ()
    """Letters for places other than supports."""
    ordering: Ordering = NUMBERS
    names: frozenset[str] = frozenset()
    """Those that the author has used, which working must not use for anything else."""
    ruler: Ruler | None = None
    has_one_section: bool = False
    """Whether its EI changes only because its material does."""
    balancing: tuple[Balancing, ...] = ()
    """`loads` already hold their values."""

    def unit_loads(self, unknown: Balancing) -> list[DistributedLoad]:
        loads = ((self.loads[index], shape) for index, shape in unknown.shapes)
        return [replace(load, intensity=shape) for load, shape in loads if isinstance(load, DistributedLoad)]

    def open_intensity(self, index: int) -> Polynomial:
        """That of a balancing load, in terms of its unknowns. Nothing for a load that is given."""
        terms = (shape * symbol(each.name) for each in self.balancing for n, shape in each.shapes if n == index)
        return sum(terms, NOTHING)

    @property
    def load_symbol(self) -> str:
        """For the intensity of a distributed load."""
        return next(symbol for symbol in ("q", "w", "p", r"\omega") if symbol not in self.names)

    def positions(self) -> list[Scalar]:
        """Every place where something happens, unsorted and with repeats."""
        found = [ZERO, self.length, *self.hinges, *(support.at for support in self.supports)]
        for load in self.loads:
            found += load.positions
        for section in self.sections:
            found += section.start, section.end
        return found

    def substituted(self, values: Mapping[str, Scalar], ordering: Ordering) -> Beam:
        """With values in place of some of its symbols. `ordering` is for those that remain."""

        def put(value: Scalar) -> Scalar:
            return substitute(value, values)

        def law(polynomial: Polynomial) -> Polynomial:
            return Polynomial(map(put, polynomial.coefficients))

        return self._replace(
            length=put(self.length),
            EI=self.EI and law(self.EI),
            supports=tuple(
                s._replace(
                    at=put(s.at), k=s.k and put(s.k), k_rot=s.k_rot and put(s.k_rot), settlement=put(s.settlement)
                )
                for s in self.supports
            ),
            loads=tuple(
                DistributedLoad(put(load.start), put(load.end), law(load.intensity))
                if isinstance(load, DistributedLoad)
                else type(load)(put(load.at), put(load.value))
                for load in self.loads
            ),
            hinges=tuple(map(put, self.hinges)),
            sections=tuple(Section(put(s.start), put(s.end), law(s.EI)) for s in self.sections),
            points=tuple((name, put(at)) for name, at in self.points),
            ordering=ordering,
            balancing=tuple(
                Balancing(name, put(value), tuple((n, law(shape)) for n, shape in shapes))
                for name, value, shapes in self.balancing
            ),
        )

    def in_units(self, force: Scalar, length: Scalar) -> Beam:
        """The same beam measured in a unit of force and a unit of length."""

        def rigidity(EI: Polynomial) -> Polynomial:
            return EI.composed(ZERO, length) * (ONE / (force * length * length))

        return Beam(
            self.length / length,
            self.EI and rigidity(self.EI),
            tuple(
                support._replace(
                    at=support.at / length,
                    k=support.k and support.k * length / force,
                    k_rot=support.k_rot and support.k_rot / (force * length),
                    settlement=support.settlement / length,
                )
                for support in self.supports
            ),
            tuple(load.in_units(force, length) for load in self.loads),
            tuple(hinge / length for hinge in self.hinges),
            tuple(Section(s.start / length, s.end / length, rigidity(s.EI)) for s in self.sections),
            tuple((name, at / length) for name, at in self.points),
            self.ordering,
            self.names,
            self.ruler and Ruler(self.ruler.unit, self.ruler.size / length),
            self.has_one_section,
            tuple(
                Balancing(name, value * length / force, tuple((n, shape.composed(ZERO, length)) for n, shape in shapes))
                for name, value, shapes in self.balancing
            ),
        )
