"""A problem template: one TOML file that describes a beam, and holds no formula for any answer."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property, lru_cache
from pathlib import Path
from string import ascii_lowercase
from typing import Annotated, Literal

from flint import fmpq
from pydantic import Field

from hwgen.beam.quantities import (
    QUANTITIES,
    Quantity,
    check_spelling,
    free_names,
    is_of_bending,
    places_in,
    quantities_in,
    quantity_of,
)
from hwgen.errors import InputError, located, suggestion
from hwgen.exact.numeric import from_decimal
from hwgen.methods.registry import method_named
from hwgen.notation.evaluate import RESERVED, Measure
from hwgen.notation.syntax import Node, parse_authored
from hwgen.notation.units import BASE, Unit, UnitSystem, parse_unit
from hwgen.problems.beam_spec import Name, support_names
from hwgen.problems.catalogue import bundled_paths
from hwgen.problems.documents import Strict, Value, Values, parse_document, read_text, validated
from hwgen.problems.parameters import DESIGNATION, Parameters, ParameterSpec, read_parameters
from hwgen.problems.part_texts import read_reason, read_symbol
from hwgen.problems.posed import parse_find, system_for
from hwgen.problems.problem_tables import ProblemTables
from hwgen.problems.section_quantities import ROUNDINGS, SECTION_QUANTITIES, marked_name, marked_names
from hwgen.problems.statement import Statement, read_statement
from hwgen.problems.tolerance import parse_tolerance

Points = Annotated[Decimal, Field(ge=0, le=10_000, decimal_places=4)]


class PartSpec(Strict):
    find: Value
    prompt: str | None = None
    symbol: str | None = Field(None, max_length=80)
    reason: str | None = None
    unit: str | None = None
    points: Points = Decimal(1)
    tolerance: Value | None = None
    magnitude: bool = False
    form: Literal["number", "formula", "equation"] | None = None


class TemplateSpec(ProblemTables):
    title: str = Field(max_length=300)
    statement: str | None = None
    tags: list[str] = []
    method: str | None = None
    trial: Values = Field(default_factory=list, max_length=12)
    require: Values = Field(default_factory=list, max_length=100)
    deflection_limit: Value | None = None
    tolerance: Value | None = None
    parameters: dict[Name, ParameterSpec] = Field(default_factory=dict, max_length=100)
    parts: list[PartSpec] = Field(min_length=1, max_length=len(ascii_lowercase))

    def parameter_names(self) -> Collection[str]:
        return [*self.parameters, *([DESIGNATION] if self.drawn_shapes else [])]

    @property
    def drawn_shapes(self) -> list[str]:
        section = self.cross_section
        return section.designations if section and section.among and not self.chooses_shape else []


@dataclass(frozen=True, eq=False)
class Part:
    letter: str
    spec: PartSpec
    find: Node
    unit: Unit | None
    prompt: Statement | None
    symbol: str = ""
    """The author's own for the answer, in LaTeX."""
    reason: Statement | None = None

    @cached_property
    def quantities(self) -> list[Quantity]:
        return quantities_in(self.find)

    @cached_property
    def is_formula(self) -> bool:
        """Whether it is answered in the parameters' symbols."""
        is_curve = any(quantity.form == "curve" for quantity in self.quantities)
        return self.spec.form == "formula" or (is_curve and not self.is_equation)

    @cached_property
    def is_equation(self) -> bool:
        """Whether it is answered in x and the student's own numbers."""
        return self.spec.form == "equation"

    @cached_property
    def is_diagram(self) -> bool:
        return any(quantity.form == "diagram" for quantity in self.quantities)

    @cached_property
    def is_number(self) -> bool:
        """Whether it is answered by one number, or by a choice that stands for one."""
        return not (self.is_formula or self.is_equation or self.is_diagram)

    @cached_property
    def is_count(self) -> bool:
        return bool(self.quantities) and all(quantity.form == "count" for quantity in self.quantities)

    @cached_property
    def is_choice(self) -> bool:
        """Whether it is answered by one of a few shapes or limits."""
        return marked_name(self.find) in ("lightest", "governing")

    @cached_property
    def is_exact(self) -> bool:
        """Whether no tolerance applies, as for a count or a stock size."""
        return self.is_count or self.is_choice or marked_name(self.find) in ROUNDINGS

    @cached_property
    def magnitude(self) -> bool:
        """Whether the sign of an answer is ignored."""
        quantity = SECTION_QUANTITIES.get(marked_name(self.find))
        return self.spec.magnitude or bool(quantity and quantity.is_size)

    @cached_property
    def points(self) -> fmpq:
        return from_decimal(self.spec.points)


