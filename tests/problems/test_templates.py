import hashlib
import json
import re
from fractions import Fraction

import pytest

import hwgen
from hwgen.problems.catalogue import bundled_paths, list_templates
from hwgen.workflows.check import check
from tests.support import NUMBERS, POINT, SPAN, assignment, keys, record, run, write_table

OFFSET = NUMBERS.read_text()


def varied(parameters, parts='["reaction(A)"]', top=""):
    finds = ", ".join(f'{{ find = "{find}" }}' for find in json.loads(parts))
    values = {"L": '"6 m"', "a": '"2 m"', "P": '"30 kN"', "EI": '"40000 kN*m^2"'} | parameters
    lines = "".join(f"{name} = {value}\n" for name, value in values.items())
    return (
        f'title = "T"\nparts = [{finds}]\n{top}\n[parameters]\n{lines}[beam]\nlength = "L"\nEI = "EI"\n{SPAN}{POINT}\n'
    )


def built(folder, *templates, copies=1):
    result = hwgen.build(assignment(folder, *templates), folder / "build", copies=copies, pdf=False)
    return record(folder / "build")["students"], result.notices


def drawn(students, problem=0):
    return [tuple(student["problems"][problem]["parameters"].values()) for student in students]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("supports =", "suports =", "unknown key `suports`; did you mean `supports`?"),
        ('"roller"', '"roler"', "did you mean `roller`?"),
        ("choices = [6]", "choises = [6]", "parameters, L: unknown key `choises`; did you mean `choices`?"),
        ('unit = "GPa"', 'unit = "Gpa"', "did you mean `GPa`?"),
        ('unit = "GPa"', 'unit = "kN"', "dimensions clash"),
        ('"reaction(A)", unit = "kN"', '"reaction(A)", unit = "mm"', "cannot be in mm"),
        ('"reaction(A)"', '"reactoin(A)"', "did you mean `reaction`?"),
        ('value = "P"', 'value = "Q"', "depends on `Q`"),
        ('a = { choices = [2], unit = "m" }', 'a = "b"\nb = "a"', "circle"),
        ("a = { choices = [2],", "a = { from = 3, to = 1, step = 1,", "`from` cannot be beyond `to`"),
        ("a = { choices = [2],", "a = { choices = [7],", "off the beam"),
        ("title =", 'require = ["a < L", "a > 2*L"]\ntitle =', "the requirement `a > 2*L` is not met"),
        ("title =", 'deflection_limit = "L/10000"\ntitle =', "deflection_limit"),
        ("title =", 'method = "macauley"\ntitle =', "did you mean `macaulay`?"),
        ("title =", 'statement = "{{ Lx }}"\ntitle =', "`Lx` is not a parameter"),
        ("title =", "statement = 'Costs $5'\ntitle =", "never closed"),
        ("title =", 'statement = "$\\theta$"\ntitle =', "single quotes"),
        ("title =", "title", "not valid TOML"),
    ],
)
def test_faults_name_the_file_and_the_remedy(tmp_path, old, new, message):
    with pytest.raises(hwgen.InputError, match=re.escape(message)) as error:
        built(tmp_path, OFFSET.replace(old, new, 1))
    assert "t1.toml" in str(error.value)
    assert not (tmp_path / "build/key.json").exists()


@pytest.mark.parametrize(
    "statement",
    [
        *(
            r"\input{/etc/hostname}",
            r"\csname input\endcsname",
            r"^^5cinput",
            r"\write18{id}",
            r"\begin{input}x\end{input}",
            r"\def\a{\a}\a",
        ),
        *("{{ L.__class__ }}", "{{ lipsum() }}", "{% include 'x' %}", "{% for i in L %}{% endfor %}", "{{ 9**9**9 }}"),
        '{{ "\\\\inp" }}ut{x}',
        "\ue000\\input{x}\ue001",
    ],
)
def test_a_template_cannot_read_files_or_run_code(tmp_path, statement):
    with pytest.raises(hwgen.InputError, match=r"t1\.toml: statement"):
        built(tmp_path, f"statement = '''{statement} '''\n{OFFSET}")


