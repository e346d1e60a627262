"""Faults on demand, typed at a running simulator."""

from typing import Protocol

from firmware_sim.devices import Firmware
from firmware_sim.links._bus_link import BusLink

HELP = (
    "Type a fault: open CHANNEL, mend CHANNEL, spike CHANNEL, reboot, drop (the link) or restore. "
    "A maker's serial device also takes junk and garble."
)


class Link(Protocol):
    firmware: Firmware

    def pump(self) -> None:
        """Send what is waiting, and take in acknowledgements. Never blocks."""

    def drop(self) -> None: ...

    def restore(self) -> None: ...

    def close(self) -> None: ...


def obey(link: Link, command: str) -> str:
    """Carry out one command, and return what to tell whoever typed it."""
    firmware = link.firmware
    plain = {"reboot": firmware.reboot, "drop": link.drop, "restore": link.restore}
    on_a_probe = {"open": firmware.open_probe, "mend": firmware.mend_probe, "spike": firmware.spike}
    match command.split():
        case [word] if word in plain:
            plain[word]()
        case ["junk"] if isinstance(link, BusLink):
            link.junk += 1
        case ["garble"] if isinstance(link, BusLink):
            link.garbled += 1
        case [word, channel] if word in on_a_probe and channel in firmware.channels:
            on_a_probe[word](channel)
        case _:
            return f"{HELP} The channels are {', '.join(firmware.channels)}."
    return f"Done: {command.strip()}."
