"""The ages that mark a heat cycle, for the methods that allow for maturity. Klausen (2018) §5.2 and §5.3."""

from dataclasses import dataclass

import numpy as np

from earlyage.arrays import Array
from earlyage.concrete import MATURE_DAYS, en1992
from earlyage.probes import hydration_peak

TENSILE_SHARE = 0.9
"""Of the fall from the peak. The first tenth only undoes the compression from heating. Klausen Eq. 5.4."""
# Cooling never quite ends, so this threshold is Pourwatch's own.
_COOLED_SHARE = 0.1


@dataclass(frozen=True)
class Cycle:
    tension_maturity_days: float
    """The equivalent age at which tension begins."""
    cooled_days: float
    """The age at which the concrete is as cool as what restrains it."""
    cooled_maturity_days: float

    @property
    def property_days(self) -> float:
        """The age for the strength and stiffness once it has cooled, within the range that the codes give them for."""
        return min(max(self.cooled_days, 1), MATURE_DAYS)

    def maturity_days(self, days: float) -> float:
        """The equivalent age at a later age, counting the time since it cooled as if at 20 °C."""
        return max(days + self.cooled_maturity_days - self.cooled_days, self.cooled_maturity_days)


def cycle_of(hours: Array, core_c: Array, air_c: float) -> tuple[Cycle, bool]:
    """And whether the core cooled within these hours. If it did not, the last of them stands in."""
    peak, maturity_hours = hydration_peak(hours, core_c), en1992().gains(np.diff(hours), core_c)

    def first_below(share: float) -> int | None:
        below = np.flatnonzero(core_c[peak:] - air_c <= share * max(core_c[peak] - air_c, 0))
        return peak + int(below[0]) if len(below) else None

    tension, cooled = first_below(TENSILE_SHARE), first_below(_COOLED_SHARE)
    start, end = (-1 if index is None else index for index in (tension, cooled))
    return Cycle(maturity_hours[start] / 24, hours[end] / 24, maturity_hours[end] / 24), cooled is not None
