"""Live pours' readings, held in memory: read from the store once, and then kept up to date from the arrivals."""

import logging
import threading
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from pourdata.errors import StoreUnavailableError
from pourdata.readings import NO_READINGS, Channel, Series
from storage.live_readings._growing import GrowingSeries
from storage.site import Site

log = logging.getLogger(__name__)

_CHECK_SECONDS = 600


@dataclass(frozen=True)
class ReadingSpan:
    channels: tuple[Channel, ...]
    start: int
    end: int


@dataclass(frozen=True)
class ReadingsInMemory:
    readings: dict[Channel, Series]
    is_whole: bool
    """False if the store could not be read, so that these are only what has arrived lately."""


@dataclass
class _CachedPour:
    wanted: ReadingSpan
    series: dict[Channel, GrowingSeries] = field(default_factory=dict)
    is_whole: bool = False
    checked_at: float = field(default_factory=time.monotonic)

    def take(self, channel: Channel, given: Series) -> None:
        if given.times[0] < self.wanted.start or given.times[-1] > self.wanted.end:
            given = given.between(self.wanted.start, self.wanted.end)
        if len(given.times) and not self.series[channel].extend(given):
            self.replace(channel, self.series[channel].series.then(given))

    def replace(self, channel: Channel, series: Series) -> None:
        self.series[channel] = GrowingSeries(series, self.series.values())


class LiveReadings:
    def __init__(self, site: Site) -> None:
        self._site = site
        self._lock = threading.RLock()
        self._pours: dict[str, _CachedPour] = {}
        self._by_channel: dict[Channel, dict[str, _CachedPour]] = {}
        self._last_arrival = 0
        self.failure: StoreUnavailableError | None = None
        """While there is one the store is left alone, but for `check`. One that hangs would hold up every pour."""

    def follow(self, wanted: Mapping[str, ReadingSpan]) -> None:
        """Follow these pours too, and bring all up to date with every reading that has arrived by now."""
        with self._lock:
            self._catch_up()
            new = {
                key: _CachedPour(span)
                for key, span in wanted.items()
                if key not in self._pours or self._pours[key].wanted != span
            }
            if not new:
                return
            takers: dict[Channel, list[_CachedPour]] = {}
            for cached in new.values():
                for channel in cached.wanted.channels:
                    cached.replace(channel, NO_READINGS)
                    takers.setdefault(channel, []).append(cached)
            # Before the store is read, so that none can slip from here to there unseen.
            for arrival in self._site.arrivals.waiting():
                for channel, series in arrival.readings(takers).items():
                    for cached in takers[channel]:
                        cached.take(channel, series)
            self.drop(new)
            for key, cached in new.items():
                self._pours[key] = cached
                for channel in cached.series:
                    self._by_channel.setdefault(channel, {})[key] = cached

    def held(self, key: str, wanted: ReadingSpan, end: int) -> ReadingsInMemory:
        with self._lock:
            if key not in self._pours or self._pours[key].wanted != wanted:
                self.follow({key: wanted})
            cached = self._pours[key]
            if not cached.is_whole and self.failure is None:
                self._complete(cached)
            whole = {channel: growing.series for channel, growing in cached.series.items()}
            readings = {
                channel: series.between(wanted.start, end) if len(series.times) and series.times[-1] > end else series
                for channel, series in whole.items()
            }
            return ReadingsInMemory(readings, cached.is_whole)

    def has_whole(self, key: str, wanted: ReadingSpan) -> bool:
        cached = self._pours.get(key)
        return cached is not None and cached.is_whole and cached.wanted == wanted

    def drop(self, keys: Iterable[str]) -> None:
        with self._lock:
            for key in list(keys):
                for channel in self._pours.pop(key).series if key in self._pours else ():
                    del self._by_channel[channel][key]
                    if not self._by_channel[channel]:
                        del self._by_channel[channel]

    def keys(self) -> set[str]:
        with self._lock:
            return set(self._pours)

    def count(self, channel: Channel, start: int, end: int) -> tuple[int, int]:
        """As the store's."""
        if self.failure:
            raise StoreUnavailableError(str(self.failure))
        try:
            return self._site.readings.count(channel, start, end)
        except StoreUnavailableError as error:
            self._failed(error)
            raise

    def check(self) -> None:
        """See whether the store answers, and count one pour's readings in it, in case something else has written."""
        try:
            self._site.readings.ping()
            if self.failure:
                log.info("Pours are judged on their whole history again")
            self.failure = None
            self._recount()
        except StoreUnavailableError as error:
            self._failed(error)

    def _recount(self) -> None:
        with self._lock:
            cached = min(self._pours.values(), key=lambda pour: pour.checked_at, default=None)
            if cached is None or time.monotonic() - cached.checked_at < _CHECK_SECONDS:
                return
            cached.checked_at = time.monotonic()
            held = {channel: growing.series for channel, growing in cached.series.items()}
        for channel, series in held.items():
            # Of two values for one time, only the store knows which it had first.
            tallies = self._site.readings.tallies(channel, cached.wanted.start, cached.wanted.end)
            if tallies != series.tallies or any(part.conflicts for part in series.by_source):
                cached.is_whole = False

    def _catch_up(self) -> None:
        head = self._site.arrivals.head()
        if self._pours and head > self._last_arrival:
            for arrival in self._site.arrivals.between(self._last_arrival, head):
                if arrival.number != self._last_arrival + 1:
                    break
                for channel in arrival.only_named:
                    for cached in self._by_channel.get(channel, {}).values():
                        cached.is_whole = False
                for channel, series in arrival.readings(self._by_channel).items():
                    for cached in self._by_channel[channel].values():
                        cached.take(channel, series)
                self._last_arrival = arrival.number
        if self._last_arrival != head:
            self.drop(self._pours)
            self._last_arrival = head

    def _complete(self, cached: _CachedPour) -> None:
        start, end = cached.wanted.start, cached.wanted.end
        try:
            stored = {channel: self._site.bare_readings.read(channel, start, end) for channel in cached.series}
        except StoreUnavailableError as error:
            self._failed(error)
            return
        arrived, cached.series = cached.series, {}
        for channel, series in stored.items():
            cached.replace(channel, series.then(arrived[channel].series))
        cached.is_whole, cached.checked_at = True, time.monotonic()

    def _failed(self, error: StoreUnavailableError) -> None:
        if self.failure is None:
            log.error("Pours are judged on what is in memory and in the journals: %s", error)
        self.failure = error
