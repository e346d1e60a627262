"""The heat that a binder releases, by the two-part curve of CIRIA C660 §A2.2 and §A2.3."""

from dataclasses import dataclass

import numpy as np

from earlyage.arrays import Array

_CEM_I_HEAT_AT_41_H_KJ_KG = 338.0
_RATE = 0.011724  # B, the same for every cement
TEST_START_C, TEST_HOURS = 20.0, 41.0
_DOUBLING_C = 12.0  # Rastrup, Eq. A2.15


@dataclass(frozen=True)
class HeatCurve:
    """The constants of Eq. A2.3, for a test that starts at 20 °C."""

    tested_kj_kg: float
    """Q41."""
    ultimate_kj_kg: float
    shape: float
    """C."""
    half_time_hours: float
    """D."""
    delay_hours: float
    """t2."""

    def released_kj_kg(self, hours: Array, placing_c: float) -> Array:
        """Heat released by each age. Eq. A2.3, on the time scale of Eq. A2.15."""
        test_hours = hours * 2 ** ((placing_c - TEST_START_C) / _DOUBLING_C)
        first = 1 - np.exp(-_RATE * test_hours**self.shape)
        active = np.maximum(test_hours - self.delay_hours, 0)
        second = active / (active + self.half_time_hours)
        released: Array = self.ultimate_kj_kg / 2 * (first + second)
        return released


def heat_curve(ggbs_percent: float = 0, fly_ash_percent: float = 0) -> HeatCurve:
    """The curve of CEM I with an addition. Eqs. A2.4 to A2.14.

    The guide treats one addition at a time. With both, their effects on each constant are added.
    """
    ggbs, ash = ggbs_percent, fly_ash_percent
    if ggbs + ash > 90:
        raise ValueError(f"the heat curve has no meaning with {ggbs + ash:g} % of additions; the most is 90")
    at_41_hours = _CEM_I_HEAT_AT_41_H_KJ_KG - 2.989 * ash - 60 * (ggbs / (100 - ggbs)) ** 0.6
    share_at_41_hours = 0.925 + 0.00002 * ash**2 - 0.0034 * ash + 0.00003 * ggbs**2 - 0.0047 * ggbs
    return HeatCurve(
        tested_kj_kg=at_41_hours,
        ultimate_kj_kg=at_41_hours / share_at_41_hours,
        shape=1.6 - 0.001 * ash - 0.0072 * ggbs - 0.00003 * ggbs**2,
        half_time_hours=6.2 + 0.2131 * ash + 0.0848 * ggbs - 0.0004 * ggbs**2,
        delay_hours=3.5 + 0.0236 * ash + 0.0125 * ggbs,
    )


def adiabatic_rise(binder_kg_m3: float, density_kg_m3: float, specific_heat_kj_kgk: float) -> float:
    """Rise in °C for each kJ/kg released, with no loss. Eq. A2.26, with the binder content that the print omits."""
    return binder_kg_m3 / (density_kg_m3 * specific_heat_kj_kgk)
