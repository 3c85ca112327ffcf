"""Expected answers here are worked by hand from the textbook formulas, with EI = 10,000 kN m^2."""

import json

import pytest

from tests.support import DATA, FORMULAS, NUMBERS, POINT, PROPPED, SPAN, UNIFORM, WALL, fixed_template, marked, table

OFFSET = {"L": "6 m", "a": "2 m", "P": "30 kN", "b": "L - a"}


def outcome(row):
    return row["mistake"] or row["verdict"]


def outcomes(folder, template, sheets, settings=""):
    """Each sheet is the answers to parts a, b, ..., and gives their outcomes as one string."""
    rows = marked(
        folder,
        [template],
        [{f"1{c}": str(a) for c, a in zip("abcdefg", sheet, strict=False)} for sheet in sheets],
        settings,
    )
    return [" ".join(outcome(row) for row in marks.values() if row["verdict"] != "blank") for marks in rows]


def check(folder, template, cases, settings=""):
    assert dict(zip(cases, outcomes(folder, template, list(cases), settings), strict=True)) == cases


def test_the_sample_answers(tmp_path):
    cases = json.loads((DATA / "cases/answers/typed.json").read_text("utf-8"))
    for case, marks in zip(
        cases, marked(tmp_path, [NUMBERS, FORMULAS], [{c["part"]: c["typed"]} for c in cases]), strict=True
    ):
        row = marks[case["part"]]
        assert (row["verdict"], row["mistake"]) == (case["verdict"], case.get("mistake", row["mistake"])), case
    both = next(row["issue"] for row in table(tmp_path / "build/grades/review.csv") if row["answer"] == "10,000")
    assert "10000" in both
    assert "10.000" in both


def test_follow_through_on_a_simple_span(tmp_path):
    template = fixed_template(
        SPAN + POINT, "reaction(A)", "reaction(B)", "moment(a)", "slope(0)", "deflection(a)", **OFFSET
    )
    # With R_A = 24: EI v = 4x^3 - 5<x-2>^3 + Cx, and v(6) = 0 gives C = -272/3.
    check(
        tmp_path,
        template,
        {
            (24, 6, 48, -9.067, -14.93): "wrong carried carried carried carried",
            (24, 6, 24): "wrong carried carried",
            (24, 10, 40, -6.667, -10.67): "wrong correct correct correct correct",
            (24, 7, 51): "wrong wrong wrong",
            (20, 10, 48): "correct correct wrong",
            (20, 10, 40, -8, -13.33): "correct correct correct wrong carried",
            (0, 30, 0): "wrong wrong wrong",
            (30, 0): "wrong wrong",
            (-20, -10, -40, 6.667, 10.67): "sign carried carried carried carried",
            (20, 10, 40, 6.667, 10.67): "correct correct correct sign carried",
            (20, -10, 40, -6.667, 10.67): "correct sign correct correct sign",
        },
    )


def test_follow_through_from_a_wrong_redundant(tmp_path):
    template = fixed_template(
        PROPPED + UNIFORM, "reaction(B)", "reaction(A)", "reaction_moment(A)", "deflection(L/2)", L="4 m", w="10 kN/m"
    )
    # With R_B = 17: EI v = 23x^3/6 - 6x^2 - 10x^4/24 from the fixed end, which is 0 at x = 2; with 16 it is -20/3.
    check(
        tmp_path,
        template,
        {(16, 24, 16, -0.6667): "wrong carried carried carried", (16, 24, 19): "wrong carried wrong"},
    )


def test_follow_through_of_a_position_and_of_a_derived_part(tmp_path):
    parts = (
        "max_deflection_at",
        'find = "max_deflection", magnitude = true',
        'find = "max_moment", magnitude = true',
        "abs(max_moment)*c/I",
    )
    template = fixed_template(SPAN + POINT, *parts, c="100 mm", **OFFSET)
    at_four = 30 * 2 * 2 * (36 - 4 - 4) / 36 / 10
    check(tmp_path, template, {(4, at_four, 33, 66): "wrong carried wrong carried", (6, 0): "wrong wrong"})


def test_follow_through_of_formulas(tmp_path):
    parts = (
        'find = "reaction(A)", form = "formula"',
        "moment_curve(0, L)",
        "deflection_curve(0, L)",
        "deflection(L/2)",
    )
    template = fixed_template(SPAN + UNIFORM, *parts, L="4 m", w="12 kN/m")
    sheet = "wL/3", "wLx/3 - wx^2/2", "(wLx^3/18 - wx^4/24 - wL^3x/72)/EI", -0.8
    check(tmp_path, template, {sheet: "wrong carried carried carried"})


