"""The ledger: a log of each file as it was read, the instructor's decisions, and the marks last reported.

It does not hold the attempts in force. `history` works those out from the log, so forgetting a file undoes it exactly.
"""

import os
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path, PurePosixPath
from typing import Literal, NamedTuple

from pydantic import Field

from hwgen.course.marking_settings import Marking
from hwgen.course.record import Record, digest
from hwgen.submissions.attempts import Attempt, Stored

FORMAT = 2


class SourceFile(Stored):
    """A file that has been read, known again whether it moves with the build or stays where it is."""

    name: str
    """As it was last typed."""
    absolute: str = ""
    relative: str = ""
    """To the build. Format 1 did not keep it."""
    columns: list[str] = Field(default_factory=list)
    encoding: str | None = None
    shunned: bool = False
    """Forgotten by name, so reading its folder again must not bring it back."""

    def locations(self, build: Path) -> list[Path]:
        """Where it may be now."""
        beside_build = [Path(os.path.normpath(build.resolve() / self.relative))] if self.relative else []
        return beside_build + ([Path(self.absolute)] if self.absolute else [])

    def exists(self, build: Path) -> bool:
        return any(path.exists() for path in self.locations(build))

    def may_have_become(self, path: Path, build: Path) -> bool:
        """Format 1 kept a path as it was typed, in a folder that is not known, or one from before any move."""
        return not self.relative and self.base_name == path.name and not self.exists(build)

    @property
    def base_name(self) -> str:
        return PurePosixPath(self.name.replace("\\", "/")).name


class Remark(NamedTuple):
    """Something doubtful that reading a file turned up."""

    place: str
    issue: str
    student: str = ""


@dataclass
class Intake:
    """What one file has yielded."""

    attempts: list[Attempt] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    """For review.csv."""
    notices: list[str] = field(default_factory=list)
    """For the summary alone, since no work is at stake."""


class Reading(Stored):
    """What one file held when one run read it."""

    run: int
    file: int
    """Its index among the ledger's files."""
    attempts: list[Attempt] = Field(default_factory=list)
    remarks: list[Remark] = Field(default_factory=list)
    adds_only: bool = False
    """From format 1, which kept only the attempts that were new in each run."""
    gone_from_among: list[str] | None = None
    """Set if the file has left a folder that was read again: the students whose other files are still there."""
    forgotten: int = 0
    """The run that withdrew it."""

    @property
    def fingerprint(self) -> str:
        """The same whenever the file says the same, however it was saved."""
        rows = [
            (a.student, a.is_worksheet and a.sheet, a.answers, a.faults, a.times, a.zone, a.time_text, a.flagged_late)
            for a in self.attempts
        ]
        states = [(a.serial, a.unfinished, a.participant, a.stored_numbers) for a in self.attempts]
        return digest(rows, states, self.remarks, self.adds_only, self.gone_from_among is None)


class Override(Stored):
    """The instructor's own mark for one part."""

    student: str
    label: str
    score: str | None
    """An exact fraction; None leaves the mark, and only adds the comment."""
    comment: str = ""
    sheet: str = ""
    answer: str | None = None
    """The answer that it was a mark for."""
    points: str = ""
    """What the part was worth."""
    earned: str = ""
    """What the answer would have scored without it."""
    settles: str = ""
    """A digest of the issue in its row, if it came from a copy of review.csv."""
    is_revoked: bool = False
    """Whether it was withdrawn by name, which giving its own file again must not undo."""
    is_of_earlier_copy: bool = False
    """Whether its file has since been replaced by a later copy of review.csv, which could not have had its row."""
    run: int = 0
    file: int = 0
    ended: str = ""
    """Why it no longer counts."""


class PartStanding(NamedTuple):
    """A mark as it was last reported, with enough to tell later why it has fallen."""

    score: str
    answer: str
    attempt: str = ""
    penalty: str = "0"
    overridden: bool = False
    points: str = ""


class Standing(Stored):
    """One student's marks as they were last reported."""

    parts: dict[str, PartStanding]
    submitted: bool
    sheet: str = ""
    keys: str = ""
    """A digest, as is `settings`."""
    settings: str = ""
    due: str = ""


