"""The highest reading less the placing temperature."""

from dataclasses import replace

from compliance.evidence import Evidence, coldest
from compliance.verdict._rules import _peak
from compliance.verdict._rules._placing import FIRST_READING, as_placed
from compliance.verdict._rules._rule import Measurement, Rule


def measure(evidence: Evidence) -> Measurement:
    hottest = _peak.measure(evidence)
    is_measured = evidence.pour.mix.placing_measured_c is not None
    found = Measurement(lacking=hottest.lacking, assumptions=[] if is_measured else [FIRST_READING])
    for trace in hottest.traces:
        if not is_measured and not evidence.sensors("core", station=trace.station):
            found.notes.append(f"Station {trace.station} has no core sensor, so it gives no rise.")
            continue
        placed = as_placed(evidence, trace.station, coldest)
        if len(placed.values):
            found.traces.append(_peak.less(trace, float(placed.values[0]), placed.explain(0), "Rise"))
        else:
            found.lacking.append(f"Station {trace.station} has no placing temperature to rise from.")
            found.traces.append(replace(placed, outages=trace.outages))
    return found


RULE = Rule(
    title="Temperature rise",
    clause="The project's specification, as in GB 50496 3.0.4",
    measure=measure,
    on_action=_peak.TOO_HOT,
    on_breach="Tell the engineer. Let the pour cool slowly, and inspect it for cracks once it is at ambient.",
)
