"""Series that grow at their ends without being copied. A logger's channels share times and flags while they can."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pourdata.readings import NO_READINGS, Series
from pourdata.sources import Source


class _Buffer:
    """What has been written in it is never changed, so that a view of it stays true."""

    def __init__(self, items: NDArray[Any]) -> None:
        self.items, self.filled = items, len(items)

    def holding(self, length: int, more: NDArray[Any]) -> "_Buffer":
        """This buffer, or else a new one, with `more` after the first `length` items."""
        end = length + len(more)
        if length < self.filled:
            if end <= self.filled and self.items[length:end].tolist() == more.tolist():
                return self
            return _Buffer(np.concatenate([self.items[:length], more]))
        if end > len(self.items):
            larger = np.empty(end + end // 16 + 64, dtype=self.items.dtype)
            larger[:length] = self.items[:length]
            self.items = larger
        self.items[length:end], self.filled = more, end
        return self

    def first(self, length: int) -> NDArray[Any]:
        view = self.items[:length]
        view.flags.writeable = False
        return view


class GrowingSeries:
    """One channel's, from all of its sources."""

    def __init__(self, series: Series = NO_READINGS, siblings: Iterable["GrowingSeries"] = ()) -> None:
        others = [part for sibling in siblings for part in sibling._parts.values()]
        self._parts: dict[Source, _GrowingPart] = {part.source: _GrowingPart(part, others) for part in series.by_source}
        self._merged: Series | None = None

    @property
    def series(self) -> Series:
        if len(self._parts) < 2:  # a view that was kept would keep a buffer that has been outgrown
            return next((part.series for part in self._parts.values()), NO_READINGS)
        self._merged = self._merged or Series.of_sources(part.series for part in self._parts.values())
        return self._merged

    def extend(self, later: Series) -> bool:
        """False if any of these would alter what is held, or is from a new source. The rest may have been taken."""
        self._merged = None
        return all(part.source in self._parts and self._parts[part.source].extend(part) for part in later.by_source)


class _GrowingPart:
    def __init__(self, series: Series, others: Sequence["_GrowingPart"]) -> None:
        self._length, self._conflicts, self._source = len(series.times), series.conflicts, series.source
        self._times: _Buffer = _shared(series.times, [other._times for other in others])
        self._flags: _Buffer = _shared(series.flags, [other._flags for other in others])
        self._values = _Buffer(series.values.copy())

    @property
    def series(self) -> Series:
        size = self._length
        return Series(
            self._times.first(size), self._values.first(size), self._flags.first(size), self._conflicts, self._source
        )

    def extend(self, later: Series) -> bool:
        """False, with nothing changed, if these would alter what is held. A repeat of it is passed over."""
        if later.conflicts:
            return False
        if self._length and later.times[0] <= (last := self._times.items[self._length - 1]):
            held, repeated = self.series, later.between(later.times[0], last)
            places = np.searchsorted(held.times, repeated.times)
            if (held.times[places] != repeated.times).any():
                return False
            if not np.array_equal(held.values[places], repeated.values, equal_nan=True):
                return False
            later = later.between(last + 1, later.times[-1])
        if len(later.times):
            self._times = self._times.holding(self._length, later.times)
            self._values = self._values.holding(self._length, later.values)
            self._flags = self._flags.holding(self._length, later.flags)
            self._length += len(later.times)
        return True


def _shared(items: NDArray[Any], buffers: Iterable[_Buffer]) -> _Buffer:
    for buffer in dict.fromkeys(buffers):
        if buffer.filled == len(items) and np.array_equal(buffer.first(len(items)), items):
            return buffer
    return _Buffer(items.copy())
