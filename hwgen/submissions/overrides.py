"""The instructor's own marks: a table of student, part, score and comment."""

from pathlib import Path

from hwgen.course.directory import Directory
from hwgen.course.record import Record
from hwgen.errors import InputError, located, suggestion
from hwgen.notation.numbers import number_text
from hwgen.notation.typed_number import read_number
from hwgen.notation.typed_text import UnreadableError
from hwgen.submissions.answer_columns import label_in, response_role
from hwgen.submissions.attempts import Override
from hwgen.tables.identity import has_ids, header_key, identity_columns, ids_in, role_of
from hwgen.tables.reading import read_table

_COLUMNS = {
    "score": "score mark marks grade punkte punktzahl note puntuacion puntos nota points".split(),
    "comment": "comment comments reason kommentar bemerkung commentaire comentario".split(),
}


def read_overrides(path: Path, record: Record, encoding: str | None = None) -> list[Override]:
    def knows(header: str) -> bool:
        return bool(role_of(header) or response_role(header) == "part") or any(
            header_key(header) in words for words in _COLUMNS.values()
        )

    table = read_table(path, knows, encoding)
    keys = [header_key(header) for header in table.headers]
    columns = {
        name: next((keys.index(word) for word in words if word in keys), None) for name, words in _COLUMNS.items()
    }
    part = next((index for index, header in enumerate(table.headers) if response_role(header) == "part"), None)
    who = identity_columns(table)
    if not has_ids(who) and "name" in who:
        who["number"] = who.pop("name")
    if part is None or columns["score"] is None or not has_ids(who):
        raise InputError(f"{path}: it needs the headers student_id, part, score and, if you like, comment")
    directory, points = Directory(record.students), {slot.label: slot.part.points for slot in record.slots}
    found: dict[tuple[str, str], Override] = {}
    for number, row in table.rows:
        score, comment = row[columns["score"]], "" if columns["comment"] is None else row[columns["comment"]]
        if not score and not comment:
            continue
        with located(f"{path}, row {number}"):
            student, label = directory.find(ids_in(row, who))["id"], label_in(row[part]) or row[part]
            if label not in points:
                raise InputError(f"there is no part `{label}`; {suggestion(label, points)}")
            try:
                value = read_number(score.replace(",", "."), "point").value if score else None
            except UnreadableError as error:
                raise InputError(f"the score `{score}` cannot be read: {error}; give it in points") from None
            if value is not None and not 0 <= value <= points[label]:
                raise InputError(
                    f"the score {score} is out of range; give from 0 to {number_text(points[label])} points for part"
                    f" {label}"
                )
            override = Override(student, label, None if value is None else str(value), comment)
            if found.setdefault((student, label), override) != override:
                raise InputError(f"an earlier row gives student {student} another mark for {label}; keep one of them")
    return list(found.values())
