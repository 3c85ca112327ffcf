"""The instructor's own marks: a table of student, part, score and comment, such as a filled copy of review.csv."""

from dataclasses import dataclass, field
from pathlib import Path

from flint import fmpq

from hwgen.answers.typed_number import read_number
from hwgen.answers.typed_text import UnreadableError
from hwgen.course.directory import Directory
from hwgen.course.record import Record, digest
from hwgen.errors import InputError, counted, listing, located, suggestion
from hwgen.notation.numbers import number_text
from hwgen.submissions.answer_columns import box_in, response_role
from hwgen.submissions.attempts import comparable
from hwgen.submissions.file_names import family_and_copy
from hwgen.submissions.ledger import Event, FileFinder, Ledger, Override
from hwgen.tables.identity import has_ids, header_key, identity_columns, ids_in, role_of
from hwgen.tables.reading import read_table

_COLUMNS = {
    "score": "score mark marks grade punkte punktzahl note puntuacion puntos nota points".split(),
    "comment": "comment comments reason kommentar bemerkung commentaire comentario".split(),
    "issue": ["issue"],
    "answer": ["answer"],
}
_WITHDRAW = "withdraw"


@dataclass
class Decisions:
    """What a table of overrides says."""

    overrides: list[Override] = field(default_factory=list)
    withdrawals: set[tuple[str, str]] = field(default_factory=set)
    """By student and label."""
    undecided: set[str] = field(default_factory=set)
    """The label and `wording_digest` of each item that is left open."""
    dismissed: set[str] = field(default_factory=set)
    """The `wording_digest` of each item that has a comment but no part."""
    is_review: bool = False
    notices: list[str] = field(default_factory=list)


def wording_digest(student: str, issue: str) -> str:
    """By which an item is known again in a copy of review.csv, where a spreadsheet may have dropped an id's zeros."""
    return digest(
        student.lstrip("0"), "".join(filter(str.isalnum, issue.encode("ascii", "ignore").decode())), length=10
    )


def read_decisions(path: Path, record: Record, encoding: str | None = None) -> Decisions:
    def knows(header: str) -> bool:
        is_ours = any(header_key(header) in words for words in _COLUMNS.values())
        return is_ours or bool(role_of(header)) or response_role(header) == "part"

    table = read_table(path, knows, encoding)
    keys = [header_key(header) for header in table.headers]
    columns = {name: keys.index(word) for name, words in _COLUMNS.items() for word in reversed(words) if word in keys}
    part = next((index for index, header in enumerate(table.headers) if response_role(header) == "part"), None)
    who = identity_columns(table)
    if not has_ids(who) and "name" in who:
        who["number"] = who.pop("name")
    if part is None or "score" not in columns or not has_ids(who):
        raise InputError(f"{path}: it needs the headers student_id, part, score and, if you like, comment")
    decisions = Decisions(is_review="issue" in columns, notices=[f"{path}: {notice}" for notice in table.notices])
    directory = Directory(record.students)
    given: dict[tuple[str, str], Override] = {}
    for number, row in table.rows:
        cells = {name: row[columns[name]] if name in columns else "" for name in _COLUMNS}
        ids, label = ids_in(row, who), box_in(row[part], record.box_labels) or row[part]
        with located(f"{path}, row {number}"):
            if not cells["score"] and not cells["comment"]:
                decisions.undecided.add(label + wording_digest(next(iter(ids.values()), ""), cells["issue"]))
            elif not label and not cells["score"] and cells["issue"]:
                decisions.dismissed.add(wording_digest(next(iter(ids.values()), ""), cells["issue"]))
            elif override := _override(record, directory.find(ids)["id"], label, cells):
                earlier = given.setdefault((override.student, label), override)
                if (earlier.score, earlier.comment) != (override.score, override.comment):
                    raise InputError(
                        f"an earlier row gives student {override.student} another mark for {label}; keep one of them"
                    )
            else:
                decisions.withdrawals.add((directory.find(ids)["id"], label))
    decisions.overrides = list(given.values())
    return decisions


def _override(record: Record, student: str, label: str, cells: dict[str, str]) -> Override | None:
    """None if the row withdraws one."""
    points, score = {slot.label: slot.part.points for slot in record.slots}, cells["score"]
    if not label:
        raise InputError(f"it gives a score, but no part; give a row to each part, such as {record.labels[0]}")
    if label in record.box_labels and label not in points:
        raise InputError(
            f"{label} is one box of a diagram; give the score of the whole part, {label.partition('.')[0]}"
        )
    if label not in points:
        raise InputError(f"there is no part `{label}`; {suggestion(label, points)}")
    if score.casefold() == _WITHDRAW:
        return None
    try:
        value = read_number(score.replace(",", "."), "point").value if score else None
    except UnreadableError as error:
        raise InputError(f"the score `{score}` cannot be read: {error}; give it in points") from None
    if value is not None and not 0 <= value <= points[label]:
        raise InputError(
            f"the score {score} is out of range; give from 0 to {number_text(points[label])} points for part {label}"
        )
    return Override(
        student=student,
        label=label,
        score=None if value is None else str(value),
        comment=cells["comment"],
        sheet=record.by_id[student]["sheet"],
        answer=cells["answer"] or None,
        points=str(points[label]),
        settles=wording_digest(student, cells["issue"]) if cells["issue"] else "",
    )


