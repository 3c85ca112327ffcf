"""Starting a job, and watching it."""

import json
from collections.abc import Mapping

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_safe

from hwgen.errors import InputError
from hwgen.web import throttle
from hwgen.web.access import ASSISTANT, INSTRUCTOR, require, user_of
from hwgen.web.jobs.queue import enqueue
from hwgen.web.jobs.tasks import packed_files
from hwgen.web.models import Course, Job
from hwgen.web.pages import download, page

_FOR_ASSISTANTS = ("paper", "documents", "gradebook")


def start(
    request: HttpRequest,
    course: Course,
    kind: str,
    title: str,
    arguments: Mapping[str, object],
    back_to: str,
    upload: bytes = b"",
) -> HttpResponse:
    throttle.JOBS.count(user_of(request).pk)
    return redirect("job", enqueue(course, kind, title, arguments, back_to, upload).pk)


def uploaded(request: HttpRequest, field: str, *, most: int = 1000, is_needed: bool = True) -> bytes:
    files = request.FILES.getlist(field)[:most]
    if is_needed and not files:
        raise InputError("no file was chosen; go back and choose one")
    return packed_files([(file.name or "", file.read()) for file in files]) if files else b""


def _job_for(request: HttpRequest, key: int) -> Job:
    job = get_object_or_404(Job.objects.select_related("course").defer("upload", "file"), pk=key)
    require(request, job.course, ASSISTANT if job.kind in _FOR_ASSISTANTS else INSTRUCTOR)
    return job


@require_safe
def job(request: HttpRequest, key: int) -> HttpResponse:
    found = _job_for(request, key)
    if found.kind == "check" and found.status == Job.DONE:
        return redirect(found.back_to)
    arguments = json.loads(found.arguments)
    return page(
        request,
        "job",
        job=found,
        course=found.course,
        notes=json.loads(found.messages),
        # So that a correction that was refused need not be typed again.
        again=f"{arguments['again']}?job={found.pk}" if "again" in arguments else "",
    )


@require_safe
def job_file(request: HttpRequest, key: int) -> HttpResponse:
    found = _job_for(request, key)
    if not found.file_name:
        raise Http404
    return download(found.file_name, bytes(found.file))
