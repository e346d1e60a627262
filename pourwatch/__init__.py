"""Judge, forecast and plan the temperature of hardening concrete, as the `pourwatch` command does.

    pour = pourwatch.load_pour("wall.toml")
    result = pourwatch.check(pour, pourwatch.read("wall.csv"))

The names in `__all__` are public, and docs/python.md describes them. Each is loaded when it is first used. The rest of
this package is internal: the command line, the settings, and the wiring of processes.
"""

import lazy_loader

__all__ = [
    "CheckResult",
    "CracksResult",
    "ForecastResult",
    "InputError",
    "PlanResult",
    "Pour",
    "PredictResult",
    "Readings",
    "Verdict",
    "VerifyResult",
    "__version__",
    "check",
    "cracks",
    "forecast",
    "load_pour",
    "plan",
    "predict",
    "read",
    "verify",
]

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
