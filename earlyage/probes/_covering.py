"""When the concrete reached a probe. Until then it reads the air, or the sun. The thresholds are Pourwatch's own."""

import numpy as np

from earlyage.arrays import Array
from earlyage.probes._steps import resolution_of, scatter_of

PLACING_HOURS = 24
"""No probe is taken to have waited longer than this, unless the pour says so."""
HOTTEST_PLACING_C = 42
_HOTTEST_IN_THE_SUN_C = 68
_DORMANT_HOURS = 3
"""Concrete gives little heat this early, so a probe that warms quickly then is in the sun."""


def first_covered(hours: Array, values: Array, air_c: Array | None) -> int:
    """The index of the first reading in the concrete, which is the count of them if there is none yet.

    The readings are half an hour or more apart, and the air is given at the same times. What is left out could be a
    breach, so this asks for good evidence, and else gives 0.
    """
    count = int(hours.searchsorted(PLACING_HOURS, "right"))
    changes, waits = np.diff(values[:count]), np.diff(hours[:count])
    beyond_heating_c = np.where(waits <= 3, np.abs(changes) - 1.5 * waits, 0)
    for first in (np.flatnonzero(beyond_heating_c > 1.2)[::-1] + 1).tolist():
        if beyond_heating_c[first - 1] <= max(2 * resolution_of(values), 5 * scatter_of(values)):
            continue
        if not _is_fresh_concrete(hours, values, air_c, first) or _was_so_all_along(values, first):
            continue
        has_read_the_air = air_c is not None and np.mean(np.abs(values - air_c)[:first] <= 2) >= 0.7
        if has_read_the_air or (_was_bare(hours[:first], values[:first]) and _goes_on_to_heat(hours, values, first)):
            return int(first)
    if air_c is None or hours[-1] >= PLACING_HOURS:
        return 0
    return len(values) if (np.abs(values - air_c) <= 1).all() and np.ptp(air_c) >= 2 else 0


def _is_fresh_concrete(hours: Array, values: Array, air_c: Array | None, first: int) -> bool:
    """From this reading on: as cool as concrete is placed, steady, and not the air."""
    jump_c, next_two = abs(values[first] - values[first - 1]), slice(first, first + 3)
    most_c = np.minimum(jump_c / 2, 0.5 + 2.5 * np.diff(hours[next_two]))
    is_steady = (np.abs(np.diff(values[next_two])) <= most_c).all()
    later = slice(first, hours.searchsorted(hours[first] + 48))
    is_the_air = air_c is not None and np.nanmax(np.abs(values - air_c)[later], initial=0) < 2
    return bool(0 < values[first] <= HOTTEST_PLACING_C and is_steady and not is_the_air)


def _was_so_all_along(values: Array, first: int) -> bool:
    """Whether the jump only brought the probe back to what it had steadily read at the start."""
    start_c = values[: min(first, 3)]
    return bool(np.ptp(start_c) < 1 and abs(start_c[0] - values[first]) < abs(values[first] - values[first - 1]) / 2)


def _goes_on_to_heat(hours: Array, values: Array, first: int) -> bool:
    """Gradually, as hydration does."""
    later_c = values[first : hours.searchsorted(hours[first] + 48)]
    rise_c = later_c.max() - later_c[0]
    return bool(len(later_c) >= 6 and rise_c >= 3 and np.abs(np.diff(later_c)).max() <= rise_c / 2)


def _was_bare(hours: Array, values: Array) -> bool:
    """Whether these readings are more like those of the air, or the sun, than of concrete that is heating."""
    if values[0] > HOTTEST_PLACING_C or values.max() > _HOTTEST_IN_THE_SUN_C:
        return False
    early_c = values[hours <= _DORMANT_HOURS]
    is_sunlit = len(early_c) > 1 and np.ptp(early_c) >= 4
    has_heated = values[-1] >= values[0] + 3 and values[-1] >= values.max() - 1
    return bool(is_sunlit or hours[-1] <= 2 * _DORMANT_HOURS or not has_heated)
