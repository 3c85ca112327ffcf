"""A whole class at once, on loopback: python -m benchmarks.site_load

400 students each open five problems and submit them all, within one minute. One answer in four is wrong at random,
which is the dearest kind to mark. The same server's /health is asked ten times a second meanwhile. HWGEN_TEST_POSTGRES,
the URL of a server on which databases may be made, adds the rows for PostgreSQL.
"""

import random
import re
import statistics
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlencode, urlsplit

from hwgen.course.record_file import read_record
from hwgen.workflows.invented_class import invented_roster
from tests.web.servers import POSTGRES, Site, new_database

STUDENTS, SECONDS, THINKING, CLIENTS = 400, 60, 1, 16
PROBLEMS = (
    "simply-supported-offset-load",
    "propped-cantilever",
    "cantilever-combined-loads",
    "diagrams-couple-and-uniform-load",
    "equations-two-stretches",
)
_FORGET_THE_WORK = """
    DELETE FROM web_submission WHERE source = 'online'; DELETE FROM web_tally;
    UPDATE web_sheet SET marks = '', score = NULL, version = 0 WHERE assignment_id = 1
"""
_MORE_COURSES = """
    INSERT INTO web_course (id, name, timezone, is_from_command_line)
        SELECT n, 'Course ' || n, '', false FROM generate_series({first}, {last}) n;
    INSERT INTO web_assignment (id, course_id, name, title, source, files, heading, revision, last_change,
                                is_released, given_away, known_builds)
        SELECT n, n, 'copy ' || n, title, source, files, heading, revision, '', false, '{{}}', '[]'
        FROM web_assignment, generate_series({first}, {last}) n WHERE id = 1;
    INSERT INTO web_student (id, course_id, identifier, name, ids, is_enrolled, is_test, token)
        SELECT 1000 * n + id, n, identifier, name, ids, true, false, md5(token || n)
        FROM web_student, generate_series({first}, {last}) n WHERE id <= 100;
    INSERT INTO web_sheet (id, assignment_id, student_id, record, extra_tries, marks, marked_under, score, version,
                           is_released)
        SELECT 1000 * n + id, n, 1000 * n + student_id, record, 0, marks, marked_under, score, version, false
        FROM web_sheet, generate_series({first}, {last}) n WHERE student_id <= 100;
    INSERT INTO web_submission (sheet_id, key, source, attempt, ended)
        SELECT 1000 * n + sheet_id, key, 'a copy', attempt, ''
        FROM web_submission JOIN web_sheet ON sheet_id = web_sheet.id, generate_series({first}, {last}) n
        WHERE student_id <= 100;
    ANALYZE
"""
"""Each has 100 of the class's students, with their problems, tries and marks."""


def typed(part, generator):
    """By box. In a wrong diagram, one value in three is off."""
    is_wrong = generator.random() < 0.25
    if "formula" in part:
        return {part["label"]: f"({part['formula']}){'*1.3' if is_wrong else ''}"}

    def text(value):
        if isinstance(value, str) or value is None:
            return value or ""
        is_off = is_wrong and ("boxes" not in part or generator.random() < 1 / 3)
        return f"{value * (generator.uniform(0.3, 3) if is_off else 1):.4g}"

    return {box["label"]: text(box["value"]) for box in part.get("boxes") or [part]}


def published(site, folder):
    """Each student's link, and the answers that they will give to each problem."""
    (folder / "roster.csv").write_text(invented_roster(STUDENTS), "utf-8")
    problems = "".join(f'[[problems]]\ntemplate = "{name}"\n' for name in PROBLEMS)
    (folder / "load.toml").write_text(f'seed = "load"\n{problems}')
    links = site.publish(folder / "load.toml", "load", "--roster", folder / "roster.csv")
    if not (folder / "build").exists():
        site.run("collect", "load", "-o", folder / "build", "--no-pdf")
    generator = random.Random(0)

    def answers(problem):
        return {box: text for part in problem["parts"] for box, text in typed(part, generator).items()}

    return [
        (links[each["id"]], list(map(answers, each["problems"]))) for each in read_record(folder / "build").students
    ]


def timed(address, path, values=None, cookie=""):
    connection, start = HTTPConnection(urlsplit(address).netloc, timeout=120), time.perf_counter()
    headers = {"Cookie": cookie, "Content-Type": "application/x-www-form-urlencoded"} if values else {}
    connection.request("POST" if values else "GET", path, values and urlencode(values), headers)
    reply = connection.getresponse()
    text = reply.read().decode()
    connection.close()
    return time.perf_counter() - start, reply, text


def visit(address, link, problems, thinking):
    """The seconds that each reply took, or None where it was not the page with its marks."""
    seconds, reply, text = timed(address, link)
    cookie, token = reply.headers["Set-Cookie"].partition(";")[0], re.search(r'token" value="(\w+)', text)[1]
    times = [seconds if reply.status == 200 else None]
    for answers in problems:
        time.sleep(max(0, thinking - seconds))
        seconds, reply, text = timed(address, link, answers | {"csrfmiddlewaretoken": token}, cookie)
        times.append(seconds if reply.status == 200 and " marked, and " in text else None)
    return times


def run(name, site, students, processes, *, flat_out=False):
    address, health, is_over = site.serve("--processes", processes), [], threading.Event()
    gap = 0 if flat_out else (SECONDS - 1 - THINKING * len(PROBLEMS)) / len(students)

    def probe():
        while not is_over.wait(0.1):
            health.append(timed(address, "/health")[0])

    with ThreadPoolExecutor(1 + (CLIENTS if flat_out else 200)) as pool:
        start, visits = time.perf_counter(), []
        pool.submit(probe)
        for number, student in enumerate(students):
            time.sleep(max(0, start + number * gap - time.perf_counter()))
            visits.append(pool.submit(visit, address, *student, 0 if flat_out else THINKING))
        try:
            times = [seconds for each in visits for seconds in each.result()]
        finally:
            is_over.set()
            site.kill()
    whole, good = time.perf_counter() - start, [each for each in times if each is not None]
    figures = statistics.median(good), statistics.quantiles(good, n=20)[-1], statistics.quantiles(health, n=20)[-1]
    cells = [name, f"{whole:.0f} s", len(times) - len(good), *(f"{1000 * each:.0f} ms" for each in figures)]
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def on_postgres(folder):
    import psycopg

    with new_database() as url, psycopg.connect(url, autocommit=True) as database:
        site = Site(folder / "unused", url)
        students = published(site, folder)
        for processes, name in (1, "one process"), (2, "two processes"):
            database.execute(_FORGET_THE_WORK)
            run(f"PostgreSQL, {name}, without pauses", site, students, processes, flat_out=True)
        courses = 1
        for size in 500, 50_000:
            last = 1 + (size - STUDENTS) // 100
            database.execute(_MORE_COURSES.format(first=courses + 1, last=last))
            assert database.execute("SELECT count(*) FROM web_sheet").fetchone() == (size,)
            database.execute(_FORGET_THE_WORK)
            database.execute("CHECKPOINT")
            run(f"PostgreSQL, two processes, a site of {size:,}", site, students, 2)
            courses = last


if __name__ == "__main__":
    print("| Site | All done in | Errors | Median | 95% within | `/health`, 95% within |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as temporary:
        sqlite = Site(Path(temporary) / "site")
        run("SQLite, two processes", sqlite, published(sqlite, Path(temporary)), 2)
        if POSTGRES:
            on_postgres(Path(temporary))
