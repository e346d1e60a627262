"""A subscriber that acknowledges each message only once it is in the journal."""

import logging
import threading
from typing import Any
from urllib.parse import unquote, urlsplit

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from ingest._decoded import Decoded
from ingest._intake import Intake
from ingest._native import decode_native
from storage._errors import InputError, StoreUnavailableError

log = logging.getLogger(__name__)

TOPIC = "pourwatch/+/readings"


class MqttWorker:
    name = "mqtt"

    def __init__(self, url: str, client_id: str, intake: Intake) -> None:
        """`client_id` names the session in which the broker keeps messages while Pourwatch is away."""
        try:
            parts = urlsplit(url)
            port = parts.port or {"mqtt": 1883, "mqtts": 8883}[parts.scheme]
        except (KeyError, ValueError):
            port = 0
        if not port or parts.scheme not in ("mqtt", "mqtts") or not parts.hostname:
            raise InputError("POURWATCH_MQTT_URL must look like mqtt://[user:password@]host:1883, or mqtts://")
        self.is_connected = False
        self._address = parts.hostname, port
        self._intake = intake
        self._stopping = threading.Event()
        self._complaint: str | None = None

        client = self._client = Client(CallbackAPIVersion.VERSION2, client_id, clean_session=False, manual_ack=True)
        if parts.username:
            client.username_pw_set(unquote(parts.username), unquote(parts.password or ""))
        if parts.scheme == "mqtts":
            client.tls_set()
        client.reconnect_delay_set(1, 5)
        client.on_connect = self._on_connect
        client.on_connect_fail = lambda *_: self._lost("cannot be reached")
        client.on_subscribe = self._on_subscribe
        client.on_disconnect = lambda *_: self._lost(self._complaint or "closed the connection")
        client.on_message = self._on_message

    def start(self) -> None:
        self._client.connect_async(*self._address, keepalive=30)
        self._client.loop_start()

    def stop(self) -> None:
        self._stopping.set()
        self._client.disconnect()
        self._client.loop_stop()

    def _on_connect(self, client: Client, _data: Any, _flags: Any, reason: ReasonCode, _properties: Any) -> None:
        if reason.is_failure:
            self._lost(f"refused the connection ({reason})")
        else:
            # Always, since a broker that has restarted may have forgotten the session.
            client.subscribe(TOPIC, qos=1)

    def _on_subscribe(
        self, _client: Client, _data: Any, _mid: int, granted: list[ReasonCode], _properties: Any
    ) -> None:
        if granted[0].is_failure:
            self._lost(f"refused the subscription to {TOPIC}")
        else:
            log.info("Subscribed to %s at %s:%d", TOPIC, *self._address)
            self.is_connected, self._complaint = True, None

    def _lost(self, complaint: str) -> None:
        self.is_connected = False
        if complaint != self._complaint and not self._stopping.is_set():
            log.warning("The MQTT broker at %s:%d %s", *self._address, complaint)
        self._complaint = complaint

    def _on_message(self, client: Client, _data: Any, message: MQTTMessage) -> None:
        topic, payload = message.topic, bytes(message.payload)
        if self._intake.accept_patiently(
            f"mqtt {topic}", lambda: [(payload, self._decode(topic, payload))], self._stopping
        ):
            client.ack(message.mid, message.qos)

    def _decode(self, topic: str, payload: bytes) -> Decoded:
        try:
            return decode_native(
                topic.removeprefix("pourwatch/").removesuffix("/readings"), payload, self._intake.zone_of
            )
        except StoreUnavailableError:
            raise
        except Exception as error:
            # This would end paho's thread, and the broker would send the same message to its successor.
            log.exception("A message on %r could not be decoded", topic)
            return Decoded(problems=[f"Pourwatch failed on this message: {error!r}"])
