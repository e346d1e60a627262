"""A limit on how often something may be tried, such as a password. It is held in memory."""

import threading
from collections.abc import Hashable, Mapping

from fastapi import HTTPException

from pourdata.instants import MINUTE, SECOND

WINDOW = 15 * MINUTE


class Throttle:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._tries: dict[Hashable, list[int]] = {}

    def count(self, most: Mapping[Hashable, int], now: int) -> None:
        """Counts a try under each key before it is made, so that many at once cannot slip through."""
        with self._lock:
            recent = ((key, [at for at in tries if 0 <= now - at < WINDOW]) for key, tries in self._tries.items())
            self._tries = {key: tries for key, tries in recent if tries}
            if full := [self._tries[key][0] for key in most if len(self._tries.get(key, ())) >= most[key]]:
                wait = max(full) + WINDOW - now
                detail = f"There have been too many attempts. Try again in {-(-wait // MINUTE)} min."
                raise HTTPException(429, detail, {"Retry-After": str(-(-wait // SECOND))})
            for key in most:
                self._tries.setdefault(key, []).append(now)

    def forgive(self, keys: Mapping[Hashable, int]) -> None:
        """Take back the try that has just succeeded."""
        with self._lock:
            for key in keys:
                self._tries[key] = self._tries.get(key, [])[:-1]
