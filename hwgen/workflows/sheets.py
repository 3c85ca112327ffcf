"""Bringing a build's worksheets and solutions up to date."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from hwgen.course.record import Heading, PartRecord, Record, StudentRecord, digest, key_number
from hwgen.errors import CheckError, InputError, counted, listing, located
from hwgen.exact.numeric import approximate
from hwgen.exact.text import exact_text
from hwgen.files import write_file, write_replaceable
from hwgen.problems.keys import Key, keys_of
from hwgen.render.batch import Sheet, typeset
from hwgen.render.documents import Layouts
from hwgen.render.engine import Engine, TexError
from hwgen.render.views import View, heading_view, problem_view, solution_view, student_view
from hwgen.reports.figures import figures_name, packed_figures
from hwgen.submissions.filled_sheets import sheet_identity
from hwgen.version import __version__
from hwgen.workflows.progress import Progress
from hwgen.workflows.workers import batches, in_order

KINDS = ("worksheets", "solutions")


def layouts_of(heading: Heading) -> Layouts:
    return Layouts(heading.paper, heading.layouts)


def edition(heading: Heading) -> str:
    """Changes whenever anything that all sheets show may have changed."""
    templates = [(template.method, template.source) for template in heading.templates]
    return digest(
        __version__,
        heading_view(heading),
        heading.marking.tolerances,
        heading.paper,
        templates,
        layouts_of(heading).sources,
        *(template.points for template in heading.templates if template.points),
    )


def carries(path: Path, fingerprint: str) -> bool:
    try:
        data = path.read_bytes()
    except OSError:
        return False
    return f"hwgen {fingerprint}".encode() in data and data.rstrip().endswith((b"%%EOF", b"\\end{document}"))


def problem_views(record: Record, student: StudentRecord) -> tuple[list[View], list[View]]:
    """A student's problems without and with their working, which is checked against the issued keys."""
    plain, solved = [], []
    with located(f"student {student['id']}"):
        for number, (variant, issued) in enumerate(zip(record.variants(student), student["problems"], strict=True), 1):
            keys = keys_of(variant)
            for key, part in zip(keys, issued["parts"], strict=True):
                if _has_changed(key, part):
                    raise CheckError(
                        f"part {part['label']}: the issued key is {part['exact']}, but it now works out as"
                        f" {exact_text(key.value)}; build again with --rekey"
                    )
            plain.append(problem_view(number, variant, keys, record.heading.marking.tolerances))
            solved.append(solution_view(plain[-1], variant, keys))
    return plain, solved


def _has_changed(key: Key, part: PartRecord) -> bool:
    if "boxes" in part:
        return exact_text(key.value) != part["exact"]
    return "formula" not in part and abs(approximate(key.value) - key_number(part)) * 10**20 > abs(key_number(part))


@dataclass(frozen=True)
class _Batch:
    heading: Heading
    students: Sequence[tuple[StudentRecord, str]]
    """Each with their fingerprint."""
    engine: Engine | None


class Made(NamedTuple):
    files: dict[str, bytes | str]
    """By path within the build."""
    failures: list[tuple[str, str, int | None]]
    """The student, TeX's complaint, and the problem at fault if that is known."""


def _make(batch: _Batch) -> Made:
    record, layouts, shared = (Record(batch.heading, []), layouts_of(batch.heading), heading_view(batch.heading))
    made = Made({}, [])
    sheets: dict[str, list[Sheet]] = {kind: [] for kind in KINDS}
    for student, fingerprint in batch.students:
        values, title = (
            shared | {"student": student_view(student)},
            f"{batch.heading.title}: {student['name'] or student['id']}",
        )
        plain, solved = problem_views(record, student)
        made.files[figures_name(student)] = packed_figures([view["shapes"] for view in plain])
        identity = sheet_identity(student["sheet"], student["id"])
        sheets["worksheets"].append(
            Sheet(layouts.body("worksheet.tex", **values, problems=plain), title, fingerprint, identity)
        )
        sheets["solutions"].append(Sheet(layouts.body("solution.tex", **values, problems=solved), title, fingerprint))
    for kind in KINDS:
        for (student, fingerprint), sheet in zip(batch.students, sheets[kind], strict=True):
            made.files[f"latex/{kind}/{student['file']}.tex"] = f"% hwgen {fingerprint}\n" + layouts.document(
                [sheet.body]
            )
        if batch.engine:
            collect(
                made, kind, [student for student, _ in batch.students], typeset(sheets[kind], layouts, batch.engine)
            )
    return made


def collect(made: Made, folder: str, students: Sequence[StudentRecord], results: Sequence[bytes | TexError]) -> None:
    for student, result in zip(students, results, strict=True):
        if isinstance(result, TexError):
            made.failures.append((student["id"], str(result), result.problem))
        else:
            made.files[f"{folder}/{student['file']}.pdf"] = result


def fingerprints(record: Record) -> list[str]:
    current = edition(record.heading)
    return [digest(current, student["id"], student["name"], student["sheet"]) for student in record.students]


def update_sheets(record: Record, folder: Path, engine: Engine | None, jobs: int, progress: Progress) -> int:
    """Makes the sheets that are missing or out of date, and returns for how many students."""
    patterns = [f"latex/{kind}/{{}}.tex" for kind in KINDS] + [f"{kind}/{{}}.pdf" for kind in KINDS if engine]
    stale = [
        (student, fingerprint)
        for student, fingerprint in zip(record.students, fingerprints(record), strict=True)
        if not all(carries(folder / pattern.format(student["file"]), fingerprint) for pattern in patterns)
    ]
    work = [_Batch(record.heading, students, engine) for students in batches(stale)]
    sizes = [len(batch.students) for batch in work]
    write_all(
        in_order(_make, work, jobs),
        sizes,
        record,
        partial(_write, folder),
        progress,
        "what is finished is kept",
    )
    return len(stale)


def _write(folder: Path, name: str, content: bytes | str) -> None:
    """`carries` finds a sheet that a power cut has left short."""
    (write_replaceable if name.endswith((".tex", ".pdf")) else write_file)(folder / name, content)


def write_all(
    results: Generator[Made, None, None],
    sizes: Sequence[int],
    record: Record,
    write: Callable[[str, bytes | str], None],
    progress: Progress,
    after_failure: str,
) -> None:
    """Writes what the workers make, as it comes, and reports at the end whatever could not be made."""
    failures: list[tuple[str, str, int | None]] = []
    done = 0
    with closing(results):
        for size in sizes:
            progress("Writing sheets", done, sum(sizes))
            made = next(results)
            for name, content in made.files.items():
                write(name, content)
            failures += made.failures
            done += size
            if size > 1 and len({student for student, *_ in made.failures}) == size:
                break
    if sizes:
        progress("Writing sheets", done, sum(sizes))
    if failures:
        students = list(dict.fromkeys(student for student, *_ in failures))
        _, cause, problem = failures[0]
        place = f"the template {record.heading.templates[problem - 1].id} (problem {problem}): " if problem else ""
        raise InputError(
            f"{place}{cause}. No PDF was made for {counted(len(students), 'student')}: {listing(students, 6)}."
            f" {'Mend its statement or prompts' if problem else 'Mend the cause'}, then run the same command again;"
            f" {after_failure}"
        )
