"""The process that runs one job: python -m hwgen.web.jobs.worker KEY"""

import json
import os
import sys
import threading
import time
from contextlib import suppress

from hwgen.errors import HwgenError
from hwgen.workflows.memory import collect_less_often

_SECONDS_BETWEEN_REPORTS = 0.4


def run_job(key: int) -> None:
    from hwgen.web.classwork.stored import database_text
    from hwgen.web.jobs.queue import fail
    from hwgen.web.jobs.tasks import TASKS
    from hwgen.web.models import Job

    job, reported = Job.objects.select_related("course").get(pk=key), 0.0

    def progress(stage: str, done: int, total: int) -> None:
        nonlocal reported
        if time.monotonic() - reported > _SECONDS_BETWEEN_REPORTS:
            Job.objects.filter(pk=key).update(stage=stage, share_done=done / max(total, 1))
            reported = time.monotonic()

    try:
        result = TASKS[job.kind].run(job, json.loads(job.arguments), progress)
    except HwgenError as error:
        fail(key, str(error))
        return
    Job.objects.filter(pk=key).update(
        status=Job.DONE,
        messages=json.dumps(result.messages),
        file_name=database_text(result.file_name),
        file=result.file,
        upload=b"",
    )


def _end_with_the_server() -> None:
    """Another process will take the job over, and two must not run it."""
    while os.read(0, 1):
        pass
    os._exit(1)


def main() -> None:
    from hwgen.web.site import start_django

    threading.Thread(target=_end_with_the_server, daemon=True).start()
    with suppress(AttributeError, OSError):  # Students' answers come first.
        os.nice(10)
    sys.set_int_max_str_digits(0)
    collect_less_often()
    start_django()
    run_job(int(sys.argv[1]))


if __name__ == "__main__":
    main()
