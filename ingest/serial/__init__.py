"""Devices on serial ports and on Modbus TCP, and the thread that reads each port.

A driver is one file, and a line in `_drivers`.
"""

from ingest.serial._adam4118 import MODEL, MODEL_REGISTER
from ingest.serial._device import Device, Polled, Streaming
from ingest.serial._drivers import DRIVERS
from ingest.serial._modbus import HOLDING_REGISTERS, INPUT_REGISTERS, ModbusDevice, RefusedError
from ingest.serial._sdi12 import Sdi12
from ingest.serial._wire import BadReplyError, Wire, opened
from ingest.serial._worker import SerialWorker

__all__ = [
    "DRIVERS",
    "HOLDING_REGISTERS",
    "INPUT_REGISTERS",
    "MODEL",
    "MODEL_REGISTER",
    "BadReplyError",
    "Device",
    "ModbusDevice",
    "Polled",
    "RefusedError",
    "Sdi12",
    "SerialWorker",
    "Streaming",
    "Wire",
    "opened",
]
