"""How well copying is told from chance, in simulated classes of 300: python -m benchmarks.copying [CLASSES]

Each class draws three problems from the catalogue under a new seed. Honest students go wrong in a third of their
problems: by a slip that scales every part (a doubled or halved load), by a named mistake followed through the whole
problem, or at random. Then five students hand in a classmate's sheet, to three figures.
"""

import random
import sys
from collections import Counter
from pathlib import Path

from hwgen.course.assignment import Assignment, AssignmentSpec
from hwgen.course.issuing import issue
from hwgen.course.record import key_unit, parts_of
from hwgen.course.roster import anonymous_roster
from hwgen.exact.formula import symbols_in
from hwgen.exact.numeric import approximate
from hwgen.grading.marks import Graded, Mark
from hwgen.grading.mistakes import Diagnosis
from hwgen.grading.similar import find_similar
from hwgen.problems.catalogue import bundled_paths
from hwgen.problems.template import load_template
from hwgen.problems.variant import Problem
from hwgen.workflows.workers import available_cores, in_order

STUDENTS, COPIERS = 300, 5


def honest_sheet(record, student, generator):
    sheet = []
    for number, issued in enumerate(student["problems"]):
        keys, luck = [part["value"] for part in issued["parts"]], generator.random()
        if luck < 1 / 9:
            factor = generator.choice([2, 0.5, 1.5])
            keys = [key * factor for key in keys]
        elif luck < 2 / 9:
            variant = record.variant(student, number)
            diagnosis = Diagnosis(variant.numeric)
            values = [
                {route: v for route, v in diagnosis.values(part) if not symbols_in(v)}
                for part in variant.template.parts
            ]
            route = generator.choice(list(values[0]) or [None])
            units = [key_unit(part).factor for part in issued["parts"]]
            keys = [
                float(approximate(own[route] / unit)) if route in own else key
                for own, unit, key in zip(values, units, keys, strict=True)
            ]
        elif luck < 3 / 9:
            keys = [key * 10 ** generator.uniform(-0.5, 0.5) for key in keys]
        sheet += keys
    return sheet


def named(record, sheets):
    """Only the numbers and whether they are right matter to the search, so the full grader is not run."""
    results = []
    for student, sheet in zip(record.students, sheets, strict=True):
        marks = []
        for slot, part, value in zip(record.slots, parts_of(student), sheet, strict=True):
            typed = float(f"{abs(value) if slot.part.magnitude else value:.3g}")
            marks.append(
                Mark(
                    slot.label,
                    "",
                    "correct" if abs(typed - part["value"]) <= abs(part["value"]) / 100 else "wrong",
                    1,
                    number=typed,
                )
            )
        results.append(Graded(student["id"], marks, True))
    return {(lead.student, lead.matches) for lead in find_similar(record, results)}


def one_class(seed):
    generator = random.Random(seed)
    templates = [
        t
        for t in map(load_template, bundled_paths())
        if not t.spec.cross_section and not any(part.is_formula or part.is_count for part in t.parts)
    ]
    chosen = generator.sample(templates, 3)
    spec = AssignmentSpec(seed=str(seed), problems=[{"template": template.id} for template in chosen])
    record = issue(
        Assignment(Path(), spec, [Problem.of(template) for template in chosen]), anonymous_roster(STUDENTS).students
    ).record
    sheets = [honest_sheet(record, student, generator) for student in record.students]
    counts = Counter(honest_named=bool(named(record, sheets)))
    places = generator.sample(range(STUDENTS), 2 * COPIERS)
    sources = dict(zip(places[:COPIERS], places[COPIERS:], strict=True))
    pairs = {(record.students[copier]["id"], record.students[source]["id"]) for copier, source in sources.items()}
    right = [[part["value"] for part in parts_of(student)] for student in record.students]
    for name, originals in ("right", right), ("as_it_was", sheets):
        counts[name] = len(
            pairs & named(record, [originals[sources[n]] if n in sources else sheets[n] for n in range(STUDENTS)])
        )
    return counts


if __name__ == "__main__":
    classes = int(sys.argv[1]) if len(sys.argv) > 1 else 300
    counts = sum(in_order(one_class, range(classes), available_cores()), Counter())
    print("| Case | Result |\n|---|---|")
    print(f"| Honest classes in which anyone is named | {counts['honest_named']} of {classes} |")
    print(f"| Copiers of a right sheet who are found | {counts['right']:,} of {classes * COPIERS:,} |")
    print(
        f"| Copiers of a sheet with a third of its problems wrong who are found | {counts['as_it_was']:,} of"
        f" {classes * COPIERS:,} |"
    )
