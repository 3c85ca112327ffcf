"""Composing an assignment from the catalogue, and changing it once it is published."""

import json
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from hwgen.course.assignment import MOST_PROBLEMS
from hwgen.course.assignment import Assignment as Plan
from hwgen.course.changes import with_bundled_as_issued
from hwgen.course.record import digest, key_unit, problem_record
from hwgen.course.schedule import schedule_for
from hwgen.errors import HwgenError, InputError
from hwgen.figures.svg import figure_svg
from hwgen.problems.catalogue import bundled_paths, list_templates
from hwgen.problems.template import load_template
from hwgen.problems.variant import Problem
from hwgen.problems.wording import Wording, signs_of
from hwgen.web.access import INSTRUCTOR, assignment_for, course_for
from hwgen.web.assignment_form import AssignmentForm
from hwgen.web.classwork.plans import Source, with_templates_as_issued
from hwgen.web.classwork.stored import record_without_students
from hwgen.web.display.problems import instructions_html, problem_display, prose_html, sample_of
from hwgen.web.display.solutions import solution_display
from hwgen.web.jobs.tasks import safe_name
from hwgen.web.messages import sentence
from hwgen.web.models import Assignment, Submission, new_token
from hwgen.web.pages import download, form_data, page, url
from hwgen.web.views.jobs import start

_CHANGED_ELSEWHERE = "This assignment was changed in another window, so your last change was not made. Here it is now."


@require_POST
def new_assignment(request: HttpRequest, key: int) -> HttpResponse:
    course = course_for(request, key, INSTRUCTOR)
    title = f"Homework {course.assignments.count() + 1}"
    document = {"title": title, "course": course.name[:300], "seed": new_token()}
    document |= {"timezone": course.timezone} if course.timezone else {}
    if last := course.assignments.exclude(heading="").order_by("pk").last():
        # A course keeps its conventions from week to week.
        earlier = Source.of(last).document()
        document |= {
            name: earlier[name] for name in ("convention", "moment_side", "paper", "decimal_mark") if name in earlier
        }
    untouched = course.assignments.filter(heading="", revision=0).first()
    draft = untouched or course.assignments.create(title=title, source=Source.written(document, {}).text)
    return redirect("edit", draft.pk)


def _source(assignment: Assignment) -> Source:
    """A draft follows the course's own templates as they are edited. Publishing fixes them."""
    source = Source.of(assignment)
    if assignment.heading:
        return source
    return Source(source.text, {**source.files, **_own_files(assignment)})


def _own_files(assignment: Assignment) -> dict[str, str]:
    passed = assignment.course.templates.exclude(passed_source="").order_by("name")
    return {f"{name}.toml": text for name, text in passed.values_list("name", "passed_source")}


def _form(request: HttpRequest, assignment: Assignment, source: Source) -> AssignmentForm:
    document = source.document()
    if assignment.heading:
        templates = [each.template.with_points({}) for each in record_without_students(assignment.heading).problems]
    else:
        templates = [source.template(entry["template"]) for entry in document.get("problems", ())]
    return AssignmentForm(form_data(request), document, templates, is_published=bool(assignment.heading))


def edit(request: HttpRequest, key: int) -> HttpResponse:
    assignment = assignment_for(request, key, INSTRUCTOR)
    source = _source(assignment)
    form = _form(request, assignment, source)
    if request.method == "POST" and request.POST.get("based_on") != digest(assignment.source):
        messages.warning(request, _CHANGED_ELSEWHERE)
        return redirect("edit", key)
    would_close = False
    if form.is_valid():
        try:
            return _act(request, assignment, form.edited(), source.files)
        except HwgenError as error:
            form.add_error(None, _about_the_form(error))
            would_close = isinstance(error, _WouldCloseError)
    return page(
        request,
        "edit",
        course=assignment.course,
        assignment=assignment,
        form=form,
        would_close=would_close,
        based_on=digest(assignment.source),
        catalogue=_catalogue(),
        own=[(name, source.template(name)) for name in _own_files(assignment)] if not assignment.heading else [],
        has_work=_has_work(assignment),
        may_edit=True,
        **_preview(assignment, source),
    )


def _has_work(assignment: Assignment) -> bool:
    return Submission.objects.filter(sheet__assignment=assignment, sheet__student__is_test=False).exists()


def _about_the_form(error: HwgenError) -> str:
    text = str(error).removeprefix("the assignment: ")
    return sentence("a late penalty needs a due date" if "`late_penalty` needs" in text else text)


def _act(
    request: HttpRequest, assignment: Assignment, document: dict[str, Any], files: Mapping[str, str]
) -> HttpResponse:
    action, _, subject = request.POST.get("action", "save").partition(":")
    if not assignment.heading:
        document["problems"] = _rearranged(document["problems"], action, subject, files)
    source = Source.written(document, files)
    if action == "publish" and not document["problems"]:
        raise InputError("add a problem before you publish it")
    plan = source.plan() if document["problems"] else None
    if plan and (assignment.heading or action == "publish") and "close-now" not in request.POST:
        _refuse_to_close(assignment, plan)
    if assignment.heading:
        arguments = {"assignment": assignment.pk, "source": list(source)}
        return start(
            request, assignment.course, "publish", "Saving the changes", arguments, url("report", assignment.pk)
        )
    Assignment.objects.filter(pk=assignment.pk, heading="", source=assignment.source).update(
        title=document["title"], source=source.text, files=json.dumps(source.files), revision=assignment.revision + 1
    )
    if action == "publish":
        title, arguments = f"Publishing {document['title']}", {"assignment": assignment.pk}
        return start(request, assignment.course, "publish", title, arguments, url("report", assignment.pk))
    if action == "save":
        messages.success(request, "The draft is saved. Students see nothing until you publish it.")
    return redirect(url("edit", assignment.pk) + ("" if action == "save" else "#problems"))


