"""Each method shows the step that it is meant to teach. The figures are those of a hand calculation."""

import re

import pytest

import hwgen
from hwgen.errors import InputError
from hwgen.notation.prose import plain_prose
from hwgen.problems.catalogue import bundled_paths
from hwgen.problems.draw import Dealer
from hwgen.problems.template import load_template
from hwgen.problems.variant import Problem
from hwgen.problems.working import work_variant
from tests.methods.examples import EXAMPLES
from tests.support import SPAN, UNIFORM, cantilever, couple, fixed_template, point, same, simple_span, spread, supports

OFFSET = simple_span(point(2, 30), EI=10_000)


def as_text(steps):
    return "\n".join(f"{plain_prose(step.text)}\n" + "\n".join(step.plain_lines()) for step in steps)


def solution(beam, *finds, method):
    return as_text(hwgen.solve(beam, finds, method=method).steps)


def of_template(name):
    variant, keys = Dealer(Problem.of(load_template(str(name))), "steps", 1, set()).deal("")
    return as_text(step for part in work_variant(variant, keys) for step in part.told("Answer"))


def of_example(name):
    method, beam, finds = EXAMPLES[name]
    return solution(beam, *finds, method=method)


@pytest.mark.parametrize(
    ("method", "beam", "find", "lines"),
    [
        (
            "double-integration",
            OFFSET,
            "deflection(2)",
            ["EI v'' = 20 x − 30(x − 2)", "(10/3) x³ − 5(x − 2)³", "C₃ = C₁", "(10/3)(6)³ − 5(4)³ + 6 C₁ = 0"],
        ),
        (
            "macaulay",
            simple_span(spread(10, 2, 4), EI=10_000),
            "deflection(3)",
            [
                "(5/3) x³ − (5/12) ⟨x − 2⟩⁴ + (5/12) ⟨x − 4⟩⁴ − (130/3) x",
                "(5/3)(3)³ − (5/12)(1)⁴ − (130/3)(3) = −85.417",
            ],
        ),
        (
            "moment-area",
            OFFSET,
            "deflection(2)",
            ["A₁ = (1/2)(2)(40) = 40", "A₁(4 + (1/3)(2))", "−(2/6)(400)", "−106.67"],
        ),
        (
            "castigliano",
            OFFSET,
            "slope(0)",
            ["R_A = 20 + M_Q/6", "M = (20 + M_Q/6) x − M_Q", "∫(0 to 2) (20 x)(x/6 − 1) dx", "−66.667"],
        ),
        ("fourth-order", cantilever(spread("w")), "deflection(L)", ["No moment at  B, M = 0, so  v''(L) = 0"]),
    ],
)
def test_the_central_step(method, beam, find, lines):
    text = solution(beam, find, method=method)
    assert [each for each in lines if each not in text] == []


def test_macaulay_takes_a_stepped_rigidity():
    beam = cantilever(point("2*a", "P"), length="2*a", EI="B", sections=[{"from": 0, "to": "a", "EI": "2*B"}])
    solved = hwgen.solve(beam, ["deflection(2*a)"], method="macaulay")
    # By the unit-load method: P(8 - 1)a^3/3(2B) + Pa^3/3B.
    assert same(solved["deflection(2*a)"].exact, "-3*P*a^3/(2*B)")


def test_a_support_that_settles_is_outside_the_strain_energy():
    text = of_template("continuous-settled-support")
    assert "U = ∫M²/(2EI) dx." in text
    assert "EI ∂U/(∂R_B) = −EI d:" in text


def test_it_is_the_slope_that_jumps_at_a_hinge():
    assert "At B the slope jumps at the hinge" in of_template("counting-conditions")


def test_a_maximum_that_holds_for_some_proportions_says_for_which():
    assert re.search(r"v_max = .* for  a ≥ ?L/2", of_example("offset-load"))


def test_no_sense_is_given_to_a_formula_that_can_have_either_sign():
    assert "It is negative" not in of_example("sinking-prop")
    assert "It is negative, which is downward" in of_example("macaulay-tip-load")


@pytest.mark.parametrize("name", ["three-span-continuous", "double-overhang"])
def test_symmetry_comes_before_the_first_reaction(name):
    text = of_template(name)
    assert 0 < text.index("symmetric about") < text.index("Σ F")


def test_a_number_comes_from_the_formula_that_was_derived():
    assert "in the formula for v(x)" in of_template("elastic-curve-formula")


@pytest.mark.parametrize("name", [*bundled_paths(), *EXAMPLES])
def test_nothing_idle_is_said(name):
    text = of_example(name) if name in EXAMPLES else of_template(name)
    assert not re.search(r"(?:^|  |[Ww]ith )(\S+) = \1(?:$|,)", text, re.MULTILINE)
    if "⟨x" not in text:
        assert "A bracket ⟨" not in text


def with_part(tmp_path, part):
    path = tmp_path / "own.toml"
    path.write_text(fixed_template(SPAN + UNIFORM, part, L="4 m", w="3 kN/m", S="2e5 mm^3"), "utf-8")
    return path


