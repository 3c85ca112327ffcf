"""Values of a beam's symbols at which its figures show the general case, and not a special one."""

from collections.abc import Iterator
from itertools import combinations, pairwise, permutations

from flint import fmpq

from hwgen.beam.layout import Layout, load_sizes
from hwgen.beam.model import Beam, Couple
from hwgen.equations.pen import Pen
from hwgen.exact.formula import ONE, Scalar, symbol, symbols_in
from hwgen.exact.numeric import Sample, approximate
from hwgen.exact.ordering import Ordering

# A spring of this many EI/L^3 takes much of what a rigid support would, and a settlement of this share of the
# deflection PL^3/EI changes the reactions without reversing them.
_SPRING, _SETTLEMENT = 100, fmpq(1, 200)
_PARTS = 20


def with_typical_values(beam: Beam) -> tuple[Beam, list[str]]:
    """Also returns, in LaTeX, the relations between loads and stiffnesses that it is drawn for."""
    if len(beam.ordering.samples) == 1:
        return beam, []
    layout, pen = Layout(beam), Pen(None, True, beam.ordering)
    samples = [each for sample in beam.ordering.samples if (each := _rounded(layout, sample))] or beam.ordering.samples
    sample = dict(max(samples, key=lambda each: _clarity(layout, each)))
    fixed, relations = set(symbols_in(*layout.nodes)), []
    for value, wanted in _relations(layout):
        fixed |= symbols_in(wanted)
        if (free := sorted(symbols_in(value) - fixed)) and _scale(sample, free[0], value, wanted):
            fixed |= symbols_in(value)
            relations.append(f"{pen.text(value)} = {pen.text(wanted)}")
    return beam._replace(ordering=Ordering([sample, *beam.ordering.samples])), relations


def _rounded(layout: Layout, sample: Sample) -> Sample | None:
    """With each length a whole number of twentieths of the beam's. None if that would change the order of anything."""
    step = approximate(layout.beam.length, sample) / _PARTS
    lengths = {name: round(float(sample[name] / step)) * step for name in symbols_in(*layout.nodes)}
    rounded, values = {**sample, **lengths}, [*layout.nodes, *map(symbol, sample)]
    before, after = ([approximate(value, each) for value in values] for each in (sample, rounded))
    is_in_order = all((before[i] < before[j]) == (after[i] < after[j]) for i, j in permutations(range(len(values)), 2))
    return rounded if is_in_order and after[len(layout.nodes) - 1] == step * _PARTS else None


def _clarity(layout: Layout, sample: Sample) -> float:
    """High if no segment is tiny, and none is by chance as long as another."""
    length, gaps = approximate(layout.beam.length, sample), [end - start for start, end in pairwise(layout.nodes)]
    shares = [float(approximate(gap, sample) / length) for gap in gaps]
    unlike = [abs(shares[i] - shares[j]) for i, j in combinations(range(len(gaps)), 2) if gaps[i] != gaps[j]]
    clarity = min([*shares, *(each * (1.2 if len(gaps) == 2 else 5) for each in unlike)])
    # Near the left support there is little room between the curve and its tangent.
    return clarity * (1.5 if len(gaps) == 2 and shares[0] > shares[1] else 1)


def _relations(layout: Layout) -> Iterator[tuple[Scalar, Scalar]]:
    """Each value, and what it should equal."""
    length, rigidity, first = layout.beam.length, layout.segments[-1].EI(layout.nodes[-1]), None
    typical, kind = layout.beam.ordering.typical, None
    for load, (size, to_force) in zip(layout.beam.loads, load_sizes(layout), strict=True):
        if first is None:
            first, kind = size * to_force, type(load)
        elif size:
            yield size, first / to_force * (2 if type(load) is kind else fmpq(1, 4 if isinstance(load, Couple) else 3))
    for segment in layout.segments:
        yield segment.EI(segment.start), 2 * rigidity
    for _, restraint in layout.restraints:
        if restraint.flexibility:
            yield (
                ONE / restraint.flexibility,
                4 * rigidity / length if restraint.is_moment else _SPRING * rigidity / length**3,
            )
        if restraint.settlement and first:
            yield (
                restraint.settlement * (1 if typical(restraint.settlement) > 0 else -1),
                _SETTLEMENT * first * length**3 / rigidity,
            )


def _scale(sample: dict[str, fmpq], name: str, value: Scalar, wanted: Scalar) -> bool:
    """Changes one symbol so that the value is as wanted, if it is in proportion to that symbol or its inverse."""
    now, doubled = approximate(value, sample), approximate(value, sample | {name: 2 * sample[name]})
    ratio = approximate(wanted, sample) / now if now else now
    if ratio <= 0 or doubled not in (2 * now, now / 2):
        return False
    sample[name] *= ratio if doubled == 2 * now else 1 / ratio
    return True
