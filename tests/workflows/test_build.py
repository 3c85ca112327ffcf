import json
import os
import re
import shutil

import pypdf
import pytest

import hwgen
from hwgen.render.engine import Engine
from tests.support import (
    DATA,
    FORMULAS,
    NUMBERS,
    ROSTER,
    SIX,
    assignment,
    keys,
    pdf_text,
    record,
    right_answers,
    run,
    scores,
    table,
    write_table,
)


def rebuild(build, roster=ROSTER, **options):
    return hwgen.build(build.parent / "assignment.toml", build, roster=roster, **options)


def problems(build):
    return {student["id"]: student["problems"] for student in record(build)["students"]}


def test_a_worksheet_asks_and_gives_nothing_away(build):
    text, source = (pdf_text(build / "worksheets/00417.pdf"), (build / "latex/worksheets/00417.tex").read_text("utf-8"))
    assert all(words in text for words in ("Ana María Peña", "within 1%", "positive upward"))
    own = keys(record(build)["students"][0])
    reader = pypdf.PdfReader(build / "worksheets/00417.pdf")
    assert [name for name in reader.get_fields() if name[0].isdigit()] == list(own)
    answer = f"{own['2d']:.4g}"
    assert answer in pdf_text(build / "solutions/00417.pdf")
    for secret in answer, "a secret seed":
        assert secret not in text + source + str(reader.metadata)


def test_each_source_compiles_alone_within_the_margins(build):
    for kind in "worksheets", "solutions":
        output = Engine.named().run((build / f"latex/{kind}/45550.tex").read_text("utf-8"))
        assert output.pdf.startswith(b"%PDF")
        assert "Overfull \\hbox" not in output.log


def test_each_student_starts_on_a_fresh_leaf(tmp_path):
    hwgen.build(assignment(tmp_path, NUMBERS, settings='paper = "Letter"'), tmp_path / "b", copies=3)
    pages = pypdf.PdfReader(tmp_path / "b/print.pdf").pages
    assert [bool(page.extract_text()) for page in pages] == [True, False] * 3
    assert "003" in pages[4].extract_text()
    assert (pages[1].mediabox.width, pages[1].mediabox.height) == (612, 792)


def test_any_name_and_any_id(tmp_path):
    names = ["O'Neill & Søn_#1", "李伟", r"\input{x} 100% ~^--", "=cmd()", "Nguyễn"]
    rows = zip(["abc", "ABC", "../up", "CON", "a/b c"], names, strict=True)
    roster = write_table(tmp_path / "r.csv", [["Student ID", "Name"], *rows])
    result = hwgen.build(assignment(tmp_path, NUMBERS), tmp_path / "b", roster=roster)
    texts = " ".join(map(pdf_text, (tmp_path / "b/worksheets").iterdir()))
    assert len({path.name.lower() for path in (tmp_path / "b/worksheets").iterdir()}) == 5
    assert all(name in texts for name in (names[0], "LiWei", r"\input{x} 100%", "Nguyen"))
    assert "transliterated" in " ".join(result.notices)
    assert "'=cmd()" in (tmp_path / "b/answers-blank.csv").read_text("utf-8")


def test_the_class_key_earns_full_marks(tmp_path):
    hwgen.build(assignment(tmp_path, "elastic-curve-formula", "tapered-cantilever", FORMULAS), tmp_path / "b", copies=2)
    result = hwgen.grade(tmp_path / "b", shutil.copy(tmp_path / "b/answer-key.csv", tmp_path / "trial.csv"), pdf=False)
    assert list(result.scores.values()) == [result.points] * 2
    assert "the same as answer-key.csv" in result.review[0]


def test_a_latex_error_is_reported_against_its_template(tmp_path):
    plan = assignment(tmp_path, "propped-cantilever", "statement = '$a_b_c$'\n" + NUMBERS.read_text())
    with pytest.raises(hwgen.InputError, match=r"the template t2 \(problem 2\): LaTeX error: Double subscript"):
        hwgen.build(plan, tmp_path / "b", copies=1)


def test_building_again_keeps_adds_and_retains(build):
    before = problems(build)
    times = {path: path.stat().st_mtime_ns for path in build.glob("*s/*.pdf")}
    result = rebuild(
        build, write_table(build.parent / "r.csv", [["Student ID"], ["00001"], *([each] for each in SIX[1:])])
    )
    assert {key: value for key, value in problems(build).items() if key != "00001"} == before
    assert (result.drawn, result.written) == (1, 1)
    assert times == {path: path.stat().st_mtime_ns for path in times}
    assert "00417" in result.notices[0]


def test_a_student_is_known_again_by_another_id(tmp_path):
    plan, rosters = assignment(tmp_path, "propped-cantilever"), DATA / "samples/rosters"
    hwgen.build(plan, tmp_path / "b", roster=rosters / "moodle-grading-worksheet.csv", pdf=False)
    assert hwgen.build(plan, tmp_path / "b", roster=rosters / "gradescope.csv", pdf=False).drawn == 0


