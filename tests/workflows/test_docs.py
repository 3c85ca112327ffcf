"""The examples in the manual run."""

import re
from pathlib import Path

import hwgen
from hwgen.workflows.check import check
from hwgen.workflows.gallery import write_gallery

DOCS = Path(__file__).parents[2] / "docs"


def example(page, language):
    return re.search(f"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)[1]


def test_the_five_minute_template(tmp_path):
    (tmp_path / "t.toml").write_text(example("templates.md", "toml"))
    [report] = check([str(tmp_path / "t.toml")], 10, None)
    assert (report.failures, report.warnings) == ([], [])


def test_the_design_template(tmp_path):
    (tmp_path / "t.toml").write_text(example("sections.md", "toml"))
    [report] = check([str(tmp_path / "t.toml")], 5, None)
    assert (report.failures, report.warnings) == ([], [])


def test_the_diagram_template(tmp_path):
    (tmp_path / "t.toml").write_text(example("diagrams.md", "toml"))
    [report] = check([str(tmp_path / "t.toml")], 5, None)
    assert (report.failures, report.warnings) == ([], [])


def test_the_beam_file(tmp_path):
    (tmp_path / "b.toml").write_text(example("beams.md", "toml"))
    # Moments about the hinge, of the 5 m to its right: the force, the couple, and a load from 3.5 to 6.
    expected = (12 * 1 - 5 + 3.5 * 5 * 2.5 + 2.5 * 5 / 2 * 10 / 3) / 5
    assert abs(hwgen.solve(tmp_path / "b.toml")["reaction(B)"].value - expected) < 1e-12


def test_the_gallery_is_up_to_date(tmp_path):
    assert write_gallery(tmp_path).read_text("utf-8") == (DOCS / "gallery/README.md").read_text("utf-8")
