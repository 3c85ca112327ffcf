"""What the command line does to a site that has been opened."""

import re
from pathlib import Path
from typing import NamedTuple

from hwgen.course.assignment import read_assignment
from hwgen.course.record import Record
from hwgen.course.record_file import read_record
from hwgen.course.roster import Student as Listed
from hwgen.course.roster import read_roster
from hwgen.errors import InputError, listing, suggestion
from hwgen.files import write_file
from hwgen.problems.documents import read_text
from hwgen.render.documents import read_layouts
from hwgen.submissions.ledger_file import read_ledger
from hwgen.web.accounts import reset_path
from hwgen.web.classwork.builds import changed_settings, merged, remember_build
from hwgen.web.classwork.paper import collect, take_from_build
from hwgen.web.classwork.plans import Source, source_of_build, source_of_file
from hwgen.web.classwork.publishing import publish
from hwgen.web.classwork.rosters import links_csv, take_roster
from hwgen.web.classwork.stored import database_text, record_without_students
from hwgen.web.display.sheets import draw_sheets
from hwgen.web.models import Assignment, Course, Setting, Student, User
from hwgen.workflows.grade import Grades
from hwgen.workflows.progress import Progress

_NAME = re.compile(r"\w[\w .+-]{0,99}")
_USUAL_ADDRESS = "http://127.0.0.1:8000"


class Published(NamedTuple):
    """What `publish_source` has done."""

    title: str
    students: int
    notices: list[str]


def site_address(given: str) -> str:
    """Or else where the site was last served."""
    return given or Setting.objects.filter(name="url").values_list("value", flat=True).first() or _USUAL_ADDRESS


def publish_source(
    path: Path,
    name: str,
    *,
    roster: Path | None,
    course: str | None,
    rekey: bool,
    links: Path | None,
    address: str,
    progress: Progress,
) -> Published:
    """`path` is an assignment or a build. Publishing a name again keeps everyone's problems, links and work."""
    if not _NAME.fullmatch(name):
        raise InputError(f"--name: `{name}` will not do; use letters, digits and hyphens, as in week-5")
    listed = read_roster(roster) if roster else None
    assignment = Assignment.objects.filter(name=name).select_related("course").first()
    adopted, layouts, notices = None, None, list[str]()
    if path.is_dir():
        adopted = built = read_record(path)
        marking = read_ledger(path, built).marking_in_force(built)
        source = source_of_build(built, marking)
        if assignment and assignment.heading:
            source, adopted, notices = merged(assignment, built, marking, path)
    else:
        plan = read_assignment(path)
        source = source_of_file(plan, read_text(path))
        layouts = read_layouts(path.parent / plan.spec.layouts) if plan.spec.layouts else {}
    is_new, heading_before = assignment is None, assignment.heading if assignment else ""
    assignment = assignment or _new_assignment(name, source, course)
    was = list(assignment.course.students.all())
    try:
        if adopted:
            _enrol_from_build(assignment.course, adopted)
        if listed:
            notices += listed.notices + [n for n in take_roster(assignment.course, listed.students) if "warning" in n]
        notices += publish(
            assignment, source, rekey=rekey, adopted=adopted, layouts=layouts, path=path, progress=progress
        )
    except BaseException:
        _undo(assignment, was, is_new=is_new, has_own_course=course is None)
        raise
    for other in (
        assignment.course.assignments.exclude(heading="").exclude(pk=assignment.pk) if listed or adopted else ()
    ):
        publish(other, Source.of(other), progress=progress)
    if heading_before:
        notices += changed_settings(
            *(record_without_students(h).heading.marking for h in (heading_before, assignment.heading))
        )
    if adopted:
        remember_build(assignment, built.heading, marking)
        notices += take_from_build(assignment, path, progress)
    draw_sheets(assignment, progress)
    students = list(assignment.course.students.filter(sheets__assignment=assignment, is_enrolled=True, is_test=False))
    if links:
        write_file(links, links_csv(students, assignment, site_address(address)))
    return Published(assignment.title, len(students), notices)


def _new_assignment(name: str, source: Source, course_name: str | None) -> Assignment:
    """In a course of its own unless one is named, since two classes may have the same ids for different people."""
    spec = source.plan().spec
    if course_name is None:
        title = database_text(f"{spec.course or spec.title} ({name})")
        course = Course.objects.create(name=title, timezone=spec.timezone or "", is_from_command_line=True)
    else:
        found = list(Course.objects.filter(name=course_name)[:2])
        if len(found) > 1:
            raise InputError(f"--course: several are called `{course_name}`; rename one of them on the site")
        values = {"name": course_name, "timezone": spec.timezone or "", "is_from_command_line": True}
        course = found[0] if found else Course.objects.create(**values)
    return course.assignments.create(name=name, title=database_text(spec.title), source=source.text, revision=1)


def _undo(assignment: Assignment, students: list[Student], *, is_new: bool, has_own_course: bool) -> None:
    """A refusal changes nothing. If it was stored before the interruption, publishing again finishes it."""
    if Assignment.objects.filter(pk=assignment.pk, revision=assignment.revision, heading="").exists() and is_new:
        (assignment.course if has_own_course else assignment).delete()
        if has_own_course:
            return
    course = Course.objects.get(pk=assignment.course_id)
    course.students.filter(pk__gt=max((each.pk for each in students), default=0), sheets=None).delete()
    Student.objects.bulk_update(students, ["name", "ids", "is_enrolled"], batch_size=500)


def _enrol_from_build(course: Course, built: Record) -> None:
    known = set(course.students.filter(is_test=False).values_list("identifier", flat=True))
    new = [each for each in built.students if each["id"] not in known]
    take_roster(course, [Listed(each["id"], each["name"], each["ids"]) for each in new], only_adds=True)
    course.students.filter(identifier__in=[each["id"] for each in new if not each["enrolled"]]).update(
        is_enrolled=False
    )
    have = set(course.students.values_list("identifier", flat=True))
    if renamed := [each["id"] for each in new if each["id"] not in have]:
        raise InputError(f"the course knows {listing(renamed)} by other ids; publish this build without --course")


def collect_named(name: str, folder: Path, *, pdf: bool, jobs: int, progress: Progress) -> Grades:
    """By the name that it was published under, or by its title if only one has that."""
    published = Assignment.objects.exclude(heading="")
    found = list(published.filter(name=name)) or list(published.filter(title=name))
    if len(found) > 1:
        raise InputError(f"several assignments are called `{name}`; give the name that its page `Files` shows")
    if not found:
        names = published.filter(course__is_from_command_line=True).values_list("name", flat=True)
        raise InputError(f"no assignment on this site is called `{name}`; {suggestion(name, names)}")
    return collect(found[0], folder, sheets="pdf" if pdf else "latex", feedback=pdf, jobs=jobs, progress=progress)


def reset_link(email: str, address: str) -> str:
    if (user := User.objects.filter(email=email.strip().lower()).first()) is None:
        known = User.objects.values_list("email", flat=True)
        raise InputError(f"no account has the address `{email}`; {suggestion(email, known)}")
    return site_address(address) + reset_path(user)
