"""Telling from their names that two files are copies of one, such as `submissions.zip` and `submissions (1).zip`."""

import re
from pathlib import PurePosixPath

_COPY_MARK = re.compile(r" ?\((\d{1,4})\)$|(?: -)? (?:copy|kopie|copie|copia)(?: (\d{1,4}))?$|^copy of ")
_CANVAS_LATE = re.compile(r"_late(?=_\d+_\d+_)")


def family_and_copy(name: str) -> tuple[str, int]:
    """The name without folder, type or mark of being a copy; and which copy it is, 0 for the original."""
    stem, copy = PurePosixPath(name.replace("\\", "/")).stem.casefold(), 0
    while mark := _COPY_MARK.search(stem):
        copy += int(mark[1] or mark[2] or 1)
        stem = stem[: mark.start()] + stem[mark.end() :]
    return _CANVAS_LATE.sub("", stem), copy


def oldest_first(name: str) -> tuple[object, ...]:
    """A key for sorting: by folder, then with numbers in their order, and each copy after its original."""
    family, copy = family_and_copy(name)
    padded = re.sub(r"\d+", lambda number: number[0].zfill(20), family)
    return PurePosixPath(name).parent.parts, padded, copy, name
