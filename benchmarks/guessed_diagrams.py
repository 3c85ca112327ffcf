"""What a diagram earns without any statics: python -m benchmarks.guessed_diagrams

Each recipe fills in every diagram of the bundled problems, and leaves the other parts blank. A guessed value is the
diagram's largest times a factor drawn log-uniformly between 1/10 and 10, of either sign.
"""

import random

from benchmarks.catalogue import judges
from hwgen.beam.diagram import SHAPES
from hwgen.grading.judge import Typed
from hwgen.problems.catalogue import list_templates

STUDENTS = 40


def zeros(box, size, generator):
    return {"shape": "level", "start": "0", "end": "0"}.get(box["holds"], "")


def right_shapes(box, size, generator):
    return box["value"] if box["holds"] == "shape" else zeros(box, size, generator)


def guesses(box, size, generator):
    if box["holds"] == "shape":
        return generator.choice(SHAPES)
    is_value = box["holds"] in ("start", "end")
    return f"{size * 10 ** generator.uniform(-1, 1) * generator.choice([1, -1]):.3g}" if is_value else ""


def right_shapes_and_zeros_and_guesses(box, size, generator):
    if box["holds"] == "shape" or box["value"] == 0:
        return str(box["value"])
    return guesses(box, size, generator)


RECIPES = {
    "Zeros, all level": zeros,
    "Zeros, with the right shapes": right_shapes,
    "Guessed values and shapes": guesses,
    "Guessed values, with the right shapes and zeros": right_shapes_and_zeros_and_guesses,
}


def answer(part, recipe, generator):
    if "boxes" not in part:
        return Typed("")
    size = max(abs(box["value"]) for box in part["boxes"] if box["holds"] in ("start", "end", "peak") and box["value"])
    return Typed("table", boxes={n: Typed(recipe(box, size, generator)) for n, box in enumerate(part["boxes"], 1)})


if __name__ == "__main__":
    dealt = judges(STUDENTS, [each["id"] for each in list_templates(["diagrams"])])
    print("| Table | Diagrams | Mean share | Largest share |\n|---|---|---|---|")
    for name, recipe in RECIPES.items():
        generator = random.Random(0)
        sheets = (judge.marks([answer(part, recipe, generator) for part in judge.issued["parts"]]) for judge in dealt)
        shares = [float(mark.score / mark.points) for marks in sheets for mark in marks if mark.diagram]
        print(f"| {name} | {len(shares)} | {sum(shares) / len(shares):.1%} | {max(shares):.0%} |", flush=True)
