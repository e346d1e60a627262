"""An audit trail: lines of JSON, each of which holds the SHA-256 of the line before."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from pourdata.instants import instant, iso

__all__ = ["POURWATCH", "SITE", "Act", "Entry", "digest", "first_break"]

SITE = "site"
"""The trail of accounts, projects, tokens and channels. Each pour has its own, under its id."""
POURWATCH = "Pourwatch"


class Act(NamedTuple):
    """Who did something, and when."""

    by: str
    at: int


@dataclass(frozen=True)
class Entry:
    number: int
    at: int
    by: str
    kind: str
    text: str
    data: dict[str, Any]

    @classmethod
    def from_line(cls, line: str) -> "Entry":
        fields = json.loads(line)
        at = instant(datetime.fromisoformat(fields["at"]))
        return cls(fields["number"], at, fields["by"], fields["kind"], fields["text"], fields["data"])

    def as_line(self, chain: str, previous: str) -> str:
        fields = {"number": self.number, "at": iso(self.at), "by": self.by, "kind": self.kind, "text": self.text}
        # ASCII, so that no reader can find a line break inside it.
        return json.dumps(fields | {"data": self.data, "chain": chain, "previous": previous}, allow_nan=False)


def digest(line: str) -> str:
    return hashlib.sha256(line.encode()).hexdigest()


def first_break(chain: str, lines: Sequence[str], head: str) -> int | None:
    """The number of the first entry that does not follow from those before. `head` is the last one's digest."""
    previous = ""
    for number, line in enumerate(lines, start=1):
        try:
            fields = json.loads(line)
            if (fields["chain"], fields["number"], fields["previous"]) != (chain, number, previous):
                return number
        except (ValueError, LookupError, TypeError, RecursionError):
            return number
        previous = digest(line)
    return None if previous == head else len(lines)
