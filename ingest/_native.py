"""Pourwatch's own JSON payload, over MQTT or HTTP: one sample, or a list of them.

{"time": "2026-06-01T09:00:00Z", "values": {"TC1": 23.4, "TC2": null}}
"""

import json
from collections.abc import Callable
from datetime import tzinfo
from functools import cache

from ingest._decoded import Decoded, ZoneLookup, iso_time, reading, unix_time
from storage._errors import InputError
from storage._reading import Channel, checked_name

MAX_MESSAGE_BYTES = 32 * 2**20
_MOST_PROBLEMS = 20


def decode_native(logger: str, payload: bytes, zone_of: Callable[[str], tzinfo | None]) -> Decoded:
    """Never raises on bad input. One bad sample or value does not cost the rest of the message."""
    if len(payload) > MAX_MESSAGE_BYTES:
        return Decoded(problems=[f"the message is larger than the limit of {MAX_MESSAGE_BYTES // 2**20} MB"])
    try:
        logger = checked_name(logger, "logger")
        # Every number is a float, so that a long run of digits is infinity and not an overflow.
        # Firmware in C may send its string's closing NUL; in UTF-16, NULs are part of the text.
        message = json.loads(payload if 0 in payload[:4] else payload.rstrip(b"\0"), parse_int=float)
    except InputError as error:
        return Decoded(problems=[str(error)])
    except ValueError as error:
        return Decoded(problems=[f"not valid JSON: {error}"])
    except RecursionError:
        return Decoded(problems=["not valid JSON: it is nested too deeply"])

    decoded, zone = Decoded(), cache(lambda: zone_of(logger))
    for number, sample in enumerate(message if isinstance(message, list) else [message], start=1):
        place = f"sample {number}: " if isinstance(message, list) else ""
        try:
            time, values = _sample(sample, zone)
        except InputError as error:
            decoded.problems.append(f"{place}{error}")
            continue
        for name, value in values.items():
            try:
                decoded.readings.append(
                    reading(Channel(logger, checked_name(name, "channel")), time, _value(name, value))
                )
            except InputError as error:
                decoded.problems.append(f"{place}{error}")
    if len(decoded.problems) > _MOST_PROBLEMS:
        decoded.problems[_MOST_PROBLEMS:] = [f"and {len(decoded.problems) - _MOST_PROBLEMS} more"]
    return decoded


def _sample(sample: object, zone: ZoneLookup) -> tuple[int, dict[str, object]]:
    if not isinstance(sample, dict) or not isinstance(sample.get("values"), dict):
        raise InputError('expected {"time": ..., "values": {channel: number}}')
    time = sample.get("time")
    if isinstance(time, float):
        return unix_time(time), sample["values"]
    if not isinstance(time, str):
        raise InputError('"time" is missing; give one such as 2026-06-01T09:00:00Z')
    return iso_time(time, zone), sample["values"]


def _value(name: str, value: object) -> float | None:
    if value is None or isinstance(value, float):
        return value
    if isinstance(value, str) and "_" not in value:
        try:
            return float(value)
        except ValueError:
            pass
    raise InputError(f"{name}: {str(value)[:40]!r} is not a number; send null for a probe that gives none")
