"""A term's actions in any order, against a model that is told what each edit means and so has nothing to infer."""

import shutil
import tempfile
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule

import hwgen
from hwgen.workflows.returns import gradebook
from tests.support import POINT, SPAN, assignment, fixed_template, record, snapshot, table, write_table

STUDENTS, FILES, LABELS = ["001", "002", "003"], ["timed", "form", "typed", "extra"], ["1a", "1b", "1c"]
DUE = 500
"""Times are minutes into 15 January."""
students, files, picks = st.sampled_from(STUDENTS), st.sampled_from(FILES), st.integers(0, 99)
boxes = st.tuples(*[st.sampled_from(["right", "wrong", "blank"])] * 2)


@dataclass(eq=False)
class Row:
    student: str
    answers: dict
    time: int | None
    file: str
    sheet: int
    order: tuple
    is_listed: bool = True


def clock(minute):
    return f"2027-01-15T{minute // 60:02}:{minute % 60:02}:00"


class Term(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.root = Path(tempfile.mkdtemp())
        self.folder = self.root / "0"
        self.folder.mkdir()
        self.numbers = count(1)
        self.rows, self.overrides = [], {}
        self.names = {file: [f"{file}.csv"] for file in FILES}
        self.sheets, self.extended = dict.fromkeys(STUDENTS, 0), set()
        self.policy, self.points, self.withheld = "last", 2, False
        self.factor, self.valid_factors = 1, {student: {1} for student in STUDENTS}
        self.scores, self.ever_told = {}, ""
        self.rebuild()

    def teardown(self):
        shutil.rmtree(self.root)

    # The course as the instructor keeps it.

    @property
    def build(self):
        return self.folder / "build"

    def plan(self):
        parts = [
            f'find = "{find}", points = {self.points}'
            for find in (f"{self.factor}*reaction(A)", "reaction(B)", "moment(a)")
        ]
        template = fixed_template(SPAN + POINT, *parts, L="5 m", a="1 m", P="30 kN")
        template = template.replace(
            '"30 kN"', "{ choices = [" + ", ".join(str(5 * 1.1**n)[:5] for n in range(30)) + '], unit = "kN" }'
        )
        extensions = ", ".join(f'"{student}" = 2027-01-16' for student in sorted(self.extended))
        lines = [
            f"due = {clock(DUE)}",
            'late_penalty = "50%"',
            f'attempts = "{self.policy}"',
            f"extensions = {{ {extensions} }}",
            "credit = { carried = 0, sign = 0, unit = 0, near-miss = 0 }",
        ]
        return assignment(self.folder, template, settings="\n".join(lines))

    def rebuild(self, **options):
        hwgen.build(self.plan(), self.build, copies=len(STUDENTS), pdf=False, **options)
        issued = record(self.build)["students"]
        self.loads = {s["id"]: float(s["problems"][0]["parameters"]["P"].split()[0]) for s in issued}

    def listed(self, file=None):
        return [row for row in self.rows if row.is_listed and file in (None, row.file)]

    def hand_in(self, file, as_copy=False, **options):
        if as_copy:
            self.names[file].append(f"{file} ({next(self.numbers)}).csv")
        rows = [
            [row.student, "" if row.time is None else clock(row.time), *row.answers.values()]
            for row in self.listed(file)
        ]
        self.grade(
            write_table(self.folder / self.names[file][-1], [["student_id", "Timestamp", *LABELS], *rows]), **options
        )

    def answers(self, student, kinds):
        """The third is a wrong number that no other row has, as a real student's answers are their own."""
        right = self.loads[student] * 0.8 * self.factor, self.loads[student] * 0.2
        texts = [
            {"right": f"{value:.6g}", "wrong": f"{7000 + next(self.numbers)}", "blank": ""}[kind]
            for kind, value in zip(kinds, right, strict=True)
        ]
        return dict(zip(LABELS, [*texts, f"{7000 + next(self.numbers)}"], strict=True))

    def new_time(self, file, is_late):
        return None if file in ("typed", "extra") else next(self.numbers) + (DUE if is_late else 0)

    def can_be_copied(self, file, edited):
        """A file under a new name is known by the rows that it shares with the old one."""
        return any(row is not edited for row in self.listed(file))

    # The model.

    def in_time_order(self, student):
        ordered = []
        for row in sorted(self.rows, key=lambda row: row.order):
            if (row.student, row.sheet) == (student, self.sheets[student]):
                later = [n for n, other in enumerate(ordered) if row.time and other.time and other.time > row.time]
                ordered.insert(min(later, default=len(ordered)), row)
        return ordered

    def earned(self, row, label):
        load, text = self.loads[row.student], row.answers[label]
        keys = {"1a": [load * 0.8 * factor for factor in self.valid_factors[row.student]], "1b": [load * 0.2], "1c": []}
        is_right = text and any(abs(float(text) - key) <= key / 100 for key in keys[label])
        is_late = row.time and row.time > DUE and row.student not in self.extended
        return Fraction(self.points, 2 if is_late else 1) if is_right else 0

    def sheets_allowed(self, student):
        """Each gives, by label, the row that counts."""
        rows = self.in_time_order(student)
        alone = [dict.fromkeys(LABELS, row) for row in rows]
        so_far = [
            {label: next((row for row in rows[:n][::-1] if row.answers[label]), rows[0]) for label in LABELS}
            for n in range(1, len(rows) + 1)
        ]
        return {"first": alone[:1], "last": so_far[-1:], "best": alone + so_far}[self.policy]

    def expected(self, student):
        """The scores that may be right: where attempts tie for best, either may be the one under the overrides."""
        own = {
            label: min(score, self.points)
            for (who, label), (score, sheet) in self.overrides.items()
            if (who, sheet) == (student, self.sheets[student])
        }
        options = [
            {label: self.earned(row, label) for label, row in sheet.items()} for sheet in self.sheets_allowed(student)
        ] or [{}]
        best = max(sum(option.values()) for option in options)
        return {float(sum((option | own).values())) for option in options if sum(option.values()) == best}

    def grade(self, *paths, **options):
        result = hwgen.grade(self.build, paths, pdf=False, **options)
        scores = {row["student_id"]: float(row["score"]) for row in table(self.build / "grades/scores.csv")}
        review, marks = table(self.build / "grades/review.csv"), table(self.build / "grades/marks.csv")
        told = " ".join(f"{item.student} {item.answer}" for item in result.new_items)
        self.ever_told += f" {told}"
        for student in STUDENTS:
            assert scores[student] in self.expected(student)
            if scores[student] < self.scores.get(student, 0):
                words = f"lowered the score from {self.scores[student]:g} to {scores[student]:g}: "
                assert any(words in item.issue and item.student == student for item in result.new_items)
                assert any(words in row["issue"] and row["student_id"] == student for row in review)
        counted = {(row["student_id"], row["answer"]) for row in marks}
        for row in self.rows:
            is_overridden = (row.student, "1c") in self.overrides
            assert is_overridden or (row.student, row.answers["1c"]) in counted or row.answers["1c"] in self.ever_told
        assert result.withheld == self.withheld
        self.scores = scores

    # The actions.

    @initialize()
    def first_run(self):
        self.add_row("timed", "001", ("right", "right"), False, False)

    @rule(file=files, student=students, kinds=boxes, is_late=st.booleans(), as_copy=st.booleans())
    def add_row(self, file, student, kinds, is_late, as_copy):
        as_copy = as_copy and self.can_be_copied(file, None)
        if file in ("typed", "extra") and not any(row.student == student for row in self.listed(file)):
            # Back in a file without times, their row replaces the one that they kept.
            self.rows = [row for row in self.rows if (row.file, row.student) != (file, student)]
        row = Row(
            student,
            self.answers(student, kinds),
            self.new_time(file, is_late),
            file,
            self.sheets[student],
            (next(self.numbers),),
        )
        self.rows.append(row)
        self.hand_in(file, as_copy)

    @precondition(lambda self: self.listed())
    @rule(pick=picks, kinds=boxes, as_copy=st.booleans())
    def correct_answers(self, pick, kinds, as_copy):
        row = self.listed()[pick % len(self.listed())]
        below = [
            each
            for each in self.listed(row.file)[self.listed(row.file).index(row) + 1 :]
            if each.student == row.student
        ]
        answers = self.answers(row.student, kinds)
        is_mostly_same = 2 * sum(text == row.answers[label] for label, text in answers.items() if text) > sum(
            map(bool, answers.values())
        )
        row.answers, row.sheet = answers, row.sheet if is_mostly_same else self.sheets[row.student]
        row.order = (*below[0].order[:-1], below[0].order[-1] - 1, 1) if below else (next(self.numbers),)
        self.hand_in(row.file, as_copy and self.can_be_copied(row.file, row))

    @precondition(lambda self: any(row.time for row in self.listed()))
    @rule(pick=picks, is_late=st.booleans(), as_copy=st.booleans())
    def correct_time(self, pick, is_late, as_copy):
        timed = [row for row in self.listed() if row.time]
        row = timed[pick % len(timed)]
        row.time = self.new_time(row.file, is_late)
        self.hand_in(row.file, as_copy)

    @precondition(lambda self: self.listed())
    @rule(pick=picks, student=students, as_copy=st.booleans())
    def correct_id(self, pick, student, as_copy):
        row = self.listed()[pick % len(self.listed())]
        if student != row.student and not any((each.student, each.file) == (student, row.file) for each in self.rows):
            row.student, row.sheet = student, self.sheets[student]
            self.hand_in(row.file, as_copy)

    @precondition(lambda self: self.listed())
    @rule(pick=picks, as_copy=st.booleans())
    def delete_row(self, pick, as_copy):
        row = self.listed()[pick % len(self.listed())]
        if self.can_be_copied(row.file, row):
            row.is_listed = False
            if any(each.student == row.student for each in self.listed(row.file)):
                self.rows.remove(row)
            self.hand_in(row.file, as_copy)

    @precondition(lambda self: any(row.time for row in self.listed()))
    @rule(pick=picks, kinds=boxes, is_late=st.booleans())
    def resubmit_in_place(self, pick, kinds, is_late):
        """As in a download that has only each student's latest."""
        timed = [row for row in self.listed() if row.time]
        row = timed[pick % len(timed)]
        if sum(each.student == row.student for each in self.listed(row.file)) == 1:
            again = replace(row, answers=self.answers(row.student, kinds), time=self.new_time(row.file, is_late))
            again.order, again.sheet, row.is_listed = (next(self.numbers),), self.sheets[row.student], False
            self.rows.append(again)
            self.hand_in(row.file)

    @rule(file=files, pick=picks)
    def give_any_version_again(self, file, pick):
        if (path := self.folder / self.names[file][pick % len(self.names[file])]).exists():
            self.grade(path)

    @rule(file=files)
    def forget(self, file):
        paths = [self.folder / name for name in self.names[file]]
        if paths[0].exists():
            self.rows = [row for row in self.rows if row.file != file]
            self.grade(forget=paths)
            for path in paths:
                path.unlink()
            self.names[file] = [f"{file}.csv"]

    @rule(student=students, label=st.sampled_from(LABELS), score=st.sampled_from([None, 0, Fraction(1, 2), 1]))
    def override(self, student, label, score):
        if score is None:
            self.overrides.pop((student, label), None)
        elif self.overrides.get((student, label), [None])[0] != score:
            self.overrides[student, label] = score, self.sheets[student]
        rows = [[*part, float(score)] for part, (score, _) in self.overrides.items()]
        self.grade(overrides=write_table(self.folder / "marks of mine.csv", [["student_id", "part", "score"], *rows]))

    @rule(policy=st.sampled_from(["last", "first", "best"]), extended=st.sets(students), by_build=st.booleans())
    def change_settings(self, policy, extended, by_build):
        self.policy, self.extended = policy, extended
        if by_build:
            self.rebuild()
        self.grade(assignment=self.plan())

    @rule(points=st.sampled_from([1, 2, 4]))
    def change_points(self, points):
        self.points = points
        self.rebuild()
        self.export_or_refuse()
        self.grade()

    @rule(student=students)
    def redraw(self, student):
        self.rebuild(redraw=[student])
        self.sheets[student] = next(self.numbers)
        self.valid_factors[student] = {self.factor}
        self.export_or_refuse()
        self.grade()

    @rule(factor=st.sampled_from([1, 37]))
    def rekey(self, factor):
        """The prompt shows the factor, so both keys hold."""
        self.factor = factor
        for student in STUDENTS:
            self.valid_factors[student].add(factor)
        self.rebuild(rekey=True)
        self.grade()

    @rule(withhold=st.booleans(), seen=st.booleans())
    def withhold_or_release(self, withhold, seen):
        self.withheld = withhold
        self.grade(withhold=withhold, release=not withhold, seen=seen)

    @rule()
    def move_the_course(self):
        self.folder = self.folder.rename(self.root / str(next(self.numbers)))

    @rule(fresh=st.booleans())
    def fail(self, fresh):
        wrong = write_table(self.folder / "wrong.csv", [["student_id", "1a"], *([student, 1] for student in STUDENTS)])
        before = snapshot(self.build)
        with pytest.raises(hwgen.InputError):
            hwgen.grade(self.build, [wrong, self.folder / "nowhere"], pdf=False, fresh=fresh)
        assert snapshot(self.build) == before

    @rule()
    def export_or_refuse(self):
        roster = write_table(
            self.folder / "download.csv", [["Student ID", "Test"], *([student, ""] for student in STUDENTS)]
        )
        try:
            gradebook(self.build, "canvas", self.folder / "up.csv", into=roster, zeros=True)
        except hwgen.InputError as error:
            assert "hwgen grade" in str(error)
            return
        for row in table(self.folder / "up.csv"):
            assert float(row["Test"] or 0) == self.scores[row["Student ID"]]
            assert float(row["Test"] or 0) in self.expected(row["Student ID"])


TestTerm = Term.TestCase
TestTerm.settings = settings(
    max_examples=25,
    stateful_step_count=30,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
