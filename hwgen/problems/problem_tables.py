"""The tables that describe a problem, in a beam file or a template: beam, cross-section, actions and design."""

from collections.abc import Collection, Iterator
from functools import cached_property

from pydantic import Field

from hwgen.beam.quantities import check_spelling, free_names
from hwgen.errors import InputError, located, suggestion
from hwgen.notation.evaluate import RESERVED
from hwgen.notation.syntax import Node, parse_authored
from hwgen.notation.units import Unit
from hwgen.problems.beam_spec import BeamSpec, Name, support_names
from hwgen.problems.design import Limit
from hwgen.problems.documents import Strict, Value, Values
from hwgen.problems.parameters import check_parameter_name
from hwgen.problems.posed import parse_find
from hwgen.problems.section_quantities import SECTION_QUANTITIES, Vocabulary
from hwgen.problems.section_spec import CrossSectionSpec
from hwgen.section.steel import steel_shape

_NO_BEAM = BeamSpec(length="0")


class ActionsSpec(Strict):
    """What acts on a section that is given without its beam."""

    moment: Value | None = None
    shear: Value | None = None

    @property
    def given(self) -> dict[str, str]:
        return {key: text for key, text in (("moment", self.moment), ("shear", self.shear)) if text is not None}


class DesignSpec(Strict):
    """The `[design]` table as it was written."""

    unknown: Name | None = None
    between: list[Value] | None = None
    limits: Values = Field(min_length=1, max_length=8)


