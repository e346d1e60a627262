"""A pour's maturity and strength, and what its heat has cost it.

None of this decides a verdict.
"""

from compliance.strength._hardening import Hardening, HeatEffects, hardening, heat_effects, strength_law, worst_measured

__all__ = ["Hardening", "HeatEffects", "hardening", "heat_effects", "strength_law", "worst_measured"]
