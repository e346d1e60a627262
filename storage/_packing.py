"""A series as bytes, for the journal and the embedded store. The layout is a stored format.

All is little-endian. Values are 16-bit hundredths where that loses nothing, and else doubles, with NaN for no number;
their length tells which. Times are 64-bit integers, and are left out where the first, the last and the count give them.
Flags are JSON, `{"open": [3, 4]}`, or empty.
"""

import json
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pourdata.readings import Series, no_flags


class Packed(NamedTuple):
    first: int
    last: int
    size: int
    times: bytes
    numbers: bytes
    flags: str


def packed(series: Series, most: int) -> Iterator[Packed]:
    """In pieces of up to `most` readings. Conflicts are left to the caller."""
    times, numbers = series.times.astype("<i8", copy=False), series.values.astype("<f8", copy=False)
    uneven = set(((np.flatnonzero(np.diff(times, 2)) + 1) // most).tolist())
    with np.errstate(invalid="ignore", over="ignore"):
        hundredths = np.rint(numbers * 100).astype("<i2")
    inexact = np.logical_or.reduceat(hundredths / 100 != numbers, np.arange(0, len(numbers), most)).tolist()
    flags: dict[int, dict[str, list[int]]] = {}
    for index in np.flatnonzero(series.flags).tolist():
        flags.setdefault(index // most, {}).setdefault(str(series.flags[index]), []).append(index % most)
    for piece, start in enumerate(range(0, len(times), most)):
        own = times[start : start + most]
        yield Packed(
            int(own[0]),
            int(own[-1]),
            len(own),
            own.tobytes() if piece in uneven else b"",
            (numbers if inexact[piece] else hundredths)[start : start + most].tobytes(),
            json.dumps(flags[piece]) if piece in flags else "",
        )


def unpacked(pieces: Sequence[Packed]) -> Series:
    """The pieces must be in order of time."""
    total = sum(piece.size for piece in pieces)
    times, values, flags, start = np.empty(total, dtype=np.int64), np.empty(total), no_flags(total), 0
    for first, last, size, listed, numbers, flagged in pieces:
        own, step = slice(start, start + size), (last - first) // max(size - 1, 1)
        times[own] = np.frombuffer(listed, "<i8") if listed else first + step * np.arange(size)
        values[own] = np.frombuffer(numbers, "<i2") / 100 if len(numbers) == 2 * size else np.frombuffer(numbers, "<f8")
        for flag, where in (json.loads(flagged) if flagged else {}).items():
            flags[start + np.array(where)] = flag
        start += size
    return Series(times, values, flags)
