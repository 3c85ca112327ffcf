"""From an assignment and a roster to worksheets, solutions and keys."""

import os
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import count
from pathlib import Path

from hwgen.course.assignment import Assignment, read_assignment
from hwgen.course.changes import differences, setting_differences, with_bundled_as_issued, with_units_as_issued
from hwgen.course.issuing import Issue, issue
from hwgen.course.record import Record, digest
from hwgen.course.record_file import RECORD_NAME, read_record, record_text
from hwgen.course.rekeying import rekeyed
from hwgen.course.roster import Roster, anonymous_roster, read_roster
from hwgen.errors import InputError, listing, located
from hwgen.files import Changes, exclusive, write_file
from hwgen.render.batch import Sheet, typeset_one
from hwgen.render.class_key import answer_key_body, answer_key_csv, blank_answers_csv
from hwgen.render.documents import read_layouts
from hwgen.render.engine import Engine
from hwgen.render.escaping import printable_name
from hwgen.render.printing import print_file
from hwgen.submissions.ledger_file import ledger_path, read_ledger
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
    rekey: bool = False,
    redraw: Collection[str] = (),
    jobs: int = 1,
    progress: Progress = silent,
) -> Built:
    """Build an assignment for a `roster`, or for a number of anonymous `copies`.

    Building again into the same folder keeps what was issued. `replace` issues new problems to everyone, and
    `redraw` to the students with those ids. `rekey` takes a corrected beam or `find`, and keeps everyone's numbers
    and sheets valid. With `jobs` above 1, call this under `if __name__ == "__main__":`.
    """
    if (roster is None) == (copies is None):
        raise InputError("give either --roster FILE or --copies N")
    if replace and rekey:
        raise InputError("--replace issues new problems and --rekey keeps the old ones; give one of them")
    plan = read_assignment(Path(assignment), paper=paper)
    students = read_roster(Path(roster), encoding) if roster is not None else anonymous_roster(copies or 0)
    tex, folder = Engine.named(engine) if pdf else None, Path(output)
    with exclusive(folder):
        issued = _issue(plan, students, folder, replace, rekey, redraw, progress)
        record = issued.record
        written = write_documents(record, folder, tex, jobs, progress)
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


def write_documents(record: Record, folder: Path, tex: Engine | None, jobs: int, progress: Progress) -> int:
    """All that a build holds beside its record. Returns for how many students sheets were made."""
    write_file(folder / "answer-key.csv", answer_key_csv(record))
    _write_blank_table(record, folder)
    written = update_sheets(record, folder, tex, jobs, progress)
    if tex:
        _write_class_pdfs(record, folder, tex)
    return written


def _issue(
    plan: Assignment,
    roster: Roster,
    folder: Path,
    replace: bool,
    rekey: bool,
    redraw: Collection[str],
    progress: Progress,
) -> Issue:
    notices = plan.notices
    as_found = earlier = read_record(folder) if (folder / RECORD_NAME).exists() else None
    replace = replace and earlier is not None and bool(differences(earlier, plan))
    if earlier and not replace and not rekey:
        plan, kept_notices = with_bundled_as_issued(plan, earlier)
        notices += kept_notices
        _refuse_changes(earlier, plan, folder)
    if earlier and not replace:
        plan = with_units_as_issued(plan, earlier)
    if rekey:
        earlier, rekey_notices = _rekey(earlier, plan, folder, progress)
        notices += rekey_notices
    layouts = read_layouts(plan.path.parent / plan.spec.layouts) if plan.spec.layouts else {}
    _check_room_for_diagrams(plan, layouts)
    issued = issue(
        plan, roster.students, earlier, redraw, layouts, partial(progress, "Drawing variants"), replace=replace
    )
    # A method that refuses this beam should do so before anything counts as issued.
    with located(plan.path):
        problem_views(issued.record, issued.record.students[0])
    with Changes() as changes:
        if as_found and (replace or redraw or (rekey and issued.record != as_found)):
            kept = _set_aside(folder, as_found, None if replace else redraw, changes)
            issued.notices.append(f"the earlier record is kept in {kept}")
        changes.write(folder / RECORD_NAME, record_text(issued.record))
    issued.notices[:0] = notices
    if as_found and ledger_path(folder).exists():
        issued.notices += _grading_notices(as_found, issued.record, folder)
    return issued


