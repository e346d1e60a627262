"""The temperature changes that concrete can take without cracking. CIRIA C660 §3.2."""

CREEP_FACTOR = 0.65
"""K1, §4.9.1."""
SUSTAINED_LOAD_FACTOR = 0.8
"""K2, Table 4.1."""
INTERNAL_RESTRAINT = 0.42
"""R for a temperature differential, §4.7.4."""
LEAST_CUBE_MPA = 20
"""Below this class, §4.8 does not scale its table."""


def strain_capacity(c30_capacity_microstrain: float, cube_strength_mpa: float) -> float:
    """Scale a C30/37 strain capacity to another class. §4.8, which stops at C50/60."""
    if cube_strength_mpa < LEAST_CUBE_MPA:
        raise ValueError(f"§4.8 starts at a cube strength of 20 MPa, and this mix has {cube_strength_mpa:g}")
    return c30_capacity_microstrain * (0.63 + min(cube_strength_mpa, 60) / 100)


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
