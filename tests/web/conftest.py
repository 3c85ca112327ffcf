"""One site for all the tests of a process, in which each makes courses of its own."""

import atexit
import os
import tempfile
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from django.conf import settings
from django.utils import timezone

from hwgen.web.site import open_site
from tests.web.servers import new_database

# The tests' modules import models, which Django allows only once it is set up.
_stack = ExitStack()
atexit.register(_stack.close)
os.environ["HWGEN_DATABASE_URL"] = _stack.enter_context(new_database())
open_site(Path(_stack.enter_context(tempfile.TemporaryDirectory())))
settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]  # The real one is slow on purpose.


@pytest.fixture(autouse=True)
def _no_leftovers():
    from hwgen.web.models import Job, Tally

    yield
    Tally.objects.all().delete()
    Job.objects.all().delete()


@pytest.fixture
def clock(monkeypatch):
    """Sets the site's time, which then moves on by a second whenever it is read."""
    now = [datetime.now(UTC)]

    def read():
        now[0] += timedelta(seconds=1)
        return now[0]

    def set_to(text):
        now[0] = datetime.fromisoformat(text).replace(tzinfo=UTC)
        monkeypatch.setattr(timezone, "now", read)

    monkeypatch.setattr(settings, "SESSION_COOKIE_AGE", 10**10)
    return set_to
