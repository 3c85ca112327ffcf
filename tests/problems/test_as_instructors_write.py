"""Templates that leave out what a textbook problem leaves out."""

import re

import pytest

import hwgen
from hwgen.methods.registry import METHODS
from hwgen.workflows.check import check
from tests.problems.test_literals import printed
from tests.support import POINT, PROPPED, SPAN, UNIFORM, WALL, assignment, keys, record

OFFSET = 'L = "6 m"\na = "2 m"\nP = "30 kN"'


def template(beam, *finds, parameters=OFFSET, top=""):
    parts = ", ".join(f"{{ {find} }}" if "=" in find else f'{{ find = "{find}" }}' for find in finds)
    return f'title = "T"\nparts = [{parts}]\n{top}\n[parameters]\n{parameters}\n[beam]\nlength = "L"\n{beam}\n'


def issued(folder):
    return record(folder / "build")["students"][0]


def warnings(folder, text):
    (folder / "t.toml").write_text(text)
    return " ".join(check([str(folder / "t.toml")], 12, None)[0].warnings)


@pytest.mark.parametrize("method", sorted(METHODS.keys() - {"rayleigh-ritz"}))
def test_statics_needs_no_rigidity_and_shows_no_bending(tmp_path, method):
    finds = "reaction(A)", "max_moment", "shear(L/2)"
    text = printed(tmp_path, template(SPAN + POINT, *finds, top=f'method = "{method}"'))
    assert keys(issued(tmp_path)) == {"1a": 20, "1b": 40, "1c": -10}
    assert not re.search(r"EI|[Dd]eflection|[Ss]lope", text)


@pytest.mark.parametrize("method", sorted(METHODS.keys() - {"rayleigh-ritz"}))
def test_the_reactions_of_a_uniform_beam_need_no_rigidity(tmp_path, method):
    parameters = 'L = "4 m"\nw = "10 kN/m"'
    text = printed(
        tmp_path, template(PROPPED + UNIFORM, "reaction(B)", parameters=parameters, top=f'method = "{method}"')
    )
    assert keys(issued(tmp_path)) == {"1a": 15}
    assert not re.search(r"EI\s*=\s*\$?\s*(?:1|0\.001)\b", text)


@pytest.mark.parametrize(
    ("beam", "find"),
    [
        (SPAN + POINT, "deflection(a)"),
        (SPAN + POINT, "max_slope"),
        (PROPPED.replace('at = "L" }', 'at = "L", settlement = "5 mm" }') + POINT, "reaction(B)"),
        (PROPPED.replace('"roller", at = "L"', '"spring", at = "L", k = "500 kN/m"') + POINT, "reaction(B)"),
    ],
)
def test_rigidity_is_required_where_an_answer_depends_on_it(tmp_path, beam, find):
    with pytest.raises(hwgen.InputError, match="EI"):
        printed(tmp_path, template(beam, find))


def test_the_sheet_says_where_a_named_point_is(tmp_path):
    parameters = 'L = "6 m"\na = "1.75 m"\nw = "10 kN/m"'
    beam = f'{SPAN}{UNIFORM}\npoints = {{ C = "a" }}'
    printed(tmp_path, template(beam, "moment(C)", parameters=parameters, top='statement = "A beam."'))
    assert "1.75" in (tmp_path / "build/latex/worksheets/001.tex").read_text()


def test_the_sheet_gives_a_place_that_only_a_prompt_hides(tmp_path):
    parameters = 'L = "6 m"\na = "1.75 m"\nw = "10 kN/m"'
    find = 'find = "moment(a)", prompt = "Find the moment at the section."'
    printed(tmp_path, template(SPAN + UNIFORM, find, parameters=parameters, top='statement = "A beam."'))
    assert "1.75" in (tmp_path / "build/latex/worksheets/001.tex").read_text()


def test_check_warns_of_an_answer_that_the_sheet_prints(tmp_path):
    found = warnings(tmp_path, template(WALL + POINT, "reaction(A)", "reaction_moment(A)"))
    assert "(a) reaction(A) is printed on the sheet" in found
    assert "(b) reaction_moment(A) is printed" not in found


@pytest.mark.parametrize(
    ("parameters", "units", "values"),
    [
        ('L = "72 in"\na = "24 in"\nP = "3 lb"', ["lb", "lb*ft"], [2, 4]),
        ('L = "6 ft"\na = "2 ft"\nP = "300 lb"', ["lb", "lb*ft"], [200, 400]),
        ('L = "6 m"\na = "2 m"\nP = "30 N"', ["N", "N*m"], [20, 40]),
        (OFFSET, ["kN", "kN*m"], [20, 40]),
    ],
)
def test_answers_are_in_the_force_that_the_problem_is_set_in(tmp_path, parameters, units, values):
    printed(tmp_path, template(SPAN + POINT, "reaction(A)", "moment(a)", parameters=parameters))
    parts = issued(tmp_path)["problems"][0]["parts"]
    assert ([part["unit"] for part in parts], [part["value"] for part in parts]) == (units, values)


