"""Something that a probe came upon."""

from dataclasses import dataclass, field
from typing import Any

from ingest.decoded import Decoded


@dataclass(frozen=True)
class Finding:
    what: str
    sample: bytes
    settings: dict[str, Any] | None = None
    """A table of the devices file."""
    decoded: Decoded = field(default_factory=Decoded)
    """The sample, as those settings read it."""
    advice: str = ""
