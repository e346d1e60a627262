"""The devices file: what is on each port and each topic."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

from ingest.decoded import ZoneText
from ingest.messages import MessageSource
from ingest.serial import DRIVERS, Device, Polled
from pourdata.errors import InputError
from pourdata.pours import Table, keyword, parsed, parsed_toml, suggestion
from pourdata.text import read_bytes

__all__ = ["Devices", "by_port", "device_from", "parse_devices", "read_devices", "serial_ports"]


class _File(Table):
    timezone: ZoneText | None = None
    serial: tuple[dict[str, Any], ...] = ()
    mqtt: tuple[dict[str, Any], ...] = ()


@dataclass(frozen=True)
class Devices:
    serial: tuple[Device, ...] = ()
    mqtt: tuple[MessageSource, ...] = ()
    timezone: str | None = None


def read_devices(path: Path) -> Devices:
    content = read_bytes(path)
    try:
        return parse_devices(content)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def parse_devices(content: bytes) -> Devices:
    file, serial, mqtt = parsed_toml(_File, content), list[Device](), list[MessageSource]()
    shared = {"timezone": file.timezone}
    try:
        for number, stated in enumerate(file.serial, start=1):
            place = f"serial[{number}]"
            serial.append(device_from(shared | stated))
        for number, stated in enumerate(file.mqtt, start=1):
            place = f"mqtt[{number}]"
            mqtt.append(parsed(MessageSource, shared | stated))
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    return Devices(tuple(serial), tuple(mqtt), file.timezone)


def device_from(stated: dict[str, Any]) -> Device:
    plain = {name.replace("_", ""): name for name in DRIVERS}
    given = str(keyword(stated.get("driver", "")))
    if (driver := plain.get(given.replace("_", ""))) is None:
        raise InputError(
            f"driver: {f'unknown value {given!r}' if given else 'is required'}; {suggestion(given, DRIVERS)}"
        )
    return parsed(DRIVERS[driver], stated | {"driver": driver})


def serial_ports(setting: str) -> list[Device]:
    """Parse `L1=/dev/ttyUSB0,L2=/dev/ttyUSB1@115200`, which names loggers that send Pourwatch's own lines."""
    devices = []
    for item in filter(None, (item.strip() for item in setting.split(","))):
        match = re.fullmatch(r"([^=]+)=\s*([^@]+)(?:@([1-9]\d*))?", item)
        if not match:
            raise InputError(f"POURWATCH_SERIAL: {item!r} is not LOGGER=PORT or LOGGER=PORT@BAUD")
        devices.append(device_from({"driver": "pourwatch", "logger": match[1], "port": match[2], "baud": match[3]}))
    return devices


def by_port(devices: Iterable[Device]) -> list[list[Device]]:
    """The devices of each port, once it is clear that they can share it and that no two feed one channel."""
    buses: dict[str, list[Device]] = {}
    for device in (devices := list(devices)):
        buses.setdefault(os.path.realpath(device.port), []).append(device)
    for first, second in (pair for bus in buses.values() for pair in combinations(bus, 2)):
        both = f"loggers {first.logger} and {second.logger} share {first.port}"
        places = [device.place_on_bus if isinstance(device, Polled) else None for device in (first, second)]
        if None in places:
            raise InputError(f"{both}, but a {(second if places[0] else first).driver} device needs a port to itself")
        if places[0] == places[1]:
            raise InputError(f"{both} and {places[0]}")
        if (first.baud, first.framing) != (second.baud, second.framing):
            raise InputError(f"{both}, but differ in baud or framing")
    for first, second in combinations(devices, 2):
        names = [{device.name_of(index) for index in range(120)} - {"", "time"} for device in (first, second)]
        if first.logger == second.logger and first.driver != "pourwatch" and (twice := names[0] & names[1]):
            raise InputError(f"two devices are both logger {first.logger}, channel {min(twice)}; rename one")
    return list(buses.values())
