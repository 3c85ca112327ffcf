"""An instructor's own templates, and correcting the template of a problem that students have."""

import json
import re

from anyascii import anyascii
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from hwgen.errors import InputError
from hwgen.files import decode
from hwgen.problems.catalogue import bundled_paths, list_templates
from hwgen.problems.template import load_template, read_template
from hwgen.problems.variant import Problem
from hwgen.web.access import INSTRUCTOR, course_for, published_for
from hwgen.web.classwork.plans import own_file
from hwgen.web.classwork.stored import database_text, record_without_students
from hwgen.web.display.problems import sample_display
from hwgen.web.models import Course, OwnTemplate
from hwgen.web.pages import download, page, url
from hwgen.web.views.jobs import start

_LONGEST_TEMPLATE = 100_000


def _checked_text(text: str) -> str:
    if len(text) > _LONGEST_TEMPLATE:
        raise InputError(f"a template may have {_LONGEST_TEMPLATE:,} characters at most; is this the right file?")
    return database_text(text).replace("\r\n", "\n")


def _check(request: HttpRequest, template: OwnTemplate, text: str) -> HttpResponse:
    OwnTemplate.objects.filter(pk=template.pk).update(source=text, report="")
    arguments, back_to = {"template": template.pk, "source": text}, url("template", template.course_id, template.pk)
    return start(request, template.course, "check", f"Checking {template.name}", arguments, back_to)


def templates(request: HttpRequest, key: int) -> HttpResponse:
    course = course_for(request, key, INSTRUCTOR)
    if request.method != "POST":
        own = course.templates.order_by("name")
        bundled = sorted(list_templates(), key=lambda entry: str(entry["title"]))
        return page(request, "templates", course=course, own=own, bundled=bundled, may_edit=True)
    if files := request.FILES.getlist("template"):
        name = (files[0].name or "").removesuffix(".toml")
        text = _checked_text(decode(files[0].read(4 * _LONGEST_TEMPLATE + 4))[0])
    elif (name := request.POST.get("copy", "")) in bundled_paths():
        name, text = f"my-{name}", load_template(name).source
    else:
        raise InputError("no file was chosen; go back and choose one")
    return _check(request, _new_template(course, name, text), text)


def _new_template(course: Course, name: str, text: str) -> OwnTemplate:
    """It never replaces one of the same name."""
    stem = re.sub(r"[^a-z0-9]+", "-", anyascii(name).lower()).strip("-")[:60] or "template"
    for candidate in (stem, *(f"{stem}-{number}" for number in range(2, 1000))):
        template, _ = course.templates.get_or_create(name=candidate, defaults={"source": text})
        if template.source == text:
            return template
    raise InputError("there are too many templates of that name; rename the file")


def template(request: HttpRequest, key: int, own: int) -> HttpResponse:
    course = course_for(request, key, INSTRUCTOR)
    found = get_object_or_404(course.templates, pk=own)
    if request.method == "POST":
        return _check(request, found, _checked_text(request.POST.get("source", "")))
    if "download" in request.GET:
        return download(f"{found.name}.toml", found.source)
    has_passed = bool(found.source) and found.passed_source == found.source
    sample = sample_display(Problem.of(read_template(found.name, found.source, found.name))) if has_passed else None
    return page(request, "template", course=course, template=found, sample=sample, may_edit=True)


@require_POST
def delete_template(request: HttpRequest, key: int, own: int) -> HttpResponse:
    get_object_or_404(course_for(request, key, INSTRUCTOR).templates, pk=own).delete()
    messages.success(request, "The template is deleted. Assignments that use it keep their copy.")
    return redirect("templates", key)


def correct_key(request: HttpRequest, key: int, number: int) -> HttpResponse:
    assignment = published_for(request, key, INSTRUCTOR)
    issued = record_without_students(assignment.heading).heading.templates
    if not 1 <= number <= len(issued):
        raise Http404
    if request.method == "POST":
        correction = [number, own_file(number, issued[number - 1].id), _checked_text(request.POST.get("source", ""))]
        arguments = {"assignment": key, "correction": correction, "again": url("correct-key", key, number)}
        return start(
            request, assignment.course, "correct", f"Correcting problem {number}", arguments, url("report", key)
        )
    text, refused = issued[number - 1].source, request.GET.get("job", "")
    if refused.isdecimal() and len(refused) < 18:
        job = get_object_or_404(assignment.course.jobs, pk=int(refused), kind="correct")
        text = json.loads(job.arguments)["correction"][2]
    return page(
        request, "correct-key", course=assignment.course, assignment=assignment, number=number, text=text, may_edit=True
    )
