"""Whatever goes wrong, earlier results stay whole, the message says what to do, and running again finishes."""

import errno
import json
import os
import signal
import subprocess
import sys
import time
import zipfile
import zlib
from pathlib import Path

import openpyxl
import pypdf
import pytest

import hwgen
from hwgen.files import exclusive
from hwgen.render.engine import Engine
from tests.support import (
    NUMBERS,
    ROSTER,
    assignment,
    point,
    record,
    review,
    run,
    scores,
    simple_span,
    snapshot,
    write_table,
)

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals, shell scripts and resource limits")


def answers(build, *students):
    return write_table(
        build.parent / f"{students[0]}.csv", [["student_id", "1a"], *([student, "20"] for student in students)]
    )


def stop_when(folder, pattern, how, *arguments):
    # A shell makes its background jobs ignore Ctrl-C, and a child would inherit that.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = subprocess.Popen([sys.executable, "-m", "hwgen", *map(str, arguments)], stderr=subprocess.PIPE, text=True)
    signal.signal(signal.SIGINT, before)
    while not any(folder.glob(pattern)) and process.poll() is None:
        time.sleep(0.01)
    process.send_signal(how)
    return process.communicate(timeout=60)[1], process.returncode


@posix
@pytest.mark.parametrize("how", ["SIGKILL", "SIGINT"])
def test_a_stopped_run_is_finished_by_the_next(tmp_path, how):
    build = tmp_path / "b"
    building = ["build", assignment(tmp_path, "propped-cantilever"), "--copies", 30, "-o", build, "--jobs", 2]
    work = write_table(tmp_path / "a.csv", [["student_id", "1a"], *([f"{n:03}", n] for n in range(1, 31))])
    grading = ["grade", build, work, "--jobs", 2]
    for command, first_file in (building, "key.json"), (grading, "grades/feedback/.*partial"):
        errors, status = stop_when(build, first_file, getattr(signal, how), *command)
        assert status != 0
        if how == "SIGINT":
            assert "Traceback" not in errors
            assert "run the same command again" in errors
        issued = record(build)
        assert run(*command).returncode == 0
        assert record(build) == issued
    for folder in "worksheets", "solutions", "grades/feedback":
        assert [len(pypdf.PdfReader(path).pages) > 0 for path in (build / folder).iterdir()] == [True] * 30


@pytest.mark.parametrize(
    ("code", "advice"), [(errno.ENOSPC, "free some space"), (errno.EACCES, "such as a spreadsheet")]
)
def test_a_full_disk_or_a_locked_file_spoils_nothing(build, monkeypatch, code, advice):
    hwgen.grade(build, answers(build, "00417"), pdf=False)
    before = {name: (build / "grades" / name).read_bytes() for name in ("marks.csv", "scores.csv", "report.html")}
    real_open = Path.open

    def failing(path, mode="r", *arguments, **options):
        # Windows refuses to open what a spreadsheet holds; a full disk fails the last new file.
        if (
            (path.name == "scores.csv" and mode == "r+b")
            if code == errno.EACCES
            else path.name.endswith("-4.hwgen-partial")
        ):
            raise OSError(code, os.strerror(code))
        return real_open(path, mode, *arguments, **options)

    with monkeypatch.context() as patch, pytest.raises(hwgen.InputError, match=advice):
        patch.setattr(Path, "open", failing)
        hwgen.grade(build, answers(build, "20931"), pdf=False)
    assert before == {name: (build / "grades" / name).read_bytes() for name in before}
    assert not list(build.rglob("*partial"))
    hwgen.grade(build, answers(build, "20931"), pdf=False)
    assert scores(build) == {"00417": 1, "20931": 1}


@posix
def test_a_build_that_runs_out_of_room_keeps_the_record(build):
    import resource

    before = (build / "key.json").read_bytes()
    result = run(
        *("build", build.parent / "assignment.toml", "--copies", 9, "-o", build),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (len(before), len(before))),
    )
    assert (result.returncode, "free some space" in result.stderr) == (2, True)
    assert (build / "key.json").read_bytes() == before


def test_a_second_run_on_one_folder_is_refused(build):
    with exclusive(build):
        result = run("grade", build, answers(build, "00417"))
    assert (result.returncode, "another hwgen" in result.stderr) == (2, True)


