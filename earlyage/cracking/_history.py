"""Restrained strain and strain capacity through the heat cycle.

The guide applies Eqs. 3.2 and 3.7 once, to the whole fall and the greatest differential. Applying them at each
moment, with the capacity at that maturity, is Pourwatch's own extension, like Klausen's (2018) Figure 4-2.
"""

from collections.abc import Callable

import numpy as np

from earlyage.arrays import Array
from earlyage.concrete import CREEP_FACTOR, EARLY_DAYS, MATURE_DAYS
from earlyage.cracking._case import Case
from earlyage.cracking._methods import differential_microstrain
from earlyage.cracking._restraints import surface_share
from earlyage.probes import has_peaked, hydration_peak

_YOUNGEST_DAYS = 1.0
"""The guide has no capacity for younger concrete. §A7.3.8."""
_AGES_DAYS = np.unique([*np.geomspace(_YOUNGEST_DAYS, MATURE_DAYS, 24), EARLY_DAYS])


def _at(maturity_hours: Array, law: Callable[[float], float], least_days: float = _YOUNGEST_DAYS) -> Array:
    return np.interp(
        np.maximum(maturity_hours / 24, least_days), _AGES_DAYS, [law(days) for days in _AGES_DAYS.tolist()]
    )


def through(case: Case, factor: float, hours: Array, core_c: Array, maturity_hours: Array) -> tuple[Array, Array]:
    """Under external restraint, as the core falls from its peak. Until then it is in compression, which counts as 0."""
    peak = hydration_peak(hours, core_c) if has_peaked(hours, core_c) else len(hours)
    fall_c = np.append(np.zeros(peak), np.maximum.accumulate(core_c[peak:]) - core_c[peak:])
    free = case.expansion_microstrain_k * fall_c + _at(maturity_hours, case.concrete.autogenous_microstrain)
    strain = np.where(np.arange(len(hours)) >= peak, CREEP_FACTOR * factor * free, 0)
    return strain, _at(maturity_hours, case.concrete.capacity_microstrain)


def at_surface(case: Case, external: float, differential_c: Array, maturity_hours: Array) -> tuple[Array, Array]:
    """Under internal restraint. Its R was fitted with the three-day capacity (§4.7.4), which is so the least."""
    share = surface_share(external) if case.restraint.in_all_directions else 1
    strain = share * differential_microstrain(case, 1) * np.maximum(differential_c, 0)
    return strain, _at(maturity_hours, case.concrete.capacity_microstrain, EARLY_DAYS)
