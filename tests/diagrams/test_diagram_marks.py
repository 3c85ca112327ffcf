"""Diagrams: their keys, and the marks that right, wrong and lazy tables earn."""

import random
from itertools import pairwise

import pytest
import sympy

import hwgen
from tests.diagrams.beams import MOMENT, SHEAR, boxes, outcome, span_with_couple
from tests.support import SPAN, UNIFORM, WALL, assignment, fixed_template, marked, random_beam, record, toml_of

WHOLE = span_with_couple("reaction(A)", "reaction(B)", "shear_diagram", "moment_diagram", "max_moment")
RIGHT = {"1a": "30", "1b": "18", **boxes("1c", SHEAR), **boxes("1d", MOMENT), "1e": "37.5"}


def key_boxes(folder, template, settings=""):
    hwgen.build(assignment(folder, template, settings=settings), folder / "build", copies=1, pdf=False)
    parts = record(folder / "build")["students"][0]["problems"][0]["parts"]
    return {box["label"]: box["value"] for part in parts for box in part.get("boxes", ())}


def as_values(table):
    return {label: cell if cell.isalpha() else float(cell) if cell else None for label, cell in table.items()}


def test_the_boxes_hold_the_diagrams_worked_by_hand(tmp_path):
    assert key_boxes(tmp_path, WHOLE) == as_values(boxes("1c", SHEAR) | boxes("1d", MOMENT))


def test_the_tension_side_turns_the_shapes_and_keeps_the_signs(tmp_path):
    keys = key_boxes(tmp_path, WHOLE, 'moment_side = "tension"')
    assert keys == as_values(boxes("1c", SHEAR) | boxes("1d", MOMENT.replace("domed", "cupped")))
    with pytest.raises(hwgen.InputError, match="tension side"):
        key_boxes(tmp_path, WHOLE)


def test_a_curve_that_bends_both_ways_is_wavy(tmp_path):
    # A parabolic load on a simple span: V = wL/3 at the ends, and M = 5wL^2/48 at midspan.
    load = 'loads = [{ type = "distributed", value = "4*w*x*(L - x)/L^2" }]'
    template = fixed_template(SPAN + load, "shear_diagram", "moment_diagram", L="6 m", w="8 kN/m")
    assert key_boxes(tmp_path, template) == as_values(boxes("1a", "16 -16 wavy . .") | boxes("1b", "0 0 domed 3 30"))


# The moment diagram has five values that are not zero (24, 2.5, 37.5, 6 and 18), each worth 14%.
MOMENT_CASES = [
    (MOMENT, ("correct", "", 1)),
    ("0 24 domed 2.5 37.5 | . 6 straight . . | 18 0 straight . .", ("correct", "", 1)),
    ("0 . dome 2.5 37.5 | 24 6 linear none none | 18 0 Straight 0 0", ("correct", "", 1)),
    ("0 24000Nm domed 2500mm 37.5 | 24 6 straight D 6 | 18 0 straight . .", ("correct", "", 1)),
    ("0 24 domed 2.5 37.5 | 24 6 straight . . | 6 -12 straight . .", ("wrong", "couple-omitted", 0.86)),
    ("0 24 domed 2.5 37.5 | 24 6 straight . . | . 0 straight . .", ("wrong", "couple-omitted", 0.86)),
    ("0 24 domed 2.5 37.5 | 24 6 straight . . | -6 -24 straight . .", ("wrong", "couple-reversed", 0.86)),
    ("0 24 straight 2.5 37.5 | 24 6 straight . . | 18 0 straight . .", ("wrong", "straight-for-curve", 0.9333)),
    ("0 24 cupped 2.5 37.5 | 24 6 straight . . | 18 0 straight . .", ("wrong", "curvature", 0.9333)),
    ("0 24 domed 2.5 37.5 | 24 6 domed . . | 18 0 straight . .", ("wrong", "curve-for-straight", 0.9333)),
    ("0 24 domed . . | 24 6 straight . . | 18 0 straight . .", ("wrong", "peak-omitted", 0.72)),
    ("0 24 domed 2.5 37.5 | 24 6 straight 4.5 30 | 18 0 straight . .", ("wrong", "false-peak", 0.9333)),
    ("0 24 domed 2.5 37.5 | 24 6 straight . . | 18 5 straight . .", ("wrong", "not-closed", 0.95)),
    ("0 24 domed 2.5 37.5 | 24 9 straight . . | 21 3 straight . .", ("wrong", "not-closed", 0.86)),
    ("0 24 domed 2 36 | 24 6 straight . . | 18 0 straight . .", ("wrong", "", 0.86)),
    ("0 -24 cupped 2.5 -37.5 | -24 -6 straight . . | -18 0 straight . .", ("wrong", "sign", 0.5)),
    ("0 24000 domed 2.5 37500 | 24000 6000 straight . . | 18000 0 straight . .", ("wrong", "unit", 0.5)),
    ("0 0 domed 0 0 | 0 0 straight 0 0 | 0 0 straight 0 0", ("wrong", "", 0.1)),
    ("0 0 0 0 0 | 0 0 0 0 0 | 0 0 0 0 0", ("wrong", "", 0.1)),
    (". . domed . . | . . straight . . | . . straight . .", ("wrong", "", 0)),
    ("0 24 parabola 2.5 37.5 | 24 6 straight . . | 18 0 straight . .", ("unreadable", "", 0.9333)),
    (". . . . . | . . . . . | . . . . .", ("blank", "", 0)),
]


