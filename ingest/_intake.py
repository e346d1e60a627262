"""The one way in: a reading is committed to the journal, then acknowledged, then written to the store."""

import logging
import threading
from collections.abc import Callable, Sequence
from datetime import tzinfo

from ingest._decoded import Decoded
from storage._errors import StoreRefusedError, StoreUnavailableError
from storage._journal import Entry, SetAside, batch_of
from storage._reading import Batch, size
from storage._site import Site

log = logging.getLogger(__name__)

_READINGS_A_BATCH = 5000


class Intake:
    def __init__(
        self,
        site: Site,
        clock: Callable[[], int],
        on_journalled: Callable[[], None] = lambda: None,
        on_stored: Callable[[], None] = lambda: None,
    ) -> None:
        self._site = site
        self.clock = clock
        self._on_journalled = on_journalled
        self._on_stored = on_stored
        self._draining = threading.Lock()

    def zone_of(self, logger: str) -> tzinfo | None:
        return self._site.pours.zone_of(logger)

    def accept(self, source: str, messages: Sequence[tuple[bytes, Decoded]]) -> None:
        """Make messages durable: their readings, and the whole of any that had a problem."""
        readings = [reading for _, decoded in messages for reading in decoded.readings]
        unread = [
            SetAside(self.clock(), source, "; ".join(decoded.problems), raw)
            for raw, decoded in messages
            if decoded.problems
        ]
        self._site.journal.append(readings, unread)
        if unread:
            log.warning("Set aside a message from %r: %s", source, unread[0].reason[:300])
        self._on_journalled()

    def accept_batch(self, batch: Batch) -> None:
        """Make all of a file's readings durable, or none."""
        self._site.journal.append_batch(batch)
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

    def drain(self, wait_seconds: float = -1, on_progress: Callable[[int], None] = lambda _done: None) -> None:
        """Move the journal into the reading store. Cut short at any point, it is safe to run again."""
        if not self._draining.acquire(timeout=wait_seconds):
            return
        try:
            done = 0
            while entries := self._site.journal.oldest(_READINGS_A_BATCH):
                done += self._store(entries)
                self._on_stored()
                on_progress(done)
        finally:
            self._draining.release()

    def _store(self, entries: list[Entry]) -> int:
        readings = batch_of(entries)
        try:
            self._site.readings.write(readings)
        except StoreRefusedError as refusal:
            if len(entries) > 1:
                return sum(self._store([entry]) for entry in entries)
            log.error("Readings are held in the journal until the next start: %s", refusal)
            self._site.pours.mark_changed(readings)  # the store may have taken some of them
            self._site.journal.hold(entries[0], str(refusal))
        else:
            self._site.pours.mark_changed(readings)
            self._site.journal.remove(entries)
        return size(readings)
