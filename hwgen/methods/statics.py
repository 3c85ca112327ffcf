"""Equilibrium: reactions in terms of the loads and of whatever is redundant."""

from collections.abc import Sequence
from functools import cached_property

from hwgen.beam.layout import MECHANISM, Layout
from hwgen.errors import InputError
from hwgen.exact.formula import ONE, ZERO, Scalar
from hwgen.exact.linear import eliminate
from hwgen.exact.polynomial import NOTHING, Polynomial
from hwgen.figures.beam_figure import reaction_symbol
from hwgen.methods.forms import KNOWN, Form


class Statics:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.names = {restraint: reaction_symbol(restraint) for _, restraint in layout.restraints}
        if len(set(self.names.values())) < len(self.names):
            raise InputError("two supports have names that print alike; rename one")
        self._ranked = sorted(layout.restraints, key=lambda item: self._preference(item[0], item[1].is_moment))
        _, self._pivots = eliminate(self._rows(NOTHING, [NOTHING] * len(layout.hinges)), len(self._ranked))
        if len(self._pivots) < 2 + len(layout.hinges):
            raise InputError(MECHANISM)
        self.kept = [self._ranked[column] for column in self._pivots]
        """The restraints of the released, determinate beam, with their nodes."""
        self.released = [item for item in layout.restraints if item not in self.kept]
        self.redundants = [self.names[restraint] for _, restraint in self.released]

    def _preference(self, node: int, is_moment: bool) -> tuple[int, int]:
        """Lower is kept sooner: a cantilever if there is a fixed support, else the widest simple span."""
        supports = self.layout.supports
        walls = [n for n, support in sorted(supports.items()) if support.kind == "fixed"]
        props = [n for n, support in sorted(supports.items()) if support.resists_deflection]
        if node in walls[:1]:
            return 0, 0
        if is_moment:
            return 4, node
        return (3 if supports[node].k is not None else 1 if node in (props[0], props[-1]) else 2), node

    def _rows(self, beyond: Polynomial, at_hinges: Sequence[Polynomial]) -> list[list[Scalar]]:
        """No moment is left beyond the right end, nor at a hinge."""
        rows = [[*(r.unit_moment[power] for _, r in self._ranked), beyond[power]] for power in (0, 1)]
        for hinge, moment in zip(self.layout.hinges, at_hinges, strict=True):
            x = self.layout.nodes[hinge]
            rows.append([*(r.unit_moment(x) if node < hinge else ZERO for node, r in self._ranked), moment(x)])
        return rows

    def _balance(self, beyond: Polynomial, at_hinges: Sequence[Polynomial]) -> dict[str, Form]:
        matrix, _ = eliminate(self._rows(beyond, at_hinges), len(self._ranked))
        names = [*(self.names[restraint] for _, restraint in self._ranked), KNOWN]
        found: dict[str, Form] = {name: {name: ONE} for name in self.names.values()}
        for row, pivot in zip(matrix, self._pivots, strict=True):
            found[names[pivot]] = {name: -c for name, c in zip(names, row, strict=True) if c and name != names[pivot]}
        return found

    @cached_property
    def reactions(self) -> dict[str, Form]:
        layout = self.layout
        return self._balance(layout.load_moment_beyond, [layout.segments[h].load_moment for h in layout.hinges])

    def reactions_to(self, moment: Polynomial, segment: int) -> dict[str, Scalar]:
        """The released beam's reactions to one load in `segment` that causes `moment` to its right."""
        forms = self._balance(moment, [moment if segment < hinge else NOTHING for hinge in self.layout.hinges])
        return {name: form.get(KNOWN, ZERO) for name, form in forms.items()}

    def held(self, segment: int, reactions: Form) -> Polynomial:
        """The bending moment in a segment from the reactions to its left."""
        moment = NOTHING
        for node, restraint in self.layout.restraints:
            if node <= segment and (value := reactions.get(self.names[restraint])):
                moment += restraint.unit_moment * value
        return moment

    def moment(self, segment: int) -> dict[str, Polynomial]:
        """The bending moment in terms of the redundants."""
        found = {}
        for unknown in KNOWN, *self.redundants:
            moment = self.held(segment, {name: form.get(unknown, ZERO) for name, form in self.reactions.items()})
            found[unknown] = moment if unknown else moment + self.layout.segments[segment].load_moment
        return found
