"""Times as LMSs, form tools and spreadsheets write them."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, timezone

from hwgen.tables.identity import header_key

_MONTHS = "jan|ene fe[bv] mar|mrz|mae a[pvb]r ma[yi] jun|juin jul|juil aug|aou|ago sep|set o[ck]t nov d[ei][cz]".split()
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "eest": 3}
_ZONES |= {"est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_CLOCK = re.compile(
    r"(?<![\d:])(\d\d?)[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.?"
    r" ?m\b\.?)?\s*([a-z]{1,4}\b)?\s*(?:([-+])(\d\d?):?(\d\d)?)?",
    re.IGNORECASE,
)
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)


def read_times(cells: Sequence[str]) -> list[list[datetime]]:
    """For each cell no reading, one, or two: day first and month first. One telling date settles the column."""
    readings = [_readings(cell) for cell in cells]
    settled = {next(iter(each)) for each in readings if len(each) == 1} & {"day", "month"}
    if len(settled) == 1:
        return [[each[order] for order in each if order in (*settled, "")] for each in readings]
    return [list(dict.fromkeys(each.values())) for each in readings]


def _readings(cell: str) -> dict[str, datetime]:
    try:
        if re.fullmatch(r"\d{5}([.,]\d+)?", cell):
            return {"": _SPREADSHEET_EPOCH + timedelta(seconds=round(float(cell.replace(",", ".")) * 86400))}
        if re.fullmatch(r"1\d{9}(\d{3})?", cell):
            return {"": datetime.fromtimestamp(int(cell[:10]), UTC)}
        clock = _CLOCK.search(cell := " ".join(cell[:200].split()))
        dates = _dates(cell[: clock.start()] + " " + cell[clock.end() :] if clock else cell)
        found = {}
        for order, (year, month, day) in dates.items():
            if month <= 12:
                found[order] = _at(datetime(year + 2000 * (year < 100), month, day), clock)
        return {order: moment for order, moment in found.items() if 1970 < moment.year < 3000}
    except (ValueError, OverflowError):
        return {}


def _dates(text: str) -> dict[str, tuple[int, int, int]]:
    numbers = [int(number) for number in re.findall(r"\d+", text)]
    # The last word that fits, since a French or Spanish Tuesday begins like March.
    words = [header_key(word) for word in re.findall(r"[^\W\d]{3,}", text)]
    months = [n for word in words for n, pattern in enumerate(_MONTHS, 1) if re.match(pattern, word)]
    if months and len(numbers) == 2:
        day, year = numbers if numbers[0] <= 31 else numbers[::-1]
        return {"": (year, months[-1], day)}
    if len(numbers) != 3:
        return {}
    first, second, third = numbers
    if first > 31:
        return {"": (first, second, third)}
    if re.search(r"\d\.\d", text):
        return {"": (third, second, first)}
    return {"day": (third, second, first), "month": (third, first, second)}


def _at(day: datetime, clock: re.Match[str] | None) -> datetime:
    if clock is None:
        return day
    hour = int(clock[1]) % 12 + 12 * (clock[4].lower() == "p") if clock[4] else int(clock[1])
    hours = _ZONES.get((clock[5] or "").lower())
    offset = None if hours is None else timedelta(hours=hours)
    if clock[6]:
        offset = timedelta(hours=int(clock[7]), minutes=int(clock[8] or 0)) * (-1 if clock[6] == "-" else 1)
    return day.replace(
        hour=hour, minute=int(clock[2]), second=int(clock[3] or 0), tzinfo=None if offset is None else timezone(offset)
    )
