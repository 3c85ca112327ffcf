"""An assignment as a question pool, or a build as a Gradescope autograder."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

from hwgen.course.assignment import read_assignment
from hwgen.course.issuing import issue
from hwgen.course.record import Record
from hwgen.course.record_file import read_record
from hwgen.course.roster import Student
from hwgen.errors import InputError, listing, located, suggestion
from hwgen.files import write_file, write_files
from hwgen.lms.gradescope import autograder_zip
from hwgen.lms.questions import pool_key_csv, pool_of
from hwgen.lms.registry import POOL_FORMATS, WITHOUT_DIAGRAMS
from hwgen.submissions.ledger_file import read_ledger

MOST_VARIANTS = 2000


@dataclass(frozen=True)
class Written:
    files: list[Path]
    notices: list[str]


def export(
    source: str | os.PathLike[str],
    to: str,
    output: str | os.PathLike[str],
    *,
    variants: int = 20,
    layout: str | None = None,
) -> Written:
    """Write `variants` of each problem of an assignment as a pool, with its key as CSV beside it.

    For `to="gradescope"`, `source` is a build. The notices say what the format cannot carry.
    """
    source, output = Path(source), Path(output)
    if to == "gradescope":
        return _autograder(source, output)
    if to not in POOL_FORMATS:
        remedy = (
            "it has no known way to import numeric questions, but `hwgen gradebook` serves it"
            if to == "brightspace"
            else suggestion(to, [*POOL_FORMATS, "gradescope"])
        )
        raise InputError(f"--to: there is no pool for `{to}`; {remedy}")
    layouts = POOL_FORMATS[to]
    if layout is not None and layout not in layouts:
        raise InputError(f"--layout: {to} has no layout `{layout}`; {suggestion(layout, layouts)}")
    if not 1 <= variants <= MOST_VARIANTS:
        raise InputError(f"--variants must be from 1 to the limit of {MOST_VARIANTS:,}")
    if source.is_dir():
        raise InputError(f"{source}: a pool is made from an assignment; name its .toml file")
    plan = read_assignment(source)
    plan = replace(plan, spec=plan.spec.model_copy(update={"extensions": {}}))  # A pool has no students.
    issued = issue(plan, [Student(f"pool variant {number:04}") for number in range(1, variants + 1)])
    with located(source):
        pool = pool_of(issued.record)
        pool = pool.without_diagrams(WITHOUT_DIAGRAMS[to]) if to in WITHOUT_DIAGRAMS else pool
        exported = layouts[layout or next(iter(layouts))](pool)
    key = output.with_name(f"{output.stem}-key.csv")
    write_files(output.parent, {output.name: exported.content, key.name: pool_key_csv(pool)})
    return Written([output, key], plan.notices + issued.notices + pool.notices + exported.notices)


def _autograder(build: Path, output: Path) -> Written:
    record = read_record(build)
    marking = read_ledger(build, record).marking_in_force(record)
    write_file(output, autograder_zip(Record(record.heading.model_copy(update={"marking": marking}), record.students)))
    notices = ["the autograder holds every student's key; keep the zip from students"]
    if lacking := [
        student["id"] for student in record.students if student["enrolled"] and "email" not in student["ids"]
    ]:
        notices.append(
            "warning: Gradescope is sure to give only a student's e-mail address, which the roster did not give for"
            f" {listing(lacking)}; build again with Gradescope's own roster, and export again"
        )
    return Written([output], notices)
