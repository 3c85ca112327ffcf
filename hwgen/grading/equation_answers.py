"""An equation in x and the student's own numbers, set against the curve at places all along its stretch."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise

from flint import fmpq

from hwgen.answers.typed_formula import read_formula
from hwgen.answers.typed_text import DecimalMark, UnreadableError, normalised, with_angle_brackets
from hwgen.answers.typed_units import typed_unit
from hwgen.beam.model import deflection_sign
from hwgen.beam.response import Response
from hwgen.course.record import PartRecord, key_unit, stored_formula
from hwgen.errors import InputError
from hwgen.exact.formula import ONE, ZERO
from hwgen.exact.numeric import approximate
from hwgen.exact.ordering import NUMBERS
from hwgen.exact.polynomial import Polynomial
from hwgen.exact.roots import SAME
from hwgen.grading.formula_answers import value_of
from hwgen.grading.rounded_coefficients import is_only_rounded
from hwgen.methods.rigidity import TIMES_EI
from hwgen.notation.evaluate import Measure
from hwgen.notation.plain import plain_math
from hwgen.notation.syntax import Node
from hwgen.notation.tree_latex import tree_latex
from hwgen.notation.units import BASE, LENGTH, RIGIDITY, Unit
from hwgen.problems.keys import size_on_beam
from hwgen.problems.template import Part
from hwgen.problems.tolerance import Tolerance
from hwgen.problems.variant import Variant

_SHARES = [fmpq(n, 997) for n in (1, 97, 241, 409, 563, 727, 887, 996)]
"""Of each segment: close to both ends, but not on them, where a bracket may jump."""
_THREE_FIGURES = fmpq(1, 200)
_BEFORE_A_UNIT = re.compile(r",? [(\[]?(?:in )?|(?<=[\d)x>])(?=[A-Za-z])")
_REMARK = re.compile(
    r",? ?\(?(?:const(?:ant)?|(?:with )?x in (?:mm|m|ft|in)"
    r"|(?:from|between) [A-Z] (?:to|and) [A-Z]|(?:in|for) [A-Z]{2})\)?$"
)
_NUMBER_TIMES_NAME = re.compile(r"-?[\d.,]+ ?\*? ?(?:[vywδθ]|theta)[^=+-]*=")
_SQUARE_BRACKET = re.compile(r"[\[{]( ?[xX] ?- ?(?:[\d.,]+|[^\W\d]\w*) ?)[\]}]")
_CURVATURE = re.compile(r"(-?) ?E ?\*? ?I ?\*? ?(?:[vyw] ?(?:''|\")(?:\(x\))?|d\^?\(?2.*?) ?=")


class EquationTarget:
    """The curve that a part asks for. x is in the unit of the figure, and values are in the part's unit."""

    def __init__(self, variant: Variant, part: Part, issued: PartRecord, tolerance: Tolerance) -> None:
        self.part, self.tolerance, self.unit = part, tolerance, key_unit(issued)
        self.units, self.shown = variant.template.system or BASE, variant.in_sheet_units
        # A rigidity that is a symbol gets a value that no student would use by chance.
        self.sample = {name: fmpq(1931 + 617 * n, 53) for n, name in enumerate(sorted(variant.template.free_symbols))}
        self.posed = variant.numeric.substituted(self.sample, NUMBERS) if self.sample else variant.numeric
        """In newtons and metres."""
        self.layout, self.metres = self.posed.solution.layout, approximate(self.units.factor(LENGTH))
        self.request = self.posed.finder().request(part.find)
        self.kind, self.sign = self.request.quantity.kind, self.posed.finder().sign(self.request.quantity.kind)
        self.start, self.end = (approximate(x) / self.metres for x in self.request.places)
        self.nodes = [approximate(x) / self.metres for x in self.layout.nodes]
        self.segments = self.layout.segments_between(*self.request.places)
        self.places = [
            (index, left + (right - left) * share)
            for index in self.segments
            for left, right in [(max(self.start, self.nodes[index]), min(self.end, self.nodes[index + 1]))]
            for share in _SHARES
        ]
        self.xs = [x for _, x in self.places]
        formula = stored_formula(issued["formula"])
        self.key = [approximate(formula, {**self.sample, "x": x}) for x in self.xs]

    @cached_property
    def rigidity(self) -> fmpq | None:
        """In the units of the sheet, if it is the same all along the beam."""
        layout = self.shown.solution.layout
        is_known = layout.is_uniform and not layout.lacks_rigidity
        return approximate(layout.segments[0].EI[0], self.sample) if is_known else None

    @cached_property
    def size_of_unit(self) -> fmpq:
        """What a value of 1 is in `posed`."""
        size = approximate(self.unit.factor)
        if self.sample and self.kind in TIMES_EI:  # A symbol has the same value there, though the units differ.
            shown = approximate(self.shown.solution.layout.segments[0].EI(ZERO), self.sample)
            size *= shown * approximate(self.units.factor(RIGIDITY) / self.layout.segments[0].EI(ZERO))
        return size

    def values_of(self, response: Response) -> list[fmpq]:
        """Of another beam, or of this one as a student has worked it."""
        places = (x * self.metres for x in self.xs)
        values = (response.value(self.kind, response.layout.stations(x)[0]) for x in places)
        return [approximate(value) * self.sign / self.size_of_unit for value in values]

    def band(self, wanted: Sequence[fmpq]) -> fmpq:
        """By the curve's own size, so that it is no narrower where the curve crosses zero."""
        size = max(map(abs, wanted)) or size_on_beam(self.posed.response, self.request) / self.size_of_unit
        return self.tolerance.band(size, self.unit) + (size or ONE) * SAME

    @cached_property
    def reach_of_rounding(self) -> fmpq:
        """The most that three figures can do to the key's own terms, multiplied out or in brackets."""
        curves = [self.posed.response.curve(self.kind, index) for index in range(self.segments.stop)]
        if not (polynomials := [each for each in curves if isinstance(each, Polynomial)]) or len(polynomials) < len(
            curves
        ):
            return ZERO
        x = self.end * self.metres
        size = sum((abs(approximate(c)) * x**n for n, c in enumerate(polynomials[-1].coefficients)), ZERO)
        for node, before, after in zip(self.layout.nodes, [Polynomial(), *polynomials], polynomials, strict=False):
            terms = enumerate((after - before).composed(node).coefficients)
            size += sum((abs(approximate(c * (x - node) ** n)) for n, c in terms), ZERO)
        return size * _THREE_FIGURES / self.size_of_unit

    @cached_property
    def names(self) -> dict[str, Measure]:
        """What may be typed beside x: the parameters, any symbols, and EI."""
        values = {name: approximate(each.value, self.sample) for name, each in self.shown.names.items()} | self.sample
        rigidity = {"EI": self.rigidity} if self.rigidity and self.kind in TIMES_EI else {}
        return {name: Measure(value, None) for name, value in (rigidity | values).items()}

    def read(self, typed: str, mark: DecimalMark) -> "EquationAnswer":
        text, given = self._without_unit(self._without_remark(normalised(self._with_macaulay_brackets(typed))))
        sign = 1
        if self.kind == "moment" and (curvature := _CURVATURE.match(text)):
            # EI v'' is the moment, or in the other convention minus the moment.
            text, sign = text[curvature.end() :], deflection_sign(self.posed.convention) * (-1 if curvature[1] else 1)
        tree, direction = read_formula(text, self.names | {"x": Measure(ONE, None)}, None, mark, has_numbers=True)
        if direction:
            raise UnreadableError(f"an equation carries its own sign, and `{direction.word}` leaves that in doubt")
        tree = tree if sign > 0 else Node("neg", (tree,))
        try:
            factors = self._factors(tree, given, has_number_for_rigidity=bool(_NUMBER_TIMES_NAME.match(text)))
            answers = [EquationAnswer(self, tree, factor, given) for factor in factors]
            return next((each for each in answers if each.fits(self.key)), answers[0])
        except (InputError, ZeroDivisionError) as error:
            raise UnreadableError(str(error)) from None

    def _with_macaulay_brackets(self, typed: str) -> str:
        """Many books write them square. In one segment that makes no difference."""
        typed = with_angle_brackets(typed)
        return _SQUARE_BRACKET.sub(r"<\1>", typed.replace("−", "-")) if len(self.segments) > 1 else typed

    def _without_remark(self, text: str) -> str:
        """One that says x is in another unit than the sheet's is left, to be refused."""
        found = _REMARK.search(text)
        is_other_unit = found and "x in" in found[0] and found[0].rstrip(")").split()[-1] != self.units.length
        return text[: found.start()] if found and found.start() and not is_other_unit else text

    def _without_unit(self, text: str) -> tuple[str, Unit | None]:
        """A unit at the end is that of the whole equation."""
        dimensions = [self.unit.dimension, *([TIMES_EI[self.kind]] if self.kind in TIMES_EI else [])]
        for found in _BEFORE_A_UNIT.finditer(text) if self.unit.powers else ():
            before, word = text[: found.start()], text[found.end() :].rstrip(")]. ")
            is_outside = before.count("(") == before.count(")") and before.count("<") == before.count(">")
            with suppress(UnreadableError):
                unit = typed_unit(word) if is_outside and word not in self.names else None
                if unit and unit.dimension in dimensions:
                    return before, unit
        return text, None

    def _factors(self, tree: Node, given: Unit | None, *, has_number_for_rigidity: bool) -> Iterator[fmpq]:
        """From what was typed to the part's unit, the likeliest first."""
        holds_rigidity = bool(tree.names() & {"EI", "E", "I"})
        consistent = approximate(self.units.factor(self.unit.dimension) / self.unit.factor)
        if given and given.dimension == self.unit.dimension:
            yield approximate(given.factor / self.unit.factor)
        elif given:
            times_rigidity = approximate(given.factor / self.units.factor(given.dimension)) * consistent
            yield times_rigidity if holds_rigidity else times_rigidity / (self.rigidity or ONE)
        elif tree.names() - {"x", "pi"} or has_number_for_rigidity:
            # With names in it, it is in the units of their values, unless the student has put in the conversion.
            yield from dict.fromkeys([consistent, ONE])
        else:
            yield ONE


