"""An open port, on which one question is asked at a time."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

import serial

_T = TypeVar("_T")

MAX_REPLY_BYTES = 2048
_TICK_SECONDS = 0.05


class BadReplyError(Exception):
    """A device's answer cannot be used. The port itself is sound."""


class NoReplyError(BadReplyError):
    pass


class Wire:
    def __init__(self, port: serial.Serial, stopping: threading.Event) -> None:
        self.port = port
        self.heard = b""
        """Everything since the caller last cleared this, to be kept if it made no sense."""
        self._stopping = stopping

    def read(self) -> bytes:
        """What has come, waiting a moment for the first byte."""
        return self.port.read(max(self.port.in_waiting, 1))

    def clear(self) -> None:
        """A late reply must not be taken for the answer to the next question."""
        for _ in range(MAX_REPLY_BYTES):
            if not self.port.in_waiting:
                return
            self._keep(self.read())

    def ask(self, request: bytes, parse: Callable[[bytes], _T | None], seconds: float) -> _T:
        """`parse` sees all that has come so far, and gives None until that holds an answer."""
        self.clear()
        self.port.write(request)
        # A two-wire adapter may hear itself.
        return self.wait_for(lambda data: parse(data.removeprefix(request)), seconds, ignoring=request)

    def wait_for(self, parse: Callable[[bytes], _T | None], seconds: float, ignoring: bytes = b"") -> _T:
        deadline, data = time.monotonic() + seconds, b""
        while len(data) < MAX_REPLY_BYTES and not self._stopping.is_set():
            is_last = time.monotonic() >= deadline
            if new := self.read():
                self._keep(new)
                data += new
                if (answer := parse(data)) is not None:
                    return answer
            if is_last and not self.port.in_waiting:
                break
        if data.removeprefix(ignoring):
            raise BadReplyError("its reply is garbled, cut short or fails its checksum; check the wiring and baud rate")
        raise NoReplyError("it does not answer; check its power, address and baud rate")

    def pause(self, seconds: float) -> None:
        self._stopping.wait(seconds)

    def _keep(self, data: bytes) -> None:
        self.heard = (self.heard + data)[-2 * MAX_REPLY_BYTES :]


@contextmanager
def open_wire(path: str, baud: int, framing: str, stopping: threading.Event) -> Iterator[Wire]:
    """`tcp://host:port` is Modbus TCP, or a serial server that passes bytes through."""
    with serial.serial_for_url(
        path.replace("tcp://", "socket://", 1),
        baudrate=baud,
        bytesize=int(framing[0]),
        parity=framing[1],
        stopbits=int(framing[2]),
        timeout=_TICK_SECONDS,
        write_timeout=1,
        exclusive=True,
    ) as port:
        yield Wire(port, stopping)
