"""At each station, the highest reading less the lower of the surface temperatures."""

import numpy as np

from compliance.evidence import IN_CONCRETE, Evidence, section
from compliance.verdict._rules._rule import Measurement, Rule, Trace, Working
from pourdata.pours import FACES


def measure(evidence: Evidence) -> Measurement:
    found = Measurement()
    for station in evidence.stations():
        if not evidence.sensors(*FACES, station=station):
            found.notes.append(f"Station {station} has no face sensor, so it gives no differential.")
            continue
        if not evidence.sensors("core", station=station):
            found.lacking.append(f"Station {station} has a face sensor but no core sensor.")
        found.traces.append(_trace(evidence, station))
    if not found.traces:
        found.lacking.append("No station has both a core and a face sensor.")
    return found


def _trace(evidence: Evidence, station: str) -> Trace:
    curve, hottest = evidence.combined(evidence.sensors(*IN_CONCRETE, station=station))
    cut = section(evidence, station, curve.times)
    lowest = np.fmin.reduce([surface.values for surface in cut.surfaces])
    values = curve.values - lowest
    uncorrected = curve.values - np.fmin.reduce([surface.probe.values for surface in cut.surfaces])

    def explain(index: int) -> Working:
        top, value = curve.values[index], values[index]
        result = f"Differential = {top:.2f} − {lowest[index]:.2f} = {value:.2f} °C"
        if abs(uncorrected[index] - value) >= 0.005:
            result += f", or {uncorrected[index]:.2f} °C as measured"
        return Working(
            list(dict.fromkeys([hottest.sensor(index), *cut.sensors(index)])),
            [f"Highest reading: {hottest.sensor(index)}, {top:.2f} °C.", *cut.working(index), f"{result}."],
        )

    return Trace(station, curve.times, values, explain, cut.outages, cut.partial | hottest.partial, uncorrected)


RULE = Rule(
    title="Core-to-surface differential",
    clause="CIRIA C660 §7.1, Table 7.2 B and §7.3.1",
    measure=measure,
    on_action=(
        "Add insulation to the colder face now, and check that the covers are in place and dry. "
        "Do not strike the formwork or lift the blankets."
    ),
    on_breach=(
        "Insulate the colder face now, and tell the engineer. Once the pour has cooled to ambient, inspect it "
        "for cracks. Repair any that are wider than allowed, and consider internal cracking."
    ),
    has_own_chart=True,
)
