"""A number with a unit, written straight into the beam, behaves like a parameter with one value."""

import random
import re

import pytest

import hwgen
from tests.support import WALL, assignment, keys, marked, record


def cantilever(length, load, *finds, parameters="", EI='"E*I"', more=""):
    parts = ", ".join(f"{{ {find} }}" if "=" in find else f'{{ find = "{find}" }}' for find in finds)
    beam = f'length = "{length}"\nEI = {EI}\n{WALL}loads = [{load}]\n{more}'.replace("EI = \n", "")
    return f'title = "T"\nparts = [{parts}]\n[parameters]\n{parameters}\n[beam]\n{beam}\n'


def verdicts(folder, template, answers):
    rows = marked(folder, [template], [{"1a": answer} for answer in answers])
    return {answer: marks["1a"]["verdict"] for answer, marks in zip(answers, rows, strict=True)}


def printed(folder, template):
    """The words and mathematics of the worksheet and the solution, as LaTeX without the drawing."""
    hwgen.build(assignment(folder, template), folder / "build", copies=1, pdf=False)
    sources = ((folder / f"build/latex/{kind}/001.tex").read_text() for kind in ("worksheets", "solutions"))
    body = "".join(source.partition(r"\begin{document}")[2] for source in sources)
    return re.sub(
        r"(?m)^(?:q |[\d.]+ w |\\hwcentre.\\hwpicture|\\hwbegin).*$|(?<=hwlabel[lcr])\{[-\d.]+\}\{[-\d.]+\}", "", body
    )


def test_a_length_in_a_formula_is_in_the_units_of_the_sheet(tmp_path):
    tip_load = '{ type = "point", at = "10 ft", value = "P" }'
    template = cantilever("10 ft", tip_load, "moment_curve(0, 10 ft)", parameters='P = "3 kip"', EI="")
    expected = {
        "P*(x-10)": "correct",
        "P(x - 10 ft)": "correct",
        "P*(x - 120 in)": "correct",
        "P*(x - 3.048 m)": "correct",
        "P*(x-3.048)": "wrong",
    }
    assert verdicts(tmp_path, template, list(expected)) == expected
    sheet = (tmp_path / "build/latex/worksheets/001.tex").read_text()
    assert re.search("Numbers in a formula are in .*kip.*ft", sheet)


def test_a_load_in_a_formula_is_in_the_units_of_the_sheet(tmp_path):
    tip_load = '{ type = "point", at = "L", value = "5 kN" }'
    template = cantilever("L", tip_load, "moment_curve(0, L)", parameters='L = "4 m"', EI="")
    expected = {"5*(x-L)": "correct", "5 kN (x-L)": "correct", "5000 N*(x-L)": "correct", "5000*(x-L)": "wrong"}
    assert verdicts(tmp_path, template, list(expected)) == expected


def test_no_value_is_printed_in_newtons_and_metres_unasked(tmp_path):
    template = cantilever(
        "15 ft",
        '{ type = "couple", at = "10 ft", value = "M0" }, { type = "point", at = "15 ft", value = "2 kip" }',
        'find = "deflection(15 ft)", form = "formula"',
        parameters='M0 = "4 kip*ft"\nEI = "9000 kip*ft^2"',
        EI='"EI"',
        more='sections = [{ from = 0, to = "6 ft", EI = "2*EI" }]',
    )
    text = printed(tmp_path, template)
    assert not re.search(r"381|1143|3\.048|4\.572|1\.8288|0\.00241|\{1000\}|/1000|8896", text)
    assert "M_{0}" in text or "M_0" in text


def test_a_gap_in_the_sections_is_told_in_the_template_s_units(tmp_path):
    template = cantilever(
        "15 ft",
        '{ type = "point", at = "15 ft", value = "2 kip" }',
        "deflection(15 ft)",
        EI="",
        more='sections = [{ from = "6 ft", to = "15 ft", EI = "9000 kip*ft^2" }]',
    )
    with pytest.raises(hwgen.InputError, match="from 0 to 6 ft"):
        printed(tmp_path, template)


SYSTEMS = [
    {"L": "4 m", "a": "1.5 m", "P": "12 kN", "w": "3 kN/m", "M0": "5 kN*m", "EI": "30000 kN*m^2"},
    {"L": "12 ft", "a": "4.5 ft", "P": "3 kip", "w": "0.4 kip/ft", "M0": "7 kip*ft", "EI": "6e6 kip*in^2"},
    {"L": "800 mm", "a": "250 mm", "P": "90 N", "w": "0.2 N/mm", "M0": "7 N*m", "EI": "4e9 N*mm^2"},
    {"L": "40 in", "a": "15 in", "P": "60 lb", "w": "2 lb/in", "M0": "350 lb*in", "EI": "9e6 lb*in^2"},
    {"L": "4 m", "a": "1500 mm", "P": "900 N", "w": "3 kN/m", "M0": "5 kN*m", "EI": "3e13 N*mm^2"},
]
FINDS = ["reaction_moment(A)", "moment({a}/2)", "slope({a})", "max_deflection"]


