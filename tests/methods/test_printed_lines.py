"""Every printed line comes out right on a calculator, from its printed numbers alone."""

import os
import re
import subprocess
import sys

import pytest
from flint import fmpq

import hwgen
from hwgen.equations.line import line
from hwgen.equations.precision import figures_for
from hwgen.equations.tree import Number
from hwgen.methods.registry import METHODS
from hwgen.methods.steps import Draft
from hwgen.problems.beam_file import read_beam_file
from hwgen.problems.catalogue import bundled_paths
from hwgen.problems.draw import Dealer
from hwgen.problems.template import load_template
from hwgen.problems.variant import Problem
from hwgen.problems.working import work_variant
from tests.methods.calculator import UNITS, read
from tests.methods.examples import EXAMPLES
from tests.methods.marking import Marking
from tests.support import random_beam

CONVENTIONS = ["deflection-up", "deflection-down"]
FINDS = [
    *("reaction(A)", "slope(0)", "deflection(5)", "moment(7/2)", "shear(9/2)", "deflection(12)", "slope(7, right)"),
    *("max_deflection", "max_moment", "strain_energy", "tangential_deviation(2, 9)"),
]


def assert_true(steps, least, sample=None, x=1.0, one_unit_a_name=True):
    marking = Marking(steps, sample, x, one_unit_a_name).mark()
    assert not marking.faults, "\n".join(marking.faults)
    assert marking.checked >= least


@pytest.mark.parametrize("name", bundled_paths())
def test_the_catalogue(name):
    for number in range(4):
        problem = Problem.of(load_template(name), None, CONVENTIONS[number % 2])
        variant, keys = Dealer(problem, "lines", 1, set()).deal(str(number))
        steps = [step for part in work_variant(variant, keys) for step in (*part.steps, *part.remarks)]
        has_formulas = any(part.is_formula for part in problem.template.parts)
        sample = variant.symbolic.beam.ordering.samples[0] if has_formulas else None
        assert_true(
            steps,
            2 if problem.template.spec.design else 5,
            sample,
            one_unit_a_name=has_formulas or not problem.template.spec.cross_section,
        )


@pytest.mark.parametrize("method", [name for name in METHODS if name != "rayleigh-ritz"])
@pytest.mark.parametrize("seed", range(8))
def test_random_beams(method, seed):
    beam = random_beam(seed + 200, plain=seed < 3 or method == "superposition")
    solved = hwgen.solve({"beam": beam, "find": FINDS, "convention": CONVENTIONS[seed % 2]}, method=method)
    assert_true(solved.steps, 10, x=7.3)


@pytest.mark.parametrize("convention", CONVENTIONS)
@pytest.mark.parametrize("name", EXAMPLES)
def test_worked_examples(name, convention):
    method, beam, finds = EXAMPLES[name]
    file = {"beam": beam, "find": finds, "convention": convention}
    sample = read_beam_file(file).posed.beam.ordering.samples[0]
    assert_true(hwgen.solve(file, method=method).steps, 0 if name == "counting" else 1, sample, 0.3)


def test_terms_that_nearly_cancel_get_more_figures_and_the_calculator_would_notice():
    large, small = fmpq(1_000_000, 7), fmpq(999_990, 7)
    draft = Draft("", [line("d", Number(large) - Number(small), Number(large - small))])
    assert Marking([draft.printed(1, {})]).mark().faults
    step = draft.printed(1, figures_for(draft.lines))
    assert not Marking([step]).mark().faults
    assert step.math[0].endswith("= 1.429")


def test_each_term_of_a_sum_is_true_to_its_own_figures():
    # With 45.295 for 498.25/11, the second term would be 100.053.
    reaction, first = fmpq(1993, 44), Number(fmpq(505_191, 10_000))
    second = (reaction * 64 / 3 - 416) / fmpq(11, 2)
    worked = (Number(reaction) * Number(fmpq(64, 3)) - Number(fmpq(416), None)) / Number(fmpq(11, 2), None)
    draft = Draft("", [line("d", first + worked, first + Number(second, 6), Number(first.value + second))])
    assert "45.2955" in draft.printed(1, figures_for(draft.lines)).math[0]


@pytest.mark.parametrize("convention", CONVENTIONS)
@pytest.mark.parametrize("name", EXAMPLES)
def test_each_boxed_formula_is_the_exact_answer(name, convention):
    method, beam, finds = EXAMPLES[name]
    file = {"beam": beam, "find": finds, "convention": convention}
    sample = read_beam_file(file).posed.beam.ordering.samples[0]
    solved, checked = hwgen.solve(file, method=method), 0
    marking = Marking(solved.steps, sample)
    names = {*marking.given, *marking.meanings}
    boxes = [step.math[0] for step in solved.steps if step.text == "The answer is"]
    for box, result in zip(boxes, solved.results.values(), strict=True):
        for piece in box.split(r",\quad\allowbreak "):
            formula, _, condition = piece.partition(" = ")[2].partition(r"\quad")
            limits = re.fullmatch(r" \((.*) \\le x \\le (.*)\)", condition)
            x = sum(read(end, names).value(marking.given) for end in limits.groups()) / 2 if limits else 0.3
            side = read(formula, names)
            shown = side.value(marking.values(side.names, len(marking.lines)) | {"x": x, UNITS: True})
            key = result.as_sympy()
            exact = float(
                key.subs({each: x if each.name == "x" else float(sample[each.name]) for each in key.free_symbols})
            )
            assert shown == pytest.approx(exact, rel=1e-3 if side.last_place else 1e-9), piece
            checked += 1
    assert checked >= len(finds)


def test_the_figures_are_the_same_in_every_run():
    file = {"beam": random_beam(500), "find": FINDS}
    script = f"import hwgen; print([s.math for s in hwgen.solve({file!r}, method='moment-area').steps])"
    outputs = {
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "123"
    }
    assert len(outputs) == 1
