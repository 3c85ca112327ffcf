from itertools import combinations

import pytest

from hwgen.figures.beam_figure import beam_figure, free_body_diagram
from hwgen.figures.diagrams import diagrams
from hwgen.figures.shapes import Label, label_box
from hwgen.problems.beam_file import read_beam_file
from hwgen.problems.wording import plain_captions
from tests.support import random_beam


@pytest.mark.parametrize("seed", range(30))
def test_labels_stay_apart_and_inside_the_figure(seed):
    posed = read_beam_file({"beam": random_beam(seed)}).posed
    captions = plain_captions(posed)
    for figure in (
        beam_figure(captions, posed.convention),
        free_body_diagram(captions),
        diagrams(posed.solution, posed.convention, None),
    ):
        boxes = [label_box(shape) for shape in figure.shapes if isinstance(shape, Label)]
        assert not any(one.meets(other) for one, other in combinations(boxes, 2))
        assert all(
            figure.box.left <= box.left and box.right <= figure.box.right and box.top <= figure.box.top for box in boxes
        )
