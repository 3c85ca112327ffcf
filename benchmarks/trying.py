"""What a student earns online by using tries to hunt for the key: python -m benchmarks.trying

They do no mechanics. A first guess is the key times a factor between 1/10 and 10, log-uniform, with the wrong sign one
time in four. After that they act on all that they are told: they turn the sign, move the decimal point, step to either
side of a near miss, keep the boxes of a diagram that were right, and never repeat a shape or a choice.
"""

import random
from collections import Counter
from datetime import UTC, datetime
from itertools import chain

from benchmarks.catalogue import judges
from hwgen.beam.diagram import SHAPES
from hwgen.grading.marks import Typed
from hwgen.grading.tries import marked_tries, tries_allowed
from hwgen.problems.catalogue import list_templates
from hwgen.submissions.attempts import Attempt, boxes_text

STUDENTS = 10


def guess(size, generator):
    return f"{size * 10 ** generator.uniform(-1, 1) * generator.choice([1, 1, 1, -1]):.4g}"


def next_number(key, told, generator):
    """`told` holds the marks of the earlier tries."""
    if told and told[-1].mistake == "sign":
        return f"{-float(told[-1].typed):.4g}"
    if told and told[-1].mistake == "unit":
        return f"{float(told[-1].typed) * generator.choice([0.1, 10]):.4g}"
    if near := next((mark for mark in told if mark.mistake == "near-miss"), None):
        return f"{float(near.typed) * (1.015 if near is told[-1] else 0.985):.4g}"
    return guess(key["value"] or 1, generator)


def next_diagram(key, told, boxes, generator):
    size = max(abs(box["value"]) for box in key["boxes"] if box["holds"] in ("start", "end", "peak") and box["value"])
    for number, box in enumerate(key["boxes"], 1):
        if told and told[-1].diagram.verdicts.get(number) != "wrong":
            continue
        if box["holds"] == "shape":
            boxes[number] = ("straight", "level", "domed", *SHAPES)[len(told)]
        elif box["holds"] in ("start", "end"):
            is_outer = number in (1, len(key["boxes"]) - 3)
            boxes[number] = "0" if is_outer and not told else guess(size, generator)
    return {f"{key['label']}.{number}": text for number, text in boxes.items()}


def next_answer(part, key, told, boxes, generator):
    if part.is_diagram:
        return next_diagram(key, told, boxes, generator)
    if part.is_count or part.is_choice:
        options = len(key.get("choices", "12" if part.is_choice else "1234"))
        return {key["label"]: str(generator.randint(1, options))}
    return {key["label"]: next_number(key, told, generator)} if part.is_number else {}


def hunt(judge, generator, most_tries):
    """The best mark of each part that was tried."""
    pairs = list(zip(judge.problem.template.parts, judge.issued["parts"], strict=True))
    labels, attempts, tried = [key["label"] for _, key in pairs], [], {}
    told, boxes = {label: [] for label in labels}, {label: {} for label in labels}

    def typed(attempt, label):
        cells = {int(box.split(".")[1]): text for box, text in attempt.answers.items() if box.startswith(f"{label}.")}
        return Typed(attempt.answers.get(label) or boxes_text(cells), boxes={n: Typed(t) for n, t in cells.items()})

    def marks_of(standing):
        return judge.marks(
            [typed(attempts[standing[each]], each) if each in standing else Typed("") for each in labels]
        )

    for _ in range(most_tries):
        answers, asked = {}, []
        for part, key in pairs:
            own = told[key["label"]]
            if len(own) < tries_allowed(part, judge.marking) and not (own and own[-1].verdict != "wrong"):
                answers |= next_answer(part, key, own, boxes[key["label"]], generator)
                asked.append(key["label"])
        attempts.append(Attempt(student="", sheet="", answers=answers, times=[datetime.now(UTC)], online="marked"))
        tried = marked_tries(attempts, range(len(attempts)), labels, marks_of, judge.marking)
        for label in tried.keys() & asked:
            told[label].append(tried[label].latest)
    return [(part, tried[key["label"]].best) for part, key in pairs if key["label"] in tried]


def kind_of(part):
    return "Diagrams" if part.is_diagram else "Counts and choices" if part.is_count or part.is_choice else "Numbers"


if __name__ == "__main__":
    names = [each["id"] for each in list_templates()]
    dealt = judges(STUDENTS, names[:42]) + judges(STUDENTS, names[42:])
    earned, points, counts = Counter(), Counter(), Counter()
    for most_tries in 1, 3:
        hunts = (hunt(judge, random.Random(number), most_tries) for number, judge in enumerate(dealt))
        for part, mark in chain.from_iterable(hunts):
            for kind in kind_of(part), "All of these":
                earned[kind, most_tries] += float(mark.score)
                points[kind, most_tries] += float(mark.points)
                counts[kind, most_tries] += 1
    print("| Parts | How many | With one try | With three |\n|---|---|---|---|")
    for kind in "Numbers", "Diagrams", "Counts and choices", "All of these":
        shares = " | ".join(f"{earned[kind, n] / points[kind, n]:.1%}" for n in (1, 3))
        print(f"| {kind} | {counts[kind, 3]:,} | {shares} |")