@posix
@pytest.mark.parametrize(("fault", "message"), [("exit 1", "TeX stopped"), ("exec sleep 60", "did not finish")])
def test_tex_failing_on_one_sheet_spares_the_rest(tmp_path, monkeypatch, fault, message):
    engine = tmp_path / "tex"
    engine.write_text(
        f"#!/bin/sh\ngrep -q Groß sheet.tex && grep -q hwanswer.1a sheet.tex && {fault}\nexec"
        f' "{Engine.named().program}" "$@"\n',
        "utf-8",
    )
    engine.chmod(0o755)
    monkeypatch.setenv("HWGEN_TEX_TIMEOUT", "10")
    plan = assignment(tmp_path, NUMBERS)
    with pytest.raises(hwgen.InputError, match=f"{message}.*1 student: 20932"):
        hwgen.build(plan, tmp_path / "b", roster=ROSTER, engine=str(engine))
    assert len(list((tmp_path / "b/worksheets").iterdir())) == 5
    monkeypatch.delenv("HWGEN_TEX_TIMEOUT")
    assert hwgen.build(plan, tmp_path / "b", roster=ROSTER).written == 1


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:5000], "damaged or cut short"),
        (lambda text: text.replace('"format": 1', '"format": 99'), "upgrade hwgen"),
        (lambda text: text.replace('"exact"', '"other"', 1), "damaged"),
        (lambda text: text.replace('"file": "00417"', '"file": "../x"'), "damaged"),
    ],
)
def test_a_bad_record_is_left_alone(build, damage, message):
    (build / "key.json").write_text(damage((build / "key.json").read_text()))
    before = snapshot(build)
    with pytest.raises(hwgen.InputError, match=f"key.json: .*{message}"):
        hwgen.grade(build, answers(build, "00417"))
    with pytest.raises(hwgen.InputError, match=message):
        hwgen.build(build.parent / "assignment.toml", build, roster=ROSTER, replace=True)
    assert snapshot(build) == before


def capped():
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))


def swollen_pdf(path):
    packer = zlib.compressobj()
    stream = b"".join(
        [
            packer.compress(b"1 0 << /Type /Catalog >>"),
            *(packer.compress(b" " * 2**20) for _ in range(120)),
            packer.flush(),
        ]
    )
    head = b"%%PDF-1.5\n2 0 obj << /Type /ObjStm /N 1 /First 4 /Filter /FlateDecode /Length %d >> stream\n" % len(
        stream
    )
    body = head + stream + b"\nendstream endobj\n"
    entries = bytes([2, 0, 0, 2, 0, 1, 0, 0, 9, 0])
    table = (
        b"3 0 obj << /Type /XRef /Size 3 /Index [1 2] /W [1 3 1] /Root 1 0 R /Length 10 >> stream\n"
        + entries
        + b"\nendstream endobj\n"
    )
    path.write_bytes(body + table + b"startxref\n%d\n%%%%EOF" % len(body))


@posix
def test_oversized_submissions_are_refused_within_a_cap(build):
    folder = build.parent / "in"
    folder.mkdir()
    with zipfile.ZipFile(folder / "big.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", b"0" * 60 * 2**20)
    with open(folder / "big.csv", "wb") as file:
        file.truncate(2**31)
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "student_id", "stray"
    book.save(folder / "far.xlsx")
    (folder / "wide.csv").write_text("student_id" + "," * 100_000 + "\n" + "1\n" * 100_000)
    swollen_pdf(folder / "swollen.pdf")
    result = run("grade", build, folder, answers(build, "00417"), "--no-pdf", preexec_fn=capped)
    assert result.returncode == 0, result.stderr
    assert review(build).count("limit") == 5
    assert scores(build) == {"00417": 1}


@posix
def test_oversized_beams_and_classes_are_refused_within_a_cap(tmp_path):
    beams = [
        simple_span(*[point(1, 1)] * 201),
        simple_span({"type": "distributed", "value": "x^21"}),
        *(
            simple_span(point(1, value))
            for value in (
                "1e999999999",
                "((9^99)^99)^99",
                "(a+b+c+d+e+f+g+h)^99",
                "(" * 900 + "1" + ")" * 900 + "+",
                "-" * 900 + "1",
            )
        ),
    ]
    for number, beam in enumerate(beams):
        (tmp_path / f"{number}.json").write_text(json.dumps({"beam": beam}))
    result = run("solve", *sorted(tmp_path.iterdir()), "--json", preexec_fn=capped)
    assert ["error" in json.loads(line) for line in result.stdout.splitlines()] == [True] * len(beams)
    result = run("build", assignment(tmp_path, NUMBERS), "--copies", 10**9, "-o", tmp_path / "b", preexec_fn=capped)
    assert (result.returncode, "limit" in result.stderr) == (2, True)
