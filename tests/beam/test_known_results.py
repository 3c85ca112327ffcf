import pytest
import sympy

import hwgen
from tests.support import (
    CLOSED_FORMS,
    PUBLISHED,
    cantilever,
    couple,
    exact,
    point,
    read,
    same,
    simple_span,
    spread,
    supports,
)


@pytest.mark.parametrize("case", CLOSED_FORMS, ids=lambda case: case["name"])
def test_closed_forms(case):
    solved = hwgen.solve(case["beam"], list(case["expect"]))
    for find, expected in case["expect"].items():
        assert same(solved[find].exact, expected), find
        assert same(solved[find].as_sympy(), expected), find


@pytest.mark.parametrize("case", PUBLISHED, ids=lambda case: case["name"])
def test_published_figures(case):
    solved = hwgen.solve(case["beam"], list(case["expect"]))
    assert {find: r.value for find, r in solved.results.items()} == pytest.approx(case["expect"], rel=case["rtol"])


SPAN = simple_span(spread("w"), length="L", EI="E*I")
TAPER = {"length": "L", "EI": "EI*(1 + x/L)^3", "supports": supports(("fixed", "L")), "loads": [point(0, "P")]}
BUILT_IN = {**SPAN, "supports": supports(("fixed", 0), ("fixed", "L"))}
TRIANGLE = simple_span(spread(0, end_value="w"), length="L", EI="E*I")


@pytest.mark.parametrize(
    ("beam", "find", "expected"),
    [
        (TAPER, "deflection(0)", "-(log(2) - 5/8)*P*L^3/EI"),
        (TAPER, "max_deflection", "-(log(2) - 5/8)*P*L^3/EI"),
        (TAPER, "strain_energy", "(log(2) - 5/8)*P^2*L^3/(2*EI)"),
        (SPAN, "strain_energy", "w^2*L^5/(240*E*I)"),
        (SPAN, "radius(L/2)", "8*E*I/(w*L^2)"),
        (SPAN, "tangential_deviation(L, 0)", "w*L^4/(24*E*I)"),
        (SPAN, "abs(max_moment)*c/I", "w*L^2*c/(8*I)"),
        (cantilever(point("L", "P"), EI="E*(J - K)"), "max_slope", "-P*L^2/(2*E*(J - K))"),
        (SPAN, "max_shear", "w*L/2"),
        (SPAN, "max_slope_at", "0"),
        (BUILT_IN, "contraflexure(1)", "L*(3 - sqrt(3))/6"),
        (BUILT_IN, "contraflexure(2)", "L*(3 + sqrt(3))/6"),
        (BUILT_IN, "max_moment", "-w*L^2/12"),
        (BUILT_IN, "indeterminacy", "2"),
        (TRIANGLE, "max_moment", "w*L^2/(9*sqrt(3))"),
        (TRIANGLE, "max_deflection_at", "L*sqrt(1 - sqrt(8/15))"),
        (cantilever(spread("w*(1 - x^2/L^2)")), "deflection(L)", "-19*w*L^4/(360*E*I)"),
        (cantilever(point("L", "P"), EI="E*pi*d^4/64"), "max_deflection", "-64*P*L^3/(3*pi*E*d^4)"),
        (simple_span(point("L/2", "P"), length="L"), "moment_curve(0, L)", "P*x/2 - P*SingularityFunction(x, L/2, 1)"),
    ],
)
def test_textbook_results(beam, find, expected):
    assert same(hwgen.solve(beam, [find])[find].exact, expected)


@pytest.mark.parametrize("EI", ["100*(1 + x/6)", "100 + 3*x^2", "100 + x^3", "(2 + x)^2*(1 + x^2)"])
def test_a_propped_taper_agrees_with_quadrature(EI):
    x, stiffness = sympy.Symbol("x", positive=True), read(EI)

    def integral(expression):
        return sympy.Integral(expression / stiffness, (x, 0, 6)).evalf(20)

    beam = {"length": 6, "EI": EI, "supports": supports(("roller", 0), ("fixed", 6)), "loads": [spread(2)]}
    solved = hwgen.solve(beam, ["reaction(A)", "slope(max_deflection_at)"])
    assert solved["reaction(A)"].value == pytest.approx(float(integral(x**3) / integral(x**2)), rel=1e-12)
    assert float(read(solved["reaction(A)"].exact).evalf()) == pytest.approx(solved["reaction(A)"].value)
    assert abs(solved["slope(max_deflection_at)"].value) < 1e-25


