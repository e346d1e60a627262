"""What to do about a forecast: more insulation, when to strike, and when monitoring can end."""

from compliance.forecast._advice._insulation import least_insulation
from compliance.forecast._advice._milestones import end_of_monitoring, target_strength
from compliance.forecast._advice._strike import earliest_strike

__all__ = ["earliest_strike", "end_of_monitoring", "least_insulation", "target_strength"]
