"""The service's inbox, whose journal is drained into the reading store."""

import logging
import threading
from collections.abc import Callable
from datetime import tzinfo

from ingest._inbox import Inbox
from storage._errors import StoreRefusedError
from storage._journal import Entry, batch_of
from storage._reading import size
from storage._site import Site

log = logging.getLogger(__name__)

_READINGS_A_BATCH = 5000


class Intake(Inbox):
    def __init__(
        self,
        site: Site,
        clock: Callable[[], int],
        on_journalled: Callable[[], None] = lambda: None,
        on_stored: Callable[[], None] = lambda: None,
    ) -> None:
        super().__init__(site.journal, clock, on_journalled)
        self._site = site
        self._on_stored = on_stored
        self._draining = threading.Lock()

    def zone_of(self, logger: str) -> tzinfo | None:
        return self._site.pours.zone_of(logger)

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
