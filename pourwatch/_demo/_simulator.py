"""One simulated logger, run against a real Pourwatch."""

import json
import queue
import sys
import threading
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

import tomli_w

from firmware_sim.devices import DIALECTS, Firmware
from firmware_sim.links import HELP, INSTRUMENTS, BusLink, Link, MqttLink, SerialLink, Socket, Terminal, obey
from firmware_sim.scenarios import SCENARIOS
from pourdata.errors import InputError
from pourdata.pours import keyword, suggestion


def run_simulator(
    name: str,
    speaks: str,
    mqtt_url: str | None,
    serial: str | None,
    pour_path: Path | None,
    devices_path: Path | None,
    interval: float,
    say: Callable[[str], None],
) -> None:
    if name not in SCENARIOS:
        raise InputError(f"unknown scenario {name!r}; {suggestion(name, SCENARIOS)}")
    if (mqtt_url is None) == (serial is None):
        raise InputError("give one of --mqtt URL and --serial PATH")
    speaks, known = str(keyword(speaks)), list(DIALECTS) if mqtt_url else ["pourwatch", *INSTRUMENTS]
    if speaks not in known:
        raise InputError(f"--speak: unknown value {speaks!r} for this link; {suggestion(speaks, known)}")
    scenario = SCENARIOS[name](time.time())
    try:
        if pour_path:
            pour_path.write_text(json.dumps(scenario.pour, indent=2) + "\n")
        link, devices = _link(scenario.firmware, speaks, mqtt_url, serial or "", interval)
        if devices_path:
            devices_path.write_text(tomli_w.dumps(devices))
    except (OSError, ValueError, OverflowError) as error:
        raise InputError(f"the simulator cannot start: {error}") from None

    commands: queue.SimpleQueue[str] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(commands,), daemon=True).start()
    with closing(link):
        replays = speaks == "pourwatch" or (mqtt_url and DIALECTS[speaks].backlog)
        past = f"has {len(link.firmware.buffer)} samples to replay" if replays else "gives only its present readings"
        say(f"Simulated logger {link.firmware.name} {past}. {HELP}")
        link.firmware.set_interval(interval)
        while True:
            while not commands.empty():
                say(obey(link, commands.get()))
            link.firmware.run_until(time.time())
            link.pump()
            time.sleep(0.05)


def _link(
    firmware: Firmware, speaks: str, mqtt_url: str | None, serial: str, every: float
) -> tuple[Link, dict[str, Any]]:
    """With the devices file that reads it."""
    if mqtt_url:
        return MqttLink(firmware, mqtt_url, speaks), {"mqtt": [DIALECTS[speaks].settings(firmware.channels)]}
    device: dict[str, Any] = {"logger": firmware.name, "port": serial}
    if speaks == "pourwatch":
        return SerialLink(firmware, Path(serial)), {"serial": [device | {"driver": speaks}]}
    instrument = INSTRUMENTS[speaks](firmware.values)
    cable = Socket(int(serial.rpartition(":")[2])) if serial.startswith("tcp://") else Terminal(Path(serial))
    link = BusLink(firmware, cable, [instrument])
    device |= {"port": cable.port, "channels": firmware.channels[: instrument.inputs], "every_seconds": every}
    return link, {"serial": [device | instrument.settings]}


def _listen(commands: queue.SimpleQueue[str]) -> None:
    # Unbuffered, because a daemon thread that holds stdin's lock aborts the interpreter at exit.
    with open(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as typed:
        for line in typed:
            commands.put(line.decode(errors="replace"))
