"""Answers that can be misread, marked through a build. NUMBERS and FORMULAS give their keys in comments."""

import pytest

from tests.support import FORMULAS, NUMBERS, marked, table

AS_MEANT = [
    ("1b", "10k", "correct"),
    ("1b", "20k", "wrong"),
    ("1b", "1x104", "correct"),
    ("1a", "1x104", "wrong"),
    ("1e", "-6.67x10e-3", "correct"),
    ("1a", "2x10e2", "unreadable"),
    ("1a", "20k", "unreadable"),
    ("1c", "40*kN*m", "correct"),
    ("1a", "20?", "correct"),
    ("1b", "10000 N (10 kN)", "correct"),
    ("1b", "10000 N (12 kN)", "unreadable"),
    ("1b", "12000 N (10 kN)", "unreadable"),
    ("1f", "0 (roller)", "correct"),
    ("1a", "20 (negative)", "unreadable"),
    ("1g", "|-11.5|", "correct"),
    ("1g", "|-11.5 mm|", "correct"),
    ("1a", "n/a", "blank"),
    ("2c", "N/A", "blank"),
    ("2c", "wL/2 = 20", "correct"),
    ("2c", "R_A = wL/2 = 20 kN", "correct"),
    ("2c", "wL/2 (20 kN)", "correct"),
    ("2c", "wL/3 = 20", "wrong"),
    ("2c", "20", "wrong"),
    ("2a", "5*w*L^4/(384*E*l)", "correct"),
    ("2a", "5wL^4/384El", "correct"),
    ("2a", "5wl^4/384EI", "correct"),
    ("2a", "5wL^4/384EI = 6.51 mm", "correct"),
    ("2a", "5wL^4/384EI = 65.1/EI = 6.51 mm", "correct"),
    ("2a", "5wL^4/384EI down = 6.51 mm", "correct"),
    ("2c", "wL/2 (up) = 20 kN", "correct"),
    ("2c", "wL/2 (down) = 20 kN", "wrong"),
    ("2c", "wL/2 (20)", "correct"),
    ("2c", "wL - wL/2 = wL/3", "wrong"),
    ("2c", "w(L)2/2L", "unreadable"),
    ("2c", "wL/2 kN", "correct"),
    ("1a", "20 (in kN)", "correct"),
    ("1a", "20000 (in N)", "correct"),
    ("1a", "20 (in N)", "wrong"),
    ("1d", "-0.01067 in meters", "correct"),
    ("1d", "-10.67 (-106.7/10000)", "unreadable"),
    ("1e", "-0.00667 rad (0.382°)", "correct"),
    ("1c", "40 (2 m from A)", "correct"),
    ("1c", "40.0 (3 s.f.)", "correct"),
]


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("as-meant")
    sheets = marked(folder, [NUMBERS, FORMULAS], [{part: typed} for part, typed, _ in AS_MEANT])
    rows = {(part, typed): marks[part] for (part, typed, _), marks in zip(AS_MEANT, sheets, strict=True)}
    return rows, {row["answer"].lstrip("'"): row["issue"] for row in table(folder / "build/grades/review.csv")}


@pytest.mark.parametrize(("part", "typed", "verdict"), AS_MEANT)
def test_an_answer_is_read_as_meant_or_goes_to_review(graded, part, typed, verdict):
    rows, review = graded
    assert rows[part, typed]["verdict"] == verdict, rows[part, typed]
    assert verdict != "unreadable" or typed in review


@pytest.mark.parametrize(
    ("typed", "readings"),
    [("20k", ("20 kN", "20000 kN")), ("2x10e2", ("10^2", "10^3")), ("10000 N (12 kN)", ("10000 N", "12 kN"))],
)
def test_review_gives_both_readings(graded, typed, readings):
    assert all(reading in graded[1][typed] for reading in readings), graded[1][typed]
