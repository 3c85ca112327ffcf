"""What staff can decide about one student's work."""

from datetime import datetime

from flint import fmpq

from hwgen.answers.typed_number import read_number
from hwgen.answers.typed_text import UnreadableError
from hwgen.errors import InputError, listing
from hwgen.notation.numbers import number_text
from hwgen.submissions.ledger import Override
from hwgen.submissions.site_work import AFTER_KEY, is_after_key
from hwgen.web.classwork.answering import submit, unsent_boxes
from hwgen.web.classwork.work import Work
from hwgen.web.models import Draft


def points_of(work: Work, label: str) -> fmpq:
    points = {slot.label: slot.part.points for slot in work.record.slots}
    if label not in points:
        raise InputError(f"there is no part `{label[:20]}`; choose one of {listing(points)}")
    return points[label]


def checked_score(work: Work, label: str, text: str) -> fmpq | None:
    points = points_of(work, label)
    try:
        number = read_number(text.replace(",", "."), "point") if text.strip() else None
    except UnreadableError as error:
        raise InputError(f"the score `{text[:40]}` cannot be read: {error}; give it in points") from None
    if number and ("%" in text or not 0 <= number.value <= points):
        raise InputError(f"the score {text} is out of range; give from 0 to {number_text(points)} points")
    return number.value if number else None


def override(work: Work, label: str, score: fmpq | None, comment: str, who: str) -> None:
    """Without a score, it only adds the comment."""
    mark, points = work.mark_of(label), points_of(work, label)
    new = Override(
        student=work.student["id"],
        label=label,
        score=None if score is None else str(score),
        comment=comment,
        sheet=work.student["sheet"],
        answer=mark.typed if mark else "",
        points=str(points),
        earned=str((mark.earned if mark.overridden else mark.score) if mark else 0),
    )
    old = work.account().overrides_in_force.get(label)
    if not old or (old.score, old.comment, old.answer) != (new.score, new.comment, new.answer):
        work.give(new, f"the site, by {who}")
        work.mark_again(f"{who} set it")


def withdraw_override(work: Work, label: str, who: str) -> None:
    for index, each in enumerate(work.overrides):
        if each.label == label and not each.ended:
            work.withdraw(index, f"withdrawn by {who}")
    work.mark_again(f"{who} withdrew the mark that had been set")


def extend(work: Work, due: datetime | None, who: str) -> None:
    usual = work.record.heading.marking.due
    if due and usual is None:
        raise InputError("this assignment has no due date to extend; set one first")
    if due and usual and due < work.marking.instant(usual):
        raise InputError("that is before the class's own due date; give a later one")
    work.sheet.extension = due
    work.mark_again(f"{who} changed the due date")


def accept_draft(work: Work, draft: Draft, who: str) -> list[str]:
    """As if it had been submitted when it was saved. Returns why any part was not taken."""
    outcome = submit(
        work, int(draft.label[:-1]) - 1, unsent_boxes(work, draft), draft.saved, f"a draft, accepted by {who}"
    )
    if outcome.held and outcome.taken:
        count_submission(work, work.submissions[-1].key, who)
    return [f"{label}: {why.removesuffix(' No try was used.')}" for label, why in outcome.refused.items()]


def count_submission(work: Work, key: str, who: str) -> None:
    """One that was held, or that had been withdrawn."""
    for index, row in enumerate(work.submissions):
        if row.key == key:
            work.amend(index, ended="", held="")
    work.mark_again(f"{who} counted other work")


def withdraw_submission(work: Work, key: str, who: str) -> None:
    for index, row in enumerate(work.submissions):
        if row.key == key and not row.ended:
            work.amend(index, ended=f"set aside by {who}")
    work.mark_again(f"{who} set work aside")


def note_key_shown(work: Work, when: datetime) -> None:
    """If that was a while ago, as on paper, whatever has arrived since goes to review."""
    sheet = work.sheet
    if (sheet.key_shown and sheet.key_shown <= when) or (sheet.key_unseen and when <= sheet.key_unseen):
        return
    later = [
        index
        for index, attempt in enumerate(work.attempts)
        if attempt.sheet == work.student["sheet"] and not attempt.held and is_after_key(attempt, when, work.marking)
        if not is_after_key(attempt, sheet.key_shown, work.marking)  # Staff have chosen to count that.
    ]
    sheet.key_shown = when
    work.unsaved.append(sheet)
    for index in later:
        work.amend(index, held=AFTER_KEY)
    if later:
        work.mark_again("the answers arrived after feedback with the key had been printed")


def forget_key_shown(work: Work, now: datetime) -> None:
    work.sheet.key_shown, work.sheet.key_unseen = None, now
    work.unsaved.append(work.sheet)
