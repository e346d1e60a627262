"""Whether a reading is stamped ahead of its arrival. A fault of our own clock must not be blamed on the loggers."""

from collections.abc import Callable

from pourdata.instants import CLOCK_WAS_SET, DAY, EARLIEST, LATEST, MINUTE
from pourdata.sources import CLOCK_TOLERANCE

_MOST_DRIFT = 15 * MINUTE
"""A clock that is fast by less is a fault to be mended, but its readings still count as the concrete's."""
_LONGEST_DOUBT = DAY
"""A clock that stays back for this long was being put right."""


class ArrivalClock:
    def __init__(self, clock: Callable[[], int]) -> None:
        self._clock = clock
        self._last = self._doubted_until = EARLIEST

    def look(self) -> int:
        """The time. A clock that has been set back is doubted until it has caught up."""
        now, last = self._clock(), self._last
        if last - now > CLOCK_TOLERANCE:
            self._doubted_until = min(last, now + _LONGEST_DOUBT)
        self._last = now
        return now

    def latest_in_time(self) -> int:
        """The last stamp that is not ahead of now. While this clock is unset or doubted, there is no telling."""
        now = self.look()
        return LATEST if now < max(CLOCK_WAS_SET, self._doubted_until) else now + _MOST_DRIFT
