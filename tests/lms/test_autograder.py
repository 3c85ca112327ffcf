"""The autograder in a mock of Gradescope's tree. Part 1a is 20 kN and 1b is 10000 N, of 12 points in all."""

import json
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import hwgen
from hwgen.workflows.autograder import results
from tests.support import DATA, NUMBERS, assignment, filled

ANA = {"email": "apena@example.edu"}


class Gradescope:
    def __init__(self, build, settings=""):
        plan = assignment(build.parent, NUMBERS, "propped-cantilever", settings=settings)
        hwgen.build(plan, build, roster=DATA / "samples/rosters/gradescope.csv", pdf=False)
        self.root, self.previous = build.parent / "autograder", []
        self.archive = zipfile.ZipFile(hwgen.export(build, "gradescope", build / "g.zip").files[0])
        self.archive.extractall(self.root / "source")

    def upload(self, content, user=ANA, name="answers.txt", day=1, **assignment):
        shutil.rmtree(self.root / "submission", ignore_errors=True)
        (self.root / "submission").mkdir()
        (self.root / "submission" / name).write_bytes(content)
        self.time = f"2027-01-{day:02}T10:00:00.000000-08:00"
        metadata = {
            "users": [user],
            "created_at": self.time,
            "assignment": assignment,
            "previous_submissions": self.previous,
        }
        (self.root / "submission_metadata.json").write_text(json.dumps(metadata))

    def submit(self, *arguments, **options):
        self.upload(*arguments, **options)
        return results(self.root)

    def submit_and_keep(self, *arguments, **options):
        """Gradescope gives back the results of the latest submission only."""
        result = self.submit(*arguments, **options)
        self.previous = [each | {"results": None} for each in self.previous]
        self.previous.append({"submission_time": self.time, "score": str(result["score"]), "results": result})
        return result["score"]


def test_the_scripts_run_from_the_zip(build):
    site = Gradescope(build)
    assert site.archive.getinfo("run_autograder").external_attr >> 16 & 0o111
    assert b"tex" not in site.archive.read("requirements.txt")
    site.upload(filled(build / "worksheets/00417.pdf", a1="24", b1="6000"), name="hw.pdf")
    path = {"PATH": f"{Path(sys.executable).parent}:/usr/bin:/bin"}
    subprocess.run(["bash", site.root / "source/run_autograder"], check=True, env=path)
    result = json.loads((site.root / "results/results.json").read_text())
    assert (result["score"], len(result["tests"])) == (1, 11)
    assert {test["visibility"] for test in result["tests"]} == {"after_due_date"}
    assert "10.67" not in json.dumps(result)


def test_the_forms_of_an_upload(build):
    site = Gradescope(build)
    for content in (
        b"1a: 20 kN\n1(b) = 10000",
        b'{"1a": 20, "1b": "10 kN"}',
        b"1a,1b\n20,10000",
        b"part,answer\n1a,20\n1b,10000",
    ):
        assert site.submit(content)["score"] == 2


def test_the_address_says_who_it_is(build):
    assert "e-mail" in hwgen.export(build, "gradescope", build / "g.zip").notices[1]
    site, sheet = Gradescope(build), filled(build / "worksheets/00417.pdf", a1="20")
    assert site.submit(sheet, ANA | {"sid": "20931"})["score"] == 1
    assert site.submit(sheet, {"email": "x@example.edu", "sid": "00417"})["score"] == 1
    assert "not your worksheet" in site.submit(sheet, {"email": "soneill@example.edu", "sid": "00417"})["output"]
    assert "not found" in site.submit(b"1a: 20", {"email": "nobody@example.edu"})["output"]


def test_a_file_s_name_stays_text(build):
    result = Gradescope(build).submit(b"nothing", name="<img src=x onerror=alert(1)>.txt")
    assert (result["output_format"], "<img" in result["output"]) == ("text", False)


def test_gradescope_s_own_due_date_and_points(build):
    site = Gradescope(build, 'due = 2027-01-05\nlate_penalty = "50%"')
    later = {"due_date": "2027-01-20T23:00:00.000000-08:00"}
    assert site.submit(b"1a: 20", day=10)["score"] == 0.5
    assert site.submit(b"1a: 20", day=10, **later)["score"] == 1
    assert site.submit(b"1a: 20", ANA | {"assignment": later}, day=10)["score"] == 1
    result = site.submit(b"1a: 20", total_points="60.0")
    assert (result["score"], sum(test["max_score"] for test in result["tests"])) == (5, 60)


@pytest.mark.parametrize(
    ("policy", "scores"), [("last", [1, 2, 1, 1]), ("first", [1, 1, 1, 1]), ("best", [1, 2, 2, 2])]
)
def test_earlier_submissions_count_as_the_assignment_says(build, policy, scores):
    site = Gradescope(build, f'attempts = "{policy}"')
    uploads = b"1a: 20\n1b: 7", b"1b: 10000", b"1a: 7", b"the wrong file"
    assert [site.submit_and_keep(content, day=day) for day, content in enumerate(uploads, 1)] == scores


@pytest.mark.parametrize(("policy", "score"), [("last", 1), ("first", 3), ("best", 5)])
def test_earlier_submissions_of_which_only_the_score_is_known(build, policy, score):
    site = Gradescope(build, f'attempts = "{policy}"')
    site.previous = [{"submission_time": f"2027-01-0{n}T09:00:00-08:00", "score": s} for n, s in ((2, 5.0), (1, 3.0))]
    assert [site.submit_and_keep(b"1a: 20", day=day) for day in (3, 4)] == [score] * 2
