"""Diagrams in worksheets, tables, later attempts, reports and pools."""

import io
import re
import zipfile

import pypdf
import pytest
from lxml import etree

import hwgen
from hwgen.workflows.explain import explain
from tests.diagrams.beams import MOMENT, SHEAR, boxes, equation, span_with_couple
from tests.support import assignment, pdf_text, review, run, scores, table, write_table

TEMPLATE = span_with_couple("reaction(A)", "shear_diagram", "moment_diagram")
RIGHT = {"1a": "30", **boxes("1b", SHEAR), **boxes("1c", MOMENT)}
NO_JUMP = boxes("1c", "0 24 domed 2.5 37.5 | 24 6 straight . . | 6 -12 straight . .")


def built(folder, *, pdf=False, settings=""):
    hwgen.build(assignment(folder, TEMPLATE, settings=settings), folder / "build", copies=2, pdf=pdf)
    return folder / "build"


def hand_in(build, name, answers, **options):
    rows = [["student_id", *answers], ["001", *answers.values()]]
    hwgen.grade(build, write_table(build.parent / name, rows), **{"pdf": False} | options)
    return scores(build).get("001", 0)


def test_a_worksheet_is_filled_in_graded_and_drawn_on_its_feedback(tmp_path):
    build = built(tmp_path, pdf=True)
    writer, output = pypdf.PdfWriter(clone_from=build / "worksheets/001.pdf"), io.BytesIO()
    fields = pypdf.PdfReader(build / "worksheets/001.pdf").get_fields()
    assert set(RIGHT) <= set(fields)
    assert [label for label in RIGHT if fields[label]["/FT"] == "/Ch"] == [
        f"1{p}.{n}" for p in "bc" for n in (3, 8, 13)
    ]
    writer.update_page_form_field_values(writer.pages[0], RIGHT | NO_JUMP, auto_regenerate=False)
    writer.write(output)
    (tmp_path / "filled.pdf").write_bytes(output.getvalue())
    hwgen.grade(build, tmp_path / "filled.pdf")
    assert (scores(build), review(build)) == ({"001": 2.86}, "")
    feedback = pdf_text(build / "grades/feedback/001.pdf")
    assert all(words in feedback for words in ("the right one", "must jump at a couple", "areas under the shear"))
    assert re.search(
        r"Where the diagrams went wrong.*<th>DB<td[^>]*>100%", (build / "grades/report.html").read_text(), re.S
    )
    assert run("grade", build, "--withhold").returncode == 0
    withheld = pdf_text(build / "grades/feedback/001.pdf")
    assert "your diagram" in withheld
    assert not re.search(r"the right one|key: |\b18\b", withheld.partition("1c")[2])


def test_the_blank_table_and_the_key_have_a_column_for_each_box(tmp_path):
    build = built(tmp_path)
    assert list(table(build / "answers-blank.csv")[0]) == ["student_id", "name", *RIGHT]
    assert table(build / "answer-key.csv")[0] == {"student_id": "001", "name": "", **RIGHT}


@pytest.mark.parametrize("spelling", ["Q{}{}.{} [kN]", "{}({})-{}", "{}{}_{}", "Problem {} ({}) box {}", "{}{}{}"])
def test_columns_of_boxes_are_found_in_other_spellings(tmp_path, spelling):
    answers = {spelling.format(*label[:2], label[3:]): cell for label, cell in boxes("1b", SHEAR).items()}
    assert hand_in(built(tmp_path), "answers.csv", answers) == 1


def test_a_long_table_gives_the_boxes_a_row_each(tmp_path):
    rows = [["001", label, cell] for label, cell in RIGHT.items() if cell]
    build = built(tmp_path)
    hwgen.grade(build, write_table(tmp_path / "long.csv", [["student_id", "part", "answer"], *rows]), pdf=False)
    assert scores(build) == {"001": 3}


def test_one_column_for_a_whole_diagram_goes_to_review(tmp_path):
    build = built(tmp_path)
    hand_in(build, "answers.csv", {"1a": "30", "1b": "30, -18"})
    assert "1b is a diagram, whose boxes are 1b.1 to 1b.15" in review(build)


def test_a_later_attempt_mends_some_boxes_or_replaces_the_diagram(tmp_path):
    build = built(tmp_path)
    assert hand_in(build, "first.csv", RIGHT | NO_JUMP | {"1c.9": "4.5", "1c.10": "30"}) == pytest.approx(
        2.79333, abs=1e-4
    )
    assert hand_in(build, "second.csv", {"1c.11": "18", "1c.12": "0"}) == pytest.approx(2.93333, abs=1e-4)
    assert any("Counts for 1a, 1b, 1c" in line for line in explain(build, "001"))
    assert hand_in(build, "third.csv", boxes("1c", MOMENT)) == 3


