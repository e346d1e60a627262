"""Restraint from a gauge's strain as the concrete cools. CIRIA C660 §7.3.2.

The guide gives the equation. The thresholds for a usable fit and for a crack are Pourwatch's own.
"""

import math
from dataclasses import dataclass

import numpy as np

from earlyage.arrays import Array
from earlyage.probes._heat_cycle import hydration_peak

MIN_COOLING_C = 3.0
_MIN_POINTS = 5
_MIN_STEP_MICROSTRAIN = 20.0
# Above every saturated concrete in Table 4.4, so no uncracked gauge follows its temperature faster.
_STEEPEST_MICROSTRAIN_K = 15.0
_CRACK_WINDOW_HOURS = 1.0


@dataclass(frozen=True)
class Slope:
    """A coefficient of expansion, in microstrain per °C."""

    value: float
    error: float = 0.0
    """One standard error."""


@dataclass(frozen=True)
class Crack:
    last_sound: int
    """Index of the last sample that is safely before the step."""
    first_cracked: int
    step_microstrain: float


@dataclass(frozen=True)
class CoolingArm:
    """What one gauge shows from its peak temperature on. Indices refer to the arrays given."""

    first: int
    last: int
    cooling_c: float
    slope: Slope | None
    """None when the concrete had not cooled enough, before any crack, to give one."""
    crack: Crack | None


def restraint_factor(free: Slope, restrained: Slope) -> tuple[float, float]:
    """R = (αc − αr) / αc, and its standard error. Eq. 7.4."""
    error = math.hypot(restrained.error, restrained.value * free.error / free.value) / free.value
    return (free.value - restrained.value) / free.value, error


def cooling_arm(hours: Array, temperature_c: Array, microstrain: Array) -> CoolingArm:
    """Fit strain on temperature from the peak to the first crack, or to the end."""
    first, last = hydration_peak(hours, temperature_c), len(hours) - 1
    crack = _first_crack(hours[first:], temperature_c[first:], microstrain[first:])
    if crack:
        crack = Crack(first + crack.last_sound, first + crack.first_cracked, crack.step_microstrain)
        last = crack.last_sound
    arm = slice(first, last + 1)
    cooling_c = float(np.ptp(temperature_c[arm]))
    enough = cooling_c >= MIN_COOLING_C and last - first + 1 >= _MIN_POINTS
    slope = _fit(temperature_c[arm], microstrain[arm]) if enough else None
    return CoolingArm(first, last, cooling_c, slope, crack)


def _fit(x: Array, y: Array) -> Slope:
    """Least squares. Neighbouring residuals are alike, so the error allows for their lag-one correlation."""
    x, y = x - x.mean(), y - y.mean()
    slope = float(x @ y / (x @ x))
    residuals = y - slope * x
    scatter = float(residuals @ residuals)
    likeness = max(float(residuals[1:] @ residuals[:-1]) / scatter, 0.0) if scatter > 0 else 0.0
    independent = len(x) * (1 - likeness) / (1 + likeness)
    return Slope(slope, math.sqrt(scatter / max(independent - 2, 1) / float(x @ x)))


def _unexplained(change_c: Array, change_microstrain: Array) -> Array:
    """The part of a change of strain that no restraint from none to full could give."""
    free = _STEEPEST_MICROSTRAIN_K * change_c
    return change_microstrain - np.clip(change_microstrain, np.minimum(free, 0), np.maximum(free, 0))


def _first_crack(hours: Array, temperature_c: Array, microstrain: Array) -> Crack | None:
    """The first lasting step. It opens across the gauge, or shortens the gauge when it forms beside it."""
    if len(hours) < 4:
        return None
    # A running median keeps steps and drops lone outliers. The last sample waits for its successor.
    steady = np.append(microstrain[0], np.median([microstrain[:-2], microstrain[1:-1], microstrain[2:]], axis=0))
    # The median absolute second difference of white noise is 0.6745 √6 standard deviations.
    noise = float(np.median(np.abs(np.diff(microstrain, 2)))) / (0.6745 * math.sqrt(6))
    start = np.arange(len(steady) - 1)
    end = np.minimum(np.searchsorted(hours, hours[start] + _CRACK_WINDOW_HOURS), len(steady) - 1)
    steps = _unexplained(temperature_c[end] - temperature_c[start], steady[end] - steady[start])
    # Across a long gap, shrinkage alone could pass for a step.
    threshold = max(_MIN_STEP_MICROSTRAIN, 8 * noise) * np.maximum((hours[end] - hours[start]) / 12, 1)
    stepped = np.flatnonzero(np.abs(steps) > threshold)
    if len(stepped) == 0:
        return None
    before = int(stepped[0])
    after = min(int(end[before]) + 1, len(steady) - 1)
    jumps = _unexplained(np.diff(temperature_c[before : after + 1]), np.diff(steady[before : after + 1]))
    return Crack(before, before + 1 + int(np.argmax(np.abs(jumps))), float(jumps.sum()))
