"""An invented class, and answers with the mistakes that real ones make."""

import random
from collections.abc import Mapping, Sequence

from flint import fmpq

from hwgen.course.record import Record, StudentRecord, key_number, key_unit
from hwgen.exact.formula import Scalar, symbols_in
from hwgen.exact.numeric import approximate
from hwgen.grading.follow_through import Earlier, carried_values
from hwgen.grading.mistakes import Diagnosis
from hwgen.notation.numbers import number_text
from hwgen.tables.writing import csv_text
from hwgen.workflows.invented_diagrams import invented_diagram, invented_equation

_UNTIDY = ("{} {}", "{}{}", "≈ {} {}")
_UNREADABLE = ("no idea", "12 or 15", "12,500")


def invented_roster(size: int, seed: int = 0) -> str:
    from anyascii import anyascii
    from faker import Faker

    faker = Faker(["en_US", "de_DE", "es_ES", "fr_FR"])
    faker.seed_instance(seed)
    rows = [("Student ID", "Name", "Email")]
    for number in range(1, size + 1):
        locale = faker[faker.locales[number % len(faker.locales)]]
        first, last = locale.first_name(), locale.last_name()
        login = "".join(filter(str.isalpha, anyascii(first[0] + last))).lower()
        rows.append((f"{20000 + number}", f"{first} {last}", f"{login}{number}@example.edu"))
    return csv_text(rows)


def invented_answers(record: Record, student: StudentRecord, error_rate: float, generator: random.Random) -> list[str]:
    """`error_rate` is the chance of a fresh mistake in each part. Half the time an earlier one is followed through."""
    answers = []
    for number, issued in enumerate(student["problems"]):
        variant, earlier = record.variant(student, number), list[Earlier]()
        for part, key in zip(variant.template.parts, issued["parts"], strict=True):
            errs = generator.random() < error_rate
            if part.is_formula:
                answers.append(f"-({key['formula']})" if errs else key["formula"].replace("**", "^"))
                continue
            if part.is_equation:
                answers.append(invented_equation(key["formula"], errs, generator))
                continue
            if part.is_diagram:
                errs = errs or generator.random() < error_rate  # There is more to get wrong.
                boxes = invented_diagram(variant, part, key, earlier, errs, generator)
                answers += boxes + [""] * (len(record.boxes[key["label"]]) - len(boxes))
                continue
            if part.is_choice:
                answers.append(generator.choice(key.get("choices", ["1", "2"])) if errs else key["exact"])
                continue
            unit, value = key_unit(key), key_number(key)
            options: list[Scalar] = []
            if errs:
                options = [each / unit.factor for _, each in Diagnosis(variant.numeric).values(part)]
                options = [
                    *options,
                    -value,
                    -value,
                    value * 1000,
                    value * fmpq(1015, 1000),
                    value * fmpq(generator.randint(30, 300), 97),
                ]
            elif any(each.value for each in earlier) and generator.random() < 0.5:
                options = [each / unit.factor for _, each in carried_values(variant.numeric, part, earlier)]
            if options := [each for each in options if each and not symbols_in(each) and each != value]:
                value = approximate(generator.choice(options))
            earlier.append(Earlier(part, approximate(value * unit.factor) if options else None))
            text = number_text(abs(value) if part.magnitude else value, 4)
            answers.append(
                generator.choice(_UNTIDY).format(text.replace("-", "−"), unit.plain)
                if generator.random() < 0.25
                else text
            )
    return answers


def invented_submissions(record: Record, seed: int = 0) -> str:
    """A table in which, besides honest mistakes, a few are absent, a few are unreadable and one has copied."""
    generator = random.Random(seed)
    sheets: dict[str, list[str]] = {}
    numbers = [slot.label for slot in record.slots if not slot.part.is_diagram]
    last_number = record.box_labels.index(numbers[-1]) if numbers else 0
    for index, student in enumerate(record.students):
        if index % 15 != 7:
            sheets[student["id"]] = invented_answers(
                record, student, generator.choice([0.03, 0.1, 0.2, 0.4]) if index else 0, generator
            )
        if index % 11 == 3 and student["id"] in sheets:
            sheets[student["id"]][last_number] = _UNREADABLE[index // 11 % len(_UNREADABLE)]
    if len(ids := list(sheets)) > 5:
        sheets[ids[5]] = sheets[ids[0]]
    return answers_table(record, sheets)


def answers_table(record: Record, sheets: Mapping[str, Sequence[str]]) -> str:
    return csv_text([["student_id", *record.box_labels], *([student, *answers] for student, answers in sheets.items())])
