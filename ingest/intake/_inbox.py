"""The one way in: a reading is committed to the journal before it is acknowledged."""

import logging
import threading
from collections.abc import Callable, Sequence
from datetime import tzinfo

from ingest.decoded import Decoded
from pourdata.errors import StoreUnavailableError
from pourdata.readings import Batch
from storage.journal import Journal, SetAside

log = logging.getLogger(__name__)


class Inbox:
    def __init__(
        self, journal: Journal, clock: Callable[[], int], on_journalled: Callable[[], None] = lambda: None
    ) -> None:
        self.clock = clock
        self._journal = journal
        self._on_journalled = on_journalled

    def zone_of(self, logger: str) -> tzinfo | None:
        """The zone of a logger's times that carry none, if any pour is known to give one."""
        return None

    def accept(self, source: str, messages: Sequence[tuple[bytes, Decoded]]) -> None:
        """Make messages durable: their readings, and the whole of any that had a problem."""
        readings = [reading for _, decoded in messages for reading in decoded.readings]
        unread = [
            SetAside(self.clock(), f"{source} {decoded.topic}".strip(), "; ".join(decoded.problems), raw)
            for raw, decoded in messages
            if decoded.problems
        ]
        if readings or unread:
            self._journal.append(readings, unread)
        for message in {message.source: message for message in reversed(unread)}.values():
            log.warning("Set aside a message from %r: %s", message.source, message.reason[:300])
        self._on_journalled()

    def accept_batch(self, batch: Batch) -> None:
        """Make all of a file's readings durable, or none."""
        self._journal.append_batch(batch)
        self._on_journalled()

    def accept_patiently(
        self, source: str, decode: Callable[[], Sequence[tuple[bytes, Decoded]]], stopping: threading.Event
    ) -> bool:
        """As `accept`, waiting out a full disk. False if told to stop before the messages were safe."""
        complained = False
        while True:
            try:
                self.accept(source, decode())
            except StoreUnavailableError as error:
                if not complained:
                    log.error("Readings from %r are waiting: %s", source, error)
                complained = True
                if stopping.wait(1):
                    return False
            else:
                return True
