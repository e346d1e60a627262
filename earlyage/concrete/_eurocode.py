"""Strengths and stiffness to EN 1992-1-1:2004.

Expression numbers are those of Bamforth, Chisholm, Gibbs and Harrison, Properties of concrete for use in Eurocode 2.
"""

import math
from functools import lru_cache

import numpy as np

from earlyage.concrete._strength_gain import MEAN_MARGINS_MPA, age_factor

MATURE_DAYS = 28.0
MEAN_MARGIN_MPA = MEAN_MARGINS_MPA["cylinder"]


@lru_cache(maxsize=256)
def gain(days: float, cement_class: str) -> float:
    """βcc: the share of the 28-day compressive strength. Expression 5."""
    return float(age_factor(np.array(24.0 * days), cement_class))


def tensile_gain(days: float, cement_class: str) -> float:
    """The share of the 28-day tensile strength. Expression 13."""
    return math.pow(gain(days, cement_class), 1 if days < MATURE_DAYS else 2 / 3)


def modulus_gain(days: float, cement_class: str) -> float:
    """The share of the 28-day modulus. Expression 18."""
    return math.pow(gain(days, cement_class), 0.3)


def mean_tensile_mpa(characteristic_mpa: float) -> float:
    """fctm at 28 days, from the characteristic cylinder strength. Expressions 8 and 9."""
    if characteristic_mpa <= 50:
        return 0.3 * math.pow(characteristic_mpa, 2 / 3)
    return 2.12 * math.log(1 + (characteristic_mpa + MEAN_MARGIN_MPA) / 10)


def splitting_mpa(tensile_mpa: float) -> float:
    """The splitting strength that goes with a direct tensile strength. Expression 10."""
    return tensile_mpa / 0.9


def mean_modulus_gpa(mean_mpa: float) -> float:
    """Ecm at 28 days with quartzite aggregate, from the mean cylinder strength. Expression 17."""
    return 22 * math.pow(mean_mpa / 10, 0.3)


def design_bond_mpa(tensile_mpa: float, bar_mm: float, *, is_good: bool) -> float:
    """fbd, from fctm. Expression 14, with the 5 % tensile strength at 0.7 fctm and a partial factor of 1.5."""
    return 2.25 * (1 if is_good else 0.7) * min((140 - bar_mm) / 100, 1) * 0.7 * tensile_mpa / 1.5
