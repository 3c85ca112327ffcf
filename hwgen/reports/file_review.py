"""The items of review.csv that are about a file, and not about one student's marks."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from hwgen.course.marking_settings import Marking
from hwgen.course.record import Record
from hwgen.errors import counted, listing
from hwgen.reports.review import ReviewItem
from hwgen.submissions.attempts import Attempt
from hwgen.submissions.history import History, Version
from hwgen.submissions.ledger import Ledger
from hwgen.tables.zones import is_zone

_MOST_SINGLY = 10
_AS_ISO = "write it as 2027-01-15 17:00"


def file_items(record: Record, ledger: Ledger, history: History) -> Iterator[ReviewItem]:
    for remark in ledger.untaken.get(record.heading.problems_digest, ()):
        yield ReviewItem("doubt", remark.place, remark.issue)
    for place, issue, student in ledger.site.remarks if ledger.site else ():
        yield ReviewItem("not-graded", place, issue, student)
    for version in history.versions:
        if version.child is None:
            for place, issue, student in version.reading.remarks:
                # Not by its row, which shifts from one download to the next.
                about = (issue, place if not place.startswith("row ") else "", "" if place else version.reading.file)
                yield ReviewItem("not-graded", version.source(place), issue, student, about=about)
            yield from _time_items(version, ledger.marking_in_force(record))
    yield from _uploader_items(history)
    for student, entries in history.entries.items():
        for entry in entries if student and student not in record.by_id else ():
            if not entry.ended:
                issue = "not graded: this student was not on the roster when the problems were replaced"
                yield ReviewItem("not-graded", entry.source, issue, student, about=(entry.key,))


def participants(history: History) -> dict[str, set[str]]:
    """By student, the participant ids under which Moodle had their work."""
    found = {
        student: {entry.attempt.participant for entry in entries if not entry.ended and entry.attempt.participant}
        for student, entries in history.entries.items()
    }
    return {student: ids for student, ids in found.items() if student and ids}


def _uploader_items(history: History) -> Iterator[ReviewItem]:
    """Under anonymous marking no name tells whose upload it was, but one person has one id."""
    students_of = defaultdict(list)
    for student, ids in participants(history).items():
        for participant in ids:
            students_of[participant].append(student)
        if len(ids) > 1:
            issue = (
                f"their worksheet was uploaded by the Moodle participants {listing(sorted(ids))}; if those are of one"
                " assignment, find out whose work it is"
            )
            yield ReviewItem("doubt", "", issue, student)
    for participant, students in sorted(students_of.items()):
        for student in students if len(students) > 1 else ():
            issue = (
                f"the Moodle participant {participant} uploaded the worksheets of {listing(students)}; find out whose"
                " work they are"
            )
            yield ReviewItem("doubt", "", issue, student)


def _time_items(version: Version, marking: Marking) -> Iterator[ReviewItem]:
    rows = [row for row, _ in version.rows if row.student]
    ambiguous = [row for row in rows if len(row.times) > 1]
    if ambiguous and not marking.date_order:
        text = ambiguous[0].time_text or f"{ambiguous[0].times[0]:%d/%m/%Y}"
        issue = (
            f'day and month are ambiguous in `{text}`; set date_order = "day-first" or "month-first" in the assignment,'
            " and regrade with --assignment"
        )
        yield ReviewItem("doubt", version.source(ambiguous[0].place), issue)
    unreadable = [row for row in rows if row.time_text and not row.times]
    yield from _grouped(
        version, unreadable, f"cannot be read, so it counts in the order read, and never as late; {_AS_ISO}"
    )
    unknown_zone = [row for row in rows if row.zone and not is_zone(row.zone)]
    yield from _grouped(
        version,
        unknown_zone,
        f"ends in a word or time zone that is not known, so it is read as early as it can be; {_AS_ISO}",
    )


def _grouped(version: Version, rows: Sequence[Attempt], fault: str) -> Iterator[ReviewItem]:
    if len(rows) <= _MOST_SINGLY:
        for row in rows:
            yield ReviewItem("doubt", version.source(row.place), f"the time `{row.time_text}` {fault}", row.student)
    else:
        students = listing(dict.fromkeys(row.student for row in rows), len(rows))
        issue = (
            f"the time of {counted(len(rows), 'attempt')}, such as `{rows[0].time_text}`, {fault}. They are those"
            f" of {students}"
        )
        yield ReviewItem("doubt", version.name, issue)
