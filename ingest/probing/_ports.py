"""Probing a port: first by listening, and then by asking in each protocol."""

import os
import re
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import UTC
from pathlib import Path
from typing import Any

from ingest.decoded import Decoded
from ingest.devices import device_from
from ingest.probing._finding import Finding
from ingest.serial import (
    ADAM_4118_MODEL,
    ADAM_MODEL_REGISTER,
    HOLDING_REGISTERS,
    INPUT_REGISTERS,
    BadReplyError,
    ModbusDevice,
    Polled,
    RefusedError,
    Sdi12,
    Streaming,
    Wire,
    open_wire,
)
from pourdata.errors import InputError

BAUDS = (9600, 115_200, 19_200, 38_400, 57_600, 4800, 2400)
_PATIENCE_SECONDS = 0.15
_Settings = dict[str, Any]


def probe_port(
    port: str, bauds: Sequence[int], addresses: Sequence[int], seconds: float, now: int, say: Callable[[str], None]
) -> list[Finding]:
    """With no `addresses`, nothing is sent. Later rates are tried only while what comes makes no sense."""
    common: _Settings = {"logger": "L1", "port": _stable_path(port)}
    junk = b""
    for baud in bauds:
        say(f"Listening at {baud} baud for {seconds:g} s")
        line = common | ({} if baud == BAUDS[0] else {"baud": baud})
        with open_wire(port, baud, "8N1", threading.Event()) as wire:
            heard = _listen(wire, seconds)
            if finding := _streamed(heard, line, now):
                return [finding]
            junk = junk or heard
            if not junk and addresses:
                say(f"Asking as Center 309, and as Modbus and DCON at addresses {addresses[0]} to {addresses[-1]}")
                answers = list(_asked(wire, line, addresses, now))
                if answers := answers or list(_sdi12(wire, line | {"baud": baud}, now)):
                    return answers
        if not junk:
            break
    if junk:
        return [Finding("Bytes that no driver knows", junk[:200], advice="Check the baud rate, parity and wiring.")]
    if addresses and not port.startswith("tcp://"):
        say("Asking as SDI-12, at 1200 baud")
        with open_wire(port, 1200, "7E1", threading.Event()) as wire:
            return list(_sdi12(wire, common, now))
    return []


def _stable_path(port: str) -> str:
    """An adapter can come back under another number, but keeps its name under by-id."""
    if port.startswith("tcp://"):
        return port
    links = sorted(Path("/dev/serial/by-id").glob("*"))
    return next(
        (str(link) for link in links if os.path.realpath(link) == os.path.realpath(port)),
        str(Path(port).absolute()) if Path(port).exists() else port,
    )


def _listen(wire: Wire, seconds: float) -> bytes:
    deadline, heard = time.monotonic() + seconds, b""
    while time.monotonic() < deadline and len(heard) < 4096:
        heard += wire.read()
    return heard


def _streamed(heard: bytes, line: _Settings, now: int) -> Finding | None:
    whole = [text for text in re.split(rb"[\r\n]", heard)[:-1] if re.search(rb"\d", text) and not text.startswith(b"#")]
    last = whole[-1] if whole else b""
    tries: list[tuple[str, _Settings, bytes]] = [
        ("A Lutron meter", {"driver": "lutron"}, heard),
        ("Pourwatch's own lines", {"driver": "pourwatch"}, b"\n" + last + b"\n"),
        ("Lines of names and values", {"driver": "lines"}, b"\n" + last + b"\n"),
        ("Lines of values", {"driver": "lines"} | _fields_of(last.decode(errors="replace")), b"\n" + last + b"\n"),
    ]
    for what, settings, sample in tries:
        with suppress(InputError):
            device = device_from(line | settings)
            assert isinstance(device, Streaming)
            readings = [
                reading
                for frame in device.decoder().feed(sample, now, lambda: UTC)
                for reading in frame.decoded.readings
            ]
            if any(reading.value is not None for reading in readings) or (readings and settings["driver"] == "lutron"):
                advice = 'Name each channel, and leave "" for a field that is no temperature.' * (
                    "channels" in settings
                )
                return Finding(what, sample.strip()[-200:], line | settings, Decoded(readings), advice)
    if last and last.isascii() and last.decode().isprintable():
        return Finding(
            "Lines of text", last[:200], advice='Use driver = "lines", with a pattern that names the values.'
        )
    return None


