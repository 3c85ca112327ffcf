"""Replaying the ledger's log, to find each student's attempts and what has become of them."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from hwgen.submissions.attempts import Attempt
from hwgen.submissions.file_names import family_and_copy
from hwgen.submissions.ledger import Ledger, Reading
from hwgen.submissions.revisions import Change, is_same_row, pair_rows, shared_rows


@dataclass(eq=False)
class Entry:
    """An attempt, followed through the versions of the files that have listed it."""

    key: str
    """Never changes."""
    attempt: Attempt
    run: int
    """That first read it."""
    order: tuple[int, ...]
    """Its place in time, where attempts have no times of their own."""
    version: "Version"
    """The latest to list it."""
    ended: str = ""
    """Why it is no longer an attempt of this student's, in words that follow `it was`."""
    successor: "Entry | None" = None
    missing_from: "Version | None" = None
    """A later version of its file, in which the student no longer stands."""
    retimed_in: int = 0

    @property
    def source(self) -> str:
        return self.version.source(self.attempt.place)


@dataclass(eq=False)
class Version:
    """One reading of a file, with the entry that each of its rows stands for."""

    reading: Reading
    name: str
    parent: "Version | None" = None
    rows: list[tuple[Attempt, Entry]] = field(default_factory=list)
    dropped: list[Entry] = field(default_factory=list)
    """Listed by earlier versions only, and not withdrawn."""
    child: "Version | None" = None
    changes: Counter[str] = field(default_factory=Counter)

    def source(self, place: str) -> str:
        if not place:
            return self.name
        return f"{self.name}, {place}" if place.startswith("row ") else f"{self.name}: {place}"


class History:
    """Every attempt that the ledger has seen, by student."""

    def __init__(self, ledger: Ledger) -> None:
        self.entries: dict[str, list[Entry]] = defaultdict(list)
        self.versions: list[Version] = []
        """Those that are not forgotten."""
        self.latest: dict[int, Version] = {}
        """By file."""
        self._by_content: dict[object, list[Version]] = defaultdict(list)
        self._by_family: dict[str, list[Version]] = defaultdict(list)
        for number, reading in enumerate(ledger.readings):
            self._number = number
            self._take(Version(reading, ledger.files[reading.file].name))
        for entries in self.entries.values():
            entries.sort(key=lambda entry: entry.order)

    def _take(self, version: Version) -> None:
        reading = version.reading
        if reading.forgotten:
            for place, row in enumerate(reading.attempts):
                self._add(version, place, row).ended = f"withdrawn by --forget in run {reading.forgotten}"
            return
        filled = [(place, row) for place, row in enumerate(reading.attempts) if not row.is_empty]
        version.parent = parent = self.latest.get(reading.file)
        if reading.adds_only:
            version.rows = [*(parent.rows if parent else ())]
            version.rows += [(row, self._add(version, place, row)) for place, row in filled]
        else:
            version.parent = parent = parent or self._earlier_version(version, [row for _, row in filled])
            self._revise(version, filled)
        if parent:
            parent.child = version
        self.versions.append(version)
        self.latest[reading.file] = version
        self._by_family[family_and_copy(version.name)[0]].append(version)
        for row, _ in version.rows:
            self._by_content[row.student, row.content].append(version)

    def _earlier_version(self, version: Version, rows: list[Attempt]) -> Version | None:
        """The file that a new name stands for: one with a like name and a row in common, or with most in common."""
        family = self._by_family[family_and_copy(version.name)[0]]
        tables = [each for each in family if each.rows and not each.rows[0][0].is_worksheet] if rows else []
        sharing = [each for row in rows for each in self._by_content[row.student, row.content]]
        best, most = None, 0
        for other in dict.fromkeys([*tables, *sharing]):
            if other.child is None:
                names_alike, old = other in family, [row for row, _ in other.rows]
                in_another_run = other.reading.run != version.reading.run
                shared = shared_rows(old, rows, names_alike=names_alike, may_move=in_another_run)
                if shared > most and (
                    2 * shared > len(old) or (names_alike and _is_one_worksheet(other) == _is_one_worksheet(version))
                ):
                    best, most = other, shared
        return None if best and _is_older_download(version, best, rows) else best

    def _revise(self, version: Version, filled: list[tuple[int, Attempt]]) -> None:
        listed = version.parent.rows if version.parent else []
        dropped = [entry for entry in version.parent.dropped if not entry.ended] if version.parent else []
        earlier = [*(entry for _, entry in listed), *dropped]
        pairs = pair_rows([row for row, _ in listed], [e.attempt for e in dropped], [row for _, row in filled])
        entries: dict[int, Entry] = {}
        for position in sorted(range(len(filled)), key=lambda position: position not in pairs):
            place, row = filled[position]
            if position in pairs:
                change, index = pairs[position]
                entries[position] = self._continued(earlier[index], change, version, place, row)
            elif twin := self._twin(row, version):
                change, entries[position] = "unchanged", _listed_again(twin, version, row)
            else:
                change, entries[position] = "new", self._add(version, place, row)  # type: ignore[assignment]
            version.changes[change] += 1
        version.rows = [(row, entries[position]) for position, (_, row) in enumerate(filled)]
        self._keep_order_of_rows(version)
        paired = {index for _, index in pairs.values()}
        continuing = {earlier[index].attempt.student for change, index in pairs.values() if change != "moved"}
        for index, entry in enumerate(earlier):
            if index not in paired and not entry.ended and entry.version is not version:
                _drop(entry, version, was_listed=index < len(listed), continuing=continuing)
        present = {row.student for _, row in filled}
        for entry in version.dropped:
            is_elsewhere = entry.version.child is None and entry.version is not version.parent
            entry.missing_from = None if entry.attempt.student in present or is_elsewhere else version

    def _add(self, version: Version, place: int, row: Attempt) -> Entry:
        run = version.reading.run
        entry = Entry(f"{run}.{self._number}.{place}", row, run, (self._number, place, 0), version)
        self.entries[row.student].append(entry)
        return entry

    def _twin(self, row: Attempt, version: Version) -> Entry | None:
        """The same attempt, already known from another file."""
        known = (entry for entry in self.entries[row.student] if not entry.ended and entry.version is not version)
        return next((entry for entry in known if is_same_row(entry.attempt, row)), None)

    def _continued(self, entry: Entry, change: Change, version: Version, place: int, row: Attempt) -> Entry:
        """The entry for a row that continues `entry`."""
        run = version.reading.run
        if change == "unchanged":
            # An older copy of a file does not undo what a newer one has put right.
            is_current = not entry.ended and is_same_row(entry.attempt, row)
            return _listed_again(entry, version, row) if is_current else entry
        while entry.successor:
            entry = entry.successor
        if not entry.ended and (entry.attempt.student, entry.attempt.content) == (row.student, row.content):
            if entry.attempt.times and not row.times and row.time_text == "" and not _has_times(version):
                return _listed_again(entry, version, entry.attempt)  # Losing its column is no correction of a time.
            entry.retimed_in = entry.retimed_in if entry.attempt.has_time_of(row) else run
            return _listed_again(entry, version, row)
        entry.successor = added = self._add(version, place, row)
        if change == "moved":
            owner = f"student {row.student}" if row.student else "an id that is not in the roster"
            entry.ended = entry.ended or f"withdrawn in run {run}, since {version.name} now has it under {owner}"
            added.order = entry.order
        else:
            entry.ended = entry.ended or f"replaced by a corrected one from {version.name} in run {run}"
            # With most answers as they were, the row still answers the sheet that it did.
            if 2 * len(set(row.content) & set(entry.attempt.content)) > len(row.content):
                added.attempt = row.model_copy(update={"sheet": entry.attempt.sheet})
        return added

    def _keep_order_of_rows(self, version: Version) -> None:
        """A row that is new or corrected is the latest, except that it stays before the student's rows below it."""
        below: dict[str, Entry] = {}
        for row, entry in reversed(version.rows):
            later = below.get(row.student)
            if later and entry.order > later.order and entry.order[0] == self._number and not row.is_worksheet:
                entry.order = (*later.order[:-1], -1, 0)
            below[row.student] = entry


