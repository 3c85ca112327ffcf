"""An attempt: one student's answers, as one row of a table or one filled worksheet gave them."""

import re
from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from hwgen.answers.typed_text import LONGEST_ANSWER, is_blank
from hwgen.course.marking_settings import Marking
from hwgen.problems.diagram_table import part_and_box
from hwgen.tables.zones import possible_instants

_PLAIN_NUMBER = re.compile(r"[-+]?(\d{1,30}\.?\d{0,30}|\.\d{1,30})([eE][-+]?\d\d?)?")
_LIST_OF_BOXES = re.compile(r"\[\d+\] ")


class Stored(BaseModel):
    """Something that the ledger keeps."""

    model_config = ConfigDict(extra="forbid", defer_build=True)


class Attempt(Stored):
    """One student's answers, with whatever their source says of when they were given."""

    student: str
    """Empty for a row whose id is not in the roster."""
    sheet: str
    """The worksheet that it answers. For a row of a table, the one that the student held when it was read."""
    answers: dict[str, str]
    """By label, for the parts and the boxes of diagrams that the source asked about."""
    place: str = ""
    """Within its file: a row, or a member of a zip."""
    stored_numbers: list[str] = Field(default_factory=list)
    """The labels whose answer a workbook held as a number."""
    faults: dict[str, str] = Field(default_factory=dict)
    """By label, why a box that is not empty cannot be trusted."""
    times: list[datetime] = Field(default_factory=list)
    """One; or two, day first and month first, where the source does not tell."""
    zone: str = ""
    """The name of their zone, if it leaves the offset open."""
    time_text: str = ""
    """As written, where `times` is not one sure reading of it."""
    flagged_late: bool = False
    serial: str = ""
    """The LMS's own number for this attempt or upload."""
    unfinished: bool = False
    is_worksheet: bool = False
    upload: str = ""
    """The same for worksheets that came together, which make one attempt between them."""
    saved: float | None = None
    """When a worksheet was saved, in seconds since 1970. It only orders those of one upload."""
    participant: str = ""
    """Moodle's id for the uploader, which under anonymous marking is all that its gradebook gives."""
    online: Literal["", "marked", "blind"] = ""
    """For a try on a site: whether its marks were shown at once. It then has one time, with a zone."""
    arrived: datetime | None = None
    """When a site first had it, if it came on paper."""
    held: str = ""
    """Why it waits for the instructor, and counts for nothing until then."""

    @cached_property
    def content(self) -> tuple[tuple[str, str], ...]:
        """The answers that are filled in, in a form that saving the file again does not change."""
        return tuple((label, comparable(text)) for label, text in sorted(self.answers.items()) if not is_blank(text))

    @cached_property
    def by_part(self) -> dict[str, str]:
        """`answers`, with the boxes of each diagram as one text under the label of their part."""
        parts: dict[str, dict[int, str]] = {}
        for label, text in self.answers.items():
            part, box = part_and_box(label)
            parts.setdefault(part, {})[box] = text
        return {part: boxes[0] if 0 in boxes else boxes_text(boxes) for part, boxes in parts.items()}

    def gives(self, label: str) -> bool:
        return not is_blank(self.answers.get(label, ""))

    @property
    def is_empty(self) -> bool:
        return not self.content

    def has_time_of(self, other: "Attempt") -> bool:
        """Also true if neither has a time."""
        if self.flagged_late != other.flagged_late or (self.serial and other.serial and self.serial != other.serial):
            return False
        if self.times and other.times:
            return any(time in other.times for time in self.times)
        return self.times == other.times and self.time_text == other.time_text

    def shares_upload_with(self, other: "Attempt") -> bool:
        same_time = (self.times, self.flagged_late) == (other.times, other.flagged_late)
        return bool(self.upload) and self.upload == other.upload and same_time

    def moments(self, marking: Marking) -> list[datetime]:
        """Each instant that its time may mean."""
        chosen = {None: self.times, "day-first": self.times[:1], "month-first": self.times[-1:]}[marking.date_order]
        if self.zone:
            return [instant for time in chosen for instant in possible_instants(time, self.zone, marking.zone)]
        return [marking.instant(time) for time in chosen]

    def earliest(self, marking: Marking) -> datetime | None:
        """The earliest that it may have been handed in, if anything is known of that."""
        return min(self.moments(marking), default=self.arrived)


def boxes_text(boxes: Mapping[int, str]) -> str:
    """Those that are filled, as in `[1] 20 [2] -10 [3] straight`."""
    return " ".join(f"[{number}] {text.strip()}" for number, text in sorted(boxes.items()) if not is_blank(text))


def comparable(answer: str) -> str:
    """A spreadsheet saves 20.0 as 20."""
    if _LIST_OF_BOXES.match(answer):
        return " ".join(map(comparable, answer.split()))
    return str(Decimal(answer).normalize()) if _PLAIN_NUMBER.fullmatch(answer) else " ".join(answer.split())


def kept(answer: str) -> str:
    """Enough of an answer to show that it is too long."""
    return answer if len(answer) <= 2 * LONGEST_ANSWER else answer[: 2 * LONGEST_ANSWER] + "…"
