"""Work that comes on paper: uploaded to the site, or graded in a build. And collecting a class into a build."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from django.utils import timezone

from hwgen.course.record import Record, StudentRecord
from hwgen.course.record_file import RECORD_NAME, read_record
from hwgen.errors import InputError, counted, listing
from hwgen.files import exclusive
from hwgen.submissions.attempts import Attempt
from hwgen.submissions.history import Entry, History
from hwgen.submissions.ledger import Ledger, Override, Remark, SiteAttempt, SiteWork
from hwgen.submissions.ledger_file import ledger_path, read_ledger
from hwgen.submissions.reader import SubmissionReader
from hwgen.submissions.site_work import (
    AFTER_KEY,
    as_a_correction,
    attempt_key,
    first_versions,
    is_after_key,
    override_key,
)
from hwgen.web.classwork.answering import unsent_drafts
from hwgen.web.classwork.builds import check_before_collecting, remember_build
from hwgen.web.classwork.decisions import note_key_shown
from hwgen.web.classwork.publishing import class_record, mark_all
from hwgen.web.classwork.stored import database_text
from hwgen.web.classwork.work import Work, change, class_work
from hwgen.web.models import Assignment, Notice
from hwgen.workflows.collected import Sheets, write_collected
from hwgen.workflows.feedback import FEEDBACK_FOLDER
from hwgen.workflows.grade import Grades, grade
from hwgen.workflows.progress import Progress, silent


def _sheet_keys(assignment: Assignment) -> dict[str, int]:
    return dict(assignment.sheets.filter(student__is_test=False).values_list("student__identifier", "pk"))


def _add_paper(
    work: Work, attempts: Sequence[SiteAttempt], *, revives: bool, corrections: Collection[str] = ()
) -> tuple[int, int]:
    """Returns how many are new, and how many of those are held. One that was set aside may be brought back."""
    new = held = 0
    for each in attempts:
        index = next((n for n, row in enumerate(work.submissions) if row.key == each.key), None)
        if index is None and not each.ended:
            may_be_late = each.attempt.sheet == work.student["sheet"] and each.key not in corrections
            is_late = may_be_late and is_after_key(each.attempt, work.sheet.key_shown, work.marking)
            work.add(each.attempt.model_copy(update={"held": AFTER_KEY} if is_late else {}), each.source, each.key)
            new, held = new + 1, held + is_late
        elif index is not None and bool(each.ended) != bool(work.submissions[index].ended) and (each.ended or revives):
            work.amend(index, ended=each.ended)
            new += not each.ended
    if work.unsaved:
        work.mark_again(f"of work on paper ({listing(dict.fromkeys(each.source for each in attempts), 2)})")
    return new, held


def take_upload(
    assignment: Assignment, files: Sequence[Path], handed_in: datetime | None, progress: Progress = silent
) -> list[str]:
    """`handed_in` is the time of any attempt that has none of its own. Returns notices."""
    reader, now = SubmissionReader(class_record(assignment)), timezone.now()
    found, remarks, notices = defaultdict[str, list[SiteAttempt]](list), list[str](), list[str]()
    for done, path in enumerate(files):
        progress("Reading", done, len(files))
        intake = reader.read(path, None, (), None)
        remarks += [": ".join(filter(None, (path.name, each.place, each.issue))) for each in intake.remarks]
        notices += [*intake.notices, *(f"{name}: it holds no answers" for name in (*intake.idle, *intake.own_outputs))]
        for attempt in (each for each in intake.attempts if each.student and not each.is_empty):
            key, source = attempt_key(attempt), ", ".join(filter(None, (path.name, attempt.place)))
            remarks += [f"{source}: {doubt}" for doubt in _doubts_of_time(attempt)]
            update = {"arrived": now, "upload": f"{now} {path.name if attempt.place else ''}" * attempt.is_worksheet}
            if handed_in and not attempt.times:
                update["times"] = [handed_in]
            found[attempt.student].append(
                SiteAttempt(key=key, source=path.name, attempt=attempt.model_copy(update=update))
            )
    sheets, counts, lowered = _sheet_keys(assignment), [], assignment.notices.count()
    _withdraw_moved_rows(assignment, [each for attempts in found.values() for each in attempts])
    for done, (student, attempts) in enumerate(found.items()):
        progress("Marking", done, len(found))
        counts.append(change(sheets[student], partial(_add_paper, attempts=attempts, revives=True))[1])
    lowered = assignment.notices.count() - lowered
    for text in (database_text(_without_folder(each, files)) for each in remarks):
        if not assignment.notices.filter(text=text, is_dismissed=False).exists():
            Notice.objects.create(assignment=assignment, text=text)
    new, held = sum(each[0] for each in counts), sum(each[1] for each in counts)
    known = sum(map(len, found.values())) - new
    summary = [f"{counted(new, 'new attempt')} read" + (f", and {known:,} that the site had already" if known else "")]
    summary += [f"warning: {held:,} came after the key was shown, and wait in the class report"] if held else []
    summary += [f"warning: {counted(lowered, 'score')} fell; the class report lists them"] if lowered else []
    return [_without_folder(each, files) for each in (*summary, *(f"warning: {r}" for r in remarks[:20]), *notices)]


def _withdraw_moved_rows(assignment: Assignment, uploaded: Sequence[SiteAttempt]) -> None:
    """A table that is given again with a corrected id takes that row from the student who had it."""
    keys = {each.key for each in uploaded}
    rows = {
        (each.source, each.attempt.content): each.attempt.student for each in uploaded if not each.attempt.is_worksheet
    }

    def withdraw(work: Work) -> None:
        for index, old in enumerate(list(work.site_attempts())):
            owner = rows.get((old.source, old.attempt.content), work.student["id"])
            if owner != work.student["id"] and old.key not in keys and not old.ended and not old.attempt.is_worksheet:
                work.amend(index, ended=f"withdrawn, since {old.source} now has it under another id")
                work.mark_again("answers on paper had been entered under the wrong id")

    sheets = assignment.sheets.filter(submissions__source__in={source for source, _ in rows})
    for key in sheets.values_list("pk", flat=True).distinct():
        change(key, withdraw)


def _without_folder(text: str, files: Sequence[Path]) -> str:
    for path in files:
        text = text.replace(str(path), path.name)
    return text


def _doubts_of_time(attempt: Attempt) -> Iterator[str]:
    if attempt.time_text and not attempt.times:
        yield f"the time `{attempt.time_text}` cannot be read, so it is not late; write it as 2027-01-15 17:00"
    elif len(attempt.times) > 1:
        yield f"day and month are ambiguous in `{attempt.time_text}`; the reading that is kinder holds"


class _InBuild(NamedTuple):
    """What a build has for one student."""

    attempts: dict[str, SiteAttempt]
    overrides: dict[str, tuple[Override, str]]
    """Each with its source. Both are by key."""
    printed: tuple[str, datetime] | None
    """The sheet whose keys their feedback shows, and when that was made."""
    corrects: dict[str, str]
    """By the key of a corrected row, that of the row as it was first given."""


def take_from_build(assignment: Assignment, folder: Path, progress: Progress = silent) -> list[str]:
    """Whatever `hwgen grade` has read there, and whose keys its feedback has printed. Returns notices."""
    if not ledger_path(folder).exists():
        return []
    record, sheets, new, held, told = read_record(folder), _sheet_keys(assignment), 0, 0, []
    ledger = read_ledger(folder, record)
    entries = History(ledger).entries
    for done, student in enumerate(record.students):
        progress("Reading the build's own grades", done, len(record.students))
        found = _in_build(student, ledger, entries.get(student["id"], []), folder)
        if student["id"] in sheets and any(found):
            work, (own_new, own_held) = change(sheets[student["id"]], partial(_take, found=found))
            new, held = new + own_new, held + own_held
            told += (
                [student["id"]]
                if found.printed and work.sheet.key_shown and not work.shows_keys(timezone.now())
                else []
            )
    notices = [f"the site has taken in {counted(new, 'attempt')} that had been graded in {folder}"] if new else []
    if held:
        notices.append(
            f"warning: {held:,} of those came after the student was shown the key, and wait in the class report; a"
            " column `submitted` says when a row was really handed in"
        )
    if told:
        notices.append(
            f"warning: feedback with keys was made for {listing(told)}, so their answers online go to review"
        )
    return notices


def _in_build(student: StudentRecord, ledger: Ledger, entries: Sequence[Entry], folder: Path) -> _InBuild:
    feedback = folder / FEEDBACK_FOLDER / f"{student['file']}.pdf"
    printed = (student["sheet"], _modified(feedback)) if feedback.exists() and not ledger.withhold else None
    # A run writes its feedback just before its ledger, but what it read came before both.
    read_at = printed[1] if printed else _modified(ledger_path(folder))
    # A build that was collected from another site brings that site's work too.
    site = ledger.site or SiteWork()
    attempts = {each.key: each for each in site.attempts if each.attempt.student == student["id"]}
    for entry in sorted(entries, key=lambda entry: not entry.ended):
        key, attempt = attempt_key(entry.attempt), entry.attempt.model_copy(update={"arrived": read_at})
        attempts[key] = SiteAttempt(key=key, source=entry.version.name, attempt=attempt, ended=entry.ended)
    overrides = {each.key: (each.override, each.source) for each in site.overrides}
    overrides |= {override_key(each): (each, ledger.files[each.file].name) for each in ledger.overrides}
    own = {key: each for key, each in overrides.items() if each[0].student == student["id"]}
    return _InBuild(attempts, own, printed, first_versions(entries))


def _take(work: Work, found: _InBuild) -> tuple[int, int]:
    if found.printed and found.printed[0] == work.student["sheet"]:
        note_key_shown(work, found.printed[1])
    known, attempts = {each.key: each.attempt for each in work.site_attempts()}, []
    for key, each in found.attempts.items():
        first = known.get(found.corrects.get(key, ""))
        attempts.append(each.model_copy(update={"attempt": as_a_correction(each.attempt, first)}) if first else each)
    counts = _add_paper(
        work, attempts, revives=False, corrections=[k for k, first in found.corrects.items() if first in known]
    )
    given = {row.key: index for index, row in enumerate(work.given_marks)}
    for key, (override, source) in found.overrides.items():
        if key not in given and not override.ended:
            work.give(override, source, key)
        elif key in given and override.ended and not work.overrides[given[key]].ended:
            work.withdraw(given[key], override.ended)
    if work.unsaved:
        work.mark_again("of marks that were given on the command line")
    return counts


def _modified(path: Path) -> datetime:
    return datetime.fromtimestamp(path.stat().st_mtime, UTC)


def collect(
    assignment: Assignment,
    folder: Path,
    *,
    sheets: Sheets,
    feedback: bool,
    jobs: int = 1,
    progress: Progress = silent,
) -> Grades:
    """`feedback` is for the PDFs. They hold keys only once every student can see theirs on the site."""
    notices = []
    if (folder / RECORD_NAME).exists():
        with exclusive(folder):
            notices += check_before_collecting(assignment, read_record(folder), folder)
            notices += take_from_build(assignment, folder, progress)
    notices += mark_all(assignment, progress, even_if_current=True)
    works, now = class_work(assignment), timezone.now()
    if not works:
        raise InputError(f"`{assignment.title}` has no students yet; give it a roster first")
    record = record_with_extensions(works)
    notices += write_collected(record, _site_work(assignment, works), folder, sheets, jobs, progress)
    remember_build(assignment, record.heading, record.heading.marking)
    is_over = all(work.shows_keys(now) for work in works if work.student["enrolled"])
    grades = grade(folder, pdf=feedback, withhold=not is_over, release=is_over, jobs=jobs, progress=progress)
    grades.notices[:0] = notices
    for work in works if is_over and feedback else ():
        with suppress(FileNotFoundError):
            printed = _modified(folder / FEEDBACK_FOLDER / f"{work.student['file']}.pdf")
            change(work.sheet.pk, partial(note_key_shown, when=printed))
    return grades


def record_with_extensions(works: Sequence[Work]) -> Record:
    heading = works[0].record.heading
    given = {work.student["id"]: work.sheet.extension for work in works if work.sheet.extension and heading.marking.due}
    marking = heading.marking.model_copy(update={"extensions": heading.marking.extensions | given})
    return Record(heading.model_copy(update={"marking": marking}), [work.student for work in works])


def _site_work(assignment: Assignment, works: Sequence[Work]) -> SiteWork:
    remarks = [
        Remark(
            "the site", f"{listing(parts)} was typed but never submitted; you can accept it there", work.student["id"]
        )
        for work, parts in unsent_drafts(assignment, works).items()
    ]
    remarks += [Remark("the site", n.text) for n in assignment.notices.filter(sheet=None, is_dismissed=False)]
    return SiteWork(
        attempts=[attempt for work in works for attempt in work.site_attempts()],
        overrides=[override for work in works for override in work.site_overrides()],
        keys_shown={work.student["sheet"]: work.sheet.key_shown for work in works if work.sheet.key_shown},
        remarks=remarks,
    )
