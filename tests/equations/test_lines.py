"""One tree, printed three ways."""

import pytest
from flint import fmpq
from lxml import etree

from hwgen.equations.line import line
from hwgen.equations.linear import form_of
from hwgen.equations.markup import portable
from hwgen.equations.pen import Pen
from hwgen.equations.tree import Bracket, Symbol, fraction, put, whole
from hwgen.equations.writing import latex
from hwgen.methods.steps import Draft

X, C = Symbol("x"), Symbol("C_{1}")


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (whole(20) - whole(9) * whole(4), "20 - 9(4)"),
        (whole(20) * X - whole(30) * (X - whole(2)), r"20\,x - 30(x - 2)"),
        (fraction(-5, 12) * Bracket(X - whole(2), 4), r"-\tfrac{5}{12}\,\langle x - 2\rangle ^{4}"),
        (whole(-3) ** 2, "(-3)^{2}"),
        (put(whole(7) - C, {"C_{1}": whole(-6) * X}), r"7 - (-6\,x)"),
        (put(whole(7) - C, {"C_{1}": X + whole(1)}), "7 - (x + 1)"),
        (put(C / whole(6) + X, {"C_{1}": whole(0)}), "x"),
        (put(C / whole(6), {"C_{1}": fraction(110, 3)}), r"\frac{110}{3(6)}"),
    ],
)
def test_terms_are_kept_and_bracketed_where_they_must_be(tree, expected):
    assert latex(tree) == expected


def test_a_tree_has_an_exact_value_in_its_unknowns():
    tree = fraction(10, 3) * whole(6) ** 3 - whole(5) * whole(4) ** 3 + whole(6) * C
    assert form_of(tree) == {"": 400, "C_{1}": 6}


def test_latex_plain_text_and_mathml_say_the_same():
    working = line("M", whole(20) * whole(3) - fraction(1, 2) * whole(4) ** 2, whole(52))
    step = Draft("", [working]).printed(1, {})
    assert portable(step.math[0]) == r"M = 20(3) - \tfrac{1}{2}(4)^{2} = 52"
    assert step.plain_lines() == ["M = 20(3) − (1/2)(4)² = 52"]
    math = etree.fromstring(step.mathml_lines()[0])
    assert "".join(math.itertext()).replace("\u2062", "") == "M=20(3)−12(4)2=52"
    assert [len(math.findall(f".//{{*}}{tag}")) for tag in ("mfrac", "msup")] == [1, 1]


def test_a_line_that_would_say_nothing_is_left_out():
    assert Draft("", [line("P", Symbol("P"))]).printed(1, {}).math == ()


def test_values_are_kept_as_fractions_only_if_all_of_them_are_simple():
    pen, sevenths, thirds = Pen(), [fmpq(159, 7), fmpq(51, 7)], [fmpq(10, 3), fmpq(5, 2)]
    pen.keep_fractions(sevenths)
    pen.keep_fractions(thirds)
    assert list(map(pen.text, sevenths + thirds)) == ["22.714", "7.2857", r"\tfrac{10}{3}", "2.5"]
