"""The whole catalogue, dealt to a class."""

import tempfile
from pathlib import Path

from hwgen.course.assignment import read_assignment
from hwgen.course.issuing import issue
from hwgen.course.roster import anonymous_roster
from hwgen.grading.judge import Judge
from hwgen.problems.catalogue import list_templates

_MOST_PROBLEMS = 50
_OTHER_KINDS = {"cross-section", "diagrams", "equations", "no-supports"}


def judges(students, names=None):
    """A judge for each student's variant of each problem. By default, of those that ask only for numbers and
    formulas about a beam."""
    names = names or [each["id"] for each in list_templates() if _OTHER_KINDS.isdisjoint(each["tags"])]
    assert len(names) <= _MOST_PROBLEMS
    with tempfile.TemporaryDirectory() as temporary:
        plan = Path(temporary) / "assignment.toml"
        problems = "".join(f'[[problems]]\ntemplate = "{name}"\n' for name in names)
        plan.write_text(f'seed = "benchmark"\n{problems}')
        record = issue(read_assignment(plan), anonymous_roster(students).students).record
    return [
        Judge(problem, issued, record.heading.marking)
        for student in record.students
        for problem, issued in zip(record.problems, student["problems"], strict=True)
    ]
