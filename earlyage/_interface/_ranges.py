"""Every numeric argument of the public functions, by name, with the values that it can have.

The ranges are wide. They are there to catch a wrong sign or a wrong unit, and not to say what is good practice.
"""

import math
from dataclasses import dataclass

import numpy as np

from earlyage.arrays import Array, Mask
from earlyage.heat import KELVIN
from earlyage.probes import STRAIN, TEMPERATURE


@dataclass(frozen=True)
class Range:
    lowest: float = -math.inf
    highest: float = math.inf
    excludes_lowest: bool = False
    may_be_missing: bool = False
    """NaN stands for a reading that is missing. It cannot stand for a dimension or a constant."""

    def holds(self, values: Array) -> Mask:
        is_high_enough = values > self.lowest if self.excludes_lowest else values >= self.lowest
        is_within = np.isfinite(values) & is_high_enough & (values <= self.highest)
        return np.asarray(is_within | (np.isnan(values) & self.may_be_missing))

    def __str__(self) -> str:
        if math.isinf(self.lowest):
            return "a finite number"
        lower = f"more than {self.lowest:g}" if self.excludes_lowest else f"at least {self.lowest:g}"
        return f"finite and {lower}" if math.isinf(self.highest) else f"{lower} and at most {self.highest:g}"


_POSITIVE = Range(0, excludes_lowest=True)
_NOT_NEGATIVE = Range(0)
_SHARE = Range(0, 1)
_READING = Range(-KELVIN, may_be_missing=True)
_CELSIUS = Range(TEMPERATURE.lowest, TEMPERATURE.highest)
_CHANGE_C = Range(0, 150)
_EXPANSION = Range(1, 30)

RANGES = {
    # A section
    "core": _READING,
    "face_a": _READING,
    "face_b": _READING,
    "probe": _READING,
    "far_probe": _READING,
    "depth_mm": _NOT_NEGATIVE,
    "far_depth_mm": _NOT_NEGATIVE,
    "thickness_mm": Range(10),
    "length_m": _POSITIVE,
    "height_m": _POSITIVE,
    # A log
    "hours": _NOT_NEGATIVE,
    "temperature_c": Range(TEMPERATURE.lowest, TEMPERATURE.highest, may_be_missing=True),
    "microstrain": Range(STRAIN.lowest, STRAIN.highest, may_be_missing=True),
    # Restraint
    "restraint": _SHARE,
    "free_microstrain_k": _EXPANSION,
    "restrained_microstrain_k": Range(),
    "area_ratio": _NOT_NEGATIVE,
    "modulus_ratio": _POSITIVE,
    "above_joint_m": _NOT_NEGATIVE,
    # Maturity
    "activation_kj_mol": Range(1, 200),
    "cold_kj_molk": Range(0, 5),
    "reference_c": _CELSIUS,
    "datum_c": Range(-20, 15),
    "c_value": Range(1, 2.5, excludes_lowest=True),
    # Concrete
    "characteristic_mpa": Range(8, 100),
    "days": _NOT_NEGATIVE,
    "from_days": _NOT_NEGATIVE,
    "loaded_days": _POSITIVE,
    "humidity_percent": Range(20, 100),
    "notional_mm": Range(10),
    "expansion_microstrain_k": _EXPANSION,
    "capacity_microstrain": Range(1),
    "autogenous_microstrain": _NOT_NEGATIVE,
    "drying_microstrain": _NOT_NEGATIVE,
    "tensile_mpa": Range(0.1, 15),
    "modulus_gpa": Range(1, 100),
    # Cracking
    "t1_c": _CHANGE_C,
    "t2_c": _CHANGE_C,
    "differential_c": _CHANGE_C,
    "placing_c": _CELSIUS,
    "air_c": _CELSIUS,
    "long_term_days": Range(28),
    "bar_mm": Range(2, 100),
    "spacing_mm": Range(10),
    "cover_mm": Range(5),
    "yield_mpa": Range(100, 2500),
}

METHOD_INPUTS = {
    "cycle.tension_maturity_days": _POSITIVE,
    "cycle.cooled_days": _POSITIVE,
    "cycle.cooled_maturity_days": _POSITIVE,
    "en1992_3.restraint_factor": _SHARE,
    "ns3473.transfer_mm": Range(10),
    "ns3473.stress_factor": _POSITIVE,
    "ns3473.bond_ratio": _POSITIVE,
    "ns3473.effective_depth_mm": Range(10),
    "ns3473.tensile_mpa": RANGES["tensile_mpa"],
    "jci.index": _NOT_NEGATIVE,
    "jci.ultimate_rise_c": _CHANGE_C,
    "jci.rate_term": _NOT_NEGATIVE,
    "jci.radiation": _POSITIVE,
    "jci.modulus_ratio": _POSITIVE,
    "jci.width_mm": _NOT_NEGATIVE,
    "baw.adiabatic_rise_c": _CHANGE_C,
    "baw.strength_factor": _POSITIVE,
    "baw.season_factor": _POSITIVE,
    "gilbert.base_shrinkage_microstrain": _NOT_NEGATIVE,
}
"""What only some crack methods take, by the keys that a pour file has under `[cracking]`."""

RANGES |= METHOD_INPUTS
