"""Ways in which a probe's readings cannot be those of hardening concrete.

The thresholds are Pourwatch's own. Each asks for more than a sound probe was seen to do in the measured cubes, or in
simulated pours up to 4 m thick logged in whole degrees. Spans are (first, last) indices.
"""

from collections.abc import Callable, Iterator
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from earlyage.arrays import Array, Mask, runs
from earlyage.probes._spikes import TEMPERATURE

Span = tuple[int, int]
Flatness = Literal["stuck", "clipped", "unchanging"]

_ZERO_F_C = -160 / 9
_LEAST_FLAT_HOURS, _LEAST_FLAT_READINGS = 6, 6
_HOTTEST_PLACING_C = 42
_DIFFUSIVITY_M2_H = 0.0035
COVERING_HOURS = 14
"""`covered_at` and `sunlit_until` look at no reading later than this."""


def is_zero(values: Array) -> Mask:
    """In °C or in °F."""
    return np.asarray((values == 0) | (np.abs(values - _ZERO_F_C) < 1e-6))


def false_zeros(hours: Array, values: Array, *, is_in_concrete: bool) -> Mask:
    """Exactly 0 °C or 0 °F, reached and left by a jump, as from a logger that has no word for an unplugged probe."""
    is_false = np.zeros(len(values), dtype=bool)
    for first, last in runs(is_zero(values)):
        ends = [(a, b) for a, b in ((first - 1, first), (last + 1, last)) if 0 <= a < len(values)]
        jumps = [abs(values[a] - values[b]) for a, b in ends]
        reaches = [TEMPERATURE.reach(np.abs(hours[a] - hours[b])) for a, b in ends]
        is_long = last - first >= 2
        is_sudden = any(
            jump > (min(reach, 10) if is_long else reach) for jump, reach in zip(jumps, reaches, strict=True)
        )
        if ends:
            is_false[first : last + 1] = is_sudden and min(jumps) >= TEMPERATURE.jump
        else:  # The probe has read nothing else.
            is_false[first : last + 1] = is_long and is_in_concrete
    return is_false


def may_have_flat_spans(times: NDArray[np.int64], values: Array, hour: int) -> bool:
    """A quick test that spares most probes `flat_spans`. Six hours of one value hold five whole hours of the clock."""
    edges = times.searchsorted(np.arange(times[0], times[-1], hour))
    changes = np.append(values[1:] != values[:-1], False)
    is_flat = (edges[1:] == edges[:-1]) | ~np.logical_or.reduceat(changes, edges)[:-1]
    return bytes([True] * (_LEAST_FLAT_HOURS - 1)) in is_flat.tobytes()


def flat_spans(
    hours: Array, values: Array, role: str, thickness_m: float, peers_c: Callable[[float, float], list[Array]]
) -> Iterator[tuple[Flatness, Span]]:
    """Long runs of one value. The top of a thick pour's curve is one too, but is entered and left gently.

    `peers_c` gives the readings of the station's other probes between two ages.
    """
    steps = np.abs(values[1:] - values[:-1])
    changes = (steps > 0).nonzero()[0]
    firsts, lasts = np.append(0, changes + 1), np.append(changes, len(values) - 1)
    if len(values) < _LEAST_FLAT_READINGS:
        return
    is_long = (hours[lasts] - hours[firsts] >= _LEAST_FLAT_HOURS) & (lasts - firsts + 1 >= _LEAST_FLAT_READINGS)
    resolution = min(float(steps[changes].min()), 1.0) if len(changes) else 0.1
    for first, last in zip(firsts[is_long].tolist(), lasts[is_long].tolist(), strict=True):
        start, lasted = hours[first], hours[last] - hours[first]
        # A smooth curve that stays within one step for six hours moved less than four in the three before.
        lead = values[np.searchsorted(hours, start - 3) : first + 1]
        is_abrupt = len(np.unique(lead)) > 2 and abs(lead[-1] - lead[0]) >= max(5 * resolution, 1)
        if last < len(values) - 1:
            jump, waited = steps[last], hours[last + 1] - hours[last]
            # A face that is struck goes on falling. A probe that comes back makes one step.
            is_one_step = role == "core" or (last + 1 < len(steps) and steps[last + 1] < jump / 5)
            if jump >= max(2, 3 * resolution) + 2 * waited and is_one_step and len(changes) >= 10:
                yield "stuck", (first, last)
            elif is_abrupt and role == "core":
                may_be_its_peak = thickness_m >= 1 and values[first] == values.max()
                yield "clipped" if may_be_its_peak else "stuck", (first, last)
            continue
        # Heat takes about h²/10α to leave the centre, unless the concrete has yet to gain any.
        flat_peak_hours = 0.1 * thickness_m**2 / _DIFFUSIVITY_M2_H if role == "core" and start > 12 else 0
        is_too_long = role != "ambient" and lasted >= max(24, flat_peak_hours) * max(1, resolution / 0.5)
        peers = peers_c(start, hours[last]) if is_too_long else []
        others_moved = any(np.ptp(peer) >= (5 if role == "core" else 10) for peer in peers)
        # Heat is still flowing out through such a face, and the weather must show in it.
        ignores_the_weather = (
            role != "core" and lasted >= 96 and len(changes) >= 10 and any(p[-1] > values[last] + 5 for p in peers)
        )
        if is_abrupt or others_moved or ignores_the_weather:
            yield "stuck", (first, last)
        elif is_too_long and not len(changes):
            yield "unchanging", (first, last)


