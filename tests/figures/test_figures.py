"""Nothing in a figure hides anything else. This is judged from the shapes, not from what the canvas reserved."""

from itertools import combinations, pairwise

import pytest

import hwgen
from hwgen.figures.beam_figure import beam_figure, free_body_diagram
from hwgen.figures.diagrams import diagrams
from hwgen.figures.shapes import BLUE, PALE_RED, Box, Label, Path, Stamp, label_box
from hwgen.problems.beam_file import read_beam_file
from hwgen.problems.catalogue import bundled_paths
from hwgen.problems.draw import Dealer
from hwgen.problems.template import load_template
from hwgen.problems.typical import with_typical_values
from hwgen.problems.variant import Problem
from hwgen.problems.wording import Wording, plain_captions
from hwgen.problems.working import work_variant
from tests.methods.examples import EXAMPLES
from tests.support import random_beam


def paths(figure):
    """In the order in which they are painted."""
    for shape in figure.shapes:
        if isinstance(shape, Stamp):
            for path in shape.glyph.paths:
                yield Path([[(x + shape.x, y + shape.y) for x, y in run] for run in path.runs], path.style)
        elif isinstance(shape, Path):
            yield shape


def points_along(path):
    for run in path.runs:
        for (x0, y0), (x1, y1) in pairwise([*run, run[0]] if path.style.fill else run):
            count = int(abs(x1 - x0) + abs(y1 - y0)) // 2 + 1
            yield from ((x0 + (x1 - x0) * n / count, y0 + (y1 - y0) * n / count) for n in range(count + 1))


def is_inside(point, outline):
    x, y = point
    edges = pairwise([*outline, outline[0]])
    return sum((y0 > y) != (y1 > y) and x < x0 + (x1 - x0) * (y - y0) / (y1 - y0) for (x0, y0), (x1, y1) in edges) % 2


def faults(figure):
    labels = [shape for shape in figure.shapes if isinstance(shape, Label)]
    boxes, drawn = [label_box(label) for label in labels], list(paths(figure))
    found = [f"{a.latex} meets {b.latex}" for a, b in combinations(labels, 2) if label_box(a).meets(label_box(b))]
    ink = [point for path in drawn for point in points_along(path)]
    for label, box in zip(labels, boxes, strict=True):
        inner = Box(box.left + 0.6, box.bottom + 0.6, box.right - 0.6, box.top - 0.6)
        if any(inner.left < x < inner.right and inner.bottom < y < inner.top for x, y in ink):
            found.append(f"a line strikes through {label.latex}")
    left, bottom, right, top = figure.box
    corners = [corner for box in boxes for corner in (box[:2], box[2:])]
    if not all(left <= x <= right and bottom <= y <= top for x, y in (*ink, *corners)):
        found.append("something lies outside the figure")
    for number, path in enumerate(drawn):
        shading = [later.runs[0] for later in drawn[number:] if later.style.fill == PALE_RED]
        if path.style.fill == BLUE and any(is_inside(point, each) for each in shading for point in path.runs[0]):
            found.append("a load hides a reaction's arrowhead")
    return found


def sketches(steps):
    return [step.sketch() for step in steps if step.sketch]


@pytest.mark.parametrize("name", bundled_paths())
def test_the_catalogue(name):
    for seed, convention in ("one", "deflection-up"), ("two", "deflection-down"):
        variant, keys = Dealer(Problem.of(load_template(name), None, convention), seed, 1, set()).deal("")
        posed, steps = variant.numeric, [step for part in work_variant(variant, keys) for step in part.steps]
        figures = Wording(variant).figure(), diagrams(posed.solution, convention, posed.usual_system), *sketches(steps)
        assert not [fault for figure in figures for fault in faults(figure)]


@pytest.mark.parametrize("name", EXAMPLES)
def test_worked_examples(name):
    method, beam, finds = EXAMPLES[name]
    posed = read_beam_file({"beam": beam}).posed
    figures = beam_figure(plain_captions(posed), posed.convention), diagrams(posed.solution, posed.convention, None)
    steps = hwgen.solve(beam, finds, method=method).steps
    assert not [fault for figure in (*figures, *sketches(steps)) for fault in faults(figure)]


@pytest.mark.parametrize("seed", range(20))
def test_random_beams(seed):
    beam = random_beam(seed)
    posed = read_beam_file({"beam": beam}).posed
    captions = plain_captions(posed)
    figures = (
        beam_figure(captions, posed.convention),
        free_body_diagram(captions),
        diagrams(posed.solution, posed.convention, None),
    )
    method = ["double-integration", "macaulay", "moment-area", "conjugate-beam", "castigliano"][seed % 5]
    steps = hwgen.solve(beam, ["deflection(5)"], method=method).steps
    assert not [fault for figure in (*figures, *sketches(steps)) for fault in faults(figure)]


def labels_of(figure):
    return [shape.latex for shape in figure.shapes if isinstance(shape, Label)]


def test_two_materials_are_drawn_with_one_depth_and_two_sections_are_not():
    def depths(name):
        variant, _ = Dealer(Problem.of(load_template(name)), "", 1, set()).deal("")
        return {abs(y) for _, y in next(paths(Wording(variant).figure())).runs[0]}

    assert len(depths("two-material-beam")) == 1
    assert len(depths("stepped-cantilever")) == 2


def test_a_dimension_is_written_the_way_round_that_is_positive():
    beam = EXAMPLES["two-materials"][1]
    posed = read_beam_file({"beam": beam | {"loads": beam["loads"][:1], "order": ["a", "l1"]}}).posed
    labels = labels_of(beam_figure(plain_captions(posed), posed.convention))
    assert "l_{1} - a" in labels
    assert not [label for label in labels if label.startswith("-")]


def test_places_that_are_given_from_the_left_end_are_dimensioned_from_there():
    posed = read_beam_file({"beam": EXAMPLES["two-materials"][1]}).posed
    assert {"a", "l_{1}", "b"} <= set(labels_of(beam_figure(plain_captions(posed), posed.convention)))


def test_the_shear_jumps_visibly_at_a_rod_that_is_given_in_symbols():
    posed = read_beam_file({"beam": EXAMPLES["rod"][1]}).posed
    posed = posed.with_beam(with_typical_values(posed.beam)[0])
    outline = next(path for path in paths(diagrams(posed.solution, posed.convention, None)) if path.style.fill).runs[0]
    at_the_rod = [y for x, y in outline if abs(x - 160) < 0.01]
    assert max(at_the_rod) - min(at_the_rod) > 20
