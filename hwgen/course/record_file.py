"""key.json: the record on disk."""

import hashlib
import json
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from hwgen.course.record import SAFE_FILE_NAME, Heading, Record, StudentRecord, part_record, parts_of
from hwgen.errors import InputError, located
from hwgen.files import MEGABYTE, decode, read_bytes
from hwgen.problems.documents import validated
from hwgen.problems.keys import key_of

FORMAT = 1
RECORD_NAME = "key.json"
_LARGEST_RECORD = 2000 * MEGABYTE
_RESTORE = "restore it from a backup, or from the folder `replaced`. Nothing has been changed"


def record_text(record: Record) -> str:
    """Indented above, and one line a student below."""
    heading = json.dumps(record.heading.model_dump(mode="json"), indent=1).removesuffix("\n}")
    students = ",\n".join(json.dumps(student) for student in record.students)
    return f'{heading},\n "students": [\n{students}\n]}}\n'


def record_digest(folder: Path) -> str:
    with (folder / RECORD_NAME).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]


def read_record(folder: Path) -> Record:
    path = folder / RECORD_NAME
    if not path.exists():
        raise InputError(f"{folder}: there is no {RECORD_NAME} here; name the folder that `hwgen build` wrote")
    data = read_bytes(path, _LARGEST_RECORD)
    with located(path):
        try:
            document = json.loads(decode(data)[0])
            del data
            version = document["format"]
            if isinstance(version, int) and version > FORMAT:
                raise InputError(f"it has format {version}, from a newer release of hwgen; upgrade hwgen to open it")
            students = document.pop("students")
            adapter = TypeAdapter(StudentRecord)
            for student in students:
                adapter.validate_python(student, strict=True)
        except (ValueError, LookupError, TypeError, ValidationError, RecursionError) as error:
            raise InputError(f"it is damaged or cut short ({str(error).splitlines()[0][:120]}); {_RESTORE}") from None
        record = Record(validated(Heading, document), students)
        for student in students:
            if [part["label"] for part in parts_of(student)] != record.labels or not SAFE_FILE_NAME.fullmatch(
                student["file"]
            ):
                raise InputError(f"it is damaged at student {student['id']}; {_RESTORE}")
        _restate_formulas(record)
        return record


def _restate_formulas(record: Record) -> None:
    """Puts any formula that the first release stored in newtons and metres into the units of its sheet."""
    for slot in record.slots:
        template = record.problems[slot.problem].template
        for student in record.students if slot.part.is_formula and template.system and template.has_numbers else ():
            parts = student["problems"][slot.problem]["parts"]
            if "formula_units" not in parts[slot.position]:
                key = key_of(record.variant(student, slot.problem), slot.part)
                parts[slot.position] = part_record(slot.label, slot.part, key, template)
