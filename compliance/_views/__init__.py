"""An evaluation put into words and rows, for the page, the report and the terminal alike."""

from compliance._views.design import design_rows
from compliance._views.history import alert_rows, change_rows, responses, sent, set_aside, trail_rows
from compliance._views.hours import Column, hourly
from compliance._views.layout import layout_rows, layout_svg
from compliance._views.modelled import (
    advice_items,
    comparison_rows,
    curve_rows,
    face_choices,
    forecast_band,
    forecast_basis,
    forecast_figures,
    maturity_rows,
    plan_rows,
    predicted_figures,
    predicted_rows,
)
from compliance._views.stated import description, limit_lines
from compliance._views.tables import (
    Rows,
    exceedance_rows,
    flagged_rows,
    gap_rows,
    position,
    restraint_rows,
    sensor_rows,
)
from compliance._views.verdicts import explanation, rule_tiles

__all__ = [
    "Column",
    "Rows",
    "advice_items",
    "alert_rows",
    "change_rows",
    "comparison_rows",
    "curve_rows",
    "description",
    "design_rows",
    "exceedance_rows",
    "explanation",
    "face_choices",
    "flagged_rows",
    "forecast_band",
    "forecast_basis",
    "forecast_figures",
    "gap_rows",
    "hourly",
    "layout_rows",
    "layout_svg",
    "limit_lines",
    "maturity_rows",
    "plan_rows",
    "position",
    "predicted_figures",
    "predicted_rows",
    "responses",
    "restraint_rows",
    "rule_tiles",
    "sensor_rows",
    "sent",
    "set_aside",
    "trail_rows",
]