def _fields_of(text: str) -> _Settings:
    settings: _Settings = {}
    if checked := re.fullmatch(r"\$(.*)\*[0-9A-Fa-f]{2}", text):
        text, settings = checked[1], {"checksum": "nmea"}
    separator = next((mark for mark in "\t;," if mark in text), " ")
    if separator != "," and re.search(r"\d,\d", text):
        settings |= {"separator": separator, "decimal": ","}
    names, count = [], 0
    for cell in text.split() if separator == " " else text.split(separator):
        is_value = re.fullmatch(r"(?i)\s*(?:[+-]?\s*\d+[.,]?\d*\s*\W?[cf]?|nan|open)\s*", cell)
        count += bool(is_value)
        if re.match(r"\d{4}-\d\d-\d\d[T ]\d", cell.strip()):
            names.append("time")
        else:
            names.append(f"T{count}" if is_value else "")
    return settings | {"channels": names}


def _tried(wire: Wire, what: str, settings: _Settings, now: int, *, is_there: bool = False) -> Iterator[Finding]:
    device = device_from(settings | ({} if is_there else {"timeout_seconds": _PATIENCE_SECONDS}))
    assert isinstance(device, Polled)
    wire.heard = b""
    try:
        decoded = device.decoded(device.poll(wire), now)
    except BadReplyError as error:
        if not is_there and b"!%02X" % settings.get("address", 256) not in wire.heard:
            return
        decoded = Decoded(problems=[str(error)])
    yield Finding(what, wire.heard[-200:], settings, decoded)


def _asked(wire: Wire, line: _Settings, addresses: Sequence[int], now: int) -> Iterator[Finding]:
    is_tcp = line["port"].startswith("tcp://")
    if not is_tcp and (meters := list(_tried(wire, "A Center 309", line | {"driver": "center_309"}, now))):
        yield from meters
        return
    for address in addresses:
        yield from _modbus(wire, line | {"logger": f"L{address}", "address": address}, now)
    for address in [] if is_tcp else addresses:
        for checksum in ({}, {"checksum": True}):
            wire.port.write(b"\r")  # ends whatever a module has made of the other protocols
            settings = line | {"logger": f"L{address}", "driver": "dcon", "address": address} | checksum
            if findings := list(_tried(wire, f"An ADAM or DCON module at address {address}", settings, now)):
                yield from findings
                break


def _modbus(wire: Wire, place: _Settings, now: int) -> Iterator[Finding]:
    device, at = device_from(place | {"driver": "adam_4118", "timeout_seconds": _PATIENCE_SECONDS}), place["address"]
    assert isinstance(device, ModbusDevice)

    def read(function: int, start: int, count: int) -> Sequence[int]:
        try:
            return device.read(wire, function, start, count)
        except RefusedError:
            return []

    try:
        if list(read(HOLDING_REGISTERS, ADAM_MODEL_REGISTER, 1)) == [ADAM_4118_MODEL]:
            yield from _tried(
                wire, f"An ADAM-4118 at address {at}", place | {"driver": "adam_4118"}, now, is_there=True
            )
            return
        if findings := list(_tried(wire, f"Probably an M-7018, at address {at}", place | {"driver": "m_7018"}, now)):
            yield from findings
            return
        tries = ((function, count) for count in (8, 4, 2, 1) for function in (INPUT_REGISTERS, HOLDING_REGISTERS))
        function, count = next((pair for pair in tries if read(pair[0], 0, pair[1])), (HOLDING_REGISTERS, 1))
    except BadReplyError:
        return
    profile = {"driver": "modbus", "function": function, "start": 0, "type": "int16", "scale": 0.1}
    profile["channels"] = [f"CH{index}" for index in range(count)]
    for finding in _tried(wire, f"A Modbus device at address {at}", place | profile, now, is_there=True):
        advice = "The registers, type and scale are a guess. Check them against its manual and a thermometer."
        yield Finding(finding.what, finding.sample, finding.settings, finding.decoded, advice)


def _sdi12(wire: Wire, line: _Settings, now: int) -> Iterator[Finding]:
    """Each digit is tried, since ?! makes the sensors of a shared bus all answer at once."""
    for address in "0123456789":
        settings = line | {"logger": f"L{address}", "driver": "sdi_12", "address": address}
        device = device_from(settings)
        assert isinstance(device, Sdi12)
        if device.is_there(wire):
            yield from _tried(wire, f"An SDI-12 sensor at address {address}", settings, now, is_there=True)
