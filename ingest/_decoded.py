"""What a decoder gives back."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime, tzinfo

from storage._errors import InputError
from storage._instants import EARLIEST, LATEST, instant, local_instant
from storage._reading import Channel, Flag, Reading

ZoneLookup = Callable[[], tzinfo | None]

CLOCK_WAS_SET = instant(datetime(2000, 1, 2, tzinfo=UTC))


@dataclass
class Decoded:
    readings: list[Reading] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    """Why parts of the message could not be read. The parts that could be are in `readings`."""


def reading(channel: Channel, time: int, value: float | None) -> Reading:
    """A reading, with the flag that it earns by itself."""
    flag = ""
    if value is None or not math.isfinite(value):
        flag, value = Flag.OPEN if value is None or math.isnan(value) else Flag.IMPOSSIBLE, None
    if time < CLOCK_WAS_SET:
        flag = Flag.CLOCK
    return Reading(channel, time, None if value is None else value + 0.0, str(flag))


def iso_time(text: str, find_zone: ZoneLookup) -> int:
    """Read an ISO 8601 time. `find_zone` costs a query, and is called only if there is no offset."""
    try:
        parsed = datetime.fromisoformat(text.strip().upper())
    except ValueError:
        parsed = None
    if parsed is None or len(text.strip()) <= len("2026-06-01"):
        raise InputError(f"time {text[:40]!r} is not like 2026-06-01T09:00:00Z")
    if not 1901 <= parsed.year <= 2198:
        raise InputError(f"time {text[:40]!r} is out of range")
    if parsed.tzinfo:
        return instant(parsed)
    zone = find_zone()
    if zone is None:
        raise InputError(f"time {text[:40]!r} has no UTC offset, and no pour gives this logger a time zone")
    return local_instant(parsed, zone)


def unix_time(seconds: float) -> int:
    if not EARLIEST <= seconds * 1_000_000 <= LATEST:
        raise InputError(f"time {str(seconds)[:40]} is out of range for seconds since 1970")
    return round(seconds * 1_000_000)
