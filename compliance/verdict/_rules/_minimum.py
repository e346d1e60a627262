"""The lowest temperature in the new concrete, the corrected surfaces included."""

import numpy as np

from compliance.evidence import IN_CONCRETE, Evidence, coldest, section
from compliance.verdict._rules._rule import Measurement, Rule, Trace, Working
from pourdata.pours import FACES


def measure(evidence: Evidence) -> Measurement:
    has_faces = evidence.sensors(*FACES)
    return Measurement(
        traces=[_trace(evidence, station) for station in evidence.stations()],
        lacking=[] if has_faces else ["The pour has no face sensor, and concrete is coldest at its faces."],
    )


def _trace(evidence: Evidence, station: str) -> Trace:
    curve, lowest = evidence.combined(evidence.sensors(*IN_CONCRETE, station=station), coldest)
    cut = section(evidence, station, curve.times)
    values = np.fmin.reduce([curve.values, *(surface.values for surface in cut.surfaces)])

    def explain(index: int) -> Working:
        sensor = lowest.sensor(index)
        return Working(
            list(dict.fromkeys([sensor, *cut.sensors(index)])),
            [
                f"Lowest reading: {sensor}, {curve.values[index]:.2f} °C.",
                *cut.working(index),
                f"Lowest temperature = {values[index]:.2f} °C.",
            ],
        )

    return Trace(station, curve.times, values, explain, cut.outages, cut.partial | lowest.partial, curve.values)


RULE = Rule(
    title="Minimum temperature",
    clause="The project's specification",
    measure=measure,
    on_action="Insulate the colder face now, or enclose and heat it. Do not strike the formwork.",
    on_breach=(
        "Insulate or heat the colder face now, and tell the engineer. Expect slow hardening: check the "
        "strength before striking, and inspect the surface for frost damage."
    ),
    is_minimum=True,
)
