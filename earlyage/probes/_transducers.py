"""From a sensor's own signal to a temperature or a strain."""

from functools import cache

import numpy as np

from earlyage.arrays import Array

_TABLE_C = np.arange(-200, 400.01, 0.25)
"""Straight lines between these points are within 0.001 °C of the reference functions."""


@cache
def _table_mv(kind: str) -> Array:
    from thermocouple_its90 import get  # slow to import

    thermocouple = get(kind)
    return np.array([thermocouple.emf(float(celsius)) for celsius in _TABLE_C])


def thermocouple_c(kind: str, millivolts: Array, cold_junction_c: Array) -> Array:
    """By the ITS-90 reference functions (NIST Monograph 175), for type K, T or J, held to −200 to 400 °C.

    The cold junction's voltage is added, never its temperature, because the functions are not straight.
    """
    table = _table_mv(kind)
    return np.asarray(np.interp(millivolts + np.interp(cold_junction_c, _TABLE_C, table), table, _TABLE_C))


def digits(hertz: Array) -> Array:
    """The unit of vibrating-wire readouts. A wire's strain is proportional to the square of its frequency."""
    return hertz**2 / 1000


def wire_microstrain(reading_digits: Array, temperature_c: Array, factor: float, wire_microstrain_k: float) -> Array:
    """Total strain of the concrete, expansion positive, from an arbitrary datum.

    The wire senses only the part of the concrete's movement that its own expansion does not take up, so that
    expansion is added back.
    """
    return factor * reading_digits + wire_microstrain_k * temperature_c
