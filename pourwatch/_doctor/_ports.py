"""Serial ports. None is opened: that would take bytes from the service, and resets some loggers."""

import os
import re
import socket
import stat
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from ingest.serial import Device
from pourwatch._doctor._finding import CheckFailedError, Finding, ok
from pourwatch._doctor._network import split, unreachable

_PROBE = "To hear it, stop the service and run pourwatch probe."


def check_port(bus: Sequence[Device]) -> Iterator[Finding]:
    port = bus[0].port
    name = f"{port} ({', '.join(dict.fromkeys(device.logger for device in bus))})"
    if "://" in port:
        parts = split(f"tcp://{port.partition('://')[2]}", f"The port of {bus[0].logger}", "tcp://host:502")
        try:
            socket.getaddrinfo(parts.hostname, parts.port)
        except OSError as error:
            raise unreachable(name, error) from None
        yield Finding("skipped", f"{name} was not called, since many such devices serve one caller.", _PROBE)
        return
    path = Path(port)
    if not path.exists():
        present = ", ".join(map(str, sorted(Path("/dev/serial/by-id").glob("*")))) or "none"
        raise CheckFailedError(f"{name} is not there.", f"Plug it in, or correct the port. Adapters here: {present}.")
    if not stat.S_ISCHR(path.stat().st_mode):
        raise CheckFailedError(f"{name} is not a serial port.", "Give a device, such as one in /dev/serial/by-id/.")
    if not os.access(path, os.R_OK | os.W_OK):
        mend = f"Add the service's user to the group {path.group()}, and start it again."
        raise CheckFailedError(f"This user may not use {name}.", mend)
    users = _programs_using(path)
    if others := [program for program in users if program != "pourwatch"]:
        mend = "Stop that program, which takes bytes that Pourwatch needs."
        yield Finding("warning", f"{name} is open in {', '.join(others)}.", mend)
    else:
        yield ok(f"{name} is {'open in Pourwatch' if users else 'there, and this user may use it'}.")
    if re.fullmatch(r"/dev/tty(USB|ACM)\d+", port):
        mend = "Use its name in /dev/serial/by-id/."
        yield Finding("warning", f"{port} can be another adapter after a restart.", mend)


def _programs_using(port: Path) -> list[str]:
    """On Linux, and of the processes that this user may look into."""
    device, programs = port.resolve(), set()
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if any(_points_to(link, device) for link in (process / "fd").iterdir()):
                words = [Path(word).name for word in os.fsdecode((process / "cmdline").read_bytes()).split("\0")]
                programs.add("pourwatch" if "pourwatch" in words else f"{words[0]} (process {process.name})")
    return sorted(programs)


def _points_to(link: Path, device: Path) -> bool:
    with suppress(OSError):
        return link.readlink() == device
    return False
