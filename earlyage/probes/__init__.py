"""What probes and gauges show: a section's profile, restraint, and the signs of a faulty reading.

The equations are CIRIA C660's, Chapter 7. The thresholds are Pourwatch's own.
"""

from earlyage.probes._health import (
    COVERING_HOURS,
    cold_core,
    covered_at,
    false_zeros,
    flat_spans,
    follows_air_until,
    is_reversed,
    is_zero,
    lasting,
    may_have_flat_spans,
    starts_hot,
    sunlit_until,
)
from earlyage.probes._heat_cycle import has_peaked, hydration_peak, past_peak
from earlyage.probes._restraint import MIN_COOLING_C, CoolingArm, Slope, cooling_arm, restraint_factor
from earlyage.probes._section import SURFACE_ZONE_MM, amplification, mirrored_surface, parabola, section_mean, surface
from earlyage.probes._spikes import STRAIN, TEMPERATURE, Plausible, ends_in_jump, spikes
from earlyage.probes._transducers import digits, thermocouple_c, wire_microstrain

__all__ = [
    "COVERING_HOURS",
    "MIN_COOLING_C",
    "STRAIN",
    "SURFACE_ZONE_MM",
    "TEMPERATURE",
    "CoolingArm",
    "Plausible",
    "Slope",
    "amplification",
    "cold_core",
    "cooling_arm",
    "covered_at",
    "digits",
    "ends_in_jump",
    "false_zeros",
    "flat_spans",
    "follows_air_until",
    "has_peaked",
    "hydration_peak",
    "is_reversed",
    "is_zero",
    "lasting",
    "may_have_flat_spans",
    "mirrored_surface",
    "parabola",
    "past_peak",
    "restraint_factor",
    "section_mean",
    "spikes",
    "starts_hot",
    "sunlit_until",
    "surface",
    "thermocouple_c",
    "wire_microstrain",
]