@dataclass(frozen=True, eq=False)
class Template:
    id: str
    origin: str
    """How messages name it."""
    source: str
    spec: TemplateSpec
    parameters: Parameters
    requirements: dict[str, Node]
    statement: Statement | None
    parts: tuple[Part, ...]
    own_points: Mapping[str, Decimal] = field(default_factory=dict)
    """By letter, those that an assignment has set in place of the source's."""

    def __reduce__(self) -> tuple[object, ...]:
        if self.own_points:
            return Template.with_points, (self.with_points({}), dict(self.own_points))
        return read_template, (self.id, self.source, self.origin)

    def with_points(self, points: Mapping[str, Decimal]) -> "Template":
        if points == self.own_points:
            return self
        plain = read_template(self.id, self.source, self.origin)
        parts = tuple(
            replace(part, spec=part.spec.model_copy(update={"points": points.get(part.letter, part.spec.points)}))
            for part in plain.parts
        )
        return replace(plain, parts=parts, own_points=dict(points)) if points else plain

    @property
    def title(self) -> str:
        return self.spec.title

    @property
    def size(self) -> int:
        """The number of combinations, before requirements."""
        return math.prod(parameter.size for parameter in self.parameters.drawn.values())

    @cached_property
    def symbols(self) -> dict[str, Measure]:
        return self.parameters.symbols(self.system or BASE)

    @cached_property
    def own_symbols(self) -> dict[Node, str]:
        """By the quantity that each names. That of a magnitude does not name the signed quantity."""
        return {part.find: part.symbol for part in self.parts if part.symbol and not part.spec.magnitude}

    @cached_property
    def has_numbers(self) -> bool:
        """Whether its formulas hold numbers that have units, as they do where the length is given as "10 ft"."""
        nodes = [*self.spec.nodes, *(part.find for part in self.parts if part.is_formula)]
        nodes += [side for limit in self.spec.limits for side in limit[1:]]
        nodes += [derived.definition for derived in self.parameters.derived.values()]
        units = [*self.spec.table_units, *(unit for node in nodes for unit in node.units())]
        return any(unit.dimension.force or unit.dimension.length for unit in units)

    @cached_property
    def has_curves_in_numbers(self) -> bool:
        """Equations or diagrams, whose x is in the unit of the figure."""
        return any(part.is_equation or part.is_diagram for part in self.parts)

    @cached_property
    def asked(self) -> list[Node]:
        """All that a student must work out: the parts, and the sides of any limits."""
        return [*(part.find for part in self.parts), *(side for limit in self.spec.limits for side in limit[1:])]

    @property
    def is_statics(self) -> bool:
        """Whether it can be solved without a word about slope or deflection."""
        beam = self.spec.beam
        restraints = sum(2 if each.type == "fixed" or each.k_rot else 1 for each in beam.supports)
        bends = any(is_of_bending(quantity) for find in self.asked for quantity in quantities_in(find))
        return not bends and not self.spec.trial and restraints <= 2 + len(beam.hinges)

    @cached_property
    def free_symbols(self) -> frozenset[str]:
        """Names that are no parameters, and stay symbols for every student."""
        asked = set().union(*(free_names(part.find) for part in self.parts))
        asked -= self.spec.place_names
        return frozenset(name for name in (asked | self.spec.names) - RESERVED if name not in self.parameters)

    @cached_property
    def system(self) -> UnitSystem | None:
        def units(node: Node) -> list[Unit]:
            sources = [s for name in sorted(node.names()) for s in self.parameters.sources(name)]
            in_range = [
                unit
                for end in self.spec.range
                if self.spec.unknown in node.names() - end.names()
                for unit in units(end)
            ]
            return [*node.units(), *(self.parameters.drawn[source].unit for source in sources), *in_range]

        beam = self.spec.beam
        loads = [unit for size in self.spec.load_sizes for unit in units(size)]
        rest = [
            unit
            for node in (*self.spec.nodes, *(d.definition for d in self.parameters.derived.values()))
            for unit in units(node)
        ]
        rest += self.spec.table_units
        return system_for(
            [unit for unit in units(parse_authored(beam.length)) if unit.powers],
            *([unit for unit in each if unit.dimension.force or unit.dimension.length] for each in (loads, rest)),
        )


