"""Screened readings from several sources, as each source would have them.

Merged, one source's readings lie between another's, and could smooth a breach away. So a pour is also judged with each
source in the lead: wherever it has readings they alone count, and the others only fill what it leaves.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product

import numpy as np

from compliance.evidence._screening import Screened
from pourdata.readings import Channel
from pourdata.sources import Source

Probes = Mapping[Channel, Screened]


def with_each_source_leading(screened: Probes, max_gap: int) -> Iterator[Probes]:
    """Each version of the readings in which a breach would stand, besides the merged one. Most pours have none."""
    contested = {channel: led for channel, probe in screened.items() if (led := _contested(probe, max_gap))}
    sources = dict.fromkeys(source for led in contested.values() for source in led)
    # In pairs, since a core and its face may have come from two sources.
    choices = (
        tuple(next(source for source in (*pair, *led) if source in led) for led in contested.values())
        for pair in product(sources, repeat=2)
    )
    for leaders in dict.fromkeys(choices):
        yield {**screened} | {channel: contested[channel][s] for channel, s in zip(contested, leaders, strict=True)}
    yield from _each_wrong_clock(screened)


def with_the_first_source_leading(screened: Probes, max_gap: int) -> Probes:
    """Each channel's logger, or else whichever of its sources has precedence."""
    leaders = {channel: in_time[0] for channel, probe in screened.items() if len(in_time := _in_time(probe)) > 1}
    return {**screened} | {channel: _led_by(screened[channel], part, max_gap) for channel, part in leaders.items()}


def _in_time(probe: Screened) -> list[Screened]:
    return [part for part in probe.parts if not part.series.source.is_ahead]


def _contested(probe: Screened, max_gap: int) -> dict[Source, Screened]:
    """As led by each source that another's readings lie among, or differ from."""
    contested = {}
    for part in in_time if len(in_time := _in_time(probe)) > 1 else ():
        led, last = _led_by(probe, part, max_gap), int(part.series.times[-1])
        own, merged = led.curve(last), probe.curve(last)
        if not (np.array_equal(own.times, merged.times) and np.array_equal(own.values, merged.values)):
            contested[part.series.source] = led
    return contested


def _led_by(probe: Screened, part: Screened, max_gap: int) -> Screened:
    times = probe.series.times
    places = times.searchsorted(part.series.times)
    # What has been found against a reading since it was screened holds here too.
    is_discredited = ~probe.sound[places] & (probe.series.values[places] == part.series.values)
    believed = part.sound & ~is_discredited
    if not believed.any():
        return probe
    own_times = part.series.times[believed]
    before = own_times.searchsorted(times, "right") - 1
    is_covered = (before >= 0) & (times - own_times[before] <= max_gap)
    sound, values = probe.sound & ~is_covered, probe.series.values.copy()
    sound[places[believed]], values[places[believed]] = True, part.series.values[believed]
    return replace(probe, series=replace(probe.series, values=values), sound=sound)


def _each_wrong_clock(screened: Probes) -> Iterator[Probes]:
    """Readings that were stamped ahead are true to each other, but are not of the same time as the rest."""
    by_source: dict[Source, dict[Channel, Screened]] = {}
    for channel, probe in screened.items():
        for part in probe.parts:
            if part.series.source.is_ahead:
                by_source.setdefault(part.series.source, {})[channel] = part
    for own in by_source.values():
        yield {channel: replace(probe, sound=np.zeros_like(probe.sound)) for channel, probe in screened.items()} | own
