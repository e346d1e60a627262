"""The prediction and plan before casting, and the live forecast with its advice.

A forecast can warn. It never decides a verdict.
"""

from compliance.forecast._forecasting import FRESH_HOURS, forecast
from compliance.forecast._heat_fitting import FittedHeat, from_calorimetry, from_logs
from compliance.forecast._model import concrete_of
from compliance.forecast._planning import AS_STATED, Option, Plan, Precooling, plan
from compliance.forecast._prediction import MODELS, Prediction, predict, usual_prediction
from compliance.forecast._results import Advice, Band, Breach, CurvePoint, Departure, Forecast
from compliance.forecast._what_if import AS_PLANNED, WhatIf

__all__ = [
    "AS_PLANNED",
    "AS_STATED",
    "FRESH_HOURS",
    "MODELS",
    "Advice",
    "Band",
    "Breach",
    "CurvePoint",
    "Departure",
    "FittedHeat",
    "Forecast",
    "Option",
    "Plan",
    "Precooling",
    "Prediction",
    "WhatIf",
    "concrete_of",
    "forecast",
    "from_calorimetry",
    "from_logs",
    "plan",
    "predict",
    "usual_prediction",
]
