"""Honest work earns its marks and tricks earn none. Expected answers are worked by hand in the comments."""

import pytest

import hwgen
from hwgen.workflows.check import check as check_templates
from tests.grading.test_verdicts import OFFSET, check
from tests.support import POINT, PROPPED, SPAN, UNIFORM, assignment, fixed_template, marked, record

# EI = 36,000 kN m^2. R_A = 103.59, M_A = 88.055, R_B = 62.156, and the slope at B is wL^3/48EI = 1.7325 mrad.
PROPPED_CANTILEVER = fixed_template(
    PROPPED + UNIFORM, "reaction(B)", "reaction_moment(A)", "slope(L)", L="4.25 m", w="39 kN/m", I="180e6 mm^4"
)
OFFSET_LOAD = fixed_template(
    SPAN + POINT,
    "reaction(A)",
    "slope(0)",
    'find = "deflection(a)", points = 2',
    'find = "max_deflection", magnitude = true, points = 2',
    **OFFSET,
)


def slope_at_the_prop(reaction, moment):
    return 1000 * (reaction * 4.25**2 / 2 - moment * 4.25 - 39 * 4.25**3 / 6) / 36000


def sheet(*answers):
    return {f"1{letter}": str(answer) for letter, answer in zip("abcdefg", answers, strict=False)}


def test_reactions_kept_to_three_figures_lose_nothing(tmp_path):
    assert round(slope_at_the_prop(104, 88.1), 2) == 1.83
    with_reactions, alone = marked(tmp_path, [PROPPED_CANTILEVER], [sheet(62.2, 88.1, 1.83), sheet("", "", 1.83)])
    for marks in with_reactions, alone:
        assert (marks["1c"]["verdict"], marks["1c"]["score"]) == ("carried", "1")
        assert "the reactions" in marks["1c"]["feedback"]
        assert "three figures" in marks["1c"]["feedback"]


def test_an_answer_within_tolerance_is_followed_as_it_was_typed(tmp_path):
    # R_B = 62.7 is 0.9% high. Equilibrium then gives R_A = 103.05 and M_A = 85.744.
    slope = slope_at_the_prop(39 * 4.25 - 62.7, 39 * 4.25**2 / 2 - 62.7 * 4.25)
    [marks] = marked(tmp_path, [PROPPED_CANTILEVER], [sheet(62.7, 85.74, round(slope, 3))])
    assert [row["verdict"] for row in marks.values()] == ["correct", "carried", "carried"]
    assert "your rounded answer to 1a" in marks["1b"]["feedback"]


def test_rounding_has_a_credit_of_its_own(tmp_path):
    settings = "credit = { rounding = 0.5, carried = 0.8 }"
    rounded, wrong = marked(tmp_path, [PROPPED_CANTILEVER], [sheet(62.2, 88.1, 1.83), sheet(50, 139.7)], settings)
    assert (rounded["1c"]["score"], wrong["1b"]["score"]) == ("0.5", "0.8")


@pytest.mark.parametrize("slope", [1.5, 1.6, 1.79, 1.9, 2.0])
def test_rounding_does_not_widen_the_tolerance(tmp_path, slope):
    [marks] = marked(tmp_path, [PROPPED_CANTILEVER], [sheet(62.2, 88.1, slope)])
    assert (marks["1c"]["verdict"], marks["1c"]["score"]) == ("wrong", "0")


def test_sheets_ask_for_four_figures_and_check_names_what_rounding_upsets(tmp_path):
    hwgen.build(assignment(tmp_path, PROPPED_CANTILEVER), tmp_path / "build", copies=1, pdf=False)
    assert "four significant figures" in (tmp_path / "build/latex/worksheets/001.tex").read_text()
    findings = check_templates([str(tmp_path / "t1.toml")], 5, None)[0].findings
    upset = [findings[n - 1][:3] for n, text in enumerate(findings) if "rounding the working" in text]
    assert "(c)" in upset
    assert "(a)" not in upset


