"""Which readings can be judged. Nothing is dropped: a doubtful reading gets a flag beside it.

Flags that depend on neighbours are worked out from the whole series, never stored, so that they come
out the same in whatever order the readings arrived.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from compliance.evidence._timeline import Curve, merged
from earlyage.arrays import Index, Mask
from earlyage.probes import Plausible, is_zero
from pourdata.pours import GAUGES, Pour
from pourdata.readings import NO_READINGS, Channel, Flag, Series
from pourdata.sources import Source, SourceKind

_FLAGS = ["", *(flag.value for flag in Flag), "stuck", "reversed", "cold_core", "uncovered", "disagreeing"]
_FLAGS += ["wrong_unit", "out_of_concrete", "stepped", "no_heat", "off_centre", "burst"]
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
    """Whether it is of the probe's own history: never one by hand, nor one that a person adds to a logger's."""
    offset: float = 0
    """The sensor's calibration, which is added to each raw value."""
    parts: tuple["Screened", ...] = ()
    """Each source's readings as they were screened alone, if these are merged from them."""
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
    def by_source(self) -> tuple["Screened", ...]:
        return self.parts or (self,)

    @property
    def of_the_probe(self) -> "Screened":
        """The probe's own history. That is all of them, if it was only ever read by hand."""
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
    depth_mm: float
    """From the nearest face. 0 for what is not in the concrete."""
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
    keeps_sources_apart: bool = False
    """Whether each source's readings are screened alone, so that none can make another's look faulty."""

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
        series = series.between(pour.cast_time, until)
        if self.keeps_sources_apart and not _is_one_history(series):
            parts = tuple(self._alone(pour, channel, part, awaiting) for part in series.by_source)
            return _merged(series, parts, pour.max_gap)
        return self._alone(pour, channel, series, awaiting)

    def _alone(self, pour: Pour, channel: Channel, series: Series, awaiting: Awaiting | None) -> Screened:
        sensor = next((sensor for sensor in pour.sensors if sensor.source == channel), None)
        role = sensor.role if sensor else None
        excluded = [pour.excluded_span(exclusion) for exclusion in pour.exclusions if exclusion.source == channel]
        sound, is_logged = _as_stored(series)
        plausible = self.strain if role in GAUGES else self.temperature
        readings = ChannelReadings(
            series, role, pour.depth_mm(sensor) if sensor else 0, plausible, excluded, awaiting, sound, is_logged
        )
        marks = np.zeros(len(series.times), dtype=np.uint8)
        for flag, check in self.checks.items():
            failing = check(readings)
            marks[failing], sound[failing] = MARKS[flag], False
        if series.conflicts:
            marks[sound & np.isin(series.times, [time for time, _ in series.conflicts])] = MARKS[Flag.CONFLICT]
        return Screened(series, marks, sound, is_logged, sensor.offset_c if sensor else 0)


def _is_one_history(series: Series) -> bool:
    """Whether it is from one source, or from loggers that took over from each other, and was never stamped ahead."""
    parts = sorted(series.by_source, key=lambda part: part.times[0])
    return not any(part.source.is_ahead for part in parts) and all(
        first.times[-1] < second.times[0] and not (first.source.is_a_person or second.source.is_a_person)
        for first, second in pairwise(parts)
    )


def _as_stored(series: Series) -> tuple[Mask, Mask]:
    """Which readings are sound by their stored flags, and which came from a logger."""
    sound, is_logged = series.flags == "", np.ones(len(series.times), dtype=bool)
    if not sound.all():
        is_logged[~sound] = series.flags[~sound] != Flag.HAND_HELD.value
        sound |= ~is_logged
    return sound, is_logged


