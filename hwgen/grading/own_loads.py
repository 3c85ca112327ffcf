"""What follows from a student's own resultant, or from their own intensity under a beam without supports."""

from collections.abc import Iterator, Mapping, Sequence

from hwgen.beam.balance import moment_beyond
from hwgen.beam.layout import Layout
from hwgen.beam.model import Beam, DistributedLoad, PointLoad
from hwgen.beam.quantities import Finder, Request, spread_loads
from hwgen.exact.formula import ZERO, Scalar
from hwgen.exact.polynomial import NOTHING, Polynomial
from hwgen.grading.own_curves import Errors

Known = Mapping[Request, Scalar]
"""The student's wrong answers."""


def with_own_resultants(finder: Finder, known: Known) -> Beam | None:
    """For the reactions: each load that they have wrongly replaced by one force is replaced by that force."""
    beam = finder.response.layout.beam
    requests = [each for each in known if each.quantity.form in ("resultant", "resultant_at")]
    loads = list(beam.loads)
    for places in dict.fromkeys(each.places for each in requests):
        force, at = (Request(name, places) for name in ("resultant", "resultant_at"))
        replaced = spread_loads(beam, force.number)
        if all(load in loads for load in replaced):
            loads = [load for load in loads if load not in replaced]
            loads.append(PointLoad(known.get(at) or finder.answer(at), known.get(force) or finder.answer(force)))
    return beam._replace(loads=tuple(loads), balancing=()) if requests and beam.supports else None


def place_from_own_resultant(finder: Finder, known: Known, request: Request) -> Scalar | None:
    """The true moment of the load, divided by the student's own force."""
    force = Request("resultant", request.places)
    return finder.answer(request) * finder.answer(force) / known[force] if force in known else None


def balancing_errors(finder: Finder, known: Known) -> Iterator[dict[str, Scalar]]:
    """By unknown. Where they gave one of two, the other is right, or follows from theirs by forces or by moments."""
    beam = finder.response.layout.beam
    errors = {r.support: value - finder.answer(r) for r, value in known.items() if r.quantity.form == "balancing"}
    forces = {each.name: moment_beyond(beam.unit_loads(each)) for each in beam.balancing}
    if errors:
        yield errors
    elif len(forces) == 1 and (total := Request("resultant", (ZERO,))) in known:
        yield {name: (known[total] - finder.answer(total)) / unit[1] for name, unit in forces.items() if unit[1]}
    if len(errors) == 1 < len(forces):
        ((given, error),), (other,) = errors.items(), forces.keys() - errors.keys()
        effects = ([each[1], each[0], each(beam.length)] for each in (forces[given], forces[other]))
        yield from (
            {given: error, other: -error * own / divisor} for own, divisor in zip(*effects, strict=True) if divisor
        )


def moments_of_balancing(layout: Layout, errors: Mapping[str, Scalar], from_left: bool) -> Errors:
    beam = layout.beam
    loads: Sequence[DistributedLoad] = [
        DistributedLoad(load.start, load.end, load.intensity * errors[each.name])
        for each in beam.balancing
        if each.name in errors
        for load in beam.unit_loads(each)
    ]
    terms = [(layout.node(at), moment) for load in loads for at, moment in load.moments()]
    beyond: Polynomial = NOTHING if from_left else moment_beyond(loads)
    return [
        sum((moment for node, moment in terms if node <= index), NOTHING) - beyond
        for index in range(len(layout.segments))
    ]
