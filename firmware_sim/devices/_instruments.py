"""Meters and modules that keep nothing, and give only what their probes read now."""

import re
import struct
from collections.abc import Callable, Sequence
from typing import Any

Values = Callable[[], Sequence[float | None]]
"""In °C. None is an open probe."""


class Instrument:
    inputs = 8
    has_checksum = True
    interval = 0.0
    """Seconds between the things that it says unasked."""

    def __init__(self, values: Values, address: int = 1) -> None:
        self._values, self.address = values, address
        self._heard = b""

    @property
    def settings(self) -> dict[str, Any]:
        """Its table in a devices file."""
        raise NotImplementedError

    def hear(self, data: bytes) -> bytes:
        return b""

    def speak(self) -> bytes:
        return b""

    def read(self) -> list[float | None]:
        return list(self._values())[: self.inputs]

    def _commands(self, data: bytes, end: bytes) -> list[bytes]:
        *whole, self._heard = (self._heard + data)[-300:].split(end)
        return whole


class TextLines(Instrument):
    interval, inputs = 0.2, 100

    @property
    def settings(self) -> dict[str, Any]:
        return {"driver": "lines", "checksum": "nmea"}

    def speak(self) -> bytes:
        body, check = ",".join("nan" if value is None else f"{value:.2f}" for value in self.read()).encode(), 0
        for byte in body:
            check ^= byte
        return b"$%s*%02X\r\n" % (body, check)


class LutronMeter(Instrument):
    interval, inputs, has_checksum = 0.2, 12, False

    @property
    def settings(self) -> dict[str, Any]:
        return {"driver": "lutron"}

    def speak(self) -> bytes:
        frames = []
        for number, value in enumerate(self.read(), start=1):
            digits = b"\x18" * 8 if value is None else b"%08d" % round(abs(value) * 10)
            frames.append(b"\x024%X01%d1%s\r" % (number, (value or 0) < 0, digits))
        return b"".join(frames)


class CenterMeter(Instrument):
    inputs, has_checksum = 4, False
    mode = 0x80

    @property
    def settings(self) -> dict[str, Any]:
        return {"driver": "center_309"}

    def hear(self, data: bytes) -> bytes:
        if b"A" not in data:
            return b""
        frame, values = bytearray(45), [*self.read(), None, None, None][:4]
        frame[0], frame[1], frame[44] = 2, self.mode, 3
        for index, value in enumerate(values):
            shown = (value or 0) if self.mode & 0x80 else (value or 0) * 1.8 + 32
            is_whole = abs(shown) >= 200
            struct.pack_into(">h", frame, 7 + 2 * index, round(shown * (1 if is_whole else 10)))
            frame[39] |= (value is None) << index
            frame[43] |= is_whole << index
        return bytes(frame)


class DconModule(Instrument):
    """Set to type T, with its checksum on."""

    @property
    def settings(self) -> dict[str, Any]:
        return {"driver": "dcon", "address": self.address, "checksum": True}

    def hear(self, data: bytes) -> bytes:
        replies = b""
        for line in self._commands(data, b"\r"):
            match = re.search(rb"([$#]%02X)(\w?)(..)$" % self.address, line)
            if match and b"%02X" % (sum(match[1] + match[2]) & 0xFF) == match[3]:
                reply = self._answer(match[1][:1] + match[2])
                replies += b"%s%02X\r" % (reply, sum(reply) & 0xFF)
        return replies

    def _answer(self, command: bytes) -> bytes:
        if command == b"#":
            cells = ("+9999" if v is None or v > 400 else "-0000" if v < -100 else f"{v:+07.2f}" for v in self.read())
            return b">" + "".join(cells).encode()
        return b"!%02X100640" % self.address if command == b"$2" else b"?%02X" % self.address


class Sdi12Sensor(Instrument):
    """It is ready at once, and says so. A pseudo-terminal carries no break, so it needs none."""

    inputs = 9
    _pages: Sequence[bytes] = ()

    @property
    def settings(self) -> dict[str, Any]:
        return {"driver": "sdi_12", "address": str(self.address), "baud": 9600}

    def hear(self, data: bytes) -> bytes:
        own, replies = b"%d" % self.address, b""
        for command in self._commands(data, b"!"):
            if match := re.search(own + rb"([MC])(C?)$", command):
                cells = [b"-9999" if value is None else b"%+.2f" % value for value in self.read()]
                pages = [own + b"".join(cells[start : start + 4]) for start in range(0, len(cells), 4)]
                self._pages = [page + (_sdi12_crc(page) if match[2] else b"") for page in pages]
                is_concurrent = match[1] == b"C"
                replies += own + (
                    b"000%02d\r\n" % len(cells) if is_concurrent else b"001%d\r\n%s\r\n" % (len(cells), own)
                )
            elif match := re.search(own + rb"D(\d)$", command):
                page_number = int(match[1])
                replies += (self._pages[page_number] if page_number < len(self._pages) else own) + b"\r\n"
            elif command.endswith(own):
                replies += own + b"\r\n"
        return replies


def crc16(data: bytes, start: int) -> int:
    """The reflected CRC with polynomial 0x8005, fed a bit at a time."""
    register = start
    for bit in (byte >> shift & 1 for byte in data for shift in range(8)):
        register = register >> 1 ^ 0xA001 * ((register ^ bit) & 1)
    return register


def _sdi12_crc(data: bytes) -> bytes:
    value = crc16(data, 0)
    return bytes([0x40 + value // 4096, 0x40 + value // 64 % 64, 0x40 + value % 64])
