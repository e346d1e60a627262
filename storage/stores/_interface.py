"""What every reading store does."""

from typing import Protocol

from pourdata.readings import Batch, Channel, Reading, Series


class ReadingStore(Protocol):
    """Each method raises `StoreUnavailableError` when the store cannot be reached."""

    def write(self, batch: Batch) -> None:
        """Store readings durably, or raise `StoreRefusedError`.

        A repeat changes nothing. A different value for a channel and time that is already held leaves
        the first in place, and is kept as a conflict.
        """

    def read(self, channel: Channel, start: int, end: int) -> Series:
        """A channel's readings from `start` to `end`, both included."""

    def count(self, channel: Channel, start: int, end: int) -> tuple[int, int]:
        """How many readings, and how many conflicts, `read` would give."""

    def latest(self, start: int, end: int) -> list[Reading]:
        """The last reading in a span of every channel that has one."""

    def ping(self) -> None: ...

    def close(self) -> None: ...
