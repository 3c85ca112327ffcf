"""What each kind of job does. Any of them may be run twice, if the server stops in the middle."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from django.utils import timezone

from hwgen.course.roster import Student as Listed
from hwgen.course.roster import read_roster
from hwgen.course.schedule import schedule_for
from hwgen.errors import HwgenError, InputError, counted, located
from hwgen.lms.packaging import zip_bytes
from hwgen.problems.template import read_template
from hwgen.problems.variant import Problem
from hwgen.render.engine import Engine
from hwgen.web.classwork import decisions
from hwgen.web.classwork.paper import collect, take_upload
from hwgen.web.classwork.plans import Source, with_templates_as_issued
from hwgen.web.classwork.publishing import class_record, give_away, mark_all, publish
from hwgen.web.classwork.rosters import take_roster
from hwgen.web.classwork.stored import database_text, record_without_students
from hwgen.web.classwork.work import Work, change
from hwgen.web.display.sheets import draw_sheets
from hwgen.web.models import Assignment, Job, OwnTemplate
from hwgen.workflows.check import check_problems
from hwgen.workflows.collected import Sheets
from hwgen.workflows.progress import Progress
from hwgen.workflows.returns import gradebook

Arguments = Mapping[str, Any]
_DRAWS_CHECKED = 40
_NOT_IN_A_FILE_NAME = re.compile(r'[\x00-\x1f<>:"/\\|?*]')
DOCUMENTS = {
    "print": ("All the worksheets, in one PDF for printing", "print.pdf"),
    "worksheets": ("Each student's worksheet, to fill in", "worksheets"),
    "solutions": ("Each student's worked solutions", "solutions"),
    "answer-key": ("The answer key of the class", "answer-key.pdf"),
    "feedback": ("Each student's feedback sheet", "grades/feedback"),
    "marks": ("Every answer and its mark, as a table", "grades/marks.csv"),
}
"""What each is called, and where it is in a build."""


class Result(NamedTuple):
    """What a job has to show."""

    messages: Sequence[str]
    file_name: str = ""
    file: bytes = b""


@dataclass(frozen=True)
class Task:
    """A kind of job."""

    run: Callable[[Job, Arguments, Progress], Result]
    seconds: float
    changes_course: bool = False
    remedy: str = "for a class of this size, use the command line"


def packed_files(files: Sequence[tuple[str, bytes]]) -> bytes:
    """Uploads, each in a folder of its own, since two may have one name."""
    return zip_bytes({f"{number}/{safe_name(name)}": content for number, (name, content) in enumerate(files)})


def safe_name(name: str) -> str:
    return (
        _NOT_IN_A_FILE_NAME.sub("_", database_text(name)).encode()[-150:].decode(errors="ignore").strip(". ") or "file"
    )


@contextmanager
def _uploads(job: Job) -> Iterator[list[Path]]:
    """As files. Messages name them as the instructor knows them."""
    with TemporaryDirectory() as folder, zipfile.ZipFile(io.BytesIO(job.upload or packed_files([]))) as archive:
        try:
            yield [Path(archive.extract(name, folder)) for name in archive.namelist()]
        except HwgenError as error:
            raise InputError(re.sub(rf"{re.escape(folder)}[/\\]\d+[/\\]", "", str(error))) from None


def _assignment(job: Job, arguments: Arguments) -> Assignment:
    if (assignment := job.course.assignments.filter(pk=arguments["assignment"]).first()) is None:
        raise InputError("the assignment has been deleted")
    return assignment


def _publish(job: Job, arguments: Arguments, progress: Progress) -> Result:
    assignment = _assignment(job, arguments)
    source = Source(*arguments["source"]) if "source" in arguments else Source.of(assignment)
    redraw = [
        identifier
        for identifier, sheet in arguments.get("redraw", {}).items()
        if class_record(assignment).by_id[identifier]["sheet"] == sheet
    ]
    notices = publish(assignment, source, redraw=redraw, progress=progress)
    draw_sheets(assignment, progress)
    if "redraw" in arguments:
        return Result(["they have new problems", *notices])
    count = assignment.sheets.filter(student__is_test=False, student__is_enrolled=True).count()
    return Result([f"it is in force for {counted(count, 'student')}", *notices])


def _correct(job: Job, arguments: Arguments, progress: Progress) -> Result:
    assignment, (number, file, text) = _assignment(job, arguments), arguments["correction"]
    source = with_templates_as_issued(assignment)
    document = source.document()
    document["problems"][number - 1]["template"] = file
    source = Source.written(document, {**source.files, file: text})
    (report,) = check_problems([source.plan().problems[number - 1]], _DRAWS_CHECKED, Engine.named(None), progress)
    if report.failures:
        raise InputError(report.failures[0])
    notices = publish(assignment, source, rekey=True, progress=progress)
    draw_sheets(assignment, progress)
    return Result(notices)


def _roster(job: Job, arguments: Arguments, progress: Progress) -> Result:
    if "student" in arguments:
        notices = take_roster(job.course, [Listed(*arguments["student"])], only_adds=True)
    else:
        with _uploads(job) as (path,):
            roster = read_roster(path)
        notices = take_roster(job.course, roster.students, only_adds=arguments["only_adds"])
        notices += [notice.replace(str(path), path.name) for notice in roster.notices]
    for assignment in job.course.assignments.exclude(heading="").order_by("pk"):
        had = assignment.sheets.count()
        with located(assignment.title):
            dealt = publish(assignment, Source.of(assignment), progress=progress)
        notices += [f"warning: {assignment.title}:{each[8:]}" for each in dealt if each.startswith("warning: problem")]
        schedule = schedule_for(record_without_students(assignment.heading).heading.marking, "")
        if assignment.sheets.count() > had and schedule.has_closed(timezone.now()):
            notices.append(
                f"warning: {assignment.title} has closed, so a new student will see its keys. If they are to do it,"
                " give the extension before you send their link"
            )
        draw_sheets(assignment, progress)
    return Result(notices)


def _check(job: Job, arguments: Arguments, progress: Progress) -> Result:
    own = OwnTemplate.objects.filter(course=job.course, pk=arguments["template"], source=arguments["source"])
    if (template := own.first()) is None:
        return Result(["the template has been changed again"])
    try:
        problem = Problem.of(read_template(template.name, template.source, template.name))
        (checked,) = check_problems([problem], _DRAWS_CHECKED, Engine.named(None), progress)
        report, has_passed = str(checked), not checked.failures
    except HwgenError as error:
        report, has_passed = f"FAILED: {error}", False
    own.update(report=database_text(report), **({"passed_source": template.source} if has_passed else {}))
    return Result([])


def _paper(job: Job, arguments: Arguments, progress: Progress) -> Result:
    handed_in = datetime.fromisoformat(arguments["handed_in"]) if arguments["handed_in"] else None
    with _uploads(job) as paths:
        return Result(take_upload(_assignment(job, arguments), paths, handed_in, progress))


def _gradebook(job: Job, arguments: Arguments, progress: Progress) -> Result:
    assignment = _assignment(job, arguments)
    with _uploads(job) as downloads, TemporaryDirectory() as folder:
        into = downloads[0] if downloads else None
        build, output = Path(folder) / "build", Path(folder) / (into.name if into else "gradebook.csv")
        collect(assignment, build, sheets="none", feedback=False, progress=progress)
        options = {name: arguments[name] for name in ("column", "zeros", "out_of")}
        returned = gradebook(build, arguments["to"], output, into=into, **options)
        messages = [f"{counted(returned.written, 'score')}, out of {returned.points} points", *returned.notices]
        name = into.name if into else f"{safe_name(assignment.title)} for {arguments['to'].title()}.csv"
        return Result([each.replace(str(into), name) for each in messages], name, output.read_bytes())


def _documents(job: Job, arguments: Arguments, progress: Progress) -> Result:
    assignment, what = _assignment(job, arguments), arguments["what"]
    with TemporaryDirectory() as folder:
        path = Path(folder) / DOCUMENTS[what][1]
        sheets: Sheets = "none" if what in ("feedback", "marks") else "pdf"
        grades = collect(assignment, Path(folder), sheets=sheets, feedback=what == "feedback", progress=progress)
        messages = ["the sheets hold no keys, since it is still open for someone"] * (
            what == "feedback" and grades.withheld
        )
        name = f"{safe_name(assignment.title)} {what}"
        if path.is_file():
            return Result(messages, name + path.suffix, path.read_bytes())
        if not (files := sorted(path.glob("*.pdf"))):
            raise InputError("nobody has answered yet")
        return Result(messages, f"{name}.zip", zip_bytes({file.name: file.read_bytes() for file in files}))


def _mark_again(job: Job, arguments: Arguments, progress: Progress) -> Result:
    return Result(mark_all(_assignment(job, arguments), progress) or ["no score has changed"])


def _give_away(job: Job, arguments: Arguments, progress: Progress) -> Result:
    give_away(_assignment(job, arguments), arguments["label"], arguments["comment"])
    return _mark_again(job, arguments, progress)


def _count_paper(job: Job, arguments: Arguments, progress: Progress) -> Result:
    def count(work: Work) -> int:
        pairs = zip(work.submissions, work.attempts, strict=True)
        keys = [row.key for row, each in pairs if each.held and not row.ended and not each.online]
        for key in keys:
            decisions.count_submission(work, key, arguments["who"])
        return len(keys)

    sheets, total = list(_assignment(job, arguments).sheets.values_list("pk", flat=True)), 0
    for done, key in enumerate(sheets):
        progress("Marking", done, len(sheets))
        total += change(key, count)[1]
    return Result([f"{counted(total, 'attempt')} on paper counted"])


TASKS = {
    "check": Task(_check, 120, remedy="make the template simpler, or loosen its requirements"),
    "publish": Task(_publish, 1800, changes_course=True),
    "correct": Task(_correct, 900, changes_course=True),
    "roster": Task(_roster, 1800, changes_course=True),
    "paper": Task(_paper, 1800, changes_course=True),
    "give-away": Task(_give_away, 1800, changes_course=True),
    "count-paper": Task(_count_paper, 1800, changes_course=True),
    "mark-again": Task(_mark_again, 1800, changes_course=True),
    "gradebook": Task(_gradebook, 1800),
    "documents": Task(_documents, 3600),
}
