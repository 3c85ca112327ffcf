"""A typed formula set against its key, at exact random points that keep the student's order of positions."""

import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, pairwise

from flint import fmpq

from hwgen.answers.typed_formula import read_formula
from hwgen.answers.typed_text import DecimalMark, UnreadableError
from hwgen.beam.model import Convention
from hwgen.beam.quantities import quantity_of
from hwgen.course.record import PartRecord, ProblemRecord, stored_formula
from hwgen.errors import InputError
from hwgen.exact.formula import ONE, ZERO, Formula, Scalar, symbols_in
from hwgen.exact.numeric import Sample, approximate, size_of_terms
from hwgen.exact.ordering import NUMBERS
from hwgen.exact.roots import SAME
from hwgen.grading.numeric_answers import directed
from hwgen.notation.evaluate import Measure, Scope
from hwgen.notation.plain import plain_math
from hwgen.notation.syntax import Node, parse_authored
from hwgen.notation.tree_latex import tree_latex
from hwgen.notation.units import BASE, LENGTH, NO_UNIT, PURE, UnitSystem
from hwgen.problems.beam_spec import read_beam
from hwgen.problems.posed import Posed
from hwgen.problems.section_quantities import SECTION_QUANTITIES, marked_name
from hwgen.problems.template import Part
from hwgen.problems.tolerance import Tolerance
from hwgen.problems.variant import Variant
from hwgen.section.geometry import check_geometry

_POINTS, _CANDIDATE_POINTS = 6, 12
_LARGEST_FACTOR = fmpq(20)
_SHARES = (fmpq(13, 97), fmpq(52, 101), fmpq(91, 103))


def value_of(tree: Node, names: Mapping[str, Measure], units: UnitSystem, x: fmpq = ZERO) -> fmpq:
    """All in the units of the sheet. Dimensions are not checked: a formula with the wrong ones is simply wrong."""
    plain = {name: Measure(measure.value, None) for name, measure in names.items()} | {"x": Measure(x, None)}
    return approximate(Scope(plain, rounding=True).evaluate(_in_units(tree, units)).value)


def _in_units(node: Node, units: UnitSystem) -> Node:
    """With a plain number for each that was typed with its unit."""
    if node.kind == "unit":
        return Node("known", value=Scope(held_in=units).evaluate(node).value)
    return node._replace(children=tuple(_in_units(child, units) for child in node.children))


def _with_rigidity(node: Node, rigidity: Node) -> Node:
    if node.kind == "name" and node.value == "EI":
        return Node("group", (rigidity,))
    return node._replace(children=tuple(_with_rigidity(child, rigidity) for child in node.children))


def _starts_with_minus(tree: Node) -> bool:
    return tree.kind == "neg" or (tree.kind in ("*", "/", "group") and _starts_with_minus(tree.children[0]))


@dataclass(frozen=True)
class Probe:
    """One choice of numbers for the parameters."""

    sample: Sample
    names: dict[str, Measure]
    xs: Sequence[fmpq]


