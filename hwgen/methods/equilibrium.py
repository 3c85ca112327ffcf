"""The equations of equilibrium as a student would write them."""

from hwgen.beam.model import Couple, DistributedLoad
from hwgen.exact.formula import Scalar
from hwgen.methods.statics import Statics
from hwgen.notation.latex import is_sum, joined, wrapped
from hwgen.notation.printer import Printer


def force_sum(statics: Statics, printer: Printer) -> str:
    terms = [name for restraint, name in statics.names.items() if not restraint.is_moment]
    for load in statics.layout.beam.loads:
        if not isinstance(load, Couple):
            terms.append(printer.value(-(load.resultant if isinstance(load, DistributedLoad) else load.value)))
    return joined(terms) + " = 0"


def moment_sum(statics: Statics, printer: Printer, pivot: int, limit: int) -> str:
    """Moments about a node of everything to the left of the node `limit`."""
    layout, value = statics.layout, printer.value
    origin = layout.nodes[pivot]

    def turning(force: str, arm: Scalar) -> str:
        if layout.beam.ordering.typical(arm) < 0:
            force, arm = force[1:] if force[0] == "-" else "-" + force, -arm
        return f"{force}({value(arm)})" if arm else "0"

    terms = [
        statics.names[r] if r.is_moment else turning(statics.names[r], r.support.at - origin)
        for node, r in layout.restraints
        if node < limit
    ]
    for load in layout.beam.loads:
        if layout.node(load.positions[0]) >= limit:
            continue
        if isinstance(load, Couple):
            terms.append(value(load.value))
            continue
        if isinstance(load, DistributedLoad):
            part = DistributedLoad(load.start, layout.nodes[min(layout.node(load.end), limit)], load.intensity)
            force, moment = part.resultant, part.moment_about(origin)
        else:
            force, moment = load.value, load.value * (load.at - origin)
        size = wrapped(value(-force)) if is_sum(value(force)) else value(-force)
        terms.append(turning(size, moment / force) if force else value(-moment))
    return joined(terms) + " = 0"
