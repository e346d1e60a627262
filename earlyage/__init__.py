"""The engineering of hardening concrete, as plain functions: no pour file, no database and no clock.

A numeric argument may be a number, a list, a tuple, a NumPy array or a pandas Series, and they broadcast together.
The result is a float for numbers, a Series for Series, and else an array. A value that cannot be meant raises a
`ValueError` that names it.

The names in `__all__` are public. The subpackages are internal to Pourwatch, and may change in any release. Where
they name no source, their numbers cite CIRIA C660 (Bamforth, 2007).
"""

import lazy_loader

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

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
