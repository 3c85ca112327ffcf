"""The `[beam]` table: its keys, and how they become a Beam."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any, Literal

from flint import fmpq
from pydantic import AfterValidator, BeforeValidator, Field

from hwgen.beam.balance import balanced
from hwgen.beam.layout import Layout
from hwgen.beam.model import Beam, Couple, DistributedLoad, Load, PointLoad, Ruler, Section, Support, SupportKind
from hwgen.errors import InputError, located
from hwgen.exact.formula import ZERO, Scalar, X, symbol, symbols_in
from hwgen.exact.ordering import NUMBERS, Ordering
from hwgen.exact.polynomial import Polynomial
from hwgen.exact.text import exact_text
from hwgen.notation.evaluate import RESERVED, Measure, Scope
from hwgen.notation.syntax import Node, parse_authored
from hwgen.notation.units import (
    BASE,
    FORCE,
    INTENSITY,
    LENGTH,
    MOMENT,
    PURE,
    RIGIDITY,
    STRESS,
    Dimension,
    UnitSystem,
    si_unit,
)
from hwgen.problems.documents import Strict, Value

MOST_SUPPORTS, MOST_LOADS, HIGHEST_DEGREE = 60, 200, 20


def _checked_name(name: str) -> str:
    if not name.isidentifier() or not name[0].isalpha() or len(name) > 24:
        raise ValueError(f"`{name}` cannot be a name; begin with a letter and use letters, digits and _, as in A or M0")
    return name


Name = Annotated[str, AfterValidator(_checked_name)]


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


class SupportSpec(Strict):
    name: Name | None = None
    type: SupportKind
    at: Value
    k: Value | None = None
    k_rot: Value | None = None
    settlement: Value | None = None
    rod: bool = False


class LoadSpec(Strict):
    type: Literal["point", "couple", "distributed"]
    value: Value
    at: Value | None = None
    start: Value | None = Field(None, alias="from")
    to: Value | None = None
    end_value: Value | None = None


class SectionSpec(Strict):
    start: Value | None = Field(None, alias="from")
    to: Value | None = None
    EI: Value


class BeamSpec(Strict):
    length: Value
    EI: Value | None = None
    E: Value | None = None
    supports: list[SupportSpec] = Field(default_factory=list, max_length=MOST_SUPPORTS)
    hinges: list[Value] = Field(default_factory=list, max_length=MOST_SUPPORTS)
    sections: list[SectionSpec] = Field(default_factory=list, max_length=MOST_LOADS)
    loads: list[LoadSpec] = Field(default_factory=list, max_length=MOST_LOADS)
    points: dict[Name, Value] = Field(default_factory=dict, max_length=MOST_LOADS)
    order: list[Value] = Field(default_factory=list, max_length=MOST_LOADS)
    balance: Annotated[list[Name], BeforeValidator(_listed)] = Field(default_factory=list, max_length=2)

    def texts(self) -> Iterator[tuple[str, str | None]]:
        """Every expression, with the key that holds it."""
        yield from (("length", self.length), ("EI", self.EI), ("E", self.E))
        for s in self.supports:
            yield from (("at", s.at), ("k", s.k), ("k_rot", s.k_rot), ("settlement", s.settlement))
        for load in self.loads:
            yield from (("value", load.value), ("at", load.at), ("from", load.start), ("to", load.to))
            yield "end_value", load.end_value
        for section in self.sections:
            yield from (("from", section.start), ("to", section.to), ("EI", section.EI))
        for key, values in ("hinges", self.hinges), ("points", self.points.values()), ("order", self.order):
            yield from ((key, value) for value in values)

    @cached_property
    def nodes(self) -> list[Node]:
        """The expressions that are more than a bare number."""
        nodes = []
        for key, text in self.texts():
            if text is not None and not text.isdigit():
                try:
                    nodes.append(parse_authored(text))
                except InputError as error:
                    raise InputError(f"beam, `{key}`: {error}") from None
        return nodes

    @cached_property
    def has_one_section(self) -> bool:
        """Whether the rigidities differ only in a modulus: a factor in units of stress, or one named E or E1."""
        texts = [text for text in (self.EI, *(section.EI for section in self.sections)) if text]
        return len(set(texts)) > 1 and len({_without_modulus(parse_authored(text)) for text in texts}) == 1

    @property
    def load_sizes(self) -> list[Node]:
        return [parse_authored(text) for load in self.loads for text in (load.value, load.end_value) if text]

    @cached_property
    def names(self) -> frozenset[str]:
        """Those that stand for given values."""
        return frozenset(name for node in self.nodes for name in node.names()).difference(RESERVED, self.balance)


def _without_modulus(node: Node) -> tuple[Node, ...]:
    if node.kind == "*":
        return tuple(factor for child in node.children for factor in _without_modulus(child))
    is_named = node.kind == "name" and node.value.startswith("E") and not node.value.startswith("EI")
    return () if is_named or (node.kind == "unit" and node.value.dimension == STRESS) else (node,)


class Reader:
    """Turns the texts of a table into values, and checks their dimensions."""

    def __init__(self, scope: Scope, has_units: bool, rewrite: Callable[[Node], Node] | None = None) -> None:
        self.scope, self.has_units, self.rewrite = scope, has_units, rewrite
        self.length: Scalar = ZERO

    def value(self, key: str, text: str, wanted: Dimension, scope: Scope | None = None) -> Scalar:
        if text.isdecimal() and len(text) < 20 and (text == "0" or not self.has_units):
            return fmpq(int(text))
        try:
            node = parse_authored(text)
            value, dimension = (scope or self.scope).evaluate(self.rewrite(node) if self.rewrite else node)
            if (
                self.has_units
                and dimension is not None
                and not dimension.matches(wanted)
                and (value or dimension != PURE)
            ):
                raise InputError(
                    f"dimensions clash: `{text}` is {dimension.describe()}, not {wanted.describe()}; "
                    f"where one value has a unit all need one, here such as {si_unit(wanted).name}"
                )
        except InputError as error:
            raise InputError(f"`{key}`: {error}") from None
        return value

    def optional(self, key: str, text: str | None, wanted: Dimension) -> Scalar | None:
        return None if text is None else self.value(key, text, wanted)

    def polynomial(self, key: str, text: str, wanted: Dimension) -> Polynomial:
        if "x" not in text:
            return Polynomial([self.value(key, text, wanted)])
        names = {**self.scope.names, "x": Measure(X, LENGTH if self.has_units else PURE)}
        polynomial = Polynomial.of(self.value(key, text, wanted, replace(self.scope, names=names)))
        if polynomial is None or polynomial.degree > HIGHEST_DEGREE:
            raise InputError(f"`{key}` must be a polynomial in x, of degree {HIGHEST_DEGREE} at most")
        return polynomial

    def extent(self, spec: LoadSpec | SectionSpec) -> tuple[Scalar, Scalar]:
        end = self.optional("to", spec.to, LENGTH)
        return self.optional("from", spec.start, LENGTH) or ZERO, self.length if end is None else end

    def support(self, spec: SupportSpec, name: str) -> Support:
        if spec.type == "spring" and spec.k is None and spec.k_rot is None:
            raise InputError("a spring needs `k`, `k_rot` or both")
        if spec.type != "spring" and spec.k is not None:
            raise InputError(f'a {spec.type} support takes no `k`; use type = "spring"')
        if spec.type in ("fixed", "guided") and spec.k_rot is not None:
            raise InputError(f"a {spec.type} support cannot rotate, so takes no `k_rot`; use a pin or a spring")
        if spec.rod and spec.k is None:
            raise InputError('a rod is a spring; give type = "spring" and k = "E*A/h"')
        support = Support(
            name,
            spec.type,
            self.value("at", spec.at, LENGTH),
            self.optional("k", spec.k, INTENSITY),
            self.optional("k_rot", spec.k_rot, MOMENT),
            self.optional("settlement", spec.settlement, LENGTH) or ZERO,
            spec.rod,
        )
        if support.settlement and not support.resists_deflection:
            raise InputError("this support does not hold the beam up, so it cannot settle; remove `settlement`")
        return support

    def concentrated(self, spec: LoadSpec, dimension: Dimension) -> tuple[Scalar, Scalar]:
        if spec.at is None or any(text is not None for text in (spec.start, spec.to, spec.end_value)):
            raise InputError(f"a {spec.type} load needs `at` and `value`, and takes no `from`, `to` or `end_value`")
        return self.value("at", spec.at, LENGTH), self.value("value", spec.value, dimension)

    def distributed(self, spec: LoadSpec) -> DistributedLoad:
        if spec.at is not None:
            raise InputError("a distributed load takes `from` and `to`, not `at`")
        start, end = self.extent(spec)
        intensity = self.polynomial("value", spec.value, INTENSITY)
        if spec.end_value is not None and start != end:
            if intensity.degree > 0:
                raise InputError("`value` is a formula in x, so `end_value` has no meaning; remove one of them")
            intensity = Polynomial.through(start, intensity[0], end, self.value("end_value", spec.end_value, INTENSITY))
        return DistributedLoad(start, end, intensity)


LOAD_READERS: dict[str, Callable[[Reader, LoadSpec], Load]] = {
    "point": lambda reader, spec: PointLoad(*reader.concentrated(spec, FORCE)),
    "couple": lambda reader, spec: Couple(*reader.concentrated(spec, MOMENT)),
    "distributed": Reader.distributed,
}


def _each(key: str, specs: Iterable[Any], read: Callable[[Any], Any]) -> tuple[Any, ...]:
    found: list[Any] = []
    try:
        for spec in specs:
            found.append(read(spec))
    except InputError as error:
        raise InputError(f"{key}, entry {len(found) + 1}: {error}") from None
    return tuple(found)


def support_names(spec: BeamSpec) -> list[str]:
    given = [support.name for support in spec.supports if support.name] + list(spec.points)
    if len(set(given)) < len(given):
        raise InputError(f"the name `{max(given, key=given.count)}` is used twice; give each support and point its own")
    spare = (name for n in range(9) for letter in "ABCDEFGHJK" if (name := f"{letter}{n or ''}") not in given)
    return [support.name or next(spare) for support in spec.supports]


def read_beam(
    spec: BeamSpec,
    names: Mapping[str, Measure],
    system: UnitSystem | None,
    *,
    held_in: UnitSystem = BASE,
    ordering: Ordering | None = None,
    more_symbols: Iterable[str] = (),
    asked_places: Iterable[Node] = (),
    rewrite: Callable[[Node], Node] | None = None,
    positive: Sequence[Scalar] = (),
) -> Beam:
    """The beam in the units `held_in`, as `names` are; `system` is the author's, if there are units at all.

    Without an `ordering`, one is derived from the symbols, `order`, every position being on the beam,
    and whatever else is known to be `positive`. With `rewrite`, the unknowns of `balance` stay symbols.
    """
    given = names
    if spec.balance:
        names = {**names, **{name: Measure(symbol(name), INTENSITY if system else PURE) for name in spec.balance}}
    reader = Reader(Scope(names, ordering or NUMBERS, held_in=held_in), system is not None, rewrite)
    with located("beam"):
        reader.length = reader.value("length", spec.length, LENGTH)
        beam = Beam(
            reader.length,
            None if spec.EI is None else reader.polynomial("EI", spec.EI, RIGIDITY),
            _each("supports", zip(spec.supports, support_names(spec), strict=True), lambda pair: reader.support(*pair)),
            _each("loads", spec.loads, lambda load: LOAD_READERS[load.type](reader, load)),
            _each("hinges", spec.hinges, lambda at: reader.value("at", at, LENGTH)),
            _each(
                "sections", spec.sections, lambda s: Section(*reader.extent(s), reader.polynomial("EI", s.EI, RIGIDITY))
            ),
            tuple((name, reader.value(name, at, LENGTH)) for name, at in spec.points.items()),
            NUMBERS,
            spec.names.union(spec.balance),
            Ruler(system.length, system.factor(LENGTH) / held_in.factor(LENGTH)) if system else None,
            spec.has_one_section,
        )
        if spec.balance and not rewrite:
            with located("balance"):
                beam = balanced(beam, spec.balance)
        if ordering is None:
            symbols = (spec.names - given.keys()) | symbols_in(*(m.value for m in given.values())) | set(more_symbols)
            if not symbols and not spec.order:
                return beam
            order = [reader.value("order", text, LENGTH) for text in spec.order]
            asked = (place for place in asked_places if place.names() <= symbols | names.keys())
            distances = _distances(beam, [reader.scope.evaluate(place).value for place in asked])
            ordering = Ordering.of(symbols, order, [*distances, *positive])
            ordering = ordering.assuming_positive(_stiffnesses(beam))
        return beam._replace(ordering=ordering)


def _distances(beam: Beam, asked: Sequence[Scalar]) -> list[Scalar]:
    """Those that are positive on any beam: from each end to each position, and along each load and section."""
    places = [*beam.positions(), *(at for _, at in beam.points), *asked]
    extents = [section.end - section.start for section in beam.sections]
    extents += [load.end - load.start for load in beam.loads if isinstance(load, DistributedLoad)]
    return [*places, *(beam.length - place for place in places), *extents]


def _stiffnesses(beam: Beam) -> list[Scalar]:
    """Such as that of a tube, E*pi*(D^4 - d^4)/64, which is positive only because the tube exists."""
    rigidities = (beam.EI, *(section.EI for section in beam.sections))
    springs = (k for support in beam.supports for k in (support.k, support.k_rot) if k)
    return [*(EI[0] for EI in rigidities if EI and not EI.degree), *springs]


def beam_as_data(layout: Layout) -> dict[str, Any]:
    """The beam as a `[beam]` table of plain exact numbers."""
    beam = layout.beam

    def table(**values: Scalar | str | None) -> dict[str, str]:
        return {
            key.rstrip("_"): value if isinstance(value, str) else exact_text(value)
            for key, value in values.items()
            if value is not None
        }

    def load_table(load: Load) -> dict[str, str]:
        if not isinstance(load, DistributedLoad):
            return table(type="couple" if isinstance(load, Couple) else "point", at=load.at, value=load.value)
        q = load.intensity
        ends = (q(load.start), q(load.end)) if q.degree == 1 else (q.expression, None)
        return table(type="distributed", from_=load.start, to=load.end, value=ends[0], end_value=ends[1])

    data: dict[str, Any] = table(length=beam.length, EI=beam.EI.expression if beam.EI else None)
    data["supports"] = [
        table(name=s.name, type=s.kind, at=s.at, k=s.k, k_rot=s.k_rot, settlement=s.settlement or None)
        for s in beam.supports
    ]
    if beam.hinges:
        data["hinges"] = [exact_text(at) for at in beam.hinges]
    if beam.sections:
        data["sections"] = [table(from_=s.start, to=s.end, EI=s.EI.expression) for s in beam.sections]
    data["loads"] = [load_table(load) for load in beam.loads]
    return data
