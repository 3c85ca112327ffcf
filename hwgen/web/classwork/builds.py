"""Publishing a build again, or collecting into one, where either it or the site may be the newer."""

import json
from collections.abc import Iterator
from pathlib import Path

from django.db import transaction

from hwgen.course.changes import substance
from hwgen.course.marking_settings import Marking
from hwgen.course.record import Heading, Record, StudentRecord, digest
from hwgen.errors import InputError, listing
from hwgen.web.classwork.plans import Source, source_of_build
from hwgen.web.classwork.publishing import class_record
from hwgen.web.models import Assignment


def _keys_digest(heading: Heading) -> str:
    return digest([each.source for each in heading.templates])


def _settings_digest(heading: Heading, marking: Marking) -> str:
    shown = heading.model_dump(mode="json", include={"title", "course", "instructions", "paper", "marking_revision"})
    return digest(shown, marking.model_dump(mode="json"), [(each.points, each.method) for each in heading.templates])


@transaction.atomic
def remember_build(assignment: Assignment, heading: Heading, marking: Marking) -> None:
    """A build that still has these keys or settings later has nothing new to say about them."""
    known = json.loads(Assignment.objects.select_for_update().get(pk=assignment.pk).known_builds)
    assignment.known_builds = json.dumps(sorted({*known, _keys_digest(heading), _settings_digest(heading, marking)}))
    assignment.save(update_fields=["known_builds"])


def _has_other_keys(one: Record, other: Record) -> bool:
    return list(map(substance, one.problems)) != list(map(substance, other.problems))


def _has_replaced(student: StudentRecord, other: StudentRecord) -> bool:
    return any(each["sheet"] == other["sheet"] for each in student.get("former_sheets", ()))


def _dealt_apart(site: Record, built: Record) -> list[str]:
    """A warning of students who joined both, and were dealt different problems."""
    pairs = ((each, built.by_id[each["id"]]) for each in site.students if each["id"] in built.by_id)
    apart = [a["id"] for a, b in pairs if a["sheet"] != b["sheet"] and not (_has_replaced(a, b) or _has_replaced(b, a))]
    if not apart:
        return []
    return [
        f"warning: {listing(apart)} had other problems in the build than on the site, and keep the site's; print their"
        " sheets again after `hwgen collect`"
    ]


def merged(assignment: Assignment, built: Record, marking: Marking, path: Path) -> tuple[Source, Record, list[str]]:
    """What to publish, so that only what has changed in the build replaces what the site has. Also returns notices."""
    site, known = class_record(assignment), json.loads(assignment.known_builds)
    if site.heading.assignment != built.heading.assignment:
        raise InputError(
            f"{path}: `{assignment.name}` is another assignment, `{assignment.title}`; choose another name"
        )
    if site.labels != built.labels:
        raise InputError(f"{path}: its parts are not those of `{assignment.name}`; publish it under another name")
    has_other_keys = _has_other_keys(site, built)
    if has_other_keys and _keys_digest(built.heading) in known:
        raise InputError(f"{path}: its keys have since been corrected on the site; collect into it first")

    def is_the_sites(student: StudentRecord) -> bool:
        other = built.by_id.get(student["id"])
        return other is None or (other["sheet"] != student["sheet"] and not _has_replaced(other, student))

    own = {student["id"]: student for student in site.students if is_the_sites(student)}
    if own and (has_other_keys or site.heading.former_templates != built.heading.former_templates):
        raise InputError(
            f"{path}: its problems have changed, and it lacks the sheets of {listing(own)}; correct the key on the"
            " site, or publish the assignment's file with --rekey"
        )
    students = sorted((built.by_id | own).values(), key=lambda student: student["id"])
    if {_keys_digest(built.heading), _settings_digest(built.heading, marking)} <= set(known):
        return Source.of(assignment), Record(site.heading, students), _dealt_apart(site, built)
    return source_of_build(built, marking), Record(built.heading, students), _dealt_apart(site, built)


def check_before_collecting(assignment: Assignment, built: Record, folder: Path) -> list[str]:
    """Refuses a build that has something which the site lacks. Returns notices."""
    site, remedy = (
        class_record(assignment),
        "publish this build under the same name first, or collect into another folder",
    )
    if built.heading.assignment != site.heading.assignment:
        raise InputError(f"{folder}: this is the build of `{built.heading.title}`; collect into another folder")
    newer = [s["id"] for s in built.students if s["id"] not in site.by_id or _has_replaced(s, site.by_id[s["id"]])]
    if newer:
        raise InputError(f"{folder}: it has sheets that the site lacks, for {listing(newer)}; {remedy}")
    if _has_other_keys(site, built) and _keys_digest(built.heading) not in json.loads(assignment.known_builds):
        raise InputError(f"{folder}: its keys are not the site's, and collecting would undo any correction; {remedy}")
    return _dealt_apart(site, built)


def changed_settings(before: Marking, now: Marking) -> Iterator[str]:
    """Notices, since a file that is published again may be older than what was set on the site."""
    old, new = (each.model_dump() | each.online.model_dump() for each in (before, now))
    if names := [name for name in old if name not in ("online", "extensions") and old[name] != new[name]]:
        yield f"changed: {listing(names)}"
    if lost := sorted(before.extensions.keys() - now.extensions.keys()):
        yield f"warning: this has no extension for {listing(lost)}, so theirs is gone"
