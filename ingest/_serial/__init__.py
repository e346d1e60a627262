"""Devices on serial ports and on Modbus TCP. A driver is one file, and a line in `drivers`."""
