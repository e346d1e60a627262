"""The properties of concrete and its covers: maturity, strength, stiffness, shrinkage, creep and strain capacity.

Ages are in days unless a name says hours, and an equivalent age may stand for any of them.
"""

from earlyage.concrete._cracking_limits import (
    CREEP_FACTOR,
    INTERNAL_RESTRAINT,
    SUSTAINED_LOAD_FACTOR,
    max_differential,
    max_temperature_drop,
)
from earlyage.concrete._creep import en1992_creep, mc2010_creep
from earlyage.concrete._eurocode import MATURE_DAYS, design_bond_mpa, splitting_mpa
from earlyage.concrete._hardened import EARLY_DAYS, SUSTAINED_GAIN, Code, Hardened, Tests
from earlyage.concrete._materials import (
    AGGREGATES,
    COVER_CONDUCTANCES,
    UNKNOWN_AGGREGATE,
    Aggregate,
    cover_conductance,
    cover_resistance_m2k_w,
)
from earlyage.concrete._maturity import FUNCTIONS, Maturity, en1992
from earlyage.concrete._shrinkage import (
    Drying,
    binder_factor,
    en1992_autogenous,
    en1992_drying,
    en1992_nominal_drying,
    mc2010_drying,
)
from earlyage.concrete._strength_gain import (
    CEMENT_CLASSES,
    MEAN_MARGINS_MPA,
    StrengthCurve,
    age_factor,
    capacity_gain,
    ettringite_band,
    fit_strength,
    hot_cured_shares,
    likely_cement_class,
)

__all__ = [
    "AGGREGATES",
    "CEMENT_CLASSES",
    "COVER_CONDUCTANCES",
    "CREEP_FACTOR",
    "EARLY_DAYS",
    "FUNCTIONS",
    "INTERNAL_RESTRAINT",
    "MATURE_DAYS",
    "MEAN_MARGINS_MPA",
    "SUSTAINED_GAIN",
    "SUSTAINED_LOAD_FACTOR",
    "UNKNOWN_AGGREGATE",
    "Aggregate",
    "Code",
    "Drying",
    "Hardened",
    "Maturity",
    "StrengthCurve",
    "Tests",
    "age_factor",
    "binder_factor",
    "capacity_gain",
    "cover_conductance",
    "cover_resistance_m2k_w",
    "design_bond_mpa",
    "en1992",
    "en1992_autogenous",
    "en1992_creep",
    "en1992_drying",
    "en1992_nominal_drying",
    "ettringite_band",
    "fit_strength",
    "hot_cured_shares",
    "likely_cement_class",
    "max_differential",
    "max_temperature_drop",
    "mc2010_creep",
    "mc2010_drying",
    "splitting_mpa",
]
