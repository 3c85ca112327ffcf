"""Tries online: each is marked as it arrives, and a part keeps its best score, less a penalty for earlier tries."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from flint import fmpq

from hwgen.answers.typed_text import is_blank
from hwgen.course.marking_settings import Marking, share
from hwgen.exact.formula import ONE, ZERO
from hwgen.grading.lateness import late_penalty
from hwgen.grading.marks import Mark, Typed
from hwgen.notation.numbers import percent
from hwgen.problems.template import Part
from hwgen.submissions.attempts import Attempt, comparable

MarksOf = Callable[[Mapping[str, int]], list[Mark]]
"""Marks one problem, given by label the index of the attempt that answers each part."""


def tries_allowed(part: Part, marking: Marking) -> int:
    """A count or a choice has so few likely answers that a second try would find it by elimination."""
    return 1 if part.is_count or part.is_choice else marking.online.tries


def typed_answer(attempt: Attempt, label: str, marking: Marking) -> Typed:
    decimal_mark = "point" if label in attempt.stored_numbers else marking.decimal_mark
    return Typed(attempt.answers.get(label, ""), decimal_mark, attempt.faults.get(label, ""))


@dataclass
class PartTries:
    """What has been tried at one part."""

    wrong_before: dict[str, int] = field(default_factory=dict)
    """For each different answer, how many wrong tries came before it."""
    wrong_at: list[datetime] = field(default_factory=list)
    """When each wrong one arrived."""
    best: Mark | None = None
    latest: Mark | None = None


def marked_tries(
    attempts: Sequence[Attempt], order: Sequence[int], labels: Sequence[str], marks_of: MarksOf, marking: Marking
) -> dict[str, PartTries]:
    """For the parts of one problem that have been tried. `order` holds the indexes of the tries, earliest first.

    All the problem's answers are judged anew at each try, since a later part may follow from an earlier one that
    is given after it.
    """
    parts: dict[str, PartTries] = {}
    for standing, index in _as_marked(attempts, order, labels):
        for mark in marks_of(standing):
            if mark.label in standing:
                _enter(parts.setdefault(mark.label, PartTries()), mark, attempts, standing[mark.label], index, marking)
    return parts


def _as_marked(
    attempts: Sequence[Attempt], order: Sequence[int], labels: Sequence[str]
) -> Iterator[tuple[dict[str, int], int]]:
    """The answers that stood after each try. Until a mark is shown, a new answer simply takes the old one's place."""
    own = [index for index in order if any(not is_blank(attempts[index].by_part.get(label, "")) for label in labels)]
    standing: dict[str, int] = {}
    for index, following in zip(own, [*own[1:], None], strict=False):
        answers = attempts[index].by_part
        standing = standing | {label: index for label in labels if not is_blank(answers.get(label, ""))}
        if following is None or not attempts[index].online == attempts[following].online == "blind":
            yield standing, index


def _enter(part: PartTries, mark: Mark, attempts: Sequence[Attempt], source: int, now: int, marking: Marking) -> None:
    answer = comparable(mark.typed)
    if answer not in part.wrong_before:
        part.wrong_before[answer] = len(part.wrong_at)
        if mark.verdict == "wrong":
            part.wrong_at.append(attempts[source].times[0])
    mark.attempt = source
    charge_tries(mark, part.wrong_before[answer], marking)
    charge_lateness(mark, late_penalty(attempts[now], marking))
    part.latest = mark
    if part.best is None or _rank(mark) >= _rank(part.best):
        part.best = mark


def _rank(mark: Mark) -> tuple[fmpq, bool]:
    """Of equal scores, one that is right in itself is the better."""
    return mark.score, mark.verdict == "correct"


def charge_tries(mark: Mark, wrong_before: int, marking: Marking) -> None:
    penalty = min(ONE, share(marking.online.try_penalty) * wrong_before)
    if mark.score and penalty:
        mark.score *= 1 - penalty
        earlier = "an earlier try" if wrong_before == 1 else f"{wrong_before} earlier tries"
        mark.explanation += f" {percent(penalty)} is taken off for {earlier}."


def charge_lateness(mark: Mark, penalty: fmpq, *, is_partly: bool = False) -> None:
    mark.penalty = penalty
    if mark.score and penalty:
        mark.score *= 1 - penalty
        mark.explanation += f" {'Partly late' if is_partly else 'Late'}, so {percent(penalty)} is taken off."


def better_of(on_paper: Mark, tried: PartTries, handed_in: datetime | None, marking: Marking) -> Mark:
    """Paper is no way round the penalty: it bears that of the wrong tries before it, or of all if it has no time."""
    assert tried.best
    if on_paper.verdict != "blank":
        charge_tries(on_paper, sum(handed_in is None or time < handed_in for time in tried.wrong_at), marking)
    # An answer that nobody could read stays in review, unless it could not have earned more.
    is_doubtful = on_paper.verdict == "unreadable" and tried.best.score == ZERO
    best = on_paper if on_paper.score > tried.best.score or is_doubtful else tried.best
    return replace(best, tries=len(tried.wrong_before), latest=tried.latest)
