"""How often a student who only rounds loses marks: python -m benchmarks.rounding"""

from collections import Counter

from benchmarks.catalogue import judges
from benchmarks.hand_students import STUDENTS, answer, in_units, rounded
from hwgen.beam.quantities import quantity_of
from hwgen.course.record import key_unit
from hwgen.exact.numeric import approximate
from hwgen.grading.judge import Typed
from hwgen.notation.units import FORCE, LENGTH

CLASS = 40


def worked(judge, kind, figures):
    """A student's answers, each None where it is the key; nothing if the beam is not for them."""
    posed = judge.variant.numeric
    system = posed.usual_system
    beam = in_units(judge.issued["beam"], float(system.factor(FORCE)), float(system.factor(LENGTH)))
    if beam is None or posed.is_estimate:
        return []
    student, answers = kind(beam, figures), []
    for part, key in zip(judge.problem.template.parts, judge.issued["parts"], strict=True):
        value = None
        if quantity_of(part.find) and not part.is_formula:
            request = posed.finder().request(part.find)
            scale = 1 if request.name == "contraflexure" else system.factor(LENGTH)
            place = float(approximate(request.places[0] / scale)) if request.places else None
            value = answer(student, request.name, place, request.support)
        if value is not None:
            unit = key_unit(key)
            value *= float(approximate(system.factor(unit.dimension) / unit.factor))
            # The answer itself is given as closely as the sheet asks.
            is_tight = judge.marking.tolerances[key["label"]] != "1%"
            value = rounded(abs(value) if part.magnitude else value, 5 if is_tight else figures)
        answers.append(value)
    return answers


def tally(all_judges, kind, figures):
    counts = Counter()
    for judge in all_judges:
        if answers := worked(judge, kind, figures):
            keys = [key.get("formula", str(key["value"])) for key in judge.issued["parts"]]
            typed = [Typed(key if own is None else repr(own)) for own, key in zip(answers, keys, strict=True)]
            for mark, own in zip(judge.marks(typed), answers, strict=True):
                if own is not None:
                    counts.update(all=1, outside=mark.verdict != "correct", lost=mark.score < mark.points)
    return counts


if __name__ == "__main__":
    dealt = judges(CLASS)
    print("| Method | Figures kept | Answers | Outside the tolerance | Lose any marks |\n|---|---|---|---|---|")
    for name, kind in STUDENTS.items():
        for figures in 3, 4:
            counts = tally(dealt, kind, figures)
            shares = " | ".join(f"{counts[key] / counts['all']:.2%}" for key in ("outside", "lost"))
            print(f"| {name} | {figures} | {counts['all']:,} | {shares} |", flush=True)
