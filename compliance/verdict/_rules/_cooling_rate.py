"""How far each core has fallen in the last 24 hours. Over a whole day, the daily swing cancels."""

import numpy as np

from compliance.evidence import Evidence
from compliance.verdict._rules._peak import NO_CORE
from compliance.verdict._rules._rule import Measurement, Rule, Trace, Working
from compliance.wording import Fact
from pourdata.instants import DAY, HOUR
from pourdata.quantities import difference


def measure(evidence: Evidence) -> Measurement:
    stations = evidence.stations("core")
    return Measurement([_trace(evidence, station) for station in stations], [] if stations else [NO_CORE])


def _trace(evidence: Evidence, station: str) -> Trace:
    sensors, max_gap = evidence.sensors("core", station=station), evidence.pour.max_gap
    curve, core = evidence.combined(sensors)
    # In the first day, the fall is counted from the first reading.
    earlier = np.maximum(curve.times - DAY, curve.times[0] if len(curve.times) else 0)
    # Each duplicate is compared with itself. Only across a handover is one compared with another.
    curves = [evidence.curves[sensor.source] for sensor in sensors]
    falls = np.array([probe.at(earlier, max_gap) - probe.at(curve.times, max_gap) for probe in curves])
    own = np.fmax.reduce(falls)
    values = np.where(np.isnan(own), curve.at(earlier, max_gap) - curve.values, own)

    def explain(index: int) -> Working:
        hours = (curve.times[index] - earlier[index]) / HOUR
        names = [str(sensor.source) for sensor, fall in zip(sensors, falls, strict=True) if fall[index] == own[index]]
        names = names[:1] or [str(sensor.source) for sensor in sensors]
        return Working(names, [Fact("core_fell", sensors=tuple(names), fall=difference(values[index]), hours=hours)])

    return Trace(station, curve.times, values, explain, core.outages, core.partial)


RULE = Rule(
    title="Cooling rate",
    clause="The project's specification, as in GB 50496 3.0.4",
    measure=measure,
    on_action=Fact("slow_the_cooling"),
    on_breach=Fact("cooling_rate_breached"),
    has_own_chart=True,
)
