"""The beam as a mistaken student would have solved it. A new mistake is one function and one line in MISTAKES."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from hwgen.beam.model import Beam, DistributedLoad, Load, PointLoad
from hwgen.exact.formula import ONE, ZERO, Scalar


class Misread(NamedTuple):
    beam: Beam
    moved: Callable[[Scalar], Scalar] = lambda x: x
    """Where the student took a point that was asked about to be."""


def _with_loads(beam: Beam, changed: Mapping[int, Load | None]) -> Beam:
    loads = (changed.get(index, load) for index, load in enumerate(beam.loads))
    return beam._replace(loads=tuple(load for load in loads if load))


def midspan(beam: Beam, x: Scalar) -> Scalar:
    """Of the span that holds x, or of the whole beam if no two supports enclose it."""
    typical = beam.ordering.typical
    places = sorted((support.at for support in beam.supports), key=typical)
    spans = ((left + right) / 2 for left, right in pairwise(places) if typical(left) <= typical(x) <= typical(right))
    return next(spans, beam.length / 2)


def _load_at_midspan(beam: Beam) -> Iterator[Misread]:
    for index, load in enumerate(beam.loads):
        if (
            not isinstance(load, DistributedLoad)
            and (middle := midspan(beam, load.at)) != load.at
            and load.at not in (ZERO, beam.length)
        ):
            yield Misread(
                _with_loads(beam, {index: type(load)(middle, load.value)}), partial(_follow, {load.at: middle})
            )


def _follow(moves: Mapping[Scalar, Scalar], x: Scalar) -> Scalar:
    return moves.get(x, x)


def _wrong_end(beam: Beam) -> Iterator[Misread]:
    length, moves = beam.length, {}
    changed: dict[int, Load] = {}
    for index, load in enumerate(beam.loads):
        if isinstance(load, DistributedLoad):
            shift = length - load.end - load.start
            changed[index] = DistributedLoad(load.start + shift, load.end + shift, load.intensity.composed(-shift))
        elif load.at not in (ZERO, length):
            changed[index], moves[load.at] = type(load)(length - load.at, load.value), length - load.at
    mirrored = _with_loads(beam, changed)
    if mirrored != beam:
        yield Misread(mirrored, partial(_follow, moves))
        if moves:
            yield Misread(mirrored)
    yield Misread(beam, lambda x: x if x in beam.positions() else length - x)


def _resultant_of(load: DistributedLoad) -> PointLoad:
    return PointLoad(load.moment_about(ZERO) / load.resultant, load.resultant)


def _spread_loads(beam: Beam) -> dict[int, DistributedLoad]:
    return {
        index: load for index, load in enumerate(beam.loads) if isinstance(load, DistributedLoad) and load.resultant
    }


def _resultant(beam: Beam) -> Iterator[Misread]:
    resultants = {index: _resultant_of(load) for index, load in _spread_loads(beam).items()}
    for index, load in resultants.items():
        yield Misread(_with_loads(beam, {index: load}))
    if len(resultants) > 1:
        yield Misread(_with_loads(beam, resultants))


def _centroid(beam: Beam) -> Iterator[Misread]:
    for index, load in _spread_loads(beam).items():
        if load.intensity.degree == 1:
            flipped = replace(load, intensity=load.intensity.composed(load.start + load.end, -ONE))
            yield Misread(_with_loads(beam, {index: flipped}))
            yield Misread(_with_loads(beam, {index: _resultant_of(flipped)}))


def _load_omitted(beam: Beam) -> Iterator[Misread]:
    if len(beam.loads) > 1:
        yield from (Misread(_with_loads(beam, {index: None})) for index in range(len(beam.loads)))


def _support_ignored(beam: Beam) -> Iterator[Misread]:
    if sum(s.resists_deflection + s.resists_rotation for s in beam.supports) > 2 + len(beam.hinges):
        for ignored in beam.supports:
            if ignored.kind != "fixed":
                yield Misread(beam._replace(supports=tuple(s for s in beam.supports if s is not ignored)))


def _fixed_as_pin(beam: Beam) -> Iterator[Misread]:
    walls = [support for support in beam.supports if support.kind == "fixed"] * (len(beam.supports) > 1)
    for pinned in [[wall] for wall in walls] + [walls] * (len(walls) > 1):
        yield Misread(
            beam._replace(supports=tuple(s._replace(kind="pin") if s in pinned else s for s in beam.supports))
        )


MISTAKES: dict[str, Callable[[Beam], Iterator[Misread]]] = {
    "load-at-midspan": _load_at_midspan,
    "wrong-end": _wrong_end,
    "resultant": _resultant,
    "centroid": _centroid,
    "load-omitted": _load_omitted,
    "support-ignored": _support_ignored,
    "fixed-as-pin": _fixed_as_pin,
}
