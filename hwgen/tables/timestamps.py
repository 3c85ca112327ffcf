"""Times as LMSs, form tools and spreadsheets write them."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, timezone
from typing import NamedTuple

from hwgen.tables.identity import header_key
from hwgen.tables.zones import is_zone, known_zone

# In English, German, French, Spanish, Italian, Portuguese, Dutch and Swedish. A word must be one of these or the
# start of one: a looser match would take the Finnish for November, marraskuu, for March.
_MONTHS = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus augusti",
    "september septembre septiembre setiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_MONTH_OF = {
    name[:length]: number
    for number, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_MORNING = r"a\.? ?m\b\.?|vorm\.|f\.?m\b\.?|ap\.|π\.μ\.|午前|上午|오전"
_AFTERNOON = r"p\.? ?m\b\.?|nachm\.|e\.?m\b\.?|ip\.|μ\.μ\.|午後|下午|오후"
_HALF_OF_DAY = re.compile(rf"(?<![a-z])(?:{_MORNING}|(?P<afternoon>{_AFTERNOON}))", re.IGNORECASE)
_SECONDS = r"(?:[:._](?P<second>\d\d)(?:[.,]\d+)?)?"
_CLOCKS = [
    re.compile(rf"(?<![\d:])(?P<hour>\d\d?)(?::| ?h ?)(?P<minute>\d\d){_SECONDS}", re.IGNORECASE),
    # A file name cannot hold a colon, so there the clock stands last, as 926, 9_26 or 9.26.
    re.compile(rf"(?<=[ T])(?P<hour>\d\d?)[._-]?(?P<minute>\d\d){_SECONDS}(?=\D*$)"),
    re.compile(r"(?<= )(?P<hour>\d\d?)(?P<minute>)(?P<second>)(?= ?[ap]\.? ?m\b)", re.IGNORECASE),
]
_OFFSET = re.compile(r"(?:^|\s|GMT|UTC)\s*([-+−])(\d\d?):?(\d\d)?(?![\d/.-])")
_ZONE_NAME = re.compile(r"[A-Z][a-z]+/[A-Za-z_/-]+|(?:[A-Z][a-z]+ )+Time")
_IDLE_WORDS = {"h", "hrs", "hs", "uhr", "uur", "on", "de", "th", "st", "nd", "rd"}
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)


class Time(NamedTuple):
    """What a cell says of when something happened."""

    readings: list[datetime]
    """None if it cannot be read; two, day first and month first, if it does not tell which."""
    zone: str = ""
    """A name such as CST that does not fix an offset by itself. The readings then have none."""


def read_times(cells: Sequence[str]) -> list[Time]:
    """One telling date settles the order of day and month for the whole column."""
    parsed = [_readings(cell) for cell in cells]
    settled = {next(iter(readings)) for readings, _ in parsed if len(readings) == 1} & {"day", "month"}
    times = []
    for readings, zone in parsed:
        allowed = [moment for order, moment in readings.items() if len(settled) != 1 or order in (*settled, "")]
        times.append(Time(list(dict.fromkeys(allowed)), zone))
    return times


def looks_like_time(cell: str) -> bool:
    """Whether a cell holds a date, or a year and a clock in a language that cannot be read."""
    is_date = len(re.findall(r"\d+", cell)) > 2 and bool(_readings(cell)[0])
    return is_date or bool(re.search(r"(?<![\d.,])20\d\d(?![\d.]\d)", cell) and re.search(r" \d\d?[:.]\d\d", cell))


def _readings(cell: str) -> tuple[dict[str, datetime], str]:
    """By the order of day and month that each assumes, if any."""
    try:
        if re.fullmatch(r"\d{5}([.,]\d+)?", cell):
            return {"": _SPREADSHEET_EPOCH + timedelta(seconds=round(float(cell.replace(",", ".")) * 86400))}, ""
        if re.fullmatch(r"1\d{9}(\d{3})?", cell):
            return {"": datetime.fromtimestamp(int(cell[:10]), UTC)}, ""
        return _written_out(" ".join(cell[:200].split()))
    except (ValueError, OverflowError):
        return {}, ""


def _written_out(text: str) -> tuple[dict[str, datetime], str]:
    if dates := _dates(text):
        return _on_each(dates), ""
    clock = next((found for pattern in _CLOCKS if (found := pattern.search(text))), None)
    if clock is None:
        return {}, ""
    before, after = text[: clock.start()], text[clock.end() :]
    hour = int(clock["hour"])
    # Not among words before the clock, where `am` is German for `on`.
    if half := _HALF_OF_DAY.search(after) or _HALF_OF_DAY.fullmatch(before.strip().rpartition(" ")[2]):
        hour = hour % 12 + (12 if half["afternoon"] or hour > 12 else 0)
    offset, zone, after = _zone_in(_HALF_OF_DAY.sub(" ", after))
    moments = {
        order: day.replace(hour=hour, minute=int(clock["minute"] or 0), second=int(clock["second"] or 0), tzinfo=offset)
        for order, day in _on_each(_dates(f"{before} {after}")).items()
    }
    return moments, zone


def _zone_in(text: str) -> tuple[timezone | None, str, str]:
    """In what follows the clock: the offset, or else a zone's name; and the text that is left."""
    offset, named = _OFFSET.search(text), _ZONE_NAME.search(text)
    rest = _ZONE_NAME.sub(" ", _OFFSET.sub(" ", text))
    words = re.findall(r"[^\W\d_]+", rest)
    # Any other word may be a zone, or `afternoon` in some language, so it cannot be passed over.
    name = " ".join(w for w in words if w.lower() not in _IDLE_WORDS and header_key(w) not in _MONTH_OF).upper()
    if offset and (not name or known_zone(name) or is_zone(name)):
        size = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(size if offset[1] == "+" else -size), "", rest
    if named and not name:
        name = named[0] if "/" in named[0] else "".join(word[0] for word in named[0].split())
    known = known_zone(name)
    return known, "" if known else name, rest


def _on_each(dates: dict[str, tuple[int, int, int]]) -> dict[str, datetime]:
    days = {
        order: datetime(year + 2000 if year < 100 else year, month, day)
        for order, (year, month, day) in dates.items()
        if month <= 12
    }
    return {order: day for order, day in days.items() if 1970 < day.year < 2100}


def _dates(text: str) -> dict[str, tuple[int, int, int]]:
    """Year, month and day; nothing if the text holds more numbers than a date has, or a month that is not known."""
    numbers = [int(number) for number in re.findall(r"\d+", text)]
    months = [_MONTH_OF[key] for word in re.findall(r"[^\W\d_]{3,}", text) if (key := header_key(word)) in _MONTH_OF]
    if months and len(numbers) == 2:
        day, year = numbers if numbers[0] <= 31 else numbers[::-1]
        # The last month named, since a French or Spanish Tuesday is shortened as March is.
        return {"": (year, months[-1], day)}
    if not re.search(r"\d+[-/.年년] ?\d\d?[-/.月월] ?\d", text) or len(numbers) != 3:
        return {}
    first, second, third = numbers
    if first > 31:
        return {"": (first, second, third)}
    if re.search(r"\d\. ?\d", text):
        return {"": (third, second, first)}
    return {"day": (third, second, first), "month": (third, first, second)}
