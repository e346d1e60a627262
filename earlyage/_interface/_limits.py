"""The changes of temperature that concrete can take without cracking."""

from earlyage import concrete
from earlyage._interface._arguments import Arguments, Numbers, Result


def max_temperature_drop(
    capacity_microstrain: Numbers, expansion_microstrain_k: Numbers, restraint: Numbers, autogenous_microstrain: Numbers
) -> Result:
    """The greatest fall from the peak that avoids early cracks under external restraint: (εctu / K1 R − εca) / αc.

    Args:
        capacity_microstrain: εctu, the tensile strain capacity under sustained load at three days (Table 4.11).
        expansion_microstrain_k: αc, in µε/°C.
        restraint: R, with no allowance for creep in it. K1 is 0.65.
        autogenous_microstrain: εca at three days. Table 7.1 takes 15 for class C30/37.

    Returns:
        T1 in °C. It is negative if the shrinkage alone would crack the concrete.

    Raises:
        ValueError: R is 0 or over 1, a strain is negative, or αc is outside 1 to 30 µε/°C.

    Source:
        CIRIA C660 (2007), Eq. 3.4.
    """
    given = Arguments(
        capacity_microstrain=capacity_microstrain,
        expansion_microstrain_k=expansion_microstrain_k,
        restraint=restraint,
        autogenous_microstrain=autogenous_microstrain,
    )
    given.require("restraint", given["restraint"] > 0, "more than 0 for there to be a limit")
    return given.each(concrete.max_temperature_drop)


def max_differential(capacity_microstrain: Numbers, expansion_microstrain_k: Numbers) -> Result:
    """The greatest differential from core to surface that avoids cracks at the surface: εctu / (K1 R αc).

    Args:
        capacity_microstrain: εctu, the tensile strain capacity under sustained load at three days (Table 4.11).
        expansion_microstrain_k: αc, in µε/°C.

    Returns:
        The differential in °C, with K1 = 0.65 and R = 0.42. The guide rounds their 3.66 to 3.7, and this does not.

    Raises:
        ValueError: εctu is under 1 µε, or αc is outside 1 to 30 µε/°C.

    Source:
        CIRIA C660 (2007), Eq. 3.8.
    """
    given = Arguments(capacity_microstrain=capacity_microstrain, expansion_microstrain_k=expansion_microstrain_k)
    return given.each(concrete.max_differential)
