"""Making the record for a class, keeping whatever an earlier build has issued."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

from anyascii import anyascii

from hwgen.beam.model import Convention
from hwgen.course.assignment import Assignment
from hwgen.course.changes import substance
from hwgen.course.record import (
    SAFE_FILE_NAME,
    FormerSheet,
    Heading,
    IssuedTemplate,
    ProblemRecord,
    Record,
    StudentRecord,
    digest,
    parts_of,
    points_number,
    problem_record,
    slots_of,
)
from hwgen.course.roster import Student
from hwgen.errors import InputError, counted, listing, suggestion
from hwgen.problems.draw import Dealer, Numbers, numbers_of
from hwgen.problems.variant import Problem

_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


@dataclass
class Issue:
    """A record, with what making it has changed."""

    record: Record
    drawn: list[StudentRecord]
    """The students who have new problems."""
    notices: list[str] = field(default_factory=list)


def issue(
    assignment: Assignment,
    roster: Sequence[Student],
    earlier: Record | None = None,
    redraw: Collection[str] = (),
    layouts: dict[str, str] | None = None,
    advance: Callable[[int, int], None] = lambda done, total: None,
    *,
    replace: bool = False,
    avoided: Collection[tuple[str, Numbers]] = (),
) -> Issue:
    """With `replace`, everyone on the roster is dealt as if for the first time, and anyone else is dropped.

    `avoided` are variants, by their `family_of`, that are dealt only if there are no others.
    """
    students, notices = enrol(roster, earlier.students if earlier else [])
    if replace:
        students, notices = [student | {"problems": []} for student in students if student["enrolled"]], []
    for identifier in sorted(set(redraw) - {student["id"] for student in students}):
        raise InputError(
            f"--redraw: there is no student `{identifier}`; {suggestion(identifier, [s['id'] for s in students])}"
        )
    drawn = [student for student in students if not student["problems"] or student["id"] in redraw]
    notices += _deal(assignment, students, drawn, advance, avoided)
    spec = assignment.spec
    identity = earlier.heading.assignment if earlier else digest("assignment", spec.title, spec.seed)
    for student in drawn:
        _name_sheet(student, identity, spec.convention, earlier)
    slots = slots_of(assignment.problems)
    for student in students:
        for slot, part in zip(slots, parts_of(student), strict=True):
            part["points"] = points_number(slot.part.points)
    marking = assignment.marking(students)
    notices += assignment.unused_tolerances(marking)
    heading = Heading(
        assignment=identity,
        seed_digest=digest("seed", spec.seed),
        title=spec.title,
        course=spec.course,
        instructions=spec.instructions,
        convention=spec.convention,
        moment_side=spec.moment_side,
        paper=spec.paper,
        layouts=layouts or {},
        marking=marking,
        marking_revision=(
            earlier.heading.marking_revision + (replace or marking != earlier.heading.marking) if earlier else 0
        ),
        templates=[IssuedTemplate.of(problem) for problem in assignment.problems],
        former_templates=earlier.heading.former_templates if earlier and not replace else [],
    )
    return Issue(Record(heading, students), drawn, notices)


def _face(student: StudentRecord, convention: Convention) -> str:
    """Differs between two sheets unless answers to one can be marked against the other."""
    parts = [(part["label"], part["find"], part["unit"], part["exact"]) for part in parts_of(student)]
    boxes = [box["value"] for part in parts_of(student) for box in part.get("boxes", ())]
    return digest(
        convention, [(problem["parameters"], problem["beam"]) for problem in student["problems"]], parts, *boxes
    )


def _name_sheet(student: StudentRecord, assignment: str, convention: Convention, earlier: Record | None) -> None:
    """A sheet that the student has had before gets its old name back, and with it the answers to it."""
    face, former = _face(student, convention), list(student.pop("former_sheets", []))
    if earlier and (before := earlier.by_id.get(student["id"])):
        keys = {part["label"]: part["value"] for part in parts_of(before) if part["value"] is not None}
        former.append(
            FormerSheet(
                sheet=before["sheet"],
                face=_face(before, earlier.heading.convention),
                keys=keys,
                parameters=[p["parameters"] for p in before["problems"]],
            )
        )
    same = next((each["sheet"] for each in former if each["face"] == face), None)
    student["sheet"] = same or digest(assignment, student["id"], face, length=12)
    if former := [each for each in former if each["sheet"] != student["sheet"]]:
        student["former_sheets"] = former


def sheet_as_first_named(assignment: str, student: StudentRecord) -> str:
    """The name that the first release gave these problems. Its worksheets stay valid if a lost build is made again."""
    problems = [(p["parameters"], p["beam"], [part["find"] for part in p["parts"]]) for p in student["problems"]]
    return digest(assignment, student["id"], problems, length=12)


def enrol(roster: Sequence[Student], earlier: Sequence[StudentRecord]) -> tuple[list[StudentRecord], list[str]]:
    """Everyone ever enrolled, in the order of their ids."""
    students = {s["id"]: s.copy() for s in earlier}
    listed = {student.id for student in roster}
    # A roster from another source may know a student by another of their ids.
    aliases = {
        value.casefold(): known
        for known in students.values()
        if known["id"] not in listed
        for kind, value in known["ids"].items()
        if kind in ("login", "email")
    } | {
        number.lstrip("0"): known
        for known in students.values()
        for number in (known["id"], known["ids"].get("number", ""))
        if number.isdigit() and known["id"] not in listed
    }
    files = {known["file"].casefold() for known in students.values()}
    present: set[str] = set()
    for student in sorted(roster, key=lambda student: student.id):
        known = students.get(student.id) or _same_person(student, aliases, present)
        if known is None:
            known = students[student.id] = StudentRecord(
                id=student.id, name="", ids={}, file=_file_name(student.id, files), sheet="", enrolled=True, problems=[]
            )
        known["name"] = student.name or known["name"]
        known["ids"] = known["ids"] | {k: v for k, v in student.ids.items() if v != known["ids"].get(k, "").lstrip("0")}
        present.add(known["id"])
    for known in students.values():
        known["enrolled"] = known["id"] in present
    left = sorted(students.keys() - present)
    notices = [f"no longer on the roster, but kept in the record: {listing(left)}"] if left else []
    return [students[identifier] for identifier in sorted(students)], notices


def _same_person(student: Student, aliases: dict[str, StudentRecord], present: set[str]) -> StudentRecord | None:
    number = student.ids.get("number", "").lstrip("0")
    for alias in number, student.ids.get("login", "").casefold(), student.ids.get("email", "").casefold():
        known = aliases.get(alias) if alias else None
        if known and known["id"] not in present:
            has_other_number = number and known["ids"].get("number", number).lstrip("0") != number
            # With the same name as well, it is the number that has been corrected.
            if not has_other_number or (student.name and student.name.casefold() == known["name"].casefold()):
                return known
    return None


def _file_name(identifier: str, taken: set[str]) -> str:
    """The id itself where every file system accepts it, and no other differs from it only in case."""
    name = identifier
    if not SAFE_FILE_NAME.fullmatch(name) or _WINDOWS_DEVICES.fullmatch(name) or name.casefold() in taken:
        readable = re.sub(r"[^A-Za-z0-9@-]+", "_", anyascii(identifier)).strip("_-@")[:40]
        name = f"{readable or 'student'}-{digest(identifier, length=8)}"
    taken.add(name.casefold())
    return name


def family_of(problem: Problem) -> str:
    """The same for problems that draw the same variants with the same keys."""
    return digest(substance(problem))


def _deal(
    assignment: Assignment,
    students: list[StudentRecord],
    drawn: list[StudentRecord],
    advance: Callable[[int, int], None],
    avoided: Collection[tuple[str, Numbers]],
) -> list[str]:
    problems, notices = assignment.problems, []
    families = [family_of(problem) for problem in problems]
    given: dict[str, set[Numbers]] = defaultdict(set)
    for family, numbers in avoided:
        given[family].add(numbers)
    own: dict[tuple[str, str], list[Numbers]] = defaultdict(list)
    dealers = [
        Dealer(p, assignment.spec.seed, n, given[family])
        for n, (p, family) in enumerate(zip(problems, families, strict=True), 1)
    ]
    for student in students if drawn else ():
        for dealer, family, problem in zip(dealers, families, student["problems"], strict=False):
            variant = dealer.space.problem.variant_from(problem["parameters"])
            dealer.hold(variant)
            given[family].add(numbers_of(variant))
            own[family, student["id"]].append(numbers_of(variant))
    for student in drawn:
        # A second redraw must not bring back the first numbers, whose solution the student may have seen.
        for sheet in student.get("former_sheets", ()) if student["problems"] else ():
            for posed, family, parameters in zip(problems, families, sheet.get("parameters", ()), strict=False):
                if posed.template.parameters.drawn.keys() <= parameters.keys():
                    own[family, student["id"]].append(numbers_of(posed.variant_from(parameters)))
        student["problems"] = []
    for index, (dealer, family) in enumerate(zip(dealers, families, strict=True)):
        dealt: list[tuple[Numbers, ProblemRecord]] = []
        for student in drawn:
            chosen = dealer.deal(student["id"], own[family, student["id"]])
            dealt.append((numbers_of(chosen.variant), problem_record(index + 1, chosen)))
            advance(index * len(drawn) + len(dealt), len(problems) * len(drawn))
        repeats = _swap_repeats(dealt, [own[family, student["id"]] for student in drawn])
        for student, (numbers, record) in zip(drawn, dealt, strict=True):
            student["problems"].append(record)
            own[family, student["id"]].append(numbers)
            given[family].add(numbers)
        if dealer.reused or repeats:
            notices.append(
                f"warning: problem {index + 1} ({dealer.space.problem.template.id}) has only"
                f" {counted(len(+dealer.uses), 'usable variant')}, so some are reused and students share them; widen"
                " its ranges"
            )
    return notices


def _swap_repeats(dealt: list[tuple[Numbers, Any]], own: list[list[Numbers]]) -> bool:
    """Trade away variants that a student has in another problem too. True if any is left."""
    for index in range(len(dealt)):
        if dealt[index][0] in own[index]:
            others = (n for n in range(len(dealt)) if dealt[n][0] not in own[index] and dealt[index][0] not in own[n])
            if (other := next(others, None)) is None:
                return True
            dealt[index], dealt[other] = dealt[other], dealt[index]
    return False
