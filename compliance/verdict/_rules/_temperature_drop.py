"""T1: the peak less the mean ambient, which is how far the concrete will have to cool."""

from dataclasses import replace

from compliance.evidence import Evidence, coldest
from compliance.verdict._rules import _peak
from compliance.verdict._rules._rule import Measurement, Rule, Working


def measure(evidence: Evidence) -> Measurement:
    found = _peak.measure(evidence)
    weather, ambient_c = evidence.pour.weather, None
    if sensors := evidence.sensors("ambient"):
        curve, air = evidence.combined(sensors, coldest)
        found.traces = [replace(trace, outages=trace.outages + air.outages) for trace in found.traces]
        ambient_c = curve.mean(evidence.start, evidence.end)
        names, source = [str(sensor.source) for sensor in sensors], "measured over the monitored period"
    elif weather.states("mean_c"):
        ambient_c, names, source = weather.mean_c, [], "stated in the pour's weather, not measured"
    if ambient_c is None:
        return Measurement(lacking=["T1 needs readings from an ambient sensor, or else weather.mean_c."])
    datum = Working(names, [f"Mean ambient: {ambient_c:.2f} °C, {source}."])
    found.traces = [_peak.less(trace, ambient_c, datum, "T1") for trace in found.traces]
    return found


RULE = Rule(
    title="Temperature drop T1",
    clause="CIRIA C660 §3.2.1 and Eq. 3.4",
    measure=measure,
    on_action=_peak.TOO_HOT,
    on_breach=(
        "Tell the engineer: the pour may crack through as it cools against its restraint. Let it cool slowly. "
        "Once it is at ambient, inspect it, and repair any cracks that are wider than allowed."
    ),
)