@dataclass(frozen=True)
class EquationAnswer:
    """An equation that could be read."""

    target: EquationTarget
    tree: Node
    factor: fmpq
    """To the part's unit."""
    given_unit: Unit | None = None
    own_x: Callable[[fmpq], fmpq] = lambda x: x
    """For the sheet's x, what the student is taken to have called x."""

    @property
    def echo(self) -> str:
        return f"{plain_math(tree_latex(self.tree))} {self.given_unit.plain if self.given_unit else ''}".strip()

    def at(self, x: fmpq, tree: Node | None = None) -> fmpq:
        return value_of(tree or self.tree, self.target.names, self.target.units, self.own_x(x)) * self.factor

    def _values_of(self, tree: Node) -> list[fmpq]:
        return list(map(partial(self.at, tree=tree), self.target.xs))

    @cached_property
    def values(self) -> list[fmpq]:
        return self._values_of(self.tree)

    def times(self, factor: fmpq) -> "EquationAnswer":
        return replace(self, factor=self.factor * factor)

    def is_near(self, wanted: Sequence[fmpq], widen: int = 1) -> bool:
        band = self.target.band(wanted) * widen
        return all(abs(own - want) <= band for own, want in zip(self.values, wanted, strict=True))

    def fits(self, wanted: Sequence[fmpq]) -> bool:
        """Within the tolerance, or outside it only because its numbers are rounded."""
        if self.is_near(wanted):
            return True
        target, band = self.target, self.target.band(wanted)
        share = min(_THREE_FIGURES, band / (max(map(abs, wanted)) or band))
        return is_only_rounded(self.tree, self._values_of, wanted, band, share, target.reach_of_rounding)

    def in_newtons_and_metres(self, x: fmpq) -> fmpq:
        return self.at(x / self.target.metres) * self.target.size_of_unit

    @property
    def is_too_plain(self) -> bool:
        """Whether it lacks the key's highest power of x, which comes from the load."""
        wanted = _degree(self.target.xs, self.target.key)
        return _degree(self.target.xs, self.values) < (wanted if wanted < len(_SHARES) - 1 else 2)


def _degree(xs: Sequence[fmpq], values: Sequence[fmpq]) -> int:
    """The highest in any segment, by divided differences."""
    degree, count, noise = 0, len(_SHARES), max(map(abs, values)) * SAME
    for start in range(0, len(xs), count):
        places, differences = xs[start : start + count], values[start : start + count]
        for order in range(1, count):
            steps = zip(pairwise(differences), places, places[order:], strict=False)
            differences = [(b - a) * (places[-1] - places[0]) / (right - left) for (a, b), left, right in steps]
            if max(map(abs, differences)) > noise:
                degree = max(degree, order)
    return degree
