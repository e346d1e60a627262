"""Probes that have stopped following the concrete. The thresholds are Pourwatch's own."""

import numpy as np

from earlyage.arrays import Array, runs
from earlyage.probes._conduction import DIFFUSIVITY_M2_H
from earlyage.probes._health import Span
from earlyage.probes._steps import resolution_of

_JITTER_C = 0.6
_LEAST_STILL_HOURS, _LEAST_FLAT_TOP_HOURS = 12, 3


def still_spans(hours: Array, values: Array) -> list[Span]:
    """Of half a day or more, in which only the last digit moves. The readings are half an hour or more apart."""
    band_c, spans, first = max(_JITTER_C, resolution_of(values)) + 1e-6, list[Span](), 0
    later = np.minimum(hours.searchsorted(hours + _LEAST_STILL_HOURS), len(hours) - 1)
    may_start = (np.abs(values[later] - values) <= band_c) & (hours[later] - hours >= _LEAST_STILL_HOURS)
    for start in np.flatnonzero(may_start).tolist():
        if start < first:
            continue
        rest = values[start:]
        last = start + int(np.count_nonzero(np.maximum.accumulate(rest) - np.minimum.accumulate(rest) <= band_c)) - 1
        if last >= later[start]:
            spans.append((start, last))
            first = last + 1
    return spans


def stopped_short(hours: Array, values: Array, span: Span) -> bool:
    """Whether a probe was moving quickly until it went still. Concrete slows down over many hours."""
    first = span[0]
    lead = slice(hours.searchsorted(hours[first] - 3), first + 1)
    moves_c = np.abs(np.diff(values[lead]))
    is_a_ramp = len(moves_c) >= 2 and moves_c.max() <= 0.75 * moves_c.sum()
    return bool(is_a_ramp and abs(values[first] - values[lead][0]) >= max(3, 5 * resolution_of(values)))


def longest_plateau_hours(thickness_m: float, resolution_c: float) -> float:
    """Heat takes about h²/10α to leave the centre, and a coarse logger shows it later still."""
    return max(60, 0.1 * thickness_m**2 / DIFFUSIVITY_M2_H) * max(1, resolution_c / 0.5)


def cut_off_top(hours: Array, values: Array) -> tuple[Span, Array] | None:
    """A flat top that is entered and left too steeply for a true peak, and the highest that the curve could have gone.

    A parabola that stays within one step r for a time D is only 3r lower at D/2 to either side. A heat cycle is
    concave at its top, so it lies under the lines along which it came and went.
    """
    top_c, resolution_c = values.max(), resolution_of(values)
    first, last = max(runs(values == top_c), key=lambda run: hours[run[1]] - hours[run[0]])
    lasted = hours[last] - hours[first]
    if lasted < _LEAST_FLAT_TOP_HOURS or last - first < 3 or hours[first] - hours[0] < 2:
        return None
    side_hours, least_c = min(lasted / 2, 6), max(4 * resolution_c, 0.4)
    rise_c = top_c - np.interp(hours[first] - side_hours, hours, values)
    has_left = hours[-1] >= hours[last] + lasted / 2
    fall_c = top_c - np.interp(hours[last] + lasted / 2, hours, values)
    is_abrupt = rise_c >= (least_c if has_left else max(least_c, 2)) and np.ptp(values[:first]) > rise_c
    if not is_abrupt or (has_left and fall_c < max(least_c, 0.8)):
        return None
    flat_hours = hours[first : last + 1]
    most_c = top_c + rise_c / side_hours * (flat_hours - hours[first])
    if has_left:
        most_c = np.minimum(most_c, top_c + fall_c / (lasted / 2) * (hours[last] - flat_hours))
    return (first, last), most_c
