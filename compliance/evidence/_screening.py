"""Which readings can be judged. Nothing is dropped: a doubtful reading gets a flag beside it.

Flags that depend on neighbours are worked out from the whole series, never stored, so that they come
out the same in whatever order the readings arrived.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from compliance.evidence._timeline import Curve
from earlyage.arrays import Array, Index, Mask
from earlyage.probes import STRAIN, TEMPERATURE, Plausible, ends_in_jump, false_zeros, is_zero, spikes
from pourdata.instants import HOUR, MINUTE
from pourdata.pours import FACES, GAUGES, Pour
from pourdata.readings import NO_READINGS, Channel, Flag, Series

_LONGEST_WAIT = 30 * MINUTE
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


def _screen(
    series: Series, role: str | None, now: int | None, excluded: Sequence[tuple[int, int]]
) -> tuple[NDArray[np.uint8], Mask, Mask]:
    """The marks, which readings are sound, and which are logged.

    With `now`, a sudden last reading waits briefly for the next to confirm it.
    """
    plausible = STRAIN if role in GAUGES else TEMPERATURE
    times, values, marks = series.times, series.values, np.zeros(len(series.times), dtype=np.uint8)
    sound, is_logged = series.flags == "", np.ones(len(times), dtype=bool)
    if not sound.all():
        is_logged[~sound] = series.flags[~sound] != Flag.HAND_HELD.value
        sound |= ~is_logged

    def doubt(where: Mask | Index, flag: Flag) -> None:
        marks[where], sound[where] = MARKS[flag], False

    for start, end in excluded:
        doubt(sound & (times >= start) & (times <= end), Flag.EXCLUDED)
    if not (is_possible := (values >= plausible.lowest) & (values <= plausible.highest)).all():
        doubt(sound & np.isnan(values), Flag.OPEN)
        doubt(sound & ~is_possible, Flag.IMPOSSIBLE)

    # A reading by hand may be the one true value among those of a stuck probe, so its neighbours do not judge it.
    if not _is_calm(values, sound & is_logged, plausible):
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
        marks[sound & np.isin(times, [time for time, _ in series.conflicts])] = MARKS[Flag.CONFLICT]
    return marks, sound, is_logged


def _is_calm(values: Array, usable: Mask, plausible: Plausible) -> bool:
    """Whether no reading can be a false zero, a spike or a jump. That spares most channels the slower tests."""
    return bool(usable.all() and not is_zero(values).any() and (np.abs(np.diff(values)) <= plausible.jump).all())


def screen_pour(
    pour: Pour, readings: Mapping[Channel, Series], until: int, now: int | None = None
) -> dict[Channel, Screened]:
    """Flag each of a pour's channels, from casting on."""
    return {c: screen_channel(pour, c, readings.get(c, NO_READINGS), until, now) for c in pour.channels}


def screen_channel(pour: Pour, channel: Channel, series: Series, until: int, now: int | None = None) -> Screened:
    sensor = next((sensor for sensor in pour.sensors if sensor.source == channel), None)
    excluded = [pour.excluded_span(one) for one in pour.exclusions if one.source == channel]
    series = series.between(pour.cast_time, until)
    marks, sound, is_logged = _screen(series, sensor.role if sensor else None, now, excluded)
    return Screened(series, marks, sound, is_logged, sensor.offset_c if sensor else 0)
