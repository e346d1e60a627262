"""Which readings can be believed, and where in the concrete they are.

Signals are converted, readings are screened and probes are doubted. What is left is gathered by place and station.
"""

from compliance.evidence._converting import converted
from compliance.evidence._maturity import Matured, cement_class, least_mature_surface, matured
from compliance.evidence._places import IN_CONCRETE, Evidence, Place, Rank, coldest, hottest, no_evidence
from compliance.evidence._probe_doubts import ADVICE, Doubt, doubts_about, with_flags
from compliance.evidence._screening import Screened, screen_pour
from compliance.evidence._sections import Section, section, surface_probes
from compliance.evidence._timeline import Curve, Outage, last_true, merged

__all__ = [
    "ADVICE",
    "IN_CONCRETE",
    "Curve",
    "Doubt",
    "Evidence",
    "Matured",
    "Outage",
    "Place",
    "Rank",
    "Screened",
    "Section",
    "cement_class",
    "coldest",
    "converted",
    "doubts_about",
    "hottest",
    "last_true",
    "least_mature_surface",
    "matured",
    "merged",
    "no_evidence",
    "screen_pour",
    "section",
    "surface_probes",
    "with_flags",
]
