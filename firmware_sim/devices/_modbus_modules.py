"""Modbus modules. They frame for themselves, so as to share no code with the driver."""

import struct
from typing import Any

from firmware_sim.devices._instruments import Instrument, crc16

_Tables = dict[int, dict[int, int]]
"""By function, then by address."""


class ModbusModule(Instrument):
    """Signed tenths of a degree in its holding registers, and 0x8000 for an open probe."""

    over_tcp = False

    @property
    def settings(self) -> dict[str, Any]:
        return {"driver": "modbus", "address": self.address, "reference": 40001, "scale": 0.1}

    def tables(self) -> _Tables:
        return {3: dict(enumerate(0x8000 if value is None else round(value * 10) & 0xFFFF for value in self.read()))}

    def hear(self, data: bytes) -> bytes:
        request = self._heard = (self._heard + data)[-12:]
        if self.over_tcp:
            if len(request) < 12 or request[2:7] != bytes([0, 0, 0, 6, self.address]):
                return b""
            self._heard, reply = b"", self._answer(request[7:])
            return request[:4] + struct.pack(">HB", len(reply) + 1, self.address) + reply
        request = request[-8:]
        if len(request) < 8 or request[0] != self.address or crc16(request, 0xFFFF):
            return b""
        self._heard, reply = b"", request[:1] + self._answer(request[1:6])
        return reply + struct.pack("<H", crc16(reply, 0xFFFF))

    def _answer(self, request: bytes) -> bytes:
        function, start, count = struct.unpack(">BHH", request)
        table = self.tables().get(function)
        if table is None or not all(address in table for address in range(start, start + count)):
            return bytes([function | 0x80, 1 if table is None else 2])
        values = [table[address] for address in range(start, start + count)]
        if function < 3:
            body = sum(bit << place for place, bit in enumerate(values)).to_bytes((count + 7) // 8, "little")
        else:
            body = struct.pack(f">{count}H", *values)
        return bytes([function, len(body)]) + body

    def _all_eight(self) -> tuple[list[float | None], int]:
        """The values, and the mask of the inputs in use."""
        values = self.read()
        return [*values, *[None] * 8][:8], 2 ** len(values) - 1


class Adam4118(ModbusModule):
    """Set to type T: −100 to 400 °C over an unsigned register."""

    @property
    def settings(self) -> dict[str, Any]:
        return {"driver": "adam_4118", "address": self.address}

    def tables(self) -> _Tables:
        values, mask = self._all_eight()
        raws = [0xFFFF if value is None else min(max(round((value + 100) * 131.07), 0), 0xFFFF) for value in values]
        return {3: dict(enumerate(raws)) | dict.fromkeys(range(200, 208), 0x10) | {210: 0x4118, 220: mask}}


class M7018(ModbusModule):
    """Set to type T, in hex format: a signed register, with 400 °C at its top."""

    @property
    def settings(self) -> dict[str, Any]:
        return {"driver": "m_7018", "address": self.address}

    def tables(self) -> _Tables:
        values, mask = self._all_eight()
        raws = dict(
            enumerate(0x7FFF if v is None else round(min(max(v, -270), 400) * 81.9175) & 0xFFFF for v in values)
        )
        beyond = {128 + index: int(value is None) for index, value in enumerate(values)}
        return {1: {268: 0}, 2: beyond, 3: raws | dict.fromkeys(range(256, 264), 0x10) | {489: mask}, 4: raws}
