"""Strength from maturity, and what a hot heat cycle costs it."""

from dataclasses import dataclass

import numpy as np

from earlyage.arrays import Array
from earlyage.heat import exponential

CEMENT_CLASSES = {"r": 0.20, "n": 0.25, "s": 0.38}
"""The s of EN 1992-1-1 Eq. 3.2. Bamforth et al., Properties of concrete for use in Eurocode 2, §3.6."""
MEAN_MARGINS_MPA = {"cylinder": 8.0, "cube": 10.0}
"""The mean strength less the characteristic. The same guide, Table 1."""


def likely_cement_class(ggbs_percent: float, fly_ash_percent: float) -> str:
    """What §3.6 of that guide assumes when the class is not known."""
    if ggbs_percent > 65 or fly_ash_percent > 35:
        return "s"
    return "n" if ggbs_percent > 35 or fly_ash_percent > 20 else "r"


def age_factor(age_hours: Array, cement_class: str) -> Array:
    """βcc: the share of the 28-day strength at an equivalent age. EN 1992-1-1 Eq. 3.2."""
    return np.asarray(np.exp(CEMENT_CLASSES[cement_class] * (1 - np.sqrt(28 * 24 / np.maximum(age_hours, 1e-6)))))


def capacity_gain(age_hours: Array, cement_class: str) -> Array:
    """Strain capacity over the three-day value of C660 Table 4.11, which it never falls below.

    Capacity is fctm / Ecm, and so goes as βcc^0.7 (§4.8). The table's two columns are those of class N, so a
    faster cement earns no more than that, and nothing is earned after 28 days.
    """
    factor = age_factor(np.minimum(age_hours, 28 * 24), "s" if cement_class == "s" else "n")
    return np.maximum(factor / age_factor(np.array(72.0), "n"), 1) ** 0.7


@dataclass(frozen=True)
class StrengthCurve:
    """S = Su exp(−(τ/M)^β), fitted to specimens."""

    ultimate_mpa: float
    time: float
    shape: float
    tested: tuple[float, float]
    """The least and greatest maturity of the specimens."""
    error_mpa: float
    """The root mean square of the misfits."""

    def at(self, maturity: Array) -> Array:
        """No gain is counted beyond the oldest specimen."""
        return self.ultimate_mpa * exponential(np.minimum(maturity, self.tested[1]), self.time, self.shape)


def fit_strength(maturity: Array, strength_mpa: Array) -> StrengthCurve:
    """Least squares. For a given β the logarithm is linear, so only β is searched."""
    if len(np.unique(maturity)) < 3:
        raise ValueError("a calibration needs results at three or more maturities")
    curves, scale = [], float(np.median(maturity))
    for shape in np.geomspace(0.15, 4, 240).tolist():
        # Weighting a logarithm by its value makes the fit one of the strengths themselves.
        slope, intercept = np.polyfit((scale / maturity) ** shape, np.log(strength_mpa), 1, w=strength_mpa)
        if slope < 0:
            ultimate, time = float(np.exp(intercept)), scale * float(-slope) ** (1 / shape)
            error = float(np.sqrt(np.mean((ultimate * exponential(maturity, time, shape) - strength_mpa) ** 2)))
            curves.append(StrengthCurve(ultimate, time, shape, (float(maturity.min()), float(maturity.max())), error))
    if not curves or np.polyfit(np.log(maturity), strength_mpa, 1)[0] <= 0:
        raise ValueError("the strengths do not rise with maturity")
    return min(curves, key=lambda curve: curve.error_mpa)


def ettringite_band(peak_c: float, ggbs_percent: float, fly_ash_percent: float) -> str:
    """The risk of delayed ettringite. C660 §A9.3, after BRE IP11/01, which names no band from 80 °C up."""
    if peak_c < 60:
        return "none"
    if (fly_ash_percent > 20 or ggbs_percent > 40) and peak_c <= 100:
        return "prevented"
    return "very_low" if peak_c < 70 else "low" if peak_c < 80 else "beyond_guidance"


def hot_cured_shares(
    ggbs_percent: float, fly_ash_percent: float, limestone_percent: float
) -> tuple[float, float] | None:
    """In-place strength over the 28-day cube's, at 28 days and a year, after a peak of 60 °C. C660 §A9.1.3.

    None for a mix with at least the 30 % of fly ash or 50 % of ggbs that lost nothing. A leaner blend was not
    tested, and is given the loss of its cement.
    """
    if fly_ash_percent >= 30 or ggbs_percent >= 50:
        return None
    return (0.80, 0.90) if limestone_percent >= 6 else (0.65, 0.85)
