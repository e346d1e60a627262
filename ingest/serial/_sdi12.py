"""SDI-12, version 1.3.

    1MC!  →  10022            two values within 2 s
          ←  1                ready
    1D0!  →  1+41.25-2.5Fh\\   the values, then a CRC

At 1200 baud Pourwatch wakes the sensor itself. At any other rate, an adapter is taken to do that.
"""

import re
import time
from contextlib import suppress
from typing import Annotated, Any

from pydantic import BeforeValidator, StringConstraints, model_validator

from ingest.serial._device import Polled, Value
from ingest.serial._wire import BadReplyError, NoReplyError, Wire
from pourdata.pours import Number

_BAUD, _ATTEMPTS = 1200, 3
_BREAK_SECONDS, _MARKING_SECONDS = 0.015, 0.01


class Sdi12(Polled):
    address: Annotated[str, StringConstraints(pattern="^[0-9A-Za-z]$")] = "0"
    command: Annotated[str, StringConstraints(pattern="^[MC][1-9]?$"), BeforeValidator(lambda t: str(t).upper())] = "M"
    crc: bool = True
    fault_codes: tuple[Number, ...] = ()

    @model_validator(mode="before")
    @classmethod
    def _speaks_as_the_standard_does(cls, data: Any) -> Any:
        is_direct = isinstance(data, dict) and data.get("baud", _BAUD) == _BAUD
        return {"baud": _BAUD, "framing": "7E1"} | data if is_direct else data

    @property
    def place_on_bus(self) -> str:
        return f"SDI-12 address {self.address}, command {self.command}"

    def input_name(self, index: int) -> str:
        return f"V{index + 1}"

    def poll(self, wire: Wire) -> list[Value]:
        is_concurrent = self.command[0] == "C"
        command = self.command[0] + "C" * self.crc + self.command[1:]
        promise = self._ask(wire, command, r"\d{5}" if is_concurrent else r"\d{4}")
        seconds, count = int(promise[:3]), int(promise[3:])
        if not count:
            raise BadReplyError(f"it has no values for the command {self.command}")
        self.check_count(count)
        # Nothing may be sent meanwhile, since a break aborts the measurement.
        if is_concurrent:
            wire.pause(seconds)
        elif seconds and not wire.heard.endswith(f"\n{self.address}\r\n".encode()):
            with suppress(BadReplyError):
                wire.wait_for(self._is_its_address, seconds)
        cells: list[str] = []
        for page in range(10):
            text = self._ask(wire, f"D{page}", r"(?:[+-](?:\d+\.?\d*|\.\d+))*", has_crc=self.crc)
            if not text:
                raise BadReplyError(f"it gave {len(cells)} of {count} values; its measurement was aborted")
            cells += re.findall(r"[+-][^+-]+", text)
            if len(cells) >= count:
                break
        if len(cells) != count:
            raise BadReplyError(f"it promised {count} values, and gave {len(cells)}")
        return [Value(n, None if float(cell) in self.fault_codes else float(cell)) for n, cell in enumerate(cells)]

    def _ask(self, wire: Wire, command: str, expected: str, *, has_crc: bool = False) -> str:
        """What follows the address in the reply."""
        request = f"{self.address}{command}!".encode()

        def answer(data: bytes) -> str | None:
            # A break reads back as NUL, and on one wire the command comes back too.
            for line in re.findall(rb"([\x20-\x7f]+)\r\n", data):
                line = line.rpartition(request)[2]
                body = line[:-3] if has_crc else line
                if (not has_crc or line[-3:] == crc(body)) and re.fullmatch(self.address + expected, body.decode()):
                    return str(body[1:].decode())
            return None

        for _ in range(_ATTEMPTS - 1):
            with suppress(BadReplyError):
                self._wake(wire)
                return wire.ask(request, answer, self.timeout_seconds)
        try:
            self._wake(wire)
            return wire.ask(request, answer, self.timeout_seconds)
        except NoReplyError as error:
            raise NoReplyError(f"{error}{'; before version 1.3, set crc = false' * self.crc}") from None

    def is_there(self, wire: Wire) -> bool:
        self._wake(wire)
        try:
            return wire.ask(f"{self.address}!".encode(), self._is_its_address, 0.1)
        except BadReplyError:
            return False

    def _is_its_address(self, data: bytes) -> bool | None:
        return data.endswith(f"{self.address}\r\n".encode()) or None

    def _wake(self, wire: Wire) -> None:
        if self.baud == _BAUD:
            wire.port.break_condition = True
            time.sleep(_BREAK_SECONDS)
            wire.port.break_condition = False
            time.sleep(_MARKING_SECONDS)


def crc(text: bytes) -> bytes:
    """CRC-16 with the polynomial 0xA001, starting from 0, as three printable characters."""
    value = 0
    for byte in text:
        value ^= byte
        for _ in range(8):
            value = value >> 1 ^ (0xA001 if value & 1 else 0)
    return bytes(0x40 | value >> shift & 0x3F for shift in (12, 6, 0))
