"""A table as channels, each with a name and a quantity."""

from ingest.files._channels._channel import FileChannel, named, notes_on
from ingest.files._channels._layouts import channels_of

__all__ = ["FileChannel", "channels_of", "named", "notes_on"]
