"""Every driver, by its name in the devices file."""

from ingest._serial.adam4118 import Adam4118
from ingest._serial.center import Center
from ingest._serial.dcon import Dcon
from ingest._serial.device import Device
from ingest._serial.lines import Lines
from ingest._serial.lutron import Lutron
from ingest._serial.m7018 import M7018
from ingest._serial.modbus import Modbus
from ingest._serial.native import Native
from ingest._serial.sdi12 import Sdi12

DRIVERS: dict[str, type[Device]] = {
    "pourwatch": Native,
    "lines": Lines,
    "modbus": Modbus,
    "adam_4118": Adam4118,
    "m_7018": M7018,
    "dcon": Dcon,
    "sdi_12": Sdi12,
    "lutron": Lutron,
    "center_309": Center,
}
