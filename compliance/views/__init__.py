"""Results as rows, words and charts, for the page, the report and the terminal alike.

A name is loaded when it is first used, so that `check` loads neither the forecast nor Matplotlib.
"""

import lazy_loader

__all__ = [
    "Chart",
    "Column",
    "Line",
    "Rows",
    "advice_items",
    "broken_at_gaps",
    "chance_basis",
    "chance_rows",
    "charts",
    "comparison_rows",
    "conversion",
    "crack_gaps",
    "crack_input_rows",
    "crack_key",
    "crack_methods",
    "crack_rows",
    "crack_warnings",
    "curve_rows",
    "description",
    "design_rows",
    "draw",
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
    "prediction_for",
    "property_rows",
    "proposal_rows",
    "restraint_rows",
    "rule_tiles",
    "sensor_rows",
    "strain_charts",
    "survey_rows",
    "width_charts",
]

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