def test_only_the_boxes_that_come_late_are_charged(tmp_path):
    build = built(tmp_path, settings='due = 2027-01-01\nlate_penalty = "50%"')
    on_time = hand_in(build, "first.csv", RIGHT | {"1c.3": "cupped", "submitted": "2026-12-31 10:00"})
    assert on_time == pytest.approx(3 - 0.2 / 3, abs=1e-4)
    mended = hand_in(build, "second.csv", {"1c.3": "domed", "submitted": "2027-01-03 10:00"})
    assert mended == pytest.approx(3 - 0.1 / 3, abs=1e-4)
    assert not any("Does not count" in line for line in explain(build, "001"))


def test_an_override_is_for_the_whole_part(tmp_path):
    build = built(tmp_path)
    hand_in(build, "answers.csv", RIGHT | NO_JUMP)
    header = ["student_id", "part", "score"]
    with pytest.raises(hwgen.InputError, match="one box of a diagram"):
        hwgen.grade(build, overrides=write_table(tmp_path / "box.csv", [header, ["001", "1c.11", "0.1"]]), pdf=False)
    hwgen.grade(build, overrides=write_table(tmp_path / "part.csv", [header, ["001", "1c", "1"]]), pdf=False)
    assert scores(build) == {"001": 3}


def test_a_layout_without_a_place_for_the_boxes_is_refused(tmp_path):
    (tmp_path / "own").mkdir()
    (tmp_path / "own/worksheet.tex").write_text(r"\hwbegin{} Old.")
    with pytest.raises(hwgen.InputError, match="no place for the boxes"):
        built(tmp_path, settings='layouts = "own"')


def test_moodle_carries_the_boxes_with_weights_that_add_up(tmp_path):
    written = hwgen.export(assignment(tmp_path, TEMPLATE), "moodle", tmp_path / "pool.xml", variants=1)
    text = etree.parse(written.files[0]).findtext(".//questiontext/text")
    fields = re.findall(r"\{(\d+):(NUMERICAL|MULTICHOICE):([^}]*)\}", text)
    assert [sum(int(weight) for weight, *_ in fields[a:b]) for a, b in ((0, 1), (1, 16), (16, 31))] == [100] * 3
    keys = [re.search(r"=([^:~]+)", answers)[1] for *_, answers in fields]
    assert keys == [cell or "0" for cell in RIGHT.values()]
    assert [row["part"] for row in table(written.files[1])] == list(RIGHT)


@pytest.mark.parametrize("to", ["canvas", "blackboard"])
def test_other_pools_say_that_they_cannot(tmp_path, to):
    template = span_with_couple("reaction(A)", "shear_diagram", equation("moment_curve(0, 4 m)"))
    written = hwgen.export(assignment(tmp_path, template), to, tmp_path / "pool.zip", variants=1)
    assert any("cannot carry the boxes of a diagram, so these are left out: 1b" in each for each in written.notices)
    assert any("cannot mark them: 1c" in each for each in written.notices)
    assert zipfile.is_zipfile(written.files[0])
    with pytest.raises(hwgen.InputError, match="cannot carry"):
        hwgen.export(assignment(tmp_path, span_with_couple("shear_diagram")), to, tmp_path / "pool.zip", variants=1)


@pytest.mark.external
def test_pyslet_scores_a_diagram_in_qti(tmp_path):
    from pyslet.qtiv2 import variables
    from pyslet.qtiv2.xml import QTIDocument

    written = hwgen.export(assignment(tmp_path, TEMPLATE), "qti21", tmp_path / "pool.zip", variants=1)
    archive, document = zipfile.ZipFile(written.files[0]), QTIDocument()
    document.read(src=archive.read(next(name for name in archive.namelist() if name.startswith("hw"))))
    for answers, score in (RIGHT, 3), (RIGHT | {"1c.6": ""}, 3), (RIGHT | NO_JUMP, 2.81), ({}, 0):
        state = variables.ItemSessionState(document.root)
        state.begin_session()
        for label, cell in answers.items():
            if cell:
                state[f"RESPONSE_{label[1:].upper().replace('.', '_')}"].set_value(
                    cell if cell.isalpha() else float(cell)
                )
        state.end_attempt()
        assert state["SCORE"].value == pytest.approx(score)
