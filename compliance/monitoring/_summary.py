"""What is kept of an evaluation, for the list of pours."""

from dataclasses import asdict
from typing import Any

from compliance.cracks import gauged
from compliance.verdict import Evaluation, breach_extent
from compliance.views import rule_tiles
from pourdata.instants import instant


def summary_of(evaluation: Evaluation) -> dict[str, Any]:
    result, gauges = evaluation.result, gauged(evaluation)
    margins = [rule.latest.margin for rule in result.rules.values() if rule.latest and rule.action_margin]
    return {
        "verdict": result.verdict.value,
        "complete": result.complete,
        "last_reading_at": instant(result.last_reading_at) if result.last_reading_at else None,
        "least_margin_c": min((margin for margin in margins if margin is not None), default=None),
        "restraint": {name: gauge.factor for name, gauge in result.restraint.items() if gauge.factor is not None},
        "gauged": asdict(gauges) if gauges.has_figures else None,
        "breaches": {name: breach_extent(rule) for name, rule in result.rules.items() if rule.exceedances},
        "tiles": [
            {key: getattr(tile, key) for key in ("title", "latest", "latest_when", "worst", "limit", "action")}
            for tile in rule_tiles(evaluation)
        ],
    }