def test_each_slip_is_named_and_costs_only_its_own_boxes(tmp_path):
    sheets = marked(tmp_path, [WHOLE], [RIGHT | boxes("1d", table) for table, _ in MOMENT_CASES])
    assert [(table, outcome(s["1d"])) for s, (table, _) in zip(sheets, MOMENT_CASES, strict=True)] == MOMENT_CASES
    assert "Box 3 could not be read" in (tmp_path / "build/grades/review.csv").read_text()


def test_an_error_is_charged_once_through_reactions_shear_and_moment(tmp_path):
    # With R_A = 33 the shear is zero at 2.75, and the areas under it are 36, -15 and -15.
    shear = boxes("1c", "33 -15 straight . . | -15 -15 level . . | -15 -15 level . .")
    moment = boxes("1d", "0 36 domed 2.75 45.38 | 36 21 straight . . | 33 18 straight . .")
    from_reaction = {"1a": "33", "1b": "15", **shear, **moment, "1e": "45.38"}
    reversed_signs = RIGHT | boxes("1c", "-30 18 straight . . | 18 18 level . . | 18 18 level . .")
    reversed_signs |= boxes("1d", "0 -24 cupped 2.5 -37.5 | -24 -6 straight . . | -18 0 straight . .") | {"1e": "-37.5"}
    first, second, third = marked(
        tmp_path, [WHOLE], [from_reaction, from_reaction | {"1a": "30", "1b": "18"}, reversed_signs]
    )
    assert [row["verdict"] for row in first.values()] == ["wrong", "carried", "carried", "carried", "carried"]
    assert "does not close" in first["1d"]["feedback"]
    assert [float(row["score"]) for row in second.values()] == [1, 1, 0.6, 1, 1]
    assert [outcome(third[label]) for label in ("1c", "1d", "1e")] == [
        ("wrong", "sign", 0.5),
        *[("carried", "", 1)] * 2,
    ]


def test_a_diagram_that_is_worked_from_the_free_end_is_followed_from_there(tmp_path):
    loads = 'loads = [{ type = "point", at = "2 m", value = "P" }, { type = "point", at = "L", value = "P" }]'
    template = fixed_template(WALL + loads, "moment_diagram", L="5 m", P="10 kN")
    # The true values are -70, -30 and 0. With -20 for -30, the wall has -60.
    [sheet] = marked(tmp_path, [template], [boxes("1a", "-60 -20 straight . . | -20 0 straight . .")])
    assert float(sheet["1a"]["score"]) == 0.625


