"""The rules, their limits and editions, and the evaluation of a pour.

A verdict is a pure function of the pour and its readings. Files, the service and `verify` all call `evaluate`.
"""

from compliance.verdict._completion import cooling_limit
from compliance.verdict._editions import CURRENT_EDITION, EDITIONS, Edition, edition_numbered
from compliance.verdict._evaluation import Evaluation, evaluate
from compliance.verdict._judging import Judgement
from compliance.verdict._limits import Limit, resolve_limits
from compliance.verdict._margins import Margins, Point, threshold
from compliance.verdict._presets import PRESETS
from compliance.verdict._restraint import BELIEVABLE_RESTRAINT, free_expansion
from compliance.verdict._results import (
    Compliance,
    Conflict,
    Exceedance,
    FlaggedReadings,
    Gap,
    RestraintResult,
    Result,
    Rounded,
    RuleResult,
    SensorHealth,
    Verdict,
    breach_extent,
)
from compliance.verdict._rules import RULES, as_placed

__all__ = [
    "BELIEVABLE_RESTRAINT",
    "CURRENT_EDITION",
    "EDITIONS",
    "PRESETS",
    "RULES",
    "Compliance",
    "Conflict",
    "Edition",
    "Evaluation",
    "Exceedance",
    "FlaggedReadings",
    "Gap",
    "Judgement",
    "Limit",
    "Margins",
    "Point",
    "RestraintResult",
    "Result",
    "Rounded",
    "RuleResult",
    "SensorHealth",
    "Verdict",
    "as_placed",
    "breach_extent",
    "cooling_limit",
    "edition_numbered",
    "evaluate",
    "free_expansion",
    "resolve_limits",
    "threshold",
]
