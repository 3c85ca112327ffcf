"""The traps of the real importers. The keys of the sample problem are 20, 10000, 40, -32/3, -1/150, 0 and |11.5|."""

import base64
import os
import re
import zipfile
from pathlib import Path

import pytest
from lxml import etree

import hwgen
from hwgen.problems.catalogue import bundled_paths
from hwgen.problems.template import load_template
from tests.support import FORMULAS, NUMBERS, POINT, SPAN, assignment, fixed_template, table

SCHEMAS = Path(__file__).parents[3] / "shared/schemas"
RANGES = [
    (19.8, 20.2),
    (9900, 10100),
    (39.6, 40.4),
    (-32 / 3 * 1.01, -32 / 3 * 0.99),
    (-1.01 / 150, -0.99 / 150),
    (-0.4, 0.4),
    (11.385, 11.615),
    (-11.615, -11.385),
]


def exported(folder, to, *templates, variants=1, **options):
    written = hwgen.export(
        assignment(folder, *templates or [NUMBERS]), to, folder / "pool.out", variants=variants, **options
    )
    return written.files[0], " ".join(written.notices)


def documents(path, suffix):
    archive = zipfile.ZipFile(path)
    return {name: etree.fromstring(archive.read(name)) for name in archive.namelist() if name.endswith(suffix)}


def bounds(roots, low="vargte", high="varlte"):
    def numbers(tag):
        return [float("".join(e.itertext())) for root in roots for e in root.iter(f"{{*}}{tag}")]

    return list(zip(numbers(low), numbers(high), strict=True))


def assert_ranges(found, expected):
    assert [end for pair in found for end in pair] == pytest.approx(
        [end for pair in expected for end in pair], rel=2e-12
    )


@pytest.mark.parametrize("to", ["moodle", "canvas", "blackboard", "qti21", "qti30"])
def test_the_same_input_gives_the_same_bytes_and_losses_are_reported(tmp_path, to):
    path, notices = exported(tmp_path, to, "propped-cantilever", FORMULAS, variants=2)
    first = path.read_bytes()
    assert exported(tmp_path, to, "propped-cantilever", FORMULAS, variants=2)[0].read_bytes() == first
    assert all(words in notices for words in ("2a, 2b, 2c", "follow-through", "units"))
    assert len(table(tmp_path / "pool-key.csv")) == 8


def test_moodle(tmp_path):
    template = "statement = 'Is $a<b$ in ${#1}$ {1:SA:=x}?'\n" + NUMBERS.read_text().replace(
        'unit = "N"', 'unit = "N", points = 1.5'
    )
    plan = assignment(tmp_path, template)
    plan.write_text(plan.read_text().replace('"Test"', '"A/B <i>"'))
    written = hwgen.export(plan, "moodle", tmp_path / "pool.xml", variants=1)
    category, question = etree.parse(tmp_path / "pool.xml").getroot()
    assert category.findtext("category/text") == "$course$/top/A//B <i>/Problem 1"
    text = question.findtext("questiontext/text")
    blanks = re.findall(r"\{(\d+):NUMERICAL:([^}]*)\}", text)
    assert [weight for weight, _ in blanks] == ["2", "3", "2", "2", "2", "2", "2"]
    assert "2 times its points" in " ".join(written.notices)
    answers = [answer for _, blank in blanks for answer in blank.split("~")]
    assert all(re.fullmatch(r"(=|%\d+%)(-?[\d.]+:[\d.]+|\*)#[^#\\<]*", answer) for answer in answers)
    right = [map(float, answer[1:].partition("#")[0].split(":")) for answer in answers if answer[0] == "="]
    assert_ranges([(centre - band, centre + band) for centre, band in right], RANGES)
    assert all(blank.startswith("=") for _, blank in blanks)
    assert re.search(r"%50%-20:0.20000000002#[^~]*sign.*%0%15:0.150000000015#[^~]*midspan", blanks[0][1])
    assert r"\(a&lt;b\)" in text
    assert not re.search(r"\{#|\{1:SA", text)
    assert len(question.findtext("idnumber")) <= 100
    for field in question.find("questiontext"), question.find("generalfeedback"):
        files = {file.get("name"): etree.fromstring(base64.b64decode(file.text)) for file in field.iter("file")}
        assert sorted(re.findall(r'@@PLUGINFILE@@/([^"]+)', field.findtext("text"))) == sorted(files) != []
    assert all(
        words in re.search(r'alt="([^"]*)', text)[1] for words in ("6 m", "2 m", "30 kN", "200 GPa", "pin", "roller")
    )


