"""A logger on a serial cable: text lines on a pseudo-terminal, each sent until it is acknowledged."""

import binascii
import time
from itertools import islice
from pathlib import Path

from firmware_sim.devices import Firmware, Sample
from firmware_sim.links._terminal import Terminal

_WINDOW = 32
_RESEND_SECONDS = 2


class SerialLink:
    def __init__(self, firmware: Firmware, path: Path) -> None:
        self.firmware = firmware
        self._cable = Terminal(path)
        self._in_flight: dict[bytes, int] = {}
        self._sent_at = 0.0
        self._unsent = self._heard = b""
        self.restore()

    def restore(self) -> None:
        if not self._cable.is_plugged:
            self._cable.plug()
            self._in_flight, self._heard = {}, b""
            self._unsent = f"# {self.firmware.name} ready\r\n".encode()

    def drop(self) -> None:
        self._cable.unplug()

    close = drop

    def pump(self) -> None:
        if not self._cable.is_plugged:
            return
        self._heard += self._cable.read()
        *replies, self._heard = self._heard.split(b"\r\n")
        for reply in replies:
            if (number := self._in_flight.pop(reply.removeprefix(b"ACK "), None)) is not None:
                self.firmware.acknowledge(number)
        if not self._unsent and (not self._in_flight or time.monotonic() - self._sent_at > _RESEND_SECONDS):
            self._send_window()
        self._unsent = self._unsent[self._cable.write(self._unsent) :]

    def _send_window(self) -> None:
        self._in_flight, self._sent_at = {}, time.monotonic()
        for sample in islice(self.firmware.buffer, _WINDOW):
            body = _text(sample)
            crc = b"%04X" % binascii.crc_hqx(body, 0xFFFF)
            if crc in self._in_flight:  # the reply would not say which of the two lines it is for
                break
            self._in_flight[crc] = sample.number
            self._unsent += body + b"*" + crc + b"\r\n"


def _text(sample: Sample) -> bytes:
    values = (f"{channel}={'OPEN' if value is None else value}" for channel, value in sample.values.items())
    return ",".join([sample.time_text, *values]).encode()
