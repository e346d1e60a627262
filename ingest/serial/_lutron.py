"""Lutron meters, such as the TM-947SD and BTM-4208SD. They send a frame for each channel, over and over.

    02 '4' channel unit unit sign decimals digit×8 0D

There is no checksum, so every byte is checked. An open probe fills the digits with 0x18.
"""

import re

from ingest.decoded import Decoded, ZoneLookup
from ingest.serial._device import Decoder, Every, Frame, Streaming, Value
from pourdata.instants import SECOND

_FRAME = re.compile(rb"\x024([1-9A-C])(\d\d)([01])([0-3])([0-9\x18\x19]{8})\r")
_LENGTH, _MOST_JUNK = 16, 1024
_UNITS = {b"01": "C", b"02": "F"}


class Lutron(Streaming):
    every_seconds: Every = 30

    def decoder(self) -> Decoder:
        return _LutronDecoder(self)


class _LutronDecoder:
    def __init__(self, device: Lutron) -> None:
        self.unfinished = b""
        self._device = device
        self._kept_at: dict[int, int] = {}
        self._sweep_at, self._last_input = 0, 99

    def feed(self, data: bytes, now: int, zone: ZoneLookup) -> list[Frame]:
        data, at, frames = self.unfinished + data, 0, []
        for match in _FRAME.finditer(data):
            if data[at : match.start()].strip():
                frames.append(_unreadable(data[at : match.start()]))
            frames += self._decode(match, now)
            at = match.end()
        self.unfinished = data[at:]
        if len(self.unfinished) > _MOST_JUNK:
            frames.append(_unreadable(self.unfinished[:-_LENGTH]))
            self.unfinished = self.unfinished[-_LENGTH:]
        return frames

    def _decode(self, match: re.Match[bytes], now: int) -> list[Frame]:
        channel, unit, sign, decimals, digits = match.groups()
        index = int(channel, 16) - 1
        # The channels of one sweep share a time, so that a differential needs no interpolation.
        if index <= self._last_input or not 0 <= now - self._sweep_at < 5 * SECOND:
            self._sweep_at = now
        self._last_input = index
        if index in self._kept_at and 0 <= self._sweep_at - self._kept_at[index] < self._device.every_seconds * SECOND:
            return []
        self._kept_at[index] = self._sweep_at
        if unit not in _UNITS:
            return [
                Frame(match[0], Decoded(problems=[f"unit {unit.decode()} is not °C or °F; check the meter's mode"]))
            ]
        number = int(digits) / 10 ** int(decimals) * (-1 if sign == b"1" else 1) if digits.isdigit() else None
        return [Frame(match[0], self._device.decoded([Value(index, number, _UNITS[unit])], self._sweep_at))]


def _unreadable(raw: bytes) -> Frame:
    return Frame(raw, Decoded(problems=["not a whole Lutron frame; if this goes on, check the cable and baud rate"]))
