"""Whether a pour has cooled enough to end monitoring."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from compliance.evidence import Evidence, coldest
from compliance.verdict._limits import Limit
from compliance.wording import TOLERANCE, scales
from earlyage.probes import has_peaked
from pourdata.instants import DAY, HOUR

_COMMON_DIFFERENTIAL_C = 20.0  # §7.1


@dataclass(frozen=True)
class Completion:
    complete: bool
    reason: str
    assumptions: list[str] = field(default_factory=list)


def cooling_limit(evidence: Evidence, limits: Mapping[str, Limit]) -> tuple[Limit, list[str]]:
    """The pour's differential limit, or else the common one with a word to say so."""
    if "differential" in limits:
        return limits["differential"], []
    scale = scales(evidence.pour)[1]
    text = scale.limit_text(_COMMON_DIFFERENTIAL_C)
    limit = Limit(scale, np.array([evidence.start]), np.array([_COMMON_DIFFERENTIAL_C]), 0, 0, text)
    return limit, [f"The end of monitoring uses the common differential limit of {text} (§7.1)."]


def completion(evidence: Evidence, limits: Mapping[str, Limit]) -> Completion:
    """Every core has peaked, and is within the differential limit of the mean daily ambient."""
    pour = evidence.pour
    stations = evidence.stations("core")
    cores = [evidence.combined(evidence.sensors("core", station=station))[0] for station in stations]
    if not cores or any(len(core.times) == 0 for core in cores):
        return Completion(False, "Cooling cannot be shown without readings from every core.")
    if not all(has_peaked((core.times - evidence.start) / HOUR, core.values) for core in cores):
        return Completion(False, "The core is not yet clearly past its peak.")

    hottest = max(cores, key=lambda core: core.values[-1])
    last, assumptions = int(hottest.times[-1]), []
    ambient_c = None
    if sensors := evidence.sensors("ambient"):
        air, _ = evidence.combined(sensors, coldest)
        # Half a day of air temperature is the day or the night, not their mean.
        covered = air.times[(air.times >= last - DAY) & (air.times <= last)]
        if len(covered) and np.ptp(covered) >= 18 * HOUR:
            ambient_c = air.mean(last - DAY, last)
    if ambient_c is None:
        ambient_c = pour.weather.mean_c
        source = "from the pour's weather" if pour.weather.states("mean_c") else "the default"
        assumptions.append(
            f"The end of monitoring uses a mean ambient of {scales(pour)[0].limit_text(ambient_c)}, "
            f"{source}, not measured."
        )

    limit, assumed = cooling_limit(evidence, limits)
    scale, allowed_c, assumptions = limit.scale, float(limit.at(np.array([last]))[0]), assumptions + assumed
    excess_c = float(hottest.values[-1]) - ambient_c
    complete = excess_c <= allowed_c + TOLERANCE
    side = "above" if excess_c >= 0 else "below"
    reason = f"The core has peaked, and is {scale.text(abs(excess_c), allowed_c)} {side} the mean daily ambient. "
    if complete:
        reason += f"That is within {scale.limit_text(allowed_c)}, so the pour has cooled enough to end monitoring."
    else:
        reason += f"Monitoring can end once that is {scale.limit_text(allowed_c)} or less."
    return Completion(complete, reason, assumptions)
