"""An evaluation put into words and rows, for the page, the report and the terminal alike."""

from compliance._views.stated import description
from compliance._views.tables import Rows, exceedance_rows, flagged_rows, gap_rows, restraint_rows, sensor_rows
from compliance._views.verdicts import explanation, rule_tiles

__all__ = [
    "Rows",
    "description",
    "exceedance_rows",
    "explanation",
    "flagged_rows",
    "gap_rows",
    "restraint_rows",
    "rule_tiles",
    "sensor_rows",
]
