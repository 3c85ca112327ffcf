"""Who uploaded a file, and when, as each LMS writes it into the names inside its zip."""

import re
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from anyascii import anyascii

from hwgen.course.record import StudentRecord
from hwgen.tables.timestamps import read_times

_PATTERNS = (
    r"(?:^|/)(?P<name>[^/_]+)_(?P<participant>\d+)_assignsubmission_",
    r"(?:^|/)[^/]*?_(?P<login>[^/]+)_attempt_(?P<date>\d{4}(?:-\d\d){5})",
    r"(?:^|/)\d+-\d+ - (?P<name>[^/]+?) - (?P<time>[^/]+?)(?:/| - )",
    r"(?:^|/)(?P<name>[^\W\d_][^/_\d]*)_(?P<late>LATE_|late_)?(?P<lms>\d+)_\d+_[^/]+$",
)


class Upload(NamedTuple):
    name: str
    ids: dict[str, str]
    times: list[datetime]
    flagged_late: bool

    def __str__(self) -> str:
        return " ".join([self.name, *self.ids.values()]).strip()

    def is_by(self, student: StudentRecord, classmates: Iterable[StudentRecord]) -> bool:
        """By an id if the roster gave that kind. A name can only rule a student out."""
        for kind, value in self.ids.items():
            if own := student["ids"].get(kind):
                # The title before a Blackboard user name may itself hold underscores.
                return f"_{value}".casefold().endswith(f"_{own}".casefold())
        if not self.name:
            login = self.ids["login"].rpartition("_")[2].casefold()
            return not any(
                other is not student and other["ids"].get("email", "").partition("@")[0].casefold() == login
                for other in classmates
            )
        if not student["name"] or self._fit(student) == 1:
            return True
        return self._fit(student) > 0 and not any(self._fit(other) == 1 for other in classmates)

    def _fit(self, student: StudentRecord) -> float:
        """The share of the student's names that the upload's name holds, or 0.9 at most if it holds more."""
        letters, words = "".join(_words(self.name)), _words(student["name"])
        share = sum(word in letters for word in words) / max(1, len(words))
        return share if len(letters) <= len("".join(words)) else min(share, 0.9)


def _words(name: str) -> list[str]:
    return re.findall(r"[a-z]+", anyascii(name).lower().replace("'", ""))


def upload_of(path: str) -> Upload | None:
    for pattern in _PATTERNS:
        if found := re.search(pattern, path[-500:]):
            parts = {key: value for key, value in found.groupdict().items() if value}
            time = re.sub(r"(\d\d?)(\d\d) ?([AP]M)", r"\1:\2 \3", parts.get("time", ""))
            if date := parts.get("date"):
                time = f"{date[:10]} {date[11:].replace('-', ':')}"
            ids: dict[str, str] = {kind: parts[kind] for kind in ("participant", "login", "lms") if kind in parts}
            return Upload(parts.get("name", ""), ids, read_times([time])[0], "late" in parts)
    return None
