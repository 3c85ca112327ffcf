"""Limits on how often something may be done. They are counted in the database, so all processes share them."""

import time
from dataclasses import dataclass

from django.db import connection

from hwgen.course.record import digest
from hwgen.web.models import Tally


class TooOftenError(Exception):
    """A limit has been reached."""

    def __init__(self, seconds: int) -> None:
        super().__init__(f"That was too often. Wait {-(-seconds // 60)} min, and then try again; nothing is lost.")
        self.seconds = seconds


@dataclass(frozen=True)
class Limit:
    """So many times in so many seconds, counted from the first."""

    name: str
    times: int
    seconds: int

    def count(self, *who: object) -> None:
        """Raises TooOftenError if this is once too many."""
        now = int(time.time())
        with connection.cursor() as cursor:
            cursor.execute(_COUNT, [self._key(who), now + self.seconds, now, now])
            count, expires = cursor.fetchone()
        if count > self.times:
            raise TooOftenError(max(1, expires - now))

    def forget(self, *who: object) -> None:
        Tally.objects.filter(key=self._key(who)).delete()

    def _key(self, who: object) -> str:
        return digest(self.name, who, length=40)


# One statement, so that simultaneous requests cannot slip past the limit.
_COUNT = """
    INSERT INTO web_tally (key, count, expires) VALUES (%s, 1, %s) ON CONFLICT (key) DO UPDATE SET
    count = CASE WHEN web_tally.expires <= %s THEN 1 ELSE web_tally.count + 1 END,
    expires = CASE WHEN web_tally.expires <= %s THEN excluded.expires ELSE web_tally.expires END
    RETURNING count, expires
"""

# The narrow limit is for one address, so that a stranger cannot lock an instructor out with a few wrong passwords.
SIGN_IN = Limit("sign-in", 5, 900)
SIGN_IN_TO_ACCOUNT = Limit("sign-in to an account", 50, 900)
SIGN_IN_FROM_ADDRESS = Limit("sign-in from an address", 100, 900)
ANSWERS = Limit("answers", 120, 60)
DRAFTS = Limit("drafts", 300, 60)
SOLUTIONS = Limit("solutions", 60, 60)
PRACTICE = Limit("practice", 30, 600)
JOBS = Limit("jobs", 120, 600)
