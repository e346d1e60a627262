"""The cables and modems of simulated devices.

Each can be given the faults of a real one while it runs.
"""

from firmware_sim.links._bus_link import INSTRUMENTS, BusLink
from firmware_sim.links._console import HELP, Link, obey
from firmware_sim.links._mqtt_link import MqttLink
from firmware_sim.links._serial_link import SerialLink
from firmware_sim.links._terminal import Socket, Terminal

__all__ = ["HELP", "INSTRUMENTS", "BusLink", "Link", "MqttLink", "SerialLink", "Socket", "Terminal", "obey"]
