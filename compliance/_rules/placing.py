"""The temperature of the concrete as it was placed, against a highest and a lowest limit."""

from dataclasses import replace
from functools import partial

import numpy as np

from compliance._evidence import Evidence, Rank, coldest, hottest
from compliance._rules.peak import NO_CORE
from compliance._rules.rule import Measurement, Rule, Trace, Working

FIRST_READING = (
    "The placing temperature is the core's first reading from cast_at, since mix.placing_measured_c is not given."
)


def as_placed(evidence: Evidence, station: str, rank: Rank) -> Trace:
    """A trace of one value, or of none when the first reading came too late to stand for it."""
    measured = evidence.pour.mix.placing_measured_c
    if measured is not None:
        given = Working([], [f"Placing temperature: {measured:.2f} °C, as measured at placing."])
        return Trace(station, np.array([evidence.start]), np.array([measured]), lambda _: given, [])

    curve, core = evidence.combined(evidence.sensors("core", station=station), rank)
    late = [outage for outage in core.outages if outage.start == evidence.start and outage.start not in curve.times]
    first = slice(0, 0 if late else 1)

    def explain(index: int) -> Working:
        sensor = core.sensor(index)
        return Working([sensor], [f"Placing temperature: {core.values[index]:.2f} °C, first read by {sensor}."])

    return Trace(station, curve.times[first], curve.values[first], explain, late)


def _measure(evidence: Evidence, rank: Rank) -> Measurement:
    if evidence.pour.mix.placing_measured_c is not None:
        return Measurement([as_placed(evidence, "", rank)])
    stations = sorted({sensor.station for sensor in evidence.sensors("core")})
    return Measurement(
        traces=[as_placed(evidence, station, rank) for station in stations],
        lacking=[] if stations else [NO_CORE],
        assumptions=[FIRST_READING],
    )


HIGHEST = Rule(
    title="Placing temperature",
    clause="The project's specification; CIRIA C660 §6.3",
    measure=partial(_measure, rank=hottest),
    on_action="",
    on_breach="Check the loads still to come, and have them cooled. Tell the engineer: the peak will be higher.",
)
LOWEST = replace(
    HIGHEST,
    title="Lowest placing temperature",
    clause="The project's specification",
    measure=partial(_measure, rank=coldest),
    on_breach="Check the loads still to come, insulate the pour at once, and tell the engineer.",
    is_minimum=True,
)
