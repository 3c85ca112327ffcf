from fractions import Fraction

import pint
import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from hwgen.answers.typed_formula import read_formula
from hwgen.answers.typed_number import read_number
from hwgen.answers.typed_text import UnreadableError
from hwgen.errors import InputError
from hwgen.exact.numeric import approximate
from hwgen.notation.evaluate import Measure
from hwgen.notation.units import UNITS


def read(text, mark=None):
    number = read_number(text, mark)
    return Fraction(str(number.value)), number.unit and number.unit.name


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        *[(f"{dash}3.5", "-3.5", None) for dash in "-−–—‐‑－"],
        ("- 3.5", "-3.5", None),
        ("１２．５", "12.5", None),
        ("١٢٫٥", "12.5", None),
        ("10½ mm", "10.5", "mm"),
        ("-10⅔", "-32/3", None),
        ("-10 2/3", "-32/3", None),
        ("¾", "3/4", None),
        ("1.2E+3", "1200", None),
        ("1.2x10^3", "1200", None),
        ("1,2 × 10⁻³ m", "0.0012", "m"),
        ("1.2*10**-3", "0.0012", None),
        (r"$1.2\times 10^{3}\,\mathrm{kN}$", "1200", "kN"),
        (r"\frac{32}{3} mm", "32/3", "mm"),
        ("(5+3)*2 kN", "16", "kN"),
        ("3/8(80)", "30", None),
        ("1 234 567,5", "1234567.5", None),
        ("1\u202f234", "1234", None),
        ("1'234.5", "1234.5", None),
        ("1.234.567", "1234567", None),
        ("1,234,567", "1234567", None),
        ("1.234,5", "1234.5", None),
        ("10.000", "10", None),
        ("0,125", "0.125", None),
        ("1234,567", "1234.567", None),
        (".5", "0.5", None),
        ("20.", "20", None),
        ("≈20", "20", None),
        ("=20", "20", None),
        ("R_A = 30*4/6 = 20 kN.", "20", "kN"),
        ("v(2) ≈ -3 mm", "-3", "mm"),
        ("20 [kN]", "20", "kN"),
        ("20 kn", "20", "kN"),
        ("20 KNM", "20", "kN*m"),
        ("20 kN m", "20", "kN*m"),
        ("20 MN", "20", "MN"),
        ("20 mN", "20", "mN"),
        ("20k", "20", "kip"),
        ("18k lb", "18", "kip"),
        ("25.9k psi", "25.9", "ksi"),
        ("20 k-ft", "20", "kip*ft"),
        ("20 ft-lbs", "20", "ft*lb"),
        ("20 klf", "20", "klf"),
        ("20 N/mm²", "20", "N/mm^2"),
        ("2e6 mm4", "2e6", "mm^4"),
        ('0.42"', "0.42", "in"),
        ("0.42 in.", "0.42", "in"),
        ("5' 6\"", "5.5", "ft"),
        ("20 kilonewton metres", "20", "kN*m"),
        ("20 Newtons per metre", "20", "N/m"),
        ("3 degrees", "3", "deg"),
        ("3 µm", "3", "um"),
        ("3.2 m from A", "3.2", "m"),
        ("3 mm (downwards)", "3", "mm"),
        ("3 m rad", "3", "mrad"),
        ("3 k N x m", "3", "kN*m"),
        ("3 kNm c.c.w.", "3", "kN*m"),
        ("3 MPa in compression", "3", "MPa"),
        ("Zero", "0", None),
        ("1.2×10−3 rad", "0.0012", "rad"),
        ("3*10 - 3", "27", None),
        ("1-1/2 in", "1.5", "in"),
        ("32/3 (10.67) mm", "32/3", "mm"),
        ("3/8 (80)", "30", None),
        ("negative 20", "-20", None),
        ("The answer is 20 kN - up", "20", "kN"),
        ("v_max = -3.2mm at x=2", "-3.2", "mm"),
        ("3.2 mm down @ 2,5 m", "3.2", "mm"),
        ("3.2 mm (at the tip)", "3.2", "mm"),
        ("3.2 mm (x = 2 m)", "3.2", "mm"),
        ("v = 3.2 mm, x = 2 m", "3.2", "mm"),
        ("M at x=2 = 30 kNm", "30", "kN*m"),
        ("M(x=2) = 30", "30", None),
        ("largest at x = 2.5 m", "2.5", "m"),
        ("1a, R = 20", "20", None),
        ("1(a) R at A = 20", "20", None),
        ("3/8 w L = 30 kN", "30", "kN"),
        ("0.003 m down = 3 mm", "3", "mm"),
        ("3000 N m = 3 kN m", "3", "kN*m"),
    ],
)
def test_numbers_as_typed(text, value, unit):
    assert read(text) == (Fraction(value), unit)


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        ("10,000", "point", 10000),
        ("10,000", "comma", 10),
        ("10.000", "comma", 10000),
        ("10.5", "comma", 10.5),
        ("10,5", "point", 10.5),
    ],
)
def test_the_decimal_mark_settles_only_what_is_ambiguous(text, mark, value):
    assert read(text, mark)[0] == value


