"""The queue of jobs. Any of a site's processes may run one, and takes it over if another has died."""

import json
import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from datetime import timedelta

from django.contrib.sessions.models import Session
from django.db import close_old_connections, transaction
from django.db.models import Q
from django.utils import timezone

from hwgen.web.classwork.stored import database_text
from hwgen.web.jobs.tasks import TASKS
from hwgen.web.models import Course, Invitation, Job, Tally

_LEASE, _KEPT_FOR = timedelta(seconds=20), timedelta(days=1)
_POLL, _HEARTBEAT, _TIDY_EVERY = 0.5, 4.0, 600.0
_RUNNERS, _MOST_STARTS = 2, 3
_UNFINISHED = (Job.WAITING, Job.RUNNING)
_wake = threading.Event()


def enqueue(
    course: Course, kind: str, title: str, arguments: Mapping[str, object], back_to: str, upload: bytes = b""
) -> Job:
    """A double click gives the same job twice."""
    text = json.dumps(arguments)
    with transaction.atomic():
        Course.objects.select_for_update().get(pk=course.pk)
        alike = course.jobs.filter(kind=kind, arguments=text, status__in=_UNFINISHED, upload=upload).defer("upload")
        job = alike.first() or course.jobs.create(
            kind=kind, title=database_text(title), arguments=text, back_to=back_to, upload=upload
        )
    _wake.set()
    return job


def start_runners() -> None:
    for _ in range(_RUNNERS):
        threading.Thread(target=_keep_running, daemon=True).start()


def _keep_running() -> None:
    tidied = -_TIDY_EVERY
    while True:
        try:
            close_old_connections()
            if time.monotonic() - tidied > _TIDY_EVERY:
                _tidy()
                tidied = time.monotonic()
            if run_next():
                continue
        except Exception:  # The database may be restarting.
            logging.getLogger("hwgen").exception("the queue of jobs could not be read")
            time.sleep(10)
        _wake.wait(_POLL)
        _wake.clear()


def _tidy() -> None:
    """Results hold personal data, and the rest would only pile up."""
    now = timezone.now()
    Job.objects.filter(created__lt=now - _KEPT_FOR).exclude(status__in=_UNFINISHED).only("pk").delete()
    Tally.objects.filter(expires__lt=now.timestamp()).delete()
    Invitation.objects.filter(expires__lt=now).delete()
    Session.objects.filter(expire_date__lt=now).delete()


def claim() -> Job | None:
    """The oldest that is free. Those that change a course are run one at a time, in the order that they were asked."""
    now = timezone.now()
    free = Job.objects.filter(Q(status=Job.WAITING) | Q(status=Job.RUNNING, lease__lt=now))
    changing = [kind for kind, task in TASKS.items() if task.changes_course]
    for job in free.order_by("pk").only("course", "kind", "starts")[:50]:
        before = Job.objects.filter(course=job.course_id, pk__lt=job.pk, kind__in=changing, status__in=_UNFINISHED)
        if before.exists() and job.kind != "check":
            continue
        mine = free.filter(pk=job.pk, starts=job.starts)
        if job.starts >= _MOST_STARTS:
            fail(job.pk, "the server was stopped each time that this ran; try again")
        elif mine.update(status=Job.RUNNING, starts=job.starts + 1, lease=now + _LEASE):
            return job
    return None


def run_next() -> bool:
    """False if there was nothing to do."""
    if (job := claim()) is None:
        return False
    limit = TASKS[job.kind].seconds
    # -P keeps the folder that the server was started in off the path. The worker ends when its input is closed.
    command = [sys.executable, "-P", "-m", "hwgen.web.jobs.worker", str(job.pk)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True) as process:
        try:
            is_in_time = _wait(process, job.pk, time.monotonic() + limit)
        finally:
            _stop(process)
    if is_in_time:
        fail(job.pk, "this stopped on a fault in hwgen, or for lack of memory; the server's log has more")
    else:
        fail(job.pk, f"this was stopped at its limit of {limit:g} seconds; {TASKS[job.kind].remedy}")
    return True


def _wait(process: "subprocess.Popen[bytes]", key: int, deadline: float) -> bool:
    while (left := deadline - time.monotonic()) > 0:
        with suppress(subprocess.TimeoutExpired):
            process.wait(min(left, _HEARTBEAT))
            return True
        Job.objects.filter(pk=key, status=Job.RUNNING).update(lease=timezone.now() + _LEASE)
    return False


def _stop(process: "subprocess.Popen[bytes]") -> None:
    """With any TeX that it has started."""
    if process.poll() is None and hasattr(os, "killpg"):
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()


def fail(key: int, message: str) -> None:
    """Unless it has finished."""
    Job.objects.filter(pk=key, status__in=_UNFINISHED).update(
        status=Job.FAILED, messages=json.dumps([message]), upload=b""
    )
