"""One simulated logger, run against a real Pourwatch."""

import json
import queue
import sys
import threading
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from firmware_sim._console import HELP, Link, obey
from firmware_sim._mqtt_link import MqttLink
from firmware_sim._scenarios import SCENARIOS
from firmware_sim._serial_link import SerialLink
from storage._errors import InputError
from storage._pours.table import suggestion


def run_simulator(
    name: str,
    mqtt_url: str | None,
    serial: Path | None,
    pour_path: Path | None,
    interval: float,
    say: Callable[[str], None],
) -> None:
    if name not in SCENARIOS:
        raise InputError(f"unknown scenario {name!r}; {suggestion(name, SCENARIOS)}")
    if (mqtt_url is None) == (serial is None):
        raise InputError("give one of --mqtt URL and --serial PATH")
    scenario = SCENARIOS[name](time.time())
    try:
        if pour_path:
            pour_path.write_text(json.dumps(scenario.pour, indent=2) + "\n")
        link: Link = SerialLink(scenario.firmware, serial) if serial else MqttLink(scenario.firmware, mqtt_url or "")
    except (OSError, ValueError) as error:
        raise InputError(f"the simulator cannot start: {error}") from None

    commands: queue.SimpleQueue[str] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(commands,), daemon=True).start()
    with closing(link):
        say(f"Simulated logger {link.firmware.name} has {len(link.firmware.buffer)} samples to replay. {HELP}")
        link.firmware.set_interval(interval)
        while True:
            while not commands.empty():
                say(obey(link, commands.get()))
            link.firmware.run_until(time.time())
            link.pump()
            time.sleep(0.05)


def _listen(commands: queue.SimpleQueue[str]) -> None:
    # Unbuffered, because a daemon thread that holds stdin's lock aborts the interpreter at exit.
    with open(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as typed:
        for line in typed:
            commands.put(line.decode(errors="replace"))
