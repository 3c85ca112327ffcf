"""What the name of a time zone, written after a time, may mean."""

from collections import defaultdict
from contextlib import suppress
from datetime import datetime, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

# Hours east of Greenwich. The commonest, which spare a search of the time zone database, and those that it lacks.
_HOURS = {"Z": 0, "UTC": 0, "GMT": 0, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2, "EET": 2, "EEST": 3}
_HOURS |= {"EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}
_HOURS |= {"ART": -3, "BRT": -3, "COT": -5, "PET": -5, "TRT": 3, "ICT": 7, "MYT": 8, "PHT": 8, "SGT": 8}
_REGIONS = {"ET": "America/New_York", "CT": "America/Chicago", "MT": "America/Denver", "PT": "America/Los_Angeles"}
_WESTMOST, _EASTMOST = timedelta(hours=-12), timedelta(hours=14)


def known_zone(name: str) -> timezone | None:
    """None unless the name has just one meaning."""
    if name in _HOURS:
        return timezone(timedelta(hours=_HOURS[name]))
    offsets = _offsets_of(name)
    return timezone(offsets[0]) if len(offsets) == 1 else None


def is_zone(name: str) -> bool:
    return bool(_region(name) or _offsets_of(name))


def possible_instants(moment: datetime, name: str, local: tzinfo | None) -> list[datetime]:
    """For a time in the zone `name`. The course's own zone, `local`, settles a name such as CST that several share."""
    if region := _region(name):
        return [moment.replace(tzinfo=region)]
    offsets = _offsets_of(name)
    here = moment.replace(tzinfo=local) if local else moment.astimezone()
    # People write CST all the year round, so the name may be the zone's own in the other half of the year.
    named = [each for each in (here, here + timedelta(days=182)) if each.tzname() == name] or [here]
    own = [offset for offset in offsets if offset == named[0].utcoffset()]
    return [moment.replace(tzinfo=timezone(offset)) for offset in own or offsets or (_EASTMOST, _WESTMOST)]


def _region(name: str) -> ZoneInfo | None:
    name = _REGIONS.get(name, name)
    if "/" in name:
        with suppress(ZoneInfoNotFoundError, ValueError, OSError):
            return ZoneInfo(name)
    return None


def _offsets_of(name: str) -> list[timedelta]:
    return sorted(_abbreviations().get(name, ()), reverse=True) if name.isalpha() else []


@cache
def _abbreviations() -> dict[str | None, set[timedelta]]:
    found = defaultdict(set)
    for region in available_timezones():
        for month in 1, 7:
            moment = datetime(2026, month, 15, tzinfo=ZoneInfo(region))
            found[moment.tzname()].add(moment.utcoffset() or timedelta(0))
    return found
