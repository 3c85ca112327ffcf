"""Equations in the student's own numbers."""

import pytest

import hwgen
from tests.diagrams.beams import equation, outcome
from tests.support import SPAN, UNIFORM, WALL, assignment, fixed_template, marked, pdf_text

# R_A = 12, and M = 12x - 4.5(x - 2)^2 beyond x = 2.
PARTLY_LOADED = SPAN + 'loads = [{ type = "distributed", from = "2 m", value = "w" }]'
NUMBERS = {"L": "6 m", "w": "9 kN/m"}
RIGHT, HALF, NOTHING = ("correct", "", 1), 0.5, 0


def outcomes(folder, template, typed, settings=""):
    return [outcome(sheet["1a"]) for sheet in marked(folder, [template], [{"1a": each} for each in typed], settings)]


def check(folder, template, cases, settings=""):
    assert dict(zip(cases, outcomes(folder, template, cases, settings), strict=True)) == cases


def test_any_form_is_right_and_the_classic_slips_are_named(tmp_path):
    forms = [
        "12x - 4.5(x-2)^2",
        "M(x) = -4.5x^2 + 30x - 18",
        "12*x - 9*(x-2)*(x-2)/2",
        "12x − 4,5(x − 2)²",
        "12x - 4.5<x-2>^2 kNm",
        "12000x - 4500(x-2)^2 N·m",
        "24(6-x) - 9(6-x)^2/2 for 2 < x < 6",
        "EIv'' = 12x - 4.5(x-2)^2",
        "12x - w(x-2)^2/2",
        "12.01x - 4.5(x-2)^2",
    ]
    slips = {
        "4.5(x-2)^2 - 12x": ("wrong", "sign", HALF),
        "12(x+2) - 4.5x^2": ("wrong", "origin", NOTHING),
        "24x - 4.5x^2": ("wrong", "wrong-end", NOTHING),
        "12x - 9(x-2)^2": ("wrong", "half-omitted", NOTHING),
        "-9x^2 + 48x - 36": ("wrong", "half-omitted", NOTHING),
        "12x": ("wrong", "load-omitted", NOTHING),
        "12000x - 4500(x-2)^2": ("wrong", "unit", HALF),
        "12x - 4.5(x-2)^2 + 0.5": ("wrong", "near-miss", HALF),
        "12x - 4.5(x-2)^2 + 2": ("wrong", "", NOTHING),
        "0": ("wrong", "", NOTHING),
        "R_A x - 4.5(x-2)^2": ("unreadable", "", NOTHING),
    }
    template = fixed_template(PARTLY_LOADED, equation("moment_curve(2 m, L)"), **NUMBERS)
    check(tmp_path, template, dict.fromkeys(forms, RIGHT) | slips)


def test_a_zero_crossing_is_no_trap(tmp_path):
    template = fixed_template(PARTLY_LOADED, equation("shear_curve(2 m, L)"), **NUMBERS)
    check(tmp_path, template, {"30 - 9x": RIGHT, "30.1 - 9x": RIGHT, "31 - 9x": ("wrong", "", NOTHING)})


def test_a_stretch_across_stations_takes_macaulay_brackets(tmp_path):
    cases = dict.fromkeys(["12x - 4.5<x-2>^2", "12x - 4.5[x - 2]^2", "12x - 9/2 ⟨x−2⟩²"], RIGHT)
    cases["12x - 4.5(x-2)^2"] = ("wrong", "round-brackets", NOTHING)
    check(tmp_path, fixed_template(PARTLY_LOADED, equation("moment_curve(0, L)"), **NUMBERS), cases)


def test_three_figures_are_right_even_where_large_terms_cancel(tmp_path):
    # On the last metre M = -3.65(9 - x)^2 = -3.65x^2 + 65.7x - 295.65, which is never larger than 3.65.
    template = fixed_template(WALL + UNIFORM, equation("moment_curve(8 m, L)"), L="9 m", w="7.3 kN/m")
    cases = {
        "-3.65x^2 + 65.7x - 296": RIGHT,
        "-3.65x^2 + 65.7x - 298": ("wrong", "", NOTHING),
        "-3.65x^2 + 65.7x - 295.31": ("wrong", "", NOTHING),
        "1e6 - 1e6 + 1e5x - 1e5x + 1e4x^2 - 1e4x^2": ("wrong", "", NOTHING),
    }
    check(tmp_path, template, cases)