def test_changes_that_alter_issued_problems_need_a_flag(tmp_path):
    text, build = NUMBERS.read_text(), tmp_path / "build"
    hwgen.build(assignment(tmp_path, text), build, roster=ROSTER, pdf=False)
    assignment(tmp_path, "statement = 'New words.'\n" + text.replace("[6]", "[6.0]"))
    assert rebuild(build, pdf=False).written == 6
    assert "New words." in (build / "latex/worksheets/00417.tex").read_text("utf-8")
    old = (build / "key.json").read_bytes()
    plan = assignment(tmp_path, text.replace("[30]", "[40]"))
    plan.write_text(plan.read_text().replace("a secret", "another"))
    with pytest.raises(hwgen.InputError, match=r"the seed has changed; problem 1 .* differs in parameter P"):
        rebuild(build, pdf=False)
    assert (build / "key.json").read_bytes() == old
    rebuild(build, pdf=False, replace=True)
    assert (build / "replaced/1/key.json").read_bytes() == old
    assert keys(record(build)["students"][0])["1a"] == pytest.approx(80 / 3)


def test_one_student_can_be_redrawn(build):
    before = problems(build)
    rebuild(build, redraw=["20931"])
    assert [student for student, own in problems(build).items() if own != before[student]] == ["20931"]
    assert rebuild(build).written == 0


def test_answers_typed_into_the_blank_table_survive_a_build(build):
    (build / "answers-blank.csv").write_text("student_id,1a\n00417,20\n")
    rebuild(build)
    assert [path.read_text() for path in build.glob("answers-kept-*.csv")] == ["student_id,1a\n00417,20\n"]


def test_a_stored_build_of_format_1_is_enough_to_grade(tmp_path):
    build = shutil.copytree(DATA / "format-1", tmp_path / "build")
    hwgen.grade(
        build, write_table(tmp_path / "late.csv", [["student_id", "1a", "2c"], ["002", "20", "wL/2"]]), pdf=False
    )
    assert scores(build) == {"001": 1.5, "002": 2}


def test_results_do_not_depend_on_the_number_of_workers(tmp_path):
    plan = assignment(tmp_path, "propped-cantilever")
    for jobs in 1, 2:
        assert run("build", plan, "--copies", 30, "-o", tmp_path / str(jobs), "--jobs", jobs).returncode == 0
    one, two = (
        {p.relative_to(root): p.read_bytes() for p in root.rglob("*") if p.is_file()}
        for root in (tmp_path / "1", tmp_path / "2")
    )
    assert one == two


def test_feedback_shows_or_withholds_the_key(build):
    answers = write_table(
        build.parent / "a.csv", [["student_id", "1a", "1c", "1d"], ["00417", "-20", r"\bad{$ 😀" + "x" * 900, "5"]]
    )
    hwgen.grade(build, answers)
    text = pdf_text(build / "grades/feedback/00417.pdf")
    assert all(words in text for words in ("sign convention", "10.67", "free-body", r"\bad{$"))
    hwgen.grade(build, withhold=True)
    assert not re.search(r"10\.67|free-body", pdf_text(build / "grades/feedback/00417.pdf"))
    assert os.listdir(build / "grades/feedback") == ["00417.pdf"]


def test_a_newcomer_s_week_with_no_tex_on_the_path(tmp_path):
    folder, bare = tmp_path / "mes cours é", {"PATH": "", "SYSTEMROOT": os.environ.get("SYSTEMROOT", "")}
    assert run("init", folder, "--layouts").returncode == 0
    assert run("init", folder).returncode == 2
    plan, layout = folder / "assignment.toml", folder / "layouts/worksheet.tex"
    plan.write_text('layouts = "layouts"\n' + plan.read_text())
    layout.write_text(layout.read_text() + "Good luck")
    for command in (
        ["preview", "my-problem.toml", "-o", "p.pdf"],
        ["build", "assignment.toml", "--roster", "roster.csv", "-o", "week 1"],
        ["grade", "week 1", "right.csv"],
        ["gradebook", "week 1", "--to", "moodle", "-o", "up.csv"],
    ):
        if command[0] == "grade":
            right_answers(folder / "week 1")
        result = run(*command, cwd=folder, env=bare)
        assert result.returncode == 0, result.stderr
    assert "Good luck" in pdf_text(folder / "week 1/worksheets/00101.pdf")
    assert [row["Homework 1"] for row in table(folder / "up.csv")] == ["15"] * 3


def test_solve_goes_on_after_a_bad_file(tmp_path):
    beam = {
        "length": 8,
        "EI": 1,
        "supports": [{"name": "A", "type": "fixed", "at": 0}],
        "loads": [{"type": "distributed", "value": 0.1}],
    }
    (tmp_path / "good.json").write_text(json.dumps({"find": ["reaction(A)"], "beam": beam}))
    (tmp_path / "bad.json").write_text(json.dumps({"find": ["slope(0)"], "beam": beam | {"supports": []}}))
    result = run("solve", "bad.json", "good.json", "--json", cwd=tmp_path)
    bad, good = map(json.loads, result.stdout.splitlines())
    assert (result.returncode, "mechanism" in bad["error"]) == (2, True)
    assert good == {"file": "good.json", "results": {"reaction(A)": {"exact": "4/5", "value": 0.8, "unit": None}}}
    assert run("solve", "good.json", "--pdf", "s.pdf", cwd=tmp_path).returncode == 0
    assert "free-body" in pdf_text(tmp_path / "s.pdf")


def test_the_demo_runs_twice_and_finds_its_copier(tmp_path):
    for _ in range(2):
        assert run("demo", "-o", tmp_path, "--students", 8, "--no-pdf").returncode == 0
    assert [(row["student_id"], row["matches_student_id"]) for row in table(tmp_path / "grades/similar.csv")] == [
        ("20006", "20001")
    ]
