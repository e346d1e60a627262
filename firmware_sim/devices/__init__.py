"""Simulated loggers, meters and modules.

Each writes its maker's format for itself, so as to share no code with its driver.
"""

from firmware_sim.devices._firmware import Firmware, Probe, Sample
from firmware_sim.devices._instruments import CenterMeter, DconModule, Instrument, LutronMeter, Sdi12Sensor, TextLines
from firmware_sim.devices._modbus_modules import M7018, Adam4118, ModbusModule
from firmware_sim.devices._payloads import DIALECTS

__all__ = [
    "DIALECTS",
    "M7018",
    "Adam4118",
    "CenterMeter",
    "DconModule",
    "Firmware",
    "Instrument",
    "LutronMeter",
    "ModbusModule",
    "Probe",
    "Sample",
    "Sdi12Sensor",
    "TextLines",
]
