"""A logger on a modem: the native payload over MQTT, with any backlog sent as lists."""

import json
from itertools import islice
from urllib.parse import unquote, urlsplit

from paho.mqtt.client import Client, MQTTMessageInfo
from paho.mqtt.enums import CallbackAPIVersion

from firmware_sim._firmware import Firmware

_SAMPLES_A_MESSAGE = 100


class MqttLink:
    def __init__(self, firmware: Firmware, url: str) -> None:
        parts = urlsplit(url)
        if parts.scheme != "mqtt" or not parts.hostname:
            raise ValueError("the simulator needs a URL such as mqtt://[user:password@]host:1883")
        self.firmware = firmware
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
        samples = list(islice(self.firmware.buffer, _SAMPLES_A_MESSAGE))
        if samples and self._has_signal and self._client.is_connected():
            payload = [{"time": sample.time_text, "values": sample.values} for sample in samples]
            text = json.dumps(payload if len(payload) > 1 else payload[0])
            receipt = self._client.publish(f"pourwatch/{self.firmware.name}/readings", text, qos=1)
            self._in_flight = receipt, [sample.number for sample in samples]
