"""The functions and results that `pourwatch` offers, and that its commands call.

Nothing here imports `storage` or `api`, prints, or changes the process. A name is loaded when it is first used.
"""

import lazy_loader

from pourwatch._hidden_packages import refuse_hidden_packages

__all__ = [
    "Block",
    "Bullets",
    "CheckResult",
    "CracksResult",
    "Figures",
    "ForecastResult",
    "Heading",
    "InputError",
    "Paragraph",
    "PlanResult",
    "Pour",
    "PredictResult",
    "Readings",
    "Result",
    "Table",
    "Verdict",
    "VerifyResult",
    "blaming",
    "blocks_of",
    "check",
    "cracks",
    "evaluated",
    "evaluation_of",
    "file_options",
    "forecast",
    "load_pour",
    "plan",
    "pour_title",
    "predict",
    "read",
    "verify",
]

refuse_hidden_packages()
__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
