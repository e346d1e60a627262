"""A plain session beside a group's shared ones, for what is published while the group has no subscription.

Mosquitto 2.0 saves a session's plain subscriptions but not its shared ones. After a restart it would acknowledge and
drop every message until a member had subscribed again. This session keeps all that it gets, repeats being harmless,
until it is sure that the group is subscribed and that its own queue is empty. From then on it only acknowledges.
"""

import time
from typing import Any

from paho.mqtt.client import Client, MQTTMessage

from ingest.mqtt._worker import MqttWorker

_NO_TOPIC = "pourwatch/-"


class FallbackSession(MqttWorker):
    def __init__(self, member: MqttWorker, client_id: str) -> None:
        super().__init__(member.broker, client_id, member.inbox, member.needed, member.optional)
        self.is_covered = False
        self._member = member
        self._connected_at = 0.0
        self._is_asking = self._was_quiet = False
        self._client.on_unsubscribe = self._on_answer

    def _on_connect(self, client: Client, *details: Any) -> None:
        self.is_covered = self._is_asking = False
        self._connected_at = time.monotonic()
        self._member.subscribe_again()
        super()._on_connect(client, *details)

    def _on_message(self, client: Client, data: Any, message: MQTTMessage) -> None:
        self._was_quiet = False
        if self.is_covered:
            message.payload = b""
        super()._on_message(client, data, message)

    def _between_messages(self) -> None:
        is_shared = self.is_connected and self._member.subscribed_as_of > self._connected_at
        if is_shared and not self.is_covered and not self._is_asking:
            # All is acknowledged, so whatever the broker still has will come before its answer to this.
            self._is_asking = self._was_quiet = True
            self._client.unsubscribe(_NO_TOPIC)

    def _on_answer(self, *_: Any) -> None:
        self.is_covered, self._is_asking = self._was_quiet, False
