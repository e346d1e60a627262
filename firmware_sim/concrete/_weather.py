"""Invented weather: a daily cycle, passing fronts, gusts and cloud. Times are Unix seconds."""

import math
import random

_DAY = 86_400


class Weather:
    def __init__(self, mean_c: float, swing_c: float, seed: int, noon_sun_w_m2: float = 450) -> None:
        self.mean_c = mean_c
        self._swing_c = swing_c
        self._noon_sun = noon_sun_w_m2
        chance = random.Random(seed)
        self._waves = [(chance.uniform(0.2, 4) * _DAY, chance.uniform(0, math.tau)) for _ in range(9)]

    def air_c(self, time: float) -> float:
        return self.mean_c + self._swing_c * math.cos(math.tau * (time / _DAY - 15 / 24)) + 1.5 * self._wander(0, time)

    def wind_m_s(self, time: float) -> float:
        return 3.5 + 2 * self._wander(1, time)

    def sun_w_m2(self, time: float) -> float:
        height = max(math.cos(math.tau * (time / _DAY - 0.5)), 0)
        return self._noon_sun * height * (0.6 + 0.4 * self._wander(2, time))

    def _wander(self, which: int, time: float) -> float:
        """A smooth wander between −1 and 1."""
        return sum(math.sin(math.tau * time / period + phase) for period, phase in self._waves[which::3]) / 3
