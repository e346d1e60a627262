"""Devices on serial ports and on Modbus TCP, and the thread that reads each port.

A driver is one file, and a line in `_drivers`.
"""

from ingest.serial._adam4118 import ADAM_4118_MODEL, ADAM_MODEL_REGISTER
from ingest.serial._device import Device, Polled, Streaming
from ingest.serial._drivers import DRIVERS
from ingest.serial._modbus import HOLDING_REGISTERS, INPUT_REGISTERS, ModbusDevice, RefusedError
from ingest.serial._sdi12 import Sdi12
from ingest.serial._wire import BadReplyError, Wire, open_wire
from ingest.serial._worker import SerialWorker

__all__ = [
    "ADAM_4118_MODEL",
    "ADAM_MODEL_REGISTER",
    "DRIVERS",
    "HOLDING_REGISTERS",
    "INPUT_REGISTERS",
    "BadReplyError",
    "Device",
    "ModbusDevice",
    "Polled",
    "RefusedError",
    "Sdi12",
    "SerialWorker",
    "Streaming",
    "Wire",
    "open_wire",
]