@pytest.mark.parametrize(
    "text",
    [
        *(
            "10,000",
            "20 mn",
            "20 10",
            "20, 10",
            "x = 1, x = 2",
            "20 kN, R_B = 10 kN",
            "R_A = 20 kN R_B = 10 kN",
            "20 kN if P = 30",
            "1.2x103",
            "+-20",
            "R = 20 when a = 2",
            "1.2.3",
            "20 ± 1",
            ">= 20",
            "20 up down",
            "20 bananas",
            "inf",
            "0x14",
        ),
        *(
            "50%",
            "4-Mar",
            "03/04/2026",
            "2026-03-04",
            "2026-03-04 00:00:00",
            "Apr-03",
            "12:30",
            "1e999999",
            "sqrt(-1)",
            "0^-1",
        ),
        *("1" * 501, "(" * 30 + "1" + ")" * 30, "-" * 400 + "1", "(10^99)^99", "2^0.00001", "10^99*" * 70 + "1"),
    ],
)
def test_what_cannot_be_read_is_not_guessed(text):
    with pytest.raises(UnreadableError):
        read_number(text)


def test_unit_factors_agree_with_pint():
    registry = pint.UnitRegistry()
    spelt = {
        "lb": "lbf",
        "kips": "kip",
        "plf": "lbf/ft",
        "klf": "kip/ft",
        "psf": "lbf/ft**2",
        "ksf": "kip/ft**2",
        "Nm": "N*m",
        "kNm": "kN*m",
        "Nmm": "N*mm",
    }
    for name, (factor, _) in UNITS.items():
        expected = registry.Quantity(1, spelt.get(name, name)).to_base_units().magnitude
        assert float(approximate(factor)) == pytest.approx(expected, rel=1e-12), name


PIECES = [
    *"0123456789.,-+*/^()<>{}[]=ex '\"|\\_",
    "kN",
    "mm",
    "sqrt",
    "pi",
    r"\frac",
    "w",
    "L",
    "EI",
    "²",
    "½",
    "down",
    "99",
    "e9",
    "sin",
    "@",
]


@seed(4)
@settings(max_examples=1500, deadline=None, database=None)
@given(st.one_of(st.lists(st.sampled_from(PIECES), max_size=14).map("".join), st.text(max_size=30)))
def test_anything_is_read_or_declared_unreadable(text):
    names = {name: Measure(read_number("3").value, None) for name in ("w", "L", "E", "I", "x")}
    for reader in read_number, lambda typed: read_formula(typed, names, None):
        try:
            assert reader(text) is not None
        except InputError as error:
            assert isinstance(error, UnreadableError)


@seed(5)
@settings(max_examples=200, deadline=None, database=None)
@given(st.integers(1000, 10**10), st.integers(0, 99), st.sampled_from([",.", ".,", " .", " ,", "'."]))
def test_grouped_numbers_read_back(whole, hundredths, marks):
    assert read(f"{whole:,}".replace(",", marks[0]) + f"{marks[1]}{hundredths:02}")[0] == whole + Fraction(
        hundredths, 100
    )
