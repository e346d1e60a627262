"""The Advantech ADAM-4118, over Modbus. The map is from SolarNetwork's driver and its dump of a real module."""

from ingest.serial._device import Value
from ingest.serial._modbus import COILS, HOLDING_REGISTERS, Address, ModbusDevice
from ingest.serial._wire import BadReplyError, Wire

ADAM_MODEL_REGISTER, ADAM_4118_MODEL = 210, 0x4118
_VALUES, _TYPES, _ENABLED, _INPUTS = 0, 200, 220, 8
_RANGES_C = {0x0E: (0, 760), 0x0F: (0, 1370), 0x10: (-100, 400), 0x11: (0, 1000)}


class Adam4118(ModbusDevice):
    burnout_coil: Address | None = None
    """The first of eight. Sources differ between 0 and 200."""

    def poll(self, wire: Wire) -> list[Value]:
        # Each block is read by itself, as the module refuses to read across the registers between them.
        types = self.read(wire, HOLDING_REGISTERS, _TYPES, _INPUTS)
        (enabled,) = self.read(wire, HOLDING_REGISTERS, _ENABLED, 1)
        raws = self.read(wire, HOLDING_REGISTERS, _VALUES, _INPUTS)
        burnt = [0] * _INPUTS if self.burnout_coil is None else self.read(wire, COILS, self.burnout_coil, _INPUTS)
        values = []
        for index, raw in enumerate(raws):
            if types[index] in _RANGES_C and enabled >> index & 1:
                low, high = _RANGES_C[types[index]]
                # Either end of the range means "or beyond". On types J and K, that hides any frost.
                is_fault = raw in (0, 0xFFFF) or burnt[index]
                values.append(Value(index, None if is_fault else round(low + raw / 0xFFFF * (high - low), 3), "C"))
            elif self.channels:
                values.append(Value(index, None))
        if not any(code in _RANGES_C for code in types):
            raise BadReplyError("none of its inputs is set to a thermocouple of type J, K, T or E")
        return values
