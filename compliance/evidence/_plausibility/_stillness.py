"""A column that does not move is not measuring, and a flat top is the end of a range."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from compliance.evidence._doubts import Doubt, Effect
from compliance.evidence._first_checks import flat_readings
from compliance.evidence._probe_doubts import Probes
from compliance.evidence._timeline import Curve
from compliance.wording import Fact
from earlyage.probes import (
    LEAST_READINGS,
    cut_off_top,
    longest_plateau_hours,
    resolution_of,
    still_spans,
    stopped_short,
)
from pourdata.pours import Sensor
from pourdata.quantities import temperature

_WARM_C = 8
"""Concrete this much warmer than its surroundings must go on cooling."""


def gone_still(probes: Probes, sensors: Sequence[Sensor]) -> Iterator[Doubt]:
    """A stuck probe may yet show a breach, unless a duplicate went on measuring."""
    doubts = list(_still(probes, sensors))
    for doubt in doubts:
        sensor = next(sensor for sensor in sensors if sensor.source == doubt.channel)
        still = {other.channel for other in doubts if other.start < doubt.end and doubt.start < other.end}
        moving = [probes.on_grid[twin.source] for twin in probes.duplicates(sensor) if twin.source not in still]
        inside = (probes.grid >= doubt.start) & (probes.grid <= doubt.end)
        is_sure = doubt.is_a_gap and any(np.isfinite(values[inside]).all() for values in moving)
        yield replace(doubt, effect=Effect.FAULT) if is_sure else doubt


def _still(probes: Probes, sensors: Sequence[Sensor]) -> Iterator[Doubt]:
    """On one value, or with only its last digit moving."""
    exact = [doubt for doubt in flat_readings(probes, sensors) if doubt.kind != "clipped"]
    yield from exact
    for sensor in filter(probes.is_new, sensors):
        times, _, values = samples = probes.sampled(sensor)
        for span in still_spans(*samples[1:]):
            start, end = int(times[span[0]]), int(times[span[1]])
            is_known = any(
                doubt.channel == sensor.source and start < doubt.end and doubt.start < end for doubt in exact
            )
            if not is_known and _should_have_moved(probes, sensor, span):
                what = Fact("probe_stuck", value=temperature(np.median(values[span[0] : span[1] + 1])))
                yield Doubt("stuck", sensor.source, start, end, what, Effect.GAP)


def _should_have_moved(probes: Probes, sensor: Sensor, span: tuple[int, int]) -> bool:
    (times, hours, values), (first, last) = probes.sampled(sensor), span
    if np.median(values[first : last + 1]) == values.max() and hours[-1] > hours[last]:
        return False  # it has a flat top, and came down from it
    if sensor.role == "core" and stopped_short(hours, values, span):
        return True
    inside, lasted = (probes.grid >= times[first]) & (probes.grid <= times[last]), hours[last] - hours[first]
    if not inside.any():
        return False
    resolution_c = resolution_of(values)
    if sensor.role == "core":
        is_warm = values[first] > np.nanmean(np.append(probes.air(1)[inside], probes.pour.weather.mean_c)) + _WARM_C
        has_heated = values[first] >= values[0] + _WARM_C
        longest = longest_plateau_hours(probes.pour.element.thickness_mm / 1000, resolution_c)
        return bool(is_warm and has_heated and lasted >= longest)
    # A face follows its core. An underside on the ground may well stay as it is while the top cools the core.
    cores_c = [probes.on_grid[core.source][inside] for core in probes.at_station(sensor, "core")]
    least_c = (5 if probes.is_aired(sensor) else 15) * max(1, resolution_c / 0.5)
    has_been_left = any(
        np.nanmax(core_c, initial=-np.inf) - np.nanmin(core_c, initial=np.inf) >= least_c for core_c in cores_c
    )
    return bool(
        lasted >= 48 and has_been_left and values[first] > np.nanmin(probes.air(1)[inside], initial=25) + _WARM_C
    )


def flat_top(probes: Probes, sensors: Sequence[Sensor]) -> Iterator[Doubt]:
    for core in (sensor for sensor in sensors if sensor.role == "core" and probes.is_new(sensor)):
        times, hours, values = probes.sampled(core)
        if len(times) >= LEAST_READINGS and (top := cut_off_top(hours, values)):
            (first, last), most_c = top
            what = Fact("probe_clipped", value=temperature(values[first]))
            supposed = Curve(times[first : last + 1], most_c)
            is_coarse = resolution_of(values) >= 0.5  # such a logger flattens a true peak too
            yield Doubt(
                "clipped",
                core.source,
                int(times[first]),
                int(times[last]),
                what,
                supposing=supposed,
                is_quiet=is_coarse,
            )
