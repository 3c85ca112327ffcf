"""A week's homework for the six sample students, and an instructor's ways of handling it.

Everyone has the same beam: R_A = 20 kN, R_B = 10 kN, and -32/3 mm under the load. Each part is worth 2 points.
"""

import hwgen
from tests.support import POINT, ROSTER, SPAN, assignment, filled, fixed_template, scores, table, zipped

ANA, SEAN, JURGEN, WEI = "00417", "20931", "20932", "31008"
PARTS = [f'find = "{find}", points = 2' for find in ("reaction(A)", "reaction(B)", "deflection(a)")]
TEMPLATE = fixed_template(SPAN + POINT, *PARTS, L="6 m", a="2 m", P="30 kN")
SETTINGS = 'due = 2027-01-15T17:00:00\ntimezone = "America/Chicago"\nlate_penalty = "50%"\n'
RIGHT, WRONG = "20,10,-10.67", "71,72,73"
ON_TIME, LATE = "2027-01-15 12:00", "2027-01-16 12:00"


class Course:
    def __init__(self, folder):
        self.folder, self.build, self.result = folder, folder / "build", None

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def table(self, name, *rows):
        """Each row is a student and their answers, and then perhaps a time."""
        header = "student_id,1a,1b,1c" + (",Timestamp" if len(rows[0]) > 2 else "")
        return self.write(name, "\n".join([header, *map(",".join, rows)]))

    def sheet(self, student, answers):
        boxes = {name: text for name, text in zip(("a1", "b1", "c1"), answers.split(","), strict=True) if text}
        return filled(self.build / f"worksheets/{student}.pdf", **boxes)

    def zip(self, name, members):
        return self.write(name, zipped(members))

    def plan(self, template=TEMPLATE, settings=""):
        return assignment(self.folder, template, settings=SETTINGS + settings)

    def rebuild(self, template=TEMPLATE, settings="", **options):
        return hwgen.build(self.plan(template, settings), self.build, roster=ROSTER, **{"pdf": False} | options)

    def grade(self, *paths, **options):
        """The scores that are not 0."""
        self.result = hwgen.grade(self.build, paths, **{"pdf": False} | options)
        return scores(self.build)

    def review(self, student=None):
        rows = table(self.build / "grades/review.csv")
        return " | ".join(" ".join(row.values()) for row in rows if student in (None, row["student_id"]))

    def told(self, student):
        """What the last run's summary says of the student; all of it must be in review.csv too."""
        issues = [item.issue for item in self.result.new_items if item.student == student]
        assert all(issue in self.review(student) for issue in issues)
        return " | ".join(issues)

    @property
    def notices(self):
        return " | ".join(self.result.notices)
