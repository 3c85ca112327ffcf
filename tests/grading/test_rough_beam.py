"""Floats may only rule out what the exact solver would rule out too."""

import pickle

import pytest

import hwgen
from hwgen.grading.rough_beam import RoughBeam, RoughSupports
from hwgen.notation.syntax import parse_authored
from hwgen.problems.beam_file import read_beam_file
from tests.support import couple, point, random_beam, read, simple_span, supports

KINDS = "shear", "moment", "slope", "deflection"


@pytest.mark.parametrize("seed", range(40))
def test_a_rough_beam_agrees_with_the_solver(seed):
    beam = random_beam(seed, plain=True, curved=False)
    if seed % 4 == 0:
        held = supports(("fixed", 0), ("roller", 7), ("guided", 12))
        beam |= {"hinges": ["9/2"], "supports": held}
    finds = [
        f"{kind}({x}, {side})" for kind in KINDS for x, side in ((0, "right"), (5, "left"), (5, "right"), (12, "left"))
    ]
    finds += ["reaction(A)", "reaction_moment(A)", *(f"max_{kind}" for kind in KINDS)]
    solved = hwgen.solve(beam, finds)
    posed = read_beam_file({"beam": beam}).posed
    rough = RoughBeam(RoughSupports(posed.beam), posed.beam)
    for find in finds:
        size = rough.size_of(posed.finder().request(parse_authored(find)))
        assert size == pytest.approx(abs(solved[find].value), rel=1e-8, abs=1e-8), find


@pytest.mark.parametrize("seed", range(40))
def test_a_largest_value_is_the_float_of_its_exact_form(seed):
    for result in hwgen.solve(random_beam(seed), [f"max_{kind}" for kind in KINDS]).results.values():
        assert result.value == pytest.approx(float(read(result.exact).evalf(30)), rel=1e-15, abs=0)


def test_a_peak_and_a_trough_of_one_size_give_the_leftmost():
    # A couple at midspan bends the left half down and the right half up, by M L^2 / (72 sqrt(3) EI).
    result = hwgen.solve(simple_span(couple(3, 10)), ["max_deflection"])["max_deflection"]
    assert result.value == pytest.approx(-10 * 36 / (72 * 3**0.5 * 1000))


def test_a_result_can_be_compared_and_pickled_before_it_is_named():
    first, second = (hwgen.solve(simple_span(point(2, 30)), ["max_deflection"])["max_deflection"] for _ in range(2))
    assert pickle.loads(pickle.dumps(first)) == second
