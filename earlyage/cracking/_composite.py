"""Restraint by bars and by a footing, by the age-adjusted effective modulus.

Equation numbers are those of Gilbert, Shrinkage and early-age temperature induced cracking and crack control in
concrete structures. Moduli are in GPa, and strains are contractions in microstrain.
"""

from typing import NamedTuple

from earlyage.cracking._steel import STEEL_GPA


class Restrained(NamedTuple):
    factor: float
    stress_mpa: float


class Rectangle(NamedTuple):
    width_m: float
    height_m: float
    modulus_gpa: float
    """Age-adjusted."""


def adjusted_modulus_gpa(modulus_gpa: float, aged_creep: float) -> float:
    """Eq. 5. `aged_creep` is χφ."""
    return modulus_gpa / (1 + aged_creep)


def by_bars(ratio: float, adjusted_gpa: float, free_microstrain: float, depth_share: float = 0.5) -> Restrained:
    """Bars whose centroid is at `depth_share` of the section, and the stress at the nearer face.

    Eqs. 13 and 14, which for bars on both faces alike are Eqs. 11 and 12.
    """
    off_centre = depth_share - 0.5
    stiffness = STEEL_GPA / adjusted_gpa * ratio * (1 + 12 * off_centre**2)
    stress_mpa = free_microstrain * STEEL_GPA / 1000 * ratio * (1 + 6 * off_centre) / (1 + stiffness)
    return Restrained(stiffness / (1 + stiffness), stress_mpa)


def by_footing(wall: Rectangle, footing: Rectangle) -> float:
    """R at the foot of a wall, on a footing that is free to curl with it. Eqs. 15 to 18."""
    wall_bending, footing_bending = (part.modulus_gpa * part.width_m * part.height_m**3 for part in (wall, footing))
    below_m = (footing.height_m * wall_bending - wall.height_m * footing_bending) / (wall_bending + footing_bending) / 2

    def flexibility(part: Rectangle, eccentricity_m: float) -> float:
        return (1 + 6 * eccentricity_m / part.height_m) / (part.modulus_gpa * part.width_m * part.height_m)

    own = flexibility(wall, wall.height_m / 2 + below_m)
    return own / (own + flexibility(footing, footing.height_m / 2 - below_m))