def with_literals(values, literal):
    said = {name: f"({value})" if name in literal else name for name, value in values.items()}
    parameters = "".join(
        f'{name} = {{ choices = [{value.split()[0]}], unit = "{value.split()[1]}" }}\n'
        for name, value in values.items()
        if name not in literal
    )
    loads = (
        '{{ type = "point", at = "{L}", value = "{P}" }}, {{ type = "couple", at = "{a}", value = "{M0}" }},'
        '{{ type = "distributed", from = 0, to = "{a}", value = "{w}" }}'
    ).format(**said)
    finds = [find.format(**said) for find in FINDS]
    return cantilever(said["L"], loads, *finds, parameters=parameters, EI=f'"{said["EI"]}"')


def numbers_in(text):
    return set(re.findall(r"\d+(?:\.\d+)?", text))


@pytest.mark.parametrize("seed", range(10))
def test_a_literal_prints_and_marks_like_a_parameter_with_one_choice(tmp_path, seed):
    generator, values = random.Random(seed), SYSTEMS[seed % len(SYSTEMS)]
    literal = generator.sample(sorted(values), generator.randint(1, len(values)))
    folders = {"named": (), "literal": literal}
    texts, parts, marks = {}, {}, {}
    for name, chosen in folders.items():
        (tmp_path / name).mkdir()
        texts[name] = printed(tmp_path / name, with_literals(values, chosen))
        student = record(tmp_path / name / "build")["students"][0]
        parts[name] = [(part["value"], part["unit"]) for part in student["problems"][0]["parts"]]
        factors = 1, -1, 1.015, 1000, 1.3
        sheets = [{label: f"{key * factor:.5g}" for label, key in keys(student).items()} for factor in factors]
        graded = marked(tmp_path / name, [with_literals(values, chosen)], sheets)
        marks[name] = [(row["verdict"], row["mistake"], row["score"]) for rows in graded for row in rows.values()]
    assert parts["literal"] == parts["named"]
    assert marks["literal"] == marks["named"]
    assert numbers_in(texts["literal"]) == numbers_in(texts["named"])


@pytest.mark.parametrize("seed", range(10))
def test_a_literal_in_a_formula_is_the_parameter_s_number(tmp_path, seed):
    values = SYSTEMS[seed % 4]
    literal = random.Random(seed).sample(["L", "P"], 1 + seed % 2)
    said = {name: values[name] if name in literal else name for name in ("L", "P")}
    parameters = "".join(f'{name} = "{values[name]}"\n' for name in said if name not in literal)
    load = f'{{ type = "point", at = "{said["L"]}", value = "{said["P"]}" }}'
    template = cantilever(said["L"], load, f"moment_curve(0, {said['L']})", parameters=parameters, EI="")
    bare = {name: text.split()[0] for name, text in said.items()}
    expected = {
        f"{bare['P']}*(x - {bare['L']})": "correct",
        f"({said['P']})*(x - {said['L']})": "correct",
        f"{bare['P']}*(x - 2*{bare['L']})": "wrong",
    }
    assert verdicts(tmp_path, template, list(expected)) == expected


def test_a_formula_may_end_with_its_unit_or_its_range(tmp_path):
    tip_load = '{ type = "point", at = "4 m", value = "5 kN" }'
    expected = {
        "M = 5x - 20 kN·m": "correct",
        "5(x-4) kNm": "correct",
        "-20 + 5x kN-m": "correct",
        "(5x - 20) [kN m]": "correct",
        "5x - 20 for 0<x<4 m": "correct",
        "-20 + 5x N m": "unreadable",
    }
    assert verdicts(tmp_path, cantilever("4 m", tip_load, "moment_curve(0, 4 m)", EI=""), list(expected)) == expected


def test_a_rigidity_given_as_a_number_may_be_called_ei(tmp_path):
    uniform = '{ type = "distributed", value = "6 kN/m" }'
    template = cantilever("4 m", uniform, "deflection_curve(0, 4 m)", EI='"200 GPa * 65e6 mm^4"')
    curve = "(-0.25x^4+4x^3-24x^2)"
    expected = {f"{curve}/EI": "correct", f"{curve}/13000": "correct", f"EIv = {curve}": "correct", curve: "wrong"}
    assert verdicts(tmp_path, template, list(expected)) == expected


def test_a_subscript_zero_and_a_formula_of_own_numbers(tmp_path):
    couple = '{ type = "couple", at = "L", value = "M0" }'
    find = 'find = "deflection(L)", form = "formula"'
    template = cantilever("L", couple, find, parameters='L = "4 m"\nM0 = "6 kN*m"\nEI = "9000 kN*m^2"', EI='"EI"')
    answers = "0.5M_0L^2/EI", "0.5 M_{0} L^2/EI", "MoL^2/2EI", "48/EI"
    *right, own = (marks["1a"] for marks in marked(tmp_path, [template], [{"1a": each} for each in answers]))
    assert [row["verdict"] for row in right] == ["correct"] * 3
    assert (own["score"], "fits your own numbers" in own["feedback"]) == ("0", True)


def test_a_leading_fraction_is_a_coefficient_though_no_dimension_can_tell(tmp_path):
    tip_load = '{ type = "point", at = "10 ft", value = "P" }'
    find = 'find = "deflection(10 ft)", form = "formula"'
    template = cantilever("10 ft", tip_load, find, parameters='P = "3 kip"\nE = "29000 ksi"\nI = "300 in^4"')
    answers = ["-1000/3 P/EI", "-1/3 P(10)^3/EI", "-1000/3 (P/EI)", "-1000P/3EI", "-1/3EI (1000P)", "-1000/3EI P"]
    assert verdicts(tmp_path, template, answers) == dict.fromkeys(answers, "correct")
