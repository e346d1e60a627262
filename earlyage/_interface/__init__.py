"""The public functions. Each checks its arguments, and then calls the equation that the verdicts use.

The equations themselves check nothing, since a verdict must be reached whatever was logged.
"""

from earlyage._interface._crack_results import CrackAssessment, CrackStage
from earlyage._interface._cracks import CRACK_METHODS, assess_cracks
from earlyage._interface._limits import max_differential, max_temperature_drop
from earlyage._interface._maturity import maturity
from earlyage._interface._properties import (
    autogenous_shrinkage,
    compressive_strength,
    creep_coefficient,
    drying_shrinkage,
    elastic_modulus,
    tensile_strength,
)
from earlyage._interface._restraint import (
    GaugeRestraint,
    restraint_from_expansion,
    restraint_from_gauge,
    restraint_from_geometry,
)
from earlyage._interface._section import section_mean, surface_temperature

__all__ = [
    "CRACK_METHODS",
    "CrackAssessment",
    "CrackStage",
    "GaugeRestraint",
    "assess_cracks",
    "autogenous_shrinkage",
    "compressive_strength",
    "creep_coefficient",
    "drying_shrinkage",
    "elastic_modulus",
    "maturity",
    "max_differential",
    "max_temperature_drop",
    "restraint_from_expansion",
    "restraint_from_gauge",
    "restraint_from_geometry",
    "section_mean",
    "surface_temperature",
    "tensile_strength",
]
