"""The settings that decide marks. They can change after sheets are issued."""

import re
from datetime import date, datetime, time, tzinfo
from decimal import Decimal
from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from flint import fmpq
from pydantic import AfterValidator, BeforeValidator, Field, SerializerFunctionWrapHandler, model_serializer

from hwgen.errors import suggestion
from hwgen.exact.numeric import from_decimal
from hwgen.problems.documents import Strict, Value

DEFAULT_CREDIT = {"carried": "1", "rounding": "1", "sign": "0.5", "unit": "0.5", "near-miss": "0.5"} | dict.fromkeys(
    """dimension load-at-midspan wrong-end resultant centroid load-omitted support-ignored fixed-as-pin ei-omitted
    not-the-maximum sides-swapped parallel-axis about-the-base mid-height wrong-fibre radius-for-diameter average-shear
    wrong-width only-at-the-axis hole-ignored not-transformed wrong-limit rounded-wrong-way not-rounded
    not-the-lightest origin half-omitted round-brackets couple-omitted couple-reversed force-omitted force-reversed
    straight-for-curve curve-for-straight curvature peak-omitted false-peak not-closed""".split(),
    "0",
)
_SHARE = re.compile(r"(\d{1,3}(?:\.\d{1,9})?|\.\d{1,9})\s*(%?)")
_PENALTY = re.compile(r"(.*?)\s*(?:(?:per|a|/)\s*(day|hour))?")


def share(text: str) -> fmpq:
    found = _SHARE.fullmatch(text)
    value = from_decimal(Decimal(found[1])) / (100 if found[2] else 1) if found else fmpq(2)
    if value > 1:
        raise ValueError(f'`{text}` is not a share; write a number from 0 to 1, or a percentage such as "50%"')
    return value


def _checked_credit(credit: dict[str, str]) -> dict[str, str]:
    credit = {name.replace("_", "-"): value for name, value in credit.items()}
    for name, value in credit.items():
        if name not in DEFAULT_CREDIT:
            raise ValueError(f"unknown key `{name}`; {suggestion(name, DEFAULT_CREDIT)}")
        share(value)
    return credit


def penalty_of(text: str) -> tuple[fmpq, str | None]:
    """The share taken off, and the period for which it is taken again."""
    found = _PENALTY.fullmatch(text)
    assert found
    return share(found[1]), found[2]


def _checked_penalty(text: str) -> str:
    penalty_of(" ".join(text.split()))
    return " ".join(text.split())


def _checked_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f'`{name}` is not a time zone; write one such as "Europe/Berlin"') from None
    return name


def _end_of_day(value: object) -> object:
    if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value):
        value = date.fromisoformat(value)
    return (
        datetime.combine(value, time(23, 59, 59))
        if isinstance(value, date) and not isinstance(value, datetime)
        else value
    )


def _flattened(table: object) -> object:
    """TOML takes the login in `ana.pena = 2027-01-20` for a table within a table."""
    if not isinstance(table, dict):
        return table
    flat: dict[object, object] = {}
    for key, value in table.items():
        inner = _flattened(value)
        flat |= {f"{key}.{k}": v for k, v in inner.items()} if isinstance(inner, dict) else {key: value}
    return flat


def _not_a_number(value: object) -> object:
    """pydantic would take 3, meant as three days, for three seconds into 1970."""
    if isinstance(value, int | Decimal) or (isinstance(value, str) and value.strip().isdigit()):
        raise ValueError("must be a date and time, such as 2027-01-20T17:00:00")
    return value


Deadline = Annotated[datetime, BeforeValidator(_end_of_day), BeforeValidator(_not_a_number)]


def _checked_share(text: str) -> str:
    share(text)
    return text


def _start_of_day(value: object) -> object:
    if isinstance(value, date) and not isinstance(value, datetime):
        return datetime.combine(value, time())
    return value


class OnlineRules(Strict):
    """The `[online]` table of an assignment."""

    tries: int = Field(default=3, ge=1, le=20, strict=True)
    try_penalty: Annotated[Value, AfterValidator(_checked_share)] = "10%"
    feedback: Literal["instant", "after-due"] = "instant"
    practice: bool = True
    opens: Annotated[datetime, BeforeValidator(_start_of_day), BeforeValidator(_not_a_number)] | None = None
    closes: Deadline | None = None


class MarkingRules(Strict):
    """The marking settings as an assignment file gives them."""

    decimal_mark: Literal["point", "comma"] | None = None
    credit: Annotated[dict[str, Value], AfterValidator(_checked_credit)] = {}
    attempts: Literal["last", "first", "best"] = "last"
    due: Annotated[datetime, BeforeValidator(_end_of_day)] | None = None
    extensions: Annotated[dict[str, Deadline], BeforeValidator(_flattened)] = {}
    """By any of a student's ids in an assignment file, and by their id in the record once stored."""
    timezone: Annotated[str, AfterValidator(_checked_zone)] | None = None
    late_penalty: Annotated[Value, AfterValidator(_checked_penalty)] | None = None
    date_order: Literal["day-first", "month-first"] | None = None
    online: OnlineRules = Field(default_factory=OnlineRules)

    @model_serializer(mode="wrap")
    def _without_usual_online_rules(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Ledgers keep digests of the settings, and those from before there were such rules must still match."""
        data: dict[str, Any] = dump(self)
        if self.online == OnlineRules():
            data.pop("online", None)
        return data


class Marking(MarkingRules):
    """The marking settings of a build, with the tolerance of each part settled."""

    tolerances: dict[str, str]
    """By part label."""

    def credit_for(self, name: str) -> fmpq:
        return share(self.credit.get(name, DEFAULT_CREDIT[name]))

    @property
    def zone(self) -> tzinfo | None:
        """In which to read times that name no zone. None is this machine's."""
        return ZoneInfo(self.timezone) if self.timezone else self.due.tzinfo if self.due else None

    def due_for(self, student: str) -> datetime | None:
        due = self.extensions.get(student, self.due)
        return due and self.instant(due)

    def instant(self, moment: datetime) -> datetime:
        return moment if moment.tzinfo else moment.replace(tzinfo=self.zone) if self.zone else moment.astimezone()
