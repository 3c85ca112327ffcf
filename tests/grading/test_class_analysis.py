import random
import statistics

import pytest

import hwgen
from tests.support import assignment, keys, record, table, write_table


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    folder = tmp_path_factory.mktemp("large")
    plan = assignment(folder, "simply-supported-offset-load", "propped-cantilever", "cantilever-end-load")
    hwgen.build(plan, folder / "build", copies=160, pdf=False)
    return folder / "build", record(folder / "build")["students"]


def grade(build, sheets):
    labels = list(next(iter(sheets.values())))
    rows = [
        ["student_id", *labels],
        *([student, *(f"{value:.3g}" for value in own.values())] for student, own in sheets.items()),
    ]
    hwgen.grade(build, write_table(build.parent / "a.csv", rows), pdf=False, fresh=True)
    return (build / "grades/report.html").read_text("utf-8")


def test_copiers_are_named_and_doubled_loads_are_not(large):
    build, students = large
    sheets = {student["id"]: {label: 2 * value for label, value in keys(student).items()} for student in students}
    sheets["007"], sheets["100"] = keys(students[41]), keys(students[41])
    report = grade(build, sheets)
    assert [(row["student_id"], row["matches_student_id"]) for row in table(build / "grades/similar.csv")] == [
        ("007", "042"),
        ("100", "042"),
    ]
    assert "lead for a conversation" in report
    assert (
        "042"
        not in " ".join(
            row["feedback"] for row in table(build / "grades/marks.csv") if row["student_id"] == "007"
        ).split()
    )


def test_fairness_and_discrimination(large):
    build, students = large
    generator, sheets = random.Random(3), {}
    for student in students:
        ability = generator.random()
        sheets[student["id"]] = {
            label: value if generator.random() < ability else 0 for label, value in keys(student).items()
        }
    report = grade(build, sheets)
    assert "No part shows a link" in report
    marks = table(build / "grades/marks.csv")
    first = [float(row["score"]) for row in marks if row["part"] == "1a"]
    rest = [float(row["score"]) - own for row, own in zip(table(build / "grades/scores.csv"), first, strict=True)]
    assert f"<td>{statistics.correlation(first, rest):.2f}" in report
    for student in students:
        is_long = float(student["problems"][1]["parameters"]["L"].split()[0]) > 6.5
        sheets[student["id"]]["2a"] = 0 if is_long else keys(student)["2a"]
    assert "In part <b>2a</b>, success depends on the value of <b>L</b>" in grade(build, sheets)
