"""Comparing marks with those last reported, so that no score falls without the instructor being told why."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from flint import fmpq

from hwgen.course.record import digest
from hwgen.errors import InputError, counted, listing
from hwgen.exact.formula import ZERO
from hwgen.exact.numeric import from_decimal
from hwgen.grading.marks import Mark
from hwgen.notation.numbers import percent
from hwgen.reports.accounts import Account
from hwgen.reports.csv_files import score_text
from hwgen.reports.review import ReviewItem
from hwgen.submissions.attempts import comparable
from hwgen.submissions.history import Entry
from hwgen.submissions.ledger import Event, Ledger, PartStanding, Standing
from hwgen.tables.reading import read_table

_FEWEST_FOR_SUSPICION = 3
_ROUNDING = fmpq(1, 10**9)
"""marks.csv gives scores to ten figures."""


def standings(accounts: Sequence[Account]) -> dict[str, Standing]:
    settings = digest(accounts[0].marking.model_dump(mode="json", exclude={"extensions"})) if accounts else ""
    return {
        account.id: Standing(
            parts={mark.label: _part_standing(account, mark) for mark in account.marks},
            submitted=account.graded.submitted,
            sheet=account.student["sheet"],
            keys=digest(
                [(p["beam"], [(q["find"], q["exact"]) for q in p["parts"]]) for p in account.student["problems"]],
                length=8,
            ),
            settings=settings,
            due=str(account.marking.due_for(account.id) or ""),
        )
        for account in accounts
        if account.graded
    }


def _part_standing(account: Account, mark: Mark) -> PartStanding:
    entry = account.entry_of(mark)
    return PartStanding(
        str(mark.score), mark.typed, entry.key if entry else "", str(mark.penalty), mark.overridden, str(mark.points)
    )


def total(standing: Standing) -> fmpq:
    return sum((fmpq(part.score) for part in standing.parts.values()), ZERO)


def last_reported(ledger: Ledger, build: Path) -> dict[str, Standing]:
    """A ledger of format 1, or one that was lost, has no standings; then marks.csv tells what the instructor saw."""
    if ledger.standing is not None:
        return ledger.standing
    found: dict[str, Standing] = {}
    with suppress(InputError, ValueError, LookupError, ArithmeticError):
        table = read_table(build / "grades" / "marks.csv", lambda header: header in ("student_id", "part", "score"))
        for _, cells in table.rows:
            row = dict(zip(table.headers, cells, strict=True))
            standing = found.setdefault(row["student_id"], Standing(parts={}, submitted=False))
            overridden = "The instructor set this mark" in row["feedback"]
            score, points = (str(from_decimal(row[name])) for name in ("score", "points"))
            standing.parts[row["part"]] = PartStanding(score, row["answer"], overridden=overridden, points=points)
            standing.submitted = standing.submitted or overridden or row["verdict"] != "blank"
    return found


def note_falls(ledger: Ledger, accounts: Sequence[Account], before: Mapping[str, Standing], fresh: bool) -> None:
    """Brings the ledger's standings up to date, with an event for each student who has lost anything."""
    now = standings(accounts)
    for account in accounts:
        if account.id in before and (
            event := _fall(ledger.run, account, before[account.id], now.get(account.id), fresh)
        ):
            ledger.events.append(event)
    for event in ledger.events:
        if event.kind == "lowered" and (standing := now.get(event.student)) and standing.submitted:
            is_back = (
                fmpq(standing.parts[label].score) >= fmpq(score) - _ROUNDING
                for label, score in event.scores_before.items()
                if label in standing.parts
            )
            event.is_undone = event.is_undone or (event.run < ledger.run and all(is_back))
    ledger.standing = now


def change_notices(ledger: Ledger, before: Mapping[str, Standing]) -> list[str]:
    """Scores that have risen, since a wrong file or setting can do that too; and a file that has lowered many."""
    notices, now = [], ledger.standing or {}
    risen = [
        f"{student} ({score_text(total(old))} to {score_text(total(now[student]))})"
        for student, old in before.items()
        if old.submitted and student in now and total(now[student]) - total(old) > _ROUNDING
    ]
    if risen:
        notices.append(f"{counted(len(risen), 'score')} rose: {listing(risen, 20)}")
    sources = Counter(e.source for e in ledger.events if e.run == ledger.run and e.kind == "lowered" and e.source)
    for source, count in sources.items():
        if count >= max(_FEWEST_FOR_SUSPICION, len(now) / 2):
            notices.append(f"warning: {source} lowered {count:,} scores; if it is the wrong file, --forget it")
    return notices