def _has_times(version: Version) -> bool:
    return any(row.times for row in version.reading.attempts)


def _is_older_download(version: Version, other: Version, rows: list[Attempt]) -> bool:
    """Such as `a.csv` after `a (1).csv`, if it has nothing that the later one lacks."""
    (family, copy), (other_family, other_copy) = family_and_copy(version.name), family_and_copy(other.name)
    if family != other_family or copy >= other_copy:
        return False
    changes = [change for change, _ in pair_rows([row for row, _ in other.rows], [], rows).values()]
    return changes == ["unchanged"] * len(rows)


def _is_one_worksheet(version: Version) -> bool:
    """A zip of the whole class is no earlier version of one worksheet, whatever they are called."""
    return all(row.is_worksheet and not row.place for row in version.reading.attempts)


def _listed_again(entry: Entry, version: Version, row: Attempt) -> Entry:
    entry.attempt = row if row.sheet == entry.attempt.sheet else row.model_copy(update={"sheet": entry.attempt.sheet})
    entry.version, entry.missing_from = version, None
    return entry


def _drop(entry: Entry, version: Version, *, was_listed: bool, continuing: set[str]) -> None:
    """An entry that this version does not list is withdrawn only if it was deleted from among the student's others."""
    reading, student = version.reading, entry.attempt.student
    if reading.gone_from_among is None:
        # A row or a member that is there, but could not be read this time, has not been deleted.
        is_deleted = student in continuing and not any(r.place == entry.attempt.place for r in reading.remarks)
    else:
        is_deleted = student in reading.gone_from_among and entry.version is version.parent
    if was_listed and is_deleted:
        what = f"from {version.name}" if reading.gone_from_among is None else "from its folder"
        entry.ended = f"withdrawn in run {reading.run}, since it was deleted {what}"
        version.changes["withdrawn"] += 1
    else:
        version.dropped.append(entry)
