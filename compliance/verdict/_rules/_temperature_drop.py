"""T1: the peak less the mean ambient, which is how far the concrete will have to cool."""

from dataclasses import replace

from compliance.evidence import Evidence, coldest
from compliance.verdict._rules import _peak
from compliance.verdict._rules._rule import Measurement, Rule, Working
from compliance.wording import Fact
from pourdata.quantities import temperature


def measure(evidence: Evidence) -> Measurement:
    measurement = _peak.measure(evidence)
    weather, ambient_c = evidence.pour.weather, None
    if sensors := evidence.sensors("ambient"):
        curve, air = evidence.combined(sensors, coldest)
        measurement.traces = [replace(trace, outages=trace.outages + air.outages) for trace in measurement.traces]
        ambient_c = curve.mean(evidence.start, evidence.end)
        names, source = [str(sensor.source) for sensor in sensors], Fact("ambient_measured")
    elif weather.states("mean_c"):
        ambient_c, names, source = weather.mean_c, [], Fact("ambient_stated")
    if ambient_c is None:
        return Measurement(lacking=[Fact("needs_ambient")])
    datum = Working(names, [Fact("mean_ambient", value=temperature(ambient_c), source=source)])
    measurement.traces = [_peak.less(trace, ambient_c, datum, "T1") for trace in measurement.traces]
    return measurement


RULE = Rule(
    title="Temperature drop T1",
    clause="CIRIA C660 §3.2.1 and Eq. 3.4",
    measure=measure,
    on_action=Fact("too_hot"),
    on_breach=Fact("drop_breached"),
)
