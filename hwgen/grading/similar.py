"""Answers that miss a student's own key and match a classmate's, beyond what chance explains.

Parts of one problem move together, and a slip such as a doubled load can land on a real variant. So the chance of
a match is measured for each set of parts, as the share of pairs of variants that agree on all of them. Only
different problems, which are drawn independently, are multiplied.

A copy carries the mistakes of its original, so answers that repeat the classmate's own wrong ones add to the
evidence. Some must still fit the key, since that is what tells who copied from whom.
"""

import math
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import islice
from typing import NamedTuple

from hwgen.course.record import Record, parts_of
from hwgen.exact.numeric import approximate
from hwgen.grading.marks import Graded
from hwgen.problems.draw import Space, accepted_among

MATCH = 0.01
FALSE_LEADS_PER_CLASS = 0.002
_FEWEST_PARTS, _SAFETY = 3, 2
_SMALLEST_REFERENCE, _LARGEST_REFERENCE = 150, 1000


class Lead(NamedTuple):
    student: str
    matches: str
    labels: list[str]
    """The parts that fit the classmate's key."""
    repeated: list[str]
    """The parts that repeat the classmate's wrong answer."""
    expected_by_chance: float
    """How many such pairs an honest class of this size would show."""


class _Index:
    """The values of one part, each with its owner, sorted."""

    def __init__(self, entries: Iterable[tuple[int, float]]) -> None:
        ordered = sorted(entries, key=lambda entry: entry[1])
        self.owners, self.keys = [owner for owner, _ in ordered], [value for _, value in ordered]

    def near(self, value: float) -> list[int]:
        reach = abs(value) * MATCH
        return self.owners[bisect_left(self.keys, value - reach) : bisect_right(self.keys, value + reach)]


def _is_near(value: float, key: float) -> bool:
    return abs(value - key) <= abs(value) * MATCH


class _Search:
    def __init__(self, record: Record, results: Sequence[Graded]) -> None:
        self.record, self.places = (record, {student["id"]: index for index, student in enumerate(record.students)})
        self.keys = [[part["value"] or 0.0 for part in parts_of(student)] for student in record.students]
        usable = [n for n, slot in enumerate(record.slots) if slot.part.is_number and not slot.part.is_exact]
        self.missed = {self.places[graded.student]: self._missed(graded, usable) for graded in results}
        self.indexes = {
            n: _Index(
                [
                    *enumerate(keys[n] for keys in self.keys),
                    *((own, wrong[n]) for own, wrong in self.missed.items() if n in wrong),
                ]
            )
            for n in usable
        }
        self.collision_rate = cache(self._collision_rate)
        self._reference = cache(self._reference_keys)

    def _reference_keys(self, problem: int) -> list[list[float]]:
        """Keys by position in the problem: the class's own, or fresh draws if the class is small."""
        if len(self.keys) >= _SMALLEST_REFERENCE:
            own = [n for n, slot in enumerate(self.record.slots) if slot.problem == problem]
            return [keys[own[0] : own[-1] + 1] for keys in self.keys[:_LARGEST_REFERENCE]]
        space, parts = Space(self.record.problems[problem]), self.record.problems[problem].template.parts
        drawn = accepted_among((space.random("reference", n) for n in range(20 * _SMALLEST_REFERENCE)), space.screen)
        return [
            [float(approximate(key.value)) if part.is_number else 0.0 for part, key in zip(parts, keys, strict=True)]
            for _, keys in islice(drawn, _SMALLEST_REFERENCE)
        ]

    def _collision_rate(self, problem: int, positions: tuple[int, ...]) -> float:
        reference = self._reference(problem)
        index = _Index(enumerate(keys[positions[0]] for keys in reference))
        agreeing = sum(
            all(_is_near(keys[n], reference[other][n]) for n in positions[1:])
            for own, keys in enumerate(reference)
            for other in index.near(keys[positions[0]])
            if other != own
        )
        # A class is dealt without repeats, so it cannot show two students drawing the same variant.
        return (agreeing + 2) / max(2, len(reference) * (len(reference) - 1)) + 1 / self.record.problems[
            problem
        ].template.size

    def _missed(self, graded: Graded, usable: list[int]) -> dict[int, float]:
        numbers = ((n, graded.marks[n].number) for n in usable if graded.marks[n].verdict != "correct")
        return {n: abs(number) if self.record.slots[n].part.magnitude else number for n, number in numbers if number}

    def leads(self, own: int) -> Iterator[Lead]:
        slots, students, missed = self.record.slots, self.record.students, self.missed[own]
        if len(missed) < _FEWEST_PARTS:
            return
        near = {n: set(self.indexes[n].near(value)) - {own} for n, value in missed.items()}
        counts: Counter[int] = Counter()
        for owners in near.values():
            counts.update(owners)
        for other in sorted(other for other, count in counts.items() if count >= _FEWEST_PARTS):
            matched = [n for n in missed if other in near[n]]
            on_key = [n for n in matched if _is_near(missed[n], self.keys[other][n])]
            if len(on_key) < _FEWEST_PARTS:
                continue
            # Whoever's own key explains more of the shared answers is the original.
            converse = sum(_is_near(value, self.keys[own][n]) for n, value in self.missed.get(other, {}).items())
            if converse > len(on_key):
                continue
            expected = self._chance(matched, near) * len(students) * (len(students) - 1)
            if expected < FALSE_LEADS_PER_CLASS:
                labels = [[slots[n].label for n in matched if (n in on_key) == fits] for fits in (True, False)]
                yield Lead(students[own]["id"], students[other]["id"], labels[0], labels[1], expected)

    def _chance(self, matched: list[int], near: dict[int, set[int]]) -> float:
        slots = self.record.slots
        by_problem: dict[int, list[int]] = defaultdict(list)
        for n in matched:
            by_problem[slots[n].problem].append(n)
        chance = float(math.comb(len({slots[n].problem for n in near}), len(by_problem)))
        # Others who copied the same sheet are no sign that its answers are common.
        ring = len(set.intersection(*(near[n] for n in matched))) if len(by_problem) > 1 else 1
        for problem, own in by_problem.items():
            others_too = (len(set.intersection(*(near[n] for n in own))) - ring) / len(self.keys)
            rate = max(_SAFETY * self.collision_rate(problem, tuple(slots[n].position for n in own)), others_too)
            chance *= min(1, rate * math.comb(sum(slots[n].problem == problem for n in near), len(own)))
        return chance


def find_similar(record: Record, results: Sequence[Graded]) -> list[Lead]:
    search = _Search(record, results)
    return [lead for own in search.missed for lead in search.leads(own)]
