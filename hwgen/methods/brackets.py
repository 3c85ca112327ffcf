"""The bending moment as a sum of terms that each begin at one point."""

from typing import NamedTuple

from hwgen.beam.model import Couple, DistributedLoad
from hwgen.exact.formula import ONE, ZERO
from hwgen.exact.polynomial import Polynomial
from hwgen.methods.forms import KNOWN, Form, combine
from hwgen.methods.statics import Statics


class Bracket(NamedTuple):
    """coefficient <x - node>^power"""

    node: int
    power: int
    coefficient: Form

    def integrated(self) -> "Bracket":
        return Bracket(self.node, self.power + 1, combine((self.coefficient, ONE / (self.power + 1))))

    def unit_curve(self, statics: Statics) -> Polynomial:
        return Polynomial([*[ZERO] * self.power, ONE]).composed(-statics.layout.nodes[self.node])


def moment_brackets(statics: Statics) -> list[Bracket]:
    """From left to right. A distributed load runs on to the end, and an opposite one cancels it where it stops."""
    layout = statics.layout
    terms = []
    for node, restraint in layout.restraints:
        reaction = statics.reactions[statics.names[restraint]]
        terms.append(Bracket(node, 0, combine((reaction, -1))) if restraint.is_moment else Bracket(node, 1, reaction))
    for load in layout.beam.loads:
        if not isinstance(load, DistributedLoad):
            terms.append(Bracket(layout.node(load.at), int(not isinstance(load, Couple)), {KNOWN: -load.value}))
            continue
        for at, sign in (load.start, -1), (load.end, 1):
            for n, c in enumerate(load.intensity.composed(at).coefficients):
                terms.append(Bracket(layout.node(at), n + 2, {KNOWN: c * sign / ((n + 1) * (n + 2))}))
    return sorted((term for term in terms if any(term.coefficient.values())), key=lambda term: term[:2])
