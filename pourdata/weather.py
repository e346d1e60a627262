"""A weather forecast: the air, wind and sun expected at the site, hour by hour."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pourdata.instants import HOUR

__all__ = ["NO_WEATHER", "RANGES", "WeatherForecast"]

RANGES = {"air_c": (-60.0, 60.0), "wind_m_s": (0.0, 60.0), "sun_w_m2": (0.0, 1400.0)}
_LONGEST_GAP = 6 * HOUR


@dataclass(frozen=True)
class WeatherForecast:
    values: dict[str, dict[int, float]]
    """For each of `RANGES`, the value at each instant."""

    def at(self, quantity: str, times: NDArray[np.float64]) -> NDArray[np.float64]:
        """NaN outside the forecast, and inside a gap of more than six hours."""
        if not (known := self.values.get(quantity)):
            return np.full(len(times), np.nan)
        instants, values = np.array(sorted(known.items()), dtype=float).T
        after = np.minimum(np.searchsorted(instants, times), len(instants) - 1)
        bridged = (instants[after] - instants[np.maximum(after - 1, 0)] <= _LONGEST_GAP) | (instants[after] == times)
        return np.where(bridged, np.interp(times, instants, values, left=np.nan, right=np.nan), np.nan)

    @property
    def span(self) -> tuple[int, int] | None:
        instants = [time for known in self.values.values() for time in known]
        return (min(instants), max(instants)) if instants else None

    def updated(self, newer: "WeatherForecast") -> "WeatherForecast":
        """The newer forecast replaces this one over its own span. The hours before it are kept."""
        merged = dict(self.values)
        for quantity, known in newer.values.items():
            first, last = min(known), max(known)
            kept = {time: value for time, value in merged.get(quantity, {}).items() if not first <= time <= last}
            merged[quantity] = kept | known
        return WeatherForecast(merged)

    def as_json(self) -> dict[str, Any]:
        return {quantity: sorted(known.items()) for quantity, known in self.values.items()}

    @classmethod
    def from_json(cls, stored: dict[str, Any] | None) -> "WeatherForecast":
        return cls({quantity: dict(pairs) for quantity, pairs in (stored or {}).items()})


NO_WEATHER = WeatherForecast({})
