"""The key of a part: its exact value, and whatever else is as right."""

from collections.abc import Callable
from dataclasses import dataclass

from flint import fmpq

from hwgen.beam.quantities import OF_A_PLACE, Finder, Request
from hwgen.beam.response import CurveKind, Response
from hwgen.errors import InputError, suggestion
from hwgen.exact.formula import ZERO, Formula, Scalar, symbols_in
from hwgen.exact.linear import vanishes
from hwgen.notation.evaluate import Measure
from hwgen.notation.units import LENGTH, NO_UNIT, PURE, Unit
from hwgen.problems.diagram_table import DiagramKey, diagram_key
from hwgen.problems.posed import Posed
from hwgen.problems.section_quantities import marked_name
from hwgen.problems.section_values import equally_right
from hwgen.problems.template import Part
from hwgen.problems.variant import Variant


@dataclass(frozen=True)
class Key:
    value: Scalar
    """In `unit`. The numbers in a formula are in the units of the sheet."""
    unit: Unit
    ties: tuple[tuple[Scalar, Scalar], ...] = ()
    """Other right answers where a maximum is reached more than once, each a range."""
    scale: fmpq | None = None
    """For a key of zero: how large such a quantity is on this beam."""
    choices: tuple[str, ...] = ()
    """For a steel shape: the names in the table. The value is then the number of a row."""
    x_unit: Unit = NO_UNIT
    """For an equation or a diagram, whose value is a formula in x."""
    diagram: DiagramKey | None = None


def posed_for(variant: Variant, part: Part) -> Posed:
    if part.is_formula:
        return variant.symbolic
    return variant.as_shown if part.is_number else variant.in_sheet_units


def keys_of(variant: Variant) -> list[Key]:
    return [key_of(variant, part) for part in variant.template.parts]


def key_of(variant: Variant, part: Part) -> Key:
    posed = posed_for(variant, part)
    try:
        return _curve_key(part, posed) if part.is_equation or part.is_diagram else _key(part, posed, posed.finder())
    except InputError as error:
        raise InputError(f"part ({part.letter}), find `{part.spec.find}`: {error}") from None


def _curve_key(part: Part, posed: Posed) -> Key:
    """`posed` is in the units of the sheet."""
    solution, quantity = posed.solution, part.quantities[0]
    if part.is_diagram and posed.is_estimate:
        raise InputError(f"a diagram is built by statics, and not estimated by {posed.method}; choose another method")
    in_statics = symbols_in(*solution.layout.nodes, *(each.expression for each in solution.moments)) - {"x"}
    for name in sorted(in_statics):
        remedy = 'ask for a `_curve` with form = "formula"'
        raise InputError(f"the answer depends on `{name}`, which has no value; add it to [parameters], or {remedy}")
    value = posed.finder().find(part.find).value
    if isinstance(value, Formula) and any(atom.function == "Integral" and atom.symbols for atom in value.atoms):
        raise InputError("the answer has no closed form; ask for a number")
    system, others = posed.system, sorted(symbols_in(value) - {"x"})
    if others and posed.design:
        raise InputError(f'the answer depends on the unknown `{others[0]}`; set form = "formula"')
    if system is None:
        unit = x_unit = NO_UNIT
    else:
        # V and M are in the units of the figure, so that the student need convert nothing to match x.
        unit = system.unit(quantity.dimension) if others else system.usual(quantity.dimension, small=True)
        x_unit = system.unit(LENGTH)
        if part.unit and others and part.unit.factor != unit.factor:
            raise InputError(f"the answer holds `{others[0]}`, which cannot be converted; remove `unit`")
        if part.unit and not part.unit.dimension.matches(quantity.dimension):
            raise InputError(
                f"dimensions clash: the answer is {quantity.dimension.describe()}, so it cannot be in"
                f' {part.unit.name}; use a unit such as "{unit.name}"'
            )
        unit = part.unit or unit
    diagram = diagram_key(posed, quantity.kind, unit) if part.is_diagram else None
    return Key(posed.as_asked(value, unit, False), unit, x_unit=x_unit, diagram=diagram)


def _key(part: Part, posed: Posed, finder: Finder) -> Key:
    result = finder.find(part.find)
    unit = NO_UNIT if part.is_formula else _unit(part, posed, result)
    if (
        part.is_formula
        and isinstance(result.value, Formula)
        and any(a.function == "Integral" and a.symbols for a in result.value.atoms)
    ):
        raise InputError("the answer has no closed form; ask for a number")

    def supposing(answer: Callable[[Request], Scalar | None]) -> Scalar:
        return posed.as_asked(finder.answering(answer).find(part.find).value, unit, part.magnitude)

    value = ZERO if vanishes(result.value) else posed.as_asked(result.value, unit, part.magnitude)
    if part.is_choice:
        others = [fmpq(number) for number in equally_right(posed, part.find)[1:]]
        names = posed.shape_names if marked_name(part.find) == "lightest" else ()
        return Key(value, unit, tuple((other, other) for other in others), None, names)
    ties = _ties(part, finder, supposing, value) + _with_tied_shapes(part, posed, unit, value)
    if part.find.value == "zero_shear" and part.find.kind == "call":
        ties += tuple(
            (value, posed.as_asked(x, unit, False)) for x in _end_of_zero_shear(finder.response, result.value)
        )
    if value or part.is_formula or part.is_count:
        return Key(value, unit, ties)
    return Key(value, unit, ties, _scale(part, finder, supposing))


