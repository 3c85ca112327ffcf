from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from hwgen.tables.timestamps import read_times
from hwgen.tables.zones import possible_instants


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("2026/09/14 3:00:05 PM GMT+2", "2026-09-14T15:00:05+02:00"),
        ("2026-09-14 10:02:11 -0700", "2026-09-14T10:02:11-07:00"),
        ("2026-09-14T13:00:05Z", "2026-09-14T13:00:05+00:00"),
        ("2026-09-14T13:00:05.123+05:30", "2026-09-14T13:00:05+05:30"),
        ("9/14/2026 12:00:05 AM", "2026-09-14T00:00:05"),
        ("03.04.2026 15:00", "2026-04-03T15:00:00"),
        ("Monday, 14 September 2026, 10:02 AM", "2026-09-14T10:02:00"),
        ("mardi 14 juillet 2026, 10:02", "2026-07-14T10:02:00"),
        ("3. März 2026 10:02", "2026-03-03T10:02:00"),
        ("Sep 14, 2026 3:00 PM", "2026-09-14T15:00:00"),
        ("Sep 16, 2026 926 AM", "2026-09-16T09:26:00"),
        ("Sep 16, 2026 1226\u202fAM", "2026-09-16T00:26:00"),
        ("16 September 2026 2126", "2026-09-16T21:26:00"),
        ("2026-09-16 9_26 p.m.", "2026-09-16T21:26:00"),
        ("16 sept. 2026 9 h 26", "2026-09-16T09:26:00"),
        ("14/09/2026 3:00:05 p. m.", "2026-09-14T15:00:05"),
        ("14.9.2026 klo 15.00.05", "2026-09-14T15:00:05"),
        ("2026/09/14 午後3:00:05", "2026-09-14T15:00:05"),
        ("2026/09/14 5:30:00 em GMT-5", "2026-09-14T17:30:00-05:00"),
        ("2026-12-14 10:02 AEDT", "2026-12-14T10:02:00+11:00"),
        ("2026-07-14 10:02 BST", "2026-07-14T10:02:00+01:00"),
        ("Mon Sep 14 2026 10:02:11 GMT-0500 (Central Daylight Time)", "2026-09-14T10:02:11-05:00"),
    ],
)
def test_spellings(cell, expected):
    [time] = read_times([cell])
    assert ([moment.isoformat() for moment in time.readings], time.zone) == ([expected], "")


@pytest.mark.parametrize(
    "cell", ["yesterday", "14/9/2569 10:00", "14 marraskuu 2026 10:02", "16 Sep 926 AM", "2026-09-14 25:00"]
)
def test_what_cannot_be_read_is_not_guessed(cell):
    assert read_times([cell])[0].readings == []


@pytest.mark.parametrize(
    ("cell", "local", "hours_utc"),
    [
        ("2027-01-15 12:00 CST", "America/Chicago", [18]),
        ("2027-07-15 12:00 CST", "America/Chicago", [18]),
        ("2027-01-15 12:00 Central Standard Time", "America/Chicago", [18]),
        ("2027-01-15 12:00 CST", "Asia/Shanghai", [4]),
        ("2027-01-15 12:00 CST", "Europe/Berlin", [4, 17, 18]),
        ("2027-01-15 12:00 America/Denver", "Europe/Berlin", [19]),
    ],
)
def test_the_course_s_zone_settles_a_shared_name(cell, local, hours_utc):
    [time] = read_times([cell])
    instants = possible_instants(time.readings[0], time.zone, ZoneInfo(local))
    assert [datetime.astimezone(instant, UTC).hour for instant in instants] == hours_utc
