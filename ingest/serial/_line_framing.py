"""Cutting a stream into lines."""

import re
from collections.abc import Callable

from ingest.decoded import Decoded, ZoneLookup
from ingest.serial._device import Frame
from pourdata.instants import SECOND

MAX_LINE_BYTES = 16_384
TAIL = "the port was opened part of the way through this line"
_QUIET = SECOND // 4


class LineDecoder:
    """`decode` is told whether its line is surely whole. The first may have lost its start, as 3.4 for 23.4."""

    def __init__(self, decode: Callable[[bytes, int, ZoneLookup, bool], Frame]) -> None:
        self.unfinished = b""
        self._decode = decode
        self._is_whole = False
        self._heard_at: int | None = None

    def feed(self, data: bytes, now: int, zone: ZoneLookup) -> list[Frame]:
        if data or self._heard_at is None:
            self._heard_at = now
        self._is_whole |= not self.unfinished and now - self._heard_at > _QUIET
        *whole, self.unfinished = re.split(rb"[\r\n]", self.unfinished + data)
        frames: list[Frame] = []
        for raw in whole:
            if raw.strip() and not raw.lstrip().startswith(b"#"):
                # Lines with no time of their own that arrive together still keep their order.
                frames.append(self._decode(raw, now + len(frames), zone, self._is_whole))
            self._is_whole = True
        if len(self.unfinished) > MAX_LINE_BYTES:
            problem = f"no line end in {MAX_LINE_BYTES} bytes; check the baud rate"
            frames.append(Frame(self.unfinished, Decoded(problems=[problem])))
            self.unfinished, self._is_whole = b"", False
        return frames
