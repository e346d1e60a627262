"""What the pieces of advice have in common."""

from datetime import datetime

from earlyage.calibration import Ensemble
from pourdata.instants import moment
from pourdata.pours import Pour

CONFIDENCE = 0.95


def trial_members(ensemble: Ensemble) -> int:
    """How many members each course of action is tried on. They are the ensemble's first."""
    return 60 if ensemble.setting.body.plan_m else 100


def time_of(pour: Pour, hours: float | None) -> datetime | None:
    return None if hours is None else moment(pour.time_at(hours), pour.zone)