def lasting(hours: Array, holds: Mask, least_hours: float) -> list[Span]:
    return [(first, last) for first, last in runs(holds) if hours[last] - hours[first] >= least_hours]


def is_reversed(hours: Array, values: Array, coldest_air_c: Array, peers_c: Array | None) -> bool:
    """With its leads swapped, a thermocouple falls as the concrete heats, to well below the coldest air."""
    is_too_cold = (hours <= 96) & (values < coldest_air_c - 5)
    if not is_too_cold.any():
        return False
    is_too_cold &= _change(values, np.fmax) <= -8
    if peers_c is not None:
        is_too_cold &= _change(peers_c, np.fmin) >= 5
    return bool(lasting(hours, is_too_cold, 3))


def cold_core(hours: Array, core_c: Array, coolest_face_c: Array, warmest_air_c: Array) -> Span | None:
    """A core that stays behind every face, though they are heating and the air is too cool to be what heats them."""
    is_behind = coolest_face_c - core_c >= 2
    if not is_behind.any():
        return None
    is_behind &= (_change(coolest_face_c, np.fmin) >= 5) & (hours <= 120)
    spans = lasting(hours, is_behind & (coolest_face_c > warmest_air_c), 12)
    # Whatever the air, a core cannot cool while the faces around it are warmer.
    if not spans:
        spans = [
            (first, last)
            for first, last in lasting(hours, is_behind, 12)
            if _change(core_c[first : last + 1], np.fmax).min() <= -3
        ]
    if not spans:
        return None
    first, last = spans[0]
    overtakes_later = (core_c - coolest_face_c >= 2) & (hours > hours[last]) & (hours <= 72)
    return None if lasting(hours, overtakes_later, 6) else (first, len(hours) - 1)


def covered_at(hours: Array, values: Array) -> int | None:
    """The first reading after the last early step that buried concrete could not make. Sun and wind make those."""
    count = int(hours.searchsorted(12))
    waits, steps = np.diff(hours[:count]), np.abs(np.diff(values[:count]))
    jumps = np.flatnonzero((steps > 1.5 + 4 * waits) & (waits <= 0.5) & (values[1:count] <= _HOTTEST_PLACING_C))
    if not len(jumps):
        return None
    covered = int(jumps[-1]) + 1
    next_hour = values[covered : np.searchsorted(hours, hours[covered] + 1, side="right")]
    # It takes a few minutes to settle, and is then calm.
    is_calm = len(next_hour) > 1 and np.ptp(next_hour[len(next_hour) // 3 :]) < 2
    return covered if is_calm else None


def sunlit_until(hours: Array, core_c: Array) -> int | None:
    """The end of a rise and fall within the first six hours, which is too soon for hydration to have made it."""
    early = core_c[: np.searchsorted(hours, 6)]
    top = int(np.argmax(early)) if len(early) else 0
    if not top or early[top] - early[:top].min() < 3 or early[top] - early[top:].min() < 5:
        return None
    return top + int(np.argmin(early[top:])) if early[top:].min() <= _HOTTEST_PLACING_C else None


def follows_air_until(values: Array, air_c: Array, peers_c: Array | None) -> int | None:
    """The end of a start in which a probe reads the air, as is shown by other probes or by the air's own swing."""
    departs = np.abs(values - air_c) > 1.5
    count = int(departs.argmax()) if departs.any() else len(values)
    known = np.isfinite(values[:count] - air_c[:count])
    if known.sum() < 3:
        return None
    peers_differ = peers_c is not None and (np.abs(peers_c - air_c)[:count][known] >= 4).sum() >= 3
    return count - 1 if peers_differ or np.ptp(air_c[:count][known]) >= 6 else None


def starts_hot(first_hours: float, core_c: Array) -> bool:
    """Far hotter at casting than concrete is placed, and only cooling from then on."""
    if not (len(core_c) > 6 and first_hours <= 2 and core_c[0] >= _HOTTEST_PLACING_C):
        return False
    ceiling_c = core_c[0] + 1
    never_rose, has_fallen = core_c.max() < ceiling_c, core_c[-1] + 4 < ceiling_c
    return bool(never_rose and has_fallen)


def _change(values: Array, extreme: np.ufunc) -> Array:
    """From the highest, or the lowest, so far."""
    return np.asarray(values - extreme.accumulate(values))
