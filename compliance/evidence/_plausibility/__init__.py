"""The checks of plausibility.

Concrete conducts heat, so a station's probes, the air and the time of casting constrain one another.
"""

from compliance.evidence._plausibility._table import PLAUSIBILITY

__all__ = ["PLAUSIBILITY"]
