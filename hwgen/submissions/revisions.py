"""How the rows of a file correspond to those that it held before."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from typing import Literal, TypeAlias

from hwgen.submissions.attempts import Attempt

Change: TypeAlias = Literal["unchanged", "retimed", "moved", "corrected"]


def is_same_row(old: Attempt, new: Attempt) -> bool:
    return _same_answers(old, new) and old.has_time_of(new)


def _same_answers(old: Attempt, new: Attempt) -> bool:
    return _on_same_paper(old, new) and old.content == new.content


def _on_same_paper(old: Attempt, new: Attempt) -> bool:
    """A worksheet says which sheet it is. A table does not, so there the sheet tells nothing."""
    return old.is_worksheet == new.is_worksheet and (not new.is_worksheet or old.sheet == new.sheet)


def _is_corrected(old: Attempt, new: Attempt) -> bool:
    return _on_same_paper(old, new) and (old.has_time_of(new) or old.unfinished)


def pair_rows(
    old: Sequence[Attempt], dropped: Sequence[Attempt], new: Sequence[Attempt]
) -> dict[int, tuple[Change, int]]:
    """For each new row that continues an earlier one: how, and that row's index among `old` and then `dropped`.

    `old` is what the file held last time, and `dropped` what it held only before that. The surest likeness goes first.
    """
    earlier = [*old, *dropped]
    pairs: dict[int, tuple[Change, int]] = {}

    def pair(
        change: Change, within: int, group: Callable[[Attempt], Hashable], fits: Callable[[Attempt, Attempt], bool]
    ) -> None:
        taken = {index for _, index in pairs.values()}
        free = defaultdict(list)
        for index in range(within):
            if index not in taken:
                free[group(earlier[index])].append(index)
        for place, row in enumerate(new):
            if place not in pairs:
                candidates = free[group(row)]
                found = next((index for index in candidates if fits(earlier[index], row)), None)
                if found is not None:
                    candidates.remove(found)
                    pairs[place] = change, found

    pair("unchanged", len(earlier), lambda row: (row.student, row.content), is_same_row)
    pair("retimed", len(old), lambda row: (row.student, row.content), _same_answers)
    pair("moved", len(old), lambda row: row.content, lambda a, b: not a.is_worksheet and is_same_row(a, b))
    pair("corrected", len(old), lambda row: (row.student, row.is_worksheet and row.place), _is_corrected)
    pair("corrected", len(old), lambda row: row.student, _is_corrected)
    # A student who is back in the file. Without a time, nothing but their absence tells this row from their last.
    present = {row.student for row in old}
    pair("retimed", len(earlier), lambda row: (row.student, row.content), _same_answers)
    pair(
        "corrected",
        len(earlier),
        lambda row: row.student,
        lambda a, b: a.student not in present and _is_corrected(a, b),
    )
    return pairs


def shared_rows(old: Sequence[Attempt], new: Sequence[Attempt], *, names_alike: bool, may_move: bool) -> int:
    """How many rows speak for `new` being a later version of `old`. Less will do where the files' names are alike."""
    if not {label for row in old for label in row.answers} & {label for row in new for label in row.answers}:
        return 0
    count = 0
    for place, (change, index) in pair_rows(old, [], new).items():
        before, now = old[index], new[place]
        if change == "unchanged":
            count += 1
        elif change == "retimed":
            count += names_alike or _is_earlier(now, before)
        elif change == "moved":
            count += names_alike and may_move
        else:
            count += names_alike and bool(now.times) and not now.is_worksheet
    return count


def _is_earlier(row: Attempt, other: Attempt) -> bool:
    """The same answers at a later time may be a second submission; at an earlier time they can only be a correction."""
    if row.times and other.times:
        return row.times[0].replace(tzinfo=None) < other.times[0].replace(tzinfo=None)
    return other.flagged_late and not row.flagged_late and row.serial == other.serial
