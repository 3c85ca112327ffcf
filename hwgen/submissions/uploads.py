"""Who uploaded a file, and when, as each LMS writes it into the names inside its zip."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from anyascii import anyascii

from hwgen.course.record import StudentRecord
from hwgen.tables.identity import PARTICIPANT_WORD

_MOODLE = re.compile(r"(?:^|/)(?P<name>[^/]*?)_(?P<participant>\d+)_assignsubmission_")
_BLACKBOARD = re.compile(r"(?:^|/)[^/]*?_(?P<login>[^/]+)_attempt_(?P<date>\d{4}(?:-\d\d){5})")
# The time runs from the first dash that has a space beside it, and ends with the folder or at the next such dash.
_BRIGHTSPACE = re.compile(r"(?:^|/)\d+-\d+ ?[-–] ?(?P<name>[^/]+?)(?: [-–] ?|[-–] )(?P<time>[^/]+?)(?:/| - )")
_CANVAS = re.compile(r"(?:^|/)(?P<name>[^/_\d]*)_(?P<late>LATE_|late_)?(?P<lms>\d+)_(?P<serial>\d+)_[^/]+(?:/|$)")


class Upload(NamedTuple):
    """What an LMS says of a file."""

    name: str
    ids: dict[str, str]
    time: str
    flagged_late: bool
    serial: str

    def __str__(self) -> str:
        return " ".join([self.name, *self.ids.values()]).strip()

    def classmate_of(self, owner: StudentRecord, students: Sequence[StudentRecord]) -> StudentRecord | None:
        """Who else uploaded this student's work. None unless the name or the id really is a classmate's."""
        if self._has_id_of(owner) and "login" not in self.ids:
            return None
        # The title before a Blackboard user name may itself hold underscores, so the longest name that fits is meant.
        by_id = sorted(filter(self._has_id_of, students), key=lambda student: -len(_login(student)))
        if by_id and by_id[0] is owner:
            return None
        if by_id and (self._is_nameless or not by_id[0]["name"] or self._fit(by_id[0]) >= max(self._fit(owner), 0.1)):
            return by_id[0]
        if self._is_nameless or not owner["name"] or self._fit(owner) == 1:
            return None
        # A middle name that the roster lacks spoils the fit, which then counts only if the owner's is none at all.
        least = 1 if self._fit(owner) else 0.9
        fitting = (s for s in students if self._fit(s) == 1 or (self._fit(s) >= least and len(_words(s["name"])) > 1))
        return next(fitting, None)

    def uploader(self, students: Sequence[StudentRecord]) -> str:
        """The id of the one student whom it fits, if there is one."""
        by_id = [s for s in students if self._has_id_of(s) and (self._is_nameless or not s["name"] or self._fit(s))]
        found = by_id or [student for student in students if self._fit(student) == 1]
        return found[0]["id"] if len(found) == 1 else ""

    def fits_anyone(self, students: Sequence[StudentRecord]) -> bool:
        return any(self._fit(s) >= 0.9 or (self._has_id_of(s) and (self._fit(s) or not s["name"])) for s in students)

    @property
    def _is_nameless(self) -> bool:
        return not self.name or bool(re.fullmatch(PARTICIPANT_WORD, self.name, re.IGNORECASE))

    def _has_id_of(self, student: StudentRecord) -> bool:
        if "login" in self.ids:
            return bool(_login(student)) and f"_{self.ids['login']}".casefold().endswith(f"_{_login(student)}")
        return any(student["ids"].get(kind) == value for kind, value in self.ids.items())

    def _fit(self, student: StudentRecord) -> float:
        """The share of the student's names that the upload's name holds, or 0.9 at most if it holds more."""
        letters, words = "".join(_words(self.name)), _words(student["name"])
        share = sum(word in letters for word in words) / max(1, len(words))
        return share if len(letters) <= len("".join(words)) else min(share, 0.9)


def _login(student: StudentRecord) -> str:
    return (student["ids"].get("login") or student["ids"].get("email", "").partition("@")[0]).casefold()


@lru_cache(maxsize=100_000)
def _words(name: str) -> list[str]:
    words = re.findall(r"[a-z]+", anyascii(name).lower().replace("'", ""))
    return [word for word in words if word not in ("jr", "sr", "ii", "iii")]


def upload_of(path: str, students: Sequence[StudentRecord]) -> Upload | None:
    for pattern in _MOODLE, _BLACKBOARD, _BRIGHTSPACE, _CANVAS:
        if found := pattern.search(path[-500:]):
            parts = {key: value for key, value in found.groupdict().items() if value}
            date = parts.get("date", "")
            upload = Upload(
                parts.get("name", ""),
                {kind: parts[kind] for kind in ("participant", "login", "lms") if kind in parts},
                f"{date[:10]} {date[11:].replace('-', ':')}" if date else parts.get("time", ""),
                "late" in parts,
                parts.get("serial", ""),
            )
            # Canvas's pattern is so plain that names such as HW_5_40011_Brandt.pdf have it too.
            if pattern is not _CANVAS or parts.get("late") == "LATE_":
                return upload
            if upload.name == upload.name.lower() and upload.fits_anyone(students):
                return upload
    return None
