"""Entering files and folders in the ledger, and forgetting them again."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path

from hwgen.course.record import Record
from hwgen.course.record_file import RECORD_NAME
from hwgen.errors import InputError, counted, listing
from hwgen.submissions.file_names import family_and_copy, oldest_first
from hwgen.submissions.history import History
from hwgen.submissions.ledger import FileFinder, Ledger, Reading, Remark
from hwgen.submissions.overrides import withdraw
from hwgen.submissions.reader import FileIntake, SubmissionReader, is_clutter


class Sources:
    """One run's dealings with the files in a ledger."""

    def __init__(self, ledger: Ledger, record: Record, build: Path) -> None:
        self.ledger, self.record, self.build = ledger, record, build
        self.finder, self.reader = FileFinder(ledger, build), SubmissionReader(record)
        self.notices: list[str] = []
        self._own_outputs: list[str] = []
        self._idle: list[str] = []
        self._unchanged: list[int] = []
        self._forgotten: list[Reading] = []
        self._by_file: dict[int, list[Reading]] = defaultdict(list)
        for reading in ledger.readings:
            self._by_file[reading.file].append(reading)

    def take_in(
        self, paths: Sequence[Path], columns: Sequence[str], encoding: str | None, advance: Callable[[int, int], None]
    ) -> None:
        """Raises InputError if the paths are all files that are neither tables of answers nor worksheets."""
        failures = []
        for done, path in enumerate(_copies_in_order(paths)):
            advance(done, len(paths))
            if path.is_dir():
                self._folder(path, columns, encoding)
            elif not path.exists():
                raise InputError(f"{path}: there is no such file or folder; check the name")
            elif failure := self._file(path, None, columns, encoding).failure:
                failures.append(f"{path}: not graded: {failure}")
        if failures and len(failures) == len(paths):
            raise InputError("\n".join(failures))
        if self._idle:
            self.notices.append(f"passed over, since no answers were found there: {listing(self._idle, 20)}")
        if self._own_outputs:
            self.notices.append(
                f"passed over {counted(len(self._own_outputs), 'file')} that hwgen wrote or that hold marks, since"
                f" those are never submissions: {listing(self._own_outputs, 4)}"
            )

    def _folder(self, folder: Path, columns: Sequence[str], encoding: str | None) -> None:
        known = self.finder.within(folder)
        files = {file.relative_to(folder).as_posix(): file for file in folder.rglob("*") if file.is_file()}
        other_builds = [
            file.parent
            for file in files.values()
            if file.name == RECORD_NAME
            and file.parent not in (folder, self.build)
            and not file.parent.samefile(self.build)
        ]
        if other_builds:
            self.notices.append(f"passed over what belongs to other builds: {listing(other_builds, 4)}")
        has_given = False
        for name in sorted(files, key=oldest_first):
            if not is_clutter(name) and not any(other in files[name].parents for other in other_builds):
                intake = self._file(files[name], name, columns, encoding)
                has_given = has_given or bool(intake.attempts or intake.remarks)
        self._note_gone(known)
        issue = "the folder is empty; check its name" if not files else "the folder holds no answers; check its name"
        self._log(folder, FileIntake(remarks=[] if has_given else [Remark("", issue)]))

    def _note_gone(self, known: Sequence[int]) -> None:
        """`known` are the files that a folder held before."""
        latest = {index: reading for index in known if (reading := self._latest(index))}
        gone = [index for index in latest if not self.ledger.files[index].exists(self.build)]
        staying = {row.student for index in latest.keys() - gone for row in latest[index].attempts if not row.is_empty}
        for index in gone:
            if latest[index].gone_from_among is None:
                own = sorted(staying & {row.student for row in latest[index].attempts})
                self._append(Reading(run=self.ledger.run, file=index, gone_from_among=own))

    def _file(self, path: Path, found_as: str | None, columns: Sequence[str], encoding: str | None) -> FileIntake:
        index = self.finder.find(path)
        if index is not None and found_as and any(override.file == index for override in self.ledger.overrides):
            return FileIntake()
        columns, encoding = self._options(path, index, columns, encoding)
        intake = self.reader.read(path, found_as, columns, encoding)
        for attempt in intake.attempts:
            if attempt.is_worksheet:
                attempt.upload = f"{self.ledger.run} {path.name if attempt.place else ''}"
        if index is not None and found_as and self._is_shunned(index, intake):
            self.notices.append(f"{path}: passed over, since you had it forgotten; name the file itself to read it")
            return intake
        self._own_outputs += intake.own_outputs
        self._idle += intake.idle
        self.notices += intake.notices
        if (index := self._log(path, intake)) is not None:
            file = self.ledger.files[index]
            file.shunned = False
            if not all(attempt.is_worksheet for attempt in intake.attempts) or intake.remarks:
                file.columns, file.encoding = list(columns), encoding
        return intake

    def _options(
        self, path: Path, index: int | None, columns: Sequence[str], encoding: str | None
    ) -> tuple[list[str], str | None]:
        """--columns and --encoding hold for a file, and for later downloads of it, until they are given again."""
        files = self.ledger.files
        if index is None and path.suffix.lower() != ".pdf":
            family = family_and_copy(path.name)[0]
            alike = (n for n, file in enumerate(files) if file.columns and family_and_copy(file.name)[0] == family)
            index = max(alike, default=None)
        if index is None:
            return list(columns), encoding
        # Choices by header add up, the later winning. A list of bare labels replaces the one before.
        earlier = [
            option for option in files[index].columns if option not in columns and ("=" in option or not columns)
        ]
        return [*earlier, *columns], encoding or files[index].encoding

    def _is_shunned(self, index: int, intake: FileIntake) -> bool:
        now = Reading(run=0, file=index, attempts=intake.attempts, remarks=intake.remarks).fingerprint
        return self.ledger.files[index].shunned and any(now == each.fingerprint for each in self._by_file[index])

    def _log(self, path: Path, intake: FileIntake) -> int | None:
        """The file's index; None if it gives nothing and never has."""
        index = self.finder.find(path)
        latest = None if index is None else self._latest(index)
        if not (intake.attempts or intake.remarks or latest):
            return None
        index = self.finder.register(path)
        reading = Reading(run=self.ledger.run, file=index, attempts=intake.attempts, remarks=intake.remarks)
        if latest and latest.fingerprint == reading.fingerprint:
            self._unchanged.append(index)
        else:
            self._append(reading)
        return index

    def _append(self, reading: Reading) -> None:
        self.ledger.readings.append(reading)
        self._by_file[reading.file].append(reading)

    def _latest(self, index: int) -> Reading | None:
        return next((reading for reading in reversed(self._by_file[index]) if not reading.forgotten), None)

    def forget(self, path: Path) -> None:
        """Withdraws what a file gave, or all the files in a folder, as if they had never been read."""
        indexes = self.finder.within(path)
        named = None if indexes else self._file_meant(path)
        if named is not None:
            indexes = [named, *self._copies_of(named)]
        elif (folder := self.finder.find(path)) is not None:
            indexes.append(folder)
        readings = [reading for index in indexes for reading in self._by_file[index] if not reading.forgotten]
        overrides = [each for each in self.ledger.overrides if each.file in indexes and not each.ended]
        for reading in readings:
            reading.forgotten = self.ledger.run
        for index in indexes:
            file = self.ledger.files[index]
            file.shunned, file.columns, file.encoding = named is not None and not path.is_dir(), [], None
        for override in overrides:
            withdraw(self.ledger, override, "its file was forgotten")
        self._forgotten += readings
        names = listing((self.ledger.files[index].name for index in indexes), 4)
        students = {row.student for reading in readings for row in reading.attempts if row.student and not row.is_empty}
        gave = [f"the answers of {counted(len(students), 'student')}"] if students or not overrides else []
        gave += [counted(len(overrides), "override")] if overrides else []
        self.notices.append(
            f"forgot {names}, with {' and '.join(gave)}" if readings or overrides else f"{names} was already forgotten"
        )

    def _file_meant(self, path: Path) -> int:
        """By its place; else by its content, if it has been renamed; else by its name, if it is gone."""
        if (index := self.finder.find(path)) is not None:
            return index
        files = self.ledger.files
        if path.is_file():
            intake = self.reader.read(path, None, *self._options(path, None, (), None))
            now = Reading(run=0, file=0, attempts=intake.attempts, remarks=intake.remarks).fingerprint
            same = [r.file for r in self.ledger.readings if r.attempts and not r.forgotten and r.fingerprint == now]
            if same:
                return same[0]
        by_name = [n for n, file in enumerate(files) if file.base_name == path.name]
        by_name = [n for n in by_name if not path.exists() or not files[n].exists(self.build)]
        if len(by_name) == 1:
            return by_name[0]
        known = [files[n].name for n in by_name] or [file.name for file in reversed(files)]
        raise InputError(
            f"--forget: {path} is {'more than one' if by_name else 'not one'} of the files that were read; name one of"
            f" {listing(known, 8) or 'those, once there are any'}"
        )

    def _copies_of(self, index: int) -> list[int]:
        """The same file under other names: those read later, and those read earlier that are there no more."""
        latest = self._latest(index)
        if latest is None or not latest.attempts:
            return []
        copies, own = [], latest.fingerprint
        for other, file in enumerate(self.ledger.files):
            reading = self._latest(other)
            if other != index and reading and reading.fingerprint == own:
                was_renamed = self.ledger.files[index].exists(self.build) and not file.exists(self.build)
                copies += [other] if other > index or was_renamed else []
        return copies

    def notices_from(self, history: History) -> list[str]:
        """What reading these files has done to the attempts."""
        notices = []
        revised = [
            v for v in history.versions if v.reading.run == self.ledger.run and (v.parent or v.changes["unchanged"])
        ]
        for version in [each for each in revised if each.changes][:_MOST_NOTICES]:
            changes = ", ".join(f"{count:,} {_CHANGES[change]}" for change, count in sorted(version.changes.items()))
            parent = version.parent
            if parent and parent.reading.file != version.reading.file:
                notices.append(f"{version.name} is taken as a new version of {parent.name}; attempts: {changes}")
            else:
                notices.append(
                    f"{version.name} {'has changed' if parent else 'repeats earlier work'}; attempts: {changes}"
                )
        for index in self._unchanged:
            if newer := history.latest[index].child:
                notices.append(
                    f"{history.latest[index].name} is as it was, so its newer version {newer.name} still holds;"
                    " --forget that to go back"
                )
        gone = {(row.student, row.content) for reading in self._forgotten for row in reading.attempts}
        still = {
            entry.version.name
            for student, content in gone
            for entry in history.entries.get(student, ())
            if student
            and content
            and not entry.ended
            and entry.attempt.content == content
            and entry.run < self.ledger.run
        }
        if still:
            notices.append(
                f"some of the forgotten answers still count, since they also came in {listing(sorted(still), 4)}"
            )
        return notices


_MOST_NOTICES = 10
_CHANGES = {
    "unchanged": "unchanged",
    "new": "new",
    "corrected": "corrected",
    "retimed": "with a corrected time",
    "moved": "under another id",
    "withdrawn": "withdrawn",
}


def _copies_in_order(paths: Sequence[Path]) -> list[Path]:
    """As given, but for `a (1).csv`, which a shell's `*` puts before the older `a.csv`."""
    first: dict[tuple[Path, str], int] = {}

    def key(path: Path) -> tuple[int, int]:
        family, copy = family_and_copy(path.name)
        return first.setdefault((path.parent, family + path.suffix), len(first)), copy

    return sorted(paths, key=key)
