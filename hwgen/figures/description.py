"""A beam in words, complete enough to solve it from: the default statement, and a figure's alternative text."""

from hwgen.beam.model import Couple, DistributedLoad, Support
from hwgen.exact.formula import Scalar
from hwgen.figures.beam_figure import load_size
from hwgen.figures.captions import Captions, equation
from hwgen.notation.latex import name_latex

_SUPPORTS = {
    "pin": "a pin",
    "roller": "a roller",
    "fixed": "a fixed support",
    "guided": "a guided support (free to slide vertically, but not to rotate)",
    "spring": "a spring",
}


def in_words(items: list[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def describe_beam(captions: Captions) -> str:
    layout = captions.layout
    letters = [name_latex(letter) for letter in layout.letters]
    last = len(letters) - 1
    sentences = [f"Beam ${letters[0]}{letters[-1]}$ has length ${captions.gap(0, last)}$."]
    inner = [f"point ${letters[node]}$ is at ${captions.gap(0, node)}$" for node in range(1, last)]
    inner += [f"point ${name_latex(name)}$ is at ${latex}$" for name, _, latex in captions.loose_points()]
    if inner:
        sentences.append(f"Measured from the left end ${letters[0]}$, {in_words(inner)}.")
    rods = {node: sizes for node, support in layout.supports.items() if (sizes := captions.sizes_of_rod(support))}
    rods = rods if len(rods) < len(layout.supports) else {}
    held = [f"{_support(captions, s)} at ${letters[n]}$" for n, s in sorted(layout.supports.items()) if n not in rods]
    held += [f"an internal hinge at ${letters[node]}$" for node in layout.hinges]
    sentences.append(f"The beam has {in_words(held if layout.supports else ['no supports', *held])}.")
    for node, (modulus, area, length) in sorted(rods.items()):
        sentences.append(
            f"At ${letters[node]}$ it hangs from a rod of modulus ${modulus}$, area ${area}$ and length ${length}$."
        )
    for node, support in sorted(layout.supports.items()):
        if support.settlement:
            verb = _direction(captions, support.settlement, "settles", "is raised")
            sentences.append(f"Support ${letters[node]}$ {verb} by ${captions.settlement(support)}$.")
    if loads := [text for index in range(len(layout.beam.loads)) if (text := _load(captions, index))]:
        subject = "The beam" if rods or any(s.settlement for s in layout.supports.values()) else "It"
        sentences.append(f"{subject} carries {in_words(loads)}.")
    if not layout.supports:
        sentences.append("These loads balance each other.")
    return " ".join(filter(None, [*sentences, describe_rigidity(captions)]))


def describe_rigidity(captions: Captions) -> str:
    stretches, letters = captions.rigidities(), [name_latex(letter) for letter in captions.layout.letters]
    if not stretches:
        return "Its flexural rigidity is the same all along it." if captions.layout.indeterminacy else ""
    if len(stretches) == 1 and not captions.layout.lacks_rigidity:
        return f"Its flexural rigidity is ${equation('EI', stretches[0][2])}$."
    each = [f"${latex}$ from ${letters[first]}$ to ${letters[end]}$" for first, end, latex in stretches]
    return f"Its flexural rigidity is {in_words(each)}."


def _direction(captions: Captions, value: Scalar, positive: str = "downward", negative: str = "upward") -> str:
    return positive if captions.layout.beam.ordering.typical(value) > 0 else negative


def _support(captions: Captions, support: Support) -> str:
    kind = "a hanger rod" if support.rod else _SUPPORTS[support.kind]
    springs = in_words([f"${latex}$" for latex in captions.springs(support)])
    springs += " (modulus times area, over length)" if support.rod and "frac" in springs else ""
    return f"{kind}{'' if support.kind == 'spring' else ' with a spring'} of stiffness {springs}" if springs else kind


def _load(captions: Captions, index: int) -> str:
    layout = captions.layout
    load = layout.beam.loads[index]
    places = [f"${name_latex(layout.letters[layout.node(at)])}$" for at in load.positions]
    if not isinstance(load, DistributedLoad):
        if isinstance(load, Couple):
            kind = _direction(captions, load.value, "a counter-clockwise couple", "a clockwise couple")
        else:
            kind = _direction(captions, load.value, "a downward force", "an upward force")
        return f"{kind} ${load_size(captions, index)}$ at {places[0]}" if load.value else ""
    stretch = f"from {places[0]} to {places[1]}"
    if load.intensity.degree > 1:
        return f"a distributed load ${load_size(captions, index)}$ (positive downward) {stretch}"
    ends = [
        f"${captions.intensity(index, end)}$ {_direction(captions, value)}" if (value := load.intensity(at)) else "zero"
        for end, at in enumerate(load.positions)
    ]
    if load.intensity.degree == 1 or captions.unknown_load(index).degree == 1:
        return f"a load that varies linearly from {ends[0]} at {places[0]} to {ends[1]} at {places[1]}"
    return f"a uniform load ${ends[0][1:]} {stretch}" if load.intensity else ""
