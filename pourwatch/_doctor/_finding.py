"""What a check found."""

from dataclasses import dataclass
from typing import Literal

Status = Literal["ok", "skipped", "warning", "failed"]


@dataclass(frozen=True)
class Finding:
    status: Status
    found: str
    mend: str | None = None


@dataclass(frozen=True)
class ServerTime:
    """A server's clock, read in passing."""

    server: str
    ahead_seconds: float
    """Of this machine's."""
    doubt_seconds: float


Seen = Finding | ServerTime


class CheckFailedError(Exception):
    """A failure that ends its check."""

    def __init__(self, problem: str, mend: str) -> None:
        self.finding = Finding("failed", problem, mend)


def ok(text: str) -> Finding:
    return Finding("ok", text)
