"""What the conduction of heat allows a buried probe to do. Most closed forms are of a semi-infinite solid.

They are in Carslaw and Jaeger, Conduction of Heat in Solids, 2nd edition, 1959, §2.4 and §2.7, and §3.3 for a slab.
"""

import math

import numpy as np

from earlyage.arrays import Array

DIFFUSIVITY_M2_H, HIGHEST_DIFFUSIVITY_M2_H = 0.0035, 0.005
"""A conductivity of 2.3 and of 3.3 W/m K, in concrete of 2.4 MJ/m³K."""
_BARE_W_M2K, _CONDUCTIVITY_W_MK = 22.2, 2.3  # the first is from CIRIA C660 Table A2.4


def share_felt(depth_mm: float, hours: float, diffusivity_m2_h: float = DIFFUSIVITY_M2_H) -> float:
    """How much of a sudden change at the surface has reached a depth after a time: erfc(d / 2√(αt))."""
    return math.erfc(depth_mm / 1000 / (2 * math.sqrt(diffusivity_m2_h * hours)))


def share_lost_when_bared(hours: float) -> float:
    """How far a surface falls towards the air in a time, once it is bare: 1 − exp(x²) erfc(x)."""
    x = min(_BARE_W_M2K * math.sqrt(DIFFUSIVITY_M2_H * hours) / _CONDUCTIVITY_W_MK, 20)
    return 1 - math.exp(x**2) * math.erfc(x)


def surface_under_cover(
    probe_c: Array, air_c: Array, depth_mm: float, conductance_w_m2k: Array, conductivity_w_mk: float
) -> Array:
    """The surface, if the heat that passes the probe also passes the cover: Ts = Ta + (Td − Ta) / (1 + h d / k)."""
    return air_c + (probe_c - air_c) / (1 + conductance_w_m2k * depth_mm / 1000 / conductivity_w_mk)


def hidden_surface_fall(hours: Array, probe_c: Array, depth_mm: float) -> Array:
    """How much further than the probe the surface must have fallen, to pull the probe off its trend as it did.

    The hours are evenly spaced. No smaller fall of the surface than a sudden one could do it, so this is the least.
    """
    further_c, step_hours = np.zeros(len(hours)), float(hours[1] - hours[0])
    for window_hours in (1, 2, 3):
        lag, felt = max(round(window_hours / step_hours), 1), share_felt(depth_mm, window_hours)
        if len(hours) <= 2 * lag or felt < 0.25:
            continue
        before_c, start_c, end_c = probe_c[: -2 * lag], probe_c[lag:-lag], probe_c[2 * lag :]
        # A probe that was rising may just have stopped, so only a fall that was under way counts as its trend.
        fall_c = start_c + np.minimum(start_c - before_c, 0) - end_c
        if (is_quick := fall_c >= 2).any():
            further_c[2 * lag :] = np.maximum(further_c[2 * lag :], np.where(is_quick, fall_c * (1 / felt - 1), 0))
    return further_c


def differential_to_cool(rate_c_hour: float, reach_mm: float) -> float:
    """How far below a core that is cooling at this rate a probe must be, at a distance from it: r x² / 2α."""
    return rate_c_hour * (reach_mm / 1000) ** 2 / (2 * HIGHEST_DIFFUSIVITY_M2_H)


def differential_under_cover(
    hours: Array, over_the_air_c: Array, reach_mm: float, conductance_w_m2k: Array, conductivity_w_mk: float
) -> Array:
    """How far above a face probe the core is, on the parabola that feeds what the cover lets out: q x / 2k.

    In young concrete the parabola is only as deep as the loss has reached, which is about 1.5 √(αt).
    """
    reach_m = np.minimum(reach_mm / 1000, 1.5 * np.sqrt(DIFFUSIVITY_M2_H * hours))
    return np.asarray(over_the_air_c * conductance_w_m2k * reach_m / (2 * conductivity_w_mk))


def most_steepening(hours: Array, lead_c: Array, depth_mm: float) -> Array:
    """How far below the parabola a surface can be, for the way that the core's lead over its probe has lately grown.

    A steady fall of ΔT in a time t adds a slope of 2ΔT / √(παt). The hours are evenly spaced.
    """
    most_c, step_hours = np.zeros(len(hours)), float(hours[1] - hours[0])
    for window_hours in (2, 6, 12, 24):
        earlier_c = lead_c[np.maximum(np.arange(len(hours)) - round(window_hours / step_hours), 0)]
        slope_c_m = 2 * (lead_c - earlier_c) / math.sqrt(math.pi * DIFFUSIVITY_M2_H * window_hours)
        most_c = np.fmax(most_c, slope_c_m * depth_mm / 1000)
    return most_c


def most_lost_by_a_core(hours: float, thickness_mm: float, directions: int) -> float:
    """The share of its lead that a centre can lose in a time, with every face held cold: 1 − exp(−n π² α t / h²)."""
    return 1 - math.exp(-directions * math.pi**2 * HIGHEST_DIFFUSIVITY_M2_H * hours / (thickness_mm / 1000) ** 2)
