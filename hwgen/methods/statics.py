"""Which reactions a beam has, which of them are redundant, and what equilibrium makes of the rest. Nothing is told."""

from collections.abc import Mapping

from hwgen.beam.layout import MECHANISM, Layout
from hwgen.beam.model import Restraint
from hwgen.errors import InputError
from hwgen.exact.formula import ONE, ZERO, Scalar
from hwgen.exact.lazy import lazy
from hwgen.exact.linear import eliminate, solve_homogeneous
from hwgen.exact.polynomial import NOTHING, Polynomial
from hwgen.figures.beam_figure import reaction_symbol
from hwgen.methods.symmetry import parity
from hwgen.notation.units import FORCE, MOMENT, Dimension

Held = tuple[int, Restraint]
"""A restraint with its node."""


class Statics:
    """The reactions of a beam, by their LaTeX names."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.held: dict[str, Held] = {reaction_symbol(item[1]): item for item in layout.restraints}
        if len(self.held) < len(layout.restraints):
            raise InputError("two supports have names that print alike; rename one")
        self.parity = parity(layout)
        self.is_symmetric = self.parity > 0

    @lazy
    def mirrors(self) -> dict[str, tuple[str, int]]:
        """On a symmetric beam, each reaction of the right half as one of the left half, with a sign."""
        last, supports = len(self.layout.segments), self.layout.supports
        return {
            name: (reaction_symbol(Restraint(supports[last - node], r.is_moment)), -1 if r.is_moment else 1)
            for name, (node, r) in self.held.items()
            if self.is_symmetric and 2 * node > last
        }

    def dimension(self, name: str) -> Dimension:
        return MOMENT if self.held[name][1].is_moment else FORCE

    @lazy
    def kept(self) -> list[str]:
        """Those of the released, determinate beam, from left to right."""
        ranked = sorted(self.held, key=lambda name: self._preference(*self.held[name]))
        _, pivots = eliminate(self._rows(ranked), len(ranked))
        if len(pivots) < 2 + len(self.layout.hinges):
            raise InputError(MECHANISM)
        return [name for name in self.held if ranked.index(name) in pivots]

    @lazy
    def released(self) -> list[str]:
        return [name for name in self.held if name not in self.kept]

    @property
    def redundants(self) -> list[str]:
        """Those that are released, but only one of a mirrored pair."""
        return [name for name in self.released if name not in self.mirrors]

    def _preference(self, node: int, restraint: Restraint) -> tuple[int, int]:
        """Lower is kept sooner: a cantilever if there is a fixed support, else the widest simple span."""
        supports, last = self.layout.supports, len(self.layout.segments)
        if self.is_symmetric:
            is_second_choice = restraint.is_moment or 2 * node == last
            return 2 if is_second_choice else int(bool(restraint.flexibility)), min(node, last - node)
        walls = [n for n, support in sorted(supports.items()) if support.kind == "fixed"]
        props = [n for n, support in sorted(supports.items()) if support.resists_deflection]
        if node in walls[:1]:
            return 0, 0
        if restraint.is_moment:
            return 4, node
        return (3 if restraint.flexibility else 1 if node in (props[0], props[-1]) else 2), node

    def _rows(self, names: list[str]) -> list[list[Scalar]]:
        """No moment is left beyond the right end, nor at a hinge."""
        layout, held = self.layout, [self.held[name] for name in names]
        rows = [[*(r.unit_moment[n] for _, r in held), layout.load_moment_beyond[n]] for n in (0, 1)]
        for hinge in layout.hinges:
            x, loads = layout.nodes[hinge], layout.segments[hinge].load_moment
            rows.append([*(r.unit_moment(x) if node < hinge else ZERO for node, r in held), loads(x)])
        return rows

    def completed(self, known: Mapping[str, Scalar]) -> dict[str, Scalar]:
        """All the reactions, from enough of them."""
        names = list(self.held)
        rows = self._rows(names)
        rows += [[*(ONE if each == name else ZERO for each in names), -value] for name, value in known.items()]
        for name, (other, sign) in self.mirrors.items():
            rows.append([*(ONE * {name: 1, other: -sign}.get(each, 0) for each in names), ZERO])
        values = solve_homogeneous(rows, len(names))
        if values is None:
            raise InputError(MECHANISM)
        return dict(zip(names, values, strict=True))

    def moment(self, segment: int, reactions: Mapping[str, Scalar]) -> Polynomial:
        held = (r.unit_moment * reactions[name] for name, (node, r) in self.held.items() if node <= segment)
        return sum(held, NOTHING) + self.layout.segments[segment].load_moment
