"""Gradescope: an autograder that carries hwgen and the record of a build."""

import re
from importlib.metadata import requires
from pathlib import Path

from hwgen.course.record import Record
from hwgen.course.record_file import RECORD_NAME, record_text
from hwgen.lms.packaging import zip_bytes

_NEEDED = re.compile(
    r"(anyascii|jinja2|lark|lxml|pikepdf|pydantic|python-calamine|python-flint|sympy|typing-extensions|tzdata|xlrd)\b"
)
_SCRIPTS = ("setup.sh", "run_autograder")


def autograder_zip(record: Record) -> bytes:
    package = Path(__file__).parent.parent
    files: dict[str, bytes | str] = {
        name: (Path(__file__).parent / "autograder" / name).read_text("utf-8") for name in _SCRIPTS
    }
    files["requirements.txt"] = "".join(f"{line}\n" for line in sorted(requires("hwgen") or ()) if _NEEDED.match(line))
    files[RECORD_NAME] = record_text(record)
    needed = sorted([*package.rglob("*.py"), *package.glob("section/steel_shapes*")])
    files |= {f"hwgen/{path.relative_to(package).as_posix()}": path.read_bytes() for path in needed}
    return zip_bytes(files, executable=_SCRIPTS)
