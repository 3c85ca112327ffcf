"""What a site has collected into a build, and how that joins what the build has read for itself."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime

from hwgen.course.marking_settings import Marking
from hwgen.course.record import digest
from hwgen.submissions.attempts import Attempt
from hwgen.submissions.history import Entry, History, Version
from hwgen.submissions.ledger import Ledger, Override, Reading, SiteAttempt

AFTER_KEY = "it arrived after the key was shown to the student"
AFTER_CLOSING = "it arrived after the assignment had closed"


def attempt_key(attempt: Attempt) -> str:
    """The same wherever the attempt is kept, so that a site and a build know what the other has already."""
    return digest(attempt.student, attempt.sheet, attempt.content, attempt.times, attempt.flagged_late, attempt.serial)


def override_key(override: Override) -> str:
    return digest(override.student, override.label, override.score, override.comment, override.sheet, override.run)


def is_after_key(attempt: Attempt, shown: datetime | None, marking: Marking) -> bool:
    """One that has no time at all has only just been read."""
    time = attempt.earliest(marking)
    return shown is not None and (time is None or time > shown)


def entry_of(kept: SiteAttempt, number: int) -> Entry:
    version = Version(Reading(run=0, file=0), kept.source)
    return Entry(kept.key, kept.attempt, 0, (-1, number, 0), version, kept.ended)


def all_entries(ledger: Ledger, history: History, marking: Marking) -> dict[str, list[Entry]]:
    """By student: the site's attempts in its order, and then any that the build has read since it was collected."""
    if ledger.site is None:
        return history.entries
    own = {attempt_key(entry.attempt): entry for entry in sorted(_entries(history), key=lambda e: not e.ended)}
    entries: dict[str, list[Entry]] = defaultdict(list)
    corrects, known = first_versions(_entries(history)), {each.key: each.attempt for each in ledger.site.attempts}
    for number, kept in enumerate(ledger.site.attempts):
        entry = entry_of(kept, number)
        if kept.key in own:
            entry.ended = own.pop(kept.key).ended or entry.ended
        entries[kept.attempt.student].append(entry)
    for entry in sorted(own.values(), key=lambda entry: entry.order):
        if first := known.get(corrects.get(attempt_key(entry.attempt), "")):
            entry.attempt = as_a_correction(entry.attempt, first)
        elif is_after_key(entry.attempt, ledger.site.keys_shown.get(entry.attempt.sheet), marking):
            entry.attempt = entry.attempt.model_copy(update={"held": AFTER_KEY})
        entries[entry.attempt.student].append(entry)
    return entries


def first_versions(entries: Iterable[Entry]) -> dict[str, str]:
    """By the key of a row as it now stands, that of a row of the same student which it has corrected."""
    found = {}
    for entry in sorted(entries, key=lambda entry: entry.run, reverse=True):
        last = entry
        while last.successor:
            last = last.successor
        if last is not entry and last.attempt.student == entry.attempt.student:
            found[attempt_key(last.attempt)] = attempt_key(entry.attempt)
    return found


def as_a_correction(attempt: Attempt, first: Attempt) -> Attempt:
    """Staff have put right how it was entered, so it came when the first version did."""
    return attempt.model_copy(update={"arrived": first.arrived, "held": first.held})


def _entries(history: History) -> Iterator[Entry]:
    return (entry for entries in history.entries.values() for entry in entries)


def all_overrides(ledger: Ledger) -> tuple[list[Override], list[str]]:
    """In the same order as the attempts; and the names that their `file`s stand for."""
    names, own = [file.name for file in ledger.files], {override_key(each): each for each in ledger.overrides}
    if ledger.site is None:
        return ledger.overrides, names
    overrides = []
    for kept in ledger.site.overrides:
        ended = own.pop(kept.key).ended if kept.key in own else ""
        overrides.append(kept.override.model_copy(update={"file": len(names), "ended": ended or kept.override.ended}))
        names.append(kept.source)
    return [*overrides, *own.values()], names
