"""Dates, times of day and elapsed times, as loggers write them."""

from ingest.files._times._clock_changes import (
    as_zone,
    is_unsteady_when_clocks_change,
    offset_before_a_change,
    offsets_from,
    offsets_in,
)
from ingest.files._times._dates import Where, days_of
from ingest.files._times._elapsed import DURATION, NOT_A_TIME, read_elapsed, since_start, start_in, unit_in
from ingest.files._times._stamps import BAD_CLOCK, NO_CLOCK, NO_OFFSET, Form, Stamps, match_stamp, read_stamps
from ingest.files._times._time_columns import TimeColumns, time_columns

__all__ = [
    "BAD_CLOCK",
    "DURATION",
    "NOT_A_TIME",
    "NO_CLOCK",
    "NO_OFFSET",
    "Form",
    "Stamps",
    "TimeColumns",
    "Where",
    "as_zone",
    "days_of",
    "is_unsteady_when_clocks_change",
    "match_stamp",
    "offset_before_a_change",
    "offsets_from",
    "offsets_in",
    "read_elapsed",
    "read_stamps",
    "since_start",
    "start_in",
    "time_columns",
    "unit_in",
]
