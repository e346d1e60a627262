"""The part that empties this process's journal. Every process that can be given a reading has it."""

from collections.abc import Callable
from contextlib import ExitStack

from ingest.intake import Intake
from pourwatch._clock import now
from pourwatch._service._job_thread import Job, JobThread
from pourwatch._service._scheduler import Scheduler
from storage.site import Site

_GATHER_SECONDS = 0.05
_DRAIN_SECONDS, _TELL_SECONDS, _LIST_UNREAD_SECONDS, _RESCUE_SECONDS = 1, 0.3, 1, 20


class Storing:
    def __init__(self, site: Site, scheduler: Scheduler, on_stored: Callable[[], None]) -> None:
        self._site, self._scheduler = site, scheduler
        self._drain = JobThread(Job("Storing readings", lambda: self.intake.drain()), rest_seconds=_GATHER_SECONDS)
        self.intake: Intake = Intake(site, now, on_journalled=self._drain.wake, on_stored=on_stored)

    def run_in(self, running: ExitStack) -> None:
        self._site.journal.release_held()
        # After the inputs have stopped, so that nothing waits in the journal of a process that may not come back.
        running.callback(Job("Storing the last readings", self._finish).run)
        for thread, every_seconds in (
            (JobThread(Job("Passing on waiting readings", self.intake.tell_of_waiting)), _TELL_SECONDS),
            (JobThread(Job("Listing unread messages", self.intake.list_set_aside)), _LIST_UNREAD_SECONDS),
            (JobThread(Job("Storing other processes' readings", self._rescue)), _RESCUE_SECONDS),
            (self._drain, _DRAIN_SECONDS),
        ):
            self._scheduler.run(running, thread, every_seconds)

    def health(self) -> dict[str, bool]:
        is_journal_working = self._scheduler.is_working() and self._site.journal.is_sound()
        return {"readings": self._drain.job.failure is None, "journal": is_journal_working}

    def _rescue(self) -> None:
        if self._drain.job.failure is None:
            self.intake.rescue()

    def _finish(self) -> None:
        done, last = self._site.journal.progress()
        if self._drain.job.failure is None and 0 < last - done < 100:
            self.intake.drain(wait_seconds=0)
