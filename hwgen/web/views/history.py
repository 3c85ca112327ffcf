"""One student's whole story in an assignment, and what staff decide about it."""

import json
from collections.abc import Mapping
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from hwgen.course.record import parts_of
from hwgen.errors import InputError
from hwgen.reports.class_report import key_text
from hwgen.web.access import ASSISTANT, INSTRUCTOR, is_instructor, sheet_for, user_of
from hwgen.web.classwork import decisions
from hwgen.web.classwork.answering import unsent_boxes
from hwgen.web.classwork.work import Work, change
from hwgen.web.display.sheets import problem_displays
from hwgen.web.forms import DecisionForm
from hwgen.web.messages import sentence
from hwgen.web.pages import page, short_number, url
from hwgen.web.views.jobs import start
from hwgen.workflows.explain import fate_of, when_sent


@require_safe
def history(request: HttpRequest, key: int) -> HttpResponse:
    course = sheet_for(request, key, ASSISTANT).assignment.course
    work, _ = change(key, bool)
    account = work.account()
    return page(
        request,
        "history",
        course=course,
        assignment=work.sheet.assignment,
        work=work,
        account=account,
        problems=problem_displays(work.sheet),
        keys={part["label"]: key_text(part) for part in parts_of(work.student)},
        entries=[(e, when_sent(account, e.attempt), " ".join(fate_of(account, e))) for e in reversed(account.entries)],
        drafts=[(each, boxes) for each in work.sheet.drafts.order_by("label") if (boxes := unsent_boxes(work, each))],
        has_closed=work.schedule.has_closed(timezone.now()),
        notices=work.sheet.notices.order_by("pk"),
        may_edit=is_instructor(request, course),
    )


@require_POST
def decide(request: HttpRequest, key: int) -> HttpResponse:
    sheet_for(request, key, ASSISTANT)
    before = Work.load(key)
    try:
        after, notes = change(
            key, partial(_decide, request.POST.get("action", ""), _given(request, before), user_of(request).name)
        )
    except InputError as error:
        messages.warning(request, f"Nothing was changed. {sentence(str(error))}")
        return redirect("history", key)
    old, new = (short_number(work.sheet.score or 0) for work in (before, after))
    messages.success(
        request, f"Done. The score went from {old} to {new}." if old != new else "Done. The score is as it was."
    )
    for note in notes:
        messages.warning(request, sentence(note))
    return redirect("history", key)


def _given(request: HttpRequest, work: Work) -> Mapping[str, Any]:
    form = DecisionForm(request.POST)
    if not form.is_valid():
        name, errors = next(iter(form.errors.items()))
        raise InputError(f"{name.replace('_', ' ')}: {errors[0]}")
    if request.POST.get("sheet") != work.student["sheet"]:
        raise InputError("the student has been dealt new problems since that page was opened")
    return form.cleaned_data


def _decide(action: str, given: Mapping[str, Any], who: str, work: Work) -> list[str]:
    """Returns warnings."""
    match action:
        case "override":
            score = decisions.checked_score(work, given["label"], given["score"])
            if score is None and not given["comment"]:
                raise InputError("give a score or a comment")
            decisions.override(work, given["label"], score, given["comment"], who)
        case "withdraw":
            decisions.withdraw_override(work, given["label"], who)
        case "extend":
            decisions.extend(work, given["due"] and work.marking.instant(given["due"]), who)
            if given["due"] and work.sheet.key_shown:
                return [
                    "this student has seen their key, so new answers will wait for you; deal new problems to avoid that"
                ]
        case "tries":
            work.sheet.extra_tries = given["extra_tries"] or 0
            work.unsaved.append(work.sheet)
        case "accept":
            drafts = work.sheet.drafts.filter(label__in=given["key"].split()).order_by("label")
            return [note for draft in drafts for note in decisions.accept_draft(work, draft, who)]
        case "count":
            decisions.count_submission(work, given["key"], who)
        case "set-aside":
            decisions.withdraw_submission(work, given["key"], who)
        case "unseen":
            decisions.forget_key_shown(work, timezone.now())
    return []


@require_POST
def redraw(request: HttpRequest, key: int) -> HttpResponse:
    sheet = sheet_for(request, key, INSTRUCTOR)
    student = json.loads(sheet.record)
    if Work.load(key).schedule.has_closed(timezone.now()):
        raise InputError("it has closed for this student, who would see the new keys at once; give an extension first")
    # With the sheet that it replaces, so that sending this twice deals only once.
    arguments = {"assignment": sheet.assignment_id, "redraw": {student["id"]: request.POST.get("sheet", "")}}
    title = f"Dealing new problems to {student['name'] or student['id']}"
    return start(request, sheet.assignment.course, "publish", title, arguments, url("history", key))
