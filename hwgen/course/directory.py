"""Finding a student in the record by any id that the roster gave, and never by name alone."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from hwgen.course.record import StudentRecord
from hwgen.errors import InputError, listing, suggestion

_PERSONAL = ("number", "login", "email")
"""Forms put any of these under any heading. An LMS's own ids match only their own kind."""


def _loose(value: str) -> str:
    """Spreadsheets drop leading zeros, and people ignore case."""
    return value.casefold().lstrip("0").replace(" ", "")


class Directory:
    """The students of a record, by each of their ids."""

    def __init__(self, students: Sequence[StudentRecord], participants: Mapping[str, str] | None = None) -> None:
        """`participants` gives, by student, Moodle's ids for this assignment, which beat any from the roster."""
        self.students = {student["id"]: student for student in students}
        self._exact: dict[tuple[str, str], set[str]] = defaultdict(set)
        self._loose: dict[tuple[str, str], set[str]] = defaultdict(set)
        for student in students:
            ids = {"id": student["id"], **student["ids"]}
            if participants and student["id"] in participants:
                ids["participant"] = participants[student["id"]]
            for kind, value in ids.items():
                self._exact[kind, value].add(student["id"])
                self._loose[kind, _loose(value)].add(student["id"])

    def matches(self, kind: str, value: str) -> set[str]:
        for kinds in ((kind,), ("id", *_PERSONAL)) if kind in _PERSONAL else ((kind,),):
            for index, key in (self._exact, value), (self._loose, _loose(value)):
                if found := set[str]().union(*(index.get((each, key), ()) for each in kinds)):
                    return found
        # A roster without addresses, such as Canvas's, can still be matched to a form that collects them.
        logins = self._loose.get(("login", _loose(value.partition("@")[0])), ()) if kind in _PERSONAL else ()
        return {student for student in logins if "email" not in self.students[student]["ids"]}

    def find(self, ids: Mapping[str, str]) -> StudentRecord:
        """Raises InputError unless the ids point to one student."""
        if len(ids) > 1:
            # Moodle gives a student another participant id in each assignment, so it is the last resort.
            ids = {kind: value for kind, value in ids.items() if kind != "participant"}
        found = [matched for kind, value in ids.items() if (matched := self.matches(kind, value))]
        if not found:
            given = listing(f"`{value}`" for value in ids.values()) or "a row with no id"
            raise InputError(
                f"unknown student: {given} is not in the roster; correct the id, or add the student and build again"
            )
        agreed = set.intersection(*found)
        if len(agreed) != 1:
            raise InputError(
                f"{listing(f'`{value}`' for value in ids.values())} could be any of the students"
                f" {listing(sorted(set.union(*found)))}; correct the id that is wrong"
            )
        return self.students[agreed.pop()]

    def named(self, identifier: str) -> StudentRecord:
        """The student whom an instructor means by an id of any kind."""
        found = self.matches("id", identifier)
        for kind in "number", "lms", "participant":
            found = found or self.matches(kind, identifier)
        if len(found) > 1:
            raise InputError(f"`{identifier}` could be any of the students {listing(sorted(found))}; give one of those")
        if not found:
            known = [value for s in self.students.values() for value in (s["id"], *s["ids"].values())]
            raise InputError(f"no student has the id `{identifier}`; {suggestion(identifier, known)}")
        return self.students[found.pop()]
