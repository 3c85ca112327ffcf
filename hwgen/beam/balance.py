"""A beam without supports: the intensities that balance its loads, and the check that they do balance."""

from collections.abc import Sequence
from dataclasses import replace

from hwgen.beam.layout import Layout
from hwgen.beam.model import Balancing, Beam, DistributedLoad, Load
from hwgen.errors import InputError
from hwgen.exact.formula import ONE, ZERO, Scalar, substitute, symbols_in
from hwgen.exact.linear import independent, solve_homogeneous, vanishes
from hwgen.exact.polynomial import NOTHING, Polynomial


def moment_beyond(loads: Sequence[Load]) -> Polynomial:
    """The bending moment that they leave to their right. It is nothing if they are in equilibrium."""
    return sum((moment for load in loads for _, moment in load.moments()), NOTHING)


def balanced(beam: Beam, names: Sequence[str]) -> Beam:
    """`names` stand as symbols in its distributed loads, and get the values that put it in equilibrium."""
    unknowns = [Balancing(name, ZERO, _shapes(beam, name, names)) for name in names]
    beam = beam._replace(balancing=tuple(unknowns))
    for index, load in enumerate(beam.loads):
        if isinstance(load, DistributedLoad) and not symbols_in(load.intensity.expression).isdisjoint(names):
            is_multiple = beam.open_intensity(index) == load.intensity
        else:
            is_multiple = symbols_in(moment_beyond([load]).expression).isdisjoint(names)
        if not is_multiple:
            raise InputError(
                f'load {index + 1} must be a distributed load that is a multiple of the unknown, as in value = "-q"'
            )
    columns = [moment_beyond(beam.unit_loads(each)) for each in unknowns]
    given = moment_beyond([load for index, load in enumerate(beam.loads) if not beam.open_intensity(index)])
    # Forces come first. If they alone give the unknown, the solver says whether the moments balance too.
    rows = [[*(column[power] for column in columns), given[power]] for power in (1, 0)]
    values = solve_homogeneous(independent(rows, len(names)), len(names))
    if values is None:
        raise InputError("equilibrium does not give the unknowns; each must change the loads in a way of its own")
    found = dict(zip(names, values, strict=True))
    loads = (
        replace(load, intensity=_with_values(load.intensity, found)) if isinstance(load, DistributedLoad) else load
        for load in beam.loads
    )
    return beam._replace(loads=tuple(loads), balancing=tuple(u._replace(value=found[u.name]) for u in unknowns))


def _with_values(intensity: Polynomial, values: dict[str, Scalar]) -> Polynomial:
    return Polynomial(substitute(each, values) for each in intensity.coefficients)


def _shapes(beam: Beam, name: str, names: Sequence[str]) -> tuple[tuple[int, Polynomial], ...]:
    unit: dict[str, Scalar] = {each: ONE if each == name else ZERO for each in names}
    shapes = tuple(
        (index, _with_values(load.intensity, unit))
        for index, load in enumerate(beam.loads)
        if isinstance(load, DistributedLoad) and name in symbols_in(load.intensity.expression)
    )
    if not shapes:
        raise InputError(f'`{name}` stands in no distributed load; add one with value = "-{name}", which acts upward')
    return shapes


def require_balance(layout: Layout) -> None:
    lead, left = "the beam is a mechanism: it has no supports, and", layout.load_moment_beyond
    if not vanishes(left[1]):
        raise InputError(
            f'{lead} its forces do not balance; add supports, or a distributed load with value = "-q" and'
            ' balance = ["q"] in [beam]'
        )
    if not vanishes(left[0]):
        raise InputError(
            f"{lead} the moments of its loads do not balance; centre the loads, or let the load under it vary, with"
            ' value = "-q1", end_value = "-q2" and balance = ["q1", "q2"]'
        )
    for node in layout.hinges:
        if not vanishes(layout.segments[node].load_moment(layout.nodes[node])):
            raise InputError(f"{lead} its loads would fold it at a hinge; remove the hinge")
