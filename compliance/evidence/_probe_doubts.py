"""Probes whose readings are each possible, but together cannot be right.

A doubt can withhold a pass. It can never remove a breach: see `compliance.verdict`.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from compliance.evidence._places import IN_CONCRETE
from compliance.evidence._screening import MARKS, Screened
from compliance.wording import Fact
from earlyage.arrays import Array
from pourdata.instants import DAY, HOUR, MINUTE
from pourdata.pours import Pour, Sensor
from pourdata.readings import Channel

_STEP, _LONGEST = 30 * MINUTE, 60 * DAY
REMEDIES = {
    "stuck": Fact("check_stuck"),
    "unchanging": Fact("check_unchanging"),
    "clipped": Fact("check_clipped"),
    "reversed": Fact("check_reversed"),
    "cold_core": Fact("check_cold_core"),
    "uncovered": Fact("check_uncovered"),
    "disagreeing": Fact("check_disagreeing"),
    "wrong_clock": Fact("check_clock"),
}
"""Each kind of doubt, and what to do about it."""
_OF_NO_ONE_READING = ("unchanging", "clipped", "wrong_clock")


@dataclass(frozen=True)
class Doubt:
    kind: str
    channel: Channel
    start: int
    end: int
    what: Fact
    is_a_gap: bool = False
    """Whether the readings in this span cannot show compliance."""


ProbeCheck = Callable[["Probes", Sequence[Sensor]], Iterator[Doubt]]
"""Gives its doubts about these of a pour's thermometers."""


def doubts_about(
    pour: Pour, screened: Mapping[Channel, Screened], end: int, stages: Sequence[Sequence[ProbeCheck]]
) -> list[Doubt]:
    """A probe that one stage discredits is left out of the next: a reversed one would also be cold, for instance."""
    probes, doubts = Probes(pour, screened, end), list[Doubt]()
    for checks in stages:
        discredited = {doubt.channel for doubt in doubts if doubt.is_a_gap}
        sensors = [sensor for sensor in probes.sensors if sensor.source not in discredited]
        doubts += [doubt for check in checks for doubt in check(probes, sensors)]
    return sorted(dict.fromkeys(doubts), key=lambda doubt: (doubt.start, doubt.channel, doubt.kind))


def with_flags(screened: Mapping[Channel, Screened], doubts: Sequence[Doubt]) -> dict[Channel, Screened]:
    flagged = dict(screened)
    for doubt in sorted(doubts, key=lambda doubt: not doubt.is_a_gap):
        if doubt.kind not in _OF_NO_ONE_READING:
            probe = flagged[doubt.channel]
            times = probe.series.times
            inside = probe.of_the_probe.sound & (times >= doubt.start) & (times <= doubt.end)
            sound = probe.sound & ~inside if doubt.is_a_gap else probe.sound
            marks = np.where(inside, np.uint8(MARKS[doubt.kind]), probe.marks)
            flagged[doubt.channel] = replace(probe, marks=marks, sound=sound)
    return flagged


class Probes:
    """A pour's thermometers, on their own times and on a common half-hourly grid."""

    def __init__(self, pour: Pour, screened: Mapping[Channel, Screened], end: int) -> None:
        self.pour, self.start = pour, pour.cast_time
        thermometers = [sensor for sensor in pour.sensors if sensor.role in (*IN_CONCRETE, "ambient")]
        self.curves = {sensor.source: screened[sensor.source].of_the_probe.curve(end) for sensor in thermometers}
        self.sensors = [sensor for sensor in thermometers if len(self.curves[sensor.source].times) > 2]
        self.grid = np.arange(self.start, min(end, self.start + _LONGEST) + 1, _STEP)
        self.hours = (self.grid - self.start) / HOUR
        self.on_grid = {s.source: self.curves[s.source].at(self.grid, pour.max_gap) for s in self.sensors}

    def is_new(self, sensor: Sensor) -> bool:
        return sensor.role in IN_CONCRETE and sensor.element == "new"

    def peers(self, sensor: Sensor) -> list[Array]:
        """The other probes of its station, in the new concrete."""
        return [
            self.on_grid[peer.source]
            for peer in self.sensors
            if peer.station == sensor.station and self.is_new(peer) and peer.source != sensor.source
        ]

    @cached_property
    def measured_air(self) -> Array | None:
        return next((self.on_grid[sensor.source] for sensor in self.sensors if sensor.role == "ambient"), None)

    @cached_property
    def coldest_air(self) -> Array:
        return np.fmin.accumulate(self.air(-1))

    def air(self, side: int) -> Array:
        """As measured; or else the stated weather's coldest or warmest; or else 0 or 25 degrees."""
        weather = self.pour.weather
        assumed = weather.mean_c + side * (weather.swing_c + 5) if weather.states("mean_c") else 25 * (side > 0)
        measured = np.full(len(self.grid), np.nan) if self.measured_air is None else self.measured_air
        return measured if np.isfinite(measured).any() else np.full(len(self.grid), float(assumed))