class _WouldCloseError(InputError):
    """The dates would show students their keys."""


def _refuse_to_close(assignment: Assignment, plan: Plan) -> None:
    """A mistyped date must not give the keys away."""
    now = timezone.now()
    issued = record_without_students(assignment.heading).heading.marking if assignment.heading else None
    has_closed = issued and schedule_for(issued, "").has_closed(now)
    if not has_closed and schedule_for(plan.spec.rules(), "").has_closed(now):
        raise _WouldCloseError(
            "with these dates it is closed already, so students would see their keys; check the dates"
        )


def _rearranged(problems: list[Any], action: str, subject: str, files: Mapping[str, str]) -> list[Any]:
    if action == "add":
        if len(problems) >= MOST_PROBLEMS:
            raise InputError(f"an assignment has {MOST_PROBLEMS} problems at most")
        Source("", files).template(subject)
        return [*problems, {"template": subject}]
    index = next((n for n in range(len(problems)) if subject == str(n + 1)), None)
    if action == "remove" and index is not None:
        return problems[:index] + problems[index + 1 :]
    if action == "up" and index:
        return [*problems[: index - 1], problems[index], problems[index - 1], *problems[index + 1 :]]
    return problems


def _preview(assignment: Assignment, source: Source) -> dict[str, Any]:
    """One student's page as it would be, with solutions."""
    if not source.document().get("problems"):
        return {"preview": None, "fault": ""}
    try:
        plan = source.plan()
        if assignment.heading:
            plan, _ = with_bundled_as_issued(plan, record_without_students(assignment.heading))
        samples = [sample_of(problem) for problem in plan.problems]
        records = [problem_record(number, sample) for number, sample in enumerate(samples, 1)]
        tolerances = plan.tolerances({part["label"]: key_unit(part) for each in records for part in each["parts"]})
        problems = [problem_display(n, *sample, tolerances) for n, sample in enumerate(samples, 1)]
        solutions = [solution_display(n, s.variant, records[n - 1], []) for n, s in enumerate(samples, 1)]
    except HwgenError as error:
        return {"preview": None, "fault": _about_the_form(error)}
    shown = {
        "title": plan.spec.title,
        "instructions_html": instructions_html(plan.spec.instructions),
        "signs_html": prose_html(signs_of(plan.problems)),
        "problems": list(zip(problems, solutions, strict=True)),
    }
    return {"preview": shown, "fault": ""}


@require_POST
def preview(request: HttpRequest, key: int) -> HttpResponse:
    """Of the form as it stands. Nothing is saved."""
    assignment = assignment_for(request, key, INSTRUCTOR)
    source = _source(assignment)
    form = _form(request, assignment, source)
    if not form.is_valid():
        faults = (f"{form[name].label}: {errors[0]}" for name, errors in form.errors.items())
        return page(request, "preview", preview=None, fault=" ".join(faults))
    return page(request, "preview", **_preview(assignment, Source.written(form.edited(), source.files)))


@cache
def _catalogue() -> Sequence[Mapping[str, Any]]:
    """The easiest first, and beams before sections."""

    def rank(entry: Mapping[str, Any]) -> tuple[object, ...]:
        return *(tag in entry["tags"] for tag in ("hard", "medium", "cross-section")), entry["title"]

    return sorted(list_templates(), key=rank)


@cache
def _picture(name: str) -> str:
    return figure_svg(Wording(sample_of(Problem.of(load_template(name))).variant).figure())


@require_safe
def picture(request: HttpRequest, name: str) -> HttpResponse:
    if name not in bundled_paths():
        raise Http404
    return HttpResponse(_picture(name), "image/svg+xml", headers={"Cache-Control": "private, max-age=86400"})


@require_safe
def as_toml(request: HttpRequest, key: int) -> HttpResponse:
    """With the extensions that were given here, and each template as it was issued."""
    assignment = assignment_for(request, key, INSTRUCTOR)
    source, layouts = with_templates_as_issued(assignment) if assignment.heading else _source(assignment), {}
    document = source.document()
    if assignment.heading:
        layouts = record_without_students(assignment.heading).heading.layouts
        sheets = assignment.sheets.filter(student__is_test=False).exclude(extension=None)
        if "due" in document and (given := dict(sheets.values_list("student__identifier", "extension"))):
            document["extensions"] = record_without_students(assignment.heading).heading.marking.extensions | given
    return download(f"{safe_name(assignment.title)}.zip", Source.written(document, source.files).zipped(layouts))


@require_POST
def delete_assignment(request: HttpRequest, key: int) -> HttpResponse:
    assignment = assignment_for(request, key, INSTRUCTOR)
    if _has_work(assignment) and request.POST.get("confirm", "").split() != assignment.title.split():
        raise InputError("students have answered it, and that is not its title, so nothing was deleted")
    assignment.delete()
    messages.success(request, f"{assignment.title} is deleted.")
    return redirect("course", assignment.course_id)


@require_POST
def copy_assignment(request: HttpRequest, key: int) -> HttpResponse:
    """As a draft with another seed, so that everyone gets new numbers."""
    assignment = assignment_for(request, key, INSTRUCTOR)
    source, title = Source.of(assignment), f"{assignment.title[:290]} (copy)"
    document = source.document() | {"title": title, "seed": new_token()}
    document.pop("extensions", None)
    source = Source.written(document, source.files)
    copy = assignment.course.assignments.create(
        title=title, source=source.text, files=json.dumps(source.files), revision=1
    )
    return redirect("edit", copy.pk)
