"""Marks for sections and designs. Each wrong answer is worked here by hand, as a student would come to it."""

import json
import math

import pytest

import hwgen
from hwgen.notation.prose import plain_prose
from hwgen.problems.draw import Dealer
from hwgen.problems.template import load_template, read_template
from hwgen.problems.variant import Problem
from hwgen.problems.wording import Wording
from tests.support import SPAN, UNIFORM, assignment, marked, record, run, table


def template(tables, *finds, parameters=""):
    parts = ", ".join(f"{{ {find} }}" if "=" in find else f'{{ find = "{find}" }}' for find in finds)
    return f'title = "Section"\nparts = [{parts}]\n[parameters]\n{parameters}\n{tables}\n'


def outcomes(folder, text, *sheets):
    """For each sheet, the mistake of each answered part, or else its verdict."""
    answers = [{f"1{letter}": str(value) for letter, value in sheet.items()} for sheet in sheets]
    marks = marked(folder, [text], answers)
    return [
        [mark[label]["mistake"] or mark[label]["verdict"] for label in sheet]
        for mark, sheet in zip(marks, answers, strict=True)
    ]


# A web of 20 by 120 under a flange of 150 by 30, in N and mm.
TEE = '[cross_section]\nshape = "tee"\nb = "150 mm"\nh = "150 mm"\ntf = "30 mm"\ntw = "20 mm"\n'
ACTIONS = '[actions]\nmoment = "6 kN*m"\nshear = "40 kN"'
CENTROID, OWN = (2400 * 60 + 4500 * 135) / 6900, 20 * 120**3 / 12 + 150 * 30**3 / 12
OF_TEE = template(
    TEE + ACTIONS,
    "centroid",
    "second_moment",
    "bending_stress(top)",
    "first_moment(120 mm)",
    "shear_stress(120 mm)",
    "max_shear_stress",
)


def second_moment(axis):
    return OWN + 2400 * (60 - axis) ** 2 + 4500 * (135 - axis) ** 2


I, Q = second_moment(CENTROID), 4500 * (135 - CENTROID)


def test_mistakes_on_a_tee_are_named(tmp_path):
    slips = [
        ("a", 75, "mid-height"),
        ("b", OWN, "parallel-axis"),
        ("b", second_moment(0), "about-the-base"),
        ("b", second_moment(75), "mid-height"),
        ("b", I - 150 * 30**3 / 12 + 30 * 150**3 / 12, "sides-swapped"),
        ("c", -6e6 * CENTROID / I, "wrong-fibre"),
        ("c", -6e6 * (150 - CENTROID) / OWN, "parallel-axis"),
        ("c", 6e6 * (150 - CENTROID) / I, "sign"),
        ("c", f"{6e6 * (150 - CENTROID) / I:.4g} MPa compression", "correct"),
        ("e", 4e4 * Q / I / 150, "wrong-width"),
        ("e", -4e4 * Q / I / 20, "correct"),
        ("f", 4e4 / 6900, "average-shear"),
        ("f", 12345, "wrong"),
    ]
    assert outcomes(tmp_path, OF_TEE, *({part: value} for part, value, _ in slips)) == [[name] for *_, name in slips]


def test_a_wrong_centroid_second_moment_or_q_is_charged_once(tmp_path):
    axis, own_i, own_q = 96, second_moment(96), 4500 * (135 - 96)
    from_centroid = {
        "a": axis,
        "b": own_i,
        "c": -6e6 * 54 / own_i,
        "d": own_q,
        "e": 4e4 * own_q / own_i / 20,
        "f": 4e4 * 10 * 96**2 / own_i / 20,
    }
    from_i = {"a": CENTROID, "b": 9e6, "c": -6e6 * (150 - CENTROID) / 9e6, "d": Q, "e": 4e4 * Q / 9e6 / 20}
    from_q = {"b": I, "d": 90000, "e": 4e4 * 90000 / I / 20}
    assert outcomes(tmp_path, OF_TEE, from_centroid, from_i, from_q, {"b": 9e6, "c": -1}) == [
        ["wrong", *["carried"] * 5],
        ["correct", "wrong", "carried", "correct", "carried"],
        ["correct", "wrong", "carried"],
        ["wrong", "wrong"],
    ]


