"""The part that reads the loggers. In an MQTT group it also holds its share of the sessions that have no process."""

import logging
from contextlib import ExitStack
from typing import TYPE_CHECKING

from ingest.intake import Inbox
from ingest.mqtt import FallbackSession, MqttWorker
from pourwatch._inputs import workers
from pourwatch._service._part import start
from pourwatch._settings import Settings

if TYPE_CHECKING:
    from storage.records import Leases

log = logging.getLogger(__name__)


class Listening:
    def __init__(self, settings: Settings, inbox: Inbox, leases: "Leases | None" = None, place: int = 0) -> None:
        self.workers = workers(settings, inbox, place)
        self._settings, self._leases = settings, leases
        self._adopted: dict[str, MqttWorker] = {}

    def run_in(self, running: ExitStack) -> None:
        start(running, *self.workers)
        member = next((one for one in self.workers if isinstance(one, MqttWorker) and one.group), None)
        if member and self._leases:
            from pourwatch._service._lease_group import LeaseGroup  # a site computer is spared the records' libraries

            def adopt() -> None:
                net = f"pourwatch-group-{member.group}"
                self._hold({name for name in (net, *group.gone) if group.has(name)}, net, member)

            kind, seconds = f"MQTT group {member.group}", self._settings.lease_seconds
            group = LeaseGroup(self._leases, kind, member.client_id, seconds, on_renewed=adopt)
            running.callback(self._hold, set(), "", member)
            start(running, group)

    def health(self) -> dict[str, bool]:
        every = self.workers
        return {one.name: all(other.is_working for other in every if other.name == one.name) for one in every}

    def _hold(self, sessions: set[str], net: str, member: MqttWorker) -> None:
        """The broker goes on dealing messages to a session whose process has died."""
        for name in self._adopted.keys() - sessions:
            self._adopted.pop(name).stop()
        for name in sessions - self._adopted.keys():
            if name != net:
                log.warning("Taking over the MQTT session %s, whose process has stopped", name)
            self._adopted[name] = FallbackSession(member, name) if name == net else member.like(name)
            self._adopted[name].start()
