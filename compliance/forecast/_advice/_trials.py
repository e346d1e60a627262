"""What the pieces of advice have in common."""

from compliance.forecast._results import Moment
from earlyage.calibration import Ensemble
from pourdata.instants import moment
from pourdata.pours import Pour

CONFIDENCE = 0.95


def trial_members(ensemble: Ensemble) -> int:
    """How many members each course of action is tried on. They are the ensemble's first."""
    return 60 if ensemble.setting.body.plan_m else 100


def moment_at(pour: Pour, hours: float | None, text: str) -> Moment:
    at = None if hours is None else moment(pour.time_at(hours), pour.zone)
    return Moment(hours=hours, at=at, text=text)