def beam(section, more=""):
    return f'[beam]\nlength = "L"\nE = "10 GPa"\n{SPAN}{UNIFORM}\n[cross_section]\n{section}\n{more}'


RECTANGLE, LOADED = 'shape = "rectangle"\nb = "100 mm"\nh = "200 mm"', 'L = "4 m"\nw = "3 kN/m"'


def test_stresses_follow_the_students_own_reaction_moment_and_second_moment(tmp_path):
    finds = (
        "reaction(A)",
        "max_moment",
        "second_moment",
        "max_bending_stress",
        "shear_stress(0, centroid)",
        "deflection(L/2)",
    )
    text, swapped = template(beam(RECTANGLE), *finds, parameters=LOADED), 200 * 100**3 / 12
    tip = -5 * 3 * 4000**4 / 384 / 1e4
    assert outcomes(
        tmp_path,
        text,
        {"a": 7, "e": 1.5 * 7000 / 20000},
        {"b": 8, "d": 12},
        {"b": 8, "c": swapped, "d": 8e6 * 100 / swapped, "f": tip / swapped},
        {"d": 6e6 * 100 / swapped, "f": tip / swapped},
    ) == [
        ["wrong", "carried"],
        ["wrong", "carried"],
        ["wrong", "sides-swapped", "carried", "carried"],
        ["sides-swapped", "carried"],
    ]


def test_a_radius_for_a_diameter(tmp_path):
    text = template('[cross_section]\nshape = "circle"\nd = "80 mm"\n' + ACTIONS, "second_moment", "max_bending_stress")
    sheets = {"a": math.pi * 80**4 / 4}, {"a": math.pi * 40**4 / 64}, {"b": 4 * 6e6 / (math.pi * 80**3)}
    assert outcomes(tmp_path, text, *sheets) == [["radius-for-diameter"]] * 3


def test_a_rounded_centroid_is_forgiven_near_the_neutral_axis(tmp_path):
    text = template(TEE + ACTIONS, "bending_stress(112 mm)")
    assert outcomes(tmp_path, text, {"a": f"{-6e6 * (112 - 109) / I:.4g}"}) == [["carried"]]


DEPTH = (
    '[design]\nunknown = "h"\nbetween = ["10 mm", "2 m"]\nlimits = ["max_bending_stress <= 10 MPa",'
    ' "abs(max_deflection) <= 8 mm"]'
)
BY_STRESS, BY_DEFLECTION = math.sqrt(6 * 6e6 / 1000), (12 * 5 * 3 * 4000**4 / 384 / 1e4 / 8 / 100) ** (1 / 3)


def test_a_design_is_marked_by_its_limits_and_its_rounding(tmp_path):
    finds = "max_moment", "least(1)", "least(2)", "governing", "least", "round_up(least, 20 mm)"
    text = template(beam('shape = "rectangle"\nb = "100 mm"\nh = "h"', DEPTH), *finds, parameters=LOADED)
    cases = [
        ({"b": BY_STRESS, "c": BY_DEFLECTION, "d": "limit 2", "e": BY_DEFLECTION, "f": "0.26 m"}, ["correct"] * 5),
        ({"d": "Deflection governs", "f": 261}, ["correct", "wrong"]),
        ({"d": "bending stress", "e": BY_STRESS}, ["wrong", "carried"]),
        ({"d": "both"}, ["unreadable"]),
        ({"d": "L/500", "f": "100 x 260"}, ["correct", "unreadable"]),
        ({"e": BY_STRESS}, ["wrong-limit"]),
        ({"f": 200}, ["wrong-limit"]),
        ({"f": 240}, ["rounded-wrong-way"]),
        ({"f": 246.6}, ["not-rounded"]),
        ({"c": 150, "d": 1, "e": BY_STRESS, "f": 200}, ["wrong", "carried", "carried", "carried"]),
        ({"a": 12, "b": BY_STRESS * math.sqrt(2)}, ["resultant", "carried"]),
        ({"a": 12, "f": 280}, ["resultant", "carried"]),
    ]
    assert outcomes(tmp_path, text, *(sheet for sheet, _ in cases)) == [expected for _, expected in cases]


