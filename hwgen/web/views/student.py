"""A student's pages. Their link is all that they need, and opening it uses nothing up."""

from collections.abc import Mapping
from datetime import datetime
from functools import partial

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from hwgen.errors import counted, listing
from hwgen.problems.diagram_table import part_and_box
from hwgen.web import throttle
from hwgen.web.classwork import answering
from hwgen.web.classwork.answering import Boxes, Outcome
from hwgen.web.classwork.decisions import note_key_shown
from hwgen.web.classwork.work import Work, change, sheet_key
from hwgen.web.display.marks import boxes_html, part_states
from hwgen.web.display.sheets import heading_display, problem_displays
from hwgen.web.display.solutions import solution_display
from hwgen.web.models import Student
from hwgen.web.pages import page

_OTHER_SHEET = "You have new problems since that page was opened. Nothing was submitted; these are the new ones."


def own_sheet(token: str, assignment: int) -> int:
    if (key := sheet_key(token, assignment)) is None:
        raise Http404
    return key


def problem_sent(work: Work, form: Mapping[str, object]) -> int | None:
    """By its boxes."""
    return next(
        (slot.problem for slot in work.record.slots if any(box in form for box in work.boxes[slot.label])), None
    )


def unsent_boxes(work: Work) -> dict[str, Boxes]:
    return {each.label: boxes for each in work.drafts if (boxes := answering.unsent_boxes(work, each))}


@login_not_required
@require_safe
def assignments(request: HttpRequest, token: str) -> HttpResponse:
    student, now = get_object_or_404(Student, token=token, is_enrolled=True), timezone.now()
    works = [change(key, bool)[0] for key in student.sheets.order_by("-assignment").values_list("pk", flat=True)]
    rows = [(work, bool(unsent_boxes(work))) for work in works]
    return page(request, "student-home", student=student, rows=rows, now=now)


@login_not_required
@require_http_methods(["GET", "HEAD", "POST"])
def sheet(request: HttpRequest, token: str, assignment: int) -> HttpResponse:
    key = own_sheet(token, assignment)
    if request.method == "POST":
        throttle.ANSWERS.count(key)
    work, (now, problem, outcome) = change(key, partial(_visit, request))
    if not work.schedule.has_opened(now):
        return page(request, "not-open", work=work, token=token)
    shows_keys, unsent = work.shows_keys(now), unsent_boxes(work)
    is_other_sheet = request.method == "POST" and request.POST.get("sheet", "") not in ("", work.student["sheet"])
    problems, states = problem_displays(work.sheet), part_states(work, unsent, now, outcome)
    return page(
        request,
        "sheet",
        work=work,
        now=now,
        token=token,
        heading=heading_display(work.sheet.assignment.heading),
        problems=problems,
        states=states,
        boxes_html=boxes_html,
        unsent=sorted(unsent),
        answered=problem,
        reply=_reply(work, outcome, now) if outcome else "",
        warning=_OTHER_SHEET if is_other_sheet else "",
        notices=work.lowered_marks() if work.shows_marks(now) else [],
        solutions=_solutions(work) if shows_keys and request.method != "HEAD" else None,
    )


def _visit(request: HttpRequest, work: Work) -> tuple[datetime, int | None, Outcome | None]:
    """Takes any answers first, so that they count if the key is shown only in the reply."""
    now, problem, outcome = timezone.now(), None, None
    is_this_sheet = request.POST.get("sheet", "") in ("", work.student["sheet"])
    if work.schedule.has_opened(now) and is_this_sheet and (problem := problem_sent(work, request.POST)) is not None:
        boxes = answering.boxes_sent(work, problem, request.POST)
        if (seen := request.POST.get("seen", "")).isdecimal() and len(seen) < 9:
            boxes = answering.without_untouched(work, problem, boxes, int(seen))
        outcome = answering.submit(work, problem, boxes, now)
        if not work.schedule.has_closed(now):
            _keep_what_was_refused(work, boxes, outcome, now)
    if work.shows_keys(now) and request.method != "HEAD":
        note_key_shown(work, now)
    return now, problem, outcome


def _keep_what_was_refused(work: Work, boxes: Boxes, outcome: Outcome, now: datetime) -> None:
    sent = {part_and_box(box)[0] for box, text in boxes.items() if text} - outcome.refused.keys()
    if any(each.label in sent for each in work.drafts):
        work.also.append(work.sheet.drafts.filter(label__in=sent).delete)
    if outcome.refused:
        work.also.append(partial(answering.save_draft, work, outcome.refused, boxes, now))
    if work.also:
        del work.drafts  # They are read again for the reply.


def _reply(work: Work, outcome: Outcome, now: datetime) -> str:
    refused = f" {listing(outcome.refused)} could not be taken, and used no try." if outcome.refused else ""
    if not outcome.taken:
        return refused.strip() or "No answer is new, so no try was used."
    if outcome.held:
        return f"Your answer to {listing(outcome.taken)} is kept for your instructor to look at.{refused}"
    if not work.shows_marks(now):
        return f"{listing(outcome.taken)} submitted. Marks are shown after the due date.{refused}"
    marks = [mark.latest for label in outcome.taken if (mark := work.mark_of(label)) and mark.latest]
    right = sum(mark.verdict in ("correct", "carried") for mark in marks)
    repeated = f" You had tried {listing(outcome.repeated)} before, so that used no try." if outcome.repeated else ""
    return f"{counted(len(marks), 'answer')} marked, and {right} right.{repeated}{refused}"


def _solutions(work: Work) -> list[object]:
    throttle.SOLUTIONS.count(work.sheet.pk)
    standing = [mark.latest or mark for mark in work.marks]
    pairs = zip(work.record.variants(work.student), work.student["problems"], strict=True)
    return [solution_display(number, variant, issued, standing) for number, (variant, issued) in enumerate(pairs, 1)]


@login_not_required
@require_POST
def draft(request: HttpRequest, token: str, assignment: int) -> HttpResponse:
    """Saves what has been typed, and says how it is read. It never says whether that is right."""
    key = own_sheet(token, assignment)
    throttle.DRAFTS.count(key)
    work, now = Work.load(key), timezone.now()
    problem = problem_sent(work, request.POST)
    if problem is None or not work.schedule.has_opened(now):
        raise Http404
    if request.POST.get("sheet") != work.student["sheet"]:
        return JsonResponse({"saved": "Not saved: you have new problems. Load the page again.", "readings": {}})
    boxes = answering.boxes_sent(work, problem, request.POST)
    if work.schedule.has_closed(now):
        saved = "Not saved: the assignment has closed."
    else:
        edited = request.POST.getlist("edited") or work.labels(problem)
        answering.save_draft(work, [label for label in work.labels(problem) if label in edited], boxes, now)
        saved = "Draft saved, but not submitted."
    return JsonResponse({"saved": saved, "readings": answering.readings(answering.judge_of(work, problem), boxes)})
