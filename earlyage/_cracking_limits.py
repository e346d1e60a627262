"""The temperature changes that concrete can take without cracking. CIRIA C660 §3.2."""

import math

CREEP_FACTOR = 0.65
"""K1, §4.9.1."""
SUSTAINED_LOAD_FACTOR = 0.8
"""K2, Table 4.1."""
INTERNAL_RESTRAINT = 0.42
"""R for a temperature differential, §4.7.4."""


def strain_capacity(c30_capacity_microstrain: float, cube_strength_mpa: float) -> float:
    """Scale a C30/37 strain capacity to another class. §4.8, which stops at C50/60."""
    if cube_strength_mpa < 20:
        raise ValueError(f"§4.8 starts at a cube strength of 20 MPa, and this mix has {cube_strength_mpa:g}")
    return c30_capacity_microstrain * (0.63 + min(cube_strength_mpa, 60) / 100)


def early_tensile_mpa(cylinder_strength_mpa: float) -> float:
    """fctm at three days, as in Table 3.2: EN 1992-1-1 Table 3.1, and Eq. 3.4 for cement of class N."""
    fck = cylinder_strength_mpa
    mature = 0.3 * math.pow(fck, 2 / 3) if fck <= 50 else 2.12 * math.log(1 + (fck + 8) / 10)
    return mature * math.exp(0.25 * (1 - math.sqrt(28 / 3)))


def autogenous_shrinkage(cylinder_strength_mpa: float, age_days: float) -> float:
    """Autogenous shrinkage in microstrain. Eqs. 4.1 to 4.3."""
    return 2.5 * max(cylinder_strength_mpa - 10, 0) * (1 - math.exp(-0.2 * math.sqrt(age_days)))


def max_temperature_drop(
    capacity_microstrain: float,
    expansion_microstrain_k: float,
    restraint: float,
    autogenous_microstrain: float,
) -> float:
    """The greatest T1, in °C, that avoids cracking under external restraint. Eq. 3.4."""
    free_microstrain = capacity_microstrain / (CREEP_FACTOR * restraint)
    return (free_microstrain - autogenous_microstrain) / expansion_microstrain_k


def max_differential(capacity_microstrain: float, expansion_microstrain_k: float) -> float:
    """The greatest core-to-surface differential, in °C, that avoids cracking. Eq. 3.8.

    The guide prints 1 / (K1 R) as 3.7. The unrounded 3.66 is what its Table 7.1 uses, and is the safer.
    """
    return max_temperature_drop(capacity_microstrain, expansion_microstrain_k, INTERNAL_RESTRAINT, 0)
