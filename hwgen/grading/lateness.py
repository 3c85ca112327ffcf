"""When attempts were made, and what being late costs."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta

from flint import fmpq

from hwgen.course.marking_settings import Marking, penalty_of
from hwgen.exact.formula import ONE, ZERO
from hwgen.submissions.attempts import Attempt

_SAME_SITTING = 60
"""Seconds. Files saved closer together than this may only have been copied one after the other."""


def in_time_order(attempts: Sequence[Attempt], marking: Marking) -> list[int]:
    """Indexes of attempts, which are given as they were read. One without a time comes after all read before it."""
    if len(attempts) < 2:
        return list(range(len(attempts)))
    moments = [attempt.moments(marking) for attempt in attempts]
    day_first, month_first = (_by_time([each[end] if each else None for each in moments]) for end in (0, -1))
    order = day_first if day_first == month_first else list(range(len(attempts)))
    return [index for upload in uploads(attempts, order) for index in _as_saved(attempts, upload)]


def _by_time(moments: Sequence[datetime | None]) -> list[int]:
    order: list[int] = []
    for index, moment in enumerate(moments):
        later = (place for place, other in enumerate(order) if moment and (moments[other] or moment) > moment)
        order.insert(next(later, len(order)), index)
    return order


def uploads(attempts: Sequence[Attempt], order: Sequence[int]) -> list[list[int]]:
    """`order` in groups, each one attempt or the worksheets that came together. A group stands where its last did."""
    groups: list[list[int]] = []
    for index in order:
        together = next((group for group in groups if attempts[group[0]].shares_upload_with(attempts[index])), [])
        groups = [*(group for group in groups if group is not together), [*together, index]]
    return groups


def _as_saved(attempts: Sequence[Attempt], upload: list[int]) -> list[int]:
    saved = {index: time for index in upload if (time := attempts[index].saved)}
    if len(saved) < len(upload) or max(saved.values()) - min(saved.values()) < _SAME_SITTING:
        return upload
    return sorted(upload, key=saved.__getitem__)


def possible_penalties(attempt: Attempt, marking: Marking) -> list[fmpq]:
    """The share taken off for each thing that the attempt's time may mean, the least first."""
    due = marking.due_for(attempt.student)
    if not due or not marking.late_penalty:
        return [ZERO]
    share, period = penalty_of(marking.late_penalty)
    if not attempt.times:
        if not attempt.flagged_late:
            return [ZERO]
        # Canvas says only that it came after Canvas's own due date, which may be within the extension.
        return [ZERO, share] if attempt.student in marking.extensions else [share]

    def penalty(delay: timedelta) -> fmpq:
        if delay <= timedelta(0):
            return ZERO
        return min(ONE, share * (math.ceil(delay / timedelta(hours=24 if period == "day" else 1)) if period else 1))

    return sorted({penalty(moment - due) for moment in attempt.moments(marking)})


def late_penalty(attempt: Attempt, marking: Marking) -> fmpq:
    """Where there is doubt, the kinder reading holds."""
    return possible_penalties(attempt, marking)[0]
