"""The values that known mistakes with a cross-section or a design lead to."""

from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq

from hwgen.errors import InputError
from hwgen.exact.formula import Scalar
from hwgen.exact.lazy import lazy
from hwgen.grading.section_mistakes import section_mistakes
from hwgen.notation.syntax import Node
from hwgen.problems.posed import Posed
from hwgen.problems.section_quantities import BOUNDS, ROUNDINGS, marked, marked_name

SECTION_LESSONS = {
    "sides-swapped": (
        "This is the result with a width and a depth swapped. In bh³/12, the side that is cubed is the one at right"
        " angles to the neutral axis."
    ),
    "parallel-axis": (
        "This is the result without the parallel-axis terms. Each part also adds its area times the square of its"
        " distance from the neutral axis."
    ),
    "about-the-base": "This is the result with I taken about the base. It must be about the axis through the centroid.",
    "mid-height": (
        "This is the result with the centroid at mid-height. That holds only for a section that is the same above and"
        " below it."
    ),
    "wrong-fibre": (
        "This is the result with the distance of another fibre. Measure from the neutral axis to the fibre that is"
        " asked about."
    ),
    "radius-for-diameter": "This is the result with a radius and a diameter confused. I is πd⁴/64, which is πr⁴/4.",
    "average-shear": (
        "This is the result with the average shear stress V/A. The stress varies over the depth, as VQ/It."
    ),
    "wrong-width": (
        "This is the result with another width in VQ/It. There t is all the material that the cut passes through, on"
        " the narrow side of a step."
    ),
    "only-at-the-axis": (
        "This is the result for the neutral axis. The shear stress goes with Q/t, and is larger where this section is"
        " narrower."
    ),
    "hole-ignored": "This is the result for a solid section. Subtract what the hole takes from each property.",
    "not-transformed": (
        "This is the result without the ratio of the moduli. The other material's width is multiplied by it, and so is"
        " its stress."
    ),
    "wrong-limit": "This meets one limit but breaks another. Work each limit, and take the result that meets them all.",
    "rounded-wrong-way": (
        "This is rounded to the side that breaks the limit. Round to the safe side, even if it is further."
    ),
    "not-rounded": "This is the value before it is rounded. Give the size that is asked for.",
    "not-the-lightest": "This shape meets the limits, but so does a lighter one. Go through the table by weight.",
}
OF_THE_WHOLE_SECTION = frozenset(
    [
        "sides-swapped",
        "parallel-axis",
        "about-the-base",
        "mid-height",
        "radius-for-diameter",
        "hole-ignored",
        "not-transformed",
    ]
)
"""Mistakes that are made once, and then show in every property and stress."""
_Route = tuple[str, int]


class SectionDiagnosis:
    """Works one problem in each mistaken way, once, however many parts ask."""

    def __init__(self, posed: Posed) -> None:
        self.posed = posed

    @lazy
    def _mistaken(self) -> list[tuple[_Route, Posed]]:
        found = []
        for number, (name, reckoning) in enumerate(section_mistakes(self.posed.section) if self.posed.section else ()):
            with suppress(InputError, ZeroDivisionError):
                found.append(((name, number), self.posed.reckoned(reckoning)))
        return found

    def values(self, find: Node) -> Iterator[tuple[_Route, Scalar]]:
        if marked_name(find) == "governing":
            return
        if marked_name(find) == "lightest":
            yield from self._other_shapes()
            return
        true = self.posed.finder().find(find).value
        for route, posed, asked in (*((route, posed, find) for route, posed in self._mistaken), *self._of_design(find)):
            with suppress(InputError, ZeroDivisionError):
                value = posed.finder().find(asked).value
                # One that only turns the sign is a mistake of sign.
                if value not in (true, -true):
                    yield route, value

    def _of_design(self, find: Node) -> Iterator[tuple[_Route, Posed, Node]]:
        posed, name = self.posed, marked_name(find)
        for limit in range(1, len(posed.design.limits) + 1) if posed.design else ():
            if (under_one := _under_one_limit(find, limit)) != find:
                yield ("wrong-limit", limit), posed, under_one
        if name in ROUNDINGS:
            yield ("not-rounded", 0), posed, find.children[0]
        if name in ("round_up", "round_down"):
            # In brackets it is any value, which may be rounded to where it breaks a limit.
            value, other = Node("group", find.children[:1]), "round_down" if name == "round_up" else "round_up"
            yield ("rounded-wrong-way", 0), posed, marked(other, value, *find.children[1:])
        if name == "next_size":
            sizes = {each: posed.beam.ordering.typical(posed.finder().find(each).value) for each in find.children}
            smaller = [each for each in find.children[1:] if sizes[each] < sizes[find.children[0]]]
            if smaller:
                yield ("rounded-wrong-way", 0), posed, max(smaller, key=sizes.__getitem__)

    def _other_shapes(self) -> Iterator[tuple[_Route, Scalar]]:
        choice = self.posed.choice
        rows = range(len(choice.shapes))
        for limit in choice.limits:
            lightest = choice.lightest_of([row for row in rows if choice.meets(row, limit)])
            yield from ((("wrong-limit", row), fmpq(row + 1)) for row in lightest if max(choice.excesses(row)) > 0)
        heavier = (row for row in rows if row not in choice.lightest and max(choice.excesses(row)) <= 0)
        yield from ((("not-the-lightest", row), fmpq(row + 1)) for row in heavier)


def _under_one_limit(find: Node, limit: int) -> Node:
    if marked_name(find) in BOUNDS and not find.children:
        return find._replace(children=(Node("number", value=fmpq(limit)),))
    return find._replace(children=tuple(_under_one_limit(child, limit) for child in find.children))
