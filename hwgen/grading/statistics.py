"""What the marks of a class say about each part, and about the fairness of the variants."""

import statistics
from collections import Counter, defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from hwgen.course.record import Record
from hwgen.grading.marks import Graded, Mark

FALSE_NOTICES_PER_CLASS = 0.01
_FEWEST_STUDENTS, _MOST_GROUPS, _FEWEST_EXPECTED = 5, 4, 4


class PartStatistics(NamedTuple):
    label: str
    success: float
    """The share of those who submitted whose answer was correct or carried."""
    discrimination: float | None
    """The correlation of this part's score with the score on the rest."""
    mistakes: list[tuple[str, int]]


class Unfairness(NamedTuple):
    label: str
    parameter: str
    groups: list[tuple[str, int, float]]
    """The parameter's values, how many students drew them, and their success."""


def _succeeded(mark: Mark) -> bool:
    return mark.verdict in ("correct", "carried")


def part_statistics(record: Record, results: Sequence[Graded]) -> list[PartStatistics]:
    totals = [float(graded.score) for graded in results]
    found = []
    for index, label in enumerate(record.labels):
        marks = [graded.marks[index] for graded in results]
        scores = [float(mark.score) for mark in marks]
        rest = [round(total - score, 9) for total, score in zip(totals, scores, strict=True)]
        varies = len(marks) >= _FEWEST_STUDENTS and len(set(scores)) > 1 and len(set(rest)) > 1
        mistakes = Counter(mark.mistake for mark in marks if mark.mistake).most_common(3)
        success = sum(map(_succeeded, marks)) / max(1, len(marks))
        found.append(PartStatistics(label, success, statistics.correlation(scores, rest) if varies else None, mistakes))
    return found


def _in_order(text: str) -> tuple[Fraction, str]:
    """Numbers by their size, and the names of steel shapes by the alphabet."""
    return (Fraction(0), text) if text[:1].isalpha() else (Fraction(text.partition(" ")[0]), "")


def _groups(texts: Sequence[str]) -> list[tuple[str, list[int]]]:
    """Students by the value they drew, with neighbouring values merged into a few groups of like size."""
    by_value = defaultdict(list)
    for student, text in enumerate(texts):
        by_value[text].append(student)
    merged: dict[int, list[str]] = defaultdict(list)
    passed = 0
    for rank, text in enumerate(sorted(by_value, key=_in_order)):
        merged[rank if len(by_value) <= _MOST_GROUPS + 2 else _MOST_GROUPS * passed // len(texts)].append(text)
        passed += len(by_value[text])
    return [
        (
            values[0] if len(values) == 1 else f"{values[0].partition(' ')[0]} to {values[-1]}",
            [s for text in values for s in by_value[text]],
        )
        for values in merged.values()
    ]


def unfair_parts(record: Record, results: Sequence[Graded]) -> list[Unfairness]:
    """A chi-squared test of success against each drawn parameter, corrected for the number of tests."""
    tests = []
    for number, problem in enumerate(record.problems):
        issued = [record.by_id[graded.student]["problems"][number]["parameters"] for graded in results]
        for name in problem.template.parameters.drawn:
            groups = _groups([parameters[name] for parameters in issued])
            for index, slot in enumerate(record.slots):
                if slot.problem == number and len(groups) > 1:
                    rates = [
                        (text, len(own), sum(_succeeded(results[s].marks[index]) for s in own) / len(own))
                        for text, own in groups
                    ]
                    tests.append((_p_value(rates), Unfairness(slot.label, name, rates)))
    return [notice for p, notice in tests if p * len(tests) < FALSE_NOTICES_PER_CLASS]


def _p_value(groups: Sequence[tuple[str, int, float]]) -> float:
    overall = sum(size * rate for _, size, rate in groups) / sum(size for _, size, _ in groups)
    # The test holds only for groups in which several successes and several failures are expected.
    large = [(size, rate) for _, size, rate in groups if size * min(overall, 1 - overall) >= _FEWEST_EXPECTED]
    if len(large) < 2:
        return 1.0
    overall = sum(size * rate for size, rate in large) / sum(size for size, _ in large)
    if not 0 < overall < 1:
        return 1.0
    chi_squared = sum(size * (rate - overall) ** 2 for size, rate in large) / (overall * (1 - overall))
    return float(arb(chi_squared / 2).gamma_upper(arb((len(large) - 1) / 2), regularized=1)) if chi_squared else 1.0
