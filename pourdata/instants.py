"""Instants, held as whole microseconds of UTC since 1970 so that they compare exactly."""

from datetime import UTC, datetime, timedelta, tzinfo
from zoneinfo import ZoneInfo, available_timezones

from pourdata.errors import InputError

__all__ = [
    "CLOCK_WAS_SET",
    "DAY",
    "EARLIEST",
    "HOUR",
    "LATEST",
    "MINUTE",
    "SECOND",
    "clocks_go_back_near",
    "instant",
    "iso",
    "local_instant",
    "local_instants",
    "moment",
    "named_zone",
]

SECOND = 1_000_000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_TICK = timedelta(microseconds=1)


def instant(moment: datetime) -> int:
    return (moment - _EPOCH) // _TICK


def moment(time: int, zone: tzinfo = UTC) -> datetime:
    return (_EPOCH + int(time) * _TICK).astimezone(zone)


def iso(time: int, zone: tzinfo = UTC) -> str:
    return moment(time, zone).isoformat().replace("+00:00", "Z")


def local_instants(wall_clock: datetime, zone: tzinfo) -> list[int]:
    """The instants at which a zone's clocks showed this time: none, one or two around a clock change."""
    candidates = {instant(wall_clock.replace(tzinfo=zone, fold=fold)) for fold in (0, 1)}
    return sorted(time for time in candidates if moment(time, zone).replace(tzinfo=None) == wall_clock)


def local_instant(wall_clock: datetime, zone: tzinfo) -> int:
    """The one instant that a time with no offset means in a zone."""
    instants = local_instants(wall_clock, zone)
    if len(instants) != 1:
        how = "happened twice" if instants else "did not happen"
        raise InputError(f"{wall_clock} {how} in {zone}, because the clocks changed; give its UTC offset")
    return instants[0]


def named_zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        if known := next((known for known in available_timezones() if known.lower() == name.lower()), None):
            return ZoneInfo(known)
        raise InputError(f"unknown time zone {name!r}; use a name such as Europe/London or UTC") from None


EARLIEST = instant(datetime(1900, 1, 1, tzinfo=UTC))
LATEST = instant(datetime(2200, 1, 1, tzinfo=UTC))
"""Every store can hold the times between these two. InfluxDB's end in 2262."""
CLOCK_WAS_SET = instant(datetime(2000, 1, 2, tzinfo=UTC))
"""An earlier time is from a clock that is still counting from its power-on."""


def clocks_go_back_near(zone: tzinfo, time: int) -> bool:
    """Whether a wall-clock time within a fortnight of this instant could be ambiguous."""
    before, after = (moment(time + days * DAY, zone).utcoffset() or timedelta() for days in (-14, 14))
    return before > after
