"""Every bundled problem can be shown and solved on a page, in real MathML."""

import lxml.html
import pytest

from hwgen.course.record import problem_record
from hwgen.problems.catalogue import bundled_paths
from hwgen.problems.template import load_template
from hwgen.problems.variant import Problem
from hwgen.web.display.problems import sample_display, sample_of
from hwgen.web.display.solutions import solution_display
from hwgen.web.display.wrapping import wrappable


@pytest.mark.parametrize("name", bundled_paths())
def test_a_problem_and_its_solution_are_shown(name):
    problem = Problem.of(load_template(name))
    shown, sample = sample_display(problem), sample_of(problem)
    assert len(lxml.html.fromstring(shown["figure_html"]).findtext("title")) > 40
    for part in solution_display(1, sample.variant, problem_record(1, sample), [])["parts"].values():
        lines = [part["answer_html"], *(line for step in part["steps"] for line in step["lines_html"])]
        assert all(line.startswith("<math") for line in lines)


def test_a_formula_is_cut_at_its_relations_and_loses_nothing():
    row = "<mrow><mi>a</mi><mo>=</mo><mn>1</mn><mo>+</mo><mn>2</mn></mrow>"
    whole = f'<math xmlns="http://www.w3.org/1998/Math/MathML">{row}</math>'
    pieces = [lxml.html.fromstring(piece).text_content() for piece in wrappable(whole).split("<wbr>")]
    assert pieces == ["a", "=1+2"]