def test_a_value_that_swamps_the_loads_carries_nothing(tmp_path):
    sheets = [
        sheet("", 1e6, 2e6, 2e6),
        sheet("", -1e6, -2e6, 2e6),
        sheet(1e6, "-6e5", "-1.2e6", "1.386e6"),
        sheet("", "", 5e5, 5e5),
    ]
    for marks in marked(tmp_path, [OFFSET_LOAD], sheets):
        assert [row["score"] for row in marks.values()] == ["0"] * 4


def test_a_route_that_holds_a_load_must_use_it(tmp_path):
    # The load adds P a^3 b/(6 L EI) = 2.667 mm to the tangent's rise, which is less than 1% of 2 x 135.
    # A slope of -135 is still within 20 times the largest on the beam, so its size alone does not refuse it.
    check(tmp_path, OFFSET_LOAD, {("", -8, -13.33): "wrong carried", ("", -133, -265): "wrong wrong"})


def test_a_slip_of_units_is_carried_whatever_its_size(tmp_path):
    template = fixed_template(SPAN + POINT, "reaction(A)", "moment(a)", **OFFSET)
    check(tmp_path, template, {(20000, 40000): "unit carried", (23456, 46912): "wrong wrong"})


def test_a_variant_whose_parts_agree_by_accident_is_redrawn(tmp_path):
    # M at the load is R_A times a, so that with a = 1 m the two have one number.
    template = fixed_template(SPAN + POINT, "reaction(A)", "moment(a)", L="6 m", P="30 kN", a="?")
    template = template.replace('"?"', '{ from = 1, to = 2.5, step = 0.5, unit = "m" }')
    hwgen.build(assignment(tmp_path, template), tmp_path / "build", copies=8, pdf=False)
    drawn = {str(student["problems"][0]["parameters"]["a"]) for student in record(tmp_path / "build")["students"]}
    assert len(drawn) == 3
    assert not drawn & {"1", "1.0", "1 m"}


def test_parts_that_always_agree_are_no_accident(tmp_path):
    template = fixed_template(SPAN + UNIFORM, "reaction(A)", "reaction(B)", L="6 m", w="?")
    template = template.replace('"?"', '{ from = 1, to = 9, step = 1, unit = "kN/m" }')
    result = hwgen.build(assignment(tmp_path, template), tmp_path / "build", copies=9, pdf=False)
    assert not any("reused" in notice for notice in result.notices)


def test_a_carried_box_costs_nothing_that_it_would_earn_empty(tmp_path):
    # With R_A = 24 and v(6) = 0: EI v = 4x^3 - 5<x-2>^3 - 272x/3. At x = 2.2 the load's own term is only 0.04.
    template = fixed_template(SPAN + POINT, "reaction(A)", "slope(0)", "deflection(2.2 m)", **OFFSET)
    check(tmp_path, template, {(24, -9.07, -15.7): "wrong carried carried", (24, "", -15.7): "wrong carried"})


def test_one_error_is_carried_through_working_of_three_figures(tmp_path):
    # From R_B = 55 come R_A = 110.75 and M_A = 118.47, which are written down as 111 and 118.
    [marks] = marked(tmp_path, [PROPPED_CANTILEVER], [sheet(55, 118, f"{slope_at_the_prop(111, 118):.3g}")])
    assert [row["verdict"] for row in marks.values()] == ["wrong", "carried", "carried"]
    [marks] = marked(tmp_path, [PROPPED_CANTILEVER], [sheet(55, "", f"{slope_at_the_prop(111, 118):.3g}")])
    assert marks["1c"]["verdict"] == "carried"


def test_a_formula_that_holds_no_load_carries_nothing(tmp_path):
    template = fixed_template(SPAN + UNIFORM, "deflection_curve(0, L)", "deflection(L/2)", L="4 m", w="12 kN/m")
    check(tmp_path, template, {("-L/1000", -4.4): "wrong wrong", ("-x/1000", -2): "wrong wrong"})
