"""Millivolts and frequencies as temperatures and strains. The store keeps what the logger sent."""

from collections.abc import Callable, Mapping

import numpy as np

from compliance.evidence._screening import Screened, Screening
from compliance.evidence._timeline import Curve
from earlyage.arrays import Array
from earlyage.probes import digits, thermocouple_c, wire_microstrain
from pourdata.instants import LATEST
from pourdata.pours import Pour, Sensor
from pourdata.readings import NO_READINGS, Channel, Flag, Series, Times
from pourdata.sources import Source


def converted(pour: Pour, readings: Mapping[Channel, Series], screening: Screening) -> Mapping[Channel, Series]:
    """`screening` is for the thermometers by which the signals are corrected."""
    in_units = dict(readings)
    # Thermocouples first, since one may be a gauge's thermometer.
    for sensor in sorted(pour.sensors, key=lambda sensor: sensor.thermocouple is None):
        if (sensor.thermocouple or sensor.vibrating_wire) and sensor.source in readings:
            in_units[sensor.source] = _each_source_converted(pour, sensor, in_units, screening)
    return in_units


def _each_source_converted(
    pour: Pour, sensor: Sensor, readings: Mapping[Channel, Series], screening: Screening
) -> Series:
    raw, channel = readings[sensor.source], sensor.cold_junction_source or sensor.temperature_source
    thermometer = screening.of_channel(pour, channel, readings.get(channel, NO_READINGS), LATEST) if channel else None

    def convert(part: Series) -> Series:
        reference = _reference(thermometer, part.source) if thermometer else None
        return _converted(part, _conversion(pour, sensor, raw, reference))

    return raw.with_each_source(convert)


def _reference(thermometer: Screened, source: Source) -> Curve:
    """A signal is corrected by its own source's temperatures, or else by the probe's, so that no other can bend it."""
    if not thermometer.parts:
        return thermometer.curve(LATEST)
    own = (part for part in thermometer.parts if part.series.source == source)
    return next(own, thermometer.of_the_probe).curve(LATEST)


def _conversion(pour: Pour, sensor: Sensor, raw: Series, reference: Curve | None) -> Callable[[Times, Array], Array]:
    thermocouple, wire = sensor.thermocouple, sensor.vibrating_wire

    def convert(times: Times, values: Array) -> Array:
        fixed_c = thermocouple.cold_junction_c if thermocouple else None
        reference_c = reference.nearest(times, pour.max_gap) if reference else np.full(len(times), fixed_c, dtype=float)
        if thermocouple:
            return thermocouple_c(thermocouple.type, values, reference_c).round(3)
        assert wire is not None
        sound = np.where((values > 0) & (values < 1e6), values, np.nan)
        factor = wire.gauge_factor * wire.batch_factor
        return wire_microstrain(
            digits(sound) if wire.reads == "hz" else sound, reference_c, factor, wire.expansion_microstrain_k
        )

    if thermocouple:
        return convert
    early = raw.between(pour.cast_time, LATEST)
    strains = convert(early.times, early.values)
    first = strains[np.isfinite(strains)][:3]
    # The first reading after casting is the datum, unless it is far from the next two.
    datum = 0 if not len(first) else first[0] if np.ptp(first) < 500 else np.median(first)
    return lambda times, values: (convert(times, values) - datum).round(3)


def _converted(series: Series, convert: Callable[[Times, Array], Array]) -> Series:
    """A reading typed in by hand is already a temperature."""
    values = np.where(series.flags == Flag.HAND_HELD, series.values, convert(series.times, series.values))
    flags = np.where(np.isnan(values) & ~np.isnan(series.values), Flag.UNCONVERTED.value, series.flags)
    times = np.array([time for time, _ in series.conflicts], dtype=np.int64)
    others = convert(times, np.array([value for _, value in series.conflicts], dtype=float))
    conflicts = (
        (time, None if np.isnan(value) else value) for time, value in zip(times.tolist(), others.tolist(), strict=True)
    )
    return Series(series.times, values, flags, source=series.source).with_conflicts(conflicts)