def _merged(series: Series, parts: Sequence[Screened], max_gap: int) -> Screened:
    """Of the readings for one time, a sound one is judged before a faulty one, and otherwise precedence decides."""
    misdated = [part for part in parts if part.series.source.is_ahead]
    parts = [_still_ahead(misdated, _with_faults_of(parts[:n], part, max_gap)) for n, part in enumerate(parts)]
    times, values, flags = series.times, series.values.copy(), series.flags.copy()
    marks, sound, is_logged = (np.zeros(len(times), dtype=kind) for kind in (np.uint8, bool, bool))
    for part, is_history in zip(parts[::-1], _history_in(parts, max_gap)[::-1], strict=True):
        places, is_ahead = times.searchsorted(part.series.times), part.series.source.is_ahead
        wins = part.sound | ~sound[places]
        taken = places[wins]
        values[taken], flags[taken] = part.series.values[wins], part.series.flags[wins]
        marks[taken] = (np.where(part.sound, MARKS[Flag.AHEAD], part.marks) if is_ahead else part.marks)[wins]
        sound[taken], is_logged[taken] = part.sound[wins] & (not is_ahead), is_history[wins]

    judged = Series(times, values, flags)
    if series.conflicts:
        in_time = (part.series.as_from(judged.source) for part in parts if not part.series.source.is_ahead)
        judged = reduce(Series.then, in_time, judged)
        marks[sound & np.isin(times, [time for time, _ in judged.conflicts])] = MARKS[Flag.CONFLICT]
    judged = replace(judged, source=series.source, parts=series.parts)
    return Screened(judged, marks, sound, is_logged, parts[0].offset, tuple(parts))


def _with_faults_of(earlier: Sequence[Screened], part: Screened, max_gap: int) -> Screened:
    """A faulty reading is not made sound by being sent again, without the neighbours that show it up."""
    marks, sound = part.marks.copy(), part.sound.copy()
    is_apart = np.concatenate([[True], np.diff(part.series.times) > max_gap, [True]])
    lone = np.flatnonzero(sound & (is_apart[:-1] | is_apart[1:]))
    for first in earlier:
        repeats, originals = _repeats(part.series, lone, first.series)
        is_faulty = ~first.sound[originals] & (first.marks[originals] > 0)
        marks[repeats[is_faulty]], sound[repeats[is_faulty]] = first.marks[originals[is_faulty]], False
    return replace(part, marks=marks, sound=sound)


def _still_ahead(misdated: Sequence[Screened], part: Screened) -> Screened:
    """A misdated reading stays so when a person sends it later. A logger's may be a new one, of the same value."""
    if not misdated or part.series.source.is_ahead or not part.series.source.is_a_person:
        return part
    marks, sound = part.marks.copy(), part.sound.copy()
    for first in misdated:
        repeats, _ = _repeats(part.series, np.flatnonzero(sound), first.series)
        marks[repeats], sound[repeats] = MARKS[Flag.AHEAD], False
    return replace(part, marks=marks, sound=sound)


def _repeats(series: Series, among: Index, first: Series) -> tuple[Index, Index]:
    """Which of these readings another series has too, with the same time and value, and where it has them."""
    places = np.minimum(first.times.searchsorted(series.times[among]), len(first.times) - 1)
    is_same = (first.times[places] == series.times[among]) & (first.values[places] == series.values[among])
    return among[is_same], places[is_same]


def _history_in(parts: Sequence[Screened], max_gap: int) -> list[Mask]:
    """For each source, which of its readings are the probe's own history. One follows another, and none are mixed."""
    history, masks, own = NO_READINGS.times, [], _sources_of_the_probe(parts)
    for part in parts:
        times, is_history = part.series.times, part.is_logged & (part.series.source in own)
        if len(history) and is_history.any():
            after = history.searchsorted(times)
            is_inside = (after > 0) & (after < len(history))
            is_history &= ~(is_inside & (np.diff(history, prepend=0, append=0)[after] <= max_gap))
        history = merged([history, times[is_history & part.sound]])
        masks.append(is_history)
    return masks


def _sources_of_the_probe(parts: Sequence[Screened]) -> list[Source]:
    """Its loggers; or else its uploads; or else the one person's token that has posted it for longest."""
    logged = [part.series for part in parts if part.is_logged.any() and not part.series.source.is_ahead]
    loggers = [series.source for series in logged if not series.source.is_a_person]
    uploads = [series.source for series in logged if series.source.kind == SourceKind.UPLOAD]
    longest = sorted(logged, key=lambda series: series.times[0] - series.times[-1])[:1]
    return loggers or uploads or [series.source for series in longest]
