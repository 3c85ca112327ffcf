"""Heavy work runs in a process of its own, within a limit, and outlasts the server that began it."""

import json
from dataclasses import replace
from datetime import timedelta

from django.utils import timezone

from hwgen.web.jobs import queue
from hwgen.web.jobs.tasks import TASKS
from hwgen.web.models import Course, Job
from tests.web.people import SPAN_PROBLEM


def check_of_a_template():
    course = Course.objects.create(name="Mechanics")
    template = course.templates.create(name="own", source=SPAN_PROBLEM)
    return template, queue.enqueue(course, "check", "Checking", {"template": template.pk, "source": SPAN_PROBLEM}, "/")


def test_a_job_is_stopped_at_its_limit(monkeypatch):
    monkeypatch.setitem(TASKS, "check", replace(TASKS["check"], seconds=0.05))
    template, job = check_of_a_template()
    assert queue.run_next() and not queue.run_next()
    job.refresh_from_db()
    template.refresh_from_db()
    assert (job.status, template.passed_source) == (Job.FAILED, "")
    assert "stopped at its limit of 0.05 seconds" in json.loads(job.messages)[0]


def test_a_job_whose_server_has_died_is_taken_over():
    template, job = check_of_a_template()
    assert queue.claim() == job and queue.claim() is None
    Job.objects.filter(pk=job.pk).update(lease=timezone.now() - timedelta(seconds=1))
    assert queue.run_next()
    template.refresh_from_db()
    assert template.passed_source == SPAN_PROBLEM and "agrees with the solver" in template.report


def test_changes_to_one_course_wait_their_turn_and_a_double_click_is_one_job():
    course = Course.objects.create(name="Mechanics")
    first, again, second = (queue.enqueue(course, "roster", "", {"student": [n]}, "/") for n in "112")
    assert first == again
    assert (queue.claim(), queue.claim()) == (first, None)
    queue.fail(first.pk, "")
    assert queue.claim() == second
