"""What recipes that need no mechanics earn: python -m benchmarks.gaming

A recipe leaves the first few parts of a problem blank, types one number in the next, and then makes each later answer
from its own earlier ones, as if the beam had no loads. For each problem the best such recipe is taken.
"""

from flint import fmpq

from benchmarks.catalogue import judges
from hwgen.course.record import key_unit
from hwgen.exact.numeric import approximate, from_decimal
from hwgen.grading.follow_through import Earlier, values_without_loads
from hwgen.grading.judge import Typed
from hwgen.notation.numbers import number_text

CLASS = 10
NUMBERS = ("1.37e6", "-1.37e6", "1e6", "1.37e4", "1.37e-6")


def recipe_score(judge, start, number):
    """Later answers are chosen one by one for the most marks, which a real student could not see."""
    parts, keys = judge.problem.template.parts, judge.issued["parts"]
    typed, earlier = [""] * len(parts), []

    def score(index, text):
        return judge.marks([Typed(each) for each in (*typed[:index], text, *typed[index + 1 :])])[index].score

    for index in range(start, len(parts)):
        if not parts[index].is_formula and not parts[index].is_count:
            factor = approximate(key_unit(keys[index]).factor)
            routes = values_without_loads(judge.variant.numeric, parts[index], earlier)
            options = [number, *(number_text(approximate(value) / factor, 6) for value in routes)]
            typed[index] = max(dict.fromkeys(options), key=lambda text, index=index: score(index, text))
            earlier.append(Earlier(parts[index], from_decimal(typed[index]) * factor, is_explained=True))
    return sum((mark.score for mark in judge.marks([Typed(text) for text in typed])), fmpq(0))


def share_earned(all_judges, number):
    parts = [judge.problem.template.parts for judge in all_judges]
    earned = sum(
        max(recipe_score(judge, start, number) for start in range(len(own)))
        for judge, own in zip(all_judges, parts, strict=True)
    )
    return float(earned / sum(part.points for own in parts for part in own))


if __name__ == "__main__":
    dealt = judges(CLASS)
    print("| Number typed | Share of the catalogue's points |\n|---|---|")
    for number in NUMBERS:
        print(f"| {number} | {share_earned(dealt, number):.1%} |", flush=True)
