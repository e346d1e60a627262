"""Restraint measured by a pour's strain gauges. It informs the design, and never decides the verdict."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from compliance.concrete import expansion_of
from compliance.evidence import Curve, Evidence
from compliance.verdict._results import RestraintResult
from compliance.wording import Fact, wording_of
from earlyage.arrays import Array
from earlyage.probes import MIN_COOLING_C, CoolingArm, Slope, cooling_arm, restraint_factor
from pourdata.instants import HOUR, moment
from pourdata.pours import GAUGES, Sensor
from pourdata.quantities import Instant, difference, expansivity
from pourdata.readings import Times

_LEAST_FREE_MICROSTRAIN_K = 2.0
BELIEVABLE_RESTRAINT = (-0.05, 1.05)
"""Beyond these, a gauge or its free expansion is wrong."""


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
    assumptions: list[Fact]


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
            free, source = Slope(tabulated.value), [*source, tabulated.fact]
            assumptions += tabulated.assumptions
        if not sensor.temperature_channel:
            assumptions.append(Fact("gauge_at_core_temperature", gauge=str(sensor.source)))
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


def free_expansion(gauges: list[Gauge], station: str) -> tuple[Slope | None, list[Fact]]:
    """αc from the free gauges, those of the same station if it has any."""
    free = [gauge for gauge in gauges if gauge.sensor.role == "free_strain"]
    usable = [(g.sensor, g.slope) for g in free if g.slope and g.slope.value >= _LEAST_FREE_MICROSTRAIN_K]
    usable = [(sensor, slope) for sensor, slope in usable if sensor.station == station] or usable
    if not usable:
        return None, [Fact("no_usable_free_gauge")] if free else []
    values = [slope.value for _, slope in usable]
    within = math.hypot(*(slope.error for _, slope in usable)) / len(usable)
    between = float(np.std(values, ddof=1)) / math.sqrt(len(values)) if len(values) > 1 else 0.0
    mean = Slope(float(np.mean(values)), max(within, between))
    names = tuple(str(sensor.source) for sensor, _ in usable)
    return mean, [Fact("expansion_measured", value=expansivity(mean.value), gauges=names)]


def _result(evidence: Evidence, gauge: Gauge, free: Slope, free_source: list[Fact]) -> RestraintResult:
    pour, arm, slope, wording = evidence.pour, gauge.arm, gauge.slope, wording_of(evidence.pour)
    crack = arm.crack if arm else None
    factor, error = restraint_factor(free, slope) if slope else (None, None)
    return RestraintResult(
        station=gauge.sensor.station,
        factor=factor,
        uncertainty=None if error is None else 2 * error,
        design_factor=pour.restraint.factor,
        cracked_at=moment(gauge.times[crack.first_cracked], pour.zone) if crack else None,
        crack_step_microstrain=crack.step_microstrain if crack else None,
        restrained_microstrain_k=slope.value if slope else None,
        free_microstrain_k=free.value,
        cooling_c=arm.cooling_c if arm else 0,
        clause="CIRIA C660 §7.3.2 and Eq. 7.4",
        working=[wording.say(*free_source), *wording.lines(_working(gauge, free, factor))],
    )


def _working(gauge: Gauge, free: Slope, factor: float | None) -> Iterator[Fact]:
    if (arm := gauge.arm) is None:
        yield Fact("no_strain_readings")
        return
    cooling = difference(arm.cooling_c)
    if arm.slope is None or factor is None:
        yield Fact("too_little_cooling", cooling=cooling, least=difference(MIN_COOLING_C))
    else:
        restrained = expansivity(arm.slope.value)
        yield Fact("restrained_expansion", value=restrained, readings=arm.last - arm.first + 1, cooling=cooling)
        yield Fact("restraint_factor", free=expansivity(free.value), restrained=restrained, factor=factor)
        if not BELIEVABLE_RESTRAINT[0] <= factor <= BELIEVABLE_RESTRAINT[1]:
            yield Fact("restraint_out_of_range")
    if crack := arm.crack:
        yield Fact("gauge_cracked", step=crack.step_microstrain, at=Instant(int(gauge.times[crack.first_cracked])))