def test_a_load_named_q_is_not_confused_with_the_load_along_the_beam(tmp_path):
    beam = f'EI = "9000 kN*m^2"\n{WALL}loads = [{{ type = "distributed", value = "q", end_value = 0 }}]'
    for method in "fourth-order", "double-integration":
        top, folder = f'method = "{method}"', tmp_path / method
        folder.mkdir()
        find = 'find = "deflection(L)", form = "formula"'
        text = printed(folder, template(beam, find, parameters='L = "7 m"\nq = "3 kN/m"', top=top))
        assert not re.search(r"(?<![\w\\])q(?:\(x\))?\s*&?=[^=\n]*(?<![\w\\])q\b", text)


@pytest.mark.parametrize("find", ["max_deflecton", "2*max_deflecton", "deflecton(a)"])
def test_a_misspelt_quantity_is_named(tmp_path, find):
    with pytest.raises(hwgen.InputError, match=r"deflecton.*did you mean `(?:max_)?deflection`") as error:
        printed(tmp_path, template(SPAN + POINT, find))
    assert "usable variant" not in str(error.value)


def test_a_position_is_known_to_lie_on_the_beam():
    supports = [{"name": "A", "type": "pin", "at": 0}, {"name": "B", "type": "roller", "at": "L"}]
    beam = {"length": "L", "supports": supports, "loads": [{"type": "point", "at": "a", "value": "P"}]}
    found = hwgen.solve(beam, ["reaction(B)"])["reaction(B)"].exact
    assert found.replace(" ", "") in ("P*a/L", "a*P/L")


@pytest.mark.parametrize(
    ("top", "beam", "find", "key"),
    [
        ('trial = ["x^2"]\nmethod = "macaulay"', "", "reaction(A)", "`trial`"),
        ('deflection_limit = "L/200"', "", "reaction(A)", "`deflection_limit`"),
        ("", '\norder = [0, "a", "L"]', "reaction(A)", "`order`"),
        ("", "", 'find = "moment_curve(0, a)", unit = "kN*m"', "`unit`"),
        ("", "", 'find = "indeterminacy", tolerance = "2%"', "`tolerance`"),
    ],
)
def test_a_key_that_would_be_ignored_gets_a_warning(tmp_path, top, beam, find, key):
    text = template(SPAN + POINT + beam, find, top=top)
    assert f"{key} is ignored" in warnings(tmp_path, text)
    result = hwgen.build(assignment(tmp_path, text), tmp_path / "build", copies=1, pdf=False)
    assert any(f"{key} is ignored" in notice for notice in result.notices)


def test_no_bundled_template_has_an_ignored_key_or_a_printed_answer():
    found = [text for report in check([], 3, None) for text in report.warnings]
    assert not [text for text in found if "ignored" in text]


def worksheet(folder, text):
    printed(folder, text)
    return (folder / "build/latex/worksheets/001.tex").read_text()


def test_the_sheet_gives_the_side_and_the_stretch_that_a_prompt_leaves_out(tmp_path):
    finds = 'find = "shear(a, right)", prompt = "The shear"', 'find = "moment_curve(a, L)", prompt = "Write M."'
    sheet = worksheet(tmp_path, template(SPAN + POINT, *finds))
    assert "The shear. This is the shear force just to the right of $C$." in sheet
    assert "Write M. This is the bending moment from $C$ to $B$." in sheet


def test_a_sheet_of_numbers_that_asks_for_a_formula_shows_how_its_numbers_are_made(tmp_path):
    beam = SPAN + 'loads = [{ type = "point", at = "L/3", value = "2*P" }, { type = "distributed", value = "w" }]'
    parameters = 'L = "6 m"\nP = "30 kN"\nw = "P/L"'
    sheet = worksheet(tmp_path, template(beam, "reaction(A)", "moment_curve(0, L/3)", parameters=parameters))
    for relation in r"2P=60\,\mathrm{kN}", r"\frac{L}{3}=2\,\mathrm{m}", r"Here$w=\frac{P}{L}$":
        assert relation in sheet.replace(" ", "")


def test_a_length_that_is_no_decimal_of_feet_is_given_in_inches(tmp_path):
    sheet = worksheet(
        tmp_path, template(SPAN + POINT, "reaction(A)", parameters='L = "12 ft"\na = "50 in"\nP = "1 kip"')
    )
    assert r"94\,\mathrm{in}" in sheet


def test_a_letter_that_names_no_place_is_told_as_such(tmp_path):
    with pytest.raises(hwgen.InputError, match=re.escape('add points = { C = "..." }')):
        printed(tmp_path, template(SPAN + POINT, "moment(C)"))


def test_check_warns_of_a_negative_stress_and_of_a_symbol_in_the_wrong_case(tmp_path):
    finds = "max_moment/S", 'find = "shear(l)", form = "formula"'
    beam = WALL + 'loads = [{ type = "point", at = "L", value = "P" }]'
    found = warnings(tmp_path, template(beam, *finds, parameters='L = "2 m"\nP = "3 kN"\nS = "5e5 mm^3"'))
    assert "no sign for stress" in found
    assert "`l` is taken for a new symbol, and not for `L`" in found
