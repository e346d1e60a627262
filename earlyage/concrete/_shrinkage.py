"""Autogenous and drying shrinkage, in microstrain, with contraction positive."""

import math
from dataclasses import dataclass

import numpy as np

# By cement class. Those of EN 1992-1-1 are in CIRIA C660 Appendix A3.
_DRYING_1 = {"s": 3, "n": 4, "r": 6}
_DRYING_2 = {"s": 0.13, "n": 0.12, "r": 0.11}
_MC2010_DRYING_2 = {"s": 0.013, "n": 0.012, "r": 0.012}
_MC2010_BASIC = {"s": 800, "n": 700, "r": 600}


@dataclass(frozen=True)
class Drying:
    """How a section dries."""

    humidity_percent: float
    notional_mm: float
    """h0: the thickness if both faces dry, and twice that if one does. C660 Eq. A3.3."""
    from_days: float = 0


def _autogenous_share(days: float) -> float:
    return 1 - math.exp(-0.2 * math.sqrt(days))


def _humidity_factor(humidity_percent: float) -> float:
    return 1.55 * (1 - math.pow(humidity_percent / 100, 3))


def en1992_autogenous(characteristic_mpa: float, days: float) -> float:
    """C660 Eqs. 4.1 to 4.3."""
    return 2.5 * max(characteristic_mpa - 10, 0) * _autogenous_share(days)


def en1992_nominal_drying(mean_mpa: float, cement_class: str, humidity_percent: float) -> float:
    """εcd,0. C660 Eqs. A3.1 and A3.2."""
    by_mix = (220 + 110 * _DRYING_1[cement_class]) * math.exp(-_DRYING_2[cement_class] * mean_mpa / 10)
    return 0.85 * by_mix * _humidity_factor(humidity_percent)


def en1992_drying(mean_mpa: float, cement_class: str, drying: Drying, days: float) -> float:
    """C660 Eqs. 4.4 and 4.5, and Table 4.7."""
    by_size = float(np.interp(drying.notional_mm, [100, 200, 300, 500], [1, 0.85, 0.75, 0.7]))
    dried = max(days - drying.from_days, 0)
    share = dried / (dried + 0.04 * math.pow(drying.notional_mm, 1.5))
    return share * by_size * en1992_nominal_drying(mean_mpa, cement_class, drying.humidity_percent)


def mc2010_autogenous(mean_mpa: float, cement_class: str, days: float) -> float:
    """The basic shrinkage of Model Code 2010, Eqs. 5.1-76, 78 and 79. Klausen (2018) Eq. 6.3."""
    return _MC2010_BASIC[cement_class] * math.pow(mean_mpa / (60 + mean_mpa), 2.5) * _autogenous_share(days)


def mc2010_drying(mean_mpa: float, cement_class: str, drying: Drying, days: float) -> float:
    """Model Code 2010, Eqs. 5.1-77 and 80 to 83. Negative in air so damp that the concrete swells."""
    notional = (220 + 110 * _DRYING_1[cement_class]) * math.exp(-_MC2010_DRYING_2[cement_class] * mean_mpa)
    swells = drying.humidity_percent >= 99 * min(math.pow(35 / mean_mpa, 0.1), 1)
    dried = max(days - drying.from_days, 0)
    share = math.sqrt(dried / (0.035 * drying.notional_mm**2 + dried))
    return notional * (-0.25 if swells else _humidity_factor(drying.humidity_percent)) * share


def autogenous_by_water(water_binder_ratio: float, days: float) -> float:
    """C660 Eq. A4.6, for CEM I. It is for early ages, so it stops at 28 days, and swelling is not counted."""
    return max(240 * math.pow(min(days, 28), 0.15) - 650 * water_binder_ratio, 0)


def binder_factor(ggbs_percent: float, fly_ash_percent: float, silica_fume_percent: float) -> float:
    """What additions do to autogenous shrinkage. C660 §A4.4.1 to §A4.4.3."""
    return (1 + 0.008 * ggbs_percent) * (1 - fly_ash_percent / 100) * (1 + 0.1 * silica_fume_percent)