@lru_cache(maxsize=128)
def read_template(identifier: str, source: str, origin: str) -> Template:
    with located(origin):
        spec = validated(TemplateSpec, parse_document(source))
        spec.check_tables()
        parameters = read_parameters(spec.parameters, spec.drawn_shapes)
        _check_names_in_design(spec)
        if spec.method:
            with located("method"):
                method_named(spec.method)
        if spec.tolerance:
            with located("tolerance"):
                parse_tolerance(spec.tolerance)
        requirements = {}
        for text in spec.require:
            with located(f"require `{text}`"):
                requirements[text], _ = parse_find(text, frozenset(spec.parameters), spec.vocabulary)
                check_spelling(requirements[text], support_names(spec.beam))
                for name in sorted(
                    free_names(requirements[text]) - RESERVED - spec.parameters.keys() - spec.place_names
                ):
                    raise InputError(f"`{name}` is not a parameter; {suggestion(name, spec.parameters)}")
        with located("statement"):
            statement = read_statement(spec.statement, spec.parameter_names()) if spec.statement else None
        parts = tuple(_read_part(letter, part, spec) for letter, part in zip(ascii_lowercase, spec.parts, strict=False))
        template = Template(identifier, origin, source, spec, parameters, requirements, statement, parts)
        if template.system is None and (
            part := next((p for p in parts if p.unit and not p.unit.dimension.angle), None)
        ):
            raise InputError(f"part ({part.letter}) has a unit, but the beam has none; give the parameters their units")
        return template


def _check_names_in_design(spec: TemplateSpec) -> None:
    known = {*spec.parameters, *RESERVED, *(name for node in spec.nodes for name in node.names()), spec.unknown}
    for name in sorted(spec.names - known):
        raise InputError(f"design: `{name}` is not a parameter; {suggestion(name, spec.parameters)}")


def _read_part(letter: str, part: PartSpec, spec: TemplateSpec) -> Part:
    known = spec.names | spec.parameters.keys() | spec.place_names
    with located(f"part ({letter})"):
        if part.tolerance:
            parse_tolerance(part.tolerance, on_part=True)
        with located(f"find `{part.find}`"):
            find, names = parse_find(part.find, frozenset(known), spec.vocabulary)
            check_spelling(find, support_names(spec.beam))
            if part.form == "formula" and marked_names(find) & {"lightest", "governing", *ROUNDINGS}:
                raise InputError('a choice or a rounded size has no formula; remove form = "formula"')
            if not quantities_in(find) and not marked_names(find) and (unknown := sorted(names - known)):
                raise InputError(
                    f"`{unknown[0]}` is not a quantity or a parameter;"
                    f" {suggestion(unknown[0], [*QUANTITIES, *spec.vocabulary.names, *spec.parameters])}"
                )
            is_number = part.form != "formula" and all(each.form != "curve" for each in quantities_in(find))
            for place in places_in(find) if is_number else ():
                if place.kind == "name" and place.value not in known | RESERVED:
                    raise InputError(
                        f"`{place.value}` is no support, point or parameter; to name a place, add"
                        f' points = {{ {place.value} = "..." }} to [beam]'
                    )
        with located("prompt"):
            prompt = read_statement(part.prompt, spec.parameter_names()) if part.prompt else None
        with located("reason"):
            reason = read_reason(part.reason, spec.parameters) if part.reason else None
        with located("symbol"):
            symbol = read_symbol(part.symbol or "", spec.parameters)
        read = Part(letter, part, find, parse_unit(part.unit) if part.unit else None, prompt, symbol, reason)
        _check_form(read)
        return read


def _check_form(part: Part) -> None:
    whole = quantity_of(part.find)
    if part.is_diagram and not (whole and whole.form == "diagram"):
        raise InputError('a diagram must stand alone, as in find = "moment_diagram"')
    if part.is_diagram and part.spec.form:
        raise InputError("a diagram is answered as a table of numbers and shapes; remove `form`")
    if part.is_equation and not (whole and whole.form == "curve"):
        raise InputError(
            'form = "equation" is for one curve alone, as in find = "moment_curve(0, a)"; for an expression in the'
            ' parameters, write form = "formula"'
        )
    if part.spec.magnitude and (part.is_diagram or part.is_equation):
        raise InputError(f"{'a diagram' if part.is_diagram else 'an equation'} has signs; remove `magnitude`")


def load_template(reference: str | Path, folder: Path = Path()) -> Template:
    """By a bundled id, or by a path that ends in .toml and is taken from `folder`."""
    if str(reference).lower().endswith(".toml"):
        path = folder / reference
        if not path.exists():
            path = folder / str(reference).replace("\\", "/")
        return read_template(path.stem, read_text(path), str(path))
    bundled = bundled_paths()
    if (name := str(reference)) not in bundled:
        raise InputError(
            f"there is no bundled template `{name}` (`hwgen list` shows them, and a file's name ends in .toml); "
            + suggestion(name, bundled)
        )
    return read_template(name, read_text(bundled[name]), name)