def test_the_elastic_curve_may_be_given_times_ei(tmp_path):
    # EI v = -Px^2(3L - x)/6, with EI = 10,000 kN m^2.
    tip = WALL + 'loads = [{ type = "point", at = "L", value = "P" }]'
    forms = ["0.2x^3 - 1.8x^2", "EIv = 2x^3 - 18x^2", "(2x^3 - 18x^2)/EI", "v = 2e-4x^3 - 0.0018x^2 m"]
    cases = dict.fromkeys([*forms, "EI v(x) = 2x^3 - 18x^2 kN m^3"], RIGHT)
    cases["2x^3 - 18x^2"] = ("wrong", "ei-omitted", NOTHING)
    check(tmp_path, fixed_template(tip, equation("deflection_curve(0, L)"), L="3 m", P="12 kN"), cases)


def test_ei_may_stay_a_symbol_and_x_may_be_in_feet(tmp_path):
    tip = WALL + 'loads = [{ type = "point", at = "L", value = "P" }]'
    template = fixed_template(tip, equation("deflection_curve(0, L)"), L="3 ft", P="12 kip")
    template = template.replace('E = "200 GPa"\nI = "50e6 mm^4"\n', "")
    cases = {"EIy = 18x^2 - 2x^3": RIGHT, "2x^2(9-x)/(E I)": RIGHT, "18x^2 - 2x^3": ("wrong", "ei-omitted", NOTHING)}
    check(tmp_path, template, cases, 'convention = "deflection-down"')


def test_own_reactions_and_earlier_equations_are_carried(tmp_path):
    curves = ["shear_curve(0, 2 m)", "shear_curve(2 m, L)", "moment_curve(2 m, L)"]
    template = fixed_template(
        PARTLY_LOADED, "reaction(A)", *map(equation, curves), "zero_shear", "moment(3 m)", **NUMBERS
    )
    later = {"1b": "15", "1c": "33 - 9x", "1d": "15x - 4.5(x-2)^2", "1e": "3.667", "1f": "40.5"}
    first, second = marked(tmp_path, [template], [{"1a": "15"} | later, {"1a": "12"} | later])
    assert [row["verdict"] for row in first.values()] == ["wrong", *["carried"] * 5]
    assert [row["verdict"] for row in second.values()] == ["correct", "wrong", *["carried"] * 4]


def test_slope_and_deflection_follow_from_the_students_own_moment(tmp_path):
    parts = [equation(f"{kind}_curve(0, L)") for kind in ("moment", "slope", "deflection")]
    template = fixed_template(WALL + UNIFORM, *parts, "deflection(L)", L="2 m", w="6 kN/m")
    # M = -6(2 - x)^2 has lost its half, and so has all that follows: the tip has 2.4 mm for 1.2.
    own_moment = {"1a": "-6(2-x)^2", "1b": "EIv' = 2(2-x)^3 - 16", "1c": "EIv = -(2-x)^4/2 - 16x + 8", "1d": "-2.4"}
    own_slope = {"1a": "-3(2-x)^2", "1b": "EIv' = (2-x)^3", "1c": "EIv = -(2-x)^4/4 + 4", "1d": "0.4"}
    first, second = marked(tmp_path, [template], [own_moment, own_slope])
    assert [outcome(row)[:2] for row in first.values()] == [("wrong", "half-omitted"), *[("carried", "")] * 3]
    assert [row["verdict"] for row in second.values()] == ["correct", "wrong", "carried", "carried"]


def test_a_constant_for_a_curve_carries_nothing(tmp_path):
    template = fixed_template(SPAN + UNIFORM, equation("shear_curve(0, L)"), equation("moment_curve(0, L)"), **NUMBERS)
    [sheet] = marked(tmp_path, [template], [{"1a": "10", "1b": "10x"}])
    assert [float(row["score"]) for row in sheet.values()] == [0, 0]


