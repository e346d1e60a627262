"""Which readings can be judged. Nothing is dropped: a doubtful reading gets a flag beside it.

Flags that depend on neighbours are worked out from the whole series, never stored, so that they come
out the same in whatever order the readings arrived.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from compliance._timeline import Curve
from earlyage._arrays import Mask
from earlyage._spikes import STRAIN, TEMPERATURE, Plausible, ends_in_jump, spikes
from storage._instants import HOUR, MINUTE
from storage._pours.pour import GAUGES, Pour
from storage._reading import NO_READINGS, Channel, Flag, Series

_LONGEST_WAIT = 30 * MINUTE


@dataclass(frozen=True)
class Screened:
    series: Series
    flags: NDArray[np.object_]
    sound: Mask

    def curve(self, end: int) -> Curve:
        keep = self.sound & (self.series.times <= end)
        return Curve(self.series.times[keep], self.series.values[keep])


def screen(series: Series, plausible: Plausible, now: int | None = None) -> Screened:
    """Flag a series. With `now`, a sudden last reading waits briefly for the next to confirm it."""
    flags = series.flags.copy()
    flags[(flags == "") & np.isnan(series.values)] = Flag.OPEN
    flags[(flags == "") & ((series.values < plausible.lowest) | (series.values > plausible.highest))] = Flag.IMPOSSIBLE
    candidates = np.flatnonzero(flags == "")
    flags[candidates[spikes(series.times[candidates] / HOUR, series.values[candidates], plausible)]] = Flag.SPIKE

    tail = np.flatnonzero(flags == "")[-3:]
    if now is not None and ends_in_jump(series.times[tail] / HOUR, series.values[tail], plausible):
        before, last = series.times[tail[-2:]]
        if now < last + min(1.5 * (last - before), _LONGEST_WAIT):
            flags[tail[-1]] = Flag.UNCONFIRMED

    sound = flags == ""
    flags[sound & np.isin(series.times, [time for time, _ in series.conflicts])] = Flag.CONFLICT
    return Screened(series, flags, sound)


def screen_pour(
    pour: Pour, readings: Mapping[Channel, Series], until: int, now: int | None = None
) -> dict[Channel, Screened]:
    """Flag each of a pour's channels, from casting on."""
    gauges = {sensor.source for sensor in pour.sensors if sensor.role in GAUGES}
    return {
        channel: screen(
            readings.get(channel, NO_READINGS).between(pour.cast_time, until),
            STRAIN if channel in gauges else TEMPERATURE,
            now,
        )
        for channel in pour.channels
    }
