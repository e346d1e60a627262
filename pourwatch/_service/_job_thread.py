"""A job that runs as soon as it is woken."""

import logging
import threading
from collections.abc import Callable

from pourdata.errors import StoreUnavailableError

log = logging.getLogger(__name__)


class Job:
    """Runs some work, and reports each kind of failure once instead of at every attempt."""

    def __init__(self, name: str, work: Callable[[], object]) -> None:
        self.name = name
        self.failure: str | None = None
        self._work = work

    def run(self) -> None:
        try:
            self._work()
        except Exception as error:
            if str(error) != self.failure:
                is_expected = isinstance(error, StoreUnavailableError)
                log.error("%s failed, and will be tried again: %s", self.name, error, exc_info=not is_expected)
            self.failure = str(error)
        else:
            if self.failure is not None:
                log.info("%s is working again", self.name)
            self.failure = None


class JobThread:
    """A thread for one job. It runs at its start, when it is woken, and again after a failure.

    It has no period of its own: the `Scheduler` wakes it.
    """

    def __init__(self, job: Job, *, rest_seconds: float = 0, retry_seconds: float = 1) -> None:
        """After each run it rests, woken or not, so that work that comes in a stream is done in batches.

        After a failure it waits `retry_seconds` instead, and no wake shortens that.
        """
        self.job = job
        self.stopping = threading.Event()
        self._rest, self._retry = rest_seconds, retry_seconds
        self._is_busy = False
        self._woken = threading.Event()
        self._thread = threading.Thread(target=self._run, name=job.name, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def wake(self) -> None:
        """There is new work. A run that has begun may have missed it, so another follows."""
        self._woken.set()

    def wake_if_idle(self) -> None:
        """Its period has come. A run that has begun will do, or a job slower than its period would never pause."""
        if not self._is_busy:
            self.wake()

    def stop(self) -> None:
        """Work still unfinished after a few seconds is left. All of it is safe to take up again."""
        self.stopping.set()
        self._woken.set()
        self._thread.join(timeout=5)

    def _run(self) -> None:
        while not self.stopping.is_set():
            self._is_busy = True
            self._woken.clear()
            self.job.run()
            self._is_busy = False
            if self.job.failure is not None:
                self.stopping.wait(self._retry)
            elif not self.stopping.wait(self._rest):
                self._woken.wait()