def test_a_constant_stretch_gives_its_left_end():
    beam = simple_span(point(2, 9), point(4, 9))
    assert exact(beam, "max_moment", "max_moment_at", "max_shear", "max_shear_at") == [18, 2, 9, 0]


def test_a_jump_can_be_the_extreme_and_the_change_of_sign():
    assert exact(simple_span(couple(2, 12)), "max_moment", "max_moment_at", "contraflexure(1)") == [-8, 2, 2]


def test_an_overhang_s_free_end_can_be_the_extreme():
    beam = {"length": 6, "EI": 1, "supports": supports(("pin", 0), ("roller", 4)), "loads": [point(6, 3)]}
    assert exact(beam, "max_deflection", "max_deflection_at") == [-3 * 2**2 * 6 // 3, 6]


def test_counts():
    beam = {
        "length": 9,
        "EI": 1,
        "supports": supports(("fixed", 0), ("roller", 6)),
        "hinges": [3],
        "loads": [point(8, 1)],
    }
    assert exact(beam, "indeterminacy", "segments", "boundary_conditions", "continuity_conditions") == [0, 4, 3, 5]


def test_units_give_results_in_newtons_and_metres():
    beam = simple_span(point("1500 mm", "2 kip"), length="3 m", EI="200 GPa * 8e7 mm^4")
    solved = hwgen.solve(beam, ["reaction(A)", "max_moment", "slope(0)"])
    assert [r.unit for r in solved.results.values()] == ["N", "N*m", "rad"]
    assert solved["reaction(A)"].value == 4448.2216152605


def test_deflection_down_reverses_slope_and_deflection_only():
    finds = "deflection(3)", "slope(0)", "reaction(A)", "moment(3)"
    up = exact(simple_span(point(3, 8)), *finds)
    down = exact({"beam": simple_span(point(3, 8)), "convention": "deflection-down"}, *finds)
    assert down == [-up[0], -up[1], 4, 12]


@pytest.mark.parametrize(
    ("beam", "find", "message"),
    [
        (simple_span(hinges=[3]), "reaction(A)", "mechanism"),
        ({**simple_span(), "supports": supports(("guided", 0), ("guided", 6))}, "slope(0)", "mechanism"),
        (simple_span(point(7, 1)), "reaction(A)", "load 1 at 7 is off the beam"),
        (simple_span(), "deflection(-1)", "off the beam"),
        (simple_span(spread(1, 4, 2)), "reaction(A)", "beyond `to`"),
        ({**simple_span(), "supports": supports(("pin", 0), ("roller", 0))}, "reaction(A)", "same place"),
        (cantilever(couple(2, 1), length=4, hinges=[2]), "reaction(A)", "couple exactly on a hinge"),
        (simple_span(EI=0), "reaction(A)", "not positive"),
        (simple_span(EI="(x - 3)^2"), "reaction(A)", "not positive"),
        (simple_span(point("2 kN", "1 kN"), length="6 m", EI="1 N*m^2"), "reaction(A)", "dimensions clash"),
        (simple_span(point("2 m", 5), length="6 m", EI="1 N*m^2"), "reaction(A)", "dimensions clash"),
        (simple_span(point("a", "P"), point("b", "P"), length="L"), "reaction(A)", "cannot decide the order"),
        (simple_span(point("a", "P"), length="L", order=[0, "a", "L"]), "max_deflection", "depends on the values"),
        (simple_span(point(2, 1)), "shear(2)", "name a side"),
        (simple_span(), "max_deflecton", "did you mean `max_deflection`"),
        (simple_span(), "reaction(Q)", "no support `Q`"),
        (simple_span(suports=[]), "reaction(A)", "unknown key `suports`; did you mean `supports`"),
        (simple_span(point(2, "9^9^9")), "reaction(A)", "exponent"),
        (simple_span(point(2, "__import__('os')")), "reaction(A)", "cannot read"),
        (simple_span(spread("sin(x)")), "reaction(A)", "polynomial"),
    ],
)
def test_refusals_say_why(beam, find, message):
    with pytest.raises(hwgen.InputError, match=message):
        hwgen.solve(beam, [find])
