"""How often a random wrong answer gets credit or a named mistake: python -m benchmarks.false_credit

A guess is the key times a factor drawn log-uniformly between 1/10 and 10, with the wrong sign one time in four,
to three figures. Guesses that the tolerance accepts are not wrong, and are not counted.
"""

import random
import tempfile
from collections import Counter
from pathlib import Path

import hwgen
from hwgen.course.record import read_record
from hwgen.grading.judge import Judge, Typed
from hwgen.problems.catalogue import bundled_paths

STUDENTS, SHEETS_EACH = 40, 5


def guess(part, generator):
    return f"{part['value'] * 10 ** generator.uniform(-1, 1) * generator.choice([1, 1, 1, -1]):.3g}"


def tally(record, chance_of_guessing, generator):
    counts = Counter()
    for student in record.students:
        for problem, issued in zip(record.problems, student["problems"], strict=True):
            judge = Judge(problem, issued, record.heading.marking)
            for _ in range(SHEETS_EACH):
                guessed = [bool(part["value"]) and generator.random() < chance_of_guessing for part in issued["parts"]]
                typed = [
                    guess(part, generator) if own else part.get("formula", str(part["value"]))
                    for part, own in zip(issued["parts"], guessed, strict=True)
                ]
                for mark, own in zip(judge.marks([Typed(text) for text in typed]), guessed, strict=True):
                    if own and mark.verdict != "correct":
                        counts.update(
                            all=1, full=mark.score == mark.points, some=mark.score > 0, named=bool(mark.mistake)
                        )
    return counts


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        plan = Path(temporary) / "assignment.toml"
        plan.write_text(
            'seed = "benchmark"\n' + "".join(f'[[problems]]\ntemplate = "{name}"\n' for name in bundled_paths())
        )
        record = read_record(hwgen.build(plan, Path(temporary) / "build", copies=STUDENTS, pdf=False).folder)
    print("| Parts guessed | Wrong answers | Full credit | Any credit | A named mistake |\n|---|---|---|---|---|")
    for name, chance in ("30% of them", 0.3), ("All", 1):
        counts = tally(record, chance, random.Random(0))
        total = counts["all"]
        print(
            f"| {name} | {total:,} | {' | '.join(f'{counts[key] / total:.2%}' for key in ('full', 'some', 'named'))} |"
        )
