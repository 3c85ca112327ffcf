"""Taking the marking settings of an edited assignment, and saying which of its edits only a build can take."""

from pathlib import Path

from hwgen.course.assignment import Assignment, read_assignment
from hwgen.course.changes import problem_differences, setting_differences, with_bundled_as_issued
from hwgen.course.record import Record, slots_of
from hwgen.errors import InputError, listing
from hwgen.submissions.ledger import Ledger, Remark


def take_settings(ledger: Ledger, record: Record, path: Path, build: Path) -> list[str]:
    """Returns notices."""
    plan = read_assignment(path, [problem.template for problem in record.problems])
    plan, notices = with_bundled_as_issued(plan, record)
    command = f"hwgen build {path} --roster FILE -o {build}"
    if [(slot.label, slot.part.find) for slot in slots_of(plan.problems)] != [
        (slot.label, slot.part.find) for slot in record.slots
    ]:
        raise InputError(
            f"{path}: its parts are not those that were issued; name the assignment that this build was made from, or,"
            f" if you have corrected a `find`, first run `{command} --rekey`"
        )
    ledger.marking, ledger.marking_replaces = plan.marking(record.students), record.heading.marking_digest
    untaken = _untaken(plan, record, command)
    ledger.untaken = {record.heading.problems_digest: [Remark(str(path), text) for text in untaken]} if untaken else {}
    if plan.spec.title != record.heading.title:
        notices.append(
            f"warning: {path} is `{plan.spec.title}`, but this build is `{record.heading.title}`; is it the right file?"
        )
    return plan.notices + notices + [f"warning: {path}: {text}" for text in untaken]


def _untaken(plan: Assignment, record: Record, command: str) -> list[str]:
    found = []
    if changes := problem_differences(record, plan):
        found.append(
            f"{'; '.join(changes)}, but marks still follow the keys that were issued; to correct them, run"
            f" `{command} --rekey`, and grade again"
        )
    if changes := setting_differences(record, plan):
        found.append(f"{'; '.join(changes)}, but marks still follow the sheets that were issued")
    pairs = zip(slots_of(plan.problems), record.slots, strict=True)
    if labels := [new.label for new, old in pairs if new.part.points != old.part.points]:
        found.append(
            f"the points of {listing(labels)} have changed, but are not yet used; run `{command}`, and grade again"
        )
    return found
