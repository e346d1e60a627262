"""Advantech ADAM and ICP DAS DCON modules, in ASCII.

    $012  →  !010F0600                  type code, baud code, format
    #01   →  >+041.25+039.80-002.50     every channel

A checksum, if the module uses one, is the sum of the characters before it, as two hex digits.
"""

import re
from typing import Annotated

from pydantic import Field

from ingest.serial._device import Polled, Value
from ingest.serial._wire import BadReplyError, NoReplyError, Wire
from pourdata.pours import Positive

# As numbers, -0000 would be a believable 0 °C.
_FAULTS = ("+9999", "-0000", "+888888", "-888888", "+9999.9", "-9999.9")
_HEX_FAULTS = ("FFFF", "0000", "7FFF", "8000")
_ENGINEERING, _HEX = 0b00, 0b10


class Dcon(Polled):
    address: Annotated[int, Field(ge=0, le=255)] = 1
    checksum: bool = False
    diagnose: bool = False
    """Ask an ADAM-4018+ which of its channels are faulty."""
    full_scale: Positive | None = None

    @property
    def place_on_bus(self) -> str:
        return f"DCON address {self.address}"

    def input_name(self, index: int) -> str:
        return f"CH{index}"

    def poll(self, wire: Wire) -> list[Value]:
        # The values carry no address. So they are asked for between two questions whose answers do, and any second
        # set of values in that time, such as another module's late one, spoils both.
        form = int(self._ask(wire, "$", "2", f"!{self.address:02X}[0-9A-F]{{4}}([0-9A-F]{{2}})"), 16) & 0b11
        wire.heard = b""
        text = self._ask(wire, "#", "", ">(.+)")
        mask = self._ask(wire, "$", "B" if self.diagnose else "2", f"!{self.address:02X}([0-9A-F]{{2}})[0-9A-F]*")
        if wire.heard.count(b">") > 1:
            raise BadReplyError("two modules answered at once; raise timeout_seconds for the slower")
        if form not in (_HEX, _ENGINEERING):
            raise BadReplyError("it sends percentages or ohms; set its format to engineering units")
        numbers = self._hex(text) if form == _HEX else self._engineering(text)
        self.check_count(max(numbers, default=-1) + 1)
        faulty = int(mask, 16) if self.diagnose else 0
        return [Value(index, None if faulty >> index & 1 else number) for index, number in numbers.items()]

    def _ask(self, wire: Wire, lead: str, command: str, expected: str) -> str:
        request = f"{lead}{self.address:02X}{command}".encode()

        def answer(data: bytes) -> str | None:
            for line in re.findall(rb"[!>?][ -=@-~]*(?=\r)", data):
                if self.checksum and line[-2:] != _checksum(line[:-2]):
                    continue
                text = (line[:-2] if self.checksum else line).decode()
                if text == f"?{self.address:02X}":
                    raise BadReplyError(f"it refuses the command {request.decode()}")
                if match := re.fullmatch(expected, text):
                    return match[1]
            return None

        try:
            return wire.ask(
                request + (_checksum(request) if self.checksum else b"") + b"\r", answer, self.timeout_seconds
            )
        except NoReplyError as error:
            raise NoReplyError(f"{error}, and the setting checksum") from None

    def _engineering(self, text: str) -> dict[int, float | None]:
        """A channel that is switched off is seven spaces."""
        cells, by_input = re.findall(r"[+-][0-9.]+| {7}", text), dict[int, float | None]()
        if "".join(cells) != text:
            raise BadReplyError("its values are garbled")
        for index, cell in enumerate(cells):
            if cell in _FAULTS:
                by_input[index] = None
            elif cell.strip():
                if len(cell) != 7 or not re.fullmatch(r"[+-]\d+\.\d+", cell):
                    raise BadReplyError(f"the value {cell} has lost or gained a character")
                if self.name_of(index) and self.unit != "raw" and len(cell.partition(".")[2]) > 2:
                    raise BadReplyError(f'input {index} reads a voltage; set it to its thermocouple, or unit = "raw"')
                by_input[index] = float(cell)
        return by_input

    def _hex(self, text: str) -> dict[int, float | None]:
        if self.full_scale is None:
            raise BadReplyError("it sends hex; set its format to engineering units, or give full_scale")
        if not re.fullmatch(r"([0-9A-F]{4})+", text):
            raise BadReplyError("its values are garbled")
        cells = re.findall("....", text)
        signed = [int.from_bytes(bytes.fromhex(cell), signed=True) for cell in cells]
        return {
            n: None if cells[n] in _HEX_FAULTS else round(raw / 32767 * self.full_scale, 3)
            for n, raw in enumerate(signed)
        }


def _checksum(text: bytes) -> bytes:
    return b"%02X" % (sum(text) % 256)
