"""Messages, over MQTT or HTTP, turned into readings.

A format is one file, and a line in `_formats`.
"""

from ingest.messages._formats import decode_message, format_of
from ingest.messages._message import MAX_MESSAGE_BYTES, Message, json_object
from ingest.messages._source import FORMAT_TOPICS, MessageSource

__all__ = [
    "FORMAT_TOPICS",
    "MAX_MESSAGE_BYTES",
    "Message",
    "MessageSource",
    "decode_message",
    "format_of",
    "json_object",
]