def test_a_wrong_reaction_that_was_not_asked_for_is_charged_once(tmp_path):
    loads = 'loads = [{ type = "point", at = "2 m", value = "P" }, { type = "point", at = "4 m", value = "2*P" }]'
    template = fixed_template(SPAN + loads, "moment_diagram", L="6 m", P="9 kN")
    # R_A is 12. With 14, M is 28 and 14*4 - 9*2 = 38.
    [sheet] = marked(tmp_path, [template], [boxes("1a", "0 28 s . . | 28 38 s . . | 38 0 s . .")])
    assert float(sheet["1a"]["score"]) == 0.65


def test_one_number_in_every_box_carries_nothing(tmp_path):
    lazy = boxes("1c", "10 10 level . . | " * 3) | boxes("1d", "0 40 s . . | 40 50 s . . | 62 72 s . .")
    [sheet] = marked(tmp_path, [WHOLE], [lazy])
    assert float(sheet["1c"]["score"]) < 0.1
    assert float(sheet["1d"]["score"]) < 0.5


def test_credit_for_a_slip_gives_back_its_boxes(tmp_path):
    table = RIGHT | boxes("1d", "0 24 domed 2.5 37.5 | 24 6 straight . . | 6 -12 straight . .")
    [sheet] = marked(tmp_path, [WHOLE], [table], "credit = { couple-omitted = 0.5 }")
    assert float(sheet["1d"]["score"]) == 0.93


def test_stations_that_fall_together_by_accident_are_redrawn(tmp_path):
    template = fixed_template(
        SPAN + 'loads = [{ type = "point", at = "a", value = "1 kN" }, { type = "point", at = "b", value = "2 kN" }]',
        "shear_diagram",
        L="6 m",
    ).replace("[beam]", "".join(f'{n} = {{ from = 1, to = 4, step = 1, unit = "m" }}\n' for n in "ab") + "[beam]")
    hwgen.build(assignment(tmp_path, template), tmp_path / "build", copies=12, pdf=False)
    assert {len(s["problems"][0]["parts"][0]["boxes"]) for s in record(tmp_path / "build")["students"]} == {15}


def sympy_diagrams(beam):
    """V and M in x, from the reactions and SymPy's own integration of the loads."""
    x, t = sympy.symbols("x t")
    names = [support["name"] for support in beam["supports"]]
    solved = hwgen.solve(beam, [f"{what}({name})" for name in names for what in ("reaction", "reaction_moment")])
    step, moment = (lambda at: sympy.Heaviside(x - at)), 0
    for support in beam["supports"]:
        force, couple = (
            sympy.S(solved[f"{what}({support['name']})"].exact) for what in ("reaction", "reaction_moment")
        )
        moment += (force * (x - support["at"]) - couple) * step(support["at"])
    for load in beam["loads"]:
        if load["type"] != "distributed":
            moment -= load["value"] * (x - load["at"] if load["type"] == "point" else 1) * step(load["at"])
            continue
        start, end, q = load.get("from", 0), load.get("to", 12), sympy.S(load["value"]).subs(x, t)
        q += (load.get("end_value", q) - q) * (t - start) / (end - start)
        moment -= sum(sympy.integrate(q * (x - t), (t, at, x)) * step(at) * s for at, s in ((start, 1), (end, -1)))
    return x, moment