def _unit(part: Part, posed: Posed, result: Measure) -> Unit:
    for name in sorted(symbols_in(result.value)):
        if posed.design and posed.design.unknown and name == posed.design.unknown.name:
            raise InputError(
                f'the answer depends on the unknown `{name}`; set form = "formula", or ask for something else'
            )
        remedy = suggestion(name, posed.names) if len(name) > 1 else "add it to [parameters]"
        raise InputError(f'the answer depends on `{name}`, which has no value; {remedy} (or set form = "formula")')
    if part.unit is None:
        if posed.system and result.dimension is None:
            raise InputError("symbols hide the dimension of the answer; give the part a `unit`")
        return posed.usual_unit(part.find, result)
    if result.dimension is not None and not result.dimension.matches(part.unit.dimension):
        usual = posed.usual_unit(part.find, result).name
        raise InputError(
            f"dimensions clash: the answer is {result.dimension.describe()}, so it cannot be in {part.unit.name}; "
            + (f'use a unit such as "{usual}"' if result.dimension != PURE else "remove `unit`")
        )
    return part.unit


def _with_tied_shapes(part: Part, posed: Posed, unit: Unit, key: Scalar) -> tuple[tuple[Scalar, Scalar], ...]:
    """What the part comes to with each other shape that is as light as the chosen one."""
    if not posed.design or not posed.design.shapes:
        return ()
    finders = (posed.with_section(posed.design.shapes[row]).finder() for row in posed.choice.lightest[1:])
    values = (posed.as_asked(finder.find(part.find).value, unit, part.magnitude) for finder in finders)
    return tuple((value, value) for value in values if value != key)


_Supposing = Callable[[Callable[[Request], Scalar | None]], Scalar]


def _ties(part: Part, finder: Finder, supposing: _Supposing, key: Scalar) -> tuple[tuple[Scalar, Scalar], ...]:
    found: list[tuple[Scalar, Scalar]] = []
    for kind in sorted({quantity.kind for quantity in part.quantities if quantity.form in ("max", "max_at")}):
        extreme = finder.response.extreme(kind)
        for index, peak in enumerate(extreme.peaks):
            if not index and peak.start == peak.end:
                continue
            try:
                tied = extreme.tie(index)
                ends = [
                    tied.station.x,
                    tied.station.x if peak.start == peak.end else extreme.layout.nodes[peak.segment + 1],
                ]
                first, last = (supposing(_at_peak(kind, x, tied.value * finder.sign(kind))) for x in ends)
            except InputError:
                continue
            whole_stretch = part.find.kind == "name" and not part.is_formula
            for pair in [(first, last)] if whole_stretch else [(first, first), (last, last)]:
                if pair not in found and not (pair[0] == pair[1] and vanishes(pair[0] - key)):
                    found.append(pair)
    return tuple(found)


def _end_of_zero_shear(response: Response, start: Scalar) -> list[Scalar]:
    """Where the shear stays at zero along a stretch, any place in that is right."""
    end = start
    for segment, curve in zip(response.layout.segments, response.curves("shear"), strict=True):
        if segment.start == end and not curve:
            end = segment.end
    return [] if end == start else [end]


def _at_peak(kind: CurveKind, x: Scalar, value: Scalar) -> Callable[[Request], Scalar | None]:
    return lambda request: {f"max_{kind}": value, f"max_{kind}_at": x}.get(request.name)


def _scale(part: Part, finder: Finder, supposing: _Supposing) -> fmpq:
    """How far the answer moves if one of its quantities is off by that quantity's own size on the beam."""
    asked: list[Request] = []
    supposing(lambda request: asked.append(request))
    sizes = [ZERO]
    for shifted in asked:
        value = finder.answer(shifted) + size_on_beam(finder.response, shifted)
        try:
            moved = supposing({shifted: value}.get)
        except InputError:
            continue
        sizes.append(abs(finder.response.layout.beam.ordering.typical(moved)))
    return max(sizes)


def size_on_beam(response: Response, request: Request) -> fmpq:
    form, _, _, kind = request.quantity
    length = response.layout.beam.ordering.typical(response.layout.beam.length)
    if form in OF_A_PLACE:
        return length
    size = abs(response.extreme(kind).peaks[0].value)
    if form == "balancing":
        return size / length
    # In pure bending there is no shear to measure a force against.
    return size or (abs(response.extreme("moment").peaks[0].value) / length if kind == "shear" else ZERO)