@pytest.mark.parametrize(("layout", "quizzes", "groups"), [("groups", 1, 7), ("quizzes", 2, 0)])
def test_canvas(tmp_path, layout, quizzes, groups):
    path, notices = exported(tmp_path, "canvas", variants=2, layout=layout)
    roots = [root for root in documents(path, ".xml").values() if root.tag.endswith("questestinterop")]
    assert (len(roots), sum(len(root.findall(".//{*}selection_number")) for root in roots)) == (quizzes, groups)
    items = [item for root in roots for item in root.iter("{*}item") if "-v001-" in item.get("ident")]
    in_mrad = (RANGES[4][0] * 1000, RANGES[4][1] * 1000)
    assert_ranges(bounds(items), [*RANGES[:4], in_mrad, *RANGES[5:]])
    assert "1e in mrad" in notices
    for item in items:
        assert item.find(".//{*}vargte").getparent().tag.endswith("conditionvar")
        assert "general" in item.find("{*}itemfeedback").get("ident")
        image = re.search(r'%24IMS-CC-FILEBASE%24/([^"]+)', item.findtext(".//{*}mattext"))[1]
        assert zipfile.ZipFile(path).read(image).startswith(b"\x89PNG")


def test_blackboard(tmp_path):
    path, notices = exported(tmp_path, "blackboard")
    assert_ranges(bounds(documents(path, ".dat").values()), RANGES[:-1])
    assert "1g" in notices
    assert {".bb-package-info", "imsmanifest.xml", "csfiles/home_dir/__xid-1001_1.png"} <= set(
        zipfile.ZipFile(path).namelist()
    )


@pytest.mark.parametrize(("to", "prefix"), [("qti21", ""), ("qti30", "qti-")])
def test_qti_has_explicit_bounds_and_draws_one_variant(tmp_path, to, prefix):
    roots = documents(exported(tmp_path, to)[0], ".xml")
    assert_ranges(bounds(roots.values(), prefix + "gte", prefix + "lte"), RANGES)
    assert [e.get("select") for e in roots["test.xml"].iter(f"{{*}}{prefix}selection")] == ["1"]


@pytest.mark.skipif(not SCHEMAS.exists(), reason="the IMS schemas may not be copied into the project, and are absent")
@pytest.mark.parametrize("half", [0, 1])
def test_the_catalogue_in_qti_21_is_valid(tmp_path, half):
    names = list(bundled_paths())[half::2]
    item, package = (
        etree.XMLSchema(etree.parse(SCHEMAS / name)) for name in ("qtiv2p1/imsqti_v2p1.xsd", "imscp_v1p1.xsd")
    )
    roots = documents(exported(tmp_path, "qti21", *names)[0], ".xml")
    in_numbers = [name for name in names if not all(part.is_formula for part in load_template(name).parts)]
    assert len(roots) == len(in_numbers) + 2
    for name, root in roots.items():
        (package if name == "imsmanifest.xml" else item).assertValid(root)


@pytest.mark.skipif(os.name != "posix", reason="runs a shell script")
def test_moodle_s_edge_and_emoticons(tmp_path):
    parts = [f"{n}*reaction(A)" for n in range(1, 15)]
    template = "statement = 'See (y) and $f(h)$.'\n" + fixed_template(SPAN + POINT, *parts, L="6 m", a="2 m", P="28 kN")
    text = exported(tmp_path, "moodle", template)[0].read_text("utf-8")
    assert not re.search(r"\([hyn]\)", text)
    # As Moodle compares: in doubles, with the tolerance stored to 14 digits. 18.48 is 1% under 56/3.
    centre, band = re.search(r"NUMERICAL:=([\d.]+):([\d.]+)", text).groups()
    lowest = float(centre) - float(f"{float(band):.14g}")
    assert 18.48 - 1e-9 < lowest <= 18.48
