"""The scheduler's jobs on stored pours: evaluating, forecasting and the daily summary.

The clock comes in as an argument. The threads that run these jobs are in `pourwatch`.
"""

from compliance.monitoring._claims import Claims, uses_of
from compliance.monitoring._daily_summary import daily_summary, is_summary_due, send_summary
from compliance.monitoring._evaluator import Evaluator
from compliance.monitoring._forecaster import Forecaster, StoredForecast
from compliance.monitoring._overview import PourStatus, State, by_urgency, state_of
from compliance.monitoring._queue import EvaluationQueue
from compliance.monitoring._stored import (
    claims_of,
    edition_of,
    evaluate_claimed,
    evaluate_stored,
    neighbours,
    span_read,
    stored_readings,
)
from compliance.monitoring._summary import summary_of

__all__ = [
    "Claims",
    "EvaluationQueue",
    "Evaluator",
    "Forecaster",
    "PourStatus",
    "State",
    "StoredForecast",
    "by_urgency",
    "claims_of",
    "daily_summary",
    "edition_of",
    "evaluate_claimed",
    "evaluate_stored",
    "is_summary_due",
    "neighbours",
    "send_summary",
    "span_read",
    "state_of",
    "stored_readings",
    "summary_of",
    "uses_of",
]
