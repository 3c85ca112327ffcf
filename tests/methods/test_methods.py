"""Every hand method is a witness that is independent of the solver."""

import pytest

import hwgen
from hwgen.methods.registry import METHODS
from tests.support import CLOSED_FORMS, cantilever, point, random_beam, same, simple_span, spread, supports

EXACT_METHODS = [name for name in METHODS if name != "rayleigh-ritz"]
FINDS = [
    *("reaction(A)", "reaction_moment(A)", "deflection(0)", "deflection(12)", "deflection(5)", "slope(0)", "slope(12)"),
    *("slope(7, left)", "slope(7, right)", "deflection(7/2)", "moment(7/2)", "shear(9/2)", "deflection_curve(0, 12)"),
    *("max_deflection", "max_moment_at", "max_slope", "strain_energy", "tangential_deviation(2, 9)"),
    *("tangential_deviation(21/2, 1/2)", "segments", "boundary_conditions"),
]
CONVENTIONS = ["deflection-up", "deflection-down"]


def exact_results(file, method=None):
    return {find: result.exact for find, result in hwgen.solve(file, method=method).results.items()}


@pytest.mark.parametrize("method", EXACT_METHODS)
@pytest.mark.parametrize("seed", range(8))
def test_methods_match_the_solver_on_plain_beams(method, seed):
    file = {"beam": random_beam(seed, plain=True), "find": FINDS, "convention": CONVENTIONS[seed % 2]}
    assert exact_results(file, method) == exact_results(file)


@pytest.mark.parametrize("method", EXACT_METHODS)
@pytest.mark.parametrize("seed", range(14))
def test_methods_match_the_solver_or_name_one_that_does(method, seed):
    file = {"beam": random_beam(seed + 50), "find": FINDS, "convention": CONVENTIONS[seed % 2]}
    try:
        results = exact_results(file, method)
    except hwgen.InputError as refusal:
        assert method in ("macaulay", "superposition")
        assert "use double-integration" in str(refusal)
    else:
        assert results == exact_results(file)


@pytest.mark.parametrize("method", EXACT_METHODS)
def test_methods_give_the_closed_forms_in_symbols(method):
    for case in CLOSED_FORMS:
        solved = hwgen.solve(case["beam"], list(case["expect"]), method=method)
        assert all(same(solved[find].exact, expected) for find, expected in case["expect"].items()), case["name"]
        assert all(step.text for step in solved.steps)


@pytest.mark.parametrize(
    "method", ["double-integration", "fourth-order", "moment-area", "conjugate-beam", "castigliano"]
)
def test_tapers(method):
    beam = {"length": "L", "EI": "EI*(1 + x/L)^3", "supports": supports(("fixed", "L")), "loads": [point(0, "P")]}
    solved = hwgen.solve(beam, ["deflection(0)", "max_deflection"], method=method)
    assert all(same(result.exact, "-(log(2) - 5/8)*P*L^3/EI") for result in solved.results.values())


@pytest.mark.parametrize(
    "method", ["double-integration", "fourth-order", "moment-area", "conjugate-beam", "castigliano"]
)
@pytest.mark.parametrize("EI", ["900 + 50*x", "900 + x^2"])
def test_a_taper_between_plain_sections(method, EI):
    beam = simple_span(point(4, 9), spread(1), sections=[{"from": 2, "to": 5, "EI": EI}])
    own, solver = (hwgen.solve(beam, ["max_deflection", "slope(1)"], method=each).results for each in (method, None))
    assert [result.value for result in own.values()] == pytest.approx(
        [result.value for result in solver.values()], rel=1e-14
    )


@pytest.mark.parametrize("method", EXACT_METHODS)
def test_working_in_us_units_gives_si_results(method):
    beam = simple_span(point("6 ft", "10 kip"), length="12 ft", EI="29000 ksi * 200 in^4")
    expected = -10 * 144**3 / (48 * 29000 * 200) * 0.0254
    assert hwgen.solve(beam, ["max_deflection"], method=method)["max_deflection"].value == pytest.approx(
        expected, rel=1e-14
    )


def words(beam, find, method):
    return " ".join(step.text for step in hwgen.solve(beam, [find], method=method).steps)


def test_only_what_is_asked_is_worked():
    assert "ntegrate" not in words(simple_span(point(2, 5)), "reaction(A)", "double-integration")
    assert "ntegrate" in words(simple_span(point(2, 5)), "slope(0)", "double-integration")


def test_symmetry_is_used_where_there_is_some():
    assert "symmetr" in words(simple_span(point(3, 5)), "slope(6)", "double-integration")
    assert "symmetr" not in words(simple_span(point(2, 5)), "slope(6)", "double-integration")


def test_superposition_quotes_the_textbook_formula():
    steps = hwgen.solve(simple_span(spread(2)), ["deflection(3)"], method="superposition").steps
    assert any(r"EI\,v(3) = -\frac{5\,w\,L^{4}}{384}" in line for step in steps for line in step.math)


@pytest.mark.parametrize(
    ("beam", "trial", "find", "expected"),
    [
        (simple_span(spread("w"), length="L", EI="E*I"), ["sin(pi*x/L)"], "max_deflection", "-4*w*L^4/(pi^5*E*I)"),
        (
            simple_span(point("L/2", "P"), length="L", EI="B"),
            ["sin(pi*x/L)", "sin(3*pi*x/L)"],
            "deflection(L/2)",
            "-2*P*L^3*(1 + 1/81)/(pi^4*B)",
        ),
        (cantilever(point("L", "P")), ["1 - cos(pi*x/(2*L))"], "deflection(L)", "-32*P*L^3/(pi^4*E*I)"),
        (cantilever(point("L", "P")), ["x^2"], "deflection(L)", "-P*L^3/(4*E*I)"),
        (cantilever(point("L", "P")), ["x^2", "x^3"], "moment(0)", "-P*L"),
        (simple_span(spread(3)), ["sin(pi*x/L)"], "max_deflection", "-4*3*6^4/(pi^5*1000)"),
    ],
)
def test_ritz_estimates(beam, trial, find, expected):
    solved = hwgen.solve({"beam": beam, "trial": trial}, [find], method="rayleigh-ritz")
    assert same(solved[find].exact, expected)
    assert any("Exact" in line for step in solved.steps for line in step.math)


@pytest.mark.parametrize(
    ("trial", "message"),
    [(["sin(pi*x/L)"], "geometric condition"), (["x^2", "2*x^2"], "not independent"), ([], "needs trial")],
)
def test_ritz_refuses_bad_trials(trial, message):
    with pytest.raises(hwgen.InputError, match=message):
        hwgen.solve({"beam": cantilever(point("L", "P")), "trial": trial}, ["deflection(L)"], method="rayleigh-ritz")