# 0.9 kip/ft on 22 ft gives 54.45 kip ft, which needs 31.1 in^3: the two shapes of 26 lb/ft tie.
CHOICE = template(
    f'[beam]\nlength = "L"\n{SPAN}{UNIFORM}\n[cross_section]\nshape = "steel"\n'
    'among = ["W14x30", "W12x26", "W14x22", "W16x26"]\n[design]\nlimits = ["max_bending_stress <= 21 ksi"]',
    "max_moment",
    "lightest",
    "max_bending_stress",
    parameters='L = "22 ft"\nw = "0.9 kip/ft"',
)


def test_a_shape_is_read_by_name_or_row_and_ties_are_accepted(tmp_path):
    cases = [
        ({"b": "W12x26", "c": 653.4 / 33.4}, ["correct", "correct"]),
        ({"b": "use W 16 × 26", "c": 653.4 / 38.4}, ["correct", "correct"]),
        ({"b": "16x26"}, ["correct"]),
        ({"b": "row 2"}, ["correct"]),
        ({"b": "w14X30", "c": 653.4 / 42}, ["not-the-lightest", "carried"]),
        ({"a": 40, "b": "W14x22"}, ["wrong", "carried"]),
        ({"b": "W14x22"}, ["wrong"]),
        ({"b": "W18x35"}, ["wrong"]),
        ({"b": "W12x26 or W14x30"}, ["unreadable"]),
        ({"b": "26"}, ["unreadable"]),
    ]
    assert outcomes(tmp_path, CHOICE, *(sheet for sheet, _ in cases)) == [expected for _, expected in cases]
    assert table(tmp_path / "build/answer-key.csv")[0]["1b"] == "W12x26"
    assert "Read as W16x26" in table(tmp_path / "build/grades/marks.csv")[4]["feedback"]


def test_formulas_for_a_section_and_a_design(tmp_path):
    design = '[design]\nunknown = "w"\nbetween = ["0.1 kN/m", "99 kN/m"]\nlimits = ["max_bending_stress <= s"]'
    finds = [f'find = "{find}", form = "formula"' for find in ("second_moment", "max_bending_stress", "greatest")]
    text = template(
        beam('shape = "rectangle"\nb = "b"\nh = "h"', design),
        *finds,
        parameters='L = "4 m"\nb = "90 mm"\nh = "200 mm"\ns = "9 MPa"',
    )
    right = {"a": "bh^3/12", "b": "3wL^2/(4bh^2)", "c": "4 s b h^2/(3L^2)"}
    slipped = {"a": "bh^3/3", "b": "3wL^2/(16bh^2)"}
    assert outcomes(tmp_path, text, right, slipped) == [["correct"] * 3, ["about-the-base", "carried"]]


def test_a_drawn_shape_is_recorded_by_name_and_survives_an_edit_of_the_list(tmp_path):
    def text(names):
        return template(
            f'[cross_section]\nshape = "steel"\namong = {json.dumps(names)}\n' + ACTIONS, "max_bending_stress"
        )

    moduli = {"IPE200": 194.3e3, "IPE 240": 324.3e3, "IPE300": 557.1e3}
    hwgen.build(assignment(tmp_path, text(list(moduli))), tmp_path / "build", copies=3, pdf=False)
    hwgen.build(assignment(tmp_path, text(list(moduli)[::-1])), tmp_path / "build", copies=3, pdf=False, rekey=True)
    problems = [student["problems"][0] for student in record(tmp_path / "build")["students"]]
    keys = {problem["parameters"]["designation"]: problem["parts"][0]["value"] for problem in problems}
    assert keys == pytest.approx({name: 6e6 / modulus for name, modulus in moduli.items()})


def sheet_of(loaded):
    wording = Wording(Dealer(Problem.of(loaded), "sheet", 1, set()).deal("one").variant)
    labels = (f"${shape.latex}$" for shape in wording.figure().shapes if hasattr(shape, "latex"))
    return plain_prose(" ".join([wording.statement, *labels])), wording.description


