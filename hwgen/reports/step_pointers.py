"""Which step of a student's own solution a named mistake belongs to."""

from collections.abc import Sequence

from hwgen.methods.steps import Topic

Steps = Sequence[tuple[int, Topic]]
"""Each by its number and what it is about."""

# The likeliest topic comes first. A mistake that is not here is one of the last step.
_TOPICS: dict[str, tuple[Topic, ...]] = {
    "unit": ("units", "rigidity", "divide"),
    "load-at-midspan": ("load-cases", "moment", "equilibrium"),
    "wrong-end": ("load-cases", "moment", "equilibrium"),
    "resultant": ("load-cases", "moment"),
    "centroid": ("load-cases", "moment", "equilibrium"),
    "load-omitted": ("load-cases", "moment", "equilibrium"),
    "support-ignored": ("conditions",),
    "fixed-as-pin": ("conditions", "free-body"),
    "ei-omitted": ("divide",),
    "not-the-maximum": ("largest",),
    "origin": ("moment",),
    "half-omitted": ("moment", "load-cases"),
    **dict.fromkeys(
        ("couple-omitted", "couple-reversed", "force-omitted", "force-reversed", "not-closed"), ("diagram-values",)
    ),
    **dict.fromkeys(("straight-for-curve", "curve-for-straight", "curvature", "false-peak"), ("diagram-shapes",)),
    "peak-omitted": ("largest", "diagram-values"),
    "sides-swapped": ("second-moment", "fibre"),
    "parallel-axis": ("second-moment",),
    "about-the-base": ("second-moment",),
    "mid-height": ("centroid",),
    "wrong-fibre": ("fibre",),
    "radius-for-diameter": ("second-moment", "fibre"),
    "average-shear": ("shear-stress",),
    "wrong-width": ("shear-stress",),
    "only-at-the-axis": ("largest", "first-moment"),
    "hole-ignored": ("second-moment", "centroid"),
    "not-transformed": ("fibre", "transformed"),
    "wrong-limit": ("limits",),
    "not-the-lightest": ("limits",),
}


def pointer(mistake: str, own: Steps, earlier: Steps, problem: int) -> str:
    """`own` are the steps of the wrong part, and `earlier` those of the parts before it."""
    steps = own or earlier
    if not steps:
        return ""
    if not mistake:
        return f"Follow {_named([number for number, _ in own])} of problem {problem}." if own else ""
    return f"See {_named(_numbers(mistake, own, earlier) or [steps[-1][0]])} of problem {problem}."


def _numbers(mistake: str, own: Steps, earlier: Steps) -> list[int]:
    topics = _TOPICS.get(mistake, ())
    if mistake == "unit":
        # It may lie in any conversion that the part rests on, and the last step has one as a rule.
        uses_rigidity = any(topic == "divide" for _, topic in own)
        rigidity = [number for number, topic in (*earlier, *own) if topic == "rigidity" and uses_rigidity]
        return sorted({*rigidity, *(number for number, topic in own if topic in topics), *(n for n, _ in own[-1:])})
    # What a part does not work out itself, it has taken from the latest part that did.
    for steps, pick in (own, slice(None)), (earlier, slice(-1, None)):
        for topic in topics:
            if found := [number for number, each in steps if each == topic]:
                return found[pick]
    return []


def _named(numbers: Sequence[int]) -> str:
    if len(numbers) == 1:
        return f"step {numbers[0]}"
    if len(numbers) > 2 and numbers[-1] - numbers[0] == len(numbers) - 1:
        return f"steps {numbers[0]} to {numbers[-1]}"
    return f"steps {', '.join(map(str, numbers[:-1]))} and {numbers[-1]}"
