"""Every driver, by its name in the devices file."""

from ingest.serial._adam4118 import Adam4118
from ingest.serial._center import Center
from ingest.serial._dcon import Dcon
from ingest.serial._device import Device
from ingest.serial._lines import Lines
from ingest.serial._lutron import Lutron
from ingest.serial._m7018 import M7018
from ingest.serial._modbus import Modbus
from ingest.serial._native import Native
from ingest.serial._sdi12 import Sdi12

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