@pytest.mark.parametrize(
    ("beam", "numbers", "find", "cases"),
    [
        (
            SPAN + POINT,
            OFFSET,
            "reaction(A)",
            {15: "load-at-midspan", 10: "wrong-end", 20.3: "near-miss", 200: "unit", 23: "wrong"},
        ),
        (SPAN + POINT, OFFSET, "deflection(a)", {-13.5: "load-at-midspan"}),
        (SPAN + POINT, OFFSET | {"I": "70e6 mm^4"}, "deflection(a)", {-106.7: "ei-omitted"}),
        (SPAN + POINT, OFFSET, "max_deflection", {-10.67: "not-the-maximum"}),
        (SPAN + UNIFORM, {"L": "4 m", "w": "12 kN/m"}, "deflection(L/2)", {-6.4: "resultant"}),
        (
            SPAN + 'loads = [{ type = "distributed", value = 0, end_value = "w" }]',
            {"L": "6 m", "w": "12 kN/m"},
            "reaction(A)",
            {24: "centroid"},
        ),
        (PROPPED + UNIFORM, {"L": "4 m", "w": "10 kN/m"}, "reaction_moment(A)", {80: "support-ignored"}),
        (PROPPED + UNIFORM, {"L": "4 m", "w": "10 kN/m"}, "reaction(B)", {20: "fixed-as-pin"}),
        (
            WALL + 'loads = [{ type = "distributed", value = "w" }, { type = "point", at = "L", value = "P" }]',
            {"L": "2 m", "w": "10 kN/m", "P": "7 kN"},
            "reaction_moment(A)",
            {20: "load-omitted", 14: "load-omitted"},
        ),
        # EI is a power of ten here, so leaving it out looks like a slip of unit.
        (SPAN + POINT, OFFSET, "deflection(a)", {-106.7: "wrong"}),
    ],
)
def test_named_mistakes(tmp_path, beam, numbers, find, cases):
    check(tmp_path, fixed_template(beam, find, **numbers), {(typed,): name for typed, name in cases.items()})


def test_default_and_chosen_credit(tmp_path):
    sheets = [{"1a": typed} for typed in ("-20", "20 N", "20.4", "20.41", "20 kN/m", "15")] + [
        {"1a": "24", "1b": "6000"}
    ]
    for name, settings, expected in [
        ("default", "", ["0.5", "0.5", "0.5", "0", "0", "0", "1"]),
        (
            "chosen",
            'credit = { sign = 0, dimension = "25%", load-at-midspan = 0.1, carried = 0.75 }',
            ["0", "0.5", "0.5", "0", "0.25", "0.1", "0.75"],
        ),
    ]:
        (tmp_path / name).mkdir()
        rows = marked(tmp_path / name, [NUMBERS], sheets, settings)
        assert [marks[list(sheet)[-1]]["score"] for marks, sheet in zip(rows, sheets, strict=True)] == expected


@pytest.mark.parametrize(
    ("tolerance", "inside", "outside"),
    [
        ("1%", ["19.8", "20.2"], ["20.2000000000001"]),
        ("50 N", ["19.95", "20050 N"], ["19.9499"]),
        ("3 sig figs", ["19.95", "20.05"], ["20.051"]),
    ],
)
def test_tolerances_are_inclusive_and_exact(tmp_path, tolerance, inside, outside):
    rows = marked(tmp_path, [NUMBERS], [{"1a": typed} for typed in inside + outside], f'tolerance = "{tolerance}"')
    assert [marks["1a"]["verdict"] for marks in rows] == ["correct"] * len(inside) + ["wrong"] * len(outside)


def test_a_tiny_key_gets_no_band_and_a_count_none(tmp_path):
    template = fixed_template(SPAN + POINT, "moment(L - 1 mm)", "segments", **OFFSET)
    check(tmp_path, template, {(0, 2.01): "wrong wrong", (0.01, 2): "correct correct"})


