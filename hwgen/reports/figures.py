"""Each student's figures for the class report.

A build has just drawn them, so it leaves a packed copy that spares every grading the work. They are drawn again
if the copy is gone.
"""

import gzip
import json
import zlib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from hwgen.course.record import Record, StudentRecord
from hwgen.figures.shapes import Figure
from hwgen.figures.svg import figure_svg
from hwgen.problems.wording import Wording


def packed(value: object) -> bytes:
    return gzip.compress(json.dumps(value).encode(), 3, mtime=0)


def packed_figures(figures: Sequence[Figure]) -> bytes:
    return packed([figure_svg(figure) for figure in figures])


def figures_name(student: StudentRecord) -> str:
    return f".figures/{student['file']}-{student['sheet']}.gz"


def figures_of(record: Record, student: StudentRecord, build: Path) -> bytes:
    with suppress(OSError, EOFError, zlib.error):
        if gzip.decompress(kept := (build / figures_name(student)).read_bytes()):
            return kept
    return packed_figures([Wording(variant).figure() for variant in record.variants(student)])
