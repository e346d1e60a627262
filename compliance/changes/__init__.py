"""Changes to a stored pour: amendments, events, settled doubts, surveys, and the closing of non-compliances.

Each leaves the old and the new in the pour's audit trail.
"""

from compliance.changes._accepting import Acceptance, accepted, proposal_for
from compliance.changes._added_readings import READINGS_ADDED, note_earlier_readings, note_readings, upload_source
from compliance.changes._adding import register_pour, vet_pour
from compliance.changes._amending import Confirm, amend, counts_as_cast, is_recorded_as_cast, patched, patched_pour
from compliance.changes._differences import differences, doubt_text, exclusion_text
from compliance.changes._effects import Author
from compliance.changes._events import BLANKETS, Event, record_event
from compliance.changes._handovers import handover_lines
from compliance.changes._resolution import STEPS, NonCompliance, Step, non_compliances, record_step, state_of
from compliance.changes._rows import change_rows, set_aside, trail_rows
from compliance.changes._settlements import Subject, open_doubts, settled_doubts, with_settled, with_withdrawn
from compliance.changes._surveys import failed_surveys, record_survey, resolve_surveys, surveys_of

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