def test_a_sheet_never_prints_what_it_asks_for():
    steel = read_template(
        "t",
        template(beam('shape = "steel"\nname = "IPE300"'), "second_moment", "max_deflection", parameters=LOADED),
        "t",
    )
    timber = read_template("t", template(beam(RECTANGLE), "second_moment", "max_deflection", parameters=LOADED), "t")
    assert all("83.56" not in text and "Look up I" in text for text in sheet_of(steel))
    assert all("66" not in text and "E = 10 GPa" in text and "200 mm" in text for text in sheet_of(timber))


def test_a_sheet_says_which_material_and_which_shear_formula():
    assert "Transform the section to timber" in sheet_of(load_template("steel-plated-timber"))[0]
    assert "VQ/It" in sheet_of(load_template("ipe-stress-and-deflection"))[0]
    assert "average in the web" in sheet_of(load_template("w-shape-stresses"))[0]


@pytest.mark.parametrize("target", ["moodle", "canvas", "blackboard", "qti21"])
def test_pools_carry_sections_and_choices(tmp_path, target):
    path = assignment(tmp_path, "lightest-w-shape", "section-with-hole", "least-shaft-diameter")
    hwgen.export(path, to=target, variants=2, output=tmp_path / "pool.out")
    (key,) = tmp_path.glob("*.csv")
    rows = [row for row in table(key) if row["part"] in ("1b", "3c")]
    assert len(rows) == 4 and all(
        row["lowest"] == row["key"] == row["highest"] and row["key"].isdigit() for row in rows
    )


def test_list_filters_by_tags():
    listed = json.loads(run("list", "--json", "--tag", "design", "--tag", "Steel").stdout)
    assert [each["id"] for each in listed] == ["lightest-universal-beam", "lightest-w-shape"]
    misspelt = run("list", "--tag", "desing")
    assert misspelt.returncode == 2 and "did you mean `design`" in misspelt.stderr


def test_a_mistake_about_the_whole_section_is_charged_once(tmp_path):
    holed = f'[cross_section]\n{RECTANGLE}\nholes = [{{ d = "80 mm" }}]\n{ACTIONS}'
    text = template(holed, "area", "second_moment", "max_shear_stress")
    solid = {"a": 100 * 200, "b": 100 * 200**3 / 12, "c": 1.5 * 4e4 / 2e4}
    assert outcomes(tmp_path, text, solid, {"c": solid["c"]}) == [
        ["hole-ignored", "carried", "carried"],
        ["hole-ignored"],
    ]


def test_a_formula_that_holds_the_unknown_is_followed(tmp_path):
    design = '[design]\nunknown = "d"\nbetween = ["5 mm", "1 m"]\nlimits = ["max_bending_stress <= s"]'
    finds = [f'find = "{find}", form = "formula"' for find in ("section_modulus", "max_bending_stress", "least")]
    text = template(beam('shape = "circle"\nd = "d"', design), *finds, "least", parameters=f'{LOADED}\ns = "9 MPa"')
    right = {"a": "pi d^3/32", "b": "4wL^2/(pi d^3)", "c": "cbrt(4wL^2/(pi s))"}
    slipped = {"a": "pi d^3/16", "b": "2wL^2/(pi d^3)", "c": "∛(2wL^2/(π s))"}
    in_numbers = {"a": "pi d^3/16", "d": (2 * 3 * 4000**2 / math.pi / 9) ** (1 / 3)}
    assert outcomes(tmp_path, text, right, slipped, in_numbers) == [
        ["correct"] * 3,
        ["wrong", "carried", "carried"],
        ["wrong", "carried"],
    ]
    assert "s = 9 MPa" in sheet_of(read_template("t", text, "t"))[0]


def test_a_stress_may_end_in_t_or_c(tmp_path):
    size = f"{6e6 * (150 - CENTROID) / I:.4g}"
    sheets = [{"c": f"{size}{ending}"} for ending in (" MPa (C)", " C", " MPa (T)")]
    assert outcomes(tmp_path, OF_TEE, *sheets) == [["correct"], ["correct"], ["sign"]]