class ProblemTables(Strict):
    """What beam files and templates have in common."""

    beam: BeamSpec = _NO_BEAM
    cross_section: CrossSectionSpec | None = None
    actions: ActionsSpec | None = None
    design: DesignSpec | None = None

    @property
    def has_beam(self) -> bool:
        return "beam" in self.model_fields_set

    @property
    def unknown(self) -> str | None:
        return self.design.unknown if self.design else None

    @property
    def chooses_shape(self) -> bool:
        """Whether `among` is a table to choose from, and not a list to draw from."""
        return bool(self.design and not self.design.unknown)

    def parameter_names(self) -> Collection[str]:
        raise NotImplementedError

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(
            self.has_beam,
            self.cross_section is not None,
            frozenset(self.actions.given if self.actions else ()),
            len(self.design.limits) if self.design else 0,
            bool(self.unknown),
            frozenset([*self.parameter_names(), *([self.unknown] if self.unknown else [])]),
            frozenset(self.beam.balance),
        )

    def _texts_beside_beam(self) -> Iterator[tuple[str, str, str | None]]:
        yield from (("cross_section", *each) for each in (self.cross_section.texts() if self.cross_section else ()))
        yield from (("actions", *each) for each in (self.actions.given.items() if self.actions else ()))

    @cached_property
    def nodes(self) -> list[Node]:
        """The expressions of the beam, the section and its actions."""
        nodes = list(self.beam.nodes)
        for table, key, text in self._texts_beside_beam():
            with located(f"{table}, `{key}`"):
                nodes += [parse_authored(text)] if text is not None else []
        return nodes

    @cached_property
    def names(self) -> frozenset[str]:
        """All that stand for values, in any of the tables."""
        if not self.cross_section and not self.design:
            return self.beam.names
        names = {name for node in self.nodes for name in node.names()}
        in_limits = {name for limit in self.limits for side in limit[1:] for name in free_names(side)}
        names = names.union(in_limits - self.place_names, *(node.names() for node in self.range))
        return frozenset(names).difference(RESERVED, self.beam.balance)

    @cached_property
    def place_names(self) -> set[str]:
        return {*support_names(self.beam), *self.beam.points}

    @cached_property
    def range(self) -> list[Node]:
        """The two ends of `between`."""
        with located("design, between"):
            return [parse_authored(text) for text in (self.design and self.design.between) or ()]

    @property
    def load_sizes(self) -> list[Node]:
        given = self.actions.given.values() if self.actions else ()
        return [*self.beam.load_sizes, *map(parse_authored, given)]

    @property
    def table_units(self) -> list[Unit]:
        """That of a steel shape's table, which makes a problem one with units."""
        names = self.cross_section.designations[:1] if self.cross_section else ()
        return [Unit.of((steel_shape(name).unit, 1)) for name in names]

    @cached_property
    def limits(self) -> list[Limit]:
        known = frozenset([*self.parameter_names(), *(name for node in self.nodes for name in node.names())])
        limits = []
        for number, text in enumerate(self.design.limits if self.design else (), 1):
            with located(f"design, limit {number} `{text}`"):
                node, _ = parse_find(text, known, self.vocabulary._replace(limits=0))
                check_spelling(node, support_names(self.beam))
                if node.kind not in ("<", "<=", ">", ">="):
                    raise InputError('it must be one comparison, such as "max_bending_stress <= 150 MPa"')
                limits.append(Limit(text, *(node.children if "<" in node.kind else reversed(node.children))))
        return limits

    def check_tables(self) -> None:
        """Refuses tables that do not go together."""
        beam, section = self.beam, self.cross_section
        if not self.has_beam and not section:
            raise InputError("the key `beam` is missing; add it, or a [cross_section] alone")
        if self.actions and self.has_beam:
            raise InputError("[actions] stands in place of [beam]; remove one of the two")
        if beam.balance:
            with located("beam, balance"):
                self._check_balance()
        if beam.E and not section:
            raise InputError('beam: `E` goes with a [cross_section]; add one, or write EI = "E*I"')
        if section:
            if beam.EI or beam.sections:
                raise InputError(
                    f"beam: the [cross_section] gives I, so remove `{'EI' if beam.EI else 'sections'}` and give `E`"
                )
            with located("cross_section"):
                section.check_keys()
            self._check_no_quantity_is_given()
        if self.design:
            with located("design"):
                self._check_design(self.design)

    def _check_balance(self) -> None:
        if self.beam.supports:
            raise InputError("it is for a beam without supports; remove one of the two")
        for name in self.beam.balance:
            if check_parameter_name(name) in self.parameter_names() or name == self.unknown:
                raise InputError(f"`{name}` follows from equilibrium, so give it no value; remove it from [parameters]")

    def _check_no_quantity_is_given(self) -> None:
        """It would pass for a symbol."""
        texts = [*(("beam", *each) for each in self.beam.texts()), *self._texts_beside_beam()]
        quantities = SECTION_QUANTITIES.keys() - self.vocabulary.parameters
        for table, key, text in texts:
            with located(f"{table}, `{key}`"):
                if found := sorted(quantities & parse_authored(text).names()) if text else []:
                    raise InputError(
                        f"`{found[0]}` is a quantity to find, and cannot stand among the data; write it out from the"
                        " section's sizes, as in b*h"
                    )

    def _check_design(self, design: DesignSpec) -> None:
        if not design.unknown:
            if design.between or not (self.cross_section and self.cross_section.among):
                raise InputError("name the `unknown`; or, to choose a steel shape, give `among` and no `between`")
            return
        if check_parameter_name(design.unknown) in self.parameter_names():
            raise InputError(f"the unknown `{design.unknown}` is what students find, so remove it from [parameters]")
        if len(design.between or ()) != 2:
            raise InputError('give the range to search, from low to high, as in between = ["1 kN/m", "500 kN/m"]')
        used = {name for node in (*self.nodes, *self.parameter_nodes()) for name in node.names()}
        used |= {name for text in design.limits for name in parse_authored(text).names()}
        if design.unknown not in used:
            others = sorted(
                {name for node in self.nodes for name in node.names()} - {*self.parameter_names(), *RESERVED}
            )
            remedy = suggestion(design.unknown, others) if others else "write it as a load or a size"
            raise InputError(f"the unknown `{design.unknown}` stands nowhere in the problem; {remedy}")

    def parameter_nodes(self) -> list[Node]:
        """The formulas of parameters that may hold symbols."""
        return []
