"""A logger on a modem: its samples over MQTT, with any backlog that its format can carry."""

import json
from itertools import islice
from urllib.parse import unquote, urlsplit

from paho.mqtt.client import Client, MQTTMessageInfo
from paho.mqtt.enums import CallbackAPIVersion

from firmware_sim.devices import DIALECTS, Firmware


class MqttLink:
    def __init__(self, firmware: Firmware, url: str, dialect: str = "pourwatch") -> None:
        parts = urlsplit(url)
        if parts.scheme != "mqtt" or not parts.hostname:
            raise ValueError("the simulator needs a URL such as mqtt://[user:password@]host:1883")
        self.firmware = firmware
        self._dialect = DIALECTS[dialect]
        self._has_signal = True
        self._in_flight: tuple[MQTTMessageInfo, list[int]] | None = None
        self._client = Client(CallbackAPIVersion.VERSION2, f"simulated-{firmware.name}")
        if parts.username:
            self._client.username_pw_set(unquote(parts.username), unquote(parts.password or ""))
        self._client.reconnect_delay_set(1, 2)
        self._client.connect_async(parts.hostname, parts.port or 1883)
        self._client.loop_start()

    def restore(self) -> None:
        self._has_signal = True

    def drop(self) -> None:
        self._has_signal = False

    def close(self) -> None:
        self._client.disconnect()
        self._client.loop_stop()

    def pump(self) -> None:
        if self._in_flight:
            receipt, numbers = self._in_flight
            if receipt.rc == 0 and not receipt.is_published():
                return
            self._in_flight = None
            for number in numbers if receipt.rc == 0 else ():
                self.firmware.acknowledge(number)
        while not self._dialect.backlog and len(self.firmware.buffer) > 1:
            self.firmware.buffer.popleft()
        samples = list(islice(self.firmware.buffer, self._dialect.backlog or 1))
        if samples and self._has_signal and self._client.is_connected():
            for topic, payload in self._dialect.messages(self.firmware.name, samples):
                text = payload if isinstance(payload, str) else json.dumps(payload)
                receipt = self._client.publish(topic, text, qos=1, retain=self._dialect.retains)
            self._in_flight = receipt, [sample.number for sample in samples]
