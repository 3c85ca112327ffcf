"""One student's whole story: every attempt, override and penalty, and why each did or did not count."""

from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from flint import fmpq

from hwgen.answers.typed_text import is_blank
from hwgen.course.directory import Directory
from hwgen.course.record import Record
from hwgen.course.record_file import read_record
from hwgen.errors import listing, located
from hwgen.grading.lateness import in_time_order, late_penalty
from hwgen.notation.numbers import number_text, percent
from hwgen.reports.accounts import Account, accounts_of
from hwgen.reports.class_report import key_text
from hwgen.reports.csv_files import score_text
from hwgen.reports.falls import last_reported, total
from hwgen.reports.file_review import file_items
from hwgen.submissions.attempts import Attempt
from hwgen.submissions.history import Entry, History
from hwgen.submissions.ledger import Ledger, Override
from hwgen.submissions.ledger_file import read_ledger
from hwgen.workflows.class_marks import mark_account


def explain(build: Path, identifier: str) -> list[str]:
    """Lines of text. Changes nothing."""
    record = read_record(build)
    with located(build):
        student = Directory(record.students).named(identifier)
    ledger = read_ledger(build, record)
    history = History(ledger)
    account = next(each for each in accounts_of(record, ledger, history) if each.student is student)
    mark_account(record, account)
    ids = {student["id"], *student["ids"].values()}
    items = [*(item for item in file_items(record, ledger, history) if item.student in ids), *account.review_items()]
    sections = {
        "Attempts, earliest first": list(_attempts(account)) or ["None."],
        "Overrides": [_override(account, each) for each in account.overrides],
        "Marks": list(_marks(account)),
        "Lowered or withdrawn": [event.text for event in ledger.events if event.student == account.id],
        "Doubts": [str(item) for item in items if item.kind in ("not-graded", "doubt")],
    }
    lines = list(_heading(record, ledger, account, build))
    for title, section in sections.items():
        if section:
            lines += ["", title, *(f"  {line}" for line in section)]
    return lines


def _heading(record: Record, ledger: Ledger, account: Account, build: Path) -> Iterator[str]:
    graded, marking = account.graded, account.marking
    score = graded.score if graded else fmpq(0)
    who = f"{account.student['name']} ({account.id})" if account.student["name"] else account.id
    outcome = f"{score_text(score)} of {score_text(record.points)}" if graded and graded.submitted else "no work counts"
    yield f"{who}, {record.heading.title}: {outcome}"
    reported = last_reported(ledger, build).get(account.id)
    if score_text(total(reported) if reported else fmpq(0)) != score_text(score):
        yield f"The files in grades/ still show another score; run `hwgen grade {build}` to renew them."
    if (due := marking.due_for(account.id)) and marking.due:
        extension = (
            f", by an extension from {_time(marking.instant(marking.due))}" if account.id in marking.extensions else ""
        )
        cost = f"Late work loses {marking.late_penalty}." if marking.late_penalty else "There is no late penalty."
        yield f"Due {_time(due)}{extension}. {cost}"
    yield f"Of several attempts, the {marking.attempts} counts."
    if any(entry.attempt.online for entry in account.entries):
        yield f"Online, a part keeps its best try, less {marking.online.try_penalty} for each wrong one before it."


def _time(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M:%S %Z}".strip()


def _attempts(account: Account) -> Iterator[str]:
    order = in_time_order([entry.attempt for entry in account.entries], account.marking)
    for number, index in enumerate(order, 1):
        entry = account.entries[index]
        yield f"{number}. {entry.source}, first read in run {entry.run}"
        yield "   " + "; ".join(
            f"{label}: {text}" for label, text in entry.attempt.by_part.items() if not is_blank(text)
        )
        corrected = f" Its time was corrected in run {entry.retimed_in}." if entry.retimed_in else ""
        yield f"   {when_sent(account, entry.attempt)}{corrected}"
        yield from (f"   {line}" for line in fate_of(account, entry))


def when_sent(account: Account, attempt: Attempt) -> str:
    moments, due = attempt.moments(account.marking), account.marking.due_for(account.id)
    if moments:
        moments = [each.astimezone(account.marking.zone) for each in moments] if attempt.online else moments
        when = f"Sent {' or '.join(map(_time, moments))}"
        is_late = bool(due and min(moments) > due)
    else:
        when = f"Its time, `{attempt.time_text}`, cannot be read" if attempt.time_text else "It has no time"
        when += ", but the LMS marks it LATE" if attempt.flagged_late else ""
        is_late = attempt.flagged_late
    if penalty := late_penalty(attempt, account.marking):
        return f"{when}: late, so {percent(penalty)} is taken off."
    if is_late:
        return f"{when}: there is no penalty."
    return f"{when}: {'on time' if moments else 'taken to be on time'}." if due else f"{when}."


def fate_of(account: Account, entry: Entry) -> Iterator[str]:
    if entry.ended:
        yield f"Does not count: it was {entry.ended}."
        return
    if entry.attempt.held:
        yield f"Does not count: {entry.attempt.held}."
        return
    if entry not in account.candidates:
        yield "Does not count: it answers a worksheet that has since been redrawn or replaced."
        return
    counted, displaced = account.counted(entry), account.displaced(entry)
    if counted:
        yield f"Counts for {listing(counted, len(counted))}."
    if entry.attempt.online:
        if not counted:
            is_blind = entry.attempt.online == "blind"
            yield "A later answer took its place." if is_blind else "Other work earned at least as much."
        return
    for winner, marks in displaced.items():
        labels = listing((mark.label for mark in marks), len(marks))
        yield f"Does not count for {labels}: {account.why_displaced(entry, winner)}."
    accounted = {*counted, *(mark.label for marks in displaced.values() for mark in marks)}
    if repeated := [
        label for label, text in entry.attempt.by_part.items() if not is_blank(text) and label not in accounted
    ]:
        yield (
            f"Makes no difference for {listing(repeated, len(repeated))}, where the attempt that counts says the same."
        )


def _override(account: Account, override: Override) -> str:
    what = "a comment" if override.score is None else number_text(fmpq(override.score))
    comment = f' ("{override.comment}")' if override.comment else ""
    in_force = account.overrides_in_force.get(override.label)
    if override.ended:
        fate = f"does not count: it was {override.ended}"
    elif override.sheet != account.student["sheet"]:
        fate = "does not count: it was for a worksheet that has since been redrawn or replaced"
    elif in_force and (
        in_force.run == override.run or (override.score is None and in_force.comment == override.comment)
    ):
        fate = "counts"
    else:
        fate = "does not count: a later override does"
    return f"{override.label}: {what}{comment}, from {account.file_names[override.file]} in run {override.run}; {fate}."


def _marks(account: Account) -> Iterator[str]:
    keys = {part["label"]: part for problem in account.student["problems"] for part in problem["parts"]}
    for mark in account.marks if account.graded and account.graded.submitted else ():
        typed = "blank" if mark.verdict == "blank" else f"`{mark.typed}` is {mark.verdict}"
        feedback = "" if mark.explanation in ("Correct.", "No answer.") else f" {mark.feedback}"
        yield (
            f"{mark.label}: {score_text(mark.score)} of {score_text(mark.points)}; {typed} (key"
            f" {key_text(keys[mark.label])}).{feedback}"
        )
