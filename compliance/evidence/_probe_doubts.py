"""Probes whose readings are each possible, but together cannot be right.

A doubt can withhold a pass. It can never remove a breach: see `compliance._evaluation`.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import combinations

import numpy as np

from compliance.evidence._places import IN_CONCRETE
from compliance.evidence._screening import MARKS, Screened
from compliance.evidence._sections import DUPLICATE_DEPTH_MM
from compliance.wording import scales
from earlyage.arrays import Array
from earlyage.probes import (
    COVERING_HOURS,
    cold_core,
    covered_at,
    flat_spans,
    follows_air_until,
    is_reversed,
    lasting,
    may_have_flat_spans,
    starts_hot,
    sunlit_until,
)
from pourdata.instants import DAY, HOUR, MINUTE
from pourdata.pours import FACES, Pour, Sensor
from pourdata.readings import Channel

_STEP, _LONGEST = 30 * MINUTE, 60 * DAY
_DISAGREEMENT_C = 5
ADVICE = {
    "stuck": "Check that its meter is not on hold and that its input is live. Until then, take readings by hand.",
    "unchanging": "Check that its meter is not on hold and that its input is live.",
    "clipped": "Check the range of its logger. If this is the top of it, the true peak was higher than is shown.",
    "reversed": "Check that its leads are not swapped, at the logger or at any joint.",
    "cold_core": "Check that it has not been swapped with a face probe, or pulled out of place.",
    "uncovered": "If that time should not be judged, correct the time of casting or have an engineer exclude it.",
    "disagreeing": "Check both against a hand-held meter. The worse of the two is judged.",
    "wrong_clock": "Check the logger's clock and zone, and the time of casting. Earlier readings are not judged.",
}
_OF_NO_ONE_READING = ("unchanging", "clipped", "wrong_clock")


@dataclass(frozen=True)
class Doubt:
    kind: str
    channel: Channel
    start: int
    end: int
    what: str
    is_a_gap: bool = False
    """Whether the readings in this span cannot show compliance."""


def doubts_about(pour: Pour, screened: Mapping[Channel, Screened], end: int) -> list[Doubt]:
    probes = _Probes(pour, screened, end)
    found = [doubt for sensor in probes.sensors for doubt in probes.flatness(sensor)]
    found += [doubt for sensor in probes.sensors if probes.is_new(sensor) for doubt in probes.placing(sensor)]
    # A probe that is stuck or reversed would also be cold, and unlike its duplicate.
    known = {doubt.channel for doubt in found if doubt.is_a_gap}
    sound = [sensor for sensor in probes.sensors if sensor.source not in known]
    found += [*probes.cold_cores(sound), *probes.disagreements(sound)]
    return sorted(dict.fromkeys(found), key=lambda doubt: (doubt.start, doubt.channel, doubt.kind))


def with_flags(screened: Mapping[Channel, Screened], doubts: Sequence[Doubt]) -> dict[Channel, Screened]:
    found = dict(screened)
    for doubt in sorted(doubts, key=lambda doubt: not doubt.is_a_gap):
        if doubt.kind not in _OF_NO_ONE_READING:
            one = found[doubt.channel]
            inside = one.of_the_probe.sound & (one.series.times >= doubt.start) & (one.series.times <= doubt.end)
            sound = one.sound & ~inside if doubt.is_a_gap else one.sound
            marks = np.where(inside, np.uint8(MARKS[doubt.kind]), one.marks)
            found[doubt.channel] = replace(one, marks=marks, sound=sound)
    return found


class _Probes:
    """A pour's thermometers, on their own times and on a common half-hourly grid."""

    def __init__(self, pour: Pour, screened: Mapping[Channel, Screened], end: int) -> None:
        self._pour, self._start = pour, pour.cast_time
        thermometers = [sensor for sensor in pour.sensors if sensor.role in (*IN_CONCRETE, "ambient")]
        self._curves = {sensor.source: screened[sensor.source].of_the_probe.curve(end) for sensor in thermometers}
        self.sensors = [sensor for sensor in thermometers if len(self._curves[sensor.source].times) > 2]
        self._grid = np.arange(self._start, min(end, self._start + _LONGEST) + 1, _STEP)
        self._hours = (self._grid - self._start) / HOUR
        self._on_grid = {s.source: self._curves[s.source].at(self._grid, pour.max_gap) for s in self.sensors}

    def is_new(self, sensor: Sensor) -> bool:
        return sensor.role in IN_CONCRETE and sensor.element == "new"

    def flatness(self, sensor: Sensor) -> Iterator[Doubt]:
        curve, pour = self._curves[sensor.source], self._pour
        if not may_have_flat_spans(curve.times, curve.values, HOUR):
            return

        def peers_c(start: float, end: float) -> list[Array]:
            inside = (self._hours >= start) & (self._hours <= end)
            return [seen for values in self._peers(sensor) if len(seen := values[inside & np.isfinite(values)])]

        role = sensor.role if self.is_new(sensor) else "ambient"  # older concrete may well be steady
        hours, thickness_m = (curve.times - pour.cast_time) / HOUR, pour.element.thickness_mm / 1000
        for kind, (first, last) in flat_spans(hours, curve.values, role, thickness_m, peers_c):
            value = scales(pour)[0].text(float(curve.values[first]))
            what = {
                "stuck": f"seems stuck at {value}",
                "unchanging": f"has read nothing but {value}",
                "clipped": f"stopped rising abruptly and stayed at {value}",
            }[kind]
            yield Doubt(kind, sensor.source, int(curve.times[first]), int(curve.times[last]), what, kind == "stuck")

    def placing(self, sensor: Sensor) -> Iterator[Doubt]:
        """Whether it was wired the right way round, and in the concrete from the time of casting."""
        curve, values = self._curves[sensor.source], self._on_grid[sensor.source]
        first, last = int(curve.times[0]), int(curve.times[-1])
        early = slice(curve.times.searchsorted(self._start + COVERING_HOURS * HOUR))
        hours, early_c = (curve.times[early] - self._start) / HOUR, curve.values[early]
        peers = reduce(np.fmax, others) if (others := self._peers(sensor)) else None
        # With no air to go by, only a core that cools while its faces heat is beyond doubt.
        coldest = self._coldest_air
        if sensor.role == "core" and peers is not None:
            coldest = np.fmin.accumulate(np.fmax(self._air(-1), peers - 10))
        if (peers is not None or sensor.role == "core") and is_reversed(self._hours, values, coldest, peers):
            yield Doubt("reversed", sensor.source, first, last, "seems reversed: it falls as the concrete heats", True)
            return
        if sensor.role == "core" and starts_hot((first - self._start) / HOUR, curve.values):
            what = "was already hot at casting and only cooled, as if its clock were wrong"
            yield Doubt("wrong_clock", sensor.source, first, last, what)
        sunlit = sunlit_until(hours, early_c) if sensor.role == "core" else None
        covered = covered_at(hours, early_c) or sunlit
        until = first if covered is None else int(curve.times[covered - 1])
        in_air = None if self._measured_air is None else follows_air_until(values, self._measured_air, peers)
        if in_air == len(values) - 1:
            is_a_gap = sensor.role == "core" and bool(self._hours[-1] >= 24)
            yield Doubt("uncovered", sensor.source, first, last, "reads the air, as if not in the concrete", is_a_gap)
        elif covered is not None or in_air is not None:
            until = max(until, int(self._grid[in_air or 0]))
            yield Doubt("uncovered", sensor.source, first, until, "seems not yet covered by concrete")

    def cold_cores(self, sensors: Sequence[Sensor]) -> Iterator[Doubt]:
        aired, air = FACES if self._pour.face_b_is_aired else FACES[:1], np.fmax.accumulate(self._air(1))
        for core in (sensor for sensor in sensors if sensor.role == "core" and self.is_new(sensor)):
            faces = [
                self._on_grid[face.source]
                for face in sensors
                if face.role in aired and face.station == core.station and self.is_new(face)
            ]
            # One face may be warmed from outside, as by the sun or an older pour, so only all of them make a gap.
            for which, pick in (("its faces", np.fmin), ("one of its faces", np.fmax)) if faces else ():
                if span := cold_core(self._hours, self._on_grid[core.source], reduce(pick, faces), air):
                    what = f"is listed as a core, but stayed colder than {which} during heating"
                    last = int(self._curves[core.source].times[-1])
                    yield Doubt("cold_core", core.source, int(self._grid[span[0]]), last, what, pick is np.fmin)
                    break

    def disagreements(self, sensors: Sequence[Sensor]) -> Iterator[Doubt]:
        places: dict[tuple[str, str, str], list[Sensor]] = {}
        for sensor in (sensor for sensor in sensors if sensor.role in IN_CONCRETE):
            places.setdefault((sensor.station, sensor.element, sensor.role), []).append(sensor)
        for one, other in (pair for place in places.values() for pair in combinations(place[:6], 2)):
            apart = np.abs(self._on_grid[one.source] - self._on_grid[other.source])
            spans = lasting(self._hours, apart > _DISAGREEMENT_C, 3)
            if spans and abs(one.depth_mm - other.depth_mm) <= DUPLICATE_DEPTH_MM:
                by = scales(self._pour)[1].text(float(np.nanmax(apart)))
                start, end = int(self._grid[spans[0][0]]), int(self._grid[spans[-1][1]])
                yield Doubt("disagreeing", one.source, start, end, f"disagrees with {other.source} by up to {by}")

    def _peers(self, sensor: Sensor) -> list[Array]:
        """The other probes of its station, in the new concrete."""
        return [
            self._on_grid[other.source]
            for other in self.sensors
            if other.station == sensor.station and self.is_new(other) and other.source != sensor.source
        ]

    @cached_property
    def _measured_air(self) -> Array | None:
        return next((self._on_grid[sensor.source] for sensor in self.sensors if sensor.role == "ambient"), None)

    @cached_property
    def _coldest_air(self) -> Array:
        return np.fmin.accumulate(self._air(-1))

    def _air(self, side: int) -> Array:
        """As measured; or else the stated weather's coldest or warmest; or else 0 or 25 °C."""
        weather = self._pour.weather
        assumed = weather.mean_c + side * (weather.swing_c + 5) if weather.states("mean_c") else 25 * (side > 0)
        measured = np.full(len(self._grid), np.nan) if self._measured_air is None else self._measured_air
        return measured if np.isfinite(measured).any() else np.full(len(self._grid), float(assumed))
