"""What a reading is."""

import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from storage._errors import InputError

Times = NDArray[np.int64]
MAX_NAME_LENGTH = 200
NO_LOGGER = "hand-"
"""Starts the name that stands in for a logger, where probes are read by hand or from files."""


class Flag(StrEnum):
    """What is known of a reading besides its value. The first four are stored; the rest are worked out."""

    HAND_HELD = "hand_held"
    """Typed in by a person. It is judged like any other."""
    OPEN = "open"
    """The logger gave no number: an open circuit, or a fault code."""
    CLOCK = "clock"
    """Stamped before 2000, by a logger whose clock was not yet set."""
    IMPOSSIBLE = "impossible"
    SPIKE = "spike"
    UNCONFIRMED = "unconfirmed"
    """The newest reading, a sudden jump, while the next is awaited."""
    EXCLUDED = "excluded"
    CONFLICT = "conflict"
    """A different value came later for the same sensor and time. This one, the first, is judged."""


class Channel(NamedTuple):
    logger: str
    name: str

    def __str__(self) -> str:
        return f"{self.logger}/{self.name}" if self.logger else self.name


class Reading(NamedTuple):
    channel: Channel
    time: int
    value: float | None
    flag: str = ""


@dataclass(frozen=True)
class Series:
    """One channel's readings, in order of time, with one for each time."""

    times: Times
    values: NDArray[np.float64]
    """NaN where the logger gave no number."""
    flags: NDArray[np.object_]
    conflicts: tuple[tuple[int, float | None], ...] = ()
    """The time and value of each different reading that came after the first."""

    @classmethod
    def from_rows(
        cls,
        rows: Iterable[tuple[int, float | None, str]],
        conflicts: Iterable[tuple[int, float | None]] = (),
    ) -> "Series":
        """Build from (time, value, flag) rows that are already in order and unique."""
        times, values, flags = tuple(zip(*rows, strict=True)) or ((), (), ())
        return cls(
            np.array(times, dtype=np.int64),
            np.array(values, dtype=np.float64),
            np.array(flags, dtype=object),
            tuple(sorted(set(conflicts), key=lambda row: (row[0], row[1] is not None, row[1] or 0))),
        )

    def between(self, start: int, end: int) -> "Series":
        """The readings from `start` to `end`, both included."""
        part = slice(np.searchsorted(self.times, start), np.searchsorted(self.times, end, side="right"))
        conflicts = tuple(row for row in self.conflicts if start <= row[0] <= end)
        return Series(self.times[part], self.values[part], self.flags[part], conflicts)


NO_READINGS = Series.from_rows([])


def split_new(
    readings: Iterable[Reading], held: Mapping[tuple[Channel, int], float | None]
) -> tuple[list[Reading], list[Reading]]:
    """Sort readings into the new and the conflicting. A repeat is neither: the first value stands."""
    new: dict[tuple[Channel, int], Reading] = {}
    conflicting = []
    for reading in readings:
        key = reading.channel, reading.time
        first = held[key] if key in held else new.setdefault(key, reading).value
        if first != reading.value:
            conflicting.append(reading)
    return list(new.values()), conflicting


def by_channel(readings: Iterable[Reading]) -> dict[Channel, list[Reading]]:
    grouped: dict[Channel, list[Reading]] = {}
    for reading in readings:
        grouped.setdefault(reading.channel, []).append(reading)
    return grouped


def collect(readings: Iterable[Reading]) -> dict[Channel, Series]:
    """The series that a store would give back after it was written these readings."""
    collected = {}
    for channel, given in by_channel(readings).items():
        new, conflicting = split_new(given, {})
        collected[channel] = Series.from_rows(
            sorted((reading.time, reading.value, reading.flag) for reading in new),
            ((reading.time, reading.value) for reading in conflicting),
        )
    return collected


def checked_name(name: str, what: str) -> str:
    """The name of a logger or channel, trimmed, if every store can hold it."""
    name = unicodedata.normalize("NFC", name.strip())
    if not 0 < len(name) <= MAX_NAME_LENGTH or any(unicodedata.category(c) in ("Cc", "Cs") for c in name):
        raise InputError(f"a {what} name needs 1 to {MAX_NAME_LENGTH} printable characters, not {name[:40]!r}")
    return name
