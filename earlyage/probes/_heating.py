"""Whether readings are those of concrete that heats itself. They are on an even grid, with NaN where there are none.

The thresholds are Pourwatch's own.
"""

import numpy as np

from earlyage.arrays import Array, Mask
from earlyage.probes._health import lasting

_FROZEN_C, _SCALDING_C, _BOILING_C = 2, 45, 100


def daily_means(hours: Array, values: Array) -> Array:
    """Over the day up to each time, so that the daily swing cancels. NaN unless three quarters of it are known."""
    day = min(round(24 / (hours[1] - hours[0])), len(hours)) if len(hours) > 1 else 1
    is_known, window = np.isfinite(values), np.ones(day)
    sums, counts = (np.convolve(part, window)[: len(hours)] for part in (np.where(is_known, values, 0), is_known))
    return np.where((counts >= 0.75 * day) & (hours - hours[0] >= 18), sums / np.maximum(counts, 1), np.nan)


def rise_of(values: Array) -> float:
    """The most that they climb from an earlier low."""
    return float(np.nanmax(values - np.fmin.accumulate(values), initial=0))


def seems_converted_twice(values: Array) -> bool:
    """Concrete that starts frozen does not heat. Celsius read as Fahrenheit does just that."""
    return bool(values[0] < _FROZEN_C and values[:4].max() < _FROZEN_C + 1 and values.max() >= values[0] + 15)


def seems_in_fahrenheit(values: Array) -> bool:
    """No concrete is placed scalding and then climbs past boiling. Fahrenheit read as Celsius does."""
    return bool(
        values[0] >= _SCALDING_C - 5 and np.count_nonzero(values > _BOILING_C - 10) >= 6 and rise_of(values) >= 30
    )


def with_the_air(values: Array, air_c: Array) -> bool:
    """Whether they mostly read what the air does. The sun may fall on either probe by day, so half is enough."""
    apart_c = np.abs(values - air_c)
    known_c = apart_c[np.isfinite(apart_c)]
    return len(known_c) >= 3 and bool(np.median(known_c) <= 1.5)


def swings_daily(hours: Array, values: Array) -> bool:
    """Whether they rise and fall by 3 degrees about their daily mean, on each of two days or more."""
    half_day = round(12 / (hours[1] - hours[0]))
    means_c = daily_means(hours, values)[half_day:]
    about_c = (values[: len(means_c)] - means_c)[np.isfinite(means_c)]
    if len(about_c) < 4 * half_day:
        return False
    days = np.array_split(about_c, len(about_c) // (2 * half_day))
    swinging = [np.nanmax(day, initial=0) >= 1.5 and np.nanmin(day, initial=0) <= -1.5 for day in days]
    return bool(sum(swinging) >= max(2, len(days) / 2))


def below_its_faces(hours: Array, core_c: Array, faces_c: Array, warmest_air_c: Array) -> Mask:
    """A profile that loses heat at its faces bulges, so the core is above their mean. This is where it long is not.

    Faces that are no warmer than the air may have been warmed by it.
    """
    is_below, is_lasting = (faces_c - core_c >= 2) & (faces_c > warmest_air_c + 3), np.zeros(len(hours), dtype=bool)
    for first, last in lasting(hours, is_below & (hours <= 168), 18):
        is_lasting[first : last + 1] = True
    return is_lasting
