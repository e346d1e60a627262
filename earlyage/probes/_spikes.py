"""Single samples that hardening concrete cannot have produced.

The thresholds are Pourwatch's own. They are wide on purpose: a doubtful sample that is kept can give a false
breach, which a person can explain, but a real one that is dropped can give a false pass.
"""

from dataclasses import dataclass

import numpy as np

from earlyage.arrays import Array, Mask


@dataclass(frozen=True)
class Plausible:
    """The range of a quantity, and how far it can move between two samples."""

    lowest: float
    highest: float
    jump: float
    jump_per_hour: float

    def reach(self, hours: Array) -> Array:
        return self.jump + self.jump_per_hour * hours


TEMPERATURE = Plausible(lowest=-50, highest=150, jump=5, jump_per_hour=10)
STRAIN = Plausible(lowest=-20_000, highest=20_000, jump=60, jump_per_hour=120)


def spikes(hours: Array, values: Array, plausible: Plausible) -> Mask:
    """Samples that lie out of reach of both neighbours, where those neighbours agree with each other.

    Two samples in a row are never a spike, nor is a step. A first sample far above the two after it is
    one, since a probe's power-on value comes first. The last cannot be told yet: see `ends_in_jump`.
    """
    is_spike = np.zeros(len(values), dtype=bool)
    if len(values) < 3:
        return is_spike
    change, reach = np.diff(values), plausible.reach(np.diff(hours))
    size = np.abs(change)
    too_far = size > reach
    if not too_far.any():
        return is_spike
    neighbours_agree = np.abs(change[:-1] + change[1:]) < np.minimum(size[:-1], size[1:]) / 2
    is_spike[1:-1] = too_far[:-1] & too_far[1:] & neighbours_agree
    # A true reading between two spikes looks like one itself, but lies on the trend of the rest.
    trend = np.interp(hours, hours[~is_spike], values[~is_spike])
    is_spike[1:-1] &= np.abs(values - trend)[1:-1] > np.minimum(reach[:-1], reach[1:])
    is_spike[0] = change[0] < 0 and too_far[0] and not too_far[1]
    return is_spike


def ends_in_jump(hours: Array, values: Array, plausible: Plausible) -> bool:
    """Whether the last sample would be a spike, were the next to return to where the series was."""
    if len(values) < 2:
        return False
    too_far = np.abs(np.diff(values[-3:])) > plausible.reach(np.diff(hours[-3:]))
    continues_a_jump = len(too_far) == 2 and too_far[0]
    return bool(too_far[-1] and not continues_a_jump)
