"""How often a random wrong answer gets credit or a named mistake: python -m benchmarks.false_credit

A guess is the key times a factor drawn log-uniformly between 1/10 and 10, with the wrong sign one time in four,
to three figures. Guesses that the tolerance accepts are not wrong, and are not counted. The other parts are right to
three figures.
"""

import random
from collections import Counter

from benchmarks.catalogue import judges
from hwgen.grading.judge import Typed

STUDENTS, SHEETS_EACH = 40, 5


def guess(part, generator):
    return f"{part['value'] * 10 ** generator.uniform(-1, 1) * generator.choice([1, 1, 1, -1]):.3g}"


def tally(all_judges, chance_of_guessing, generator):
    counts = Counter()
    for judge in all_judges:
        parts = judge.issued["parts"]
        for _ in range(SHEETS_EACH):
            guessed = [bool(part["value"]) and generator.random() < chance_of_guessing for part in parts]
            typed = [
                guess(part, generator) if own else part.get("formula") or f"{part['value']:.3g}"
                for part, own in zip(parts, guessed, strict=True)
            ]
            for mark, own in zip(judge.marks([Typed(text) for text in typed]), guessed, strict=True):
                if own and mark.verdict != "correct":
                    counts.update(all=1, full=mark.score == mark.points, some=mark.score > 0, named=bool(mark.mistake))
    return counts


if __name__ == "__main__":
    dealt = judges(STUDENTS)
    print("| Parts guessed | Wrong answers | Full credit | Any credit | A named mistake |\n|---|---|---|---|---|")
    for name, chance in ("30% of them", 0.3), ("All", 1):
        counts = tally(dealt, chance, random.Random(0))
        total = counts["all"]
        print(
            f"| {name} | {total:,} | {' | '.join(f'{counts[key] / total:.2%}' for key in ('full', 'some', 'named'))} |"
        )
