"""What a decoder gives back, and what all decoders share."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime, tzinfo
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator

from ingest._fault_codes import is_fault_code
from ingest._zones import zone_from
from pourdata.errors import InputError
from pourdata.instants import CLOCK_WAS_SET, EARLIEST, LATEST, MINUTE, instant, local_instant, local_instants
from pourdata.pours import Table
from pourdata.readings import Channel, Flag, Reading

__all__ = [
    "Decoded",
    "Source",
    "UnzonedError",
    "ZoneLookup",
    "ZoneText",
    "measured",
    "reading",
    "unix_time",
    "written_time",
]

ZoneLookup = Callable[[], tzinfo | None]


def _names_a_zone(text: str) -> str:
    zone_from(text)
    return text


ZoneText = Annotated[str, AfterValidator(_names_a_zone)]


class UnzonedError(InputError):
    pass


@dataclass
class Decoded:
    readings: list[Reading] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    """Why parts of the message could not be read. The parts that could be are in `readings`."""
    topic: str = ""
    """Named beside its source if it is set aside."""


def _unit(text: object) -> object:
    if not isinstance(text, str):
        return text
    return text.lower() if len(text) > 2 else text.strip("°").upper()


class Source(Table):
    """What the devices file can say of any device or topic."""

    timezone: ZoneText | None = None
    unit: Annotated[Literal["C", "F", "raw"], BeforeValidator(_unit)] = "C"
    """Of numbers that come with none. A raw one, such as a strain or a voltage, is kept as it is."""

    @property
    def zone(self) -> tzinfo | None:
        return zone_from(self.timezone) if self.timezone else None


def measured(number: float | None, unit: str) -> float | None:
    """In °C, unless it is raw. None for a fault code."""
    if number is None or is_fault_code(number, is_temperature=unit != "raw"):
        return None
    if unit == "F":
        return round((number - 32) / 1.8, 9)
    return round(number - 273.15, 9) if unit == "K" else number


def reading(channel: Channel, time: int, value: float | None, flag: str = "") -> Reading:
    """A reading, with any flag that it earns by itself."""
    if value is None or not math.isfinite(value):
        is_open = flag != Flag.IMPOSSIBLE and (value is None or math.isnan(value))
        flag, value = Flag.OPEN if is_open else Flag.IMPOSSIBLE, None
    elif flag == Flag.IMPOSSIBLE:
        flag = ""
    if time < CLOCK_WAS_SET:
        flag = Flag.CLOCK
    return Reading(channel, time, None if value is None else value + 0.0, str(flag))


def written_time(text: str, form: str | None, find_zone: ZoneLookup, now: int | None = None) -> int:
    """`form` is None for ISO 8601, unix, unix_ms, or a pattern for `strptime`.

    `find_zone` costs a query, and is called only if there is no offset. `now` settles the hour that repeats in autumn.
    """
    text = text.strip()
    try:
        if form in ("unix", "unix_ms"):
            return unix_time(float(text) / (1000 if form == "unix_ms" else 1))
        parsed = datetime.strptime(text, form) if form else datetime.fromisoformat(text.upper())  # noqa: DTZ007
    except InputError:
        raise
    except Exception:  # noqa: BLE001 - a bad pattern raises several types
        parsed = None
    if parsed is None or (not form and len(text) <= len("2026-06-01")):
        raise InputError(f"time {text[:40]!r} is not like {form or '2026-06-01T09:00:00Z'}")
    if not 1901 <= parsed.year <= 2198:
        raise InputError(f"time {text[:40]!r} is out of range")
    if parsed.tzinfo or parsed.year < 2000:
        return instant(parsed.replace(tzinfo=parsed.tzinfo or UTC))
    zone = find_zone()
    if zone is None:
        raise UnzonedError(
            f"time {text[:40]!r} has no UTC offset, and no pour or setting gives this logger a time zone"
        )
    near = [time for time in local_instants(parsed, zone) if now is not None and abs(time - now) < 20 * MINUTE]
    return near[0] if near else local_instant(parsed, zone)


def unix_time(seconds: float) -> int:
    if not EARLIEST <= seconds * 1_000_000 <= LATEST:
        raise InputError(f"time {str(seconds)[:40]} is out of range for seconds since 1970")
    return round(seconds * 1_000_000)