def test_a_derived_part_has_its_author_s_symbol_and_reason(tmp_path):
    part = 'find = "max_moment/S", unit = "MPa", symbol = "sigma_max", reason = "Divide by the modulus, {{ S }}."'
    text = of_template(with_part(tmp_path, part))
    assert "Divide by the modulus, 200" in text
    assert re.search(r"σ_max = M_max/S = .* = 30 MPa", text)  # wL^2/8 = 6 kN m


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("symbol = '\\input{secret}'", r"own\.toml.*symbol.*input"),
        ("symbol = 'a$ and $b'", r"own\.toml.*symbol.*not one symbol"),
        ('symbol = "\\tau"', r"symbol.*control character.*single quotes"),
        ("symbol = 'the stress'", r"symbol.*not one symbol"),
        ("symbol = 'S'", r"symbol.*`S` is a parameter"),
        ("reason = 'Use \\sigma = M/S.'", r"reason.*between dollar signs"),
        ("reason = 'Use {{ Z }}.'", r"own\.toml.*reason.*`Z` is not a parameter"),
    ],
)
def test_a_bad_symbol_or_reason_is_refused(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        load_template(str(with_part(tmp_path, f'find = "max_moment/S", {keys}')))


@pytest.mark.parametrize("symbol", ["sigma_max", r"\sigma_max", "sigma_{max}"])
def test_a_symbol_is_the_same_however_its_subscript_is_written(tmp_path, symbol):
    assert "σ_max = M_max/S" in of_template(with_part(tmp_path, f"find = 'max_moment/S', symbol = '{symbol}'"))


def test_an_own_symbol_for_a_reaction_is_tied_to_the_method_s(tmp_path):
    text = of_template(with_part(tmp_path, "find = 'reaction(B)', symbol = 'T'"))
    assert "The question calls R_B by the name T." in text


@pytest.mark.parametrize(
    ("method", "beam", "find", "lines"),
    [
        # 70/9 = M/L, and the two integrations divide it by 2 and by 6.
        ("double-integration", simple_span(couple("9/2", 70), length=9), "slope(0)", ["(35/9) x²", "(35/27) x³"]),
        ("double-integration", simple_span(spread(1)), "slope(0)", ["(1) x(x/2)"]),
        ("macaulay", simple_span(spread(2)), "slope(0)", ["R_A x − 2 x(x/2) = 6 x − x²"]),
        ("fourth-order", simple_span(spread(0, 0, 3, 30), length=3), "slope(0)", ["q(x) = 30 x/3 = 10 x"]),
        ("macaulay", simple_span(spread(10, 1, 4)), "max_moment", ["The shear changes only under the load"]),
        ("macaulay", simple_span(spread(10), point(1, 5)), "max_moment", ["Since x₀ is between 1 and 6"]),
        ("macaulay", OFFSET, "max_shear", ["The shear is 20 in AC and −10 in CB, so AC governs"]),
    ],
)
def test_a_line_keeps_what_a_reader_looks_for(method, beam, find, lines):
    text = solution(beam, find, method=method)
    assert [each for each in lines if each not in text] == []


def test_a_redundant_that_is_known_goes_in_as_a_number():
    beam = simple_span(spread(10), length=8, supports=supports(("pin", 0), ("roller", 4), ("roller", 8)))
    text = solution(beam, "reaction(B)", "slope(0)", method="superposition")
    assert "= 50(8)²/16 = 200" in text  # The middle support of two equal spans takes 5/8 of the load.


def test_three_spans_are_solved_for_the_first_reaction():
    assert re.search(r"Into \(ii\):.* ⇒ R_A = ", of_template("three-span-continuous"))


def test_a_rod_s_stretch_stays_apart_from_the_beam_s_bending():
    assert "(L³/48 + I L/A_r) R_C" in of_example("rod")


def test_the_counts_are_held_against_the_unknowns():
    assert "3 + 4 = 7 conditions are just enough for 2(3) = 6 constants" in of_example("counting")


def test_a_load_of_one_stays_in_view():
    beam = simple_span(spread(1), point(2, 30), EI=10_000)
    assert "− 1(6) = 0" in solution(beam, "reaction(A)", "reaction(B)", method="macaulay")


def test_a_length_that_is_a_sum_gets_a_name():
    text = of_example("two-materials")
    assert "L = l₁ + l₂" in text and "W₁(L − a) + W₂(L − b)" in text
    assert text.count("l₁ + l₂") == 1


@pytest.mark.parametrize(("convention", "sign"), [("deflection-up", "−"), ("deflection-down", "")])
def test_a_slope_follows_from_a_deviation_that_has_been_found(convention, sign):
    # EI t_B/A = 400, so the slope is 0.04/6.
    file = {"beam": OFFSET, "convention": convention, "find": ["tangential_deviation(B, A)", "slope(A)"]}
    assert f"= {sign}0.04/6 = {sign}0.006667" in as_text(hwgen.solve(file, method="moment-area").steps)


@pytest.mark.parametrize(("load", "box"), [(19.497, "R_A = 13.00"), (19.5, "R_A = 13")])
def test_a_rounded_answer_keeps_its_zeros(load, box):
    assert solution(simple_span(point(2, load)), "reaction(A)", method="macaulay").endswith(box)
