"""Which readings can be judged. Nothing is dropped: a doubtful reading gets a flag beside it.

Flags that depend on neighbours are worked out from the whole series, never stored, so that they come
out the same in whatever order the readings arrived.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from compliance._timeline import Curve
from earlyage._arrays import Mask
from earlyage._probe_health import false_zeros
from earlyage._spikes import STRAIN, TEMPERATURE, ends_in_jump, spikes
from storage._instants import HOUR, MINUTE
from storage._pours.pour import FACES, GAUGES, Pour
from storage._reading import NO_READINGS, Channel, Flag, Series

_LONGEST_WAIT = 30 * MINUTE


@dataclass(frozen=True)
class Screened:
    series: Series
    flags: NDArray[np.object_]
    sound: Mask
    is_logged: Mask
    """False for a reading by hand."""
    offset: float = 0
    """The sensor's calibration, which is added to each raw value."""

    def curve(self, end: int) -> Curve:
        keep = self.sound & (self.series.times <= end)
        return Curve(self.series.times[keep], self.series.values[keep] + self.offset)

    @property
    def of_the_probe(self) -> "Screened":
        """Without the readings by hand, unless it has no others."""
        return replace(self, sound=self.sound & self.is_logged) if self.is_logged.any() else self


def _screen(series: Series, role: str | None, now: int | None, excluded: Sequence[tuple[int, int]]) -> Screened:
    """Flag a series. With `now`, a sudden last reading waits briefly for the next to confirm it."""
    plausible = STRAIN if role in GAUGES else TEMPERATURE
    times, values, flags = series.times, series.values, series.flags.copy()
    sound = flags == ""
    by_hand = np.flatnonzero(~sound)[flags[~sound] == Flag.HAND_HELD]
    sound[by_hand] = True

    def doubt(where: Mask | NDArray[np.intp], flag: Flag) -> None:
        flags[where], sound[where] = flag, False

    for start, end in excluded:
        doubt(sound & (times >= start) & (times <= end), Flag.EXCLUDED)
    doubt(sound & np.isnan(values), Flag.OPEN)
    doubt(sound & ((values < plausible.lowest) | (values > plausible.highest)), Flag.IMPOSSIBLE)
    # A reading by hand may be the one true value among those of a stuck probe, so its neighbours do not judge it.
    is_logged = np.ones(len(times), dtype=bool)
    is_logged[by_hand] = False
    if role not in GAUGES:
        # Before the spikes, or a true reading between two zeros would be taken for one.
        logged = np.flatnonzero(sound & is_logged)
        is_in_concrete = role in ("core", *FACES)
        doubt(logged[false_zeros(times[logged] / HOUR, values[logged], is_in_concrete=is_in_concrete)], Flag.ZERO)
    logged = np.flatnonzero(sound & is_logged)
    doubt(logged[spikes(times[logged] / HOUR, values[logged], plausible)], Flag.SPIKE)

    tail = np.flatnonzero(sound & is_logged)[-3:]
    if now is not None and ends_in_jump(times[tail] / HOUR, values[tail], plausible):
        before, last = times[tail[-2:]]
        if now < last + min(1.5 * (last - before), _LONGEST_WAIT):
            doubt(tail[-1:], Flag.UNCONFIRMED)

    if series.conflicts:
        flags[sound & np.isin(times, [time for time, _ in series.conflicts])] = Flag.CONFLICT
    return Screened(series, flags, sound, is_logged)


def screen_pour(
    pour: Pour, readings: Mapping[Channel, Series], until: int, now: int | None = None
) -> dict[Channel, Screened]:
    """Flag each of a pour's channels, from casting on."""
    return {c: screen_channel(pour, c, readings.get(c, NO_READINGS), until, now) for c in pour.channels}


def screen_channel(pour: Pour, channel: Channel, series: Series, until: int, now: int | None = None) -> Screened:
    sensor = next((sensor for sensor in pour.sensors if sensor.source == channel), None)
    excluded = [pour.excluded_span(one) for one in pour.exclusions if one.source == channel]
    found = _screen(series.between(pour.cast_time, until), sensor.role if sensor else None, now, excluded)
    return replace(found, offset=sensor.offset_c if sensor else 0)
