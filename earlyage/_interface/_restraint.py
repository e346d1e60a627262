"""The restraint factor R: 0 for concrete that is free to move, and 1 for concrete that is held fast."""

from dataclasses import dataclass

import numpy as np

from earlyage._interface._arguments import Arguments, Numbers, Result, stated, together
from earlyage.cracking import Restraint, height_factor, joint_factor
from earlyage.probes import Slope, cooling_arm, restraint_factor


@dataclass(frozen=True, kw_only=True)
class GaugeRestraint:
    """What `restraint_from_gauge` gives. The first three are None if too little cooling came before any crack."""

    factor: float | None
    """R."""
    standard_error: float | None
    """Of R, from the scatter of the readings alone."""
    restrained_microstrain_k: float | None
    """αr: the slope of strain on temperature, in µε/°C."""
    cooling_c: float
    """The range of temperature from the peak to the first crack, or to the end."""
    cracked_hours: float | None
    """The age of the first reading after a step in strain that marks a crack."""


def restraint_from_expansion(free_microstrain_k: Numbers, restrained_microstrain_k: Numbers) -> Result:
    """Restraint from two coefficients of thermal expansion: R = (αc − αr) / αc.

    Args:
        free_microstrain_k: αc, of the concrete when it is free to move, in µε/°C.
        restrained_microstrain_k: αr, as measured in the structure while it cools, in µε/°C.

    Returns:
        R. It is not held between 0 and 1: a value outside them points to a wrong αc or a wrong sign.

    Raises:
        ValueError: αc is outside 1 to 30 µε/°C, or αr is not a finite number.

    Source:
        CIRIA C660 (2007), Eq. 7.4.
    """

    def factor(free_microstrain_k: float, restrained_microstrain_k: float) -> float:
        return restraint_factor(Slope(free_microstrain_k), Slope(restrained_microstrain_k))[0]

    given = Arguments(free_microstrain_k=free_microstrain_k, restrained_microstrain_k=restrained_microstrain_k)
    return given.each(factor)


def restraint_from_gauge(
    hours: Numbers, temperature_c: Numbers, microstrain: Numbers, free_microstrain_k: float
) -> GaugeRestraint:
    """Restraint from one strain gauge's log, fitted from the peak temperature to the first crack or the end.

    A fit needs 3 °C of cooling and five readings. A time with a NaN in either reading is left out.

    Args:
        hours: The age at each reading, from casting, in order.
        temperature_c: The temperature at the gauge.
        microstrain: The total strain from any datum, with expansion positive.
        free_microstrain_k: αc, of the concrete when it is free to move, in µε/°C. It is one number.

    Returns:
        A `GaugeRestraint`, whose `factor` is R.

    Raises:
        ValueError: The ages are out of order, the rows differ in length, or no time has both readings.

    Source:
        CIRIA C660 (2007), §7.3.2 and Eq. 7.4. The thresholds for a fit and for a crack are Pourwatch's own.
    """
    free = Arguments(free_microstrain_k=free_microstrain_k)
    if free.shape:
        raise ValueError(f"free_microstrain_k must be one number, but has shape {free.shape}")
    log = Arguments(hours=hours, temperature_c=temperature_c, microstrain=microstrain)
    log.require_a_log()
    is_paired = np.isfinite(log["temperature_c"]) & np.isfinite(log["microstrain"])
    if not is_paired.any():
        raise ValueError(f"temperature_c and microstrain both have a value at none of the {is_paired.size} times")
    ages = log["hours"][is_paired]
    arm = cooling_arm(ages, log["temperature_c"][is_paired], log["microstrain"][is_paired])
    free_slope = Slope(float(free["free_microstrain_k"]))
    factor, error = restraint_factor(free_slope, arm.slope) if arm.slope else (None, None)
    return GaugeRestraint(
        factor=factor,
        standard_error=error,
        restrained_microstrain_k=arm.slope.value if arm.slope else None,
        cooling_c=arm.cooling_c,
        cracked_hours=float(ages[arm.crack.first_cracked]) if arm.crack else None,
    )


def restraint_from_geometry(
    area_ratio: Numbers,
    modulus_ratio: Numbers = Restraint.modulus_ratio,
    *,
    above_joint_m: Numbers | None = None,
    length_m: Numbers | None = None,
    height_m: Numbers | None = None,
) -> Result:
    """Restraint of a wall that is cast along one edge on older concrete: Rj = 1 / (1 + An En / Ao Eo) at the joint.

    Args:
        area_ratio: An / Ao, the new concrete's cross-section over the older concrete's. For a wall at the edge of a
            slab it is the ratio of their thicknesses, and for a wall far from the edge it is half of that.
        modulus_ratio: En / Eo. The guide gives 0.7 to 0.8 at early age.
        above_joint_m: The height at which R is wanted, if not at the joint.
        length_m: The length of the wall, with `above_joint_m`.
        height_m: The height of the wall, with `above_joint_m`.

    Returns:
        R, with no allowance for creep in it.

    Raises:
        ValueError: A value is negative, the place is above the wall, or only some of the last three are given.

    Source:
        CIRIA C660 (2007), §4.7.2, Eq. 4.6 and Eq. A5.2.
    """

    def factor(area_ratio: float, modulus_ratio: float, **place: float) -> float:
        return joint_factor(area_ratio, modulus_ratio) * (height_factor(**place) if place else 1)

    together(above_joint_m=above_joint_m, length_m=length_m, height_m=height_m)
    place = stated(above_joint_m=above_joint_m, length_m=length_m, height_m=height_m)
    given = Arguments(area_ratio=area_ratio, modulus_ratio=modulus_ratio, **place)
    if place:
        given.require("above_joint_m", given["above_joint_m"] <= given["height_m"], "at most height_m")
    return given.each(factor)
