"""The least size, the greatest load and the lightest shape, against closed forms and an outside root finder."""

import math
import re

import pytest
import sympy

import hwgen
from tests.methods.marking import Marking
from tests.support import cantilever, point, read, same, simple_span, spread, supports

SQUARE = {"shape": "rectangle", "b": 1, "h": 1}


def file_of(beam, section, unknown, between, *limits):
    tables = {
        "beam": beam,
        "cross_section": section,
        "design": {"unknown": unknown, "between": between, "limits": limits},
    }
    return {name: table for name, table in tables.items() if table}


def solved(file, *finds):
    """By the solver. The working must agree with it, and hold on a calculator."""
    results, worked = hwgen.solve(file, finds), hwgen.solve(file, finds, method="macaulay")
    assert not Marking(worked.steps, one_unit_a_name=False).mark().faults
    assert [worked[find].value for find in finds] == pytest.approx([results[find].value for find in finds])
    return [results[find] for find in finds]


JOIST = file_of(
    simple_span(spread("w"), length="4 m", EI=None, E="10 GPa"),
    {"shape": "rectangle", "b": "100 mm", "h": "200 mm"},
    "w",
    ["0.1 kN/m", "100 kN/m"],
    "max_bending_stress <= 12 MPa",
    "4 m/400 >= abs(max_deflection)",
)


def test_the_greatest_load_under_stress_and_deflection():
    # 8 sigma S / L^2, and 384 EI delta / 5 L^4.
    found = solved(JOIST, "greatest(1)", "greatest(2)", "greatest", "governing", "round_down(greatest(1)*0.9, 1 kN/m)")
    assert [each.exact for each in found] == ["4000", "2000", "2000", "2", "3000"]


def test_an_unknown_span_enters_each_limit_with_its_own_power():
    file = file_of(
        simple_span(spread(2), length="L", EI=None, E=1200),
        SQUARE,
        "L",
        [0.1, 99],
        "max_bending_stress <= 30",
        "abs(max_deflection) <= L/300",
    )
    by_stress, by_deflection = solved(file, "greatest(1)", "greatest(2)")
    assert same(by_stress.exact, "sqrt(20)") and same(by_deflection.exact, "(384*100/3000)**(1/3)")


def test_a_tube_has_the_root_of_a_cubic():
    file = file_of(None, {"shape": "tube", "d": "d", "t": 5}, "d", [1, 500], "max_bending_stress <= 150") | {
        "actions": {"moment": 8e6}
    }
    d = sympy.Symbol("d")
    root = sympy.nsolve(8e6 * 32 * d - 150 * sympy.pi * (d**4 - (d - 10) ** 4), 120, prec=30)
    least, stock = solved(file, "least", "next_size(least, 114.3, 168.3, 139.7)")
    assert abs(read(least.exact) / root - 1) < 1e-25 and stock.value == 139.7


def test_an_overhang_is_bounded_on_both_sides_as_the_largest_moment_moves():
    beam = {"length": 10, "supports": supports(("pin", "a"), ("roller", "10 - a")), "loads": [spread(1)]}
    file = file_of(beam, None, "a", [0.01, 4.9], "abs(max_moment) <= 2.2")
    # At midspan 12.5 - 5a, and over the supports a^2/2. The window between is narrower than any first look.
    least, greatest = solved(file, "least", "greatest")
    assert least.exact == "103/50" and same(greatest.exact, "sqrt(22/5)")
    with pytest.raises(hwgen.InputError, match="both sides"):
        hwgen.solve(file, ["governing"])


def test_an_unknown_load_that_moves_the_largest_deflection_is_bracketed():
    file = file_of(simple_span(spread(1), point(1, "P")), None, "P", [0.1, 900], "abs(max_deflection) <= 0.05")
    (greatest,) = solved(file, "greatest")
    x, load = sympy.symbols("x P")
    curve = (x * (216 - 12 * x**2 + x**3) / 24 + load * (6 - x) * (12 * x - x**2 - 1) / 36) / 1000
    expected = sympy.nsolve([curve - sympy.Rational(1, 20), curve.diff(x)], [x, load], [2.7, 15], prec=35)[1]
    assert abs(read(greatest.exact) / expected - 1) < 1e-25


