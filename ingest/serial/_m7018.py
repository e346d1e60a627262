"""The ICP DAS M-7018 family, over Modbus. The map is from the manual of its sister, the M-7019R."""

from collections.abc import Sequence

from ingest.serial._device import Value
from ingest.serial._modbus import COILS, HOLDING_REGISTERS, INPUT_REGISTERS, INPUTS, ModbusDevice, RefusedError
from ingest.serial._wire import BadReplyError, Wire
from pourdata.pours import Positive

_VALUES, _OUT_OF_RANGE, _TYPES, _IS_ENGINEERING, _ENABLED, _INPUTS = 0, 128, 256, 268, 489, 8
_FULL_SCALES_C = {0x0E: 760, 0x0F: 1372, 0x10: 400, 0x11: 1000}


class M7018(ModbusDevice):
    full_scale: Positive | None = None
    """Of every input, in hex format. The type codes are then not read."""
    engineering_scale: Positive = 0.1

    def poll(self, wire: Wire) -> list[Value]:
        (is_engineering,) = self.read(wire, COILS, _IS_ENGINEERING, 1)
        scales: list[float | None] = [self.full_scale] * _INPUTS
        if self.full_scale is None:
            types = self._if_it_has(wire, HOLDING_REGISTERS, _TYPES, _INPUTS)
            scales = [_FULL_SCALES_C.get(code) for code in types or ()]
            if not any(scales):
                raise BadReplyError(
                    "none of its inputs is known to be of type J, K, T or E; set them, or give full_scale"
                )
        (enabled,) = self._if_it_has(wire, HOLDING_REGISTERS, _ENABLED, 1) or [0xFF]
        beyond = self._if_it_has(wire, INPUTS, _OUT_OF_RANGE, _INPUTS) or [0] * _INPUTS
        values = []
        for index, word in enumerate(self.read(wire, INPUT_REGISTERS, _VALUES, _INPUTS)):
            raw, scale = word - 0x10000 * (word >= 0x8000), scales[index]
            if scale and enabled >> index & 1:
                number = raw * self.engineering_scale if is_engineering else raw / 0x7FFF * scale
                values.append(Value(index, None if word in (0x7FFF, 0x8000) or beyond[index] else round(number, 3)))
            elif self.channels:
                values.append(Value(index, None))
        return values

    def _if_it_has(self, wire: Wire, function: int, start: int, count: int) -> Sequence[int] | None:
        """The models differ in which of these they have."""
        try:
            return self.read(wire, function, start, count)
        except RefusedError:
            return None
