"""When an assignment is open online, for one student."""

from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from hwgen.course.marking_settings import Marking, penalty_of


class Schedule(NamedTuple):
    """One student's dates. None is no limit."""

    opens: datetime | None
    due: datetime | None
    closes: datetime | None

    def has_opened(self, now: datetime) -> bool:
        return self.opens is None or now >= self.opens

    def has_closed(self, now: datetime) -> bool:
        return self.closes is not None and now > self.closes

    def is_past_due(self, now: datetime) -> bool:
        return self.has_closed(now) or (self.due is not None and now > self.due)


def schedule_for(marking: Marking, student: str) -> Schedule:
    rules, due = marking.online, marking.due_for(student)
    opens = rules.opens and marking.instant(rules.opens)
    if rules.closes is None:
        return Schedule(opens, due, due and _when_late_work_earns_nothing(due, marking))
    closes = marking.instant(rules.closes)
    if due and marking.due:
        closes += due - marking.instant(marking.due)
    return Schedule(opens, due, closes)


def _when_late_work_earns_nothing(due: datetime, marking: Marking) -> datetime | None:
    if not marking.late_penalty:
        return due
    share, period = penalty_of(marking.late_penalty)
    if share == 1:
        return due
    if not period or not share:
        return None
    # A period that has begun is charged in full, so the last one earns nothing from its start.
    hours = (int((1 / share).ceil()) - 1) * (24 if period == "day" else 1)
    if hours > 24 * 3650:
        return None
    return (due.astimezone(UTC) + timedelta(hours=hours)).astimezone(due.tzinfo)