class FormulaTarget:
    """The formulas that a part accepts. They, and all that is worked out here, are in the units of the sheet."""

    def __init__(self, variant: Variant, part: Part, issued: PartRecord, tolerance: Tolerance) -> None:
        self.variant, self.part, self.units = variant, part, variant.template.system or BASE
        self.keys = [stored_formula(text) for text in (issued["formula"], *(tie[0] for tie in issued.get("ties", ())))]
        self.share = tolerance.amount if tolerance.kind == "relative" else tolerance.band(ONE, NO_UNIT)
        finder = variant.symbolic.finder(variant.symbolic.solution).answering(lambda request: ONE)
        self._requests = [finder.request(node) for node in part.find.walk() if quantity_of(node)]
        named = self._requests[0].quantity if quantity_of(part.find) else SECTION_QUANTITIES.get(marked_name(part.find))
        self._dimension = named.dimension if named and variant.template.system else None

    @cached_property
    def probes(self) -> list[Probe]:
        """Where the key is least a small difference of large terms, so that rounded coefficients get a fair trial."""
        return sorted(islice(self._candidates(), _CANDIDATE_POINTS), key=self._cancellation)[:_POINTS]

    def _cancellation(self, probe: Probe) -> fmpq:
        key = self.keys[0]
        if not isinstance(key, Formula) or len(probe.xs) > 1:
            return ZERO
        point = [approximate(Formula.of(atom), probe.sample) for atom in key.atoms]
        return -abs(key.numerator(*point)) / size_of_terms(key, point)

    @cached_property
    def _positions(self) -> list[Scalar]:
        posed = self.variant.symbolic
        asked = [place for request in self._requests if request.quantity.usage != "n" for place in request.places]
        return sorted(dict.fromkeys([*posed.solution.layout.nodes, *asked]), key=posed.beam.ordering.typical)

    def _probe(self, sample: Sample, places: list[fmpq]) -> Probe:
        template = self.variant.template
        drawn = {name: Measure(sample[name], p.unit.dimension) for name, p in template.parameters.drawn.items()}
        free = {name: Measure(sample[name], None) for name in template.free_symbols}
        return Probe(sample, template.parameters.completed(drawn, self.units) | free, self._xs(sample, places))

    def _candidates(self) -> Iterator[Probe]:
        own = self.variant.symbolic.beam.ordering.samples[0]
        section = self.variant.symbolic.section
        geometric = symbols_in(*self._positions) | (section.symbols if section else set())
        generator = random.Random(0)
        for attempt in range(600):
            # Lengths stay close enough to keep their order; everything else varies enough for any term to show.
            reach = 0.5 if attempt < 100 else 0.1 if attempt < 300 else 0.0
            common = generator.uniform(0.4, 2.5)
            factors = {
                n: (
                    common * generator.uniform(1 - reach, 1 + reach)
                    if n in geometric
                    else 20 ** generator.uniform(-1, 1)
                )
                for n in own
            }
            sample = {
                name: (
                    (own[name] or ONE)
                    * fmpq(round((1 if attempt > 500 and name in geometric else factors[name]) * 9973), 9973)
                )
                for name in own
            }
            with suppress(InputError, ZeroDivisionError):
                places = [approximate(position, sample) for position in self._positions]
                if all(left < right for left, right in pairwise(places)):
                    probe = self._probe(sample, places)
                    if section:
                        check_geometry(section, sample)
                    self.values_at(self.keys[0], probe)
                    yield probe

    def _xs(self, sample: Sample, places: list[fmpq]) -> list[fmpq]:
        curve = next((request for request in self._requests if request.quantity.form == "curve"), None)
        if curve is None:
            return [ZERO]
        start, end = (approximate(place, sample) for place in curve.places)
        return [
            left + (right - left) * share
            for left, right in pairwise(places)
            if start <= left < end
            for share in _SHARES
        ]

    def values_at(self, formula: Scalar, probe: Probe) -> list[fmpq]:
        return [approximate(formula, {**probe.sample, "x": x}) for x in probe.xs]

    @cached_property
    def _rigidity(self) -> Node | None:
        """What `EI` stands for, where the sheet gives it as a number and has no symbols of those names."""
        beam = self.variant.template.spec.beam
        if not beam.EI or beam.sections or {"E", "I", "EI"} & self.probes[0].names.keys():
            return None
        rigidity = parse_authored(beam.EI)
        return None if rigidity.names() - {"pi"} else rigidity

    @cached_property
    def own_numbers(self) -> Probe:
        """The student's own."""
        posed = self.variant.symbolic
        sample = posed.beam.ordering.samples[0]
        return self._probe(sample, [approximate(position, sample) for position in self._positions])

    def read(self, typed: str, mark: DecimalMark, issued: ProblemRecord, convention: Convention) -> "FormulaAnswer":
        probe, template = self.probes[0], self.variant.template
        names = dict(probe.names)
        if len(probe.xs) > 1:
            names["x"] = Measure(probe.xs[0] or ONE, LENGTH if template.system else PURE)
        if self._rigidity:
            names["EI"] = Scope(names, held_in=self.units).evaluate(self._rigidity)
        unit = self._dimension and self.units.unit(self._dimension)
        tree, direction = read_formula(typed, names, self._dimension, mark, has_numbers=template.has_numbers, unit=unit)
        if self._rigidity:
            tree = _with_rigidity(tree, self._rigidity)
        if direction and not self.part.magnitude:
            sign = -ONE if _starts_with_minus(tree) else ONE
            if directed(sign, direction, self.part, issued, convention) != sign:
                tree = Node("neg", (tree,))
        values, fault = [], None
        for probe in self.probes:
            try:
                values.append([value_of(tree, probe.names, self.units, x) for x in probe.xs])
            except (InputError, ZeroDivisionError) as error:
                values.append([])
                fault = error
        if not any(values):
            raise UnreadableError(str(fault))
        return FormulaAnswer(self, tree, values)

    @cached_property
    def beams(self) -> list[Posed]:
        """The problem at each probe. There are none where a design cannot be met at all of them."""
        template, own = self.variant.template, self.variant.symbolic
        if template.spec.cross_section or template.spec.design:
            with suppress(InputError):
                return [self.variant.posed_with(p.names, NUMBERS, self.units) for p in self.probes]
            return []
        return [
            replace(
                own,
                names=p.names,
                beam=read_beam(template.spec.beam, p.names, template.system, held_in=self.units, ordering=NUMBERS),
            )
            for p in self.probes
        ]


