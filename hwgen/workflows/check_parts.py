"""What `hwgen check` says of each part of a template."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from flint import fmpq

from hwgen.answers.typed_text import UnreadableError, normalised
from hwgen.answers.typed_units import typed_unit
from hwgen.errors import counted, listing
from hwgen.exact.formula import symbols_in
from hwgen.exact.numeric import approximate, from_decimal
from hwgen.figures.shapes import Label
from hwgen.grading.rounding import RoundedWorking
from hwgen.notation.numbers import number_plain
from hwgen.notation.prose import plain_prose
from hwgen.notation.units import NO_UNIT, STRESS
from hwgen.problems.screening import Accepted
from hwgen.problems.template import Part
from hwgen.problems.tolerance import DEFAULT_TOLERANCE, parse_tolerance
from hwgen.problems.wording import Wording

_SAME_ANSWER_SHARE, _SAME_CHOICE_SHARE = 0.5, 0.8
_VARIANTS_LOOKED_INTO = 12
_PRINTED_NUMBER = re.compile(r"(?<![\w.])(\d+(?:\.\d+)?)(?: ?([^\s,;()]+?)[.,;]?(?=\s|$))?")


def _name(part: Part) -> str:
    return f"({part.letter}) {part.spec.find}"


def findings(part: Part, index: int, drawn: Sequence[Accepted]) -> Iterator[str]:
    keys = [each.keys[index] for each in drawn]
    if part.is_formula:
        yield f"{_name(part)}: {counted(len({key.value for key in keys}), 'formula')}"
        return
    if diagrams := [key.diagram for key in keys if key.diagram]:
        peaks = sum(any(each.peaks for each in diagram.stretches) for diagram in diagrams) / len(diagrams)
        yield f"{_name(part)}: {len(diagrams[0].values)} boxes, with a peak inside a stretch in {peaks:.0%} of variants"
        return
    if part.is_equation:
        unit = f" in {keys[0].unit.plain}, with x in {keys[0].x_unit.plain}" if keys[0].unit.powers else ""
        yield f"{_name(part)}: {counted(len({key.value for key in keys}), 'equation')}{unit}"
        return
    if part.is_choice:
        counts = Counter(
            key.choices[int(approximate(key.value)) - 1] if key.choices else f"limit {key.value}" for key in keys
        )
        yield f"{_name(part)}: " + listing(f"{name} in {count / len(keys):.0%}" for name, count in counts.most_common())
        return
    values = sorted(approximate(key.value) for key in keys)
    yield f"{_name(part)}: {number_plain(values[0])} to {number_plain(values[-1])} {keys[0].unit.plain}".rstrip()
    if not part.is_exact:
        yield from _rounding(part, index, drawn[:_VARIANTS_LOOKED_INTO])


def _rounding(part: Part, index: int, drawn: Sequence[Accepted]) -> Iterator[str]:
    text = part.spec.tolerance or drawn[0].variant.template.spec.tolerance or DEFAULT_TOLERANCE
    tolerance, upset, worst = parse_tolerance(text, on_part=True), 0, fmpq(0)
    for variant, keys in drawn:
        key, unit = approximate(keys[index].value), keys[index].unit
        if key and tolerance.suits(unit):
            values = (value / approximate(unit.factor) for _, value in RoundedWorking(variant.numeric).values(part, 3))
            miss = max((abs((abs(value) if part.magnitude else value) - key) for value in values), default=fmpq(0))
            upset += miss > tolerance.band(key, unit)
            worst = max(worst, miss / abs(key))
    if upset:
        yield (
            f"  rounding the working to three figures can put it outside {tolerance} in {upset} of"
            f" {counted(len(drawn), 'variant')}, by up to {float(worst):.1%}; such answers are marked `carried`"
        )


def warnings(part: Part, index: int, drawn: Sequence[Accepted]) -> Iterator[str]:
    if not part.is_number:
        if not part.is_formula and len(drawn) > 2 and len({each.keys[index].value for each in drawn}) == 1:
            yield f"part {_name(part)} is the same for every variant"
        return
    values = sorted(approximate(each.keys[index].value) for each in drawn)
    guess = values[len(values) // 2]
    share = sum(abs(value - guess) <= abs(value) / 100 for value in values) / len(values)
    if share > (_SAME_CHOICE_SHARE if part.is_choice else _SAME_ANSWER_SHARE) and len(values) > 2:
        yield f"part {_name(part)} hardly varies: {number_plain(guess)} is within 1% for {share:.0%} of variants"
    if (
        values[0] < 0
        and drawn[0].keys[index].unit.dimension == STRESS
        and not drawn[0].variant.template.spec.cross_section
    ):
        yield f"part {_name(part)} can be negative, and the sheet gives no sign for stress; set magnitude = true"
    looked_into = drawn[:_VARIANTS_LOOKED_INTO]
    printed = [found for each in looked_into if not part.is_exact and (found := _as_printed(each, index))]
    if len(printed) > _SAME_ANSWER_SHARE * len(looked_into):
        yield f"the answer to part {_name(part)} is printed on the sheet, as in `{printed[0]}`"


def _as_printed(drawn: Accepted, index: int) -> str | None:
    """A number on the sheet that is the size of the key, in its unit or another."""
    variant, key, wording = drawn.variant, drawn.keys[index], Wording(drawn.variant)
    size = abs(approximate(key.value))
    if not size or symbols_in(key.value):
        return None
    prose = [wording.statement, *(wording.prompt(part) for part in variant.template.parts)]
    labels = [f"${shape.latex}$" for shape in wording.figure().shapes if isinstance(shape, Label)]
    for number, after in _PRINTED_NUMBER.findall(" ; ".join(map(plain_prose, [*prose, *labels]))):
        try:
            unit = typed_unit(normalised(after)) or NO_UNIT
        except UnreadableError:
            continue
        if unit.dimension == key.unit.dimension:
            value = approximate(from_decimal(number) * unit.factor / key.unit.factor)
            if abs(value - size) <= size / 100:
                return f"{number} {unit.plain}".strip()
    return None
