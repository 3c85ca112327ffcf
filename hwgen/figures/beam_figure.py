"""The figure of a problem and its free-body diagram."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

from hwgen.beam.layout import Layout
from hwgen.beam.model import Beam, Convention, Couple, DistributedLoad, Load, Restraint
from hwgen.beam.response import CurveKind
from hwgen.equations.pen import length_in_terms
from hwgen.exact.formula import Scalar
from hwgen.exact.polynomial import Polynomial
from hwgen.figures import glyphs
from hwgen.figures.captions import Captions, equation
from hwgen.figures.drawing import WIDTH, Drawing
from hwgen.figures.shapes import BLUE, Align, Figure, Label, Place, Point
from hwgen.notation.latex import formula_latex, name_latex
from hwgen.notation.units import FORCE, INTENSITY, MOMENT

_TALLEST_LOAD, _LOWEST_LOAD = 22, 11
_MOST_ROWS = 4
_ALIGNS: dict[int, Align] = {-1: "left", 0: "centre", 1: "right"}
"""By the side of the beam, of a label that keeps within its ends."""


def deflection_symbol(convention: Convention) -> str:
    return "y" if convention == "deflection-down" else "v"


def reaction_symbol(restraint: Restraint) -> str:
    return f"{'M' if restraint.is_moment else 'R'}_{{{name_latex(restraint.support.name)}}}"


def beam_figure(captions: Captions, convention: Convention, description: str = "", width: float = WIDTH) -> Figure:
    drawing = Drawing(captions.layout, width)
    drawing.bar()
    notes = _supports(drawing, captions)
    for label in _loads(drawing, captions):
        label()
    _letters(drawing)
    for note in notes:
        note()
    stretches = captions.rigidities()
    if len(stretches) > 1 or captions.layout.segments[0].EI.degree or captions.layout.lacks_rigidity:
        for first, last, latex in stretches:
            middle = (drawing.xs[first] + drawing.xs[last]) / 2
            latex = equation("EI", latex) if latex[0].isdigit() and "E" not in latex else latex
            if captions.layout.segments[first].EI.degree:
                latex = equation("EI(x)", latex)
            y = -max(drawing.depths) - (14 if "frac" in latex else 11)
            drawing.label(latex, [(middle + shift, y, "centre") for shift in (0, -20, 20)], -5)
    _dimensions(drawing, captions)
    upward = convention == "deflection-up"
    x = min(box.left for box in drawing.taken) - 32
    drawing.stamp(glyphs.axes(upward), x, 0)
    drawing.label("x", [(x + 17, -2, "left")])
    drawing.label(deflection_symbol(convention), [(x, 19 if upward else -23, "centre")])
    return drawing.figure(description)


def free_body_diagram(captions: Captions) -> Figure:
    """The beam with each support replaced by its reactions, drawn in their positive directions."""
    layout = captions.layout
    drawing = Drawing(layout)
    drawing.bar()
    drawing.hinges(layout.hinges)
    load_labels = _loads(drawing, captions)
    # After the loads, whose shading would hide them.
    for node, restraint in layout.restraints:
        if restraint.is_moment:
            drawing.couple(drawing.xs[node], True, 17, BLUE)
        else:
            drawing.arrow(drawing.xs[node], -30, -drawing.depths[node], BLUE)
    for label in load_labels:
        label()
    for node, restraint in layout.restraints:
        x = drawing.xs[node]
        beside: list[Place] = [(x - 19, 10, "right"), (x + 19, 10, "left"), (x + 19, -20, "left")]
        below: list[Place] = [(x + 4, -28, "left"), (x - 4, -28, "right")]
        drawing.label(
            reaction_symbol(restraint),
            (beside[1:] if drawing.side(x) > 0 else beside) if restraint.is_moment else below,
            -5,
        )
    _letters(drawing)
    _dimensions(drawing, captions, overall=False)
    return drawing.figure("Free-body diagram: the beam with its loads, and the reactions in place of the supports.")


def _supports(drawing: Drawing, captions: Captions) -> list[Callable[[], object]]:
    """Draws the supports, and returns what is to be added once the loads are in."""
    notes: list[Callable[[], object]] = []
    for node, support in captions.layout.supports.items():
        x = drawing.xs[node]
        if support.kind != "spring":
            drawing.support(support.kind, node)
        if support.k_rot is not None:
            drawing.stamp(glyphs.TORSION_SPRING, x, 0)
        if support.rod:
            notes.append(partial(drawing.stamp, glyphs.ROD, x, drawing.depths[node], reserve=False))
            drawing.reserve(x - 2, 0, x + 2, 62)
            drawing.reserve(x - 10, 58, x + 10, 66)
        elif support.k is not None:
            drawing.support("spring", node)
        lines = [r",\ ".join(sizes)] if (sizes := captions.sizes_of_rod(support)) else captions.springs(support)
        if support.settlement:
            arrow = r"\downarrow" if drawing.number(support.settlement) > 0 else r"\uparrow"
            lines.append(rf"{{{arrow}}}\,{captions.settlement(support)}")
        for line in lines:
            y, gap = (46, 5) if support.rod else (-25, 13)
            places: list[Place] = [(x + gap, y, "left"), (x - gap, y, "right")]
            notes.append(
                partial(
                    drawing.label, line, places[::-1] if x > 0.8 * drawing.width else places, 5 if support.rod else -5
                )
            )
    drawing.hinges(captions.layout.hinges)
    return notes


def _letters(drawing: Drawing) -> None:
    layout = drawing.layout
    for letter, x in zip(layout.letters, drawing.xs, strict=True):
        drawing.letter(name_latex(letter), x)
    for name, at in layout.beam.points:
        if name not in layout.letters:
            drawing.stamp(glyphs.DOT, drawing.x(at), 0)
            drawing.letter(name_latex(name), drawing.x(at))


def is_measured_from_the_left(layout: Layout) -> bool:
    """Whether the places are single symbols, and the gaps between them mostly differences."""
    inner = layout.nodes[1:-1]
    differences = sum(bool(length_in_terms(b - a)) for a, b in pairwise(layout.nodes))
    return 1 < len(inner) <= _MOST_ROWS and differences >= len(inner) and not any(map(length_in_terms, inner))


def _dimensions(drawing: Drawing, captions: Captions, *, overall: bool = True) -> None:
    rows = [[(start, end, captions.gap(node, node + 1)) for node, (start, end) in enumerate(pairwise(drawing.xs))]]
    if is_measured_from_the_left(captions.layout):
        rows = [[(0, x, captions.gap(0, node))] for node, x in enumerate(drawing.xs) if node]
    elif overall and len(rows[0]) > 1:
        rows.append([(0, drawing.width, captions.gap(0, len(rows[0])))])
    if overall:
        rows += [[(0, drawing.x(at), latex)] for _, at, latex in captions.loose_points()]
    drawing.dimensions(rows)


def _load_value(index: int, beam: Beam) -> Scalar:
    load = beam.loads[index]
    assert not isinstance(load, DistributedLoad)
    return load.value


def _load_law(index: int, beam: Beam) -> Polynomial:
    load = beam.loads[index]
    assert isinstance(load, DistributedLoad)
    return load.intensity


def load_size(captions: Captions, index: int) -> str:
    """The caption of a point load, a couple, or a distributed load that is curved."""
    load = captions.layout.beam.loads[index]
    if (unknown := captions.unknown_load(index)) and not captions.twin:
        return equation(captions.layout.beam.load_symbol, formula_latex(unknown.expression))
    if isinstance(load, DistributedLoad):
        return equation(captions.layout.beam.load_symbol, captions.law(partial(_load_law, index), INTENSITY))
    return captions.size(partial(_load_value, index), MOMENT if isinstance(load, Couple) else FORCE)


def _loads(drawing: Drawing, captions: Captions) -> list[Callable[[], object]]:
    """Draws the loads, and returns their labels, to be placed once all else is drawn."""
    loads: Sequence[Load] = captions.layout.beam.loads
    roof, spread_labels = _distributed(drawing, captions)
    labels: list[Callable[[], object]] = []
    reached: dict[tuple[type, float], float] = {}
    for index, load in enumerate(loads):
        if isinstance(load, DistributedLoad) or not load.value:
            continue
        x, positive = drawing.x(load.at), drawing.number(load.value) > 0
        places: list[Place]
        if isinstance(load, Couple):
            radius = reached[Couple, x] = reached.get((Couple, x), 7) + 6
            drawing.couple(x, positive, int(radius))
            places = [(x, radius + 5, "centre"), (x + 5, radius + 4, "left"), (x - 5, radius + 4, "right")]
        else:
            foot = reached.get((float, x), drawing.depths[drawing.layout.node(load.at)])
            top = reached[float, x] = max(foot + 30, roof + 16)
            drawing.arrow(x, *((top, foot) if positive else (foot, top)))
            places = [(x, top + 3.5, "centre"), (x + 4, top - 7, "left"), (x - 4, top - 7, "right")]
        labels.append(partial(drawing.label, load_size(captions, index), places))
    return labels + spread_labels


def _distributed(drawing: Drawing, captions: Captions) -> tuple[float, list[Callable[[], object]]]:
    """Draws loads that overlap one above the other. Returns the top of them all, and their labels."""
    outlines = {
        index: drawing.trace(load.intensity, drawing.x(load.start), drawing.x(load.end))
        for index, load in enumerate(captions.layout.beam.loads)
        if isinstance(load, DistributedLoad) and load.intensity
    }
    peaks = {index: max(abs(y) for _, y in outline) or 1 for index, outline in outlines.items()}
    stacked: list[tuple[float, float, float]] = []
    labels: list[Callable[[], object]] = []
    for index, outline in outlines.items():
        (start, first), (end, last) = outline[0], outline[-1]
        height = max(_LOWEST_LOAD, _TALLEST_LOAD * peaks[index] / max(peaks.values()))
        if drawing.is_from_below(outline):
            labels += _from_below(drawing, captions, index, [(x, y * height / peaks[index]) for x, y in outline])
            continue
        base = max(
            (top + 14 for a, b, top in stacked if a < end - 0.01 and start < b - 0.01), default=max(drawing.depths)
        )
        stacked.append((start, end, base + height))
        gain = height / peaks[index]
        drawing.spread_load([(x, y * gain) for x, y in outline], base)
        if len(outline) > 2 or first == last:
            latex = load_size(captions, index) if len(outline) > 2 else captions.intensity(index, 0)
            places: list[Place] = [
                (start + (end - start) * share, base + height + 4, "centre") for share in (0.5, 0.3, 0.7, 0.15, 0.85)
            ]
            labels.append(partial(drawing.label, latex, places))
            continue
        for which, (x, y) in enumerate(outline):
            if abs(y) > 1e-9 * peaks[index]:
                above = base + abs(y) * gain + 4
                ends: list[Place] = [(x, above, "centre"), (x - 4, above, "right"), (x + 4, above, "left")]
                labels.append(partial(drawing.label, captions.intensity(index, which), ends))
    return max((top for *_, top in stacked), default=0), labels


def _from_below(
    drawing: Drawing, captions: Captions, index: int, outline: Sequence[Point]
) -> list[Callable[[], object]]:
    """Draws the load, and returns its labels."""
    base, (start, first), (end, last) = drawing.load_from_below(outline), outline[0], outline[-1]
    if len(outline) > 2 or (first == last and captions.unknown_load(index).degree < 1):
        latex = load_size(captions, index) if len(outline) > 2 else captions.intensity(index, 0)
        y = base + min(y for _, y in outline) - (13 if "frac" in latex else 10)
        places: list[Place] = [(start + (end - start) * share, y, "centre") for share in (0.5, 0.4, 0.6, 0.3, 0.7)]
        return [partial(drawing.label, latex, places, -5)]
    return [
        partial(_label_once, drawing, captions.intensity(index, which), x, base + y - 10)
        for which, (x, y) in enumerate(outline)
        if abs(y) > 1e-6
    ]


def _label_once(drawing: Drawing, latex: str, x: float, y: float) -> None:
    """Two loads that meet at one height share their label."""
    if not any(isinstance(each, Label) and each.latex == latex and abs(each.x - x) < 9 for each in drawing.shapes):
        side = drawing.side(x)
        drawing.label(latex, [(x - 4 * side, y, _ALIGNS[side])], -5)


def curve_symbol(kind: CurveKind, convention: Convention) -> str:
    return {"shear": "V", "moment": "M", "slope": r"\theta", "deflection": deflection_symbol(convention)}[kind]
