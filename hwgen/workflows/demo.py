"""The whole job, on an invented class."""

import shutil
from pathlib import Path

from hwgen.course.record_file import RECORD_NAME, read_record
from hwgen.course.roster import MOST_STUDENTS
from hwgen.errors import InputError
from hwgen.files import write_file
from hwgen.lms.registry import POOL_FORMATS
from hwgen.workflows.build import build
from hwgen.workflows.export import export
from hwgen.workflows.grade import Grades, grade
from hwgen.workflows.invented_class import invented_roster, invented_submissions
from hwgen.workflows.progress import Progress, silent
from hwgen.workflows.returns import gradebook

_HEADER = "# Written by `hwgen demo`, which replaces this folder's files each time it runs.\n"
_ASSIGNMENT = f"""{_HEADER}title = "Homework 5"
course = "Mechanics of Materials (an invented class)"
seed = "demo"

[[problems]]
template = "simply-supported-offset-load"

[[problems]]
template = "propped-cantilever"

[[problems]]
template = "cantilever-combined-loads"

[[problems]]
template = "diagrams-couple-and-uniform-load"
"""
_POOL_VARIANTS = 3


def demo(
    folder: Path,
    students: int,
    *,
    pdf: bool = True,
    engine: str | None = None,
    jobs: int = 1,
    progress: Progress = silent,
) -> Grades:
    """`folder` becomes a build, with its inputs and exports inside it."""
    assignment, roster, answers = (folder / name for name in ("assignment.toml", "roster.csv", "answers.csv"))
    if students > MOST_STUDENTS:
        raise InputError(f"--students may be at most the limit of {MOST_STUDENTS:,}")
    if not (assignment.exists() and assignment.read_bytes().startswith(_HEADER.encode())):
        if any(path.exists() for path in (assignment, roster, answers, folder / RECORD_NAME)):
            raise InputError(f"{folder}: this holds work that is not the demo's; choose another folder with -o")
    elif (folder / RECORD_NAME).exists():
        (folder / RECORD_NAME).unlink()
        for name in "worksheets", "solutions", "latex", ".figures", "grades":
            shutil.rmtree(folder / name, ignore_errors=True)
    write_file(assignment, _ASSIGNMENT)
    write_file(roster, invented_roster(students))
    build(assignment, folder, roster=roster, pdf=pdf, engine=engine, jobs=jobs, progress=progress)
    write_file(answers, invented_submissions(read_record(folder)))
    grades = grade(folder, answers, pdf=pdf, engine=engine, jobs=jobs, progress=progress)
    for done, name in enumerate(POOL_FORMATS):
        progress("Exporting", done, len(POOL_FORMATS))
        export(
            assignment,
            name,
            folder / "exports" / f"{name}.{'xml' if name == 'moodle' else 'zip'}",
            variants=_POOL_VARIANTS,
        )
    export(folder, "gradescope", folder / "exports" / "gradescope.zip")
    gradebook(folder, "canvas", folder / "exports" / "canvas-gradebook.csv")
    return grades
