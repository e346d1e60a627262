"""A message being decoded. One bad sample or value does not cost the rest of it."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import tzinfo
from functools import cached_property
from itertools import accumulate
from typing import Any

from ingest.decoded import Decoded, measured, reading, unix_time, written_time
from ingest.messages._source import MessageSource
from pourdata.errors import InputError
from pourdata.readings import Channel, checked_name

MAX_MESSAGE_BYTES = 32 * 2**20
MAX_NESTING = 100
_MOST_PROBLEMS = 20
_JSON = json.JSONDecoder(parse_int=float)
_STEPS = bytes.maketrans(b"[{]}", b"\2\2\0\0"), bytes(set(range(256)) - set(b"[{]}"))


@dataclass
class Message:
    source: MessageSource
    topic: str
    payload: bytes
    now: int
    is_fresh: bool
    """False if the broker kept it, and so it is of any age."""
    zone_of: Callable[[str], tzinfo | None]
    logger: str | None = None
    """The name that the settings or the route give. It overrides any in the message."""
    decoded: Decoded = field(default_factory=Decoded)
    _zones: dict[str, tzinfo | None] = field(default_factory=dict)

    @cached_property
    def json(self) -> Any:
        """Every number is a float, so that a long run of digits is infinity and not an overflow."""
        payload = self.payload
        steps = payload.translate(*_STEPS)
        if len(steps) > MAX_NESTING and any(d > MAX_NESTING for d in accumulate(step - 1 for step in steps[:200_000])):
            raise InputError(f"not valid JSON: it is nested too deeply; the limit is {MAX_NESTING} levels")
        # Firmware in C may send its string's closing NUL; in UTF-16, NULs are part of the text.
        payload = payload if 0 in payload[:4] else payload.rstrip(b"\0")
        try:
            # A Campbell program's units are typed on Windows, and may have its degree sign.
            if 0xB0 in payload:
                payload = re.sub(rb'(?<=[" ])\xb0(?=[CF])', "°".encode(), payload)
            return _JSON.decode(payload.decode(json.detect_encoding(payload), "surrogatepass"))
        except ValueError as error:
            raise InputError(f"not valid JSON: {error}") from None
        except RecursionError:
            raise InputError("not valid JSON: it is nested too deeply") from None

    def level(self, index: int) -> str:
        levels = self.topic.split("/")
        return levels[index] if -len(levels) <= index < len(levels) else ""

    def named(self, own: object) -> str:
        """The logger's name, given the one in the message or its topic."""
        name = own if self.logger is None else self.logger
        if not isinstance(name, str) or not name:
            raise InputError("nothing names the logger; give logger in the devices file")
        return checked_name(name, "logger")

    def arrival(self) -> int:
        """For a reading that has no time of its own."""
        if not self.is_fresh:
            raise InputError("it has no time of its own, and the broker kept it, so its age is unknown")
        return self.now

    def zone(self, logger: str) -> tzinfo | None:
        if logger not in self._zones:
            self._zones[logger] = self.source.zone or self.zone_of(logger)
        return self._zones[logger]

    def time(self, logger: str, given: object, form: str | None = None) -> int:
        if isinstance(given, float) and form is None:
            return unix_time(given)
        if not isinstance(given, str | float):
            raise InputError('"time" is missing; give one such as 2026-06-01T09:00:00Z')
        text = given if isinstance(given, str) else f"{given:.6f}".rstrip("0").rstrip(".")
        return written_time(text, form, lambda: self.zone(logger), self.now if self.is_fresh else None)

    def add(self, logger: str, name: str, time: int, value: object, unit: str | None = None, flag: str = "") -> None:
        """A word such as NAN is a probe that gave no number."""
        with self.part():
            if isinstance(value, str) and not any(map(str.isdigit, value)):
                value = None
            number = measured(number_in(name, value), unit or self.source.unit)
            channel = Channel(logger, checked_name(self.source.rename.get(name, name), "channel"))
            self.decoded.readings.append(reading(channel, time, number, flag))

    @contextmanager
    def part(self, place: str = "") -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if len(self.decoded.problems) <= _MOST_PROBLEMS:
                self.decoded.problems.append(
                    f"{place}{error}" if len(self.decoded.problems) < _MOST_PROBLEMS else "and more"
                )


def number_in(name: str, value: object) -> float | None:
    if value is None or isinstance(value, float):
        return value
    if isinstance(value, str) and "_" not in value:
        try:
            return float(value)
        except ValueError:
            pass
    raise InputError(
        f"{repr(name[:40])[1:-1]}: {str(value)[:40]!r} is not a number; send null for a probe that gives none"
    )


def json_object(value: object) -> dict[str, Any]:
    """An object, or an empty one in place of anything else."""
    return value if isinstance(value, dict) else {}


def json_array(value: object) -> list[Any]:
    return value if isinstance(value, list) else []