def test_draws_depend_on_the_seed_and_ids_alone(tmp_path):
    rows = [[f"s{n}"] for n in range(12)]
    for name, order in ("up", rows), ("down", rows[::-1]):
        roster = write_table(tmp_path / "roster.csv", [["Student ID"], *order])
        hwgen.build(assignment(tmp_path, "propped-cantilever"), tmp_path / name, roster=roster, pdf=False)
    assert (tmp_path / "up/key.json").read_bytes() == (tmp_path / "down/key.json").read_bytes()


def test_a_draw_is_the_documented_hash(tmp_path):
    students, _ = built(tmp_path, varied({"P": '{ from = 1, to = 50, step = 1, unit = "kN" }'}))
    number = int.from_bytes(hashlib.sha256("\0".join(["a secret seed", "001", "1", "0", "P"]).encode()).digest()[:16])
    assert students[0]["problems"][0]["parameters"]["P"] == f"{1 + number % 50} kN"


def test_variants_are_shared_only_when_they_run_out(tmp_path):
    template = varied({"P": '{ from = 1, to = 20, step = 1, unit = "kN" }'})
    students, notices = built(tmp_path, template, template, copies=20)
    assert len(set(drawn(students))) == len(set(drawn(students, 1))) == 20
    assert all(first != second for first, second in zip(drawn(students), drawn(students, 1), strict=True))
    assert not notices
    students, notices = built(tmp_path, template, template, copies=30)
    assert len(set(drawn(students))) == 20
    assert all(first != second for first, second in zip(drawn(students), drawn(students, 1), strict=True))
    assert "reused" in notices[0]


def test_only_accidental_zeros_are_redrawn(tmp_path):
    students, _ = built(
        tmp_path, varied({"a": '{ choices = [2, 3, 4], unit = "m" }'}, '["slope(L/2)", "moment(L)"]'), copies=6
    )
    assert {student["problems"][0]["parameters"]["a"] for student in students} == {"2 m", "4 m"}


def test_large_deflections_are_redrawn(tmp_path):
    students, _ = built(
        tmp_path, varied({"P": '{ from = 100, to = 5000, step = 100, unit = "kN" }'}, '["max_deflection"]'), copies=10
    )
    assert all(abs(keys(student)["1a"]) <= 6000 / 50 for student in students)


def test_the_numbers_printed_are_the_numbers_solved(tmp_path):
    students, _ = built(
        tmp_path, varied({"L": '"10 ft"', "a": '"L/3"', "P": '"1.23456789 kip"'}, top='statement = "{{ a }}, {{ P }}"')
    )
    assert (
        r"\tfrac{10}{3}\,\mathrm{ft}$, $1.23456789\,\mathrm{kip}"
        in (tmp_path / "build/latex/worksheets/001.tex").read_text()
    )
    part = students[0]["problems"][0]["parts"][0]
    assert (Fraction(part["exact"]), part["unit"]) == (Fraction("1.23456789") * 2 / 3, "kip")


def test_the_record_s_beam_gives_its_keys(tmp_path):
    students, _ = built(tmp_path, "overhang-end-load", "propped-cantilever")
    to_si = {"kip": 4448.2216152605, "kip*ft": 4448.2216152605 * 0.3048, "kN": 1000, "kN*m": 1000, "mm": 0.001}
    for problem, finds in zip(
        students[0]["problems"], (["reaction(B)"], ["reaction(B)", "reaction_moment(A)", "max_deflection"]), strict=True
    ):
        solved = hwgen.solve(problem["beam"], finds)
        for part in problem["parts"]:
            if part["find"] in finds:
                assert abs(solved[part["find"]].value) == pytest.approx(part["value"] * to_si[part["unit"]])


def test_the_catalogue_passes_its_check():
    reports = check([], 8, None)
    assert len(reports) == len(bundled_paths()) >= 30
    assert [report.failures for report in reports if report.failures] == []
    assert not [warning for report in reports for warning in report.warnings if "widen" in warning]
    assert all({"easy", "medium", "hard"} & set(template["tags"]) for template in list_templates())


def test_check_reports_constant_answers_and_bad_latex(tmp_path):
    path = tmp_path / "t.toml"
    path.write_text(
        varied({"EI": '{ from = 4e4, to = 9e4, step = 1e3, unit = "kN*m^2" }'}, top="statement = '$x^2^3$'")
    )
    result = run("check", path, "--draws", 5)
    assert result.returncode == 1
    assert "hardly varies" in result.stdout
    assert "does not typeset: LaTeX error: Double superscript" in result.stdout
