"""An assignment's class report, and what is done for the whole class."""

import json
from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from hwgen.course.record import Record
from hwgen.course.schedule import schedule_for
from hwgen.errors import InputError
from hwgen.grading.marks import Graded
from hwgen.grading.similar import find_similar
from hwgen.reports.class_report import class_summary
from hwgen.web.access import ASSISTANT, INSTRUCTOR, assignment_for, is_instructor, published_for, user_of
from hwgen.web.classwork.answering import unsent_drafts
from hwgen.web.classwork.publishing import fresh_test_sheet, set_released
from hwgen.web.classwork.rosters import links_csv
from hwgen.web.classwork.stored import record_without_students
from hwgen.web.classwork.work import class_work, is_still_lowered
from hwgen.web.forms import DecisionForm, GradebookForm, PaperForm
from hwgen.web.jobs.tasks import DOCUMENTS, safe_name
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
    now, notices = timezone.now(), assignment.notices.filter(is_dismissed=False).exclude(sheet__student__is_test=True)
    notices = notices.select_related("sheet__student").order_by("pk")
    by_id = {work.student["id"]: work for work in works}
    return page(
        request,
        "report",
        course=assignment.course,
        assignment=assignment,
        record=record,
        schedule=schedule_for(record.heading.marking, ""),
        now=now,
        summary=_summary(whole, results) if works else None,
        works=[work for work in works if work.student["enrolled"] or work.marks],
        review=[
            (by_id[item.student], item)
            for account in accounts
            for item in account.review_items()
            if item.kind != "set-aside" and not item.lapses
        ],
        has_held_paper=any(work.has_held_paper for work in works),
        notices=[each for each in notices if is_still_lowered(each, each.sheet.score if each.sheet else None)],
        drafts=unsent_drafts(assignment, works).items(),
        still_open=[work for work in works if work.student["enrolled"] and not work.shows_keys(now)],
        given_away=json.loads(assignment.given_away),
        may_edit=may_edit,
    )


def _summary(record: Record, results: Sequence[Graded]) -> dict[str, Any]:
    """While a class is still at work, a part that few have reached is no part to reteach."""
    summary = class_summary(record, results, find_similar(record, results))
    tried = []
    for index, part in enumerate(summary["parts"]):
        verdicts = [graded.marks[index].verdict for graded in results if graded.marks[index].verdict != "blank"]
        right = sum(verdict in ("correct", "carried") for verdict in verdicts)
        tried += [part | {"success": right / len(verdicts)}] if right < 0.8 * len(verdicts) else []
    return summary | {"weakest": sorted(tried, key=lambda part: part["success"])[:3]}


@require_POST
def dismiss(request: HttpRequest, key: int) -> HttpResponse:
    """Only the notices that were on the page."""
    last = request.POST.get("last", "")
    notices = published_for(request, key, ASSISTANT).notices
    notices.filter(pk__lte=int(last) if last.isdecimal() and len(last) < 18 else 0).update(is_dismissed=True)
    return redirect("report", key)


@require_POST
def release(request: HttpRequest, key: int) -> HttpResponse:
    is_released = "withhold" not in request.POST
    set_released(published_for(request, key, INSTRUCTOR), is_released=is_released)
    told = "Students now see their keys and solutions." if is_released else "Keys are hidden again until it closes."
    messages.success(request, f"{told} Whatever a student sends after seeing theirs waits for you in the report.")
    return redirect("report", key)


@require_POST
def for_everyone(request: HttpRequest, key: int) -> HttpResponse:
    assignment, form = published_for(request, key, INSTRUCTOR), DecisionForm(request.POST)
    if not form.is_valid():
        raise InputError("the comment is too long; go back and shorten it")
    label, course, back_to = form.cleaned_data["label"], assignment.course, url("report", key)
    if not label:
        arguments = {"assignment": key, "who": user_of(request).name}
        return start(request, course, "count-paper", "Counting the work on paper", arguments, back_to)
    if label not in record_without_students(assignment.heading).labels:
        raise InputError(f"there is no part `{label}`")
    comment = None if "take-back" in request.POST else form.cleaned_data["comment"]
    title = f"{'Taking back' if comment is None else 'Giving'} full marks for {label}"
    return start(request, course, "give-away", title, {"assignment": key, "label": label, "comment": comment}, back_to)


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
