"""A subscriber that acknowledges each message only once it is in the journal."""

import logging
import sys
import threading
import time
from collections.abc import Sequence
from typing import Any

from paho.mqtt.client import Client, ConnectFlags, MQTTMessage, topic_matches_sub
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from ingest._broker import Broker
from ingest._decoded import Decoded
from ingest._inbox import Inbox
from ingest._messages.formats import decode_message
from ingest._messages.message import Message
from ingest._messages.source import FORMAT_TOPICS, MessageSource
from storage._errors import StoreUnavailableError

log = logging.getLogger(__name__)

_CAUGHT_UP_SECONDS, _LONGEST_BACKLOG_SECONDS = 0.5, 300


def usual_sources(timezone: str | None = None) -> list[MessageSource]:
    """Each format on its maker's own topic. Pourwatch's comes first."""
    return [MessageSource(format=name, timezone=timezone) for name, topic in FORMAT_TOPICS.items() if topic]


class MqttWorker:
    def __init__(
        self,
        broker: Broker,
        client_id: str,
        inbox: Inbox,
        needed: Sequence[MessageSource],
        optional: Sequence[MessageSource] = (),
        name: str = "mqtt",
    ) -> None:
        """`client_id` names the session in which the broker keeps messages while Pourwatch is away.

        The broker may refuse the `optional` topics. A message goes to the first source whose topic it matches.
        """
        self.name = name
        self.is_connected = False
        self._broker, self._inbox = broker, inbox
        self._sources = [*needed, *optional]
        self._filters = list(dict.fromkeys(source.filter for source in self._sources))
        self._needed = {source.filter for source in needed}
        self._stopping = threading.Event()
        self._complaint: str | None = None
        self._backlog_until = self._idle_since = 0.0

        client = self._client = Client(CallbackAPIVersion.VERSION2, client_id, clean_session=False, manual_ack=True)
        broker.let_in(client)
        client.reconnect_delay_set(1, 5)
        client.on_connect = self._on_connect
        client.on_connect_fail = lambda *_: self._lost(f"cannot be reached ({sys.exception()})")
        client.on_subscribe = self._on_subscribe
        client.on_disconnect = lambda *_: self._lost(self._complaint or "closed the connection")
        client.on_message = self._on_message

    @property
    def is_working(self) -> bool:
        return self.is_connected

    def start(self) -> None:
        self._client.connect_async(*self._broker.address, keepalive=30)
        self._client.loop_start()

    def stop(self) -> None:
        self._stopping.set()
        self._client.disconnect()
        self._client.loop_stop()

    def _on_connect(
        self, client: Client, _data: Any, flags: ConnectFlags, reason: ReasonCode, _properties: Any
    ) -> None:
        if reason.is_failure:
            self._lost(f"refused the connection ({reason})")
            return
        self._expect_a_backlog(flags.session_present)
        # Always, since a broker that has restarted may have forgotten the session.
        client.subscribe([(topic, 1) for topic in self._filters])

    def _on_subscribe(
        self, _client: Client, _data: Any, _mid: int, granted: list[ReasonCode], _properties: Any
    ) -> None:
        refused = {topic for topic, reason in zip(self._filters, granted, strict=False) if reason.is_failure}
        if refused & self._needed:
            self._lost(f"refused the subscription to {min(refused & self._needed)}")
        else:
            log.info("Subscribed to %s at %s", ", ".join(t for t in self._filters if t not in refused), self._broker)
            self.is_connected, self._complaint = True, None

    def _lost(self, complaint: str) -> None:
        self.is_connected = False
        if complaint != self._complaint and not self._stopping.is_set():
            log.warning("The MQTT broker at %s %s", self._broker, complaint)
        self._complaint = complaint

    def _expect_a_backlog(self, is_expected: bool) -> None:
        self._idle_since = time.monotonic()
        self._backlog_until = self._idle_since + _LONGEST_BACKLOG_SECONDS if is_expected else 0

    def _is_fresh(self, message: MQTTMessage) -> bool:
        """Nothing marks a message that waited in the broker's queue, but they come first and without a pause."""
        if self.is_connected and time.monotonic() - self._idle_since > _CAUGHT_UP_SECONDS:
            self._backlog_until = 0
        return not (message.retain or message.dup or (message.qos and time.monotonic() < self._backlog_until))

    def _on_message(self, client: Client, _data: Any, message: MQTTMessage) -> None:
        topic, payload, now, is_fresh = (
            message.topic,
            bytes(message.payload),
            self._inbox.clock(),
            self._is_fresh(message),
        )
        started = time.monotonic()
        # An empty message only clears a retained one.
        if not payload or self._inbox.accept_patiently(
            f"mqtt {topic}", lambda: [(payload, self._decode(topic, payload, now, is_fresh))], self._stopping
        ):
            client.ack(message.mid, message.qos)
        self._idle_since = time.monotonic()
        if self._idle_since - started > 10:  # the disk was full, and messages have queued meanwhile
            self._expect_a_backlog(True)

    def _decode(self, topic: str, payload: bytes, now: int, is_fresh: bool) -> Decoded:
        source = next((source for source in self._sources if topic_matches_sub(source.filter, topic)), None)
        if source is None:
            return Decoded(problems=["the devices file no longer has this topic"])
        try:
            return decode_message(
                Message(source, topic, payload, now, is_fresh, self._inbox.zone_of, source.logger_on(topic))
            )
        except StoreUnavailableError:
            raise
        except Exception as error:
            # This would end paho's thread, and the broker would send the same message to its successor.
            log.exception("A message on %r could not be decoded", topic)
            return Decoded(problems=[f"Pourwatch failed on this message: {error!r}"])