def test_a_remark_after_an_answer_is_not_taken_for_the_answer(tmp_path):
    formula = 'find = "moment_curve(0, a)", form = "formula"'
    template = fixed_template(SPAN + POINT, "max_moment", "max_moment_at", formula, **OFFSET)
    cases = {
        ("M = 40 kNm at x = 2", "at x = 2 m", "M = Pbx/L for 0 <= x <= a"): "correct correct correct",
        ("40 (x = 2)", "40 kNm at x = 2", "Pbx/L, 0 < x < a"): "correct unreadable correct",
        ("2 at x = 40", "2", "Pbx/L (0 ≤ x ≤ a)"): "wrong correct correct",
        ("", "", "Pbx/L where b = L - a"): "unreadable",
        ("", "", "M = Pbx/L for 0 <= x <= a, Pa(L-x)/L for a <= x <= L"): "unreadable",
    }
    check(tmp_path, template, cases)


def test_formulas_with_directions_and_look_alikes(tmp_path):
    parts = ('find = "deflection(L/2)", form = "formula"', 'find = "slope(0)", form = "formula"')
    template = fixed_template(SPAN + UNIFORM, *parts, L="6 m", w="10 kN/m")
    cases = {
        ("5wL^4/384EI down", "wL^3/24EI (clockwise)"): "correct correct",
        ("-5wL^4/384EI ↓", "-wL^3/24EI rad"): "correct correct",
        ("5wL^4/384EI up", "wL^3/24EI down"): "sign unreadable",
        ("-5ωL^4/384El", "-w.L^3/24.E.I"): "correct correct",
        ("-5/384 x wL^4/EI", "-4.17x10^-2 wL^3/EI"): "correct correct",
        ("v = 5wL^4/384EI downward at x = L/2",): "correct",
    }
    check(tmp_path, template, cases)


def test_a_product_after_a_fraction_is_echoed_as_one(tmp_path):
    template = fixed_template(SPAN + UNIFORM, 'find = "slope(0)", form = "formula"', L="6 m", w="10 kN/m")
    [marks] = marked(tmp_path, [template], [{"1a": "-w*L^3/24*E*I"}])
    assert marks["1a"]["verdict"] == "wrong"
    assert "/24) E I" in marks["1a"]["feedback"]


def test_ties_are_all_accepted(tmp_path):
    loads = 'loads = [{ type = "point", at = "a", value = "P" }, { type = "point", at = "b", value = "P" }]'
    template = fixed_template(SPAN + loads, "max_moment_at", "max_shear", **OFFSET)
    check(tmp_path, template, {(2, 30): "correct correct", (3.1, -30): "correct correct", (4.5, 25): "wrong wrong"})


@pytest.mark.parametrize(
    ("convention", "cases"),
    [
        (
            "deflection-up",
            {
                ("-10.67 down", "6.667 cw", "40 sagging"): "correct correct correct",
                ("10.67 up", "", "40 cw"): "sign unreadable",
            },
        ),
        (
            "deflection-down",
            {("10.67", "6.667 cw", "40"): "correct correct correct", ("-10.67 down",): "correct", ("-10.67",): "sign"},
        ),
    ],
)
def test_direction_words_follow_the_convention(tmp_path, convention, cases):
    template = fixed_template(SPAN + POINT, "deflection(a)", "slope(0)", "moment(a)", **OFFSET)
    check(tmp_path, template, cases, f'convention = "{convention}"')


def test_formulas_as_engineers_write_them(tmp_path):
    template = fixed_template(
        SPAN + POINT, 'find = "reaction(A)", form = "formula"', "deflection_curve(0, L)", **OFFSET
    )
    check(
        tmp_path,
        template,
        {
            ("Pb/L", "(Pbx^3/6L - P/6 <x-a>^3 - Pb(L^2-b^2)x/6L)/EI"): "correct correct",
            (
                "P(1 - a/l)",
                r"EIv = \frac{Pb}{6L}\left(x^3 - (L^2-b^2)x\right) - \frac{P}{6}\langle x-a\rangle^3",
            ): "correct correct",
            ("P/L (L - a)", "P/(6EI)(bx^3/L - ⟨x−a⟩³ - b(L²-b²)x/L)"): "correct correct",
            ("2P/3", "-Pbx(L^2-b^2-x^2)/6LEI"): "wrong wrong",
            ("Pa/L",): "wrong-end",
            ("", "Pbx^3/6L - P/6 <x-a>^3 - Pb(L^2-b^2)x/6L"): "ei-omitted",
            ("qL/2", "L2"): "unreadable unreadable",
            ("(P+L+a)^99^99", "1/(L-a-b)"): "unreadable unreadable",
        },
    )
