"""Readings brought to common times, and the gaps that must not be bridged."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from earlyage.arrays import Array, Mask
from pourdata.readings import Times


@dataclass(frozen=True)
class Curve:
    """Sound values, in order of time."""

    times: Times
    values: Array

    @classmethod
    def where_known(cls, times: Times, values: Array) -> "Curve":
        known = np.isfinite(values)
        return cls(times[known], values[known])

    def at(self, grid: Times, max_gap: int) -> Array:
        """Values at these times, which are in order: NaN before the first, after the last, and inside a longer gap."""
        if len(self.times) == 0:
            return np.full(len(grid), np.nan)
        if are_same(self.times, grid):
            return self.values.copy()
        values = np.interp(grid, self.times, self.values, left=np.nan, right=np.nan)
        gaps = (self.times[1:] - self.times[:-1] > max_gap).nonzero()[0]
        if len(gaps):
            firsts, afters = grid.searchsorted(self.times[gaps], "right"), grid.searchsorted(self.times[gaps + 1])
            for first, after in zip(firsts, afters, strict=True):
                values[first:after] = np.nan
        return values

    def nearest(self, grid: Times, max_gap: int) -> Array:
        """As `at`, but the first and last values also stand for the `max_gap` beyond them."""
        values = self.at(grid, max_gap)
        if len(self.times):
            values[(grid > self.times[-1]) & (grid <= self.times[-1] + max_gap)] = self.values[-1]
            values[(grid < self.times[0]) & (grid >= self.times[0] - max_gap)] = self.values[0]
        return values

    def overlaid(self, changes: "Curve") -> "Curve":
        """With these values too, in the place of any at the same times."""
        kept = ~np.isin(self.times, changes.times)
        times, values = np.append(self.times[kept], changes.times), np.append(self.values[kept], changes.values)
        order = times.argsort(kind="stable")
        return Curve(times[order], values[order])

    def mean(self, start: int, end: int) -> float | None:
        """The mean over time, so that a burst of fast sampling does not weigh more."""
        inside = slice(self.times.searchsorted(start), self.times.searchsorted(end, "right"))
        times, values = self.times[inside], self.values[inside]
        if len(times) < 2:
            return float(values[0]) if len(times) else None
        return float(np.trapezoid(values, times - times[0]) / (times[-1] - times[0]))


NO_CURVE = Curve(np.empty(0, dtype=np.int64), np.empty(0))


@dataclass(frozen=True)
class Outage:
    """A gap in the readings of a sensor and all of its duplicates."""

    sensors: tuple[str, ...]
    start: int
    end: int


def held(grid: Times, values: Array, max_gap: int) -> Array:
    """Values on a grid, with those that are missing filled as by `Curve.nearest`."""
    return values if np.isfinite(values).all() else Curve.where_known(grid, values).nearest(grid, max_gap)


def common_times(curves: Iterable[Curve]) -> Times:
    return merged(curve.times for curve in curves)


def merged(times: Iterable[Times]) -> Times:
    """Each time in any of these, which are each in order. `np.unique` takes twenty times as long."""
    distinct: list[Times] = []
    for own in times:
        if not (distinct and are_same(own, distinct[-1])):
            distinct.append(own)
    if len(distinct) < 2:
        return distinct[0] if distinct else NO_CURVE.times
    every = np.sort(np.concatenate(distinct), kind="stable")
    return np.asarray(every[np.append(True, every[1:] != every[:-1])])


def are_same(first: Times, second: Times) -> bool:
    return first is second or (len(first) == len(second) and first.tobytes() == second.tobytes())


def long_gaps(times: Times, start: int, end: int, max_gap: int) -> list[tuple[int, int]]:
    """Spans longer than `max_gap` with no reading, including those at the start and the end."""
    if not len(times):
        return [(start, end)] if end - start > max_gap else []
    first, last = int(times[0]), int(times[-1])
    inside = (times[1:] - times[:-1] > max_gap).nonzero()[0] if last - first > max_gap else ()
    spans = [(start, first), *((int(times[i]), int(times[i + 1])) for i in inside), (last, end)]
    return [span for span in spans if span[1] - span[0] > max_gap]


def last_true(mask: Mask) -> NDArray[np.intp]:
    """For each index, the latest index up to it at which the mask is true, or -1."""
    return np.maximum.accumulate(np.where(mask, np.arange(len(mask)), -1))
