"""Practice: another variant, marked as often as the student likes, with its solution and for no points."""

import json
from functools import partial

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_POST

from hwgen.course.record import IssuedTemplate, box_labels_of
from hwgen.grading.judge import Judge
from hwgen.problems.keys import keys_of
from hwgen.problems.tolerance import DEFAULT_TOLERANCE
from hwgen.problems.wording import signs_of
from hwgen.submissions.attempts import kept
from hwgen.web import throttle
from hwgen.web.classwork.answering import Boxes, readings, typed_in
from hwgen.web.classwork.decisions import note_key_shown
from hwgen.web.classwork.practice import deal_practice
from hwgen.web.classwork.work import Work, change
from hwgen.web.display.marks import PartState
from hwgen.web.display.problems import problem_display, prose_html
from hwgen.web.display.solutions import solution_display
from hwgen.web.models import Practice
from hwgen.web.pages import page, refusal
from hwgen.web.views.student import own_sheet


def _work(token: str, assignment: int) -> Work:
    work = Work.load(own_sheet(token, assignment))
    if not work.marking.online.practice or not work.schedule.has_opened(timezone.now()):
        raise Http404
    return work


@login_not_required
@require_http_methods(["GET", "POST"])
def new_practice(request: HttpRequest, token: str, assignment: int, number: int) -> HttpResponse:
    """Following the link goes back to the last variant, if there is one. The button deals another."""
    work = _work(token, assignment)
    if not 1 <= number <= len(work.record.problems):
        raise Http404
    if request.method == "GET" and (last := work.sheet.practices.filter(problem=number - 1).order_by("pk").last()):
        return redirect("practice", token, assignment, last.pk)
    throttle.PRACTICE.count(work.sheet.pk)
    now = timezone.now()
    if work.shows_keys(now):  # It may then have the very answers of their own problem.
        change(work.sheet.pk, partial(note_key_shown, when=now))
    if (dealt := deal_practice(work, number - 1, now)) is None:
        return refusal(request, 200, "Nothing to practise on", "Every variant of this problem is somebody's homework.")
    return redirect("practice", token, assignment, dealt.pk)


def _judge(work: Work, dealt: Practice) -> Judge:
    heading, issued = work.record.heading, json.loads(dealt.record)
    template = IssuedTemplate.model_validate(json.loads(dealt.template))
    tolerances = {part["label"]: DEFAULT_TOLERANCE for part in issued["parts"]}
    marking = work.marking.model_copy(update={"tolerances": tolerances})
    return Judge(template.problem(heading.convention, heading.moment_side), issued, marking)


def _boxes(request: HttpRequest, judge: Judge) -> Boxes:
    labels = (label for part in judge.issued["parts"] for label in box_labels_of(part))
    return {label: kept(request.POST.get(label, "").strip()) for label in labels}


@login_not_required
@require_http_methods(["GET", "HEAD", "POST"])
def practice(request: HttpRequest, token: str, assignment: int, key: int) -> HttpResponse:
    work = _work(token, assignment)
    dealt = get_object_or_404(work.sheet.practices, pk=key)
    throttle.SOLUTIONS.count(work.sheet.pk)
    judge = _judge(work, dealt)
    boxes = _boxes(request, judge)
    marks = judge.marks([typed_in(boxes, part["label"], judge) for part in judge.issued["parts"]])
    states = {mark.label: PartState(boxes) for mark in marks}
    for mark in marks:
        if mark.verdict == "unreadable":
            states[mark.label].refusal = mark.explanation
        elif mark.verdict != "blank":
            states[mark.label].mark = mark
    return page(
        request,
        "practice",
        work=work,
        token=token,
        dealt=dealt,
        problem=problem_display(1, judge.variant, keys_of(judge.variant), judge.marking.tolerances),
        signs_html=prose_html(signs_of([judge.problem])),
        is_related=judge.problem.template.id != work.record.problems[dealt.problem].template.id,
        states=states,
        solution=solution_display(1, judge.variant, judge.issued, marks),
    )


@login_not_required
@require_POST
def practice_reading(request: HttpRequest, token: str, assignment: int, key: int) -> HttpResponse:
    work = _work(token, assignment)
    throttle.DRAFTS.count(work.sheet.pk)
    judge = _judge(work, get_object_or_404(work.sheet.practices, pk=key))
    return JsonResponse({"saved": "", "readings": readings(judge, _boxes(request, judge))})
