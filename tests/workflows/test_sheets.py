"""What reaches the typeset page."""

import re
import shutil

import pikepdf
import pypdf

import hwgen
from hwgen.render.escaping import prose_latex
from tests.support import DATA, POINT, SPAN, assignment, fixed_template, pdf_text, write_table


def test_each_pdf_has_its_language(build):
    for path in build.rglob("*.pdf"):
        with pikepdf.open(path) as pdf:
            assert pdf.Root.Lang == "en", path


def test_a_value_stays_on_the_line_of_its_name():
    assert prose_latex("Take $I =$ $5$.") == "Take $I =$~$5$."


def test_a_list_of_conditions_is_on_one_page(tmp_path):
    hwgen.build(assignment(tmp_path, *["cantilever-triangular-load"] * 4), tmp_path / "build", copies=1)
    pages = [page.extract_text() for page in pypdf.PdfReader(tmp_path / "build/solutions/001.pdf").pages]
    counts = [[page.count(words) for page in pages] for words in ("constants need", "No deflection at", "No moment at")]
    assert sum(counts[0]) == 4
    assert counts[0] == counts[1] == counts[2]


def test_layouts_kept_from_the_first_release_still_give_whole_solutions(tmp_path):
    shutil.copytree(DATA / "layouts-format-1", tmp_path / "layouts")
    plan = assignment(tmp_path, "ritz-cantilever", "hinged-beam", settings='layouts = "layouts"')
    hwgen.build(plan, tmp_path / "build", copies=1)
    hwgen.grade(tmp_path / "build", write_table(tmp_path / "a.csv", [["student_id", "1a"], ["001", "1"]]))
    for sheet in "solutions/001.pdf", "grades/feedback/001.pdf":
        text = pdf_text(tmp_path / "build" / sheet)
        assert "For comparison" in text
        assert "Form the conjugate beam" in text


def test_feedback_points_at_the_step_of_the_named_mistake(tmp_path):
    template = fixed_template(SPAN + POINT, "deflection(a)", L="6 m", a="2 m", P="30 kN", I="60e6 mm^4")
    hwgen.build(assignment(tmp_path, template), tmp_path / "build", copies=2)
    # EI v = -106.67 kN m^3. The second student takes PL^3/48EI, as for a load at midspan.
    rows = [["student_id", "1a"], ["001", "-106.67 m"], ["002", "-11.25"]]
    hwgen.grade(tmp_path / "build", write_table(tmp_path / "a.csv", rows))
    for student, opening in ("001", "Divide by"), ("002", "Cut the beam"):
        text = pdf_text(tmp_path / f"build/grades/feedback/{student}.pdf")
        numbers = re.findall(r"\d+", re.search(r"See steps? (.*?) of problem 1", text)[1])
        assert any(re.search(rf"\b{number} ?{opening}", text) for number in numbers), text
