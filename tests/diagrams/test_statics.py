"""Resultants, the place of zero shear, and beams without supports."""

from fractions import Fraction

import pytest

import hwgen
from tests.diagrams.beams import boxes, outcome
from tests.support import (
    SPAN,
    assignment,
    cantilever,
    exact,
    fixed_template,
    marked,
    point,
    same,
    simple_span,
    spread,
    supports,
)

FOOTING = (
    'balance = ["q"]\nloads = [{ type = "point", at = "L/2", value = "P" }, { type = "distributed", value = "-q" }]'
)


@pytest.mark.parametrize("method", [None, "double-integration"])
@pytest.mark.parametrize(
    ("beam", "results"),
    [
        (cantilever(spread(0, end_value="w")), {"resultant": "w*L/2", "resultant_at": "2*L/3"}),
        (cantilever(spread("w*(x/L)^2")), {"resultant": "w*L/3", "resultant_at": "3*L/4"}),
        (cantilever(spread("w", end_value="2*w")), {"resultant": "3*w*L/2", "resultant_at": "5*L/9"}),
        (simple_span(spread(0, end_value="w"), length="L"), {"zero_shear": "L/sqrt(3)"}),
        (simple_span(spread("w", end="L/2"), length="L"), {"zero_shear": "3*L/8"}),
        (
            {"length": "L", "balance": "q", "loads": [point("L/2", "P"), spread("-q")]},
            {"q": "P/L", "max_moment": "P*L/8"},
        ),
        (
            {"length": "L", "balance": ["q1", "q2"], "loads": [point("2*L/5", "P"), spread("-q1", end_value="-q2")]},
            {"q1": "8*P/(5*L)", "q2": "2*P/(5*L)"},  # P/L (1 ± 6e/L)
        ),
        (
            {"length": "L", "balance": "q", "loads": [point("L/2", "W"), spread("-4*q*x*(L - x)/L^2")]},
            {"q": "3*W/(2*L)", "moment(L/2)": "3*W*L/32"},
        ),
    ],
)
def test_closed_forms(beam, results, method):
    solved = hwgen.solve(beam, list(results), method=method)
    assert all(same(solved[find].exact, value) for find, value in results.items())


def test_a_resultant_is_of_one_load_or_of_all():
    beam = simple_span(point(1, 50), spread(4, 0, 2), spread(0, 3, 6, 8))
    assert exact(beam, "resultant", "resultant_at", "resultant(3)", "resultant_at(3)") == [20, Fraction(17, 5), 12, 5]
    with pytest.raises(hwgen.InputError, match="give 2, 3"):
        hwgen.solve(beam, ["resultant(1)"])


def test_zero_shear_passes_over_supports_and_takes_a_jump_at_a_load():
    overhang = {"length": 8, "supports": supports(("pin", 2), ("roller", 8)), "loads": [spread(3)]}
    assert exact(overhang, "zero_shear") == Fraction(16, 3)
    assert exact(simple_span(point(2, 9)), "zero_shear") == 2
    with pytest.raises(hwgen.InputError, match="changes sign 0 times"):
        hwgen.solve(cantilever(spread(3), length=4, EI=1), ["zero_shear"])


def test_any_place_is_right_where_the_shear_stays_at_zero(tmp_path):
    loads = 'loads = [{ type = "point", at = "2 m", value = "P" }, { type = "point", at = "4 m", value = "P" }]'
    sheets = marked(
        tmp_path, [fixed_template(SPAN + loads, "zero_shear", L="6 m", P="9 kN")], [{"1a": x} for x in "2345"]
    )
    assert [sheet["1a"]["verdict"] for sheet in sheets] == ["correct", "correct", "correct", "wrong"]


def test_a_parameter_keeps_a_name_that_is_also_a_quantity():
    beam = {"beam": simple_span(point(3, "resultant")), "parameters": {"resultant": 8}}
    assert exact(beam, "reaction(A)/resultant") == Fraction(1, 2)


@pytest.mark.parametrize(
    ("beam", "find", "message"),
    [
        ({"loads": [point(3, 6), spread(-2)]}, "max_moment", "forces do not balance"),
        ({"balance": "q", "loads": [point(2, 6), spread("-q")]}, "q", "moments of its loads do not balance"),
        ({"EI": 5, "loads": [point(3, 6), spread(-1)]}, "max_deflection", "nothing holds this beam in place"),
        ({"balance": "q", "loads": [point(3, "q"), spread("-q")]}, "q", "multiple of the unknown"),
        ({"balance": "q", "loads": [point(3, 6)]}, "q", "stands in no distributed load"),
        (simple_span(spread("-q"), balance="q"), "q", "without supports"),
    ],
)
def test_what_cannot_balance_is_refused(beam, find, message):
    with pytest.raises(hwgen.InputError, match=message):
        hwgen.solve({"length": 6} | beam, [find])


def test_reactions_follow_from_the_students_own_resultant(tmp_path):
    triangle = SPAN + 'loads = [{ type = "distributed", value = 0, end_value = "w" }]'
    template = fixed_template(triangle, "resultant", "resultant_at", "reaction(A)", L="6 m", w="10 kN/m")
    sheets = [
        {"1a": "30 kN down", "1b": "4", "1c": "10"},
        {"1a": "60", "1b": "4", "1c": "20"},
        {"1a": "30", "1b": "2", "1c": "20"},
    ]
    assert [[outcome(row)[:2] for row in sheet.values()] for sheet in marked(tmp_path, [template], sheets)] == [
        [("correct", "")] * 3,
        [("wrong", "half-omitted"), ("correct", ""), ("carried", "")],
        [("correct", ""), ("wrong", "centroid"), ("carried", "")],
    ]


def test_a_footing_follows_from_the_students_own_soil_pressure(tmp_path):
    template = fixed_template(FOOTING, "q", "shear_diagram", "moment(L/2)", L="4 m", P="200 kN")
    right = {"1a": "50 kN/m up", **boxes("1b", "0 100 s . . | -100 0 s . ."), "1c": "100"}
    own = {"1a": "60", **boxes("1b", "0 120 s . . | -80 40 s . ."), "1c": "120"}
    first, second = marked(tmp_path, [template], [right, own])
    assert [row["verdict"] for row in first.values()] == ["correct"] * 3
    assert [row["verdict"] for row in second.values()] == ["wrong", "carried", "carried"]


def test_the_sheet_does_not_print_the_balancing_intensity(tmp_path):
    template = fixed_template(FOOTING, "q", L="4 m", P="236 kN")
    hwgen.build(assignment(tmp_path, template), tmp_path / "build", copies=1, pdf=False)
    worksheet, solution = (
        (tmp_path / f"build/latex/{kind}/001.tex").read_text() for kind in ("worksheets", "solutions")
    )
    assert r"59\,\mathrm{kN/m}" in solution
    assert r"kN/m}" not in worksheet.replace(r"{$\mathrm{kN/m}$}", "")
