"""The timer of a process: APScheduler wakes each periodic job's thread, whatever is done to the clock.

APScheduler keeps its due times by the time of day. As it comes, it stands still for as long as the clock was set back,
and when the clock jumps from 1970 it lists every run that was missed. The two subclasses here prevent both.
"""

import logging
import math
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from datetime import UTC, datetime
from typing import Any

from apscheduler.executors.debug import DebugExecutor
from apscheduler.jobstores.memory import MemoryJobStore
from apscheduler.schedulers.background import BackgroundScheduler

from pourdata.instants import moment
from pourwatch._clock import now
from pourwatch._service._job_thread import JobThread
from pourwatch._service._part import start

log = logging.getLogger(__name__)

_LONGEST_WAIT_SECONDS = 1
"""The most that a change of the clock can delay a job."""
_STALLED_SECONDS = 10
"""Long enough for a busy machine, and well inside the heartbeat's usual minute."""


class Scheduler:
    """Start it before the threads that it wakes, so that it stops after them and leases are renewed to the end."""

    def __init__(self) -> None:
        logging.getLogger("apscheduler").setLevel(logging.WARNING)  # it logs every run
        self._scheduler = _ShortWaitScheduler(
            timezone=UTC,
            jobstores={"default": _ClockProofJobStore()},
            # This executor calls a job in the scheduler's own thread. A wake takes no time, so it needs no pool.
            executors={"default": DebugExecutor()},
            job_defaults={"coalesce": True, "misfire_grace_time": None},
        )
        # Periods that count from one moment fall due together, which halves the scheduler's passes.
        self._origin = moment(now())
        self._ticked_at = -math.inf
        self._was_working = True
        self.every(_LONGEST_WAIT_SECONDS, self._tick)

    def start(self) -> None:
        self._tick()
        self._scheduler.start()

    def stop(self) -> None:
        # APScheduler waits for its thread without a limit, and a stalled one must not keep the process alive.
        stopper = threading.Thread(target=self._scheduler.shutdown, name="Stopping the scheduler", daemon=True)
        stopper.start()
        stopper.join(timeout=1)

    def every(self, seconds: float, wake: Callable[[], None]) -> None:
        """`wake` must return at once, since every other job waits for it."""
        self._scheduler.add_job(wake, "interval", seconds=seconds, start_date=self._origin)

    def run(self, running: ExitStack, thread: JobThread, every_seconds: float) -> None:
        """Start the thread, and wake it at that period. It stops when the stack is closed."""
        start(running, thread)
        self.every(every_seconds, thread.wake_if_idle)

    def is_working(self) -> bool:
        """Whether a job of its own has run lately, which shows a thread that has died as well as one that is stuck."""
        is_working = time.monotonic() - self._ticked_at < _STALLED_SECONDS
        if self._was_working and not is_working:
            log.error("The scheduler has stopped, so no periodic job runs. Restart this process.")
        elif is_working and not self._was_working:
            log.info("The scheduler is working again")
        self._was_working = is_working
        return is_working

    def _tick(self) -> None:
        self._ticked_at = time.monotonic()


class _ClockProofJobStore(MemoryJobStore):  # type: ignore[misc]
    """Makes a job due at once when the clock has changed under it. To wake a thread early does no harm."""

    _asked_at = datetime.min.replace(tzinfo=UTC)

    def get_due_jobs(self, now: datetime) -> Any:
        was_set_back, self._asked_at = now < self._asked_at, now
        for job in self.get_all_jobs():
            is_out_of_step = abs(job.next_run_time - now) > job.trigger.interval
            if was_set_back or is_out_of_step:
                job.next_run_time = now
                self.update_job(job)
        return super().get_due_jobs(now)


class _ShortWaitScheduler(BackgroundScheduler):  # type: ignore[misc]
    def _process_jobs(self) -> float:
        """A pass reads the clock again to work out its wait, so a step back during the pass would be waited out.

        The method is private to APScheduler 3, which is why pyproject.toml keeps it below version 4.
        """
        wait_seconds: float | None = super()._process_jobs()
        return _LONGEST_WAIT_SECONDS if wait_seconds is None else min(wait_seconds, _LONGEST_WAIT_SECONDS)
