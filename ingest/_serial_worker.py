"""A thread that reads one serial port, and opens it again whenever it vanishes."""

import logging
import re
import threading
from contextlib import suppress
from dataclasses import dataclass
from datetime import tzinfo

import serial

from ingest._decoded import Decoded
from ingest._intake import Intake
from ingest._text_lines import Line, LineDecoder
from storage._errors import InputError, StoreUnavailableError
from storage._reading import checked_name

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class SerialPort:
    logger: str
    path: str
    baud: int = 9600


def serial_ports(setting: str) -> list[SerialPort]:
    """Parse `L1=/dev/ttyUSB0,L2=/dev/ttyUSB1@115200`."""
    ports = []
    for item in filter(None, (item.strip() for item in setting.split(","))):
        match = re.fullmatch(r"([^=]+)=\s*([^@]+)(?:@([1-9]\d*))?", item)
        if not match:
            raise InputError(f"POURWATCH_SERIAL: {item!r} is not LOGGER=PORT or LOGGER=PORT@BAUD")
        ports.append(SerialPort(checked_name(match[1], "logger"), match[2].strip(), int(match[3] or 9600)))
    return ports


class SerialWorker:
    def __init__(self, port: SerialPort, intake: Intake) -> None:
        self.name = f"serial {port.logger}"
        self.is_connected = False
        self._port = port
        self._intake = intake
        self._zone: tzinfo | None = None
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name=self.name, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join()

    def _run(self) -> None:
        complaint = None
        while not self._stopping.is_set():
            try:
                with serial.Serial(
                    self._port.path, self._port.baud, timeout=0.2, write_timeout=1, exclusive=True
                ) as port:
                    log.info("Reading logger %s on %s", self._port.logger, self._port.path)
                    self.is_connected, complaint = True, None
                    self._read(port)
            except Exception as error:  # noqa: BLE001 - an unplugged port raises several unrelated types
                if str(error) != complaint:
                    log.warning("Logger %s on %s: %s. Trying again.", self._port.logger, self._port.path, error)
                complaint = str(error)
            self.is_connected = False
            self._stopping.wait(0.5)

    def _read(self, port: serial.Serial) -> None:
        decoder = LineDecoder(self._port.logger)
        try:
            while not self._stopping.is_set():
                data = port.read(max(port.in_waiting, 1))
                lines = decoder.feed(data, self._intake.clock(), self._find_zone)
                if not lines or not self._commit(lines):
                    continue
                try:
                    port.write(b"".join(line.reply for line in lines))
                except serial.SerialTimeoutException:
                    # Reopening the port would discard what it has received, so carry on reading.
                    port.reset_output_buffer()
                    log.warning("Logger %s does not read its acknowledgements", self._port.logger)
        finally:
            if decoder.unfinished.strip():
                self._commit([Line(decoder.unfinished, Decoded(problems=["the port closed within this line"]))])

    def _find_zone(self) -> tzinfo | None:
        """The last known zone stands while the records are out of reach."""
        with suppress(StoreUnavailableError):
            self._zone = self._intake.zone_of(self._port.logger)
        return self._zone

    def _commit(self, lines: list[Line]) -> bool:
        messages = [(line.raw, line.decoded) for line in lines]
        return self._intake.accept_patiently(self.name, lambda: messages, self._stopping)
