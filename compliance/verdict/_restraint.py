"""Restraint measured by a pour's strain gauges. It informs the design, and never decides the verdict."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from compliance.concrete import expansion_of
from compliance.evidence import Curve, Evidence
from compliance.verdict._results import RestraintResult
from compliance.wording import when
from earlyage.arrays import Array
from earlyage.probes import MIN_COOLING_C, CoolingArm, Slope, cooling_arm, restraint_factor
from pourdata.instants import HOUR, moment
from pourdata.pours import GAUGES, Sensor
from pourdata.readings import Times

_LEAST_FREE_MICROSTRAIN_K = 2.0


@dataclass(frozen=True)
class Gauge:
    """A gauge's strain, paired with the temperature beside it."""

    sensor: Sensor
    times: Times
    temperature_c: Array
    microstrain: Array
    arm: CoolingArm | None

    @property
    def slope(self) -> Slope | None:
        return self.arm.slope if self.arm else None


@dataclass(frozen=True)
class MeasuredRestraint:
    gauges: list[Gauge]
    results: dict[str, RestraintResult]
    assumptions: list[str]


def measure_restraint(evidence: Evidence) -> MeasuredRestraint:
    sensors = [sensor for sensor in evidence.pour.sensors if sensor.role in GAUGES]
    gauges = [_gauge(evidence, sensor) for sensor in sensors]
    restrained = [gauge for gauge in gauges if gauge.sensor.role == "strain"]
    names = Counter(gauge.sensor.channel for gauge in restrained)
    results, assumptions = {}, []
    for gauge in restrained:
        sensor = gauge.sensor
        free, source = free_expansion(gauges, sensor.station)
        if free is None:
            tabulated = expansion_of(evidence.pour.mix)
            free, source = Slope(tabulated.value), f"{source}{tabulated}."
            assumptions += tabulated.assumptions
        if not sensor.temperature_channel:
            assumptions.append(f"Gauge {sensor.source} is at the temperature of its station's core.")
        name = sensor.channel if names[sensor.channel] == 1 else str(sensor.source)
        results[name] = _result(evidence, gauge, free, source)
    return MeasuredRestraint(gauges, results, assumptions)


def _gauge(evidence: Evidence, sensor: Sensor) -> Gauge:
    strain = evidence.curves[sensor.source]
    thermometer = Curve(strain.times[:0], strain.values[:0])
    if sensor.temperature_source:
        thermometer = evidence.curves[sensor.temperature_source]
    elif cores := evidence.sensors("core", station=sensor.station, element=sensor.element):
        thermometer, _ = evidence.combined(cores)
    temperature = thermometer.at(strain.times, evidence.pour.max_gap)
    paired = np.isfinite(temperature)
    times, temperature, microstrain = strain.times[paired], temperature[paired], strain.values[paired]
    arm = cooling_arm((times - evidence.start) / HOUR, temperature, microstrain) if len(times) else None
    return Gauge(sensor, times, temperature, microstrain, arm)


def free_expansion(gauges: list[Gauge], station: str) -> tuple[Slope | None, str]:
    """αc from the free gauges, those of the same station if it has any."""
    free = [gauge for gauge in gauges if gauge.sensor.role == "free_strain"]
    usable = [(g.sensor, g.slope) for g in free if g.slope and g.slope.value >= _LEAST_FREE_MICROSTRAIN_K]
    usable = [(sensor, slope) for sensor, slope in usable if sensor.station == station] or usable
    if not usable:
        return None, "No free gauge gives a usable slope, so the mix's value is used. " if free else ""
    values = [slope.value for _, slope in usable]
    within = math.hypot(*(slope.error for _, slope in usable)) / len(usable)
    between = float(np.std(values, ddof=1)) / math.sqrt(len(values)) if len(values) > 1 else 0.0
    mean = Slope(float(np.mean(values)), max(within, between))
    names = ", ".join(str(sensor.source) for sensor, _ in usable)
    return mean, f"Thermal expansion αc = {mean.value:.2f} µε/°C, measured free of restraint by {names}."


def _result(evidence: Evidence, gauge: Gauge, free: Slope, free_source: str) -> RestraintResult:
    zone, arm, slope = evidence.pour.zone, gauge.arm, gauge.slope
    crack = arm.crack if arm else None
    cracked_at = moment(gauge.times[crack.first_cracked], zone) if crack else None
    factor, error = restraint_factor(free, slope) if slope else (None, None)
    working = [free_source]
    if arm is None:
        working.append("There are no readings of strain with a temperature beside them.")
    elif slope is None or factor is None:
        working.append(
            f"The concrete cooled by {arm.cooling_c:.1f} °C from its peak, uncracked. "
            f"A fit needs {MIN_COOLING_C:g} °C and five readings."
        )
    else:
        working += [
            f"Restrained expansion αr = {slope.value:.2f} µε/°C, the slope of {arm.last - arm.first + 1:,} readings "
            f"over {arm.cooling_c:.1f} °C of cooling from the peak.",
            f"R = (αc − αr) / αc = ({free.value:.2f} − {slope.value:.2f}) / {free.value:.2f} = {factor:.2f}.",
        ]
        if not -0.05 <= factor <= 1.05:
            working.append("R should lie between 0 and 1. Check αc, and that expansion reads as positive.")
    if crack and cracked_at:
        working.append(
            f"A step of {crack.step_microstrain:+.0f} µε at {when(cracked_at)} marks a crack. "
            "Readings from then on are left out of the fit."
        )
    return RestraintResult(
        station=gauge.sensor.station,
        factor=factor,
        uncertainty=None if error is None else 2 * error,
        design_factor=evidence.pour.restraint.factor,
        cracked_at=cracked_at,
        crack_step_microstrain=crack.step_microstrain if crack else None,
        restrained_microstrain_k=slope.value if slope else None,
        free_microstrain_k=free.value,
        cooling_c=arm.cooling_c if arm else 0,
        clause="CIRIA C660 §7.3.2 and Eq. 7.4",
        working=working,
    )