class Event(Stored):
    """A score that a run lowered, or an override that it withdrew."""

    run: int
    kind: Literal["lowered", "withdrawn"]
    student: str
    text: str
    source: str = ""
    scores_before: dict[str, str] = Field(default_factory=dict)
    """Of the parts that fell."""
    is_undone: bool = False


class SiteAttempt(Stored):
    """An attempt as a site has it."""

    key: str
    source: str
    attempt: Attempt
    ended: str = ""


class SiteOverride(Stored):
    """An override as a site has it."""

    key: str
    source: str
    override: Override


class SiteWork(Stored):
    """All that a site had for the class when it was last collected, the earliest first."""

    attempts: list[SiteAttempt] = []
    overrides: list[SiteOverride] = []
    keys_shown: dict[str, datetime] = {}
    """By the name of a sheet."""
    remarks: list[Remark] = []


class Ledger(Stored):
    """All that grading must remember from one run to the next."""

    format: Literal[2]
    assignment: str
    withhold: bool = False
    runs: int = 0
    """How many runs have changed anything."""
    files: list[SourceFile] = []
    readings: list[Reading] = []
    overrides: list[Override] = []
    """The latest last."""
    marking: Marking | None = None
    marking_replaces: str = ""
    """The record's `marking_digest` when `marking` was given. A build that changes that is newer, and wins."""
    untaken: dict[str, list[Remark]] = {}
    """Changes in the assignment that only a build can take, by the `problems_digest` that they depart from."""
    standing: dict[str, Standing] | None = None
    marked_record: str = ""
    """A digest of the record that `standing` came from."""
    events: list[Event] = []
    listed: dict[str, str] = {}
    """The items of review.csv: a digest of the wording of each, by its key."""
    waiting: list[str] = []
    """The students who have no marks, but have sent something that is in review."""
    seen: list[str] = []
    """The keys of items that the instructor has dismissed."""
    keys_printed: dict[str, int] = {}
    """By the name of a sheet, the first run whose feedback showed its keys."""
    site: SiteWork | None = None

    @property
    def run(self) -> int:
        """The number of the run that is under way."""
        return self.runs + 1

    def marking_in_force(self, record: Record) -> Marking:
        is_newer = self.marking_replaces == record.heading.marking_digest
        return self.marking if self.marking and is_newer else record.heading.marking


class FileFinder:
    """Finds the ledger's entry for a path."""

    def __init__(self, ledger: Ledger, build: Path) -> None:
        self.files, self.build = ledger.files, build
        self._by_location: dict[Path, int] = {}
        for choice in -1, 0:  # The place beside the build is entered last, and so wins.
            located = ((index, file.locations(build)) for index, file in enumerate(self.files))
            self._by_location |= {places[choice]: index for index, places in located if places}
        self._from_format_1 = [index for index, file in enumerate(self.files) if not file.relative]

    def find(self, path: Path) -> int | None:
        if (index := self._by_location.get(path.resolve())) is not None:
            return index
        moved = [index for index in self._from_format_1 if self.files[index].may_have_become(path, self.build)]

        def shared_ending(index: int) -> int:
            old = PurePosixPath(self.files[index].name.replace("\\", "/")).parts
            return sum(one == other for one, other in zip(old[::-1], path.resolve().parts[::-1], strict=False))

        return max(moved, key=shared_ending, default=None)

    def register(self, path: Path) -> int:
        """The index of the file, which is added if it is new."""
        index = self.find(path)
        if index is None:
            index = len(self.files)
            self.files.append(SourceFile(name=""))
        file, absolute = self.files[index], path.resolve()
        file.name, file.absolute = str(path), str(absolute)
        try:
            file.relative = Path(os.path.relpath(absolute, self.build.resolve())).as_posix()
        except ValueError:  # On another drive.
            file.relative = str(absolute)
        self._by_location[absolute] = index
        return index

    def within(self, folder: Path) -> list[int]:
        resolved = folder.resolve()
        return sorted({index for path, index in self._by_location.items() if resolved in path.parents})