def test_an_unknown_beside_a_known_load_gives_a_quadratic():
    file = file_of(cantilever(spread(2), point("L", 3), EI=None), SQUARE, "L", [0.1, 50], "max_bending_stress <= 60")
    assert [each.exact for each in solved(file, "greatest")] == ["2"]


def test_a_limit_that_does_not_bound_is_only_checked():
    file = JOIST | {
        "design": JOIST["design"] | {"limits": ["max_bending_stress <= 12 MPa", "max_shear_stress <= 90 MPa"]}
    }
    assert solved(file, "greatest")[0].exact == "4000"


def test_a_second_moment_can_be_the_unknown_without_a_section():
    beam = cantilever(point("2 m", "3 kN"), length="2 m", EI="200 GPa*I")
    file = file_of(beam, None, "I", ["1e4 mm^4", "1e10 mm^4"], "abs(deflection(2 m)) <= 4 mm")
    assert solved(file, "least")[0].value == pytest.approx(3000 * 8 / (3 * 200e9 * 0.004))


def test_a_design_in_symbols():
    section = {"shape": "circle", "d": "d"}
    file = file_of(
        cantilever(point("L", "P"), EI=None, E="E"),
        section,
        "d",
        [0.01, 1],
        "max_bending_stress <= s",
        "abs(deflection(L)) <= u",
    )
    for method in None, "macaulay":
        found = hwgen.solve(file, ["least(1)", "least(2)"], method=method)
        assert same(found["least(1)"].exact, "(32*P*L/(pi*s))**(1/3)")
        assert same(found["least(2)"].exact, "(64*P*L**3/(3*pi*E*u))**(1/4)")
    with pytest.raises(hwgen.InputError, match="which limit governs depends"):
        hwgen.solve(file, ["least"])


def test_a_whole_number_of_boards():
    section = {"shape": "rectangle", "b": "n*38 mm", "h": "200 mm"}
    file = file_of(None, section, "n", [0.1, 20], "max_bending_stress <= 10 MPa") | {"actions": {"moment": "8 kN*m"}}
    least, whole = solved(file, "least", "round_up(least)")
    assert (least.value, whole.exact) == (pytest.approx(8e7 * 6 / 100 / 38 / 200**2), str(math.ceil(least.value)))


def choosing(load, *limits):
    beam = simple_span(spread(load), length="20 ft", EI=None, E="29000 ksi")
    section = {"shape": "steel", "among": ["W16x36", "W12x26", "W14x22", "W16x26", "W21x44"]}
    return {"beam": beam, "cross_section": section, "design": {"limits": limits}}


def test_the_lightest_shape():
    # 2 kip/ft gives 1200 kip in, which needs 50 in^3; L/600 then needs 621 in^4.
    stress, deflection = "max_bending_stress <= 24 ksi", "abs(max_deflection) <= 0.4 in"
    lightest, at_work = solved(choosing("2 kip/ft", stress), "lightest", "max_bending_stress/(1 ksi)")
    assert (lightest.exact, lightest.value, at_work.value) == ("W16x36", None, pytest.approx(1200 / 56.5))
    stiffer = solved(choosing("2 kip/ft", stress, deflection), "lightest", "governing", "max_deflection")
    assert [each.exact for each in stiffer[:2]] == ["W21x44", "2"]


@pytest.mark.parametrize(
    ("change", "find", "message"),
    [
        ({"between": ["0.1 kN/m", "1 kN/m"]}, "greatest", "hold even at w = 1 kN/m, so nothing bounds `w` from above"),
        ({}, "least", "nothing bounds `w` from below"),
        ({"between": ["3 kN/m", "9 kN/m"]}, "greatest", "limit 2 `4 m/400 >= abs(max_deflection)` cannot be met"),
        ({"limits": ["w <= 2 kN/m", "max_bending_stress >= 12 MPa"]}, "least", "limit 2 needs at least 4 kN/m"),
        ({}, "greatest(3)", "there is no limit 3"),
        ({"limits": ["max_bending_stress <= 12"]}, "greatest", "dimensions clash"),
        ({"limits": ["max_bending_stress"]}, "greatest", "must be one comparison"),
        ({"unknown": "q"}, "greatest", "`q` stands nowhere"),
        ({"between": ["9 kN/m", "1 kN/m"]}, "greatest", "from a lower value to a higher"),
        ({"between": ["1 kN", "9 kN"]}, "greatest", "dimensions clash"),
        ({}, "round_down(greatest)", "needs sizes in the units"),
    ],
)
def test_a_design_without_an_answer_says_why(change, find, message):
    with pytest.raises(hwgen.InputError, match=re.escape(message)):
        hwgen.solve(JOIST | {"design": JOIST["design"] | change}, [find])