def event_items(ledger: Ledger, accounts: Sequence[Account]) -> Iterator[ReviewItem]:
    """A fall stays in review until the score is back. Once you have set the parts yourself, it is told only once."""
    overridden = {(account.id, label) for account in accounts for label in account.overrides_in_force}
    for number, event in enumerate(ledger.events):
        fallen = {(event.student, label) for label in event.scores_before}
        is_replaced = bool(fallen) and fallen <= overridden
        if not event.is_undone:
            yield ReviewItem("lowered", event.source, event.text, event.student, about=(number,), lapses=is_replaced)


def _fall(run: int, account: Account, before: Standing, now: Standing | None, fresh: bool) -> Event | None:
    marks = {mark.label: mark for mark in account.marks}
    fallen = [
        label
        for label, part in before.parts.items()
        if fmpq(part.score) - (marks[label].score if label in marks else ZERO) > _ROUNDING
    ]
    is_gone = before.submitted and not (now and now.submitted)
    if not fallen and not is_gone:
        return None
    causes = defaultdict(list)
    for label in fallen or [label for label, part in before.parts.items() if part.answer or part.overridden]:
        cause = (
            "--fresh forgot what was given before" if fresh else _cause(account, label, marks.get(label), before, now)
        )
        causes[cause].append(label)
    old, new = total(before), total(now) if now else ZERO
    if new < old:
        what = f"run {run} lowered the score from {score_text(old)} to {score_text(new)}"
    elif is_gone:
        what = f"since run {run} they count as having sent nothing"
    else:
        what = f"the score is {score_text(new)} (it was {score_text(old)}), but run {run} lowered some parts"
    why = "; ".join(f"{listing(labels)}, because {cause}" for cause, labels in causes.items())
    sources = (
        entry.version.name
        for label in fallen
        if label in marks and (entry := account.entry_of(marks[label])) and entry.key != before.parts[label].attempt
    )
    scores = {label: before.parts[label].score for label in fallen}
    return Event(
        run=run,
        kind="lowered",
        student=account.id,
        text=f"{what}: {why}",
        source=next(sources, ""),
        scores_before=scores,
    )


def _cause(account: Account, label: str, mark: Mark | None, before: Standing, now: Standing | None) -> str:
    old = before.parts[label]
    if before.sheet and before.sheet != account.student["sheet"]:
        return "the worksheet was redrawn or replaced"
    if mark and old.points and mark.points < fmpq(old.points):
        return "the part is now worth less"
    if mark and mark.overridden:
        return f"of your override in {account.file_names[account.overrides_in_force[label].file]}"
    if old.overridden:
        return "your override no longer counts"
    entry = account.entry_of(mark) if mark else None
    if mark is None or now is None or comparable(mark.typed) != comparable(old.answer):
        return _why_not_counted(account, old, entry)
    if entry and mark.penalty > fmpq(old.penalty):
        moved = " (their due date or extension has changed)" if before.due and before.due != now.due else ""
        return f"{entry.source} is late, and loses {percent(mark.penalty)}{moved}"
    if before.keys and before.keys != now.keys:
        return "the key was corrected"
    if before.settings and before.settings != now.settings:
        return "the marking settings changed"
    if any(comparable(part.answer) != comparable(now.parts[name].answer) for name, part in before.parts.items()):
        return "it was carried from, or judged with, another answer that has changed"
    return "the settings, or this release of hwgen, mark the same answer differently"


def _why_not_counted(account: Account, old: PartStanding, winner: Entry | None) -> str:
    earlier = next((entry for entry in account.entries if entry.key == old.attempt), None)
    if earlier and earlier.ended:
        return f"the attempt from {earlier.source} was {earlier.ended}"
    if earlier and winner:
        return f"{earlier.source} is set aside: {account.why_displaced(earlier, winner)}"
    return f"the answer now comes from {winner.source}" if winner else "the attempt that gave it no longer counts"
