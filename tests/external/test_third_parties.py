"""Exports, read and scored by programs that we did not write."""

import json
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

import hwgen
from tests.support import NUMBERS, assignment

pytestmark = pytest.mark.external
PLAYER = Path(__file__).parent / "node_modules/@citolab/qti-components"
# Part, typed, and whether it scores: right, each edge of the tolerance, just outside, and not a number.
TRIALS = [
    *[("A", typed, 1) for typed in ("20", "19.8", "20.2")],
    *[("A", typed, 0) for typed in ("19.799", "20.201", "-20")],
    *[
        ("D", typed, score)
        for typed, score in (("-10.67", 1), ("-10.56", 1), ("-10.7733", 1), ("-10.559", 0), ("-10.774", 0))
    ],
    *[("F", typed, score) for typed, score in (("0", 1), ("-0.4", 1), ("0.401", 0))],
    *[("G", typed, score) for typed, score in (("11.5", 1), ("-11.615", 1), ("-11.616", 0), ("0", 0))],
]


def pool(folder, to, **options):
    return hwgen.export(assignment(folder, NUMBERS), to, folder / "pool.zip", **{"variants": 1} | options).files[0]


def unpacked_item(folder, to):
    zipfile.ZipFile(pool(folder, to)).extractall(folder)
    return next(folder.glob("hw*.xml"))


def test_pyslet_scores_qti_21(tmp_path):
    from pyslet.qtiv2 import variables
    from pyslet.qtiv2.xml import QTIDocument

    document = QTIDocument()
    document.read(src=unpacked_item(tmp_path, "qti21").read_bytes())
    for part, typed, score in TRIALS:
        state = variables.ItemSessionState(document.root)
        state.begin_session()
        state[f"RESPONSE_{part}"].set_value(float(typed))
        state.end_attempt()
        assert state["SCORE"].value == score, (part, typed)


def test_an_npm_player_scores_qti_30(tmp_path, page):
    item = unpacked_item(tmp_path, "qti30").read_text("utf-8")
    (tmp_path / "player.html").write_text("<!doctype html><meta charset=utf-8><body>")
    page.goto((tmp_path / "player.html").as_uri())
    page.add_style_tag(path=PLAYER / "dist/item.css")
    page.add_script_tag(path=PLAYER / "cdn/index.js", type="module")
    page.wait_for_function("!!customElements.get('qti-assessment-item')")
    show = """xml => {
        const parsed = new DOMParser().parseFromString(xml, "application/xml");
        document.body.innerHTML = new XMLSerializer().serializeToString(parsed.documentElement)
            .replace(/<(qti-[a-z-]+)([^<>]*)\\/>/g, "<$1$2></$1>");
    }"""
    score_of = """() => {
        const item = document.querySelector("qti-assessment-item");
        item.processResponse();
        return Number(item.getOutcome("SCORE").value);
    }"""
    for part, typed, score in [*TRIALS, ("A", "twenty", 0), ("F", "nothing", 0)]:
        page.evaluate(show, item)
        page.locator(f"[response-identifier=RESPONSE_{part}] input").fill(typed)
        page.keyboard.press("Tab")
        assert page.evaluate(score_of) == score, (part, typed)
    assert page.evaluate("document.querySelector('img').naturalWidth") > 500
    page.screenshot(path=tmp_path / "question.png", full_page=True)


def test_qti_package_maker_reads_blackboard(tmp_path):
    from qti_package_maker.engines.blackboard_export_zip.read_package import read_items_from_file

    items = list(read_items_from_file(str(pool(tmp_path, "blackboard"))))
    assert [item.answer_float for item in items] == pytest.approx([20, 10000, 40, -32 / 3, -1 / 150, 0, 11.5])
    assert [item.tolerance_float for item in items] == pytest.approx([0.2, 100, 0.4, 0.32 / 3, 0.01 / 150, 0.4, 0.115])
    assert all('src="fig-' in item.question_text for item in items)


@pytest.mark.skipif(not shutil.which("qti2txt"), reason="qti2txt needs Python 3.13, and is not on the path")
@pytest.mark.parametrize("layout", ["groups", "quizzes"])
def test_qti2txt_reads_canvas(tmp_path, layout):
    (tmp_path / "read").mkdir()
    command = ["qti2txt", "-f", pool(tmp_path, "canvas", layout=layout), "-o", tmp_path / "read"]
    subprocess.run(command, check=True, cwd=tmp_path)
    text = "".join(path.read_text("utf-8") for path in (tmp_path / "read").glob("*.txt"))
    assert all(words in text for words in ("[19.8, 20.2]", "[-0.4, 0.4]", "vertical reaction"))


def test_the_autograder_installs_and_runs_on_its_own(build):
    root = build.parent / "autograder"
    zipfile.ZipFile(hwgen.export(build, "gradescope", build / "g.zip").files[0]).extractall(root / "source")
    subprocess.run(["bash", root / "source/setup.sh"], check=True)
    (root / "submission").mkdir()
    (root / "submission/answers.txt").write_text("1a: 20 kN\n1d: 10.67")
    (root / "submission_metadata.json").write_text(json.dumps({"users": [{"sid": "00417"}]}))
    subprocess.run(["bash", shutil.copy(root / "source/run_autograder", root)], check=True)
    assert json.loads((root / "results/results.json").read_text())["score"] == 1.5