def test_the_sheet_states_the_units(tmp_path):
    template = fixed_template(WALL + UNIFORM, equation("deflection_curve(0, L)"), L="8 ft", w="0.2 kip/ft")
    hwgen.build(assignment(tmp_path, template), tmp_path / "build", copies=1)
    text = pdf_text(tmp_path / "build/worksheets/001.pdf").replace(" ", "")
    assert "withxinftfromAandvininches;orgiveEIv=...inkip·ft3" in text


@pytest.mark.parametrize("find", ["moment_curve(0, L)", "shear_diagram"])
def test_a_load_without_a_value_is_refused(tmp_path, find):
    part = equation(find) if "curve" in find else find
    with pytest.raises(hwgen.InputError, match="`w`, which has no value"):
        marked(tmp_path, [fixed_template(SPAN + UNIFORM, part, L="6 m")], [{}])


def test_the_left_side_is_part_of_the_equation(tmp_path):
    cases = dict.fromkeys(["-M = 4.5(x-2)^2 - 12x", "2M = 24x - 9(x-2)^2", "12x - 4.5(x-2)^2 = M(x)"], RIGHT)
    cases |= dict.fromkeys(["M (kN-m) = 12x - 4.5(x-2)^2", "12x - 4.5(x-2)^2, x in m"], RIGHT)
    cases["-M = 12x - 4.5(x-2)^2"] = ("wrong", "sign", HALF)
    unsolved = ["M + 4.5(x-2)^2 = 12x", "12x - 4.5(x-2)^2 - M = 0", "M/EI = 12x", "12x - 4.5(x-2)^2, x in mm"]
    cases |= dict.fromkeys(unsolved, ("unreadable", "", NOTHING))
    check(tmp_path, fixed_template(PARTLY_LOADED, equation("moment_curve(2 m, L)"), **NUMBERS), cases)


def test_a_multiple_of_ei_may_stand_on_the_left_of_an_equation_or_a_formula(tmp_path):
    tip = WALL + 'loads = [{ type = "point", at = "L", value = "P" }]'
    parts = equation("deflection_curve(0, L)"), 'find = "deflection_curve(0, L)", form = "formula"'
    sheets = [
        {"1a": "6EIv = 12x^3 - 108x^2", "1b": "6EIv = Px^3 - 3PLx^2"},
        {"1a": "10000v = 2x^3 - 18x^2", "1b": "-EIv = Px^2(3L-x)/6"},
    ]
    marks = marked(tmp_path, [fixed_template(tip, *parts, L="3 m", P="12 kN")], sheets)
    assert [row["verdict"] for sheet in marks for row in sheet.values()] == ["correct"] * 4


def test_a_largest_value_follows_from_the_students_own_equation_at_the_right_place(tmp_path):
    template = fixed_template(SPAN + UNIFORM, equation("moment_curve(0, L)"), "zero_shear", "max_moment", **NUMBERS)
    # 27x - 2x^2 is 63 at the true x = 3, and 76 at x = 4.
    sheets = [{"1a": "27x - 2x^2", "1b": x, "1c": value} for x, value in (("3", "63"), ("4", "76"), ("3", "76"))]
    assert [sheet["1c"]["verdict"] for sheet in marked(tmp_path, [template], sheets)] == ["carried", "carried", "wrong"]


def test_an_equation_without_the_power_that_the_load_brings_carries_nothing(tmp_path):
    template = fixed_template(SPAN + UNIFORM, equation("deflection_curve(0, L)"), "max_deflection", **NUMBERS)
    [sheet] = marked(tmp_path, [template], [{"1a": "-x^2/2", "1b": "-18"}])
    assert [float(row["score"]) for row in sheet.values()] == [0, 0]


def test_a_half_that_the_resultant_lacked_is_not_charged_again(tmp_path):
    ramp = WALL.replace("at = 0", 'at = "L"') + 'loads = [{ type = "distributed", value = 0, end_value = "w" }]'
    template = fixed_template(ramp, "resultant", equation("shear_curve(0, L)"), **NUMBERS)
    [sheet] = marked(tmp_path, [template], [{"1a": "54", "1b": "-1.5x^2"}])
    assert [outcome(row) for row in sheet.values()] == [("wrong", "half-omitted", 0), ("carried", "", 1)]
