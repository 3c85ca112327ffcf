"""How often a random wrong answer gets credit or a named mistake: python -m benchmarks.false_credit

A guess is the key times a factor drawn log-uniformly between 1/10 and 10, with the wrong sign one time in four,
to three figures. Guesses that the tolerance accepts are not wrong, and are not counted. The other parts are right to
three figures.
"""

import random
from collections import Counter

from benchmarks.catalogue import judges
from hwgen.grading.judge import Typed
from hwgen.problems.catalogue import list_templates

STUDENTS, STUDENTS_WITH_SECTIONS, SHEETS_EACH = 40, 10, 5


def guess(part, generator):
    return f"{part['value'] * 10 ** generator.uniform(-1, 1) * generator.choice([1, 1, 1, -1]):.3g}"


def right(part):
    return part.get("formula") or (part["exact"] if part["value"] is None else f"{part['value']:.3g}")


def tally(all_judges, chance_of_guessing, generator):
    counts = Counter()
    for judge in all_judges:
        parts = judge.issued["parts"]
        for _ in range(SHEETS_EACH):
            guessed = [
                bool(part["value"]) and part["find"] != "governing" and generator.random() < chance_of_guessing
                for part in parts
            ]
            typed = [guess(part, generator) if own else right(part) for part, own in zip(parts, guessed, strict=True)]
            for mark, own in zip(judge.marks([Typed(text) for text in typed]), guessed, strict=True):
                if own and mark.verdict != "correct":
                    counts.update(all=1, full=mark.score == mark.points, some=mark.score > 0, named=bool(mark.mistake))
    return counts


def report(kind, dealt):
    for name, chance in ("30% of them", 0.3), ("All", 1):
        counts = tally(dealt, chance, random.Random(0))
        shares = " | ".join(f"{counts[key] / counts['all']:.2%}" for key in ("full", "some", "named"))
        print(f"| {kind} | {name} | {counts['all']:,} | {shares} |", flush=True)


if __name__ == "__main__":
    print("| Templates | Parts guessed | Wrong answers | Full credit | Any credit | A named mistake |")
    print("|---|---|---|---|---|---|")
    report("Beams", judges(STUDENTS))
    report("Sections", judges(STUDENTS_WITH_SECTIONS, [each["id"] for each in list_templates(["cross-section"])]))
