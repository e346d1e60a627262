"""Sudden changes in a probe's readings. Heat arrives by conduction, so concrete eases into every change.

The thresholds are Pourwatch's own.
"""

from typing import NamedTuple

import numpy as np

from earlyage.arrays import Array
from earlyage.probes._health import Span

LEAST_READINGS = 24
"""Fewer do not show how steady a probe is, so nothing in them is called sudden."""
_LEAST_STEP_C, _STEP_C_AN_HOUR, _LONGEST_STEP_HOURS = 2.5, 1.0, 3.0
_LEAST_EXCURSION_C, _EXCURSION_C_AN_HOUR, _LONGEST_EXCURSION_HOURS = 1.5, 3.0, 3.0

_LEAST_SCATTERS = 7
_ERRATIC_C, _ERRATIC_TURNS = 10, 5


class Step(NamedTuple):
    before: int
    """The index of the last reading before it."""
    after: int
    size_c: float
    """Beyond the trend. Negative for a fall."""


def resolution_of(values: Array) -> float:
    """The least change that the logger shows, up to a degree."""
    changes = np.abs(np.diff(values))
    return min(float(changes[changes > 1e-9].min(initial=np.inf)), 1.0) if changes.any() else 0.1


def scatter_of(values: Array) -> float:
    """The standard deviation of their noise, from second differences. A median is blind to a few wild readings."""
    return float(1.4826 * np.median(np.abs(np.diff(values, 2))) / np.sqrt(6)) if len(values) >= LEAST_READINGS else 0


def steps(hours: Array, values: Array) -> list[Step]:
    """Changes that neither the trend before nor the trend after accounts for, in readings half an hour or more apart.

    One may take two intervals, since a probe needs minutes to settle and may be read meanwhile.
    """
    changes = np.diff(values)
    if len(changes) < 2 or np.abs(changes).max() < _LEAST_STEP_C / 2:
        return []
    rates, listed = changes / np.diff(hours), list[Step]()
    least_c, noise_c = _LEAST_STEP_C * max(resolution_of(values) / 0.8, 1), _LEAST_SCATTERS * scatter_of(values)
    for before in np.flatnonzero(np.abs(changes) >= least_c / 2).tolist():
        for after in range(before + 1, min(before + 3, len(values))):
            lasted = hours[after] - hours[before]
            is_too_slow = lasted > (_LONGEST_STEP_HOURS if after == before + 1 else 1.1)
            has_no_trend = before == 0 and after == len(rates)
            if is_too_slow or has_no_trend or (listed and before < listed[-1].after):
                break
            trends_c = lasted * rates[[index for index in (before - 1, after) if 0 <= index < len(rates)]]
            beyond_c = values[after] - values[before] - trends_c
            size_c = float(beyond_c[np.abs(beyond_c).argmin()])
            is_with_the_change = size_c * changes[before] > 0
            usual_c = max(least_c + _STEP_C_AN_HOUR * lasted, 2 * np.ptp(trends_c))
            if is_with_the_change and abs(size_c) > usual_c and abs(values[after] - values[before]) > noise_c:
                listed.append(Step(before, after, size_c))
                break
    return listed


def excursions(hours: Array, values: Array) -> list[Span]:
    """Readings that leave a calm trend at once and are back on it within hours, as no buried concrete can."""
    away, changes = list[Span](), np.diff(values)
    if len(values) < LEAST_READINGS or np.abs(changes).max() <= _LEAST_EXCURSION_C:
        return away
    least_c = max(_LEAST_EXCURSION_C * max(2 * resolution_of(values), 1), _LEAST_SCATTERS * scatter_of(values))
    sudden = np.flatnonzero(np.abs(changes) > least_c + _EXCURSION_C_AN_HOUR * np.diff(hours)).tolist()
    beside_c = np.abs(np.pad(changes, 1))
    for number, out in enumerate(sudden):
        for back in sudden[number + 1 : number + 6]:
            if (away and out <= away[-1][1]) or hours[back + 1] - hours[out] > _LONGEST_EXCURSION_HOURS:
                break
            size_c = min(abs(changes[out]), abs(changes[back]))
            is_between_calm = max(beside_c[out], beside_c[back + 2]) < size_c / 3
            if is_between_calm and abs(values[back + 1] - values[out]) < size_c / 2:
                away.append((out + 1, back))
                break
    return away


def erratic_spans(values: Array) -> list[Span]:
    """Readings that leap up and down again and again, as from an input that is left open."""
    changes = np.diff(values)
    restless = np.flatnonzero(np.abs(changes) > _ERRATIC_C / 2)
    if len(values) < LEAST_READINGS or len(restless) <= _ERRATIC_TURNS:
        return []
    spans = []
    for cluster in np.split(restless, np.flatnonzero(np.diff(restless) > _ERRATIC_TURNS) + 1):
        leaps_c = changes[cluster][np.abs(changes[cluster]) > _ERRATIC_C]
        if np.count_nonzero(np.diff(np.sign(leaps_c))) >= _ERRATIC_TURNS:
            is_to_the_end = cluster[-1] + _ERRATIC_TURNS >= len(changes)
            spans.append((int(cluster[0]) + 1, len(changes) if is_to_the_end else int(cluster[-1])))
    return spans