@pytest.mark.parametrize("seed", range(12))
def test_on_random_beams_the_key_agrees_with_sympy_earns_all_and_zeros_earn_little(tmp_path, seed):
    beam = random_beam(seed, plain=seed % 2)
    parts = [{"find": "shear_diagram"}, {"find": "moment_diagram"}]
    template = f'title = "T"\ndeflection_limit = 1000\nparts = {toml_of(parts)}\nbeam = {toml_of(beam)}\n'
    (tmp_path / "keys").mkdir()
    keys = key_boxes(tmp_path / "keys", template)
    places = {0, 12, *beam.get("hinges", ()), *(each["at"] for each in beam["supports"])}
    places |= {
        each[key] for each in (*beam["loads"], *beam.get("sections", ())) for key in ("at", "from", "to") if key in each
    }
    x, moment = sympy_diagrams(beam)
    stations = sorted(places)
    for row, (left, right) in enumerate(pairwise(stations)):
        piece = moment.replace(sympy.Heaviside, lambda inside, *_, at=left: int(bool(inside.subs(x, at) >= 0)))
        for label, curve in ("1a", piece.diff(x)), ("1b", piece):
            start, end, _, place, peak = (keys[f"{label}.{5 * row + n}"] for n in range(1, 6))
            assert [start, end] == pytest.approx([float(curve.subs(x, at)) for at in (left, right)], abs=1e-9)
            if place is not None:
                assert [peak, 0] == pytest.approx(
                    [float(each.subs(x, place)) for each in (curve, curve.diff(x))], abs=1e-8
                )
    generator = random.Random(seed)
    right = {label: "" if value is None else value for label, value in keys.items()}
    zeros = {label: value if isinstance(value, str) else generator.choice([0, ""]) for label, value in keys.items()}
    full, lazy = marked(tmp_path, [template], [right, zeros])
    assert [row["verdict"] for row in full.values()] == ["correct", "correct"]
    for label, row in lazy.items():
        is_all_zero = not any(isinstance(v, float) and v for box, v in keys.items() if box.startswith(label))
        assert is_all_zero or float(row["score"]) <= 1 / 8


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ('find = "2*moment_diagram"', "stand alone"),
        ('find = "moment_diagram", form = "formula"', "remove `form`"),
        ('find = "shear_diagram", magnitude = true', "has signs"),
        ('find = "shear_diagram", unit = "mm"', "dimensions clash"),
        ('find = "moment(2 m)", form = "equation"', "one curve alone"),
    ],
)
def test_a_part_that_cannot_be_set_is_refused(tmp_path, part, message):
    with pytest.raises(hwgen.InputError, match=message):
        key_boxes(tmp_path, fixed_template(SPAN + UNIFORM, part, L="6 m", w="8 kN/m"))


def test_a_diagram_of_the_beam_as_it_was_misread_earlier_is_carried(tmp_path):
    propped = 'supports = [{ name = "A", type = "fixed", at = 0 }, { name = "B", type = "roller", at = "L" }]\n'
    template = fixed_template(propped + UNIFORM, "reaction(B)", "moment_diagram", L="6 m", w="12 kN/m")
    as_a_span = boxes("1b", "0 0 domed 3 54")
    misread, right = marked(tmp_path, [template], [{"1a": "36"} | as_a_span, {"1a": "27"} | as_a_span])
    assert [outcome(row) for row in misread.values()] == [("wrong", "fixed-as-pin", 0), ("carried", "", 1)]
    assert right["1b"]["verdict"] == "wrong"


def test_nothing_is_read_off_an_invented_diagram(tmp_path):
    invented = boxes("1d", "0 1 straight . . | 1 2 straight . . | 2 0 straight . .") | {"1e": "2"}
    [sheet] = marked(tmp_path, [WHOLE], [invented])
    assert outcome(sheet["1e"]) == ("wrong", "", 0)


def test_a_true_statement_in_the_peak_boxes_costs_nothing(tmp_path):
    [sheet] = marked(
        tmp_path, [WHOLE], [boxes("1c", "30 -18 straight 2.5 0 | -18 -18 level 4.5 -18 | -18 . level . .")]
    )
    assert sheet["1c"]["verdict"] == "correct"


def test_rows_that_are_left_blank_are_not_said_to_hold_mistakes(tmp_path):
    [sheet] = marked(tmp_path, [WHOLE], [boxes("1d", ". . . . . | 24 6 straight . .")])
    assert outcome(sheet["1d"])[:2] == ("wrong", "")
    assert "Box 11, left empty, took the value next to it" in sheet["1d"]["feedback"]
