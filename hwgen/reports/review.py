"""An item of review.csv, and the order in which items are shown."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from hwgen.course.record import digest
from hwgen.submissions.ledger import Ledger
from hwgen.submissions.overrides import wording_digest

Kind: TypeAlias = Literal["lowered", "not-graded", "answer", "doubt", "set-aside"]
KINDS: dict[Kind, tuple[str, str]] = {
    "lowered": ("lowered score or withdrawn override", "lowered scores or withdrawn overrides"),
    "not-graded": (
        "file, row or column that is doubtful or not graded",
        "files, rows or columns that are doubtful or not graded",
    ),
    "answer": (
        "unreadable answer, with no marks until you settle it",
        "unreadable answers, with no marks until you settle them",
    ),
    "doubt": ("mark that rests on an assumption", "marks that rest on an assumption"),
    "set-aside": ("attempt that another displaces", "attempts that others displace"),
}
"""What one and what several are called, the most pressing first."""


@dataclass(frozen=True)
class ReviewItem:
    """Something for the instructor's eye."""

    kind: Kind
    source: str
    issue: str
    student: str = ""
    label: str = ""
    answer: str = ""
    about: tuple[object, ...] = ()
    """What makes it the same item from run to run, where its wording may change."""
    lapses: bool = False
    """Whether it is settled already, and so is shown only once."""

    @property
    def key(self) -> str:
        return digest(
            self.kind, self.student, self.label, self.about or (self.issue, self.answer, self.source), length=12
        )

    def __str__(self) -> str:
        return self.line()

    def line(self, name: str = "") -> str:
        who = ", part ".join(filter(None, (f"{name} {self.student}".strip(), self.label)))
        return ": ".join(filter(None, (self.source, who, self.issue)))


def counted_kind(count: int, kind: Kind) -> str:
    return f"{count:,} {KINDS[kind][count != 1]}"


def open_items(items: Iterable[ReviewItem], ledger: Ledger) -> list[ReviewItem]:
    """Those that the instructor has not dismissed. An unreadable answer stays until it has a mark."""
    seen, kinds = set(ledger.seen), list(KINDS)
    still = (
        item
        for item in items
        if item.kind == "answer" or not (item.key in seen or (item.lapses and item.key in ledger.listed))
    )
    return sorted(still, key=lambda item: kinds.index(item.kind))


def note_listed(items: Iterable[ReviewItem], shown: Iterable[ReviewItem], ledger: Ledger) -> None:
    """Remembers what review.csv now holds. A dismissed item that has gone away is new if it comes back."""
    ledger.listed = {item.key: wording_digest(item.student, item.issue) for item in shown}
    ledger.seen = sorted({item.key for item in items} - ledger.listed.keys())
