"""The far end of a cable: a pseudo-terminal, or a TCP port on this computer."""

import os
import socket
import tty
from contextlib import suppress
from pathlib import Path


class Terminal:
    def __init__(self, path: Path) -> None:
        """`path` becomes a link to the terminal, which like a USB adapter's gets a new name at each plugging."""
        self.port = str(path)
        self._path = path
        self._ends: tuple[int, int] | None = None

    @property
    def is_plugged(self) -> bool:
        return self._ends is not None

    def plug(self) -> None:
        if self._ends is None:
            self._ends = ours, theirs = os.openpty()
            tty.setraw(theirs)
            os.set_blocking(ours, False)
            self._path.symlink_to(os.ttyname(theirs))

    def unplug(self) -> None:
        if self._ends is not None:
            self._path.unlink()
            for end in self._ends:
                os.close(end)
            self._ends = None

    def read(self) -> bytes:
        with suppress(BlockingIOError):
            return os.read(self._ends[0], 65_536) if self._ends else b""
        return b""

    def write(self, data: bytes) -> int:
        with suppress(BlockingIOError):
            return os.write(self._ends[0], data) if self._ends else len(data)
        return 0


class Socket:
    """It serves one client at a time, and keeps its port number between pluggings."""

    def __init__(self, number: int = 0) -> None:
        self._number = number
        self._listener: socket.socket | None = None
        self._client: socket.socket | None = None

    @property
    def port(self) -> str:
        return f"tcp://127.0.0.1:{self._number}"

    def plug(self) -> None:
        if self._listener is None:
            self._listener = socket.create_server(("127.0.0.1", self._number))
            self._listener.setblocking(False)
            self._number = self._listener.getsockname()[1]

    def unplug(self) -> None:
        for connection in filter(None, (self._client, self._listener)):
            connection.close()
        self._listener = self._client = None

    def read(self) -> bytes:
        with suppress(OSError):
            if self._listener:
                before, self._client = self._client, self._listener.accept()[0]
                self._client.setblocking(False)
                if before:
                    before.close()
        with suppress(OSError):
            return self._client.recv(65_536) if self._client else b""
        return b""

    def write(self, data: bytes) -> int:
        with suppress(OSError):
            if self._client:
                self._client.sendall(data)
        return len(data)
