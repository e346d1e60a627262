"""Changes to a stored pour: amendments, events, settled doubts, surveys, and the closing of non-compliances.

Each leaves the old and the new in the pour's audit trail.

A name is loaded when it is first used, so that `import` loads no forecast and no alerts.
"""

import lazy_loader

__all__ = [
    "BLANKETS",
    "READINGS_ADDED",
    "STEPS",
    "Acceptance",
    "Author",
    "Confirm",
    "Event",
    "NonCompliance",
    "Step",
    "Subject",
    "accepted",
    "amend",
    "change_rows",
    "counts_as_cast",
    "differences",
    "doubt_text",
    "exclusion_text",
    "failed_surveys",
    "handover_lines",
    "is_recorded_as_cast",
    "non_compliances",
    "note_earlier_readings",
    "note_readings",
    "open_doubts",
    "patched",
    "patched_pour",
    "proposal_for",
    "record_event",
    "record_step",
    "record_survey",
    "register_pour",
    "resolve_surveys",
    "set_aside",
    "settled_doubts",
    "state_of",
    "surveys_of",
    "trail_rows",
    "upload_source",
    "vet_pour",
    "with_settled",
    "with_withdrawn",
]

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
