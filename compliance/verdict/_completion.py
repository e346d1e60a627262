"""Whether a pour has cooled enough to end monitoring."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from compliance.evidence import Curve, Evidence, coldest
from compliance.verdict._editions import CURRENT_EDITION, Edition
from compliance.verdict._limits import Limit
from compliance.wording import Beside, Fact, scales
from earlyage.probes import has_peaked
from pourdata.instants import DAY, HOUR
from pourdata.quantities import TOLERANCE, difference, temperature


@dataclass(frozen=True)
class Completion:
    complete: bool
    reason: Fact
    assumptions: list[Fact] = field(default_factory=list)
    since: int | None = None
    """From when every core has been cool enough, if it is complete."""


def cooling_limit(
    evidence: Evidence, limits: Mapping[str, Limit], edition: Edition = CURRENT_EDITION
) -> tuple[Limit, list[Fact]]:
    """The pour's differential limit, or else the common one with a word to say so."""
    if "differential" in limits:
        return limits["differential"], []
    scale, common_c = scales(evidence.pour)[1], edition.common_differential_c
    limit = Limit(scale, np.array([evidence.start]), np.array([common_c]), 0, 0, scale.limit_text(common_c))
    return limit, [Fact("common_cooling_limit", limit=difference(common_c))]


def completion(evidence: Evidence, limits: Mapping[str, Limit], edition: Edition) -> Completion:
    """Every core has peaked, and is within the differential limit of the mean daily ambient."""
    cores = [evidence.combined(evidence.sensors("core", station=station))[0] for station in evidence.stations("core")]
    if not cores or any(len(core.times) == 0 for core in cores):
        return Completion(False, Fact("cooling_needs_cores"))
    if not all(has_peaked((core.times - evidence.start) / HOUR, core.values) for core in cores):
        return Completion(False, Fact("not_past_peak"))
    hottest = max(cores, key=lambda core: core.values[-1])
    last = int(hottest.times[-1])
    ambient_c, assumed_air = _daily_ambient_c(evidence, last)
    limit, assumed_limit = cooling_limit(evidence, limits, edition)
    allowed_c, excess_c = float(limit.at(np.array([last]))[0]), float(hottest.values[-1]) - ambient_c
    complete, allowed = excess_c <= allowed_c + TOLERANCE, difference(allowed_c)
    reason = Fact(
        "core_has_peaked",
        excess=Beside(difference(abs(excess_c)), allowed_c),
        side=Fact("above") if excess_c >= 0 else Fact("below"),
        outcome=Fact("cooled_enough", allowed=allowed) if complete else Fact("not_cooled_enough", allowed=allowed),
    )
    assumptions = assumed_air + assumed_limit
    if not complete:
        return Completion(False, reason, assumptions)
    if pending := next((why for check in edition.still_to_come if (why := check(evidence, limits, hottest))), None):
        return Completion(False, pending, assumptions)
    return Completion(True, reason, assumptions, max(_cool_since(core, ambient_c + allowed_c) for core in cores))


def _cool_since(core: Curve, cool_c: float) -> int:
    """The first reading after its peak from which it stays cool enough."""
    last_warm = np.flatnonzero(core.values > cool_c + TOLERANCE).max(initial=int(core.values.argmax()))
    return int(core.times[min(last_warm + 1, len(core.times) - 1)])


def _daily_ambient_c(evidence: Evidence, until: int) -> tuple[float, list[Fact]]:
    """Measured over the last day, or else assumed, with a word to say so."""
    if sensors := evidence.sensors("ambient"):
        air, _ = evidence.combined(sensors, coldest)
        # Half a day of air temperature is the day or the night, not their mean.
        covered = air.times[(air.times >= until - DAY) & (air.times <= until)]
        if len(covered) and np.ptp(covered) >= 18 * HOUR and (mean_c := air.mean(until - DAY, until)) is not None:
            return mean_c, []
    weather = evidence.pour.weather
    source = Fact("from_the_weather") if weather.states("mean_c") else Fact("the_default")
    return weather.mean_c, [Fact("cooling_ambient_assumed", mean=temperature(weather.mean_c), source=source)]
