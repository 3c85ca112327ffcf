"""Work that comes on paper: uploaded to the site, or graded in a build. And collecting a class into a build."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from django.utils import timezone

from hwgen.course.record import RECORD_NAME, Record, read_record
from hwgen.errors import InputError, counted, listing
from hwgen.files import exclusive
from hwgen.submissions.attempts import Attempt
from hwgen.submissions.history import History
from hwgen.submissions.ledger import Override, Remark, SiteAttempt, SiteWork
from hwgen.submissions.ledger_file import ledger_path, read_ledger
from hwgen.submissions.reader import SubmissionReader
from hwgen.submissions.site_work import AFTER_KEY, attempt_key, is_after_key, override_key
from hwgen.web.classwork.answering import unsent_drafts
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


def _add_paper(work: Work, attempts: Sequence[SiteAttempt], *, revives: bool) -> tuple[int, int]:
    """Returns how many are new, and how many of those are held. One that was set aside may be brought back."""
    new = held = 0
    for each in attempts:
        index = next((n for n, row in enumerate(work.submissions) if row.key == each.key), None)
        if index is None and not each.ended:
            is_present = each.attempt.sheet == work.student["sheet"]
            is_late = is_present and is_after_key(each.attempt, work.sheet.key_shown, work.marking)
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


def take_from_build(assignment: Assignment, folder: Path, progress: Progress = silent) -> list[str]:
    """Whatever `hwgen grade` has read there, and whose keys its feedback has printed. Returns notices."""
    if not ledger_path(folder).exists():
        return []
    record, sheets, new = read_record(folder), _sheet_keys(assignment), 0
    ledger, read_at = read_ledger(folder, record), _modified(ledger_path(folder))
    entries = History(ledger).entries
    for done, student in enumerate(record.students):
        progress("Reading the build's own grades", done, len(record.students))
        # A build that was collected from another site brings that site's work too.
        attempts = {a.key: a for a in ledger.site.attempts if a.attempt.student == student["id"]} if ledger.site else {}
        for entry in sorted(entries.get(student["id"], ()), key=lambda entry: not entry.ended):
            attempt = entry.attempt.model_copy(update={"arrived": read_at})
            key = attempt_key(attempt)
            attempts[key] = SiteAttempt(key=key, source=entry.version.name, attempt=attempt, ended=entry.ended)
        overrides = {o.key: (o.override, o.source) for o in ledger.site.overrides} if ledger.site else {}
        overrides |= {override_key(each): (each, ledger.files[each.file].name) for each in ledger.overrides}
        overrides = {key: each for key, each in overrides.items() if each[0].student == student["id"]}
        feedback = folder / FEEDBACK_FOLDER / f"{student['file']}.pdf"
        printed = (student["sheet"], _modified(feedback)) if feedback.exists() and not ledger.withhold else None
        if student["id"] in sheets and (attempts or overrides or printed):
            take = partial(
                _take, attempts=list(attempts.values()), overrides=overrides, printed=printed, read_at=read_at
            )
            new += change(sheets[student["id"]], take)[1]
    return [f"{counted(new, 'attempt')} that had been graded in {folder} now count on the site too"] if new else []


def _take(
    work: Work,
    attempts: Sequence[SiteAttempt],
    overrides: dict[str, tuple[Override, str]],
    printed: tuple[str, datetime] | None,
    read_at: datetime,
) -> int:
    if printed and printed[0] == work.student["sheet"]:
        note_key_shown(work, printed[1])
        # A run writes its feedback just before its ledger, so what it read came before that feedback.
        if read_at > printed[1]:
            earlier = {"arrived": printed[1]}
            attempts = [
                each.model_copy(update={"attempt": each.attempt.model_copy(update=earlier)})
                if each.attempt.arrived == read_at
                else each
                for each in attempts
            ]
    new, _ = _add_paper(work, attempts, revives=False)
    known = {row.key: index for index, row in enumerate(work.given_marks)}
    for key, (override, source) in overrides.items():
        if key not in known and not override.ended:
            work.give(override, source, key)
        elif key in known and override.ended and not work.overrides[known[key]].ended:
            work.withdraw(known[key], override.ended)
    if work.unsaved:
        work.mark_again("of marks that were given on the command line")
    return new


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
            _refuse_other_build(assignment, read_record(folder), folder)
            notices += take_from_build(assignment, folder, progress)
    notices += mark_all(assignment, progress)
    works, now = class_work(assignment), timezone.now()
    if not works:
        raise InputError(f"`{assignment.title}` has no students yet; give it a roster first")
    record = record_with_extensions(works)
    notices += write_collected(record, _site_work(assignment, works), folder, sheets, jobs, progress)
    is_over = all(work.shows_keys(now) for work in works if work.student["enrolled"])
    grades = grade(folder, pdf=feedback, withhold=not is_over, release=is_over, jobs=jobs, progress=progress)
    grades.notices[:0] = notices
    for work in works if is_over and feedback else ():
        with suppress(FileNotFoundError):
            printed = _modified(folder / FEEDBACK_FOLDER / f"{work.student['file']}.pdf")
            change(work.sheet.pk, partial(note_key_shown, when=printed))
    return grades


def _refuse_other_build(assignment: Assignment, found: Record, folder: Path) -> None:
    record = class_record(assignment)
    if found.heading.assignment != record.heading.assignment:
        raise InputError(f"{folder}: this is the build of `{found.heading.title}`; collect into another folder")
    known = {each["sheet"] for student in record.students for each in (student, *student.get("former_sheets", ()))}
    if strangers := [student["id"] for student in found.students if student["sheet"] not in known]:
        raise InputError(
            f"{folder}: it has sheets that the site lacks, for {listing(strangers)}; publish this build under the same"
            " name first, or collect into another folder"
        )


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
