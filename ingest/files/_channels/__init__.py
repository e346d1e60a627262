"""A table as channels, each with a name and a quantity."""

from ingest.files._channels._channel import (
    TEXT,
    FileChannel,
    Taken,
    in_celsius,
    is_a_thermocouple_type,
    named,
    notes_on,
)
from ingest.files._channels._layouts import channels_of

__all__ = ["TEXT", "FileChannel", "Taken", "channels_of", "in_celsius", "is_a_thermocouple_type", "named", "notes_on"]