@dataclass(frozen=True)
class FormulaAnswer:
    target: FormulaTarget
    tree: Node
    values: list[list[fmpq]]
    """By probe, and by x."""

    @property
    def echo(self) -> str:
        return plain_math(tree_latex(self.tree))

    def is_key(self, factor: fmpq = ONE, widen: int = 1) -> bool:
        return any(self.fits([key * factor] * len(self.values), widen) for key in self.target.keys)

    @property
    def factor(self) -> fmpq | None:
        """How many times the key it is, if that is one positive number of a likely size."""
        key = self.target.values_at(self.target.keys[0], self.target.probes[0])[0]
        factor = self.values[0][0] / key if key and self.values[0] else ZERO
        return factor if 1 / _LARGEST_FACTOR <= factor <= _LARGEST_FACTOR and self.is_key(factor) else None

    @property
    def ignores_loads(self) -> bool:
        """Whether it names no load, although each has a symbol. Putting numbers into `L/1000` shows no work."""
        template, beam = self.target.variant.template, self.target.variant.symbolic.beam

        def sources(nodes: Iterable[Node]) -> set[str]:
            names = {name for node in nodes for name in node.names()}
            return names.union(*map(template.parameters.sources, names))

        in_key = sources(template.spec.load_sizes) & symbols_in(self.target.keys[0])
        loads = in_key - symbols_in(*beam.positions()) - {"x"}
        return bool(loads) and not template.has_numbers and loads.isdisjoint(sources([self.tree]))

    @property
    def fits_own_numbers(self) -> bool:
        target = self.target
        try:
            probe = target.own_numbers
            own = [value_of(self.tree, probe.names, target.units, x) for x in probe.xs]
            return self._fits_at(own, target.keys[0], probe, 1)
        except (InputError, ZeroDivisionError):
            return False

    def fits(self, formulas: Sequence[Scalar], widen: int = 1) -> bool:
        """Whether the answer is these formulas, one for each probe. A curve is judged against its own height."""
        cases = zip(self.values, formulas, self.target.probes, strict=True)
        return all(self._fits_at(own, formula, probe, widen) for own, formula, probe in cases)

    def _fits_at(self, own: list[fmpq], formula: Scalar, probe: Probe, widen: int) -> bool:
        wanted = self.target.values_at(formula, probe)
        band = max(map(abs, wanted)) * (self.target.share * widen + SAME)
        signs = (1, -1) if self.target.part.magnitude else (1,)
        return bool(own) and any(
            all(abs(a * sign - b) <= band for a, b in zip(own, wanted, strict=True)) for sign in signs
        )
