"""At each station, the highest reading less the lower of the surface temperatures."""

import numpy as np

from compliance.evidence import IN_CONCRETE, Evidence, section
from compliance.verdict._rules._rule import Measurement, Rule, Trace, Working
from compliance.wording import Fact
from pourdata.pours import FACES
from pourdata.quantities import difference, temperature


def measure(evidence: Evidence) -> Measurement:
    measurement = Measurement()
    for station in evidence.stations():
        if not evidence.sensors(*FACES, station=station):
            measurement.notes.append(Fact("station_without_face", station=station))
            continue
        if not evidence.sensors("core", station=station):
            measurement.lacking.append(Fact("station_without_core", station=station))
        measurement.traces.append(_trace(evidence, station))
    if not measurement.traces:
        measurement.lacking.append(Fact("no_whole_station"))
    return measurement


def _trace(evidence: Evidence, station: str) -> Trace:
    curve, hottest = evidence.combined(evidence.sensors(*IN_CONCRETE, station=station))
    cut = section(evidence, station, curve.times)
    lowest = np.fmin.reduce([surface.values for surface in cut.surfaces])
    values = curve.values - lowest
    uncorrected = curve.values - np.fmin.reduce([surface.probe.values for surface in cut.surfaces])

    def explain(index: int) -> Working:
        highest, is_corrected = temperature(curve.values[index]), abs(uncorrected[index] - values[index]) >= 0.005
        result = Fact(
            "differential",
            highest=highest,
            lowest=temperature(lowest[index]),
            result=difference(values[index]),
            as_measured=Fact("or_as_measured", value=difference(uncorrected[index])) if is_corrected else None,
        )
        return Working(
            list(dict.fromkeys([hottest.sensor(index), *cut.sensors(index)])),
            [Fact("highest_reading", sensor=hottest.sensor(index), value=highest), *cut.working(index), result],
        )

    return Trace(station, curve.times, values, explain, cut.outages, cut.partial | hottest.partial, uncorrected)


RULE = Rule(
    title="Core-to-surface differential",
    clause="CIRIA C660 §7.1, Table 7.2 B and §7.3.1",
    measure=measure,
    on_action=Fact("insulate_the_colder_face"),
    on_breach=Fact("differential_breached"),
    has_own_chart=True,
    follows_the_surface=True,
)
