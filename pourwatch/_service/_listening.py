"""The part that reads the loggers. In an MQTT group it also holds its share of the sessions that have no process."""

import logging
from contextlib import ExitStack
from typing import TYPE_CHECKING

from ingest.intake import Inbox
from ingest.mqtt import FallbackSession, MqttWorker
from pourwatch._inputs import workers
from pourwatch._service._part import start
from pourwatch._service._scheduler import Scheduler
from pourwatch._settings import Settings

if TYPE_CHECKING:
    from storage.records import Leases

log = logging.getLogger(__name__)


class Listening:
    def __init__(
        self, settings: Settings, scheduler: Scheduler, inbox: Inbox, leases: "Leases | None" = None, place: int = 0
    ) -> None:
        self.workers = workers(settings, inbox, place)
        self._settings, self._scheduler, self._leases = settings, scheduler, leases
        self._adopted: dict[str, MqttWorker] = {}

    def run_in(self, running: ExitStack) -> None:
        start(running, *self.workers)
        member = next((worker for worker in self.workers if isinstance(worker, MqttWorker) and worker.group), None)
        if member and self._leases:
            from pourwatch._service._lease_group import LeaseGroup  # a site computer is spared the records' libraries

            def adopt() -> None:
                fallback = f"pourwatch-group-{member.group}"
                self._hold({name for name in (fallback, *group.gone) if group.has(name)}, fallback, member)

            kind, seconds = f"MQTT group {member.group}", self._settings.lease_seconds
            group = LeaseGroup(self._leases, kind, member.client_id, seconds, on_renewed=adopt)
            running.callback(self._hold, set(), "", member)
            self._scheduler.run(running, group, group.renew_seconds)

    def health(self) -> dict[str, bool]:
        """Workers can share a name, as those of two brokers do."""
        failing = {worker.name for worker in self.workers if not worker.is_working}
        return {worker.name: worker.name not in failing for worker in self.workers}

    def _hold(self, sessions: set[str], fallback: str, member: MqttWorker) -> None:
        """The broker goes on dealing messages to a session whose process has died."""
        for name in self._adopted.keys() - sessions:
            self._adopted.pop(name).stop()
        for name in sessions - self._adopted.keys():
            if name != fallback:
                log.warning("Taking over the MQTT session %s, whose process has stopped", name)
            self._adopted[name] = FallbackSession(member, name) if name == fallback else member.like(name)
            self._adopted[name].start()
