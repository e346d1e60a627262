"""Quantities, times and facts as people read them, in the pour's units.

The engineering gives facts, and this is the one place that turns them into sentences.
"""

from compliance.wording._temperature_scales import TOLERANCE, TemperatureScale, scales
from compliance.wording._words import (
    FLAGS,
    NOTHING,
    ROLES,
    VERDICTS,
    at_age,
    chance_text,
    count,
    named,
    span,
    verdict_text,
    when,
)

__all__ = [
    "FLAGS",
    "NOTHING",
    "ROLES",
    "TOLERANCE",
    "VERDICTS",
    "TemperatureScale",
    "at_age",
    "chance_text",
    "count",
    "named",
    "scales",
    "span",
    "verdict_text",
    "when",
]
