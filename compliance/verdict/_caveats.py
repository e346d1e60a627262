"""What a reader must know beside a verdict: defaults used, doubtful layouts, and flagged readings."""

import math
from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from compliance.evidence import ADVICE, Doubt, Evidence, Screened, surface_probes
from compliance.verdict._limits import ACTION_MARGIN_C
from compliance.verdict._results import Conflict, FlaggedReadings, SensorHealth
from compliance.wording import scales, when
from earlyage.probes import SURFACE_ZONE_MM, amplification
from pourdata.instants import moment
from pourdata.pours import FACES, Pour
from pourdata.readings import Channel

# Reached at d/h = 0.146. Beyond it, more of the corrected differential is extrapolated than measured.
_WORRYING_AMPLIFICATION = 2.0


def defaults_used(pour: Pour) -> list[str]:
    limits, found = pour.limits, []
    faces = [sensor for sensor in pour.sensors if sensor.role in FACES]
    if not pour.states("timezone"):
        found.append("Times are shown in UTC, and logger times without an offset are read as UTC.")
    if not limits.states("max_gap_minutes"):
        found.append(f"The longest gap allowed between readings is {limits.max_gap_minutes:g} minutes.")
    if not limits.states("surface_correction") and any(s.depth_mm > SURFACE_ZONE_MM for s in faces):
        found.append("Face readings are corrected to the surface along a parabola (§7.3.1).")
    if shallow := [str(sensor.source) for sensor in faces if not sensor.states("depth_mm")]:
        found.append(f"Taken to be at the surface, since no depth is given: {', '.join(shallow)}.")
    if not limits.states("action_margin_c") and limits.rules:
        found.append(
            f"Action levels are {scales(pour)[1].limit_text(ACTION_MARGIN_C)} "
            "inside each limit, or 15 % of a smaller difference."
        )
    return found


def layout_warnings(evidence: Evidence) -> list[str]:
    pour, found = evidence.pour, []
    if not pour.limits.rules:
        found.append("The pour has no limits, so there is nothing to comply with.")
    for sensor in pour.sensors:
        thickness = pour.thickness_mm(sensor.element)
        if sensor.role == "core" and sensor.states("depth_mm") and abs(sensor.depth_mm / thickness - 0.5) > 0.1:
            found.append(f"{sensor.source} is {sensor.depth_mm:g} mm deep, but a core is taken to be at the centre.")
        if (
            pour.limits.surface_correction == "parabolic"
            and sensor.role in FACES
            and sensor in surface_probes(evidence, sensor.role, sensor.station, sensor.element)
            and (gain := amplification(sensor.depth_mm, thickness)) > _WORRYING_AMPLIFICATION
        ):
            found.append(
                f"{sensor.source} is {sensor.depth_mm:g} mm deep in a {thickness:g} mm section, so the correction "
                f"to the surface multiplies its noise by {gain:.1f}. A probe nearer the face would be surer."
            )
    return found


def flagged_readings(pour: Pour, screened: Mapping[Channel, Screened], end: int) -> list[FlaggedReadings]:
    found, zone = [], pour.zone
    for channel, one in screened.items():
        if not one.faults:
            continue
        times = one.series.times
        where = (~one.sound | (one.marks > 0))[: times.searchsorted(end, "right")].nonzero()[0]
        if not len(where):
            continue
        flags, values = one.flags_at(where), one.series.values[where]
        numbers = np.where(np.isfinite(values), values, np.nan)
        firsts = np.append(True, (where[1:] - where[:-1] > 1) | (flags[1:] != flags[:-1])).nonzero()[0]
        lows, highs = np.fmin.reduceat(numbers, firsts).tolist(), np.fmax.reduceat(numbers, firsts).tolist()
        for (first, after), lowest, highest in zip(pairwise([*firsts.tolist(), len(where)]), lows, highs, strict=True):
            if flags[first] in one.faults:
                found.append(
                    FlaggedReadings(
                        sensor=str(channel),
                        flag=str(flags[first]),
                        count=after - first,
                        start=moment(times[where[first]], zone),
                        end=moment(times[where[after - 1]], zone),
                        lowest=None if math.isnan(lowest) else lowest,
                        highest=None if math.isnan(highest) else highest,
                    )
                )
    return sorted(found, key=lambda run: (run.start.timestamp(), run.sensor))


def conflicts(pour: Pour, screened: Mapping[Channel, Screened], end: int) -> list[Conflict]:
    found = []
    for channel, one in screened.items():
        for time, other in one.series.conflicts:
            if time <= end:
                kept = float(one.series.values[np.searchsorted(one.series.times, time)])
                at = moment(time, pour.zone)
                found.append(Conflict(sensor=str(channel), at=at, kept=None if np.isnan(kept) else kept, other=other))
    return found


def sensor_health(pour: Pour, doubt: Doubt) -> SensorHealth:
    start, end = moment(doubt.start, pour.zone), moment(doubt.end, pour.zone)
    effect = " These readings can show a breach, but not compliance." * doubt.is_a_gap
    return SensorHealth(
        sensor=str(doubt.channel),
        kind=doubt.kind,
        start=start,
        end=end,
        is_a_gap=doubt.is_a_gap,
        message=f"{doubt.channel} {doubt.what}, from {when(start)} to {when(end)}.{effect}",
        advice=ADVICE[doubt.kind],
    )
