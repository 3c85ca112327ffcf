"""Writing a site's record and its students' work into a build, which `grade` then marks like any other."""

from pathlib import Path
from typing import Literal

from hwgen.course.record import Record, digest
from hwgen.course.record_file import RECORD_NAME, read_record, record_text
from hwgen.files import Changes, exclusive
from hwgen.render.engine import Engine
from hwgen.submissions.ledger import SiteWork
from hwgen.submissions.ledger_file import ledger_path, ledger_text, read_ledger
from hwgen.workflows.build import write_documents
from hwgen.workflows.progress import Progress

Sheets = Literal["none", "latex", "pdf"]
"""What is made of worksheets and solutions."""


def write_collected(
    record: Record, work: SiteWork, folder: Path, sheets: Sheets, jobs: int, progress: Progress
) -> list[str]:
    """The site's keys and settings replace the build's. Returns notices."""
    notices, tex = [], Engine.named(None) if sheets == "pdf" else None
    with exclusive(folder):
        earlier = read_record(folder) if (folder / RECORD_NAME).exists() else None
        ledger = read_ledger(folder, record)
        with Changes() as changes:
            if earlier and earlier.heading.templates != record.heading.templates:
                old = (folder / RECORD_NAME).read_bytes()
                changes.write(kept := folder / "replaced" / f"key-{digest(old, length=6)}.json", old)
                notices.append(f"the site's templates differ from this build's, whose record is kept in {kept}")
            if earlier and ledger.marking and ledger.marking_in_force(earlier) != record.heading.marking:
                notices.append("warning: the site's marking settings replace those given to `hwgen grade --assignment`")
            ledger.site, ledger.marking, ledger.untaken = work, None, {}
            changes.write(folder / RECORD_NAME, record_text(record))
            changes.write(ledger_path(folder), ledger_text(ledger))
        if sheets != "none":
            write_documents(record, folder, tex, jobs, progress)
    return notices
