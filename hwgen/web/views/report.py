"""An assignment's class report, and what is done for the whole class."""

from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from hwgen.course.record import Record
from hwgen.course.schedule import schedule_for
from hwgen.errors import InputError, listing
from hwgen.grading.similar import find_similar
from hwgen.reports.class_report import class_summary
from hwgen.web.access import ASSISTANT, INSTRUCTOR, assignment_for, is_instructor, published_for, user_of
from hwgen.web.classwork.answering import unsent_parts
from hwgen.web.classwork.publishing import fresh_test_sheet
from hwgen.web.classwork.rosters import links_csv
from hwgen.web.classwork.stored import record_without_students
from hwgen.web.classwork.work import Work, class_work
from hwgen.web.forms import DecisionForm, GradebookForm, PaperForm
from hwgen.web.jobs.tasks import DOCUMENTS, safe_name
from hwgen.web.models import Assignment, Draft
from hwgen.web.pages import download, form_data, page, site_url, url
from hwgen.web.views.jobs import start, uploaded


@require_safe
def report(request: HttpRequest, key: int) -> HttpResponse:
    assignment = assignment_for(request, key, ASSISTANT)
    may_edit = is_instructor(request, assignment.course)
    if not assignment.heading:
        return redirect("edit", key) if may_edit else redirect("course", assignment.course_id)
    record, works = record_without_students(assignment.heading), class_work(assignment)
    accounts = [work.account() for work in works]
    results = [account.graded for account in accounts if account.graded]
    whole = Record(record.heading, [work.student for work in works])
    by_id = {work.student["id"]: work for work in works}
    return page(
        request,
        "report",
        course=assignment.course,
        assignment=assignment,
        record=record,
        schedule=schedule_for(record.heading.marking, ""),
        now=timezone.now(),
        summary=class_summary(whole, results, find_similar(whole, results)) if works else None,
        works=[work for work in works if work.student["enrolled"] or work.marks],
        review=[
            (by_id[item.student], item)
            for account in accounts
            for item in account.review_items()
            if item.kind != "set-aside" and not item.lapses
        ],
        has_held_paper=any(
            each.held and not each.online and not row.ended
            for work in works
            for row, each in zip(work.submissions, work.attempts, strict=True)
        ),
        notices=assignment.notices.filter(is_dismissed=False)
        .exclude(sheet__student__is_test=True)
        .select_related("sheet__student")
        .order_by("pk"),
        drafts=_unsent_drafts(assignment, works),
        may_edit=may_edit,
    )


def _unsent_drafts(assignment: Assignment, works: Sequence[Work]) -> list[tuple[Work, str]]:
    by_key, labels = {work.sheet.pk: work for work in works}, dict[int, list[str]]()
    for draft in Draft.objects.filter(sheet__assignment=assignment, sheet__student__is_test=False).order_by("problem"):
        if draft.sheet_id in by_key:
            labels.setdefault(draft.sheet_id, []).extend(unsent_parts(by_key[draft.sheet_id], draft))
    return [(by_key[key], listing(parts)) for key, parts in labels.items() if parts]


@require_POST
def dismiss(request: HttpRequest, key: int) -> HttpResponse:
    """Only the notices that were on the page."""
    last = request.POST.get("last", "")
    notices = published_for(request, key, ASSISTANT).notices
    notices.filter(pk__lte=int(last) if last.isdecimal() and len(last) < 18 else 0).update(is_dismissed=True)
    return redirect("report", key)


@require_POST
def release(request: HttpRequest, key: int) -> HttpResponse:
    published_for(request, key, INSTRUCTOR)
    is_released = "withhold" not in request.POST
    Assignment.objects.filter(pk=key).update(is_released=is_released)
    told = "Students now see their keys and solutions." if is_released else "Keys are hidden again until it closes."
    messages.success(request, f"{told} Whatever a student sends after seeing theirs waits for you in the report.")
    return redirect("report", key)


@require_POST
def for_everyone(request: HttpRequest, key: int) -> HttpResponse:
    assignment, form = published_for(request, key, INSTRUCTOR), DecisionForm(request.POST)
    if not form.is_valid():
        raise InputError("the comment is too long; go back and shorten it")
    arguments: dict[str, Any] = {"assignment": key, "who": user_of(request).name}
    title = "Counting the work on paper"
    if label := form.cleaned_data["label"]:
        arguments |= {"label": label, "comment": form.cleaned_data["comment"]}
        title = f"Giving full marks for {label}"
    return start(request, assignment.course, "everyone", title, arguments, url("report", key))


@require_POST
def view_as_student(request: HttpRequest, key: int) -> HttpResponse:
    """Each time from the start."""
    sheet = fresh_test_sheet(published_for(request, key, ASSISTANT))
    return redirect("sheet", sheet.student.token, key)


@require_safe
def links(request: HttpRequest, key: int) -> HttpResponse:
    assignment = published_for(request, key, INSTRUCTOR)
    students = assignment.course.students.filter(sheets__assignment=assignment)
    return download(f"{safe_name(assignment.title)} links.csv", links_csv(students, assignment, site_url(request)))


def files(request: HttpRequest, key: int) -> HttpResponse:
    assignment, action = published_for(request, key, ASSISTANT), request.POST.get("action", "")
    course, back_to, marking = (
        assignment.course,
        url("files", key),
        record_without_students(assignment.heading).heading.marking,
    )
    gradebook = GradebookForm(form_data(request) if action == "gradebook" else None)
    paper = PaperForm(form_data(request) if action == "paper" else None)
    if action in DOCUMENTS:
        return start(request, course, "documents", DOCUMENTS[action][0], {"assignment": key, "what": action}, back_to)
    if gradebook.is_valid():
        arguments = {name: gradebook.cleaned_data[name] or None for name in ("to", "column", "out_of", "zeros")}
        upload = uploaded(request, "into", most=1, is_needed=False)
        return start(request, course, "gradebook", "The gradebook", {"assignment": key, **arguments}, back_to, upload)
    if paper.is_valid():
        time = paper.cleaned_data["handed_in"]
        arguments = {"assignment": key, "handed_in": time and marking.instant(time).isoformat()}
        upload = uploaded(request, "work")
        return start(request, course, "paper", "Marking work on paper", arguments, url("report", key), upload)
    return page(
        request,
        "files",
        course=course,
        assignment=assignment,
        gradebook=gradebook,
        paper=paper,
        documents=DOCUMENTS,
        may_edit=is_instructor(request, course),
    )
