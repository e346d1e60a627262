"""Which readings can be judged. Nothing is dropped: a doubtful reading gets a flag beside it.

Flags that depend on neighbours are worked out from the whole series, never stored, so that they come
out the same in whatever order the readings arrived.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from compliance.evidence._timeline import Curve
from earlyage.arrays import Index, Mask
from earlyage.probes import Plausible, is_zero
from pourdata.pours import GAUGES, Pour
from pourdata.readings import NO_READINGS, Channel, Flag, Series

_FLAGS = ["", *(flag.value for flag in Flag), "stuck", "reversed", "cold_core", "uncovered", "disagreeing"]
_NAMES = np.array(_FLAGS, dtype=object)
MARKS = {flag: mark for mark, flag in enumerate(_FLAGS)}
"""A flag that is worked out is held as a byte, since arrays of objects are slow to copy and compare."""


@dataclass(frozen=True)
class Screened:
    series: Series
    marks: NDArray[np.uint8]
    """0 where the stored flag stands."""
    sound: Mask
    is_logged: Mask
    """False for a reading by hand."""
    offset: float = 0
    """The sensor's calibration, which is added to each raw value."""
    _curves: dict[int, Curve] = field(default_factory=dict, init=False, repr=False, compare=False)

    @cached_property
    def flags(self) -> NDArray[np.object_]:
        return self.flags_at(slice(None))

    def flags_at(self, where: Index | slice) -> NDArray[np.object_]:
        marks = self.marks[where]
        return np.where(marks, _NAMES[marks], self.series.flags[where])

    @cached_property
    def faults(self) -> frozenset[str]:
        """The flags of the readings that are not sound."""
        return frozenset() if self.sound.all() else frozenset(self.flags_at((~self.sound).nonzero()[0]).tolist())

    def curve(self, end: int) -> Curve:
        if end not in self._curves:
            count = self.series.times.searchsorted(end, "right")
            times, values, keep = self.series.times[:count], self.series.values[:count], self.sound[:count]
            if self.faults:
                times, values = times[keep], values[keep]
            self._curves[end] = Curve(times, values + self.offset)
        return self._curves[end]

    @property
    def of_the_probe(self) -> "Screened":
        """Without the readings by hand, unless it has no others."""
        is_mixed = 0 < np.count_nonzero(self.is_logged) < len(self.is_logged)
        return replace(self, sound=self.sound & self.is_logged) if is_mixed else self


@dataclass(frozen=True)
class Awaiting:
    """That a channel's next reading is still to come, and so may yet show whether a jump was real."""

    now: int
    is_more_coming: bool = False
    """Readings are arriving at this moment, so even an old jump waits."""

    def lasts_until(self, deadline: int) -> bool:
        return self.is_more_coming or self.now < deadline


@dataclass
class ChannelReadings:
    """One channel as a check sees it, after the checks before."""

    series: Series
    role: str | None
    plausible: Plausible
    excluded: Sequence[tuple[int, int]]
    awaiting: Awaiting | None
    sound: Mask
    is_logged: Mask

    @property
    def logged(self) -> Index:
        """A reading by hand may be the one true value among those of a stuck probe, so neighbours do not judge it."""
        return np.flatnonzero(self.sound & self.is_logged)

    @cached_property
    def is_calm(self) -> bool:
        """Whether no reading is zero or far from the last. That spares most channels the slower checks."""
        values = self.series.values
        return bool(
            (self.sound & self.is_logged).all()
            and not is_zero(values).any()
            and (np.abs(np.diff(values)) <= self.plausible.jump).all()
        )


ReadingCheck = Callable[[ChannelReadings], Index]
"""Gives the sound readings that fail it."""


@dataclass(frozen=True)
class Screening:
    """How an edition of the rules screens readings."""

    temperature: Plausible
    strain: Plausible
    checks: Mapping[Flag, ReadingCheck]
    """In the order in which they are made, each with the flag that it sets."""

    def of_pour(
        self, pour: Pour, readings: Mapping[Channel, Series], until: int, awaiting: Awaiting | None = None
    ) -> dict[Channel, Screened]:
        """Flag each of a pour's channels, from casting on."""
        return {
            channel: self.of_channel(pour, channel, readings.get(channel, NO_READINGS), until, awaiting)
            for channel in pour.channels
        }

    def of_channel(
        self, pour: Pour, channel: Channel, series: Series, until: int, awaiting: Awaiting | None = None
    ) -> Screened:
        sensor = next((sensor for sensor in pour.sensors if sensor.source == channel), None)
        role, series = sensor.role if sensor else None, series.between(pour.cast_time, until)
        excluded = [pour.excluded_span(exclusion) for exclusion in pour.exclusions if exclusion.source == channel]
        sound, is_logged = _as_stored(series)
        plausible = self.strain if role in GAUGES else self.temperature
        readings = ChannelReadings(series, role, plausible, excluded, awaiting, sound, is_logged)
        marks = np.zeros(len(series.times), dtype=np.uint8)
        for flag, check in self.checks.items():
            failing = check(readings)
            marks[failing], sound[failing] = MARKS[flag], False
        if series.conflicts:
            marks[sound & np.isin(series.times, [time for time, _ in series.conflicts])] = MARKS[Flag.CONFLICT]
        return Screened(series, marks, sound, is_logged, sensor.offset_c if sensor else 0)


def _as_stored(series: Series) -> tuple[Mask, Mask]:
    """Which readings are sound by their stored flags, and which came from a logger."""
    sound, is_logged = series.flags == "", np.ones(len(series.times), dtype=bool)
    if not sound.all():
        is_logged[~sound] = series.flags[~sound] != Flag.HAND_HELD.value
        sound |= ~is_logged
    return sound, is_logged
