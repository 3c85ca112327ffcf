"""From a problem's tables and the values of its parameters to a Posed."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from hwgen.beam.diagram import MomentSide
from hwgen.beam.model import Beam, Convention, Support
from hwgen.beam.quantities import places_in
from hwgen.errors import InputError, located
from hwgen.exact.formula import ONE, ZERO, Scalar, symbol, symbols_in
from hwgen.exact.ordering import NUMBERS, Ordering
from hwgen.notation.evaluate import Measure, Scope
from hwgen.notation.syntax import Node
from hwgen.notation.units import FORCE, MOMENT, NO_UNIT, PURE, STRESS, UnitSystem
from hwgen.problems.beam_spec import Reader, read_beam
from hwgen.problems.design import Design, Unknown
from hwgen.problems.posed import Posed
from hwgen.problems.problem_tables import ProblemTables
from hwgen.problems.section_quantities import height_in
from hwgen.problems.section_spec import read_section
from hwgen.section.cross_section import CrossSection
from hwgen.section.geometry import check_geometry

_STUB = Beam(ONE, None, (Support("A", "fixed", ZERO),))
"""Stands in where a problem has no beam. It carries nothing, and is never shown."""


class Givens(NamedTuple):
    """What a problem's tables are read with."""

    names: Mapping[str, Measure]
    system: UnitSystem | None
    held_in: UnitSystem
    ordering: Ordering | None = None
    """Without one, it is derived from the tables."""
    symbols: Collection[str] = ()
    """Any that only the finds hold."""
    finds: Iterable[Node] = ()
    designation: str = ""
    """The steel shape that was drawn from a list."""


class Asking(NamedTuple):
    """How a problem is to be worked and answered. See `Posed`."""

    convention: Convention
    method: str
    trial: Sequence[str]
    answers_follow_loads: bool = True
    moment_side: MomentSide = "compression"


def pose(tables: ProblemTables, givens: Givens, asking: Asking) -> Posed:
    convention, method, trial, answers_follow_loads, moment_side = asking
    plain = partial(
        Posed,
        system=givens.system,
        convention=convention,
        method=method,
        trial=trial,
        held_in=givens.held_in,
        answers_follow_loads=answers_follow_loads,
        moment_side=moment_side,
    )
    if not tables.cross_section and not tables.design:
        return plain(_beam(tables, givens), givens.names)

    names, unknown = dict(givens.names), _unknown(tables, givens)
    if unknown:
        names[unknown.name] = Measure(symbol(unknown.name), unknown.unit.dimension)
    symbols = {*givens.symbols, *(tables.names - names.keys()), *symbols_in(*(each.value for each in names.values()))}
    # Then the search gives the order of things, once it has found the unknown.
    has_only_the_unknown = symbols == {tables.unknown} and not (givens.ordering and givens.ordering.symbols)
    givens = givens._replace(
        names=names,
        symbols=symbols,
        finds=list(givens.finds),
        ordering=NUMBERS if has_only_the_unknown else givens.ordering,
    )

    reader = Reader(Scope(names, givens.ordering or NUMBERS, held_in=givens.held_in), givens.system is not None)
    sections = _sections(tables, reader, givens.designation)
    positive = [*sections[0].clearances, *_depths_below_top(sections[0], givens)] if sections else []
    beam = _beam(tables, givens, positive)._replace(names=tables.names.union(tables.beam.balance))
    design = Design(tables.limits, unknown, sections if tables.chooses_shape else ()) if tables.design else None
    posed = plain(beam, names, has_beam=tables.has_beam, actions=_actions(tables, reader), design=design)
    return _settled(posed.with_section(sections[0]) if sections else posed, has_only_the_unknown)


def _depths_below_top(section: CrossSection, givens: Givens) -> list[Scalar]:
    """Of the heights that finds give as a free symbol, which is taken to lie on the section."""
    heights = (height_in(node) for find in givens.finds for node in find.walk())
    letters = {each.value for each in heights if each and each.kind == "name"} - givens.names.keys()
    return [section.depth - symbol(letter) for letter in sorted(letters - section.symbols)]


def _beam(tables: ProblemTables, givens: Givens, positive: Sequence[Scalar] = ()) -> Beam:
    names, system, held_in, ordering, symbols, finds, _ = givens
    if tables.has_beam:
        places = (place for find in finds for place in places_in(find))
        beam = read_beam(
            tables.beam,
            names,
            system,
            held_in=held_in,
            ordering=ordering,
            more_symbols=symbols,
            asked_places=places,
            positive=positive,
        )
    else:
        beam = _STUB._replace(ordering=ordering or Ordering.of(symbols, (), positive))
    return beam._replace(ordering=beam.ordering.assuming_positive(positive)) if positive and not ordering else beam


def _actions(tables: ProblemTables, reader: Reader) -> dict[str, Scalar]:
    with located("actions"):
        given = tables.actions.given if tables.actions else {}
        return {key: reader.value(key, text, MOMENT if key == "moment" else FORCE) for key, text in given.items()}


def _settled(posed: Posed, has_only_the_unknown: bool) -> Posed:
    """With the shape or the value of the unknown that the design leads to, for which it is then worked and drawn."""
    if posed.design and posed.design.shapes:
        return posed.with_section(posed.design.shapes[posed.choice.lightest[0]])
    if has_only_the_unknown:
        return posed.search.settled()
    if posed.section and not posed.design:
        with located("cross_section"):
            check_geometry(posed.section, posed.beam.ordering.samples[0])
    return posed


def _sections(tables: ProblemTables, reader: Reader, designation: str) -> list[CrossSection]:
    """The one section, or those to choose from."""
    spec = tables.cross_section
    if spec is None:
        return []
    with located("beam"):
        modulus = reader.optional("E", tables.beam.E, STRESS)
        if modulus is not None and reader.scope.ordering.sign(modulus) in (0, -1):
            raise InputError("`E` must be positive")
    if spec.among and not tables.chooses_shape and not designation:
        raise InputError("cross_section: a beam file has one shape, unless it asks for the `lightest`; give its `name`")
    names = spec.designations if tables.chooses_shape else [designation]
    return [read_section(spec, reader, modulus, name) for name in names]


def _unknown(tables: ProblemTables, givens: Givens) -> Unknown | None:
    if not tables.unknown:
        return None
    with located("design, between"):
        low, high = map(Scope(givens.names, held_in=givens.held_in).evaluate, tables.range)
        dimension = high.dimension or PURE
        if low.value and high.value and not dimension.matches(low.dimension or PURE):
            raise InputError("dimensions clash: give both ends in units of one kind")
        if NUMBERS.sign(low.value) == -1 or NUMBERS.sign(high.value - low.value) in (0, -1):
            raise InputError("it must run from a lower value to a higher one, and neither may be negative")
    if givens.system is None:
        return Unknown(tables.unknown, NO_UNIT, low.value, high.value)
    written = next((unit for node in tables.range for unit in node.units() if unit.dimension == dimension), None)
    unit = written or givens.system.for_answers.usual(dimension, small=tables.unknown not in tables.beam.names)
    return Unknown(tables.unknown, unit, low.value, high.value)