def test_a_table_with_no_adequate_shape_says_so():
    with pytest.raises(hwgen.InputError, match="none of the shapes"):
        hwgen.solve(choosing("9 kip/ft", "max_bending_stress <= 24 ksi"), ["lightest"])


@pytest.mark.parametrize("limit", ["max_deflection <= 10 mm", "max_compression <= 5 MPa", "deflection(2 m) <= 10 mm"])
def test_a_limit_that_holds_only_by_its_sign_is_refused(limit):
    for limits in [limit], ["max_tension <= 12 MPa", limit]:
        with pytest.raises(hwgen.InputError, match=r"holds only because the quantity is negative.*abs"):
            hwgen.solve(JOIST | {"design": JOIST["design"] | {"limits": limits}}, ["greatest"])
    with pytest.raises(hwgen.InputError, match="holds only because"):
        hwgen.solve(choosing("1.5 kip/ft", "max_bending_stress <= 24 ksi", "max_deflection <= 0.5 in"), ["lightest"])


def test_limits_on_both_signs_are_kept_apart():
    limits = ["deflection(2 m) <= 1 mm", "deflection(2 m) >= -10 mm", "max_compression >= -900 MPa"]
    file = JOIST | {"design": JOIST["design"] | {"limits": limits}}
    assert solved(file, "greatest")[0].exact == "2000"
    assert "limit of $-900" in " ".join(step.text for step in hwgen.solve(file, ["greatest"], method="macaulay").steps)


@pytest.mark.parametrize("find", ["round_up(greatest, 3 kN/m)", "next_size(greatest, 1 kN/m, 5 kN/m)"])
def test_a_rounded_value_must_still_meet_the_limits(find):
    with pytest.raises(hwgen.InputError, match="it would not meet limit"):
        hwgen.solve(JOIST, [find])


def test_a_range_may_be_far_wider_than_the_answer():
    assert solved(JOIST | {"design": JOIST["design"] | {"between": [0, "1e12 kN/m"]}}, "greatest")[0].exact == "2000"


def test_a_range_in_symbols_does_not_hide_a_formula():
    section = {"shape": "circle", "d": "d"}
    file = file_of(cantilever(point("L", "P"), EI=None), section, "d", ["L/100", "L"], "max_bending_stress <= s")
    assert same(solved(file, "least")[0].exact, "(32*P*L/(pi*s))**(1/3)")
    assert r"\frac{32" in hwgen.solve(file, ["least"], method="macaulay").steps[-1].math[-1]


def test_a_quantity_among_the_data_is_not_taken_for_a_symbol():
    with pytest.raises(hwgen.InputError, match="`area` is a quantity to find"):
        hwgen.solve({"beam": simple_span(spread("5*area"), EI=None), "cross_section": SQUARE}, ["reaction(A)"])


def test_a_least_size_just_above_a_round_one_does_not_pass_for_it():
    # A tube of 121 mm has 32(7.5e6)(121)/pi(121^4 - 113^4) = 180.15 MPa.
    file = file_of(
        None, {"shape": "tube", "d": "d", "t": "4 mm"}, "d", ["25 mm", "600 mm"], "max_bending_stress <= 180 MPa"
    )
    file["actions"] = {"moment": "7.5 kN*m"}
    steps = hwgen.solve(file, ["least"], method="macaulay").steps
    lines = "\n".join(line for step in steps for line in step.plain_lines())
    assert "(120)⁴ − (120 − 8)⁴)) = 183.32 MPa" in lines and "= 121.05 mm" in lines
    assert "would just break the limit" in steps[-1].text