def apply_decisions(ledger: Ledger, finder: FileFinder, path: Path, decisions: Decisions) -> list[str]:
    """Enters a table of overrides in the ledger, in place of what that file said before. Returns notices."""
    file = finder.register(path)
    earlier = [each for each in ledger.overrides if each.file == file and not each.ended]
    parts = {(each.student, each.label) for each in decisions.overrides}
    absent = [each for each in earlier if (each.student, each.label) not in parts and not each.is_of_earlier_copy]
    is_edited = not decisions.is_review or any(
        _is_same_row(old, new) for old in earlier if not old.is_of_earlier_copy for new in decisions.overrides
    )
    has_nothing_new = not (decisions.overrides or decisions.withdrawals or decisions.dismissed)
    for old in absent:
        if is_edited or (has_nothing_new and old.label + old.settles in decisions.undecided and old.score is not None):
            withdraw(ledger, old, f"it is no longer in {path}")
        else:
            old.is_of_earlier_copy = True
    for old in ledger.overrides:
        if (old.student, old.label) in decisions.withdrawals and not old.ended:
            withdraw(ledger, old, f"{path} says so")
            old.is_revoked = True
    revoked = {(o.student, o.label, o.score, o.comment) for o in ledger.overrides if o.is_revoked and o.file == file}
    barred = [new for new in decisions.overrides if (new.student, new.label, new.score, new.comment) in revoked]
    known = len(ledger.overrides)
    for new in decisions.overrides:
        if new not in barred:
            _enter(ledger, new.model_copy(update={"run": ledger.run, "file": file}))
    entered = len(ledger.overrides) - known
    ledger.seen += [key for key, wording in ledger.listed.items() if wording in decisions.dismissed]
    unchanged = len(decisions.overrides) - len(barred) - entered
    notices = [*decisions.notices, f"{path}: {counted(entered, 'new override')}, and {unchanged:,} as before"]
    if barred:
        parts_barred = listing(f"{each.student} {each.label}" for each in barred)
        notices.append(f"{path}: you withdrew {parts_barred}, which stays so; to restore one, give it in another file")
    if surviving := sum(not each.ended for each in absent):
        notices.append(
            f"{path} is a new copy of review.csv, so what an earlier copy settled still holds"
            f" ({counted(surviving, 'override')}); to withdraw one, give `{_WITHDRAW}` as its score"
        )
    return notices


def _is_same_row(old: Override, new: Override) -> bool:
    """A settled item leaves review.csv, so a file that still has its row is the same copy, and not a later one."""
    if (old.student, old.label) != (new.student, new.label):
        return False
    if old.settles and new.settles:
        return old.settles == new.settles and old.score is not None
    return old.score is not None and (old.score, old.comment) == (new.score, new.comment)


def _enter(ledger: Ledger, new: Override) -> None:
    own = [
        each for each in ledger.overrides if (each.student, each.label) == (new.student, new.label) and not each.ended
    ]
    repeated = [
        old for old in own if (old.score, old.comment) == (new.score, new.comment) and old.settles in ("", new.settles)
    ]
    if same := next((old for old in repeated if old.file == new.file), None):
        same.is_of_earlier_copy = False
        return  # It keeps its place in time, and the sheet that it was a mark for.
    for old in own:
        if old.file == new.file:
            old.ended = f"replaced in run {ledger.run}"
    if repeated and repeated[-1] is own[-1] and (own[-1].settles or _are_copies(ledger, own[-1].file, new.file)):
        new = own[-1].model_copy(update={"run": new.run, "file": new.file})
    else:
        _trace_answer(ledger, new)
    ledger.overrides.append(new)


def _are_copies(ledger: Ledger, *files: int) -> bool:
    return len({family_and_copy(ledger.files[file].name)[0] for file in files}) == 1


def _trace_answer(ledger: Ledger, override: Override) -> None:
    """A copy of review.csv may be older than the student's sheet or answer, or of another week. Its row tells."""
    if not override.answer or not override.settles or override.settles in ledger.listed.values():
        override.answer = None
        return
    quoted = comparable(override.answer)
    for reading in ledger.readings:
        for row in reading.attempts:
            if row.student == override.student and comparable(row.by_part.get(override.label, "")) == quoted:
                override.answer, override.sheet = row.by_part[override.label], row.sheet
                return


def has_decisions(path: Path) -> bool:
    """Whether somebody has typed a score or a comment into review.csv itself."""
    try:
        table = read_table(path, lambda header: header in ("student_id", "issue", "score", "comment"))
    except InputError:
        return False
    columns = [index for index, header in enumerate(table.headers) if header in ("score", "comment")]
    return any(row[index] for _, row in table.rows for index in columns)


def withdraw(ledger: Ledger, override: Override, why: str) -> None:
    override.ended = f"withdrawn in run {ledger.run}, since {why}"
    what = "comment" if override.score is None else f"override of {number_text(fmpq(override.score))}"
    ledger.events.append(
        Event(
            run=ledger.run,
            kind="withdrawn",
            student=override.student,
            text=f"your {what} for {override.label} was {override.ended}",
            source=ledger.files[override.file].name,
            scores_before={override.label: override.score or "0"},
        )
    )
