"""From an assignment and a roster to worksheets, solutions and keys."""

import os
from collections.abc import Collection
from dataclasses import dataclass
from functools import partial
from itertools import count
from pathlib import Path

from hwgen.course.assignment import Assignment, read_assignment
from hwgen.course.changes import differences
from hwgen.course.issuing import Issue, issue
from hwgen.course.record import RECORD_NAME, Record, digest, read_record, write_record
from hwgen.course.roster import Roster, anonymous_roster, read_roster
from hwgen.errors import InputError, listing, located
from hwgen.files import describe_write_failure, exclusive, write_file
from hwgen.render.batch import Sheet, typeset_one
from hwgen.render.class_key import answer_key_body, answer_key_csv, blank_answers_csv
from hwgen.render.documents import read_layouts
from hwgen.render.engine import Engine
from hwgen.render.escaping import printable_name
from hwgen.render.printing import print_file
from hwgen.workflows.progress import Progress, silent
from hwgen.workflows.sheets import KINDS, carries, fingerprints, layouts_of, problem_views, update_sheets

_CLASS_WIDE = ("print.pdf", "answer-key.pdf")


@dataclass(frozen=True)
class Built:
    folder: Path
    students: int
    problems: int
    drawn: int
    """Students who got new problems."""
    written: int
    """Students whose sheets were made in this run."""
    notices: list[str]


def build(
    assignment: str | os.PathLike[str],
    output: str | os.PathLike[str],
    *,
    roster: str | os.PathLike[str] | None = None,
    copies: int | None = None,
    pdf: bool = True,
    engine: str | None = None,
    paper: str | None = None,
    encoding: str | None = None,
    replace: bool = False,
    redraw: Collection[str] = (),
    jobs: int = 1,
    progress: Progress = silent,
) -> Built:
    """Build an assignment for a `roster`, or for a number of anonymous `copies`.

    Building again into the same folder keeps what was issued. `replace` issues new problems to everyone, and
    `redraw` to the students with those ids. With `jobs` above 1, call this under `if __name__ == "__main__":`.
    """
    if (roster is None) == (copies is None):
        raise InputError("give either --roster FILE or --copies N")
    plan = read_assignment(Path(assignment), paper=paper)
    students = read_roster(Path(roster), encoding) if roster is not None else anonymous_roster(copies or 0)
    tex, folder = Engine.named(engine) if pdf else None, Path(output)
    with exclusive(folder):
        issued = _issue(plan, students, folder, replace, redraw, progress)
        record = issued.record
        write_file(folder / "answer-key.csv", answer_key_csv(record))
        _write_blank_table(record, folder)
        written = update_sheets(record, folder, tex, jobs, progress)
        if tex:
            _write_class_pdfs(record, folder, tex)
    notices = students.notices + issued.notices
    if changed := [
        f"{s['name']} as {printable_name(s['name'])}" for s in record.students if printable_name(s["name"]) != s["name"]
    ]:
        notices.append(
            f"the fonts lack some letters, so these names are transliterated on the sheets: {listing(changed)}"
        )
    if written and not tex and any((folder / "worksheets").glob("*.pdf")):
        notices.append("the PDFs in this folder are from an earlier build; build without --no-pdf to renew them")
    return Built(folder, len(record.students), len(record.problems), len(issued.drawn), written, notices)


def _issue(
    plan: Assignment, roster: Roster, folder: Path, replace: bool, redraw: Collection[str], progress: Progress
) -> Issue:
    earlier = read_record(folder) if (folder / RECORD_NAME).exists() else None
    changes = differences(earlier, plan) if earlier else []
    if changes and not replace:
        raise InputError(
            f"{plan.path}: this would alter the problems already issued in {folder}: {'; '.join(changes)}. Undo the"
            " change, or build into a new folder, or give --replace to issue new problems and keep the old record"
        )
    layouts = read_layouts(plan.path.parent / plan.spec.layouts) if plan.spec.layouts else {}
    issued = issue(
        plan, roster.students, None if changes else earlier, redraw, layouts, partial(progress, "Drawing variants")
    )
    # A method that refuses this beam should do so before anything counts as issued.
    with located(plan.path):
        problem_views(issued.record, issued.record.students[0])
    if earlier and (changes or redraw):
        kept = _set_aside(folder, earlier, None if changes else redraw)
        issued.notices.append(f"the earlier record is kept in {kept}")
    write_record(folder, issued.record)
    return issued


def _set_aside(folder: Path, earlier: Record, only: Collection[str] | None) -> Path:
    """Keeps the old record, and moves away the files that show problems no longer in force."""
    kept = next(path for n in count(1) if not (path := folder / "replaced" / str(n)).exists())
    write_file(kept / RECORD_NAME, (folder / RECORD_NAME).read_bytes())
    names = [*KINDS, "latex", ".figures", "grades", "answers-blank.csv"]
    if only is not None:
        names = [
            f"{kind}/{earlier.by_id[each]['file']}.pdf" for each in only if each in earlier.by_id for kind in KINDS
        ]
    for name in [*names, *_CLASS_WIDE]:
        try:
            if (folder / name).exists():
                (kept / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).rename(kept / name)
        except OSError as error:
            raise InputError(f"{folder / name}: {describe_write_failure(error)}") from None
    return kept


def _write_blank_table(record: Record, folder: Path) -> None:
    """An instructor may have typed answers straight into the blank table; those are kept beside it."""
    path = folder / "answers-blank.csv"
    if path.is_file():
        old = path.read_bytes()
        if not all(line.endswith(b"," * len(record.labels)) for line in old.splitlines()[1:]):
            write_file(folder / f"answers-kept-{digest(old, length=6)}.csv", old)
    write_file(path, blank_answers_csv(record))


def _write_class_pdfs(record: Record, folder: Path, engine: Engine) -> None:
    fingerprint = digest(fingerprints(record), [student["enrolled"] for student in record.students])
    if not carries(folder / "print.pdf", fingerprint):
        worksheets = (folder / "worksheets" / f"{s['file']}.pdf" for s in record.students if s["enrolled"])
        write_file(folder / "print.pdf", print_file(worksheets, fingerprint))
    if not carries(path := folder / "answer-key.pdf", fingerprint):
        layouts = layouts_of(record.heading)
        sheet = Sheet(answer_key_body(record, layouts), f"{record.heading.title}: answer key", fingerprint)
        with located(path):
            pdf = typeset_one(sheet, layouts, engine)
        write_file(path, pdf)
