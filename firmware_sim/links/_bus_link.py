"""Instruments on one cable, with the faults of a real one."""

import time
from collections.abc import Sequence

from firmware_sim.devices import (
    M7018,
    Adam4118,
    CenterMeter,
    DconModule,
    Firmware,
    Instrument,
    LutronMeter,
    ModbusModule,
    Sdi12Sensor,
    TextLines,
)
from firmware_sim.links._terminal import Socket, Terminal

INSTRUMENTS: dict[str, type[Instrument]] = {
    "lines": TextLines,
    "modbus": ModbusModule,
    "adam_4118": Adam4118,
    "m_7018": M7018,
    "dcon": DconModule,
    "sdi_12": Sdi12Sensor,
    "lutron": LutronMeter,
    "center_309": CenterMeter,
}
_JUNK = b"\xfe\x00\xf8\x80\r\n"


class BusLink:
    def __init__(self, firmware: Firmware, cable: Terminal | Socket, instruments: Sequence[Instrument]) -> None:
        self.firmware, self.cable = firmware, cable
        self.hung: set[Instrument] = set()
        self.bytes_at_once = 4096
        self.junk = self.garbled = 0
        """How many of the next frames follow junk, and how many are damaged."""
        self._instruments = instruments
        self._unsent, self._spoke_at = b"", 0.0
        for instrument in instruments:
            if isinstance(instrument, ModbusModule):
                instrument.over_tcp = isinstance(cable, Socket)
        cable.plug()

    def restore(self) -> None:
        self.cable.plug()

    def drop(self) -> None:
        self.cable.unplug()
        self._unsent = b""

    close = drop

    def pump(self) -> None:
        heard, now = self.cable.read(), time.monotonic()
        for instrument in (device for device in self._instruments if device not in self.hung):
            self._send(instrument.hear(heard) if heard else b"", instrument.has_checksum)
            if instrument.interval and not self._unsent and now - self._spoke_at >= instrument.interval:
                self._spoke_at = now
                self._send(instrument.speak(), instrument.has_checksum)
        self._unsent = self._unsent[self.cable.write(self._unsent[: self.bytes_at_once]) :]

    def _send(self, frame: bytes, has_checksum: bool) -> None:
        if frame and self.garbled:
            # With a checksum, one wrong bit is enough. Without, a byte is lost, as when a buffer overruns.
            middle = len(frame) // 2 - 1
            wrong = bytes([frame[middle] ^ 1]) if has_checksum and isinstance(self.cable, Terminal) else b""
            frame = frame[:middle] + wrong + frame[middle + 1 :]
            self.garbled -= 1
        elif frame and self.junk:
            frame, self.junk = _JUNK + frame, self.junk - 1
        self._unsent += frame
