"""Creep coefficients, under a stress low enough for creep to be linear."""

import math

from earlyage.concrete._shrinkage import Drying

_CEMENT_POWERS = {"s": -1, "n": 0, "r": 1}


def _adjusted_days(loaded_days: float, cement_class: str) -> float:
    """EN 1992-1-1 Eq. B.9, and Model Code 2010 Eq. 5.1-73."""
    return max(loaded_days * math.pow(9 / (2 + math.pow(loaded_days, 1.2)) + 1, _CEMENT_POWERS[cement_class]), 0.5)


def en1992_creep(mean_mpa: float, cement_class: str, drying: Drying, loaded_days: float, days: float) -> float:
    """φ(t, t0). EN 1992-1-1:2004 Eqs. B.1 to B.9."""
    humidity, size_mm, weak = drying.humidity_percent, drying.notional_mm, min(35 / mean_mpa, 1)
    by_air = (1 + (1 - humidity / 100) / (0.1 * math.cbrt(size_mm)) * math.pow(weak, 0.7)) * math.pow(weak, 0.2)
    by_age = 1 / (0.1 + math.pow(_adjusted_days(loaded_days, cement_class), 0.2))
    pace = min(1.5 * (1 + math.pow(0.012 * humidity, 18)) * size_mm + 250 * math.sqrt(weak), 1500 * math.sqrt(weak))
    held = max(days - loaded_days, 0)
    return by_air * 16.8 / math.sqrt(mean_mpa) * by_age * math.pow(held / (pace + held), 0.3)


def mc2010_creep(mean_mpa: float, cement_class: str, drying: Drying, loaded_days: float, days: float) -> float:
    """φ(t, t0), as basic and drying creep. Model Code 2010 Eqs. 5.1-63 to 71."""
    age, held = _adjusted_days(loaded_days, cement_class), max(days - loaded_days, 0)
    basic = 1.8 / math.pow(mean_mpa, 0.7) * math.log((30 / age + 0.035) ** 2 * held + 1)
    weak = math.sqrt(35 / mean_mpa)
    pace = min(1.5 * drying.notional_mm + 250 * weak, 1500 * weak)
    by_air = (1 - drying.humidity_percent / 100) / math.cbrt(drying.notional_mm / 1000)
    by_time = math.pow(held / (pace + held), 1 / (2.3 + 3.5 / math.sqrt(age)))
    return basic + 412 / math.pow(mean_mpa, 1.4) * by_air / (0.1 + math.pow(age, 0.2)) * by_time
