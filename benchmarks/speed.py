"""Measures hwgen beside its baselines in one run, in CPU time: python -m benchmarks.speed [ROW ...]"""

import json
import math
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import hwgen
from benchmarks.peers import NAMES, by_pycba, by_sympy, hwgen_file
from hwgen.course.record import key_number, parts_of
from hwgen.course.record_file import read_record
from hwgen.render.engine import Engine
from hwgen.workflows.invented_class import answers_table, invented_roster

TEMPLATES = [
    "simply-supported-offset-load",
    "propped-cantilever",
    "cantilever-combined-loads",
    "overhang-end-load",
    "two-span-continuous",
]


class Cost(NamedTuple):
    cpu: float
    wall: float
    megabytes: float
    """Of the largest process."""


def run(*command, **options):
    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command[:6])
    return Cost(usage.ru_utime + usage.ru_stime, time.perf_counter() - start, usage.ru_maxrss / 1024)


def command(*arguments):
    return run(sys.executable, "-m", "hwgen", *arguments)


def cpu_each(work, count, first=0):
    work(first + count)
    start = time.process_time()
    for n in range(first, first + count):
        work(n)
    return (time.process_time() - start) / count


def sympy_each(count):
    return cpu_each(lambda n: by_sympy(n % 3, n), count)


def library(folder):
    for case, name in enumerate(NAMES):

        def ours(n, case=case):
            return [result.value for result in hwgen.solve(hwgen_file(case, n)).results.values()][-2]

        assert math.isclose(ours(1), by_sympy(case, 1))
        assert math.isclose(ours(1), by_pycba(case, 1), rel_tol=0.01)
        # In turns, and the best of each, since a shared machine drifts by more than the gap to PyCBA.
        contenders = (ours, 210), (partial(by_sympy, case), 3), (partial(by_pycba, case), 210)
        own, sympy, pycba = map(
            min,
            zip(
                *([cpu_each(work, count, 300 * turn) for work, count in contenders] for turn in range(12)), strict=True
            ),
        )
        yield (
            f"Library, {name}",
            f"{own * 1e3:.2f} ms",
            f"SymPy {sympy * 1e3:.0f} ms; PyCBA {pycba * 1e3:.2f} ms",
            f"{sympy / own:.0f}× and {pycba / own:.1f}× the speed",
        )


def files(folder):
    paths = [folder / f"{n}.json" for n in range(2000)]
    for n, path in enumerate(paths):
        path.write_text(json.dumps(hwgen_file(n % 3, n)))
    own, sympy = command("solve", "--json", *paths).cpu, sympy_each(60) * len(paths)
    yield (
        "`solve --json`, 2,000 files",
        f"{own:.1f} s",
        f"SymPy {sympy:.0f} s (from 60 beams)",
        f"{sympy / own:.0f}× the speed",
    )


def building(folder, students, *options):
    plan, roster = folder / "assignment.toml", folder / "roster.csv"
    plan.write_text('seed = "benchmark"\n' + "".join(f'[[problems]]\ntemplate = "{name}"\n' for name in TEMPLATES))
    roster.write_text(invented_roster(students), "utf-8")
    return command("build", plan, "--roster", roster, "-o", folder / "build", *options)


def grading(folder):
    """30% of the answers are wrong at random, which is the dearest kind: every route and mistake is tried."""
    record, generator = read_record(folder / "build"), random.Random(0)
    sheets = {
        student["id"]: [
            f"{float(key_number(part)) * (generator.uniform(1.1, 3) if generator.random() < 0.3 else 1):.4g}"
            for part in parts_of(student)
        ]
        for student in record.students
    }
    (folder / "answers.csv").write_text(answers_table(record, sheets))
    return command("grade", folder / "build", folder / "answers.csv", "--no-pdf")


def build(folder):
    own, scratch = building(folder, 300), folder / "alone"
    scratch.mkdir()
    sources = sorted((folder / "build/latex").glob("*/*.tex"))[::10]
    alone = 10 * sum(
        run(Engine.named().program, "-interaction=batchmode", shutil.copy(source, scratch), cwd=scratch).cpu
        for source in sources
    )
    yield (
        "Build, 300 students, five problems, PDFs",
        f"{own.cpu:.0f} s ({own.wall:.0f} s elapsed)",
        f"One pdflatex run a document {alone:.0f} s (from every tenth)",
        f"{alone / own.cpu:.1f}× less, {own.cpu / own.wall:.1f} cores busy",
    )
    before = {path: path.stat().st_mtime_ns for path in (folder / "build").rglob("*.pdf")}
    again = building(folder, 301)
    changed = sum(before.get(path) != path.stat().st_mtime_ns for path in (folder / "build").rglob("*.pdf"))
    yield (
        "Rebuild after one enrolment",
        f"{again.cpu:.1f} s",
        f"The first build {own.cpu:.0f} s",
        f"{changed} PDFs written",
    )


def beside_sympy(work):
    """The cost of `work`, and SymPy's for one beam. They share one core meanwhile, so any drift slows both alike."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    by_sympy(0, 0)
    with ThreadPoolExecutor(1) as pool:
        running, count, start = pool.submit(work), 0, time.thread_time()
        while not running.done() or count % 3:
            count += 1
            by_sympy(count % 3, count)
    os.sched_setaffinity(0, cores)
    return running.result(), (time.thread_time() - start) / count


def grade(folder):
    building(folder, 1000, "--no-pdf")
    cost, each = beside_sympy(partial(grading, folder))
    own, sympy = cost.cpu, each * 100
    yield (
        "Grade 1,000 students, 30% wrong, with the report",
        f"{own:.1f} s",
        f"SymPy, 100 beams {sympy:.1f} s",
        f"{sympy / own:.2f}× the speed",
    )


def scale(folder):
    costs = {}
    for students in 1000, 10_000:
        (own := folder / str(students)).mkdir()
        costs[students] = [building(own, students, "--no-pdf"), grading(own)]
        shutil.rmtree(own)
    small, large = (sum(cost.cpu for cost in each) for each in costs.values())
    memory = max(cost.megabytes for cost in costs[10_000])
    yield (
        "10,000 students, build without PDFs and grade",
        f"{large:.0f} s, {memory:.0f} MB",
        f"1,000 students {small:.0f} s",
        f"{large / small:.1f}× the time",
    )


def start(folder):
    sympy = min(run(sys.executable, "-c", "import sympy").cpu for _ in range(7))
    for argument in "--help", "list":
        own = min(command(argument).cpu for _ in range(7))
        yield (
            f"`hwgen {argument}`",
            f"{own * 1e3:.0f} ms",
            f"`import sympy` {sympy * 1e3:.0f} ms",
            f"{sympy / own:.1f}× the speed",
        )


ROWS = {row.__name__: row for row in (library, files, build, grade, scale, start)}

if __name__ == "__main__":
    print("| Work | hwgen | Baseline | Result |\n|---|---|---|---|")
    for name in sys.argv[1:] or ROWS:
        with tempfile.TemporaryDirectory() as temporary:
            for cells in ROWS[name](Path(temporary)):
                print(f"| {' | '.join(cells)} |", flush=True)