def _check_room_for_diagrams(plan: Assignment, layouts: Mapping[str, str]) -> None:
    """A layout from before there were diagrams would print one box for a whole table."""
    has_diagram = any(part.is_diagram for problem in plan.problems for part in problem.template.parts)
    if has_diagram and "boxes" not in layouts.get("worksheet.tex", "boxes"):
        raise InputError(
            f"{plan.path}: your layout worksheet.tex has no place for the boxes of a diagram; copy the lines on"
            " `part.boxes` and `on_diagrams` from the one that `hwgen init DIR --layouts` writes"
        )


def _rekey(earlier: Record | None, plan: Assignment, folder: Path, progress: Progress) -> tuple[Record, list[str]]:
    if earlier is None:
        raise InputError(f"{folder}: --rekey corrects a build, but there is none here; name the folder with -o")
    if changes := setting_differences(earlier, plan):
        raise InputError(
            f"{plan.path}: --rekey keeps the sheets that were issued in {folder}, but {'; '.join(changes)}. Undo that,"
            " or give --replace to issue new problems"
        )
    return rekeyed(earlier, plan, partial(progress, "Correcting keys"))


def _refuse_changes(earlier: Record, plan: Assignment, folder: Path) -> None:
    if changes := differences(earlier, plan):
        can_rekey = not setting_differences(earlier, plan)
        rekey = (
            "If this corrects a mistake, give --rekey, which keeps everyone's numbers and sheets. " if can_rekey else ""
        )
        raise InputError(
            f"{plan.path}: this would alter the problems already issued in {folder}: {'; '.join(changes)}."
            f" {rekey}Undo the"
            " change, or build into a new folder, or give --replace to issue new problems and keep the old record"
        )


def _grading_notices(before: Record, now: Record, folder: Path) -> list[str]:
    """What the build means for a class that has been graded."""
    notices = []
    issued = [(student["sheet"], student["problems"]) for student in now.students if student["id"] in before.by_id]
    is_remarked = before.heading.marking_digest != now.heading.marking_digest
    if is_remarked or issued != [(student["sheet"], student["problems"]) for student in before.students]:
        notices.append(f"marks may change; run `hwgen grade {folder}` to renew them")
    with suppress(InputError):  # A damaged ledger is for `grade` to report.
        ledger = read_ledger(folder, now)
        if lost := ledger.marking_in_force(before).extensions.keys() - ledger.marking_in_force(now).extensions.keys():
            notices.append(f"warning: this assignment has no extension for {listing(sorted(lost))}, so theirs is gone")
        if ledger.marking_in_force(now) != now.heading.marking:
            notices.append(
                "the marking settings that were given to `hwgen grade --assignment` differ from these, and"
                " stay in force"
                " until that is run again"
            )
    return notices


def _set_aside(folder: Path, earlier: Record, only: Collection[str] | None, changes: Changes) -> Path:
    """Keeps the old record, and moves away the files that show problems no longer in force."""
    kept = next(path for n in count(1) if not (path := folder / "replaced" / str(n)).exists())
    changes.write(kept / RECORD_NAME, (folder / RECORD_NAME).read_bytes())
    if only is None:
        folders = [folder / name for name in (*KINDS, "latex", ".figures", "grades")]
        paths = [*(path for each in folders for path in each.rglob("*")), folder / "answers-blank.csv"]
    else:
        files = [earlier.by_id[each]["file"] for each in only if each in earlier.by_id]
        paths = [folder / kind / f"{file}.pdf" for file in files for kind in KINDS]
    for path in [*paths, *(folder / name for name in _CLASS_WIDE)]:
        if path.is_file():
            changes.write(kept / path.relative_to(folder), path.read_bytes())
            # The ledger stays too, so that old answers are known for what they are if they are given again.
            if path != ledger_path(folder):
                changes.remove(path)
    return kept


def _write_blank_table(record: Record, folder: Path) -> None:
    """An instructor may have typed answers straight into the blank table; those are kept beside it."""
    path = folder / "answers-blank.csv"
    if path.is_file():
        old = path.read_bytes()
        if not all(line.endswith(b"," * len(record.box_labels)) for line in old.splitlines()[1:]):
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
